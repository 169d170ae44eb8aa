//! The supply as equipment meets it: the voltage now, and the heat that the voltages of a tick allowed.

use serde::{Deserialize, Serialize};

use super::voltage::{DROPOUT, LOWEST_FITTED};

/// The shares of their heat at nominal voltage that motors and elements give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct HeatShares {
    pub motor: f64,
    pub element: f64,
}

impl HeatShares {
    pub const NOMINAL: Self = Self { motor: 1.0, element: 1.0 };

    pub fn at(voltage: f64) -> Self {
        let square = if voltage < DROPOUT { 0.0 } else { voltage * voltage };
        // A motor keeps its speed, and so moves the same heat, only while the voltage is near nominal.
        Self { motor: (square * (1.0 / (LOWEST_FITTED * LOWEST_FITTED))).min(1.0), element: square }
    }

    pub fn is_sound(&self) -> bool {
        (0.0..=1.001).contains(&self.motor) && (0.0..=4.001).contains(&self.element)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mains {
    /// Per unit.
    pub voltage: f64,
    pub heat: HeatShares,
    /// What induction motors draw, if their dynamics say so: real and reactive, for each watt at nominal voltage.
    pub motors: Option<[f64; 2]>,
}

impl Mains {
    pub const NOMINAL: Self = Self { voltage: 1.0, heat: HeatShares::NOMINAL, motors: None };

    pub fn steady(voltage: f64) -> Self {
        Self { voltage, heat: HeatShares::at(voltage), motors: None }
    }

    pub fn is_live(&self) -> bool {
        self.voltage >= DROPOUT
    }
}

/// The part of the tick under way that passed at earlier voltages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Exposure {
    /// Its share of the tick, and what it adds to the tick's mean.
    phase: f64,
    heat: HeatShares,
}

impl Exposure {
    /// Books `voltage`, which ends `phase` of the way through the tick.
    pub fn book(&mut self, voltage: f64, phase: f64) {
        let (heat, length) = (HeatShares::at(voltage), phase - self.phase);
        if length > 0.0 {
            self.heat.motor += length * heat.motor;
            self.heat.element += length * heat.element;
            self.phase = phase;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.phase == 0.0
    }

    /// The tick's mean, if the rest of it passes at `voltage`.
    pub fn mean(mut self, voltage: f64) -> HeatShares {
        self.book(voltage, 1.0);
        self.heat
    }

    pub fn is_sound(&self) -> bool {
        (0.0..=1.001).contains(&self.phase) && self.heat.is_sound()
    }
}
