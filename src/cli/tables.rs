//! Tables as a command line or a study file names them, and the options that override what is guessed of them.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use super::settings;
use crate::{
    Result,
    error::{quoted, refuse, suggestion},
    input::{
        json::Object,
        series::{Condition, Hints, Quantity, sheet::DELIMITERS, survey::DATE_ORDERS, zone::Zone},
    },
};

/// An input's keys in a study file that are of one column.
const COLUMN_KEYS: [&str; 7] = ["column", "unit", "scale", "offset", "energy", "missing", "hold"];
/// Those that are of its whole table, but for `file` and `where`.
const TABLE_KEYS: [&str; 7] = ["sheet", "delimiter", "decimal", "dates", "time_column", "stamps", "timezone"];

/// Those of a column, and then those of its table.
pub(super) fn keys() -> impl Iterator<Item = &'static str> {
    COLUMN_KEYS.into_iter().chain(TABLE_KEYS)
}

/// What a table cannot always say of itself. With several inputs, `NAME=` before a value gives it to one.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading tables (NAME= gives a value to one input)")]
pub(super) struct Flags {
    /// Read only the rows that have this value, where a table holds several series
    #[arg(long = "where", value_name = "[NAME:]COLUMN=VALUE")]
    conditions: Vec<String>,
    /// The unit of the values, such as degF, kW, kWh, mHz or EUR/MWh
    #[arg(long, value_name = "[NAME=]UNIT")]
    input_unit: Vec<String>,
    /// What to multiply the values by: 0.1, or in a run also 5MW or '20% of baseline'
    #[arg(long, value_name = "[NAME=]FACTOR", allow_hyphen_values = true)]
    scale: Vec<String>,
    /// What to add to them then, such as 60Hz to deviations
    #[arg(long, value_name = "[NAME=]VALUE", allow_hyphen_values = true)]
    offset: Vec<String>,
    /// Whether an energy is that of each interval, or a meter's cumulative reading
    #[arg(long, value_name = "[NAME=]interval|cumulative")]
    energy: Vec<String>,
    /// The marks for a missing value, divided by commas, or none
    #[arg(long, value_name = "[NAME=]MARKS", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// Whether each value holds until the next, or a line joins them
    #[arg(long, value_name = "[NAME=]true|false")]
    hold: Vec<String>,
    /// The site's zone, such as Europe/Berlin or UTC-5, to which times are converted; with NAME=, the zone that one table is in
    #[arg(long, value_name = "[NAME=]ZONE", allow_hyphen_values = true)]
    timezone: Vec<String>,
    /// The columns that hold the time, by heading or number, divided by commas
    #[arg(long, value_name = "[NAME=]COLUMNS")]
    time_column: Vec<String>,
    /// Whether a time starts or ends its interval
    #[arg(long, value_name = "[NAME=]start|end")]
    stamps: Vec<String>,
    /// How to read a date such as 01/02/2024: day-first, month-first or year-first
    #[arg(long, value_name = "[NAME=]ORDER")]
    dates: Vec<String>,
    /// How to read a number such as 1,234: with a decimal point or comma
    #[arg(long, value_name = "[NAME=]point|comma")]
    decimal: Vec<String>,
    /// What divides the cells: comma, semicolon, tab, bar or space
    #[arg(long, value_name = "[NAME=]SIGN")]
    delimiter: Vec<String>,
    /// The sheet of a workbook, or the file in an archive
    #[arg(long, value_name = "[NAME=]SHEET")]
    sheet: Vec<String>,
}

/// One value of a flag.
pub(super) struct Given<'a> {
    /// The input that it is for, if it names one.
    pub input: Option<&'a str>,
    pub key: &'static str,
    pub value: &'a str,
}

impl Given<'_> {
    /// Whether it can be meant only for one input.
    pub fn is_particular(&self) -> bool {
        ["unit", "scale", "offset"].contains(&self.key)
    }
}

impl Flags {
    /// All but the site's zone and the conditions. Those that name an input come last, and so count.
    pub fn given(&self) -> Vec<Given<'_>> {
        let flags = [
            ("unit", &self.input_unit),
            ("scale", &self.scale),
            ("offset", &self.offset),
            ("energy", &self.energy),
            ("missing", &self.missing),
            ("hold", &self.hold),
            ("sheet", &self.sheet),
            ("delimiter", &self.delimiter),
            ("decimal", &self.decimal),
            ("dates", &self.dates),
            ("time_column", &self.time_column),
            ("stamps", &self.stamps),
            ("timezone", &self.timezone),
        ];
        let texts = flags.into_iter().flat_map(|(key, texts)| texts.iter().map(move |text| (key, text)));
        let mut given: Vec<Given> = texts
            .map(|(key, text)| match text.split_once('=') {
                Some((input, value)) => Given { input: Some(input.trim()), key, value: value.trim() },
                None => Given { input: None, key, value: text.trim() },
            })
            .filter(|given| given.key != "timezone" || given.input.is_some())
            .collect();
        crate::sorting::sort_by_key(&mut given, |given| given.input.is_some());
        given
    }

    pub fn site_zone(&self) -> Option<&str> {
        self.timezone.iter().map(String::as_str).rfind(|text| !text.contains('='))
    }

    /// Each a column, which may begin with `NAME:`, and a value.
    pub fn conditions(&self) -> Result<Vec<(&str, &str)>> {
        if let Some(text) = self.conditions.iter().find(|text| !text.contains('=')) {
            refuse!("--where {} has no value; write it as COLUMN=VALUE", quoted(text));
        }
        self.conditions.iter().map(|text| settings::split(text)).collect()
    }

    /// For a command whose tables have no names, and so take every flag.
    pub fn hints(&self, source: &Source, quantity: Quantity) -> Result<Hints> {
        let mut options = Options::of(source);
        self.given().iter().for_each(|given| options.set(given.key, given.value));
        options.conditions =
            self.conditions()?.iter().map(|&(column, value)| (column.into(), value.into())).collect();
        let scale = options
            .get("scale")
            .map(|text| settings::in_si("the scale", text, settings::any_size("")))
            .transpose()?;
        Ok(Hints { scale, site_zone: self.site_zone().map(zone).transpose()?, ..options.hints(quantity)? })
    }
}

