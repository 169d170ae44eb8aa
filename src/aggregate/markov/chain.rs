//! The Markov chain of one cluster, and its transition over one tick.
//!
//! A state is a cell of the mesh in a *layer*: a mode, free or at some stage of its lockout. Layer
//! 2s + 1 runs and layer 2s rests; stage 0 is free.

use crate::{
    aggregate::{cluster::Cluster, mesh::Mesh, sparse::Sparse},
    fleet::BINS,
};

/// Mass below this is dropped before it turns subnormal, which processors handle very slowly.
const NEGLIGIBLE: f64 = 1e-100;

#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub cluster: Cluster,
    pub mesh: Mesh,
    time_step: f64,
    /// A lockout is a run of stages, each left with the chance `release` a tick. It is exact when it has
    /// a stage for every tick, and otherwise right on average.
    stages: usize,
    release: f64,
}

/// What sets the temperatures' motion, as demands from the middle of the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Heat {
    /// Where a resting device settles.
    pub resting: f64,
    pub capacity: f64,
}

/// What makes devices switch, as demands from the middle of the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Switching {
    /// The middle of the band in this tick, and in the one before.
    pub offset: f64,
    pub previous_offset: f64,
    pub commands: Option<[f64; BINS]>,
}

/// A tick's motion in one mode: `repeats` steps of a walk between neighbouring cells.
#[derive(Clone, Debug)]
struct Walk {
    up: Vec<f64>,
    down: Vec<f64>,
    repeats: usize,
}

/// One tick of a chain, ready to apply.
#[derive(Clone, Debug)]
pub(crate) struct Transition {
    heat: Heat,
    switching: Switching,
    /// By mode.
    walks: [Walk; 2],
    /// By mode and cell, the chance that a free device switches.
    pub flips: [Vec<f64>; 2],
}

impl Chain {
    pub fn new(cluster: Cluster, mesh: Mesh, time_step: f64, most_stages: usize) -> Self {
        let blocked_ticks = ((cluster.device.lockout_time / time_step - 1e-9).ceil() - 1.0).max(0.0);
        let stages = most_stages.min(blocked_ticks as usize);
        Self { cluster, mesh, time_step, stages, release: stages as f64 / blocked_ticks.max(1.0) }
    }

    pub fn layers(&self) -> usize {
        2 * (self.stages + 1)
    }

    pub fn states(&self) -> usize {
        self.layers() * self.mesh.cells()
    }

    /// How many steps of the walk a tick takes at most under a given heat flow.
    pub fn repeats(&self, heat: Heat) -> usize {
        let device = &self.cluster.device;
        let width = self.mesh.finest();
        let fastest = (heat.resting.abs().max((heat.resting - heat.capacity * device.span()).abs())
            + 4.0 * device.deadband)
            * self.time_step
            / device.time_constant();
        let variance =
            device.noise_variance * self.time_step + self.cluster.rate_variation * fastest * fastest;
        // With a third of the mass staying put, the walk's fourth moment is the Gaussian's too.
        (1.5 * variance / (width * width) + fastest / width).ceil().max(1.0) as usize
    }

    /// The walk has the device's exact mean motion, so no drift is lost however coarse the cells. It has
    /// the exact variance too, unless cells are so wide that keeping the mean forces a larger one.
    fn walk(&self, heat: Heat, on: bool) -> Walk {
        let (device, centres) = (&self.cluster.device, &self.mesh.centres);
        let repeats = self.repeats(heat);
        let decay = device.decay(self.time_step / repeats as f64);
        let noise = device.noise_variance * self.time_step / repeats as f64;
        let settles = heat.resting - if on { heat.capacity * device.span() } else { 0.0 };
        let last = centres.len() - 1;
        let (mut up, mut down) = (vec![0.0; last + 1], vec![0.0; last + 1]);
        for cell in 0..=last {
            let (lower, upper) = (cell.max(1), (cell + 1).min(last));
            let (left, right) = (centres[lower] - centres[lower - 1], centres[upper] - centres[upper - 1]);
            let mean = decay * (settles - centres[cell]);
            let square = noise + mean * mean * (1.0 + self.cluster.rate_variation * repeats as f64);
            let square = square.max(mean * right).max(-mean * left);
            let (rise, fall) = ((square + mean * left) / right, (square - mean * right) / left);
            let scale = (left + right).max(rise + fall);
            (up[cell], down[cell]) = (rise / scale, fall / scale);
        }
        (up[last], down[0]) = (0.0, 0.0);
        Walk { up, down, repeats }
    }

