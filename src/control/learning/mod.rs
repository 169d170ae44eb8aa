//! What a controller learns of its loop from the meter, and the commands that follow from that alone.
//!
//! Its constants were tuned on RegD, on the made-up signal and on the presets' days; see `docs/validation.md`.

mod response;
mod sketch;
mod trust;

use response::{Effect, LAGS, Response, Setting};
use serde::{Deserialize, Serialize};
use sketch::{Motion, Sketch};
pub(super) use trust::{Misses, Trust};

use super::{Method, Options};
use crate::aggregate::LinearModel;

/// The sketches' bands, over the believed one, and their blurs.
const BANDS: [f64; 3] = [1.0, 0.6, 1.7];
const BLURS: [f64; 5] = [1.0, 0.03, 0.12, 0.35, 3.0];
/// How much later than `loopDelay` says a command may be found to act, s.
const LATENESS: f64 = 12.0;
/// The ticks over which a sketch's misses are remembered.
const MEMORY: f64 = 1000.0;
/// The greatest chance of switching, in a second and in a tick. More would lock out the whole fleet at once, and
/// commands on their way would count the same devices.
const MOST_CHANCE_PER_SECOND: f64 = 0.2;
const MOST_CHANCE_PER_TICK: f64 = 0.5;
/// The furthest that the set-point moves in a tick, in bands, without blur and with a blur of 1 or more.
const LONGEST_SHARP_MOVE: f64 = 0.2;
const LONGEST_BLURRED_MOVE: f64 = 0.35;
/// A leap towards a sharp front would rest on knowing just where that is. So a move is held to this many bands in 2 s,
/// times the root of the tick, unless it is the share `APPROACH` of the way across a gap.
const USUAL_SHARP_MOVE: f64 = 0.03;
const APPROACH: f64 = 0.2;
/// How freely the gains change. Without a sketch they must stand for all that it would know.
const WANDER_WITH_SKETCH: f64 = 0.2;
const WANDER_WITHOUT_SKETCH: f64 = 0.5;
/// A miss of this share of the baseline shortens the moves by the factor `BRAKING`, and any other lets them grow
/// again by `RECOVERY`. So a loop that begins to swing is soon too gentle to.
const BAD_MISS: f64 = 0.03;
const BRAKING: f64 = 0.7;
const RECOVERY: f64 = 1.03;
const HARDEST_BRAKING: f64 = 0.15;
/// The share of its full power that an inverter is first taken to add for a band of the set-point.
const DROOP: f64 = 0.2;

/// What a fleet is commanded by.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lever {
    Setpoint,
    Switches,
}

/// The little that learning takes from the parameters, all of it as a first guess.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub lever: Lever,
    pub time_step: f64,
    pub loop_delay: usize,
    pub device_count: f64,
    /// K, and the sum of a device's speeds in its two modes, K/s.
    pub band: f64,
    pub speed: f64,
    /// s.
    pub lockout: f64,
    /// The unit of power, W.
    pub installed: f64,
}

/// The fleet as it would be now if left alone.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Rest {
    /// W, and its change in the last tick.
    pub power: f64,
    pub rise: f64,
    /// W, were every device to run.
    pub installed: f64,
    /// 1 if they cool, and −1 if they heat.
    pub sign: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Candidate {
    /// `None` if the effect is in proportion to the command: for switches, and for the set-point of inverters.
    sketch: Option<Sketch>,
    response: Response,
    /// Its recent squared misses.
    misses: f64,
}

/// What has been learnt.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Learning {
    candidates: Vec<Candidate>,
    best: usize,
    rest: Rest,
    /// The lever's last value.
    last: f64,
    /// The share of its usual stride that the set-point is allowed. Any beyond 1 is a reserve.
    freedom: f64,
}

impl Rest {
    fn duty(&self) -> f64 {
        (self.power / self.installed.max(1e-9)).clamp(0.02, 0.98)
    }
}

impl Guess {
    pub fn new(model: &LinearModel, options: &Options) -> Self {
        let switches = matches!(options.method, Method::Switching | Method::QLearning(_) | Method::Feedback);
        let (band, speed, lockout) = model.typical_device();
        Self {
            lever: if switches { Lever::Switches } else { Lever::Setpoint },
            time_step: model.setup().time_step,
            loop_delay: options.loop_delay,
            device_count: model.setup().device_count.into(),
            band,
            speed,
            lockout,
            installed: model.installed_power().max(1e-9),
        }
    }

