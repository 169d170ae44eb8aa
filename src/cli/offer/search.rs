//! The largest size that passes a test in enough seeds.
//!
//! Sizes lie on a ladder down from a ceiling. The first seed finds its rung, and the others need only confirm it or push
//! it down.

use std::collections::BTreeSet;

use super::{
    calls::Call,
    confidence::FailureChance,
    limit::Limit,
    parallel,
    trial::{Passed, Rig},
};
use crate::Result;

/// Each rung is 1.1 % below the last, and the lowest is 0.3 % of the ceiling.
const STRIDE: usize = 32;
const SHRINKING_IN_A_STRIDE: f64 = 0.7;
const RUNGS: usize = 16 * STRIDE;
/// A seed that passes a size is taken to pass those up to so many rungs below. Smaller ones can drown in scatter.
const TRUSTED_RUNGS: usize = 8;
/// So many seeds try a size side by side. It is fixed, so that the offer does not depend on the threads.
const SEEDS_AT_A_TIME: usize = 8;

pub(super) struct Offer {
    pub size: f64,
    pub limit: Limit,
    /// The call that a larger size fails, or that is nearest to it.
    pub binding: Call,
    /// Those whose trials show it: the first sort of call, and the binding one if that is another.
    shown: Vec<Call>,
}

/// Each with the title of its call.
pub(super) type Trials = Vec<(&'static str, Passed)>;

pub(super) struct Search<'a> {
    pub rig: Rig<'a>,
    /// Each sort of call at each of its moments.
    pub calls: &'a [Vec<Call>],
    pub seeds: usize,
    pub threads: usize,
}

/// A failure: why, and in which sort of call at which moment.
type Failure = (Limit, [usize; 2]);

/// Scatter fails only the sizes below this rung, which is 6 % of the ceiling.
const SMALL: usize = RUNGS / 2;

/// A large size that is missed with devices to spare was asked for too fast.
fn limit_at(rung: usize, blamed: Limit) -> Limit {
    if blamed == Limit::Scatter && rung < SMALL { Limit::Saturation } else { blamed }
}

/// The first rung below `failed` at which `test` finds no failure, and the failure on the rung above it. Its
/// strides double from `stride` until one passes.
fn descend(
    (mut failed, mut failure): (usize, Failure),
    mut stride: usize,
    test: impl Fn(usize) -> Result<Option<Failure>>,
) -> Result<(Option<usize>, Failure)> {
    let mut passed = None;
    while passed != Some(failed + 1) && failed < RUNGS {
        let rung = passed.map_or((failed + stride).min(RUNGS), |passed| usize::midpoint(failed, passed));
        match test(rung)? {
            // Once the size drowns in scatter, what has kept it so small says more.
            Some((Limit::Scatter, _)) if passed.is_none() && rung > SMALL => failed = rung,
            Some(found) => (failed, failure) = (rung, found),
            None => passed = Some(rung),
        }
        stride = STRIDE.min(2 * stride);
    }
    Ok((passed, failure))
}

impl Search<'_> {
    /// For each sort of call, the moment at which the baseline leaves it the least room, and that room in W.
    fn least_rooms(&self) -> Result<Vec<(usize, f64)>> {
        let least = |calls: &Vec<Call>| {
            let mut least = (0, f64::MAX);
            for (moment, call) in calls.iter().enumerate() {
                let room = call.sign().map_or(Ok(f64::MAX), |sign| self.room(call, sign))?;
                least = if room < least.1 { (moment, room) } else { least };
            }
            Ok(least)
        };
        self.calls.iter().map(least).collect()
    }

    fn room(&self, call: &Call, sign: f64) -> Result<f64> {
        let Rig { period, left_alone, .. } = self.rig;
        let span = period.ticks_in(period.service.mean_over).max(1);
        let rooms = (call.judged_from()..call.end()).step_by(span).map(|tick| {
            let baseline = left_alone.mean_baseline(tick..call.end().min(tick + span));
            if sign < 0.0 { baseline } else { period.course.installed(tick) - baseline }
        });
        let room = rooms.fold(f64::MAX, f64::min);
        // The installed power leaves out what backup heaters have to spare.
        match sign > 0.0 && period.setup.fleet.groups.iter().any(|group| group.element_channel().is_some()) {
            true => self.rig.greatest_rise(call).map(|rise| rise.max(room)),
            false => Ok(room),
        }
    }

    pub fn run(&self) -> Result<Offer> {
        let rooms = self.least_rooms()?;
        let sort = (0..rooms.len()).min_by(|&a, &b| rooms[a].1.total_cmp(&rooms[b].1)).unwrap_or(0);
        let (moment, ceiling) = rooms[sort];
        let limit = Limit::exhausted(self.calls[sort][moment].sign().unwrap_or(1.0));
        self.below(ceiling, (limit, [sort, moment]), rooms.iter().map(|(moment, _)| *moment).collect())
    }

    /// For calls that have their sizes in them, so that the offer is a factor of at most 1.
    pub fn factor(&self) -> Result<Offer> {
        self.below(1.0, (Limit::Comfort, [0, 0]), vec![0])
    }

    /// `failure` is that of more than the ceiling, and `hardest` a guess at the hardest moment of each sort.
    fn below(&self, ceiling: f64, failure: Failure, hardest: Vec<usize>) -> Result<Offer> {
        let mut ladder = Ladder { search: self, ceiling, hardest };
        let found = if ceiling > 0.0 { ladder.climb_down(failure)? } else { Err(failure) };
        let (size, (limit, [sort, moment])) = match found {
            Ok((rung, (limit, call))) => (ladder.size(rung), (limit_at(rung, limit), call)),
            Err(failure) => (0.0, failure),
        };
        let binding = self.calls[sort][moment].clone();
        let mut shown = vec![self.calls[0][ladder.hardest[0]].clone()];
        shown.extend((sort > 0).then(|| binding.clone()));
        Ok(Offer { size, limit, binding, shown: if size > 0.0 { shown } else { Vec::new() } })
    }

    /// Trials at the offer's size, each of the first seed that passes.
    pub fn trials(&self, offer: &Offer) -> Result<Trials> {
        let mut trials = Vec::new();
        for call in &offer.shown {
            let mut passes = (0..self.seeds).filter_map(|seed| {
                self.rig.trial(seed, call, offer.size).map(|verdict| verdict.ok()).transpose()
            });
            trials.extend(passes.next().transpose()?.map(|passed| (call.title(), passed)));
        }
        Ok(trials)
    }
}

