//! A house's keys in the fleet file, described in `docs/fleets.md`.

use super::{Backup, House, Served, Side, TapWater, home::*, schedule::Setback};
use crate::{
    device::{Device, parameter::NOISE_VARIANCE},
    equipment::{Compressor, Drive, Equipment},
    error::Result,
    input::units::ZERO_CELSIUS,
    input::{
        Range,
        json::{Node, Object},
    },
    laws::{Law, Parameters, Profile, read_celsius},
    weather::Weather,
};

type Laws = crate::laws::Laws<Home>;

const SIDES: [&str; 2] = ["cooling", "heating"];

pub(crate) fn keys() -> Vec<&'static str> {
    let laws = [SIZE, RESISTANCE, CAPACITANCE, DEADBAND, SCHEDULE_SHIFT].map(|parameter| parameter.key);
    [&laws[..], &SIDES, &["kind", "mass", "gains", "sun", "equipment", "tap_water", NOISE_VARIANCE.key]]
        .concat()
}

impl House {
    pub fn read(object: &Object) -> Result<Self> {
        let mut laws = Laws::fixed(Home::DEFAULT);
        laws.read(object, &[RESISTANCE, CAPACITANCE, DEADBAND])?;
        laws.read_given(object, &[SIZE, SCHEDULE_SHIFT])?;
        let mass = object.require("mass")?.object(&[MASS_CAPACITANCE.key, MASS_RESISTANCE.key])?;
        laws.read(&mass, &[MASS_CAPACITANCE, MASS_RESISTANCE])?;
        let sides = [read_side(object, COOLING, &mut laws)?, read_side(object, HEATING, &mut laws)?];
        let more = [THERMAL_POWER.key, "sizing", "modulation_K", "backup", LOCKOUT_TIME.key, IDLE_POWER.key];
        let equipment = object.require("equipment")?.object(&[&Equipment::KEYS[..], &more].concat())?;
        laws.read_given(&equipment, &[LOCKOUT_TIME, IDLE_POWER])?;
        let mut house = Self {
            design: read_sizing(&equipment, &mut laws)?,
            tap_water: object
                .get("tap_water")
                .map(|node| read_tap_water(node, &sides[HEATING], &mut laws))
                .transpose()?,
            backup: equipment.get("backup").map(|node| read_backup(node, &sides[HEATING])).transpose()?,
            equipment: Equipment::read(&equipment)?,
            modulation: equipment.number_or("modulation_K", Range::new(0.2, 20.0, ""), 2.0)?,
            noise_variance: object.number_or(NOISE_VARIANCE.key, NOISE_VARIANCE.range, 0.0)?,
            laws,
            sides,
            examples: Default::default(),
            median: Device::TEXTBOOK,
            hourly_gains: Profile([1.0; 24]),
            hourly_sun: Profile([1.0; 24]),
            gains_to_mass: 0.5,
            sun_to_mass: 0.7,
        };
        house.read_gains(object)?;
        house.check(object, &equipment)?;
        (house.examples, house.median) = (house.sample(256).into(), house.air_of(&house.median_home()));
        Ok(house)
    }

    fn read_gains(&mut self, object: &Object) -> Result<()> {
        if let Some(node) = object.get("gains") {
            let gains = node.object(&[GAINS.key, "hourly", "to_mass"])?;
            self.laws.read(&gains, &[GAINS])?;
            self.hourly_gains = Profile::read_weights(&gains)?;
            self.gains_to_mass = gains.number_or("to_mass", Range::SHARE, self.gains_to_mass)?;
        }
        if let Some(node) = object.get("sun") {
            let sun = node.object(&[APERTURE.key, "hourly", "to_mass"])?;
            self.laws.read(&sun, &[APERTURE])?;
            self.hourly_sun = Profile::read(&sun, "hourly", Range::new(0.0, 10.0, ""))?;
            self.sun_to_mass = sun.number_or("to_mass", Range::SHARE, self.sun_to_mass)?;
        }
        Ok(())
    }

    /// Refuses keys that are each sound, but do not go together.
    fn check(&self, object: &Object, equipment: &Object) -> Result<()> {
        if !self.serves(COOLING) && !self.serves(HEATING) {
            return Err(object
                .require("equipment")?
                .error("serves nothing; give cooling or heating \"by\": \"device\""));
        }
        let (warmest_heating, coldest_cooling) =
            (self.laws.at_quantile(0.99).setpoints[HEATING], self.laws.at_quantile(0.01).setpoints[COOLING]);
        if warmest_heating > coldest_cooling {
            return Err(object.require("heating")?.error(format_args!(
                "has a setpoint_degC of up to {:.1}, above that of cooling, which begins at {:.1}; lower the one or raise the other",
                warmest_heating - ZERO_CELSIUS,
                coldest_cooling - ZERO_CELSIUS
            )));
        }
        if let Some(node) =
            equipment.get("modulation_K").filter(|_| !matches!(self.equipment.drive, Drive::Inverter { .. }))
        {
            return Err(node.error("is for the drive \"inverter\"; remove it, or choose that"));
        }
        let is_plain = self.sides[HEATING].compressor == Compressor::IDEAL
            && self.laws.at_quantile(0.99).cops[HEATING] <= 1.0;
        if self.equipment.drive == Drive::Element && (self.serves(COOLING) || !is_plain) {
            return Err(equipment.require("drive")?.error("is an element, which only heats, at a COP of 1 in any weather; change it, or cooling and heating"));
        }
        if let Some(design) = self.design {
            let side = self.design_side(design);
            if SIGNS[side] * (design.temperature - self.laws.median.setpoints[side]) < 2.0 {
                return Err(equipment.require("sizing")?.error(format_args!(
                    "has a design_degC at which the house needs next to no {}; give that of the hardest day",
                    SIDES[side]
                )));
            }
        }
        Ok(())
    }
}

