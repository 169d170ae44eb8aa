//! A block of houses, and what the population reads of it.

use std::{ops::Range, slice, sync::Arc};

use fearless_simd::{Level, f32x16, mask32x16, prelude::*};

use super::{
    BACKUP, Served, TAP_WATER,
    constants::Constants,
    home::{COOLING, HEATING},
    schedule::Setpoints,
    tick::{Tick, Zone},
};
use crate::{
    physics::{self, AnyArrays, CHANNELS, Local, Pass, Thermostat, sums::PowerSum},
    vector::{Dither, Field, Lanes, dispatch, greater, mask_of, prefetch, unpack, words_of},
};

#[derive(Clone)]
pub(crate) struct Arrays {
    pub(super) constants: Arc<Constants>,
    /// In kelvin above the median's set-point.
    pub(super) air: Field,
    pub(super) mass: Field,
    /// The heat that has been drawn from the cylinder, J; empty without tap water.
    pub(super) drawn_water: Field,
    /// Which appliances are on the side of heating; empty unless they are reversible.
    pub(super) heating: Vec<u64>,
    /// Which are recharging their cylinders; empty without tap water.
    pub(super) charging: Vec<u64>,
    pub(super) setpoints: Setpoints,
    pub(super) local: Local,
}

/// What a pass may take for granted about a word of houses. Each case is compiled by itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    General,
    /// All work on this side, with one supply and one offset. In a tick there is also no noise, dither or debt.
    Plain(usize),
}

impl Arrays {
    #[inline(always)]
    pub(super) fn signs<S: Simd>(&self, simd: S, word: usize, part: usize) -> f32x16<S> {
        let heating = unpack(simd, physics::Arrays::heating(self, word), part);
        heating.select(f32x16::splat(simd, -1.0), f32x16::splat(simd, 1.0))
    }

    #[inline(always)]
    fn zone<S: Simd>(&self, simd: S, tick: &Tick, word: usize, part: usize) -> Zone<S> {
        self.zone_with(tick, Case::General, self.constants.half_band.vector(simd, word, part), word, part)
    }

    #[inline(always)]
    pub(super) fn zone_with<S: Simd>(
        &self,
        tick: &Tick,
        case: Case,
        half_band: f32x16<S>,
        word: usize,
        part: usize,
    ) -> Zone<S> {
        let (simd, Local { offset, drive, element }) = (half_band.simd, &self.local);
        debug_assert_eq!(self.setpoints.time, tick.time, "the block has not been prepared for this tick");
        let (sides, air) = (&self.setpoints.sides, self.air.vector(simd, word, part));
        let (cooling, heating) =
            (sides[COOLING].vector(simd, word, part), sides[HEATING].vector(simd, word, part));
        let (heats, setpoint, offset, supplied) = match case {
            Case::General => {
                let heats = unpack(simd, physics::Arrays::heating(self, word), part);
                let supplied = [drive.vector(simd, word, part), element.vector(simd, word, part)];
                (heats, heats.select(heating, cooling), offset.vector(simd, word, part), supplied)
            }
            Case::Plain(side) => (
                mask32x16::splat(simd, side == HEATING),
                sides[side].vector(simd, word, part),
                offset.common(simd),
                [drive.common(simd), element.common(simd)],
            ),
        };
        let sign = heats.select(f32x16::splat(simd, -1.0), f32x16::splat(simd, 1.0));
        let thermostat =
            Thermostat { demand: sign * (air - setpoint), offset: sign * (offset + tick.offset), half_band };
        Zone { heats, sign, thermostat, opposite: heating - cooling, supplied }
    }

    /// The side on which all of a word's `houses` work, if they also have one supply and one offset.
    #[inline(always)]
    pub(super) fn common_side(&self, word: usize, houses: u64) -> Option<usize> {
        let heating = physics::Arrays::heating(self, word) & houses;
        let is_common = (heating == 0 || heating == houses) && !self.local.differs();
        is_common.then_some(if heating == 0 { COOLING } else { HEATING })
    }

    /// The demands of a word's houses from the middles of their bands.
    #[inline(always)]
    fn positions<S: Simd>(&self, simd: S, tick: &Tick, case: Case, word: usize) -> Lanes {
        let mut positions = Lanes::ZERO;
        for part in 0..4 {
            positions
                .store(part, self.zone_with(tick, case, f32x16::splat(simd, 0.0), word, part).position());
        }
        positions
    }

    /// The houses of a word whose compressors are at work on their cylinders.
    #[inline(always)]
    pub(super) fn diverted(&self, word: usize, barred: &[u64]) -> u64 {
        self.charging.get(word).map_or(0, |charging| charging & !barred[word])
    }
}

impl physics::Arrays for Arrays {
    type Tick = Tick;

    fn of(any: &AnyArrays) -> Option<&Self> {
        if let AnyArrays::House(arrays) = any { Some(arrays) } else { None }
    }

    fn prepare(&mut self, level: Level, tick: &Tick) {
        dispatch!(level, simd => self.setpoints.follow(simd, &self.constants.schedules, &tick.setbacks, tick.time));
    }

    fn prepared_size(&self) -> usize {
        self.setpoints.size()
    }

    #[inline(always)]
    fn heat<S: Simd>(&mut self, simd: S, tick: &Tick, pass: Pass, following: Option<&Self>) {
        self.pass(simd, tick, pass, following);
    }

