//! Choosing the clusters and cells of a model, and refusing what is too large or cannot be represented.

use super::{
    Method, Options, Resolution, Role,
    bins::{self, Bins},
    holds::Holds,
    jumps::Jumping,
    layout::{Dynamics, Heat, Layout},
    markov::Chain,
    mesh::{Mesh, MeshShape},
    pde::{self, Pde},
    walk,
};
use crate::{
    device::Device,
    error::{Result, quoted, refuse},
    fleet::{Group, Setup},
    memory,
    physics::{Cluster, Situation, Slow},
};

/// Multiplications allowed for finding the stationary state, and for one tick.
const START_LIMIT: f64 = 2e10;
const TICK_LIMIT: f64 = 5e8;
/// With relays on up to this share of the devices, the error after a hold stays under 3 % of the mean power.
const FEW_RELAYS: f64 = 0.5;
/// The same for houses, whose masses a hold warms apart while a cluster has one for all.
const FEW_RELAYS_ON_HOUSES: f64 = 0.15;
/// What a model holds for each state: masses, walks and scratch.
pub(super) const BYTES_PER_STATE: usize = 120;

/// What some clusters cost.
#[derive(Clone, Copy, Default)]
struct Work {
    states: usize,
    /// Multiplications at the start and in each tick.
    start: f64,
    tick: f64,
    /// The entries of a tick's matrix that are not zero, and the multiplications that find them.
    entries: f64,
    probing: f64,
    /// The most that finding one cluster's stationary state takes.
    bytes: f64,
}

impl Work {
    fn plus(self, other: Self) -> Self {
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

pub(super) struct Plan<'a> {
    pub setup: &'a Setup,
    pub options: Options,
    pub role: Role,
    pub warnings: Vec<String>,
    /// The multiplications in a tick, once the parts are planned.
    pub tick_work: f64,
}

/// The speed of a device in mid-duty, K/s.
fn usual_speed(device: &Device) -> f64 {
    0.5 * device.span() / device.time_constant()
}

impl Plan<'_> {
    /// The layout and dynamics of every cluster.
    pub fn parts(&mut self) -> Result<Vec<(Layout, Box<dyn Dynamics>)>> {
        self.check()?;
        let mut clusters = Vec::new();
        for (index, group) in
            self.setup.fleet.groups.iter().enumerate().filter(|(_, group)| group.share > 0.0)
        {
            let divided = match (self.options.method, self.clusters(group), group.physics.first_order()) {
                (Method::DiffusionAdvection { .. }, 1, Some(physics)) => {
                    vec![physics.mean_cluster(group.share)]
                }
                (_, count, _) => {
                    group.clusters(group.share, count, self.options.resolution.likeness, self.setup.time_step)
                }
            };
            let cells = self.cells(group, &divided);
            self.warn_of_misfit(group, divided.len());
            clusters.extend(divided.into_iter().map(|cluster| (index, cluster, cells)));
        }
        let part = |(layout, cells): (Layout, usize)| {
            let dynamics: Box<dyn Dynamics> = match self.options.method {
                Method::Markov => Box::new(Chain::default()),
                Method::Bins { identified: false, .. } => Box::new(Bins::default()),
                Method::Bins { .. } => Box::new(Bins::identified(self.setup, &layout)),
                Method::FokkerPlanck => Box::new(Pde::new(&layout, cells, None)),
                Method::DiffusionAdvection { diffusivity } => {
                    Box::new(Pde::new(&layout, cells, Some(diffusivity)))
                }
            };
            let jumps = self.options.method.is_whole() && self.setup.fleet.groups[layout.group].has_jumps();
            (layout, if jumps { Box::new(Jumping::new(dynamics)) } else { dynamics })
        };
        let layouts = self.affordable(&clusters)?;
        let total = layouts.iter().fold(Work::default(), |total, (layout, _)| total.plus(self.work(layout)));
        memory::ensure(total.bytes as usize + BYTES_PER_STATE * total.states, "build the model")?;
        let parts = layouts.into_iter().map(part).collect();
        self.tick_work = self.tick_work_of(&total);
        Ok(parts)
    }