fn read_side(object: &Object, side: usize, laws: &mut Laws) -> Result<Side> {
    let mut read = Side { served: Served::Nothing, setback: None, compressor: Compressor::IDEAL };
    let Some(node) = object.get(SIDES[side]) else { return Ok(read) };
    let of_device = &[COPS[side].key, "performance", "defrost"][..2 + usize::from(side == HEATING)];
    let object = node.object(&[&["by", SETPOINTS[side].key, "setback"], of_device].concat())?;
    read.served = object.require("by")?.choice(&[
        ("device", Served::Device),
        ("other", Served::Other),
        ("nothing", Served::Nothing),
    ])?;
    if read.served == Served::Nothing {
        laws.read_given(&object, &[SETPOINTS[side]])?;
    } else {
        laws.read(&object, &[SETPOINTS[side]])?;
    }
    if read.served == Served::Device {
        laws.read(&object, &[COPS[side]])?;
        read.compressor = Compressor::read(&object, side == HEATING)?;
    } else if let Some(stray) = of_device.iter().find_map(|key| object.get(key)) {
        return Err(
            stray.error("is for a set-point that the device serves; remove it, or set \"by\" to \"device\"")
        );
    }
    if let Some(node) = object.get("setback") {
        let setback = node.object(&["share", SETBACKS[side].key, "hourly"])?;
        laws.read(&setback, &[SETBACKS[side]])?;
        setback.require("hourly")?;
        let share = setback.number_or("share", Range::SHARE, 1.0)?;
        if share < 1.0 {
            laws.set(&RELUCTANCE, Law::uniform(0.0, 1.0));
        }
        read.setback = Some(Setback { share, hourly: Profile::read(&setback, "hourly", Range::SHARE)? });
    }
    Ok(read)
}

fn read_sizing(equipment: &Object, laws: &mut Laws) -> Result<Option<Weather>> {
    let Some(node) = equipment.get("sizing") else {
        return laws.read(equipment, &[THERMAL_POWER]).map(|()| None);
    };
    if equipment.get(THERMAL_POWER.key).is_some() {
        return Err(node.error(format_args!("does not go with {}; remove one", THERMAL_POWER.key)));
    }
    let sizing = node.object(&["design_degC", "design_sun_W_per_m2", SIZING.key])?;
    laws.read(&sizing, &[SIZING])?;
    let mut design = Weather::NOMINAL;
    design.temperature = read_celsius(sizing.require("design_degC")?)?;
    design.sun = sizing.number_or("design_sun_W_per_m2", Weather::SUN, 0.0)?;
    Ok(Some(design))
}

fn require_heating(node: &Node, heating: &Side) -> Result<()> {
    match heating.served {
        Served::Device => Ok(()),
        _ => Err(node.error("needs a device that heats; remove it, or give heating \"by\": \"device\"")),
    }
}

fn read_backup(node: &Node, heating: &Side) -> Result<Backup> {
    require_heating(node, heating)?;
    let backup = node.object(&["share", "droop_K", "below_degC"])?;
    Ok(Backup {
        share: backup.require("share")?.number(Range::new(0.0, 10.0, ""))?,
        droop: backup.number_or("droop_K", Range::new(0.1, 20.0, ""), 1.0)?,
        below: backup.get("below_degC").map_or(Ok(f64::MAX), read_celsius)?,
    })
}

fn read_tap_water(node: &Node, heating: &Side, laws: &mut Laws) -> Result<TapWater> {
    require_heating(node, heating)?;
    let tap = node.object(&[TAP_WATER.key, "hourly", "store_kWh", "sink_degC"])?;
    laws.read(&tap, &[TAP_WATER])?;
    Ok(TapWater {
        hourly: Profile::read_weights(&tap)?,
        store: 3.6e6 * tap.number_or("store_kWh", Range::new(0.1, 100.0, ""), 2.0)?,
        compressor: heating.compressor.with_sink(tap.get("sink_degC").map_or(Ok(323.15), read_celsius)?),
    })
}
