//! One calendar for all signals of a study. `docs/signals.md` states its rule.

use super::{
    reading::{Reading, gap_warning},
    run_clock::RunClock,
};
use crate::{
    error::{Result, refuse},
    input::{
        Signal,
        series::{
            Quantity, Series, Timing,
            samples::Stamping,
            stamp::Start,
            usual_step,
            wording::shown_length,
            year::{Axis, YEAR, date_at, shown_moment, shown_time},
            zone::{Basis, Zone, shown_offset},
        },
    },
    time::{DAY, HOUR},
};

/// The year whose summer time counts where no signal has a year.
const USUAL_YEAR: i16 = 2023;
/// By how much a time may lie outside a span and count as within it, s.
const ROUNDING: f64 = 1e-3;

/// The times that a signal covers.
#[derive(Clone, Copy)]
struct Span {
    from: f64,
    to: f64,
}

impl Span {
    fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self { from: convert(self.from), to: convert(self.to) }
    }
}

/// A signal on the run's time axis. It is whole, also before the start.
pub(crate) struct Placed {
    pub signal: Signal,
    /// Whether it is a year that repeats.
    pub yearly: bool,
    pub description: String,
    pub warnings: Vec<String>,
    place: String,
    span: Span,
    /// For how long after its span its last value may stand.
    grace: f64,
    /// Where a leap day was left out.
    cuts: Vec<f64>,
    /// Its own first and last dates, if it has any.
    dates: Option<String>,
    /// Whether it came unasked with another, and so sets no limit to the run.
    is_companion: bool,
}

/// A reading, and those that came with it from the same table.
pub(crate) struct Entry {
    pub reading: Reading,
    pub companions: Vec<Reading>,
}

/// What the choice of a start and a year needs to know of a reading.
struct Extent<'a> {
    reading: &'a Reading,
    first: f64,
    /// On the reading's clock.
    span: Span,
    yearly: bool,
}

impl<'a> Extent<'a> {
    fn of(reading: &'a Reading) -> Self {
        let series = &reading.series;
        let (first, last, step) =
            (series.times[0], series.times[series.times.len() - 1], usual_step(&series.times));
        let is_weather = reading.quantity.weather().is_some();
        // A weather file's first row is that of the end of its first hour.
        let has_lead = is_weather
            && (matches!(series.stamping, Stamping::End(_)) && step <= HOUR
                || first % DAY == HOUR && step == HOUR);
        let length = match series.timing {
            Timing::Dated => Axis::from(first).time(last) - Axis::from(first).time(first),
            _ => last - first,
        };
        // The sun's means stand half a step inside the time that they cover.
        let margin = if reading.quantity == Quantity::Irradiance && step <= HOUR { 0.5 * step } else { 0.0 };
        Self {
            reading,
            first,
            span: Span {
                from: first - if has_lead { step } else { margin },
                to: last + if reading.held { step } else { margin },
            },
            yearly: is_weather && step <= YEAR / 11.0 && (YEAR - 3.0 * step..=YEAR).contains(&length),
        }
    }

    fn is_dated(&self) -> bool {
        self.reading.series.timing == Timing::Dated
    }

    /// Whether its times count from the start of the run.
    fn is_relative(&self) -> bool {
        self.reading.series.timing == Timing::Plain && self.first == 0.0
    }
}

struct Planner<'a> {
    extents: Vec<Extent<'a>>,
    zone: Option<&'a Zone>,
}

/// How a reading gets onto the run's axis.
#[derive(Clone)]
struct Move {
    axis: Axis,
    shift: f64,
    warnings: Vec<String>,
}