    fn check(&self) -> Result<()> {
        let Options { method, resolution, relays, motors, stochastic } = self.options;
        self.setup.check()?;
        relays.check()?;
        motors.check()?;
        Resolution::CELLS.check("cellsPerHalfBand", resolution.cells_per_half_band as f64)?;
        Resolution::CLUSTERS.check("clusters", resolution.clusters as f64)?;
        let name = match method {
            Method::Markov => return Ok(()),
            Method::FokkerPlanck | Method::DiffusionAdvection { .. } if stochastic => {
                refuse!("a PDE has no scatter of single devices; use a Markov method for the stochastic mode")
            }
            Method::FokkerPlanck => return Ok(()),
            // Measurements make up for what a filter's bins miss of lockout.
            Method::Bins { .. } if self.role == Role::Filter => return Ok(()),
            Method::Bins { count, .. } => {
                Method::BIN_COUNT.check("binCount", count as f64).map(|_| "bins")?
            }
            Method::DiffusionAdvection { diffusivity } => {
                Method::DIFFUSIVITY.check("diffusivity", diffusivity).map(|_| "diffusion-advection")?
            }
        };
        if self.setup.fleet.groups.iter().any(|group| group.median().lockout_time > self.setup.time_step) {
            refuse!(
                "the method {name} cannot represent lockoutTime, as it switches every device at the band's edge; use the default method"
            );
        }
        Ok(())
    }

    /// A group's median device as its air sees it, with the noise of its events over a day. Jumps spread
    /// devices far less within the band than noise of their variance would.
    fn typical(&self, group: &Group) -> Device {
        let jumps = self.setup.edition > 1
            && self.role == Role::Plant
            && self.options.method.is_whole()
            && group.has_jumps();
        let weight = if jumps { 0.1 } else { 1.0 };
        let noise = |hour: u32| {
            weight * group.event_noise(&self.setup.start_inputs.at(3600.0 * f64::from(hour))) / 24.0
        };
        Device {
            noise_variance: group.median().noise_variance + (0..24).map(noise).sum::<f64>(),
            ..*group.median()
        }
    }

    fn clusters(&self, group: &Group) -> usize {
        let device = &self.typical(group);
        // Where noise is weak against the drift, only the spread of periods damps an oscillation.
        let noisy = device.noise_variance * 10.0 > device.deadband * usual_speed(device);
        match (self.options.resolution.clusters, self.options.method) {
            (_, Method::Bins { identified: true, .. }) => 1,
            (given @ 1.., _) => given,
            (_, Method::Markov | Method::FokkerPlanck) if self.role == Role::Plant => {
                group.resolution().map_or(if noisy { 16 } else { 64 }, |fineness| fineness.clusters)
            }
            _ => 1,
        }
    }

    /// Says when a method meets a fleet that it is known to get wrong.
    fn warn_of_misfit(&mut self, group: &Group, clusters: usize) {
        let device = &self.typical(group);
        // The squared coefficient of variation that noise gives the time to cross the band.
        let blur = device.noise_variance / (usual_speed(device) * device.deadband);
        let (few_relays, percent) = if group.coasts() { (FEW_RELAYS_ON_HOUSES, 20) } else { (FEW_RELAYS, 5) };
        let fault = match self.options.method {
            Method::Bins { .. } | Method::DiffusionAdvection { .. } if blur > 0.5 => {
                "noise takes many devices out of the band"
            }
            Method::Bins { .. } => "events and set-point steps take devices beyond the bins",
            Method::DiffusionAdvection { .. } => "noise and spread act otherwise than as one diffusivity",
            _ if clusters == 1 && group.period_variation() > blur + 1e-6 => {
                "the spread of periods damps oscillations more than noise does"
            }
            _ if self.options.relays.share > few_relays && Holds::suit(group.median()) => {
                return self.warnings.push(format!(
                    "in the group {} relays leave debts that depend on each device's phase, which an aggregate holds only in the mean: \
                     after a hold of many minutes the power may be off by {percent} percent; Population avoids that",
                    quoted(&group.name)
                ));
            }
            _ => {
                let warning =
                    |caveat| format!("in the group {} {caveat}; Population avoids that", quoted(&group.name));
                return self
                    .warnings
                    .extend(group.caveat().filter(|_| self.role == Role::Plant).map(warning));
            }
        };
        self.warnings.push(format!(
            "in the group {} {fault}, which this method misses: a transient may be off by 0.05 of the installed power or more; \
             the default method and clusters avoid that",
            quoted(&group.name)
        ));
    }

