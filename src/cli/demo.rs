//! `thermofleet demo`.

use std::path::PathBuf;

use super::{
    export,
    output::{Staging, cannot_write},
    report::{self, Line, Plot, Section},
    say,
    study::{Run, Study},
};
use crate::{
    Instance, Result,
    control::score::{PjmScore, rms_error},
    fleet::BINS,
    input::Signal,
    units::Unit,
};

/// Export the FMUs, run an hour of regulation and a loss of generation, and write a report.
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder for the FMUs, the results and the report
    #[arg(short, long, value_name = "DIR", default_value = "thermofleet-demo")]
    output: PathBuf,
}

struct Table {
    header: Vec<String>,
    rows: Vec<Vec<f64>>,
}

impl Table {
    fn of(study: &Study) -> Result<Self> {
        let run = Run::new(study)?;
        let (header, mut rows) = (run.header(), Vec::new());
        run.finish(|row| {
            rows.push(row.to_vec());
            Ok(())
        })?;
        Ok(Self { header, rows })
    }

    fn column(&self, name: &str) -> Vec<f64> {
        let at = self.header.iter().position(|own| own == name);
        self.rows.iter().filter_map(|row| Some(row[at?])).collect()
    }

    fn save(&self, staging: &mut Staging, name: &str) -> Result<()> {
        let mut writer = csv::Writer::from_writer(staging.create(name)?);
        let written = writer
            .serialize(&self.header)
            .and_then(|()| self.rows.iter().try_for_each(|row| writer.serialize(row)));
        written.and_then(|()| Ok(writer.flush()?)).map_err(|cause| cannot_write(name.as_ref(), cause))
    }
}

pub(super) fn run(arguments: &Arguments, library: Option<&'static [u8]>) -> Result<()> {
    let mut staging = Staging::new(&arguments.output)?;
    export::Plan::new(&Default::default(), library)?.stage(&mut staging)?;
    let sections = [regulation(&mut staging)?, loss_of_generation(&mut staging)?];
    staging.write("report.html", report::html(&sections))?;
    staging.commit()?;
    for section in &sections {
        say(&section.title);
        section.figures.iter().for_each(|(label, value)| say(format_args!("  {label}: {value}")));
    }
    say(format_args!(
        "The FMUs and results are in {0}. Open {1}",
        arguments.output.display(),
        arguments.output.join("report.html").display()
    ));
    Ok(())
}

/// Like a fast regulation signal: smooth, neutral in energy, and now and then at its limits of ±1.
fn regulation_signal(time: f64) -> f64 {
    let waves = [(0.55, 1130.0, 0.0), (0.45, 470.0, 3.0), (0.25, 190.0, 0.3), (0.1, 71.0, 2.9)];
    let wave = |(size, period, phase): (f64, f64, f64)| {
        size * libm::sin(std::f64::consts::TAU * time / period + phase)
    };
    (waves.map(wave).iter().sum::<f64>() * (time / 60.0).min(1.0)).clamp(-1.0, 1.0)
}

fn regulation(staging: &mut Staging) -> Result<Section> {
    let mut controller = Instance::new("Controller")?;
    controller.set("timeStep", 2.0)?;
    let baseline = controller.get_real("baselinePower")?;
    let times: Vec<f64> = (0..=1800).map(|tick| f64::from(2 * tick)).collect();
    let request: Vec<f64> = times.iter().map(|&time| 0.2 * baseline * regulation_signal(time)).collect();
    let table = Table::of(&Study {
        units: vec![Unit::named("Population")?, Unit::named("Controller")?],
        settings: vec![("timeStep".into(), 2.0.into())],
        inputs: vec![(
            "powerRequest".into(),
            Signal { times: times.clone(), values: request.clone(), held: true },
        )],
        start: 0.0,
        duration: 3600.0,
    })?;
    table.save(staging, "results.csv")?;
    let response: Vec<f64> = table.column("power").iter().map(|power| power - baseline).collect();
    let megawatts = |name, above: &[f64]| Line::new(name, above.iter().map(|above| (baseline + above) / 1e6));
    let bin = |bin: usize| {
        let [on, off] = ["onShare", "offShare"].map(|name| table.column(&format!("{name}[{bin}]")));
        let name = if bin == 1 {
            "cold".into()
        } else if bin == BINS {
            "warm".into()
        } else {
            format!("bin {bin}")
        };
        Line::new(&name, on.iter().zip(off).map(|(on, off)| 100.0 * (on + off)))
    };
    let score = PjmScore::new(&request, &response, 2.0).map_or(f64::NAN, |score| score.total());
    Ok(Section {
        title: "An hour of regulation".into(),
        introduction:
            "10,000 air conditioners follow a request of ±20 % of their baseline. The controller sees only \
            their metered power, and sends them all one set-point offset every 2 s."
                .into(),
        figures: vec![
            ("Baseline".into(), format!("{:.1} MW", baseline / 1e6)),
            (
                "RMS error, of baseline".into(),
                format!("{:.2} %", 100.0 * rms_error(&request, &response) / baseline),
            ),
            ("PJM score".into(), format!("{score:.3}")),
        ],
        times,
        plots: vec![
            Plot::new("Power", "MW", vec![megawatts("fleet", &response), megawatts("requested", &request)]),
            Plot::new("Set-point offset", "K", vec![Line::new("offset", table.column("setpointOffset"))]),
            Plot {
                heat_map: true,
                ..Plot::new("Devices across the dead band", "%", (1..=BINS).map(bin).collect())
            },
        ],
        ..Section::default()
    })
}

fn loss_of_generation(staging: &mut Staging) -> Result<Section> {
    let with_share = |share: f64| {
        Table::of(&Study {
            units: vec![Unit::named("Population")?, Unit::named("Grid")?],
            settings: vec![("frequencyResponseShare".into(), share.into())],
            inputs: vec![(
                "disturbance".into(),
                Signal { times: vec![0.0, 5.0], values: vec![0.0, 5e7], held: true },
            )],
            start: 0.0,
            duration: 60.0,
        })
    };
    let tables = [("with relays", with_share(1.0)?), ("without", with_share(0.0)?)];
    tables[0].1.save(staging, "loss-of-generation.csv")?;
    let lines = |column: &str, scale: f64| {
        tables
            .iter()
            .map(|(name, table)| Line::new(name, table.column(column).iter().map(|value| value * scale)))
            .collect()
    };
    let lowest = |(name, table): &(&str, Table)| {
        (
            format!("Lowest frequency {name}"),
            format!("{:.3} Hz", table.column("frequency").into_iter().fold(f64::MAX, f64::min)),
        )
    };
    Ok(Section {
        title: "A loss of generation".into(),
        introduction: "A 1 GW system loses 50 MW at 5 s. The same fleet holds the frequency up with a relay in each device.".into(),
        figures: tables.iter().map(lowest).collect(),
        times: tables[0].1.column("time"),
        plots: vec![Plot::new("Frequency", "Hz", lines("frequency", 1.0)), Plot::new("Fleet power", "MW", lines("power", 1e-6))],
        ..Section::default()
    })
}
