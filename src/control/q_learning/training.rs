//! Learning a policy by trial, on a simulated fleet that follows random references.

use super::{ERROR_EDGES, Policy, action_count, describe, probabilities, state, state_count};
use crate::{
    aggregate::{LinearModel, Options},
    error::Result,
    fleet::{Inputs, Setup, Start},
    input::Range,
    random::{Purpose, Stream},
};

const DISCOUNT: f64 = 0.3;
const EXPLORATION: f64 = 0.5;
const TICKS_PER_EPISODE: usize = 360;
/// The reward's error is in kilowatts of a fleet with this installed power, whatever the real one's size.
const REWARD_FLEET: f64 = 2800.0;
/// The rate of learning is the number of tries to this power.
const RATE_EXPONENT: f64 = -0.8;
/// A state is judged by itself once each action has been tried so often in it.
const FEWEST_TRIES: u32 = 3;

/// What is known of one action in one state.
#[derive(Clone, Copy, Default)]
struct Entry {
    value: f64,
    tries: u32,
}

/// Q-learning under way.
pub struct Training {
    setup: Setup,
    bins: usize,
    steady: LinearModel,
    stream: Stream,
    /// By state and action.
    table: Vec<Entry>,
}

impl Training {
    pub(crate) const BINS: Range = Range::new(1.0, 2.0, "");

    /// Begins to learn for a fleet and tick, with `bins` coarse bins across the band: 1 or 2.
    pub fn new(setup: &Setup, bins: usize) -> Result<Self> {
        Self::BINS.check("the number of bins", bins as f64)?;
        let setup = Setup { start: Start::Steady, ..setup.clone() };
        let steady = LinearModel::new(&setup, Options::default())?;
        let table = vec![Entry::default(); state_count(bins) * action_count(bins)];
        Ok(Self { stream: Stream::new(setup.seed, Purpose::Training), setup, bins, steady, table })
    }

    fn row(&self, state: usize) -> &[Entry] {
        &self.table[state * action_count(self.bins)..][..action_count(self.bins)]
    }

    /// Runs one episode from the steady state, and returns its mean reward.
    pub fn episode(&mut self) -> f64 {
        let (mut model, baseline, count) =
            (self.steady.clone(), self.steady.load().power, action_count(self.bins));
        let (mut inputs, mut target, mut earned): (Inputs, f64, f64) = (*model.inputs(), baseline, 0.0);
        let mut now = state(&mut model, &inputs, target, self.bins);
        for _ in 0..TICKS_PER_EPISODE {
            let explore = self.stream.uniform() < EXPLORATION;
            let action =
                if explore { (self.stream.uniform() * count as f64) as usize } else { best(self.row(now)).0 };
            inputs.switch_probability = probabilities(action, self.bins);
            model.step(&inputs);
            let error = REWARD_FLEET * (target - model.load().power) / model.installed_power();
            let reward = 1.0 / libm::log(error * error + 2.0);
            // The reference wanders within a quarter of the baseline, and now and then jumps.
            let stride = if self.stream.uniform() < 0.05 { 0.15 } else { 0.01 };
            target =
                (target + baseline * stride * self.stream.normal()).clamp(0.75 * baseline, 1.25 * baseline);
            let next = state(&mut model, &inputs, target, self.bins);
            let outlook = reward + DISCOUNT * best(self.row(next)).1;
            let Entry { value, tries } = &mut self.table[now * count + action];
            *tries += 1;
            *value += (outlook - *value) * libm::pow(f64::from(*tries), RATE_EXPONENT);
            (now, earned) = (next, earned + reward);
        }
        earned / TICKS_PER_EPISODE as f64
    }

    /// The best action in each state. One that was met too seldom to judge gets what did best over all
    /// states with its level of error.
    pub fn policy(&self) -> Policy {
        let (count, per_level) =
            (action_count(self.bins), state_count(self.bins) / (2 * ERROR_EDGES.len() + 1));
        let level = |level: usize| {
            let states = level * per_level..(level + 1) * per_level;
            let pooled = (0..count).map(|action| {
                let tried = states.clone().map(|state| self.row(state)[action]);
                let (sum, tries) = tried.fold((0.0, 0), |(sum, all), Entry { value, tries }| {
                    (sum + value * f64::from(tries), all + tries)
                });
                Entry { value: sum / f64::from(tries.max(1)), tries }
            });
            let fallback = best(&pooled.collect::<Vec<_>>()).0;
            states.map(move |state| {
                let row = self.row(state);
                let is_known = row.iter().all(|entry| entry.tries >= FEWEST_TRIES);
                (if is_known { best(row).0 } else { fallback }) as u8
            })
        };
        let actions = (0..=2 * ERROR_EDGES.len()).flat_map(level).collect();
        Policy { bins: self.bins, time_step: self.setup.time_step, fleet: describe(&self.setup), actions }
    }
}

/// The first action with the greatest value, and that value.
fn best(row: &[Entry]) -> (usize, f64) {
    row.iter().enumerate().fold(
        (0, 0.0),
        |best, (action, &Entry { value, .. })| if value > best.1 { (action, value) } else { best },
    )
}
