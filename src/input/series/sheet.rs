//! Finding the table in a text: its delimiter, its header, and its rows among titles and footers.

use std::collections::BTreeMap;

use super::{
    heading::{self, Heading},
    hints::Hints,
    numbers,
    quantity::Quantity,
    records::{Record, Records, Text},
    stamp::Stamp,
};
use crate::error::{Result, refuse};

pub(crate) const DELIMITERS: [(&str, u8); 5] =
    [("tab", b'\t'), ("semicolon", b';'), ("bar", b'|'), ("comma", b','), ("space", b' ')];
/// How many rows, and how many bytes of them, show what a table is.
const HEAD_ROWS: usize = 2000;
const HEAD_BYTES: usize = 1 << 20;
/// How many rows show its delimiter.
const DELIMITER_ROWS: usize = 500;
const COLUMN_LIMIT: usize = 20_000;

pub(super) struct Sheet {
    pub delimiter: u8,
    pub headings: Vec<Heading>,
    /// What stands above the first row.
    pub preamble: Vec<Record>,
    /// The first rows of data; at least one.
    pub sample: Vec<Record>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cell {
    Stamp,
    Number,
    Missing,
    Text,
}

fn kind(cell: &str) -> Cell {
    match () {
        () if numbers::is_number(cell) => Cell::Number,
        () if Stamp::parse(cell).is_some() => Cell::Stamp,
        () if numbers::is_missing(cell) => Cell::Missing,
        () => Cell::Text,
    }
}

fn looks_like_data(record: &Record) -> bool {
    let (mut stamps, mut numbers) = (0, 0);
    !record.is_comment()
        && record.iter().map(kind).any(|kind| {
            stamps += usize::from(kind == Cell::Stamp);
            numbers += usize::from(kind == Cell::Number);
            numbers > 0 && stamps + numbers > 1
        })
}

fn head(text: &mut dyn Text, delimiter: u8, rows: usize) -> Result<Vec<Record>> {
    let (mut records, mut head, mut size) = (Records::new(text, delimiter)?, Vec::new(), 0);
    while head.len() < rows && size < HEAD_BYTES {
        let Some(record) = records.next()? else { break };
        size += record.size();
        head.push(record.clone());
    }
    Ok(head)
}

fn find_delimiter(text: &mut dyn Text) -> Result<u8> {
    let mut counts = Vec::new();
    for (_, delimiter) in DELIMITERS {
        counts.push((
            delimiter,
            head(text, delimiter, DELIMITER_ROWS)?.iter().filter(|row| looks_like_data(row)).count(),
        ));
    }
    // Commas and spaces also occur inside cells, so a rarer delimiter that works at all is the one.
    let most = counts.iter().map(|(_, count)| *count).max().unwrap_or(0);
    Ok(counts
        .into_iter()
        .find(|&(_, count)| count > 0 && 4 * count >= most)
        .map_or(b',', |(delimiter, _)| delimiter))
}

/// The column by which a row is told from a title: the first with a stamp, or else with a number.
fn key_of(record: &Record) -> Option<(Cell, usize)> {
    record.iter().map(kind).zip(0..).take(64).min()
}

impl Sheet {
    pub fn read(text: &mut dyn Text, hints: &Hints) -> Result<Self> {
        let delimiter = hints.delimiter.map_or_else(|| find_delimiter(text), Ok)?;
        let mut preamble = head(text, delimiter, HEAD_ROWS)?;
        // The table has the shape that most cells are in. Site data or a smaller table may come first.
        let mut shapes: BTreeMap<_, Vec<&Record>> = BTreeMap::new();
        for record in preamble.iter().filter(|record| looks_like_data(record)) {
            shapes.entry((key_of(record), record.len())).or_default().push(record);
        }
        let weight = |rows: &[&Record]| (rows.len() - 1) * rows[0].width();
        let commonest = shapes.iter().max_by_key(|(_, rows)| (weight(rows), rows[0].line));
        let Some((&(Some((key_kind, key)), _), rows)) = commonest else {
            refuse!(
                "no rows of a time and a number were found; give a time column, in seconds or as time stamps, and a column of values"
            );
        };
        let model = rows[rows.len() / 2].clone();
        let kinds: Vec<Cell> = model.iter().map(kind).collect();
        let has_key = |record: &Record| !record.is_comment() && kind(record.get(key)) == key_kind;
        let conforms = |record: &Record| {
            let fits = |(cell, usual): (&str, &Cell)| *usual > Cell::Number || kind(cell) != Cell::Text;
            has_key(record)
                && record.len() == model.len()
                && record.iter().zip(&kinds).all(fits)
                && (record.width() > 1 || key_kind == Cell::Stamp)
        };
        let sound = preamble.iter().position(conforms).unwrap_or(0);
        // A first row with a damaged value must be reported, not taken for the header.
        let damaged = preamble[..sound]
            .iter()
            .rev()
            .take_while(|record| has_key(record) && 2 * record.len() > model.len())
            .count();
        let mut sample = preamble.split_off(sound - damaged);
        let first_line = sample[0].line;
        sample
            .retain(|record| record.line == first_line || has_key(record) && 2 * record.len() > model.len());
        // A footer may have a number where the rows have their time.
        while sample.len() > 1 && sample.last().is_some_and(|last| last.len() < model.len()) {
            sample.pop();
        }
        if model.len() > COLUMN_LIMIT {
            refuse!("the table has more than the limit of {COLUMN_LIMIT} columns; give each time a row");
        }
        let headings = headings(&preamble, &model, delimiter);
        Ok(Self { delimiter, headings, preamble, sample })
    }

