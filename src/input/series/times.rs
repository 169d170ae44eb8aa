//! A table's time column, as seconds since 1 January.

use jiff::civil::{Date, date};

use super::{
    Hints, YEAR, numbers,
    sheet::Sheet,
    split_unit,
    stamp::{DAY, Stamp, day_start},
};
use crate::{
    error::{Error, Result, quoted, refuse},
    input::units::seconds_in,
};

/// The time of each row, and whether they came from dates.
pub(super) fn read(sheet: &Sheet, hints: &Hints, decimal_comma: bool) -> Result<(Vec<f64>, bool)> {
    let cells = sheet.rows.iter().map(|(line, record)| {
        (*line, record.iter().take(sheet.time.end).skip(sheet.time.start).collect::<Vec<_>>().join(" "))
    });
    let cells: Vec<(u64, String)> = cells.collect();
    let unreadable = |(line, cell): &(u64, String)| {
        Error::new(format!("line {line}: {} is not a time; correct or remove the line", quoted(cell)))
    };
    if cells.first().is_some_and(|(_, cell)| Stamp::parse(cell).is_some()) {
        let stamps = cells
            .iter()
            .map(|cell| Stamp::parse(&cell.1).ok_or_else(|| unreadable(cell)))
            .collect::<Result<Vec<_>>>()?;
        if stamps[0].date.is_none() {
            return Ok((times_of_day(&stamps), false));
        }
        let heading = sheet.header[sheet.time.start].to_lowercase().replace(['.', '-'], "/");
        let headed =
            ["mm/dd/yy", "dd/mm/yy"].iter().position(|form| heading.contains(form)).map(|at| at == 1);
        let day_first = day_comes_first(
            &stamps,
            &cells,
            &Hints { day_first: hints.day_first.or(headed), ..hints.clone() },
        )?;
        let days = stamps
            .iter()
            .zip(&cells)
            .map(|(stamp, cell)| stamp.day(day_first).ok_or_else(|| unreadable(cell)));
        return Ok((calendar(&stamps, &days.collect::<Result<Vec<_>>>()?, hints.weather), true));
    }
    let values = cells
        .iter()
        .map(|cell| numbers::parse(&cell.1, decimal_comma).ok_or_else(|| unreadable(cell)))
        .collect::<Result<Vec<_>>>()?;
    let (name, unit) = split_unit(&sheet.header[sheet.time.start]);
    let name = name.to_lowercase();
    let since = |epoch: Date, days: f64| {
        let first = epoch
            .checked_add(jiff::SignedDuration::from_hours(24 * (values[0] * days).floor() as i64))
            .unwrap_or(epoch);
        let start = day_start(first.month().into(), first.day().into()).unwrap_or_default()
            - (values[0] * days).floor() * DAY;
        Ok((values.iter().map(|value| ((start + value * days * DAY) * 1e3).round() / 1e3).collect(), true))
    };
    match (values[0], unit.and_then(seconds_in).or_else(|| seconds_in(&name))) {
        (1e9..1e10, None | Some(1.0)) => since(date(1970, 1, 1), 1.0 / DAY),
        (1e12..1e13, _) => since(date(1970, 1, 1), 1e-3 / DAY),
        // A spreadsheet's day numbers, which it writes when a column of dates has lost its format.
        (2e4..8e4, None) if name.contains("date") || name.contains("stamp") || name == "dtm" => {
            since(date(1899, 12, 30), 1.0)
        }
        (2e4..8e4, None) if usual_step(&values).abs() < 1.0 => refuse!(
            "line {}: {} may be seconds or a spreadsheet's day number; head the column \"time (s)\" or \"date\"",
            cells[0].0,
            quoted(&cells[0].1)
        ),
        (_, None) if unit.is_some() => refuse!(
            "the time is in {}, which is unknown; use ms, s, min, h or d",
            quoted(unit.unwrap_or_default())
        ),
        (_, scale) => Ok((values.iter().map(|value| value * scale.unwrap_or(1.0)).collect(), false)),
    }
}

