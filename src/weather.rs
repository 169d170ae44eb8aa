//! The weather, as one value that passes whole from the inputs to the physics.

use serde::{Deserialize, Serialize};

/// What it is like outdoors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Weather {
    /// K.
    pub temperature: f64,
}

impl Weather {
    pub(crate) const NOMINAL: Self = Self { temperature: 305.15 };

    /// The share `share` of the way from here to `other`.
    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + share * (to - from);
        Self { temperature: between(self.temperature, other.temperature) }
    }
}

impl Default for Weather {
    fn default() -> Self {
        Self::NOMINAL
    }
}
