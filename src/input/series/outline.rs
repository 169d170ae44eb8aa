//! What a table offers, before any of its columns is chosen.

use super::{
    heading::{Heading, unit_in},
    hints::Hints,
    quantity::{Quantity, WEATHER},
    records::Text,
    sheet::{DELIMITERS, Sheet},
    sunlight,
    time_columns::TimeColumns,
    value_column,
};
use crate::error::Result;

pub(crate) struct Outline {
    /// The format, in words.
    pub format: String,
    pub columns: Vec<Column>,
    /// The quantities that some column is headed as.
    pub quantities: Vec<Quantity>,
}

pub(crate) struct Column {
    /// From 1.
    pub number: usize,
    pub name: String,
    pub role: Role,
    /// Its first cell that holds anything.
    pub example: String,
    /// What it is headed as.
    pub quantity: Quantity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Time,
    Numbers,
    Labels,
    Empty,
}

impl Outline {
    pub(super) fn of_weather(format: &str) -> Self {
        Self {
            format: format.into(),
            columns: Vec::new(),
            quantities: WEATHER.iter().map(|weather| weather.quantity).collect(),
        }
    }

    pub(super) fn of_table(text: &mut dyn Text, hints: &Hints) -> Result<Self> {
        let sheet = Sheet::read(text, hints)?;
        // Doubt about the time is no reason to hide the columns, and reading them will tell of it.
        let time = TimeColumns::find(&sheet, hints).map(|time| time.all).unwrap_or_default();
        let numeric = value_column::candidates(&sheet, &time);
        let known = WEATHER.iter().map(|weather| weather.quantity).chain([
            Quantity::Price,
            Quantity::Frequency(50.0),
            Quantity::Power,
        ]);
        let marked = |quantity| {
            let hints = Hints { must_be_headed: true, ..Hints::of(quantity) };
            Some((quantity, value_column::marked(&sheet, &numeric, &hints)?.0))
        };
        let mut found: Vec<(Quantity, Vec<&Heading>)> = known.filter_map(marked).collect();
        if found.iter().all(|(quantity, _)| *quantity != Quantity::Irradiance) {
            found
                .extend(sunlight::Parts::among(&sheet, &numeric).map(|_| (Quantity::Irradiance, Vec::new())));
        }
        // The words for a meter's power are common in other tables.
        if found.len() > 1 {
            found.retain(|(quantity, _)| *quantity != Quantity::Power);
        }
        let column = |heading: &Heading| {
            let (number, example) = (heading.column + 1, sheet.cells(heading.column).next());
            let is_among =
                |headings: &[&Heading]| headings.iter().any(|other| other.column == heading.column);
            let role = match example {
                _ if time.contains(&heading.column) => Role::Time,
                _ if is_among(&numeric) => Role::Numbers,
                Some(_) => Role::Labels,
                None => Role::Empty,
            };
            let by_unit = || {
                Some(Quantity::Price).filter(|price| {
                    unit_in(&heading.name, *price).is_some_and(|unit| unit.name.contains('/'))
                })
            };
            let quantity = found
                .iter()
                .find(|(_, headings)| is_among(headings))
                .map(|(quantity, _)| *quantity)
                .or_else(by_unit);
            Column {
                number,
                name: heading.name.clone(),
                role,
                example: example.unwrap_or_default().into(),
                quantity: quantity.unwrap_or(Quantity::Unknown),
            }
        };
        let delimiter =
            DELIMITERS.iter().find(|(_, byte)| *byte == sheet.delimiter).map_or("", |(name, _)| name);
        Ok(Self {
            format: format!("a table divided by {delimiter}s, with rows from line {}", sheet.sample[0].line),
            columns: sheet.headings.iter().map(column).collect(),
            quantities: found.iter().map(|(quantity, _)| *quantity).collect(),
        })
    }
}
