//! The time of one row, from the columns that hold it.

use jiff_core::civil::Date;

use super::{
    heading,
    hints::Hints,
    numbers,
    records::Record,
    samples::TIME_LIMIT,
    sheet::Sheet,
    stamp::{DateOrder, Stamp, Written, clock_digits, month_named},
    year::midnight,
    zone::{Offset, Zone},
};
use crate::time::{DAY, HOUR};

/// Days from a spreadsheet's day 0 to 1970.
const SERIAL_1970: f64 = 25_569.0;

/// Where a row has its date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Day {
    None,
    /// It may hold the time of day too.
    Stamp {
        column: usize,
        compact: bool,
    },
    Parts {
        year: Option<usize>,
        month: usize,
        day: usize,
    },
    Ordinal {
        year: Option<usize>,
        day: usize,
    },
    /// A spreadsheet's day number.
    Serial(usize),
    Unix {
        column: usize,
        per_second: f64,
    },
    /// No date, but a length of time in this many seconds.
    Elapsed {
        column: usize,
        unit: f64,
    },
}

/// Where a row has its time of day, if not with its date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Within {
    None,
    Clock(usize),
    /// `0930`.
    Digits {
        column: usize,
        with_seconds: bool,
    },
    HourMinute {
        hour: usize,
        minute: usize,
        second: Option<usize>,
    },
    /// Counts the day's hours or other intervals. `part` counts those of the hour, from 1.
    Number {
        column: usize,
        part: Option<usize>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Source {
    pub day: Day,
    pub within: Within,
    /// Columns of AM and PM, or of zones.
    pub words: Vec<usize>,
}

/// What only many rows together show of how to read each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub order: DateOrder,
    pub decimal_comma: bool,
    /// Of the intervals that a number counts, s.
    pub length: f64,
    /// How many parts each has.
    pub parts: f64,
    /// Whether minutes or parts count within the hour that ends at the hour's number.
    pub from_one: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self { order: DateOrder::Day, decimal_comma: false, length: HOUR, parts: 1.0, from_one: false }
    }
}

/// `7`, `7.5`, `HE07`, or `2*` and `3B` for an hour that is repeated.
pub(super) fn hour_number(cell: &str) -> Option<f64> {
    let number = cell.trim_matches(|sign: char| sign.is_ascii_alphabetic() || " *_".contains(sign));
    numbers::parse_ungrouped(number).filter(|_| cell.len() <= number.len() + 5)
}

/// The roundest moment that a day number may stand for, given how many decimals its `cell` has.
fn serial_moment(days: f64, cell: &str) -> f64 {
    let decimals = cell.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len().min(9));
    let (exact, doubt) = ((days - SERIAL_1970) * DAY, 0.51 * DAY / f64::from(10_u32.pow(decimals as u32)));
    let near = [60.0, 1.0]
        .map(|step| (exact / step).round() * step)
        .into_iter()
        .find(|round| (round - exact).abs() <= doubt);
    near.unwrap_or((exact * 1e3).round() / 1e3)
}

impl Source {
    pub fn columns(&self) -> Vec<usize> {
        let day = match self.day {
            Day::None => [None; 3],
            Day::Stamp { column, .. }
            | Day::Serial(column)
            | Day::Unix { column, .. }
            | Day::Elapsed { column, .. } => [Some(column), None, None],
            Day::Parts { year, month, day } => [year, Some(month), Some(day)],
            Day::Ordinal { year, day } => [year, Some(day), None],
        };
        let within = match self.within {
            Within::None => [None; 3],
            Within::Clock(column) | Within::Digits { column, .. } => [Some(column), None, None],
            Within::HourMinute { hour, minute, second } => [Some(hour), Some(minute), second],
            Within::Number { column, part } => [Some(column), part, None],
        };
        day.into_iter().chain(within).flatten().chain(self.words.iter().copied()).collect()
    }

    /// The zone that the headings name.
    pub fn zone(&self, sheet: &Sheet, hints: &Hints) -> Option<Zone> {
        if matches!(self.day, Day::Unix { .. }) {
            return Some(Zone::utc());
        }
        let headings = self.columns().into_iter().rev().map(|column| &sheet.headings[column]);
        headings
            .flat_map(|heading| [&heading.name, &heading.unit])
            .find_map(|text| heading::zone_in(text, hints))
    }

    pub fn is_utc(&self, sheet: &Sheet, hints: &Hints) -> bool {
        let is_zero = |row: &Record| {
            self.stamp(row).and_then(|stamp| stamp.zone).is_some_and(|zone| zone.seconds == 0.0)
        };
        self.zone(sheet, hints)
            .map_or_else(|| sheet.sample.iter().take(50).all(is_zero), |zone| zone.name == "UTC")
    }

    fn says(&self, sheet: &Sheet, words: &[&str], glued: &[&str]) -> bool {
        self.columns().into_iter().map(|column| &sheet.headings[column]).any(|heading| {
            heading.has_word(words) || glued.iter().any(|part| heading::mentions(&heading.name, part))
        })
    }

    pub fn says_local(&self, sheet: &Sheet) -> bool {
        self.says(sheet, &["lst"], &["local", "lokal"])
    }

    /// Whether the headings say that it is the local standard time.
    pub fn says_standard(&self, sheet: &Sheet) -> bool {
        self.says(sheet, &["lst"], &["standardtime"])
    }

