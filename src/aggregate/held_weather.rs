//! Weather in steps, so that a chain need not be remade in every tick while the weather creeps.

use serde::{Deserialize, Serialize};

use crate::{physics::HABIT_PERIOD, weather::Weather};

/// How far the temperature may move before it is taken up at once, K: the resolution of weather files.
const TOLERANCE: f64 = 0.1;

/// What one step of the weather gives too much or too little, the next makes up for, so no heat is lost.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct HeldWeather {
    pub weather: Weather,
    /// The true temperature when the step began, and the ticks that it may still last.
    origin: f64,
    ticks_left: u32,
    /// The true temperature less the held one, summed over all ticks.
    lag: f64,
}

impl HeldWeather {
    /// The most ticks in a step.
    pub fn length(time_step: f64) -> u32 {
        (HABIT_PERIOD / time_step) as u32
    }

    /// Moves on by a tick with this weather in the mean.
    pub fn follow(&mut self, weather: Weather, length: u32) {
        if self.ticks_left == 0 || (weather.temperature - self.origin).abs() > TOLERANCE {
            self.weather =
                Weather { temperature: weather.temperature + self.lag / f64::from(length), ..weather };
            (self.origin, self.ticks_left) = (weather.temperature, length);
        }
        self.ticks_left -= 1;
        self.lag += weather.temperature - self.weather.temperature;
    }

    pub fn is_sound(&self, length: u32) -> bool {
        (self.weather.temperature - self.origin).abs() <= 1.0
            && Weather { temperature: self.origin, ..self.weather }.check().is_ok()
            && self.ticks_left <= length
            && self.lag.abs() <= f64::from(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_near_any_weather_loses_no_heat_and_settles_exactly() {
        let courses: [fn(f64) -> f64; 4] = [
            |tick| 0.0003 * tick,
            |tick| 5.0 * libm::sin(tick / 300.0),
            |tick| 0.099 * (tick % 2.0),
            |tick| 0.09 * (tick / 31.0).floor() + if tick % 97.0 == 0.0 { 8.0 } else { 0.0 },
        ];
        for course in courses {
            let (mut held, mut lag) = (HeldWeather::default(), 0.0);
            for tick in 0..3100 {
                let temperature = 290.0 + course(f64::from(tick.min(3000)));
                held.follow(Weather { temperature, sun: 0.0 }, 30);
                lag += temperature - held.weather.temperature;
                assert!(
                    (temperature - held.weather.temperature).abs() <= 2.0 * TOLERANCE && held.is_sound(30)
                );
                assert!(lag.abs() <= 30.0 * TOLERANCE);
            }
            assert_eq!(held.weather.temperature, 290.0 + course(3000.0));
        }
    }
}
