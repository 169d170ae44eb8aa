//! What goes into and comes out of a controller.

use serde::{Deserialize, Serialize};

use crate::fleet::{BINS, Distribution, Inputs, Weather};

/// What a controller knows at the beginning of a tick.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// W.
    pub power_request: f64,
    /// W; NaN if it is missing.
    pub measured_power: f64,
    /// K.
    pub ambient_temperature: f64,
    /// Global horizontal, W/m².
    pub solar_irradiance: f64,
    /// Hz.
    pub frequency: f64,
    /// The fleet's supply, per unit.
    pub voltage: f64,
    /// Whether to hand the fleet back to its thermostats, as gently as it takes to avoid a rebound.
    pub release: bool,
    /// The fleet's distribution, if it is known and so need not be estimated.
    pub distribution: Option<Distribution>,
}

impl Observation {
    /// What it holds of the weather.
    pub fn weather(&self) -> Weather {
        Weather { temperature: self.ambient_temperature, sun: self.solar_irradiance }
    }

    /// This observation in other weather.
    pub fn in_weather(self, weather: Weather) -> Self {
        Self { ambient_temperature: weather.temperature, solar_irradiance: weather.sun, ..self }
    }
}

impl Default for Observation {
    fn default() -> Self {
        let Inputs { ambient_temperature, solar_irradiance, frequency, voltage, .. } = Inputs::NOMINAL;
        Self {
            power_request: 0.0,
            measured_power: 0.0,
            ambient_temperature,
            solar_irradiance,
            frequency,
            voltage,
            release: false,
            distribution: None,
        }
    }
}

/// What a controller tells every device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Command {
    /// K.
    pub setpoint_offset: f64,
    /// For each bin; positive switches on.
    pub switch_probability: [f64; BINS],
}

impl Command {
    /// `inputs` with this command in force.
    pub fn applied_to(&self, inputs: &Inputs) -> Inputs {
        Inputs {
            setpoint_offset: self.setpoint_offset,
            switch_probability: self.switch_probability,
            ..*inputs
        }
    }
}
