//! Which figures and plots a run gets.

use super::{Digest, Line, Plot, REQUESTED, Section};
use crate::{control::score::Scores, fleet::BINS, input::units::ZERO_CELSIUS, time::HOUR};

const PJM_RULE: &str = "The PJM score follows the rule of 2012, which PJM replaced in October 2025; 0.75 passes. \
    It leaves out hours in which nothing is requested, and a last part of under five minutes.";

pub(in crate::cli) fn section(digest: &Digest, scores: &[Scores], groups: &[String]) -> Section {
    let band = match (scores.len(), digest.is_coarse()) {
        (1, false) => String::new(),
        (1, true) => "Each point is the mean of several steps, and shading shows their range.".into(),
        (seeds, _) => format!(
            "Shaded lines are means over {seeds} seeds, with their 95 % confidence bands. Figures are means ± standard deviations."
        ),
    };
    let times = digest.column("time").map(|[_, first, _]| first).unwrap_or_default();
    Section {
        figures: figures(digest, scores),
        times,
        plots: plots(digest, groups),
        note: match scores.iter().any(|scores| scores.pjm_score.is_some()) {
            true => format!("{PJM_RULE} {band}").trim_end().into(),
            false => band,
        },
        ..Section::default()
    }
}

/// The size and the name of the unit that suits a fleet's power.
fn power_unit(digest: &Digest) -> (f64, &'static str) {
    let peak = ["power", "baselinePower", "loadPower", "disturbance"]
        .iter()
        .find_map(|name| digest.extremes(name).filter(|(_, high)| *high > 0.0));
    super::power_unit(peak.map_or(0.0, |(_, high)| high))
}

fn figures(digest: &Digest, scores: &[Scores]) -> Vec<(String, String)> {
    let (watts, power) = power_unit(digest);
    let mut figures = Vec::new();
    let mut add =
        |label: &str, value: &dyn Fn(&Scores) -> Option<f64>, scale: f64, digits: usize, unit: &str| {
            let values: Vec<f64> = scores.iter().filter_map(value).map(|value| value * scale).collect();
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            let spread = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
                / (values.len() as f64 - 1.0))
                .sqrt();
            let spread =
                if spread > 1e-9 * mean.abs() { format!(" ± {spread:.digits$}") } else { String::new() };
            if !values.is_empty() {
                figures.push((label.into(), format!("{mean:.digits$}{spread} {unit}").trim_end().into()));
            }
        };
    let extremes = |name: &str| digest.extremes(&format!("{name}.mean")).or_else(|| digest.extremes(name));
    let (peak, frequency) =
        (extremes("power").map(|(_, high)| high), extremes("frequency").filter(|(low, high)| low < high));
    add("Energy", &|run| peak.map(|_| run.energy), 1.0 / (HOUR * watts), 2, &format!("{power}h"));
    add("Peak power", &|_| peak, 1.0 / watts, 2, power);
    add("Peak over 15 minutes", &|run| peak.and(run.peak_15_minutes), 1.0 / watts, 2, power);
    add("Time saturated", &|run| run.time_saturated, 100.0, 1, "%");
    add("RMS error, of baseline", &|run| run.rms_error, 100.0, 2, "%");
    add("PJM score", &|run| run.pjm_score, 1.0, 3, "");
    let worst =
        |scores: &Scores| scores.lowest_pjm_score.filter(|lowest| Some(lowest + 5e-4) < scores.pjm_score);
    add("Its lowest hour", &worst, 1.0, 3, "");
    add("Time left out of it", &|scores| scores.unscored_hours.filter(|hours| *hours > 0.0), 60.0, 1, "min");
    add("Year of PJM's rule", &|scores| scores.pjm_score.map(|_| 2012.0), 1.0, 0, "");
    add("Lowest frequency", &|_| frequency.map(|(low, _)| low), 1.0, 3, "Hz");
    add("Frequency response", &|run| run.frequency_response, 1.0 / watts, 1, &format!("{power}/Hz"));
    add("Its lag", &|run| run.frequency_response_lag, 1.0, 2, "s");
    add("Rebound, of baseline", &|run| run.rebound_peak, 100.0, 1, "%");
    add("Starts an hour", &|run| run.starts_per_hour, 1.0, 2, "");
    add("Time outside comfort", &|run| run.time_outside_comfort, 100.0, 2, "%");
    add("Cost", &|run| run.cost, 1.0, 2, "");
    add("Saved by energy not used", &|run| run.saving_from_less_energy, 100.0, 1, "%");
    add("Saved by energy shifted", &|run| run.saving_from_shifting, 100.0, 1, "%");
    figures
}

