//! Logarithm and exponential without branches or calls, so that a loop over devices compiles to vector
//! instructions. They are good to a few parts in 10¹⁶, and give the same bits on every platform.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// Adding it rounds a small number to an integer, which is left in the sum's lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// ln 2 in two parts, the first short enough for its products with exponents to be exact.
const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// The polynomial with these coefficients, from the constant up. It is summed as four polynomials in x⁴,
/// which the processor can work on side by side.
#[inline(always)]
pub(crate) fn polynomial<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    let (square, mut sums) = (x * x, [0.0; 4]);
    for power in (0..N).rev() {
        let higher = if power + 4 < N { sums[power % 4] * (square * square) } else { -0.0 };
        sums[power % 4] = higher + coefficients[power];
    }
    (sums[1] * x + (sums[2] + sums[3] * x) * square) + sums[0]
}

/// For positive, normal numbers.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    const ATANH: [f64; 10] = {
        let (mut terms, mut k) = ([0.0; 10], 0);
        while k < terms.len() {
            terms[k] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        terms
    };
    let exponent = (x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) as i64 >> 52) as i32;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub((i64::from(exponent) << 52) as u64));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    f64::from(exponent) * LN_2 + ratio * polynomial(ratio * ratio, &ATANH)
}

/// 2ᵏ and eʳ − 1, where x = k·ln 2 + r. Beyond ±700, x counts as ±700.
#[inline(always)]
fn split_exponential(x: f64) -> (f64, f64) {
    const TAYLOR: [f64; 13] = {
        let (mut terms, mut k) = ([1.0; 13], 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] / (k + 1) as f64;
            k += 1;
        }
        terms
    };
    let x = x.clamp(-700.0, 700.0);
    let rounded = x * LOG2_E + ROUNDER;
    let whole = rounded - ROUNDER;
    let rest = x - whole * LN_2_HIGH - whole * LN_2_LOW;
    (f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52), rest * polynomial(rest, &TAYLOR))
}

#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    let (power, excess) = split_exponential(x);
    power * excess + power
}

/// eˣ − 1, as precise near zero as elsewhere.
#[inline(always)]
pub(crate) fn exp_m1(x: f64) -> f64 {
    let (power, excess) = split_exponential(x);
    power * excess + (power - 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_platform() {
        let check = |ours: f64, theirs: f64, x: f64| {
            assert!((ours - theirs).abs() <= 1e-15 * theirs.abs(), "at {x}: {ours} against {theirs}");
        };
        for step in -30_000..=2800 {
            let size = 10_f64.powf(f64::from(step) / 1000.0);
            for x in [size, -size] {
                check(exp(x), x.exp(), x);
                check(exp_m1(x), x.exp_m1(), x);
            }
            for x in [size, 1.0 + size, size.powi(-9)] {
                check(ln(x), x.ln(), x);
            }
        }
    }
}
