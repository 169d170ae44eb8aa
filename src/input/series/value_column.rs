//! Which of a table's columns holds the values, and what the table says of their unit.

use super::{
    heading::{self, Heading, mentions, unit_in},
    hints::Hints,
    numbers,
    quantity::Quantity,
    records::Record,
    row_time::{Within, hour_number},
    samples::{Choice, Stamping, Statement},
    sheet::Sheet,
    stamp::Stamp,
    time_columns::TimeColumns,
    wording::listed,
};
use crate::{
    error::{Result, quoted, refuse, suggestion},
    time::DAY,
};

/// Words for a column that tells of another one's values.
pub(super) const REMARKS: [&str; 10] =
    ["source", "uncert", "flag", "quality", "qc", "qn", "code", "status", "attributes", "count"];
const EXTREMES: [&str; 9] =
    ["min", "max", "minimum", "maximum", "std", "high", "low", "forecast", "accumulated"];

/// A table with a column for each time of day has at least this many: the hours of the shortest day.
pub(crate) const FEWEST_ACROSS: usize = 23;

/// The columns that may hold values.
pub(super) fn candidates<'a>(sheet: &'a Sheet, time: &[usize]) -> Vec<&'a Heading> {
    let is_index = |heading: &Heading| {
        let counts = || sheet.cells(heading.column).map(|cell| cell.parse::<u32>().ok().map(u64::from));
        time.iter().all(|&time| heading.column < time)
            && counts().zip(counts().skip(1)).all(|(one, next)| one.is_some_and(|one| next == Some(one + 1)))
    };
    let holds_values = |heading: &&Heading| {
        !time.contains(&heading.column)
            && sheet.cells(heading.column).any(numbers::is_number)
            && !is_index(heading)
    };
    let mut found: Vec<&Heading> = sheet.headings.iter().filter(holds_values).collect();
    narrow(&mut found, |heading| {
        !heading.names_identity() || sheet.cells(heading.column).any(|cell| numbers::whole(cell).is_none())
    });
    found
}

/// Keeps those that pass, unless none does.
fn narrow(headings: &mut Vec<&Heading>, test: impl Fn(&Heading) -> bool) {
    if headings.iter().any(|heading| test(heading)) {
        headings.retain(|heading| test(heading));
    }
}

/// What the lines around a table say after a column's name.
fn legend<'a>(sheet: &Sheet, lines: impl Iterator<Item = &'a Record>, heading: &Heading) -> Option<String> {
    let is_header = |line: &&Record| {
        sheet.headings.get(1).is_some_and(|second| {
            line.iter().take(3).any(|cell| cell == second.name) && line.len() >= sheet.headings.len()
        })
    };
    let opens = |line: &&Record| line.iter().take(2).any(|cell| cell.contains(&heading.name));
    lines.filter(|_| !heading.name.is_empty()).filter(opens).filter(|line| !is_header(line)).find_map(
        |line| {
            let line = line.joined();
            let entry = line.trim_start_matches(['#', ' ', '-', '*']);
            // The entries may be numbered, as in `7. GHI. Global irradiation (Wh/m2)`.
            let unnumbered =
                entry.trim_start_matches(|sign: char| sign.is_ascii_digit()).strip_prefix(['.', ')']);
            let rest = entry
                .strip_prefix(&heading.name)
                .or_else(|| unnumbered?.trim_start().strip_prefix(&heading.name))?;
            (rest.starts_with([' ', ':', '=', '\t']) || rest.starts_with(". ")).then(|| rest.into())
        },
    )
}

/// All that stands above the first row about a column.
pub(super) fn description(sheet: &Sheet, heading: &Heading) -> String {
    let legend = legend(sheet, sheet.preamble.iter(), heading).unwrap_or_default();
    format!("{} {} {legend}", heading.above, heading.name)
}

fn misleads(text: &str, quantity: Quantity) -> bool {
    let text = text.replace("above_ground", "").replace("above ground", "");
    quantity.misleading().iter().any(|word| mentions(&text, word))
}

