//! One number for each device of a block, laid out for vector instructions.

use std::ops::{Index, IndexMut, Range};

use fearless_simd::{f32x16, prelude::*};

use super::{WORD, prefetch::fetch, words_of};

/// The numbers of the devices of a word, as four vectors.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [[f32; 16]; 4]);

impl Lanes {
    pub const ZERO: Self = Self([[0.0; 16]; 4]);

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, part: usize, values: f32x16<S>) {
        values.store_array(&mut self.0[part]);
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, part: usize) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0[part])
    }
}

/// A parameter that all devices share is held as one word, and costs no memory traffic. Such a field is
/// read with [`Self::word`], [`Self::shared_vector`] and [`Self::of`].
#[derive(Clone)]
pub(crate) struct Field(pub Vec<Lanes>);

impl Field {
    pub fn zeros(words: usize) -> Self {
        Self(vec![Lanes::ZERO; words])
    }

    pub fn of_parameter(varies: bool, words: usize, median: f64) -> Self {
        Self(vec![Lanes([[median as f32; 16]; 4]); if varies { words } else { 1 }])
    }

    #[inline(always)]
    pub fn word(&self, word: usize) -> &Lanes {
        self.0.get(word).unwrap_or(&self.0[0])
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        self.0[word].vector(simd, part)
    }

    #[inline(always)]
    pub fn shared_vector<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        self.word(word).vector(simd, part)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, word: usize, part: usize, values: f32x16<S>) {
        self.0[word].store(part, values);
    }

    /// Lengthens it to `words` words with `value`.
    pub fn extend_to(&mut self, words: usize, value: f32) {
        self.0.resize(words, Lanes([[value; 16]; 4]));
    }

    pub fn fill(&mut self, slots: Range<usize>, value: f32) {
        for word in words_of(&slots) {
            let lanes = slots.start.saturating_sub(word * WORD)..WORD.min(slots.end - word * WORD);
            self.0[word].0.as_flattened_mut()[lanes].fill(value);
        }
    }

    pub fn of(&self, slot: usize) -> f32 {
        self.word(slot / WORD).0.as_flattened()[slot % WORD]
    }

    /// Sets a device's parameter, unless it lies past the one word of a shared field.
    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: f64) {
        if let Some(lanes) = self.0.get_mut(slot / WORD) {
            lanes.0.as_flattened_mut()[slot % WORD] = value as f32;
        }
    }

    #[inline(always)]
    pub fn fetch(&self, word: usize) {
        fetch(&self.0, word);
    }
}

impl Index<usize> for Field {
    type Output = f32;
    fn index(&self, slot: usize) -> &f32 {
        &self.0[slot / WORD].0.as_flattened()[slot % WORD]
    }
}

impl IndexMut<usize> for Field {
    fn index_mut(&mut self, slot: usize) -> &mut f32 {
        &mut self.0[slot / WORD].0.as_flattened_mut()[slot % WORD]
    }
}
