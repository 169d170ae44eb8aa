//! Drawing first-order devices and their start. It goes a word at a time, in stages that the compiler can
//! turn into vector instructions.

use std::sync::Arc;

use super::{
    Arrays, FirstOrder,
    constants::{Constants, Surroundings, Thermostats},
    drive::Drive,
};
use crate::{
    device::{Device, Operation, decay, parameter},
    physics::{AnyArrays, Drawn, Local, Order, POWER_UNIT, Start},
    random::Purpose,
    vector::{Field, WORD, dispatch, set_bit},
};

pub(super) struct Drawing<'a> {
    order: &'a Order,
    group: &'a FirstOrder,
    drive: Drive,
}

/// How the devices of a word begin.
struct Starts {
    on: [bool; WORD],
    demand: [f64; WORD],
    /// Seconds since the last switch.
    age: [f64; WORD],
}

impl<'a> Drawing<'a> {
    pub fn new(group: &'a FirstOrder, order: &'a Order) -> Self {
        Self { order, group, drive: group.drive(&order.situation) }
    }

    pub fn block(&self) -> Drawn {
        let (order, median, words) = (self.order, &self.group.median, self.order.words());
        let (mut constants, mut demand, mut on) =
            (self.blank_constants(), Field::zeros(words), vec![0; words]);
        let mut mass = Field::zeros(if median.has_mass() { words } else { 0 });
        let mut lockouts = vec![(0.0, 0.0); if median.lockout_time > 0.0 { words * WORD } else { 0 }];
        let (mut devices, mut idle_powers) = ([*median; WORD], vec![0; order.filled.end]);
        dispatch!(order.level, _ => for word in (0..order.filled.end).step_by(WORD) {
            let first = u64::from(order.first) + word as u64;
            self.group.draw_devices(order.seeds.stream(Purpose::Parameters), first, &mut devices);
            let decays = decays(&devices, order.time_step);
            let starts = self.starts(&devices, first);
            for slot in order.filled.start.max(word)..order.filled.end.min(word + WORD) {
                let (lane, device) = (slot % WORD, &devices[slot % WORD]);
                self.fill(&mut constants, slot, device, decays[lane]);
                idle_powers[slot] = u64::from(in_power_units(device.idle_power));
                set_bit(&mut on, slot, starts.on[lane]);
                demand[slot] = starts.demand[lane] as f32;
                if device.has_mass() && order.start == Start::Steady {
                    mass[slot] = self.drive.settled(device, order.situation.offset) as f32;
                }
                if let Some(lockout) = lockouts.get_mut(slot) {
                    *lockout = (device.lockout_time, starts.age[lane]);
                }
            }
        });
        let arrays = AnyArrays::FirstOrder(Arrays {
            constants: Arc::new(constants),
            demand,
            mass,
            local: Local::NOMINAL,
        });
        Drawn { arrays, on, idle_powers, lockouts }
    }

    fn noise(&self, device: &Device) -> f64 {
        (device.noise_variance * self.order.time_step).sqrt()
    }

    fn blank_constants(&self) -> Constants {
        let (group, median, words) = (self.group, &self.group.median, self.order.words());
        let [band, noise, setpoint] = [parameter::DEADBAND, parameter::NOISE_VARIANCE, parameter::SETPOINT]
            .map(|each| group.laws.varies(&each));
        Constants {
            kind: median.kind,
            decay: Field::zeros(words),
            gain: Field::zeros(words),
            power: vec![0; words * WORD],
            thermal_power: vec![0; if group.backup.is_some() { words * WORD } else { 0 }],
            thermostat: Thermostats {
                half_band: Field::of_parameter(band, words, 0.5 * median.deadband),
                noise: Field::of_parameter(noise, words, self.noise(median)),
                shift: Field::of_parameter(setpoint, words, 0.0),
            },
            surroundings: Surroundings::new(group, words),
        }
    }

    #[inline(always)]
    fn fill(&self, constants: &mut Constants, slot: usize, device: &Device, decay: f64) {
        constants.decay[slot] = decay as f32;
        constants.gain[slot] = (decay * device.span()) as f32;
        constants.power[slot] = in_power_units(device.rated_power());
        if let Some(thermal_power) = constants.thermal_power.get_mut(slot) {
            *thermal_power = in_power_units(device.thermal_power);
        }
        constants.surroundings.fill(slot, device, self.group, self.order.time_step);
        if constants.thermostats_may_differ() {
            constants.thermostat.half_band.set(slot, 0.5 * device.deadband);
            constants.thermostat.noise.set(slot, self.noise(device));
            constants.thermostat.shift.set(slot, self.group.median.demand(device.setpoint));
        }
    }

    /// The middle of the band, as a demand.
    fn middle(&self) -> f64 {
        self.group.median.kind.sign() * self.order.situation.offset
    }

    #[inline(always)]
    fn starts(&self, devices: &[Device; WORD], first: u64) -> Starts {
        let mut starts = Starts { on: [false; WORD], demand: [0.0; WORD], age: [f64::INFINITY; WORD] };
        let (group_stream, time_step, middle) =
            (self.order.seeds.stream(Purpose::Start), self.order.time_step, self.middle());
        let stream = |lane: usize| group_stream.fork(first + lane as u64);
        if let Start::Synchronised { on_fraction, temperature_spread } = self.order.start {
            for lane in 0..WORD {
                let mut stream = stream(lane);
                starts.on[lane] = stream.uniform() < on_fraction;
                starts.demand[lane] = temperature_spread * stream.normal();
            }
            return starts;
        }
        let mut operations = [Operation::default(); WORD];
        for (operation, device) in operations.iter_mut().zip(devices) {
            *operation = self.drive.operation(device, self.order.situation.offset);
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
}

#[inline(always)]
fn in_power_units(watts: f64) -> u32 {
    (watts / POWER_UNIT + 0.5) as u32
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
