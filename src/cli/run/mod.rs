//! `thermofleet run`.

mod prepare;
mod request;
mod signals;

use std::{collections::BTreeMap, path::PathBuf};

use clap::builder::PossibleValuesParser;
use request::{Feed, Request};

use super::{
    output::Staging,
    report, say, settings,
    study::Record,
    tables::{Flags, Source},
};
use crate::{Instance, Result};

/// Run units over time, and write results.csv, summary.json and report.html.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  thermofleet run --weather my-town.epw --start 07-15 --duration 3d --set setpoint=24degC
  thermofleet run --input powerRequest=regd.csv --scale 'powerRequest=20% of baseline' --set timeStep=2s
  thermofleet run --unit Population --unit Grid --set frequencyResponseShare=1 --set disturbance=50MW
  thermofleet run --fleet uk-cold-loads --input ambientTemperature=log.csv:outdoor --input-unit ambientTemperature=degC
  thermofleet run study.json --seeds 10 -o results")]
pub(super) struct Arguments {
    /// A study file; flags add to it and override it
    study: Option<PathBuf>,
    /// A unit to run; several are wired by their variables' names [default: Population, or VirtualPowerPlant if there is a request]
    #[arg(long, value_parser = PossibleValuesParser::new(Instance::units()))]
    unit: Vec<String>,
    /// A preset or a fleet file
    #[arg(long, value_hint = clap::ValueHint::FilePath)]
    fleet: Option<String>,
    /// A parameter or a constant input, in SI or with a unit; Unit.name sets it in one unit only
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// An input, or prices, from a table, a weather file, a workbook or an archive
    #[arg(long, value_name = "NAME=FILE[:COLUMN]")]
    input: Vec<String>,
    /// Short for --input ambientTemperature=FILE, which brings the sun too if the file has it
    #[arg(long, value_name = "FILE[:COLUMN]", value_hint = clap::ValueHint::FilePath)]
    weather: Option<String>,
    /// 07-15, '07-15 14:00', 2024-07-15, or a time after 1 January such as 90d [default: where the signals begin]
    #[arg(long, value_name = "TIME")]
    start: Option<String>,
    /// Such as 90s, 24h or 365d [default: until a signal ends; without one 24h, or 60s with a Grid]
    #[arg(long, value_name = "TIME")]
    duration: Option<String>,
    /// The time between the rows of results.csv [default: every step]
    #[arg(long, value_name = "TIME")]
    every: Option<String>,
    /// Run this many seeds, for confidence bands
    #[arg(long, value_name = "COUNT")]
    seeds: Option<u32>,
    /// The folder for the results
    #[arg(short, long, value_name = "DIR", default_value = "results")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags,
}

impl Arguments {
    fn request(&self) -> Result<Request> {
        let mut request = self.study.as_deref().map_or_else(|| Ok(Request::default()), Request::read)?;
        if !self.unit.is_empty() {
            request.units.clone_from(&self.unit);
        }
        self.fleet.iter().for_each(|fleet| request.set("fleet", fleet, "".as_ref()));
        for assignment in &self.set {
            let (name, text) = settings::split(assignment)?;
            request.set(name, text, "".as_ref());
        }
        let weather = self.weather.iter().map(|file| Ok(("ambientTemperature", &**file)));
        for input in self.input.iter().map(|input| settings::split(input)).chain(weather) {
            let (name, file) = input?;
            request.feed(name, Feed::of(Source::new(file)));
        }
        request.apply(&self.flags)?;
        request.start = self.start.clone().or(request.start);
        request.duration = self.duration.clone().or(request.duration);
        request.every = self.every.clone().or(request.every);
        request.seeds = self.seeds.or(request.seeds);
        Ok(request)
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let mut request = arguments.request()?;
    let prepared = request.prepare()?;
    let account = &prepared.account;
    account.inputs.iter().for_each(|(name, line)| say(format_args!("{name}: {line}")));
    account.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let runs = prepared.study.runs(prepared.seeds)?;
    let mut staging = Staging::new(&arguments.output)?;
    let mut record = Record::of(runs, prepared.every, staging.create("results.csv")?)?;
    record.warnings.splice(..0, account.warnings.iter().cloned());
    let summary = serde_json::json!({
        "version": 1,
        "thermofleet": env!("CARGO_PKG_VERSION"),
        "scores": record.scores[0],
        "scores_by_seed": record.scores,
        "warnings": record.warnings,
        "inputs": account.inputs.iter().cloned().collect::<BTreeMap<_, _>>(),
        "study": request,
    });
    let section = report::Section {
        title: request.units.join(" and "),
        introduction: request.description.clone().unwrap_or_default(),
        inputs: account.inputs.clone(),
        settings: format!(
            "// Save this as study.json, and give it to `thermofleet run` of version {}.\n{}",
            env!("CARGO_PKG_VERSION"),
            serde_json::to_string_pretty(&request).expect("a request is plain data")
        ),
        ..record.section()
    };
    staging.write("summary.json", format!("{summary:#}\n"))?;
    staging.write("report.html", report::html(std::slice::from_ref(&section)))?;
    staging.commit()?;
    section.figures.iter().for_each(|(label, value)| say(format_args!("{label}: {value}")));
    say(format_args!("Open {}", arguments.output.join("report.html").display()));
    Ok(())
}
