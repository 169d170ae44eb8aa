//! A meter's samples: their steps, their gaps, and the level between resting and running.

/// A state must last this long to count, so that spikes, dips and the door's lamp do not; s.
pub(super) const SHORTEST: f64 = 60.0;
/// Levels and habits are judged from at most about this many samples, so that a long trace is not copied.
const JUDGED: usize = 1 << 20;

pub(super) struct Trace<'a> {
    times: &'a [f64],
    powers: &'a [f64],
    /// The step of a meter that reports at fixed times.
    pub even_step: Option<f64>,
    /// The longest silence that is no gap: after a power below `level`, and after one above.
    longest: [f64; 2],
    level: f64,
}

impl<'a> Trace<'a> {
    pub fn new(times: &'a [f64], powers: &'a [f64]) -> Self {
        let mut trace = Self { times, powers, even_step: None, longest: [0.0; 2], level: 0.0 };
        let mut steps: Vec<f64> = trace.judged().map(|(time, _)| time).collect();
        steps.sort_by(f64::total_cmp);
        let tenth = |tenths: usize| steps.get(steps.len() * tenths / 10).copied().unwrap_or(0.0);
        let even = steps.iter().filter(|step| (*step / tenth(5) - 1.0).abs() < 0.1).count();
        trace.even_step = Some(tenth(5)).filter(|_| even > 0 && 10 * even >= 8 * steps.len());
        trace.longest = [(3.0 * tenth(9)).max(5.0 * SHORTEST); 2];
        trace
    }

    /// Each a duration and a power.
    pub fn samples(&self) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        self.times.windows(2).zip(self.powers).map(|(pair, &power)| (pair[1] - pair[0], power))
    }

    fn judged(&self) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        self.samples().step_by((self.times.len() / JUDGED) | 1)
    }

    pub fn is_gap(&self, time: f64, power: f64) -> bool {
        time > self.longest[usize::from(power > self.level)]
    }

    /// A meter that reports only changes is silent in most rests, or most runs. An outage has no such habit.
    pub fn allow_for_silence(&mut self) {
        let usual = self.longest[0];
        let Some(level) = threshold(self.judged().map(|(time, power)| (power, time.min(usual))).collect())
        else {
            return;
        };
        let starts = self.powers.windows(2).filter(|pair| pair[0] <= level && pair[1] > level).count();
        for on in [false, true] {
            let silent = self.samples().filter(|&(time, power)| time > usual && (power > level) == on);
            let mut silences: Vec<(f64, f64)> = silent.map(|(time, _)| (time, 1.0)).collect();
            if silences.len() >= 3 && 2 * silences.len() >= starts {
                self.longest[usize::from(on)] = 3.0 * quantile(&mut silences, 0.7);
            }
        }
        self.level = level;
    }

    pub fn threshold(&self) -> Option<f64> {
        threshold(
            self.judged()
                .filter(|&(time, power)| !self.is_gap(time, power))
                .map(|(time, power)| (power, time))
                .collect(),
        )
    }
}

/// The value below which `share` of the weight lies. It sorts the values.
pub(super) fn quantile(weighted: &mut [(f64, f64)], share: f64) -> f64 {
    weighted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = weighted.iter().find(|(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    reached.map_or(f64::NAN, |(value, _)| *value)
}

/// Half way between the resting and the running level, which neither spikes nor a heater move.
fn threshold(mut weighted: Vec<(f64, f64)>) -> Option<f64> {
    let (low, high) = (quantile(&mut weighted, 0.03), quantile(&mut weighted, 0.97));
    weighted.retain(|(power, _)| *power > low + (0.1 * (high - low)).max(5.0));
    let running = quantile(&mut weighted, 0.4);
    (running > 1.5 * low).then_some(0.5 * (low + running))
}
