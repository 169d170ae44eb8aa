//! Dates and times of day, however they are written.

use jiff_core::civil::Date;

use super::{
    year::{ANY_YEAR, YEARS, date_of, day_start},
    zone::Offset,
};
use crate::time::{DAY, HOUR};

/// How the months' names begin, in English and its neighbours.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "gen"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz", "mrt", "maa"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mei", "maj", "mag"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "ago"],
    &["sep", "set"],
    &["oct", "okt", "ott"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const FILLERS: [&str; 7] = ["t", "at", "st", "nd", "rd", "th", "de"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    Day,
    Month,
    Year,
}

/// A date as written, before it is known which of its numbers comes first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Written {
    Clear { year: Option<i32>, month: i32, day: i32 },
    Open { first: i32, second: i32, third: Option<i32>, dotted: bool },
}

impl Written {
    pub fn day(self, order: DateOrder) -> Option<Date> {
        let (year, month, day) = match (self, order) {
            (Self::Clear { year, month, day }, _) => (year, month, day),
            (Self::Open { first, second, third, .. }, DateOrder::Day) => (third, second, first),
            (Self::Open { first, second, third, .. }, DateOrder::Month) => (third, first, second),
            (Self::Open { first, second, third, .. }, DateOrder::Year) => (Some(first), second, third?),
        };
        let year = match year {
            None => ANY_YEAR.into(),
            Some(year @ 0..69) => 2000 + year,
            Some(year @ 69..100) => 1900 + year,
            Some(year) => year,
        };
        date_of(year, month, day).filter(|_| year < 5000)
    }

    pub fn has_year(self) -> bool {
        !matches!(self, Self::Clear { year: None, .. } | Self::Open { third: None, .. })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Stamp {
    pub date: Option<Written>,
    /// Since midnight.
    pub seconds: Option<f64>,
    pub zone: Option<Offset>,
    /// Whether it is the beginning of an interval whose end was written too.
    pub interval: bool,
}

/// The numbers and the month's name around a time of day.
#[derive(Default)]
struct Parts {
    /// Each with its count of digits.
    numbers: [(i32, usize); 6],
    count: usize,
    month: Option<i32>,
    dotted: bool,
}

fn begins(word: &str, start: &str) -> bool {
    word.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}

fn split_while(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|sign| !belongs(sign)).unwrap_or(text.len()))
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

pub(super) fn month_named(word: &str) -> Option<i32> {
    (1..).zip(MONTHS).find(|(_, names)| names.iter().any(|name| begins(word, name))).map(|(month, _)| month)
}

impl Stamp {
    /// A table's cell. Digits alone are a number, unless the whole column shows them to be [`Self::compact`].
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 96 || text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.' && text.len() < 6)
        {
            return None;
        }
        Self::single(text).or_else(|| Self::interval(text))
    }

    /// `20240715`, `2024071514`, `20240715:1400` or `20240715T140000Z`.
    pub fn compact(text: &str) -> Option<Self> {
        let number = |text: &str| text.parse::<i32>().ok();
        let (date, rest) = text.split_at_checked(8).filter(|(date, _)| digits(date).1.is_empty())?;
        let (year, month, day) = (number(&date[..4])?, number(&date[4..6])?, number(&date[6..])?);
        date_of(year, month, day).filter(|_| YEARS.contains(&year))?;
        let date = Some(Written::Clear { year: Some(year), month, day });
        if rest.is_empty() {
            return Some(Self { date, ..Self::default() });
        }
        let (mut rest, mut clock) = (rest.strip_prefix(['T', ':', ' ', '_', '-']).unwrap_or(rest), [0; 3]);
        for (at, part) in clock.iter_mut().enumerate() {
            match rest.split_at_checked(2).filter(|(pair, _)| digits(pair).1.is_empty()) {
                Some((pair, after)) => {
                    (*part, rest) = (number(pair)?, after.strip_prefix(':').unwrap_or(after))
                }
                None if at == 0 => return None,
                None => break,
            }
        }
        let seconds = Some(time_of_day(clock.map(f64::from)).filter(|seconds| *seconds <= DAY)?);
        let (mut stamp, mut parts) = (Self { date, seconds, ..Self::default() }, Parts::default());
        stamp.read_suffix(rest, &mut parts)?;
        Some(stamp).filter(|_| parts.count == 0)
    }

