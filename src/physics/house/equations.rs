//! A house's equations in plain `f64`, with its thermostat's cycles averaged out.

use super::{
    BACKUP, House, Served, TAP_WATER,
    home::{COOLING, HEATING, Home, SIGNS},
};
use crate::{
    equipment::{Compressor, Equipment, Response},
    physics::{CHANNELS, Situation},
    weather::Weather,
};

/// What all the houses of a group meet in one tick.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub time: f64,
    pub offset: f64,
    pub weather: Weather,
    /// Shares of a home's mean gains, and watts for each m² of its aperture: to the air, and to the mass.
    pub gains: [f64; 2],
    pub sun: [f64; 2],
    /// A share of its mean draw of tap water.
    pub tap_water: f64,
    /// By channel, at full output: the heat as a share of the thermal power, and the power as one of the
    /// rated power or, for the backup, of the thermal power.
    pub ratings: [Response; CHANNELS],
}

impl Moment {
    /// The heat that comes to the air, and to the mass, W.
    pub fn gains_of(&self, home: &Home) -> [f64; 2] {
        [0, 1].map(|node| home.gains * self.gains[node] + home.aperture * self.sun[node])
    }

    /// The share of the time that goes to tap water.
    pub fn tap_duty(&self, home: &Home) -> f64 {
        let heat = home.thermal_power * self.ratings[TAP_WATER].heat;
        if heat > 0.0 { (home.tap_water * self.tap_water / heat).min(1.0) } else { 0.0 }
    }
}

/// K.
#[derive(Clone, Copy, Default)]
pub(super) struct Temperatures {
    pub air: f64,
    pub mass: f64,
}

/// What the appliance does in the mean over a step, as shares of the full output.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub side: usize,
    pub compressor: f64,
    pub backup: f64,
}

impl House {
    pub(super) fn ratings(&self, situation: &Situation) -> [Response; CHANNELS] {
        let (outdoor, supplied) = (situation.weather.temperature, self.equipment.at(&situation.mains));
        let of = |compressor: &Compressor| {
            let (heat, power) = compressor.at(outdoor);
            Response {
                real: supplied.real * power,
                reactive: supplied.reactive * power,
                heat: supplied.heat * heat,
            }
        };
        let mut ratings = [Response::default(); CHANNELS];
        for side in [COOLING, HEATING].into_iter().filter(|&side| self.serves(side)) {
            ratings[side] = of(&self.sides[side].compressor);
        }
        if let Some(backup) = self.backup.filter(|backup| outdoor < backup.below) {
            let Response { real, heat, .. } = Equipment::ELEMENT.at(&situation.mains);
            ratings[BACKUP] =
                Response { real: backup.share * real, reactive: 0.0, heat: backup.share * heat };
        }
        ratings[TAP_WATER] =
            self.tap_water.as_ref().map_or_else(Response::default, |tap| of(&tap.compressor));
        ratings
    }

    pub(super) fn moment(&self, situation: &Situation) -> Moment {
        let weather = situation.weather_before.towards(situation.weather, 0.5);
        let split = |whole: f64, to_mass: f64| [whole * (1.0 - to_mass), whole * to_mass];
        Moment {
            time: situation.time,
            offset: situation.offset,
            weather,
            gains: split(self.hourly_gains.at(situation.middle()), self.gains_to_mass),
            sun: split(weather.sun * self.hourly_sun.at(situation.middle()), self.sun_to_mass),
            tap_water: self.tap_water.as_ref().map_or(0.0, |tap| tap.hourly.at(situation.middle())),
            ratings: self.ratings(situation),
        }
    }

    /// The one that the owner wants at `time`, K.
    pub(super) fn setpoint(&self, home: &Home, side: usize, time: f64) -> f64 {
        let level = self.sides[side]
            .setback
            .as_ref()
            .map_or(0.0, |setback| setback.hourly.in_hour(time - home.schedule_shift));
        home.setpoints[side] + SIGNS[side] * home.setbacks[side] * level
    }

