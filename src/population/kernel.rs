//! The vector passes of a tick. They use only operations that IEEE 754 defines exactly, sixteen lanes
//! wide on every instruction set, so the results are the same bits everywhere.

use fearless_simd::{Level, dispatch, f32x16, mask32x16, prelude::*};

use super::{
    block::{Block, Field, Lanes, Thermostats, WORDS_PER_BLOCK},
    relay::Call,
    surroundings::Habits,
};
use crate::{fleet::BINS, random::LaneKey};

/// What the devices of one group share in one tick, as demands on the group's median device.
#[derive(Clone, Copy)]
pub(super) struct Tick {
    /// The clock step at which the tick ends.
    pub now: u64,
    /// Where a resting device settles.
    pub resting: f32,
    pub capacity: f32,
    /// The middle of the band.
    pub offset: f32,
    pub live: bool,
    /// Whether the supply came back in this tick.
    pub restored: bool,
    pub noisy: bool,
    pub noise: LaneKey,
    pub habits: Option<Habits>,
    pub commands: Option<([f32; BINS], LaneKey)>,
}

/// Some ticks for all groups.
pub(super) struct Batch {
    pub level: Level,
    /// By group, then in order of time.
    pub ticks: Vec<Vec<Tick>>,
    pub call: Call,
}

impl Batch {
    /// Takes each block through all the ticks before it leaves the cache.
    pub fn run(&self, blocks: &mut [Block]) {
        for block in blocks {
            for tick in &self.ticks[block.constants.group] {
                dispatch!(self.level, simd => run_tick(simd, block, tick, &self.call));
            }
        }
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes, part: usize) -> f32x16<S> {
    f32x16::load_array_ref(simd, &lanes.0[part])
}

/// The sixteen bits of a word's mask that belong to one vector.
#[inline(always)]
pub(super) fn unpack<S: Simd>(simd: S, mask: u64, part: usize) -> mask32x16<S> {
    mask32x16::from_bitmask(simd, mask >> (16 * part) & 0xffff)
}

#[inline(always)]
pub(super) fn pack<S: Simd>(mask: mask32x16<S>, part: usize) -> u64 {
    mask.to_bitmask() << (16 * part)
}

/// The lower edge of a bin, in half bands from the middle of the band.
pub(super) const fn bin_edge(bin: usize) -> f32 {
    (2.0 * bin as f32 - BINS as f32) / BINS as f32
}

impl Block {
    #[inline(always)]
    pub(super) fn true_demands<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        let demand = load(simd, &self.demand.0[word], part);
        match &self.relays {
            Some(relays) => demand + load(simd, &relays.debt.0[word], part),
            None => demand,
        }
    }
}

impl Thermostats {
    #[inline(always)]
    pub(super) fn half_bands<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        match self {
            Self::Shared { half_band, .. } => f32x16::splat(simd, *half_band),
            Self::Own { half_band, .. } => load(simd, &half_band.0[word], part),
        }
    }
}

/// The next mode follows from the temperature before the tick, and the temperature from the mode before
/// the tick, which is the one whose power was reported during it.
#[inline(always)]
fn run_tick<S: Simd>(simd: S, block: &mut Block, tick: &Tick, call: &Call) {
    let mut next = [0; WORDS_PER_BLOCK];
    let next = &mut next[..block.on.len()];
    next.copy_from_slice(block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted));
    if let Some((probabilities, key)) = &tick.commands {
        obey_commands(simd, block, next, tick.offset, probabilities, *key);
    }
    match block.constants.thermostat {
        Thermostats::Shared { .. } if !tick.noisy => heat_flow::<S, false, false>(simd, block, next, tick),
        Thermostats::Shared { .. } => heat_flow::<S, true, false>(simd, block, next, tick),
        Thermostats::Own { .. } if !tick.noisy => heat_flow::<S, false, true>(simd, block, next, tick),
        Thermostats::Own { .. } => heat_flow::<S, true, true>(simd, block, next, tick),
    }
    if let Some(habits) = &tick.habits {
        block.live_in(simd, tick, habits);
    }
    block.exchange_heat(simd);
    if tick.restored {
        block.tally.starts += block.tally.running;
    }
    if block.relays.is_some() {
        block.carry_debt(simd, tick, call);
        block.switch_through_relays(next, tick, call);
    } else {
        for (word, next) in next.iter().enumerate() {
            let flips = next ^ block.on[word];
            if flips != 0 {
                block.switch(word, flips, tick.now, tick.live);
            }
        }
    }
}

#[inline(always)]
fn obey_commands<S: Simd>(
    simd: S,
    block: &Block,
    next: &mut [u64],
    offset: f32,
    probabilities: &[f32; BINS],
    key: LaneKey,
) {
    let mut draws = key.draws(simd, block.constants.first);
    for (word, next) in next.iter_mut().enumerate() {
        for (part, draw) in draws.uniform().into_iter().enumerate() {
            let position = block.true_demands(simd, word, part) - offset;
            let half_band = block.constants.thermostat.half_bands(simd, word, part);
            let mut probability = f32x16::splat(simd, probabilities[0]);
            for (bin, &own) in probabilities.iter().enumerate().skip(1) {
                probability =
                    position.simd_ge(half_band * bin_edge(bin)).select(f32x16::splat(simd, own), probability);
            }
            *next = (*next | pack(draw.simd_lt(probability), part)) & !pack(draw.simd_lt(-probability), part);
        }
    }
}

/// Moves the temperatures on, and lets the thermostats overrule `next` outside their bands.
#[inline(always)]
fn heat_flow<S: Simd, const NOISY: bool, const OWN: bool>(
    simd: S,
    block: &mut Block,
    next: &mut [u64],
    tick: &Tick,
) {
    let constants = &*block.constants;
    let words = next.len();
    let modes = &block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted)[..words];
    let (decay, gain) = (&constants.decay.0[..words], &constants.gain.0[..words]);
    let (demand, present) = (&mut block.demand.0[..words], &constants.present[..words]);
    let none = Field(Vec::new());
    let (shared, own) = match &constants.thermostat {
        Thermostats::Shared { half_band, noise } => ((*half_band, *noise), [&none; 3]),
        Thermostats::Own { half_band, noise, shift } => ((0.0, 0.0), [half_band, noise, shift]),
    };
    let splat = |value: f32| f32x16::splat(simd, value);
    let (offset, resting, capacity) = (splat(tick.offset), splat(tick.resting), splat(tick.capacity));
    let mut draws = tick.noise.draws(simd, constants.first);
    for word in 0..words {
        let (mut above, mut below) = (0, 0);
        let normals = if NOISY { draws.normal() } else { [offset; 4] };
        for (part, normal) in normals.into_iter().enumerate() {
            let (half_band, noise, resting) = if OWN {
                let [half_band, noise, shift] = own;
                let shift = load(simd, &shift.0[word], part);
                (load(simd, &half_band.0[word], part), load(simd, &noise.0[word], part), resting - shift)
            } else {
                (splat(shared.0), splat(shared.1), resting)
            };
            let x = load(simd, &demand[word], part);
            above |= pack(x.simd_gt(offset + half_band), part);
            below |= pack(x.simd_lt(offset - half_band), part);
            let drift = load(simd, &decay[word], part) * (resting - x);
            let work = load(simd, &gain[word], part) * capacity;
            let mut change = unpack(simd, modes[word], part).select(drift - work, drift);
            if NOISY {
                change += normal * noise;
            }
            // One rounding at the temperature's size, however small the change.
            (x + change).store_array(&mut demand[word].0[part]);
        }
        next[word] = (next[word] | above) & !below & present[word];
    }
}
