//! Which of the times in a table is the one to read.

use super::{
    heading::{self, Heading},
    hints::Hints,
    row_time::{Rules, Source, Within},
    samples::usual_step,
    sheet::Sheet,
    time_roles::{Role, role},
    time_sources::Finder,
};
use crate::{
    error::{Error, Result, quoted, refuse, suggestion},
    time::{DAY, HOUR},
};

pub(super) struct TimeColumns {
    pub source: Source,
    /// The same time in UTC, if the table has that too.
    pub utc: Option<Source>,
    /// Every column that tells the time in any way, and so holds no values.
    pub all: Vec<usize>,
}

/// The columns that the user names, divided by commas unless a heading has one.
fn chosen_columns(sheet: &Sheet, text: &str) -> Result<Vec<usize>> {
    let find = |name: &str| {
        heading::find(sheet.headings.iter(), name).first().map(|heading| heading.column).ok_or_else(|| {
            let cure = suggestion(name, sheet.headings.iter().take(30).map(Heading::key));
            Error::new(format!("there is no column {} to take the time from; {cure}", quoted(name)))
        })
    };
    find(text).map(|column| vec![column]).or_else(|_| text.split(',').map(find).collect())
}

impl TimeColumns {
    pub fn find(sheet: &Sheet, hints: &Hints) -> Result<Self> {
        let mut roles = Vec::new();
        for heading in &sheet.headings {
            roles.push(role(sheet, heading, &roles));
        }
        let mut finder = Finder { sheet, columns: (0..roles.len()).collect(), roles, chosen: false };
        let mut sources = finder.sources();
        let mut all: Vec<usize> = sources.iter().flat_map(Source::columns).collect();
        if !sources.is_empty() {
            all.extend(
                finder
                    .columns
                    .iter()
                    .filter(|&&at| finder.roles[at] != Role::Other && sheet.headings[at].name.len() > 2),
            );
        }
        if let Some(text) = &hints.time_columns {
            let columns = chosen_columns(sheet, text)?;
            finder = Finder {
                roles: columns.iter().map(|&at| finder.roles[at]).collect(),
                columns,
                chosen: true,
                sheet,
            };
            sources = finder.sources();
            all.clone_from(&finder.columns);
        }
        if sources.is_empty() {
            sources.push(finder.plain(hints)?);
            all.extend(sources[0].columns());
        }
        let stands_still = |source: &Source| {
            let columns = source.columns();
            sheet.sample.iter().all(|row| columns.iter().all(|&at| row.get(at) == sheet.sample[0].get(at)))
        };
        let is_daily = |source: &Source| {
            source.within == Within::None
                && source.probe(sheet).iter().flatten().all(|seconds| *seconds == 0.0)
        };
        let is_numbered = |source: &Source| matches!(source.within, Within::Number { .. });
        // The clock on the wall is the one that a fleet lives by.
        let rank = |source: &Source| {
            (
                is_daily(source),
                stands_still(source),
                source.is_utc(sheet, hints),
                source.says_end(sheet),
                is_numbered(source),
                !source.says_local(sheet),
            )
        };
        crate::sorting::sort_by_key(&mut sources, rank);
        let mut source = sources[0].clone();
        for rival in sources[1..].iter().filter(|rival| rank(rival) == rank(&sources[0])) {
            source = earlier_of(sheet, hints, source, rival)?;
        }
        let is_partner = |utc: &&Source| {
            utc.is_utc(sheet, hints) && !source.is_utc(sheet, hints) && !is_daily(utc) && !is_numbered(utc)
        };
        Ok(Self { utc: sources.iter().find(is_partner).cloned(), source, all })
    }
}

/// Of two times that nothing tells apart, the one that begins an interval. Two zones are the user's choice.
fn earlier_of(sheet: &Sheet, hints: &Hints, first: Source, second: &Source) -> Result<Source> {
    let (ones, others) = (first.probe(sheet), second.probe(sheet));
    let mut leads =
        ones.iter().zip(&others).filter_map(|(one, other)| Some(((*other)? - (*one)?).rem_euclid(DAY)));
    let Some(lead) = leads.next().filter(|lead| *lead != 0.0 && leads.take(3).all(|next| next == *lead))
    else {
        return Ok(first);
    };
    let step = usual_step(&ones.iter().flatten().copied().collect::<Vec<_>>()).abs();
    if lead + step == DAY {
        return Ok(second.clone());
    }
    if lead == step || lead % (0.5 * HOUR) != 0.0 || step == 0.0 {
        return Ok(first);
    }
    let row = &sheet.sample[0];
    let [one, other] = [&first, second].map(|source| {
        let columns = source.columns();
        let keys: Vec<String> = columns.iter().map(|&at| sheet.headings[at].key()).collect();
        (keys.join(","), quoted(&columns.iter().map(|&at| row.get(at)).collect::<Vec<_>>().join(" ")))
    });
    refuse!(
        "line {} has two times, {} and {}, and nothing says which is the local one; {}",
        row.line,
        one.1,
        other.1,
        hints.cure("time-column", &[&one.0, &other.0], "remove one, or head the other with UTC")
    )
}

impl Source {
    /// The time of day in the first rows, as far as it can be told before the whole table is seen.
    fn probe(&self, sheet: &Sheet) -> Vec<Option<f64>> {
        sheet
            .sample
            .iter()
            .take(400)
            .map(|row| Some(self.time_of_day(row, &Rules::default())?.rem_euclid(DAY)))
            .collect()
    }
}
