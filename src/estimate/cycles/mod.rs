//! The cycles of a real appliance, from a trace of its power. See `docs/fleets.md`.

mod fleet;
mod weibull;

pub use fleet::{Assumptions, fleet_file};
pub use weibull::Weibull;

use crate::error::{Result, refuse};

/// A state must last this long to count, so that spikes, dips and the door's lamp do not; s.
const SHORTEST: f64 = 60.0;
/// Running at this many times the usual power is a defrost heater, not the compressor.
const DEFROST: f64 = 1.8;

/// What a trace says of its appliance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Appliance {
    /// The law of the time for which it runs, s.
    pub on_time: Weibull,
    /// And for which it rests.
    pub off_time: Weibull,
    /// What running adds to the idle power, W.
    pub running_power: f64,
    /// What it draws all the time, with lamps and defrosting spread over the day, W.
    pub idle_power: f64,
    /// Over the whole trace, W.
    pub mean_power: f64,
    /// Of the compressor.
    pub starts_per_day: f64,
}

/// A stretch in one state.
#[derive(Clone, Copy)]
struct Period {
    on: bool,
    /// The time that samples cover, and its energy.
    time: f64,
    energy: f64,
    /// Whether its length is unknown or unnatural: it meets an end of the trace, a gap or a defrost.
    spoilt: bool,
}

impl Period {
    fn power(&self) -> f64 {
        self.energy / self.time
    }

    fn absorb(&mut self, other: &Self) {
        (self.time, self.energy, self.spoilt) =
            (self.time + other.time, self.energy + other.energy, self.spoilt || other.spoilt);
    }
}

impl Appliance {
    /// Fits samples of power in W at rising times in s. Each holds until the next.
    pub fn fit(times: &[f64], powers: &[f64]) -> Result<Self> {
        if times.len() != powers.len()
            || !times.is_sorted()
            || !times.iter().chain(powers).all(|value| value.is_finite())
        {
            refuse!("a trace needs one finite power for each of its times, in order");
        }
        // A meter that reports only changes is silent for long, so a gap is judged by this trace's habits.
        let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_by(f64::total_cmp);
        let longest = (3.0 * steps.get(steps.len() * 9 / 10).unwrap_or(&0.0)).max(5.0 * SHORTEST);
        let samples: Vec<(f64, f64)> =
            times.windows(2).zip(powers).map(|(pair, &power)| (pair[1] - pair[0], power)).collect();
        let covered: Vec<(f64, f64)> =
            samples.iter().filter(|sample| sample.0 <= longest).map(|&(time, power)| (power, time)).collect();
        let Some(threshold) = threshold(&covered) else {
            refuse!("its power never changes between a low and a high level")
        };
        let mut periods = periods(&samples, threshold, longest);

        let usual = quantile(
            &periods
                .iter()
                .filter(|period| period.on)
                .map(|period| (period.power(), 1.0))
                .collect::<Vec<_>>(),
            0.5,
        );
        for at in (0..periods.len())
            .filter(|&at| periods[at].on && periods[at].power() > DEFROST * usual)
            .collect::<Vec<_>>()
        {
            periods[at].on = false;
            // The rests around it are cut short, and the run after it has the heater's heat to remove.
            periods
                .iter_mut()
                .take(at + 3)
                .skip(at.saturating_sub(1))
                .for_each(|period| period.spoilt = true);
        }
        let whole = |on: bool| periods.iter().filter(move |period| period.on == on && !period.spoilt);
        let [on_time, off_time] =
            [true, false].map(|on| Weibull::fit(&whole(on).map(|period| period.time).collect::<Vec<_>>()));
        let (Some(on_time), Some(off_time)) = (on_time, off_time) else {
            refuse!("it has fewer than three whole cycles")
        };
        let power = |periods: &mut dyn Iterator<Item = &Period>| {
            let (energy, time) = periods
                .fold((0.0, 0.0), |(energy, time), period| (energy + period.energy, time + period.time));
            energy / time
        };
        let (mean_power, running_power) =
            (power(&mut periods.iter()), power(&mut whole(true)) - power(&mut whole(false)));
        let duty = on_time.mean() / (on_time.mean() + off_time.mean());
        let starts = periods.windows(2).filter(|pair| pair[1].on && !pair[0].on).count();
        let time: f64 = periods.iter().map(|period| period.time).sum();
        // What the cycles leave unexplained is idle power, and if they explain too much they are trimmed.
        let running_power = running_power.min(mean_power / duty);
        Ok(Self {
            on_time,
            off_time,
            running_power,
            idle_power: (mean_power - duty * running_power).max(0.0),
            mean_power,
            starts_per_day: starts as f64 * 86_400.0 / time,
        })
    }
}

/// The value below which `share` of the weight lies.
fn quantile(weighted: &[(f64, f64)], share: f64) -> f64 {
    let mut sorted = weighted.to_vec();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * sorted.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = sorted.iter().find(|(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    reached.map_or(f64::NAN, |(value, _)| *value)
}

/// Half way between the resting and the running level, which neither spikes nor a heater move.
fn threshold(covered: &[(f64, f64)]) -> Option<f64> {
    let (low, high) = (quantile(covered, 0.03), quantile(covered, 0.97));
    let raised: Vec<(f64, f64)> =
        covered.iter().copied().filter(|(power, _)| *power > low + (0.1 * (high - low)).max(5.0)).collect();
    let running = quantile(&raised, 0.4);
    (running > 1.5 * low).then_some(0.5 * (low + running))
}

/// `samples` are each a duration and a power.
fn periods(samples: &[(f64, f64)], threshold: f64, longest: f64) -> Vec<Period> {
    let mut raw: Vec<Period> = Vec::new();
    let mut after_gap = true;
    for &(time, power) in samples.iter().filter(|sample| sample.0 > 0.0) {
        let sample = Period {
            on: power > threshold,
            time,
            energy: power * time,
            spoilt: std::mem::replace(&mut after_gap, time > longest),
        };
        match raw.last_mut() {
            Some(last) if after_gap => last.spoilt = true,
            None if after_gap => {}
            Some(last) if last.on == sample.on => last.absorb(&sample),
            _ => raw.push(sample),
        }
    }
    let mut periods: Vec<Period> = Vec::new();
    for period in raw {
        match periods.last_mut() {
            Some(last) if last.on == period.on || period.time < SHORTEST => last.absorb(&period),
            _ => periods.push(period),
        }
    }
    periods.last_mut().into_iter().for_each(|last| last.spoilt = true);
    periods
}
