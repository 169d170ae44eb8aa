//! What every model of a fleet is built from.

use std::sync::Arc;

use super::{EDITION, Fingerprint, Fleet, Inputs};
use crate::{
    error::Result,
    input::Range,
    physics::{Seeds, Situation, Start},
    random::Purpose,
    weather::{History, Weather},
};

/// A fleet, its size, its tick and its state at the start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// What the devices are.
    pub fleet: Fleet,
    /// At most 100 million.
    pub device_count: u32,
    /// The tick, s.
    pub time_step: f64,
    /// Selects the devices and their noise.
    pub seed: u64,
    /// The state at the start.
    pub start: Start,
    /// Seconds since 1 January 00:00 local time.
    pub start_time: f64,
    /// The inputs under which the fleet has run until the start.
    pub start_inputs: Inputs,
    /// Whether the ambient moves evenly from one tick's input to the next, and not in steps.
    pub ramp_ambient: bool,
    /// See [`EDITION`].
    pub(crate) edition: u32,
    /// See [`History::recorded`].
    pub(crate) past_weather: Arc<[Weather]>,
}

impl Setup {
    pub(crate) const DEVICE_COUNT: Range = Range::new(1.0, 1e8, "");
    pub(crate) const TIME_STEP: Range = Range::new(0.01, 3600.0, "s");
    pub(crate) const TEMPERATURE_SPREAD: Range = Range::new(0.0, 10.0, "K");

    /// The time after `ticks` ticks, in seconds since 1 January.
    pub(crate) fn time_after(&self, ticks: u64) -> f64 {
        self.start_time + ticks as f64 * self.time_step
    }

    /// That of the tick that begins at `time`, after one with the inputs `before`.
    pub(crate) fn situation(&self, before: &Inputs, inputs: &Inputs, time: f64) -> Situation {
        let weather_before = if self.ramp_ambient { before } else { inputs }.weather();
        Situation { weather_before, time_step: self.time_step, ..inputs.at(time) }
    }

    pub(crate) fn start_situation(&self) -> Situation {
        self.start_inputs.at(self.start_time)
    }

    pub(crate) fn history(&self) -> History {
        History {
            start_time: self.start_time,
            at_start: self.start_inputs.weather(),
            recorded: self.past_weather.clone(),
        }
    }

    pub(crate) fn seeds(&self, group: usize) -> Seeds {
        Seeds { seed: self.seed, group }
    }

    /// Of each group's size and its first devices. All devices are drawn alike, so those stand for the rest.
    pub(crate) fn fingerprint(&self) -> u32 {
        let mut fingerprint = Fingerprint::default();
        let counts = self.fleet.apportion(self.device_count.into());
        for (index, (group, count)) in self.fleet.groups.iter().zip(counts).enumerate() {
            fingerprint.add("count", count as f64);
            fingerprint.add_all(&group.first_drawn(self.seeds(index).stream(Purpose::Parameters)));
        }
        fingerprint.finish()
    }

    pub(crate) fn check(&self) -> Result<()> {
        Range::new(-1e10, 1e10, "s").check("the start time", self.start_time)?;
        Self::DEVICE_COUNT.check("the device count", self.device_count.into())?;
        Self::TIME_STEP.check("the time step", self.time_step)?;
        if let Start::Synchronised { on_fraction, temperature_spread } = self.start {
            Range::SHARE.check("the initial on-fraction", on_fraction)?;
            Self::TEMPERATURE_SPREAD.check("the initial temperature spread", temperature_spread)?;
        }
        self.start_inputs.check()
    }
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            fleet: Fleet::default(),
            device_count: 10_000,
            time_step: 10.0,
            seed: 1,
            start: Start::Steady,
            start_time: 0.0,
            start_inputs: Inputs::NOMINAL,
            ramp_ambient: false,
            edition: EDITION,
            past_weather: Arc::default(),
        }
    }
}
