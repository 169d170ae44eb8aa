//! Keeping changes that are too small for a single-precision temperature.

use fearless_simd::{f32x16, prelude::*, u32x16};

/// A tick so short that it moves a temperature by a few roundings or less would be rounded the same way
/// every time. An offset that sweeps evenly over one rounding from tick to tick makes it right on average,
/// and needs no memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Dither(f32);

impl Dither {
    /// Ticks that cover a smaller share of the way to an equilibrium are dithered. At this share, a plain
    /// sum stops 0.1 K short of an equilibrium that is 8 to 16 K from the set-point.
    const BELOW: f64 = 4e-6;

    /// That of tick `number`, in which the slowest temperature covers the share `decay` of its way.
    pub fn new(decay: f64, number: u64) -> Self {
        let sweep = number.wrapping_mul(0x9e37_79b9_7f4a_7c15) as i64 as f64 / (2.0 * (1_u64 << 63) as f64);
        Self(if decay < Self::BELOW { sweep as f32 * f32::EPSILON } else { 0.0 })
    }

    pub fn is_active(self) -> bool {
        self.0 != 0.0
    }

    /// `value` + `change`.
    #[inline(always)]
    pub fn add<S: Simd>(self, value: f32x16<S>, change: f32x16<S>) -> f32x16<S> {
        if !self.is_active() {
            return value + change;
        }
        let binade = (value.bitcast::<u32x16<S>>() & 0x7f80_0000_u32).bitcast::<f32x16<S>>();
        value + (change + binade * self.0)
    }

    /// What to add to a chance before it meets a uniform draw, which has only 24 bits.
    pub fn for_chance(self) -> f32 {
        0.5 * self.0
    }
}
