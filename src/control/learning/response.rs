//! How the meter answers commands: a small Kalman filter over the loop's offset, gains and delay.

use serde::{Deserialize, Serialize};

use crate::{linear::dot_in_order, time::HOUR};

/// The most ticks over which a command's effect may be spread.
pub(super) const LAGS: usize = 8;
const SIZE: usize = 4 + LAGS;
/// The states: the power, its change in a tick, the logarithms of the gains up and down, and the share of
/// an effect that comes at each lag. Powers are shares of the installed power.
const LEVEL: usize = 0;
const DRIFT: usize = 1;
const GAINS: usize = 2;
const SHARES: usize = 4;

/// The share of an effect by which a single one is off.
const MISFIT: f64 = 0.25;
/// The doubt in a gain's logarithm at the start.
const GAIN_DOUBT: f64 = 0.7;
/// How far from its first guess a gain may be found, as a logarithm.
const GAIN_LIMIT: f64 = 2.5;
/// A gain that falls as its devices run out is back once they have had a rest. So it returns within this time to
/// its usual value, s.
const GAIN_RETURN_TIME: f64 = 200.0;
/// The time within which the usual value follows the gain, s.
const USUAL_GAIN_TIME: f64 = 3600.0;
/// The doubt in the share that comes at a lag: at the start, and its growth while the power moves by its own size.
const LAG_DOUBT: f64 = 0.12;
const LAG_DOUBT_GROWTH: f64 = 0.01;
/// How long a drift lasts, s.
const DRIFT_TIME: f64 = 150.0;

/// What a command should do to the power if the gains are 1: by starts and by stops, the second negative.
pub(super) type Effect = [f64; 2];

/// What is the same for every model of a loop in one tick.
pub(super) struct Setting {
    pub time_step: f64,
    /// The ticks after which the effect may come, and the one that the user has named.
    pub lags: std::ops::Range<usize>,
    pub stated_lag: usize,
    /// The baseline, its change in this tick, and one device's power.
    pub baseline: f64,
    pub rise: f64,
    pub device_power: f64,
    /// The share of the devices that switch in a tick when left alone.
    pub turnover: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Response {
    state: [f64; SIZE],
    covariance: [[f64; SIZE]; SIZE],
    /// Of the commands sent, newest first.
    effects: Vec<Effect>,
    /// By how much the readings' misses have lately had one sign.
    bias: f64,
    /// The logarithms of the usual gains.
    usual: [f64; 2],
}

impl Response {
    pub fn new(setting: &Setting) -> Self {
        let mut response = Self { effects: vec![[0.0; 2]; setting.lags.end], ..Self::default() };
        response.state[LEVEL] = setting.baseline;
        response.state[SHARES + setting.stated_lag - setting.lags.start] = 1.0;
        response.covariance[LEVEL][LEVEL] = 1.0;
        response.forget_gains();
        response.doubt_lags(setting, LAG_DOUBT * LAG_DOUBT);
        response
    }

    /// Goes back to gains of 1, which err partly together.
    pub fn forget_gains(&mut self) {
        for at in GAINS..SHARES {
            (self.state[at], self.usual[at - GAINS], self.covariance[at]) = (0.0, 0.0, [0.0; SIZE]);
            self.covariance.iter_mut().for_each(|row| row[at] = 0.0);
        }
        for (row, column, share) in [(0, 0, 1.0), (0, 1, 0.5), (1, 0, 0.5), (1, 1, 1.0)] {
            self.covariance[GAINS + row][GAINS + column] = share * GAIN_DOUBT * GAIN_DOUBT;
        }
    }

    /// What a lag gains, the one that the user has named loses, so that the shares' sum stays 1.
    fn doubt_lags(&mut self, setting: &Setting, variance: f64) {
        let stated = SHARES + setting.stated_lag - setting.lags.start;
        for lag in (SHARES..SHARES + setting.lags.len()).filter(|&lag| lag != stated) {
            for (row, column, sign) in
                [(lag, lag, 1.0), (stated, stated, 1.0), (lag, stated, -1.0), (stated, lag, -1.0)]
            {
                self.covariance[row][column] += sign * variance;
            }
        }
    }

    pub fn gains(&self) -> [f64; 2] {
        [0, 1].map(|way| libm::exp(self.state[GAINS + way]))
    }

    /// The gains to act on: higher by their doubt, since too weak a command does less harm than too strong a one.
    pub fn cautious_gains(&self) -> [f64; 2] {
        [GAINS, GAINS + 1].map(|at| libm::exp(self.state[at] + self.covariance[at][at]))
    }

    /// Each lag with its share, none negative.
    fn shares(&self, setting: &Setting) -> impl Iterator<Item = (usize, f64)> {
        let shares = &self.state[SHARES..SHARES + setting.lags.len()];
        let sum: f64 = shares.iter().map(|share| share.max(0.0)).sum();
        setting.lags.clone().zip(shares.iter().map(move |share| share.max(0.0) / sum.max(1e-9)))
    }

    /// The share of an effect that comes at the lag that the user has named.
    pub fn stated_share(&self, setting: &Setting) -> f64 {
        self.shares(setting).find(|(lag, _)| *lag == setting.stated_lag).map_or(0.0, |(_, share)| share)
    }

    /// The ticks until a command is obeyed, in the mean.
    pub fn delay(&self, setting: &Setting) -> f64 {
        self.shares(setting).map(|(lag, share)| lag as f64 * share).sum()
    }

