//! Counter-based random numbers: every draw is a pure function of the seed, its purpose, a device
//! number and a tick, so nothing depends on the order in which draws are made.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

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
}

/// A SplitMix64 stream that can be forked into independent ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stream(u64);

impl Stream {
    pub fn new(seed: u64, purpose: Purpose) -> Self {
        Self(0).fork(seed).fork(purpose as u64)
    }

    /// The stream of one group, device or tick.
    pub fn fork(self, index: u64) -> Self {
        Self(Self(self.0.wrapping_add(index.wrapping_mul(0xd1b5_4a32_d192_ed03))).bits())
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Uniform in the open interval from 0 to 1.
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
        // Robert's rejection from a shifted exponential, which accepts at least three draws in four.
        let rate = 0.5 * (least + (least * least + 4.0).sqrt());
        loop {
            let draw = least - libm::log(self.uniform()) / rate;
            let (penalty, chance) = (0.5 * (draw - rate) * (draw - rate), self.uniform());
            if !(chance > 1.0 - penalty && chance > libm::exp(-penalty)) {
                return draw;
            }
        }
    }
}

/// The share of a standard normal law below `z`.
pub(crate) fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

/// The inverse of [`normal_cdf`], to 1e-7 within six standard deviations.
pub(crate) fn normal_quantile(share: f64) -> f64 {
    let tail = (2.0 * share.min(1.0 - share)).clamp(1e-10, 1.0);
    let root = (f64::from(ROOT_SHIFT) - libm::log2(tail * (2.0 - tail))).sqrt();
    let z = (1.0 - tail) * QUANTILE.iter().rev().fold(0.0, |sum, &term| sum * root + f64::from(term));
    // The inverse's Taylor series about the kernel's approximation.
    let miss = (normal_cdf(-z) - 0.5 * tail) * std::f64::consts::TAU.sqrt() * libm::exp(0.5 * z * z);
    (z + miss * (1.0 + miss * (0.5 * z + miss * (1.0 + 2.0 * z * z) / 6.0))).copysign(share - 0.5)
}

// With v the two-sided tail probability, |z| = (1 − v)·QUANTILE(√(ROOT_SHIFT − log₂(v(2 − v)))), and
// log₂(1 + m) = m + m(1 − m)·LOG(m). Both are weighted least-squares fits, scaled to unit variance.
const ROOT_SHIFT: f32 = 7.75;
const QUANTILE: [f32; 6] = [20.693_296, -25.476_61, 11.961_982, -2.582_903, 0.273_283_64, -0.011_406_156];
const LOG: [f32; 2] = [0.420_864_54, -0.156_386_1];

/// The key under which the devices of a group draw one number each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LaneKey([u32; 2]);

impl LaneKey {
    const STRIDE: u32 = 0x9e37_79b9;

    pub fn new(mut stream: Stream) -> Self {
        let bits = stream.bits();
        Self([bits as u32, (bits >> 32) as u32])
    }

    /// The draws of device `first` and those after it.
    #[inline(always)]
    pub fn draws<S: Simd>(self, simd: S, first: u32) -> LaneDraws<S> {
        let devices = u32x16::from_fn(simd, |lane| lane as u32) + first;
        LaneDraws { counter: devices * Self::STRIDE + self.0[0], key: u32x16::splat(simd, self.0[1]) }
    }
}

/// Does one step for each of four vectors before the next step begins. A single vector's chain of
/// operations is too long for the processor to overlap with the next vector's by itself.
macro_rules! four {
    (|$part:ident| $step:expr) => {
        [
            {
                let $part = 0;
                $step
            },
            {
                let $part = 1;
                $step
            },
            {
                let $part = 2;
                $step
            },
            {
                let $part = 3;
                $step
            },
        ]
    };
}

/// Walks over the devices, sixty-four a call.
pub(crate) struct LaneDraws<S: Simd> {
    counter: u32x16<S>,
    key: u32x16<S>,
}

impl<S: Simd> LaneDraws<S> {
    /// A keyed multiply-xorshift hash. The second key keeps one tick's draws from being a shifted copy
    /// of another's.
    #[inline(always)]
    fn bits(&mut self) -> [u32x16<S>; 4] {
        let x = four!(|i| self.counter + LaneKey::STRIDE.wrapping_mul(16 * i));
        self.counter += LaneKey::STRIDE.wrapping_mul(64);
        let x = four!(|i| (x[i] ^ (x[i] >> 16) ^ self.key) * 0x21f0_aaad_u32);
        let x = four!(|i| (x[i] ^ (x[i] >> 15)) * 0x735a_2d97_u32);
        four!(|i| x[i] ^ (x[i] >> 15))
    }

    /// Uniform from 0 up to but excluding 1, in steps of 2⁻²⁴.
    #[inline(always)]
    pub fn uniform(&mut self) -> [f32x16<S>; 4] {
        let bits = self.bits();
        four!(|i| to_float(bits[i] >> 8) * (1.0 / (1 << 24) as f32))
    }

