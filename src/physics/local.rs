//! What each device's own bus and equipment make of a tick that was planned for the whole group.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use crate::vector::Field;

#[derive(Clone)]
pub(crate) struct Local {
    /// Added to the tick's set-point offset, K.
    pub offset: PerDevice,
    /// The shares of the tick's heat that the equipment gives, and that any further elements do.
    pub drive: PerDevice,
    pub element: PerDevice,
}

impl Local {
    pub const NOMINAL: Self =
        Self { offset: PerDevice::all(0.0), drive: PerDevice::all(1.0), element: PerDevice::all(1.0) };

    #[inline(always)]
    pub fn differs(&self) -> bool {
        self.offset.differs() || self.drive.differs() || self.element.differs()
    }
}

/// A number that most often is the same for all the devices of a block, and then costs no memory.
#[derive(Clone)]
pub(crate) struct PerDevice {
    common: f32,
    each: Field,
}

impl PerDevice {
    const fn all(common: f32) -> Self {
        Self { common, each: Field(Vec::new()) }
    }

    #[inline(always)]
    pub fn differs(&self) -> bool {
        !self.each.0.is_empty()
    }

    /// The number of all the devices, unless it differs.
    #[inline(always)]
    pub fn common<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::splat(simd, self.common)
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        match self.each.0.get(word) {
            Some(lanes) => lanes.vector(simd, part),
            None => self.common(simd),
        }
    }

    /// Gives each run of slots its number. The runs adjoin, and cover a block of `words` words but for its padding.
    pub fn set(&mut self, words: usize, runs: impl Iterator<Item = (Range<usize>, f32)> + Clone) {
        self.common = runs.clone().next().map_or(self.common, |(_, first)| first);
        if runs.clone().all(|(_, value)| value == self.common) {
            return self.each.0.clear();
        }
        let each = self.each(words);
        runs.for_each(|(slots, value)| each.fill(slots, value));
    }

    /// Goes back to one number if all the slots in `filled` have the same.
    pub fn simplify(&mut self, mut filled: Range<usize>) {
        let first = self.each[filled.start];
        if filled.all(|slot| self.each[slot] == first) {
            self.common = first;
            self.each.0.clear();
        }
    }

    /// The numbers one by one, to be changed.
    pub fn each(&mut self, words: usize) -> &mut Field {
        self.each.extend_to(words, self.common);
        &mut self.each
    }
}
