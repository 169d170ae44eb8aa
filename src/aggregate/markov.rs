//! The Markov abstraction: a chain over cells that reach far beyond the band. See `docs/methods/markov.md`.

use std::ops::Range;

use fearless_simd::{f64x8, prelude::*};

use super::{
    layout::{Dynamics, Entries, Heat, LANES, Layout, Switching, occupied},
    walk::Walk,
};
use crate::vector::dispatch;

#[derive(Clone, Debug, Default)]
pub(super) struct Chain {
    conditions: Option<(Heat, Switching)>,
    /// Both by mode.
    walks: [Walk; 2],
    flips: [Flips; 2],
}

/// How free devices leave one mode.
#[derive(Clone, Debug, Default)]
struct Flips {
    /// By cell.
    chances: Vec<f64>,
    /// The cells outside which they are 0.
    cells: Range<usize>,
}

impl Flips {
    /// For devices in the mode `on`, in which they walk by `walk`.
    fn plan(&mut self, layout: &Layout, walk: &Walk, switching: &Switching, on: bool) {
        let (mesh, flips) = (&layout.mesh, &mut self.chances);
        layout.command(switching, on, flips);
        // The threshold cuts a cell. Its live side keeps what the threshold has not just swept over, and
        // leaks as a whole cell of that width would, so the chain answers smoothly to any set-point.
        let edge = layout.cluster.device.deadband * if on { -0.5 } else { 0.5 };
        let ((cell, below), (was_in, was_below)) =
            (mesh.locate(switching.offset + edge), mesh.locate(switching.previous_offset + edge));
        let live_side = |below: f64| if on { 1.0 - below } else { below };
        let live = live_side(below);
        let was_live = match (was_in == cell, (was_in > cell) != on) {
            (true, _) => live_side(was_below),
            (false, true) => 1.0,
            (false, false) => 0.0,
        };
        let leak = walk.leak(cell, on) * (1.0 - live);
        let stays = if live > 1e-9 { live / was_live.max(live) * live / (live + leak) } else { 0.0 };
        flips[cell] = 1.0 - stays * (1.0 - flips[cell]);
        if on { &mut flips[..cell] } else { &mut flips[cell + 1..] }.fill(1.0);
        self.cells = match (switching.commands, on) {
            (Some(_), _) => 0..mesh.cells(),
            (None, true) => 0..cell + 1,
            (None, false) => cell..mesh.cells(),
        };
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Moves the share `chances` of each cell's mass from `free` to `flipped`.
#[inline(always)]
fn split<S: Simd>(simd: S, chances: &[f64], free: &mut [f64], flipped: &mut [f64]) {
    let (chances, (free, free_rest), (flipped, flipped_rest)) =
        (chances.as_chunks::<LANES>(), free.as_chunks_mut::<LANES>(), flipped.as_chunks_mut::<LANES>());
    for ((chance, free), flipped) in chances.0.iter().zip(free).zip(flipped) {
        let (chance, mass) = (f64x8::from_slice(simd, chance), f64x8::from_slice(simd, free));
        (mass * (f64x8::splat(simd, 1.0) - chance)).store_slice(free);
        (mass * chance).store_slice(flipped);
    }
    for ((chance, free), flipped) in chances.1.iter().zip(free_rest).zip(flipped_rest) {
        (*free, *flipped) = (*free * (1.0 - chance), *free * chance);
    }
}

impl Chain {
    /// Devices switch on their old temperature and move in their old mode, as those of a population do. Most cells
    /// are empty, so it visits only the stretch of each layer that holds mass.
    #[inline(always)]
    fn transit<S: Simd>(&self, simd: S, layout: &Layout, mass: &mut [f64], flipped: &mut [f64]) {
        let (cells, mut reaches) = (layout.mesh.cells(), [0..0, 0..0]);
        for (mode, (free, flipped)) in
            mass.chunks_exact_mut(cells).zip(flipped.chunks_exact_mut(cells)).enumerate()
        {
            let (walk, flips, held) = (&self.walks[mode], &self.flips[mode], occupied(free));
            let flipping = overlap(&held, &flips.cells);
            if !flipping.is_empty() {
                let reach = walk.reach(flipping, cells);
                split(
                    simd,
                    &flips.chances[reach.clone()],
                    &mut free[reach.clone()],
                    &mut flipped[reach.clone()],
                );
                walk.carry(simd, reach.start, &mut flipped[reach.clone()]);
                reaches[mode] = reach;
            }
            let reach = walk.reach(held, cells);
            walk.carry(simd, reach.start, &mut free[reach]);
        }
        for layer in 2..layout.layers() {
            let (earlier, locked) = mass[(layer - 2) * cells..][..3 * cells].split_at_mut(2 * cells);
            let walk = &self.walks[layer % 2];
            let reach = walk.reach(occupied(locked), cells);
            walk.carry(simd, reach.start, &mut locked[reach.clone()]);
            for (locked, released) in locked[reach.clone()].iter_mut().zip(&mut earlier[reach]) {
                (*locked, *released) =
                    ((1.0 - layout.release) * *locked, *released + layout.release * *locked);
            }
        }
        for (mode, reach) in reaches.into_iter().enumerate() {
            let entered = &mut mass[layout.after_switch(mode) * cells..][reach.clone()];
            entered
                .iter_mut()
                .zip(&flipped[mode * cells..][reach])
                .for_each(|(mass, flipped)| *mass += flipped);
        }
    }
}

impl Dynamics for Chain {
    fn prepare(&mut self, layout: &Layout, heat: Heat, switching: Switching) {
        let before = self.conditions.replace((heat, switching));
        if before.is_none_or(|before| before.0 != heat) {
            dispatch!(layout.level, _simd => for (mode, walk) in self.walks.iter_mut().enumerate() {
                walk.plan(layout, heat, mode == 1);
            });
        }
        if before != self.conditions {
            for (mode, (flips, walk)) in self.flips.iter_mut().zip(&self.walks).enumerate() {
                flips.plan(layout, walk, &switching, mode == 1);
            }
        }
    }

    fn advance(&self, layout: &Layout, mass: &mut [f64], scratch: &mut Vec<f64>) {
        let needed = 2 * layout.mesh.cells();
        if scratch.len() < needed {
            scratch.resize(needed, 0.0);
        }
        dispatch!(layout.level, simd => self.transit(simd, layout, mass, &mut scratch[..needed]));
    }

    fn entries(&self, layout: &Layout) -> Entries {
        let mut scratch = Vec::new();
        layout.probe(self.walks[0].repeats, |mass| self.advance(layout, mass, &mut scratch))
    }

    fn running_after(&self, layout: &Layout, mass: &[f64]) -> f64 {
        let leaving = |mode: usize| -> f64 {
            let Flips { chances, cells } = &self.flips[mode];
            let free = &mass[mode * layout.mesh.cells()..][cells.clone()];
            free.iter().zip(&chances[cells.clone()]).map(|(mass, flip)| mass.max(0.0) * flip).sum()
        };
        layout.running(mass) + leaving(0) - leaving(1)
    }
}
