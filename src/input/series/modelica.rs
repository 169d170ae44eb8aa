//! Modelica's text tables, among them the weather files of its building libraries.

use super::{
    hints::Hints,
    numbers,
    records::{Lines, Text},
    samples::{Series, Stamping, Statement, TIME_LIMIT, Timing},
    weather::set_standard_time,
    wording::listed,
};
use crate::error::{Result, quoted, refuse};

/// How many tables, and lines of legend, are remembered.
const LIST_LIMIT: usize = 1000;

struct Table {
    name: String,
    rows: usize,
    columns: usize,
    line: u32,
}

/// From `double name(rows, columns)`.
fn declaration(text: &str, line: u32) -> Option<Table> {
    let text = text.trim_start();
    let (name, size) = text.strip_prefix("double").or(text.strip_prefix("float"))?.split_once('(')?;
    let (rows, columns) = size.split_once(')')?.0.split_once(',')?;
    Some(Table {
        name: name.trim().into(),
        rows: rows.trim().parse().ok()?,
        columns: columns.trim().parse().ok()?,
        line,
    })
}

/// Whether a file that begins with these lines is one.
pub(super) fn is_table(head: &[String]) -> bool {
    head.first().is_some_and(|line| line.trim_start().starts_with("#1"))
        && head.iter().any(|line| declaration(line, 0).is_some())
}

/// `None` if the column must be named as the quantity by the legend, and none is.
pub(super) fn read(text: &mut dyn Text, hints: &Hints) -> Result<Option<Series>> {
    let (mut tables, mut legends, mut zone, mut line) = (Vec::new(), Vec::new(), None, String::new());
    let mut lines = Lines::new(text)?;
    while lines.read(&mut line)? && tables.len() < LIST_LIMIT {
        tables.extend(declaration(&line, lines.number));
        let legend = line
            .strip_prefix("#C")
            .and_then(|rest| rest.split_once(' '))
            .filter(|_| legends.len() < LIST_LIMIT);
        legends.extend(legend.and_then(|(column, text)| {
            Some((column.parse::<usize>().ok()?, text.chars().take(200).collect::<String>()))
        }));
        if line.starts_with("#LOCATION") {
            zone = line.split(',').nth(8).and_then(|hours| hours.trim().parse().ok());
        }
    }
    // The choice is `table`, `column` or `table.column`.
    let choice = hints.column.as_deref().unwrap_or_default();
    let (name, column) = choice.split_once('.').unwrap_or(if choice.parse::<usize>().is_ok() {
        ("", choice)
    } else {
        (choice, "")
    });
    let Some(table) = tables.iter().find(|table| table.name == name || name.is_empty() && tables.len() == 1)
    else {
        let cure = if hints.has_flags {
            "choose a table as FILE:TABLE or FILE:TABLE.COLUMN from"
        } else {
            "keep only one table of"
        };
        refuse!("{cure} {}", listed(tables.iter().map(|table| quoted(&table.name))));
    };
    let named = |words: &str| {
        legends.iter().find(|(_, text)| text.to_lowercase().contains(words)).map(|(column, _)| *column)
    };
    let described = hints.quantity.weather().and_then(|weather| named(weather.modelica_legend));
    let column = match (column.parse(), described) {
        (Ok(column), _) => column,
        (_, Some(described)) if column.is_empty() => described,
        _ if hints.must_be_headed => return Ok(None),
        _ if column.is_empty() && table.columns == 2 => 2,
        _ => 0,
    };
    if !(2..=table.columns).contains(&column) {
        let cure = if hints.has_flags {
            "choose one from the second on as FILE:COLUMN, by its number"
        } else {
            "keep the time and one more"
        };
        refuse!("line {}: the table has {} columns; {cure}", table.line, table.columns);
    }
    let mut series = collect(text, table, column)?;
    series.findings.column = format!("column {column} of the Modelica table {}", quoted(&table.name));
    series.findings.time = "column 1, in seconds".into();
    let legend = legends.iter().find(|(described, _)| *described == column);
    series
        .statements
        .extend(legend.map(|(_, text)| Statement { text: text.clone(), source: Statement::LEGEND }));
    if named("dry bulb").is_some() {
        (series.timing, series.stamping) = (Timing::Typical, Stamping::End(None));
        series.findings.time += " since 1 January";
        set_standard_time(&mut series, zone, hints);
    }
    Ok(Some(series))
}

fn collect(text: &mut dyn Text, table: &Table, column: usize) -> Result<Series> {
    let (mut series, mut lines, mut line) = (Series::default(), Lines::new(text)?, String::new());
    let (mut count, mut time, mut fault) = (0_usize, 0.0, None);
    while lines.read(&mut line)? {
        if lines.number <= table.line {
            continue;
        } else if declaration(&line, 0).is_some() {
            break;
        }
        for cell in line
            .split('#')
            .next()
            .unwrap_or_default()
            .split([' ', '\t', ',', ';'])
            .filter(|cell| !cell.is_empty())
        {
            let at = count % table.columns + 1;
            count += 1;
            match (at == 1 || at == column).then(|| numbers::parse(cell, false)) {
                None => {}
                Some(Some(value)) if at == 1 && value.abs() < TIME_LIMIT => time = value,
                Some(Some(value)) if at > 1 => series.push(time, value, lines.number),
                Some(_) if at > 1 && numbers::is_missing(cell) => series.miss(lines.number),
                Some(_) => {
                    fault = fault.or_else(|| {
                        Some((lines.number, quoted(cell), if at == 1 { "time in seconds" } else { "number" }))
                    })
                }
            }
        }
    }
    let Table { line, rows, columns, .. } = table;
    if Some(count) != rows.checked_mul(*columns) {
        refuse!(
            "line {line} declares {rows} rows of {columns} numbers, but {count} numbers follow; correct the one or the other"
        );
    }
    match fault {
        Some((line, cell, wanted)) => refuse!("line {line}: {cell} is not a {wanted}; correct it"),
        None => Ok(series),
    }
}