    fn setting(&self, rest: &Rest) -> Setting {
        let late = ((LATENESS / self.time_step).ceil() as usize).clamp(1, LAGS - 2);
        let duty = rest.duty();
        Setting {
            time_step: self.time_step,
            lags: self.loop_delay.saturating_sub(1)..self.loop_delay + late + 1,
            stated_lag: self.loop_delay,
            baseline: rest.power / self.installed,
            rise: rest.rise / self.installed,
            device_power: 1.0 / self.device_count,
            turnover: (2.0 * duty * (1.0 - duty) * self.speed * self.time_step / self.band).min(1.0),
        }
    }

    /// A candidate's motion, and how many of its bands a kelvin of offset is.
    fn motion(&self, index: usize, rest: &Rest) -> (Motion, f64) {
        let band = self.band * BANDS[index % BANDS.len()];
        let duty = 0.5 + 0.7 * (rest.duty() - 0.5);
        (
            Motion::new(
                self.speed * self.time_step / band,
                duty,
                BLURS[index / BANDS.len() % BLURS.len()],
                self.lockout / self.time_step,
            ),
            rest.sign / band,
        )
    }
}

impl Learning {
    pub fn new(guess: &Guess, rest: Rest) -> Self {
        let candidate =
            |sketch| Candidate { sketch, response: Response::new(&guess.setting(&rest)), misses: 0.0 };
        let sketched = |index| candidate(Some(Sketch::new(guess.motion(index, &rest).0, 0.0)));
        let candidates = match guess.lever {
            Lever::Setpoint => {
                (0..BANDS.len() * BLURS.len()).map(sketched).chain([candidate(None)]).collect()
            }
            Lever::Switches => vec![candidate(None)],
        };
        Self { candidates, best: 0, rest, last: 0.0, freedom: 1.0 }
    }

    fn response(&self) -> &Response {
        &self.candidates[self.best].response
    }

    pub fn last(&self) -> f64 {
        self.last
    }

    pub fn rest(&self) -> Rest {
        self.rest
    }

    pub fn set_rest(&mut self, rest: Rest) {
        self.rest = rest;
    }

    /// Takes in a reading in W, and returns by how much the candidate in use missed it.
    pub fn correct(&mut self, guess: &Guess, power: f64, variance: f64) -> f64 {
        let (unit, mut best_miss) = (guess.installed, 0.0);
        for (index, candidate) in self.candidates.iter_mut().enumerate() {
            let miss = candidate.response.correct(power / unit, variance / (unit * unit));
            candidate.misses += miss * miss - candidate.misses / MEMORY;
            if index == self.best {
                best_miss = miss * unit;
            }
        }
        let misses = |index: &usize| self.candidates[*index].misses;
        self.best = (0..self.candidates.len()).min_by(|a, b| misses(a).total_cmp(&misses(b))).unwrap_or(0);
        let factor = if best_miss.abs() > self.bad_miss(guess, variance) { BRAKING } else { RECOVERY };
        self.freedom = (self.freedom * factor).clamp(HARDEST_BRAKING, self.freedom.max(1.0));
        best_miss
    }

    /// The miss, W, that is too great to be the meter's or chance, for a reading with this variance.
    pub fn bad_miss(&self, guess: &Guess, variance: f64) -> f64 {
        let setting = guess.setting(&self.rest);
        let scatter = variance + setting.device_power * setting.turnover * guess.installed * guess.installed;
        let size = BAD_MISS * (self.rest.power + 0.1 * self.rest.installed);
        (16.0 * scatter + size * size).sqrt()
    }

    /// The ticks until a command is obeyed, in the mean.
    pub fn delay(&self, guess: &Guess) -> f64 {
        self.response().delay(&guess.setting(&self.rest))
    }

    /// How far commands act when `loopDelay` says: 1 if at least half of their effect comes then, and 0 below a quarter.
    pub fn punctuality(&self, guess: &Guess) -> f64 {
        (4.0 * self.response().stated_share(&guess.setting(&self.rest)) - 1.0).clamp(0.0, 1.0)
    }