/// Times of day run on over midnight.
fn times_of_day(stamps: &[Stamp]) -> Vec<f64> {
    let mut days = 0.0;
    let time = |(at, stamp): (usize, &Stamp)| {
        if at > 0 && stamp.seconds < stamps[at - 1].seconds - 0.5 * DAY {
            days += DAY;
        }
        days + stamp.seconds
    };
    stamps.iter().enumerate().map(time).collect()
}

fn day_comes_first(stamps: &[Stamp], cells: &[(u64, String)], hints: &Hints) -> Result<bool> {
    let fits = |day_first| stamps.iter().filter(|stamp| stamp.day(day_first).is_some()).count();
    let doubtful = stamps.iter().position(|stamp| stamp.day(true) != stamp.day(false));
    match (hints.day_first, doubtful) {
        (Some(day_first), _) => Ok(day_first),
        (None, Some(_)) if fits(true) != fits(false) => Ok(fits(true) > fits(false)),
        (None, _) if hints.any_date && stamps.iter().all(|stamp| stamp.date == stamps[0].date) => Ok(true),
        (None, Some(at)) => {
            let (line, cell) = &cells[at];
            refuse!(
                "line {line}: {} may have the day or the month first; say which with --dates day-first or --dates month-first",
                quoted(cell)
            )
        }
        (None, None) => Ok(true),
    }
}

/// The earliest row is at its wall-clock time, and the others follow in real time, whatever clocks do.
fn calendar(stamps: &[Stamp], days: &[Date], weather: bool) -> Vec<f64> {
    let long = days.iter().any(|day| day.duration_since(days[0]).as_hours().abs() > 60 * 24);
    let midnights = if weather && long {
        in_common_years(days)
    } else {
        days.iter().map(|day| day.duration_since(days[0]).as_secs() as f64).collect()
    };
    let first = if midnights[0] > midnights[days.len() - 1] {
        days.len() - 1
    } else {
        midnights.iter().position(|time| time.is_finite()).unwrap_or(0)
    };
    let origin = day_start(days[first].month().into(), days[first].day().into()).unwrap_or_default();
    let time = |(stamp, midnight): (&Stamp, &f64)| {
        let ahead = stamp.zone.zip(stamps[first].zone).map_or(0.0, |(own, first)| own - first);
        origin + midnight - midnights[first] + stamp.seconds - ahead
    };
    let mut times: Vec<f64> = stamps.iter().zip(&midnights).map(time).collect();
    // Without zones, a change of clocks shows as a step that is an hour off the usual one.
    let (usual, mut changed) = (usual_step(&times), 0.0);
    for at in 1..times.len() {
        let jump = times[at] - changed - times[at - 1] - usual;
        if stamps[at].zone.is_none()
            && jump.abs() == 3600.0
            && usual > 0.0
            && stamps[at].may_follow_clock_change(days[at])
        {
            changed += jump;
        }
        times[at] -= changed;
    }
    times
}

/// The beginning of each day, were every year one of 365 days, whatever its number. A leap day has none.
fn in_common_years(days: &[Date]) -> Vec<f64> {
    let mut last = None;
    let midnight = |day: &Date| {
        let own = day_start(day.month().into(), day.day().into()).unwrap_or_default();
        let time = *last.insert(own + YEAR * ((last.unwrap_or(own) - own) / YEAR + 0.5).floor());
        if (day.month(), day.day()) == (2, 29) { f64::NAN } else { time }
    };
    days.iter().map(midnight).collect()
}

/// The median step between samples.
pub(crate) fn usual_step(times: &[f64]) -> f64 {
    let mut steps: Vec<f64> =
        times.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step != 0.0).collect();
    let middle = steps.len() / 2;
    if steps.is_empty() { 0.0 } else { *steps.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
