//! The order of a tick's passes over a block.

use std::slice;

use fearless_simd::{Level, f32x16, prelude::*};

use super::{
    Options,
    block::{Block, Flags, WORDS_PER_BLOCK},
    bus::Bus,
    tick::{Commands, Tick, bin_edge},
};
use crate::{
    fleet::Group,
    physics::Pass,
    vector::{dispatch, mask_of, pack, prefetch, slots, words_of},
};

/// So many blocks stay in a core's second cache from tick to tick, and fetching them ahead would only cost time.
const CACHED_BLOCKS: usize = 4;

/// Some ticks for all groups.
pub(super) struct Batch<'a> {
    pub level: Level,
    pub options: &'a Options,
    pub groups: &'a [Group],
    /// By group, then in order of time.
    pub ticks: Vec<Vec<Tick>>,
    pub buses: &'a [Bus],
    /// Whether the buses' heat, and their offsets, differ from those of the last tick.
    pub new_heat: bool,
    pub new_offsets: bool,
    /// Passes go to and fro, so that each begins with what the last one left in the cache.
    pub backwards: bool,
}

impl Batch<'_> {
    /// Takes each block through all the ticks before it leaves the cache.
    pub fn run(&self, blocks: &mut [Block]) {
        let (is_cached, mut blocks) = (blocks.len() <= CACHED_BLOCKS, blocks);
        while let Some((block, rest)) =
            if self.backwards { blocks.split_last_mut() } else { blocks.split_first_mut() }
        {
            let later = |places: usize| {
                rest.get(if self.backwards { rest.len().wrapping_sub(places) } else { places - 1 })
                    .filter(|_| !is_cached)
            };
            if let Some(block) = later(3) {
                prefetch(slice::from_ref(block));
            }
            if let Some(block) = later(2) {
                prefetch(slice::from_ref(&*block.constants));
                block.arrays.prefetch_constants();
            }
            let (mut following, ticks) = (later(1), &self.ticks[block.group()]);
            if self.new_heat {
                block.localise_heat(self.buses, &self.groups[block.group()]);
            }
            if self.new_offsets {
                block.localise_offsets(self.buses, self.options.reception.resolution);
            }
            for tick in ticks {
                block.arrays.prepare(self.level, &tick.physics);
                let deaf = tick.arrivals.as_ref().map(|arrivals| {
                    Box::new(block.listen(self.level, tick, arrivals, &self.options.reception, self.buses))
                });
                dispatch!(self.level, simd => run_tick(simd, block, following.take(), tick, deaf.as_deref(), self.options));
            }
            ticks.last().inspect(|tick| block.tally_varying(self.level, &tick.physics));
            blocks = rest;
        }
    }
}

impl Block {
    /// Gives each device the heat that its bus's voltage allows, and none from a compressor that does not turn.
    pub(super) fn localise_heat(&mut self, buses: &[Bus], group: &Group) {
        let (words, local, equipment) = (self.on.len(), self.arrays.local(), group.equipment());
        let heats =
            self.constants.site.shares.iter().map(|share| (share.slots(), buses[share.bus as usize].heat));
        local.drive.set(words, heats.clone().map(|(slots, heat)| (slots, equipment.heat(heat) as f32)));
        if group.element_channel().is_some() {
            local.element.set(words, heats.map(|(slots, heat)| (slots, heat.element as f32)));
        }
        for (word, (stalled, tripped)) in self.stalled.iter().zip(&self.tripped).enumerate() {
            slots(word, stalled | tripped).for_each(|slot| local.drive.each(words)[slot] = 0.0);
        }
    }

    /// The same for the compressors of the share `nth` alone, whose bus allows the share `heat`.
    pub(super) fn localise_drive(&mut self, nth: usize, heat: f64) {
        let (range, drive) = (self.constants.site.shares[nth].slots(), &mut self.arrays.local().drive);
        let each = drive.each(self.on.len());
        each.fill(range.clone(), heat as f32);
        for word in words_of(&range) {
            let out = (self.stalled[word] | self.tripped[word]) & mask_of(&range, word);
            slots(word, out).for_each(|slot| each[slot] = 0.0);
        }
        drive.simplify(self.constants.filled.clone());
    }
}

/// The next mode follows from the temperature before the tick, and the temperature from the mode before
/// the tick, which is the one whose power was reported during it. `following` is the block to fetch meanwhile,
/// and the devices in `deaf` get no command.
#[inline(always)]
fn run_tick<S: Simd>(
    simd: S,
    block: &mut Block,
    following: Option<&Block>,
    tick: &Tick,
    deaf: Option<&Flags>,
    options: &Options,
) {
    let mut next = [0; WORDS_PER_BLOCK];
    let next = &mut next[..block.on.len()];
    next.copy_from_slice(block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted));
    for commands in &tick.commands {
        obey_commands(simd, block, next, tick, commands, deaf);
    }
    if let Some(following) = following {
        prefetch(&following.on);
        prefetch(&following.tallies[..1]);
        prefetch(&following.constants.present);
    }
    let held_off;
    let barred = if block.relays.is_some() {
        held_off = block.barred();
        &held_off
    } else {
        &[0; WORDS_PER_BLOCK]
    };
    let pass = Pass {
        first: block.constants.site.first,
        present: &block.constants.present,
        modes: block.relays.as_ref().map_or(&block.on, |relays| &relays.wanted),
        next,
        debt: block.relays.as_ref().map(|relays| &relays.debt),
        barred,
    };
    block.arrays.heat(simd.level(), &tick.physics, pass, following.map(|block| &block.arrays));
    if block.relays.is_some() {
        block.carry_debt(simd, tick, &options.relays);
        block.switch_through_relays(next, tick.now);
    } else {
        block.switch_to(next, tick.now);
    }
}

#[inline(always)]
fn obey_commands<S: Simd>(
    simd: S,
    block: &Block,
    next: &mut [u64],
    tick: &Tick,
    commands: &Commands,
    deaf: Option<&Flags>,
) {
    let mut draws = commands.key.draws(simd, block.constants.site.first);
    let differs_by_bin = commands.by_demand[0].iter().any(|&chance| chance != commands.by_demand[0][0]);
    for (word, next) in next.iter_mut().enumerate() {
        let (draws, heating) = (draws.uniform(), block.arrays.heating(word));
        let reached = commands.lanes & !deaf.map_or(0, |deaf| deaf[word]);
        for (probabilities, devices) in commands
            .by_demand
            .iter()
            .zip([reached & !heating, reached & heating])
            .filter(|(_, devices)| *devices != 0)
        {
            for (part, draw) in draws.into_iter().enumerate() {
                let mut probability = f32x16::splat(simd, probabilities[0]);
                if differs_by_bin {
                    let thermostat = block.arrays.thermostat(simd, &tick.physics, word, part);
                    let position = thermostat.demand + block.debts(simd, word, part) - thermostat.offset;
                    for (bin, &in_bin) in probabilities.iter().enumerate().skip(1) {
                        probability = position
                            .simd_ge(thermostat.half_band * bin_edge(bin))
                            .select(f32x16::splat(simd, in_bin), probability);
                    }
                }
                *next |= devices & pack(draw.simd_lt(probability), part);
                *next &= !(devices & pack(draw.simd_lt(-probability), part));
            }
        }
    }
}
