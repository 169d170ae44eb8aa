//! Which sheet of a workbook, or which file of an archive, holds the table.

use std::path::Path;

use super::container::{self, Part};
use crate::{
    error::{Result, quoted, refuse, suggestion},
    input::series::{
        Hints, Quantity,
        outline::{Outline, Role},
        wording::listed,
    },
};

/// How well a part fits what is wanted, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    NoTable,
    NoNumbers,
    Numbers,
    WantedColumn,
    WeatherFile,
}

impl Merit {
    fn of(part: &mut Part, hints: &Hints) -> Self {
        let Ok(outline) = Outline::read(&mut part.text, hints) else { return Self::NoTable };
        let is_weather = hints.quantity.weather().is_some() || hints.quantity == Quantity::Unknown;
        let has_column = |wanted: &String| {
            outline
                .columns
                .iter()
                .any(|column| column.name.to_lowercase().starts_with(&wanted.to_lowercase()))
        };
        match &hints.column {
            None if is_weather && part.name.to_lowercase().ends_with(".epw") => Self::WeatherFile,
            None if outline.quantities.contains(&hints.quantity) => Self::WantedColumn,
            Some(wanted) if has_column(wanted) => Self::WantedColumn,
            _ if outline.columns.iter().any(|column| column.role == Role::Numbers) => Self::Numbers,
            _ => Self::NoNumbers,
        }
    }
}

/// The one part that holds the table. Its name comes back as a message gives it.
pub(super) fn choose(mut parts: Vec<Part>, path: &Path, hints: &Hints) -> Result<Part> {
    let named =
        |part: Part| Part { name: if part.name.is_empty() { part.name } else { quoted(&part.name) }, ..part };
    if let Some(wanted) = hints.sheet.as_ref().filter(|_| parts.iter().any(|part| !part.name.is_empty())) {
        let is_wanted = |part: &Part| {
            [&*part.name, part.name.rsplit('/').next().unwrap_or_default()]
                .iter()
                .any(|name| name.trim().eq_ignore_ascii_case(wanted))
        };
        let numbered = || {
            wanted
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=parts.len()).contains(number))
                .map(|number| number - 1)
        };
        return match parts.iter().position(is_wanted).or_else(numbered) {
            Some(at) => Ok(named(parts.swap_remove(at))),
            None => refuse!(
                "it holds no {}; {}",
                quoted(wanted),
                suggestion(wanted, parts.iter().take(30).map(|part| &part.name))
            ),
        };
    }
    if parts.len() > 1 {
        let merits: Vec<Merit> = parts.iter_mut().map(|part| Merit::of(part, hints)).collect();
        let best = merits.iter().copied().max().unwrap_or(Merit::NoTable);
        if best == Merit::NoTable {
            refuse!(
                "none of {} has rows of a time and a number; give a table that has",
                listed(parts.iter().map(|part| quoted(&part.name)))
            );
        }
        parts =
            parts.into_iter().zip(merits).filter(|(_, merit)| *merit == best).map(|(part, _)| part).collect();
    }
    // Files that are named by their dates continue each other. Other names may be those of places.
    let pattern = |part: &Part| part.name.replace(|sign: char| sign.is_ascii_digit(), "");
    let is_dated = |part: &Part| {
        part.name.bytes().filter(u8::is_ascii_digit).count() >= 6 && pattern(part) == pattern(&parts[0])
    };
    if parts.len() > 1
        && parts.iter().all(is_dated)
        && path.extension().is_some_and(|end| end.eq_ignore_ascii_case("zip"))
    {
        crate::sorting::sort_by(&mut parts, |a, b| a.name.cmp(&b.name));
        if let Some(text) = container::joined(&mut parts)? {
            return Ok(Part { name: format!("its {} files joined", parts.len()), text });
        }
    }
    match parts.len() {
        0 => refuse!("it is empty; give a table"),
        1 => Ok(named(parts.remove(0))),
        _ => refuse!(
            "it holds several tables, {}; to choose one, {}",
            listed(parts.iter().map(|part| quoted(&part.name))),
            hints.cure("sheet", &[&parts[0].name], "save it alone")
        ),
    }
}
