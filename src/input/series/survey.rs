//! What only many rows together show: the order of a date's numbers, the decimal mark, and how hours are counted.

use super::{
    heading::mentions,
    hints::Hints,
    numbers::{self, Marks},
    quantity::Quantity,
    records::Record,
    row_time::{Day, Rules, Source, Within, hour_number},
    samples::{Findings, Stamping},
    sheet::Sheet,
    stamp::{DateOrder, Stamp, Written},
    wording::shown_length,
    year::midnight,
};
use crate::{
    error::{Result, quoted, refuse},
    time::{DAY, HOUR},
};

pub(crate) const DATE_ORDERS: [(&str, DateOrder); 3] =
    [("day-first", DateOrder::Day), ("month-first", DateOrder::Month), ("year-first", DateOrder::Year)];
/// After this many rows, and a few days, the survey ends as soon as nothing is in doubt.
const ENOUGH_ROWS: usize = 2000;

/// How the dates fare in one order.
#[derive(Clone, Copy, Default)]
struct Trial {
    impossible: usize,
    /// How often a new date is not next to the one before.
    jumps: usize,
    last: Option<f64>,
}

pub(super) struct Survey<'a> {
    sheet: &'a Sheet,
    source: &'a Source,
    hints: &'a Hints,
    rows: usize,
    marks: Marks,
    last_date: Option<Written>,
    /// How often a row has begun a new date.
    dates: usize,
    trials: [Trial; 3],
    /// The first date that reads differently with the day or the month first, and its line.
    doubtful: Option<(u32, String)>,
    dotted: bool,
    /// The least and the greatest number of an hour or interval, or seconds on a clock.
    least: f64,
    greatest: f64,
    fractional: bool,
    /// The greatest number of an hour's part, or minute.
    greatest_part: f64,
    /// Whether hour 24 has minutes after its first.
    beyond_24: bool,
    intervals: bool,
}

impl<'a> Survey<'a> {
    pub fn new(sheet: &'a Sheet, source: &'a Source, hints: &'a Hints) -> Self {
        Self {
            sheet,
            source,
            hints,
            rows: 0,
            marks: Marks { comma: hints.decimal_comma, ..Marks::default() },
            last_date: None,
            dates: 0,
            trials: [Trial::default(); 3],
            doubtful: None,
            dotted: false,
            least: f64::MAX,
            greatest: f64::MIN,
            fractional: false,
            greatest_part: 0.0,
            beyond_24: false,
            intervals: false,
        }
    }