    /// The chance in each cell that a free device leaves the mode `on`.
    fn flips(&self, walk: &Walk, switching: &Switching, on: bool) -> Vec<f64> {
        let (mesh, half_band) = (&self.mesh, 0.5 * self.cluster.device.deadband);
        let mut flips = vec![0.0; mesh.cells()];
        if let Some(commands) = &switching.commands {
            let edge = |bin: usize| {
                mesh.locate(switching.offset + half_band * (2.0 * bin as f64 / BINS as f64 - 1.0))
            };
            for (bin, &command) in commands.iter().enumerate() {
                let chance = if on { -command } else { command }.max(0.0);
                let ((first, from), (last, to)) = (edge(bin), edge(bin + 1));
                flips[first..=last].iter_mut().for_each(|flip| *flip += chance);
                flips[first] -= chance * from;
                flips[last] -= chance * (1.0 - to);
            }
        }
        // The threshold cuts a cell. Its live side keeps what the threshold has not just swept over, and
        // leaks as a whole cell of that width would, so the chain answers smoothly to any set-point.
        let edge = if on { -half_band } else { half_band };
        let ((cell, below), (was_in, was_below)) =
            (mesh.locate(switching.offset + edge), mesh.locate(switching.previous_offset + edge));
        let live_side = |below: f64| if on { 1.0 - below } else { below };
        let live = live_side(below);
        let was_live = match (was_in == cell, (was_in > cell) != on) {
            (true, _) => live_side(was_below),
            (false, true) => 1.0,
            (false, false) => 0.0,
        };
        let outward = if on { walk.down[cell] } else { walk.up[cell] };
        let leak = (outward * walk.repeats as f64).min(1.0) * (1.0 - live);
        let stays = if live > 0.0 { live / was_live.max(live) * live / (live + leak) } else { 0.0 };
        flips[cell] = 1.0 - stays * (1.0 - flips[cell]);
        if on { &mut flips[..cell] } else { &mut flips[cell + 1..] }.fill(1.0);
        flips
    }

    pub fn transition(&self, heat: Heat, switching: Switching) -> Transition {
        let walks = [false, true].map(|on| self.walk(heat, on));
        let flips = [false, true].map(|on| self.flips(&walks[usize::from(on)], &switching, on));
        Transition { heat, switching, walks, flips }
    }

    /// Makes `transition` that of the given conditions, redoing only what they change.
    pub fn update(&self, transition: &mut Transition, heat: Heat, switching: Switching) {
        if transition.heat != heat {
            *transition = self.transition(heat, switching);
        } else if transition.switching != switching {
            transition.switching = switching;
            transition.flips =
                [false, true].map(|on| self.flips(&transition.walks[usize::from(on)], &switching, on));
        }
    }