    /// Cells in half a band, or for bins in the whole band.
    fn cells(&mut self, group: &Group, clusters: &[Cluster]) -> usize {
        let (device, given) = (&self.typical(group), self.options.resolution.cells_per_half_band);
        let half_band = 0.5 * device.deadband;
        // Cells as wide as a tick's noise put the thresholds in the right place.
        let for_thresholds = half_band / (1.6 * device.noise_variance * self.setup.time_step).sqrt();
        // In wider cells than these a chain spreads the mass faster than the noise does.
        let for_drift = half_band * usual_speed(device) / device.noise_variance;
        // A spread of periods hides a chain's own spreading, if that is much the smaller.
        let for_spread = 1.0 / group.period_variation().max(1e-9);
        let affordable = (4000 / clusters.len()).clamp(40, 2000) as f64;
        let least = if for_thresholds < 0.5 { 2.0 } else { 5.0 };
        let chosen = match (self.options.method, self.role) {
            (Method::Bins { count: count @ 1.., .. }, _) => return count,
            (Method::Bins { .. }, _) if given > 0 => return 2 * given,
            // So many that their own spreading stands in for the noise and the spread.
            (Method::Bins { .. }, _) => {
                return (1.0 / (0.5 / for_drift + 1.0 / for_spread)).clamp(4.0, 500.0) as usize;
            }
            (Method::Markov, Role::Filter) => {
                for_thresholds.max(2.0 * for_drift).min(15.0 / (self.setup.fleet.groups.len() as f64).sqrt())
            }
            (Method::Markov, Role::Plant) => {
                (2.0 * for_thresholds).min(30.0).max((2.0 * for_drift).min(affordable))
            }
            (Method::FokkerPlanck, _) => {
                for_thresholds.min(10.0).max((2.0 * for_drift).min((affordable / 3.0).min(100.0)))
            }
            (Method::DiffusionAdvection { diffusivity }, _) => {
                let for_time = half_band / (3.0 * diffusivity * self.setup.time_step / 16.0).sqrt();
                (2.0 * half_band * usual_speed(device) / diffusivity).clamp(for_time.min(50.0), 100.0)
            }
        };
        let suited = group.resolution().filter(|_| self.options.method.is_whole());
        let chosen = suited.map_or(chosen.max(least) as usize, |fineness| fineness.cells_per_half_band);
        let needed = match (self.options.method, self.role) {
            (Method::Markov, Role::Plant) => (0.75 * for_drift).min(0.8 * for_spread).min(chosen as f64),
            (Method::Markov, Role::Filter) => 1.0,
            _ => 2.0,
        };
        if given > 0 && (given as f64) < needed {
            self.warnings.push(format!(
                "cellsPerHalfBand is {given}, too coarse for the noise of the group {}, whose oscillations would be damped \
                 falsely; {chosen} are used instead, and {} is the least that is kept as given",
                quoted(&group.name),
                needed.ceil()
            ));
            return chosen;
        }
        if given > 0 { given } else { chosen }
    }

    fn layout(&self, group: usize, cluster: &Cluster, cells: usize) -> Layout {
        let (device, time_step) = (&cluster.device, self.setup.time_step);
        let scatter = (0.5 * device.noise_variance * device.time_constant()).sqrt();
        let extent = (1.2 * device.span() + 5.0 * scatter).clamp(40.0, 250.0).max(4.0 * device.deadband);
        let graded = |reach, growth, band| {
            Mesh::graded(MeshShape { cells_per_half_band: cells, reach, growth }, band, extent)
        };
        let mesh = match (self.options.method, self.role) {
            (Method::Bins { .. }, _) => Mesh::bins(cells, device.deadband),
            (Method::Markov, Role::Plant) => graded(1.0, 1.15, device.deadband),
            (Method::Markov, Role::Filter) => graded(0.6, 1.4, device.deadband),
            (Method::FokkerPlanck, _) => graded(
                1.0,
                1.15,
                device.deadband + 2.0 * device.overshoot(usual_speed(device) * time_step, time_step),
            ),
            (Method::DiffusionAdvection { .. }, _) => graded(0.25, 1.15, device.deadband),
        };
        let stages = match (self.options.method, self.role) {
            (Method::Bins { .. }, _) => 0,
            (_, Role::Filter) => 1,
            // Where the physics chooses the resolution, its cells blur a lockout more than few stages do.
            (_, Role::Plant) if self.setup.fleet.groups[group].resolution().is_some() => 2,
            (_, Role::Plant) => 4,
        };
        Layout::new(group, cluster.clone(), mesh, self.setup, stages)
    }

    /// A filter also finds the tick's matrix, and multiplies its covariance by it on both sides.
    fn tick_work_of(&self, work: &Work) -> f64 {
        work.tick
            + if self.role == Role::Filter {
                work.probing + 2.0 * work.entries * work.states as f64
            } else {
                0.0
            }
    }

    fn work(&self, layout: &Layout) -> Work {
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
    fn affordable(&self, clusters: &[(usize, Cluster, usize)]) -> Result<Vec<(Layout, usize)>> {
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
