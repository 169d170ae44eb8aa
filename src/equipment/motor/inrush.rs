//! The current that motors draw while they gather speed.
//!
//! Thermostats act only on ticks, so counting every start would put a false spike on each. What counts is the
//! rise in the motors that run: a single home's start, or a fleet's that is in step. It shows from the next step
//! of the clock on, and so never to a master that looks only on ticks.

use serde::{Deserialize, Serialize};

use super::Motor;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Inrush {
    /// The motors that were switched on when it last looked.
    switched_on: f64,
    /// The clock step of the last rise, what was left of earlier ones then, and the rise itself.
    step: u64,
    earlier: f64,
    newest: f64,
}

impl Inrush {
    pub fn new(switched_on: f64) -> Self {
        Self { switched_on, ..Self::default() }
    }

    /// Takes in the motors that are switched on at `step` of a clock with the period `time`.
    pub fn observe(&mut self, motor: &Motor, switched_on: f64, step: u64, time: f64) {
        let rise = switched_on - std::mem::replace(&mut self.switched_on, switched_on);
        if rise > 0.0 {
            let newest = if step == self.step { self.newest + rise } else { rise };
            *self = Self { switched_on, step, earlier: self.starting(motor, step, time), newest };
        }
    }

    /// The share of the motors that are switched on that is starting.
    pub fn share(&self, motor: &Motor, step: u64, time: f64) -> f64 {
        (self.starting(motor, step, time) / self.switched_on.max(f64::MIN_POSITIVE)).min(1.0)
    }

    fn starting(&self, motor: &Motor, step: u64, time: f64) -> f64 {
        match step.saturating_sub(self.step) as f64 * time {
            0.0 => self.earlier,
            age if age > 12.0 * motor.given.inrush_time => 0.0,
            age => (self.earlier + self.newest) * libm::exp(-age / motor.given.inrush_time),
        }
    }

    pub fn is_sound(&self) -> bool {
        [self.switched_on, self.earlier, self.newest].iter().all(|value| (0.0..1e30).contains(value))
    }
}
