//! One signal from a file, and the account of what was read.

use std::path::Path;

use super::{
    container::{self, Part},
    part_choice::choose,
};
use crate::{
    error::{Result, quoted, refuse},
    input::{
        series::{
            Hints, Quantity, Series, Text, Timing,
            outline::Outline,
            usual_step,
            wording::{shown_length, shown_sum},
            year::{shown_moment, shown_time},
            zone::Zone,
        },
        text::shown,
        units::ZERO_CELSIUS,
    },
};

/// The signal in a file, in SI and in order of time.
pub(crate) fn read_signal(path: &Path, hints: &Hints) -> Result<Reading> {
    TableFile::open(path, hints)?.read(hints)
}

/// A table that has been found in a file, and can give several signals.
pub(crate) struct TableFile {
    /// The path, and the sheet or the file within it, as a message names them.
    pub place: String,
    text: Box<dyn Text>,
}

pub(crate) struct Reading {
    pub place: String,
    pub quantity: Quantity,
    /// Whether each value holds until the next; otherwise a straight line joins them.
    pub held: bool,
    /// The zone of the study, if the user gave one.
    site_zone: Option<Zone>,
    pub series: Series,
}

impl TableFile {
    pub fn open(path: &Path, hints: &Hints) -> Result<Self> {
        let Part { name, text } =
            choose(container::open(path)?, path, hints).map_err(|error| error.within(shown(path)))?;
        Ok(Self {
            place: if name.is_empty() { shown(path) } else { format!("{} ({name})", shown(path)) },
            text,
        })
    }

    pub fn outline(&mut self, hints: &Hints) -> Result<Outline> {
        Outline::read(&mut self.text, hints).map_err(|error| error.within(&self.place))
    }

    pub fn read(&mut self, hints: &Hints) -> Result<Reading> {
        match self.read_if_headed(hints)? {
            Some(reading) => Ok(reading),
            None => refuse!(
                "{} has no column that is headed as this quantity; name one as FILE:COLUMN",
                self.place
            ),
        }
    }

    /// The same column without a judgement of its unit, for one whose unit is in doubt.
    pub fn read_as_written(&mut self, hints: &Hints) -> Result<Reading> {
        let headed =
            self.outline(hints)?.columns.into_iter().find(|column| column.quantity == hints.quantity);
        let column = hints.column.clone().or(headed.map(|column| column.number.to_string()));
        self.read(&Hints {
            quantity: Quantity::Unknown,
            column,
            unit: None,
            held: Some(hints.is_held()),
            ..hints.clone()
        })
    }

    /// `None` if the column [must be headed](Hints::must_be_headed) as the quantity, and none is.
    pub fn read_if_headed(&mut self, hints: &Hints) -> Result<Option<Reading>> {
        let series = Series::read(&mut self.text, hints).map_err(|error| error.within(&self.place))?;
        Ok(series.map(|series| Reading {
            place: self.place.clone(),
            quantity: hints.quantity,
            held: hints.is_held(),
            site_zone: hints.site_zone.clone(),
            series,
        }))
    }
}

/// A step of more than this many usual ones is a gap.
const GAP: f64 = 3.5;

/// A signal of fewer samples has no usual step to warn by.
const FEWEST_FOR_GAPS: usize = 12;

struct Gaps {
    count: usize,
    longest: f64,
    /// When the longest begins.
    from: f64,
}

fn gaps(times: &[f64]) -> Option<Gaps> {
    let least = GAP * usual_step(times);
    let gaps =
        times.windows(2).map(|pair| (pair[0], pair[1] - pair[0])).filter(|(_, length)| *length > least);
    let (from, longest) = gaps.clone().max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(Gaps { count: gaps.count(), longest, from })
}

/// Names the longest gap of a signal, unless that is too short to have a usual step.
pub(super) fn gap_warning(
    place: &str,
    times: &[f64],
    held: bool,
    shown: impl Fn(f64) -> String,
) -> Option<String> {
    let Gaps { longest, from, .. } = gaps(times).filter(|_| times.len() >= FEWEST_FOR_GAPS)?;
    let bridge = if held { "the last value is held" } else { "a straight line bridges it" };
    Some(format!(
        "{place}: the longest gap, of {}, begins at {}; {bridge}",
        shown_length(longest),
        shown(from)
    ))
}

impl Reading {
    /// The warning that a run would give of its gaps.
    pub fn gap_warning(&self) -> Option<String> {
        gap_warning(&self.place, &self.series.times, self.held, |time| self.shown(time))
    }

    /// A time of the series as the table's clock showed it.
    fn shown(&self, time: f64) -> String {
        match self.series.timing {
            Timing::Plain => format!("{} s", crate::error::number(time)),
            Timing::Typical => shown_time(time),
            Timing::Dated => shown_moment(time + self.series.clock.ahead_at(time)),
        }
    }

    /// As the table has it, and in the study's zone if that differs.
    fn span(&self) -> String {
        let Series { times, clock, timing, .. } = &self.series;
        let ends = [times[0], times[times.len() - 1]];
        let written = ends.map(|time| self.shown(time)).join(" to ");
        let Some((zone, ahead)) =
            self.site_zone.as_ref().zip(clock.offset).filter(|_| *timing == Timing::Dated)
        else {
            return written;
        };
        let local = ends.map(|time| shown_moment(time - ahead + zone.at(time - ahead).seconds)).join(" to ");
        if local == written { written } else { format!("{written}, which is {local} in {}", zone.name) }
    }

    /// What was read and why, each fact with its name.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let Series { times, values, findings, .. } = &self.series;
        let (shift, unit) = match self.quantity {
            Quantity::Temperature => (-ZERO_CELSIUS, "degC"),
            Quantity::Pure(_) => (0.0, "after scaling"),
            quantity => (0.0, quantity.si()),
        };
        let [low, high] = [f64::min, f64::max]
            .map(|pick| shown_sum(values.iter().copied().reduce(pick).unwrap_or_default() + shift));
        let rows: Vec<String> = findings
            .conditions
            .iter()
            .map(|(column, value)| format!("{} is {}", quoted(column), quoted(value)))
            .collect();
        let mut facts = vec![
            (
                "values",
                findings.column_and_why()
                    + if rows.is_empty() { "" } else { " where " }
                    + &rows.join(" and "),
            ),
            ("unit", findings.unit.clone()),
            ("time", findings.time.clone()),
            ("span", self.span()),
            (
                "step",
                format!(
                    "{}, {} values, {}",
                    shown_length(usual_step(times)),
                    times.len(),
                    if self.held { "each held" } else { "joined by lines" }
                ),
            ),
            (
                "gaps",
                match gaps(times) {
                    Some(Gaps { count, longest, from }) => {
                        format!(
                            "{count}, the longest of {} after {}",
                            shown_length(longest),
                            self.shown(from)
                        )
                    }
                    None => "none".into(),
                },
            ),
            ("range", format!("{low} to {high} {unit}").trim_end().into()),
        ];
        facts.extend(findings.notes.iter().map(|note| ("note", note.clone())));
        facts
    }

    /// The facts on one line.
    pub fn description(&self) -> String {
        let facts: Vec<String> = self.facts().iter().map(|(name, fact)| format!("{name}: {fact}")).collect();
        format!("{}; {}", self.place, facts.join("; "))
    }

    /// Each names the file.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.series.findings.warnings.iter().map(|warning| format!("{}: {warning}", self.place))
    }
}
