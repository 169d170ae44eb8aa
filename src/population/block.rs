//! The storage of up to 4096 devices of one group: an array per field, small enough to stay in cache
//! while several passes and several ticks run over it.

use std::{ops::Range, sync::Arc};

use super::surroundings::Surroundings;
use crate::{
    fleet::{Setup, Start, Supply, parameter},
    random::{Purpose, Stream},
};

/// Devices whose modes share one `u64`.
pub(super) const WORD: usize = 64;
pub(super) const WORDS_PER_BLOCK: usize = 64;
pub(super) const BLOCK: usize = WORD * WORDS_PER_BLOCK;
/// Power is summed in whole units of 2⁻¹⁰ W, so the sum is exact in any order and over any split.
pub(super) const POWER_UNIT: f64 = 1.0 / 1024.0;

/// One field of the devices of a word, as four vectors.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes(pub [[f32; 16]; 4]);

/// One field of the devices of a block.
#[derive(Clone)]
pub(super) struct Field(pub Vec<Lanes>);

impl Field {
    pub fn zeros(words: usize) -> Self {
        Self(vec![Lanes([[0.0; 16]; 4]); words])
    }
}

impl std::ops::Index<usize> for Field {
    type Output = f32;
    fn index(&self, slot: usize) -> &f32 {
        &self.0[slot / WORD].0[slot / 16 % 4][slot % 16]
    }
}

impl std::ops::IndexMut<usize> for Field {
    fn index_mut(&mut self, slot: usize) -> &mut f32 {
        &mut self.0[slot / WORD].0[slot / 16 % 4][slot % 16]
    }
}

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
    /// Of all the block's devices together, in the same unit.
    pub idle_power: u64,
    pub thermostat: Thermostats,
    pub surroundings: Surroundings,
    /// In clock steps; empty without lockout.
    pub lockout: Vec<u32>,
}

/// Set-points, bands and noise are mostly the same across a group, and then cost no memory traffic.
pub(super) enum Thermostats {
    Shared {
        half_band: f32,
        noise: f32,
    },
    /// `shift` is the device's set-point as a demand on the group's median device.
    Own {
        half_band: Field,
        noise: Field,
        shift: Field,
    },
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
    pub starts: u64,
}

impl Tally {
    /// W.
    pub fn real_power(&self, supply: &Supply) -> f64 {
        (self.power as f64 * supply.real + self.idle_power as f64 * supply.idle) * POWER_UNIT
    }
}

