//! A series' unit, its values in SI, and whether they make sense in it.

use super::{
    heading::{self, Named, unit_in},
    hints::Hints,
    quantity::Quantity,
    samples::{Series, Stamping, Statement, median, rises_and_falls, usual_step},
    tidy::AIR,
    wording::{shown_length, shown_number, shown_sum},
};
use crate::{
    error::{Error, Result, quoted, refuse},
    input::units::{self, Conversion},
};

/// More sun than reaches the ground, W/m2.
const BRIGHTEST: f64 = 1800.0;
/// A mean price of a kWh beyond this is far likelier that of a MWh.
const DEAREST: f64 = 2.0;

/// The unit that the user or the table gives.
pub(super) fn find_unit(series: &mut Series, hints: &Hints) -> Result<Option<Named>> {
    let quantity = hints.quantity;
    let wanted = match quantity.si() {
        "" => "a pure number".into(),
        units::PRICE => "per kWh or per MWh, as in EUR/MWh".into(),
        si => format!("in {si} or a multiple of that"),
    };
    let subject = hints.input.as_deref().unwrap_or("the values");
    if let Some(name) = &hints.unit {
        let exact =
            quantity.unit(name).map(|conversion| Named { name: name.clone(), conversion, tenths: false });
        let Some(unit) = exact.or_else(|| unit_in(name, quantity).filter(|unit| unit.tenths)) else {
            refuse!("{subject} cannot be in {}, but must be {wanted}", quoted(name));
        };
        series.findings.unit = format!("{name} (as given)");
        return Ok(Some(unit));
    }
    let stated = series
        .statements
        .iter()
        .find_map(|statement| Some((unit_in(&statement.text, quantity)?, statement.source)));
    if let Some((unit, source)) = stated {
        // A user who gives a scale has seen to the tenths.
        let unit = Named { tenths: unit.tenths && hints.scale.is_none(), ..unit };
        series.findings.unit =
            format!("{}{} (by {source})", if unit.tenths { "tenths of " } else { "" }, unit.name);
        return Ok(Some(unit));
    }
    // Brackets may hold a height or a remark. Where SI would be assumed without a test, they are not passed over.
    let is_untested = matches!(quantity, Quantity::Power | Quantity::Other(_) | Quantity::Pure(_));
    let foreign =
        series.statements.iter().filter(|statement| statement.source != Statement::LEGEND).find_map(
            |statement| {
                let known = unit_in(&statement.text, Quantity::Unknown)
                    .filter(|unit| unit.conversion.si != "s")
                    .map(|unit| unit.name);
                let unknown = heading::bracketed(&statement.text)
                    .filter(|inner| is_untested && !inner.starts_with(|sign: char| sign.is_ascii_digit()));
                Some((known.or(unknown.map(String::from))?, statement.source))
            },
        );
    match foreign {
        // Markets head their prices with MW.
        Some((unit, source)) if !matches!(quantity, Quantity::Price | Quantity::Unknown) => refuse!(
            "{subject} cannot be in {}, as {source} says, but must be {wanted}; choose another column, or {}",
            quoted(&unit),
            hints.cure("input-unit", &["UNIT"], "correct the heading")
        ),
        _ => {
            series.findings.unit =
                format!("{} (assumed)", if quantity.si().is_empty() { "as written" } else { quantity.si() })
        }
    }
    Ok(None)
}

/// What takes the values as written to SI.
pub(super) fn conversion(unit: Option<&Named>, hints: &Hints) -> Conversion {
    let plain = Conversion { si: hints.quantity.si(), scale: 1.0, offset: 0.0 };
    let unit = unit.filter(|_| hints.quantity != Quantity::Unknown);
    let found = unit.map_or(plain, |unit| unit.conversion);
    let tenths = if unit.is_some_and(|unit| unit.tenths) { 0.1 } else { 1.0 };
    Conversion { scale: found.scale * tenths * hints.scale.unwrap_or(1.0), ..found }
}

