//! Numbers with decimal commas, thousands separators and the marks for a missing value.

use crate::error::{Result, quoted, refuse};

pub(super) fn is_missing(cell: &str) -> bool {
    ["", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"]
        .iter()
        .any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// The value, if the cell holds a finite number with the given decimal mark.
pub(super) fn parse(cell: &str, decimal_comma: bool) -> Option<f64> {
    if let Some(plain) = cell.parse::<f64>().ok().filter(|_| !decimal_comma) {
        return plain.is_finite().then_some(plain);
    }
    let cell = cell.replace('−', "-").replace(['$', '€', '£'], "");
    let cell = cell.trim();
    let (mark, grouping) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let (whole, fraction) =
        cell.split_once(mark).map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let plain = groups.concat() + &fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
    plain.parse::<f64>().ok().filter(|value| value.is_finite() && (groups.len() == 1 || grouped))
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, false).or_else(|| parse(cell, true)).is_some()
}

/// Whether the cells, each with its line, use a decimal comma. `semicolons` is how their file is divided.
pub(super) fn has_decimal_comma<'a>(
    cells: impl Iterator<Item = (u64, &'a str)>,
    semicolons: bool,
) -> Result<bool> {
    let mut doubtful = None;
    for (line, cell) in cells.filter(|(_, cell)| cell.contains([',', '.'])) {
        match (parse(cell, false), parse(cell, true)) {
            (Some(_), None) => return Ok(false),
            (None, Some(_)) => return Ok(true),
            (Some(_), Some(_)) if cell.contains(',') => doubtful = doubtful.or(Some((line, cell))),
            _ => {}
        }
    }
    match doubtful {
        // Spreadsheets divide by semicolons because the comma is taken.
        Some(_) if semicolons => Ok(true),
        Some((line, cell)) => refuse!(
            "line {line}: in {} the comma may mark decimals or thousands; say which with --decimal comma or --decimal point",
            quoted(cell)
        ),
        None => Ok(false),
    }
}