    /// Returns whether more rows could change the outcome.
    pub fn see<'r>(&mut self, row: &'r Record, values: impl Iterator<Item = &'r str>) -> bool {
        values.for_each(|cell| self.marks.see(row.line, cell));
        if let Day::Elapsed { column, .. } | Day::Serial(column) | Day::Unix { column, .. } = self.source.day
        {
            self.marks.see(row.line, row.get(column));
        }
        let possible = self.trials.iter().filter(|trial| trial.impossible == 0).count();
        let open = matches!(self.last_date, Some(Written::Open { .. }))
            && possible > 1
            && self.hints.dates.is_none();
        let wants_time = self.rows < ENOUGH_ROWS
            || self.last_date.is_some() && self.dates < 3 && self.source.within != Within::None
            || open;
        if wants_time {
            self.see_time(row);
        }
        wants_time || self.marks.comma.is_none()
    }

    fn see_time(&mut self, row: &Record) {
        let Some(stamp) = self.source.stamp(row) else { return };
        self.rows += 1;
        self.intervals |= stamp.interval;
        let (count, part) = match self.source.within {
            Within::Number { column, part } => (hour_number(row.get(column)), part),
            Within::HourMinute { hour, minute, .. } => (hour_number(row.get(hour)), Some(minute)),
            _ => (stamp.seconds.or(Some(0.0)), None),
        };
        let Some(count) = count else { return };
        let part = part.and_then(|part| hour_number(row.get(part))).unwrap_or(0.0);
        (self.least, self.greatest) = (self.least.min(count), self.greatest.max(count));
        self.fractional |= count.fract() != 0.0;
        self.greatest_part = self.greatest_part.max(part);
        self.beyond_24 |= count == 24.0 && part > 0.0;
        let Some(date) = stamp.date.filter(|date| self.last_date.replace(*date) != Some(*date)) else {
            return;
        };
        self.dates += 1;
        let days = DATE_ORDERS.map(|(_, order)| date.day(order).map(midnight));
        for (trial, day) in self.trials.iter_mut().zip(days) {
            trial.impossible += usize::from(day.is_none());
            trial.jumps +=
                usize::from(trial.last.zip(day).is_some_and(|(last, day)| (day - last).abs() > DAY));
            trial.last = day.or(trial.last);
        }
        self.dotted |= matches!(date, Written::Open { dotted: true, .. });
        if days[0] != days[1] && self.doubtful.is_none() {
            self.doubtful = Some((row.line, row.get(self.source.columns()[0]).into()));
        }
    }

    /// The rules, and what a row's time is to its value. Describes the time in `findings`.
    pub fn conclude(&self, findings: &mut Findings) -> Result<(Rules, Stamping)> {
        let labels: Vec<String> =
            self.source.columns().iter().map(|&column| self.sheet.headings[column].label()).collect();
        findings.time = format!("column{} {}", if labels.len() > 1 { "s" } else { "" }, labels.join(", "));
        match self.source.day {
            Day::Unix { .. } => findings.time += ", Unix time by its size",
            Day::Serial(_) => findings.time += ", a spreadsheet's day numbers",
            Day::Elapsed { column, unit } => {
                findings.time += &format!(", in units of {}", shown_length(unit));
                let heading = &self.sheet.headings[column];
                let is_headed = ["time", "sec", "zeit", "=t", "=s", "=x"]
                    .iter()
                    .any(|word| mentions(&heading.name, word));
                if unit == 1.0 && !is_headed && !heading.name.is_empty() && self.hints.time_columns.is_none()
                {
                    let cure = self.hints.cure("time-column", &["COLUMN"], "head the right one \"time (s)\"");
                    findings.warnings.push(format!(
                        "no column is headed as a time, so {} is taken to count seconds; if not, {cure}",
                        heading.label()
                    ));
                }
            }
            _ => {}
        }
        let mut rules = Rules {
            order: self.order(findings)?,
            decimal_comma: self.decimal_comma(findings)?,
            ..Rules::default()
        };
        let stamping = self.stamping(&mut rules, findings);
        Ok((rules, stamping))
    }

    fn order(&self, findings: &mut Findings) -> Result<DateOrder> {
        if !matches!(self.last_date, Some(Written::Open { .. })) {
            return Ok(self.hints.dates.unwrap_or(DateOrder::Day));
        }
        let heading = &self.sheet.headings[self.source.columns()[0]];
        let form = format!("{} {}", heading.name, heading.unit).to_lowercase().replace(['.', '-'], "/");
        let headed = ["yy/mm/dd", "dd/mm", "mm/dd"].iter().position(|written| form.contains(written));
        let fewest = self.trials.iter().map(|trial| trial.impossible).min().unwrap_or(0);
        let possible: Vec<usize> = (0..3).filter(|&at| self.trials[at].impossible == fewest).collect();
        let smoothest = possible.iter().copied().min_by_key(|&at| self.trials[at].jumps).unwrap_or(0);
        // Rows within each day that run on into the next day show which number counts the days.
        let runs_on = self.rows >= 2 * self.dates
            && 2 * self.trials[smoothest].jumps < self.dates - 1
            && possible
                .iter()
                .all(|&at| at == smoothest || self.trials[at].jumps > 2 * self.trials[smoothest].jumps);
        let usual: Vec<usize> = possible.iter().copied().filter(|&at| at < 2).collect();
        let (order, reason) = match (self.hints.dates, headed, &usual[..]) {
            (Some(order), ..) => (order, "as given"),
            (_, Some(at), _) => ([DateOrder::Year, DateOrder::Day, DateOrder::Month][at], "by the heading"),
            _ if possible.len() == 1 => (DATE_ORDERS[smoothest].1, "as no other order gives dates"),
            _ if runs_on => (DATE_ORDERS[smoothest].1, "as only then do the days follow each other"),
            (.., &[at]) => (DATE_ORDERS[at].1, "as the other way round gives no dates"),
            // Only people who put the day first write dates with dots.
            _ if self.dotted => (DateOrder::Day, "by the dots"),
            _ => match &self.doubtful {
                Some((line, cell)) if self.dates > 1 || self.hints.quantity != Quantity::Power => refuse!(
                    "line {line}: {} may have the day or the month first; {}",
                    quoted(cell),
                    self.hints.cure("dates", &["day-first", "month-first"], "write dates as 2024-07-15")
                ),
                _ => (DateOrder::Day, "which makes no difference"),
            },
        };
        let name = DATE_ORDERS.iter().find(|(_, listed)| *listed == order).map_or("", |(name, _)| name);
        findings.time += &format!(", {} {reason}", name.replace('-', " "));
        Ok(order)
    }

    fn decimal_comma(&self, findings: &mut Findings) -> Result<bool> {
        let marks = &self.marks;
        let Some((line, cell)) =
            marks.doubtful_comma.as_ref().or(marks.doubtful_point.as_ref()).filter(|_| marks.comma.is_none())
        else {
            return Ok(marks.comma.unwrap_or(false));
        };
        // The other columns were written by the same program.
        let shows = |comma: bool| {
            let cells = self.sheet.sample.iter().flat_map(Record::iter);
            cells
                .filter(|cell| cell.contains([',', '.']))
                .any(|cell| numbers::parse(cell, comma).is_some() && numbers::parse(cell, !comma).is_none())
        };
        let semicolons = self.sheet.delimiter == b';';
        let cure = self.hints.cure(
            "decimal",
            &["comma", "point"],
            "write numbers with a decimal point and no other mark",
        );
        match (shows(true), shows(false)) {
            (comma, point) if comma != point => Ok(comma),
            // Spreadsheets divide by semicolons because the comma is taken.
            _ if marks.doubtful_comma.is_some() && semicolons => Ok(true),
            _ if marks.doubtful_comma.is_some() => {
                refuse!("line {line}: in {} the comma may mark decimals or thousands; {cure}", quoted(cell))
            }
            _ => {
                // No program writes both 2 and 1.200 with a decimal point. A frequency never reaches a thousand.
                if marks.bare
                    && (semicolons || marks.padded_point)
                    && !matches!(self.hints.quantity, Quantity::Frequency(_))
                {
                    findings.warnings.push(format!("line {line}: in {} the point is taken to mark decimals, not thousands; to be sure, {cure}", quoted(cell)));
                }
                Ok(false)
            }
        }
    }

    fn stamping(&self, rules: &mut Rules, findings: &mut Findings) -> Stamping {
        let (says_start, says_end) = (self.source.says_start(self.sheet), self.source.says_end(self.sheet));
        let Self { least, greatest, .. } = *self;
        let (stamping, reason) = match self.source.within {
            Within::Number { column, part } if !self.fractional => {
                let heading = &self.sheet.headings[column];
                // British and New Zealand markets settle by the half hour.
                let half_hours =
                    heading.has_word(&["settlement", "trading", "sp", "tp"]) && !heading.has_word(&["hour"]);
                let count = [24.0, 48.0, 96.0, 144.0]
                    .into_iter()
                    .find(|count| greatest <= count * 25.0 / 24.0)
                    .unwrap_or(288.0);
                rules.length = DAY / if half_hours { count.max(48.0) } else { count };
                rules.parts =
                    [2.0, 4.0, 6.0].into_iter().find(|parts| self.greatest_part <= *parts).unwrap_or(12.0);
                let from_one = self.hints.stamps_end.unwrap_or(least > 0.0 && !says_start || says_end);
                let is_sure = least == 0.0
                    || greatest * rules.length >= DAY
                    || says_start
                    || says_end
                    || self.hints.stamps_end.is_some();
                if !is_sure && self.hints.quantity.is_held() {
                    findings.warnings.push(format!(
                        "the rows cover no whole day, so {} is taken to count intervals of {} from 1; if it counts from 0, {}",
                        heading.label(),
                        shown_length(rules.length),
                        self.hints.cure("stamps", &["start"], "write times as 2024-07-15 14:00")
                    ));
                }
                rules.from_one = from_one;
                let reason = format!("as {} counts from {}", heading.label(), u8::from(from_one));
                match (part, from_one) {
                    (Some(_), _) => (Stamping::End(Some(HOUR / rules.parts)), reason),
                    (None, true) => (Stamping::End(Some(rules.length)), reason),
                    (None, false) => (Stamping::Start, reason),
                }
            }
            Within::Number { .. } => {
                // A spreadsheet's time of day is a fraction of the day.
                rules.length = if greatest <= 1.0 { DAY } else { HOUR };
                (Stamping::Unsaid, String::new())
            }
            Within::HourMinute { .. }
                if least >= 1.0 && (greatest >= 24.0 || self.greatest_part == 60.0 || says_end) =>
            {
                rules.from_one = self.beyond_24 || self.greatest_part == 60.0;
                let ends = self.greatest_part == 60.0 || !self.beyond_24;
                (if ends { Stamping::End(None) } else { Stamping::Unsaid }, "as hours count from 1".into())
            }
            _ if self.intervals => (Stamping::Start, "as both ends are written".into()),
            _ if says_end => (Stamping::End(None), "by the heading".into()),
            _ if says_start => (Stamping::Start, "by the heading".into()),
            _ if self.sheet.title_says_end() => (Stamping::End(None), "by the title".into()),
            _ if least > 0.0 && greatest == DAY => (Stamping::End(None), "as days run to 24:00".into()),
            _ => (Stamping::Unsaid, String::new()),
        };
        let (stamping, reason) = match (self.hints.stamps_end, self.source.within) {
            (None, _) => (stamping, reason),
            (Some(_), Within::Number { .. }) if !self.fractional => (stamping, "as given".into()),
            (Some(ends), _) => (if ends { Stamping::End(None) } else { Stamping::Start }, "as given".into()),
        };
        match stamping {
            Stamping::Unsaid => {}
            Stamping::Start => findings.time += &format!(", at the start of each interval {reason}"),
            Stamping::End(_) => findings.time += &format!(", at the end of each interval {reason}"),
        }
        stamping
    }
}

/// The order of a date that heads a column, as the other headings show it.
pub(super) fn order_of_headings(sheet: &Sheet, date: Written, hints: &Hints) -> Option<DateOrder> {
    let dates = || sheet.headings.iter().filter_map(|heading| Stamp::parse(&heading.name)?.date);
    let fits = [DateOrder::Day, DateOrder::Month].map(|order| dates().all(|date| date.day(order).is_some()));
    let is_clear = date.day(DateOrder::Day) == date.day(DateOrder::Month)
        || matches!(date, Written::Open { dotted: true, .. });
    hints.dates.or(match fits {
        [false, true] => Some(DateOrder::Month),
        [day_first, month_first] => (day_first && (is_clear || !month_first)).then_some(DateOrder::Day),
    })
}
