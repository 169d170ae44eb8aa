//! From the times that rows show to times that run on evenly: through midnight, changes of the clock, and
//! the seams of a typical year.

use jiff_core::civil::Weekday;

use super::{
    heading,
    hints::Hints,
    numbers,
    records::Record,
    samples::{Series, Stamping, Timing, rises_and_falls, usual_step},
    sheet::Sheet,
    year::{Axis, YEAR, date_at, shown_moment},
    zone::{Basis, Clock, Offset, Zone, offset_of_hours, shown_offset},
};
use crate::time::{DAY, HOUR};

/// What a table says of its clock.
pub(super) enum Stated {
    Nothing,
    /// The site's standard time, which may be known to be this far ahead of UTC.
    Standard(Option<f64>),
    Zone(Zone),
    /// The times are UTC already, and these are the rows' offsets, as [`Clock::of`] takes them.
    Offsets(Vec<(f64, Offset)>),
}

impl Stated {
    /// From the site's data above a table.
    pub fn above(sheet: &Sheet, hints: &Hints) -> Self {
        let hours = |cell: &str| numbers::parse_ungrouped(cell).and_then(offset_of_hours);
        if let Some(seconds) = sheet.datum(|name| name == "utc_offset_seconds").and_then(numbers::whole) {
            return Self::Zone(Zone::fixed(Offset::of(seconds.into())));
        }
        if let Some(cell) = sheet.datum(|name| ["time zone", "timezone", "time_zone", "tz"].contains(&name)) {
            let local = sheet.datum(|name| name == "local time zone").and_then(hours);
            match (hours(cell), (hints.find_zone)(cell)) {
                (Some(0.0), _) if local.is_some_and(|local| local != 0.0) => {
                    return Self::Zone(Zone::utc());
                }
                (Some(seconds), _) => return Self::Standard(Some(seconds)),
                (_, Some(zone)) => return Self::Zone(zone),
                _ => {}
            }
        }
        // TMY3 has its station, name, state, zone, latitude, longitude and height on one line, without names.
        let is_site =
            |title: &&Record| title.width() == 7 && title.iter().skip(3).take(4).all(numbers::is_number);
        if let Some(seconds) = sheet.preamble.first().filter(is_site).and_then(|site| hours(site.get(3))) {
            return Self::Standard(Some(seconds));
        }
        let titles = || sheet.preamble.iter().map(|title| heading::words(&title.joined()));
        let says_utc = |pair: &[String]| {
            ["in", "reference"].contains(&&*pair[0]) && ["utc", "gmt", "universal"].contains(&&*pair[1])
        };
        if titles().any(|words| words.windows(2).any(says_utc)) {
            Self::Zone(Zone::utc())
        } else if titles().any(|words| words.iter().any(|word| word == "lst")) {
            Self::Standard(None)
        } else {
            Self::Nothing
        }
    }
}

/// Turns a table that has its newest row first, and returns whether it had.
pub(super) fn face_forward(series: &mut Series) -> bool {
    let (rises, falls) = rises_and_falls(&series.times);
    let is_backward = falls > rises;
    if is_backward {
        series.reverse();
        series.note("the newest row comes first");
    }
    is_backward
}

/// Times of day without a date run on over midnight.
pub(super) fn run_over_midnight(times: &mut [f64]) {
    let (mut days, mut last) = (0.0, f64::MIN);
    for time in times {
        if *time < std::mem::replace(&mut last, *time) - 0.5 * DAY {
            days += DAY;
        }
        *time += days;
    }
}

/// Settles the clock of a dated series. `numbered` says that its hours are counted, so that a day may have 25.
pub(super) fn settle(series: &mut Series, stated: Stated, numbered: bool, hints: &Hints) {
    let stated = match stated {
        Stated::Offsets(offsets) => {
            series.clock = Clock::of(offsets);
            let ahead = series.clock.offset.unwrap_or(0.0);
            series.times.iter_mut().for_each(|time| *time += ahead);
            series.findings.time += &format!(", in {} at first by the rows", shown_offset(ahead));
            None
        }
        stated => Some(stated),
    };
    if series.timing == Timing::Dated && has_seams(&series.times) {
        series.timing = Timing::Typical;
        series.note("the year jumps between months, so it is a typical year");
    }
    let typical = series.timing == Timing::Typical;
    let (zone, reason) = match stated {
        None => (None, ""),
        Some(Stated::Zone(zone)) => {
            (Some(zone), if hints.zone.is_some() { "as given" } else { "by the file" })
        }
        Some(Stated::Standard(offset)) => {
            series.set_standard_time(offset);
            (None, "")
        }
        Some(_) if typical => {
            series.clock = Clock::standard(None);
            (None, "")
        }
        Some(_) => {
            if hints.site_zone.is_none() {
                follow_changes(series, numbered);
            }
            (hints.site_zone.clone(), "as the study is")
        }
    };
    if let Some(zone) = zone {
        series.findings.time += &format!(", in {} {reason}", zone.name);
        follow_zone(series, &zone, numbered, hints);
    }
    if let Some((moment, ahead)) = series.clock.changes.first() {
        series.note(format!("the clock changes on {}", &shown_moment(moment + ahead)[..10]));
    }
    if typical {
        forget_years(series);
    }
}

