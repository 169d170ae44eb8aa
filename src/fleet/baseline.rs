//! The power that a fleet draws when it is left alone.

use super::{Inputs, Setup, Weather};
use crate::physics::SteadyPower;

/// Enough devices for a group's mean to be good to about 0.1 %.
const SAMPLE: usize = 256;

/// The stationary power of a fleet as a function of the weather and the time of day.
#[derive(Clone)]
pub(crate) struct Baseline {
    /// Each group's share, and the power of its mean device.
    groups: Vec<(f64, SteadyPower)>,
    has_habits: bool,
    device_count: f64,
    time_step: f64,
    last: Option<Answer>,
}

#[derive(Clone)]
struct Answer {
    weather: Weather,
    time: f64,
    power: f64,
}

impl Baseline {
    pub fn new(setup: &Setup) -> Self {
        Self {
            groups: setup
                .fleet
                .groups
                .iter()
                .map(|group| (group.share, group.steady_power(SAMPLE)))
                .collect(),
            has_habits: setup.fleet.groups.iter().any(|group| group.has_habits()),
            device_count: setup.device_count.into(),
            time_step: setup.time_step,
            last: None,
        }
    }

    /// W, at nominal voltage and without a set-point offset.
    pub fn power(&mut self, weather: Weather, time: f64) -> f64 {
        let time = if self.has_habits { time } else { 0.0 };
        self.last.take_if(|last| (last.weather, last.time) != (weather, time));
        let work_out = || {
            let situation = Inputs::NOMINAL.in_weather(weather).at(time);
            let per_device =
                self.groups.iter().map(|(share, power)| share * power(&situation, self.time_step));
            Answer { weather, time, power: self.device_count * per_device.sum::<f64>() }
        };
        self.last.get_or_insert_with(work_out).power
    }
}
