//! The performance score of PJM's regulation market. See `docs/methods/control.md` for its sources.

/// PJM's regulation performance score by the rule of 2012, which stood until October 2025. Each part runs
/// from 0 to 1, and a mean of 0.75 passes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PjmScore {
    /// Between request and response over five minutes, at the best shift. Where the request is flat, one
    /// less the difference between their slopes.
    pub correlation: f64,
    /// 1 when that shift is at most 10 s, 0 at five minutes.
    pub delay: f64,
    /// One less the mean error over the mean size of the request, with 10 s of latency forgiven.
    pub precision: f64,
}

impl PjmScore {
    const SAMPLE: f64 = 10.0;
    const WINDOW: usize = 30;
    /// A request is flat if its standard deviation is under this share of its mean size. PJM names no figure.
    const FLAT: f64 = 0.01;

    /// Scores deviations from the baseline, sampled every `step` seconds. `None` if they last under five
    /// minutes or the request is 0 throughout.
    pub fn new(request: &[f64], response: &[f64], step: f64) -> Option<Self> {
        let (request, response) = (ten_second_means(request, step), ten_second_means(response, step));
        let size = mean(request.iter().map(|value| value.abs()));
        if request.len().min(response.len()) < Self::WINDOW || size == 0.0 {
            return None;
        }
        let mut best = Vec::new();
        for (start, window) in request.windows(Self::WINDOW).enumerate() {
            let flat = covariance(window, window).sqrt() < Self::FLAT * size;
            let shifted = response.get(start..)?.windows(Self::WINDOW).take(Self::WINDOW + 1).enumerate();
            let scored = shifted.map(|(shift, answer)| {
                let delay = ((Self::WINDOW - shift) as f64 / (Self::WINDOW - 1) as f64).min(1.0);
                let likeness = if flat {
                    1.0 - (rise(window) - rise(answer)).abs() / size
                } else {
                    correlation(window, answer)
                };
                // A response that bears no likeness to the request has no delay to be credited with.
                if likeness > 0.0 { (likeness, delay) } else { (0.0, 0.0) }
            });
            best.extend(scored.max_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1))));
        }
        let error =
            |latency: usize| mean(request.iter().zip(&response[latency..]).map(|(a, b)| (a - b).abs()));
        Some(Self {
            correlation: mean(best.iter().map(|part| part.0)),
            delay: mean(best.iter().map(|part| part.1)),
            precision: (1.0 - error(0).min(error(1)) / size).max(0.0),
        })
    }

    /// The mean of the three parts.
    pub fn total(&self) -> f64 {
        (self.correlation + self.delay + self.precision) / 3.0
    }
}

/// Each value is held for one step.
fn ten_second_means(series: &[f64], step: f64) -> Vec<f64> {
    let span = PjmScore::SAMPLE / step;
    let mean = |index: usize| {
        let (from, to) = (index as f64 * span, (index + 1) as f64 * span);
        let covered = series.iter().enumerate().take(to.ceil() as usize).skip(from as usize);
        covered.map(|(at, value)| value * (to.min(at as f64 + 1.0) - from.max(at as f64))).sum::<f64>() / span
    };
    (0..(series.len() as f64 / span + 1e-9) as usize).map(mean).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn covariance(first: &[f64], second: &[f64]) -> f64 {
    let [first_mean, second_mean] = [first, second].map(|series| mean(series.iter().copied()));
    mean(first.iter().zip(second).map(|(a, b)| (a - first_mean) * (b - second_mean)))
}

/// A flat response scores 0, whatever rounding has left in it.
fn correlation(request: &[f64], response: &[f64]) -> f64 {
    let (asked, answered) = (covariance(request, request), covariance(response, response));
    if answered > 1e-18 * asked { covariance(request, response) / (asked * answered).sqrt() } else { 0.0 }
}

/// How far the least-squares line through a window rises in its five minutes.
fn rise(window: &[f64]) -> f64 {
    let times: [f64; PjmScore::WINDOW] = std::array::from_fn(|at| at as f64 / PjmScore::WINDOW as f64);
    covariance(&times, window) / covariance(&times, &times)
}
