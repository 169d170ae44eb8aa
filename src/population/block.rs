//! Up to 4096 devices of one group: an array per field, small enough to stay in cache while several passes
//! and several ticks run over it.

use std::{ops::Range, sync::Arc};

use fearless_simd::{Level, f32x16, prelude::*};

use crate::{
    fleet::Setup,
    physics::{AnyArrays, CHANNELS, Drawn, Order, POWER_UNIT, Supply},
    vector::{Field, WORD, slots},
};

pub(super) const WORDS_PER_BLOCK: usize = 64;
pub(super) const BLOCK: usize = WORD * WORDS_PER_BLOCK;

/// What never changes about a block, whatever its physics. Copies of a population share it.
pub(super) struct Constants {
    pub group: usize,
    /// The number within its group of the device in slot 0; a multiple of [`WORD`].
    pub first: u32,
    /// The slots that hold devices. The others pad the first and last word.
    pub filled: Range<usize>,
    pub present: Vec<u64>,
    /// In clock steps; empty without lockout.
    pub lockout: Vec<u32>,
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
    pub arrays: AnyArrays,
    pub on: Vec<u64>,
    /// The clock step from which a device may switch again; empty without lockout.
    pub free_at: Vec<u64>,
    pub relays: Option<RelayState>,
    pub tally: Tally,
}

/// Sums over some devices. Powers are in [`POWER_UNIT`]s.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// The fixed ratings of the running devices, which is kept up to date as they switch.
    pub rated: u64,
    /// What the physics adds to each channel beyond that.
    pub varying: [u64; CHANNELS],
    pub idle: u64,
    pub running: u64,
    pub starts: u64,
}

impl Tally {
    /// Books a device that has started, if `started` is 1, or stopped, if it is 0.
    #[inline(always)]
    fn count(&mut self, started: u64, rating: Option<&u32>, live: bool) {
        let direction = (2 * started).wrapping_sub(1);
        self.rated =
            self.rated.wrapping_add(direction.wrapping_mul(rating.map_or(0, |&rating| rating.into())));
        self.running = self.running.wrapping_add(direction);
        self.starts += started & u64::from(live);
    }

    pub fn add(&mut self, other: &Self) {
        self.rated += other.rated;
        self.varying.iter_mut().zip(other.varying).for_each(|(sum, more)| *sum += more);
        self.idle += other.idle;
        self.running += other.running;
        self.starts += other.starts;
    }

    fn weighed(&self, factors: &[f64; CHANNELS], idle: f64) -> f64 {
        let first = (self.rated + self.varying[0]) as f64 * factors[0] + self.idle as f64 * idle;
        (1..CHANNELS).fold(first, |sum, channel| sum + self.varying[channel] as f64 * factors[channel])
            * POWER_UNIT
    }

    /// W.
    pub fn real_power(&self, supply: &Supply) -> f64 {
        self.weighed(&supply.real, supply.idle)
    }

    /// var.
    pub fn reactive_power(&self, supply: &Supply) -> f64 {
        self.weighed(&supply.reactive, 0.0)
    }
}

impl Block {
    /// The devices `numbers` of a group, which lie within one multiple of the block size. The tally of what
    /// varies is left to be made.
    pub fn draw(
        setup: &Setup,
        group: usize,
        numbers: Range<u64>,
        level: Level,
        clock_step: f64,
        has_relays: bool,
    ) -> Self {
        let first = numbers.start - numbers.start % WORD as u64;
        let order = Order {
            level,
            seeds: setup.seeds(group),
            first: first as u32,
            filled: (numbers.start - first) as usize..(numbers.end - first) as usize,
            time_step: setup.time_step,
            start: setup.start,
            situation: setup.start_situation(),
            history: setup.history(),
        };
        let Drawn { arrays, on, idle_power, lockouts } = setup.fleet.groups[group].draw(&order);
        let (words, steps) = (order.words(), |time: f64| (time / clock_step - 1e-9).ceil());
        let mut block = Self {
            constants: Arc::new(Constants {
                group,
                first: order.first,
                present: order.present(),
                filled: order.filled,
                lockout: lockouts.iter().map(|&(time, _)| steps(time) as u32).collect(),
            }),
            arrays,
            free_at: lockouts.iter().map(|&(time, age)| steps(time - age) as u64).collect(),
            relays: has_relays.then(|| RelayState {
                wanted: on.clone(),
                spent: vec![0; words],
                debt: Field::zeros(words),
                indebted: false,
            }),
            on,
            tally: Tally { idle: idle_power, ..Tally::default() },
        };
        block.recount();
        block
    }

    /// Sets the tally of running devices from their modes.
    pub fn recount(&mut self) {
        let running = || self.on.iter().enumerate().flat_map(|(word, &mask)| slots(word, mask));
        let rated = running()
            .filter_map(|slot| self.arrays.ratings().get(slot))
            .map(|&rating| u64::from(rating))
            .sum();
        self.tally = Tally { rated, running: running().count() as u64, ..self.tally };
    }

    /// With what the allocator adds to each array.
    pub fn copy_size(&self) -> usize {
        let fields = self.arrays.state().0.into_iter().chain(self.relays.as_ref().map(|relays| &relays.debt));
        let bytes: usize =
            fields.filter(|field| !field.0.is_empty()).map(|field| size_of_val(&field.0[..]) + 1400).sum();
        size_of::<Self>() + bytes + size_of_val(&self.free_at[..])
    }

    /// By how much a device's true demand exceeds the one that its thermostat reads.
    pub fn debt(&self, slot: usize) -> f32 {
        self.relays.as_ref().map_or(0.0, |relays| relays.debt[slot])
    }

    #[inline(always)]
    pub fn debts<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        match &self.relays {
            Some(relays) => relays.debt.vector(simd, word, part),
            None => f32x16::splat(simd, 0.0),
        }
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
        let (power, on, mut tally) = (self.arrays.ratings(), &mut self.on[..], self.tally);
        while pending != 0 {
            for word in slots(0, std::mem::take(&mut pending)) {
                let lane = (next[word] ^ on[word]).trailing_zeros() as usize;
                on[word] ^= 1 << lane;
                pending |= u64::from(next[word] != on[word]) << word;
                tally.count(next[word] >> lane & 1, power.get(word * WORD + lane), live);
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
            self.tally.count(on >> (slot % WORD) & 1, self.arrays.ratings().get(slot), live);
        }
        flips
    }
}
