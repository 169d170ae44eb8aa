//! The device parameters that may vary across a group: their keys, units and limits.

use crate::{device::Device, input::Range};

/// One field of [`Device`].
pub(crate) struct Parameter {
    /// The name of the FMU parameter.
    pub name: &'static str,
    /// The key in a fleet file, which names the file's unit.
    pub key: &'static str,
    /// Limits in SI.
    pub range: Range,
    /// SI = `scale` · the file's value + `offset`.
    pub scale: f64,
    pub offset: f64,
    /// Whether a fleet file must give it.
    pub required: bool,
    pub field: fn(&mut Device) -> &mut f64,
}

impl Parameter {
    const fn new(
        name: &'static str,
        key: &'static str,
        range: Range,
        scale: f64,
        field: fn(&mut Device) -> &mut f64,
    ) -> Self {
        Self { name, key, range, scale, offset: 0.0, required: true, field }
    }

    /// The limits in the file's unit.
    pub fn file_range(&self) -> Range {
        // Six digits undo the conversion's rounding, which would otherwise show in messages.
        let convert =
            |limit: f64| format!("{:.5e}", (limit - self.offset) / self.scale).parse().unwrap_or(limit);
        Range::new(convert(self.range.min), convert(self.range.max), "")
    }

    pub fn of(&self, device: &Device) -> f64 {
        *(self.field)(&mut { *device })
    }
}

pub(crate) const SETPOINT: Parameter = Parameter {
    offset: 273.15,
    ..Parameter::new("setpoint", "setpoint_degC", Range::TEMPERATURE, 1.0, |d| &mut d.setpoint)
};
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
pub(crate) const NOISE_VARIANCE: Parameter = Parameter {
    required: false,
    ..Parameter::new("noiseVariance", "noise_variance_K2_per_s", Range::new(0.0, 0.1, "K2/s"), 1.0, |d| {
        &mut d.noise_variance
    })
};
pub(crate) const LOCKOUT_TIME: Parameter = Parameter {
    required: false,
    ..Parameter::new("lockoutTime", "lockout_s", Range::new(0.0, 86_400.0, "s"), 1.0, |d| &mut d.lockout_time)
};

/// The order fixes which random number each parameter gets, so new ones go last.
pub(crate) const ALL: [Parameter; 8] =
    [SETPOINT, DEADBAND, RESISTANCE, CAPACITANCE, THERMAL_POWER, COP, NOISE_VARIANCE, LOCKOUT_TIME];