impl Planner<'_> {
    /// The run's clock, if it starts at `wall(index)` in the year of each signal.
    fn clock(&self, wall: impl Fn(usize) -> f64 + Clone, in_study: f64) -> RunClock {
        let clocks = self
            .extents
            .iter()
            .enumerate()
            .map(move |(index, extent)| (&extent.reading.series.clock, wall(index)));
        self.zone.map_or_else(|| RunClock::of_signals(clocks), |zone| RunClock::of_zone(zone, in_study))
    }

    fn shift(&self, extent: &Extent, wall: f64) -> f64 {
        self.clock(|_| wall, wall).shift(&extent.reading.series.clock, wall)
    }

    /// The first moment at which every signal has begun. Its year is a preference only.
    fn default_start(&self) -> Start {
        let fixing = || self.extents.iter().filter(|extent| !extent.yearly && !extent.is_relative());
        let wall =
            |extent: &Extent, moment: f64| moment + self.shift(extent, moment + self.shift(extent, moment));
        let beginnings =
            || fixing().filter(|extent| extent.is_dated()).map(|extent| wall(extent, extent.first));
        let latest = beginnings().fold(f64::MIN, f64::max);
        let overlap =
            fixing().filter(|extent| extent.is_dated()).all(|extent| wall(extent, extent.span.to) > latest);
        let start = |moment: f64| {
            let axis = Axis::from(moment);
            Start {
                time: axis.time(moment),
                year: Some(axis.year).filter(|_| overlap),
                on_leap_day: axis.keeps_leap_day,
                offset: None,
            }
        };
        let dated = beginnings()
            .filter(|beginning| !overlap || *beginning == latest)
            .map(start)
            .max_by(|a, b| a.time.total_cmp(&b.time));
        let axis =
            Axis { year: dated.and_then(|start| start.year).unwrap_or(USUAL_YEAR), keeps_leap_day: false };
        let undated =
            fixing().filter(|extent| !extent.is_dated()).map(|extent| match extent.reading.series.timing {
                Timing::Typical => extent.first + self.shift(extent, axis.moment(extent.first)),
                _ => extent.first,
            });
        let time = undated.chain(dated.map(|start| start.time)).reduce(f64::max).unwrap_or(0.0);
        Start { time, ..dated.unwrap_or_default() }
    }

    /// The years in which a dated signal covers the start.
    fn years(&self, extent: &Extent, start: Start) -> Vec<i16> {
        let covers = |year: &i16| {
            let wall = Axis { year: *year, keeps_leap_day: start.on_leap_day }.moment(start.time);
            (extent.span.from - ROUNDING..extent.span.to).contains(&(wall - self.shift(extent, wall)))
        };
        (date_at(extent.span.from - DAY).year()..=date_at(extent.span.to + DAY).year())
            .filter(|_| extent.is_dated())
            .filter(covers)
            .collect()
    }

    /// Also gives the start in the year and on the clock that are chosen.
    fn moves(&self, start: Start, given: Option<Start>) -> Result<(Start, Vec<Move>)> {
        let years: Vec<Vec<i16>> = self.extents.iter().map(|extent| self.years(extent, start)).collect();
        let having = |year: i16| years.iter().filter(|years| years.contains(&year)).count();
        let named = given.and_then(|start| start.year);
        let study_year = start.year.or(years
            .iter()
            .flatten()
            .copied()
            .min_by_key(|&year| (std::cmp::Reverse(having(year)), year)));
        let (day, mut moves) = (&shown_time(start.time)[..5], Vec::new());
        for (extent, years) in self.extents.iter().zip(&years) {
            let list = years.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
            let mut warnings = Vec::new();
            let year = match (study_year, &years[..]) {
                (Some(year), _) if years.contains(&year) => {
                    if given.is_some() && named.is_none() && years.len() > 1 && !extent.yearly {
                        warnings.push(format!("it has {day} in {list}, and {year} is used; to choose, give the year as in --start {year}-{day}"));
                    }
                    year
                }
                (Some(year), [_, _, ..]) if named.is_some() => {
                    refuse!(
                        "{} has {day} in {list}, but not in {year}; change the year of --start",
                        extent.reading.place
                    )
                }
                (Some(year), &[other, ..]) => {
                    warnings.push(format!("it has no {day} in {year}, so the same date in {other} is used"));
                    other
                }
                _ if extent.is_dated() => {
                    date_at(extent.first + DAY).year().min(date_at(extent.span.to).year())
                }
                _ => study_year.unwrap_or(USUAL_YEAR),
            };
            moves.push(Move { axis: Axis { year, keeps_leap_day: start.on_leap_day }, shift: 0.0, warnings });
        }
        let walls: Vec<f64> = moves.iter().map(|moved| moved.axis.moment(start.time)).collect();
        let in_study = Axis { year: study_year.unwrap_or(USUAL_YEAR), keeps_leap_day: start.on_leap_day }
            .moment(start.time);
        let clock = self.clock(|index| walls[index], in_study);
        for ((extent, moved), wall) in self.extents.iter().zip(&mut moves).zip(&walls) {
            if extent.reading.series.timing != Timing::Plain {
                moved.shift = clock.shift(&extent.reading.series.clock, *wall);
                moved.warnings.extend(self.doubt(extent.reading, clock));
            }
        }
        let bases = || self.timed().map(|series| series.clock.basis);
        let stays_in_utc = bases().next().is_some() && bases().all(|basis| basis == Basis::Utc);
        Ok((Start { year: study_year, offset: clock.offset.or(stays_in_utc.then_some(0.0)), ..start }, moves))
    }

    /// The series whose times belong to a calendar.
    fn timed(&self) -> impl Iterator<Item = &Series> {
        self.extents
            .iter()
            .map(|extent| &extent.reading.series)
            .filter(|series| series.timing != Timing::Plain)
    }

    /// Why a signal may be some hours off the others.
    fn doubt(&self, reading: &Reading, run: RunClock) -> Option<String> {
        let clock = &reading.series.clock;
        let any = |basis: Basis| self.timed().any(|series| series.clock.basis == basis);
        let cure = "give the site's zone, as in --timezone Europe/Berlin";
        match clock.basis {
            _ if run.given => None,
            Basis::Utc if run.offset.is_none() && self.timed().any(|series| series.clock.basis != Basis::Utc) => {
                Some(format!("its times are in UTC, and are used as they are beside signals whose zone is not known; to convert them, {cure}"))
            }
            Basis::Standard if run.is_elsewhere(clock) => Some(format!(
                "it is of a place at {}, and another signal is at {}; the two are matched by their time of day",
                shown_offset(clock.offset?),
                shown_offset(run.offset?)
            )),
            Basis::Unstated if reading.quantity == Quantity::Price && any(Basis::Standard) && run.summer.is_none() => Some(format!(
                "its times name no zone, and the weather keeps standard time; if the prices are in summer time, the two are an hour apart unless you {cure}"
            )),
            Basis::Unstated if run.summer == Some(HOUR) && reading.quantity.weather().is_some() => Some(
                "its times name no zone, and are taken to be in summer time as another signal's are; if not, give their zone, as in --timezone ambientTemperature=UTC+1".into(),
            ),
            _ => None,
        }
    }
}

