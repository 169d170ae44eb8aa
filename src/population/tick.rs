//! What the devices of one group share in one tick.

use crate::{
    device::Kind,
    fleet::{BINS, Inputs, Setup},
    physics::AnyTick,
    random::{LaneKey, Purpose, Stream},
    vector::WORD,
};

#[derive(Clone)]
pub(super) struct Tick {
    /// The clock step at which the tick ends.
    pub now: u64,
    pub commands: Vec<Commands>,
    /// What comes over the air, unless reception is perfect.
    pub arrivals: Option<Box<Arrivals>>,
    /// At nominal voltage: each bus's own is in the blocks.
    pub physics: AnyTick,
}

#[derive(Clone, Copy)]
pub(super) struct Commands {
    /// The switching probabilities in order of rising demand: for devices that cool, and for those that heat.
    pub by_demand: [[f32; BINS]; 2],
    pub key: LaneKey,
    /// The devices of each word that get them in this tick.
    pub lanes: u64,
}

#[derive(Clone)]
pub(super) struct Arrivals {
    /// The offset that reaches each device of a word in this tick, unless it is lost.
    pub offsets: [f32; WORD],
    pub losses: Stream,
}

impl Commands {
    /// Those in `inputs`, if any, for tick `number` of a group.
    pub fn new(setup: &Setup, group: usize, inputs: &Inputs, number: u64, lanes: u64) -> Option<Self> {
        inputs.commands(Kind::Cooling).zip(inputs.commands(Kind::Heating)).map(|(cooling, heating)| Self {
            by_demand: [cooling, heating].map(|bins| bins.map(|probability| probability as f32)),
            key: LaneKey::new(setup.seeds(group).stream(Purpose::Commands).fork(number)),
            lanes,
        })
    }
}

impl Tick {
    /// Tick `number` of a group, which follows one with the inputs `before`. Tick 0 is the one that would
    /// have ended at the start.
    pub fn new(setup: &Setup, group: usize, before: &Inputs, inputs: &Inputs, number: u64, now: u64) -> Self {
        let begins = setup.start_time + (number as f64 - 1.0) * setup.time_step;
        let situation = setup.situation(before, &Inputs { voltage: 1.0, ..*inputs }, begins);
        Self {
            now,
            commands: Commands::new(setup, group, inputs, number, u64::MAX).into_iter().collect(),
            arrivals: None,
            physics: setup.fleet.groups[group].tick(&situation, setup.seeds(group), number),
        }
    }
}

/// The lower edge of a bin, in half bands from the middle of the band.
pub(super) const fn bin_edge(bin: usize) -> f32 {
    (2.0 * bin as f32 - BINS as f32) / BINS as f32
}