    /// The side that the appliance works on when the air is at `air`.
    pub(super) fn side_at(&self, setpoints: [f64; 2], air: f64) -> usize {
        let is_warm = air > 0.5 * (setpoints[COOLING] + setpoints[HEATING]);
        if self.is_reversible() && is_warm { COOLING } else { self.first_side() }
    }

    /// The least demand on the appliance's `side`, from the owner's set-point, that other equipment allows.
    /// That gives way when an offset moves the band towards it, so that the two never fight.
    pub(super) fn floor(&self, home: &Home, side: usize, setpoints: [f64; 2], offset: f64) -> f64 {
        match self.sides[1 - side].served {
            Served::Other => {
                (setpoints[HEATING] - setpoints[COOLING]).min(SIGNS[side] * offset - home.deadband)
            }
            _ => f64::MIN,
        }
    }

    /// An implicit step of any length, in which an appliance that cycles holds the middle of its band.
    pub(super) fn step(
        &self,
        home: &Home,
        moment: &Moment,
        before: Temperatures,
        time_step: f64,
    ) -> (Temperatures, Effort) {
        let ([to_air, to_mass], inner) = (moment.gains_of(home), home.inner_over(time_step, 1.0));
        let lone_mass = before.mass + time_step * to_mass / home.mass_capacitance;
        let conductance = home.capacitance / time_step + home.outer() + inner;
        let free = (home.capacitance / time_step * before.air
            + home.outer() * moment.weather.temperature
            + inner * lone_mass
            + to_air)
            / conductance;
        let setpoints = [COOLING, HEATING].map(|side| self.setpoint(home, side, moment.time));
        let side = self.side_at(setpoints, free - moment.offset);
        let (sign, half_band) = (SIGNS[side], 0.5 * home.deadband);
        // How far each part of the appliance at full output lowers the demand.
        let reach = |channel: usize| home.thermal_power * moment.ratings[channel].heat / conductance;
        let (compressor_reach, backup_reach) = (reach(side) * (1.0 - moment.tap_duty(home)), reach(BACKUP));
        let mut position = sign * (free - setpoints[side] - moment.offset);
        let least = self.equipment.least_output();
        let slope = (1.0 - least) / self.modulation;
        let modulated = (least + slope * (position + half_band)) / (1.0 + slope * compressor_reach);
        let compressor = match compressor_reach > 0.0 {
            true if modulated > least => modulated.min(1.0),
            true => (position / compressor_reach).clamp(0.0, least),
            false => 0.0,
        };
        position -= compressor * compressor_reach;
        let backup = match self.backup {
            Some(backup) if side == HEATING => {
                ((position - self.full_output_at(half_band) - 0.5 * backup.droop)
                    / (0.5 * backup.droop + backup_reach))
                    .clamp(0.0, 1.0)
            }
            _ => 0.0,
        };
        let demand = (position - backup * backup_reach + sign * moment.offset).max(self.floor(
            home,
            side,
            setpoints,
            moment.offset,
        ));
        let air = setpoints[side] + sign * demand;
        // The same as `lone_mass` plus what flows in, but with no difference of large numbers in a long step.
        let lapse = time_step * home.inner() / home.mass_capacitance;
        (
            Temperatures { air, mass: (lone_mass + lapse * air) / (1.0 + lapse) },
            Effort { side, compressor, backup },
        )
    }

    /// Where a moment that lasted would leave the house.
    pub(super) fn equilibrium(&self, home: &Home, moment: &Moment) -> (Temperatures, Effort) {
        let outdoor = moment.weather.temperature;
        self.step(home, moment, Temperatures { air: outdoor, mass: outdoor }, 1e12)
    }

    /// W.
    pub(super) fn steady_power_of(&self, home: &Home, moment: &Moment) -> f64 {
        let (Effort { side, compressor, backup }, tap) =
            (self.equilibrium(home, moment).1, moment.tap_duty(home));
        home.idle_power
            + home.rated_power(side) * moment.ratings[side].real * compressor * (1.0 - tap)
            + home.thermal_power * moment.ratings[BACKUP].real * backup
            + home.rated_power(HEATING) * moment.ratings[TAP_WATER].real * tap
    }
}
