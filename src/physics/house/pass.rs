//! A tick of a block of houses.
//!
//! The air and the mass are stepped by the weighted trapezoid rule, with one flux between them for both, so
//! the step is stable at any length and loses no heat.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::{
    Arrays, BACKUP, House, Served, TAP_WATER,
    arrays::Zone,
    home::{COOLING, HEATING},
    schedule::Levels,
};
use crate::{
    physics::{Pass, Seeds, Situation},
    random::{LaneKey, Purpose},
    vector::{Dither, greater, lesser, pack, saturate, unpack},
};

/// What the houses of one group share in one tick. Temperatures count from the median's set-point.
#[derive(Clone, Copy)]
pub(crate) struct Tick {
    outdoor: f32,
    pub(super) offset: f32,
    pub(super) setbacks: [Levels; 2],
    /// As in a `Moment`.
    gains: [f32; 2],
    sun: [f32; 2],
    late_share: f32,
    /// The heat at full output on each side, as a share of the thermal power.
    capacity: [f32; 2],
    least_output: f32,
    /// 0 unless the drive is an inverter.
    modulation: f32,
    /// The backup's heat, likewise, and half its droop.
    backup: Option<(f32, f32)>,
    tap_water: Option<TapWater>,
    /// The standard deviation that the tick adds, and its key.
    noise: (f32, LaneKey),
    has_fixed_power: bool,
    pub dither: Dither,
}

/// Joules in the tick for each watt of a home's mean draw, and of its thermal power.
#[derive(Clone, Copy)]
struct TapWater {
    drawn: f32,
    charged: f32,
    store: f32,
}

impl House {
    /// The weight of a step's end that makes it exact for the median's air.
    pub(super) fn late_share(&self, time_step: f64) -> f64 {
        let lapse = time_step / self.median.time_constant();
        if lapse < 1e-4 { 0.5 } else { 1.0 / self.median.decay(time_step) - 1.0 / lapse }
    }
}

impl Tick {
    pub(super) fn new(house: &House, situation: &Situation, seeds: Seeds, number: u64) -> Self {
        let (moment, time_step, median) = (house.moment(situation), situation.time_step, &house.laws.median);
        let heat = |channel: usize| moment.ratings[channel].heat;
        Self {
            outdoor: (moment.weather.temperature - house.median.setpoint) as f32,
            offset: situation.offset as f32,
            setbacks: house.sides.each_ref().map(|side| {
                side.setback
                    .as_ref()
                    .map_or_else(Levels::default, |setback| Levels::new(setback, situation.time))
            }),
            gains: moment.gains.map(|share| share as f32),
            sun: moment.sun.map(|sun| sun as f32),
            late_share: house.late_share(time_step) as f32,
            capacity: [heat(COOLING) as f32, heat(HEATING) as f32],
            least_output: house.equipment.least_output() as f32,
            modulation: if house.equipment.least_output() < 1.0 { house.modulation as f32 } else { 0.0 },
            backup: house
                .backup
                .filter(|_| heat(BACKUP) > 0.0)
                .map(|backup| (heat(BACKUP) as f32, 0.5 * backup.droop as f32)),
            tap_water: house.tap_water.as_ref().map(|tap| TapWater {
                drawn: (moment.tap_water * time_step) as f32,
                charged: (heat(TAP_WATER) * time_step) as f32,
                store: tap.store as f32,
            }),
            noise: (
                (house.noise_variance * time_step).sqrt() as f32,
                LaneKey::new(seeds.stream(Purpose::Noise).fork(number)),
            ),
            has_fixed_power: house.has_fixed_power(),
            dither: Dither::new(
                time_step / (median.resistance * (median.capacitance + median.mass_capacitance)),
                number,
            ),
        }
    }

    pub fn has_varying_power(&self) -> bool {
        !self.has_fixed_power
    }

    /// Whether a running appliance's power depends on its demand.
    pub(super) fn varies(&self) -> bool {
        self.least_output < 1.0 || self.backup.is_some()
    }

    /// The share of its full output at which a running compressor works.
    #[inline(always)]
    pub(super) fn compressor_level<S: Simd>(&self, zone: &Zone<S>) -> f32x16<S> {
        if self.least_output >= 1.0 {
            return f32x16::splat(zone.sign.simd, 1.0);
        }
        saturate((zone.position() + zone.thermostat.half_band) * (1.0 / self.modulation))
            * (1.0 - self.least_output)
            + self.least_output
    }

    #[inline(always)]
    pub(super) fn backup_level<S: Simd>(&self, zone: &Zone<S>) -> f32x16<S> {
        let Some((_, width)) = self.backup else { return f32x16::splat(zone.sign.simd, 0.0) };
        let full = greater(zone.thermostat.half_band, -zone.thermostat.half_band + self.modulation);
        saturate((zone.position() - full) * (1.0 / width) - 1.0)
    }

    /// The heat that a running appliance moves in the house, as a share of its thermal power.
    #[inline(always)]
    pub(super) fn output<S: Simd>(&self, zone: &Zone<S>, diverted: mask32x16<S>) -> f32x16<S> {
        let (simd, heats) = (zone.sign.simd, zone.sign.simd_lt(0.0));
        let zero = f32x16::splat(simd, 0.0);
        let capacity = heats
            .select(f32x16::splat(simd, self.capacity[HEATING]), f32x16::splat(simd, self.capacity[COOLING]));
        let compressor = diverted.select(zero, capacity * zone.supplied[0] * self.compressor_level(zone));
        match self.backup {
            Some((heat, _)) => {
                compressor + heats.select(self.backup_level(zone) * zone.supplied[1] * heat, zero)
            }
            None => compressor,
        }
    }
}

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
