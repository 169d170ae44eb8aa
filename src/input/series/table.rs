//! A series from a table of rows and columns. The text is read as a stream: its head to find the layout, as
//! much as settles what the head leaves open, once whole, and again if it may hold several series.

use super::{
    census::{self, Census},
    heading::{Heading, mentions},
    hints::Hints,
    numbers,
    quantity::Quantity,
    records::{Record, Text},
    row_time::{Day, Rules, Source, Within},
    rows::Rows,
    samples::{Series, Stamping, Statement, Timing},
    sheet::Sheet,
    stamp::Stamp,
    survey::{self, Survey},
    time_columns::TimeColumns,
    timeline::{self, Offsets, Stated},
    value_column,
    year::midnight,
    zone::{FURTHEST_HOURS, Offset},
};
use crate::{
    error::{Error, Result, quoted},
    time::{DAY, HOUR},
};

/// How many lines below a table may explain it.
const FOOTER_LIMIT: usize = 100;

/// How each row gives its time and its values.
struct Layout<'a> {
    sheet: &'a Sheet,
    source: &'a Source,
    rules: Rules,
    /// Each with what it adds to the row's time.
    columns: Vec<(usize, f64)>,
    /// The row's time in UTC, and by how much that is stamped earlier in its interval.
    utc: Option<(&'a Source, f64)>,
    /// Whether the stamps have their zones with them.
    zoned: bool,
}

/// What the reading of all rows leaves beside the series.
#[derive(Default)]
struct Remains {
    offsets: Offsets,
    first: Option<Record>,
    footer: Vec<Record>,
    /// The unit after the first number that has one.
    unit: Option<String>,
    /// For the first cell that is no number. Several series would explain it better.
    fault: Option<Error>,
    /// Whether a column that may label a series has changed.
    relabelled: bool,
}

/// The columns that hold the values.
struct Values<'a> {
    /// Of the first.
    heading: &'a Heading,
    /// Each with what it adds to the row's time.
    columns: Vec<(usize, f64)>,
    /// What the headings say, where there is a column for each time of day.
    stamping: Option<Stamping>,
}

/// `None` if the column must be headed as the quantity, and none is.
pub(super) fn read(text: &mut dyn Text, hints: &Hints) -> Result<Option<Series>> {
    let sheet = Sheet::read(text, hints)?;
    let time = TimeColumns::find(&sheet, hints)?;
    let rows = Rows::new(&sheet, hints)?;
    let mut series = Series::default();
    let Some(Values { heading, columns, stamping }) = find_values(&sheet, &time, &mut series, hints)? else {
        return Ok(None);
    };
    series.findings.conditions =
        rows.conditions.iter().map(|(_, met)| (met.column.clone(), met.value.clone())).collect();

    let (mut survey, mut any) = (Survey::new(&sheet, &time.source, hints), false);
    rows.scan(text, |row| {
        any = true;
        Ok(survey.see(row, columns.iter().map(|(column, _)| row.get(*column))))
    })?;
    if !any {
        return Err(rows.unmet(text)?);
    }
    let (rules, surveyed) = survey.conclude(&mut series.findings)?;
    series.stamping = stamping.filter(|_| hints.stamps_end.is_none()).unwrap_or(surveyed);
    if series.stamping == Stamping::Unsaid {
        infer_ending(&sheet, &time, heading, &mut series, hints);
    }
    let mut layout = Layout { sheet: &sheet, source: &time.source, rules, columns, utc: None, zoned: false };
    layout.find_offsets(time.utc.as_ref(), &mut series, hints);

    let remains = layout.collect(text, &rows, &mut series, hints)?;
    let probes = census::probes(&series.times);
    let typed = remains.unit.map(|unit| Statement { text: format!("({unit})"), source: "the cells" });
    let written =
        value_column::statements(&sheet, heading, remains.first.as_ref(), &remains.footer, hints.quantity);
    series.statements = typed.into_iter().chain(written).collect();
    let newest_first = timeline::face_forward(&mut series);
    layout.settle(&mut series, heading, remains.offsets, hints);

    if remains.relabelled || !series.times.is_sorted_by(|a, b| a < b) {
        let census = layout.take_census(text, &rows, &time, probes, newest_first)?;
        series.findings.warnings.extend(census.conclude(series.times.is_sorted(), hints)?);
    }
    remains.fault.map_or(Ok(Some(series)), Err)
}

