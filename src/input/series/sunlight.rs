//! The global irradiance of a table that has only its two parts: the direct sun and the diffuse sky.

use std::f64::consts::TAU;

use super::{
    heading::{Heading, mentions, words},
    hints::Hints,
    numbers,
    quantity::Quantity,
    records::Text,
    refine::refine,
    samples::{Series, Timing},
    sheet::Sheet,
    table,
    time_columns::TimeColumns,
    value_column,
    zone::shown_offset,
};
use crate::{
    error::{Result, refuse},
    time::{DAY, HOUR},
};

/// Written as [`Quantity::keywords`] are.
const DIFFUSE: [&str; 4] = ["diffus", "difus", "=dhi", "=df"];
const DIRECT: [&str; 7] = ["=direct", "=direkte", "direktstrahl", "beam", "=dni", "=bhi", "=dn"];
const LEVEL: [&str; 2] = ["horiz", "=bhi"];
const FACING: [&str; 4] = ["normal", "beam", "=dni", "=dn"];
const MISLEADING: [&str; 7] = ["clear", "illum", "tilt", "inclin", "=poa", "array", "fraction"];

pub(super) struct Parts<'a> {
    direct: &'a Heading,
    diffuse: &'a Heading,
    /// Whether the direct sun is that on level ground, and not on a plane that faces it.
    is_level: bool,
}

