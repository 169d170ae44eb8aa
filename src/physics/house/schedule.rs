//! Setbacks: the hours in which a household lets its house drift.

use fearless_simd::{f32x16, prelude::*};

use super::home::GREATEST_SHIFT;
use crate::{
    laws::Profile,
    time::HOUR,
    vector::{Coarse, Field, Lanes, lesser},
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

/// The habits of a block's households.
pub(super) struct Schedules {
    /// By side, the set-point in kelvin above the median's, and by how much a full setback raises it.
    pub usual: [Coarse; 2],
    pub setbacks: [Coarse; 2],
    /// By how much each household is late, s.
    pub shift: Coarse,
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
    pub fn follow<S: Simd>(&mut self, simd: S, schedules: &Schedules, levels: &[Levels; 2], time: f64) {
        // Levels know only of the changes around their own hour.
        let is_later_in_the_hour = time >= self.time && first_hour(time) == first_hour(self.time);
        self.time = time;
        for (word, settled_until) in self.settled_until.iter_mut().enumerate() {
            if is_later_in_the_hour && time < *settled_until {
                continue;
            }
            let (shifts, mut wait) = (schedules.shift.lanes(simd, word), f32::MAX);
            for (side, setpoints) in self.sides.iter_mut().enumerate() {
                let (usual, depths) =
                    (schedules.usual[side].lanes(simd, word), schedules.setbacks[side].lanes(simd, word));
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

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::{
        random::{Purpose, Stream},
        vector::{WORD, dispatch},
    };

    #[test]
    fn kept_setpoints_are_those_of_each_households_own_hour_however_time_moves() {
        let (mut random, words) = (Stream::new(1, Purpose::Start), 3);
        let mut field = |limit: f64| {
            let mut field = Coarse::new(-limit, limit, words);
            (0..words * WORD).for_each(|slot| field.set(slot, limit * (2.0 * random.uniform() - 1.0)));
            field
        };
        let schedules = Schedules {
            usual: [field(2.0), field(2.0)],
            setbacks: [field(3.0), field(3.0)],
            shift: field(0.99 * GREATEST_SHIFT),
        };
        let setbacks = [9, 4].map(|hours| Setback {
            share: 1.0,
            hourly: Profile(std::array::from_fn(|hour| (hour / hours % 3) as f64 / 2.0)),
        });
        let (mut setpoints, mut time) = (Setpoints::new(words), -HOUR);
        for tick in 0..6000 {
            time += if tick % 500 == 499 { 8.0 * HOUR * (random.uniform() - 0.5) } else { 17.3 };
            let levels = setbacks.each_ref().map(|setback| Levels::new(setback, time));
            dispatch!(Level::new(), simd => setpoints.follow(simd, &schedules, &levels, time));
            for (side, slot) in (0..2).flat_map(|side| (0..words * WORD).map(move |slot| (side, slot))) {
                let wanted = |early: f64| {
                    let level =
                        setbacks[side].hourly.in_hour(time + early - f64::from(schedules.shift.at(slot)));
                    schedules.usual[side].at(slot) + schedules.setbacks[side].at(slot) * level as f32
                };
                // Within a millisecond of its change, a household may be on either side of it.
                assert!(
                    [-1e-3, 1e-3].map(wanted).contains(&setpoints.sides[side][slot]),
                    "{tick} {side} {slot}"
                );
            }
        }
    }
}
