//! A tick of a block of houses.
//!
//! The air and the mass are stepped by the weighted trapezoid rule, with one flux between them for both, so
//! the step is stable at any length and loses no heat.

use fearless_simd::{f32x16, prelude::*};

use super::{
    Arrays, Served,
    arrays::Case,
    home::{COOLING, HEATING},
    tick::{TapWater, Tick, Zone},
};
use crate::{
    physics::Pass,
    random::LaneDraws,
    vector::{Dither, Lanes, ahead, fetch_all, greater, lesser, pack, unpack},
};

impl Arrays {
    #[inline(always)]
    pub(super) fn pass<S: Simd>(&mut self, simd: S, tick: &Tick, mut pass: Pass, following: Option<&Self>) {
        let is_plain = tick.noise.0 == 0.0 && !tick.dither.is_active() && pass.debt.is_none();
        let mut draws = tick.noise.1.draws(simd, pass.first);
        for word in 0..pass.next.len() {
            if let Some(following) = following {
                let (block, word) = ahead(self, following, word, pass.next.len());
                block.fetch(tick, word);
            }
            let diverted = self.diverted(word, pass.barred);
            match self.common_side(word, pass.present[word]).filter(|_| is_plain) {
                Some(side) => self.step_word(simd, tick, Case::Plain(side), &mut pass, word, &mut draws),
                None => self.step_word(simd, tick, Case::General, &mut pass, word, &mut draws),
            }
            if let Some(tap_water) = &tick.tap_water {
                self.draw_water(simd, tap_water, word, diverted, tick.dither);
                self.charging[word] &= pass.present[word];
            }
        }
    }

