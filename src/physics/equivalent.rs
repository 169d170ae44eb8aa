//! The first-order device that stands for a cluster of appliances in aggregates, estimators and controllers.

use std::{fmt::Debug, sync::Arc};

use super::{Situation, Start};
use crate::{device::Device, weather::History};

/// An aggregate holds habits for this long, s, so that its matrices need not be remade in every tick. It gives
/// an equivalent the middle of that period as the time.
pub(crate) const HABIT_PERIOD: f64 = 300.0;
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
    /// Whether a device that can both heat and cool now does the opposite of its [`Cluster::device`]. Its
    /// demands then have the opposite sign too.
    pub reversed: bool,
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

/// A value that is `low` up to the demand `from`, and moves evenly to `high` at `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ramp {
    pub from: f64,
    pub to: f64,
    pub low: f64,
    pub high: f64,
}

impl Ramp {
    pub fn scaled(self, factor: f64) -> Self {
        Self { low: factor * self.low, high: factor * self.high, ..self }
    }

    pub fn at(&self, demand: f64) -> f64 {
        self.low + (self.high - self.low) * ((demand - self.from) / (self.to - self.from)).clamp(0.0, 1.0)
    }
}

/// How what a running device does depends on its demand from the middle of the band: the sum of its
/// compressor's part and its element's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Curve(pub [Ramp; 2]);

impl Curve {
    pub fn at(&self, demand: f64) -> f64 {
        self.0[0].at(demand) + self.0[1].at(demand)
    }

    pub fn greatest(&self) -> f64 {
        self.0.iter().map(|ramp| ramp.low.max(ramp.high)).sum()
    }

    /// With each part scaled.
    pub fn scaled(self, compressor: f64, element: f64) -> Self {
        Self([self.0[0].scaled(compressor), self.0[1].scaled(element)])
    }

    /// For demands that count from a point `distance` below the middle of the band.
    pub fn moved(self, distance: f64) -> Self {
        Self(self.0.map(|ramp| Ramp { from: ramp.from + distance, to: ramp.to + distance, ..ramp }))
    }
}

/// What moves a cluster's demand in a tick. Demands count from the set-point of [`Cluster::device`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Conditions {
    /// Where a resting device settles.
    pub resting: f64,
    /// The share of its rated thermal power that a running device delivers.
    pub capacity: f64,
    /// What replaces that, if it depends on the demand.
    pub curve: Option<Curve>,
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
    /// What replaces those two, if they depend on the demand.
    pub curves: Option<[Curve; 2]>,
    /// All the time, W and var.
    pub base: f64,
    pub base_reactive: f64,
    /// The share of its rated thermal power that it delivers for `real`.
    pub capacity: f64,
}

pub(crate) trait Equivalent: Debug + Send + Sync {
    /// With a heat load greater by the share `load_error`. Unless `may_jump`, jumps are taken as drift and noise.
    fn conditions(&self, situation: &Situation, slow: Slow, load_error: f64, may_jump: bool) -> Conditions;

    fn consumption(&self, situation: &Situation, slow: Slow) -> Consumption;

    /// Whether it has anything [`Slow`], or a schedule. Without, its conditions follow from the situation alone.
    fn has_memory(&self) -> bool {
        true
    }

    /// At the moment `situation`, which for a kind that is warmed up is where that begins.
    fn start(&self, situation: &Situation, history: &History, start: Start) -> Slow;

    /// By how much the set-point that the owner wants now is warmer than that of [`Cluster::device`], K.
    fn shift(&self, _situation: &Situation, _slow: Slow) -> f64 {
        0.0
    }

    /// Whether a cluster with the mean demand `demand()` is due to change between heating and cooling.
    fn turns(&self, _situation: &Situation, _slow: Slow, _demand: &dyn Fn() -> f64) -> bool {
        false
    }

    /// By how much the appliance is warmer than the `reading` of its thermostat, both from the set-point, K.
    fn unseen_warmth(&self, _slow: Slow, _reading: f64) -> f64 {
        0.0
    }

    /// What is slow after a tick at whose end the cluster had the mean demand `demand()`, and the share
    /// `running()` of it ran.
    fn relax(
        &self,
        slow: Slow,
        demand: &dyn Fn() -> f64,
        running: &dyn Fn() -> f64,
        situation: &Situation,
    ) -> Slow;

    /// The heat, J, that a device with this mean demand lacks to be at its set-point.
    fn missing_heat(&self, situation: &Situation, slow: Slow, demand: f64) -> f64;

    /// All its heat capacity, J/K, and its conductance to its surroundings, W/K.
    fn capacitance_and_conductance(&self) -> (f64, f64);

    /// Its parameters that are not at their defaults, by name.
    fn described(&self) -> Vec<(&'static str, [f64; 1])>;
}
