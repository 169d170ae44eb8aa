//! The order of a tick's passes over a block.

use std::slice;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::{
    block::{Block, WORDS_PER_BLOCK},
    relay::Call,
    tick::{Commands, Tick, bin_edge},
};
use crate::{
    physics::Pass,
    vector::{pack, prefetch},
};

/// Some ticks for all groups.
pub(super) struct Batch {
    pub level: Level,
    /// By group, then in order of time.
    pub ticks: Vec<Vec<Tick>>,
    pub call: Call,
    /// Passes go to and fro, so that each begins with what the last one left in the cache.
    pub backwards: bool,
}

impl Batch {
    /// Takes each block through all the ticks before it leaves the cache.
    pub fn run(&self, blocks: &mut [Block]) {
        let mut blocks = blocks;
        while let Some((block, rest)) =
            if self.backwards { blocks.split_last_mut() } else { blocks.split_first_mut() }
        {
            let later = |places: usize| {
                rest.get(if self.backwards { rest.len().wrapping_sub(places) } else { places - 1 })
            };
            if let Some(block) = later(3) {
                prefetch(slice::from_ref(block));
            }
            if let Some(block) = later(2) {
                prefetch(slice::from_ref(&*block.constants));
                block.arrays.prefetch_constants();
            }
            let (mut following, ticks) = (later(1), &self.ticks[block.constants.group]);
            for tick in ticks {
                dispatch!(self.level, simd => run_tick(simd, block, following.take(), tick, &self.call));
            }
            ticks.last().inspect(|tick| block.tally_varying(self.level, tick, &self.call));
            blocks = rest;
        }
    }
}

/// The next mode follows from the temperature before the tick, and the temperature from the mode before
/// the tick, which is the one whose power was reported during it. `following` is the block to fetch meanwhile.
#[inline(always)]
fn run_tick<S: Simd>(simd: S, block: &mut Block, following: Option<&Block>, tick: &Tick, call: &Call) {
    let mut next = [0; WORDS_PER_BLOCK];
    let next = &mut next[..block.on.len()];
    next.copy_from_slice(block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted));
    if let Some(commands) = &tick.commands {
        obey_commands(simd, block, next, tick, commands);
    }
    if let Some(following) = following {
        prefetch(&following.on);
        prefetch(&following.constants.present);
    }
    let barred = (call.level < 0).then(|| block.barred(call, 0..next.len()));
    let pass = Pass {
        first: block.constants.first,
        present: &block.constants.present,
        modes: block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted),
        next,
        debt: block.relays.as_ref().map(|relays| &relays.debt),
        barred: barred.as_ref().unwrap_or(&[0; WORDS_PER_BLOCK]),
    };
    block.arrays.heat(simd.level(), &tick.physics, pass, following.map(|block| &block.arrays));
    if tick.restored {
        block.tally.starts += block.tally.running;
    }
    if block.relays.is_some() {
        block.carry_debt(simd, tick, call);
        block.switch_through_relays(next, tick, call);
    } else {
        block.switch_to(next, tick.now, tick.live);
    }
}

#[inline(always)]
fn obey_commands<S: Simd>(simd: S, block: &Block, next: &mut [u64], tick: &Tick, commands: &Commands) {
    let mut draws = commands.key.draws(simd, block.constants.first);
    for (word, next) in next.iter_mut().enumerate() {
        let (draws, heating) = (draws.uniform(), block.arrays.heating(word));
        for (probabilities, devices) in
            commands.by_demand.iter().zip([!heating, heating]).filter(|(_, devices)| *devices != 0)
        {
            for (part, draw) in draws.into_iter().enumerate() {
                let thermostat = block.arrays.thermostat(simd, &tick.physics, word, part);
                let position = thermostat.demand + block.debts(simd, word, part) - thermostat.offset;
                let mut probability = f32x16::splat(simd, probabilities[0]);
                for (bin, &in_bin) in probabilities.iter().enumerate().skip(1) {
                    probability = position
                        .simd_ge(thermostat.half_band * bin_edge(bin))
                        .select(f32x16::splat(simd, in_bin), probability);
                }
                *next |= devices & pack(draw.simd_lt(probability), part);
                *next &= !(devices & pack(draw.simd_lt(-probability), part));
            }
        }
    }
}
