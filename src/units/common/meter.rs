//! A power meter, with an error that is drawn anew in each tick.

use super::plant::METER_NOISE;
use crate::{
    fleet::{Baseline, Setup, Weather},
    physics::HABIT_PERIOD,
    random::{Purpose, Stream},
    table::Values,
};

/// The baseline only scales the error, and costs more than a tick of 10,000 devices. So it is worked out for
/// weather in these steps, in K and W/m², which move it by about a percent.
const STEPS: Weather = Weather { temperature: 0.1, sun: 20.0 };

#[derive(Clone)]
pub struct Meter {
    noise: f64,
    baseline: Baseline,
    stream: Stream,
    /// The weather and the time from which the steps count, if there are any.
    origin: Option<(Weather, f64)>,
}

impl Meter {
    /// Meters with different `number`s err independently.
    pub fn new(values: &Values, setup: &Setup, number: u64) -> Self {
        Self {
            noise: values.real(&METER_NOISE),
            baseline: Baseline::new(setup),
            stream: Stream::new(setup.seed, Purpose::Meter).fork(number),
            origin: (setup.edition > 2).then_some((setup.start_inputs.weather(), setup.start_time)),
        }
    }

    pub fn read(&mut self, power: f64, weather: Weather, tick: u64, time: f64) -> f64 {
        if self.noise == 0.0 {
            return power;
        }
        let nearest = |value: f64, origin: f64, step: f64| origin + step * ((value - origin) / step).round();
        let (weather, time) = self.origin.map_or((weather, time), |(origin, start)| {
            let temperature = nearest(weather.temperature, origin.temperature, STEPS.temperature);
            let sun = nearest(weather.sun, origin.sun, STEPS.sun).max(0.0);
            (Weather { temperature, sun }, nearest(time, start, HABIT_PERIOD))
        });
        power + self.noise * self.baseline.power(weather, time) * self.stream.fork(tick).normal()
    }
}
