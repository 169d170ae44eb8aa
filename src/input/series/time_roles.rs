//! What part of a time each column may hold, by its cells and its heading.

use super::{
    heading::{self, Heading},
    numbers,
    row_time::hour_number,
    sheet::Sheet,
    stamp::{Stamp, month_named},
    zone::Offset,
};
use crate::input::units::seconds_in;

/// Words that qualify the name of a part of the time, and leave it that part.
const QUALIFIERS: [&str; 27] = [
    "delivery",
    "opr",
    "oper",
    "operating",
    "settlement",
    "trading",
    "trade",
    "market",
    "end",
    "ending",
    "ended",
    "begin",
    "beginning",
    "start",
    "starting",
    "local",
    "lst",
    "standard",
    "of",
    "the",
    "number",
    "no",
    "nr",
    "index",
    "id",
    "ept",
    "cpt",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// Dates, which may have a time of day, and whether they are digits alone.
    Date {
        timed: bool,
        compact: bool,
    },
    Clock,
    /// AM and PM, or the names of zones.
    Word,
    Year,
    Month,
    DayOfMonth,
    DayOfYear,
    Hour,
    Minute,
    Second,
    /// Counts the intervals of a day, or of an hour.
    Period,
    Other,
}

/// The names of the parts of a time, and the greatest value of each.
#[rustfmt::skip]
const PARTS: [(Role, &[&str], f64); 9] = [
    (Role::Year, &["year", "yr", "yyyy", "yy", "y", "jahr", "année", "annee", "año", "ano", "anno", "jaar", "år", "年"], 2200.0),
    (Role::Month, &["month", "mo", "mon", "mm", "m", "monat", "mois", "mes", "mese", "maand", "månad", "月"], 12.0),
    (Role::DayOfMonth, &["day", "dy", "dd", "d", "da", "daymonth", "tag", "jour", "día", "dia", "giorno", "dag", "日"], 31.0),
    (Role::DayOfYear, &["doy", "dayyear", "julianday", "jday", "day"], 366.0),
    (Role::Hour, &["hour", "hours", "hr", "hh", "h", "he", "hb", "hourending", "hourday", "stunde", "heure", "hora", "ora", "uur"], 2400.0),
    (Role::Minute, &["minute", "minutes", "min", "mi", "mn", "mm", "minuto"], 60.0),
    (Role::Second, &["second", "seconds", "sec", "ss"], 61.0),
    (Role::Period, &["period", "interval", "quarter", "sp", "tp", "periodo", "periode", "settlementperiod", "tradingperiod"], 300.0),
    (Role::Period, &["halfhour", "slot", "block", "時刻コード"], 300.0),
];

pub(super) fn role(sheet: &Sheet, heading: &Heading, earlier: &[Role]) -> Role {
    let column = heading.column;
    let has_length_unit = heading::bracketed(&heading.name).is_some_and(|unit| seconds_in(unit).is_some());
    for (compact, parse) in [(false, Stamp::parse as fn(&str) -> _), (true, Stamp::compact)] {
        if !(compact && has_length_unit) && sheet.mostly(column, |cell| parse(cell).is_some()) {
            let stamps = || sheet.cells(column).filter_map(parse);
            // A spreadsheet may give every date the time 00:00, and the day's last time of day a date.
            let timed = stamps().any(|stamp| stamp.seconds.is_some_and(|seconds| seconds > 0.0));
            let dated = 2 * stamps().filter(|stamp| stamp.date.is_some()).count() > stamps().count();
            return if dated { Role::Date { timed, compact } } else { Role::Clock };
        }
    }
    if sheet
        .mostly(column, |cell| Offset::named(cell).is_some() || ["am", "pm"].contains(&&*cell.to_lowercase()))
    {
        return Role::Word;
    }
    let words = heading::words(heading.name.split(['(', '[']).next().unwrap_or_default());
    let qualifies = |word: &String| QUALIFIERS.contains(&word.as_str()) || Offset::named(word).is_some();
    let name: String = words.into_iter().filter(|word| !qualifies(word)).collect();
    let fits = |&&(role, names, greatest): &&(Role, &[&str], f64)| {
        let value = |cell: &str| match role {
            Role::Month => numbers::whole(cell).or(month_named(cell)).map(f64::from),
            Role::Hour | Role::Second | Role::Period => hour_number(cell),
            _ => numbers::whole(cell).map(f64::from),
        };
        names.contains(&name.as_str())
            && !(name == "mm" && role == Role::Month && earlier.contains(&Role::Hour))
            && sheet.mostly(column, |cell| value(cell).is_some_and(|value| (0.0..=greatest).contains(&value)))
    };
    PARTS.iter().find(fits).map_or(Role::Other, |(role, ..)| *role)
}
