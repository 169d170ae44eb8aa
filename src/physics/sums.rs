//! Summing powers that vary from tick to tick, exactly.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use super::POWER_UNIT;

/// The sum over a block of powers that are each rounded to an eighth of a watt. A lane holds 256 devices
/// of up to 2 MW.
#[derive(Clone, Copy)]
pub(super) struct PowerSum<S: Simd>(i32x16<S>);

const PER_WATT: f32 = 8.0;
const UNITS_PER_STEP: u32 = (1.0 / (POWER_UNIT * PER_WATT as f64)) as u32;

/// One power, rounded as it is in a sum.
pub(super) fn in_power_units(watts: f32) -> u32 {
    ((watts * PER_WATT + 0.5) as u32).saturating_mul(UNITS_PER_STEP)
}

impl<S: Simd> PowerSum<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self(i32x16::splat(simd, 0))
    }

    #[inline(always)]
    pub fn add(&mut self, running: mask32x16<S>, watts: f32x16<S>) {
        let rounded = (watts * PER_WATT + 0.5).to_int::<i32x16<S>>();
        self.0 += running.select(rounded, i32x16::splat(watts.simd, 0));
    }

    /// In [`POWER_UNIT`]s.
    #[inline(always)]
    pub fn total(self) -> u64 {
        self.0.iter().map(|&lane| u64::from(lane as u32)).sum::<u64>() * u64::from(UNITS_PER_STEP)
    }
}
