//! Devices laid out for vector instructions: an array for each number, and a bit for each flag.
//!
//! Passes use only operations that IEEE 754 defines exactly, sixteen lanes wide on every instruction set,
//! so the results are the same bits everywhere.

mod coarse;
mod dispatch;
mod dither;
mod field;
mod prefetch;

use std::ops::Range;

pub(crate) use coarse::Coarse;
pub(crate) use dispatch::dispatch;
pub(crate) use dither::Dither;
use fearless_simd::{f32x16, mask32x16, prelude::*};
pub(crate) use field::{Field, Lanes};
pub(crate) use prefetch::{ahead, fetch_all, prefetch};

/// Devices whose flags share one `u64`. Their numbers are four vectors, each a *part* of the word.
pub(crate) const WORD: usize = 64;

pub(crate) fn bit(words: &[u64], slot: usize) -> bool {
    words[slot / WORD] >> (slot % WORD) & 1 == 1
}

pub(crate) fn set_bit(words: &mut [u64], slot: usize, value: bool) {
    words[slot / WORD] = words[slot / WORD] & !(1 << (slot % WORD)) | u64::from(value) << (slot % WORD);
}

/// A number below 64 with its six bits in reverse. Lanes taken in that order spread evenly over a word.
pub(crate) const fn reversed(number: usize) -> usize {
    ((number as u8).reverse_bits() >> 2) as usize
}

/// The bits of word number `word` whose slots lie in `range`.
#[inline(always)]
pub(crate) fn mask_of(range: &Range<usize>, word: usize) -> u64 {
    let below = |end: usize| u64::MAX.unbounded_shr(((word + 1) * WORD).saturating_sub(end) as u32);
    below(range.end) & !below(range.start)
}

/// The words that hold the slots in `range`.
#[inline(always)]
pub(crate) fn words_of(range: &Range<usize>) -> Range<usize> {
    range.start / WORD..range.end.div_ceil(WORD)
}

/// The parts of a word that hold a bit of `mask`, or lie between two that do.
#[inline(always)]
pub(crate) fn parts_of(mask: u64) -> Range<usize> {
    mask.trailing_zeros() as usize / 16..4 - mask.leading_zeros() as usize / 16
}

/// The slots of the bits that are set in `mask`, the mask of word number `word`.
#[inline(always)]
pub(crate) fn slots(word: usize, mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| word * WORD + mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        slot
    })
}

/// The sixteen bits of a word's mask that belong to one vector.
#[inline(always)]
pub(crate) fn unpack<S: Simd>(simd: S, mask: u64, part: usize) -> mask32x16<S> {
    mask32x16::from_bitmask(simd, mask >> (16 * part) & 0xffff)
}

#[inline(always)]
pub(crate) fn pack<S: Simd>(mask: mask32x16<S>, part: usize) -> u64 {
    mask.to_bitmask() << (16 * part)
}

// Both give `a` for equal zeros of either sign, and for NaN. On x86-64 one instruction does just that, with `a` as its
// second operand; elsewhere `min` and `max` have other rules.

#[inline(always)]
pub(crate) fn lesser<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    if cfg!(target_arch = "x86_64") { b.min(a) } else { a.simd_gt(b).select(b, a) }
}

#[inline(always)]
pub(crate) fn greater<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    if cfg!(target_arch = "x86_64") { b.max(a) } else { a.simd_lt(b).select(b, a) }
}

/// Clamps to between 0 and 1.
#[inline(always)]
pub(crate) fn saturate<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    lesser(greater(value, f32x16::splat(value.simd, 0.0)), f32x16::splat(value.simd, 1.0))
}

/// Clamps to ±`limit`.
#[inline(always)]
pub(crate) fn within<S: Simd>(value: f32x16<S>, limit: f32x16<S>) -> f32x16<S> {
    value.simd_gt(limit).select(limit, greater(value, -limit))
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;

    #[inline(always)]
    fn check<S: Simd>(simd: S) {
        let values = [0.0, -0.0, f32::NAN, 1.0];
        let a = f32x16::from_fn(simd, |lane| values[lane / 4]);
        let b = f32x16::from_fn(simd, |lane| values[lane % 4]);
        let (least, greatest) = std::hint::black_box((lesser(a, b), greater(a, b)));
        for lane in 0..16 {
            let (a, b) = (a[lane], b[lane]);
            assert_eq!(least[lane].to_bits(), if a > b { b } else { a }.to_bits(), "{a} {b}");
            assert_eq!(greatest[lane].to_bits(), if a < b { b } else { a }.to_bits(), "{a} {b}");
        }
    }

    #[test]
    fn lesser_and_greater_keep_the_first_of_two_zeros_or_beside_nan_on_every_instruction_set() {
        let level = Level::new();
        dispatch!(level, simd => check(simd));
        #[cfg(target_arch = "x86_64")]
        {
            level.as_avx2().inspect(|&simd| check(simd));
            level.as_sse2().inspect(|&simd| check(simd));
        }
    }
}
