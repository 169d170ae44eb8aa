//! The Weibull law.

/// A Weibull law of durations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weibull {
    /// The greater, the more alike the durations are.
    pub shape: f64,
    /// The duration that 63 % stay below.
    pub scale: f64,
}

impl Weibull {
    /// The law of greatest likelihood, with a shape of at most 1000; `None` without three positive values.
    pub fn fit(values: &[f64]) -> Option<Self> {
        if values.len() < 3 || !values.iter().all(|value| *value > 0.0) {
            return None;
        }
        let greatest = values.iter().copied().fold(0.0, f64::max);
        let logs: Vec<f64> = values.iter().map(|value| libm::log(value / greatest)).collect();
        let mean =
            |value: &dyn Fn(f64) -> f64| logs.iter().map(|&log| value(log)).sum::<f64>() / logs.len() as f64;
        // The likelihood's slope in the shape falls all the way, so bisection finds its one root.
        let slope = |shape: f64| {
            1.0 / shape + mean(&|log| log)
                - mean(&|log| log * libm::exp(shape * log)) / mean(&|log| libm::exp(shape * log))
        };
        let (mut low, mut high) = (0.01_f64, 1000.0);
        for _ in 0..50 {
            let middle = (low * high).sqrt();
            if slope(middle) > 0.0 { low = middle } else { high = middle }
        }
        Some(Self { shape: low, scale: greatest * libm::pow(mean(&|log| libm::exp(low * log)), 1.0 / low) })
    }

    /// The mean duration.
    pub fn mean(&self) -> f64 {
        self.scale * libm::tgamma(1.0 + 1.0 / self.shape)
    }

    /// The standard deviation over the mean.
    pub fn variation(&self) -> f64 {
        let first = libm::tgamma(1.0 + 1.0 / self.shape);
        (libm::tgamma(1.0 + 2.0 / self.shape) / (first * first) - 1.0).max(0.0).sqrt()
    }
}