/// Takes the ordered values to SI, and each time to where its value belongs.
pub(super) fn to_si(series: &mut Series, unit: Option<&Named>, hints: &Hints) -> Result<()> {
    let conversion = conversion(unit, hints);
    let whole = series.values.iter().all(|value| value.fract() == 0.0);
    series.values.iter_mut().for_each(|value| *value = *value * conversion.scale + conversion.offset);
    let judge = Judge { hints, unit, conversion, whole };
    if units::rate_of(conversion.si).is_some() {
        energy_to_rate(series, hints);
    }
    match hints.offset {
        Some(offset) => series.values.iter_mut().for_each(|value| *value += offset),
        None => judge.add_nominal(series),
    }
    if hints.quantity == Quantity::Irradiance {
        // A sensor reads a little below zero at night.
        series.values.iter_mut().filter(|value| (-50.0..0.0).contains(*value)).for_each(|value| *value = 0.0);
    }
    judge.check(series)?;
    for (value, line) in series.values.iter().zip(&series.lines) {
        let name = hints.input.as_deref().unwrap_or("the value");
        match hints.range {
            Some(range) => drop(range.check(name, *value).map_err(|error| {
                Error::new(format!(
                    "line {line}: {error}; correct it, or {}",
                    hints.cure("input-unit", &["UNIT"], "the heading")
                ))
            })?),
            None if value.abs() < 1e100 => {}
            None => refuse!("line {line}: {name} is too large; correct it"),
        }
    }
    move_stamps(series, hints);
    Ok(())
}

/// Whether the values rise as a meter's reading does, which is seldom reset.
fn only_rises(values: &[f64]) -> bool {
    let (rises, falls) = rises_and_falls(values);
    rises >= 3 && 20 * falls <= rises
}

fn energy_to_rate(series: &mut Series, hints: &Hints) {
    if hints.cumulative.unwrap_or(hints.quantity != Quantity::Irradiance && only_rises(&series.values)) {
        series.retain(|series, at| series.times.get(at + 1) != Some(&series.times[at]));
        let count = series.values.len();
        for at in 1..count {
            let (before, after) = (series.values[at - 1], series.values[at]);
            // A meter that is reset counts from nothing again.
            let used = if after >= before {
                after - before
            } else if after < 0.5 * before {
                after
            } else {
                0.0
            };
            series.values[at - 1] = used / (series.times[at] - series.times[at - 1]);
        }
        series.values[count - 1] = series.values[count.saturating_sub(2)];
        series.stamping = Stamping::Start;
        series.findings.unit += ", a cumulative reading whose rise gives the power";
        return;
    }
    let length =
        if let Stamping::End(Some(length)) = series.stamping { length } else { usual_step(&series.times) };
    series.values.iter_mut().for_each(|value| *value /= length);
    if series.stamping == Stamping::Unsaid {
        series.stamping = Stamping::Start;
    }
    series.findings.unit += &format!(" in each {}", shown_length(length));
}

/// A held value counts from the start of its interval, and a mean of the sun belongs at the middle.
fn move_stamps(series: &mut Series, hints: &Hints) {
    let is_mean = hints.quantity == Quantity::Irradiance;
    let (share, known) = match series.stamping {
        Stamping::End(length) if is_mean && !hints.is_held() => (-0.5, length),
        Stamping::End(length) if is_mean || hints.quantity.is_held() => (-1.0, length),
        Stamping::Start if is_mean && !hints.is_held() => (0.5, None),
        _ => return,
    };
    let (usual, times) = (usual_step(&series.times), &mut series.times);
    let (mut last, mut last_step) = (f64::MIN, 0.0);
    for at in 0..times.len() {
        // Markets have shortened their intervals over the years. A step that is longer only once is a gap.
        let (step, next_step) = (times[at] - last, times.get(at + 1).map_or(usual, |next| next - times[at]));
        let is_interval = share == -1.0 && (step <= usual || step == last_step || step == next_step);
        let first = if at == 0 && times.get(2).is_some_and(|third| third - times[1] == next_step) {
            next_step
        } else {
            usual
        };
        (last, last_step) = (times[at], step);
        times[at] += share * known.unwrap_or(if is_interval { step } else { first });
    }
    if !times.is_sorted() {
        series.sort();
    }
    series.stamping = Stamping::Unsaid;
    if is_mean && !hints.is_held() {
        series.note("each mean stands at the middle of its interval");
    }
}

struct Judge<'a> {
    hints: &'a Hints,
    unit: Option<&'a Named>,
    conversion: Conversion,
    /// Whether the values were all written as whole numbers.
    whole: bool,
}

