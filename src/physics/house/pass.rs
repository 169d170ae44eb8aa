//! A tick of a block of houses.
//!
//! The air and the mass are stepped by the weighted trapezoid rule, with one flux between them for both, so
//! the step is stable at any length and loses no heat.

use fearless_simd::{f32x16, prelude::*};

use super::{
    Arrays, Served,
    arrays::Case,
    home::{COOLING, HEATING},
    tick::{TapWater, Tick},
};
use crate::{
    physics::Pass,
    vector::{Dither, Lanes, ahead, fetch_all, greater, lesser, pack, unpack},
};

impl Arrays {
    #[inline(always)]
    pub(super) fn pass<S: Simd>(&mut self, simd: S, tick: &Tick, pass: Pass, following: Option<&Self>) {
        let is_plain =
            tick.noise.0 == 0.0 && !tick.dither.is_active() && pass.debt.is_none() && !self.local.differs();
        if is_plain && tick.has_fixed_power {
            self.pass_in(simd, tick, Case::OnlyCooling, pass, following);
        } else {
            self.pass_in(simd, tick, Case::General, pass, following);
        }
    }

    #[inline(always)]
    fn pass_in<S: Simd>(&mut self, simd: S, tick: &Tick, case: Case, pass: Pass, following: Option<&Self>) {
        let (zero, mut draws) = (f32x16::splat(simd, 0.0), tick.noise.1.draws(simd, pass.first));
        let (has_floor, is_general) = (self.constants.served.contains(&Served::Other), case == Case::General);
        let dither = if is_general { tick.dither } else { Dither::default() };
        for word in 0..pass.next.len() {
            if let Some(following) = following {
                let (block, word) = ahead(self, following, word, pass.next.len());
                block.fetch(tick, word);
            }
            let (constants, modes) = (&*self.constants, pass.modes[word]);
            let half_bands = constants.half_band.lanes(simd, word);
            let diverted = if is_general { self.diverted(word, pass.barred) } else { 0 };
            let (airs, masses) = (self.air.0[word], self.mass.0[word]);
            // It goes in short loops, whose rounds the processor can overlap. `changes` begin as heat flows, W.
            let (mut changes, mut free_heat) = (Lanes::ZERO, Lanes::ZERO);
            let (gains, aperture) = (constants.gains.lanes(simd, word), constants.aperture.lanes(simd, word));
            let (outer, inner) = (constants.outer.lanes(simd, word), constants.inner.lanes(simd, word));
            for part in 0..4 {
                let (air, mass) = (airs.vector(simd, part), masses.vector(simd, part));
                let (gains, aperture) = (gains.vector(simd, part), aperture.vector(simd, part));
                let conducted = outer.vector(simd, part) * (-air + tick.outdoor)
                    + inner.vector(simd, part) * (mass - air);
                changes.store(part, conducted + (gains * tick.gains[0] + aperture * tick.sun[0]));
                free_heat.store(part, gains * tick.gains[1] + aperture * tick.sun[1]);
            }
            let (thermal_power, air_step) =
                (constants.thermal_power.lanes(simd, word), constants.air_step.lanes(simd, word));
            for part in 0..4 {
                let zone = self.zone_with(tick, case, half_bands.vector(simd, part), word, part);
                let output = match case {
                    Case::OnlyCooling => zone.supplied[0] * tick.capacity[COOLING],
                    Case::General => tick.output(&zone, unpack(simd, diverted, part)),
                };
                let moved = unpack(simd, modes, part)
                    .select(thermal_power.vector(simd, part) * output * zone.sign, zero);
                changes.store(part, (changes.vector(simd, part) - moved) * air_step.vector(simd, part));
            }
            if is_general && tick.noise.0 > 0.0 {
                for (part, normal) in draws.normal().into_iter().enumerate() {
                    changes.store(part, changes.vector(simd, part) + normal * tick.noise.0);
                }
            }
            let (mut above, mut below, mut turning) = (0, 0, 0);
            for part in 0..4 {
                let (zone, mut change) = (
                    self.zone_with(tick, case, half_bands.vector(simd, part), word, part),
                    changes.vector(simd, part),
                );
                let (position, half_band) = (zone.position(), zone.thermostat.half_band);
                turning |= pack((position + position).simd_lt(zone.opposite), part);
                if has_floor {
                    let floor = lesser(zone.opposite, zone.thermostat.offset - (half_band + half_band));
                    change = greater(change * zone.sign, floor - zone.thermostat.demand) * zone.sign;
                    changes.store(part, change);
                }
                // Air is so light that a tick's delay would widen the band markedly, so the thermostat has none.
                let reached = position + change * zone.sign;
                above |= pack(reached.simd_gt(half_band), part);
                below |= pack(reached.simd_lt(-half_band), part);
            }
            let mass_step = constants.mass_step.lanes(simd, word);
            for part in 0..4 {
                let (air, mass, change) =
                    (airs.vector(simd, part), masses.vector(simd, part), changes.vector(simd, part));
                let mut gap = air - mass + change * tick.late_share;
                if let Some(debt) = pass.debt.filter(|_| is_general) {
                    gap += debt.vector(simd, word, part) * self.signs(simd, word, part);
                }
                let into_mass = inner.vector(simd, part) * gap + free_heat.vector(simd, part);
                self.air.store(word, part, dither.add(air, change));
                self.mass.store(word, part, dither.add(mass, into_mass * mass_step.vector(simd, part)));
            }
            pass.next[word] = (pass.next[word] | above) & !below & pass.present[word];
            // An appliance changes sides only at rest, so that it cannot chatter between the two.
            if let Some(heating) = self.heating.get_mut(word).filter(|_| is_general) {
                *heating ^= turning & !modes & !pass.next[word];
            }
            if let Some(tap_water) = tick.tap_water.as_ref().filter(|_| is_general) {
                self.draw_water(simd, tap_water, word, diverted, dither);
                self.charging[word] &= pass.present[word];
            }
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