fn find_values<'a>(
    sheet: &'a Sheet,
    time: &TimeColumns,
    series: &mut Series,
    hints: &Hints,
) -> Result<Option<Values<'a>>> {
    let across =
        value_column::across(sheet, time).filter(|_| hints.column.is_none() && !hints.must_be_headed);
    if let Some((columns, stamping)) = across {
        let [first, last] = [0, columns.len() - 1].map(|at| &sheet.headings[columns[at].0]);
        series.findings.column =
            format!("columns {} to {}, one for each time of day", first.label(), last.label());
        return Ok(Some(Values { heading: first, columns, stamping: Some(stamping) }));
    }
    let Some((heading, choice)) = value_column::choose(sheet, time, hints, &mut series.findings.warnings)?
    else {
        return Ok(None);
    };
    let (label, number) = (heading.label(), heading.column + 1);
    (series.findings.column, series.findings.choice) = (format!("column {label}"), Some(choice));
    if sheet.has_loose_header() && !heading.name.is_empty() {
        series.warn(format!(
            "the rows have more cells than there are headings; check that {label} is column {number}, or choose by number"
        ));
    }
    Ok(Some(Values { heading, columns: vec![(heading.column, 0.0)], stamping: None }))
}

/// For stamps that say nothing themselves: whether another column shows that they end their intervals.
fn infer_ending(sheet: &Sheet, time: &TimeColumns, heading: &Heading, series: &mut Series, hints: &Hints) {
    if let Some(utc) = time.utc.as_ref().filter(|utc| utc.says_end(sheet)) {
        series.stamping = Stamping::End(None);
        let label = sheet.headings[utc.columns()[0]].label();
        let cure = hints.cure("stamps", &["start"], "head them \"start\"");
        series.warn(format!(
            "the local times are taken to end their intervals, as {label} does; if not, {cure}"
        ));
    }
    // Weather models give this name to the mean of the interval before, and mark their other kind as instant.
    if mentions(&heading.name, "shortwaveradiation") && !mentions(&heading.name, "instant") {
        series.stamping = Stamping::End(None);
    }
}

impl<'a> Layout<'a> {
    /// Finds whether each row tells how far it is from UTC: by its stamp, or by a second one.
    fn find_offsets(&mut self, utc: Option<&'a Source>, series: &mut Series, hints: &Hints) {
        let sample = &self.sheet.sample;
        let read = || sample.iter().filter_map(|row| self.source.read(row, &self.rules));
        // `2024-07-15 08:00-09:00` is an interval if every row's offset is the time's end.
        let is_end =
            |(time, zone): &(f64, Offset)| (1.0..=HOUR).contains(&(-zone.seconds - time).rem_euclid(DAY));
        let zones: Vec<(f64, Offset)> = read().filter_map(|(time, zone)| Some((time, zone?))).collect();
        let are_intervals = zones.iter().all(is_end) && zones.iter().any(|(_, zone)| *zone != zones[0].1);
        self.zoned =
            10 * zones.len() >= 9 * read().count().max(1) && !are_intervals && self.source.day != Day::None;
        if let Some(zone) = &hints.zone {
            let stated = self
                .source
                .zone(self.sheet, hints)
                .map(|stated| stated.at(0.0))
                .or(zones.first().map(|(_, zone)| *zone));
            let differs = |stated: Offset| {
                (stated.seconds - zone.at(0.0).seconds).abs() > HOUR
                    || (stated.seconds == 0.0) != (zone.at(0.0).seconds == 0.0)
            };
            if stated.is_some_and(differs) {
                series.warn(format!(
                    "the times are taken to be in {}, though the file names another zone; to convert them, give the zone without an input's name",
                    zone.name
                ));
            }
            self.zoned = false;
            return;
        }
        let Some(utc) = utc.filter(|_| !self.zoned) else { return };
        self.utc = match (series.stamping, utc.says_end(self.sheet) || self.sheet.title_says_end()) {
            (Stamping::End(Some(length)), false) => Some((utc, length)),
            (stamping, ends) => Some((utc, 0.0)).filter(|_| matches!(stamping, Stamping::End(_)) == ends),
        };
        let offsets: Vec<f64> = sample.iter().filter_map(|row| Some(self.time(row)?.1?.seconds)).collect();
        let is_zone = |offset: &&f64| {
            **offset % (0.25 * HOUR) == 0.0
                && offset.abs() <= FURTHEST_HOURS * HOUR
                && (**offset - offsets[0]).abs() <= HOUR
        };
        self.utc = self.utc.filter(|_| 10 * offsets.iter().filter(is_zone).count() >= 8 * sample.len());
    }

