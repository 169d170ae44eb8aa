//! From the user's words to a study that can run.

use std::{
    fs::File,
    io::{self, BufWriter, Write},
    path::Path,
};

use tempfile::TempDir;

use super::{
    request::{PRICES, Request, SEEDS, bare_name},
    signals::{Account, Signals},
};
use crate::{
    Instance, Result, Value,
    cli::{
        output::cannot_write,
        settings,
        study::{Input, Study, system::System},
    },
    fleet::Inputs,
    input::{
        Range, Signal,
        series::{
            WEATHER,
            year::{Axis, YEAR, shown_moment},
        },
    },
    time::DAY,
    units::Unit,
};

const TIME: Range = Range::new(0.001, 100.0 * YEAR, "s");
const FORECAST: &str = "forecast";
/// Between the rows of a forecast, s.
const FORECAST_STEP: f64 = 900.0;
/// The controller keeps its table whole, so it gets only this much of the prices on each side of the run, s.
const PRICE_MARGIN: f64 = 30.0 * DAY;

pub(in crate::cli) struct Prepared {
    pub study: Study,
    pub seeds: u32,
    pub every: Option<f64>,
    pub account: Account,
    /// Holds the prices and the forecast for the controller, which takes them as files.
    _scratch: Option<TempDir>,
}

impl Request {
    /// The units to run. Writes their names into the request, as the units spell them.
    fn settle_units(&mut self) -> Result<Vec<&'static Unit>> {
        if self.units.is_empty() {
            let controlled = ["powerRequest", "release"]
                .iter()
                .any(|name| self.set.contains_key(*name) || self.inputs.contains_key(*name));
            let planned = self.set.get("method").is_some_and(|method| method == "price" || method == "event");
            self.units.push(if controlled || planned { "VirtualPowerPlant" } else { "Population" }.into());
        }
        let listed = |name: &String| Instance::units().find(|unit| unit.eq_ignore_ascii_case(name));
        let units = self
            .units
            .iter()
            .map(|name| Unit::named(listed(name).unwrap_or(name)))
            .collect::<Result<Vec<_>>>()?;
        self.units = units.iter().map(|unit| unit.name.into()).collect();
        Ok(units)
    }

    /// The constant values, in the order in which to set them.
    fn settings(&self, system: &System) -> Result<Vec<(String, Value)>> {
        let mut settings = Vec::new();
        for (name, text) in &self.set {
            settings.push((name.clone(), settings::value(system.settable(name)?[0].variable, text)?));
        }
        // What is said of one unit overrides what is said of all.
        crate::sorting::sort_by_key(&mut settings, |(name, _)| name.contains('.'));
        Ok(settings)
    }

    /// Also writes into the request the units and times that it left open.
    pub fn prepare(&mut self) -> Result<Prepared> {
        let units = self.settle_units()?;
        let system = System::new(&units, false)?;
        let mut settings = self.settings(&system)?;
        let nominal = settings.iter().rfind(|(name, _)| bare_name(name) == "nominalFrequency");
        let nominal = nominal.and_then(|(_, value)| value.as_number()).unwrap_or(Inputs::default().frequency);
        let signals = Signals::read(self, &system, nominal)?;

        let (start, end) = (signals.start.time, signals.end());
        let usual = if units.iter().any(|unit| unit.name == "Grid") { 60.0 } else { DAY };
        let duration = match &self.duration {
            Some(text) => settings::in_si("the duration", text, TIME)?,
            None => end.map(|end| end - start).filter(|time| *time > 0.0).unwrap_or(usual),
        };
        self.start.get_or_insert_with(|| match signals.start.year.filter(|_| signals.start.on_leap_day) {
            Some(year) => shown_moment(Axis { year, keeps_leap_day: true }.moment(start)),
            None => format!("{start} s"),
        });
        self.duration.get_or_insert_with(|| format!("{duration} s"));
        let (mut inputs, account) = signals.covering(start + duration)?;

        let prices = inputs.iter().position(|input| input.name == PRICES).map(|at| inputs.remove(at).signal);
        let mut scratch = None;
        if let (Some(prices), Ok(_)) = (&prices, system.settable(PRICES)) {
            let folder =
                scratch.insert(TempDir::new().map_err(|cause| cannot_write(&std::env::temp_dir(), cause))?);
            let path = folder.path().join("prices.csv");
            write_prices(&path, prices, start, start + duration)
                .map_err(|cause| cannot_write(&path, cause))?;
            settings.push((PRICES.into(), (&*path.to_string_lossy()).into()));
            let is_priced =
                settings.iter().any(|(name, value)| bare_name(name) == "method" && *value == "price".into());
            if is_priced
                && !self.mentions(FORECAST)
                && inputs.iter().any(|input| bare_name(&input.name) == WEATHER[0].input)
            {
                let path = folder.path().join("forecast.csv");
                write_forecast(&path, &inputs, start, start + duration)
                    .map_err(|cause| cannot_write(&path, cause))?;
                settings.push((FORECAST.into(), (&*path.to_string_lossy()).into()));
            }
        }
        Ok(Prepared {
            study: Study { units, settings, inputs, prices, start, duration },
            seeds: SEEDS.check("seeds", self.seeds.unwrap_or(1).into())? as u32,
            every: self.every.as_deref().map(|text| settings::in_si("every", text, TIME)).transpose()?,
            account,
            _scratch: scratch,
        })
    }
}

/// The run's weather, to a day after its end, as a forecast that comes true.
fn write_forecast(path: &Path, inputs: &[Input], start: f64, end: f64) -> io::Result<()> {
    let find = |name| inputs.iter().find(|input| bare_name(&input.name) == name);
    let columns: Vec<_> =
        WEATHER.iter().filter_map(|weather| Some((weather, find(weather.input)?))).collect();
    let mut file = BufWriter::new(File::create(path)?);
    write!(file, "time (s)")?;
    columns
        .iter()
        .try_for_each(|(weather, _)| write!(file, ",{} ({})", weather.input, weather.quantity.si()))?;
    for time in
        (-1..=((end + DAY - start) / FORECAST_STEP) as i64).map(|row| start + FORECAST_STEP * row as f64)
    {
        write!(file, "\n{time}")?;
        columns.iter().try_for_each(|(_, input)| write!(file, ",{:.3}", input.at(time)))?;
    }
    writeln!(file)?;
    file.flush()
}

fn write_prices(path: &Path, prices: &Signal, start: f64, end: f64) -> io::Result<()> {
    let from = prices.times.partition_point(|time| *time < start - PRICE_MARGIN).saturating_sub(2);
    let to = prices.times.partition_point(|time| *time < end + PRICE_MARGIN) + 2;
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "time (s),price")?;
    for (time, price) in prices.times.iter().zip(&prices.values).take(to).skip(from) {
        writeln!(file, "{time},{price:e}")?;
    }
    file.flush()
}
