//! A block of first-order devices, and its vector pass.

use std::{ops::Range, slice, sync::Arc};

use fearless_simd::{f32x16, prelude::*};

use super::{constants::Constants, tick::Tick};
use crate::{
    device::Kind,
    physics::{self, AnyArrays, CHANNELS, Local, Pass, Thermostat},
    vector::{Dither, Field, WORD, ahead, fetch_all, mask_of, pack, prefetch, slots, unpack, words_of},
};

#[derive(Clone)]
pub(crate) struct Arrays {
    pub(super) constants: Arc<Constants>,
    /// What each thermostat reads: kelvin from its own set-point, where `f32` is fine enough.
    pub(super) demand: Field,
    /// The same for each second thermal mass; empty without one.
    pub(super) mass: Field,
    pub(super) local: Local,
}

impl physics::Arrays for Arrays {
    type Tick = Tick;

    fn of(any: &AnyArrays) -> Option<&Self> {
        if let AnyArrays::FirstOrder(arrays) = any { Some(arrays) } else { None }
    }

    #[inline(always)]
    fn heat<S: Simd>(&mut self, simd: S, tick: &Tick, mut pass: Pass, following: Option<&Self>) {
        match (
            tick.noisy,
            self.constants.thermostats_may_differ() || self.local.differs() || tick.dither.is_active(),
        ) {
            (false, false) => self.heat_flow::<S, false, false>(simd, tick, &mut pass, following),
            (true, false) => self.heat_flow::<S, true, false>(simd, tick, &mut pass, following),
            (false, true) => self.heat_flow::<S, false, true>(simd, tick, &mut pass, following),
            (true, true) => self.heat_flow::<S, true, true>(simd, tick, &mut pass, following),
        }
        if let Some(habits) = &tick.habits {
            self.add_habits(simd, pass.first, following, tick, habits);
        }
        self.exchange_heat(simd, pass.debt, following, tick.dither);
    }

    #[inline(always)]
    fn thermostat<S: Simd>(&self, simd: S, tick: &Tick, word: usize, part: usize) -> Thermostat<S> {
        Thermostat {
            demand: self.demand.vector(simd, word, part),
            offset: tick.offset_with(self.local.offset.vector(simd, word, part)),
            half_band: self.constants.thermostat.half_band.shared_vector(simd, word, part),
        }
    }

    #[inline(always)]
    fn heating(&self, _: usize) -> u64 {
        if self.constants.kind == Kind::Heating { u64::MAX } else { 0 }
    }

    #[inline(always)]
    fn work_and_decay<S: Simd>(
        &self,
        simd: S,
        tick: &Tick,
        word: usize,
        part: usize,
    ) -> (f32x16<S>, f32x16<S>) {
        let Constants { gain, decay, .. } = &*self.constants;
        let Local { drive, element, .. } = &self.local;
        let capacity = tick.capacity_with(drive.vector(simd, word, part), element.vector(simd, word, part));
        (gain.vector(simd, word, part) * capacity, decay.vector(simd, word, part))
    }

    #[inline(always)]
    fn add_demand<S: Simd>(&mut self, word: usize, part: usize, change: f32x16<S>, dither: Dither) {
        self.demand.store(word, part, dither.add(self.demand.vector(change.simd, word, part), change));
    }

    #[inline(always)]
    fn warmth_and_discomfort<S: Simd>(
        &self,
        tick: &Tick,
        word: usize,
        part: usize,
        debt: f32x16<S>,
        _: u64,
    ) -> (f32x16<S>, f32x16<S>) {
        let demand = self.demand.vector(debt.simd, word, part) + debt;
        let shift = self.constants.thermostat.shift.shared_vector(debt.simd, word, part);
        ((demand + shift) * tick.sign, demand.abs())
    }

    fn warmth(&self, slot: usize, debt: f32) -> f64 {
        let demand =
            f64::from(self.demand[slot] + debt) + f64::from(self.constants.thermostat.shift.of(slot));
        self.constants.kind.sign() * demand
    }

    #[inline(always)]
    fn ratings(&self) -> &[u32] {
        &self.constants.power
    }

    #[inline(always)]
    fn varying_power<S: Simd>(
        &self,
        _: S,
        tick: &Tick,
        range: Range<usize>,
        on: &[u64],
        _: &[u64],
    ) -> [u64; CHANNELS] {
        let mut channels = [0; CHANNELS];
        if tick.has_varying_power() {
            let running = words_of(&range).flat_map(|word| slots(word, on[word] & mask_of(&range, word)));
            channels[1] = running.map(|slot| u64::from(self.constants.thermal_power[slot])).sum();
        }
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
        (vec![&self.demand, &self.mass], Vec::new())
    }

