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
        let next = self.samples_until(time + 1e-6).max(1);
        match self.times.get(next) {
            Some(&later) if !self.held => {
                let (earlier, from) = (self.times[next - 1], self.values[next - 1]);
                from + (self.values[next] - from) * ((time - earlier) / (later - earlier)).max(0.0)
            }
            _ => self.values[next - 1],
        }
    }

    /// How many lie at `time` or before. Most signals are evenly spaced, and then need no search.
    fn samples_until(&self, time: f64) -> usize {
        if let [first, second, ..] = self.times[..] {
            let last_reached = ((time - first) / (second - first)) as usize;
            if let Some(&[earlier, later, ..]) = self.times.get(last_reached..)
                && (earlier..later).contains(&time)
            {
                return last_reached + 1;
            }
        }
        self.times.partition_point(|&sample| sample <= time)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_are_counted_alike_whatever_their_spacing() {
        let spacings: [&[f64]; 6] = [
            &[3.0],
            &[-2.0, 0.0, 2.0, 4.0, 6.0],
            &[0.0, 1.0, 2.0, 7.0, 8.0],
            &[0.0, 4.0, 4.5, 5.0, 5.5],
            &[1.0, 1.0, 2.0, 2.0, 3.0],
            &[0.0, 0.1, 0.2, 0.3, 0.4],
        ];
        for times in spacings {
            let signal = Signal { times: times.into(), values: times.into(), held: true };
            for time in (-100..200).map(|step| f64::from(step) / 20.0).chain([f64::MIN, f64::MAX]) {
                let counted = times.iter().filter(|&&sample| sample <= time).count();
                assert_eq!(signal.samples_until(time), counted, "{time} in {times:?}");
            }
        }
    }
}
