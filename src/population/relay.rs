//! Frequency relays, which overrule a thermostat without disturbing its cycle.
//!
//! While a relay holds a device, the thermostat goes on cycling on the temperature that it would have
//! had. The difference is the device's *debt*. After release the thermostat is shown the debt a little
//! at a time, so the fleet keeps its spread of phases and the rebound is bounded.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::{
    block::{BLOCK, Block, WORDS_PER_BLOCK},
    tick::Tick,
};
use crate::{
    fleet::Relays,
    physics::{CHANNELS, Thermostat},
    vector::{WORD, pack, set_bit, unpack, within},
};

/// The devices that the relays call at some frequency: the same pattern in every block.
#[derive(Clone)]
pub(super) struct Call {
    /// How many of each [`BLOCK`] devices are called; negative calls them off.
    pub level: i32,
    mask: [u64; WORDS_PER_BLOCK],
    comfort_margin: f32,
    payback: f32,
}

impl Call {
    pub fn level_at(relays: &Relays, frequency: f64) -> i32 {
        (relays.call(frequency) * BLOCK as f64).round() as i32
    }

    pub fn new(relays: &Relays, level: i32) -> Self {
        let mut mask = [0; WORDS_PER_BLOCK];
        // Thresholds in bit-reversed order are evenly spread over any run of devices, however short.
        for rank in 0..level.unsigned_abs() {
            set_bit(&mut mask, (rank.reverse_bits() >> (32 - BLOCK.ilog2())) as usize, true);
        }
        Self { level, mask, comfort_margin: relays.comfort_margin as f32, payback: relays.payback as f32 }
    }

    /// The called devices in a word of `block`.
    #[inline(always)]
    fn in_word(&self, block_first: u32, word: usize) -> u64 {
        self.mask[(block_first as usize / WORD + word) % WORDS_PER_BLOCK]
    }

    /// The devices that are more than the margin beyond their band, on the side that being held takes them to.
    #[inline(always)]
    fn past_margin<S: Simd>(&self, thermostat: &Thermostat<S>, debt: f32x16<S>, part: usize) -> u64 {
        let strain = (thermostat.demand + debt - thermostat.offset) * if self.level < 0 { 1.0 } else { -1.0 };
        pack(strain.simd_gt(thermostat.half_band + self.comfort_margin), part)
    }

    #[inline(always)]
    fn overrule(&self, wanted: u64, held: u64) -> u64 {
        if self.level < 0 { wanted & !held } else { wanted | held }
    }
}

