//! One call at one size on one seed, and the verdict on it.

use std::collections::VecDeque;

use super::{
    calls::{Call, Shape, Stair},
    left_alone::{LeftAlone, Reading},
    limit::Limit,
    period::Period,
    service::Kind,
    signal::Signals,
};
use crate::{
    Result,
    cli::console::Progress,
    control::{
        Command, Controller, Feedback, Method, Observation,
        score::{self, PjmScore},
    },
    fleet::{BINS, Inputs},
    population::Population,
    random::{Purpose, Stream},
};

/// The share of its step by which a response has begun.
const BEGUN: f64 = 0.05;
/// Longer than the usual lockouts, s.
const RISE_TIME: f64 = 300.0;
/// Once in so many ticks a miss is compared with the worst, whose cause costs a pass over the devices.
const BLAME_PERIOD: usize = 10;

/// All that trials need.
#[derive(Clone, Copy)]
pub(super) struct Rig<'a> {
    pub period: &'a Period<'a>,
    pub left_alone: &'a LeftAlone,
    pub signals: &'a Signals,
    pub progress: &'a Progress<'a>,
}

/// One moment of a trial. Powers are above the baseline, W.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub time: f64,
    pub due: f64,
    pub response: f64,
    /// Where the response is judged by one, its least and its greatest value.
    pub band: Option<[f64; 2]>,
}

/// A trial that has passed. Costs are for each device, beyond those of the fleet left alone.
#[derive(Clone, Default)]
pub(super) struct Passed {
    pub points: Vec<Point>,
    pub starts: f64,
    pub kelvin_hours: f64,
    pub score: Option<PjmScore>,
    pub rms_error: Option<f64>,
}

pub(super) type Verdict = std::result::Result<Passed, Limit>;

enum Driver<'a> {
    Feedback(Box<Feedback<'a>>),
    WithModels(Box<Controller>),
}

struct Trial<'a> {
    rig: Rig<'a>,
    call: &'a Call,
    seed: usize,
    size: f64,
    fleet: Population,
    /// The ticks at which comfort is still to be read, and that of the last reading.
    readings: (VecDeque<usize>, usize),
    /// The excess then of the share outside comfort, and the shift of the mean temperature.
    strain: [f64; 2],
    /// The first of those, summed over the ticks.
    discomfort: f64,
    passed: Passed,
}

impl Rig<'_> {
    /// The inputs of a tick, with the set-point as far towards more power, or less, as the controller may put it.
    pub fn pushed(self, tick: usize, sign: f64, chance: f64) -> Inputs {
        let (options, course) = (&self.period.controller, &self.period.course);
        let has_setpoint = match options.method {
            _ if matches!(self.period.service.kind, Kind::Frequency { .. }) => false,
            Method::Feedback => options.move_setpoint,
            Method::OneStep | Method::Predictive => true,
            _ => false,
        };
        Inputs {
            setpoint_offset: if has_setpoint {
                -sign * course.sign() * options.max_setpoint_offset
            } else {
                0.0
            },
            switch_probability: [sign * chance; BINS],
            ..self.period.inputs(tick)
        }
    }

    /// The most by which the first seed rises above itself left alone when all its devices are called on, W.
    pub fn greatest_rise(self, call: &Call) -> Result<f64> {
        let (mut fleet, mut greatest) = (self.left_alone.fleet_at(0, call.start)?, 0.0_f64);
        for tick in (call.start..call.end()).take(self.period.ticks_in(RISE_TIME)) {
            fleet.tick(&self.pushed(tick, 1.0, 1.0), 1)?;
            greatest = greatest.max(fleet.load().power - self.left_alone.first_power[tick + 1]);
        }
        Ok(greatest)
    }

    pub fn trial(self, seed: usize, call: &Call, size: f64) -> Result<Verdict> {
        let fleet = self.left_alone.fleet_at(seed, call.start)?;
        let readings = (call.readings().into(), call.start);
        let mut trial = Trial {
            rig: self,
            call,
            seed,
            size,
            fleet,
            readings,
            strain: [0.0; 2],
            discomfort: 0.0,
            passed: Passed::default(),
        };
        let block = self.period.block;
        let failure = match &call.shape {
            Shape::Flat { sign, .. } => trial.follow(&vec![*sign; call.ticks])?,
            Shape::Signal => {
                trial.follow(&self.signals.of_seed(seed, call.ticks, self.period.time_step()))?
            }
            Shape::Schedules(schedules) => trial
                .follow(&(0..call.ticks).map(|tick| schedules[seed][tick / block]).collect::<Vec<_>>())?,
            Shape::Frequency(stairs) => trial.respond(stairs)?,
        };
        let is_uncomfortable =
            trial.discomfort / call.ticks as f64 > self.period.service.time_outside_comfort;
        Ok(failure.or(is_uncomfortable.then_some(Limit::Comfort)).map_or(Ok(trial.passed), Err))
    }
}