/// Finds the start if it is not `given`, and puts each reading and then its companions on the run's axis.
pub(crate) fn lay_out(
    entries: Vec<Entry>,
    given: Option<Start>,
    zone: Option<&Zone>,
) -> Result<(Start, Vec<Placed>)> {
    let planner = Planner { extents: entries.iter().map(|entry| Extent::of(&entry.reading)).collect(), zone };
    let start = given.unwrap_or_else(|| planner.default_start());
    let (start, moves) = planner.moves(start, given)?;
    let mut placed = Vec::new();
    for (entry, moved) in entries.into_iter().zip(moves) {
        let leader = Extent::of(&entry.reading);
        let later = match leader.reading.series.timing {
            _ if leader.is_relative() => start.time,
            // A start gives no year, so a signal that runs over New Year may begin in the year before.
            Timing::Plain | Timing::Typical
                if start.time < leader.span.from + moved.shift
                    && start.time + YEAR < leader.span.to + moved.shift =>
            {
                -YEAR
            }
            _ => 0.0,
        };
        let unwarned = Move { warnings: Vec::new(), ..moved.clone() };
        placed.push(place(entry.reading, moved, later, false));
        placed.extend(
            entry.companions.into_iter().map(|reading| place(reading, unwarned.clone(), later, true)),
        );
    }
    Ok((start, placed))
}

