//! Up to 4096 devices of one group: an array per field, small enough to stay in cache while several passes
//! and several ticks run over it.

use std::{ops::Range, sync::Arc};

use fearless_simd::{Level, f32x16, prelude::*};

use super::{Options, tally::Tally};
use crate::{
    fleet::Setup,
    physics::{AnyArrays, AnyTick, Drawn, Order},
    vector::{Field, WORD, slots},
};

pub(super) const WORDS_PER_BLOCK: usize = 64;
pub(super) const BLOCK: usize = WORD * WORDS_PER_BLOCK;

/// A flag for each slot that a block can have.
pub(super) type Flags = [u64; WORDS_PER_BLOCK];

/// Where a block lies in its group and on the buses.
#[derive(Clone)]
pub(super) struct Site {
    pub group: usize,
    /// The number within its group of the device in slot 0; a multiple of [`WORD`].
    pub first: u32,
    /// The section that the first share belongs to. Each further share begins the next.
    pub first_section: usize,
    pub shares: Vec<Share>,
}

/// The slots of a block that are on one bus.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub bus: u32,
    pub from: u16,
    pub to: u16,
}

impl Share {
    pub fn slots(&self) -> Range<usize> {
        self.from.into()..self.to.into()
    }
}

/// What never changes about a block, whatever its physics. Copies of a population share it.
pub(super) struct Constants {
    pub site: Site,
    /// The slots that hold devices. The others pad the first and last word.
    pub filled: Range<usize>,
    pub present: Vec<u64>,
    /// By slot, the number of its share; empty if there is only one.
    share_of: Vec<u16>,
    /// In clock steps; empty without lockout.
    pub lockout: Vec<u32>,
}

/// The extra state of devices that have frequency relays.
#[derive(Clone)]
pub(super) struct RelayState {
    /// What the thermostats ask for, which a relay may overrule.
    pub wanted: Vec<u64>,
    /// The devices that their relays call, and those among them that are called on.
    pub called: Vec<u64>,
    pub raised: Vec<u64>,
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
    /// The compressors that have stalled, and those that have tripped; empty without motor dynamics.
    pub stalled: Vec<u64>,
    pub tripped: Vec<u64>,
    /// The last offset that each device has received, K, and the households that have opted out; empty if
    /// reception is perfect.
    pub heard: Field,
    pub opted_out: Vec<u64>,
    /// By share.
    pub tallies: Vec<Tally>,
}

impl Block {
    /// The tallies of what varies are left to be made.
    pub fn draw(setup: &Setup, options: &Options, site: &Site, level: Level, clock_step: f64) -> Self {
        let (group, shares) = (&setup.fleet.groups[site.group], &site.shares);
        let order = Order {
            level,
            seeds: setup.seeds(site.group),
            first: site.first,
            filled: shares[0].slots().start..shares[shares.len() - 1].slots().end,
            time_step: setup.time_step,
            start: setup.start,
            situation: setup.start_situation(),
            history: setup.history(),
        };
        let Drawn { arrays, on, idle_powers, lockouts } = group.draw(&order);
        let (words, steps) = (order.words(), |time: f64| (time / clock_step - 1e-9).ceil());
        let mut share_of = Vec::new();
        for (nth, share) in shares.iter().enumerate().filter(|_| shares.len() > 1) {
            share_of.resize(share.to.into(), nth as u16);
        }
        let idle =
            |share: &Share| Tally { idle: idle_powers[share.slots()].iter().sum(), ..Tally::default() };
        let motor_words = if options.motors.dynamics && group.equipment().can_stall() { words } else { 0 };
        let (listening_words, mut heard) =
            (if options.reception.is_perfect() { 0 } else { words }, Field::zeros(0));
        heard.extend_to(listening_words, setup.start_inputs.setpoint_offset as f32);
        let mut block = Self {
            constants: Arc::new(Constants {
                site: site.clone(),
                present: order.present(),
                filled: order.filled,
                share_of,
                lockout: lockouts.iter().map(|&(time, _)| steps(time) as u32).collect(),
            }),
            arrays,
            free_at: lockouts.iter().map(|&(time, age)| steps(time - age) as u64).collect(),
            relays: (options.relays.share > 0.0).then(|| RelayState {
                wanted: on.clone(),
                called: vec![0; words],
                raised: vec![0; words],
                spent: vec![0; words],
                debt: Field::zeros(words),
                indebted: false,
            }),
            on,
            stalled: vec![0; motor_words],
            tripped: vec![0; motor_words],
            heard,
            opted_out: vec![0; listening_words],
            tallies: shares.iter().map(idle).collect(),
        };
        block.recount();
        block
    }

