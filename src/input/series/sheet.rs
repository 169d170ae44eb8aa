//! Finding the table in a text: its delimiter, its header, and its rows among titles and footers.

use csv::{ReaderBuilder, StringRecord, Trim};

use super::{numbers, stamp::Stamp};
use crate::error::{Result, quoted, refuse};

/// How many lines may come before the first row of data.
const PREAMBLE_LIMIT: usize = 200;

pub(super) struct Sheet {
    /// A name for each column, which is empty where there is no header.
    pub header: Vec<String>,
    /// Each with its line number.
    pub rows: Vec<(u64, StringRecord)>,
    /// One column, or a date and a time of day.
    pub time: std::ops::Range<usize>,
    pub semicolons: bool,
}

/// The cells of each line that has any. A quoted cell may hold the delimiter.
pub(super) fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (u64, StringRecord)> {
    // Each line is read alone, so that a stray quote in a title cannot swallow the rows after it.
    let split = move |line: &str| -> StringRecord {
        match delimiter {
            b' ' => line.split_whitespace().collect(),
            _ if !line.contains('"') => line.split(char::from(delimiter)).map(str::trim).collect(),
            _ => {
                let line = line.replace(
                    &format!("{} \"", char::from(delimiter)),
                    &format!("{}\"", char::from(delimiter)),
                );
                let mut reader = ReaderBuilder::new()
                    .delimiter(delimiter)
                    .has_headers(false)
                    .trim(Trim::All)
                    .from_reader(line.as_bytes());
                reader.records().flatten().next().unwrap_or_default()
            }
        }
    };
    (1..).zip(text.lines().map(split)).filter(|(_, record)| record.iter().any(|cell| !cell.is_empty()))
}

fn is_time(cell: &str) -> bool {
    numbers::is_number(cell) || Stamp::parse(cell).is_some()
}

fn looks_like_data(record: &StringRecord) -> bool {
    !record[0].starts_with('#')
        && record.iter().filter(|cell| is_time(cell)).nth(1).is_some()
        && record.iter().any(numbers::is_number)
}