    /// The power once all the commands on their way have acted, and before the next does.
    pub fn outlook(&self, setting: &Setting) -> f64 {
        let [up, down] = self.gains();
        let on_the_way = |(lag, share): (usize, f64)| {
            share * self.effects[..lag].iter().map(|effect| up * effect[0] + down * effect[1]).sum::<f64>()
        };
        self.state[LEVEL]
            + (self.state[DRIFT] + setting.rise) * (self.delay(setting) + 1.0)
            + self.shares(setting).map(on_the_way).sum::<f64>()
    }

    /// Takes in a reading, and returns by how much it was missed.
    pub fn correct(&mut self, reading: f64, variance: f64) -> f64 {
        let (miss, cross) = (reading - self.state[LEVEL], self.covariance[LEVEL]);
        let total = cross[LEVEL] + variance;
        // A wild reading moves the level, but teaches no more than one that is three deviations out.
        let trust = (3.0 * total.sqrt() / miss.abs()).min(1.0);
        for (at, (state, row)) in self.state.iter_mut().zip(&mut self.covariance).enumerate() {
            let gain = cross[at] / total;
            *state += gain * miss * if at == LEVEL { 1.0 } else { trust };
            row.iter_mut().zip(cross).for_each(|(entry, other)| *entry -= cross[at] * other / total);
        }
        self.state[GAINS..SHARES].iter_mut().for_each(|gain| *gain = gain.clamp(-GAIN_LIMIT, GAIN_LIMIT));
        self.state[SHARES..].iter_mut().for_each(|share| *share = share.clamp(-0.5, 1.5));
        // Misses of one sign show a disturbance that the level has not been free to follow.
        if cross[LEVEL] < 0.5 {
            self.bias += 0.25 * (miss - self.bias);
            self.covariance[LEVEL][LEVEL] += (self.bias * self.bias - 0.6 * total).max(0.0);
        }
        miss
    }

    /// Moves on by the tick in which a command with this effect is sent. A gain's logarithm may `wander` so far
    /// while the power moves by its own size.
    pub fn predict(&mut self, effect: Effect, wander: f64, setting: &Setting) {
        self.effects.rotate_right(1);
        self.effects[0] = effect;
        let (gains, mut slopes) = (self.gains(), [0.0; SIZE]);
        (slopes[LEVEL], slopes[DRIFT]) = (1.0, 1.0);
        for (at, effect) in self.effects[setting.lags.clone()].iter().enumerate() {
            for way in 0..2 {
                slopes[GAINS + way] += self.state[SHARES + at] * gains[way] * effect[way];
                slopes[SHARES + at] += gains[way] * effect[way];
            }
        }
        let (moved, kept) =
            (slopes[GAINS].abs() + slopes[GAINS + 1].abs(), libm::exp(-setting.time_step / DRIFT_TIME));
        self.state[LEVEL] += self.state[DRIFT] + setting.rise + slopes[GAINS] + slopes[GAINS + 1];
        self.state[DRIFT] *= kept;

        let dot = |row: &[f64; SIZE]| dot_in_order(row, &slopes);
        let mut cross = self.covariance.each_ref().map(dot);
        cross[LEVEL] = dot(&cross);
        self.covariance[LEVEL] = cross;
        self.covariance.iter_mut().zip(cross).for_each(|(row, cross)| row[LEVEL] = cross);
        self.covariance[DRIFT].iter_mut().for_each(|entry| *entry *= kept);
        self.covariance.iter_mut().for_each(|row| row[DRIFT] *= kept);

        let size = setting.baseline.max(0.01);
        self.covariance[LEVEL][LEVEL] +=
            setting.device_power * (setting.turnover + moved) + (MISFIT * moved).powi(2);
        // A fleet that is held away from its baseline drifts back, within about the time of a cycle.
        let pull = ((self.state[LEVEL] - setting.baseline).abs() + 0.03 * size)
            * setting.turnover.max(0.002 * setting.time_step).min(0.5);
        self.covariance[DRIFT][DRIFT] += (1.0 - kept * kept) * (pull * pull + setting.rise * setting.rise);
        self.age_gains(&slopes, gains, size, wander, setting);
        self.doubt_lags(setting, LAG_DOUBT_GROWTH * LAG_DOUBT_GROWTH * (moved / size).min(0.2));
    }

    /// Doubts each gain by how far it has moved the power, against a baseline of `size`, and lets one that has fallen
    /// return to its usual value.
    fn age_gains(
        &mut self,
        slopes: &[f64; SIZE],
        gains: [f64; 2],
        size: f64,
        wander: f64,
        setting: &Setting,
    ) {
        let [back, along] =
            [GAIN_RETURN_TIME, USUAL_GAIN_TIME].map(|time| 1.0 - libm::exp(-setting.time_step / time));
        for (usual, at) in self.usual.iter_mut().zip(GAINS..) {
            let room = (1.0 - self.covariance[at][at] / (GAIN_DOUBT * GAIN_DOUBT)).max(0.0);
            let wear =
                (slopes[at].abs() / (gains[at - GAINS].min(1.0) * size)).min(0.2) + setting.time_step / HOUR;
            self.covariance[at][at] += wander * wander * wear * room;
            let lack = *usual - self.state[at];
            self.state[at] += back * lack.max(0.0);
            *usual -= along * lack;
        }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let numbers =
            self.covariance.iter().flatten().chain(&self.state).chain(self.effects.iter().flatten());
        self.effects.len() == other.effects.len()
            && numbers.chain(&self.usual).chain([&self.bias]).all(|number| number.abs() < 1e100)
    }
}
