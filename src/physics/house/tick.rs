//! What the houses of a group share in one tick, and what their appliances give in it.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::{
    BACKUP, House, TAP_WATER,
    home::{COOLING, HEATING},
    schedule::Levels,
};
use crate::{
    physics::{Seeds, Situation, Thermostat},
    random::{LaneKey, Purpose},
    vector::{Dither, greater, saturate, unpack},
};

/// What the houses of one group share in one tick. Temperatures count from the median's set-point.
#[derive(Clone, Copy)]
pub(crate) struct Tick {
    pub(super) outdoor: f32,
    pub(super) offset: f32,
    /// When it begins, and the setbacks then.
    pub(super) time: f64,
    pub(super) setbacks: [Levels; 2],
    /// As in a `Moment`.
    pub(super) gains: [f32; 2],
    pub(super) sun: [f32; 2],
    pub(super) late_share: f32,
    /// The heat at full output on each side, as a share of the thermal power.
    pub(super) capacity: [f32; 2],
    least_output: f32,
    /// 0 unless the drive is an inverter.
    modulation: f32,
    per_modulation: f32,
    /// The backup's heat, likewise, and one over half its droop.
    backup: Option<(f32, f32)>,
    pub(super) tap_water: Option<TapWater>,
    /// The standard deviation that the tick adds, and its key.
    pub(super) noise: (f32, LaneKey),
    pub(super) has_fixed_power: bool,
    pub dither: Dither,
}

/// Joules in the tick for each watt of a home's mean draw, and of its thermal power.
#[derive(Clone, Copy)]
pub(super) struct TapWater {
    pub(super) drawn: f32,
    pub(super) charged: f32,
    pub(super) store: f32,
}

/// The thermostats of sixteen houses, on the side that each appliance works on.
pub(super) struct Zone<S: Simd> {
    pub heats: mask32x16<S>,
    /// 1 for cooling and −1 for heating.
    pub sign: f32x16<S>,
    pub thermostat: Thermostat<S>,
    /// The demand at which the set-point of the other side lies.
    pub opposite: f32x16<S>,
    /// The shares of the tick's heat that the compressor and the backup give.
    pub supplied: [f32x16<S>; 2],
}

impl<S: Simd> Zone<S> {
    /// The demand from the middle of the band.
    #[inline(always)]
    pub fn position(&self) -> f32x16<S> {
        self.thermostat.demand - self.thermostat.offset
    }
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
            time: situation.time,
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
            per_modulation: 1.0 / house.modulation as f32,
            backup: house
                .backup
                .filter(|_| heat(BACKUP) > 0.0)
                .map(|backup| (heat(BACKUP) as f32, 1.0 / (0.5 * backup.droop as f32))),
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

    pub(super) fn has_backup(&self) -> bool {
        self.backup.is_some()
    }

    /// The share of its full output at which a running compressor works, at a [`Zone::position`].
    #[inline(always)]
    pub(super) fn compressor_level<S: Simd>(&self, position: f32x16<S>, half_band: f32x16<S>) -> f32x16<S> {
        if self.least_output >= 1.0 {
            return f32x16::splat(position.simd, 1.0);
        }
        saturate((position + half_band) * self.per_modulation) * (1.0 - self.least_output) + self.least_output
    }

    #[inline(always)]
    pub(super) fn backup_level<S: Simd>(&self, position: f32x16<S>, half_band: f32x16<S>) -> f32x16<S> {
        let Some((_, per_width)) = self.backup else { return f32x16::splat(position.simd, 0.0) };
        let full = greater(half_band, -half_band + self.modulation);
        saturate((position - full) * per_width - 1.0)
    }

    /// The heat that a running appliance moves in the house, as a share of its thermal power. `diverted` are the flags
    /// of the word of which the zone is this part.
    #[inline(always)]
    pub(super) fn output<S: Simd>(&self, zone: &Zone<S>, diverted: u64, part: usize) -> f32x16<S> {
        let (simd, heats) = (zone.sign.simd, zone.heats);
        let (zero, position, half_band) =
            (f32x16::splat(simd, 0.0), zone.position(), zone.thermostat.half_band);
        let capacity = heats
            .select(f32x16::splat(simd, self.capacity[HEATING]), f32x16::splat(simd, self.capacity[COOLING]));
        let mut output = capacity * zone.supplied[0];
        if self.least_output < 1.0 {
            output *= self.compressor_level(position, half_band);
        }
        if self.tap_water.is_some() {
            output = unpack(simd, diverted, part).select(zero, output);
        }
        if let Some((heat, _)) = self.backup {
            output += heats.select(self.backup_level(position, half_band) * zone.supplied[1] * heat, zero);
        }
        output
    }
}
