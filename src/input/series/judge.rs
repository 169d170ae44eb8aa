//! Whether a series' values make sense in their unit. The thresholds are our choice.

use super::{
    heading::NamedUnit,
    hints::Hints,
    quantity::Quantity,
    samples::{Series, median, rises_and_falls},
    tidy::AIR,
    wording::{shown_number, shown_sum},
};
use crate::{
    error::{Result, refuse},
    input::units::{self, Conversion},
};

/// More sun than reaches the ground, W/m2.
const BRIGHTEST: f64 = 1800.0;
/// Sun without a unit that never reaches this many W/m2 is in a larger unit.
const DIMMEST_PEAK: f64 = 5.0;
/// A mean price of a kWh beyond this is far likelier that of a MWh.
const DEAREST: f64 = 2.0;
/// The share of the nominal frequency within which a grid's usual one lies, and all of its deviations.
const NEAR_NOMINAL: f64 = 0.1;
/// The share of the usual frequency by which a value is too far from it to be one.
const ASTRAY: f64 = 0.4;
/// An appliance's power without a unit that never reaches this many W is in a larger unit.
const WEAKEST_PEAK: f64 = 15.0;
/// The temperatures without a unit that pass for kelvin.
const PLAIN_KELVIN: std::ops::RangeInclusive<f64> = 220.0..=400.0;

/// Whether the values rise as a meter's reading does, which is seldom reset.
pub(super) fn only_rises(values: &[f64]) -> bool {
    let (rises, falls) = rises_and_falls(values);
    rises >= 3 && 20 * falls <= rises
}

pub(super) struct Judge<'a> {
    pub hints: &'a Hints,
    pub unit: Option<&'a NamedUnit>,
    pub conversion: Conversion,
    /// Whether the values were all written as whole numbers.
    pub whole: bool,
}