pub(super) fn zone(text: &str) -> Result<Zone> {
    match Zone::named(text) {
        Some(zone) => Ok(zone),
        None => refuse!(
            "the time zone {} is unknown; give a name such as Europe/Berlin or America/Chicago, or an offset such as UTC-5",
            quoted(text)
        ),
    }
}

/// How to read one table, in the user's words.
#[derive(Clone, Default, serde::Serialize)]
pub(super) struct Options {
    /// By [`keys`].
    #[serde(flatten)]
    values: BTreeMap<&'static str, serde_json::Value>,
    /// Each column with its value.
    #[serde(rename = "where", skip_serializing_if = "BTreeMap::is_empty")]
    pub conditions: BTreeMap<String, String>,
}

impl Options {
    pub fn of(source: &Source) -> Self {
        let mut options = Self::default();
        source.column.iter().for_each(|column| options.set("column", column));
        options
    }

    pub fn read(input: &Object) -> Result<Self> {
        let mut options = Self::default();
        for (key, node) in keys().filter_map(|key| Some((key, input.get(key)?))) {
            options.set(key, &node.word()?);
            options.hints(Quantity::Unknown).map_err(|error| node.locate(error))?;
        }
        for (column, value) in input.get("where").map_or(Ok(Vec::new()), |node| node.members())? {
            options.conditions.insert(column.into(), value.word()?);
        }
        Ok(options)
    }

    pub fn set(&mut self, key: &'static str, text: &str) {
        self.values
            .insert(key, text.parse::<bool>().ok().filter(|_| key == "hold").map_or(text.into(), Into::into));
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.get(key).and_then(|value| {
            value.as_str().or(value.as_bool().map(|held| if held { "true" } else { "false" }))
        })
    }

    /// Those that hold for another column of the same table.
    pub fn of_table(&self) -> Self {
        let mut options = self.clone();
        options.values.retain(|key, _| TABLE_KEYS.contains(key));
        options
    }

    fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let choose = |text: &str| match choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            Some(&(_, value)) => Ok(value),
            None => refuse!(
                "{key} is {}, which is unknown; {}",
                quoted(text),
                suggestion(text, choices.iter().map(|(name, _)| name))
            ),
        };
        self.get(key).map(choose).transpose()
    }

    /// All but the scale, whose meaning depends on the command.
    pub fn hints(&self, quantity: Quantity) -> Result<Hints> {
        let text = |key| self.get(key).map(String::from);
        let offset = |text: &str| match quantity {
            Quantity::Price | Quantity::Unknown => match settings::quantity(text) {
                Some((_, rest)) if rest.starts_with(',') => {
                    refuse!("the offset is {}; write it with a decimal point and no comma", quoted(text))
                }
                Some((number, unit)) if quantity == Quantity::Price => match quantity.unit(unit) {
                    None if unit.contains('/') => {
                        refuse!(
                            "the offset is {}, whose unit is not known; give it for a kWh or a MWh",
                            quoted(text)
                        )
                    }
                    known => Ok(number * known.map_or(1.0, |unit| unit.scale)),
                },
                Some((number, _)) => Ok(number),
                None => Ok(f64::NAN),
            },
            Quantity::Pure(si) => settings::in_si("the offset", text, settings::any_size(si)),
            _ => settings::in_si("the offset", text, settings::any_size(quantity.si())),
        };
        let offset = self
            .get("offset")
            .map(|text| settings::any_size("").check("the offset", offset(text)?))
            .transpose()?;
        let condition = |(column, value): (&String, &String)| Condition {
            column: column.clone(),
            value: value.clone(),
            optional: false,
        };
        Ok(Hints {
            has_flags: true,
            find_zone: Zone::named,
            column: text("column"),
            unit: text("unit"),
            offset,
            cumulative: self.choice("energy", &[("interval", false), ("cumulative", true)])?,
            missing: self
                .get("missing")
                .map(|marks| marks.split(',').map(|mark| mark.trim().into()).collect()),
            held: self.choice("hold", &[("true", true), ("false", false)])?,
            sheet: text("sheet"),
            delimiter: self.choice("delimiter", &DELIMITERS)?,
            decimal_comma: self.choice("decimal", &[("point", false), ("comma", true)])?,
            dates: self.choice("dates", &DATE_ORDERS)?,
            time_columns: text("time_column"),
            stamps_end: self.choice("stamps", &[("start", false), ("end", true)])?,
            zone: self.get("timezone").map(zone).transpose()?,
            conditions: self.conditions.iter().map(condition).collect(),
            ..Hints::of(quantity)
        })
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
}
