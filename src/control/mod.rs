//! Making a fleet follow a power request, and scoring how well it did. See `docs/methods/control.md`.

mod choice;
mod event;
mod feedback;
mod forecast;
mod learning;
mod one_step;
mod options;
mod plan;
mod predictive;
mod price;
mod q_learning;
pub mod score;
mod signals;
mod switching;
mod weather_forecast;

use std::collections::VecDeque;

pub use event::Event;
use event::Phase;
#[cfg(feature = "cli")]
pub(crate) use feedback::{BaselineCourse, Feedback};
use forecast::Forecast;
use learning::{Guess, Learning, Lever, Misses, Rest, Trust};
pub use options::{Method, Options};
pub use price::Prices;
pub use q_learning::{Policy, Training};
use serde::{Deserialize, Serialize};
pub use signals::{Command, Observation};
pub use weather_forecast::WeatherForecast;
use weather_forecast::{Scout, ScoutState};

use crate::{
    equipment::DROPOUT,
    error::{Result, refuse},
    estimate::{self, Calibration, CalibrationState, Estimator, EstimatorState},
    fleet::{BINS, Distribution, Inputs, Setup, frequency_deviation},
    input::Range,
};

/// The time within which energy drawn above the limit on the peak is made up for, s.
const PEAK_TIME: f64 = 120.0;
/// The most by which the target is lowered for that, as a share of the limit.
const MOST_OVER_PEAK: f64 = 0.1;

