//! Tables of a quantity over time, as people have them. `docs/studies.md` lists what is accepted.

mod numbers;
mod sheet;
pub(crate) mod stamp;
mod times;
mod weather;

use std::path::Path;

use sheet::Sheet;
pub(crate) use times::usual_step;

use super::text;
use crate::error::{Result, number, quoted, refuse, suggestion};

/// Without a leap day, s.
pub(crate) const YEAR: f64 = 365.0 * stamp::DAY;
/// The largest table, in bytes.
const SIZE_LIMIT: usize = 256 << 20;

/// What a user has said, or a caller knows, about a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// A name, or a number from 1.
    pub column: Option<String>,
    /// Without `column`, words that mark the wanted one among several, best first. An empty one matches any.
    pub keywords: Vec<String>,
    pub day_first: Option<bool>,
    pub decimal_comma: Option<bool>,
    /// Whether only the time between rows matters, and not their date.
    pub any_date: bool,
    /// Whether it is the outdoor temperature, whose months may come from different years.
    pub weather: bool,
}

/// What a table's times count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// Whatever its author had in mind.
    Plain,
    /// 1 January.
    Calendar,
}

/// One column over time, without its missing values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    /// Seconds, in order.
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    /// Of each value in the file.
    pub lines: Vec<u64>,
    /// As the file gives it.
    pub unit: Option<String>,
    pub timing: Timing,
}

/// The text of a table. Only its titles can hold more than ASCII, so any old code page will do as Latin-1.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = text::read_bytes(path, SIZE_LIMIT)?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        refuse!("{} is a workbook or an archive; save the table as CSV", text::shown(path));
    }
    Ok(text::decode(&bytes)
        .unwrap_or_else(|_| text::normalise(&bytes.iter().copied().map(char::from).collect::<String>())))
}

/// A column's name and unit, from `name (unit)`, `name [unit]`, `name / unit` or `name_unit`.
fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let bracketed = heading
        .strip_suffix([')', ']', '）', '］'])
        .and_then(|rest| rest.rsplit_once(['(', '[', '（', '［']));
    let suffixed = || heading.rsplit_once(['_', ' ', '/']).filter(|(_, unit)| is_unit(unit));
    match bracketed.or_else(suffixed) {
        Some((name, unit)) => (
            name.trim_end_matches([' ', '/', ',', '_']),
            Some(unit.trim()).filter(|unit| !["", "-"].contains(unit)),
        ),
        None => (heading, None),
    }
}

fn is_unit(word: &str) -> bool {
    super::units::find(word).is_some()
}

impl Series {
    pub fn read(text: &str, hints: &Hints) -> Result<Self> {
        if let Some(series) = weather::read(text, hints) {
            return series;
        }
        let sheet = Sheet::read(text)?;
        let column = choose_column(&sheet, hints)?;
        let cells = |column: usize| {
            sheet.rows.iter().map(move |(line, record)| (*line, record.get(column).unwrap_or_default()))
        };
        let decimal_comma = match hints.decimal_comma {
            Some(given) => given,
            None => {
                numbers::has_decimal_comma(cells(column).chain(cells(sheet.time.start)), sheet.semicolons)?
            }
        };
        let (times, dated) = times::read(&sheet, hints, decimal_comma)?;
        let unit = split_unit(&sheet.header[column]).1.map(String::from);
        Self::of(
            // Weather services mark a missing value with -999 or -9900.
            times.into_iter().zip(cells(column)).filter(|(time, (_, cell))| {
                time.is_finite()
                    && !(hints.weather
                        && numbers::parse(cell, decimal_comma).is_some_and(|value| value <= -999.0))
            }),
            decimal_comma,
            unit,
            if dated { Timing::Calendar } else { Timing::Plain },
        )
    }

    /// From times, each with a line number and a cell.
    fn of<'a>(
        samples: impl Iterator<Item = (f64, (u64, &'a str))>,
        decimal_comma: bool,
        unit: Option<String>,
        timing: Timing,
    ) -> Result<Self> {
        let mut series = Self { times: Vec::new(), values: Vec::new(), lines: Vec::new(), unit, timing };
        for (time, (line, cell)) in samples.filter(|(_, (_, cell))| !numbers::is_missing(cell)) {
            let Some(value) = numbers::parse(cell, decimal_comma) else {
                refuse!("line {line}: {} is not a number; correct it, or leave the cell empty", quoted(cell));
            };
            series.times.push(time);
            series.values.push(value);
            series.lines.push(line);
        }
        if series.times.len() < 2 || series.times.first() == series.times.last() {
            refuse!("the column has values at fewer than two times; give at least the first and the last");
        }
        if series.times.first() > series.times.last() {
            series.times.reverse();
            series.values.reverse();
            series.lines.reverse();
        }
        if let Some(at) = series.times.windows(2).position(|pair| pair[1] < pair[0]) {
            let (line, back) = (series.lines[at + 1], series.times[at] - series.times[at + 1]);
            refuse!("line {line}: time goes back by {} s; sort the rows by time", number(back));
        }
        Ok(series)
    }
}

fn choose_column(sheet: &Sheet, hints: &Hints) -> Result<usize> {
    let cells = |column: usize| sheet.rows.iter().filter_map(move |(_, record)| record.get(column));
    let is_index = |column: usize| {
        column < sheet.time.start
            && cells(column)
                .zip(cells(column).skip(1))
                .all(|(a, b)| a.parse::<u32>().is_ok_and(|a| b.parse() == Ok(u64::from(a) + 1)))
    };
    let numeric = |&column: &usize| {
        !sheet.time.contains(&column) && cells(column).any(numbers::is_number) && !is_index(column)
    };
    let candidates: Vec<usize> = (0..sheet.header.len()).filter(numeric).collect();
    let label = |&column: &usize| {
        if sheet.header[column].is_empty() { (column + 1).to_string() } else { quoted(&sheet.header[column]) }
    };
    if let Some(wanted) = &hints.column {
        let named = |column: &&usize| {
            [&sheet.header[**column], split_unit(&sheet.header[**column]).0]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(wanted.trim()))
        };
        let numbered = || candidates.iter().find(|column| (**column + 1).to_string() == *wanted);
        return match candidates.iter().find(named).or_else(numbered) {
            Some(&column) => Ok(column),
            None => refuse!(
                "there is no column of numbers {}; {}",
                quoted(wanted),
                suggestion(wanted, candidates.iter().map(label).map(|name| name.replace('"', "")))
            ),
        };
    }
    let marked = hints.keywords.iter().find_map(|keyword| {
        let matching: Vec<usize> = candidates
            .iter()
            .copied()
            .filter(|&column| sheet.header[column].to_lowercase().contains(&keyword.to_lowercase()))
            .collect();
        matching.first().copied().filter(|_| matching.len() == 1 || keyword.is_empty())
    });
    match (&candidates[..], marked) {
        (&[column], _) | (_, Some(column)) => Ok(column),
        ([], _) => refuse!("there is no column of numbers beside the time"),
        _ => refuse!(
            "there are several columns of numbers; choose one as FILE:COLUMN from {}",
            candidates.iter().take(30).map(label).collect::<Vec<_>>().join(", ")
        ),
    }
}
