//! The allowed values of a number.

use super::units::ZERO_CELSIUS;
use crate::error::{Result, number, refuse};

/// A closed interval of a quantity, with the unit that its messages name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub min: f64,
    pub max: f64,
    pub unit: &'static str,
}

impl Range {
    pub const SHARE: Self = Self::new(0.0, 1.0, "");
    pub const SIGNED_SHARE: Self = Self::new(-1.0, 1.0, "");
    pub const POWER: Self = Self::new(-1e15, 1e15, "W");
    /// Narrow enough that no temperature in degrees Celsius or Fahrenheit that a user would type fits.
    pub const TEMPERATURE: Self = Self::new(180.0, 400.0, "K");

    pub const fn new(min: f64, max: f64, unit: &'static str) -> Self {
        Self { min, max, unit }
    }

    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    #[inline]
    pub fn check(&self, name: impl std::fmt::Display, value: f64) -> Result<f64> {
        if self.contains(value) { Ok(value) } else { self.refuse(&name, value) }
    }

    #[cold]
    fn refuse(&self, name: &dyn std::fmt::Display, value: f64) -> Result<f64> {
        let cure = if *self == Self::TEMPERATURE && self.contains(value + ZERO_CELSIUS) {
            format!(". Kelvin is expected: {} degC is {:.2} K", number(value), value + ZERO_CELSIUS)
        } else {
            String::new()
        };
        refuse!("{name} is {}, but must be from {self}{cure}", number(value))
    }
}

impl std::fmt::Display for Range {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let gap = if self.unit.is_empty() { "" } else { " " };
        write!(formatter, "{} to {}{gap}{}", number(self.min), number(self.max), self.unit)
    }
}
