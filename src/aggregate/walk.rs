//! A tick's motion in one mode, as steps of a walk between neighbouring cells.

use std::ops::Range;

use fearless_simd::{f64x8, prelude::*};

use super::{
    layout::{Heat, Layout, NEGLIGIBLE},
    mesh::Mesh,
};

const LANES: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Walk {
    /// By cell, the chances of a step. Like the buffers of [`Self::carry`], they have a vector of zeros at each end.
    up: Vec<f64>,
    down: Vec<f64>,
    pub repeats: usize,
}

/// How many steps of the walk a tick takes.
pub(super) fn repeats(layout: &Layout, heat: Heat) -> usize {
    let (width, fastest) = (layout.mesh.finest(), heat.fastest(layout) * layout.time_step);
    let variance = heat.noise * layout.time_step + layout.cluster.rate_variation * fastest * fastest;
    // With a third of the mass staying put, the walk's fourth moment is the Gaussian's too.
    (1.5 * variance / (width * width) + fastest / width).ceil().max(1.0) as usize
}

/// The length of an array with an element for each of so many cells, and its zeros.
pub(super) fn padded(cells: usize) -> usize {
    cells + 3 * LANES
}

impl Walk {
    /// The walk has the device's exact mean motion, so no drift is lost however coarse the cells. It has
    /// the exact variance too, unless cells are so wide that keeping the mean forces a larger one.
    #[inline(always)]
    pub fn plan(&mut self, layout: &Layout, heat: Heat, on: bool) {
        let (cluster, Mesh { centres, gaps, .. }) = (&layout.cluster, &layout.mesh);
        self.repeats = repeats(layout, heat);
        let decay = cluster.device.decay(layout.time_step / self.repeats as f64);
        let noise = heat.noise * layout.time_step / self.repeats as f64;
        let (cells, widening) = (centres.len(), 1.0 + cluster.rate_variation * self.repeats as f64);
        self.up.resize(padded(cells), 0.0);
        self.down.resize(padded(cells), 0.0);
        let (up, down) = (&mut self.up[LANES..][..cells], &mut self.down[LANES..][..cells]);
        let (centres, lefts, rights) = (&centres[..cells], &gaps[..cells], &gaps[1..][..cells]);
        // Each loop is one that vectorises. At first `up` holds where each cell is heading.
        match heat.curve {
            Some(_) if on => {
                up.iter_mut().zip(centres).for_each(|(up, &centre)| *up = heat.heading(layout, on, centre))
            }
            _ => up.fill(heat.settles(layout, on)),
        }
        let greater = |a: f64, b: f64| if a < b { b } else { a };
        for cell in 0..cells {
            let (left, right, mean) = (lefts[cell], rights[cell], decay * (up[cell] - centres[cell]));
            let square = greater(greater(noise + mean * mean * widening, mean * right), -mean * left);
            let (rise, fall) = ((square + mean * left) / right, (square - mean * right) / left);
            let scale = greater(left + right, rise + fall);
            (up[cell], down[cell]) = (rise / scale, fall / scale);
        }
        (up[cells - 1], down[0]) = (0.0, 0.0);
    }

    /// The chance that a device leaves `cell` in a tick, if it is near enough to the cell's lower or upper edge.
    pub fn leak(&self, cell: usize, downwards: bool) -> f64 {
        (if downwards { &self.down } else { &self.up }[LANES + cell] * self.repeats as f64).min(1.0)
    }

    /// The cells that mass in `from` can reach in a tick, widened to whole vectors where the mesh has room.
    #[inline(always)]
    pub fn reach(&self, from: Range<usize>, cells: usize) -> Range<usize> {
        let (start, end) = (from.start.saturating_sub(self.repeats), cells.min(from.end + self.repeats));
        let length = (end - start).next_multiple_of(LANES).min(cells);
        let start = start.min(cells - length);
        start..start + length
    }

