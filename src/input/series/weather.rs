//! Weather files whose rows have no header: EnergyPlus's EPW, and TMY2. TMY3 is an ordinary table.

use super::{
    hints::Hints,
    numbers,
    quantity::{WEATHER, Weather},
    records::{Lines, Records, Text},
    samples::{Series, Stamping, Statement, Timing},
    year::{YEAR, day_start},
    zone::offset_of_hours,
};
use crate::{
    error::{Result, quoted, refuse},
    time::HOUR,
};

/// The delimiter, if a file that begins with these lines is an EPW.
pub(super) fn epw_delimiter(head: &[String]) -> Option<u8> {
    let opens = |word: &str| {
        head.iter()
            .map(|line| line.trim_start_matches([' ', '"']))
            .find(|line| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)))
    };
    opens("DATA PERIODS").and(opens("LOCATION"))?.bytes().find(|byte| b",;\t".contains(byte))
}

/// Whether a file that begins with these lines is a TMY2: a station, and then rows of 142 characters.
pub(super) fn is_tmy2(head: &[String]) -> bool {
    let is_row = |line: &String| {
        line.is_ascii()
            && (141..=143).contains(&line.trim_end().len())
            && line.trim_start().bytes().take(16).all(|byte| byte.is_ascii_digit())
    };
    head.len() > 2 && head[1..3].iter().all(is_row) && !head[1].contains([',', ';', '\t'])
}

/// Whether a file that begins with these lines is a raw one of NOAA's Integrated Surface Database.
pub(super) fn is_raw_isd(head: &[String]) -> bool {
    let is_row = |line: &String| {
        line.len() >= 105
            && line.bytes().skip(15).take(12).all(|byte| byte.is_ascii_digit())
            && [28, 34, 87].iter().all(|&at| b"+-".contains(&line.as_bytes()[at]))
    };
    head.first().is_some_and(is_row)
}

/// The quantity that is wanted, and a series for it.
fn begin(format: &str, hints: &Hints) -> Result<(&'static Weather, Series)> {
    let Some(weather) = hints.quantity.weather().filter(|_| hints.column.is_none()) else {
        let inputs: Vec<&str> = WEATHER.iter().map(|weather| weather.input).collect();
        refuse!("{format} file gives only the weather; use it for {}, without a column", inputs.join(" or "));
    };
    let mut series =
        Series { timing: Timing::Typical, stamping: Stamping::End(Some(HOUR)), ..Series::default() };
    series.statements.push(Statement { text: format!("({})", weather.unit), source: "the format" });
    series.findings.column = format!("the {} of {format} file", weather.title);
    Ok((weather, series))
}

/// Weather files keep the site's standard time all year.
pub(super) fn set_standard_time(series: &mut Series, hours: Option<f64>, hints: &Hints) {
    let given = hints.zone.as_ref().map(|zone| zone.standard());
    series.set_standard_time(given.or(hours.and_then(offset_of_hours)));
}

/// Counts on over New Year, and leaves out 29 February.
#[derive(Default)]
struct Days {
    years: f64,
    last: f64,
}

impl Days {
    /// `None` for no date, and `Some(None)` for the leap day.
    fn start(&mut self, month: i32, day: i32) -> Option<Option<f64>> {
        let start = day_start(month, day)?;
        self.years += f64::from(start < std::mem::replace(&mut self.last, start) - 0.5 * YEAR);
        Some(Some(self.years * YEAR + start).filter(|_| (month, day) != (2, 29)))
    }
}

pub(super) fn epw(text: &mut dyn Text, delimiter: u8, hints: &Hints) -> Result<Series> {
    let (weather, mut series) = begin("an EPW", hints)?;
    let (mut records, mut zone, mut per_hour) = (Records::new(text, delimiter)?, None, 1_i32);
    while let Some(row) = records.next()? {
        if row.get(0).eq_ignore_ascii_case("LOCATION") {
            zone = numbers::parse_ungrouped(row.get(8));
        } else if row.get(0).eq_ignore_ascii_case("DATA PERIODS") {
            per_hour = numbers::whole(row.get(2)).unwrap_or(1).clamp(1, 60);
            break;
        }
    }
    let mut days = Days::default();
    let (mut last_hour, mut rows_in_hour, mut begins_at_zero) = (None, 0, false);
    while let Some(row) = records.next()? {
        let field = |at: usize| numbers::whole(row.get(at));
        let mut parsed = || {
            Some((
                days.start(field(1)?, field(2)?)?,
                field(3).filter(|hour| (1..=24).contains(hour))?,
                field(4)?,
            ))
        };
        let Some((day, hour, minute)) = parsed().filter(|_| row.len() > WEATHER[0].epw_field) else {
            refuse!(
                "line {} is no EPW row of year, month, day, hour from 1 to 24, minute, source and temperature; correct or remove it",
                row.line
            );
        };
        if last_hour.replace((day, hour)) != Some((day, hour)) {
            (rows_in_hour, begins_at_zero) = (0, minute == 0);
        }
        rows_in_hour += 1;
        // Each row is stamped at the end of its part of the hour, though some writers give the part's first minute.
        let minutes = match minute {
            _ if per_hour == 1 => 60,
            _ if begins_at_zero => per_hour.min(rows_in_hour) * 60 / per_hour,
            1..60 => minute,
            _ => 60,
        };
        let (Some(day), cell) = (day, row.get(weather.epw_field)) else { continue };
        match numbers::parse_ungrouped(cell) {
            Some(value) if value < weather.epw_missing => {
                series.push(day + f64::from(3600 * (hour - 1) + 60 * minutes), value, row.line)
            }
            None if !numbers::is_missing(cell) => refuse!(
                "line {}: {} is not a number; correct it, or leave the cell empty",
                row.line,
                quoted(cell)
            ),
            _ => series.miss(row.line),
        }
    }
    series.stamping = Stamping::End(Some(HOUR / f64::from(per_hour)));
    series.findings.time = "month, day and hour, at the end of each interval".into();
    set_standard_time(&mut series, zone, hints);
    Ok(series)
}

pub(super) fn tmy2(text: &mut dyn Text, hints: &Hints) -> Result<Series> {
    let (weather, mut series) = begin("a TMY2", hints)?;
    let (mut lines, mut line, mut days, mut zone) = (Lines::new(text)?, String::new(), Days::default(), None);
    let mut in_rows = false;
    while lines.read(&mut line)? {
        // An editor may have trimmed the blank that begins each line.
        let row = line.trim();
        let field = |from: usize, to: usize| row.get(from - 1..to - 1)?.trim().parse::<i32>().ok();
        if row.is_empty() {
            continue;
        }
        if !std::mem::replace(&mut in_rows, true) {
            zone = field(33, 36).map(f64::from);
            continue;
        }

        let mut parsed = || {
            Some((
                days.start(field(3, 5)?, field(5, 7)?)?,
                field(7, 9).filter(|hour| (1..=24).contains(hour))?,
                field(weather.tmy2_characters.start, weather.tmy2_characters.end)?,
            ))
        };
        match parsed() {
            Some((_, _, 9999)) => series.miss(lines.number),
            Some((Some(day), hour, value)) => series.push(
                day + HOUR * f64::from(hour),
                f64::from(value) / weather.tmy2_scale.recip(),
                lines.number,
            ),
            Some(_) => {}
            None => {
                refuse!("line {} is no TMY2 row; correct it, or use the station's EPW file", lines.number)
            }
        }
    }
    series.findings.time = "month, day and hour, at the end of each hour".into();
    set_standard_time(&mut series, zone, hints);
    Ok(series)
}
