//! Choosing the clusters and cells of a Markov model, and refusing what is too large.

use super::chain::{Chain, Heat};
use crate::{
    aggregate::{
        cluster::{CLUSTER_LIMIT, Cluster},
        mesh::{Mesh, MeshShape},
    },
    device::Device,
    error::{Result, refuse},
    fleet::Setup,
    input::Range,
};

/// How finely a fleet is divided. Zero chooses a number that suits the fleet and its tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resolution {
    /// Cells between the middle of the dead band and its edge.
    pub cells_per_half_band: usize,
    /// Clusters in each group of the fleet. One gives the averaged model.
    pub clusters: usize,
}

impl Resolution {
    pub(crate) const CELLS: Range = Range::new(0.0, 10_000.0, "");
    pub(crate) const CLUSTERS: Range = Range::new(0.0, CLUSTER_LIMIT as f64, "");
}

/// What a model is for, which sets what it may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It stands in for the fleet: its cost grows with its states.
    Plant,
    /// It runs inside a filter, whose cost grows with their square and whose measurements mend its errors.
    Filter,
}

/// Multiplications allowed for finding the stationary state: a few seconds' worth.
const WORK_LIMIT: f64 = 2e10;

impl Role {
    fn state_limit(self) -> usize {
        match self {
            Self::Plant => 2_000_000,
            Self::Filter => 3000,
        }
    }

    fn clusters(self, device: &Device) -> usize {
        // Where noise is weak against the drift, only the spread of periods damps an oscillation.
        let noisy = device.noise_variance * 20.0 > device.deadband * device.span() / device.time_constant();
        match self {
            Self::Plant if noisy => 16,
            Self::Plant => 64,
            Self::Filter => 1,
        }
    }

    fn cells(self, device: &Device, time_step: f64, clusters: usize) -> usize {
        let half_band = 0.5 * device.deadband;
        // Cells as wide as a tick's noise put the thresholds in the right place.
        let for_thresholds = half_band / (1.6 * device.noise_variance * time_step).sqrt();
        // Wider ones than this would spread the mass faster than the noise does.
        let for_drift = half_band * device.span() / (device.time_constant() * device.noise_variance);
        let least = if for_thresholds < 0.5 { 2.0 } else { 5.0 };
        let wanted = match self {
            Self::Plant => {
                (2.0 * for_thresholds).min(30.0).max(for_drift.min((4000 / clusters).clamp(40, 400) as f64))
            }
            Self::Filter => for_thresholds.max(for_drift).min(15.0),
        };
        wanted.max(least) as usize
    }

    fn chain(self, cluster: &Cluster, cells_per_half_band: usize, time_step: f64) -> Chain {
        let (reach, growth, stages) = match self {
            Self::Plant => (1.0, 1.15, 4),
            Self::Filter => (0.6, 1.4, 1),
        };
        let device = &cluster.device;
        let scatter = (0.5 * device.noise_variance * device.time_constant()).sqrt();
        let extent = (1.2 * device.span() + 5.0 * scatter).clamp(40.0, 250.0).max(4.0 * device.deadband);
        let mesh = Mesh::new(MeshShape { cells_per_half_band, reach, growth }, device.deadband, extent);
        Chain::new(cluster.clone(), mesh, time_step, stages)
    }

    /// How far the band may move before the mesh follows it, in band widths.
    pub(super) fn travel(self) -> f64 {
        match self {
            Self::Plant => 0.75,
            Self::Filter => 1.0,
        }
    }
}

pub(super) fn chains(setup: &Setup, resolution: Resolution, role: Role) -> Result<Vec<Chain>> {
    Resolution::CELLS.check("cellsPerHalfBand", resolution.cells_per_half_band as f64)?;
    Resolution::CLUSTERS.check("clusters", resolution.clusters as f64)?;
    let or_else = |given: usize, chosen: usize| if given > 0 { given } else { chosen };
    let mut clusters = Vec::new();
    for (index, group) in setup.fleet.groups.iter().enumerate().filter(|(_, group)| group.share > 0.0) {
        let divided =
            Cluster::divide(index, group, or_else(resolution.clusters, role.clusters(&group.median)));
        let cells = or_else(
            resolution.cells_per_half_band,
            role.cells(&group.median, setup.time_step, divided.len()),
        );
        clusters.extend(divided.into_iter().map(|cluster| (cluster, cells)));
    }
    // Stops at the first chain past a limit, so an oversized request allocates next to nothing.
    let within_limits = |most_cells: usize| {
        let (mut states, mut work) = (0, 0.0);
        let chains = clusters.iter().map(|(cluster, cells)| {
            let chain = role.chain(cluster, most_cells.min(*cells), setup.time_step);
            let resting = cluster.device.demand(setup.start_inputs.ambient_temperature);
            let repeats = chain.repeats(Heat { resting, capacity: 1.0 });
            let probes = chain.layers() * chain.mesh.cells().min(2 * repeats + 1);
            states += chain.states();
            work += chain.states() as f64 * probes as f64 * (2 * repeats + probes / 2) as f64;
            (states <= role.state_limit() && work <= WORK_LIMIT).then_some(chain)
        });
        chains.collect::<Option<Vec<Chain>>>()
    };
    let asked = clusters.iter().map(|(_, cells)| *cells).max().unwrap_or(1);
    let mut trials = std::iter::successors(Some(asked), |&cells| (cells > 1).then_some(cells * 3 / 4));
    match trials.find_map(|cells| Some((cells, within_limits(cells)?))) {
        Some((cells, chains)) if cells == asked || (resolution.cells_per_half_band == 0 && cells >= 2) => {
            Ok(chains)
        }
        fitting => {
            let cure = match fitting {
                Some((cells, _)) if cells >= 2 => {
                    format!("set cellsPerHalfBand to {cells} or less, or lower clusters")
                }
                _ => "lower clusters or timeStep, or use fewer groups".into(),
            };
            refuse!(
                "cellsPerHalfBand {asked} with {} clusters passes the limit of {} states or {WORK_LIMIT:e} operations \
                 to start; {cure}",
                clusters.len(),
                role.state_limit()
            )
        }
    }
}