fn plots(digest: &Digest, groups: &[String]) -> Vec<Plot> {
    let line = |label: &str, name: &str, convert: &dyn Fn(f64) -> f64| {
        let over_seeds = || {
            let part = |part: &str| digest.column(&format!("{name}.{part}")).map(|[mean, ..]| mean);
            Some([part("mean")?, part("low")?, part("high")?])
        };
        let banded = over_seeds().is_some() || digest.is_coarse();
        let [mean, low, high] = over_seeds()
            .or_else(|| digest.column(name))?
            .map(|values| Line::new(label, values.into_iter().map(convert)));
        Some(Line { band: if banded { vec![low.values, high.values] } else { Vec::new() }, ..mean })
    };
    let varying = |label: &str, name: &str, convert: &dyn Fn(f64) -> f64| {
        line(label, name, convert).filter(|_| digest.varies(name))
    };
    let (watts, unit) = power_unit(digest);
    let (power, celsius, same) =
        (|value: f64| value / watts, |value: f64| value - ZERO_CELSIUS, |value: f64| value);
    let requested =
        digest.column(REQUESTED).map(|[mean, ..]| Line::new("requested", mean.into_iter().map(power)));
    let group = |(index, name): (usize, &String)| line(name, &format!("groupPower[{}]", index + 1), &power);
    let powers = vec![
        line("fleet", "power", &power),
        requested.or_else(|| varying("target", "targetPower", &power)),
        line("baseline", "baselinePower", &power),
        line("estimate", "Estimator.power", &power),
    ];
    let plots = [
        ("Power", unit, powers),
        (
            "Power by group",
            unit,
            groups.iter().filter(|_| groups.len() > 1).take(6).enumerate().map(group).collect(),
        ),
        ("Frequency", "Hz", vec![varying("frequency", "frequency", &same)]),
        ("Voltage", "pu", vec![varying("voltage", "voltage", &same)]),
        ("Set-point offset", "K", vec![varying("offset", "setpointOffset", &same)]),
        (
            "Temperature",
            "°C",
            vec![
                line("devices", "meanTemperature", &celsius),
                varying("ambient", "ambientTemperature", &celsius),
            ],
        ),
        ("Time constant", "h", vec![line("identified", "inverseTimeConstant", &|rate| 1.0 / (HOUR * rate))]),
    ];
    let plots = plots
        .into_iter()
        .map(|(title, unit, lines)| Plot::new(title, unit, lines.into_iter().flatten().collect()));
    plots.chain([heat_map(digest)]).filter(|plot| !plot.lines.is_empty()).collect()
}

fn heat_map(digest: &Digest) -> Plot {
    let bin = |bin: usize| {
        let [on, off] = ["onShare", "offShare"].map(|name| {
            digest.column(&format!("{name}[{bin}]")).filter(|_| digest.varies("meanTemperature"))
        });
        let name = match bin {
            1 => "cold".into(),
            BINS => "warm".into(),
            _ => format!("bin {bin}"),
        };
        Some(Line::new(&name, on?[0].iter().zip(&off?[0]).map(|(on, off)| 100.0 * (on + off))))
    };
    Plot {
        heat_map: true,
        ..Plot::new("Devices across the dead band", "%", (1..=BINS).filter_map(bin).collect())
    }
}
