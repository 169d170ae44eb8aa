//! Tables of a quantity over time, as their publishers write them. `docs/signals.md` lists what is accepted.
//!
//! A format's reader (`table`, `weather`, `modelica`) gives the numbers as written, at times that run on evenly.
//! `refine` then makes a series in SI of them. Nothing here prints: what was guessed, and what may
//! be wrong, comes back as [`Findings`].

mod census;
mod convert;
#[cfg(fuzzing)]
pub mod fuzzing;
mod heading;
mod hints;
mod judge;
mod modelica;
mod numbers;
#[cfg(feature = "cli")]
pub(crate) mod outline;
mod quantity;
mod records;
mod refine;
mod row_time;
mod rows;
pub(crate) mod samples;
pub(crate) mod sheet;
pub(crate) mod stamp;
mod sunlight;
pub(crate) mod survey;
mod table;
mod tidy;
mod time_columns;
mod time_roles;
mod time_sources;
mod timeline;
mod value_column;
mod weather;
pub(crate) mod wording;
pub(crate) mod year;
pub(crate) mod zone;

use std::path::Path;

#[cfg(feature = "cli")]
pub(crate) use {hints::Condition, quantity::WEATHER, value_column::FEWEST_ACROSS, year::YEAR};
pub(crate) use {
    hints::Hints,
    quantity::Quantity,
    records::Text,
    samples::{Series, Timing, usual_step},
};

use super::text;
use crate::error::{Result, refuse};

/// The largest table, in bytes.
pub(crate) const SIZE_LIMIT: usize = 256 << 20;

enum Format {
    Epw(u8),
    Tmy2,
    Modelica,
    Table,
}

impl Format {
    fn of(text: &mut dyn Text) -> Result<Self> {
        let (mut lines, mut line, mut head) = (records::Lines::new(text)?, String::new(), Vec::new());
        while lines.number < 500 && lines.read(&mut line)? {
            if !line.trim().is_empty() {
                head.push(line.chars().take(300).collect());
            }
        }
        if weather::is_raw_isd(&head) {
            refuse!("it is a raw ISD file, which is not read; get the station's ISD-Lite or LCD file");
        }
        Ok(match weather::epw_delimiter(&head) {
            _ if modelica::is_table(&head) => Self::Modelica,
            Some(delimiter) => Self::Epw(delimiter),
            None if weather::is_tmy2(&head) => Self::Tmy2,
            None => Self::Table,
        })
    }
}

/// The text of a table, for an FMU, which keeps it whole in its state.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = text::read_bytes(path, SIZE_LIMIT)?;
    if [&b"PK\x03\x04"[..], b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1"]
        .iter()
        .any(|start| bytes.starts_with(start))
    {
        refuse!("{} is a workbook, an archive or a Parquet file; save the table as CSV", text::shown(path));
    }
    Ok(text::decode(&bytes).unwrap_or_else(|_| {
        let mut decoded = String::new();
        text::push_decoded(&mut decoded, &bytes);
        text::normalise(&decoded)
    }))
}

impl Series {
    /// In SI and in order of time. `None` only if the column must be headed as the quantity, and none is.
    pub fn read(text: &mut dyn Text, hints: &Hints) -> Result<Option<Self>> {
        let found = match Format::of(text)? {
            Format::Epw(delimiter) => Some(weather::epw(text, delimiter, hints)?),
            Format::Tmy2 => Some(weather::tmy2(text, hints)?),
            Format::Modelica => modelica::read(text, hints)?,
            Format::Table => match sunlight::read(text, hints)? {
                Some(joined) => return Ok(Some(joined)),
                None => table::read(text, hints)?,
            },
        };
        refine::refine(found, hints)
    }
}

#[cfg(feature = "cli")]
impl outline::Outline {
    pub fn read(text: &mut dyn Text, hints: &Hints) -> Result<Self> {
        Ok(match Format::of(text)? {
            Format::Epw(_) => Self::of_weather("an EnergyPlus weather file (EPW)"),
            Format::Tmy2 => Self::of_weather("a TMY2 weather file"),
            Format::Modelica => Self::of_weather("a Modelica table"),
            Format::Table => Self::of_table(text, hints)?,
        })
    }
}
