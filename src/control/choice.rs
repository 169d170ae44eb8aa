//! From a target to a command: by the model while that foresees the meter, and otherwise by what has been learnt.

use super::{
    Command, Controller, Method, Observation, event::Phase, feedback, learning::Lever, one_step, predictive,
    switching,
};
use crate::{
    aggregate::LinearModel,
    equipment::DROPOUT,
    fleet::{BINS, Inputs},
};

/// A miss of this share of the installed power, with the command at its limit, is saturation.
const SATURATION: f64 = 0.005;
/// By how much the chance of the outermost bins differs from the mean, where a model's method falls back.
const TILT: f64 = 0.5;
/// The model's move is cut short where, by what has been learnt, it would do this many times what is needed.
const OVERDONE: f64 = 1.2;
/// And it goes no further beyond the offsets that have been tried than so many bands, times the root of the
/// seconds until its effect is seen.
const VENTURE: f64 = 0.075;
/// The share of the set-point limit that prices may use if there is a peak limit.
const SPARING: f64 = 0.75;
/// A policy's trim is a leaky integral of its misses: the share of it that a tick keeps, the share of a miss that
/// is added, and its limit as a share of the installed power.
const TRIM_KEPT: f64 = 0.98;
const TRIM_GAIN: f64 = 0.3;
const TRIM_LIMIT: f64 = 0.04;

impl Controller {
    /// The target that is due now, and those expected after each of the next `ticks` ticks.
    fn targets(&mut self, seen: &Observation, ticks: usize) -> Vec<f64> {
        let super::Memory { schedule, forecast, .. } = &mut self.memory;
        let requests = forecast.requests(schedule, &self.options, seen.power_request, ticks);
        let target = self.target_power(seen);
        let (releases, counts_baseline) = (self.releases(seen), !self.options.absolute_request);
        let slope = if releases || counts_baseline { self.rest().rise } else { 0.0 };
        let limit = if releases { f64::INFINITY } else { self.options.peak_limit() };
        // At the limit on the peak, the target does not fall with the baseline.
        let slope = if target < limit { slope } else { 0.0 };
        let later = |(ticks, request): (usize, &f64)| {
            (target + if releases { 0.0 } else { request - requests[0] } + slope * ticks as f64)
                .min(limit - self.memory.over_peak)
        };
        requests.iter().enumerate().map(later).collect()
    }

    /// The lowest offset and the highest. An event pre-cools no further than it is told, and afterwards only holds down.
    fn limits(&self) -> (f64, f64) {
        let limit = self.options.max_setpoint_offset;
        let storing = match (&self.options.method, self.phase()) {
            (_, Some(Phase::Release)) => 0.0,
            (Method::Event(event), _) => event.precool_offset.min(limit),
            _ => limit,
        };
        if self.rest().sign > 0.0 { (-storing, limit) } else { (-limit, storing) }
    }

    /// What to aim at during a release, if the power would be `free` without a command: nothing, unless that
    /// leaves a narrow band around the baseline.
    fn release_target(&self, seen: &Observation, free: f64, baseline: f64) -> Option<f64> {
        let room = self.options.release_rebound * self.baseline();
        let is_needed = match self.phase().filter(|_| !seen.release) {
            Some(_) => self.memory.has_shed && free - baseline > room,
            None => (free - baseline).abs() > room,
        };
        is_needed.then(|| baseline + room.copysign(free - baseline))
    }

    /// The next command and, if the model chose it, the power that the model expects of it.
    pub(super) fn choose(&mut self, inputs: &Inputs, seen: &Observation) -> (Command, Option<f64>) {
        self.memory.saturated = false;
        let is_live = inputs.voltage >= DROPOUT;
        if self.is_falling_back() && is_live {
            return (self.by_learning(seen), None);
        }
        let horizon = if self.options.method == Method::Predictive { self.options.horizon } else { 1 };
        let targets =
            self.targets(seen, self.options.loop_delay + horizon).split_off(self.options.loop_delay + 1);
        let mut ahead = self.estimator.model().clone();
        self.memory.pending.iter().for_each(|command| ahead.step(&command.applied_to(inputs)));
        // In an outage it steers what the fleet would draw, for the supply may return in any tick.
        let inputs = Inputs { voltage: if is_live { inputs.voltage } else { 1.0 }, ..*inputs };
        let command = self.by_model(&mut ahead, &inputs, seen, targets);
        (command, Some(ahead.power_after(&command.applied_to(&inputs)) + self.memory.meter_excess))
    }

