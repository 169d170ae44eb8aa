//! The weather, as one value that passes whole from the inputs to the physics.

mod history;

pub(crate) use history::History;
use serde::{Deserialize, Serialize};

use crate::{error::Result, input::Range};

/// What it is like outdoors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Weather {
    /// K.
    pub temperature: f64,
    /// Global horizontal irradiance, W/m².
    pub sun: f64,
}

impl Weather {
    pub(crate) const NOMINAL: Self = Self { temperature: 305.15, sun: 0.0 };
    pub(crate) const SUN: Range = Range::new(0.0, 2000.0, "W/m2");

    pub(crate) fn check(&self) -> Result<()> {
        Range::TEMPERATURE.check("the ambient temperature", self.temperature)?;
        Self::SUN.check("the solar irradiance", self.sun).map(drop)
    }

    /// The share `share` of the way from here to `other`.
    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + share * (to - from);
        Self { temperature: between(self.temperature, other.temperature), sun: between(self.sun, other.sun) }
    }
}

impl Default for Weather {
    fn default() -> Self {
        Self::NOMINAL
    }
}
