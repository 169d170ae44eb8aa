//! A series' unit, and its values in SI.

use super::{
    heading::{self, NamedUnit, unit_in},
    hints::Hints,
    judge::{Judge, only_rises},
    quantity::Quantity,
    samples::{Series, Stamping, Statement, usual_step},
    wording::shown_length,
};
use crate::{
    error::{Error, Result, quoted, refuse},
    input::units::{self, Conversion},
};

/// A sensor of the sun reads a little below zero at night, W/m2. The bound is our choice.
const NIGHT_READINGS: std::ops::Range<f64> = -50.0..0.0;

/// The unit that the user or the table gives.
pub(super) fn find_unit(series: &mut Series, hints: &Hints) -> Result<Option<NamedUnit>> {
    let quantity = hints.quantity;
    let wanted = match quantity.si() {
        "" => "a pure number".into(),
        units::PRICE => "per kWh or per MWh, as in EUR/MWh".into(),
        si => format!("in {si} or a multiple of that"),
    };
    let subject = hints.input.as_deref().unwrap_or("the values");
    if let Some(name) = &hints.unit {
        let exact =
            quantity.unit(name).map(|conversion| NamedUnit { name: name.clone(), conversion, tenths: false });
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
        let unit = NamedUnit { tenths: unit.tenths && hints.scale.is_none(), ..unit };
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
pub(super) fn conversion(unit: Option<&NamedUnit>, hints: &Hints) -> Conversion {
    let plain = Conversion { si: hints.quantity.si(), scale: 1.0, offset: 0.0 };
    let unit = unit.filter(|_| hints.quantity != Quantity::Unknown);
    let found = unit.map_or(plain, |unit| unit.conversion);
    let tenths = if unit.is_some_and(|unit| unit.tenths) { 0.1 } else { 1.0 };
    Conversion { scale: found.scale * tenths * hints.scale.unwrap_or(1.0), ..found }
}

/// Takes the ordered values to SI, and each time to where its value belongs.
pub(super) fn to_si(series: &mut Series, unit: Option<&NamedUnit>, hints: &Hints) -> Result<()> {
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
        series
            .values
            .iter_mut()
            .filter(|value| NIGHT_READINGS.contains(*value))
            .for_each(|value| *value = 0.0);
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
        let otherwise = if at == 0 && times.get(2).is_some_and(|third| third - times[1] == next_step) {
            next_step
        } else {
            usual
        };
        (last, last_step) = (times[at], step);
        times[at] += share * known.unwrap_or(if is_interval { step } else { otherwise });
    }
    if !times.is_sorted() {
        series.sort();
    }
    series.stamping = Stamping::Unsaid;
    if is_mean && !hints.is_held() {
        series.note("each mean stands at the middle of its interval");
    }
}
