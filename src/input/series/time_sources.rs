//! The ways in which a table's columns together may tell the time.

use super::{
    heading::{self, Heading},
    hints::Hints,
    numbers,
    records::Record,
    row_time::{Day, Source, Within, hour_number},
    samples::usual_step,
    sheet::Sheet,
    time_roles::Role,
    value_column::FEWEST_ACROSS,
    year::{YEARS, date_of},
    zone::Offset,
};
use crate::{
    error::{Result, quoted, refuse},
    input::units::seconds_in,
};

const TIME_WORDS: [&str; 15] = [
    "time",
    "timestamp",
    "datetime",
    "date",
    "stamp",
    "dtm",
    "dt",
    "ts",
    "unix",
    "epoch",
    "zeit",
    "uhrzeit",
    "datum",
    "hhmm",
    "hrmn",
];
/// The numbers that may be a spreadsheet's days: those from 1954 to 2119.
const DAY_NUMBERS: std::ops::Range<f64> = 2e4..8e4;
/// Among how many of the first columns a date without headings is sought.
const LEADING_COLUMNS: usize = 16;
/// The greatest number of an interval in its day: five minutes each, on the day of 25 hours.
const LAST_INTERVAL: i32 = 300;
/// How many ways to read the time are weighed against each other.
const SOURCE_LIMIT: usize = 12;

pub(super) struct Finder<'a> {
    pub sheet: &'a Sheet,
    /// Those that may be used, in order.
    pub columns: Vec<usize>,
    /// Of each of those.
    pub roles: Vec<Role>,
    /// Whether the user chose the columns.
    pub chosen: bool,
}

