//! From the files of a request to its inputs, in SI and on the run's own time axis.

use super::request::{Feed, PRICES, Request, bare_name};
use crate::{
    Causality, Result,
    cli::{
        settings,
        study::{Input, system::System},
        tables,
    },
    error::{quoted, refuse},
    input::{
        files::{
            Reading, TableFile,
            calendar::{self, Entry, Placed},
        },
        series::{Condition, Hints, Quantity, WEATHER, stamp::Start, zone::Zone},
    },
};

/// What an input in watts is read as.
const POWER: Quantity = Quantity::Other("W");
/// A power without a unit that never reaches this many W is a signal from -1 to 1 that lacks its scale.
const WEAKEST_PEAK: f64 = 2.0;

/// The inputs that have been read and placed in time.
pub(super) struct Signals {
    pub start: Start,
    placed: Vec<(Target, Placed)>,
    warnings: Vec<String>,
}

/// The input that a signal feeds.
struct Target {
    name: String,
    /// Whether the values are shares of the baseline.
    of_baseline: bool,
}

/// What `--scale` multiplies a column by.
#[derive(Clone, Copy)]
enum Scale {
    Number(f64),
    /// In the input's SI unit, for a column of pure numbers.
    Quantity(f64),
    /// For a column of pure numbers too.
    ShareOfBaseline(f64),
}

impl Scale {
    /// For the input `name`, which is a `quantity` in the unit `si`.
    fn parse(text: &str, name: &str, quantity: Quantity, si: &'static str) -> Result<Self> {
        let factor = |text, si| settings::in_si("the scale", text, settings::any_size(si));
        match text.strip_suffix("baseline") {
            Some(_) if quantity != POWER => {
                refuse!("{name} is no power, so it cannot be a share of the baseline; give --scale a number")
            }
            Some(share) => {
                factor(share.trim_end().trim_end_matches("of").trim_end(), "").map(Self::ShareOfBaseline)
            }
            None if settings::quantity(text).is_some_and(|(_, unit)| !["", "%"].contains(&unit)) => {
                factor(text, si).map(Self::Quantity)
            }
            None => factor(text, "").map(Self::Number),
        }
    }

    fn factor(self) -> f64 {
        let (Self::Number(factor) | Self::Quantity(factor) | Self::ShareOfBaseline(factor)) = self;
        factor
    }
}

/// What was read, for the user to see.
#[derive(Default)]
pub(in crate::cli) struct Account {
    /// Each input's name, and a line about it.
    pub inputs: Vec<(String, String)>,
    pub warnings: Vec<String>,
    pub start: Start,
}

/// What the reading of every input needs.
struct Context<'a> {
    system: &'a System,
    zone: Option<Zone>,
    nominal_frequency: f64,
    /// Conditions for whichever tables have their columns.
    conditions: &'a [(String, String)],
}

impl Context<'_> {
    /// How to read an input, and what its values then are to it.
    fn hints(&self, name: &str, feed: &Feed) -> Result<(Hints, Target)> {
        let variable =
            (name != PRICES).then(|| self.system.settable(name)).transpose()?.map(|ports| ports[0].variable);
        if variable.is_some_and(|variable| variable.causality != Causality::Input) {
            refuse!("{name} is a parameter, and cannot change over time; use --set");
        }
        let range = variable.and_then(|variable| variable.range());
        let si = range.map_or("", |range| range.unit);
        let quantity = if name == PRICES {
            Quantity::Price
        } else {
            Quantity::of_input(bare_name(name), si, self.nominal_frequency)
        };
        let scale =
            feed.options.get("scale").map(|text| Scale::parse(text, name, quantity, si)).transpose()?;
        let written = match scale {
            Some(Scale::Quantity(_) | Scale::ShareOfBaseline(_)) => Quantity::Pure(si),
            Some(Scale::Number(_)) | None => quantity,
        };
        let mut hints = Hints {
            input: Some(name.into()),
            range,
            scale: scale.map(Scale::factor),
            site_zone: self.zone.clone(),
            ..feed.options.hints(written)?
        };
        hints.held = hints.held.or(Some(quantity.is_held()));
        let optional = |(column, value): &(String, String)| Condition {
            column: column.clone(),
            value: value.clone(),
            optional: true,
        };
        hints.conditions.retain(|given| self.conditions.iter().all(|(column, _)| *column != given.column));
        hints.conditions.extend(self.conditions.iter().map(optional));
        let of_baseline = matches!(scale, Some(Scale::ShareOfBaseline(_)));
        Ok((hints, Target { name: name.into(), of_baseline }))
    }
}