    /// Whether blanks divide the table, and its header has too few words for each to be sure of its column.
    pub fn has_loose_header(&self) -> bool {
        let is_named = |heading: &Heading| !heading.name.is_empty();
        self.delimiter == b' '
            && self.headings.iter().any(is_named)
            && !self.headings.last().is_some_and(is_named)
    }

    /// The sample's cells that hold a value.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().map(move |record| record.get(column)).filter(|cell| !numbers::is_missing(cell))
    }

    /// Whether the sample has values in the column, nearly all of which pass.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let (mut passed, mut failed) = (0, 0);
        let sound = self.cells(column).all(|cell| {
            *if test(cell) { &mut passed } else { &mut failed } += 1;
            failed <= 2 + passed / 20
        });
        sound && passed > failed
    }

    /// Whether a row further down repeats a title or the header, as in files that were joined.
    pub fn repeats_title(&self, record: &Record) -> bool {
        self.preamble.iter().any(|title| title.iter().eq(record.iter()))
    }

    /// Whether a line above the header says that all stamps end their intervals.
    pub fn title_says_end(&self) -> bool {
        let mut titles = self.preamble.iter().rev().skip(1).map(Record::joined);
        titles.any(|title| {
            ["endofperiod", "endofinterval"].iter().any(|words| heading::mentions(&title, words))
        })
    }

    /// The site's datum whose name passes, from `name,value` or from a row of names above one of values.
    pub fn datum(&self, is_wanted: impl Fn(&str) -> bool) -> Option<&str> {
        let titles = &self.preamble[..self.preamble.len().saturating_sub(1)];
        titles.iter().enumerate().find_map(|(at, record)| {
            let column = record
                .iter()
                .position(|name| is_wanted(name.to_lowercase().trim_matches(['#', ':', ' '])))?;
            let value = if column == 0 && record.width() == 2 {
                record.get(1)
            } else {
                titles.get(at + 1)?.get(column)
            };
            Some(value).filter(|value| !value.is_empty())
        })
    }
}

fn is_unit_row(record: &Record) -> bool {
    let cells = || record.iter().skip(1).map(heading::bare).filter(|cell| !cell.is_empty());
    let is_unit = |cell: &str| {
        !cell.contains(['(', '[', '_'])
            && Quantity::Unknown
                .unit(cell)
                .is_some_and(|unit| unit.si != "s" || ["s", "ms", "sec"].contains(&cell))
    };
    let is_short = |cell: &&str| cell.chars().count() <= 6 || cell.contains('/') && !cell.contains(' ');
    (cells().any(is_unit) || is_unit(heading::bare(record.get(0))) && record.get(0).len() > 1)
        && cells().all(|cell| !numbers::is_number(cell) || cell == "1")
        && 4 * cells().filter(|cell| !is_short(cell) && !is_unit(cell)).count() <= cells().count()
}