    /// `08 - 09`, `00:00 to 00:15`, or two whole stamps.
    fn interval(text: &str) -> Option<Self> {
        let hour = |text: &str| text.trim().parse::<u8>().ok().filter(|hour| *hour <= 24);
        if let Some((from, to)) = text.split_once(['-', '–']).and_then(|(from, to)| hour(from).zip(hour(to)))
        {
            let stamp = Self { seconds: Some(HOUR * f64::from(from)), interval: true, ..Self::default() };
            return Some(stamp).filter(|_| (from + 1) % 24 == to % 24);
        }
        let dashes = text.match_indices(['-', '–', '—', '/', '~']);
        dashes.chain(text.match_indices(" to ")).chain(text.match_indices(" bis ")).find_map(|(at, dash)| {
            let (from, to) =
                (Self::single(text[..at].trim())?, Self::single(text[at + dash.len()..].trim())?);
            let alike =
                from.seconds.is_some() == to.seconds.is_some() && (from.date.is_some() || to.date.is_none());
            alike.then_some(Self { interval: true, ..from })
        })
    }

    fn single(text: &str) -> Option<Self> {
        if let Some(stamp) = Self::compact(text) {
            return Some(stamp);
        }
        let (mut stamp, mut parts) = (Self::default(), Parts::default());
        let Some(colon) = text.find(':') else {
            parts.read(text)?;
            stamp.seconds = parts.take_clock()?;
            stamp.date = Some(parts.date(false)??);
            return Some(stamp);
        };
        let before = text[..colon].trim_end_matches(|sign: char| sign.is_ascii_digit());
        let (clock, after) =
            split_while(&text[before.len()..], |sign| sign.is_ascii_digit() || ":.,".contains(sign));
        let (hours, rest) = clock.trim_end_matches(',').split_once(':')?;
        let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
        let seconds = seconds.parse().or_else(|_| seconds.replace([',', ':'], ".").parse()).ok()?;
        let whole = |text: &str| text.parse::<u32>().ok().map(f64::from);
        stamp.seconds = Some(time_of_day([whole(hours)?, whole(minutes)?, seconds])?);
        parts.read(before)?;
        stamp.read_suffix(after, &mut parts)?;
        stamp.date = parts.date(true)?;
        // Without a date, `00:00-01:00` is far more often an interval than a time with its zone.
        if stamp.date.is_none() && !rest.contains(':') && after.trim_start().starts_with('-') {
            (stamp.zone, stamp.interval) = (None, true);
        }
        Some(stamp).filter(|stamp| stamp.date.is_none() || stamp.seconds <= Some(DAY))
    }

    /// Takes in what follows the time of day: AM or PM, a zone, or the rest of the date.
    fn read_suffix(&mut self, mut text: &str, parts: &mut Parts) -> Option<()> {
        let mut in_date = false;
        while let Some(first) = text.chars().next().filter(|first| *first != '[') {
            let rest = &text[first.len_utf8()..];
            text = if first.is_ascii_digit() {
                in_date = true;
                parts.push_number(text)?
            } else if first.is_alphabetic() {
                let (word, rest) = split_while(text, |sign| sign.is_alphabetic() || sign == '.');
                match month_named(word) {
                    Some(month) => parts.month = Some(month),
                    None => *self = self.with_word(word)?,
                }
                rest
            } else if "+-−".contains(first) && !in_date {
                let rest = split_while(rest, |sign| sign.is_ascii_digit() || sign == ':').1;
                self.zone = Some(Offset::signed(&text[..text.len() - rest.len()])?);
                rest
            } else {
                parts.dotted |= first == '.';
                Some(rest).filter(|_| {
                    first.is_whitespace() || "()*,".contains(first) || in_date && "-/.".contains(first)
                })?
            };
        }
        Some(())
    }

    /// With AM, PM or a zone's name. A name that is not known can still be the same in every row.
    pub fn with_word(self, word: &str) -> Option<Self> {
        let is = |names: [&str; 2]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
        let (morning, afternoon) = (is(["am", "a.m."]), is(["pm", "p.m."]));
        if morning || afternoon {
            let seconds =
                self.seconds.filter(|seconds| *seconds < if afternoon { DAY } else { 13.0 * HOUR })?
                    % (12.0 * HOUR);
            return Some(Self { seconds: Some(seconds + if afternoon { 12.0 * HOUR } else { 0.0 }), ..self });
        }
        Some(Self { zone: self.zone.or(Offset::named(word)), ..self }).filter(|_| word.len() <= 5)
    }
}

fn time_of_day([hours, minutes, seconds]: [f64; 3]) -> Option<f64> {
    (minutes < 60.0 && seconds < 61.0).then_some(HOUR * hours + 60.0 * minutes + seconds)
}

/// From `930`, `0930` or `093000`.
pub(super) fn clock_digits(number: i32, with_seconds: bool) -> Option<f64> {
    let number = if with_seconds { number } else { number.checked_mul(100)? };
    time_of_day([number / 10_000, number / 100 % 100, number % 100].map(f64::from))
        .filter(|seconds| (0.0..=DAY).contains(seconds))
}