    fn state_mut(&mut self) -> (Vec<&mut Field>, Vec<&mut [u64]>) {
        (vec![&mut self.demand, &mut self.mass], Vec::new())
    }
}

impl Arrays {
    /// `GENERAL` allows for thermostats and buses that differ, and for a dither.
    #[inline(always)]
    fn heat_flow<S: Simd, const NOISY: bool, const GENERAL: bool>(
        &mut self,
        simd: S,
        tick: &Tick,
        pass: &mut Pass,
        following: Option<&Self>,
    ) {
        let (constants, next) = (&*self.constants, &mut *pass.next);
        let words = next.len();
        let (modes, present) = (&pass.modes[..words], &pass.present[..words]);
        let (decay, gain) = (&constants.decay.0[..words], &constants.gain.0[..words]);
        let thermostat = &constants.thermostat;
        let splat = |value: f32| f32x16::splat(simd, value);
        let (local, resting) = (&self.local, splat(tick.resting));
        let offset = tick.offset_with(local.offset.common(simd));
        let capacity = tick.capacity_with(local.drive.common(simd), local.element.common(simd));
        let heat_differs = local.drive.differs() || local.element.differs();
        let (half_band, noise) = (splat(thermostat.half_band[0]), splat(thermostat.noise[0]));
        // Where all have one band, a device is to run if it is above the edge that matters in its mode. The lower
        // edge belongs to the band.
        let (lower_edge, upper_edge) = (splat((offset - half_band)[0].next_down()), offset + half_band);
        let mut draws = tick.noise.draws(simd, pass.first);
        for word in 0..words {
            if let Some(following) = following {
                let (Self { demand, constants, .. }, word) = ahead(self, following, word, words);
                fetch_all!(word; demand, constants.decay, constants.gain);
                if GENERAL {
                    let thermostat = &constants.thermostat;
                    fetch_all!(word; thermostat.half_band, thermostat.noise, thermostat.shift);
                }
            }
            let demand = &mut self.demand.0[word];
            let (mut above, mut below) = (0, 0);
            let normals = if NOISY { draws.normal() } else { [offset; 4] };
            for (part, normal) in normals.into_iter().enumerate() {
                let (half_band, noise, resting) = if GENERAL {
                    (
                        thermostat.half_band.shared_vector(simd, word, part),
                        thermostat.noise.shared_vector(simd, word, part),
                        resting - thermostat.shift.shared_vector(simd, word, part),
                    )
                } else {
                    (half_band, noise, resting)
                };
                let offset = match GENERAL && local.offset.differs() {
                    true => tick.offset_with(local.offset.vector(simd, word, part)),
                    false => offset,
                };
                let capacity = match GENERAL && heat_differs {
                    true => tick.capacity_with(
                        local.drive.vector(simd, word, part),
                        local.element.vector(simd, word, part),
                    ),
                    false => capacity,
                };
                let x = demand.vector(simd, part);
                if GENERAL {
                    above |= pack(x.simd_gt(offset + half_band), part);
                    below |= pack(x.simd_lt(offset - half_band), part);
                } else {
                    above |=
                        pack(x.simd_gt(unpack(simd, next[word], part).select(lower_edge, upper_edge)), part);
                }
                let drift = decay[word].vector(simd, part) * (resting - x);
                let work = gain[word].vector(simd, part) * capacity;
                let mut change = unpack(simd, modes[word], part).select(drift - work, drift);
                if NOISY {
                    change += normal * noise;
                }
                // One rounding at the temperature's size, however small the change.
                if GENERAL { tick.dither.add(x, change) } else { x + change }
                    .store_array(&mut demand.0[part]);
            }
            next[word] = if GENERAL { (next[word] | above) & !below } else { above } & present[word];
            // The powers of the devices that switch are needed after this pass, and are seldom in the cache.
            let flips = next[word] ^ modes[word];
            if following.is_some() {
                for lane in [flips.trailing_zeros(), 63 ^ flips.leading_zeros()] {
                    let slot = std::hint::select_unpredictable(flips == 0, 0, word * WORD + lane as usize);
                    prefetch(&constants.power[slot..=slot]);
                }
            }
        }
    }
}