impl Trial<'_> {
    /// Books the costs, if they are read when `tick` begins.
    fn read_costs(&mut self, tick: usize) {
        let (ahead, last) = &mut self.readings;
        if ahead.front() != Some(&tick) {
            return;
        }
        ahead.pop_front();
        let (ticks, setup) = ((tick - std::mem::replace(last, tick)) as f64, &self.rig.period.setup);
        let (called, alone) = (Reading::of(&mut self.fleet), self.rig.left_alone.reading(self.seed, tick));
        let strain = [
            called.outside_comfort - alone.outside_comfort,
            (called.mean_temperature - alone.mean_temperature).abs(),
        ];
        let before = std::mem::replace(&mut self.strain, strain);
        self.discomfort += 0.5 * (before[0] + strain[0]) * ticks;
        self.passed.kelvin_hours += 0.5 * (before[1] + strain[1]) * ticks * setup.time_step / 3600.0;
        self.passed.starts = (called.starts - alone.starts) / f64::from(setup.device_count);
    }

    /// Around a response of `due` times the size, which lies in the direction of `sign`.
    fn band(&self, due: f64, sign: f64) -> [f64; 2] {
        let service = self.rig.period.service;
        let edges = [due - sign * service.under_delivery, due + sign * service.over_delivery];
        [edges[0].min(edges[1]), edges[0].max(edges[1])].map(|edge| edge * self.size)
    }

    fn blame(&self, tick: usize, gap: f64, command: &Command) -> Limit {
        let (course, limit) = (&self.rig.period.course, self.rig.period.controller.max_setpoint_offset);
        let towards_gap = -command.setpoint_offset * course.sign() * gap.signum();
        Limit::of_gap(&self.fleet, gap, course.installed(tick), limit > 0.0 && towards_gap > 0.97 * limit)
    }

    /// Has the controller follow `shares` of the size, as `VirtualPowerPlant` would.
    fn follow(&mut self, shares: &[f64]) -> Result<Option<Limit>> {
        let (Rig { period, left_alone, progress, .. }, start) = (self.rig, self.call.start);
        let mut driver = match left_alone.controller_at(start) {
            Some(controller) => Driver::WithModels(controller.into()),
            None => Driver::Feedback(
                Feedback::new(&period.controller, &period.course, start, self.fleet.device_count()).into(),
            ),
        };
        let mut pending = VecDeque::from(vec![Command::default(); period.controller.loop_delay]);
        let mut meter = Stream::new(period.setup.seed + self.seed as u64, Purpose::Meter).fork(start as u64);
        let (mut obeyed, mut worst) = (Command::default(), (0.0, Limit::Saturation));
        for (nth, tick) in (start..self.call.end()).enumerate() {
            progress.check()?;
            // What is followed counts from the baseline that the controller declares, as in the scores of `run`.
            let baseline = match self.call.shape {
                Shape::Flat { .. } if matches!(period.service.kind, Kind::Flat { .. }) => {
                    left_alone.baseline[tick]
                }
                _ => period.course.power(tick),
            };
            let (power, due) = (
                self.fleet.load().power,
                self.size * shares[nth.saturating_sub(period.controller.request_lead)],
            );
            self.passed.points.push(Point {
                time: period.time(tick),
                due,
                response: power - baseline,
                band: None,
            });
            if let Shape::Flat { sign, grace } = self.call.shape {
                if let Some(gap) = self.judge_interval(sign, grace) {
                    return Ok(Some(self.blame(tick, gap, &obeyed)));
                }
            } else if nth % BLAME_PERIOD == BLAME_PERIOD - 1 {
                let gap = baseline + due - power;
                if gap.abs() > worst.0 {
                    worst = (gap.abs(), self.blame(tick, gap, &obeyed));
                }
            }
            let measured_power = power + period.controller.meter_noise * baseline * meter.normal();
            let (inputs, power_request) = (period.inputs(tick), self.size * shares[nth]);
            pending.push_back(match &mut driver {
                Driver::Feedback(feedback) => feedback.tick(measured_power, power_request),
                Driver::WithModels(controller) => {
                    let seen = Observation {
                        measured_power,
                        power_request,
                        voltage: inputs.voltage,
                        ..Observation::default()
                    };
                    controller.tick(&seen.in_weather(inputs.weather()))?
                }
            });
            obeyed = pending.pop_front().unwrap_or_default();
            self.fleet.tick(&obeyed.applied_to(&inputs), 1)?;
            self.read_costs(tick + 1);
        }
        Ok((!self.judge_whole()).then_some(worst.1))
    }

    /// If the last point ends an interval whose mean is outside the band, by how much that misses what is due.
    fn judge_interval(&mut self, sign: f64, grace: usize) -> Option<f64> {
        let (period, done) = (self.rig.period, self.passed.points.len());
        let judged = self.call.ticks - grace;
        let count = (judged / period.ticks_in(period.service.mean_over).max(1)).max(1);
        let edge = |nth: usize| grace + nth * judged / count;
        let nth = ((done.checked_sub(grace + 1)? + 1) * count).div_ceil(judged);
        if edge(nth) != done {
            return None;
        }
        let band = self.band(sign, sign);
        let points = &mut self.passed.points[edge(nth - 1)..];
        points.iter_mut().for_each(|point| point.band = Some(band));
        let mean = points.iter().map(|point| point.response).sum::<f64>() / points.len() as f64;
        (mean < band[0] || mean > band[1]).then_some(sign * self.size - mean)
    }

    /// Whether a signal or a schedule has been followed well enough.
    fn judge_whole(&mut self) -> bool {
        let period = self.rig.period;
        let (due, response): (Vec<f64>, Vec<f64>) =
            self.passed.points.iter().map(|point| (point.due, point.response)).unzip();
        match (&self.call.shape, &period.service.kind) {
            (Shape::Signal, Kind::Regulation { least_score, least_precision }) => {
                self.passed.score = PjmScore::new(&due, &response, period.time_step());
                self.passed
                    .score
                    .is_none_or(|score| score.total() >= *least_score && score.precision >= *least_precision)
            }
            (Shape::Schedules(_), Kind::Storage { rms_error }) => {
                let error = score::rms_error(&due, &response)
                    / self.rig.left_alone.mean_baseline(self.call.start..self.call.end());
                self.passed.rms_error = Some(error);
                error <= *rms_error
            }
            _ => true,
        }
    }

    /// Has the relays hold the size as a reserve, while the frequency goes over `stairs`.
    fn respond(&mut self, stairs: &[Stair]) -> Result<Option<Limit>> {
        let (period, clock_step) = (self.rig.period, self.fleet.clock_step());
        let Kind::Frequency { curve, begin_within, .. } = &period.service.kind else { return Ok(None) };
        let (per_tick, sign) = (self.fleet.steps_per_tick() as usize, stairs[0].deviation.signum());
        let steps_in = |time: f64| (time / clock_step + 1e-9) as usize;
        let (mut step, mut before) = (0, 0.0);
        for (nth, stair) in stairs.iter().enumerate() {
            let (from, to) = (step, (step + steps_in(stair.length)).min(self.call.ticks * per_tick));
            let begun = begin_within.filter(|_| stair.has_grace).map(|time| from + steps_in(time));
            let delivered = from + if stair.has_grace { steps_in(period.service.deliver_within) } else { 0 };
            // The last stair lasts to the end of its tick, where the costs are read.
            let end = if nth + 1 == stairs.len() { self.call.ticks * per_tick } else { to };
            while step < end {
                self.rig.progress.check()?;
                let tick = self.call.start + step / per_tick;
                let stops = [from + 1, begun.unwrap_or(0), delivered, to, (step / per_tick + 1) * per_tick];
                let stop = stops.into_iter().filter(|&stop| stop > step).fold(end, usize::min);
                let frequency = curve.nominal_frequency + stair.deviation;
                let inputs = Inputs { frequency, frequency_reserve: self.size, ..period.inputs(tick) };
                self.fleet.advance(&inputs, (stop - std::mem::replace(&mut step, stop)) as u64)?;
                if step % per_tick == 0 {
                    self.read_costs(tick + 1);
                }
                if step > to {
                    continue;
                }
                let band = (step >= delivered).then(|| self.band(stair.due, sign));
                let (due, response) = (stair.due * self.size, self.fleet.reserve_response());
                let time = period.time(self.call.start) + step as f64 * clock_step;
                self.passed.points.push(Point { time, due, response, band });
                let (change, made) = (due - before, response - before);
                let is_late =
                    begun == Some(step) && change.abs() > BEGUN * self.size && made / change < BEGUN;
                if is_late || band.is_some_and(|[low, high]| response < low || response > high) {
                    return Ok(Some(self.blame(tick, due - response, &Command::default())));
                }
            }
            before = stair.due * self.size;
        }
        Ok(None)
    }
}
