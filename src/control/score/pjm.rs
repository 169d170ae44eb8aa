//! The performance score of PJM's regulation market.

/// PJM's legacy regulation performance score. Each part runs from 0 to 1, and a mean of 0.75 passes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PjmScore {
    /// Between request and response over five minutes, at the best shift.
    pub correlation: f64,
    /// 1 when that shift is at most 10 s, 0 at five minutes.
    pub delay: f64,
    /// One less the mean error over the mean size of the request.
    pub precision: f64,
}

impl PjmScore {
    const SAMPLE: f64 = 10.0;
    const WINDOW: usize = 30;

    /// Scores deviations from the baseline, sampled every `step` seconds. `None` if they last under five
    /// minutes or the request never moves.
    pub fn new(request: &[f64], response: &[f64], step: f64) -> Option<Self> {
        let (request, response) = (ten_second_means(request, step), ten_second_means(response, step));
        let mut best = Vec::new();
        for (start, window) in request.windows(Self::WINDOW).enumerate() {
            let shifted = response.get(start..)?.windows(Self::WINDOW).take(Self::WINDOW + 1).enumerate();
            let scored = shifted.filter_map(|(shift, answer)| {
                let delay = ((Self::WINDOW - shift) as f64 / (Self::WINDOW - 1) as f64).min(1.0);
                // A response that bears no likeness to the request has no delay to be credited with.
                correlation(window, answer)
                    .map(|likeness| if likeness > 0.0 { (likeness, delay) } else { (0.0, 0.0) })
            });
            best.extend(scored.max_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1))));
        }
        let error: f64 = request.iter().zip(&response).map(|(a, b)| (a - b).abs()).sum();
        (!best.is_empty()).then(|| Self {
            correlation: best.iter().map(|part| part.0).sum::<f64>() / best.len() as f64,
            delay: best.iter().map(|part| part.1).sum::<f64>() / best.len() as f64,
            precision: (1.0 - error / request.iter().map(|value| value.abs()).sum::<f64>()).max(0.0),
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

/// `None` where the request is flat; a flat response scores 0.
fn correlation(request: &[f64], response: &[f64]) -> Option<f64> {
    let mean = |series: &[f64]| series.iter().sum::<f64>() / series.len() as f64;
    let (request_mean, response_mean) = (mean(request), mean(response));
    let (mut cross, mut request_squares, mut response_squares) = (0.0, 0.0, 0.0);
    for (a, b) in request.iter().zip(response) {
        let (a, b) = (a - request_mean, b - response_mean);
        (cross, request_squares, response_squares) =
            (cross + a * b, request_squares + a * a, response_squares + b * b);
    }
    (request_squares > 1e-18 * request_mean * request_mean).then(|| {
        if response_squares > 0.0 { cross / (request_squares * response_squares).sqrt() } else { 0.0 }
    })
}
