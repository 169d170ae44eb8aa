//! The report of an offer: the offers over the period, and the test of the largest.

use super::{
    blocks::{Block, Offers},
    limit::Limit,
    period::Period,
    service::Kind,
    trial::Passed,
};
use crate::{
    cli::report::{Line, Plot, Section, power_unit},
    input::series::{wording::shown_length, year::shown_time},
};

/// The most points in a trial's plot.
const POINTS: usize = 4000;

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

fn shown_minute(time: f64) -> String {
    let shown = shown_time(time);
    shown.strip_suffix(":00").unwrap_or(&shown).into()
}

pub(super) fn sections(period: &Period, offers: &Offers, seeds: u32) -> Vec<Section> {
    let peak = offers.blocks.iter().map(|block| block.baseline.max(block.power)).fold(0.0, f64::max);
    let unit = power_unit(peak);
    let trials = offers.shown.1.iter().map(|(title, passed)| trial(period, title, passed, unit));
    [overview(period, &offers.blocks, seeds, unit)].into_iter().chain(trials).collect()
}

fn figures(blocks: &[Block], (watts, unit): (f64, &str)) -> Vec<(String, String)> {
    let mut figures = Vec::new();
    let mut add = |label: &str, value: String| figures.push((label.to_string(), value));
    let by_power = |a: &&Block, b: &&Block| a.power.total_cmp(&b.power);
    let shown =
        |block: &Block| format!("{:.3} {unit} from {}", block.power / watts, shown_minute(block.time));
    let offer = if blocks[0].battery.is_some() { "discharge limit" } else { "offer" };
    add(
        &format!("Mean {offer}"),
        format!("{:.3} {unit}", mean(blocks.iter().map(|block| block.power)) / watts),
    );
    if blocks.len() > 1 {
        blocks.iter().rev().max_by(by_power).inspect(|block| add(&format!("Largest {offer}"), shown(block)));
        blocks.iter().min_by(by_power).inspect(|block| add(&format!("Smallest {offer}"), shown(block)));
    }
    add("Mean baseline", format!("{:.3} {unit}", mean(blocks.iter().map(|block| block.baseline)) / watts));
    let batteries = || blocks.iter().filter_map(|block| block.battery);
    if blocks[0].battery.is_some() {
        add(
            "Mean charge limit",
            format!("{:.3} {unit}", mean(batteries().map(|battery| battery.power[1])) / watts),
        );
        let capacity = mean(batteries().map(|battery| battery.energy[1] - battery.energy[0]));
        add("Mean energy capacity", format!("{:.3} {unit}h", capacity / (3600.0 * watts)));
        add(
            "Standing loss",
            format!("{:.1} % an hour", 100.0 * mean(batteries().map(|battery| battery.standing_loss))),
        );
    }
    for limit in Limit::ALL {
        let (limited, (name, meaning)) = (blocks.iter().filter(|block| block.limit == limit), limit.words());
        let (count, empty) = (limited.clone().count(), limited.filter(|block| block.power == 0.0).count());
        let empty = if empty > 0 { format!(", {empty} of them to nothing") } else { String::new() };
        if count > 0 {
            add(
                &format!("Limited by {name} ({meaning})"),
                format!("{count} of {} blocks{empty}", blocks.len()),
            );
        }
    }
    let offered = || blocks.iter().filter(|block| block.power > 0.0);
    if offered().next().is_some() {
        let each = if blocks[0].battery.is_some() { "block" } else { "test" };
        add(
            &format!("Further starts of a device in a {each}"),
            format!("{:.2}", mean(offered().map(|block| block.starts))),
        );
        add(
            &format!("Kelvin-hours of a device in a {each}"),
            format!("{:.3}", mean(offered().map(|block| block.kelvin_hours))),
        );
    }
    figures
}

