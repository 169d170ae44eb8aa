//! A table of the weather to come, and the baseline that follows from it.

use std::{collections::VecDeque, io::Cursor, sync::Arc};

use serde::{Deserialize, Serialize};

use super::price::PERIOD;
use crate::{
    error::{Result, number, refuse},
    estimate::{Twin, TwinState},
    fleet::{Setup, Weather},
    input::{
        Signal,
        series::{
            Hints, Quantity, Series, Timing, usual_step,
            year::{Axis, YEAR},
        },
    },
    time::DAY,
};

/// The weather over time, as a plan expects it.
#[derive(Clone, Debug, PartialEq)]
pub struct WeatherForecast {
    temperature: Arc<Signal>,
    sun: Option<Arc<Signal>>,
    /// The times that it covers; `None` for a year, which repeats.
    span: Option<(f64, f64)>,
}

impl WeatherForecast {
    /// Reads a weather file, or a table of times and temperatures. The sun is taken if a column is headed as it.
    pub fn from_table(text: &str) -> Result<Self> {
        let read = |hints: Hints| -> Result<Option<Arc<Signal>>> {
            Ok(Series::read(&mut Cursor::new(text), &hints)?.map(
                |Series { mut times, mut values, timing, .. }| {
                    if timing == Timing::Dated {
                        Axis::from(times[0]).fold(&mut times, &mut values, false);
                    }
                    Arc::new(Signal { times, values, held: false })
                },
            ))
        };
        let of = |quantity, input: &str| Hints { input: Some(input.into()), ..Hints::of(quantity) };
        let Some(temperature) = read(of(Quantity::Temperature, "ambientTemperature"))? else {
            refuse!("the table has no temperatures; add a column of them");
        };
        let sun = read(Hints { must_be_headed: true, ..of(Quantity::Irradiance, "solarIrradiance") })?;
        let values =
            temperature.values.iter().map(|&temperature| Weather { temperature, ..Weather::NOMINAL });
        let suns = sun.iter().flat_map(|sun| &sun.values).map(|&sun| Weather { sun, ..Weather::NOMINAL });
        values.chain(suns).try_for_each(|weather| weather.check())?;
        let (times, step) = (&temperature.times, usual_step(&temperature.times));
        let (first, last) = (times[0], times[times.len() - 1]);
        let span =
            (!(YEAR - 3.0 * step..=YEAR).contains(&(last - first))).then_some((first - step, last + step));
        Ok(Self { temperature, sun, span })
    }

    /// The weather at a time in seconds since 1 January. Beyond the table's end its last row stands, and
    /// without a column of it the sun is `sun`.
    fn at(&self, time: f64, sun: f64) -> Weather {
        let first = self.temperature.times[0];
        let time = if self.span.is_none() { first + (time - first).rem_euclid(YEAR) } else { time };
        Weather {
            temperature: self.temperature.at(time),
            sun: self.sun.as_ref().map_or(sun, |sun| sun.at(time)),
        }
    }

    /// Refuses a time for which there is no weather.
    pub(super) fn cover(&self, time: f64) -> Result<()> {
        if let Some((first, end)) = self.span.filter(|(first, end)| !(*first..=*end).contains(&time)) {
            let [time, first, end] = [time, first, end].map(number);
            refuse!(
                "forecast does not cover the run: it reaches {time} s, and the forecast lasts from {first} s to {end} s after 1 January; move the start or stop time, or give a longer forecast"
            );
        }
        Ok(())
    }
}

/// A twin of the fleet that runs a day ahead, in the forecast weather.
#[derive(Clone)]
pub(super) struct Scout {
    forecast: WeatherForecast,
    twin: Twin,
    ticks_per_period: u32,
    found: Found,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Found {
    /// When the first period begins, and the mean baseline of each, W.
    from: f64,
    baselines: VecDeque<f64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ScoutState {
    twin: TwinState,
    found: Found,
}

impl Scout {
    pub fn new(setup: &Setup, forecast: &WeatherForecast) -> Result<Self> {
        let ticks = (PERIOD / Twin::longest_tick(setup).max(1.0)).ceil();
        Ok(Self {
            forecast: forecast.clone(),
            twin: Twin::new(&Setup { time_step: PERIOD / ticks, ..setup.clone() })?,
            ticks_per_period: ticks as u32,
            found: Found { from: setup.start_time, baselines: VecDeque::new() },
        })
    }

    /// Runs on to a day after `time`, and forgets what lies before that.
    pub fn advance(&mut self, time: f64, now: Weather) -> Result<()> {
        let (Found { from, baselines }, ticks) = (&mut self.found, f64::from(self.ticks_per_period));
        while *from + baselines.len() as f64 * PERIOD < time + DAY {
            let mut sum = 0.0;
            for tick in 0..self.ticks_per_period {
                let middle = *from + PERIOD * (baselines.len() as f64 + (f64::from(tick) + 0.5) / ticks);
                self.twin.step(self.forecast.at(middle, now.sun))?;
                sum += self.twin.power();
            }
            baselines.push_back(sum / ticks);
            if *from + PERIOD <= time {
                baselines.pop_front();
                *from += PERIOD;
            }
        }
        Ok(())
    }

    /// The weather and the baseline, W, at a time within the day.
    pub fn at(&self, time: f64, now: Weather) -> (Weather, f64) {
        let Found { from, baselines } = &self.found;
        let index = (((time - from) / PERIOD) as usize).min(baselines.len().saturating_sub(1));
        (self.forecast.at(time, now.sun), baselines.get(index).copied().unwrap_or(0.0))
    }

    pub fn copy_size(&self) -> usize {
        self.twin.copy_size()
    }

    pub fn state(&self) -> Result<ScoutState> {
        Ok(ScoutState { twin: self.twin.state()?, found: self.found.clone() })
    }

    /// `time` is that of the state.
    pub fn restore(&mut self, ScoutState { twin, found }: ScoutState, time: f64) -> Result<()> {
        if !((found.from - time).abs() < 20.0 * DAY && found.baselines.iter().all(|power| power.is_finite()))
        {
            refuse!("its forecast of the baseline is impossible");
        }
        self.found = found;
        self.twin.restore(twin)
    }
}
