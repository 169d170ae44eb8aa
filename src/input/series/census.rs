//! Whether a table holds several series, and which column tells them apart.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    heading::Heading, hints::Hints, numbers, records::Record, rows::LABEL_LIMIT, sheet::Sheet,
    wording::listed,
};
use crate::{
    error::{Result, quoted, refuse},
    time::HOUR,
};

/// At how many times the rows are compared.
const PROBES: usize = 64;
/// How many columns are tried as labels.
const COLUMN_LIMIT: usize = 48;
/// A column with more different whole numbers than this is more often a measurement, even under a heading such as "meter".
const MOST_NUMBERED_SERIES: usize = 30;
/// In fewer rows, labels may alternate by chance.
const FEWEST_ALTERNATING: usize = 12;
/// A longer cell is a remark, and no label.
const LONGEST_LABEL: usize = 299;
/// Words that head a label, though not always that of a series: a tariff has zones too.
const LABEL_WORDS: [&str; 12] = [
    "name",
    "zone",
    "area",
    "region",
    "location",
    "hub",
    "type",
    "country",
    "city",
    "variable",
    "parameter",
    "series",
];

/// The rows that share a label.
struct Group {
    /// How many other labels came before its first row.
    rank: usize,
    earliest: f64,
    latest: f64,
    last_time: f64,
}

struct Tally<'a> {
    heading: &'a Heading,
    groups: BTreeMap<String, Group>,
    /// Each probe with the labels that it has.
    probed: BTreeSet<(usize, usize)>,
    /// How often time leaps back within a group.
    leaps: usize,
    /// How often the label differs from that of the row before.
    changes: usize,
    last_rank: usize,
}

pub(super) struct Census<'a> {
    tallies: Vec<Tally<'a>>,
    /// Some of the table's times, in order.
    probes: Vec<f64>,
    newest_first: bool,
    rows: usize,
    leaps: usize,
    last_time: Option<f64>,
}

/// Whether a column may tell series apart even if no time is there twice.
pub(super) fn may_label(heading: &Heading) -> bool {
    heading.names_identity() || heading.has_word(&LABEL_WORDS)
}

/// Some of `times`, for [`Census::new`].
pub(super) fn probes(times: &[f64]) -> Vec<f64> {
    let mut probes: Vec<f64> = times.iter().copied().step_by(times.len() / PROBES + 1).collect();
    crate::sorting::sort_by(&mut probes, f64::total_cmp);
    probes.dedup();
    probes
}

impl<'a> Census<'a> {
    /// Of the columns that are not `used` already. Measurements, which have fractions, label nothing.
    pub fn new(sheet: &'a Sheet, used: &[usize], probes: Vec<f64>, newest_first: bool) -> Self {
        let is_measured = |column: usize| {
            sheet.cells(column).any(|cell| {
                numbers::is_number(cell) && cell.contains(['.', ',']) && numbers::whole(cell).is_none()
            })
        };
        let is_place =
            |heading: &Heading| heading.has_word(&["lat", "latitude", "lon", "longitude", "height", "depth"]);
        let mut headings: Vec<&Heading> =
            sheet.headings.iter().filter(|heading| !used.contains(&heading.column)).collect();
        headings.retain(|heading| is_place(heading) || !is_measured(heading.column));
        crate::sorting::sort_by_key(&mut headings, |heading| {
            (sheet.mostly(heading.column, numbers::is_number), !may_label(heading))
        });
        let tally = |heading| Tally {
            heading,
            groups: BTreeMap::new(),
            probed: BTreeSet::new(),
            leaps: 0,
            changes: 0,
            last_rank: 0,
        };
        let tallies = headings.into_iter().take(COLUMN_LIMIT).map(tally).collect();
        Self { tallies, probes, newest_first, rows: 0, leaps: 0, last_time: None }
    }

