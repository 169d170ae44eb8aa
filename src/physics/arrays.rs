//! What every kind of appliance has to offer the population, which keeps the blocks, the switching and the sums.

use std::ops::Range;

use fearless_simd::{Level, f32x16, prelude::*};

use super::{AnyArrays, Local, Situation, Start};
use crate::{
    random::{Purpose, Stream},
    vector::{Dither, Field, WORD, mask_of},
    weather::History,
};

/// Power is summed in whole units of 2⁻¹⁰ W, so the sum is exact in any order and over any split.
pub(crate) const POWER_UNIT: f64 = 1.0 / 1024.0;
/// A group's power is summed in this many parts, each of which answers voltage and weather in its own way.
pub(crate) const CHANNELS: usize = 4;

/// The random numbers of one group.
#[derive(Clone, Copy)]
pub(crate) struct Seeds {
    pub seed: u64,
    pub group: usize,
}

impl Seeds {
    pub fn stream(self, purpose: Purpose) -> Stream {
        Stream::new(self.seed, purpose).fork(self.group as u64)
    }
}

/// A block of devices to be drawn.
pub(crate) struct Order {
    pub level: Level,
    pub seeds: Seeds,
    /// The number within its group of the device in slot 0; a multiple of [`WORD`].
    pub first: u32,
    /// The slots that hold devices. The others pad the first and last word.
    pub filled: Range<usize>,
    pub time_step: f64,
    pub start: Start,
    /// At the moment of the start.
    pub situation: Situation,
    pub history: History,
}

impl Order {
    pub fn words(&self) -> usize {
        self.filled.end.div_ceil(WORD)
    }

    /// The filled slots, as flags.
    pub fn present(&self) -> Vec<u64> {
        (0..self.words()).map(|word| mask_of(&self.filled, word)).collect()
    }
}

pub(crate) struct Drawn {
    pub arrays: AnyArrays,
    pub on: Vec<u64>,
    /// By slot, in [`POWER_UNIT`]s.
    pub idle_powers: Vec<u64>,
    /// By slot, the least time between two switches and the time since the last, s; empty without lockout.
    pub lockouts: Vec<(f64, f64)>,
}

impl Drawn {
    /// `idle_and_lockout` gives a slot's idle power in W and its lockout in s. No device begins locked.
    pub(super) fn new(
        order: &Order,
        arrays: AnyArrays,
        on: Vec<u64>,
        has_lockout: bool,
        idle_and_lockout: impl Fn(usize) -> (f64, f64),
    ) -> Self {
        let slots = if has_lockout { order.words() * WORD } else { 0 };
        Self {
            arrays,
            on,
            idle_powers: (0..order.filled.end)
                .map(|slot| (idle_and_lockout(slot).0 / POWER_UNIT + 0.5) as u64)
                .collect(),
            lockouts: (0..slots).map(|slot| (idle_and_lockout(slot).1, f64::INFINITY)).collect(),
        }
    }
}

/// What the population gives a block's tick, with a word for every 64 devices.
pub(crate) struct Pass<'a> {
    /// The number within its group of the device in slot 0.
    pub first: u32,
    pub present: &'a [u64],
    /// The modes that the thermostats want during the tick.
    pub modes: &'a [u64],
    /// Those that they and the commands want after it.
    pub next: &'a mut [u64],
    /// With relays, by how much each true demand exceeds the one that its thermostat reads.
    pub debt: Option<&'a Field>,
    /// The devices that their relays hold off.
    pub barred: &'a [u64],
}

/// Sixteen thermostats, in kelvin on the side where they switch on.
pub(crate) struct Thermostat<S: Simd> {
    /// From the set-point that the owner wants now.
    pub demand: f32x16<S>,
    /// Where the middle of the band has been moved to.
    pub offset: f32x16<S>,
    pub half_band: f32x16<S>,
}

/// The parameters and the state of a block's devices.
pub(crate) trait Arrays: Sized {
    type Tick;

    fn of(any: &AnyArrays) -> Option<&Self>;

    /// Works out what it keeps from tick to tick. It comes before any other use of a tick.
    fn prepare(&mut self, _level: Level, _tick: &Self::Tick) {}

    /// The bytes that this takes.
    fn prepared_size(&self) -> usize {
        0
    }

    /// Moves the temperatures on, and lets the thermostats overrule `pass.next` outside their bands. The next
    /// mode follows from the temperature before the tick. `following` is the block to fetch meanwhile.
    fn heat<S: Simd>(&mut self, simd: S, tick: &Self::Tick, pass: Pass, following: Option<&Self>);

    fn thermostat<S: Simd>(&self, simd: S, tick: &Self::Tick, word: usize, part: usize) -> Thermostat<S>;

    /// The devices of a word whose demand rises as they get colder.
    fn heating(&self, word: usize) -> u64;

    /// How much running for the tick lowers the demand, K, and the share of a departure in it that leaks away.
    fn work_and_decay<S: Simd>(
        &self,
        simd: S,
        tick: &Self::Tick,
        word: usize,
        part: usize,
    ) -> (f32x16<S>, f32x16<S>);

    fn add_demand<S: Simd>(&mut self, word: usize, part: usize, change: f32x16<S>, dither: Dither);

    /// The true temperature above the median's set-point, and how far it is from what the owner wants, K.
    fn warmth_and_discomfort<S: Simd>(
        &self,
        tick: &Self::Tick,
        word: usize,
        part: usize,
        debt: f32x16<S>,
        on: u64,
    ) -> (f32x16<S>, f32x16<S>);

    /// The first of those for one device.
    fn warmth(&self, slot: usize, debt: f32) -> f64;

    /// By slot, what a running device adds to the first channel, in [`POWER_UNIT`]s; empty if that varies.
    /// The sum of these is kept up as devices switch, and costs no pass.
    fn ratings(&self) -> &[u32];

    /// What else the devices in `slots` add to each channel after the tick. Relays hold those in `barred` off.
    fn varying_power<S: Simd>(
        &self,
        simd: S,
        tick: &Self::Tick,
        slots: Range<usize>,
        on: &[u64],
        barred: &[u64],
    ) -> [u64; CHANNELS];

    /// The devices of a word whose equipment runs whatever their thermostats want, unless they are in `barred`.
    fn running_anyway(&self, _word: usize, _barred: &[u64]) -> u64 {
        0
    }

    fn local(&mut self) -> &mut Local;

    fn prefetch_constants(&self);

    /// What a saved state holds of each device: up to three numbers and five flags, any of which may be empty.
    fn state(&self) -> (Vec<&Field>, Vec<&[u64]>);

    fn state_mut(&mut self) -> (Vec<&mut Field>, Vec<&mut [u64]>);
}
