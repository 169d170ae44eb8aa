//! Numbers with decimal commas, thousands separators and units, and the words for a missing value.

use crate::input::units;

const MISSING: [&str; 22] = [
    "na",
    "n/a",
    "#n/a",
    "n.a.",
    "#na",
    "<na>",
    "#nv",
    "n/e",
    "n/d",
    "nd",
    "nan",
    "null",
    "none",
    "nil",
    "\\n",
    "m",
    "mm",
    "missing",
    "unavailable",
    "unknown",
    "no data",
    "undefined",
];

/// Whether a cell says that there is no value. A number with a publisher's flag of doubt counts as none.
pub(super) fn is_missing(cell: &str) -> bool {
    cell.chars().all(|sign| "-–—?*/._".contains(sign))
        || MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
        || cell.strip_suffix(['s', '*', '?']).is_some_and(|number| number.parse::<f64>().is_ok())
}

/// A sign as ASCII, if it is one of the full width that East Asian keyboards type.
pub(super) fn narrow(sign: char) -> char {
    match sign {
        '！'..='～' => char::from_u32(u32::from(sign) - 0xfee0).unwrap_or(sign),
        _ => sign,
    }
}

/// The value, if the cell holds a finite number with the given decimal mark.
pub(super) fn parse(cell: &str, decimal_comma: bool) -> Option<f64> {
    if let Some(plain) = cell.parse::<f64>().ok().filter(|_| !decimal_comma || !cell.contains('.')) {
        return plain.is_finite().then_some(plain);
    }
    if cell.len() <= 64 && !cell.is_ascii() && cell.chars().any(|sign| narrow(sign) != sign) {
        return parse(&cell.chars().map(narrow).collect::<String>(), decimal_comma);
    }
    if cell.len() > 64 || !cell.bytes().any(|byte| byte.is_ascii_digit()) || cell.contains(':') {
        return None;
    }
    // NOAA writes a code of quality after four digits and a comma, as in `+0215,1`.
    if let [b'+' | b'-', b'0', _, _, _, b',', _] | b"+9999,9" = cell.as_bytes() {
        return cell[..5].parse::<i16>().ok().map(f64::from);
    }
    // Accountants put a negative amount in brackets, or its sign last.
    let (sign, cell) = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .map_or((1.0, cell), |inner| (-1.0, inner));
    let cell = cell.replace(['−', '–'], "-").replace(['$', '€', '£'], "");
    let (sign, cell) = cell.trim().strip_suffix('-').map_or((sign, cell.trim()), |number| (-sign, number));
    let (mark, grouping) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let (whole, fraction) =
        cell.split_once(mark).map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let plain = groups.concat() + &fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
    let value =
        plain.parse::<f64>().ok().filter(|value| value.is_finite() && (groups.len() == 1 || grouped))?;
    Some(sign * value)
}

/// With a decimal point if the cell allows it, and otherwise with a decimal comma.
pub(super) fn parse_either(cell: &str) -> Option<f64> {
    parse(cell, false).or_else(|| parse(cell, true))
}

/// For a number that has no thousands to mark, so that any comma marks its decimals.
pub(super) fn parse_ungrouped(cell: &str) -> Option<f64> {
    parse(cell, cell.contains(','))
}

/// A cell's number, and the unit typed after it, if there is one other than of time.
pub(super) fn split_unit(cell: &str) -> (&str, Option<&str>) {
    if cell.len() > 64 || cell.ends_with(|sign: char| sign.is_ascii_digit()) && !cell.contains('/') {
        return (cell, None);
    }
    let starts_unit = |sign: char| sign.is_alphabetic() || "°%℃℉¢".contains(sign);
    let (number, unit) = cell.split_at(cell.find(starts_unit).unwrap_or(cell.len()));
    match units::find(unit).or_else(|| units::of_price(unit)) {
        Some(conversion) if conversion.si != "s" => {
            (number.trim_end_matches([' ', '\u{a0}', '/']), Some(unit))
        }
        _ => (cell, None),
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    parse_either(split_unit(cell).0).is_some()
}

/// A number without a fraction, even if a spreadsheet has given it one of zeros.
pub(super) fn whole(cell: &str) -> Option<i32> {
    let other = || parse_either(cell).filter(|value| value.fract() == 0.0 && value.abs() < 2e9);
    cell.parse().ok().or_else(|| other().map(|value| value as i32))
}

/// What some cells show of their decimal mark.
#[derive(Default)]
pub(super) struct Marks {
    /// Whether it is a comma, once a cell leaves no doubt.
    pub comma: Option<bool>,
    /// The first cell such as `1,234`, and the first such as `1.234`, each with its line.
    pub doubtful_comma: Option<(u32, String)>,
    pub doubtful_point: Option<(u32, String)>,
    /// Whether a cell has no mark at all.
    pub bare: bool,
    /// Whether a cell such as `1.230` ends in a zero.
    pub padded_point: bool,
}

impl Marks {
    pub fn see(&mut self, line: u32, cell: &str) {
        if self.comma.is_some() || !cell.contains([',', '.']) {
            self.bare |= !cell.is_empty();
            return;
        }
        let number = split_unit(cell).0;
        match (parse(number, false), parse(number, true)) {
            (Some(_), None) => self.comma = Some(false),
            (None, Some(_)) => self.comma = Some(true),
            (Some(one), Some(other)) if one != other => {
                self.padded_point |= number.contains('.') && number.ends_with('0');
                let doubtful =
                    if cell.contains(',') { &mut self.doubtful_comma } else { &mut self.doubtful_point };
                doubtful.get_or_insert_with(|| (line, cell.into()));
            }
            _ => {}
        }
    }
}