fn check_size(name: &str, reading: &Reading, hints: &Hints) -> Result<()> {
    let largest = reading.series.values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if hints.quantity == POWER
        && !reading.series.has_unit
        && hints.scale.is_none()
        && largest > 0.0
        && largest < WEAKEST_PEAK
    {
        refuse!(
            "{}: {name} would never reach {WEAKEST_PEAK} W; scale it with --scale {}, or confirm that with --input-unit {name}=W",
            reading.place,
            quoted(&format!("{name}=20% of baseline"))
        );
    }
    Ok(())
}

impl Signals {
    /// Also writes into the request the conditions that each table has met.
    pub fn read(request: &mut Request, system: &System, nominal_frequency: f64) -> Result<Self> {
        let zone = request.timezone.as_deref().map(tables::zone).transpose()?;
        let context = Context { system, zone, nominal_frequency, conditions: &request.conditions };
        let (mut entries, mut targets, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (name, feed) in &request.inputs {
            let (hints, target) = context.hints(name, feed)?;
            let mut table = TableFile::open(&feed.file, &hints)?;
            let mut entry = Entry { reading: table.read(&hints)?, companions: Vec::new() };
            check_size(name, &entry.reading, &hints)?;
            targets.push(target);
            // The temperature brings the rest of the weather with it.
            for weather in WEATHER[1..].iter().filter(|_| bare_name(name) == WEATHER[0].input) {
                let other = name.replace(WEATHER[0].input, weather.input);
                if request.mentions(weather.input) || system.settable(&other).is_err() {
                    continue;
                }
                let hints = Hints { must_be_headed: true, ..context.hints(&other, &feed.of_same_table())?.0 };
                match table.read_if_headed(&hints) {
                    Ok(Some(reading)) => {
                        entry.companions.push(reading);
                        targets.push(Target { name: other, of_baseline: false });
                    }
                    Ok(None) => entry.reading.series.note(format!("it has no {}", weather.title)),
                    Err(error) => warnings.push(format!(
                        "{other} is left at its default, unless --input {other}=FILE:COLUMN feeds it: {error}"
                    )),
                }
            }
            entries.push(entry);
        }
        let zone = context.zone;
        for (feed, entry) in request.inputs.values_mut().zip(&entries) {
            feed.options.conditions = entry.reading.series.findings.conditions.iter().cloned().collect();
        }
        let is_met = |column: &String| {
            request.inputs.values().any(|feed| feed.options.conditions.contains_key(column))
        };
        if let Some((column, _)) = request.conditions.iter().find(|(column, _)| !is_met(column)) {
            refuse!(
                "no input has a column {} to choose rows by; `thermofleet inspect FILE` lists the columns",
                quoted(column)
            );
        }
        let start = request.start.as_deref().map(settings::start).transpose()?;
        let (start, placed) = calendar::lay_out(entries, start, zone.as_ref())?;
        Ok(Self { start, placed: targets.into_iter().zip(placed).collect(), warnings })
    }

    /// When the first of them ends.
    pub fn end(&self) -> Option<f64> {
        self.placed.iter().filter_map(|(_, placed)| placed.end()).reduce(f64::min)
    }

    pub fn covering(self, end: f64) -> Result<(Vec<Input>, Account)> {
        let (mut inputs, mut account) =
            (Vec::new(), Account { warnings: self.warnings, start: self.start, ..Account::default() });
        for (Target { name, of_baseline }, mut placed) in self.placed {
            placed.check_cover(self.start, end)?;
            account.inputs.push((name.clone(), placed.description));
            // The columns of one table share its faults.
            placed.warnings.retain(|warning| !account.warnings.contains(warning));
            account.warnings.extend(placed.warnings);
            inputs.push(Input { name, signal: placed.signal, yearly: placed.yearly, of_baseline });
        }
        Ok((inputs, account))
    }
}