    /// The row's time: in UTC if it comes with an offset, and otherwise as written.
    fn time(&self, row: &Record) -> Option<(f64, Option<Offset>)> {
        let (time, zone) = self.source.read(row, &self.rules)?;
        let offset = match self.utc {
            Some((utc, earlier)) => {
                let rules = Rules { from_one: false, length: HOUR, ..self.rules };
                Some(Offset::of(time - earlier - utc.read(row, &rules)?.0))
            }
            None => zone.filter(|_| self.zoned),
        };
        Some((time - offset.map_or(0.0, |offset| offset.seconds), offset))
    }

    fn no_time(&self, row: &Record) -> String {
        let cells: Vec<&str> = self.source.columns().into_iter().map(|column| row.get(column)).collect();
        format!("line {}: {} is not a time", row.line, quoted(cells.join(" ").trim()))
    }

    fn collect(
        &self,
        text: &mut dyn Text,
        rows: &Rows,
        series: &mut Series,
        hints: &Hints,
    ) -> Result<Remains> {
        let (sheet, mut remains) = (self.sheet, Remains::default());
        let may_label = |heading: &&Heading| {
            census::may_label(heading) && rows.conditions.iter().all(|(column, _)| *column != heading.column)
        };
        let labels: Vec<usize> =
            sheet.headings.iter().filter(may_label).map(|heading| heading.column).take(16).collect();
        let headed_width = sheet
            .headings
            .iter()
            .rposition(|heading| !heading.name.is_empty())
            .map_or(usize::MAX, |last| last + 1);
        let usual_width = sheet.sample[sheet.sample.len() / 2].len();
        let mut overlong = None;
        rows.scan(text, |row| {
            let Some((mut time, offset)) = self.time(row) else {
                if remains.footer.len() < FOOTER_LIMIT && !sheet.repeats_title(row) {
                    remains.footer.push(row.clone());
                }
                return Ok(true);
            };
            if let Some(stray) = remains.footer.first() {
                return Err(Error::new(self.no_time(stray) + "; correct or remove the line"));
            }
            match (offset, remains.offsets.last) {
                (Some(offset), _) => remains.offsets.see(time, offset),
                (None, Some((_, last))) => time -= last.seconds,
                (None, None) if self.zoned => time -= self.first_offset(),
                (None, None) => {}
            }
            let first = remains.first.get_or_insert_with(|| row.clone());
            remains.relabelled |= labels.iter().any(|&column| row.get(column) != first.get(column));
            if sheet.delimiter == b','
                && row.width() > headed_width
                && (row.len() > usual_width || self.columns[0].0 + 1 == headed_width)
            {
                overlong.get_or_insert(row.line);
            }
            for &(column, later) in &self.columns {
                self.take(row, column, time + later, series, &mut remains, hints);
            }
            Ok(true)
        })?;
        if let Some(line) = overlong {
            series.warn(format!(
                "line {line} has more cells than there are headings; if a comma in a number has split it, put such numbers in quotes or write them without commas"
            ));
        }
        let is_damaged = |row: &&Record| {
            row.len() == usual_width
                && row.get(self.source.columns()[0]).starts_with(|sign: char| sign.is_ascii_digit())
        };
        if let Some(row) = remains.footer.first().filter(is_damaged) {
            if series.times.is_empty() {
                return Err(Error::new(self.no_time(row) + "; correct or remove the line"));
            }
            series.warn(self.no_time(row) + ", so the table is taken to end before it");
        }
        Ok(remains)
    }

