//! The units of measure that variables have, and those in which people read them.

use crate::{input::Range, input::units::ZERO_CELSIUS};

/// An SI unit.
pub(crate) struct Measure {
    pub name: &'static str,
    pub quantity: &'static str,
    /// The exponents of kg, m, s and K.
    pub exponents: [i32; 4],
    /// Each display unit's name, factor and offset: shown = factor · SI + offset.
    pub displays: &'static [(&'static str, f64, f64)],
}

const fn measure(
    name: &'static str,
    quantity: &'static str,
    exponents: [i32; 4],
    displays: &'static [(&'static str, f64, f64)],
) -> Measure {
    Measure { name, quantity, exponents, displays }
}

const MEASURES: &[Measure] = &[
    measure("s", "Time", [0, 0, 1, 0], &[]),
    measure("1/s", "Rate", [0, 0, -1, 0], &[]),
    measure("Hz", "Frequency", [0, 0, -1, 0], &[]),
    measure("K", "Temperature", [0, 0, 0, 1], &[("degC", 1.0, -ZERO_CELSIUS)]),
    measure("W", "Power", [1, 2, -3, 0], &[("kW", 1e-3, 0.0), ("MW", 1e-6, 0.0)]),
    measure("W/m2", "Irradiance", [1, 0, -3, 0], &[]),
    measure("var", "ReactivePower", [1, 2, -3, 0], &[("kvar", 1e-3, 0.0)]),
    measure("J", "Energy", [1, 2, -2, 0], &[("kWh", 1.0 / 3.6e6, 0.0)]),
    measure("K/s", "TemperatureRate", [0, 0, -1, 1], &[]),
    measure("K/W", "ThermalResistance", [-1, -2, 3, 1], &[("K/kW", 1e3, 0.0)]),
    measure("J/K", "HeatCapacity", [1, 2, -2, -1], &[("kWh/K", 1.0 / 3.6e6, 0.0)]),
    measure("K2/s", "TemperatureDiffusivity", [0, 0, -1, 2], &[]),
    measure("W/Hz", "FrequencyResponse", [1, 2, -2, 0], &[]),
    measure("1/K", "TemperatureDensity", [0, 0, 0, -1], &[]),
    measure("1/K2", "TemperatureDensitySlope", [0, 0, 0, -2], &[]),
];

impl Range {
    /// `None` for a pure number.
    pub fn measure(&self) -> Option<&'static Measure> {
        MEASURES.iter().find(|measure| measure.name == self.unit)
    }

    /// Whether this is a difference of temperatures, to which no offset applies.
    pub fn is_relative(&self) -> bool {
        self.unit == "K" && *self != Self::TEMPERATURE
    }

    /// A name for what is measured.
    pub fn quantity(&self) -> Option<&'static str> {
        if self.is_relative() { Some("TemperatureDifference") } else { Some(self.measure()?.quantity) }
    }

    /// The unit in which a tool should show the value.
    pub fn display(&self) -> Option<(&'static str, f64, f64)> {
        self.measure()?.displays.first().copied().filter(|_| !self.is_relative())
    }
}
