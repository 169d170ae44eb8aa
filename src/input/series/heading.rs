//! A column's heading: its words, and a unit or a zone among them.

use super::{hints::Hints, quantity::Quantity, zone::Zone};
use crate::{error::quoted, input::units::Conversion};

const OPENING: [char; 4] = ['(', '[', '（', '［'];
const CLOSING: [char; 4] = [')', ']', '）', '］'];
/// Words for a column that tells a table's series apart.
const IDENTITIES: [&str; 16] = [
    "id",
    "entity",
    "station",
    "stations",
    "stn",
    "sensor",
    "device",
    "meter",
    "dataid",
    "node",
    "pnode",
    "ptid",
    "site",
    "channel",
    "appliance",
    "wban",
];

#[derive(Clone, Debug, Default)]
pub(super) struct Heading {
    /// From 0.
    pub column: usize,
    /// Empty where there is no header.
    pub name: String,
    /// Its cell in a row of units.
    pub unit: String,
    /// Its cells in other rows of the header.
    pub above: String,
}

impl Heading {
    /// As the user would name it.
    pub fn key(&self) -> String {
        if self.name.is_empty() { (self.column + 1).to_string() } else { self.name.clone() }
    }

    pub fn label(&self) -> String {
        if self.name.is_empty() { self.key() } else { quoted(&self.name) }
    }

    pub fn words(&self) -> Vec<String> {
        words(&self.name)
    }

    pub fn has_word(&self, among: &[&str]) -> bool {
        self.words().iter().any(|word| among.contains(&word.as_str()))
    }

    pub fn names_identity(&self) -> bool {
        let words = self.words();
        let labels = |word: &String| ["name", "no", "nr", "number", "code"].contains(&word.as_str());
        words.iter().rfind(|word| !labels(word)).is_some_and(|word| IDENTITIES.contains(&word.as_str()))
    }

    /// The name without the unit at its end.
    pub fn stem(&self) -> &str {
        let is_unit = |(_, unit): &(&str, &str)| Quantity::Unknown.unit(unit).is_some();
        let bracketed = self.name.strip_suffix(CLOSING).and_then(|rest| rest.rsplit_once(OPENING));
        let cut = bracketed.or_else(|| self.name.rsplit_once(['_', ' ', '/']).filter(is_unit));
        cut.map_or(&*self.name, |(stem, _)| stem.trim_end_matches([' ', '/', ',', '_']))
    }
}

/// The column that the user means by a heading, with or without its unit, or by a number from 1.
pub(super) fn find<'a>(
    headings: impl Iterator<Item = &'a Heading> + Clone,
    wanted: &str,
) -> Vec<&'a Heading> {
    let plain = |text: &str| text.trim().to_lowercase().replace(OPENING, "(").replace(CLOSING, ")");
    let wanted = plain(wanted);
    let tests: [&dyn Fn(&Heading) -> String; 5] = [
        &|heading| heading.name.clone(),
        &|heading| format!("{} [{}]", heading.name, heading.unit),
        &|heading| heading.stem().into(),
        &|heading| (heading.column + 1).to_string(),
        &|heading| heading.above.clone(),
    ];
    let matching = |test: &&dyn Fn(&Heading) -> String| {
        Some(headings.clone().filter(|heading| plain(&test(heading)) == wanted).collect::<Vec<_>>())
            .filter(|found| !found.is_empty())
    };
    tests.iter().find_map(matching).unwrap_or_default()
}

