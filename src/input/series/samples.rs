//! A column's values over time, and the account of how they were found.

use super::zone::{Clock, shown_offset};

/// A number of seconds beyond this, some 3,000 years, is no time.
pub(super) const TIME_LIMIT: f64 = 1e11;

/// What a series' times count from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Timing {
    /// Whatever its author had in mind.
    #[default]
    Plain,
    /// 1 January of no year in particular, in years of 365 days.
    Typical,
    /// 1970: they are moments of the real calendar.
    Dated,
}

/// What a row's time is to its value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Stamping {
    /// Its instant, or for a held value the start of its interval.
    #[default]
    Unsaid,
    Start,
    /// The end of its interval, whose length may be known.
    End(Option<f64>),
}

/// Why a column was taken for the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Given,
    /// Guessed from this, such as "its heading".
    MarkedBy(&'static str),
    Only,
    First,
}

/// How a table was read, in words for its user.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Findings {
    pub column: String,
    /// `None` where the format leaves no choice.
    pub choice: Option<Choice>,
    /// Which columns hold the time, and how it is understood.
    pub time: String,
    /// The unit, and what gave it.
    pub unit: String,
    /// The conditions that chose the rows, each a column and a value.
    pub conditions: Vec<(String, String)>,
    /// What was done that needs no attention.
    pub notes: Vec<String>,
    /// What may make a number wrong.
    pub warnings: Vec<String>,
}

impl Findings {
    pub fn column_and_why(&self) -> String {
        let column = &self.column;
        match self.choice {
            None => column.clone(),
            Some(Choice::Given) => format!("{column} (as given)"),
            Some(Choice::MarkedBy(mark)) => format!("{column} (by {mark})"),
            Some(Choice::Only) => format!("{column} (the only one of numbers)"),
            Some(Choice::First) => format!("{column} (the first of numbers)"),
        }
    }
}

/// Where a table may say what its values' unit is.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Statement {
    pub text: String,
    /// Such as "the heading".
    pub source: &'static str,
}

impl Statement {
    /// The source that is a sentence about the column, and so may name units that are not its values'.
    pub const LEGEND: &str = "the legend";
}

/// The values that a column lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Missing {
    pub count: usize,
    pub first_line: u32,
}

/// One column over time, without its missing values.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Series {
    /// Seconds, in order once the table has been read.
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    /// Of each value in the file, while it is being read.
    pub(super) lines: Vec<u32>,
    pub timing: Timing,
    pub clock: Clock,
    pub stamping: Stamping,
    /// Whether the user or the table gave the unit.
    pub has_unit: bool,
    /// Best first.
    pub(super) statements: Vec<Statement>,
    pub(super) missing: Option<Missing>,
    pub findings: Findings,
}

impl Series {
    pub(super) fn push(&mut self, time: f64, value: f64, line: u32) {
        self.times.push(time);
        self.values.push(value);
        self.lines.push(line);
    }

    pub(super) fn miss(&mut self, line: u32) {
        let missing = self.missing.get_or_insert(Missing { count: 0, first_line: line });
        missing.count += 1;
        missing.first_line = missing.first_line.min(line);
    }

    /// Keeps the samples whose index passes. The test sees the samples from that index on unchanged.
    pub(super) fn retain(&mut self, mut keep: impl FnMut(&Self, usize) -> bool) {
        let mut kept = 0;
        for at in 0..self.times.len() {
            if keep(self, at) {
                (self.times[kept], self.values[kept], self.lines[kept]) =
                    (self.times[at], self.values[at], self.lines[at]);
                kept += 1;
            }
        }
        self.times.truncate(kept);
        self.values.truncate(kept);
        self.lines.truncate(kept);
    }

    pub(super) fn reverse(&mut self) {
        self.times.reverse();
        self.values.reverse();
        self.lines.reverse();
    }

    /// Sorts by time in place, and leaves equal times in their order.
    pub(super) fn sort(&mut self) {
        let mut order: Vec<u32> = (0..self.times.len() as u32).collect();
        order.sort_unstable_by(|a, b| {
            self.times[*a as usize].total_cmp(&self.times[*b as usize]).then(a.cmp(b))
        });
        for first in 0..order.len() {
            let mut at = first;
            loop {
                let from = std::mem::replace(&mut order[at], at as u32) as usize;
                if from == first {
                    break;
                }
                self.times.swap(at, from);
                self.values.swap(at, from);
                self.lines.swap(at, from);
                at = from;
            }
        }
    }

    /// Says that the times keep standard time, which may be known to be `offset` seconds ahead of UTC.
    pub(super) fn set_standard_time(&mut self, offset: Option<f64>) {
        self.clock = Clock::standard(offset);
        let zone = offset.map(|ahead| format!(" ({})", shown_offset(ahead))).unwrap_or_default();
        self.findings.time += &format!(", in standard time{zone}");
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.findings.notes.push(note.into());
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.findings.warnings.push(warning.into());
    }
}

/// The median of the values, or of an even choice among very many; 0 of none.
pub(super) fn median(values: impl ExactSizeIterator<Item = f64>, counts: impl Fn(&f64) -> bool) -> f64 {
    // Odd, so as not to fall in with values that come in pairs.
    let stride = (values.len() / 100_000) | 1;
    let mut chosen: Vec<f64> = values.filter(counts).step_by(stride).collect();
    let middle = chosen.len() / 2;
    if chosen.is_empty() { 0.0 } else { *chosen.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// How often a number is greater than the one before, and how often less.
pub(super) fn rises_and_falls(numbers: &[f64]) -> (usize, usize) {
    let changes = || numbers.windows(2).filter(|pair| pair[0] != pair[1]);
    let rises = changes().filter(|pair| pair[0] < pair[1]).count();
    (rises, changes().count() - rises)
}

/// The median step between samples.
pub(crate) fn usual_step(times: &[f64]) -> f64 {
    // Whole microseconds, for the difference of two moments is not exact.
    median(times.windows(2).map(|pair| ((pair[1] - pair[0]) * 1e6).round() / 1e6), |step| *step != 0.0)
}