    /// A chance of switching acts on the resting power or on the running, and an inverter follows the set-point.
    fn plain_effect(&self, guess: &Guess, value: f64, level: f64) -> Effect {
        let whole = self.rest.installed / guess.installed;
        let change = match guess.lever {
            Lever::Switches if value > 0.0 => value * (whole - level).max(0.2 * whole),
            Lever::Switches => value * level.max(0.002),
            Lever::Setpoint => DROOP * self.rest.sign * (self.last - value) / guess.band,
        };
        [change.max(0.0), change.min(0.0)]
    }

    /// The power, W, that a value of the lever leads to: an offset in K, or a chance of switching.
    pub fn power_after<'a>(&'a self, guess: &'a Guess) -> impl Fn(f64) -> f64 + 'a {
        let (candidate, (motion, per_kelvin)) =
            (&self.candidates[self.best], guess.motion(self.best, &self.rest));
        let (outlook, [up, down]) =
            (candidate.response.outlook(&guess.setting(&self.rest)), candidate.response.cautious_gains());
        move |value| {
            let effect = match &candidate.sketch {
                Some(sketch) => sketch.effect(value * per_kelvin, motion),
                None => self.plain_effect(guess, value, outlook),
            };
            (outlook + up * effect[0] + down * effect[1]) * guess.installed
        }
    }

    /// How far the set-point may move in the next tick, K, if it has `distance` to go.
    pub fn stride(&self, guess: &Guess, distance: f64) -> f64 {
        let freedom = self.freedom.min(1.0);
        let sharpness = BLURS.get(self.best / BANDS.len()).map_or(0.0, |blur| (1.0 - blur).max(0.0));
        let between = |sharp: f64| LONGEST_BLURRED_MOVE + sharpness * (sharp - LONGEST_BLURRED_MOVE);
        let usual = between(USUAL_SHARP_MOVE) * (0.5 * guess.time_step).sqrt() * guess.band;
        freedom * usual.max(APPROACH * freedom * distance).min(between(LONGEST_SHARP_MOVE) * guess.band)
    }

    /// Forgets what was true only of the model's commands, as its own take over.
    pub fn take_over(&mut self, guess: &Guess) {
        // The commands on their way will be missed, and are no reason to brake.
        self.freedom = 3.0;
        if guess.lever == Lever::Switches {
            self.candidates.iter_mut().for_each(|candidate| candidate.response.forget_gains());
        }
    }

    /// The chance of switching that meets a target in W.
    pub fn chance(&self, guess: &Guess, target: f64) -> f64 {
        let after = self.power_after(guess);
        let (free, way) = (after(0.0), (target - after(0.0)).signum());
        way * ((target - free) / (after(way) - free))
            .min((MOST_CHANCE_PER_SECOND * guess.time_step).min(MOST_CHANCE_PER_TICK))
    }

    /// Moves on by the tick in which this value of the lever is sent.
    pub fn predict(&mut self, guess: &Guess, value: f64) {
        let setting = guess.setting(&self.rest);
        let plain = self.plain_effect(guess, value, self.response().outlook(&setting));
        for (index, Candidate { sketch, response, .. }) in self.candidates.iter_mut().enumerate() {
            let (motion, per_kelvin) = guess.motion(index, &self.rest);
            let pace = (guess.time_step / 1800.0).min(0.2);
            let effect =
                sketch.as_mut().map_or(plain, |sketch| sketch.step(value * per_kelvin, motion, pace));
            let wander = if sketch.is_some() { WANDER_WITH_SKETCH } else { WANDER_WITHOUT_SKETCH };
            response.predict(effect, wander, &setting);
        }
        self.last = value;
    }

    /// Whether it could have come from `other` by learning.
    pub fn is_like(&self, other: &Self) -> bool {
        let alike = |(saved, other): (&Candidate, &Candidate)| {
            saved.sketch.as_ref().map(Sketch::is_sound) == other.sketch.as_ref().map(|_| true)
                && saved.response.is_like(&other.response)
        };
        let Rest { power, rise, installed, sign } = self.rest;
        [power, rise, installed, sign, self.last, self.freedom].iter().all(|number| number.is_finite())
            && self.candidates.len() == other.candidates.len()
            && self.best < self.candidates.len()
            && self.candidates.iter().zip(&other.candidates).all(alike)
    }
}