impl Block {
    /// Books a tick's difference between what was wanted and what ran, and repays some of it.
    #[inline(always)]
    pub(super) fn carry_debt<S: Simd>(&mut self, simd: S, tick: &Tick, call: &Call) {
        let Some(relays) = &mut self.relays else { return };
        if call.level == 0 && !relays.indebted && relays.wanted == self.on {
            return;
        }
        let constants = &*self.constants;
        let (zero, margin) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, call.comfort_margin));
        let (mut indebted, dither) = (0, tick.physics.dither());
        for word in 0..self.on.len() {
            let called = call.in_word(constants.first, word) & constants.present[word];
            let (wanted, on) = (relays.wanted[word], self.on[word]);
            for part in 0..4 {
                let (work, decay) = self.arrays.work_and_decay(simd, &tick.physics, word, part);
                let missed = unpack(simd, wanted & !on, part).select(work, zero)
                    - unpack(simd, on & !wanted, part).select(work, zero);
                let debt = relays.debt.vector(simd, word, part);
                let debt = dither.add(debt, missed - debt * decay);
                let instalment = unpack(simd, called, part).select(zero, work * call.payback);
                let left = within(debt - within(debt, instalment), margin);
                relays.debt.store(word, part, left);
                self.arrays.add_demand(word, part, debt - left, dither);
                indebted |= pack(left.simd_ne(zero), part);
                let thermostat = self.arrays.thermostat(simd, &tick.physics, word, part);
                relays.spent[word] |= called & call.past_margin(&thermostat, left, part);
            }
        }
        relays.indebted = indebted != 0;
    }

    /// Gives each device the mode `next` that its thermostat wants, unless its relay holds it.
    #[inline(always)]
    pub(super) fn switch_through_relays(&mut self, next: &[u64], tick: &Tick, call: &Call) {
        for (word, &next) in next.iter().enumerate() {
            let held = self.held(call, word);
            let flips = call.overrule(next, held) ^ self.on[word];
            let refused = flips ^ self.switch(word, flips, tick.now, tick.live);
            if let Some(relays) = &mut self.relays {
                // As without relays, a thermostat or a command that meets a lockout is forgotten.
                let forgotten = refused & !held;
                relays.wanted[word] = next & !forgotten | relays.wanted[word] & forgotten;
            }
        }
    }

    /// Answers a change of call, `phase` of the way through a tick. It visits only the devices whose
    /// threshold the frequency has crossed.
    #[inline(always)]
    pub(super) fn respond<S: Simd>(
        &mut self,
        simd: S,
        before: &Call,
        call: &Call,
        words: &[usize],
        phase: f32,
        tick: &Tick,
    ) {
        let constants = &*self.constants.clone();
        let reversed = before.level.signum() * call.level.signum() < 0;
        let first_word = constants.first as usize / WORD % WORDS_PER_BLOCK;
        for word in words.iter().filter_map(|word| word.checked_sub(first_word)) {
            let Some(present) = constants.present.get(word) else { break };
            let (was, is) = (before.in_word(constants.first, word), call.in_word(constants.first, word));
            let changed = present & if reversed { was | is } else { was ^ is };
            let (mut spent, drawn_before) = (0, self.varying_power(simd, tick, before, word..word + 1));
            for part in 0..4 {
                let thermostat = self.arrays.thermostat(simd, &tick.physics, word, part);
                spent |= changed & is & call.past_margin(&thermostat, self.debts(simd, word, part), part);
            }
            let Some(relays) = &mut self.relays else { return };
            relays.spent[word] = relays.spent[word] & !changed | spent;
            let wanted = relays.wanted[word];
            let flips = changed & (call.overrule(wanted, self.held(call, word)) ^ self.on[word]);
            let switched = self.switch(word, flips, tick.now, tick.live);
            let drawn = self.varying_power(simd, tick, call, word..word + 1);
            for ((sum, more), less) in self.tally.varying.iter_mut().zip(drawn).zip(drawn_before) {
                *sum = *sum + more - less;
            }
            let Some(relays) = self.relays.as_mut().filter(|_| switched != 0) else { continue };
            // The next tick will count the new mode for its whole length; take back the part already past.
            for part in 0..4 {
                let work = self.arrays.work_and_decay(simd, &tick.physics, word, part).0 * phase;
                let debt = relays.debt.vector(simd, word, part);
                let changed = debt + unpack(simd, self.on[word], part).select(work, -work);
                relays.debt.store(word, part, unpack(simd, switched, part).select(changed, debt));
            }
            relays.indebted = true;
        }
    }

    /// Makes the tally of what the devices draw beyond their fixed ratings.
    pub(super) fn tally_varying(&mut self, level: Level, tick: &Tick, call: &Call) {
        self.tally.varying = dispatch!(level, simd => self.varying_power(simd, tick, call, 0..self.on.len()));
    }

    #[inline(always)]
    fn varying_power<S: Simd>(
        &self,
        simd: S,
        tick: &Tick,
        call: &Call,
        words: Range<usize>,
    ) -> [u64; CHANNELS] {
        let barred = self.barred(call, words.clone());
        self.arrays.varying_power(simd, &tick.physics, words, &self.on, &barred)
    }

    /// The devices in `words` that their relays hold off.
    #[inline(always)]
    pub(super) fn barred(&self, call: &Call, words: Range<usize>) -> [u64; WORDS_PER_BLOCK] {
        let mut barred = [0; WORDS_PER_BLOCK];
        if call.level < 0 {
            words.for_each(|word| barred[word] = self.held(call, word));
        }
        barred
    }

    #[inline(always)]
    fn held(&self, call: &Call, word: usize) -> u64 {
        let spent = self.relays.as_ref().map_or(0, |relays| relays.spent[word]);
        call.in_word(self.constants.first, word) & self.constants.present[word] & !spent
    }
}

/// The words of a full block in which two calls differ.
pub(super) fn changed_words(before: &Call, after: &Call) -> Vec<usize> {
    let reversed = before.level.signum() * after.level.signum() < 0;
    (0..WORDS_PER_BLOCK).filter(|&word| reversed || before.mask[word] != after.mask[word]).collect()
}