/// The columns whose words mark them as the quantity best, and where those words are.
pub(super) fn marked<'a>(
    sheet: &Sheet,
    columns: &[&'a Heading],
    hints: &Hints,
) -> Option<(Vec<&'a Heading>, Choice)> {
    let quantity = hints.quantity;
    let input = hints.input.iter().map(|name| name.rsplit('.').next().unwrap_or(name).to_lowercase());
    let keywords: Vec<String> = input.chain(quantity.keywords().iter().map(ToString::to_string)).collect();
    type Describe<'a> = &'a dyn Fn(&Heading) -> String;
    let texts: [(Describe, &str); 3] = [
        (&|heading| heading.name.clone(), "its heading"),
        (&|heading| format!("{} {}", heading.above, heading.name), "the header"),
        (&|heading| legend(sheet, sheet.preamble.iter(), heading).unwrap_or_default(), "the legend"),
    ];
    let has_unit =
        |heading: &Heading| unit_in(&heading.name, quantity).or(unit_in(&heading.unit, quantity)).is_some();
    let by_words = texts.into_iter().find_map(|(text, mark)| {
        let described = columns
            .iter()
            .filter(|heading| !heading.has_word(&REMARKS))
            .map(|heading| (*heading, text(heading)));
        let described: Vec<(&Heading, String)> =
            described.filter(|(_, text)| !misleads(text, quantity)).collect();
        let with = |keyword: &String| {
            described
                .iter()
                .filter(|(_, text)| mentions(text, keyword))
                .map(|(heading, _)| *heading)
                .collect::<Vec<_>>()
        };
        let mut found = keywords.iter().map(with).find(|found| !found.is_empty())?;
        narrow(&mut found, |heading| {
            !heading::words(&text(heading)).iter().any(|word| EXTREMES.contains(&word.as_str()))
        });
        Some((found, Choice::MarkedBy(mark)))
    });
    by_words.or_else(|| {
        let found: Vec<&Heading> = columns
            .iter()
            .copied()
            .filter(|heading| has_unit(heading) && !misleads(&heading.name, quantity))
            .collect();
        Some((found, Choice::MarkedBy("its unit")))
            .filter(|(found, _)| !found.is_empty() && !hints.must_be_headed && quantity != Quantity::Unknown)
    })
}

/// The column, and why it is the one. `None` if it must be headed as the quantity, and none is.
pub(super) fn choose<'a>(
    sheet: &'a Sheet,
    time: &TimeColumns,
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<Option<(&'a Heading, Choice)>> {
    let columns = candidates(sheet, &time.all);
    let several = |columns: &[&Heading]| {
        // A heading that is there twice names neither.
        let is_unique =
            |heading: &Heading| columns.iter().filter(|other| other.name == heading.name).count() == 1;
        let label = |heading: &&Heading| match heading.name.is_empty() || is_unique(heading) {
            true => heading.label(),
            false => format!(
                "{} ({})",
                heading.column + 1,
                quoted(format!("{} {}", heading.above, heading.name).trim())
            ),
        };
        let cure = if hints.has_flags { "choose one as FILE:COLUMN from" } else { "keep only one of" };
        format!("there are several columns of numbers; {cure} {}", listed(columns.iter().map(label)))
    };
    if let Some(wanted) = &hints.column {
        // Its values may begin only after the sample.
        let used = time.source.columns();
        let may_hold = |heading: &&Heading| {
            !used.contains(&heading.column)
                && (sheet.cells(heading.column).next().is_none()
                    || sheet.cells(heading.column).any(numbers::is_number)
                    || sheet.sample.len() > 1000)
        };
        let mut found = heading::find(sheet.headings.iter().filter(may_hold), wanted);
        narrow(&mut found, |heading| heading.name == wanted.trim());
        return match found[..] {
            [heading] => Ok(Some((heading, Choice::Given))),
            [] => refuse!(
                "there is no column of numbers {}; {}",
                quoted(wanted),
                suggestion(wanted, columns.iter().take(60).map(|heading| heading.key()))
            ),
            _ => refuse!("{}", several(&found)),
        };
    }
    // A column may be empty all through the sample.
    let is_empty =
        |heading: &&Heading| sheet.cells(heading.column).next().is_none() && !heading.name.is_empty();
    let empty: Vec<&Heading> = sheet.headings.iter().filter(is_empty).collect();
    let found = marked(sheet, &columns, hints)
        .or_else(|| marked(sheet, &empty, hints).filter(|_| !hints.must_be_headed));
    // A table with a row for each series and time has one column for whatever they measure.
    let generic = || Some((heading::find(columns.iter().copied(), "value"), Choice::MarkedBy("its heading")));
    let found = found.or_else(|| generic().filter(|(found, _)| found.len() == 1 && !hints.must_be_headed));
    Ok(Some(match (found, &columns[..]) {
        (Some((found, choice)), _) if found.len() == 1 => (found[0], choice),
        (Some((found, _)), _) => refuse!("{}", several(&found)),
        (None, _) if hints.must_be_headed => return Ok(None),
        (None, []) => refuse!(
            "there is no column of numbers beside the time; add one, or correct the cells that should hold numbers"
        ),
        (None, &[only]) => {
            if misleads(&only.name, hints.quantity) {
                warnings.push(format!(
                    "{} is the only column of numbers, but its heading suggests something else",
                    only.label()
                ));
            }
            (only, Choice::Only)
        }
        // Plugs log the same power over several windows.
        (None, [first, ..])
            if hints.quantity == Quantity::Power && columns.iter().all(|heading| heading.name.is_empty()) =>
        {
            warnings.push(format!("column {} is read, but {}", first.label(), several(&columns)));
            (*first, Choice::First)
        }
        _ => refuse!("{}", several(&columns)),
    }))
}

