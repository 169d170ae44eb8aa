//! The outputs that cost a pass over the devices.

use fearless_simd::{Level, f32x16, prelude::*};

use super::{
    block::{Block, Flags},
    tick::{Tick, bin_edge},
};
use crate::{
    device::Kind,
    fleet::{BINS, Boundary, Distribution, Group, by_demand},
    vector::{dispatch, pack, unpack},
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
        self.comfort.outside_band += counts.outside[0] as f64 / total;
        self.comfort.outside_margin += counts.outside[1] as f64 / total;
    }
}

#[inline(always)]
fn count<S: Simd>(
    simd: S,
    block: &Block,
    running: &Flags,
    tick: &Tick,
    comfort_margin: f32,
    counts: &mut Counts,
) {
    let zero = f32x16::splat(simd, 0.0);
    let mut warmths = zero;
    for (word, (&on, &present)) in running.iter().zip(&block.constants.present).enumerate() {
        let (mut above, mut outside) = ([0; BINS + 1], [0; 2]);
        for part in 0..4 {
            let (thermostat, debt) =
                (block.arrays.thermostat(simd, &tick.physics, word, part), block.debts(simd, word, part));
            let (position, half_band) = (thermostat.demand + debt - thermostat.offset, thermostat.half_band);
            for (edge, above) in above.iter_mut().enumerate() {
                *above |= pack(position.simd_ge(half_band * bin_edge(edge)), part);
            }
            let (warmth, discomfort) =
                block.arrays.warmth_and_discomfort(&tick.physics, word, part, debt, on);
            outside[0] |= pack(discomfort.simd_gt(half_band), part);
            outside[1] |= pack(discomfort.simd_gt(half_band + comfort_margin), part);
            warmths += unpack(simd, present, part).select(warmth, zero);
        }
        let heating = block.arrays.heating(word);
        for (band, devices) in counts.bands.iter_mut().zip([present & !heating, present & heating]) {
            if devices != 0 {
                add_count(&mut band.all, devices, on);
                for (count, mask) in band.above.iter_mut().zip(above) {
                    add_count(count, mask & devices, on);
                }
            }
        }
        for (count, mask) in counts.outside.iter_mut().zip(outside) {
            *count += u64::from((mask & present).count_ones());
        }
    }
    counts.warmth += warmths.iter().map(|&sum| f64::from(sum)).sum::<f64>();
}

#[inline(always)]
fn add_count((all, running): &mut (u64, u64), devices: u64, on: u64) {
    *all += u64::from(devices.count_ones());
    *running += u64::from((devices & on).count_ones());
}
