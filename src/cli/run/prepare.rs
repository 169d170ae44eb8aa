//! From the user's words to a study that can run.

use std::{fmt::Write, path::Path};

use tempfile::TempDir;

use super::{
    request::{PRICES, Request, SEEDS},
    signals::Loaded,
};
use crate::{
    Causality, Result,
    cli::{
        output::cannot_write,
        settings,
        study::{Study, system::System},
    },
    error::refuse,
    input::{Range, Signal, series::YEAR},
    units::Unit,
};

const TIME: Range = Range::new(0.001, 100.0 * YEAR, "s");

pub(super) struct Prepared {
    pub study: Study,
    pub seeds: u32,
    pub every: Option<f64>,
    /// Holds the prices for the controller, which takes them as a file.
    _scratch: Option<TempDir>,
}

impl Request {
    /// Also writes into the request the units and times that it left open.
    pub fn prepare(&mut self) -> Result<Prepared> {
        if self.units.is_empty() {
            let controlled = ["powerRequest", "release"]
                .iter()
                .any(|name| self.set.contains_key(*name) || self.inputs.contains_key(*name));
            let priced = self.set.get("method").is_some_and(|method| method == "price");
            self.units.push(if controlled || priced { "VirtualPowerPlant" } else { "Population" }.into());
        }
        let units = self.units.iter().map(|name| Unit::named(name)).collect::<Result<Vec<_>>>()?;
        self.units = units.iter().map(|unit| unit.name.into()).collect();
        let system = System::new(&units, false)?;
        let mut settings = Vec::new();
        for (name, text) in &self.set {
            settings.push((name.clone(), settings::value(system.settable(name)?[0].variable, text)?));
        }
        // What is said of one unit overrides what is said of all.
        settings.sort_by_key(|(name, _)| name.contains('.'));
        let mut signals = Vec::new();
        for (name, feed) in &self.inputs {
            let variable =
                (name != PRICES).then(|| system.settable(name)).transpose()?.map(|ports| ports[0].variable);
            if variable.is_some_and(|variable| variable.causality != Causality::Input) {
                refuse!("{name} is a parameter, and cannot change over time; use --set");
            }
            signals.push(Loaded::new(name, feed, variable.and_then(|variable| variable.range()))?);
        }

        let start = match &self.start {
            Some(text) => settings::start(text)?,
            None => signals.iter().filter_map(Loaded::beginning).reduce(f64::max).unwrap_or(0.0),
        };
        let end = signals.iter_mut().filter_map(|signal| signal.place(start)).reduce(f64::min);
        let usual = if units.iter().any(|unit| unit.name == "Grid") { 60.0 } else { 86_400.0 };
        let duration = match &self.duration {
            Some(text) => settings::in_si("the duration", text, TIME)?,
            None => end.map(|end| end - start).filter(|time| *time > 0.0).unwrap_or(usual),
        };
        self.start.get_or_insert_with(|| format!("{start} s"));
        self.duration.get_or_insert_with(|| format!("{duration} s"));
        let mut inputs = signals
            .into_iter()
            .map(|signal| signal.covering(start, start + duration))
            .collect::<Result<Vec<_>>>()?;

        let prices = inputs.iter().position(|input| input.name == PRICES).map(|at| inputs.remove(at).signal);
        let mut scratch = None;
        if let (Some(prices), Ok(_)) = (&prices, system.settable(PRICES)) {
            let folder =
                scratch.insert(TempDir::new().map_err(|cause| cannot_write(&std::env::temp_dir(), cause))?);
            let path = folder.path().join("prices.csv");
            write_prices(&path, prices)?;
            settings.push((PRICES.into(), (&*path.to_string_lossy()).into()));
        }
        Ok(Prepared {
            study: Study { units, settings, inputs, prices, start, duration },
            seeds: SEEDS.check("seeds", self.seeds.unwrap_or(1).into())? as u32,
            every: self.every.as_deref().map(|text| settings::in_si("every", text, TIME)).transpose()?,
            _scratch: scratch,
        })
    }
}

fn write_prices(path: &Path, prices: &Signal) -> Result<()> {
    let mut text = String::from("time (s),price\n");
    for (time, price) in prices.times.iter().zip(&prices.values) {
        let _ = writeln!(text, "{time},{price:e}");
    }
    std::fs::write(path, text).map_err(|cause| cannot_write(path, cause))
}
