//! One signal from a file, and the account of what was read.

use std::path::Path;

use super::container::{self, Part};
use crate::{
    error::{Result, quoted, refuse, suggestion},
    input::{
        series::{
            Hints, Quantity, Series, Text, Timing,
            outline::{Outline, Role},
            usual_step,
            wording::{listed, shown_length, shown_sum},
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

/// The one part that holds the table. Its name comes back as a message gives it.
fn choose(mut parts: Vec<Part>, path: &Path, hints: &Hints) -> Result<Part> {
    let named =
        |part: Part| Part { name: if part.name.is_empty() { part.name } else { quoted(&part.name) }, ..part };
    if let Some(wanted) = hints.sheet.as_ref().filter(|_| parts.iter().any(|part| !part.name.is_empty())) {
        let is_wanted = |part: &Part| {
            [&*part.name, part.name.rsplit('/').next().unwrap_or_default()]
                .iter()
                .any(|name| name.trim().eq_ignore_ascii_case(wanted))
        };
        let numbered = || {
            wanted
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=parts.len()).contains(number))
                .map(|number| number - 1)
        };
        return match parts.iter().position(is_wanted).or_else(numbered) {
            Some(at) => Ok(named(parts.swap_remove(at))),
            None => refuse!(
                "it holds no {}; {}",
                quoted(wanted),
                suggestion(wanted, parts.iter().take(30).map(|part| &part.name))
            ),
        };
    }
    if parts.len() > 1 {
        let is_weather = hints.quantity.weather().is_some() || hints.quantity == Quantity::Unknown;
        let merit = |part: &mut Part| {
            let Ok(outline) = Outline::read(&mut part.text, hints) else { return 0 };
            let has_column = |wanted: &String| {
                outline
                    .columns
                    .iter()
                    .any(|column| column.name.to_lowercase().starts_with(&wanted.to_lowercase()))
            };
            match &hints.column {
                None if is_weather && part.name.to_lowercase().ends_with(".epw") => 4,
                None if outline.quantities.contains(&hints.quantity) => 3,
                Some(wanted) if has_column(wanted) => 3,
                _ => 1 + u8::from(outline.columns.iter().any(|column| column.role == Role::Numbers)),
            }
        };
        let merits: Vec<u8> = parts.iter_mut().map(merit).collect();
        let best = merits.iter().copied().max().unwrap_or(0);
        if best == 0 {
            refuse!(
                "none of {} has rows of a time and a number; give a table that has",
                listed(parts.iter().map(|part| quoted(&part.name)))
            );
        }
        parts =
            parts.into_iter().zip(merits).filter(|(_, merit)| *merit == best).map(|(part, _)| part).collect();
    }
    // Files that are named by their dates continue each other. Other names may be those of places.
    let pattern = |part: &Part| part.name.replace(|sign: char| sign.is_ascii_digit(), "");
    let is_dated = |part: &Part| {
        part.name.bytes().filter(u8::is_ascii_digit).count() >= 6 && pattern(part) == pattern(&parts[0])
    };
    if parts.len() > 1
        && parts.iter().all(is_dated)
        && path.extension().is_some_and(|end| end.eq_ignore_ascii_case("zip"))
    {
        crate::sorting::sort_by(&mut parts, |a, b| a.name.cmp(&b.name));
        if let Some(text) = container::joined(&mut parts)? {
            return Ok(Part { name: format!("its {} files joined", parts.len()), text });
        }
    }
    match parts.len() {
        0 => refuse!("it is empty; give a table"),
        1 => Ok(named(parts.remove(0))),
        _ => refuse!(
            "it holds several tables, {}; to choose one, {}",
            listed(parts.iter().map(|part| quoted(&part.name))),
            hints.cure("sheet", &[&parts[0].name], "save it alone")
        ),
    }
}

/// A step of more than this many usual ones is a gap.
const GAP: f64 = 3.5;

/// How many gaps there are, and the time and the length of the longest.
fn gaps(times: &[f64]) -> Option<(usize, f64, f64)> {
    let least = GAP * usual_step(times);
    let gaps =
        times.windows(2).map(|pair| (pair[0], pair[1] - pair[0])).filter(|(_, length)| *length > least);
    let (from, length) = gaps.clone().max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some((gaps.count(), from, length))
}

/// Names the longest gap of a signal, unless that is too short to have a usual step.
pub(super) fn gap_warning(
    place: &str,
    times: &[f64],
    held: bool,
    shown: impl Fn(f64) -> String,
) -> Option<String> {
    let (_, from, length) = gaps(times).filter(|_| times.len() >= 12)?;
    let bridge = if held { "the last value is held" } else { "a straight line bridges it" };
    Some(format!(
        "{place}: the longest gap, of {}, begins at {}; {bridge}",
        shown_length(length),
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
                findings.column.clone() + if rows.is_empty() { "" } else { " where " } + &rows.join(" and "),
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
                    Some((count, from, length)) => {
                        format!("{count}, the longest of {} after {}", shown_length(length), self.shown(from))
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