impl Parts {
    /// Returns the text after the number.
    fn push_number<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        let (number, rest) = digits(text);
        *self.numbers.get_mut(self.count)? = (number.parse().ok()?, number.len());
        self.count += 1;
        Some(rest)
    }

    fn read(&mut self, mut text: &str) -> Option<()> {
        while let Some(first) = text.chars().next() {
            let rest = &text[first.len_utf8()..];
            text = if first.is_ascii_digit() {
                self.push_number(text)?
            } else if first.is_ascii_alphabetic() {
                let (word, rest) = split_while(text, char::is_alphabetic);
                if !WEEKDAYS.iter().any(|day| begins(word, day))
                    && !FILLERS.iter().any(|filler| filler.eq_ignore_ascii_case(word))
                {
                    self.month = Some(month_named(word).filter(|_| self.month.is_none())?);
                }
                rest
            } else {
                self.dotted |= first == '.' && self.count < 3;
                let parts_digits = first == ',' && self.month.is_none() && !digits(rest).0.is_empty();
                Some(rest)
                    .filter(|_| !parts_digits && (first.is_whitespace() || "-/.,_*年月日".contains(first)))?
            };
        }
        Some(())
    }

    /// A time of day without a colon, as in `2024-07-15T14`, `2024-07-15 1400` and `15.7.2024 14.00`.
    fn take_clock(&mut self) -> Option<Option<f64>> {
        let of_date = if self.month.is_some() { 2 } else { 3 };
        let mut clock = [0.0; 3];
        let seconds = match self.numbers.get(of_date..self.count).unwrap_or_default() {
            [] => return Some(None),
            &[(number, length @ (4 | 6))] => clock_digits(number, length == 6)?,
            parts if parts.len() <= 3 && parts.iter().all(|(_, length)| *length <= 2) => {
                clock.iter_mut().zip(parts).for_each(|(part, (number, _))| *part = f64::from(*number));
                time_of_day(clock).filter(|seconds| *seconds <= DAY)?
            }
            _ => return None,
        };
        self.count = of_date;
        Some(Some(seconds))
    }

    /// `Some(None)` if there is nothing. Two numbers alone are a date only `with_clock`.
    fn date(&self, with_clock: bool) -> Option<Option<Written>> {
        let (clear, dotted) = (|year, month, day| Written::Clear { year, month, day }, self.dotted);
        Some(Some(match (self.month, &self.numbers[..self.count]) {
            (None, []) => return Some(None),
            (Some(month), &[(day, 1..=2)]) => clear(None, month, day),
            (Some(month), &[(year, 4), (day, 1..=2)] | &[(day, 1..=2), (year, 2 | 4)]) => {
                clear(Some(year), month, day)
            }
            (None, &[(year, 4), (month, 1..=2), (day, 1..=2)]) => clear(Some(year), month, day),
            (None, &[(date, 8)]) if with_clock => clear(Some(date / 10_000), date / 100 % 100, date % 100),
            (None, &[(first, 1..=2), (second, 1..=2), (third, 2 | 4)]) => {
                Written::Open { first, second, third: Some(third), dotted }
            }
            (None, &[(first, 1..=2), (second, 1..=2)]) if with_clock => {
                Written::Open { first, second, third: None, dotted }
            }
            _ => return None,
        }))
    }
}

/// When a run is to start.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Start {
    /// Seconds since 1 January.
    pub time: f64,
    pub year: Option<i16>,
    pub on_leap_day: bool,
    /// How far the run's clock is ahead of UTC, s, if its signals or its zone have told.
    pub offset: Option<f64>,
}

impl Start {
    /// From `07-15`, `07-15 14:00`, `14:00` or a whole time stamp.
    pub fn parse(text: &str) -> Option<Self> {
        let stamp = Stamp::single(text).or_else(|| Stamp::single(&format!("{text} 0:00")))?;
        let seconds = stamp.seconds.unwrap_or(0.0);
        let Some(written) = stamp.date else { return Some(Self { time: seconds, ..Self::default() }) };
        let day = match (written, written.day(DateOrder::Day), written.day(DateOrder::Month)) {
            (Written::Open { third: None, .. }, _, month_first) => month_first?,
            (Written::Open { dotted: true, .. }, day_first, _) => day_first?,
            (_, Some(one), Some(other)) => Some(one).filter(|_| one == other)?,
            (_, one, other) => one.or(other)?,
        };
        Some(Self {
            time: day_start(day.month().into(), day.day().into())? + seconds,
            year: written.has_year().then(|| day.year()),
            on_leap_day: (day.month(), day.day()) == (2, 29),
            offset: None,
        })
    }
}
