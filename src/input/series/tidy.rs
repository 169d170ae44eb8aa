//! Leaving out the numbers that mark a missing value, and putting the rest in order of time.

use super::{
    hints::Hints,
    numbers,
    quantity::Quantity,
    samples::{Missing, Series, Timing, usual_step},
    wording::shown_number,
};
use crate::{
    error::{Result, refuse},
    input::units::Conversion,
};

/// What publishers and loggers write where they have no value, with either sign.
const MARKS: [f64; 22] = [
    99.0,
    99.9,
    99.99,
    999.0,
    999.9,
    999.99,
    6999.0,
    7777.0,
    7999.0,
    8888.0,
    9900.0,
    9999.0,
    9999.9,
    9999.99,
    32_767.0,
    32_768.0,
    65_535.0,
    99_999.0,
    99_999.9,
    99_999.99,
    999_999.0,
    9_999_999.0,
];
/// The coldest and the hottest air on record, with a margin, K.
pub(super) const AIR: std::ops::RangeInclusive<f64> = 180.0..=335.0;

fn may_mark(value: f64) -> bool {
    // The last is the greatest number of single precision, give or take.
    value.abs() >= 99.0 && (MARKS.contains(&value.abs()) || value.abs() >= 1e20)
}

/// `unit` takes the values to SI. A mark is a number that is used as one, and that the others make absurd.
pub(super) fn drop_marks(series: &mut Series, unit: Conversion, hints: &Hints) {
    let quantity = hints.quantity;
    let is_silent = |value: f64| value == 0.0 && matches!(quantity, Quantity::Frequency(_));
    let others = series.values.iter().filter(|&&value| !may_mark(value) && !is_silent(value));
    let (low, high) =
        others.fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    let is_far = |value: f64, times: f64| low <= high && value.abs() > times * low.abs().max(high.abs());
    let si = |value: f64| value * unit.scale + unit.offset;
    let is_usual_mark = |value: f64| match quantity {
        Quantity::Temperature => {
            value <= -999.0
                || may_mark(value)
                    && (!AIR.contains(&si(value)) && !(low..=high).contains(&value)
                        || value < low.min(30.0) - 30.0)
        }
        Quantity::Frequency(_) if si(low) > 10.0 => {
            value <= 0.0 && low <= high || may_mark(value) && (value - high).abs() > 0.5 * high
        }
        _ if !may_mark(value) => false,
        Quantity::Irradiance => value < 0.0 || value >= 9999.0 && is_far(value, 3.0),
        // Markets do clear at 999.99 or 9999 a MWh, and just above their floor of -1000.
        Quantity::Price => {
            value <= -6999.0
                || is_far(value, 3.0) && (value == -999.0 || si(value).abs() > 20.0 && is_far(value, 10.0))
        }
        Quantity::Power => {
            is_far(value, 3.0) && !(0.0..6999.0).contains(&value) || value < low.min(0.0) - 98.0
        }
        _ => value.abs() >= 999.0 && is_far(value, 3.0),
    };
    let given: Option<Vec<f64>> = hints
        .missing
        .as_ref()
        .map(|marks| marks.iter().filter_map(|mark| numbers::parse(mark, false)).collect());
    let is_mark =
        |value: f64| given.as_ref().map_or_else(|| is_usual_mark(value), |given| given.contains(&value));
    let (mut dropped, mut doubtful) = (None, None);
    for at in 0..series.values.len() {
        let (value, line) = (series.values[at], series.lines[at]);
        if is_mark(value) {
            dropped.get_or_insert(value);
            series.miss(line);
        } else if given.is_none() && value.abs() >= 999.0 && may_mark(value) && is_far(value, 3.0) {
            doubtful.get_or_insert((value, line));
        }
    }
    series.retain(|series, at| !is_mark(series.values[at]));
    if let Some((value, line)) = doubtful {
        let value = shown_number(value);
        let cure = hints.cure("missing", &[&value], "leave the cell empty");
        series.warn(format!(
            "line {line}: {value} is far from all other values; if it marks a missing one, {cure}"
        ));
    }
    if let Some(Missing { count, first_line: line }) = series.missing {
        let marked = match dropped.filter(|_| given.is_none() && hints.has_flags) {
            Some(value) => format!(
                " (such as {}, which {} would keep)",
                shown_number(value),
                hints.flag("missing", "none")
            ),
            None => String::new(),
        };
        let bridge =
            if hints.is_held() { "the value before is held" } else { "a straight line bridges the gap" };
        let subject = if count == 1 {
            "a value is missing".into()
        } else {
            format!("{count} values are missing, the first")
        };
        series.warn(format!("{subject} at line {line}{marked}; {bridge}"));
    }
}

