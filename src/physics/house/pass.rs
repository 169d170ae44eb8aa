//! A tick of a block of houses.
//!
//! The air and the mass are stepped by the weighted trapezoid rule, with one flux between them for both, so
//! the step is stable at any length and loses no heat.

use fearless_simd::{f32x16, prelude::*};

use super::{
    Arrays, Served,
    home::{COOLING, HEATING},
    tick::{TapWater, Tick},
};
use crate::{
    physics::Pass,
    vector::{Dither, greater, lesser, pack, unpack},
};

impl Arrays {
    #[inline(always)]
    pub(super) fn pass<S: Simd>(&mut self, simd: S, tick: &Tick, pass: Pass, following: Option<&Self>) {
        let (zero, mut draws) = (f32x16::splat(simd, 0.0), tick.noise.1.draws(simd, pass.first));
        let has_floor = self.constants.served.contains(&Served::Other);
        for word in 0..pass.next.len() {
            following.inspect(|following| self.fetch_ahead(following, tick, word));
            let (modes, diverted) = (pass.modes[word], self.diverted(word, pass.barred));
            let normals = if tick.noise.0 > 0.0 { draws.normal() } else { [zero; 4] };
            let (mut above, mut below, mut turning) = (0, 0, 0);
            for (part, normal) in normals.into_iter().enumerate() {
                let (constants, zone) = (&*self.constants, self.zone(simd, tick, word, part));
                let (position, half_band) = (zone.position(), zone.thermostat.half_band);
                turning |= pack((position + position).simd_lt(zone.opposite), part);

                let (air, mass) = (self.air.vector(simd, word, part), self.mass.vector(simd, word, part));
                let (gains, aperture) =
                    (constants.gains.vector(simd, word, part), constants.aperture.vector(simd, word, part));
                let inner = constants.inner.vector(simd, word, part);
                let moved = constants.thermal_power.vector(simd, word, part)
                    * tick.output(&zone, unpack(simd, diverted, part));
                let inflow = constants.outer.vector(simd, word, part) * (-air + tick.outdoor)
                    + inner * (mass - air)
                    + (gains * tick.gains[0] + aperture * tick.sun[0])
                    - unpack(simd, modes, part).select(moved * zone.sign, zero);
                let mut change = inflow * constants.air_step.vector(simd, word, part) + normal * tick.noise.0;
                if has_floor {
                    let floor = lesser(zone.opposite, zone.thermostat.offset - (half_band + half_band));
                    change = greater(change * zone.sign, floor - zone.thermostat.demand) * zone.sign;
                }
                // Air is so light that a tick's delay would widen the band markedly, so the thermostat has none.
                let reached = position + change * zone.sign;
                above |= pack(reached.simd_gt(half_band), part);
                below |= pack(reached.simd_lt(-half_band), part);
                let mut gap = air - mass + change * tick.late_share;
                if let Some(debt) = pass.debt {
                    gap += debt.vector(simd, word, part) * zone.sign;
                }
                let into_mass = inner * gap + (gains * tick.gains[1] + aperture * tick.sun[1]);
                let mass = tick.dither.add(mass, into_mass * constants.mass_step.vector(simd, word, part));
                self.air.store(word, part, tick.dither.add(air, change));
                self.mass.store(word, part, mass);
            }
            pass.next[word] = (pass.next[word] | above) & !below & pass.present[word];
            // An appliance changes sides only at rest, so that it cannot chatter between the two.
            if let Some(heating) = self.heating.get_mut(word) {
                *heating ^= turning & !modes & !pass.next[word];
            }
            if let Some(tap_water) = &tick.tap_water {
                self.draw_water(simd, tap_water, word, diverted, tick.dither);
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
    fn fetch_ahead(&self, following: &Self, tick: &Tick, word: usize) {
        let (ours, theirs) = (&*self.constants, &*following.constants);
        self.air.fetch_ahead(&following.air, word);
        self.mass.fetch_ahead(&following.mass, word);
        macro_rules! fetch {
            ($($field:ident $([$side:expr])?),*) => { $(ours.$field$([$side])?.fetch_ahead(&theirs.$field$([$side])?, word);)* };
        }
        fetch!(outer, inner, air_step, mass_step, gains, aperture, thermal_power, half_band);
        for side in [COOLING, HEATING] {
            fetch!(setpoints[side]);
            if !tick.has_fixed_power {
                fetch!(rated_powers[side]);
            }
            if tick.setbacks[side].is_in_force() {
                fetch!(setbacks[side], schedule_shift);
            }
        }
    }
}
