//! A block of tanks, and its vector pass.

use std::{ops::Range, slice, sync::Arc};

use fearless_simd::{f32x16, prelude::*};

use super::{
    COMPRESSOR, ELEMENT,
    equations::{HEAT_FACTORS, HEAT_PER_KELVIN, SHARPNESS},
    tick::Tick,
};
use crate::{
    physics::{self, AnyArrays, CHANNELS, Local, Pass, Thermostat, sums::PowerSum},
    vector::{
        Coarse, Dither, Field, Lanes, ahead, fetch_all, greater, lesser, mask_of, pack, parts_of, prefetch,
        unpack, words_of,
    },
};

/// What never changes about a block's tanks.
pub(super) struct Constants {
    pub(super) upper_share: f32,
    pub(super) has_compressor: bool,
    pub(super) per_litre: Coarse,
    /// The share of the way to its room's temperature that a tank covers in a second.
    pub(super) loss_rate: Coarse,
    /// In kelvin above the median's set-point.
    pub(super) setpoint: Coarse,
    pub(super) room: Coarse,
    pub(super) half_band: Coarse,
    pub(super) usage: Coarse,
    /// W.
    pub(super) element: Coarse,
    pub(super) compressor: Coarse,
    pub(super) compressor_heat: Coarse,
}

#[derive(Clone)]
pub(crate) struct Arrays {
    pub(super) constants: Arc<Constants>,
    /// In kelvin above each tank's set-point.
    pub(super) lower: Field,
    pub(super) upper: Field,
    /// The litres that are still to come out of the tap.
    pub(super) pending: Field,
    /// The tanks whose upper thermostats call.
    pub(super) upper_calls: Vec<u64>,
    pub(super) local: Local,
}

impl Arrays {
    /// The kelvin-litres that running tanks put into the lower layer in the tick, and into the upper.
    #[inline(always)]
    fn heat_by_layer<S: Simd>(&self, simd: S, tick: &Tick, word: usize, part: usize) -> [f32x16<S>; 2] {
        let (constants, zero) = (&*self.constants, f32x16::splat(simd, 0.0));
        let (element, calls) = (
            constants.element.vector(simd, word, part)
                * tick.heat[ELEMENT]
                * self.local.element.vector(simd, word, part),
            unpack(simd, self.upper_calls[word], part),
        );
        if !constants.has_compressor {
            // The upper element takes the supply from the lower.
            return [calls.select(zero, element), calls.select(element, zero)];
        }
        let water = self.lower.vector(simd, word, part) + constants.setpoint.vector(simd, word, part);
        let (least, greatest) =
            (f32x16::splat(simd, HEAT_FACTORS.0 as f32), f32x16::splat(simd, HEAT_FACTORS.1 as f32));
        let factor =
            lesser(greater((-water + tick.rated_water) * HEAT_PER_KELVIN as f32 + 1.0, least), greatest);
        [
            constants.compressor_heat.vector(simd, word, part)
                * tick.heat[COMPRESSOR]
                * factor
                * self.local.drive.vector(simd, word, part),
            calls.select(element, zero),
        ]
    }

    /// The litres that leave a word's taps in the tick. `uniforms` decide which draws begin.
    #[inline(always)]
    fn tap<S: Simd>(&mut self, tick: &Tick, word: usize, uniforms: [f32x16<S>; 4]) -> Lanes {
        let simd = uniforms[0].simd;
        let (usages, waiting, mut flowing) =
            (self.constants.usage.lanes(simd, word), &mut self.pending.0[word], Lanes::ZERO);
        let (mut pending, mut uniforms) = (uniforms, uniforms);
        for (part, pending) in pending.iter_mut().enumerate() {
            *pending = waiting.vector(simd, part) + tick.timetabled;
        }
        for &(chance, litres) in &tick.draws[..tick.kinds] {
            for (part, (pending, uniform)) in pending.iter_mut().zip(&mut uniforms).enumerate() {
                // Rounding at random keeps the mean, even when a long tick holds several draws.
                *pending += (usages.vector(simd, part) * chance + tick.dither.for_chance() + *uniform)
                    .trunc()
                    * litres;
                // Each kind begins on its own quarter of the same random number.
                *uniform +=
                    uniform.simd_lt(0.25).select(f32x16::splat(simd, 0.75), f32x16::splat(simd, -0.25));
            }
        }
        for (part, pending) in pending.into_iter().enumerate() {
            let litres = lesser(pending, f32x16::splat(simd, tick.flow));
            waiting.store(part, pending - litres);
            flowing.store(part, litres);
        }
        flowing
    }