impl Sheet {
    pub fn read(text: &str) -> Result<Self> {
        let counts = [b'\t', b';', b'|', b',', b' '].map(|delimiter| {
            (
                delimiter,
                records(text, delimiter)
                    .take(2 * PREAMBLE_LIMIT)
                    .filter(|(_, record)| looks_like_data(record))
                    .count(),
            )
        });
        // Commas and spaces also occur inside cells, so a rarer delimiter that works at all is the one.
        let most = counts.iter().map(|(_, count)| *count).max().unwrap_or(0);
        let Some((delimiter, _)) = counts.into_iter().find(|&(_, count)| count > 0 && 4 * count >= most)
        else {
            refuse!(
                "no rows of a time and a number were found; give a time column, in seconds or as time stamps, and a column of values"
            );
        };
        let mut all: Vec<(u64, StringRecord)> = records(text, delimiter).collect();

        // The table's shape is that of its middle, where no title or footer is.
        let shaped: Vec<&StringRecord> = all
            .iter()
            .map(|(_, record)| record)
            .filter(|record| looks_like_data(record))
            .take(2 * PREAMBLE_LIMIT)
            .collect();
        let model = shaped[shaped.len() / 2].clone();
        let stamped = model.iter().position(|cell| Stamp::parse(cell).is_some());
        let mut column = stamped.or(model.iter().position(is_time)).unwrap_or(0);
        let has_time = move |record: &StringRecord| {
            let sound = |cell: &str| {
                if stamped.is_some() { Stamp::parse(cell).is_some() } else { numbers::is_number(cell) }
            };
            !record[0].starts_with('#') && record.get(column).is_some_and(sound)
        };
        let is_row = |record: &StringRecord| {
            has_time(record)
                && record
                    .iter()
                    .enumerate()
                    .any(|(at, cell)| at != column && (numbers::is_missing(cell) || is_time(cell)))
        };
        let filled = |record: &StringRecord| record.iter().filter(|cell| !cell.is_empty()).count();
        let first = all
            .iter()
            .position(|(_, record)| is_row(record) && (record.len() >= model.len() || filled(record) > 1))
            .unwrap_or(0);
        // A first row with a damaged value must be reported, not taken for the header.
        let damaged = all[..first]
            .iter()
            .rev()
            .take_while(|(_, record)| has_time(record) && record.len() == model.len())
            .count();
        let mut rows = all.split_off(first - damaged);
        rows.truncate(rows.iter().rposition(|(_, record)| has_time(record)).map_or(0, |last| last + 1));
        let header = header(&all, &model);
        for (line, record) in rows.iter().filter(|(_, record)| !has_time(record)) {
            if !record[0].starts_with('#') && !all.iter().any(|(_, title)| title == record) {
                refuse!(
                    "line {line}: {} is not a time; correct or remove the line",
                    quoted(record.get(column).unwrap_or_default())
                );
            }
        }
        rows.retain(|(_, record)| has_time(record));

        if stamped.is_none() {
            // A table may begin with a row number, or have its time further right.
            let names_time = |name: &String| {
                ["time", "t", "seconds", "minutes", "hours", "zeit"]
                    .contains(&super::split_unit(name).0.to_lowercase().as_str())
            };
            let unnamed_index =
                header[column].is_empty() && header.iter().filter(|name| !name.is_empty()).count() > 1;
            column = header.iter().position(names_time).unwrap_or(column + usize::from(unnamed_index));
        }
        let dated = |at: usize| model.get(at).and_then(Stamp::parse).map(|stamp| stamp.date.is_some());
        let mut end = column
            + 1
            + usize::from(
                dated(column) == Some(true)
                    && !model[column].contains(':')
                    && dated(column + 1) == Some(false),
            );
        // Spaces also part a zone's name, or AM and PM, from its time.
        while delimiter == b' '
            && stamped.is_some()
            && model.get(end).is_some_and(|cell| cell.chars().all(char::is_alphabetic))
        {
            end += 1;
        }
        let mut header = header;
        let named = header.iter().filter(|name| !name.is_empty()).count();
        if delimiter == b' ' && named > 0 && named < model.len() {
            header[column + 1..].rotate_right((model.len() - named).min(end - column - 1));
        }
        Ok(Self { header, rows, time: column..end, semicolons: delimiter == b';' })
    }
}

/// The names above the data, joined with a row of units below them if there is one.
fn header(preamble: &[(u64, StringRecord)], model: &StringRecord) -> Vec<String> {
    let mut candidates = preamble
        .iter()
        .rev()
        .map(|(_, record)| record)
        .filter(|record| record.iter().any(|cell| cell.chars().any(char::is_alphanumeric)));
    let cell = |record: &StringRecord, at: usize| {
        record.get(at).unwrap_or_default().trim_start_matches(['#', ' ']).to_string()
    };
    let names_several = |record: &&StringRecord| record.iter().skip(1).any(|cell| !cell.is_empty());
    let (last, before) = (candidates.next().filter(names_several), candidates.next().filter(names_several));
    let bare = |cell: &str| cell.trim_matches(['(', ')', '[', ']']).to_string();
    let is_units = |record: &StringRecord| record.iter().skip(1).all(|cell| bare(cell).chars().count() <= 6);
    let name = |at: usize| match (before, last) {
        (Some(names), Some(units))
            if names.len() == units.len()
                && is_units(units)
                && units.iter().any(|cell| super::is_unit(&bare(cell))) =>
        {
            format!("{} [{}]", cell(names, at), bare(&cell(units, at))).replace(" []", "")
        }
        (_, Some(names)) => cell(names, at),
        _ => String::new(),
    };
    (0..model.len().max(last.map_or(0, StringRecord::len))).map(name).collect()
}
