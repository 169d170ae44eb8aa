//! What the devices of one group share in one tick.

use crate::{
    device::Kind,
    fleet::{BINS, Inputs, Setup},
    physics::AnyTick,
    random::{LaneKey, Purpose},
};

#[derive(Clone, Copy)]
pub(super) struct Tick {
    /// The clock step at which the tick ends.
    pub now: u64,
    pub live: bool,
    /// Whether the supply came back in this tick.
    pub restored: bool,
    pub commands: Option<Commands>,
    pub physics: AnyTick,
}

#[derive(Clone, Copy)]
pub(super) struct Commands {
    /// The switching probabilities in order of rising demand: for devices that cool, and for those that heat.
    pub by_demand: [[f32; BINS]; 2],
    pub key: LaneKey,
}

impl Tick {
    /// Tick `number` of a group, which follows one with the inputs `before`. Tick 0 is the one that would
    /// have ended at the start.
    pub fn new(setup: &Setup, group: usize, before: &Inputs, inputs: &Inputs, number: u64, now: u64) -> Self {
        let begins = setup.start_time + (number as f64 - 1.0) * setup.time_step;
        let (situation, seeds) = (setup.situation(before, inputs, begins), setup.seeds(group));
        let physics = &setup.fleet.groups[group];
        let live = physics.supply(&situation).live;
        let commands =
            inputs.commands(Kind::Cooling).zip(inputs.commands(Kind::Heating)).map(|(cooling, heating)| {
                Commands {
                    by_demand: [cooling, heating].map(|bins| bins.map(|probability| probability as f32)),
                    key: LaneKey::new(seeds.stream(Purpose::Commands).fork(number)),
                }
            });
        Self {
            now,
            live,
            restored: live && before.voltage != inputs.voltage && !physics.supply(&before.at(begins)).live,
            commands,
            physics: physics.tick(&situation, seeds, number),
        }
    }
}

/// The lower edge of a bin, in half bands from the middle of the band.
pub(super) const fn bin_edge(bin: usize) -> f32 {
    (2.0 * bin as f32 - BINS as f32) / BINS as f32
}
