//! Whether compressors have dynamics of their own.

use super::{Fleet, Relays};
use crate::{equipment::motor::Motor, error::Result, input::Range};

/// The single-phase compressors of a fleet, described in `docs/methods/faults.md`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motors {
    /// Whether they stall, trip and restart.
    pub dynamics: bool,
    /// Per unit, for the groups that give none.
    pub stall_voltage: f64,
}

impl Motors {
    pub(crate) const STATIC: Self = Self { dynamics: false, stall_voltage: 0.45 };
    /// The longest step of their dynamics: a quarter of a mains cycle.
    const PERIOD: f64 = 0.004;

    pub(crate) fn check(&self) -> Result<()> {
        Range::SHARE.check("stallVoltage", self.stall_voltage).map(drop)
    }

    /// How many steps a tick has on the clock that they share with `relays`.
    pub(crate) fn steps_per_tick(&self, relays: &Relays, time_step: f64) -> u64 {
        let steps = if self.dynamics { (time_step / Self::PERIOD - 1e-9).ceil() as u64 } else { 1 };
        steps.max(relays.readings_per_tick(time_step))
    }

    /// By group, its motor if that has dynamics.
    pub(crate) fn of(&self, fleet: &Fleet) -> Vec<Option<Motor>> {
        let motors = fleet.groups.iter().map(|group| {
            let equipment = group.equipment();
            (self.dynamics && equipment.can_stall())
                .then(|| Motor::new(group.motor, &equipment, self.stall_voltage))
        });
        motors.collect()
    }
}

impl Default for Motors {
    fn default() -> Self {
        Self::STATIC
    }
}
