//! EnergyPlus weather files and Modelica tables. TMY3 is an ordinary table.

use super::{Hints, Series, Timing, numbers, sheet::records, stamp::day_start};
use crate::error::{Result, quoted, refuse};

/// The series, if the text is in one of the two formats.
pub(super) fn read(text: &str, hints: &Hints) -> Option<Result<Series>> {
    let first = text.trim_start().trim_start_matches('"');
    if first.starts_with("LOCATION") && text.contains("DATA PERIODS") {
        return Some(epw(text, first.bytes().find(|byte| b",;\t".contains(byte))?, hints));
    }
    (first.starts_with("#1") && text.lines().any(|line| declaration(line).is_some()))
        .then(|| mos(text, hints))
}

fn epw(text: &str, delimiter: u8, hints: &Hints) -> Result<Series> {
    const DRY_BULB: usize = 6;
    if !hints.weather || hints.column.is_some() {
        refuse!(
            "an EPW file gives only its dry-bulb temperature; use it for ambientTemperature, without a column"
        );
    }
    let mut rows = records(text, delimiter).skip_while(|(_, record)| &record[0] != "DATA PERIODS");
    let hourly = rows.next().is_none_or(|(_, periods)| periods.get(2).is_none_or(|count| count == "1"));
    let (mut samples, mut years, mut last_day) = (Vec::new(), 0.0, 0.0);
    for (line, record) in rows {
        let field = |at: usize| record.get(at)?.parse::<i32>().ok();
        let parsed = || {
            Some((
                day_start(field(1)?, field(2)?)?,
                field(3).filter(|hour| (1..=24).contains(hour))?,
                field(4)?,
                record.get(DRY_BULB)?,
            ))
        };
        let Some((day, hour, minute, cell)) = parsed() else {
            refuse!(
                "line {line} is no EPW row of year, month, day, hour from 1 to 24, minute, source and temperature; correct or remove it"
            );
        };
        years += f64::from(day < std::mem::replace(&mut last_day, day) - 0.5 * super::YEAR);
        // Each row holds the temperature at the end of its hour, or of its part of the hour.
        let seconds = 3600 * (hour - 1) + 60 * if hourly || minute == 0 { 60 } else { minute.clamp(0, 60) };
        if (field(1), field(2)) != (Some(2), Some(29)) && !["99.9", "99,9"].contains(&cell) {
            samples.push((years * super::YEAR + day + f64::from(seconds), line, cell.to_string()));
        }
    }
    let decimal_comma = samples.iter().any(|(.., cell)| cell.contains(','));
    Series::of(
        samples.iter().map(|(time, line, cell)| (*time, (*line, &**cell))),
        decimal_comma,
        Some("degC".into()),
        Timing::Calendar,
    )
}

/// The name, the rows and the columns in `double name(rows, columns)`.
fn declaration(line: &str) -> Option<(&str, usize, usize)> {
    let line = line.trim_start();
    let (name, size) = line.strip_prefix("double").or(line.strip_prefix("float"))?.split_once('(')?;
    let (rows, columns) = size.split_once(')')?.0.split_once(',')?;
    Some((name.trim(), rows.trim().parse().ok()?, columns.trim().parse().ok()?))
}

fn mos(text: &str, hints: &Hints) -> Result<Series> {
    let tables: Vec<_> =
        (1_u64..).zip(text.lines()).filter_map(|(line, own)| Some((line, declaration(own)?))).collect();
    // The choice is `table`, `column` or `table.column`.
    let choice = hints.column.as_deref().unwrap_or_default();
    let (table, column) = choice.split_once('.').unwrap_or(if choice.parse::<usize>().is_ok() {
        ("", choice)
    } else {
        (choice, "")
    });
    let Some(&(declared, (_, rows, columns))) =
        tables.iter().find(|(_, (name, ..))| *name == table || table.is_empty() && tables.len() == 1)
    else {
        let names: Vec<String> = tables.iter().take(30).map(|(_, (name, ..))| quoted(name)).collect();
        refuse!("choose a table as FILE:TABLE or FILE:TABLE.COLUMN from {}", names.join(", "));
    };
    let legend = |column: usize| {
        text.lines()
            .find_map(|line| line.strip_prefix(&format!("#C{column} ")))
            .unwrap_or_default()
            .to_lowercase()
    };
    let column = match column.parse() {
        Ok(column) if (2..=columns).contains(&column) => column,
        Err(_) if column.is_empty() && (columns == 2 || hints.weather && legend(2).contains("dry bulb")) => 2,
        _ => refuse!(
            "line {declared}: the table has {columns} columns; choose one from the second on as FILE:COLUMN, by its number"
        ),
    };
    let body = (1_u64..)
        .zip(text.lines())
        .skip(declared as usize)
        .take_while(|(_, line)| declaration(line).is_none());
    let cells = body.flat_map(|(line, own)| {
        let cells = own.split('#').next().unwrap_or_default().split([' ', '\t', ',', ';']);
        cells.filter(|cell| !cell.is_empty()).map(move |cell| (line, cell))
    });
    let cells: Vec<(u64, &str)> = cells.collect();
    if Some(cells.len()) != rows.checked_mul(columns) {
        refuse!(
            "line {declared} declares {rows} rows of {columns} numbers, but {} numbers follow; correct the one or the other",
            cells.len()
        );
    }
    let samples = cells.chunks(columns).map(|row| match numbers::parse(row[0].1, false) {
        Some(time) => Ok((time, row[column - 1])),
        None => refuse!("line {}: {} is not a time in seconds; correct it", row[0].0, quoted(row[0].1)),
    });
    let unit = ["celsius", "fahrenheit", "kelvin"].into_iter().find(|unit| legend(column).contains(unit));
    Series::of(samples.collect::<Result<Vec<_>>>()?.into_iter(), false, unit.map(String::from), Timing::Plain)
}
