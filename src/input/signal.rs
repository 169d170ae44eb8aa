//! A quantity over time.

/// Samples in SI, in order of time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Signal {
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    /// Whether each sample holds until the next; otherwise a straight line joins them.
    pub held: bool,
}

impl Signal {
    pub fn at(&self, time: f64) -> f64 {
        // A step that ends a rounding error short of a sample has reached it.
        let next = self.times.partition_point(|&sample| sample <= time + 1e-6).max(1);
        match self.times.get(next) {
            Some(&later) if !self.held => {
                let (earlier, from) = (self.times[next - 1], self.values[next - 1]);
                from + (self.values[next] - from) * ((time - earlier) / (later - earlier)).max(0.0)
            }
            _ => self.values[next - 1],
        }
    }
}