/// The sizes of one search.
struct Ladder<'a> {
    search: &'a Search<'a>,
    ceiling: f64,
    /// For each sort of call, the moment that has been the hardest.
    hardest: Vec<usize>,
}

/// A rung that passes and the failure of the one above it, or else the failure of all.
type Found = std::result::Result<(usize, Failure), Failure>;

impl Ladder<'_> {
    fn size(&self, rung: usize) -> f64 {
        self.ceiling * SHRINKING_IN_A_STRIDE.powf(rung as f64 / STRIDE as f64)
    }

    fn try_call(&self, seed: usize, [sort, moment]: [usize; 2], rung: usize) -> Result<Option<Failure>> {
        let verdict = self.search.rig.trial(seed, &self.search.calls[sort][moment], self.size(rung))?;
        Ok(verdict.err().map(|limit| (limit, [sort, moment])))
    }

    fn climb_down(&mut self, failure: Failure) -> Result<Found> {
        let (first_rung, failure) = match self.of_first_seed(failure)? {
            Ok(found) => found,
            failed => return Ok(failed),
        };
        // Where seeds differ, the weakest of them is itself a matter of chance.
        let with_margin = |rung: usize| rung + ((rung - first_rung) / 2).min(TRUSTED_RUNGS / 2);
        Ok(self.of_all_seeds(first_rung, failure)?.map(|(rung, failure)| (with_margin(rung), failure)))
    }

    fn of_first_seed(&mut self, mut failure: Failure) -> Result<Found> {
        let mut rung = 0;
        // The last sorts are the shortest, and bring the size down at the least cost.
        for (sort, calls) in self.search.calls.iter().enumerate().rev() {
            for call in (0..calls.len()).map(|moment| [sort, moment]) {
                let Some(found) = self.try_call(0, call, rung)? else { continue };
                let (passed, found) = descend((rung, found), if rung == 0 { STRIDE } else { 4 }, |rung| {
                    self.try_call(0, call, rung)
                })?;
                let Some(passed) = passed else { return Ok(Err(found)) };
                (rung, failure, self.hardest[sort]) = (passed, found, call[1]);
            }
        }
        Ok(Ok((rung, failure)))
    }

    /// From the first seed's `rung` down.
    fn of_all_seeds(&self, mut rung: usize, mut failure: Failure) -> Result<Found> {
        // One seed can mistake the hardest moment, and where the fleet drifts that is the block's first or last.
        let (mut confirmed, seeds) = (Vec::new(), self.search.seeds);
        for (sort, calls) in self.search.calls.iter().enumerate().rev() {
            confirmed.extend(
                BTreeSet::from([0, self.hardest[sort], calls.len() - 1])
                    .into_iter()
                    .map(|moment| [sort, moment]),
            );
        }
        let try_seed = |seed: usize, rung: usize| {
            confirmed
                .iter()
                .filter_map(|&call| self.try_call(seed, call, rung).transpose())
                .next()
                .transpose()
        };
        let spare = FailureChance::spare_seeds(seeds as u32);
        let (mut passed_at, mut failed) = (vec![None; seeds], Vec::<(usize, Failure)>::new());
        passed_at[0] = Some(rung);
        loop {
            let is_open = |seed: &usize| {
                passed_at[*seed].is_none_or(|at| rung - at > TRUSTED_RUNGS)
                    && failed.iter().all(|(failed, _)| failed != seed)
            };
            let mut open: Vec<usize> = (0..seeds).filter(is_open).collect();
            if open.is_empty() {
                break;
            }
            // New seeds may push the size further down, so they go before those that must confirm it again.
            open.sort_by_key(|&seed| passed_at[seed].is_some());
            open.truncate(SEEDS_AT_A_TIME);
            for (seed, found) in
                parallel::map(self.search.threads, open, |seed| Ok((seed, try_seed(seed, rung)?)))?
            {
                passed_at[seed] = found.is_none().then_some(rung);
                failed.extend(found.map(|found| (seed, found)));
            }
            let Some(&(_, found)) = failed.get(spare) else { continue };
            let one_too_many = |rung| {
                let verdicts = failed.iter().filter_map(|&(seed, _)| try_seed(seed, rung).transpose());
                verdicts
                    .take(spare + 1)
                    .collect::<Result<Vec<_>>>()
                    .map(|failures| failures.get(spare).copied())
            };
            let (passed, found) = descend((rung, found), 1, one_too_many)?;
            let Some(passed) = passed else { return Ok(Err(found)) };
            (rung, failure) = (passed, found);
            failed.drain(..).for_each(|(seed, _)| passed_at[seed] = (spare == 0).then_some(rung));
        }
        Ok(Ok((rung, failure)))
    }
}
