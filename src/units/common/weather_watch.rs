//! Noticing weather that does not suit a fleet: another season's, in which it never runs, or one without sun.

use crate::{
    error::number,
    fleet::{Inputs, Load, Setup},
    input::units::ZERO_CELSIUS,
    time::DAY,
    units::Warnings,
};

/// Real weather leaves a fleet idle, or in the dark, for a night, but seldom for a whole day, s.
const PATIENCE: f64 = DAY;

#[derive(Clone)]
pub struct WeatherWatch {
    has_run: bool,
    /// For a fleet that needs sun, the last time that it had some.
    last_sun: Option<f64>,
    start_inputs: Inputs,
    start_time: f64,
}

impl WeatherWatch {
    pub fn new(setup: &Setup) -> Self {
        let last_sun = setup.fleet.groups.iter().any(|group| group.needs_sun()).then_some(setup.start_time);
        Self { has_run: false, last_sun, start_inputs: setup.start_inputs, start_time: setup.start_time }
    }

    /// What the fleet did before its state was saved is not known, so it gets the benefit of the doubt.
    pub fn excuse(&mut self) {
        (self.has_run, self.last_sun) = (true, self.last_sun.map(|_| f64::INFINITY));
    }

    /// Takes in the fleet after a step. `is_needed` says whether any device would ever start under `inputs`.
    pub fn watch(
        &mut self,
        load: impl FnOnce() -> Load,
        is_needed: impl FnOnce() -> bool,
        inputs: &Inputs,
        time: f64,
        warnings: &mut Warnings,
    ) {
        if let Some(last_sun) = &mut self.last_sun {
            *last_sun = if inputs.solar_irradiance > 0.0 { time } else { last_sun.min(time) };
            if time - *last_sun >= PATIENCE {
                warnings.add(
                    "solarIrradiance has been 0 for a whole day, but these houses take in sun; without it they need far too little cooling and too much heating",
                );
                self.last_sun = None;
            }
        }
        // An aggregate always has a trace of its mass in every mode.
        self.has_run = self.has_run || load().on_fraction > 1e-6 || is_needed();
        let constant = inputs.weather() == self.start_inputs.weather();
        if time > self.start_time && (constant || time - self.start_time >= PATIENCE) {
            self.conclude(inputs, warnings);
        }
    }

    /// Warns, once, if no device has run or been needed so far.
    pub fn conclude(&mut self, inputs: &Inputs, warnings: &mut Warnings) {
        if !std::mem::replace(&mut self.has_run, true) {
            warnings.add(format!(
                "no device ever ran so far, and none is needed at an ambientTemperature of {} K ({} degC); check that the weather and the start time suit the fleet",
                number((100.0 * inputs.ambient_temperature).round() / 100.0),
                number((10.0 * (inputs.ambient_temperature - ZERO_CELSIUS)).round() / 10.0)
            ));
        }
    }
}
