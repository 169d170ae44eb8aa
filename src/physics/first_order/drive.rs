//! What the inputs and the time of day mean to the devices of a group.

use fearless_simd::Level;

use super::{
    FirstOrder,
    household::{EVENT_KINDS, Effect, Indoors},
};
use crate::{
    device::{Device, Operation},
    equipment::{Equipment, Response},
    physics::{Jump, Situation},
    vector::{WORD, dispatch},
};

/// What the devices of a group draw and deliver under some inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Output {
    pub live: bool,
    /// The share of its rated thermal power that a running device delivers.
    pub capacity: f64,
    /// Real and reactive power while running, as shares of the rated power.
    pub real: f64,
    pub reactive: f64,
    /// The share of its idle power that every device draws.
    pub idle: f64,
    /// The power of a running device's backup heater, as a share of its rated thermal power.
    pub backup: f64,
}

impl Output {
    /// What a running device draws beyond its idle power, W.
    pub fn running_power(&self, device: &Device) -> f64 {
        device.rated_power() * self.real + device.thermal_power * self.backup
    }
}

/// What heats or cools the devices of a group during one tick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Drive {
    pub output: Output,
    /// K.
    outdoor: f64,
    pub indoors: Option<Indoors>,
    /// Each kind of event, and its rate a second in a household that has one a day.
    pub events: [Option<(Effect, f64)>; EVENT_KINDS],
}

/// A device's surroundings in the mean.
pub(crate) struct Climate {
    /// The demand at which it would settle while resting.
    pub resting: f64,
    /// The variance that events add to its temperature, K²/s.
    pub event_noise: f64,
}

impl FirstOrder {
    pub fn output(&self, situation: &Situation) -> Output {
        let (mains, outdoor) = (&situation.mains, situation.weather.temperature);
        let (Response { real, reactive, heat }, element) =
            (self.equipment.at(mains), Equipment::ELEMENT.at(mains));
        let (capacity, power) = self.performance.at(outdoor);
        let backup = self.backup.map_or(0.0, |backup| backup.at(outdoor));
        let frozen = self.frozen.filter(|_| mains.is_live());
        Output {
            live: mains.is_live(),
            capacity: frozen.map_or(heat * capacity + backup * element.heat, |(_, capacity)| capacity),
            real: real * power,
            reactive: reactive * power,
            idle: self.equipment.idle(mains),
            backup: backup * element.real,
        }
    }

    /// The device forgets a tick's beginning more than its end, so where the weather moves during the tick,
    /// the ambient that gives the exact step is that of a moment a little after the middle.
    pub fn drive(&self, situation: &Situation) -> Drive {
        let Situation { time, time_step, .. } = *situation;
        let lapse = time_step / self.median.time_constant();
        let share =
            if lapse < 1e-4 { 0.5 + lapse / 12.0 } else { 1.0 / self.median.decay(time_step) - 1.0 / lapse };
        let weather = situation.weather_before.towards(situation.weather, share);
        let outdoor = self.frozen.map_or(weather.temperature, |(ambient, _)| ambient);
        Drive {
            output: self.output(situation),
            outdoor,
            indoors: self.room.as_ref().map(|room| room.at(outdoor, time + share * time_step)),
            events: std::array::from_fn(|kind| {
                self.events.get(kind).map(|event| (event.effect, event.rate(situation.middle())))
            }),
        }
    }
}

impl Drive {
    /// The temperature around a device, K.
    pub fn ambient(&self, device: &Device) -> f64 {
        self.indoors.map_or(self.outdoor, |indoors| indoors.temperature(device))
    }

    /// With events at their mean rate.
    #[inline(always)]
    pub fn climate(&self, device: &Device) -> Climate {
        let ambient = self.ambient(device);
        let mut climate = Climate { resting: device.demand(ambient), event_noise: 0.0 };
        for (event, per_day) in self.events.iter().zip(device.household.events_per_day) {
            if let Some((effect, rate)) = event {
                let jump = effect.jump(device, ambient);
                climate.resting += rate * per_day * jump * device.time_constant();
                climate.event_noise += rate * per_day * jump * jump;
            }
        }
        climate
    }

    /// Takes out the events that replace a part of the contents, unless a tick may hold several.
    pub fn take_jumps(&mut self, device: &Device, time_step: f64) -> [Option<Jump>; EVENT_KINDS] {
        std::array::from_fn(|kind| {
            let (effect @ Effect::Exchange(share, _), rate) = self.events[kind]? else { return None };
            let rate = rate * device.household.events_per_day[kind];
            self.events[kind].take_if(|_| rate < Jump::greatest_rate(time_step))?;
            Some(Jump { rate, size: effect.jump(device, self.outdoor), share })
        })
    }

    /// How far past the edge where it starts a resting `device` would settle, K.
    pub fn beyond_band(&self, device: &Device, offset: f64) -> f64 {
        self.climate(device).resting - (device.kind.sign() * offset + 0.5 * device.deadband)
    }

    /// The mean demand that `device` settles to with its set-point moved by `offset`.
    pub fn settled(&self, device: &Device, offset: f64) -> f64 {
        let middle = device.kind.sign() * offset;
        middle + device.settled(self.climate(device).resting - middle, self.output.capacity)
    }

    /// What `devices` draw together in their stationary cycles, W.
    pub fn steady_power(&self, devices: &[Device], time_step: f64) -> f64 {
        let (mut operations, mut power) = ([Operation::default(); WORD], 0.0);
        for devices in devices.chunks(WORD) {
            for (operation, device) in operations.iter_mut().zip(devices) {
                *operation = self.operation(device, 0.0);
            }
            let duties = dispatch!(Level::new(), _simd => Operation::duties(&operations, time_step));
            for (device, duty) in devices.iter().zip(duties) {
                power += device.idle_power + self.output.running_power(device) * duty;
            }
        }
        power
    }

    /// How `device` operates with its set-point moved by `offset`.
    #[inline(always)]
    pub fn operation(&self, device: &Device, offset: f64) -> Operation {
        let resting = self.climate(device).resting - device.kind.sign() * offset;
        if !device.has_mass() {
            return Operation::new(device, resting, self.output.capacity);
        }
        let (air, outer_share) = device.air();
        let mass = device.settled(resting, self.output.capacity);
        Operation::new(&air, outer_share * resting + (1.0 - outer_share) * mass, self.output.capacity)
    }
}
