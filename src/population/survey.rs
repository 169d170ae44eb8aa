//! The outputs that cost a pass over the devices.

use fearless_simd::{Level, f32x16, prelude::*, u32x16};

use super::{
    block::{Block, Flags},
    tick::{Tick, bin_edge},
};
use crate::{
    device::Kind,
    fleet::{BINS, Boundary, Distribution, Group, by_demand},
    physics::{AnyArrays, AnyTick, Arrays, for_kind},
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
    outside: [u64; 2],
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
            for_kind!(&block.arrays, &ticks[group].physics, (arrays, tick) => {
                dispatch!(level, simd => count(simd, block, (arrays, tick), &running, comfort_margin as f32, &mut all[group]))
            });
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
        self.comfort.outside_band += counts.outside[0] as f64 / total;
        self.comfort.outside_margin += counts.outside[1] as f64 / total;
    }
}

/// Devices are counted in the four bytes of each lane: all above the middle of the band, the running ones among them,
/// and the same two below it. The edges lie evenly about the middle, so one comparison serves two of them.
const RUNNING: u32 = 1 << 8;
const BELOW: u32 = 16;
/// The most words whose counts a byte holds.
const WORDS_IN_A_SUM: usize = 63;
const HALF: usize = BINS / 2;

/// `arrays` are the block's. Their kind is chosen once, outside the loops.
#[inline(always)]
fn count<S: Simd, A: Arrays>(
    simd: S,
    block: &Block,
    (arrays, tick): (&A, &A::Tick),
    running: &Flags,
    comfort_margin: f32,
    counts: &mut Counts,
) {
    let (zero, none, words) = (f32x16::splat(simd, 0.0), u32x16::splat(simd, 0), block.on.len());
    let (resting, both) = (u32x16::splat(simd, 1), u32x16::splat(simd, 1 + RUNNING));
    let mut is_first = true;
    // Nearly always a block's devices all cool or all heat, and then it takes one pass.
    for (band, flip) in counts.bands.iter_mut().zip([u64::MAX, 0]) {
        let of_kind = |word: usize| block.constants.present[word] & (arrays.heating(word) ^ flip);
        if (0..words).fold(0, |any, word| any | of_kind(word)) == 0 {
            continue;
        }
        let mut warmths = zero;
        for first in (0..words).step_by(WORDS_IN_A_SUM) {
            // By the distance from the middle, in bins.
            let (mut beyond, mut outside) = ([none; HALF + 1], [none; 2]);
            for (word, &on) in running.iter().enumerate().take(words.min(first + WORDS_IN_A_SUM)).skip(first)
            {
                let (present, devices) = (block.constants.present[word], of_kind(word));
                for part in 0..4 {
                    let (thermostat, debt) =
                        (arrays.thermostat(simd, tick, word, part), block.debts(simd, word, part));
                    let (position, half_band) =
                        (thermostat.demand + debt - thermostat.offset, thermostat.half_band);
                    let (is_below, distance) =
                        (position.simd_lt(zero), position.abs().bitcast::<u32x16<S>>());
                    // A device on an edge counts above it, so those below the middle are taken to be one rounding nearer.
                    let distance = is_below.select(distance - 1, distance).bitcast::<f32x16<S>>();
                    let weight = unpack(simd, devices, part)
                        .select(unpack(simd, on, part).select(both, resting), none);
                    let weight = is_below.select(weight << BELOW, weight);
                    beyond[0] += weight;
                    for (bins, beyond) in beyond.iter_mut().enumerate().skip(1) {
                        *beyond = distance
                            .simd_ge(half_band * bin_edge(HALF + bins))
                            .select(*beyond + weight, *beyond);
                    }
                    let (warmth, discomfort) = arrays.warmth_and_discomfort(tick, word, part, debt, on);
                    for (outside, limit) in outside.iter_mut().zip([half_band, half_band + comfort_margin]) {
                        *outside = discomfort.simd_gt(limit).select(*outside + weight, *outside);
                    }
                    warmths += unpack(simd, present, part).select(warmth, zero);
                }
            }
            band.add(beyond.map(totals));
            for (count, [above, below]) in counts.outside.iter_mut().zip(outside.map(totals)) {
                *count += above.0 + below.0;
            }
        }
        if std::mem::take(&mut is_first) {
            counts.warmth += warmths.iter().map(|&sum| f64::from(sum)).sum::<f64>();
        }
    }
}

/// The counts above the middle of the band, and those below.
#[inline(always)]
fn totals<S: Simd>(weights: u32x16<S>) -> [(u64, u64); 2] {
    let [all, running] =
        [0, 8].map(|shift| weights.iter().map(|weight| weight >> shift & 0x00ff_00ff).sum::<u32>());
    [0, BELOW].map(|shift| (u64::from(all >> shift & 0xffff), u64::from(running >> shift & 0xffff)))
}

impl Band {
    /// Adds the [`totals`] of the devices that are so many bins or more from the middle.
    fn add(&mut self, beyond: [[(u64, u64); 2]; HALF + 1]) {
        let plus = |a: (u64, u64), b: (u64, u64)| (a.0 + b.0, a.1 + b.1);
        let all = plus(beyond[0][0], beyond[0][1]);
        self.all = plus(self.all, all);
        for (edge, count) in self.above.iter_mut().enumerate() {
            let [above, below] = beyond[edge.abs_diff(HALF)];
            *count = plus(*count, if edge >= HALF { above } else { (all.0 - below.0, all.1 - below.1) });
        }
    }
}