    /// Walks the mass of the cells from `first` on, which must be all of its [`Self::reach`], and returns where it
    /// ends up. Of each cell it takes what `taken` makes of that cell's chance of a flip. `scratch` holds two padded arrays.
    #[inline(always)]
    pub fn carry<'a, S: Simd>(
        &self,
        simd: S,
        first: usize,
        (mass, flips): (&[f64], &[f64]),
        taken: Taken,
        scratch: &'a mut [f64],
    ) -> &'a [f64] {
        let (count, (mut from, mut to)) = (mass.len(), scratch.split_at_mut(scratch.len() / 2));
        let whole = count.next_multiple_of(LANES);
        for buffer in [&mut *from, &mut *to] {
            buffer[..LANES].fill(0.0);
            buffer[count..][..3 * LANES].fill(0.0);
        }
        let (constant, slope) = taken.line();
        let ((masses, rest), (chances, other)) =
            (mass.as_chunks::<LANES>(), flips[..count].as_chunks::<LANES>());
        let (vectors, tail) = from[LANES..][..count].as_chunks_mut::<LANES>();
        for ((moving, mass), flip) in vectors.iter_mut().zip(masses).zip(chances) {
            (f64x8::from_slice(simd, mass) * (f64x8::from_slice(simd, flip) * slope + constant))
                .store_slice(moving);
        }
        for ((moving, mass), flip) in tail.iter_mut().zip(rest).zip(other) {
            *moving = mass * (flip * slope + constant);
        }
        let (up, down) = (&self.up[first..], &self.down[first..]);
        for _ in 0..self.repeats {
            let vectors = |array, offset: usize| vectors_of(simd, array, LANES + offset - 1, whole);
            let masses = vectors(from, 0).zip(vectors(from, 1)).zip(vectors(from, 2));
            let chances = vectors(up, 0).zip(vectors(up, 1)).zip(vectors(down, 1).zip(vectors(down, 2)));
            let results = to[LANES..][..whole].as_chunks_mut::<LANES>().0;
            for ((to, ((below, here), above)), ((arriving, up), (down, falling))) in
                results.iter_mut().zip(masses).zip(chances)
            {
                let staying = f64x8::splat(simd, 1.0) - up - down;
                (here * staying + (below * arriving + above * falling)).store_slice(to);
            }
            std::mem::swap(&mut from, &mut to);
        }
        &from[LANES..][..count]
    }
}

/// Which of a cell's devices a walk carries.
#[derive(Clone, Copy)]
pub(super) enum Taken {
    All,
    Staying,
    Flipping,
}

impl Taken {
    /// Their share is the first number plus the second times the chance of a flip.
    #[inline(always)]
    fn line(self) -> (f64, f64) {
        match self {
            Self::All => (1.0, 0.0),
            Self::Staying => (1.0, -1.0),
            Self::Flipping => (0.0, 1.0),
        }
    }
}

#[inline(always)]
fn vectors_of<S: Simd>(simd: S, array: &[f64], start: usize, count: usize) -> impl Iterator<Item = f64x8<S>> {
    array[start..][..count].as_chunks::<LANES>().0.iter().map(
        #[inline(always)]
        move |lanes| f64x8::from_slice(simd, lanes),
    )
}

/// Adds the share `share` of `moved` to `next`, and drops what is negligible.
#[inline(always)]
pub(super) fn deliver<S: Simd>(simd: S, moved: &[f64], share: f64, next: &mut [f64]) {
    let ((moved, rest), (next, tail)) =
        (moved.as_chunks::<LANES>(), next[..moved.len()].as_chunks_mut::<LANES>());
    for (next, moved) in next.iter_mut().zip(moved) {
        let sum = f64x8::from_slice(simd, next) + f64x8::from_slice(simd, moved) * share;
        sum.abs().simd_lt(NEGLIGIBLE).select(f64x8::splat(simd, 0.0), sum).store_slice(next);
    }
    tail.iter_mut().zip(rest).for_each(|(next, moved)| *next += share * moved);
    super::layout::drop_negligible(tail);
}