/// `later` moves a signal without dates to where the run is.
fn place(
    mut reading: Reading,
    Move { axis, shift, warnings }: Move,
    later: f64,
    is_companion: bool,
) -> Placed {
    let Extent { mut span, yearly, .. } = Extent::of(&reading);
    let series = &mut reading.series;
    series.findings.warnings.extend(warnings);
    if shift != 0.0 {
        series.note(format!(
            "moved {} {} onto the run's clock",
            shown_length(shift.abs()),
            if shift > 0.0 { "later" } else { "earlier" }
        ));
    }
    if yearly {
        series.note("the year repeats");
    }
    let (description, mut warnings): (_, Vec<_>) = (reading.description(), reading.warnings().collect());
    let Reading { place, held, series, .. } = reading;
    let mut signal = Signal { times: series.times, values: series.values, held };
    let (mut cuts, mut dates) = (Vec::new(), None);
    if series.timing == Timing::Dated {
        dates = Some(format!("{} to {}", shown_moment(span.from + shift), shown_moment(span.to + shift)));
        signal.times.iter_mut().for_each(|time| *time += shift);
        let (first, value) = (axis.time(signal.times[0]), signal.values[0]);
        cuts = axis.fold(&mut signal.times, &mut signal.values, held);
        if signal.times.is_empty() {
            (signal.times, signal.values) = (vec![first], vec![value]);
        }
        span = span.map(|moment| axis.time(moment + shift));
    }
    let shown = |time| match series.timing {
        Timing::Plain => format!("{} s", crate::error::number(time)),
        _ => shown_time(time),
    };
    warnings.extend(gap_warning(&place, &signal.times, held, shown));
    // The last sample of a line stands for the step after it too, as a held one does.
    let grace = if held { 0.0 } else { usual_step(&signal.times) };
    if yearly {
        close_year(&mut signal);
    }
    if series.timing != Timing::Dated {
        let shift = shift + if yearly { 0.0 } else { later };
        signal.times.iter_mut().for_each(|time| *time += shift);
        span = span.map(|time| time + shift);
    }
    Placed { signal, yearly, description, warnings, place, span, grace, cuts, dates, is_companion }
}

impl Placed {
    /// When it ends, if that limits the run.
    pub fn end(&self) -> Option<f64> {
        (!self.yearly && !self.is_companion).then_some(self.span.to)
    }

    /// Refuses a run that it does not cover, and warns of a leap day within it.
    pub fn check_cover(&mut self, start: Start, end: f64) -> Result<()> {
        let slack = if self.is_companion { 2.0 * self.grace } else { 0.0 } + ROUNDING;
        if !self.yearly && (start.time < self.span.from - slack || end > self.span.to + self.grace + slack) {
            let [first, last, start, end] = [self.span.from, self.span.to, start.time, end].map(shown_time);
            let lasts = self.dates.clone().unwrap_or(format!("{first} to {last}"));
            let fault = format!(
                "{} does not cover the run: it lasts from {lasts}, and the run from {start} to {end}",
                self.place
            );
            if !self.is_companion {
                refuse!("{fault}; change --start or --duration");
            }
            self.warnings.push(format!("{fault}; its nearest value is used"));
        }
        if !self.is_companion && self.cuts.iter().any(|cut| *cut > start.time && *cut <= end) {
            let day = if start.on_leap_day { "1 March" } else { "29 February" };
            self.warnings.push(format!("{}: {day} is left out, as a run's year has 365 days", self.place));
        }
        Ok(())
    }
}

/// Joins a year's end to its beginning.
fn close_year(signal: &mut Signal) {
    let Signal { times, values, .. } = signal;
    // Modelica's tables begin with a copy of the first hour, and lack the last. Weather files are made to agree.
    if times[0] > 0.0 && times.last() == Some(&YEAR) {
        times.pop();
        values.pop();
        times.insert(0, 0.0);
        values.insert(0, values[0]);
    }
    if times[times.len() - 1] < times[0] + YEAR {
        times.push(times[0] + YEAR);
        values.push(values[0]);
    }
}
