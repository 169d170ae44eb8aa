//! Setbacks: the hours in which a household lets its house drift.

use fearless_simd::{f32x16, prelude::*};

use super::{constants::Constants, home::GREATEST_SHIFT};
use crate::{
    laws::Profile,
    time::HOUR,
    vector::{Field, Lanes, lesser},
};

/// The most changes of the hour that lie within the shifts of a group.
const EDGES: usize = 2 * (GREATEST_SHIFT / HOUR) as usize;
/// More than a shift is rounded by in single precision, s.
const ROUNDING: f64 = 0.01;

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
            let edge = (first_hour(time) + later as f64) * HOUR;
            let change = hourly.in_hour(edge) - hourly.in_hour(edge - 1.0);
            if change != 0.0 {
                levels.changes[levels.count] = ((time - edge) as f32, change as f32);
                levels.count += 1;
            }
        }
        levels
    }

    /// The level for each of a word's shifts, and the seconds until the first of them meets a change.
    #[inline(always)]
    fn of_word<S: Simd>(&self, simd: S, shifts: &Lanes) -> ([f32x16<S>; 4], f32) {
        let (mut levels, mut wait) = ([f32x16::splat(simd, self.latest); 4], f32x16::splat(simd, f32::MAX));
        for &(greatest, change) in &self.changes[..self.count] {
            for (part, level) in levels.iter_mut().enumerate() {
                let shift = shifts.vector(simd, part);
                let has_happened = shift.simd_le(greatest);
                *level = has_happened.select(*level + change, *level);
                wait = has_happened.select(wait, lesser(wait, shift - greatest));
            }
        }
        (levels, wait.iter().copied().fold(f32::MAX, f32::min))
    }
}

/// What the owners of a block's houses want at one time. Few change their minds in a tick, so it is kept, and worked
/// out again only for the words in which someone does.
#[derive(Clone)]
pub(super) struct Setpoints {
    /// By side, in kelvin above the median's set-point.
    pub sides: [Field; 2],
    pub time: f64,
    /// By word, the time before which nobody changes.
    settled_until: Vec<f64>,
}

impl Setpoints {
    /// Of no time yet.
    pub fn new(words: usize) -> Self {
        Self {
            sides: [Field::zeros(words), Field::zeros(words)],
            time: f64::NAN,
            settled_until: vec![0.0; words],
        }
    }

    pub fn size(&self) -> usize {
        2 * size_of_val(&self.sides[0].0[..]) + size_of_val(&self.settled_until[..])
    }

    /// Moves them to `time`, at which each side's setback has these levels.
    #[inline(always)]
    pub fn follow<S: Simd>(&mut self, simd: S, constants: &Constants, levels: &[Levels; 2], time: f64) {
        // Levels know only of the changes around their own hour.
        let is_later_in_the_hour = time >= self.time && first_hour(time) == first_hour(self.time);
        self.time = time;
        for (word, settled_until) in self.settled_until.iter_mut().enumerate() {
            if is_later_in_the_hour && time < *settled_until {
                continue;
            }
            let (shifts, mut wait) = (constants.schedule_shift.lanes(simd, word), f32::MAX);
            for (side, setpoints) in self.sides.iter_mut().enumerate() {
                let (usual, depths) =
                    (constants.setpoints[side].lanes(simd, word), constants.setbacks[side].lanes(simd, word));
                let (levels, wait_of_side) = levels[side].of_word(simd, &shifts);
                for (part, level) in levels.into_iter().enumerate() {
                    setpoints.store(word, part, usual.vector(simd, part) + depths.vector(simd, part) * level);
                }
                wait = wait.min(wait_of_side);
            }
            *settled_until = time + f64::from(wait) - ROUNDING;
        }
    }
}

/// The number of the hour that the latest households are in.
fn first_hour(time: f64) -> f64 {
    ((time - GREATEST_SHIFT) / HOUR).floor()
}
