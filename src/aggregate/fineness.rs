//! How finely a model divides each group: its clusters, its cells and its stages of lockout.
//!
//! Where a comment gives no derivation, a number is a choice of ours between error and cost. The cases `aggregate_errors` and
//! `presets` in `validation/` measure the errors that these choices leave, and `estimators` those of a filter's.

use super::{
    Method, Options, Role,
    layout::Layout,
    mesh::{Mesh, MeshShape},
};
use crate::{
    device::Device,
    error::quoted,
    fleet::{Group, Setup},
    physics::Cluster,
};

/// For the default fleet, four times as many as these lower the error by under 0.0003 of the installed power, and a
/// quarter as many raise it twofold with noise and fivefold with little.
const CLUSTERS_WITH_NOISE: usize = 16;
const CLUSTERS_WITHOUT: usize = 64;
/// Noise counts if its [`blur`] is above one over this.
const NOISE_COUNTS: f64 = 10.0;
/// The share of their variance with which jumps count as noise, since they spread devices far less within the band.
const WEIGHT_OF_JUMPS: f64 = 0.1;

/// Cells in half a band, for all of a group's clusters together, and the least and the most of that for one.
const CELL_BUDGET: usize = 4000;
const LEAST_BUDGET: usize = 40;
const GREATEST_BUDGET: usize = 2000;
/// The most cells in half a band that are spent on placing the thresholds.
const CHAIN_CELLS: f64 = 30.0;
const PDE_CELLS: f64 = 10.0;
/// The same on anything, in a filter of one group, whose cost grows with their square.
const FILTER_CELLS: f64 = 15.0;

/// See [`MeshShape`]. A plant's equal cells reach a band beyond each edge, so that usual offsets need no move of the mesh.
const PLANT_GROWTH: f64 = 1.15;
const FILTER_REACH: f64 = 0.6;
const FILTER_GROWTH: f64 = 1.4;

/// The speed of a device in mid-duty, K/s.
fn usual_speed(device: &Device) -> f64 {
    0.5 * device.span() / device.time_constant()
}

/// The squared coefficient of variation that noise gives the time to cross the band.
pub(super) fn blur(device: &Device) -> f64 {
    device.noise_variance / (usual_speed(device) * device.deadband)
}

/// What the choices depend on besides the group.
#[derive(Clone, Copy)]
pub(super) struct Planner<'a> {
    pub setup: &'a Setup,
    pub options: Options,
    pub role: Role,
}

impl Planner<'_> {
    /// A group's median device as its air sees it, with the noise of its events over a day.
    pub fn typical(&self, group: &Group) -> Device {
        let jumps = self.setup.edition > 1
            && self.role == Role::Plant
            && self.options.method.is_whole()
            && group.has_jumps();
        let weight = if jumps { WEIGHT_OF_JUMPS } else { 1.0 };
        let noise = |hour: u32| {
            weight * group.event_noise(&self.setup.start_inputs.at(3600.0 * f64::from(hour))) / 24.0
        };
        Device {
            noise_variance: group.median().noise_variance + (0..24).map(noise).sum::<f64>(),
            ..*group.median()
        }
    }

    pub fn clusters(&self, group: &Group) -> usize {
        let device = &self.typical(group);
        // Where noise is weak against the drift, only the spread of periods damps an oscillation.
        let noisy = device.noise_variance * NOISE_COUNTS > device.deadband * usual_speed(device);
        match (self.options.resolution.clusters, self.options.method) {
            (_, Method::Bins { identified: true, .. }) => 1,
            (given @ 1.., _) => given,
            (_, Method::Markov | Method::FokkerPlanck) if self.role == Role::Plant => group
                .resolution()
                .map_or(if noisy { CLUSTERS_WITH_NOISE } else { CLUSTERS_WITHOUT }, |fineness| {
                    fineness.clusters
                }),
            _ => 1,
        }
    }

    /// Cells in half a band, or for bins in the whole band.
    pub fn cells(&self, group: &Group, clusters: &[Cluster], warnings: &mut Vec<String>) -> usize {
        let (device, given) = (&self.typical(group), self.options.resolution.cells_per_half_band);
        let half_band = 0.5 * device.deadband;
        // Cells as wide as a tick's noise put the thresholds in the right place.
        let for_thresholds = half_band / (1.6 * device.noise_variance * self.setup.time_step).sqrt();
        // In wider cells than these a chain spreads the mass faster than the noise does.
        let for_drift = half_band * usual_speed(device) / device.noise_variance;
        // A spread of periods hides a chain's own spreading, if that is much the smaller.
        let for_spread = 1.0 / group.period_variation().max(1e-9);
        let affordable = (CELL_BUDGET / clusters.len()).clamp(LEAST_BUDGET, GREATEST_BUDGET) as f64;
        let least = if for_thresholds < 0.5 { 2.0 } else { 5.0 };
        let chosen = match (self.options.method, self.role) {
            (Method::Bins { count: count @ 1.., .. }, _) => return count,
            (Method::Bins { .. }, _) if given > 0 => return 2 * given,
            // So many that their own spreading stands in for the noise and the spread.
            (Method::Bins { .. }, _) => {
                return (1.0 / (0.5 / for_drift + 1.0 / for_spread)).clamp(4.0, 500.0) as usize;
            }
            (Method::Markov, Role::Filter) => for_thresholds
                .max(2.0 * for_drift)
                .min(FILTER_CELLS / (self.setup.fleet.groups.len() as f64).sqrt()),
            (Method::Markov, Role::Plant) => {
                (2.0 * for_thresholds).min(CHAIN_CELLS).max((2.0 * for_drift).min(affordable))
            }
            (Method::FokkerPlanck, _) => {
                for_thresholds.min(PDE_CELLS).max((2.0 * for_drift).min((affordable / 3.0).min(100.0)))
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
            warnings.push(format!(
                "cellsPerHalfBand is {given}, too coarse for the noise of the group {}, whose oscillations would be damped \
                 falsely; {chosen} are used instead, and {} is the least that is kept as given",
                quoted(&group.name),
                needed.ceil()
            ));
            return chosen;
        }
        if given > 0 { given } else { chosen }
    }

    pub fn layout(&self, group: usize, cluster: &Cluster, cells: usize) -> Layout {
        let (device, time_step) = (&cluster.device, self.setup.time_step);
        let scatter = (0.5 * device.noise_variance * device.time_constant()).sqrt();
        // As far as a device can get, flat out or at rest, with five standard deviations of its noise.
        let extent = (1.2 * device.span() + 5.0 * scatter).clamp(40.0, 250.0).max(4.0 * device.deadband);
        let graded = |reach, growth, band| {
            Mesh::graded(MeshShape { cells_per_half_band: cells, reach, growth }, band, extent)
        };
        let mesh = match (self.options.method, self.role) {
            (Method::Bins { .. }, _) => Mesh::bins(cells, device.deadband),
            (Method::Markov, Role::Plant) => graded(1.0, PLANT_GROWTH, device.deadband),
            (Method::Markov, Role::Filter) => graded(FILTER_REACH, FILTER_GROWTH, device.deadband),
            (Method::FokkerPlanck, _) => graded(
                1.0,
                PLANT_GROWTH,
                device.deadband + 2.0 * device.overshoot(usual_speed(device) * time_step, time_step),
            ),
            (Method::DiffusionAdvection { .. }, _) => graded(0.25, PLANT_GROWTH, device.deadband),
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
}
