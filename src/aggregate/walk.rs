//! A tick's motion in one mode, as steps of a walk between neighbouring cells.

use std::ops::Range;

use fearless_simd::{f64x8, prelude::*};

use super::{
    layout::{Heat, LANES, Layout, NEGLIGIBLE},
    mesh::Mesh,
};

#[derive(Clone, Debug, Default)]
pub(super) struct Walk {
    /// By cell, the chances of a step. Zeros follow them, to fill a vector.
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
        self.up.resize(cells + LANES, 0.0);
        self.down.resize(cells + LANES, 0.0);
        let (up, down) = (&mut self.up[..cells], &mut self.down[..cells]);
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
        (if downwards { &self.down } else { &self.up }[cell] * self.repeats as f64).min(1.0)
    }

    /// The cells that mass in `from` can reach in a tick, widened to whole vectors where the mesh has room.
    #[inline(always)]
    pub fn reach(&self, from: Range<usize>, cells: usize) -> Range<usize> {
        let (start, end) = (from.start.saturating_sub(self.repeats), cells.min(from.end + self.repeats));
        let length = (end - start).next_multiple_of(LANES).min(cells);
        let start = start.min(cells - length);
        start..start + length
    }

    /// Walks the mass of the cells from `first` on, which must be all of its [`Self::reach`], and drops what is negligible.
    #[inline(always)]
    pub fn carry<S: Simd>(&self, simd: S, first: usize, mass: &mut [f64]) {
        let (vectors, rest) = mass.as_chunks_mut::<LANES>();
        let (ups, downs) =
            (self.up[first..].as_chunks::<LANES>().0, self.down[first..].as_chunks::<LANES>().0);
        let (count, zero) = (vectors.len(), f64x8::splat(simd, 0.0));
        // The cells beyond the last whole vector, or none.
        let mut last = zero;
        rest.iter().enumerate().for_each(|(lane, &mass)| last[lane] = mass);
        let (ups, downs) = (&ups[..=count], &downs[..=count]);
        let (last_up, last_down) =
            (f64x8::from_slice(simd, &ups[count]), f64x8::from_slice(simd, &downs[count]));
        for left in (0..self.repeats).rev() {
            // It goes down the mesh, so that what falls from above is known before a vector is overwritten.
            let mut upper = Parted::new(last, last_up, last_down);
            let (mut falling, mut place) = (zero, None::<&mut [f64; LANES]>);
            for ((mass, up), down) in vectors.iter_mut().zip(&ups[..count]).zip(&downs[..count]).rev() {
                let lower = Parted::new(
                    f64x8::from_slice(simd, mass),
                    f64x8::from_slice(simd, up),
                    f64x8::from_slice(simd, down),
                );
                let moved = upper.joined(lower.rising, falling, left == 0);
                match place.replace(mass) {
                    Some(place) => moved.store_slice(place),
                    None => last = moved,
                }
                (falling, upper) = (upper.falling, lower);
            }
            match place {
                Some(place) => upper.joined(zero, falling, left == 0).store_slice(place),
                None => last = upper.joined(zero, falling, left == 0),
            }
        }
        rest.iter_mut().enumerate().for_each(|(lane, mass)| *mass = last[lane]);
    }
}

/// The mass of a vector's cells, by where a step takes it.
#[derive(Clone, Copy)]
struct Parted<S: Simd> {
    staying: f64x8<S>,
    rising: f64x8<S>,
    falling: f64x8<S>,
}

impl<S: Simd> Parted<S> {
    #[inline(always)]
    fn new(mass: f64x8<S>, up: f64x8<S>, down: f64x8<S>) -> Self {
        Self {
            staying: mass * (f64x8::splat(mass.simd, 1.0) - up - down),
            rising: mass * up,
            falling: mass * down,
        }
    }

    /// The mass after the step, given what rises in the vector below and falls in the one above. It `drops` what is negligible, or not.
    #[inline(always)]
    fn joined(self, rising: f64x8<S>, falling: f64x8<S>, drops: bool) -> f64x8<S> {
        let mass =
            self.staying + (rising.slide::<{ LANES - 1 }>(self.rising) + self.falling.slide::<1>(falling));
        if drops { mass.abs().simd_lt(NEGLIGIBLE).select(f64x8::splat(mass.simd, 0.0), mass) } else { mass }
    }
}
