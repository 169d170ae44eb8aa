//! The rows of a table that the user wants.

use std::collections::BTreeSet;

use super::{
    heading::{self, Heading},
    hints::{Condition, Hints},
    numbers,
    records::{Record, Records, Text},
    sheet::Sheet,
    wording::listed,
};
use crate::error::{Error, Result, quoted, refuse, suggestion};

/// How many of a column's different values are remembered.
pub(super) const LABEL_LIMIT: usize = 20_000;

pub(super) struct Rows<'a> {
    sheet: &'a Sheet,
    /// Each with its column. Several on one column are alternatives.
    pub conditions: Vec<(usize, &'a Condition)>,
}

/// Whether two cells name the same thing, whatever their case, or however a number is written.
fn same(cell: &str, wanted: &str) -> bool {
    let letters =
        |text| str::trim_end_matches(text, '.').chars().map(numbers::narrow).flat_map(char::to_lowercase);
    // Long identifiers differ in digits that a number would lose.
    let number =
        |text: &str| numbers::whole(text).filter(|_| text.starts_with(|sign: char| sign.is_ascii_digit()));
    letters(cell).eq(letters(wanted)) || number(wanted).is_some_and(|wanted| number(cell) == Some(wanted))
}

impl<'a> Rows<'a> {
    pub fn new(sheet: &'a Sheet, hints: &'a Hints) -> Result<Self> {
        let mut conditions = Vec::new();
        for condition in &hints.conditions {
            match heading::find(sheet.headings.iter(), &condition.column).first() {
                Some(heading) => conditions.push((heading.column, condition)),
                None if condition.optional => {}
                None => {
                    let cure =
                        suggestion(&condition.column, sheet.headings.iter().take(60).map(Heading::key));
                    refuse!("there is no column {} to choose rows by; {cure}", quoted(&condition.column))
                }
            }
        }
        Ok(Self { sheet, conditions })
    }

    /// Shows each row to `visit`, for as long as that returns `true`.
    pub fn scan(&self, text: &mut dyn Text, mut visit: impl FnMut(&Record) -> Result<bool>) -> Result<()> {
        let mut records = Records::new(text, self.sheet.delimiter)?;
        while let Some(row) = records.next()? {
            let meets = |column: usize| {
                self.conditions
                    .iter()
                    .any(|(at, condition)| *at == column && same(row.get(column), &condition.value))
            };
            let is_wanted = row.line >= self.sheet.sample[0].line
                && !row.is_comment()
                && self.conditions.iter().all(|(column, _)| meets(*column));
            if is_wanted && !visit(row)? {
                break;
            }
        }
        Ok(())
    }

    /// The error for conditions that no row meets.
    pub fn unmet(&self, text: &mut dyn Text) -> Result<Error> {
        let mut labels = vec![BTreeSet::new(); self.conditions.len()];
        Self { sheet: self.sheet, conditions: Vec::new() }.scan(text, |row| {
            for (seen, (column, _)) in labels.iter_mut().zip(&self.conditions) {
                if seen.len() < LABEL_LIMIT && !seen.contains(row.get(*column)) {
                    seen.insert(row.get(*column).to_string());
                }
            }
            Ok(true)
        })?;
        let unknown = labels
            .iter()
            .zip(&self.conditions)
            .find(|(seen, (_, condition))| !seen.iter().any(|label| same(label, &condition.value)));
        Ok(Error::new(match unknown {
            Some((seen, (column, condition))) => format!(
                "no row has {} in column {}; choose from {}",
                quoted(&condition.value),
                self.sheet.headings[*column].label(),
                listed(seen.iter().map(|label| quoted(label)))
            ),
            None => "no row meets all the conditions at once; leave one out".into(),
        }))
    }
}
