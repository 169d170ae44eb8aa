//! Real dates, and the year of 365 days in which a run counts its time.
//!
//! A *moment* is a reading of some clock, as seconds since that clock showed 1970-01-01 00:00.

use jiff_core::civil::{Date, date};

use crate::time::DAY;

/// Without a leap day, s.
pub(crate) const YEAR: f64 = 365.0 * DAY;
/// The year of a date that has none. It has a 29 February.
pub(super) const ANY_YEAR: i16 = 2000;
/// The years of a date that only its numbers show to be one.
pub(super) const YEARS: std::ops::RangeInclusive<i32> = 1850..=2100;

const EPOCH: Date = date(1970, 1, 1);

pub(crate) fn midnight(day: Date) -> f64 {
    f64::from(day.since(EPOCH)) * DAY
}

pub(crate) fn date_at(moment: f64) -> Date {
    let days = (moment / DAY).floor().clamp(-2e6, 2e6) as i32;
    EPOCH.checked_add(days).unwrap_or(EPOCH)
}

pub(super) fn date_of(year: i32, month: i32, day: i32) -> Option<Date> {
    Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// Seconds from 1 January to the beginning of a day. 29 February counts as 1 March.
pub(crate) fn day_start(month: i32, day: i32) -> Option<f64> {
    let (month, day) = if (month, day) == (2, 29) { (3, 1) } else { (month, day) };
    Some(f64::from(date_of(2001, month, day)?.day_of_year() - 1) * DAY)
}

/// `07-15 14:00:00`.
pub(crate) fn shown_time(time: f64) -> String {
    shown_moment(time.rem_euclid(YEAR)).split_off(5)
}

/// `2024-07-15 14:00:00`.
pub(crate) fn shown_moment(moment: f64) -> String {
    let (day, seconds) = (date_at(moment), moment.rem_euclid(DAY) as u32);
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    format!(
        "{:04}-{:02}-{:02} {hours:02}:{minutes:02}:{:02}",
        day.year(),
        day.month(),
        day.day(),
        seconds % 60
    )
}

/// Seconds since 1 January of a year, were every year one of 365 days.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub year: i16,
    /// Whether that year does without 1 March, and not without 29 February.
    pub keeps_leap_day: bool,
}

impl Axis {
    /// The axis of a signal that begins at `moment`.
    pub fn from(moment: f64) -> Self {
        let day = date_at(moment);
        Self { year: day.year(), keeps_leap_day: (day.month(), day.day()) == (2, 29) }
    }

    /// When in `year` the day that is left out begins.
    fn cut(&self, year: i16) -> f64 {
        if self.keeps_leap_day && year == self.year { 60.0 * DAY } else { 59.0 * DAY }
    }

    /// The time of a moment, and how far into the day that is left out it lies, if it does.
    pub fn locate(&self, moment: f64) -> (f64, Option<f64>) {
        let day = date_at(moment);
        let since = f64::from(day.day_of_year() - 1) * DAY + moment.rem_euclid(DAY);
        let past = if day.in_leap_year() { since - self.cut(day.year()) } else { -1.0 };
        let time = f64::from(day.year() - self.year) * YEAR + since - past.clamp(0.0, DAY);
        // A moment has less precision than a time, whose last digits it would fill with noise.
        ((time * 1e6).round() / 1e6, Some(past).filter(|past| (0.0..DAY).contains(past)))
    }

    pub fn time(&self, moment: f64) -> f64 {
        self.locate(moment).0
    }

    pub fn moment(&self, time: f64) -> f64 {
        let year = (f64::from(self.year) + (time / YEAR).floor()).clamp(-9000.0, 9000.0) as i16;
        let (first, since) = (date(year, 1, 1), time.rem_euclid(YEAR));
        midnight(first) + since + if first.in_leap_year() && since >= self.cut(year) { DAY } else { 0.0 }
    }

    /// Turns rising moments into times. Returns the times at which a day of samples was left out.
    pub fn fold(&self, times: &mut Vec<f64>, values: &mut Vec<f64>, held: bool) -> Vec<f64> {
        let (mut kept, mut cuts) = (0, Vec::new());
        for at in 0..times.len() {
            let (time, into_cut) = self.locate(times[at]);
            if let Some(into) = into_cut {
                // Unless the next day brings its own, the value in force at the cut stays.
                let replaced = times.get(at + 1).is_some_and(|&next| self.time(next) == time);
                if (held || replaced || into > 0.0) && cuts.last() != Some(&time) {
                    cuts.push(time);
                }
                if replaced || !held && into > 0.0 {
                    continue;
                }
            }
            (times[kept], values[kept]) = (time, values[at]);
            kept += 1;
        }
        times.truncate(kept);
        values.truncate(kept);
        cuts
    }
}