impl Judge<'_> {
    /// A frequency near zero is a deviation.
    fn add_nominal(&self, series: &mut Series) {
        let Quantity::Frequency(nominal) = self.hints.quantity else { return };
        if self.unit.is_some() && series.values.iter().all(|value| value.abs() < 0.1 * nominal) {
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

    fn check(&self, series: &mut Series) -> Result<()> {
        let (hints, values) = (self.hints, &series.values);
        let (unsaid, scaled) = (self.unit.is_none(), hints.scale.is_some() || hints.offset.is_some());
        let name = self.unit.map_or("", |unit| &unit.name);
        match hints.quantity {
            Quantity::Temperature => self.check_temperature(series)?,
            Quantity::Irradiance => {
                if let Some(at) = values.iter().position(|value| *value > BRIGHTEST).filter(|_| !scaled) {
                    let (line, rate) = (series.lines[at], shown_number(values[at]));
                    refuse!(
                        "line {line}: {rate} W/m2 is more sun than there is; {}",
                        self.ask_unit(&["kJ/m2", "J/m2"])
                    );
                }
                if unsaid
                    && !scaled
                    && values.len() > 24
                    && (0.01..5.0).contains(&values.iter().copied().fold(0.0, f64::max))
                {
                    refuse!(
                        "the sun would never reach 5 W/m2; {}",
                        self.ask_unit(&["kW/m2", "MJ/m2", "W/m2"])
                    );
                }
            }
            // A controller's plan is the same in any unit, so an FMU need not know it.
            Quantity::Price if hints.has_flags && hints.unit.is_none() && !scaled => {
                let mean = values.iter().map(|price| price.abs()).sum::<f64>() / values.len() as f64;
                let is_large_money = ["$", "€", "£", "eur", "usd", "gbp"].iter().any(|money| {
                    name.to_lowercase().starts_with(money) && !name.to_lowercase().contains('c')
                });
                if mean > DEAREST && unsaid || mean > 10.0 * DEAREST && is_large_money {
                    refuse!(
                        "the prices average {} a kWh, which is hard to believe; {}",
                        shown_number(mean),
                        self.ask_unit(&["/MWh", "/kWh"])
                    );
                }
                if mean > 0.0 && mean < 1e-3 && self.conversion.scale < 1.0 {
                    let (mean, cure) = (shown_number(mean * 1e3), self.ask_unit(&["/kWh"]));
                    series.warn(format!(
                        "the prices average only {mean} a MWh; if they are those of a kWh, {cure}"
                    ));
                }
            }
            Quantity::Frequency(nominal) => {
                let usual = median(values.iter().copied(), |_| true);
                let near = |nominal: f64| (usual / nominal - 1.0).abs() < 0.1;
                let astray =
                    values.iter().position(|value| (value / usual - 1.0).abs() > 0.4 && *value != 0.0);
                if let Some(at) = Some(0)
                    .filter(|_| ![nominal, 50.0, 60.0].into_iter().any(near))
                    .or(astray)
                    .filter(|_| !scaled)
                {
                    refuse!(
                        "{} {} is no grid frequency; correct it, or for deviations and other units {}",
                        self.cite(series, at),
                        if unsaid { "Hz" } else { name },
                        self.ask_unit(&["mHz", "Hz"])
                    );
                }
                if !near(nominal) {
                    let (usual, nominal) = (shown_number(usual), shown_number(nominal));
                    series.warn(format!("the frequency is about {usual} Hz, but nominalFrequency is {nominal} Hz; set that to match"));
                }
            }
            Quantity::Power if unsaid && !scaled => {
                if only_rises(values) {
                    refuse!(
                        "the values only rise, as a meter's cumulative reading does; {}",
                        self.ask_unit(&["kWh", "Wh"])
                    );
                }
                let largest = values.iter().copied().fold(0.0, f64::max);
                if largest > 0.0 && largest < 15.0 {
                    let (largest, cure) = (shown_number(largest), self.ask_unit(&["kW", "kWh", "W"]));
                    refuse!(
                        "the values reach only {largest}, so they look like kW, or kWh in each interval, and not W; {cure}"
                    );
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn check_temperature(&self, series: &mut Series) -> Result<()> {
        let (hints, values) = (self.hints, &series.values);
        let tenths = hints.cure("scale", &["0.1"], "divide them by ten");
        let Some(unit) = self.unit else {
            // Tenths of a degree in summer pass for kelvin in a polar night.
            if let Some(at) = values.iter().position(|value| !(220.0..=400.0).contains(value)) {
                let and_tenths = if self.whole && values.iter().any(|value| value.abs() > 130.0) {
                    format!(", and for tenths of a degree also {tenths}")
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
                series.warn(format!("the whole numbers are taken to be in kelvin; if they are tenths of a degree, {cure} and {tenths}"));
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
            "{} {} is no outdoor temperature; correct it, or for tenths of a degree {tenths}, for another unit {other}, or to insist {}",
            self.cite(series, at),
            unit.name,
            hints.cure("scale", &["1"], "use kelvin")
        )
    }
}