/// In lower case, parted by signs and where a capital follows a small letter.
pub(super) fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for sign in text.chars().take(400) {
        if last.is_lowercase() && sign.is_uppercase() && !(last == 'k' && sign == 'W') {
            spaced.push(' ');
        }
        spaced.extend(if sign.is_alphanumeric() { sign } else { ' ' }.to_lowercase());
        last = sign;
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// Whether `text` holds one of [`Quantity::keywords`].
pub(super) fn mentions(text: &str, keyword: &str) -> bool {
    let squeezed = || text.to_lowercase().replace(|sign: char| !sign.is_alphanumeric() && sign != '/', "");
    match keyword.strip_prefix('=') {
        Some(word) => squeezed() == word || words(text).iter().any(|found| found == word),
        None => squeezed().contains(keyword),
    }
}

pub(super) fn bare(cell: &str) -> &str {
    cell.trim_start_matches(OPENING).trim_end_matches(CLOSING).trim()
}

/// What stands in the last brackets.
pub(super) fn bracketed(text: &str) -> Option<&str> {
    Some(text.strip_suffix(CLOSING)?.rsplit_once(OPENING)?.1.trim())
        .filter(|inner| !["", "-"].contains(inner))
}

/// A unit that a text names.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct NamedUnit {
    pub name: String,
    pub conversion: Conversion,
    /// Whether the values count tenths of it.
    pub tenths: bool,
}

/// The unit of `quantity` in a heading or a sentence.
pub(super) fn unit_in(text: &str, quantity: Quantity) -> Option<NamedUnit> {
    let text: String = text.chars().take(400).collect();
    let parts = |sign: char| {
        sign.is_whitespace() || "_,;:=".contains(sign) || OPENING.contains(&sign) || CLOSING.contains(&sign)
    };
    let tokens: Vec<&str> = text
        .split(parts)
        .map(|token| token.trim_end_matches('.'))
        .filter(|token| !token.is_empty())
        .collect();
    let brackets =
        text.split(OPENING).skip(1).filter_map(|rest| Some(rest.split_once(CLOSING)?.0.trim().to_string()));
    // A letter alone is a unit only in brackets or at the end.
    let is_letter =
        |token: &String| token.trim_matches(|sign: char| !sign.is_ascii_graphic() && sign != '°').len() == 1;
    let lengths: &[usize] = if quantity == Quantity::Price { &[1] } else { &[2, 1] };
    let phrases = lengths.iter().flat_map(|&length| tokens.windows(length).map(|phrase| phrase.join(" ")));
    let endings = [
        tokens.last().map(|last| last.rsplit('/').next().unwrap_or(last).to_string()),
        words(&text).pop().map(|last| last.trim_start_matches("temp").trim_start_matches("tmp").to_string()),
    ];
    // The end of `EUR/MWh` or `m/s` is not the unit, as that of `power/W` is.
    let is_ratio =
        tokens.last().is_some_and(|last| last.contains('/') && Quantity::Unknown.unit(last).is_some());
    let endings = endings.into_iter().flatten().filter(|_| !is_ratio && quantity != Quantity::Unknown);
    let mut candidates = brackets.chain(phrases.filter(|phrase| !is_letter(phrase))).chain(endings);
    let (conversion, name) = candidates.find_map(|name| Some((quantity.unit(&name)?, name)))?;
    let lower = text.to_lowercase();
    let tenths = ["0.1 ", "0,1 ", "0.1°", "0,1°", "0.1deg", "1/10", "tenth", "zehntel"]
        .iter()
        .any(|mark| lower.contains(mark));
    let tenths = tenths && quantity == Quantity::Temperature;
    Some(NamedUnit { name, conversion, tenths })
}

/// The zone in a heading such as `time (UTC+1)`, `HourUTC` or `MTU (CET/CEST)`.
pub(super) fn zone_in(text: &str, hints: &Hints) -> Option<Zone> {
    let tokens = text.split(|sign: char| !sign.is_alphanumeric() && !"+-:/_".contains(sign));
    let whole =
        tokens.filter(|token| token.contains(['+', '-', '/']) && token.starts_with(char::is_alphabetic));
    let words = words(text)
        .into_iter()
        .filter(|word| (3..=4).contains(&word.len()) && word.chars().all(char::is_alphabetic));
    let lower = text.to_lowercase();
    let glued = ["utc", "gmt"]
        .into_iter()
        .filter(|name| lower.starts_with(name) || lower.ends_with(name))
        .map(String::from);
    whole.map(String::from).chain(words).chain(glued).find_map(|name| (hints.find_zone)(&name))
}