/// A controller with its own estimator.
#[derive(Clone)]
pub struct Controller {
    options: Options,
    estimator: Estimator,
    calibration: Calibration,
    guess: Guess,
    learning: Learning,
    /// For the price method, if it has a forecast.
    scout: Option<Scout>,
    time_step: f64,
    memory: Memory,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Memory {
    /// Commands sent that the fleet has yet to obey, oldest first.
    pending: VecDeque<Command>,
    /// With a lead, the requests that have arrived, from the one that is due now to the newest.
    schedule: VecDeque<f64>,
    forecast: Forecast,
    /// With a known distribution, how much more the meter shows than the model makes of it, W.
    meter_excess: f64,
    /// What is added to a policy's target to cancel its steady miss, W.
    policy_trim: f64,
    /// A plan's request, W, and the period or the phase that it is for.
    planned: f64,
    planned_period: Option<i64>,
    /// What the price method has stored, summed over time, K·s.
    stored_so_far: f64,
    /// Whether there has been a shed to release.
    has_shed: bool,
    /// By how much the target is kept below the limit on the peak, to make up for having passed it, W.
    over_peak: f64,
    /// That of the last command, from which `feedback` moves on, K.
    #[serde(rename = "assistance")]
    last_offset: f64,
    /// The lowest offset that the fleet has obeyed, and the highest, K.
    explored: (f64, f64),
    trust: Trust,
    /// A state from before there was a [`Calibration`] goes on by its filter: to correct the baseline, and to follow prices.
    is_calibrated: bool,
    saturated: bool,
    failures: u64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ControllerState {
    estimator: EstimatorState,
    memory: Memory,
    calibration: Option<CalibrationState>,
    learning: Option<Learning>,
    scout: Option<ScoutState>,
}

/// The fleet as the twin has it, scaled by what the meter has shown.
fn rest(estimator: &Estimator, scale: f64) -> Rest {
    let (twin, model) = (estimator.twin(), estimator.model());
    let (power, rise) = (scale * twin.power(), scale * twin.slope());
    Rest { power, rise, installed: model.installed_power(), sign: model.leading_kind().sign() }
}

impl Controller {
    /// `setup` is what the controller believes the fleet to be.
    pub fn new(setup: &Setup, options: Options) -> Result<Self> {
        options.check()?;
        let Options { resolution, relays, meter_noise, .. } = options;
        let of_filter = estimate::Options {
            resolution,
            relays,
            meter_noise,
            start_uncertainty: 0.0,
            learn_load: true,
            ..estimate::Options::DEFAULT
        };
        let estimator = Estimator::new(setup, of_filter)?;
        if let Method::QLearning(policy) = &options.method {
            policy.check_fit(setup)?;
        }
        let model = estimator.model();
        let guess = Guess::new(model, &options);
        let forecast = options.forecast.as_ref().filter(|_| matches!(options.method, Method::Price(_)));
        let controller = Self {
            memory: Memory {
                pending: vec![Command::default(); options.loop_delay].into(),
                is_calibrated: true,
                ..Memory::default()
            },
            calibration: Calibration::new(model)?,
            learning: Learning::new(&guess, rest(&estimator, 1.0)),
            scout: forecast.map(|forecast| Scout::new(setup, forecast)).transpose()?,
            time_step: setup.time_step,
            guess,
            options,
            estimator,
        };
        controller.check_time(setup.start_time).map(|()| controller)
    }

    /// Refuses a time, in seconds since 1 January, that the controller cannot run to.
    pub(crate) fn check_time(&self, time: f64) -> Result<()> {
        match &self.options.method {
            Method::Price(prices) => {
                prices.cover(time)?;
                self.options.forecast.iter().try_for_each(|forecast| forecast.cover(time))
            }
            _ => Ok(()),
        }
    }

    /// The time of its last tick, in seconds since 1 January.
    pub(crate) fn time(&self) -> f64 {
        self.estimator.model().time()
    }

    /// The power, in W, that the fleet would draw now had it been left alone through the weather so far. It is
    /// corrected if the meter shows that the fleet's load is not the model's.
    pub fn baseline(&self) -> f64 {
        match self.memory.is_calibrated {
            true => self.scale() * self.estimator.twin().power(),
            false => self.estimator.baseline(),
        }
    }

    /// The power, in W, that the fleet settles to when left alone at an ambient temperature in K, corrected likewise.
    pub fn baseline_power(&mut self, ambient_temperature: f64) -> f64 {
        match self.memory.is_calibrated {
            true => self.scale() * self.estimator.steady_power(ambient_temperature),
            false => self.estimator.baseline_power(ambient_temperature),
        }
    }

    fn scale(&self) -> f64 {
        // A wrong `loopDelay` makes the model fail too, and says nothing against its baseline.
        let doubt = if self.memory.trust.is_lost { self.learning.punctuality(&self.guess) } else { 0.0 };
        self.calibration.scale(doubt)
    }

    fn rest(&self) -> Rest {
        self.learning.rest()
    }

    /// Whether the fleet is being handed back to its thermostats, or is with them.
    fn releases(&self, seen: &Observation) -> bool {
        seen.release || self.phase() == Some(Phase::Release)
    }

    /// The power, in W, that an observation asks of the fleet.
    pub fn target_power(&mut self, seen: &Observation) -> f64 {
        let baseline = self.baseline();
        if self.releases(seen) {
            return baseline;
        }
        let request = self.memory.schedule.front().copied().unwrap_or(seen.power_request);
        let support = self.options.frequency_gain
            * frequency_deviation(seen.frequency, self.options.relays.nominal_frequency);
        let target = (if self.options.absolute_request { 0.0 } else { baseline })
            + request
            + support
            + self.memory.planned;
        target.min(self.options.peak_limit())
    }

    /// Whether commands follow from what has been learnt of the loop, and not from the model.
    pub fn is_falling_back(&self) -> bool {
        self.memory.trust.is_lost || !self.has_filter()
    }

    /// Plans move the fleet far and last long, which suits what is learnt better than it does a coarse model.
    fn has_filter(&self) -> bool {
        match self.options.method {
            Method::Feedback | Method::Event(_) => false,
            Method::Price(_) => !self.memory.is_calibrated,
            _ => true,
        }
    }

    /// Whether the last command was the most that the fleet could be asked, and not enough.
    pub fn is_saturated(&self) -> bool {
        self.memory.saturated
    }

    /// How often a solver has failed, so that the baseline was held instead.
    pub fn failures(&self) -> u64 {
        self.memory.failures
    }

    /// Takes in an observation and returns the next command.
    pub fn tick(&mut self, seen: &Observation) -> Result<Command> {
        let inputs = Inputs {
            frequency: seen.frequency,
            voltage: seen.voltage,
            ..Inputs::NOMINAL.in_weather(seen.weather())
        };
        inputs.check()?;
        Range::POWER.check("powerRequest", seen.power_request)?;
        self.check_time(self.time() + self.time_step)?;
        let expected = self.estimator.power() + self.memory.meter_excess;
        let filters = seen.distribution.is_none() && self.has_filter();
        match &seen.distribution {
            Some(known) => self.take_distribution(known, seen.measured_power)?,
            None if filters => self.estimator.correct(seen.measured_power)?,
            None => {}
        }
        let reading = self.estimator.accept(seen.measured_power)?;
        self.learn(reading, expected);
        self.plan(seen.weather())?;
        let (command, promise) = self.choose(&inputs, seen);
        self.memory.trust.promise(promise, self.options.loop_delay + 1);
        self.memory.last_offset = command.setpoint_offset;
        let value = match self.guess.lever {
            Lever::Setpoint => command.setpoint_offset,
            Lever::Switches => command.switch_probability.iter().sum::<f64>() / BINS as f64,
        };
        self.learning.predict(&self.guess, value);
        self.memory.pending.push_back(command);
        let obeyed = self.memory.pending.pop_front().unwrap_or(command).applied_to(&inputs);
        let (low, high) = self.memory.explored;
        self.memory.explored = (low.min(obeyed.setpoint_offset), high.max(obeyed.setpoint_offset));
        if filters {
            self.estimator.predict(&obeyed)?
        } else {
            self.estimator.step_model(&obeyed)?
        }
        let asked = self.target_power(seen) - self.baseline();
        self.calibration.predict(&obeyed, self.estimator.twin(), asked);
        Ok(command)
    }

    /// Takes in a reading that the model expected to be `expected`, W. One from an outage says nothing of the loop.
    fn learn(&mut self, reading: Option<f64>, expected: f64) {
        if let Some(power) = reading.filter(|_| self.estimator.model().inputs().voltage >= DROPOUT) {
            let variance = self.estimator.meter_variance();
            self.calibration.correct(power, variance, self.estimator.twin());
            // The relays are left to their work.
            let wanted = power + self.calibration.commanded().withheld_power();
            let learnt = self.learning.correct(&self.guess, wanted, variance);
            if self.has_filter() {
                let (misses, bad) = (
                    Misses { model: power - expected, learnt },
                    self.learning.bad_miss(&self.guess, variance),
                );
                let was_lost = self.memory.trust.is_lost;
                self.memory.trust.weigh(wanted, variance, misses, bad);
                if self.memory.trust.is_lost && !was_lost {
                    self.learning.take_over(&self.guess);
                }
            }
            let limit = self.options.peak_limit();
            if limit.is_finite() {
                let excess = self.memory.over_peak + (power - limit) * (self.time_step / PEAK_TIME).min(0.5);
                self.memory.over_peak = excess.clamp(0.0, MOST_OVER_PEAK * limit);
            }
        }
        self.learning.set_rest(rest(&self.estimator, self.scale()));
    }

    fn take_distribution(&mut self, known: &Distribution, measured_power: f64) -> Result<()> {
        let shares = || known.on_share.iter().chain(&known.off_share);
        shares().try_for_each(|&share| Range::SHARE.check("a share of the distribution", share).map(drop))?;
        let reading = self.estimator.accept(measured_power)?;
        // All zeros are wires that a master has not filled yet.
        if shares().sum::<f64>() > 0.0 {
            self.estimator.model_mut().fit(known);
        }
        // Shares count devices, and the running ones are not of average size.
        if let Some(power) = reading {
            let pace = (1.0 / (self.estimator.model().ticks() + 1) as f64).max(0.2);
            self.memory.meter_excess += pace * (power - self.estimator.power() - self.memory.meter_excess);
        }
        Ok(())
    }

    pub(crate) fn estimator(&self) -> &Estimator {
        &self.estimator
    }

    /// The bytes that a copy takes.
    pub(crate) fn copy_size(&self) -> usize {
        self.estimator.copy_size()
            + self.calibration.copy_size()
            + self.scout.as_ref().map_or(0, Scout::copy_size)
    }

    pub(crate) fn state(&self) -> Result<ControllerState> {
        Ok(ControllerState {
            estimator: self.estimator.state()?,
            memory: self.memory.clone(),
            calibration: Some(self.calibration.state()),
            learning: Some(self.learning.clone()),
            scout: self.scout.as_ref().map(Scout::state).transpose()?,
        })
    }

    pub(crate) fn restore(&mut self, state: ControllerState) -> Result<()> {
        let ControllerState { estimator, memory, calibration, learning, scout } = state;
        if memory.pending.len() != self.memory.pending.len() || memory.failures > 1 << 60 {
            refuse!("its pending commands do not fit loopDelay");
        }
        for offset in [memory.last_offset, memory.explored.0, memory.explored.1] {
            Inputs::OFFSET.check("an offset that it has sent", offset)?;
        }
        Range::POWER.check("its excess over peakLimit", memory.over_peak)?;
        memory.pending.iter().try_for_each(|command| command.applied_to(&Inputs::NOMINAL).check())?;
        self.memory = memory;
        self.estimator.restore(estimator)?;
        match calibration {
            Some(calibration) => self.calibration.restore(calibration)?,
            None => self.calibration = Calibration::new(self.estimator.model())?,
        }
        let time = self.time();
        self.scout.as_mut().zip(scout).map(|(fresh, scout)| fresh.restore(scout, time)).transpose()?;
        match learning {
            Some(learning) if !learning.is_like(&self.learning) => {
                refuse!("what it has learnt does not fit its method")
            }
            Some(learning) => self.learning = learning,
            None => self.learning = Learning::new(&self.guess, rest(&self.estimator, 1.0)),
        }
        Ok(())
    }
}
