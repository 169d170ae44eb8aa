//! The first-order device that stands for a cluster of appliances in aggregates, estimators and controllers.

use std::{fmt::Debug, sync::Arc};

use super::{Situation, Start};
use crate::device::Device;

/// The most kinds of jump in one group.
pub(crate) const JUMP_KINDS: usize = 3;

/// Devices that an aggregate treats as identical.
#[derive(Clone, Debug)]
pub(crate) struct Cluster {
    /// Its share of the fleet's devices.
    pub share: f64,
    /// As its thermostat sees it over a cycle, in which what is [`Slow`] hardly moves.
    pub device: Device,
    /// The squared coefficient of variation of its members' rates of heat loss.
    pub rate_variation: f64,
    pub equivalent: Arc<dyn Equivalent>,
}

/// What is too slow to follow single cycles, and so follows its cluster's mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Slow {
    /// A temperature, such as a second mass's, in terms that the physics chooses.
    pub store: f64,
}

/// A kind of event that raises a device's demand at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Jump {
    /// How many happen in a second.
    pub rate: f64,
    /// By how much, K, at a demand of 0.
    pub size: f64,
    /// The share of the demand there was before that it wipes out.
    pub share: f64,
}

impl Jump {
    pub fn size_at(&self, demand: f64) -> f64 {
        self.size - self.share * demand
    }

    /// The greatest rate that leaves room for all kinds in one tick.
    pub fn greatest_rate(time_step: f64) -> f64 {
        1.0 / (JUMP_KINDS as f64 * time_step)
    }
}

/// What moves a cluster's demand in a tick. Demands count from the set-point of [`Cluster::device`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Conditions {
    /// Where a resting device settles.
    pub resting: f64,
    /// The share of its rated thermal power that a running device delivers.
    pub capacity: f64,
    /// K²/s.
    pub noise: f64,
    pub jumps: [Option<Jump>; JUMP_KINDS],
}

/// What one of a cluster's devices draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Consumption {
    pub live: bool,
    /// While it runs, as shares of its rated power.
    pub real: f64,
    pub reactive: f64,
    /// All the time, W.
    pub base: f64,
    /// The share of its rated thermal power that it delivers for that.
    pub capacity: f64,
}

pub(crate) trait Equivalent: Debug + Send + Sync {
    /// With a heat load greater by the share `load_error`. Unless `may_jump`, jumps are taken as drift and noise.
    fn conditions(&self, situation: &Situation, slow: Slow, load_error: f64, may_jump: bool) -> Conditions;

    fn consumption(&self, situation: &Situation, slow: Slow) -> Consumption;

    fn start(&self, situation: &Situation, start: Start) -> Slow;

    /// What is slow after a tick at whose end the cluster had the mean demand `demand()`.
    fn relax(&self, slow: Slow, demand: &dyn Fn() -> f64, situation: &Situation) -> Slow;

    /// The heat, J, that a device with this mean demand lacks to be at its set-point.
    fn missing_heat(&self, slow: Slow, demand: f64) -> f64;

    /// All its heat capacity, J/K, and its conductance to its surroundings, W/K.
    fn capacitance_and_conductance(&self) -> (f64, f64);

    /// Its parameters that are not at their defaults, by name.
    fn described(&self) -> Vec<(&'static str, [f64; 1])>;
}
