//! `thermofleet fit`.

use std::path::PathBuf;

use super::{
    output::write_file,
    say, settings,
    tables::{Conventions, Source},
};
use crate::{
    Result,
    error::refuse,
    estimate::cycles::{Appliance, Assumptions, fleet_file},
    fleet::parameter::DEADBAND,
    input::{Range, series::Hints},
};

/// Fit a fleet to power traces of real appliances.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  thermofleet fit kitchen.csv cellar.csv -o fridges.json
  thermofleet fit 'meters.csv:freezer 1' 'meters.csv:freezer 2' --setpoint=-18degC --deadband 4K")]
pub(super) struct Arguments {
    /// A table of time and power for one appliance, in W unless its header says otherwise
    #[arg(required = true, value_name = "FILE[:COLUMN]")]
    traces: Vec<String>,
    /// The set-point to assume
    #[arg(long, default_value = "4degC", allow_hyphen_values = true)]
    setpoint: String,
    /// The width of the dead band to assume
    #[arg(long, default_value = "3K")]
    deadband: String,
    /// The room temperature to assume; below the set-point, the appliances heat
    #[arg(long, default_value = "20degC", allow_hyphen_values = true)]
    room: String,
    #[command(flatten)]
    conventions: Conventions,
    /// The fleet file to write
    #[arg(short, long, value_name = "FILE", default_value = "fleet.json")]
    output: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let assumed = Assumptions {
        setpoint: settings::in_si("--setpoint", &arguments.setpoint, Range::TEMPERATURE)?,
        deadband: settings::in_si("--deadband", &arguments.deadband, DEADBAND.range)?,
        room: settings::in_si("--room", &arguments.room, Range::TEMPERATURE)?,
    };
    let mut appliances = Vec::new();
    for trace in &arguments.traces {
        let keywords = ["power", "w", ""].map(String::from).into();
        let mut series =
            Source::new(trace).read(Hints { keywords, any_date: true, ..arguments.conventions.hints() })?;
        if let Some(unit) = &series.unit {
            let (scale, _) =
                settings::conversion("a trace", unit, Range::POWER).map_err(|error| error.within(trace))?;
            series.values.iter_mut().for_each(|value| *value *= scale);
        }
        match Appliance::fit(&series.times, &series.values) {
            Ok(own) => {
                let law = |law: crate::estimate::cycles::Weibull| {
                    format!(
                        "{:.1} min (Weibull shape {:.1}, scale {:.1})",
                        law.mean() / 60.0,
                        law.shape,
                        law.scale / 60.0
                    )
                };
                say(format_args!(
                    "{trace}: {:.1} W on average, {:.1} starts a day",
                    own.mean_power, own.starts_per_day
                ));
                say(format_args!(
                    "  runs at {:.0} W for {}\n  rests for {}",
                    own.running_power,
                    law(own.on_time),
                    law(own.off_time)
                ));
                appliances.push(own);
            }
            Err(reason) => eprintln!("warning: {trace} is left out: {reason}"),
        }
    }
    if appliances.is_empty() {
        refuse!(
            "no trace cycles; give one that covers at least three whole cycles, in watts or with its unit in the header"
        );
    }
    write_file(&arguments.output, fleet_file(&appliances, assumed)?)?;
    say(format_args!("Wrote {}", arguments.output.display()));
    Ok(())
}
