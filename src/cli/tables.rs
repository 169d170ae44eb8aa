//! Tables as a command line names them.

use std::path::{Path, PathBuf};

use crate::{
    Result,
    input::{
        series::{self, Hints, Series},
        text::shown,
    },
};

/// What a table cannot always say of itself.
#[derive(clap::Args, Clone, Copy, Default, serde::Serialize)]
pub(super) struct Conventions {
    /// How to read a date such as 01/02/2024, where a table leaves that open
    #[arg(long, value_name = "ORDER")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<Dates>,
    /// How to read a number such as 1,234, where a table leaves that open
    #[arg(long, value_name = "MARK")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Dates {
    DayFirst,
    MonthFirst,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Decimal {
    Point,
    Comma,
}

impl Conventions {
    pub fn hints(&self) -> Hints {
        let (day_first, decimal_comma) =
            (self.dates.map(|own| own == Dates::DayFirst), self.decimal.map(|own| own == Decimal::Comma));
        Hints { day_first, decimal_comma, ..Hints::default() }
    }
}

/// `FILE[:COLUMN]`.
#[derive(Clone)]
pub(super) struct Source {
    pub path: PathBuf,
    pub column: Option<String>,
}

impl Source {
    /// A colon may also be part of the path or of the column's name, so the files decide where it is cut.
    pub fn new(text: &str) -> Self {
        let cuts = || text.match_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
        let cut = cuts()
            .rfind(|(path, _)| Path::new(path).is_file())
            .or_else(|| cuts().next_back().filter(|(path, _)| path.len() > 1));
        match cut.filter(|_| !Path::new(text).exists()) {
            Some((path, column)) => Self { path: path.into(), column: Some(column.into()) },
            None => Self { path: text.into(), column: None },
        }
    }

    pub fn read(&self, hints: Hints) -> Result<Series> {
        Series::read(&series::read_text(&self.path)?, &Hints { column: self.column.clone(), ..hints })
            .map_err(|error| error.within(shown(&self.path)))
    }
}