    /// Writes the distribution a tick after `mass` to `next`. Devices switch on their old temperature and
    /// move in their old mode, as those of a population do.
    #[inline(always)]
    pub fn apply(&self, transition: &Transition, mass: &[f64], next: &mut [f64]) {
        let cells = self.mesh.cells();
        let mut buffer = vec![0.0; 2 * cells];
        let (moving, spare) = buffer.split_at_mut(cells);
        next.fill(0.0);
        let mut deliver = |moved: &[f64], layer: usize, share: f64| {
            next[layer * cells..].iter_mut().zip(moved).for_each(|(next, moved)| *next += share * moved);
        };
        for (layer, mass) in mass.chunks_exact(cells).enumerate() {
            let (mode, walk) = (layer % 2, &transition.walks[layer % 2]);
            if layer < 2 {
                for (to, switched) in [(layer, false), (2 * self.stages + 1 - mode, true)] {
                    for ((moving, mass), flip) in moving.iter_mut().zip(mass).zip(&transition.flips[mode]) {
                        *moving = mass * if switched { *flip } else { 1.0 - flip };
                    }
                    deliver(walk.apply(moving, spare), to, 1.0);
                }
            } else {
                moving.copy_from_slice(mass);
                let moved = walk.apply(moving, spare);
                deliver(moved, layer, 1.0 - self.release);
                deliver(moved, layer - 2, self.release);
            }
        }
        next.iter_mut().for_each(|mass| *mass = if mass.abs() < NEGLIGIBLE { 0.0 } else { *mass });
    }

    /// The entries of the matrix that [`Self::apply`] multiplies by. Cells too far apart to meet in a
    /// tick are probed together.
    pub fn entries(&self, transition: &Transition) -> Vec<(usize, usize, f64)> {
        let (cells, reach) = (self.mesh.cells(), transition.walks[0].repeats);
        let spacing = 2 * reach + 1;
        let (mut probe, mut image) = (vec![0.0; self.states()], vec![0.0; self.states()]);
        let mut entries = Vec::new();
        for layer in 0..self.layers() {
            for first in 0..spacing.min(cells) {
                let sources = || (first..cells).step_by(spacing);
                probe.fill(0.0);
                sources().for_each(|cell| probe[layer * cells + cell] = 1.0);
                self.apply(transition, &probe, &mut image);
                for source in sources() {
                    for start in (0..self.states()).step_by(cells) {
                        let rows =
                            start + source.saturating_sub(reach)..start + cells.min(source + reach + 1);
                        let column = layer * cells + source;
                        entries.extend(
                            rows.filter(|&row| image[row] > 1e-18).map(|row| (row, column, image[row])),
                        );
                    }
                }
            }
        }
        entries
    }

    /// The distribution, summing to the cluster's share, that `transition` leaves unchanged.
    pub fn stationary(&self, transition: &Transition) -> Vec<f64> {
        let (cells, layers) = (self.mesh.cells(), self.layers());
        Sparse::new(self.states(), &self.entries(transition))
            .stationary(&self.synchronised(0.0, 0.0), |state| state % cells * layers + state / cells)
    }

    /// Free devices, normal around the middle of the mesh.
    pub fn synchronised(&self, on_fraction: f64, spread: f64) -> Vec<f64> {
        let shape = self.mesh.normal(spread);
        let mode = |share: f64| shape.iter().map(move |mass| mass * share * self.cluster.share);
        mode(1.0 - on_fraction)
            .chain(mode(on_fraction))
            .chain(std::iter::repeat(0.0))
            .take(self.states())
            .collect()
    }
}

impl Walk {
    /// Walks `mass`, and returns whichever of the two buffers holds the result.
    #[inline(always)]
    fn apply<'a>(&self, mut mass: &'a mut [f64], mut next: &'a mut [f64]) -> &'a [f64] {
        let cells = mass.len();
        let (up, down) = (&self.up[..cells], &self.down[..cells]);
        for _ in 0..self.repeats {
            let (from, to) = (&mass[..cells], &mut next[..cells]);
            to[0] = from[0] * (1.0 - up[0]) + from[1] * down[1];
            for cell in 1..cells - 1 {
                to[cell] = from[cell] * (1.0 - up[cell] - down[cell])
                    + (from[cell - 1] * up[cell - 1] + from[cell + 1] * down[cell + 1]);
            }
            to[cells - 1] = from[cells - 1] * (1.0 - down[cells - 1]) + from[cells - 2] * up[cells - 2];
            std::mem::swap(&mut mass, &mut next);
        }
        mass
    }
}