/// A header's cells over the model's.
fn aligned(record: &Record, model: &Record, delimiter: u8) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for cell in record.iter().map(|cell| cell.trim_start_matches(['#', ' '])) {
        match cells.last_mut() {
            Some(last)
                if delimiter == b' ' && cell.starts_with(['(', '[']) && !last.starts_with(['(', '[']) =>
            {
                last.extend([" ", cell]);
            }
            _ if delimiter == b' ' && cell.is_empty() => {}
            _ => cells.push(cell.into()),
        }
    }
    if delimiter == b' ' && cells.len() < model.len() {
        // Spaces also part a date from its time of day, and that from its zone, under one heading.
        let date = model.iter().position(|cell| kind(cell) == Cell::Stamp).filter(|date| *date < cells.len());
        let more = date.map_or(0, |date| {
            model.iter().skip(date + 1).take_while(|cell| kind(cell) != Cell::Number).count()
        });
        let at = date.map_or(0, |date| date + 1);
        cells.splice(at..at, vec![String::new(); more.min(model.len() - cells.len())]);
    }
    cells
}

/// From the rows just above the data: one of names, and perhaps one of units and some of groups.
fn headings(preamble: &[Record], model: &Record, delimiter: u8) -> Vec<Heading> {
    let filled = |record: &Record| record.iter().filter(|cell| !cell.is_empty()).count();
    let worded = preamble
        .iter()
        .rev()
        .filter(|record| record.iter().any(|cell| cell.chars().any(char::is_alphanumeric)));
    let rows: Vec<&Record> = worded.take(4).take_while(|record| record.width() > 1).collect();
    // A row below the names may say how each column was reduced, or what type it has.
    let is_statistic = |cell: &str| {
        ["", "avg", "smp", "min", "max", "tot", "h", "date", "he", "string", "number"]
            .contains(&&*cell.to_lowercase())
    };
    let can_name = |record: &&&Record| {
        2 * filled(record) >= filled(model) && !record.iter().all(is_statistic)
            // A sentence above a table that is divided by spaces has no word for each column.
            && (delimiter != b' ' || aligned(record, model, delimiter).len() <= model.len())
    };
    let names = rows.iter().filter(|record| !is_unit_row(record)).find(can_name).filter(|names| {
        names.line == rows[0].line
            || names.len().abs_diff(rows[0].len()) <= 1 && !names.iter().any(numbers::is_number)
    });
    // A row of heights or channels may stand below the names. Numbers that all rise count hours, and are the names.
    let levels = rows.first().filter(|row| {
        let Some(numbers) =
            row.iter().skip(1).map(|cell| numbers::parse(cell, false)).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let is_named = |above: &&Record| {
            above.width() == row.width() && above.iter().skip(1).all(|cell| kind(cell) == Cell::Text)
        };
        !numbers.is_sorted_by(|a, b| a < b) && rows.get(1).is_some_and(is_named)
    });
    let names = levels.and(rows.get(1)).or(names).or(rows.first().filter(can_name)).copied();
    let others = || {
        rows.iter().filter(|row| {
            names.is_some_and(|names| names.line != row.line && row.len().abs_diff(names.len()) <= 1)
        })
    };
    let units = others().find(|record| is_unit_row(record)).copied();
    let groups: Vec<Vec<String>> = others()
        .filter(|record| !is_unit_row(record) && !record.iter().skip(1).any(numbers::is_number))
        .filter(|record| names.is_some_and(|names| names.line.abs_diff(record.line) as usize <= rows.len()))
        .chain(levels)
        .map(|record| aligned(record, model, delimiter))
        .collect();
    let [mut names, units] =
        [names, units].map(|row| row.map(|row| aligned(row, model, delimiter)).unwrap_or_default());
    // R writes no heading over its row numbers.
    let is_dated = |cell: &str| kind(cell) == Cell::Stamp;
    if !names.is_empty()
        && names.len() + 1 == model.width()
        && is_dated(model.get(1))
        && !is_dated(model.get(0))
    {
        names.insert(0, String::new());
    }
    let cell = |row: &[String], column: usize| row.get(column).cloned().unwrap_or_default();
    let heading = |column| Heading {
        column,
        name: cell(&names, column),
        unit: heading::bare(&cell(&units, column)).into(),
        above: groups.iter().map(|row| cell(row, column)).collect::<Vec<_>>().join(" ").trim().into(),
    };
    (0..model.len().max(names.len().min(COLUMN_LIMIT))).map(heading).collect()
}
