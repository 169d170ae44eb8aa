//! The offers of a period, a few blocks at a time, so that few states of the fleet are kept.

use std::collections::BTreeSet;

use super::{
    calls,
    left_alone::LeftAlone,
    limit::Limit,
    parallel,
    period::Period,
    search::{Offer, Search, Trials},
    signal::Signals,
    trial::Rig,
};
use crate::{Result, cli::console::Progress};

/// The blocks in hand for each thread, which even out their work, and the most bytes that the states for those may take.
const BLOCKS_IN_HAND: usize = 3;
const MEMORY: usize = 1 << 29;

/// One row of `offer.csv`.
pub(super) struct Block {
    pub time: f64,
    /// W.
    pub power: f64,
    pub baseline: f64,
    pub limit: Limit,
    /// When the call begins that limits it.
    pub hardest_call: f64,
    /// For each device.
    pub starts: f64,
    pub kelvin_hours: f64,
    pub battery: Option<Battery>,
}

/// Over a block of h hours, `energy ← energy·(1 − standing_loss)^h + power·3600·h`, which is 0 for a fleet left alone.
#[derive(Clone, Copy)]
pub(super) struct Battery {
    /// The least and the greatest power above the baseline, W.
    pub power: [f64; 2],
    /// The least and the greatest energy at the block's end, J.
    pub energy: [f64; 2],
    pub standing_loss: f64,
}

#[derive(Default)]
pub(super) struct Offers {
    pub blocks: Vec<Block>,
    /// The largest offer so far, and its trials.
    pub shown: (f64, Trials),
}

impl Block {
    pub fn new(rig: Rig, index: usize, offer: &Offer, trials: &Trials) -> Self {
        let (ticks, costs) = (rig.period.ticks_of(index), trials.first().map(|(_, passed)| passed));
        Self {
            time: rig.period.time(ticks.start),
            // Whole watts.
            power: offer.size.floor(),
            baseline: rig.left_alone.mean_baseline(ticks).round(),
            limit: offer.limit,
            hardest_call: rig.period.time(offer.binding.start),
            starts: costs.map_or(0.0, |costs| costs.starts),
            kelvin_hours: costs.map_or(0.0, |costs| costs.kelvin_hours),
            battery: None,
        }
    }
}

impl Offers {
    /// Keeps an offer's trials for the report, if `size` is the largest so far.
    pub fn show(&mut self, size: f64, trials: Trials) {
        if size > self.shown.0 {
            self.shown = (size, trials);
        }
    }
}

pub(super) fn find(
    period: &Period,
    mut left_alone: LeftAlone,
    signals: &Signals,
    progress: &Progress,
) -> Result<Offers> {
    let (mut offers, mut expected, seeds) = (Offers::default(), 0, left_alone.seeds());
    let starts: BTreeSet<usize> =
        calls::of_block(period, 0).iter().flatten().map(|call| call.start).collect();
    let in_hand =
        (MEMORY / (starts.len() * left_alone.copy_size())).clamp(1, BLOCKS_IN_HAND * period.threads);
    for first in (0..period.blocks()).step_by(in_hand) {
        let blocks = first..period.blocks().min(first + in_hand);
        let tests: Vec<_> = blocks.clone().map(|block| calls::of_block(period, block)).collect();
        let ends = tests.iter().flatten().flatten().map(calls::Call::end);
        let end = ends.fold(period.ticks_of(blocks.end - 1).end, usize::max);
        while expected < period.blocks() && period.ticks_of(expected).start <= end {
            calls::of_block(period, expected)
                .iter()
                .flatten()
                .for_each(|call| left_alone.expect(call, seeds));
            expected += 1;
        }
        left_alone.run(period, period.ticks_of(first).start, end, progress)?;
        let (rig, threads) = (
            Rig { period, left_alone: &left_alone, signals, progress },
            period.threads.div_ceil(blocks.len()),
        );
        let found = parallel::map(period.threads, &tests, |calls| {
            let search = Search { rig, calls, seeds, threads };
            let offer = search.run()?;
            let trials = search.trials(&offer)?;
            progress.advance(1).map(|()| (offer, trials))
        })?;
        for (block, (offer, trials)) in blocks.zip(found) {
            offers.blocks.push(Block::new(rig, block, &offer, &trials));
            offers.show(offer.size, trials);
        }
    }
    Ok(offers)
}
