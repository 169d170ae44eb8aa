//! `thermofleet offer`. See `docs/offers.md`.

mod blocks;
mod calls;
mod confidence;
mod left_alone;
mod limit;
mod parallel;
mod parameters;
mod period;
mod report;
mod search;
mod service;
mod signal;
mod storage;
mod table;
mod trial;

use std::{collections::BTreeMap, path::PathBuf};

use confidence::FailureChance;
use left_alone::LeftAlone;
use period::Period;
use serde_json::json;
use service::{Kind, Service};
use signal::Signals;

use super::{console::Console, output::Staging, report::html, run::StudyFlags, settings};
use crate::{
    Result, Value,
    error::{quoted, refuse},
    input::{Range, series::stamp::Start},
    time::DAY,
};

const BLOCK: Range = Range::new(60.0, 7.0 * DAY, "s");
/// The PJM score needs five minutes.
const LEAST_REGULATION: f64 = 300.0;

/// Find how much of a grid service a fleet can sell in each hour, and write offer.csv, summary.json and report.html.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  thermofleet offer --service shed:2h --fleet central-air --weather my-town.epw --start 07-15
  thermofleet offer --service dynamic-containment --fleet uk-cold-loads --set deviceCount=1e6 --block 4h
  thermofleet offer --service storage --fleet ducted-heat-pumps --weather my-town.epw --start 01-15 --duration 7d
  thermofleet offer --service ffr --print-service > my-service.json")]
pub(super) struct Arguments {
    /// regulation, shed:DURATION, boost:DURATION, dynamic-containment, fcr, fcr-d, ffr, storage, or a service file
    #[arg(long, value_hint = clap::ValueHint::FilePath)]
    service: String,
    /// Print the service's file, to copy and change, and do nothing else
    #[arg(long)]
    print_service: bool,
    /// The time for which one offer stands
    #[arg(long, value_name = "TIME", default_value = "1h")]
    block: String,
    /// For regulation, a signal from -1 to 1 [default: made-up ones, like PJM's RegD]
    #[arg(long, value_name = "FILE[:COLUMN]", value_hint = clap::ValueHint::FilePath)]
    signal: Option<String>,
    /// The seeds to test [default: 59, and down to 10 for a fleet far larger than its sample]
    #[arg(long, value_name = "COUNT")]
    seeds: Option<u32>,
    /// The folder for the results
    #[arg(short, long, value_name = "DIR", default_value = "results")]
    output: PathBuf,
    #[command(flatten)]
    study: StudyFlags,
}

fn plain(value: &Value) -> serde_json::Value {
    match value {
        Value::Real(number) => json!(number),
        Value::Integer(number) => json!(number),
        Value::Boolean(flag) => json!(flag),
        Value::String(text) => json!(text),
    }
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Start> {
    let service = Service::named(&arguments.service)?;
    if arguments.print_service {
        console.say(service.text.trim_end());
        return Ok(Start::default());
    }
    let is_regulation = matches!(service.kind, Kind::Regulation { .. });
    if is_regulation && service.hold_for < LEAST_REGULATION {
        refuse!("{} lasts under five minutes, which has no score; lengthen it", quoted(&service.name));
    }
    let block = settings::in_si("the block", &arguments.block, BLOCK)?;
    let mut request = arguments.study.request()?;
    request.seeds = arguments.seeds.or(request.seeds);
    let mut warnings = parameters::complete(&mut request, &service)?;
    let prepared = request.prepare()?;
    let mut inputs = prepared.account.inputs;
    warnings.extend(prepared.account.warnings);
    let signals = match &arguments.signal {
        Some(file) if is_regulation => {
            let (signals, description, of_signal) = Signals::read(file, service.hold_for)?;
            inputs.push(("signal".into(), description));
            warnings.extend(of_signal);
            signals
        }
        Some(_) => {
            refuse!("--signal is for regulation, and {} has none; leave it out", quoted(&service.name))
        }
        None => Signals::MadeUp,
    };
    inputs.iter().for_each(|(name, line)| console.say(format_args!("{name}: {line}")));

    let mut staging = Staging::new(&arguments.output)?;
    let is_storage = matches!(service.kind, Kind::Storage { .. });
    // A battery's blocks are measured, and then tested together.
    let parts = period::ticks_in(prepared.study.duration, block) as u64 * if is_storage { 2 } else { 1 };
    let progress = console.progress(parts);
    let period = Period::new(&service, prepared.study, block, &progress)?;
    warnings.extend_from_slice(&period.warnings);
    let chance = FailureChance::new(period.simulated, period.setup.device_count);
    let seeds = *request.seeds.get_or_insert(chance.seeds_needed());
    if !chance.is_enough(seeds) {
        warnings.push(format!(
            "with {seeds} seeds, an offer has a chance of up to {:.0} % of failing in more than one seed in twenty; give --seeds {}",
            100.0 * chance.risk(seeds),
            chance.seeds_needed()
        ));
    }
    warnings.iter().for_each(|warning| console.warn(warning));
    let find = if is_storage { storage::find } else { blocks::find };
    let offers = find(&period, LeftAlone::new(&period, seeds, &progress)?, &signals, &progress)?;
    drop(progress);

    let (unit, input) = service.unit_and_input();
    let settings: BTreeMap<_, _> = period.settings.iter().map(|(name, value)| (name, plain(value))).collect();
    let summary = json!({
        "version": 1,
        "thermofleet": env!("CARGO_PKG_VERSION"),
        "service": service.name,
        "block": block,
        "offers": table::as_json(&offers.blocks),
        "delivery": { "unit": unit, "input": input, "settings": settings },
        "warnings": warnings,
        "inputs": inputs.iter().cloned().collect::<BTreeMap<_, _>>(),
        "study": request,
    });
    let mut sections = report::sections(&period, &offers, seeds);
    (sections[0].warnings, sections[0].inputs) = (warnings, inputs);
    sections[0].settings = format!(
        "// Save this as study.json, and give it to `thermofleet offer --service {} --block {}` of version {}.\n{}\n\n// The service:\n{}",
        quoted(&service.name),
        quoted(&arguments.block),
        env!("CARGO_PKG_VERSION"),
        serde_json::to_string_pretty(&request).expect("a request is plain data"),
        service.text.lines().map(|line| format!("// {line}\n")).collect::<String>()
    );
    table::write(&offers.blocks, staging.create("offer.csv")?)?;
    staging.write("summary.json", format!("{summary:#}\n"))?;
    staging.write("report.html", html(&sections))?;
    staging.commit()?;
    sections[0].figures.iter().for_each(|(label, value)| console.say(format_args!("{label}: {value}")));
    console.say(format_args!("Open {}", arguments.output.join("report.html").display()));
    Ok(prepared.account.start)
}