    /// Whether the headings say that the time begins an interval.
    pub fn says_start(&self, sheet: &Sheet) -> bool {
        self.says(
            sheet,
            &["from", "von", "hb", "anfang", "debut", "début", "desde", "fra", "van"],
            &["start", "begin"],
        )
    }

    /// Whether they say that it ends one.
    pub fn says_end(&self, sheet: &Sheet) -> bool {
        // Australia's market has always settled at the end; elsewhere a settlement date has no time of day.
        let glued: &[&str] = match self.within {
            Within::None => &["hourend", "endtime", "intervalend", "periodend", "settlementdate"],
            _ => &["hourend", "endtime", "intervalend", "periodend"],
        };
        let words = [
            "end", "ending", "ended", "to", "until", "till", "he", "bis", "ende", "fin", "hasta", "til",
            "tot",
        ];
        self.says(sheet, &words, glued) && !self.says_start(sheet)
    }

    /// The date and the time of day, as far as they are written out.
    pub fn stamp(&self, row: &Record) -> Option<Stamp> {
        let whole = |column: usize| numbers::whole(row.get(column));
        let year_in = |column: Option<usize>| column.map_or(Some(None), |column| whole(column).map(Some));
        let of = |date| Stamp { date: Some(date), ..Stamp::default() };
        let mut stamp = match self.day {
            Day::Stamp { column, compact: false } => {
                Stamp::parse(row.get(column)).filter(|stamp| stamp.date.is_some())?
            }
            Day::Stamp { column, compact: true } => Stamp::compact(row.get(column))?,
            Day::Parts { year, month, day } => {
                let month = whole(month).or_else(|| month_named(row.get(month)))?;
                of(Written::Clear { year: year_in(year)?, month, day: whole(day)? })
            }
            Day::Ordinal { year, day } => {
                let year = year_in(year)?;
                let date = Date::from_day_of_year(
                    year.unwrap_or(2001).try_into().ok()?,
                    whole(day)?.try_into().ok()?,
                )
                .ok()?;
                of(Written::Clear { year, month: date.month().into(), day: date.day().into() })
            }
            Day::None | Day::Serial(_) | Day::Unix { .. } | Day::Elapsed { .. } => Stamp::default(),
        };
        match self.within {
            Within::Clock(column) => {
                let clock = Stamp::parse(row.get(column))?;
                // A spreadsheet writes 24:00 as the first day of its calendar.
                let days =
                    if clock.date.is_some() && clock.seconds.unwrap_or(0.0) == 0.0 { DAY } else { 0.0 };
                stamp = Stamp {
                    date: stamp.date,
                    seconds: Some(clock.seconds.unwrap_or(0.0) + days),
                    zone: clock.zone.or(stamp.zone),
                    ..clock
                };
            }
            Within::Digits { column, with_seconds } => {
                stamp.seconds = Some(clock_digits(whole(column)?, with_seconds)?)
            }
            _ => {}
        }
        self.words.iter().try_fold(stamp, |stamp, &column| stamp.with_word(row.get(column)))
    }

    /// The seconds that numbers add to the row's stamp.
    fn counted(&self, row: &Record, rules: &Rules) -> Option<f64> {
        let number = |column: usize| numbers::parse(row.get(column), rules.decimal_comma);
        let hour = |column: usize| {
            hour_number(row.get(column)).filter(|count| (0.0..=25.0 * HOUR).contains(&(count * rules.length)))
        };
        let earlier = f64::from(rules.from_one);
        let day = match self.day {
            Day::Serial(column) => serial_moment(number(column)?, row.get(column)),
            Day::Unix { column, per_second } => number(column)? / per_second,
            Day::Elapsed { column, unit } => number(column)? * unit,
            _ => 0.0,
        };
        let within = match self.within {
            Within::HourMinute { hour: column, minute, second } => {
                let minutes = numbers::whole(row.get(minute)).filter(|minutes| (0..=60).contains(minutes))?;
                let seconds = second.map_or(Some(0.0), |second| hour_number(row.get(second)))?;
                (hour(column)? - earlier) * HOUR + 60.0 * f64::from(minutes) + seconds
            }
            Within::Number { column, part: None } => (hour(column)? * rules.length * 1e3).round() / 1e3,
            Within::Number { column, part: Some(part) } => {
                let part = hour_number(row.get(part)).filter(|part| (1.0..=rules.parts).contains(part))?;
                (hour(column)? - earlier) * HOUR + part * HOUR / rules.parts
            }
            _ => 0.0,
        };
        Some(day + within).filter(|seconds| seconds.abs() < TIME_LIMIT)
    }

    /// Seconds since any midnight.
    pub fn time_of_day(&self, row: &Record, rules: &Rules) -> Option<f64> {
        Some(self.stamp(row)?.seconds.unwrap_or(0.0) + self.counted(row, rules)?)
    }

    /// The moment on the table's clock, or without a date the seconds, and the zone if the row names one.
    pub fn read(&self, row: &Record, rules: &Rules) -> Option<(f64, Option<Offset>)> {
        let stamp = self.stamp(row)?;
        let day = stamp.date.map_or(Some(0.0), |date| date.day(rules.order).map(midnight))?;
        Some((day + stamp.seconds.unwrap_or(0.0) + self.counted(row, rules)?, stamp.zone))
    }
}
