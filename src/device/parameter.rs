//! The device parameters that may vary across a group: their keys, units and limits.

use super::Device;
use crate::{input::Range, laws::Parameters};

type Parameter = crate::laws::Parameter<Device>;

pub(crate) const SETPOINT: Parameter =
    Parameter::temperature("setpoint", "setpoint_degC", |d| &mut d.setpoint);
pub(crate) const DEADBAND: Parameter =
    Parameter::new("deadband", "deadband_K", Range::new(0.01, 50.0, "K"), 1.0, |d| &mut d.deadband);
pub(crate) const RESISTANCE: Parameter =
    Parameter::new("resistance", "resistance_K_per_kW", Range::new(1e-5, 100.0, "K/W"), 1e-3, |d| {
        &mut d.resistance
    });
pub(crate) const CAPACITANCE: Parameter =
    Parameter::new("capacitance", "capacitance_kWh_per_K", Range::new(360.0, 3.6e10, "J/K"), 3.6e6, |d| {
        &mut d.capacitance
    });
pub(crate) const THERMAL_POWER: Parameter =
    Parameter::new("thermalPower", "thermal_power_kW", Range::new(1.0, 5e5, "W"), 1e3, |d| {
        &mut d.thermal_power
    });
pub(crate) const COP: Parameter =
    Parameter::new("cop", "cop", Range::new(0.25, 20.0, ""), 1.0, |d| &mut d.cop);
pub(crate) const NOISE_VARIANCE: Parameter =
    Parameter::new("noiseVariance", "noise_variance_K2_per_s", Range::new(0.0, 0.1, "K2/s"), 1.0, |d| {
        &mut d.noise_variance
    });
pub(crate) const LOCKOUT_TIME: Parameter =
    Parameter::new("lockoutTime", "lockout_s", Range::new(0.0, 86_400.0, "s"), 1.0, |d| &mut d.lockout_time);

pub(crate) const IDLE_POWER: Parameter =
    Parameter::new("idlePower", "idle_power_W", Range::new(0.0, 1e5, "W"), 1.0, |d| &mut d.idle_power);
pub(crate) const MASS_CAPACITANCE: Parameter =
    Parameter { name: "massCapacitance", field: |d| &mut d.mass_capacitance, ..CAPACITANCE };
pub(crate) const MASS_RESISTANCE: Parameter =
    Parameter { name: "massResistance", field: |d| &mut d.mass_resistance, ..RESISTANCE };
pub(crate) const UNHEATED: Parameter = Parameter {
    name: "unheatedRoom",
    key: "unheated_degC",
    field: |d| &mut d.household.unheated,
    ..SETPOINT
};
pub(crate) const HEATED: Parameter =
    Parameter { name: "heatedRoom", key: "heated_degC", field: |d| &mut d.household.heated, ..SETPOINT };
const PER_DAY: Parameter =
    Parameter::new("eventsPerDay1", "per_day", Range::new(0.0, 10_000.0, ""), 1.0, |d| {
        &mut d.household.events_per_day[0]
    });
pub(crate) const EVENTS_PER_DAY: [Parameter; 3] = [
    PER_DAY,
    Parameter { name: "eventsPerDay2", field: |d| &mut d.household.events_per_day[1], ..PER_DAY },
    Parameter { name: "eventsPerDay3", field: |d| &mut d.household.events_per_day[2], ..PER_DAY },
];

/// For the types that have one; a device has its thermal power and its COP.
pub(crate) const fn electric_power<T: Parameters>(
    name: &'static str,
    field: fn(&mut T) -> &mut f64,
) -> crate::laws::Parameter<T> {
    crate::laws::Parameter::new(name, "electric_power_W", THERMAL_POWER.range, 1.0, field)
}

pub(crate) const ALL: [Parameter; 16] = [
    SETPOINT,
    DEADBAND,
    RESISTANCE,
    CAPACITANCE,
    THERMAL_POWER,
    COP,
    NOISE_VARIANCE,
    LOCKOUT_TIME,
    IDLE_POWER,
    MASS_CAPACITANCE,
    MASS_RESISTANCE,
    UNHEATED,
    HEATED,
    EVENTS_PER_DAY[0],
    EVENTS_PER_DAY[1],
    EVENTS_PER_DAY[2],
];

impl Parameters for Device {
    const ALL: &[Parameter] = &ALL;
    const DEFAULT: Self = Self::TEXTBOOK;

    /// A loop for each parameter, which gives many devices their values without a call for each.
    fn set_each(index: usize, devices: &mut [Self], values: &[f64]) {
        fn set<const INDEX: usize>(devices: &mut [Device], values: &[f64]) {
            let field = const { ALL[INDEX].field };
            devices.iter_mut().zip(values).for_each(|(device, value)| *field(device) = *value);
        }
        macro_rules! each {
            ($($index:literal)*) => { [$(set::<$index>),*] };
        }
        type Loop = fn(&mut [Device], &[f64]);
        let loops: [Loop; ALL.len()] = each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        loops[index](devices, values);
    }
}
