//! Counter-based random numbers: every draw is a pure function of the seed, its purpose, a device
//! number and a tick, so nothing depends on the order in which draws are made.

mod lanes;
mod lookup;

pub(crate) use lanes::{LaneDraws, LaneKey};

use crate::elementary::{exp, ln, polynomial};

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// What a stream is used for. The numbers are part of every seeded result.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Parameters = 1,
    Start = 2,
    Noise = 3,
    Commands = 4,
    Meter = 5,
    Scatter = 6,
    Training = 7,
    Events = 8,
    Reception = 99,
}

/// A SplitMix64 stream that can be forked into independent ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stream(u64);

impl Stream {
    pub fn new(seed: u64, purpose: Purpose) -> Self {
        Self(0).fork(seed).fork(purpose as u64)
    }

    /// The stream of one group, device or tick.
    #[inline(always)]
    pub fn fork(self, index: u64) -> Self {
        Self(Self(self.0.wrapping_add(index.wrapping_mul(0xd1b5_4a32_d192_ed03))).bits())
    }

    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Uniform in the open interval from 0 to 1.
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        ((self.bits() >> 12) as i64 as f64 + 0.5) / (1_u64 << 52) as f64
    }

    pub fn normal(&mut self) -> f64 {
        normal_quantile(self.uniform())
    }

    /// A standard normal draw on condition that it exceeds `least`.
    pub fn normal_above(&mut self, least: f64) -> f64 {
        if least < 0.0 {
            return std::iter::repeat_with(|| self.normal()).find(|&draw| draw > least).unwrap_or(0.0);
        }
        loop {
            if let (draw, true) = self.try_normal_above(least) {
                return draw;
            }
        }
    }

    /// One round of Robert's rejection from a shifted exponential: a draw, and whether it is accepted.
    /// If `least` is positive, at least three in four are.
    #[inline(always)]
    pub fn try_normal_above(&mut self, least: f64) -> (f64, bool) {
        let rate = 0.5 * (least + (least * least + 4.0).sqrt());
        let draw = least - ln(self.uniform()) / rate;
        (draw, self.uniform() <= exp(-0.5 * (draw - rate) * (draw - rate)))
    }
}

/// The share of a standard normal law below `z`.
pub(crate) fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

/// The inverse of [`normal_cdf`], to 1e-7 within six standard deviations.
#[inline(always)]
pub(crate) fn normal_quantile(share: f64) -> f64 {
    let tail = (2.0 * share.min(1.0 - share)).clamp(1e-10, 1.0);
    let root = (1.0 - ln(tail * (2.0 - tail))).sqrt();
    ((1.0 - tail) * polynomial(0.5 * (root - 3.0), &QUANTILE)).copysign(share - 0.5)
}

/// A least-squares fit, from `scripts/normal_tables.py`.
const QUANTILE: [f64; 21] = [
    3.76384262839e+00,
    2.99288246281e+00,
    -3.18973519522e-02,
    -8.62730059312e-02,
    2.24595920503e-01,
    -3.17535489712e-01,
    2.43059411217e-01,
    2.30750307822e-02,
    -3.05838771032e-01,
    3.75974611453e-01,
    -1.13978108429e-01,
    -4.03356805641e-01,
    5.83429128076e-01,
    1.14717356184e-01,
    -7.04635251654e-01,
    1.08042900759e-01,
    4.83838205659e-01,
    -1.05195497200e-01,
    -1.94476757088e-01,
    2.82621455393e-02,
    3.59687896061e-02,
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantile_inverts_the_distribution_function() {
        for step in -60..=60 {
            let z = f64::from(step) / 10.0;
            assert!((normal_quantile(normal_cdf(z)) - z).abs() < 1e-7, "{z}");
        }
    }

    #[test]
    fn truncated_normal_has_the_closed_form_mean() {
        for least in [-2.0_f64, 0.0, 1.0, 6.0] {
            let mut stream = Stream::new(3, Purpose::Start);
            let expected = (-0.5 * least * least).exp() / std::f64::consts::TAU.sqrt() / normal_cdf(-least);
            assert!(
                ((0..200_000).map(|_| stream.normal_above(least)).sum::<f64>() / 200_000.0 - expected).abs()
                    < 0.01
            );
        }
    }
}
