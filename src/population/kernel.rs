//! The vector passes of a tick. They use only operations that IEEE 754 defines exactly, sixteen lanes
//! wide on every instruction set, so the results are the same bits everywhere.

use std::slice;

use fearless_simd::{Level, dispatch, f32x16, mask32x16, prelude::*};

use super::{
    block::{Block, WORD, WORDS_PER_BLOCK},
    dither::Dither,
    prefetch::prefetch,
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
    pub dither: Dither,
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
    /// Passes go to and fro, so that each begins with what the last one left in the cache.
    pub backwards: bool,
}

impl Batch {
    /// Takes each block through all the ticks before it leaves the cache.
    pub fn run(&self, blocks: &mut [Block]) {
        let mut blocks = blocks;
        while let Some((block, rest)) =
            if self.backwards { blocks.split_last_mut() } else { blocks.split_first_mut() }
        {
            let later = |places: usize| {
                rest.get(if self.backwards { rest.len().wrapping_sub(places) } else { places - 1 })
            };
            if let Some(block) = later(3) {
                prefetch(slice::from_ref(block));
            }
            if let Some(block) = later(2) {
                prefetch(slice::from_ref(&*block.constants));
            }
            let mut following = later(1);
            for tick in &self.ticks[block.constants.group] {
                dispatch!(self.level, simd => run_tick(simd, block, following.take(), tick, &self.call));
            }
            blocks = rest;
        }
    }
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
        let demand = self.demand.vector(simd, word, part);
        match &self.relays {
            Some(relays) => demand + relays.debt.vector(simd, word, part),
            None => demand,
        }
    }
}

/// The next mode follows from the temperature before the tick, and the temperature from the mode before
/// the tick, which is the one whose power was reported during it. `following` is the block to fetch meanwhile.
#[inline(always)]
fn run_tick<S: Simd>(simd: S, block: &mut Block, following: Option<&Block>, tick: &Tick, call: &Call) {
    let mut next = [0; WORDS_PER_BLOCK];
    let next = &mut next[..block.on.len()];
    next.copy_from_slice(block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted));
    if let Some((probabilities, key)) = &tick.commands {
        obey_commands(simd, block, next, tick.offset, probabilities, *key);
    }
    if let Some(following) = following {
        prefetch(&following.on);
        prefetch(&following.constants.present);
    }
    match (tick.noisy, block.constants.thermostat.differ || tick.dither.is_active()) {
        (false, false) => heat_flow::<S, false, false>(simd, block, following, next, tick),
        (true, false) => heat_flow::<S, true, false>(simd, block, following, next, tick),
        (false, true) => heat_flow::<S, false, true>(simd, block, following, next, tick),
        (true, true) => heat_flow::<S, true, true>(simd, block, following, next, tick),
    }
    if let Some(habits) = &tick.habits {
        block.live_in(simd, following, tick, habits);
    }
    block.exchange_heat(simd, following, tick.dither);
    if tick.restored {
        block.tally.starts += block.tally.running;
    }
    if block.relays.is_some() {
        block.carry_debt(simd, tick, call);
        block.switch_through_relays(next, tick, call);
    } else {
        block.switch_to(next, tick.now, tick.live);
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
            let half_band = block.constants.thermostat.half_band.shared_vector(simd, word, part);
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
    following: Option<&Block>,
    next: &mut [u64],
    tick: &Tick,
) {
    let constants = &*block.constants;
    let words = next.len();
    let modes = &block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted)[..words];
    let (decay, gain) = (&constants.decay.0[..words], &constants.gain.0[..words]);
    let present = &constants.present[..words];
    let thermostat = &constants.thermostat;
    let splat = |value: f32| f32x16::splat(simd, value);
    let (offset, resting, capacity) = (splat(tick.offset), splat(tick.resting), splat(tick.capacity));
    let (half_band, noise) = (splat(thermostat.half_band[0]), splat(thermostat.noise[0]));
    let mut draws = tick.noise.draws(simd, constants.first);
    for word in 0..words {
        if let Some(following) = following {
            let theirs = &*following.constants;
            block.demand.fetch_ahead(&following.demand, word);
            constants.decay.fetch_ahead(&theirs.decay, word);
            constants.gain.fetch_ahead(&theirs.gain, word);
            if OWN {
                thermostat.half_band.fetch_ahead(&theirs.thermostat.half_band, word);
                thermostat.noise.fetch_ahead(&theirs.thermostat.noise, word);
                thermostat.shift.fetch_ahead(&theirs.thermostat.shift, word);
            }
        }
        let demand = &mut block.demand.0[word];
        let (mut above, mut below) = (0, 0);
        let normals = if NOISY { draws.normal() } else { [offset; 4] };
        for (part, normal) in normals.into_iter().enumerate() {
            let (half_band, noise, resting) = if OWN {
                (
                    thermostat.half_band.shared_vector(simd, word, part),
                    thermostat.noise.shared_vector(simd, word, part),
                    resting - thermostat.shift.shared_vector(simd, word, part),
                )
            } else {
                (half_band, noise, resting)
            };
            let x = demand.vector(simd, part);
            above |= pack(x.simd_gt(offset + half_band), part);
            below |= pack(x.simd_lt(offset - half_band), part);
            let drift = decay[word].vector(simd, part) * (resting - x);
            let work = gain[word].vector(simd, part) * capacity;
            let mut change = unpack(simd, modes[word], part).select(drift - work, drift);
            if NOISY {
                change += normal * noise;
            }
            // One rounding at the temperature's size, however small the change.
            if OWN { tick.dither.add(x, change) } else { x + change }.store_array(&mut demand.0[part]);
        }
        next[word] = (next[word] | above) & !below & present[word];
        // The power of the first device to switch is needed after this pass, and is seldom in the cache.
        let flips = next[word] ^ modes[word];
        let slot =
            std::hint::select_unpredictable(flips == 0, 0, word * WORD + flips.trailing_zeros() as usize);
        prefetch(&constants.power[slot..=slot]);
    }
}