    #[inline(always)]
    fn fetch(&self, word: usize) {
        let Constants { per_litre, loss_rate, setpoint, room, half_band, usage, .. } = &*self.constants;
        let Constants { element, compressor, compressor_heat, .. } = &*self.constants;
        fetch_all!(word; self.lower, self.upper, self.pending, element, compressor, compressor_heat);
        fetch_all!(word; per_litre, loss_rate, setpoint, room, half_band, usage);
    }
}

impl physics::Arrays for Arrays {
    type Tick = Tick;

    fn of(any: &AnyArrays) -> Option<&Self> {
        if let AnyArrays::Tank(arrays) = any { Some(arrays) } else { None }
    }

    #[inline(always)]
    fn heat<S: Simd>(&mut self, simd: S, tick: &Tick, pass: Pass, following: Option<&Self>) {
        let (zero, upper_share) = (f32x16::splat(simd, 0.0), self.constants.upper_share);
        let (lower_share, mut draws) = (1.0 - upper_share, tick.key.draws(simd, pass.first));
        let (per_lower, per_upper) = (1.0 / lower_share, 1.0 / upper_share);
        for word in 0..pass.next.len() {
            if let Some(following) = following {
                let (block, word) = ahead(self, following, word, pass.next.len());
                block.fetch(word);
            }
            // It goes in short loops, whose rounds the processor can overlap.
            let (litres, constants) = (self.tap(tick, word, draws.uniform()), &*self.constants);
            let (lowers, uppers) = (self.lower.0[word], self.upper.0[word]);
            let (setpoints, half_bands) =
                (constants.setpoint.lanes(simd, word), constants.half_band.lanes(simd, word));
            let per_litre = constants.per_litre.lanes(simd, word);
            let (mut above, mut below, mut cold_top, mut hot_top) = (0, 0, 0, 0);
            let (mut from_lowers, mut from_uppers) = (Lanes::ZERO, Lanes::ZERO);
            for part in 0..4 {
                let (lower, upper) = (lowers.vector(simd, part), uppers.vector(simd, part));
                let (half_band, offset) =
                    (half_bands.vector(simd, part), self.local.offset.vector(simd, word, part) + tick.offset);
                above |= pack(lower.simd_lt(-half_band + offset), part);
                below |= pack(lower.simd_gt(half_band + offset), part);
                cold_top |= pack(upper.simd_lt(offset - tick.upper_drop), part);
                hot_top |= pack(upper.simd_gt(offset), part);

                // Heat counts in kelvin of the whole tank, and from the inlet's temperature.
                let inlet = -setpoints.vector(simd, part) + tick.inlet;
                let (in_lower, in_upper) =
                    (greater(lower - inlet, zero), greater(upper - inlet, f32x16::splat(simd, 1e-6)));
                let taken = litres.vector(simd, part)
                    * per_litre.vector(simd, part)
                    * lesser(in_upper, f32x16::splat(simd, tick.mixed));
                // What rises into the upper layer is no hotter than the lower thermostat makes it.
                let rising = lesser(
                    lesser(in_upper, in_lower * SHARPNESS as f32),
                    greater(in_lower, half_band + offset - inlet),
                );
                let from_lower = lesser(taken * rising / in_upper, in_lower * lower_share);
                from_lowers.store(part, from_lower);
                from_uppers.store(part, lesser(taken - from_lower, in_upper * upper_share));
            }
            let (rooms, loss_rates) =
                (constants.room.lanes(simd, word), constants.loss_rate.lanes(simd, word));
            let (mut new_lowers, mut new_uppers) = (Lanes::ZERO, Lanes::ZERO);
            for part in 0..4 {
                let (lower, upper) = (lowers.vector(simd, part), uppers.vector(simd, part));
                let [to_lower, to_upper] = self.heat_by_layer(simd, tick, word, part);
                let running = unpack(simd, pass.modes[word], part).select(per_litre.vector(simd, part), zero);
                let room = rooms.vector(simd, part) - setpoints.vector(simd, part) + tick.room_excess;
                let loss = lesser(loss_rates.vector(simd, part) * tick.time_step, f32x16::splat(simd, 1.0));
                let into_lower =
                    (to_lower * running - from_lowers.vector(simd, part)) * per_lower + loss * (room - lower);
                let into_upper =
                    (to_upper * running - from_uppers.vector(simd, part)) * per_upper + loss * (room - upper);
                new_lowers.store(part, tick.dither.add(lower, into_lower));
                new_uppers.store(part, tick.dither.add(upper, into_upper));
            }
            for part in 0..4 {
                // Warmer water below rises and mixes.
                let (lower, upper) = (new_lowers.vector(simd, part), new_uppers.vector(simd, part));
                let excess = greater(lower - upper, zero);
                self.lower.store(word, part, tick.dither.add(lower, excess * -upper_share));
                self.upper.store(word, part, tick.dither.add(upper, excess * lower_share));
            }
            pass.next[word] = (pass.next[word] | above) & !below & pass.present[word];
            self.upper_calls[word] = (self.upper_calls[word] | cold_top) & !hot_top;
        }
    }

