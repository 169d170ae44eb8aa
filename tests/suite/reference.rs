//! The population's equations written plainly: scalar, f64, absolute temperatures, and a generator
//! that shares nothing with the library's.

use rand::prelude::*;
use rand_distr::StandardNormal;
use thermofleet::{
    device::{Device, Kind},
    fleet::{Inputs, Spread},
};

struct Appliance {
    device: Device,
    temperature: f64,
    on: bool,
    since_switch: f64,
}

pub struct Reference {
    appliances: Vec<Appliance>,
    time_step: f64,
    random: StdRng,
}

impl Reference {
    /// Every device at its set-point, and half of them on.
    pub fn synchronised(count: usize, middle: Device, spread: Spread, time_step: f64) -> Self {
        let mut random = StdRng::seed_from_u64(99);
        let appliance = |_| {
            let mut device = middle;
            device.resistance *= 1.0 + spread.resistance * random.random_range(-1.0..1.0);
            device.capacitance *= 1.0 + spread.capacitance * random.random_range(-1.0..1.0);
            device.thermal_power *= 1.0 + spread.thermal_power * random.random_range(-1.0..1.0);
            Appliance {
                device,
                temperature: device.setpoint,
                on: random.random(),
                since_switch: f64::INFINITY,
            }
        };
        Self { appliances: (0..count).map(appliance).collect(), time_step, random }
    }

    pub fn tick(&mut self, inputs: &Inputs) {
        for Appliance { device, temperature, on, since_switch } in &mut self.appliances {
            let heating = device.kind == Kind::Heating;
            let position = (*temperature - device.setpoint - inputs.setpoint_offset) / device.deadband + 0.5;
            let command = inputs.switch_probability[((position * 10.0).floor().max(0.0) as usize).min(9)];
            let next = match position {
                _ if position > 1.0 => !heating,
                _ if position < 0.0 => heating,
                _ if command != 0.0 && self.random.random::<f64>() < command.abs() => command > 0.0,
                _ => *on,
            };
            let heat = if *on { device.thermal_power * if heating { 1.0 } else { -1.0 } } else { 0.0 };
            let kept = (-self.time_step / (device.resistance * device.capacitance)).exp();
            let noise = (device.noise_variance * self.time_step).sqrt()
                * self.random.sample::<f64, _>(StandardNormal);
            *temperature = kept * *temperature
                + (1.0 - kept) * (inputs.ambient_temperature + heat * device.resistance)
                + noise;
            *since_switch += self.time_step;
            if next != *on && *since_switch >= device.lockout_time {
                (*on, *since_switch) = (next, 0.0);
            }
        }
    }

    fn mean(&self, value: impl Fn(&Appliance) -> f64) -> f64 {
        self.appliances.iter().map(value).sum::<f64>() / self.appliances.len() as f64
    }

    pub fn power_per_device(&self) -> f64 {
        self.mean(|each| if each.on { each.device.thermal_power / each.device.cop } else { 0.0 })
    }

    pub fn mean_temperature(&self) -> f64 {
        self.mean(|each| each.temperature)
    }
}
