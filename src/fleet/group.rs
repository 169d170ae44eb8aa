//! A group of like devices.

use std::ops::Deref;

use crate::physics::{GroupPhysics, Physics};

/// Devices of one kind whose parameters follow the same laws.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub name: String,
    /// Its share of the fleet's devices.
    pub share: f64,
    pub physics: Physics,
}

impl Deref for Group {
    type Target = dyn GroupPhysics;

    fn deref(&self) -> &Self::Target {
        &*self.physics
    }
}

impl Group {
    /// A thermostat is read once a tick and acts a tick later. With ticks that take the median device
    /// across a fifth of its band, that makes cycles 30 % longer, and a water heater's energy 2 % greater.
    pub fn longest_tick(&self) -> f64 {
        let median = self.median();
        0.2 * median.deadband * median.capacitance / median.thermal_power
    }
}