    /// Reads the rows again, for the other columns that may tell series apart.
    fn take_census(
        &self,
        text: &mut dyn Text,
        rows: &Rows,
        time: &TimeColumns,
        probes: Vec<f64>,
        newest_first: bool,
    ) -> Result<Census<'a>> {
        let values = self.columns.iter().map(|(column, _)| *column);
        let chosen = rows.conditions.iter().map(|(column, _)| *column);
        let used: Vec<usize> = time.all.iter().copied().chain(values).chain(chosen).collect();
        let mut census = Census::new(self.sheet, &used, probes, newest_first);
        rows.scan(text, |row| {
            if let Some((time, _)) = self.time(row) {
                census.see(row, time + self.columns[0].1);
            }
            Ok(true)
        })?;
        Ok(census)
    }

    fn first_offset(&self) -> f64 {
        self.sheet.sample.iter().find_map(|row| self.time(row)?.1).map_or(0.0, |offset| offset.seconds)
    }

    fn take(
        &self,
        row: &Record,
        column: usize,
        time: f64,
        series: &mut Series,
        remains: &mut Remains,
        hints: &Hints,
    ) {
        let cell = row.get(column);
        let (number, unit) = numbers::split_unit(cell);
        let fault = match numbers::parse(number, self.rules.decimal_comma) {
            Some(_)
                if unit.is_some_and(|unit| {
                    !remains.unit.get_or_insert_with(|| unit.into()).eq_ignore_ascii_case(unit)
                }) =>
            {
                "is not in the unit of the cells above it; convert it".into()
            }
            Some(value) => return series.push(time, value, row.line),
            // A table with a column for each hour has one to spare for the day on which clocks go back.
            None if cell.is_empty() && self.columns.len() % 24 == 1 && self.columns.len() > 1 => return,
            None if numbers::is_missing(cell)
                || hints.missing.iter().flatten().any(|mark| mark.eq_ignore_ascii_case(cell)) =>
            {
                return series.miss(row.line);
            }
            None if remains.fault.is_some() => return,
            None => format!(
                "is not a number; correct it, or if it marks a missing value {}",
                hints.cure("missing", &[cell], "leave the cell empty")
            ),
        };
        remains
            .fault
            .get_or_insert_with(|| Error::new(format!("line {}: {} {fault}", row.line, quoted(cell))));
    }

    /// Says what the times count from, and makes them run on evenly.
    fn settle(&self, series: &mut Series, heading: &Heading, offsets: Offsets, hints: &Hints) {
        let first = self.sheet.sample.iter().find_map(|row| self.source.stamp(row));
        series.timing = match (self.source.day, first.and_then(|stamp| stamp.date)) {
            (Day::Elapsed { .. }, _) => return,
            (Day::None, _) => {
                timeline::run_over_midnight(&mut series.times);
                // A table with a column for each day has the date in the heading.
                let date =
                    Stamp::parse(&heading.name).and_then(|stamp| stamp.date).filter(|date| date.has_year());
                let Some(date) = date else { return series.findings.time += ", times of day without a date" };
                let Some(day) =
                    survey::order_of_headings(self.sheet, date, hints).and_then(|order| date.day(order))
                else {
                    let cure =
                        hints.cure("dates", &["day-first", "month-first"], "write dates as 2024-07-15");
                    return series.warn(format!("the date in the heading is not used, as it may have the day or the month first; {cure}"));
                };
                series.times.iter_mut().for_each(|time| *time += midnight(day));
                series.findings.time += ", on the date in the heading";
                Timing::Dated
            }
            (_, Some(date)) if !date.has_year() => Timing::Typical,
            _ => Timing::Dated,
        };
        let stated = match hints.zone.clone().or_else(|| self.source.zone(self.sheet, hints)) {
            _ if !offsets.changes.is_empty() => Stated::Offsets(offsets.changes),
            Some(zone) => Stated::Zone(zone),
            None if self.source.says_standard(self.sheet) => Stated::Standard(None),
            None => Stated::above(self.sheet, hints),
        };
        let numbered = matches!(self.source.within, Within::Number { .. }) || self.columns.len() > 1;
        timeline::settle(series, stated, numbered, hints);
        if hints.quantity == Quantity::Price && series.stamping == Stamping::Unsaid {
            timeline::suspect_ending(series, hints);
        }
    }
}