    /// It goes in short loops, whose rounds the processor can overlap.
    #[inline(always)]
    fn step_word<S: Simd>(
        &mut self,
        simd: S,
        tick: &Tick,
        case: Case,
        pass: &mut Pass,
        word: usize,
        draws: &mut LaneDraws<S>,
    ) {
        let (constants, zero, is_general) =
            (&*self.constants, f32x16::splat(simd, 0.0), case == Case::General);
        let (modes, diverted) = (pass.modes[word], self.diverted(word, pass.barred));
        // `changes` begin as heat flows, W.
        let (mut changes, mut free_heat) = (Lanes::ZERO, Lanes::ZERO);
        let (gains, apertures) = (constants.gains.packed(word), constants.aperture.packed(word));
        for part in 0..4 {
            let (gains, aperture) = (gains.vector(simd, part), apertures.vector(simd, part));
            changes.store(part, gains * tick.gains[0] + aperture * tick.sun[0]);
            free_heat.store(part, gains * tick.gains[1] + aperture * tick.sun[1]);
        }
        let (outer, inner) = (constants.outer.packed(word), constants.inner.lanes(simd, word));
        for part in 0..4 {
            let (air, mass) = (self.air.vector(simd, word, part), self.mass.vector(simd, word, part));
            let conducted =
                outer.vector(simd, part) * (-air + tick.outdoor) + inner.vector(simd, part) * (mass - air);
            changes.store(part, conducted + changes.vector(simd, part));
        }
        let (half_bands, mut outputs) = (constants.half_band.lanes(simd, word), Lanes::ZERO);
        let (mut positions, mut signs) = (Lanes::ZERO, Lanes::ZERO);
        for part in 0..4 {
            let zone = self.zone_with(tick, case, half_bands.vector(simd, part), word, part);
            outputs.store(part, tick.output(&zone, diverted, part) * zone.sign);
            positions.store(part, zone.position());
            signs.store(part, zone.sign);
        }
        let (thermal_power, air_step) =
            (constants.thermal_power.packed(word), constants.air_step.packed(word));
        for part in 0..4 {
            let moved = unpack(simd, modes, part)
                .select(thermal_power.vector(simd, part) * outputs.vector(simd, part), zero);
            changes.store(part, (changes.vector(simd, part) - moved) * air_step.vector(simd, part));
        }
        if is_general && tick.noise.0 > 0.0 {
            for (part, normal) in draws.normal().into_iter().enumerate() {
                changes.store(part, changes.vector(simd, part) + normal * tick.noise.0);
            }
        }
        if constants.served.contains(&Served::Other) {
            for part in 0..4 {
                let Zone { sign, thermostat, opposite, .. } =
                    self.zone_with(tick, case, half_bands.vector(simd, part), word, part);
                let floor =
                    lesser(opposite, thermostat.offset - (thermostat.half_band + thermostat.half_band));
                changes.store(
                    part,
                    greater(changes.vector(simd, part) * sign, floor - thermostat.demand) * sign,
                );
            }
        }
        let (mut above, mut below) = (0, 0);
        for part in 0..4 {
            // Air is so light that a tick's delay would widen the band markedly, so the thermostat has none.
            let reached =
                positions.vector(simd, part) + changes.vector(simd, part) * signs.vector(simd, part);
            above |= pack(reached.simd_gt(half_bands.vector(simd, part)), part);
            below |= pack(reached.simd_lt(-half_bands.vector(simd, part)), part);
        }
        pass.next[word] = (pass.next[word] | above) & !below & pass.present[word];
        let (mass_step, dither) =
            (constants.mass_step.packed(word), if is_general { tick.dither } else { Dither::default() });
        let (airs, masses) = (&mut self.air.0[word], &mut self.mass.0[word]);
        for part in 0..4 {
            let (air, mass, change) =
                (airs.vector(simd, part), masses.vector(simd, part), changes.vector(simd, part));
            let mut gap = air - mass + change * tick.late_share;
            if let Some(debt) = pass.debt.filter(|_| is_general) {
                gap += debt.vector(simd, word, part) * signs.vector(simd, part);
            }
            let into_mass = inner.vector(simd, part) * gap + free_heat.vector(simd, part);
            airs.store(part, dither.add(air, change));
            masses.store(part, dither.add(mass, into_mass * mass_step.vector(simd, part)));
        }
        if let Some(heating) = self.heating.get_mut(word) {
            let ([cooling_setpoints, heating_setpoints], mut turning) = (&self.setpoints.sides, 0);
            for part in 0..4 {
                let opposite =
                    heating_setpoints.vector(simd, word, part) - cooling_setpoints.vector(simd, word, part);
                let position = positions.vector(simd, part);
                turning |= pack((position + position).simd_lt(opposite), part);
            }
            // An appliance changes sides only at rest, so that it cannot chatter between the two.
            *heating ^= turning & !modes & !pass.next[word];
        }
    }

    #[inline(always)]
    fn draw_water<S: Simd>(
        &mut self,
        simd: S,
        tap_water: &TapWater,
        word: usize,
        diverted: u64,
        dither: Dither,
    ) {
        // Once the cylinder is cold, nothing more can be drawn from it.
        let (zero, all) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 4.0 * tap_water.store));
        let (mut low, mut full) = (0, 0);
        for part in 0..4 {
            let charged = self.constants.thermal_power.vector(simd, word, part)
                * tap_water.charged
                * self.local.drive.vector(simd, word, part);
            let change = self.constants.tap_water.vector(simd, word, part) * tap_water.drawn
                - unpack(simd, diverted, part).select(charged, zero);
            let drawn = lesser(dither.add(self.drawn_water.vector(simd, word, part), change), all);
            low |= pack(drawn.simd_gt(tap_water.store), part);
            full |= pack(drawn.simd_lt(zero), part);
            self.drawn_water.store(word, part, drawn);
        }
        self.charging[word] = (self.charging[word] | low) & !full;
    }

    #[inline(always)]
    fn fetch(&self, tick: &Tick, word: usize) {
        let fixed = &*self.constants;
        fetch_all!(word; self.air, self.mass, fixed.outer, fixed.inner, fixed.air_step, fixed.mass_step);
        fetch_all!(word; fixed.gains, fixed.aperture, fixed.thermal_power, fixed.half_band);
        for side in [COOLING, HEATING] {
            self.setpoints.sides[side].fetch(word);
            if !tick.has_fixed_power {
                fixed.rated_powers[side].fetch(word);
            }
        }
    }
}