impl Finder<'_> {
    fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        self.columns
            .iter()
            .zip(&self.roles)
            .filter(move |(_, found)| **found == role)
            .map(|(column, _)| *column)
    }

    fn after(&self, column: usize) -> Option<(usize, Role)> {
        self.columns
            .iter()
            .copied()
            .zip(self.roles.iter().copied())
            .skip_while(|(at, _)| *at != column)
            .nth(1)
    }

    fn heading(&self, column: usize) -> &Heading {
        &self.sheet.headings[column]
    }

    fn counts(&self, column: usize, range: std::ops::RangeInclusive<i32>) -> bool {
        self.sheet.mostly(column, |cell| numbers::whole(cell).is_some_and(|value| range.contains(&value)))
    }

    /// Whether a column numbers the intervals of at least a day: it rises by one in over four rows of five.
    fn counts_intervals(&self, column: usize) -> bool {
        let values: Vec<f64> = self.sheet.cells(column).filter_map(hour_number).collect();
        let rises = values.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count();
        values.len() >= FEWEST_ACROSS
            && 5 * rises > 4 * values.len()
            && values.iter().all(|value| *value <= f64::from(LAST_INTERVAL))
    }

    /// Whether the rows stay on one value of all `columns` more often than they leave it.
    fn repeats(&self, columns: &[usize]) -> bool {
        let pairs = self.sheet.sample.windows(2);
        2 * pairs.clone().filter(|pair| columns.iter().all(|&at| pair[0].get(at) == pair[1].get(at))).count()
            >= pairs.len()
    }

    /// Whether a column may be taken for a part of the time without a heading that says so.
    fn is_free(&self, column: usize) -> bool {
        self.chosen || self.heading(column).name.is_empty() && column + 1 < self.sheet.headings.len()
    }

    /// A date in several columns: by their headings, or without any as year, month and day in a row.
    fn parts(&self) -> Option<Day> {
        let first = |role| self.with_role(role).next();
        let year = first(Role::Year);
        match (first(Role::Month), first(Role::DayOfMonth), first(Role::DayOfYear)) {
            (Some(month), Some(day), _) => return Some(Day::Parts { year, month, day }),
            (_, day, ordinal) if year.or(first(Role::Hour)).is_some() && ordinal.or(day).is_some() => {
                let alone = !self.roles.iter().any(|role| matches!(role, Role::Date { .. }));
                return ordinal.or(day).filter(|_| alone).map(|day| Day::Ordinal { year, day });
            }
            _ => {}
        }
        // The day of the year may stand between the year and the month.
        let around_ordinal = self.columns.windows(4).take(LEADING_COLUMNS).find_map(|four| {
            let agrees = |row: &Record| {
                let [year, ordinal, month, day] = [0, 1, 2, 3].map(|at| numbers::whole(row.get(four[at])));
                Some(
                    year? >= *YEARS.start()
                        && i32::from(date_of(year?, month?, day?)?.day_of_year()) == ordinal?,
                )
            };
            let is_date = four.iter().all(|&at| self.is_free(at))
                && self.sheet.sample.iter().all(|row| agrees(row) == Some(true));
            is_date.then_some(Day::Parts { year: Some(four[0]), month: four[2], day: four[3] })
        });
        if around_ordinal.is_some() {
            return around_ordinal;
        }
        self.columns.windows(3).take(LEADING_COLUMNS).find_map(|three| {
            let orders = [[three[0], three[1], three[2]], [three[2], three[1], three[0]]];
            let fits = |&[year, month, day]: &[usize; 3]| {
                self.counts(year, YEARS)
                    && self.counts(month, 1..=12)
                    && self.counts(day, 1..=31)
                    && self.repeats(&[year, month])
            };
            let [year, month, day] =
                orders.into_iter().filter(|_| three.iter().all(|&at| self.is_free(at))).find(fits)?;
            Some(Day::Parts { year: Some(year), month, day })
        })
    }

    /// An hour or an interval by its number, or a time of day as digits alone.
    fn numbered(&self, column: usize, named: bool) -> Within {
        let values = || self.sheet.cells(column).filter_map(numbers::whole);
        let longest = self
            .sheet
            .cells(column)
            .filter(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()))
            .map(str::len)
            .max();
        if longest >= Some(3) && values().all(|value| value % 100 < 60) {
            return Within::Digits { column, with_seconds: longest > Some(4) };
        }
        let first = |role| self.with_role(role).find(|found| *found != column);
        let unnamed_minute = || {
            let is_minute = |&next: &usize| {
                self.is_free(next) && self.counts(next, 0..=60) && (self.chosen || self.repeats(&[column]))
            };
            let reaches_zero = |next: &usize| {
                self.chosen
                    || self.sheet.cells(*next).take(60).filter_map(numbers::whole).any(|minute| minute == 0)
            };
            self.after(column)
                .map(|(next, _)| next)
                .filter(|_| !named || self.chosen)
                .filter(is_minute)
                .filter(reaches_zero)
        };
        let part = first(Role::Period).filter(|part| self.counts(*part, 1..=12));
        match first(Role::Minute).or_else(|| unnamed_minute().filter(|_| part.is_none())) {
            Some(minute) => Within::HourMinute { hour: column, minute, second: first(Role::Second) },
            None => Within::Number { column, part },
        }
    }

    /// The ways to find the time of day for a date.
    fn within(&self, day: Day) -> Vec<Within> {
        let columns = Source { day, within: Within::None, words: Vec::new() }.columns();
        let (repeats, next) =
            (self.repeats(&columns), columns.iter().max().and_then(|last| self.after(*last)));
        let is_next = |column: usize| next.is_some_and(|(next, _)| next == column);
        let mut clocks: Vec<usize> =
            self.with_role(Role::Clock).filter(|&clock| repeats || is_next(clock) || self.chosen).collect();
        // Where there are several dates, each has the times that follow it.
        if self.roles.iter().filter(|role| matches!(role, Role::Date { .. })).count() > 1
            && clocks.iter().any(|&clock| is_next(clock))
        {
            clocks.retain(|&clock| is_next(clock));
        }
        let hours = self.with_role(Role::Hour).map(|hour| self.numbered(hour, true));
        let mut ways: Vec<Within> =
            clocks.into_iter().map(Within::Clock).chain(hours).take(SOURCE_LIMIT).collect();
        if ways.is_empty() {
            let tells_time = |&column: &usize| {
                let heading = self.heading(column);
                // Some stations head the time of day with its zone alone.
                let named = heading.has_word(&TIME_WORDS)
                    || heading.has_word(&["lst"])
                    || Offset::named(&heading.name).is_some();
                (repeats || self.chosen)
                    && (named
                        || self.is_free(column)
                        || self.counts_intervals(column) && column + 1 < self.sheet.headings.len())
                    && self.sheet.mostly(column, |cell| {
                        hour_number(cell).is_some_and(|value| (0.0..=240_000.0).contains(&value))
                    })
            };
            let named_time = || {
                self.with_role(Role::Other)
                    .find(|column| self.heading(*column).has_word(&["time"]) && tells_time(column))
            };
            let period = self.with_role(Role::Period).find(|&column| {
                self.chosen || !self.repeats(&[column]) || self.counts(column, 1..=LAST_INTERVAL) && repeats
            });
            ways.extend(period.map(|column| Within::Number { column, part: None }).or_else(|| {
                next.map(|(next, _)| next)
                    .filter(tells_time)
                    .or_else(named_time)
                    .map(|column| self.numbered(column, false))
            }));
        }
        if ways.is_empty() { vec![Within::None] } else { ways }
    }

    /// A column of numbers as Unix time or a spreadsheet's day numbers, if it is one.
    fn counted_date(&self, column: usize) -> Option<Day> {
        let first = self.sheet.cells(column).find_map(numbers::parse_either)?;
        let heading = self.heading(column);
        let (name, unit) = (heading.name.to_lowercase(), self.length_unit(column));
        let per_second = match (first, unit) {
            (1e9..1e10, None | Some(1.0)) => 1.0,
            (1e7..1e9, None | Some(1.0)) if heading.has_word(&["unix", "epoch"]) => 1.0,
            (1e12..1e13, _) => 1e3,
            (1e15..1e16, _) => 1e6,
            (1e18..1e19, _) => 1e9,
            // A spreadsheet writes these when a column of dates has lost its format.
            (_, None)
                if DAY_NUMBERS.contains(&first)
                    && ["date", "datum", "stamp", "dtm"].iter().any(|word| name.contains(word)) =>
            {
                return Some(Day::Serial(column));
            }
            _ => return None,
        };
        Some(Day::Unix { column, per_second })
    }

    fn length_unit(&self, column: usize) -> Option<f64> {
        let heading = self.heading(column);
        let words = heading.words();
        let in_name = words
            .iter()
            .rev()
            .filter(|word| word.len() > 1 || words.len() == 1 || words.last() == Some(word));
        let stated =
            heading::bracketed(&heading.name).into_iter().chain([&*heading.unit]).find_map(seconds_in);
        stated.or_else(|| {
            in_name
                .filter(|word| !word.starts_with("day") || words.len() < 3)
                .find_map(|word| seconds_in(word))
        })
    }

    pub fn sources(&self) -> Vec<Source> {
        let mut days = Vec::new();
        for (&column, role) in self.columns.iter().zip(&self.roles) {
            match *role {
                Role::Date { timed, compact } => days.push((Day::Stamp { column, compact }, timed)),
                Role::Other if self.chosen || self.heading(column).has_word(&TIME_WORDS) => {
                    let whole_days = self.counts(column, 0..=80_000);
                    days.extend(self.counted_date(column).map(|day| (day, !whole_days)));
                }
                _ => {}
            }
        }
        days.extend(self.parts().map(|day| (day, false)));
        days.truncate(SOURCE_LIMIT);
        let ways = |&(day, timed): &(Day, bool)| {
            let ways = if timed { vec![Within::None] } else { self.within(day) };
            ways.into_iter().map(move |within| (day, within))
        };
        let clocks = self
            .with_role(Role::Clock)
            .map(|clock| (Day::None, Within::Clock(clock)))
            .filter(|_| days.is_empty());
        let source = |(day, within)| {
            let mut source = Source { day, within, words: Vec::new() };
            let mut last = source.columns().into_iter().max().unwrap_or(0);
            // Spaces also part AM, PM and a zone's name from their time.
            while let Some((next, Role::Word)) = self.after(last) {
                source.words.push(next);
                last = next;
            }
            source
        };
        days.iter().flat_map(ways).chain(clocks).take(SOURCE_LIMIT).map(source).collect()
    }

    /// A time as a plain number. A table may begin with a row number, or have its time further right.
    pub fn plain(&self, hints: &Hints) -> Result<Source> {
        let numeric: Vec<usize> =
            self.columns.iter().copied().filter(|&at| self.sheet.mostly(at, numbers::is_number)).collect();
        let names_time = |&&column: &&usize| {
            let stem = self.heading(column).stem().to_lowercase();
            TIME_WORDS.contains(&&*stem) || ["seconds", "minutes", "hours", "hour"].contains(&&*stem)
        };
        let named_count = self.sheet.headings.iter().filter(|heading| !heading.name.is_empty()).count();
        let is_label = |&&column: &&usize| {
            let heading = self.heading(column);
            !self.chosen
                && (heading.name.is_empty() && named_count > 1
                    || heading.names_identity()
                    || heading.has_word(&["index", "unnamed"]))
        };
        let short = || numeric.iter().find(|&&column| self.heading(column).stem() == "t");
        let Some(&column) = numeric
            .iter()
            .find(names_time)
            .or_else(short)
            .or(numeric.iter().find(|column| !is_label(column)))
        else {
            refuse!(
                "no column holds a time; {}",
                hints.cure("time-column", &["COLUMN"], "write times as 2024-07-15 14:00")
            );
        };
        let counts_hours = |row: &Record| {
            (1..=23).all(|hour| numbers::whole(row.get(column + hour as usize - 1)) == Some(hour))
        };
        if let Some(row) = self
            .sheet
            .preamble
            .last()
            .into_iter()
            .chain(self.sheet.sample.first())
            .find(|row| !self.chosen && counts_hours(row))
        {
            refuse!(
                "line {}: the hours run across the columns, but no column has a date; keep the rows of one series, and begin each with its date",
                row.line
            );
        }
        let (heading, unit) = (self.heading(column), self.length_unit(column));
        let values: Vec<f64> = self.sheet.cells(column).filter_map(numbers::parse_either).collect();
        let step = usual_step(&values).abs();
        let may_count_days =
            unit.is_none() && step < 1.0 && values.first().is_some_and(|first| DAY_NUMBERS.contains(first));
        // Minutes and hours are endless fractions of a day, which nobody would choose as a step in seconds.
        let is_whole = |count: f64, slack: f64| (count - count.round()).abs() <= slack;
        let steps_by_minutes = step > 5e-4 && is_whole(step * 1440.0, 0.02) && !is_whole(step * 1e3, 0.01);
        let day = match (self.counted_date(column), heading::bracketed(&heading.name)) {
            (Some(day), _) => day,
            (None, Some(name)) if unit.is_none() => {
                refuse!("the time is in {}, which is unknown; use ms, s, min, h or d", quoted(name))
            }
            _ if may_count_days && steps_by_minutes => Day::Serial(column),
            _ if may_count_days => {
                refuse!(
                    "line {}: {} may be seconds or a spreadsheet's day number; head the column \"time (s)\" or \"date\"",
                    self.sheet.sample[0].line,
                    quoted(self.sheet.sample[0].get(column))
                )
            }
            _ => Day::Elapsed { column, unit: unit.unwrap_or(1.0) },
        };
        Ok(Source { day, within: Within::None, words: Vec::new() })
    }
}
