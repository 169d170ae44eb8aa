//! Making a fleet follow a power request, and scoring how well it did. See `docs/methods/control.md`.

mod forecast;
mod one_step;
mod options;
mod predictive;
mod price;
mod q_learning;
pub mod score;
mod signals;
mod switching;

use std::collections::VecDeque;

use forecast::Forecast;
pub use options::{Method, Options};
use price::Outlook;
pub use price::Prices;
pub use q_learning::{Policy, Training};
use serde::{Deserialize, Serialize};
pub use signals::{Command, Observation};

use crate::{
    aggregate::Aggregate,
    equipment::DROPOUT,
    error::{Result, refuse},
    estimate::{self, Estimator, EstimatorState},
    fleet::{BINS, Distribution, Inputs, Setup, Weather, frequency_deviation},
    input::Range,
};

/// A miss of this share of the installed power, with the command at its limit, is saturation.
const SATURATION: f64 = 0.005;

/// A controller with its own estimator.
#[derive(Clone)]
pub struct Controller {
    options: Options,
    estimator: Estimator,
    time_step: f64,
    device_count: f64,
    /// The energy stored at the start, from which the price method's plans count.
    resting_energy: f64,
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
    /// The price method's request, W, and the period that it is for.
    planned: f64,
    planned_period: Option<i64>,
    saturated: bool,
    failures: u64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ControllerState {
    estimator: EstimatorState,
    memory: Memory,
}

impl Controller {
    /// `setup` is what the controller believes the fleet to be.
    pub fn new(setup: &Setup, options: Options) -> Result<Self> {
        options.check()?;
        let Options { resolution, relays, meter_noise, .. } = options;
        let own = estimate::Options {
            resolution,
            relays,
            meter_noise,
            start_uncertainty: 0.0,
            learn_load: true,
            ..estimate::Options::DEFAULT
        };
        let estimator = Estimator::new(setup, own)?;
        if let Method::QLearning(policy) = &options.method {
            policy.check_fit(setup)?;
        }
        let controller = Self {
            memory: Memory {
                pending: vec![Command::default(); options.loop_delay].into(),
                ..Memory::default()
            },
            resting_energy: estimator.model().stored_energy(),
            time_step: setup.time_step,
            device_count: setup.device_count.into(),
            options,
            estimator,
        };
        controller.check_time(setup.start_time).map(|()| controller)
    }

    /// Refuses a time, in seconds since 1 January, that the controller cannot run to.
    pub(crate) fn check_time(&self, time: f64) -> Result<()> {
        match &self.options.method {
            Method::Price(prices) => prices.cover(time),
            _ => Ok(()),
        }
    }

    /// The time of its last tick, in seconds since 1 January.
    pub(crate) fn time(&self) -> f64 {
        self.estimator.model().time()
    }

    /// The power, in W, that the fleet settles to when left alone at an ambient temperature in K. It is
    /// corrected if the meter shows that the fleet's heat load is not the model's.
    pub fn baseline_power(&mut self, ambient_temperature: f64) -> f64 {
        self.estimator.baseline_power(ambient_temperature)
    }

    /// The same in any weather.
    pub fn baseline_power_in(&mut self, weather: Weather) -> f64 {
        self.estimator.baseline_power_in(weather)
    }

