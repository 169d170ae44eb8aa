//! Dates and times of day, however they are written.

use jiff::civil::{Date, Weekday};

pub(crate) const DAY: f64 = 86_400.0;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
/// Hours ahead of UTC. Only the differences within one file matter.
const ZONES: [(&str, f64); 30] = [
    ("z", 0.0),
    ("utc", 0.0),
    ("gmt", 0.0),
    ("bst", 1.0),
    ("wet", 0.0),
    ("west", 1.0),
    ("cet", 1.0),
    ("cest", 2.0),
    ("mez", 1.0),
    ("mesz", 2.0),
    ("eet", 2.0),
    ("eest", 3.0),
    ("ast", -4.0),
    ("adt", -3.0),
    ("est", -5.0),
    ("edt", -4.0),
    ("cst", -6.0),
    ("cdt", -5.0),
    ("mst", -7.0),
    ("mdt", -6.0),
    ("pst", -8.0),
    ("pdt", -7.0),
    ("akst", -9.0),
    ("akdt", -8.0),
    ("acst", 9.5),
    ("acdt", 10.5),
    ("aest", 10.0),
    ("aedt", 11.0),
    ("nzst", 12.0),
    ("nzdt", 13.0),
];

/// A time stamp as written, before it is known whether the day or the month comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Stamp {
    /// The year and the other two numbers in their order; `None` for a time of day alone.
    pub date: Option<[i32; 3]>,
    /// Whether the form itself says that the day comes first.
    pub day_first: Option<bool>,
    pub seconds: f64,
    /// Seconds ahead of UTC.
    pub zone: Option<f64>,
}

/// Seconds from 1 January to the beginning of a day. 29 February counts as 1 March.
pub(crate) fn day_start(month: i32, day: i32) -> Option<f64> {
    let (month, day) = if (month, day) == (2, 29) { (3, 1) } else { (month, day) };
    let date = Date::new(2001, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(f64::from(date.day_of_year() - 1) * DAY)
}

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 64 {
            return None;
        }
        let text = text.to_lowercase().replace("a.m.", "am").replace("p.m.", "pm");
        let Some(colon) = text.find(':') else {
            return Self::default().with_date(&text).filter(|stamp| stamp.date.is_some());
        };
        let before = text[..colon].trim_end_matches(|own: char| own.is_ascii_digit());
        let rest = &text[before.len()..];
        let (clock, after) = rest.split_at(
            rest.find(|own: char| !(own.is_ascii_digit() || ":.,".contains(own))).unwrap_or(rest.len()),
        );
        let parts: Vec<f64> =
            clock.split(':').map(|part| part.replace(',', ".").parse().ok()).collect::<Option<_>>()?;
        let (mut hours, minutes, seconds) = match parts[..] {
            [hours, minutes] => (hours, minutes, 0.0),
            [hours, minutes, seconds] => (hours, minutes, seconds),
            _ => return None,
        };
        let mut zone = None;
        for word in
            after.replace('+', " +").replace(['-', '−'], " -").replace(['(', ')'], " ").split_whitespace()
        {
            match word {
                "am" | "pm" if (1.0..=12.0).contains(&hours) => {
                    hours = hours % 12.0 + if word == "pm" { 12.0 } else { 0.0 }
                }
                _ if word.starts_with(['+', '-']) => zone = Some(zone_offset(word)?),
                // A name that is not known can still be the same in every row.
                _ if word.len() <= 5
                    && word.chars().all(char::is_alphabetic)
                    && word != "am"
                    && word != "pm" =>
                {
                    zone = zone
                        .or(ZONES.iter().find(|(name, _)| *name == word).map(|(_, hours)| 3600.0 * hours));
                }
                _ => return None,
            }
        }
        let stamp = Self { seconds: 3600.0 * hours + 60.0 * minutes + seconds, zone, ..Self::default() };
        let date = before
            .strip_suffix('t')
            .filter(|date| date.ends_with(|own: char| own.is_ascii_digit()))
            .unwrap_or(before);
        stamp.with_date(date).filter(|stamp| {
            minutes < 60.0 && seconds < 61.0 && (stamp.date.is_none() || stamp.seconds <= DAY)
        })
    }

    fn with_date(self, text: &str) -> Option<Self> {
        let words = text.split(|own: char| !own.is_alphanumeric()).filter(|word| !word.is_empty());
        let words: Vec<&str> =
            words.filter(|word| *word != "at" && !WEEKDAYS.iter().any(|day| word.starts_with(day))).collect();
        let month = |word: &str| Some(MONTHS.iter().position(|month| word.starts_with(month))? as i32 + 1);
        let number = |word: &str| word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse::<i32>().ok();
        let year = |word: &str| {
            word.parse::<i32>().ok().map(|year| if word.len() <= 2 { year + 2000 } else { year })
        };
        let (date, day_first) = match words[..] {
            [] => return Some(self),
            [first, second, third] if first.len() == 4 && year(first).is_some() => {
                ([year(first)?, month(second).or(number(second))?, number(third)?], Some(false))
            }
            [first, second, third] => match (month(first), month(second)) {
                (Some(month), _) => ([year(third)?, month, number(second)?], Some(false)),
                (_, Some(month)) => ([year(third)?, month, number(first)?], Some(false)),
                // Only people who put the day first write dates with dots.
                _ if [2, 4].contains(&third.len()) && second.len() <= 2 => {
                    ([year(third)?, number(first)?, number(second)?], text.contains('.').then_some(true))
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Self { date: Some(date), day_first, ..self })
    }

    /// The day, with `day_first` for a form that leaves the order open.
    pub fn day(&self, day_first: bool) -> Option<Date> {
        let [year, first, second] = self.date?;
        let (month, day) =
            if self.day_first.unwrap_or(day_first) { (second, first) } else { (first, second) };
        Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()
    }

    /// Whether clocks could be changed now: in the small hours of a Sunday in spring or autumn.
    pub fn may_follow_clock_change(&self, day: Date) -> bool {
        day.weekday() == Weekday::Sunday
            && [3, 4, 9, 10, 11].contains(&day.month())
            && (3600.0..=4.0 * 3600.0).contains(&self.seconds)
    }
}

/// `+2`, `+0530` or `-04:00`, in seconds.
fn zone_offset(word: &str) -> Option<f64> {
    let digits = word[1..].replace(':', "");
    let value = f64::from(digits.parse::<u16>().ok()?);
    let seconds = if digits.len() > 2 {
        3600.0 * (value / 100.0).floor() + 60.0 * (value % 100.0)
    } else {
        3600.0 * value
    };
    Some(if word.starts_with('-') { -seconds } else { seconds })
}

/// Seconds since 1 January, from `07-15`, `07-15 14:00`, `14:00` or a whole time stamp, whose year is dropped.
pub(crate) fn time_of_year(text: &str) -> Option<f64> {
    let stamp = Stamp::parse(text).or_else(|| Stamp::parse(&format!("2004-{text}")))?;
    if stamp.date.is_none() {
        return Some(stamp.seconds);
    }
    let day = stamp
        .day(true)
        .filter(|day| stamp.day(false).is_none_or(|other| other == *day))
        .or(stamp.day(false).filter(|_| stamp.day(true).is_none()))?;
    Some(day_start(day.month().into(), day.day().into())? + stamp.seconds)
}