impl Block {
    /// Draws the devices `numbers` of a group, which lie within one multiple of [`BLOCK`].
    pub fn new(
        setup: &Setup,
        group_index: usize,
        numbers: Range<u64>,
        clock_step: f64,
        relays: bool,
    ) -> Self {
        let group = &setup.fleet.groups[group_index];
        let first = numbers.start - numbers.start % WORD as u64;
        let filled = (numbers.start - first) as usize..(numbers.end - first) as usize;
        let words = filled.end.div_ceil(WORD);
        let field = || Field::zeros(words);
        let noise_of = |variance: f64| (variance * setup.time_step).sqrt() as f32;
        let own = [parameter::SETPOINT, parameter::DEADBAND, parameter::NOISE_VARIANCE];
        let thermostat = if own.iter().any(|parameter| group.varies(parameter)) {
            Thermostats::Own { half_band: field(), noise: field(), shift: field() }
        } else {
            let half_band = (0.5 * group.median.deadband) as f32;
            Thermostats::Shared { half_band, noise: noise_of(group.median.noise_variance) }
        };
        let lockable = if group.median.lockout_time > 0.0 { words * WORD } else { 0 };
        let mut constants = Constants {
            group: group_index,
            first: first as u32,
            filled: filled.clone(),
            present: vec![0; words],
            decay: field(),
            gain: field(),
            power: vec![0; words * WORD],
            idle_power: 0,
            thermostat,
            surroundings: Surroundings::new(group, words),
            lockout: vec![0; lockable],
        };
        let (mut demand, mut on, mut free_at) = (field(), vec![0; words], vec![0; lockable]);

        let mut mass = Field::zeros(if group.median.has_mass() { words } else { 0 });

        let stream = |purpose| Stream::new(setup.seed, purpose).fork(group_index as u64);
        let (parameters, starts) = (stream(Purpose::Parameters), stream(Purpose::Start));
        let drive = group.drive(&setup.start_inputs, setup.start_time);
        let offset = setup.start_inputs.setpoint_offset;
        let steps = |time: f64| (time / clock_step - 1e-9).ceil();
        for slot in filled {
            let device = group.draw(parameters.fork(first + slot as u64));
            let decay = device.decay(setup.time_step);
            set_bit(&mut constants.present, slot, true);
            constants.decay[slot] = decay as f32;
            constants.gain[slot] = (decay * device.span()) as f32;
            constants.power[slot] = (device.rated_power() / POWER_UNIT + 0.5) as u32;
            constants.idle_power += (device.idle_power / POWER_UNIT + 0.5) as u64;
            constants.surroundings.fill(slot, &device, group, setup.time_step);
            if let Thermostats::Own { half_band, noise, shift } = &mut constants.thermostat {
                half_band[slot] = (0.5 * device.deadband) as f32;
                noise[slot] = noise_of(device.noise_variance);
                shift[slot] = group.median.demand(device.setpoint) as f32;
            }
            let mut stream = starts.fork(first + slot as u64);
            let (running, start_demand, age) = match setup.start {
                Start::Steady => {
                    let draw = drive.steady_cycle(&device, offset, setup.time_step).draw(&mut stream);
                    (draw.on, draw.demand + device.kind.sign() * offset, draw.leg_time * stream.uniform())
                }
                Start::Synchronised { on_fraction, temperature_spread } => {
                    (stream.uniform() < on_fraction, temperature_spread * stream.normal(), f64::INFINITY)
                }
            };
            set_bit(&mut on, slot, running);
            demand[slot] = start_demand as f32;
            if device.has_mass() && setup.start == Start::Steady {
                let middle = device.kind.sign() * offset;
                mass[slot] = (middle
                    + device.settled(drive.climate(&device).resting - middle, drive.supply.capacity))
                    as f32;
            }
            if lockable > 0 {
                constants.lockout[slot] = steps(device.lockout_time) as u32;
                free_at[slot] = steps(device.lockout_time - age) as u64;
            }
        }
        let relays = relays.then(|| RelayState {
            wanted: on.clone(),
            spent: vec![0; words],
            debt: field(),
            indebted: false,
        });
        let mut block = Self {
            constants: Arc::new(constants),
            demand,
            mass,
            on,
            free_at,
            relays,
            tally: Tally::default(),
        };
        block.recount();
        block
    }

    /// Sets the tally of running devices from their modes.
    pub fn recount(&mut self) {
        let running = || self.on.iter().enumerate().flat_map(|(word, &mask)| slots(word, mask));
        let power = running().map(|slot| u64::from(self.constants.power[slot])).sum();
        self.tally = Tally { power, running: running().count() as u64, ..self.tally };
    }

    /// The true demand of a device, debt included.
    pub fn true_demand(&self, slot: usize) -> f32 {
        self.demand[slot] + self.relays.as_ref().map_or(0.0, |relays| relays.debt[slot])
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
            let started = on >> (slot % WORD) & 1;
            let direction = (2 * started).wrapping_sub(1);
            self.tally.power =
                self.tally.power.wrapping_add(direction.wrapping_mul(constants.power[slot].into()));
            self.tally.running = self.tally.running.wrapping_add(direction);
            self.tally.starts += started & u64::from(live);
        }
        flips
    }
}

impl Thermostats {
    pub fn half_band(&self, slot: usize) -> f32 {
        match self {
            Self::Shared { half_band, .. } => *half_band,
            Self::Own { half_band, .. } => half_band[slot],
        }
    }

    pub fn shift(&self, slot: usize) -> f32 {
        match self {
            Self::Shared { .. } => 0.0,
            Self::Own { shift, .. } => shift[slot],
        }
    }
}
