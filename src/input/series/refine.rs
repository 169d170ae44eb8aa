//! From the numbers that a format's reader has found to a series in SI and in order of time.

use super::{
    convert,
    hints::Hints,
    samples::{Choice, Series},
    tidy,
};
use crate::error::{Error, Result};

/// `None` if nothing was found, which includes an empty column that [must be headed](Hints::must_be_headed).
pub(super) fn refine(found: Option<Series>, hints: &Hints) -> Result<Option<Series>> {
    let Some(mut series) = found.filter(|series| !hints.must_be_headed || !series.times.is_empty()) else {
        return Ok(None);
    };
    let unit = convert::find_unit(&mut series, hints)?;
    series.has_unit = unit.is_some();
    tidy::drop_marks(&mut series, convert::conversion(unit.as_ref(), hints), hints);
    let done = tidy::put_in_order(&mut series, hints)
        .and_then(|()| convert::to_si(&mut series, unit.as_ref(), hints));
    // Values that make no sense may be those of a column that was guessed wrongly.
    done.map_err(|error| match series.findings.choice {
        Some(Choice::MarkedBy(_)) if hints.has_flags => {
            Error::new(format!("{error}; this is {}", series.findings.column_and_why()))
        }
        _ => error,
    })?;
    series.lines = Vec::new();
    Ok(Some(series))
}