/// Sorts the samples, and drops those that are there twice.
pub(super) fn put_in_order(series: &mut Series, hints: &Hints) -> Result<()> {
    let first_fall = series.times.windows(2).position(|pair| pair[1] < pair[0]);
    if let Some(at) = first_fall {
        sort(series, series.lines[at + 1], hints)?;
    }
    let count = series.times.len();
    series.retain(|series, at| {
        series.times.get(at + 1) != Some(&series.times[at]) || series.values[at + 1] != series.values[at]
    });
    if series.times.len() < count {
        series.note(format!("{} of the rows repeat others", count - series.times.len()));
    }
    judge_clashes(series, first_fall.is_none(), hints)?;
    if series.times.len() < 2 || series.times.first() == series.times.last() {
        refuse!("the column has values at fewer than two times; give at least the first and the last");
    }
    Ok(())
}

/// Refuses plain numbers that neither rise nor are evenly spaced, since they are measurements. `line` is the first
/// that is out of order.
fn sort(series: &mut Series, line: u32, hints: &Hints) -> Result<()> {
    let count = series.times.len();
    let falls = series.times.windows(2).filter(|pair| pair[1] < pair[0]).count();
    let falls_often = falls > 1 && 5 * falls > count;
    series.sort();
    let step = usual_step(&series.times);
    let is_usual = |pair: &&[f64]| (pair[1] - pair[0] - step).abs() <= 0.01 * step;
    let is_mostly_even = 2 * series.times.windows(2).filter(is_usual).count() >= count;
    if series.timing == Timing::Plain && hints.time_columns.is_none() && falls_often && !is_mostly_even {
        let cure = hints.cure("time-column", &["COLUMN"], "put the times in the first column");
        refuse!(
            "line {line}: the numbers taken for the time go up and down; each time needs a row of its own, and if it has one, {cure}"
        );
    }
    series.warn(format!("line {line} is out of order, so the rows have been sorted by time"));
    Ok(())
}

/// Remarks on different values for one time, or refuses them if they are too many to be slips.
fn judge_clashes(series: &mut Series, was_sorted: bool, hints: &Hints) -> Result<()> {
    let (times, values) = (&series.times, &series.values);
    // A step is drawn with two values at one time: the one that held before, and the one that holds after.
    let is_step = |at: usize| {
        was_sorted && at > 0 && values[at - 1] == values[at] && times.get(at + 2) != Some(&times[at])
    };
    let mut clashes =
        (0..times.len().saturating_sub(1)).filter(|&at| times[at] == times[at + 1] && !is_step(at));
    if let Some(at) = clashes.next() {
        let (count, lines) =
            (1 + clashes.count(), format!("lines {} and {}", series.lines[at], series.lines[at + 1]));
        // A logger may sample faster than its stamps show.
        let is_fast = was_sorted && matches!(hints.quantity, Quantity::Power | Quantity::Frequency(_));
        let is_logged = is_fast || was_sorted && series.timing == Timing::Plain && 2 * count <= times.len();
        let are_many = count > 1 && 4 * count > times.len();
        if are_many && !is_logged || times.first() == times.last() {
            let by_time = hints.cure("time-column", &["DATE,HOUR"], "join them as 2024-07-15 14:00");
            let by_label = hints.cure("where", &["COLUMN=VALUE"], "keep the rows of one");
            refuse!(
                "{lines} have different values for the same time, as {count} rows have in all; if the time is in several columns, {by_time}; if there are several series, {by_label}"
            );
        }
        let remark = format!(
            "{lines} have different values for the same time ({count} in all); the later row counts from then on"
        );
        if is_fast && usual_step(times) <= 2.0 { series.note(remark) } else { series.warn(remark) }
    }
    Ok(())
}
