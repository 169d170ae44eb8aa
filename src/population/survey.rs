//! The outputs that cost a pass over the devices.

use fearless_simd::{Level, f32x16, prelude::*, u32x16};

use super::{
    block::{Block, Flags},
    tick::{Tick, bin_edge},
};
use crate::{
    device::Kind,
    fleet::{BINS, Boundary, Distribution, Group, by_demand},
    vector::{dispatch, unpack},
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
    /// Of the devices that cool, and of those that heat.
    bands: [Band; 2],
    outside: [(u64, u64); 2],
    warmth: f64,
}

/// Each pair counts devices, and the running ones among them.
#[derive(Clone, Copy, Default)]
struct Band {
    all: (u64, u64),
    /// At or above each bin edge, in order of rising demand.
    above: [(u64, u64); BINS + 1],
}

impl Survey {
    /// Each block comes with its devices that run. `ticks` holds each group's last.
    pub fn new<'a>(
        level: Level,
        blocks: impl Iterator<Item = (&'a Block, Flags)>,
        groups: &[Group],
        ticks: &[Tick],
        comfort_margin: f64,
    ) -> Self {
        let mut all = vec![Counts::default(); groups.len()];
        let mut total = 0.0;
        for (block, running) in blocks {
            let group = block.group();
            total += block.constants.filled.len() as f64;
            dispatch!(level, simd => count(simd, block, &running, &ticks[group], comfort_margin as f32, &mut all[group]));
        }
        let mut survey = Self::default();
        all.iter().zip(groups).for_each(|(counts, group)| survey.add(counts, group, total));
        survey
    }

    fn add(&mut self, counts: &Counts, group: &Group, total: f64) {
        let device = group.median();
        for (band, kind) in counts.bands.iter().zip([Kind::Cooling, Kind::Heating]) {
            let shares = |above: [u64; BINS + 1]| {
                by_demand(std::array::from_fn(|bin| (above[bin] - above[bin + 1]) as f64 / total), kind)
            };
            let mut folded = band.above;
            (folded[0], folded[BINS]) = (band.all, (0, 0));
            let (on, off) = (shares(folded.map(|(_, on)| on)), shares(folded.map(|(all, on)| all - on)));
            for bin in 0..BINS {
                self.distribution.on_share[bin] += on[bin];
                self.distribution.off_share[bin] += off[bin];
            }
            self.boundary.add_from_bins(&shares(band.above.map(|(_, on)| on)), device.deadband);
        }
        let devices = (counts.bands[0].all.0 + counts.bands[1].all.0) as f64;
        self.distribution.mean_temperature += (devices * device.setpoint + counts.warmth) / total;
        self.comfort.outside_band += counts.outside[0].0 as f64 / total;
        self.comfort.outside_margin += counts.outside[1].0 as f64 / total;
    }
}

/// In a sum of weights, the lower half counts devices and the upper half the running ones.
const RUNNING: u32 = 1 << 16;

#[inline(always)]
fn count<S: Simd>(
    simd: S,
    block: &Block,
    running: &Flags,
    tick: &Tick,
    comfort_margin: f32,
    counts: &mut Counts,
) {
    let (zero, none) = (f32x16::splat(simd, 0.0), u32x16::splat(simd, 0));
    let (resting, both) = (u32x16::splat(simd, 1), u32x16::splat(simd, 1 + RUNNING));
    let mut is_first = true;
    // Nearly always a block's devices all cool or all heat, and then it takes one pass.
    for (band, flip) in counts.bands.iter_mut().zip([u64::MAX, 0]) {
        let of_kind = |word: usize| block.constants.present[word] & (block.arrays.heating(word) ^ flip);
        if (0..block.on.len()).all(|word| of_kind(word) == 0) {
            continue;
        }
        let (mut warmths, mut all, mut above, mut outside) = (zero, none, [none; BINS + 1], [none; 2]);
        for (word, &on) in running[..block.on.len()].iter().enumerate() {
            let (present, devices) = (block.constants.present[word], of_kind(word));
            for part in 0..4 {
                let (thermostat, debt) =
                    (block.arrays.thermostat(simd, &tick.physics, word, part), block.debts(simd, word, part));
                let (position, half_band) =
                    (thermostat.demand + debt - thermostat.offset, thermostat.half_band);
                let weight =
                    unpack(simd, devices, part).select(unpack(simd, on, part).select(both, resting), none);
                all += weight;
                for (edge, above) in above.iter_mut().enumerate() {
                    *above = position.simd_ge(half_band * bin_edge(edge)).select(*above + weight, *above);
                }
                let (warmth, discomfort) =
                    block.arrays.warmth_and_discomfort(&tick.physics, word, part, debt, on);
                for (outside, limit) in outside.iter_mut().zip([half_band, half_band + comfort_margin]) {
                    *outside = discomfort.simd_gt(limit).select(*outside + weight, *outside);
                }
                warmths += unpack(simd, present, part).select(warmth, zero);
            }
        }
        add_count(&mut band.all, all);
        band.above.iter_mut().zip(above).for_each(|(count, weights)| add_count(count, weights));
        for (count, weights) in counts.outside.iter_mut().zip(outside) {
            add_count(count, weights);
        }
        if std::mem::take(&mut is_first) {
            counts.warmth += warmths.iter().map(|&sum| f64::from(sum)).sum::<f64>();
        }
    }
}

#[inline(always)]
fn add_count<S: Simd>((all, running): &mut (u64, u64), weights: u32x16<S>) {
    let sum: u32 = weights.iter().sum();
    *all += u64::from(sum % RUNNING);
    *running += u64::from(sum / RUNNING);
}