    pub fn group(&self) -> usize {
        self.constants.site.group
    }

    /// Sets the tallies of running devices from their modes.
    pub fn recount(&mut self) {
        self.tallies.iter_mut().for_each(|tally| (tally.rated, tally.running) = (0, 0));
        for slot in self.on.iter().enumerate().flat_map(|(word, &mask)| slots(word, mask)) {
            self.tallies[self.constants.share_of(slot)].count(1, self.arrays.ratings().get(slot));
        }
        self.tallies.iter_mut().for_each(|tally| tally.starts = 0);
    }

    /// Makes the tallies of what the devices draw beyond their fixed ratings.
    pub fn tally_varying(&mut self, level: Level, tick: &AnyTick) {
        if tick.has_varying_power() {
            let barred = self.barred();
            for (tally, share) in self.tallies.iter_mut().zip(&self.constants.site.shares) {
                tally.varying = self.arrays.varying_power(level, tick, share.slots(), &self.on, &barred);
            }
        } else {
            self.tallies.iter_mut().for_each(|tally| tally.varying = Default::default());
        }
    }

    /// With what the allocator adds to each array.
    pub fn copy_size(&self) -> usize {
        let debt = self.relays.as_ref().map(|relays| &relays.debt);
        let fields = self.arrays.state().0.into_iter().chain(debt).chain([&self.heard, &self.heard]);
        let bytes: usize =
            fields.filter(|field| !field.0.is_empty()).map(|field| size_of_val(&field.0[..]) + 1400).sum();
        let by_bus = size_of_val(&self.tallies[..]) + 3 * size_of::<f32>() * self.constants.share_of.len();
        size_of::<Self>() + bytes + self.arrays.prepared_size() + by_bus + size_of_val(&self.free_at[..])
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
    pub fn switch_to(&mut self, next: &[u64], now: u64) {
        let mut pending = next
            .iter()
            .zip(&self.on)
            .enumerate()
            .fold(0, |words, (word, (next, on))| words | u64::from(next != on) << word);
        if !self.free_at.is_empty() || self.tallies.len() > 1 {
            return slots(0, pending).for_each(|word| _ = self.switch(word, next[word] ^ self.on[word], now));
        }
        let (power, on, mut tally) = (self.arrays.ratings(), &mut self.on[..], self.tallies[0]);
        while pending != 0 {
            for word in slots(0, std::mem::take(&mut pending)) {
                let lane = (next[word] ^ on[word]).trailing_zeros() as usize;
                on[word] ^= 1 << lane;
                pending |= u64::from(next[word] != on[word]) << word;
                tally.count(next[word] >> lane & 1, power.get(word * WORD + lane));
            }
        }
        self.tallies[0] = tally;
    }

    /// Switches the devices in `flips` that lockout allows to, and returns those.
    #[inline(always)]
    pub fn switch(&mut self, word: usize, mut flips: u64, now: u64) -> u64 {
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
            self.tallies[constants.share_of(slot)]
                .count(on >> (slot % WORD) & 1, self.arrays.ratings().get(slot));
        }
        flips
    }
}

impl Constants {
    #[inline(always)]
    pub fn share_of(&self, slot: usize) -> usize {
        self.share_of.get(slot).map_or(0, |&nth| nth.into())
    }
}