    #[inline(always)]
    fn thermostat<S: Simd>(&self, simd: S, tick: &Tick, word: usize, part: usize) -> Thermostat<S> {
        self.zone(simd, tick, word, part).thermostat
    }

    #[inline(always)]
    fn heating(&self, word: usize) -> u64 {
        let always = if self.constants.served[HEATING] == Served::Device { u64::MAX } else { 0 };
        self.heating.get(word).copied().unwrap_or(always)
    }

    #[inline(always)]
    fn work_and_decay<S: Simd>(
        &self,
        simd: S,
        tick: &Tick,
        word: usize,
        part: usize,
    ) -> (f32x16<S>, f32x16<S>) {
        let constants = &*self.constants;
        let air_step = constants.air_step.vector(simd, word, part);
        let output = tick.output(&self.zone(simd, tick, word, part), 0, part);
        let conductance = constants.outer.vector(simd, word, part) + constants.inner.vector(simd, word, part);
        (air_step * constants.thermal_power.vector(simd, word, part) * output, air_step * conductance)
    }

    #[inline(always)]
    fn add_demand<S: Simd>(&mut self, word: usize, part: usize, change: f32x16<S>, dither: Dither) {
        let simd = change.simd;
        self.air.store(
            word,
            part,
            dither.add(self.air.vector(simd, word, part), change * self.signs(simd, word, part)),
        );
    }

    /// Being past the other set-point counts only where the appliance could help, or is the cause.
    #[inline(always)]
    fn warmth_and_discomfort<S: Simd>(
        &self,
        tick: &Tick,
        word: usize,
        part: usize,
        debt: f32x16<S>,
        on: u64,
    ) -> (f32x16<S>, f32x16<S>) {
        let simd = debt.simd;
        let zone = self.zone(simd, tick, word, part);
        let (demand, to_blame) =
            (zone.thermostat.demand + debt, if self.heating.is_empty() { on } else { u64::MAX });
        let discomfort = unpack(simd, to_blame, part).select(greater(demand, zone.opposite - demand), demand);
        (self.air.vector(simd, word, part) + debt * zone.sign, discomfort)
    }

    fn warmth(&self, slot: usize, debt: f32) -> f64 {
        let heats = physics::Arrays::heating(self, slot / 64) >> (slot % 64) & 1 == 1;
        f64::from(self.air[slot] + if heats { -debt } else { debt })
    }

    fn ratings(&self) -> &[u32] {
        &self.constants.ratings
    }

    #[inline(always)]
    fn varying_power<S: Simd>(
        &self,
        simd: S,
        tick: &Tick,
        slots: Range<usize>,
        on: &[u64],
        barred: &[u64],
    ) -> [u64; CHANNELS] {
        let (constants, mut sums) = (&*self.constants, [PowerSum::new(simd); CHANNELS]);
        for word in words_of(&slots) {
            let (heating, counted) = (physics::Arrays::heating(self, word), mask_of(&slots, word));
            let (on, diverted) = (on[word] & counted, self.diverted(word, barred) & counted);
            let by_side = [on & !diverted & !heating, on & !diverted & heating];
            if on | diverted == 0 {
                continue;
            }
            let mut levels = Lanes([[1.0; 16]; 4]);
            if tick.varies() {
                let half_bands = constants.half_band.lanes(simd, word);
                let positions = match self.common_side(word, counted) {
                    Some(side) => self.positions(simd, tick, Case::Plain(side), word),
                    None => self.positions(simd, tick, Case::General, word),
                };
                for part in 0..4 {
                    levels.store(
                        part,
                        tick.compressor_level(positions.vector(simd, part), half_bands.vector(simd, part)),
                    );
                }
                if tick.has_backup() && on & heating != 0 {
                    let thermal_power = constants.thermal_power.lanes(simd, word);
                    for part in 0..4 {
                        let level =
                            tick.backup_level(positions.vector(simd, part), half_bands.vector(simd, part));
                        sums[BACKUP]
                            .add(unpack(simd, on & heating, part), thermal_power.vector(simd, part) * level);
                    }
                }
            }
            for side in [COOLING, HEATING] {
                let tapping = if side == HEATING { diverted } else { 0 };
                if by_side[side] | tapping == 0 {
                    continue;
                }
                let rated = constants.rated_powers[side].lanes(simd, word);
                for part in 0..4 {
                    sums[side].add(
                        unpack(simd, by_side[side], part),
                        rated.vector(simd, part) * levels.vector(simd, part),
                    );
                }
                for part in (0..4).filter(|_| tapping != 0) {
                    sums[TAP_WATER].add(unpack(simd, tapping, part), rated.vector(simd, part));
                }
            }
        }
        [sums[0].total(), sums[1].total(), sums[2].total(), sums[3].total()]
    }

    fn running_anyway(&self, word: usize, barred: &[u64]) -> u64 {
        self.diverted(word, barred)
    }

    fn local(&mut self) -> &mut Local {
        &mut self.local
    }

    #[inline(always)]
    fn prefetch_constants(&self) {
        prefetch(slice::from_ref(&*self.constants));
    }

    fn state(&self) -> (Vec<&Field>, Vec<&[u64]>) {
        (vec![&self.air, &self.mass, &self.drawn_water], vec![&self.heating, &self.charging])
    }

    fn state_mut(&mut self) -> (Vec<&mut Field>, Vec<&mut [u64]>) {
        (
            vec![&mut self.air, &mut self.mass, &mut self.drawn_water],
            vec![&mut self.heating, &mut self.charging],
        )
    }
}