    /// Standard normal, by inverting the distribution function without a branch or a table. It uses
    /// no fused or approximate operation, so every instruction set gives the same bits.
    #[inline(always)]
    pub fn normal(&mut self) -> [f32x16<S>; 4] {
        let bits = self.bits();
        let simd = self.key.simd;
        let (one, two) = (f32x16::splat(simd, 1.0), f32x16::splat(simd, 2.0));
        let tail = four!(|i| to_float((bits[i] & 0x7fff_ffff_u32) | 1_u32) * (1.0 / (1_u32 << 31) as f32));
        let product = four!(|i| (tail[i] * (two - tail[i])).bitcast::<u32x16<S>>());
        let signed =
            four!(|i| ((one - tail[i]).bitcast::<u32x16<S>>() ^ (bits[i] & 0x8000_0000_u32))
                .bitcast::<f32x16<S>>());
        // A float's bits, read as an integer, are its exponent plus its mantissa.
        let shift = u32x16::splat(simd, ((127.0 + ROOT_SHIFT) * (1 << 23) as f32) as u32);
        let coarse = four!(|i| to_float(shift - product[i]) * (1.0 / (1 << 23) as f32));
        let mantissa =
            four!(|i| ((product[i] & 0x007f_ffff_u32) | 0x3f80_0000_u32).bitcast::<f32x16<S>>() - one);
        let bend = four!(|i| mantissa[i] * (one - mantissa[i]) * (mantissa[i] * LOG[1] + LOG[0]));
        let root = four!(|i| (coarse[i] - bend[i]).sqrt());
        let mut sum = four!(|i| root[i] * QUANTILE[5] + QUANTILE[4]);
        for order in (0..4).rev() {
            sum = four!(|i| sum[i] * root[i] + QUANTILE[order]);
        }
        four!(|i| sum[i] * signed[i])
    }
}

/// Converts integers below 2³¹, which every instruction set does in one step only if they are signed.
#[inline(always)]
fn to_float<S: Simd>(integers: u32x16<S>) -> f32x16<S> {
    integers.bitcast::<i32x16<S>>().to_float()
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn normals(tick: u64, count: usize) -> Vec<f64> {
        let key = LaneKey::new(Stream::new(7, Purpose::Noise).fork(tick));
        dispatch!(Level::new(), simd => {
            let mut draws = key.draws(simd, 0);
            (0..count / 64).flat_map(|_| draws.normal()).flat_map(|vector| *vector).map(f64::from).collect()
        })
    }

    fn mean(values: impl Iterator<Item = f64>) -> f64 {
        let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        sum / count
    }

    #[test]
    fn quantile_inverts_the_distribution_function() {
        for step in -60..=60 {
            let z = f64::from(step) / 10.0;
            assert!((normal_quantile(normal_cdf(z)) - z).abs() < 1e-7, "{z}");
        }
    }

    #[test]
    fn vector_noise_is_normal_into_its_tails() {
        let (ticks, devices) = (50, 1_000_000);
        let edges = [-5.0, -4.5, -4.0, -3.0, -2.0, -1.0, -0.3, 0.0, 0.3, 1.0, 2.0, 3.0, 4.0, 4.5, 5.0];
        let (mut below, mut squares, mut fourths) = ([0.0; 15], 0.0, 0.0);
        for tick in 0..ticks {
            let draws = normals(tick, devices);
            for (count, edge) in below.iter_mut().zip(edges) {
                *count += draws.iter().filter(|&&draw| draw < edge).count() as f64;
            }
            squares += draws.iter().map(|z| z * z).sum::<f64>();
            fourths += draws.iter().map(|z| z * z * z * z).sum::<f64>();
        }
        let total = ticks as f64 * devices as f64;
        for (count, edge) in below.into_iter().zip(edges) {
            let share = normal_cdf(edge);
            // Four standard errors, and the transform's own error of 5e-4 in z.
            let allowed = 4.0 * (share * (1.0 - share) / total).sqrt() + normal_cdf(edge + 5e-4) - share;
            assert!((count / total - share).abs() < allowed, "below {edge}: {}", count / total);
        }
        assert!((squares / total - 1.0).abs() < 4.0 * (2.0 / total).sqrt());
        assert!((fourths / total - 3.0).abs() < 4.0 * (96.0 / total).sqrt());
    }

    #[test]
    fn vector_noise_is_independent_across_devices_and_ticks() {
        let count = 1 << 20;
        let first = normals(0, count);
        let allowed = 4.5 / (count as f64).sqrt();
        let check = |other: &[f64], what: String| {
            let pairs = || first.iter().zip(other);
            assert!(mean(pairs().map(|(a, b)| a * b)).abs() < allowed, "{what}");
            assert!(
                mean(pairs().map(|(a, b)| (a * a - 1.0) * (b * b - 1.0) / 2.0)).abs() < allowed,
                "{what}"
            );
        };
        for lag in [1, 2, 3, 15, 16, 17, 64, 4096, 65_536] {
            check(&first[lag..], format!("devices {lag} apart"));
        }
        for tick in 1..20 {
            check(&normals(tick, count), format!("{tick} ticks apart"));
        }
    }

    #[test]
    fn fleet_sum_of_noise_has_the_variance_of_independent_draws() {
        let (ticks, devices) = (4000, 4096);
        let variance = mean((0..ticks).map(|tick| normals(tick, devices).iter().sum::<f64>().powi(2)));
        assert!((variance / devices as f64 - 1.0).abs() < 4.0 * (2.0 / ticks as f64).sqrt());
    }

    #[test]
    fn truncated_normal_has_the_closed_form_mean() {
        for least in [-2.0_f64, 0.0, 1.0, 6.0] {
            let mut stream = Stream::new(3, Purpose::Start);
            let expected = (-0.5 * least * least).exp() / std::f64::consts::TAU.sqrt() / normal_cdf(-least);
            assert!((mean((0..200_000).map(|_| stream.normal_above(least))) - expected).abs() < 0.01);
        }
    }
}