/// In a table with a row for each day, the columns with their times of day.
pub(super) fn across(sheet: &Sheet, time: &TimeColumns) -> Option<(Vec<(usize, f64)>, Stamping)> {
    let used = time.source.columns();
    let others = || sheet.headings.iter().filter(|heading| !used.contains(&heading.column));
    let is_daily = time.source.within == Within::None
        && sheet
            .sample
            .iter()
            .take(50)
            .filter_map(|row| time.source.stamp(row))
            .all(|stamp| stamp.date.is_some() && stamp.seconds.unwrap_or(0.0) == 0.0);
    let clock = |heading: &Heading| {
        Some((heading.column, Stamp::parse(&heading.name).filter(|stamp| stamp.date.is_none())?.seconds?))
    };
    let mut columns: Vec<(usize, f64)> = others().filter_map(clock).collect();
    if columns.is_empty() {
        let is_hour = |name: &str| {
            ["", "h", "he", "hr", "hour", "p", "sp", "tp"].contains(
                &name.to_lowercase().split(|sign: char| !sign.is_alphabetic()).next().unwrap_or_default(),
            )
        };
        columns = others()
            .filter(|heading| is_hour(&heading.name))
            .filter_map(|heading| Some((heading.column, hour_number(&heading.name)?)))
            .collect();
        let count = [24.0, 48.0, 96.0].into_iter().find(|count| {
            (count - 1.0..=count * 25.0 / 24.0).contains(&columns.last().map_or(0.0, |last| last.1))
        })?;
        columns.iter_mut().for_each(|(_, number)| *number *= DAY / count);
    }
    let (first, last) = (columns.first()?.1, &mut columns.last_mut()?.1);
    if *last == 0.0 {
        *last = DAY;
    }
    let stamping = if first > 0.0 && *last >= DAY { Stamping::End(Some(first)) } else { Stamping::Start };
    (is_daily && columns.len() >= FEWEST_ACROSS && columns.is_sorted_by_key(|(_, seconds)| *seconds))
        .then_some((columns, stamping))
}

/// Where the table may give the column's unit, best first.
pub(super) fn statements(
    sheet: &Sheet,
    heading: &Heading,
    first: Option<&Record>,
    footer: &[Record],
    quantity: Quantity,
) -> Vec<Statement> {
    let name = heading.name.to_lowercase();
    let datum = sheet
        .datum(|datum| ["unit", "units", &format!("{name} units"), &format!("{name} unit")].contains(&datum));
    // A table may have several columns of units, each after the values that it is for.
    let is_units =
        |other: &&Heading| other.has_word(&["unit", "units", "uom", "einheit"]) && other.words().len() <= 3;
    let beside = sheet
        .headings
        .iter()
        .filter(is_units)
        .min_by_key(|other| (other.column < heading.column, other.column.abs_diff(heading.column)));
    let beside = beside
        .zip(first)
        .map(|(other, row)| format!("({})", row.get(other.column)))
        .filter(|unit| unit_in(unit, quantity).is_some());
    let mut places = vec![
        (Some(heading.name.clone()), "the heading"),
        (Some(format!("({})", heading.unit)), "the row of units"),
        (beside, "the column of units"),
        (legend(sheet, sheet.preamble.iter().chain(footer), heading), Statement::LEGEND),
        (datum.map(|unit| format!("({unit})")), "the site's data"),
        (heading::bracketed(&heading.above).map(|unit| format!("({unit})")), "the header"),
    ];
    if quantity == Quantity::Price {
        // A title's unit is the prices' only if it is money for energy, and no other title differs.
        let is_header =
            |title: &&Record| !heading.name.is_empty() && title.iter().any(|cell| cell == heading.name);
        let titles = sheet.preamble.iter().filter(|title| !is_header(title)).flat_map(Record::iter);
        let units: Vec<_> = titles
            .filter_map(|cell| unit_in(cell, quantity))
            .filter(|unit| unit.name.contains('/'))
            .collect();
        let agreed =
            units.first().filter(|first| units.iter().all(|unit| unit.conversion == first.conversion));
        places.push((agreed.map(|unit| unit.name.clone()), "the title"));
    }
    places.into_iter().filter_map(|(text, source)| Some(Statement { text: text?, source })).collect()
}