/// Whether the year jumps where the months run on.
fn has_seams(times: &[f64]) -> bool {
    let (axis, slack) =
        (Axis { year: 1970, keeps_leap_day: false }, (3.0 * usual_step(times).abs()).clamp(DAY, 32.0 * DAY));
    let (mut seams, mut length) = (0, 0.0);
    for pair in times.windows(2) {
        let mut step = pair[1] - pair[0];
        if step.abs() > 300.0 * DAY {
            let onward = (axis.time(pair[1]) - axis.time(pair[0])).rem_euclid(YEAR);
            if onward > 0.0 && onward <= slack {
                (step, seams) = (onward, seams + 1);
            }
        }
        length += step.max(0.0);
    }
    seams > 0 && length <= YEAR + DAY + slack
}

/// Takes each moment to the time of year that is nearest the one before. A leap day has none.
fn forget_years(series: &mut Series) {
    let axis = Axis { year: 1970, keeps_leap_day: false };
    // The midnight that ends 28 February is the one that begins 1 March, unless that has a row of its own.
    series.retain(|series, at| match axis.locate(series.times[at]) {
        (time, Some(into)) => {
            into == 0.0 && series.times.get(at + 1).is_none_or(|&next| (axis.time(next) - time) % YEAR != 0.0)
        }
        _ => true,
    });
    let mut last = None;
    for moment in &mut series.times {
        let time = Axis { year: date_at(*moment).year(), ..axis }.time(*moment);
        *moment = *last.insert(time + YEAR * ((last.unwrap_or(time) - time) / YEAR + 0.5).floor());
    }
    series.clock.changes.clear();
    if series.clock.basis == Basis::Local {
        let summer = if series.clock.summer == Some(true) { HOUR } else { 0.0 };
        series.times.iter_mut().for_each(|time| *time -= summer);
        series.clock = Clock::standard(series.clock.offset.map(|offset| offset - summer));
    }
}

/// Whether clocks could be changed at a moment: in the small hours of a Sunday on which some country does.
fn may_change(moment: f64, forward: bool, numbered: bool) -> bool {
    // A day whose hours are counted shows its length only when it ends.
    let moment = if numbered && moment.rem_euclid(DAY) <= HOUR && date_at(moment).weekday() == Weekday::Monday
    {
        moment - DAY
    } else {
        moment
    };
    let day = date_at(moment);
    let is_usual = match (day.month(), day.day()) {
        (3, 8..=14 | 25..=31) | (9, 24..=30) | (10, 1..=7) => true,
        (4, 1..=7) | (10, 25..=31) => !forward || day.year() < 2008,
        (month, _) => !forward && [3, 4, 9, 10, 11].contains(&month),
    };
    day.weekday() == Weekday::Sunday && is_usual && moment.rem_euclid(DAY) <= 4.0 * HOUR
}

/// Without a zone, a change of clocks shows as a step that is an hour off the usual one. Returns whether
/// there was any.
fn follow_changes(series: &mut Series, numbered: bool) -> bool {
    let (usual, times) = (usual_step(&series.times), &mut series.times);
    let mut jumps: Vec<(usize, f64)> = Vec::new();
    for at in (1..times.len()).filter(|_| usual > 0.0 && usual <= HOUR) {
        let jump = times[at] - times[at - 1] - usual;
        // A meter's steps are uneven, but it goes back for no other reason.
        let is_back =
            times[at] < times[at - 1] && (-HOUR - usual..-0.5 * HOUR).contains(&jump) && jump < -2.5 * usual;
        let is_hour = (jump.abs() - HOUR).abs() <= (0.5 * usual).min(60.0);
        let alternates = jumps.last().is_none_or(|&(last, before)| {
            before * jump < 0.0 && times[at] - times[last] > 60.0 * DAY
                || times[at] - times[last] > 300.0 * DAY
        });
        if (is_hour || is_back) && alternates && may_change(times[at], jump > 0.0, numbered) {
            jumps.push((at, HOUR.copysign(jump)));
        }
    }
    // Summer ends. A table that lacks an hour in spring, and repeats none in autumn, merely has a gap.
    let last = times.last().copied().unwrap_or_default();
    let ends = |index: usize| {
        jumps.get(index + 1).map_or(last - times[jumps[index].0] < 250.0 * DAY, |next| next.1 < 0.0)
    };
    let jumps: Vec<(usize, f64)> = (0..jumps.len())
        .filter(|&index| jumps[index].1 < 0.0 || ends(index))
        .map(|index| jumps[index])
        .collect();
    let (mut ahead, early) = (0.0, if matches!(series.stamping, Stamping::End(_)) { usual } else { 0.0 });
    for (index, &(from, jump)) in jumps.iter().enumerate() {
        ahead += jump;
        let to = jumps.get(index + 1).map_or(times.len(), |(next, _)| *next);
        times[from..to].iter_mut().for_each(|time| *time -= ahead);
        series.clock.changes.push((times[from] - early, ahead));
    }
    if let Some((_, jump)) = jumps.first() {
        (series.clock.basis, series.clock.summer) = (Basis::Local, Some(*jump < 0.0));
    }
    !jumps.is_empty()
}