    #[inline(always)]
    fn thermostat<S: Simd>(&self, simd: S, tick: &Tick, word: usize, part: usize) -> Thermostat<S> {
        Thermostat {
            demand: -self.lower.vector(simd, word, part),
            offset: -(self.local.offset.vector(simd, word, part) + tick.offset),
            half_band: self.constants.half_band.vector(simd, word, part),
        }
    }

    fn heating(&self, _: usize) -> u64 {
        u64::MAX
    }

    #[inline(always)]
    fn work_and_decay<S: Simd>(
        &self,
        simd: S,
        tick: &Tick,
        word: usize,
        part: usize,
    ) -> (f32x16<S>, f32x16<S>) {
        let (constants, [to_lower, to_upper]) =
            (&*self.constants, self.heat_by_layer(simd, tick, word, part));
        let per_litre = constants.per_litre.vector(simd, word, part) * (1.0 / (1.0 - constants.upper_share));
        ((to_lower + to_upper) * per_litre, constants.loss_rate.vector(simd, word, part) * tick.time_step)
    }

    #[inline(always)]
    fn add_demand<S: Simd>(&mut self, word: usize, part: usize, change: f32x16<S>, dither: Dither) {
        self.lower.store(word, part, dither.add(self.lower.vector(change.simd, word, part), -change));
    }

    /// The warmth is the mean of all the water, and only what comes out of the tap counts for comfort.
    #[inline(always)]
    fn warmth_and_discomfort<S: Simd>(
        &self,
        _: &Tick,
        word: usize,
        part: usize,
        debt: f32x16<S>,
        _: u64,
    ) -> (f32x16<S>, f32x16<S>) {
        let (simd, constants) = (debt.simd, &*self.constants);
        let (lower, upper) =
            (self.lower.vector(simd, word, part) - debt, self.upper.vector(simd, word, part));
        (
            lower + (upper - lower) * constants.upper_share + constants.setpoint.vector(simd, word, part),
            upper.abs(),
        )
    }

    fn warmth(&self, slot: usize, debt: f32) -> f64 {
        let lower = self.lower[slot] - debt;
        f64::from(
            lower
                + (self.upper[slot] - lower) * self.constants.upper_share
                + self.constants.setpoint.at(slot),
        )
    }

    fn ratings(&self) -> &[u32] {
        &[]
    }

    #[inline(always)]
    fn varying_power<S: Simd>(
        &self,
        simd: S,
        _: &Tick,
        slots: Range<usize>,
        on: &[u64],
        _: &[u64],
    ) -> [u64; CHANNELS] {
        let (constants, mut compressors, mut elements) =
            (&*self.constants, PowerSum::new(simd), PowerSum::new(simd));
        for word in words_of(&slots) {
            let on = on[word] & mask_of(&slots, word);
            let (turning, glowing) =
                if constants.has_compressor { (on, on & self.upper_calls[word]) } else { (0, on) };
            for (sum, running, ratings) in [
                (&mut compressors, turning, &constants.compressor),
                (&mut elements, glowing, &constants.element),
            ] {
                if running != 0 {
                    let ratings = ratings.packed(word);
                    for part in parts_of(mask_of(&slots, word)) {
                        sum.add(unpack(simd, running, part), ratings.vector(simd, part));
                    }
                }
            }
        }
        let mut channels = [0; CHANNELS];
        (channels[COMPRESSOR], channels[ELEMENT]) = (compressors.total(), elements.total());
        channels
    }

    fn local(&mut self) -> &mut Local {
        &mut self.local
    }

    #[inline(always)]
    fn prefetch_constants(&self) {
        prefetch(slice::from_ref(&*self.constants));
    }

    fn state(&self) -> (Vec<&Field>, Vec<&[u64]>) {
        (vec![&self.lower, &self.upper, &self.pending], vec![&self.upper_calls])
    }

    fn state_mut(&mut self) -> (Vec<&mut Field>, Vec<&mut [u64]>) {
        (vec![&mut self.lower, &mut self.upper, &mut self.pending], vec![&mut self.upper_calls])
    }
}
