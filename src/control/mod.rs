//! Making a fleet follow a power request, and scoring how well it did. See `docs/methods/control.md`.

mod forecast;
mod one_step;
pub mod score;

use std::collections::VecDeque;

use forecast::Forecast;
use serde::{Deserialize, Serialize};

use crate::{
    aggregate,
    error::{Result, refuse},
    estimate::{Kalman, KalmanState},
    fleet::{BINS, Inputs, Setup, frequency_deviation},
    input::Range,
};

/// How a controller works.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The largest set-point offset either way, K.
    pub max_setpoint_offset: f64,
    /// Ticks from a measurement to the tick in which the fleet obeys the command that it led to, not
    /// counting that tick: 0 if the fleet steps after the controller, 1 under a Jacobi master.
    pub loop_delay: usize,
    /// Added to the request for each hertz above nominal, W/Hz.
    pub frequency_gain: f64,
    /// Hz.
    pub nominal_frequency: f64,
    /// Whether the request is the whole power, and not what is wanted above the baseline.
    pub absolute_request: bool,
    /// Whether to aim at where the request is heading, and not at where it is.
    pub predict_request: bool,
    /// The meter's standard deviation as a share of the baseline power.
    pub meter_noise: f64,
    /// The controller's own model of the fleet.
    pub model: aggregate::Options,
}

impl Options {
    pub(crate) const MAX_OFFSET: Range = Range { min: 0.0, ..Inputs::OFFSET };
    pub(crate) const LOOP_DELAY: Range = Range::new(0.0, 300.0, "");
    pub(crate) const FREQUENCY_GAIN: Range = Range::new(0.0, 1e13, "W/Hz");
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_setpoint_offset: 0.5,
            loop_delay: 1,
            frequency_gain: 0.0,
            nominal_frequency: 50.0,
            absolute_request: false,
            predict_request: true,
            meter_noise: 0.005,
            model: aggregate::Options::default(),
        }
    }
}

/// What a controller knows at the beginning of a tick.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// W.
    pub power_request: f64,
    /// W.
    pub measured_power: f64,
    /// K.
    pub ambient_temperature: f64,
    /// Hz.
    pub frequency: f64,
}

impl Default for Observation {
    fn default() -> Self {
        let Inputs { ambient_temperature, frequency, .. } = Inputs::NOMINAL;
        Self { power_request: 0.0, measured_power: 0.0, ambient_temperature, frequency }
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

/// A controller with its own estimator.
#[derive(Clone)]
pub struct Controller {
    options: Options,
    filter: Kalman,
    /// Commands sent that the fleet has yet to obey, oldest first.
    pending: VecDeque<Command>,
    forecast: Forecast,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ControllerState {
    filter: KalmanState,
    pending: VecDeque<Command>,
    forecast: Forecast,
}

impl Controller {
    /// `setup` is what the controller believes the fleet to be.
    pub fn new(setup: &Setup, options: Options) -> Result<Self> {
        Options::MAX_OFFSET.check("maxSetpointOffset", options.max_setpoint_offset)?;
        Options::LOOP_DELAY.check("loopDelay", options.loop_delay as f64)?;
        Options::FREQUENCY_GAIN.check("frequencyGain", options.frequency_gain)?;
        Inputs::NOMINAL_FREQUENCY.check("nominalFrequency", options.nominal_frequency)?;
        let filter = Kalman::new(setup, options.model, options.meter_noise)?;
        Ok(Self {
            pending: vec![Command::default(); options.loop_delay].into(),
            options,
            filter,
            forecast: Forecast::default(),
        })
    }

    /// The power, in W, that the fleet settles to when left alone at an ambient temperature in K.
    pub fn baseline_power(&mut self, ambient_temperature: f64) -> f64 {
        self.filter.baseline_power(ambient_temperature)
    }

    /// The power, in W, that an observation asks of the fleet.
    pub fn target_power(&mut self, seen: &Observation) -> f64 {
        let base =
            if self.options.absolute_request { 0.0 } else { self.baseline_power(seen.ambient_temperature) };
        base + seen.power_request
            + self.options.frequency_gain
                * frequency_deviation(seen.frequency, self.options.nominal_frequency)
    }

    /// Takes in an observation and returns the next command.
    pub fn tick(&mut self, seen: &Observation) -> Result<Command> {
        let inputs = Inputs {
            ambient_temperature: seen.ambient_temperature,
            frequency: seen.frequency,
            ..Inputs::NOMINAL
        };
        inputs.check()?;
        Range::POWER.check("powerRequest", seen.power_request)?;
        self.filter.correct(seen.measured_power)?;
        let mut ahead = self.filter.model().clone();
        self.pending.iter().for_each(|command| ahead.step(&command.applied_to(&inputs)));
        let requests = self.forecast.extend(seen.power_request, self.pending.len() + 1);
        let expected = requests.last().filter(|_| self.options.predict_request);
        let target = self
            .target_power(&Observation { power_request: *expected.unwrap_or(&seen.power_request), ..*seen });
        let setpoint_offset = one_step::offset(&mut ahead, &inputs, target, self.options.max_setpoint_offset);
        let command = Command { setpoint_offset, ..Command::default() };
        self.pending.push_back(command);
        let obeyed = self.pending.pop_front().unwrap_or(command);
        self.filter.predict(&obeyed.applied_to(&inputs))?;
        Ok(command)
    }

    pub(crate) fn state(&self) -> ControllerState {
        ControllerState {
            filter: self.filter.state(),
            pending: self.pending.clone(),
            forecast: self.forecast.clone(),
        }
    }

    pub(crate) fn restore(&mut self, state: ControllerState) -> Result<()> {
        if state.pending.len() != self.pending.len() {
            refuse!("its pending commands do not fit loopDelay");
        }
        state.pending.iter().try_for_each(|command| command.applied_to(&Inputs::NOMINAL).check())?;
        (self.pending, self.forecast) = (state.pending, state.forecast);
        self.filter.restore(state.filter)
    }
}