fn follow_zone(series: &mut Series, zone: &Zone, numbered: bool, hints: &Hints) {
    let Some(&first) = series.times.first() else { return };
    if zone.is_fixed() {
        let offset = zone.at(first);
        // People write EST for a clock that shows EDT all summer.
        if offset.seconds != 0.0 && hints.zone.is_none() && follow_changes(series, numbered) {
            let summers =
                f64::from(series.clock.summer == Some(true)) - f64::from(offset.summer == Some(true));
            series.clock.offset = Some(offset.seconds + summers * HOUR);
        } else {
            series.clock = Clock::of(vec![(first, offset)]);
        }
        return;
    }
    if numbered && follow_changes(series, true) {
        series.clock.offset = Some(zone.first_at_wall(first).seconds);
        return;
    }
    // A stamp that ends an interval at the change may be written by the old clock or the new.
    let ends = matches!(series.stamping, Stamping::End(_));
    let choices =
        |wall: f64| ends.then(|| zone.at_wall(wall - 1.0)).into_iter().flatten().chain(zone.at_wall(wall));
    if let Some(at) = series.times.iter().position(|&wall| choices(wall).next().is_none()) {
        let standard = zone.at(series.times[at] - DAY).seconds;
        series.clock = Clock::standard(Some(standard));
        let cure = hints.cure("timezone", &["UTC"], "write the zone after each time");
        let (line, name) = (series.lines[at], &zone.name);
        series.warn(format!(
            "line {line} is in an hour that clocks in {name} skip, so the table is taken to be in {} all year; if it is in UTC, {cure}",
            shown_offset(standard)
        ));
        return;
    }
    let (mut offsets, mut last) = (Offsets::default(), f64::MIN);
    for time in &mut series.times {
        let offset = choices(*time)
            .find(|offset| *time - offset.seconds > last)
            .or(choices(*time).next())
            .unwrap_or(zone.first_at_wall(*time));
        last = *time - offset.seconds;
        *time = last;
        offsets.see(last, offset);
    }
    series.clock = Clock::of(offsets.changes);
    let ahead = series.clock.offset.unwrap_or(0.0);
    series.times.iter_mut().for_each(|time| *time += ahead);
    series.clock.basis = Basis::Local;
}

/// The rows' offsets, kept only where they change.
#[derive(Default)]
pub(super) struct Offsets {
    pub changes: Vec<(f64, Offset)>,
    pub last: Option<(f64, Offset)>,
}

impl Offsets {
    pub fn see(&mut self, moment: f64, offset: Offset) {
        match self.last.replace((moment, offset)) {
            Some((_, last)) if last.seconds == offset.seconds => {}
            // The rows may run either way, so both sides of a change are kept.
            last => self.changes.extend(last.into_iter().chain([(moment, offset)])),
        }
    }
}

/// Whole days that begin one step after midnight, and end at midnight, are stamped at their intervals' ends.
pub(super) fn suspect_ending(series: &mut Series, hints: &Hints) {
    let (Some(&first), Some(&last)) = (series.times.first(), series.times.last()) else { return };
    let (step, last) = (usual_step(&series.times), last + series.clock.ahead_at(last));
    let from_utc = series.clock.basis == Basis::Utc && step >= HOUR;
    if step > 0.0 && step <= HOUR && first.rem_euclid(DAY) == step && last.rem_euclid(DAY) == 0.0 && !from_utc
    {
        series.stamping = Stamping::End(None);
        let cure = hints.cure("stamps", &["start"], "head their column \"start\"");
        series.warn(format!("the times run from one step after midnight to midnight, so each is taken to end its interval; if not, {cure}"));
    }
}
