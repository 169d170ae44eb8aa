//! What a model costs, and refusing one that is too large.

use super::{
    Method, Role, bins,
    fineness::Planner,
    layout::{Heat, Layout},
    pde, walk,
};
use crate::{
    error::{Result, refuse},
    physics::{Cluster, Situation, Slow},
};

/// Multiplications allowed for finding the stationary state, and for one tick: some seconds, and a fraction of one.
const START_LIMIT: f64 = 2e10;
const TICK_LIMIT: f64 = 5e8;
/// What a model holds for each state: masses, walks and scratch.
pub(super) const BYTES_PER_STATE: usize = 120;

/// What some clusters cost.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub states: usize,
    /// Multiplications at the start and in each tick.
    start: f64,
    tick: f64,
    /// The entries of a tick's matrix that are not zero, and the multiplications that find them.
    entries: f64,
    probing: f64,
    /// The most that finding one cluster's stationary state takes.
    pub bytes: f64,
}

impl Work {
    pub fn plus(self, other: Self) -> Self {
        Self {
            states: self.states + other.states,
            start: self.start + other.start,
            tick: self.tick + other.tick,
            entries: self.entries + other.entries,
            probing: self.probing + other.probing,
            bytes: self.bytes.max(other.bytes),
        }
    }
}

impl Planner<'_> {
    /// A filter also finds the tick's matrix, and multiplies its covariance by it on both sides.
    pub fn tick_work_of(&self, work: &Work) -> f64 {
        work.tick
            + if self.role == Role::Filter {
                work.probing + 2.0 * work.entries * work.states as f64
            } else {
                0.0
            }
    }

    pub fn work(&self, layout: &Layout) -> Work {
        let (cluster, group) = (&layout.cluster, &self.setup.fleet.groups[layout.group]);
        let situation = Situation { time_step: self.setup.time_step, ..self.setup.start_situation() };
        let resting = cluster.equivalent.conditions(&situation, Slow::default(), 0.0, false).resting;
        let heat = Heat {
            resting,
            capacity: 1.0,
            noise: self.typical(group).noise_variance.max(cluster.device.noise_variance),
            ..Heat::default()
        };
        let (reach, passes) = match self.options.method {
            Method::Markov => (walk::repeats(layout, heat), 2 * walk::repeats(layout, heat)),
            Method::Bins { .. } => (bins::repeats(layout, heat), bins::repeats(layout, heat)),
            Method::FokkerPlanck => (1, 4 * pde::substeps(layout, heat, None)),
            Method::DiffusionAdvection { diffusivity } => {
                (1, 4 * pde::substeps(layout, heat, Some(diffusivity)))
            }
        };
        let (states, probes) =
            (layout.states() as f64, (layout.layers() * layout.mesh.cells().min(2 * reach + 1)) as f64);
        let (tick, entries) = (3.0 * states * passes as f64, 2.0 * states * probes / layout.layers() as f64);
        Work {
            states: layout.states(),
            start: states * probes * (2.0 * reach as f64 + probes / 2.0),
            tick,
            entries,
            probing: probes * tick,
            bytes: 90.0 * entries + 8.0 * states * probes,
        }
    }

    /// The layouts, with fewer cells than were chosen if the limits call for it and the user gave none.
    pub fn affordable(&self, clusters: &[(usize, Cluster, usize)]) -> Result<Vec<(Layout, usize)>> {
        let state_limit = if self.role == Role::Plant { 2_000_000 } else { 3000 };
        // Stops at the first cluster past a limit, so an oversized request allocates next to nothing.
        let within_limits = |most_cells: usize| {
            let mut total = Work::default();
            let layouts = clusters.iter().map(|(group, cluster, cells)| {
                let layout = self.layout(*group, cluster, most_cells.min(*cells));
                total = total.plus(self.work(&layout));
                let tick = if self.setup.edition == 1 { total.tick } else { self.tick_work_of(&total) };
                (total.states <= state_limit && total.start <= START_LIMIT && tick <= TICK_LIMIT)
                    .then_some((layout, most_cells.min(*cells)))
            });
            layouts.collect::<Option<Vec<_>>>()
        };
        let asked = clusters.iter().map(|(.., cells)| *cells).max().unwrap_or(1);
        let (name, given) = match self.options.method {
            Method::Bins { .. } => ("binCount", true),
            _ => ("cellsPerHalfBand", self.options.resolution.cells_per_half_band > 0),
        };
        let mut trials = std::iter::successors(Some(asked), |&cells| (cells > 2).then_some(cells * 3 / 4));
        let cure = match trials.find_map(|cells| Some((cells, within_limits(cells)?))) {
            Some((cells, layouts)) if cells == asked || !given => return Ok(layouts),
            Some((cells, _)) => format!("set {name} to {cells} or less, or lower clusters"),
            None => "lower clusters or timeStep, or use fewer groups".into(),
        };
        refuse!(
            "{name} {asked} with {} clusters passes a limit ({state_limit} states, {START_LIMIT:e} operations to start, \
             {TICK_LIMIT:e} in a tick); {cure}",
            clusters.len()
        )
    }
}
