//! The storage of up to 4096 devices of one group: an array per field, small enough to stay in cache
//! while several passes and several ticks run over it.

use std::{ops::Range, sync::Arc};

use super::{field::Field, surroundings::Surroundings};
use crate::fleet::Supply;

/// Devices whose modes share one `u64`.
pub(super) const WORD: usize = 64;
pub(super) const WORDS_PER_BLOCK: usize = 64;
pub(super) const BLOCK: usize = WORD * WORDS_PER_BLOCK;
/// Power is summed in whole units of 2⁻¹⁰ W, so the sum is exact in any order and over any split.
pub(super) const POWER_UNIT: f64 = 1.0 / 1024.0;

pub(super) fn bit(words: &[u64], slot: usize) -> bool {
    words[slot / WORD] >> (slot % WORD) & 1 == 1
}

pub(super) fn set_bit(words: &mut [u64], slot: usize, value: bool) {
    words[slot / WORD] = words[slot / WORD] & !(1 << (slot % WORD)) | u64::from(value) << (slot % WORD);
}

/// The slots of the bits that are set in `mask`, the mask of word number `word`.
#[inline(always)]
pub(super) fn slots(word: usize, mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| word * WORD + mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        slot
    })
}

/// What never changes about a block's devices. Copies of a population share it.
pub(super) struct Constants {
    pub group: usize,
    /// The number within its group of the device in slot 0; a multiple of [`WORD`].
    pub first: u32,
    /// The slots that hold devices. The others pad the first and last word.
    pub filled: Range<usize>,
    pub present: Vec<u64>,
    /// The share of the way to its equilibrium that a device covers in a tick.
    pub decay: Field,
    /// How much running for a tick lowers the demand, K.
    pub gain: Field,
    /// In [`POWER_UNIT`]s.
    pub power: Vec<u32>,
    /// The rated thermal power in the same unit; empty without a backup heater, whose power follows it.
    pub thermal_power: Vec<u32>,
    /// Of all the block's devices together, in the same unit.
    pub idle_power: u64,
    pub thermostat: Thermostats,
    pub surroundings: Surroundings,
    /// In clock steps; empty without lockout.
    pub lockout: Vec<u32>,
}

/// Set-points, bands and noise, which are mostly the same across a group.
pub(super) struct Thermostats {
    /// Whether any of them varies.
    pub differ: bool,
    pub half_band: Field,
    /// The standard deviation that a tick adds.
    pub noise: Field,
    /// The device's set-point as a demand on the group's median device.
    pub shift: Field,
}

/// The extra state of devices that have frequency relays.
#[derive(Clone)]
pub(super) struct RelayState {
    /// What the thermostats ask for, which a relay may overrule.
    pub wanted: Vec<u64>,
    /// Devices that the comfort margin has taken back from their relay.
    pub spent: Vec<u64>,
    /// The demand that the relay has caused and the thermostat has not yet been shown, K.
    pub debt: Field,
    /// False when every debt is known to be zero.
    pub indebted: bool,
}

#[derive(Clone)]
pub(super) struct Block {
    pub constants: Arc<Constants>,
    /// What each thermostat reads: kelvin from its own set-point, where `f32` is fine enough.
    pub demand: Field,
    /// The same for each second thermal mass; empty without one.
    pub mass: Field,
    pub on: Vec<u64>,
    /// The clock step from which a device may switch again; empty without lockout.
    pub free_at: Vec<u64>,
    pub relays: Option<RelayState>,
    pub tally: Tally,
}

/// Sums that are kept up to date as devices switch.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// In [`POWER_UNIT`]s.
    pub power: u64,
    pub running: u64,
    /// Filled in only when blocks are summed.
    pub idle_power: u64,
    pub thermal_power: u64,
    pub starts: u64,
}

impl Tally {
    /// Books a device that has started, if `started` is 1, or stopped, if it is 0.
    #[inline(always)]
    fn count(&mut self, started: u64, power: u32, live: bool) {
        let direction = (2 * started).wrapping_sub(1);
        self.power = self.power.wrapping_add(direction.wrapping_mul(power.into()));
        self.running = self.running.wrapping_add(direction);
        self.starts += started & u64::from(live);
    }

    /// W.
    pub fn real_power(&self, supply: &Supply) -> f64 {
        (self.power as f64 * supply.real
            + self.idle_power as f64 * supply.idle
            + self.thermal_power as f64 * supply.backup)
            * POWER_UNIT
    }
}

impl Block {
    /// Sets the tally of running devices from their modes.
    pub fn recount(&mut self) {
        let running = || self.on.iter().enumerate().flat_map(|(word, &mask)| slots(word, mask));
        let power = running().map(|slot| u64::from(self.constants.power[slot])).sum();
        self.tally = Tally { power, running: running().count() as u64, ..self.tally };
    }

    /// The rated thermal power of the running devices that have a backup heater.
    pub fn running_thermal_power(&self) -> u64 {
        let words = self.on.iter().zip(self.constants.thermal_power.chunks_exact(WORD));
        words.flat_map(|(&on, powers)| slots(0, on).map(|lane| u64::from(powers[lane]))).sum()
    }

    /// With what the allocator adds to each array.
    pub fn copy_size(&self) -> usize {
        let fields = 1 + usize::from(!self.mass.0.is_empty()) + usize::from(self.relays.is_some());
        size_of::<Self>() + fields * (size_of_val(&self.demand.0[..]) + 1400) + size_of_val(&self.free_at[..])
    }

    /// The true demand of a device, debt included.
    pub fn true_demand(&self, slot: usize) -> f32 {
        self.demand[slot] + self.relays.as_ref().map_or(0.0, |relays| relays.debt[slot])
    }

    /// Gives each device its mode in `next`, if lockout allows. Few devices switch in a tick, and which ones
    /// cannot be predicted, so they are found in rounds, each free of branches that depend on them.
    #[inline(always)]
    pub fn switch_to(&mut self, next: &[u64], now: u64, live: bool) {
        let mut pending = next
            .iter()
            .zip(&self.on)
            .enumerate()
            .fold(0, |words, (word, (next, on))| words | u64::from(next != on) << word);
        if !self.free_at.is_empty() {
            return slots(0, pending)
                .for_each(|word| _ = self.switch(word, next[word] ^ self.on[word], now, live));
        }
        let (power, on, mut tally) = (&self.constants.power[..], &mut self.on[..], self.tally);
        while pending != 0 {
            for word in slots(0, std::mem::take(&mut pending)) {
                let lane = (next[word] ^ on[word]).trailing_zeros() as usize;
                on[word] ^= 1 << lane;
                pending |= u64::from(next[word] != on[word]) << word;
                tally.count(next[word] >> lane & 1, power[word * WORD + lane], live);
            }
        }
        self.tally = tally;
    }

    /// Switches the devices in `flips` that lockout allows to, and returns those.
    #[inline(always)]
    pub fn switch(&mut self, word: usize, mut flips: u64, now: u64, live: bool) -> u64 {
        let constants = &*self.constants;
        if !self.free_at.is_empty() {
            for slot in slots(word, flips) {
                if now < self.free_at[slot] {
                    flips &= !(1 << (slot % WORD));
                } else {
                    self.free_at[slot] = now + u64::from(constants.lockout[slot]);
                }
            }
        }
        let on = self.on[word] ^ flips;
        self.on[word] = on;
        for slot in slots(word, flips) {
            self.tally.count(on >> (slot % WORD) & 1, constants.power[slot], live);
        }
        flips
    }
}
