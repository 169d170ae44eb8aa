//! A bus's supply, and the devices of one group on it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{block::BLOCK, tally::Tally};
use crate::{
    equipment::{DROPOUT, Exposure, HeatShares},
    fleet::Inputs,
};

/// A fleet that is not split is on one.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Bus {
    /// Now, per unit.
    pub voltage: f64,
    pub exposure: Exposure,
    /// The frequency's deviation at the last step of the clock, per unit.
    pub deviation: f64,
    /// How many of each [`BLOCK`] devices the relays call; negative calls them off.
    pub call: i32,
    /// In the last tick: the heat that the voltage allowed, and what the bus added to the set-points, K.
    pub heat: HeatShares,
    pub offset: f64,
}

impl Bus {
    pub fn new(voltage: f64) -> Self {
        Self {
            voltage,
            exposure: Exposure::default(),
            deviation: 0.0,
            call: 0,
            heat: HeatShares::at(voltage),
            offset: 0.0,
        }
    }

    pub fn is_live(&self) -> bool {
        self.voltage >= DROPOUT
    }

    pub fn is_sound(&self) -> bool {
        Inputs::VOLTAGE.contains(self.voltage)
            && Inputs::OFFSET.contains(self.offset)
            && self.deviation.abs() <= 10.0
            && self.call.unsigned_abs() as usize <= BLOCK
            && self.exposure.is_sound()
            && self.heat.is_sound()
    }
}

/// The devices of one group on one bus.
#[derive(Clone)]
pub(super) struct Section {
    pub bus: u32,
    pub group: u32,
    /// Those that hold them.
    pub blocks: Range<u32>,
    pub tally: Tally,
}