    fn by_learning(&mut self, seen: &Observation) -> Command {
        let delay = self.learning.delay(&self.guess);
        let targets = self.targets(seen, delay as usize + 2).split_off(delay as usize + 1);
        let mut target = targets[0] + delay.fract() * (targets[1] - targets[0]);
        let after = self.learning.power_after(&self.guess);
        if self.releases(seen) {
            let Some(edge) = self.release_target(seen, after(0.0), target) else { return Command::default() };
            target = edge;
        }
        let (mut command, (low, high)) = (Command::default(), self.limits());
        let value = match self.guess.lever {
            Lever::Setpoint => {
                let held = self.learning.last().clamp(low, high);
                let rate = if self.options.method == Method::Predictive {
                    self.options.max_setpoint_rate
                } else {
                    f64::INFINITY
                };
                let wanted = self.sparing_offset(&after, target, held, (low, high));
                let stride =
                    self.learning.stride(&self.guess, (wanted - held).abs()).min(rate * self.time_step);
                command.setpoint_offset = wanted.clamp(held - stride, held + stride);
                command.setpoint_offset
            }
            Lever::Switches => {
                let chance = self.learning.chance(&self.guess, target);
                // With a model's word on whether the fleet cools, those nearest to switching anyway go first.
                let tilt = if self.options.method == Method::Feedback {
                    0.0
                } else {
                    TILT * self.rest().sign * chance.signum()
                };
                command.switch_probability = std::array::from_fn(|bin| {
                    chance * (1.0 + tilt * (2.0 * bin as f64 / (BINS - 1) as f64 - 1.0))
                });
                if self.options.method == Method::Feedback {
                    let (last, sign) = (self.memory.last_offset, self.rest().sign);
                    command.setpoint_offset =
                        feedback::offset(&self.options, &self.guess, last, sign * chance);
                }
                chance
            }
        };
        self.memory.saturated = (target - after(value)).abs() > SATURATION * self.rest().installed;
        command
    }

    /// The offset that meets the target. Prices leave the end of its range unused, for keeping the peak limit by.
    fn sparing_offset(
        &self,
        after: impl Fn(f64) -> f64,
        target: f64,
        held: f64,
        (low, high): (f64, f64),
    ) -> f64 {
        let meeting = |power: f64, range| one_step::search(|offset| after(offset) - power, held, range);
        let ceiling = self.options.peak_limit() - self.memory.over_peak;
        if !(ceiling.is_finite() && matches!(self.options.method, Method::Price(_))) {
            return meeting(target, (low, high));
        }
        let offset = meeting(target, ((SPARING * low).min(held), (SPARING * high).max(held)));
        if after(offset) > ceiling { meeting(ceiling, (low, high)) } else { offset }
    }

    /// A wrong model passes for right while little is asked, and its first leap would throw the fleet far.
    fn restrained(&self, offset: f64, target: f64) -> f64 {
        let venture =
            VENTURE * self.guess.band * ((self.options.loop_delay + 1) as f64 * self.time_step).sqrt();
        let (lowest, highest) = self.memory.explored;
        let offset = offset.min(highest + venture).max(lowest - venture);
        let (after, held) = (self.learning.power_after(&self.guess), self.learning.last());
        let (free, bad) = (after(held), self.learning.bad_miss(&self.guess, self.estimator.meter_variance()));
        let (most, change) = (OVERDONE * (target - free).abs() + bad, after(offset) - free);
        if change.abs() <= most {
            return offset;
        }
        let reach = (held.min(offset), held.max(offset));
        one_step::search(|offset| after(offset) - free - most.copysign(change), held, reach)
    }

    fn by_model(
        &mut self,
        ahead: &mut LinearModel,
        inputs: &Inputs,
        seen: &Observation,
        mut targets: Vec<f64>,
    ) -> Command {
        targets.iter_mut().for_each(|target| *target -= self.memory.meter_excess);
        let releases = self.releases(seen);
        if releases {
            let Some(edge) = self.release_target(seen, ahead.power_after(inputs), targets[0]) else {
                return Command::default();
            };
            targets.fill(edge);
        }
        let (options, installed) = (&self.options, ahead.installed_power());
        let mut command = Command::default();
        match &options.method {
            Method::OneStep | Method::Price(_) | Method::Event(_) => {
                command.setpoint_offset = one_step::offset(ahead, inputs, targets[0], self.limits())
            }
            Method::QLearning(policy) if !releases => {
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
                    scale: self.baseline().max(0.01 * installed),
                    device_count: self.guess.device_count,
                };
                command.setpoint_offset = problem.offset(ahead);
            }
            // It comes here only in an outage, when the meter tells it nothing.
            Method::Feedback => return command,
        }
        if self.guess.lever == Lever::Setpoint && self.memory.is_calibrated && seen.voltage >= DROPOUT {
            command.setpoint_offset =
                self.restrained(command.setpoint_offset, targets[0] + self.memory.meter_excess);
        }
        let mut miss = |command: Command| targets[0] - ahead.power_after(&command.applied_to(inputs));
        let chosen_miss = miss(command);
        self.memory.saturated = chosen_miss.abs() > SATURATION * installed;
        if let Method::QLearning(_) = options.method {
            // A policy misses by choice too, so it is judged by what switching could have done.
            let utmost = miss(Command { switch_probability: [chosen_miss.signum(); BINS], ..command });
            self.memory.saturated = utmost * chosen_miss.signum() > SATURATION * installed;
            let trim = (TRIM_KEPT * self.memory.policy_trim + TRIM_GAIN * chosen_miss)
                .clamp(-TRIM_LIMIT * installed, TRIM_LIMIT * installed);
            self.memory.policy_trim = if self.memory.saturated { 0.0 } else { trim };
        }
        command
    }
}
