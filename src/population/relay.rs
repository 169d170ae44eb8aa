//! Frequency relays, which overrule a thermostat without disturbing its cycle.
//!
//! While a relay holds a device, the thermostat goes on cycling on the temperature that it would have
//! had. The difference is the device's *debt*. After release the thermostat is shown the debt a little
//! at a time, so the fleet keeps its spread of phases and the rebound is bounded.

use fearless_simd::{f32x16, prelude::*};

use super::{
    block::{BLOCK, Block, WORD, WORDS_PER_BLOCK, bit, set_bit, slots},
    kernel::{Tick, pack, unpack},
};
use crate::fleet::Relays;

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

    /// The sign of the demand that being held builds up.
    fn strain(&self) -> f32 {
        if self.level < 0 { 1.0 } else { -1.0 }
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
        let mut indebted = 0;
        for word in 0..self.on.len() {
            let called = call.in_word(constants.first, word) & constants.present[word];
            let (wanted, on) = (relays.wanted[word], self.on[word]);
            for part in 0..4 {
                let work = constants.gain.vector(simd, word, part) * tick.capacity;
                let missed = unpack(simd, wanted & !on, part).select(work, zero)
                    - unpack(simd, on & !wanted, part).select(work, zero);
                let debt = relays.debt.vector(simd, word, part);
                let debt = tick.dither.add(debt, missed - debt * constants.decay.vector(simd, word, part));
                let instalment = unpack(simd, called, part).select(zero, work * call.payback);
                let left = within(debt - within(debt, instalment), margin);
                let demand = tick.dither.add(self.demand.vector(simd, word, part), debt - left);
                left.store_array(&mut relays.debt.0[word].0[part]);
                demand.store_array(&mut self.demand.0[word].0[part]);
                indebted |= pack(left.simd_ne(zero), part);
                let strain = (demand + left - tick.offset) * call.strain();
                let limit = constants.thermostat.half_band.shared_vector(simd, word, part) + margin;
                relays.spent[word] |= called & pack(strain.simd_gt(limit), part);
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
    pub(super) fn respond(&mut self, before: &Call, call: &Call, words: &[usize], phase: f32, tick: &Tick) {
        let constants = &*self.constants.clone();
        let reversed = before.level.signum() * call.level.signum() < 0;
        let first_word = constants.first as usize / WORD % WORDS_PER_BLOCK;
        for word in words.iter().filter_map(|word| word.checked_sub(first_word)) {
            let Some(present) = constants.present.get(word) else { break };
            let (was, is) = (before.in_word(constants.first, word), call.in_word(constants.first, word));
            let changed = present & if reversed { was | is } else { was ^ is };
            let too_far = |&slot: &usize| {
                (self.true_demand(slot) - tick.offset) * call.strain()
                    > constants.thermostat.half_band.of(slot) + call.comfort_margin
            };
            let spent =
                slots(word, changed & is).filter(too_far).fold(0, |mask, slot| mask | 1 << (slot % WORD));
            let Some(relays) = &mut self.relays else { return };
            relays.spent[word] = relays.spent[word] & !changed | spent;
            let wanted = relays.wanted[word];
            let flips = changed & (call.overrule(wanted, self.held(call, word)) ^ self.on[word]);
            let switched = self.switch(word, flips, tick.now, tick.live);
            let Some(relays) = &mut self.relays else { return };
            // The next tick will count the new mode for its whole length; take back the part already past.
            for slot in slots(word, switched) {
                let work = constants.gain[slot] * tick.capacity * phase;
                relays.debt[slot] += if bit(&self.on, slot) { work } else { -work };
                relays.indebted = true;
            }
        }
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

/// Clamps to ±`limit` by comparing, since `min` and `max` treat signed zeros differently across processors.
#[inline(always)]
fn within<S: Simd>(value: f32x16<S>, limit: f32x16<S>) -> f32x16<S> {
    value.simd_gt(limit).select(limit, value.simd_lt(-limit).select(-limit, value))
}