fn overview(period: &Period, blocks: &[Block], seeds: u32, (watts, unit): (f64, &str)) -> Section {
    // Two points for each block draw it as a step.
    let ends = blocks.iter().skip(1).map(|block| block.time).chain([period.time(period.ticks)]);
    let times =
        blocks.iter().zip(ends).flat_map(|(block, end)| [block.time, end - 1e-3 * (end - block.time)]);
    let line = |name: &str, value: &dyn Fn(&Block) -> f64| {
        Line::new(name, blocks.iter().flat_map(|block| [value(block); 2]))
    };
    let of_battery = |name: &str, value: &dyn Fn([f64; 2], [f64; 2]) -> f64| {
        line(name, &|block| block.battery.map_or(0.0, |battery| value(battery.power, battery.energy) / watts))
    };
    let baseline = line("baseline", &|block| block.baseline / watts);
    let mut plots = match period.service.kind {
        Kind::Storage { .. } => vec![
            Plot::new(
                "Power limits",
                unit,
                vec![
                    of_battery("discharge", &|power, _| -power[0]),
                    baseline,
                    of_battery("charge", &|power, _| power[1]),
                ],
            ),
            Plot::new(
                "Energy limits",
                &format!("{unit}h"),
                vec![
                    of_battery("greatest", &|_, energy| energy[1] / 3600.0),
                    of_battery("least", &|_, energy| energy[0] / 3600.0),
                ],
            ),
        ],
        _ => vec![Plot::new("Offer", unit, vec![line("offer", &|block| block.power / watts), baseline])],
    };
    let limits = Limit::ALL.into_iter().filter(|limit| blocks.iter().any(|block| block.limit == *limit));
    let by_limit = |limit: Limit| {
        line(limit.words().0, &|block| if block.limit == limit { block.power / watts } else { f64::NAN })
    };
    plots.extend([
        Plot::new("What limits it", unit, limits.map(by_limit).collect()),
        Plot::new("Further starts of a device", "", vec![line("starts", &|block| block.starts)]),
        Plot::new(
            "Shift of the mean temperature",
            "K h",
            vec![line("kelvin-hours", &|block| block.kelvin_hours)],
        ),
    ]);
    let block = shown_length(period.block as f64 * period.time_step());
    Section {
        title: format!("Offers of {}", period.service.name),
        introduction: period.service.description.clone(),
        note: format!(
            "Each block of {block} has the largest size that passes the test in {seeds} seeds of the fleet. It is for one call on a fleet \
             that has been left alone until then. The costs are those of that call, beyond the fleet's own."
        ),
        figures: figures(blocks, (watts, unit)),
        times: times.collect(),
        plots,
        ..Section::default()
    }
}

fn trial(period: &Period, title: &str, passed: &Passed, (watts, unit): (f64, &str)) -> Section {
    let points = || passed.points.iter().step_by(passed.points.len().div_ceil(POINTS));
    let mut due = Line::new("due", points().map(|point| point.due / watts));
    let edge = |side: usize| {
        points().map(|point| point.band.map_or(f32::NAN, |band| (band[side] / watts) as f32)).collect()
    };
    let mut note = String::new();
    if points().any(|point| point.band.is_some()) {
        due.band = vec![edge(0), edge(1)];
        note = match period.service.mean_over {
            0.0 => "Shading is the pass band.".into(),
            span => format!("Shading is the pass band, for means over {}.", shown_length(span)),
        };
    }
    let mut figures = Vec::new();
    if let (Some(score), Kind::Regulation { least_score, least_precision }) =
        (passed.score, &period.service.kind)
    {
        figures.push(("PJM score".into(), format!("{:.3}; {least_score} passes", score.total())));
        figures.push(("Precision".into(), format!("{:.3}; {least_precision} passes", score.precision)));
    }
    if let (Some(error), Kind::Storage { rms_error }) = (passed.rms_error, &period.service.kind) {
        figures.push((
            "RMS error".into(),
            format!("{:.1} % of the baseline; {:.1} % passes", 100.0 * error, 100.0 * rms_error),
        ));
    }
    let response = Line::new("response", points().map(|point| point.response / watts));
    Section {
        title: format!("The test of the largest offer: {title}"),
        figures,
        note,
        times: points().map(|point| point.time).collect(),
        plots: vec![Plot::new("Power above the baseline", unit, vec![response, due])],
        ..Section::default()
    }
}