    pub fn see(&mut self, row: &Record, time: f64) {
        let direction = if self.newest_first { -1.0 } else { 1.0 };
        // A change of clocks goes back by less.
        let leaps = |last: f64| usize::from((last - time) * direction > HOUR);
        let probe = self.probes.binary_search_by(|probe| probe.total_cmp(&time)).ok();
        self.rows += 1;
        self.leaps += self.last_time.replace(time).map_or(0, leaps);
        self.tallies.retain_mut(|tally| {
            let (label, rank) = (row.get(tally.heading.column), tally.groups.len());
            let group = match tally.groups.get_mut(label) {
                Some(group) => group,
                None => tally.groups.entry(label.into()).or_insert(Group {
                    rank,
                    earliest: time,
                    latest: time,
                    last_time: time,
                }),
            };
            tally.leaps += leaps(std::mem::replace(&mut group.last_time, time));
            (group.earliest, group.latest) = (group.earliest.min(time), group.latest.max(time));
            tally.changes += usize::from(std::mem::replace(&mut tally.last_rank, group.rank) != group.rank);
            tally.probed.extend(probe.map(|probe| (probe, group.rank)));
            tally.groups.len() <= LABEL_LIMIT && label.len() <= LONGEST_LABEL
        });
    }

    /// Whether there are several labels, with a row and a half each in the mean.
    fn has_recurring_labels(&self, tally: &Tally) -> bool {
        tally.groups.len() > 1 && 3 * tally.groups.len() <= 2 * self.rows
    }

    /// Whether a time has one and a half labels in the mean, and a third of them all, which a measurement's many
    /// values would not give.
    fn parts_times(&self, tally: &Tally) -> bool {
        let (found, probes) = (tally.probed.len(), self.probes.len());
        2 * found >= 3 * probes && 3 * found >= tally.groups.len() * probes
    }

    /// Whether the series stand one below the other: the label changes about as often as time leaps back, and explains
    /// three leaps in four.
    fn parts_runs(&self, tally: &Tally) -> bool {
        4 * tally.leaps < self.leaps
            && tally.groups.len() <= self.leaps + 1
            && tally.changes <= 2 * self.leaps
    }

    /// Whether the label changes in most rows.
    fn alternates(&self, tally: &Tally) -> bool {
        2 * tally.changes > self.rows && self.rows >= FEWEST_ALTERNATING
    }

    /// Refuses a table of several series. One whose rows pass from one source to the next gets a warning.
    /// The rows may be `in_order` though their times leap, as at the seams of a typical year.
    pub fn conclude(&self, in_order: bool, hints: &Hints) -> Result<Option<String>> {
        let mut warning = None;
        for tally in self.tallies.iter().filter(|tally| self.has_recurring_labels(tally)) {
            let mut groups: Vec<(&String, &Group)> = tally.groups.iter().collect();
            crate::sorting::sort_by(&mut groups, |(_, a), (_, b)| a.earliest.total_cmp(&b.earliest));
            let overlap = groups.windows(2).any(|pair| pair[1].1.earliest < pair[0].1.latest);
            let is_text =
                groups.iter().any(|(label, _)| !numbers::is_missing(label) && !numbers::is_number(label));
            let is_label = is_text || groups.len() <= MOST_NUMBERED_SERIES;
            if !is_label && !may_label(tally.heading) {
                continue;
            }
            let identifies = is_label && tally.heading.names_identity();
            let parts_runs = !in_order && self.parts_runs(tally);
            let alternates = is_text && may_label(tally.heading) && self.alternates(tally);
            crate::sorting::sort_by_key(&mut groups, |(_, group)| group.rank);
            let (column, labels) =
                (tally.heading.label(), listed(groups.iter().map(|(label, _)| quoted(label))));
            let cure = || {
                hints.cure(
                    "where",
                    &[&format!("{}={}", tally.heading.key(), groups[0].0)],
                    "keep the rows of one",
                )
            };
            if self.parts_times(tally) || overlap && (parts_runs || identifies || alternates) {
                refuse!(
                    "there are several series, as column {column} has {labels}; to choose one, {}",
                    cure()
                );
            }
            if identifies && warning.is_none() {
                warning = Some(format!(
                    "column {column} has {labels} in turn, which are read as one series; to choose one, {}",
                    cure()
                ));
            }
        }
        Ok(warning)
    }
}
