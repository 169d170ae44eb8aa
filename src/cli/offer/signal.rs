//! The regulation signal of a test, which differs from seed to seed.

use std::f64::consts::TAU;

use crate::{
    Result,
    cli::tables::{Options, Source},
    error::refuse,
    input::{
        Signal,
        files::read_signal,
        series::{Quantity, wording::shown_length},
    },
    random::{Purpose, Stream},
};

/// The sizes and periods, s, of the waves in a made-up signal. They are tuned so that it is as large, as quick and as
/// long on one side as twelve hours of PJM's RegD.
const WAVES: [(f64, f64); 8] = [
    (0.3, 5300.0),
    (0.45, 2100.0),
    (0.55, 1130.0),
    (0.55, 610.0),
    (0.45, 330.0),
    (0.3, 170.0),
    (0.13, 71.0),
    (0.04, 33.0),
];

/// By how much one seed's signal may be quicker or slower, as the hours of RegD are.
const HASTE: f64 = 0.3;

pub(super) enum Signals {
    MadeUp,
    /// Each seed takes the next stretch of it.
    Given(Signal),
}

impl Signals {
    /// Also returns how the file was read, and its warnings. A test is `length` seconds long.
    pub fn read(file: &str, length: f64) -> Result<(Self, String, Vec<String>)> {
        let source = Source::new(file);
        let reading = read_signal(&source.path, &Options::of(&source).hints(Quantity::Pure("W"))?)?;
        let (description, mut warnings) = (reading.description(), reading.warnings().collect::<Vec<_>>());
        let (times, mut values) = (reading.series.times, reading.series.values);
        let span = times[times.len() - 1] - times[0];
        if span < 0.99 * length {
            refuse!(
                "{}: the signal lasts {}, but the test {}; give a longer one, or shorten the test with regulation:DURATION",
                reading.place,
                shown_length(span),
                shown_length(length)
            );
        }
        let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        if largest == 0.0 {
            refuse!("{}: the signal is 0 throughout; name its column with FILE:COLUMN", reading.place);
        }
        if !(0.5..=1.1).contains(&largest) {
            warnings.push(format!(
                "{}: the signal does not run from -1 to 1, so it is scaled to that",
                reading.place
            ));
            values.iter_mut().for_each(|value| *value /= largest);
        }
        Ok((Self::Given(Signal { times, values, held: true }), description, warnings))
    }

    /// From −1 to 1, for each of `ticks` ticks.
    pub fn of_seed(&self, seed: usize, ticks: usize, time_step: f64) -> Vec<f64> {
        let times = (0..ticks).map(|tick| tick as f64 * time_step);
        match self {
            Self::MadeUp => {
                let mut stream = Stream::new(seed as u64, Purpose::Training);
                let haste = 1.0 + HASTE * (2.0 * stream.uniform() - 1.0);
                let waves = WAVES.map(|(size, period)| (size, haste * TAU / period, TAU * stream.uniform()));
                let at = |time: f64| {
                    waves.iter().map(|(size, pace, phase)| size * libm::sin(pace * time + phase)).sum::<f64>()
                };
                times.map(|time| at(time).clamp(-1.0, 1.0)).collect()
            }
            Self::Given(signal) => {
                let (first, length) = (signal.times[0], ticks as f64 * time_step);
                let stretches =
                    (((signal.times[signal.times.len() - 1] - first) / length + 0.01) as usize).max(1);
                let from = first + (seed % stretches) as f64 * length;
                times.map(|time| signal.at(from + time).clamp(-1.0, 1.0)).collect()
            }
        }
    }
}