impl Judge<'_> {
    /// A frequency near zero is a deviation.
    pub fn add_nominal(&self, series: &mut Series) {
        let Quantity::Frequency(nominal) = self.hints.quantity else { return };
        if self.unit.is_some() && series.values.iter().all(|value| value.abs() < NEAR_NOMINAL * nominal) {
            series.values.iter_mut().for_each(|value| *value += nominal);
            let (nominal, flag) = (shown_number(nominal), self.hints.flag("offset", "60Hz"));
            series.note(format!(
                "the values are deviations, so the nominal {nominal} Hz is added (or another, as in {flag})"
            ));
        }
    }

    /// The line and the value as written, for a message.
    fn cite(&self, series: &Series, at: usize) -> String {
        let written = (series.values[at] - self.conversion.offset - self.hints.offset.unwrap_or(0.0))
            / self.conversion.scale;
        format!("line {}: {}", series.lines[at], shown_sum(written))
    }

    fn ask_unit(&self, units: &[&str]) -> String {
        self.hints.cure("input-unit", units, "write the unit in the heading")
    }

    /// Whether the user has scaled or moved the values, and so has seen to their size.
    fn is_scaled(&self) -> bool {
        self.hints.scale.is_some() || self.hints.offset.is_some()
    }

    pub fn check(&self, series: &mut Series) -> Result<()> {
        let hints = self.hints;
        match hints.quantity {
            Quantity::Temperature => self.check_temperature(series),
            Quantity::Irradiance => self.check_irradiance(series),
            // A controller's plan is the same in any unit, so an FMU need not know it.
            Quantity::Price if hints.has_flags && hints.unit.is_none() && !self.is_scaled() => {
                self.check_price(series)
            }
            Quantity::Frequency(nominal) => self.check_frequency(series, nominal),
            Quantity::Power if self.unit.is_none() && !self.is_scaled() => self.check_power(&series.values),
            _ => Ok(()),
        }
    }

    fn check_irradiance(&self, series: &Series) -> Result<()> {
        let values = &series.values;
        if let Some(at) = values.iter().position(|value| *value > BRIGHTEST).filter(|_| !self.is_scaled()) {
            let (line, rate) = (series.lines[at], shown_number(values[at]));
            refuse!(
                "line {line}: {rate} W/m2 is more sun than there is; {}",
                self.ask_unit(&["kJ/m2", "J/m2"])
            );
        }
        if self.unit.is_none()
            && !self.is_scaled()
            && values.len() > 24
            && (0.01..DIMMEST_PEAK).contains(&values.iter().copied().fold(0.0, f64::max))
        {
            refuse!(
                "the sun would never reach {DIMMEST_PEAK} W/m2; {}",
                self.ask_unit(&["kW/m2", "MJ/m2", "W/m2"])
            );
        }
        Ok(())
    }

    fn check_price(&self, series: &mut Series) -> Result<()> {
        let values = &series.values;
        let name = self.unit.map_or("", |unit| &unit.name);
        let mean = values.iter().map(|price| price.abs()).sum::<f64>() / values.len() as f64;
        let is_large_money = ["$", "€", "£", "eur", "usd", "gbp"]
            .iter()
            .any(|money| name.to_lowercase().starts_with(money) && !name.to_lowercase().contains('c'));
        if mean > DEAREST && self.unit.is_none() || mean > 10.0 * DEAREST && is_large_money {
            refuse!(
                "the prices average {} a kWh, which is hard to believe; {}",
                shown_number(mean),
                self.ask_unit(&["/MWh", "/kWh"])
            );
        }
        if mean > 0.0 && mean < 1e-3 && self.conversion.scale < 1.0 {
            let (mean, cure) = (shown_number(mean * 1e3), self.ask_unit(&["/kWh"]));
            series.warn(format!("the prices average only {mean} a MWh; if they are those of a kWh, {cure}"));
        }
        Ok(())
    }

    fn check_frequency(&self, series: &mut Series, nominal: f64) -> Result<()> {
        let values = &series.values;
        let usual = median(values.iter().copied(), |_| true);
        let near = |nominal: f64| (usual / nominal - 1.0).abs() < NEAR_NOMINAL;
        let astray = values.iter().position(|value| (value / usual - 1.0).abs() > ASTRAY && *value != 0.0);
        if let Some(at) = Some(0)
            .filter(|_| ![nominal, 50.0, 60.0].into_iter().any(near))
            .or(astray)
            .filter(|_| !self.is_scaled())
        {
            refuse!(
                "{} {} is no grid frequency; correct it, or for deviations and other units {}",
                self.cite(series, at),
                self.unit.map_or("Hz", |unit| &unit.name),
                self.ask_unit(&["mHz", "Hz"])
            );
        }
        if !near(nominal) {
            let (usual, nominal) = (shown_number(usual), shown_number(nominal));
            series.warn(format!(
                "the frequency is about {usual} Hz, but nominalFrequency is {nominal} Hz; set that to match"
            ));
        }
        Ok(())
    }

    fn check_power(&self, values: &[f64]) -> Result<()> {
        if only_rises(values) {
            refuse!(
                "the values only rise, as a meter's cumulative reading does; {}",
                self.ask_unit(&["kWh", "Wh"])
            );
        }
        let largest = values.iter().copied().fold(0.0, f64::max);
        if largest > 0.0 && largest < WEAKEST_PEAK {
            let (largest, cure) = (shown_number(largest), self.ask_unit(&["kW", "kWh", "W"]));
            refuse!(
                "the values reach only {largest}, so they look like kW, or kWh in each interval, and not W; {cure}"
            );
        }
        Ok(())
    }

    fn check_temperature(&self, series: &mut Series) -> Result<()> {
        let (hints, values) = (self.hints, &series.values);
        let cure_tenths = hints.cure("scale", &["0.1"], "divide them by ten");
        let Some(unit) = self.unit else {
            // Tenths of a degree in summer pass for kelvin in a polar night.
            if let Some(at) = values.iter().position(|value| !PLAIN_KELVIN.contains(value)) {
                let and_tenths = if self.whole && values.iter().any(|value| value.abs() > 130.0) {
                    format!(", and for tenths of a degree also {cure_tenths}")
                } else {
                    String::new()
                };
                refuse!(
                    "{} may be in degC or degF; {}{and_tenths}",
                    self.cite(series, at),
                    self.ask_unit(&["degC", "degF"])
                );
            }
            if self.whole
                && hints.scale.is_none()
                && (values.len() > 5 || values.iter().any(|value| *value < 260.0))
            {
                let cure = self.ask_unit(&["degC"]);
                series.warn(format!("the whole numbers are taken to be in kelvin; if they are tenths of a degree, {cure} and {cure_tenths}"));
            }
            return Ok(());
        };
        let Some(at) = values.iter().position(|value| !AIR.contains(value)).filter(|_| hints.scale.is_none())
        else {
            return Ok(());
        };
        let other =
            self.ask_unit(&[if self.conversion.offset == units::ZERO_CELSIUS { "degF" } else { "degC" }]);
        refuse!(
            "{} {} is no outdoor temperature; correct it, or for tenths of a degree {cure_tenths}, for another unit {other}, or to insist {}",
            self.cite(series, at),
            unit.name,
            hints.cure("scale", &["1"], "use kelvin")
        )
    }
}
