//! Drawing a group's devices and their start. It goes a word at a time, in stages that the compiler can
//! turn into vector instructions.

use std::{ops::Range, sync::Arc};

use fearless_simd::{Level, dispatch};

use super::{
    block::{Block, Constants, POWER_UNIT, RelayState, Tally, Thermostats, WORD, set_bit},
    field::Field,
    surroundings::Surroundings,
};
use crate::{
    device::{Device, Operation, decay},
    fleet::{Drive, Group, Setup, Start, parameter},
    random::{Purpose, Stream},
};

pub(super) struct Drawing<'a> {
    setup: &'a Setup,
    group_index: usize,
    group: &'a Group,
    drive: Drive,
    clock_step: f64,
    relays: bool,
}

/// How the devices of a word begin.
struct Starts {
    on: [bool; WORD],
    demand: [f64; WORD],
    /// Seconds since the last switch.
    age: [f64; WORD],
}

impl<'a> Drawing<'a> {
    pub fn new(setup: &'a Setup, group_index: usize, clock_step: f64, relays: bool) -> Self {
        let group = &setup.fleet.groups[group_index];
        let drive = group.drive(&setup.start_inputs, setup.start_time);
        Self { setup, group_index, group, drive, clock_step, relays }
    }

    /// The devices `numbers`, which lie within one multiple of the block size.
    pub fn block(&self, level: Level, numbers: Range<u64>) -> Block {
        let mut constants = self.blank_constants(numbers);
        let (first, filled, words) =
            (u64::from(constants.first), constants.filled.clone(), constants.present.len());
        let (mut demand, mut on) = (Field::zeros(words), vec![0; words]);
        let mut mass = Field::zeros(if self.group.median.has_mass() { words } else { 0 });
        let mut free_at = vec![0; constants.lockout.len()];
        let mut devices = [self.group.median; WORD];
        dispatch!(level, _ => for word in (0..filled.end).step_by(WORD) {
            self.group.draw(self.stream(Purpose::Parameters), first + word as u64, &mut devices);
            let decays = decays(&devices, self.setup.time_step);
            let starts = self.starts(&devices, first + word as u64);
            for slot in filled.start.max(word)..filled.end.min(word + WORD) {
                let (lane, device) = (slot % WORD, &devices[slot % WORD]);
                self.fill(&mut constants, slot, device, decays[lane]);
                set_bit(&mut on, slot, starts.on[lane]);
                demand[slot] = starts.demand[lane] as f32;
                if device.has_mass() {
                    mass[slot] = self.start_of_mass(device) as f32;
                }
                if let Some(free_at) = free_at.get_mut(slot) {
                    *free_at = self.steps(device.lockout_time - starts.age[lane]) as u64;
                }
            }
        });
        let relays = self.relays.then(|| RelayState {
            wanted: on.clone(),
            spent: vec![0; words],
            debt: Field::zeros(words),
            indebted: false,
        });
        let mut block = Block {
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

    fn stream(&self, purpose: Purpose) -> Stream {
        Stream::new(self.setup.seed, purpose).fork(self.group_index as u64)
    }

    fn steps(&self, time: f64) -> f64 {
        (time / self.clock_step - 1e-9).ceil()
    }

    fn noise(&self, device: &Device) -> f64 {
        (device.noise_variance * self.setup.time_step).sqrt()
    }

    fn blank_constants(&self, numbers: Range<u64>) -> Constants {
        let (group, median) = (self.group, &self.group.median);
        let first = numbers.start - numbers.start % WORD as u64;
        let filled = (numbers.start - first) as usize..(numbers.end - first) as usize;
        let words = filled.end.div_ceil(WORD);
        let varies @ [band, noise, setpoint] =
            [parameter::DEADBAND, parameter::NOISE_VARIANCE, parameter::SETPOINT]
                .map(|each| group.varies(&each));
        Constants {
            group: self.group_index,
            first: first as u32,
            filled,
            present: vec![0; words],
            decay: Field::zeros(words),
            gain: Field::zeros(words),
            power: vec![0; words * WORD],
            thermal_power: vec![0; if group.backup.is_some() { words * WORD } else { 0 }],
            idle_power: 0,
            thermostat: Thermostats {
                differ: varies.contains(&true),
                half_band: Field::of_parameter(band, words, 0.5 * median.deadband),
                noise: Field::of_parameter(noise, words, self.noise(median)),
                shift: Field::of_parameter(setpoint, words, 0.0),
            },
            surroundings: Surroundings::new(group, words),
            lockout: vec![0; if median.lockout_time > 0.0 { words * WORD } else { 0 }],
        }
    }

    #[inline(always)]
    fn fill(&self, constants: &mut Constants, slot: usize, device: &Device, decay: f64) {
        set_bit(&mut constants.present, slot, true);
        constants.decay[slot] = decay as f32;
        constants.gain[slot] = (decay * device.span()) as f32;
        constants.power[slot] = (device.rated_power() / POWER_UNIT + 0.5) as u32;
        if let Some(thermal_power) = constants.thermal_power.get_mut(slot) {
            *thermal_power = (device.thermal_power / POWER_UNIT + 0.5) as u32;
        }
        constants.idle_power += u64::from((device.idle_power / POWER_UNIT + 0.5) as u32);
        constants.surroundings.fill(slot, device, self.group, self.setup.time_step);
        if constants.thermostat.differ {
            constants.thermostat.half_band.set(slot, 0.5 * device.deadband);
            constants.thermostat.noise.set(slot, self.noise(device));
            constants.thermostat.shift.set(slot, self.group.median.demand(device.setpoint));
        }
        if let Some(lockout) = constants.lockout.get_mut(slot) {
            *lockout = self.steps(device.lockout_time) as u32;
        }
    }

    /// The middle of the band, as a demand.
    fn middle(&self) -> f64 {
        self.group.median.kind.sign() * self.setup.start_inputs.setpoint_offset
    }

    #[inline(always)]
    fn starts(&self, devices: &[Device; WORD], first: u64) -> Starts {
        let mut starts = Starts { on: [false; WORD], demand: [0.0; WORD], age: [f64::INFINITY; WORD] };
        let (group_stream, time_step, middle) =
            (self.stream(Purpose::Start), self.setup.time_step, self.middle());
        let stream = |lane: usize| group_stream.fork(first + lane as u64);
        if let Start::Synchronised { on_fraction, temperature_spread } = self.setup.start {
            for lane in 0..WORD {
                let mut stream = stream(lane);
                starts.on[lane] = stream.uniform() < on_fraction;
                starts.demand[lane] = temperature_spread * stream.normal();
            }
            return starts;
        }
        let mut operations = [Operation::default(); WORD];
        if self.group.has_habits() || self.group.median.has_mass() {
            for (operation, device) in operations.iter_mut().zip(devices) {
                *operation = self.drive.operation(device, self.setup.start_inputs.setpoint_offset);
            }
        } else {
            let (ambient, capacity) = (self.drive.ambient(&self.group.median), self.drive.supply.capacity);
            for (operation, device) in operations.iter_mut().zip(devices) {
                *operation = Operation::new(device, device.demand(ambient) - middle, capacity);
            }
        }
        let phases = Operation::draw_phases(&operations, time_step, stream);
        let second_stream = group_stream.fork(u64::MAX);
        let stream = |lane: usize| second_stream.fork(first + lane as u64);
        for (lane, phase) in phases.iter().enumerate() {
            (starts.on[lane], starts.age[lane]) = (phase.on(), phase.age);
            starts.demand[lane] = phase.try_demand(stream(lane)) + middle;
        }
        for (lane, demand) in starts.demand.iter_mut().enumerate().filter(|(_, demand)| demand.is_nan()) {
            *demand = phases[lane].draw_demand(stream(lane)) + middle;
        }
        starts
    }

    fn start_of_mass(&self, device: &Device) -> f64 {
        if self.setup.start != Start::Steady {
            return 0.0;
        }
        self.middle()
            + device.settled(self.drive.climate(device).resting - self.middle(), self.drive.supply.capacity)
    }
}

#[inline(always)]
fn decays(devices: &[Device; WORD], time_step: f64) -> [f64; WORD] {
    let mut values = [0.0; WORD];
    for (value, device) in values.iter_mut().zip(devices) {
        *value = device.time_constant();
    }
    for value in &mut values {
        *value = decay(*value, time_step);
    }
    values
}
