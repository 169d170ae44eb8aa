//! Values as they are typed on a command line: `setpoint=21degC`.

use crate::{
    Result, Type, Value,
    error::{quoted, refuse},
    input::{Range, series::stamp::Start, units},
    table::Variable,
};

pub(super) fn split(assignment: &str) -> Result<(&str, &str)> {
    match assignment.split_once('=') {
        Some((name, text)) => Ok((name.trim(), text.trim())),
        None => refuse!("{} has no value; write it as NAME=VALUE", quoted(assignment)),
    }
}

/// A leading number, and the unit after it.
pub(super) fn quantity(text: &str) -> Option<(f64, &str)> {
    let number = |end: usize| {
        Some((
            text.get(..end)?.replace('_', "").parse::<f64>().ok().filter(|value| value.is_finite())?,
            text[end..].trim(),
        ))
    };
    (1..=text.len().min(40)).rev().find_map(number)
}

/// The scale and the offset that take values in `unit` to those of `range`.
fn conversion(name: &str, unit: &str, range: Range) -> Result<(f64, f64)> {
    match units::find(unit).filter(|conversion| conversion.si == range.unit) {
        Some(conversion) => Ok((conversion.scale, if range.is_relative() { 0.0 } else { conversion.offset })),
        None if range.unit.is_empty() => {
            refuse!("{name} is a pure number, and cannot be in {}; write decimals with a point", quoted(unit))
        }
        None => refuse!(
            "{name} cannot be in {}; give it in {} or a multiple of that, with a decimal point",
            quoted(unit),
            range.unit
        ),
    }
}

/// A quantity within `range`, from SI or from a number with a unit.
pub(super) fn in_si(name: &str, text: &str, range: Range) -> Result<f64> {
    let Some((number, unit)) = quantity(text) else {
        refuse!("{name} is {}, but must be a number, with or without a unit", quoted(text))
    };
    let (scale, offset) = if unit.is_empty() { (1.0, 0.0) } else { conversion(name, unit, range)? };
    range.check(name, number * scale + offset)
}

/// What a scale or an offset in the SI unit `si` may be. The bound is our choice.
pub(super) fn any_size(si: &'static str) -> Range {
    Range::new(-1e15, 1e15, si)
}

/// The value for `variable`, from SI or from a number with a unit.
pub(super) fn value(variable: &Variable, text: &str) -> Result<Value> {
    match (variable.value_type(), variable.range()) {
        (Type::Real | Type::Integer, Some(range)) if quantity(text).is_some() => {
            variable.of_number(in_si(variable.name, text, range)?)
        }
        _ => variable.parse(text),
    }
}

/// From a date, a time of day, or a length of time after 1 January.
pub(super) fn start(text: &str) -> Result<Start> {
    let after =
        in_si("", text, Range::new(-1e9, 1e9, "s")).ok().map(|time| Start { time, ..Start::default() });
    match after.or_else(|| Start::parse(text)) {
        Some(start) => Ok(start),
        None => refuse!(
            "the start is {}, which is no time; write the month first, as 07-15, '07-15 14:00' or 2024-07-15, or a length such as 90d",
            quoted(text)
        ),
    }
}
