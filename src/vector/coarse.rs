//! A parameter in sixteen bits a device, for those whose precision matters less than their memory traffic.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use super::{Lanes, WORD, prefetch::fetch};

/// Each lane holds two devices, sixteen slots apart.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Levels([[i32; 16]; 2]);

/// The values are `least` and 65,535 even steps above it. A range of no width takes no memory.
pub(crate) struct Coarse {
    least: f32,
    step: f32,
    words: Vec<Levels>,
}

/// One word of a [`Coarse`].
pub(crate) struct Packed<'a> {
    levels: &'a Levels,
    least: f32,
    step: f32,
}

impl Packed<'_> {
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, part: usize) -> f32x16<S> {
        let both = i32x16::load_array_ref(simd, &self.levels.0[part / 2]).bitcast::<u32x16<S>>();
        let level = (both >> (16 * (part as u32 % 2))) & 0xffff;
        level.bitcast::<i32x16<S>>().to_float::<f32x16<S>>() * self.step + self.least
    }
}

impl Coarse {
    pub fn new(least: f64, greatest: f64, words: usize) -> Self {
        let step = ((greatest - least) / f64::from(u16::MAX)) as f32;
        Self {
            least: least as f32,
            step,
            words: vec![Levels([[0; 16]; 2]); if step > 0.0 { words } else { 0 }],
        }
    }

    /// The values that `of` gives for `items`, which fill whole words. `examples` are some of the same laws'
    /// and the same for every block, so that a value's level does not depend on which block holds it.
    pub fn of<T>(items: &[T], examples: &[T], of: impl Fn(&T) -> f64) -> Self {
        let extremes = |(least, greatest): (f64, f64), value: f64| (least.min(value), greatest.max(value));
        let (least, greatest) = examples.iter().map(&of).fold((f64::MAX, f64::MIN), extremes);
        // Room for the tails that the examples miss, which in a lognormal law are long above.
        let width = greatest - least;
        let mut field = Self::new(least - width, greatest + 3.0 * width, items.len() / WORD);
        items.iter().enumerate().for_each(|(slot, item)| field.set(slot, of(item)));
        field
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        if self.words.is_empty() {
            f32x16::splat(simd, self.least)
        } else {
            self.packed(word).vector(simd, part)
        }
    }

    /// A word, to be unpacked where its values are used.
    #[inline(always)]
    pub fn packed(&self, word: usize) -> Packed<'_> {
        Packed {
            levels: self.words.get(word).unwrap_or(&Levels([[0; 16]; 2])),
            least: self.least,
            step: self.step,
        }
    }

    /// The values of a word, for a pass that reads them more than once.
    #[inline(always)]
    pub fn lanes<S: Simd>(&self, simd: S, word: usize) -> Lanes {
        let (packed, mut values) = (self.packed(word), Lanes::ZERO);
        for part in 0..4 {
            values.store(part, packed.vector(simd, part));
        }
        values
    }

    pub fn at(&self, slot: usize) -> f32 {
        let level = |levels: &Levels| (levels.0[slot / 32 % 2][slot % 16] >> (slot & 16)) & 0xffff;
        self.words.get(slot / WORD).map_or(0, level) as f32 * self.step + self.least
    }

    /// Once for each slot.
    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: f64) {
        if let Some(levels) = self.words.get_mut(slot / WORD) {
            let level = ((value as f32 - self.least) / self.step + 0.5) as u16;
            levels.0[slot / 32 % 2][slot % 16] |= i32::from(level) << (slot & 16);
        }
    }

    /// The values of a word, each times `factor` and plus `term`.
    #[inline(always)]
    pub fn vectors<S: Simd>(&self, simd: S, word: usize, factor: f32, term: f32) -> [f32x16<S>; 4] {
        let mut values = [f32x16::splat(simd, self.least * factor + term); 4];
        if let Some(levels) = self.words.get(word) {
            for (part, value) in values.iter_mut().enumerate() {
                let level =
                    (i32x16::load_array_ref(simd, &levels.0[part / 2]) >> (16 * (part as u32 % 2))) & 0xffff;
                *value += level.to_float::<f32x16<S>>() * (self.step * factor);
            }
        }
        values
    }

    #[inline(always)]
    pub fn fetch(&self, word: usize) {
        fetch(&self.words, word);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn every_slot_gives_back_its_value_to_half_a_step() {
        let (mut field, value) =
            (Coarse::new(-3.0, 5.0, 2), |slot: usize| -3.0 + 8.0 * (slot * 37 % 128) as f64 / 127.0);
        (0..128).for_each(|slot| field.set(slot, value(slot)));
        for slot in 0..128 {
            let read = dispatch!(Level::new(), simd => field.vectors(simd, slot / 64, 2.0, 1.0)[slot / 16 % 4][slot % 16]);
            assert!((f64::from(read - 1.0) / 2.0 - value(slot)).abs() < 0.51 * 8.0 / 65_535.0, "{slot}");
        }
    }
}