    /// The power, in W, that an observation asks of the fleet.
    pub fn target_power(&mut self, seen: &Observation) -> f64 {
        let baseline = self.baseline_power_in(seen.weather());
        if seen.release {
            return baseline;
        }
        let request = self.memory.schedule.front().copied().unwrap_or(seen.power_request);
        let support = self.options.frequency_gain
            * frequency_deviation(seen.frequency, self.options.relays.nominal_frequency);
        (if self.options.absolute_request { 0.0 } else { baseline }) + request + support + self.memory.planned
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
        match &seen.distribution {
            Some(known) => self.take_distribution(known, seen.measured_power)?,
            None => self.estimator.correct(seen.measured_power)?,
        }
        let mut ahead = self.estimator.model().clone();
        self.memory.pending.iter().for_each(|command| ahead.step(&command.applied_to(&inputs)));
        self.plan(&ahead, seen);
        // In an outage it steers what the fleet would draw, for the supply may return in any tick.
        let voltage = if inputs.voltage < DROPOUT { 1.0 } else { inputs.voltage };
        let command = self.choose(&mut ahead, &Inputs { voltage, ..inputs }, seen);
        self.memory.pending.push_back(command);
        let obeyed = self.memory.pending.pop_front().unwrap_or(command).applied_to(&inputs);
        match seen.distribution {
            Some(_) => self.estimator.step_model(&obeyed),
            None => self.estimator.predict(&obeyed)?,
        }
        Ok(command)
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

    /// Makes a new plan if the command will act in a new period.
    fn plan(&mut self, ahead: &Aggregate, seen: &Observation) {
        let Method::Price(prices) = &self.options.method else { return };
        let period = ((self.time() + (self.options.loop_delay + 1) as f64 * self.time_step) / price::PERIOD
            + 1e-9)
            .floor() as i64;
        if self.memory.planned_period.replace(period) != Some(period) {
            let outlook = Outlook {
                battery: ahead.battery(),
                stored: ahead.stored_energy() - self.resting_energy,
                offset_limit: self.options.max_setpoint_offset,
                baseline: self.estimator.baseline_power_in(seen.weather()),
                installed: ahead.installed_power(),
            };
            let request = outlook.request(prices, period as f64 * price::PERIOD);
            self.memory.failures += u64::from(request.is_none());
            self.memory.planned = request.unwrap_or(0.0);
        }
    }

    /// The request that is due now, and those known or expected for the next `ticks` ticks.
    fn requests(&mut self, newest: f64, ticks: usize) -> Vec<f64> {
        let Memory { schedule, forecast, .. } = &mut self.memory;
        schedule.pop_front();
        schedule.resize(self.options.request_lead + 1, newest);
        let expected = forecast
            .extend(newest, ticks)
            .into_iter()
            .map(|request| if self.options.predict_request { request } else { newest });
        schedule.iter().copied().chain(expected).take(ticks + 1).collect()
    }

    fn choose(&mut self, ahead: &mut Aggregate, inputs: &Inputs, seen: &Observation) -> Command {
        let horizon = if self.options.method == Method::Predictive { self.options.horizon } else { 1 };
        let requests = self.requests(seen.power_request, self.options.loop_delay + horizon);
        let (target, baseline) =
            (self.target_power(seen) - self.memory.meter_excess, self.baseline_power_in(seen.weather()));
        let mut targets: Vec<f64> = requests[self.options.loop_delay + 1..]
            .iter()
            .map(|request| target + (request - requests[0]))
            .collect();
        self.memory.saturated = false;
        if seen.release {
            // Nothing is commanded unless the power would leave a narrow band around the baseline.
            let (free, room) = (ahead.power_after(inputs), self.options.release_rebound * baseline);
            if (free - target).abs() <= room {
                return Command::default();
            }
            targets.fill(target + room.copysign(free - target));
        }
        let (options, installed) = (&self.options, ahead.installed_power());
        let limits = (-options.max_setpoint_offset, options.max_setpoint_offset);
        let mut command = Command::default();
        match &options.method {
            Method::OneStep | Method::Price(_) => {
                command.setpoint_offset = one_step::offset(ahead, inputs, targets[0], limits)
            }
            Method::QLearning(policy) if !seen.release => {
                command.switch_probability =
                    policy.probabilities(ahead, inputs, targets[0] + self.memory.policy_trim);
            }
            Method::Switching | Method::QLearning(_) => {
                command.switch_probability = switching::probabilities(ahead, inputs, targets[0])
            }
            Method::Predictive => {
                let problem = predictive::Problem {
                    inputs,
                    targets: &targets,
                    limit: options.max_setpoint_offset,
                    rate_limit: options.max_setpoint_rate * self.time_step,
                    terminal_weight: options.terminal_weight,
                    scale: baseline.max(0.01 * installed),
                    device_count: self.device_count,
                };
                command.setpoint_offset = problem.offset(ahead);
            }
        }
        let mut miss = |command: Command| targets[0] - ahead.power_after(&command.applied_to(inputs));
        let own_miss = miss(command);
        self.memory.saturated = own_miss.abs() > SATURATION * installed;
        if let Method::QLearning(_) = options.method {
            // A policy misses by choice too, so it is judged by what switching could have done.
            let utmost = miss(Command { switch_probability: [own_miss.signum(); BINS], ..command });
            self.memory.saturated = utmost * own_miss.signum() > SATURATION * installed;
            let trim =
                (0.98 * self.memory.policy_trim + 0.3 * own_miss).clamp(-0.04 * installed, 0.04 * installed);
            self.memory.policy_trim = if self.memory.saturated { 0.0 } else { trim };
        }
        command
    }

    pub(crate) fn estimator(&self) -> &Estimator {
        &self.estimator
    }

    pub(crate) fn state(&self) -> ControllerState {
        ControllerState { estimator: self.estimator.state(), memory: self.memory.clone() }
    }

    pub(crate) fn restore(&mut self, ControllerState { estimator, memory }: ControllerState) -> Result<()> {
        if memory.pending.len() != self.memory.pending.len() || memory.failures > 1 << 60 {
            refuse!("its pending commands do not fit loopDelay");
        }
        memory.pending.iter().try_for_each(|command| command.applied_to(&Inputs::NOMINAL).check())?;
        self.memory = memory;
        self.estimator.restore(estimator)
    }
}
