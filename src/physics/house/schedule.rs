//! Setbacks: the hours in which a household lets its house drift.

use fearless_simd::{f32x16, prelude::*};

use super::home::GREATEST_SHIFT;
use crate::{laws::Profile, time::HOUR, vector::Lanes};

/// The most changes of the hour that lie within the shifts of a group.
const EDGES: usize = 2 * (GREATEST_SHIFT / HOUR) as usize;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Setback {
    /// The share of the homes that have one.
    pub share: f64,
    /// How much of it is in force in each hour, from 0 to 1.
    pub hourly: Profile,
}

/// How much of a setback is in force at one moment, for every shift of the schedule.
#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    /// For the latest households.
    latest: f32,
    /// The greatest shift for which a change has happened, and that change.
    changes: [(f32, f32); EDGES],
    count: usize,
}

impl Levels {
    pub fn new(setback: &Setback, time: f64) -> Self {
        let (first, hourly) = (time - GREATEST_SHIFT, &setback.hourly);
        let mut levels = Self { latest: hourly.in_hour(first) as f32, ..Self::default() };
        for later in 1..=EDGES {
            let edge = ((first / HOUR).floor() + later as f64) * HOUR;
            let change = hourly.in_hour(edge) - hourly.in_hour(edge - 1.0);
            if change != 0.0 {
                levels.changes[levels.count] = ((time - edge) as f32, change as f32);
                levels.count += 1;
            }
        }
        levels
    }

    /// Whether any household has some of it.
    pub fn is_in_force(&self) -> bool {
        self.latest != 0.0 || self.count > 0
    }

    #[inline(always)]
    pub fn of<S: Simd>(&self, shift: f32x16<S>) -> f32x16<S> {
        let mut level = f32x16::splat(shift.simd, self.latest);
        for &(greatest, change) in &self.changes[..self.count] {
            level = shift.simd_le(greatest).select(level + change, level);
        }
        level
    }

    #[inline(always)]
    pub fn of_word<S: Simd>(&self, simd: S, shifts: &Lanes) -> [f32x16<S>; 4] {
        let mut levels = [f32x16::splat(simd, self.latest); 4];
        for &(greatest, change) in &self.changes[..self.count] {
            for (part, level) in levels.iter_mut().enumerate() {
                *level = shifts.vector(simd, part).simd_le(greatest).select(*level + change, *level);
            }
        }
        levels
    }
}
