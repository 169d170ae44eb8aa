//! How a group starts, and what it meets from then on.

use crate::{
    equipment::Mains,
    weather::{History, Weather},
};

/// The state of a fleet at the start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// The stationary state under the start inputs.
    Steady,
    /// Temperatures normal around the set-point.
    Synchronised {
        /// The chance that a device runs.
        on_fraction: f64,
        /// Standard deviation, K.
        temperature_spread: f64,
    },
}

/// What a group meets during one tick, or at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Situation {
    /// The weather moves evenly from the first to the second.
    pub weather_before: Weather,
    pub weather: Weather,
    pub mains: Mains,
    /// Added to the set-points, K.
    pub offset: f64,
    /// When it begins, in seconds since 1 January.
    pub time: f64,
    /// 0 for a moment.
    pub time_step: f64,
}

impl Situation {
    pub fn middle(&self) -> f64 {
        self.time + 0.5 * self.time_step
    }

    /// A tick before the start, which has this situation but for the weather.
    pub fn earlier(&self, history: &History, time: f64, time_step: f64) -> Self {
        let weather = history.at(time + 0.5 * time_step);
        Self { weather_before: weather, weather, time, time_step, ..*self }
    }
}