impl<'a> Parts<'a> {
    /// Only where the table leaves no doubt of the columns, or of the plane.
    pub fn among(sheet: &Sheet, columns: &[&'a Heading]) -> Option<Self> {
        let has = |text: &str, keywords: &[&str]| keywords.iter().any(|keyword| mentions(text, keyword));
        let described: Vec<(&Heading, String)> = columns
            .iter()
            .map(|heading| (*heading, value_column::description(sheet, heading)))
            .filter(|(heading, text)| !has(text, &MISLEADING) && !heading.has_word(&value_column::REMARKS))
            .collect();
        let only = |kind: &[&str], plane: &[&str]| {
            let mut found = described.iter().filter(|(_, text)| has(text, kind) && has(text, plane));
            found.next().filter(|_| found.next().is_none()).map(|(heading, _)| *heading)
        };
        let level = only(&DIRECT, &LEVEL);
        let (direct, diffuse) = (level.or_else(|| only(&DIRECT, &FACING))?, only(&DIFFUSE, &DIFFUSE)?);
        (direct.column != diffuse.column).then_some(Self { direct, diffuse, is_level: level.is_some() })
    }
}

/// Latitude and longitude from the site's data, in degrees north and east.
fn site(sheet: &Sheet) -> Option<(f64, f64)> {
    let degrees = |names: &[&str], opposite: &[&str], greatest: f64| {
        [1.0, -1.0].into_iter().find_map(|sign| {
            let cell = sheet.datum(|name| {
                let words = words(name);
                words.first().is_some_and(|first| names.contains(&first.as_str()))
                    && words.iter().any(|word| opposite.contains(&word.as_str())) == (sign < 0.0)
            })?;
            Some(sign * numbers::parse_ungrouped(cell)?).filter(|angle| angle.abs() <= greatest)
        })
    };
    let latitude = degrees(&["lat", "latitude"], &["s", "south"], 90.0);
    latitude.zip(degrees(&["lon", "lng", "long", "longitude"], &["w", "west"], 180.0))
}

/// The sine of the sun's height, `utc` seconds after a New Year, by Spencer's Fourier series.
fn sun_height(utc: f64, (latitude, longitude): (f64, f64)) -> f64 {
    let season = TAU * (utc / DAY - 0.5) / 365.2422;
    let sum = |terms: &[(f64, f64)]| -> f64 {
        let harmonic = |(order, (cos, sin)): (usize, &(f64, f64))| {
            cos * libm::cos(order as f64 * season) + sin * libm::sin(order as f64 * season)
        };
        terms.iter().enumerate().map(harmonic).sum()
    };
    let declination =
        sum(&[(0.006918, 0.0), (-0.399912, 0.070257), (-0.006758, 0.000907), (-0.002697, 0.00148)]);
    let equation_of_time = sum(&[(0.0000075, 0.0), (0.001868, -0.032077), (-0.014615, -0.040849)]);
    let hour_angle = TAU * (utc.rem_euclid(DAY) / DAY - 0.5) + longitude.to_radians() + equation_of_time;
    let latitude = latitude.to_radians();
    libm::sin(latitude) * libm::sin(declination)
        + libm::cos(latitude) * libm::cos(declination) * libm::cos(hour_angle)
}

/// Takes the sun on a plane that faces it to level ground.
fn level(direct: &mut Series, sheet: &Sheet, hints: &Hints) -> Result<()> {
    let Some(site) = site(sheet).filter(|_| direct.timing != Timing::Plain) else {
        refuse!(
            "it has the direct and the diffuse sun, but no dates, latitude and longitude to join them by; \
             add rows such as \"Latitude,39.7\" and \"Longitude,-105.2\" at the top, or a column GHI"
        );
    };
    let ahead = direct.clock.offset.or(hints.site_zone.as_ref().map(|zone| zone.standard()));
    let ahead = ahead.unwrap_or_else(|| {
        let nearest = ((site.1 / 15.0).round() + f64::from(direct.clock.summer == Some(true))) * HOUR;
        let (zone, cure) =
            (shown_offset(nearest), hints.cure("timezone", &["ZONE"], "add a row \"Time Zone\""));
        direct.warn(format!(
            "the sun's height is worked out for times in {zone}, by the longitude; if they are not, {cure}"
        ));
        nearest
    });
    for (value, time) in direct.values.iter_mut().zip(&direct.times) {
        *value *= sun_height(time - ahead, site).max(0.0);
    }
    Ok(())
}

/// `None` unless the global irradiance is wanted, and the table has only its parts.
pub(super) fn read(text: &mut dyn Text, hints: &Hints) -> Result<Option<Series>> {
    if hints.quantity != Quantity::Irradiance || hints.column.is_some() {
        return Ok(None);
    }
    let sheet = Sheet::read(text, hints)?;
    let columns = value_column::candidates(&sheet, &TimeColumns::find(&sheet, hints)?.all);
    let global = value_column::marked(&sheet, &columns, &Hints { must_be_headed: true, ..hints.clone() });
    let Some(parts) = Parts::among(&sheet, &columns).filter(|_| global.is_none()) else { return Ok(None) };
    let mut part = |heading: &Heading, offset| {
        let hints = Hints { column: Some((heading.column + 1).to_string()), offset, ..hints.clone() };
        refine(table::read(text, &hints)?, &hints)
    };
    let (Some(mut direct), Some(diffuse)) = (part(parts.direct, None)?, part(parts.diffuse, hints.offset)?)
    else {
        return Ok(None);
    };
    if !parts.is_level {
        level(&mut direct, &sheet, hints)?;
    }
    let sum = |(time, value): (&f64, &f64)| {
        let at = diffuse.times.binary_search_by(|other| other.total_cmp(time)).ok()?;
        Some((*time, value + diffuse.values[at]))
    };
    (direct.times, direct.values) = direct.times.iter().zip(&direct.values).filter_map(sum).unzip();
    let (one, other) = (parts.direct.label(), parts.diffuse.label());
    if direct.times.first() == direct.times.last() {
        refuse!(
            "{one} and {other} both have values at fewer than two times; give at least the first and the last"
        );
    }
    let projected = if parts.is_level { "" } else { " by the sun's height" };
    direct.findings.column = format!("columns {one} (direct) and {other} (diffuse), joined{projected}");
    direct.findings.choice = None;
    let further: Vec<String> = diffuse
        .findings
        .warnings
        .into_iter()
        .filter(|warning| !direct.findings.warnings.contains(warning))
        .collect();
    direct.findings.warnings.extend(further);
    Ok(Some(direct))
}
