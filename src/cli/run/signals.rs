//! From a column of a file to an input in SI, on the run's own time axis.

use super::request::{Feed, PRICES};
use crate::{
    Result,
    cli::{settings, study::Input, tables::Source},
    error::{number, quoted, refuse},
    input::{
        Range, Signal,
        series::{Hints, Series, Timing, YEAR, usual_step},
        text::shown,
    },
};

/// An input that has been read, but not yet placed in time.
pub(super) struct Loaded {
    input: Input,
    file: String,
    /// Whether its times count from the start of the run.
    relative: bool,
    /// The times that it covers.
    span: (f64, f64),
}

impl Loaded {
    /// `range` is that of the variable; prices have none.
    pub fn new(name: &str, feed: &Feed, range: Option<Range>) -> Result<Self> {
        let weather = range == Some(Range::TEMPERATURE);
        let own = name.rsplit('.').next().unwrap_or(name);
        let known: &[&str] = match own {
            "ambientTemperature" => {
                &["dry-bulb (c)", "dry bulb", "drybulb", "dry_bulb", "t2m", "outdoor", "temp"]
            }
            PRICES => &["price", "lmp", "wh"],
            "frequency" => &["freq", "hz"],
            "powerRequest" => &["request", "regd"],
            _ => &[],
        };
        let keywords = [own].iter().chain(known).map(ToString::to_string).collect();
        let source = Source { path: feed.file.clone(), column: feed.column.clone() };
        let mut series = source.read(Hints { keywords, weather, ..feed.conventions.hints() })?;
        series.unit = feed.unit.clone().or(series.unit);
        let file = shown(&feed.file);
        let of_baseline = convert(&mut series, name, feed, range).map_err(|error| error.within(&file))?;

        let (step, count) = (usual_step(&series.times), series.times.len());
        let gaps = (1..count).map(|at| (series.times[at] - series.times[at - 1], series.lines[at]));
        let held = feed.hold.unwrap_or(!(weather || own == "frequency"));
        if let Some((gap, line)) =
            gaps.filter(|(gap, _)| count >= 12 && *gap > 3.5 * step).max_by(|a, b| a.0.total_cmp(&b.0))
        {
            let bridge = if held { "the last value is held" } else { "a straight line bridges it" };
            eprintln!(
                "warning: {file}: the longest gap, of {} s, ends at line {line}; {bridge}",
                number(gap)
            );
        }
        let (first, last) = (series.times[0], series.times[count - 1]);
        let yearly = weather && step <= YEAR / 11.0 && (YEAR - 3.0 * step..=YEAR).contains(&(last - first));
        let mut signal = Signal { times: series.times, values: series.values, held };
        if yearly {
            close_year(&mut signal);
        }
        Ok(Self {
            input: Input { name: name.into(), signal, yearly, of_baseline },
            file,
            relative: series.timing == Timing::Plain && first == 0.0,
            // A weather file's first row is that of the end of its first hour.
            span: (
                if weather && first % 86_400.0 == 3600.0 && step == 3600.0 { first - step } else { first },
                last + if held { step } else { 0.0 },
            ),
        })
    }

    /// The time at which it begins, if that says anything about the run.
    pub fn beginning(&self) -> Option<f64> {
        (!self.input.yearly && !self.relative).then_some(self.input.signal.times[0])
    }

    /// Moves it to the run that begins at `start`, and returns the time at which it ends.
    pub fn place(&mut self, start: f64) -> Option<f64> {
        if self.input.yearly {
            return None;
        }
        // A start gives no year, so a signal that runs over New Year may begin in the year before.
        let over_new_year = start < self.span.0 && start + YEAR < self.span.1;
        let shift = if self.relative {
            start
        } else if over_new_year {
            -YEAR
        } else {
            0.0
        };
        self.input.signal.times.iter_mut().for_each(|time| *time += shift);
        self.span = (self.span.0 + shift, self.span.1 + shift);
        Some(self.span.1)
    }

    pub fn covering(self, start: f64, end: f64) -> Result<Input> {
        // The last sample of a line stands for the step after it too, as a held one does.
        let grace = if self.input.signal.held { 0.0 } else { usual_step(&self.input.signal.times) };
        if !self.input.yearly && (start < self.span.0 - 1e-3 || end > self.span.1 + grace + 1e-3) {
            let [first, last, start, end] = [self.span.0, self.span.1, start, end].map(settings::moment);
            refuse!(
                "{} does not cover the run: it lasts from {first} to {last}, and the run from {start} to {end}; change --start or --duration",
                self.file
            );
        }
        Ok(self.input)
    }
}

/// Takes the values to SI, and returns whether they are shares of the baseline.
fn convert(series: &mut Series, name: &str, feed: &Feed, range: Option<Range>) -> Result<bool> {
    let text = feed.scale.as_deref().unwrap_or("1");
    let share =
        text.trim().strip_suffix("baseline").map(|rest| rest.trim_end().trim_end_matches("of").trim_end());
    let any = |unit| Range::new(-1e15, 1e15, unit);
    let plain =
        share.is_some() || settings::quantity(text).is_some_and(|(_, unit)| ["", "%"].contains(&unit));
    let factor = settings::in_si(
        "the scale",
        share.unwrap_or(text),
        any(if plain { "" } else { range.map_or("", |own| own.unit) }),
    )?;
    let Some(range) = range else {
        let per_kwh = if series.unit.as_ref().is_some_and(|unit| unit.to_lowercase().contains("mwh")) {
            1e-3
        } else {
            1.0
        };
        series.values.iter_mut().for_each(|price| *price *= factor * per_kwh);
        return Ok(false);
    };
    if share.is_some() && range.unit != "W" {
        refuse!("{name} is no power, so it cannot be a share of the baseline; give --scale a number");
    }
    // A scale with a unit, or of the baseline, is for a column of pure numbers.
    let own = if plain && share.is_none() { range } else { any("") };
    let (scale, offset) = match &series.unit {
        Some(unit) => settings::conversion(name, unit, own).map_err(|error| {
            crate::Error::new(format!("{error}. --input-unit {name}=UNIT overrides the header"))
        })?,
        None if range == Range::TEMPERATURE && !range.contains(series.values[0] * factor) => refuse!(
            "line {}: {} may be in degC or degF; say which with --input-unit {name}=degC or --input-unit {name}=degF, or in the header",
            series.lines[0],
            number(series.values[0])
        ),
        None => (1.0, 0.0),
    };
    for (value, line) in series.values.iter_mut().zip(&series.lines) {
        *value = *value * factor * scale + offset;
        range.check(name, *value).map_err(|error| error.within(format_args!("line {line}")))?;
    }
    let largest = series.values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if range.unit == "W" && series.unit.is_none() && feed.scale.is_none() && largest > 0.0 && largest < 2.0 {
        refuse!(
            "{name} would never reach 2 W; scale it with --scale {}, or confirm that with --input-unit {name}=W",
            quoted(&format!("{name}=20% of baseline"))
        );
    }
    Ok(share.is_some())
}

/// Joins a year's end to its beginning.
fn close_year(signal: &mut Signal) {
    let Signal { times, values, .. } = signal;
    // Modelica's tables begin with a copy of the first hour, and lack the last. Weather files are made to agree.
    if times[0] > 0.0 && times.last() == Some(&YEAR) {
        times.pop();
        values.pop();
        times.insert(0, 0.0);
        values.insert(0, values[0]);
    }
    if times[times.len() - 1] < times[0] + YEAR {
        times.push(times[0] + YEAR);
        values.push(values[0]);
    }
}
