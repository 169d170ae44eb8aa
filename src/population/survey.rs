//! The outputs that cost a pass over the devices.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::{
    block::Block,
    kernel::{bin_edge, pack, unpack},
};
use crate::{
    device::Kind,
    fleet::{BINS, Boundary, Distribution, Group, Inputs, by_demand},
};

/// How many devices are away from where their owners set them, set-point offset not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comfort {
    /// The share of devices outside their dead band.
    pub outside_band: f64,
    /// The share of devices more than the comfort margin outside it.
    pub outside_margin: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    pub distribution: Distribution,
    pub boundary: Boundary,
    pub comfort: Comfort,
}

/// Counts over one group.
#[derive(Clone, Copy, Default)]
struct Counts {
    devices: u64,
    running: u64,
    /// The devices, and the running ones, at or above each bin edge.
    above: [(u64, u64); BINS + 1],
    outside: [u64; 2],
    demand: f64,
}

impl Survey {
    pub fn new(
        level: Level,
        blocks: &[Block],
        groups: &[Group],
        inputs: &Inputs,
        comfort_margin: f64,
    ) -> Self {
        let mut all = vec![Counts::default(); groups.len()];
        for block in blocks {
            let group = block.constants.group;
            let offset = (groups[group].median.kind.sign() * inputs.setpoint_offset) as f32;
            dispatch!(level, simd => count(simd, block, offset, comfort_margin as f32, &mut all[group]));
        }
        let total = all.iter().map(|counts| counts.devices).sum::<u64>() as f64;
        let mut survey = Self::default();
        for (mut counts, group) in all.into_iter().zip(groups) {
            if !group.supply(inputs).live {
                counts.running = 0;
                counts.above.iter_mut().for_each(|(_, running)| *running = 0);
            }
            survey.add(&counts, group, total);
        }
        survey
    }

    fn add(&mut self, counts: &Counts, group: &Group, total: f64) {
        let device = &group.median;
        let shares = |above: [u64; BINS + 1]| {
            by_demand(std::array::from_fn(|bin| (above[bin] - above[bin + 1]) as f64 / total), device.kind)
        };
        let mut folded = counts.above;
        (folded[0], folded[BINS]) = ((counts.devices, counts.running), (0, 0));
        let (on, off) = (shares(folded.map(|(_, on)| on)), shares(folded.map(|(all, on)| all - on)));
        for bin in 0..BINS {
            self.distribution.on_share[bin] += on[bin];
            self.distribution.off_share[bin] += off[bin];
        }
        let devices = counts.devices as f64;
        let warmth = if device.kind == Kind::Cooling { counts.demand } else { -counts.demand };
        self.distribution.mean_temperature += (devices * device.setpoint + warmth) / total;
        self.boundary.add_from_bins(&shares(counts.above.map(|(_, on)| on)), device.deadband);
        self.comfort.outside_band += counts.outside[0] as f64 / total;
        self.comfort.outside_margin += counts.outside[1] as f64 / total;
    }
}

#[inline(always)]
fn count<S: Simd>(simd: S, block: &Block, offset: f32, comfort_margin: f32, counts: &mut Counts) {
    let constants = &*block.constants;
    let zero = f32x16::splat(simd, 0.0);
    let mut demands = zero;
    for (word, (&on, &present)) in block.on.iter().zip(&constants.present).enumerate() {
        let (mut above, mut outside) = ([0; BINS + 1], [0; 2]);
        for part in 0..4 {
            let demand = block.true_demands(simd, word, part);
            let half_band = constants.thermostat.half_band.shared_vector(simd, word, part);
            for (edge, above) in above.iter_mut().enumerate() {
                *above |= pack((demand - offset).simd_ge(half_band * bin_edge(edge)), part);
            }
            outside[0] |= pack(demand.abs().simd_gt(half_band), part);
            outside[1] |= pack(demand.abs().simd_gt(half_band + comfort_margin), part);
            let demand = demand + constants.thermostat.shift.shared_vector(simd, word, part);
            demands += unpack(simd, present, part).select(demand, zero);
        }
        for ((all, running), mask) in counts.above.iter_mut().zip(above) {
            *all += u64::from((mask & present).count_ones());
            *running += u64::from((mask & on).count_ones());
        }
        for (count, mask) in counts.outside.iter_mut().zip(outside) {
            *count += u64::from((mask & present).count_ones());
        }
    }
    counts.devices += constants.filled.len() as u64;
    counts.running += block.tally.running;
    counts.demand += demands.iter().map(|&sum| f64::from(sum)).sum::<f64>();
}
