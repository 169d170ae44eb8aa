//! The states of one cluster, and what every method of moving mass between them has to offer.
//!
//! A state is a cell of the mesh in a *layer*: a mode, free or at some stage of its lockout. Layer
//! 2s + 1 runs and layer 2s rests; stage 0 is free.

use std::ops::Range;

use fearless_simd::{Level, f64x8, prelude::*};

use super::{mesh::Mesh, sparse::Sparse};
use crate::{
    fleet::{BINS, Boundary, Setup},
    physics::{Cluster, Curve, JUMP_KINDS, Jump},
    vector::dispatch,
};

/// The cells in a vector.
pub(super) const LANES: usize = 8;
/// Mass below this is dropped before it turns subnormal, which processors handle very slowly.
pub(super) const NEGLIGIBLE: f64 = 1e-100;

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub group: usize,
    pub cluster: Cluster,
    pub mesh: Mesh,
    pub time_step: f64,
    /// A lockout is a run of stages, each left with the chance `release` a tick. It is exact when it has
    /// a stage for every tick, and otherwise right on average.
    pub stages: usize,
    pub release: f64,
    /// Whether masses are summed one by one, as the first two editions do, and not in several sums side by side.
    pub sums_in_turn: bool,
    pub level: Level,
}

/// What sets the temperatures' motion, as demands from the middle of the mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Heat {
    /// Where a resting device settles.
    pub resting: f64,
    /// The output of a running device in the middle of its band and, if that differs, anywhere.
    pub capacity: f64,
    pub curve: Option<Curve>,
    /// K²/s.
    pub noise: f64,
    pub jumps: [Option<Jump>; JUMP_KINDS],
}

/// What makes devices switch, as demands from the middle of the mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Switching {
    /// The middle of the band in this tick, and in the one before.
    pub offset: f64,
    pub previous_offset: f64,
    pub commands: Option<[f64; BINS]>,
}

/// (row, column, value): the chance of going from state `column` to state `row`.
pub(super) type Entries = Vec<(usize, usize, f64)>;

/// One method's tick for one cluster.
pub(super) trait Dynamics: CloneDynamics + Send + Sync {
    /// Gets ready for ticks under these conditions, redoing only what they change.
    fn prepare(&mut self, layout: &Layout, heat: Heat, switching: Switching);

    /// Moves a distribution on by a tick. It may keep in `scratch` what saves an allocation.
    fn advance(&self, layout: &Layout, mass: &mut [f64], scratch: &mut Vec<f64>);

    /// The distribution a tick after `mass`.
    fn after(&self, layout: &Layout, mass: &[f64]) -> Vec<f64> {
        let mut next = mass.to_vec();
        self.advance(layout, &mut next, &mut Vec::new());
        next
    }

    /// A matrix whose stationary distribution is the method's. For a Markov chain it is that of
    /// [`Self::advance`].
    fn entries(&self, layout: &Layout) -> Entries;

    /// The mass that runs after the next tick. A filter's negative masses may be left out of the switching.
    fn running_after(&self, layout: &Layout, mass: &[f64]) -> f64 {
        layout.running(&self.after(layout, mass))
    }

    /// The running devices' density at the band's edges in order of rising demand, if the method holds
    /// them more exactly than the bins can show.
    fn boundary(&self, _layout: &Layout, _mass: &[f64]) -> Option<Boundary> {
        None
    }
}

pub(super) trait CloneDynamics {
    fn clone_dynamics(&self) -> Box<dyn Dynamics>;
}

impl<T: Dynamics + Clone + 'static> CloneDynamics for T {
    fn clone_dynamics(&self) -> Box<dyn Dynamics> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Dynamics> {
    fn clone(&self) -> Self {
        (**self).clone_dynamics()
    }
}

impl Heat {
    /// With its jumps spread evenly over time, as they are for a device at the demand `middle`.
    pub fn averaged(self, layout: &Layout, middle: f64) -> Self {
        let push = |jump: &Jump| jump.rate * jump.size_at(middle) * layout.cluster.device.time_constant();
        let resting = self.jumps.iter().flatten().fold(self.resting, |resting, jump| resting + push(jump));
        Self { resting, jumps: Default::default(), ..self }
    }

    /// Where a device in one mode settles.
    pub fn settles(&self, layout: &Layout, on: bool) -> f64 {
        self.resting - if on { self.capacity * layout.cluster.device.span() } else { 0.0 }
    }

    /// Where one at the demand `at` is heading.
    pub fn heading(&self, layout: &Layout, on: bool, at: f64) -> f64 {
        match self.curve {
            Some(curve) if on => self.resting - curve.at(at) * layout.cluster.device.span(),
            _ => self.settles(layout, on),
        }
    }

    /// The greatest speed of any device near its band, K/s.
    pub fn fastest(&self, layout: &Layout) -> f64 {
        let device = &layout.cluster.device;
        let running =
            self.resting - self.curve.map_or(self.capacity, |curve| curve.greatest()) * device.span();
        (self.resting.abs().max(running.abs()) + 4.0 * device.deadband) / device.time_constant()
    }
}

impl Layout {
    pub fn new(group: usize, cluster: Cluster, mesh: Mesh, setup: &Setup, most_stages: usize) -> Self {
        let (time_step, sums_in_turn) = (setup.time_step, setup.edition < 3);
        let blocked_ticks = ((cluster.device.lockout_time / time_step - 1e-9).ceil() - 1.0).max(0.0);
        let stages = most_stages.min(blocked_ticks as usize);
        Self {
            group,
            cluster,
            mesh,
            time_step,
            stages,
            sums_in_turn,
            level: Level::new(),
            release: stages as f64 / blocked_ticks.max(1.0),
        }
    }

    pub fn layers(&self) -> usize {
        2 * (self.stages + 1)
    }

    pub fn states(&self) -> usize {
        self.layers() * self.mesh.cells()
    }

    /// The layer that a device enters when it leaves `mode`.
    pub fn after_switch(&self, mode: usize) -> usize {
        2 * self.stages + 1 - mode
    }

    /// The mass of the running layers.
    pub fn running(&self, mass: &[f64]) -> f64 {
        let layers = mass.chunks_exact(self.mesh.cells()).skip(1).step_by(2);
        layers.map(|layer| self.add_up(0.0, layer, None)).sum()
    }

    /// The sum of each state's mass times its cell's demand.
    pub fn moment(&self, mass: &[f64]) -> f64 {
        let layers = mass.chunks_exact(self.mesh.cells());
        layers.fold(0.0, |sum, layer| self.add_up(sum, layer, Some(&self.mesh.centres)))
    }

    /// `sum` plus each cell's mass, times its weight if there are any.
    #[inline(always)]
    fn add_up(&self, sum: f64, layer: &[f64], weights: Option<&[f64]>) -> f64 {
        let split = if self.sums_in_turn { 0 } else { layer.len() - layer.len() % LANES };
        let sums = dispatch!(self.level, simd => {
            let mut sums = f64x8::splat(simd, 0.0);
            for (run, masses) in layer[..split].as_chunks::<LANES>().0.iter().enumerate() {
                let masses = f64x8::from_slice(simd, masses);
                sums += match weights {
                    Some(weights) => masses * f64x8::from_slice(simd, &weights[run * LANES..][..LANES]),
                    None => masses,
                };
            }
            *sums
        });
        // Two plain loops, since a chain of iterators is not inlined and then takes as long as the vectors do.
        let mut sum = sums.iter().fold(sum, |sum, term| sum + term);
        for cell in split..layer.len() {
            sum += layer[cell] * weights.map_or(1.0, |weights| weights[cell]);
        }
        sum
    }

    /// The mass of the running layers and that of all, with each cell's weighed by `curve`.
    pub fn weighed(&self, mass: &[f64], curve: Curve) -> (f64, f64) {
        let weights: Vec<f64> = self.mesh.centres.iter().map(|&centre| curve.at(centre)).collect();
        let mut sums = [0.0; 2];
        for (layer, mass) in mass.chunks_exact(weights.len()).enumerate() {
            sums[layer % 2] += self.add_up(0.0, mass, Some(&weights));
        }
        (sums[1], sums[0] + sums[1])
    }

    /// The edges of the bins, for a band whose middle is at `offset`.
    pub fn bin_edges(&self, offset: f64) -> [f64; BINS + 1] {
        std::array::from_fn(|edge| offset + self.cluster.device.deadband * (edge as f64 / BINS as f64 - 0.5))
    }

    /// Makes `flips` the chance in each cell that a command takes a free device out of the mode `on`.
    pub fn command(&self, switching: &Switching, on: bool, flips: &mut Vec<f64>) {
        flips.clear();
        flips.resize(self.mesh.cells(), 0.0);
        if let Some(commands) = &switching.commands {
            let edges = self.bin_edges(switching.offset).map(|edge| self.mesh.locate(edge));
            for (&command, edges) in commands.iter().zip(edges.windows(2)) {
                let chance = if on { -command } else { command }.max(0.0);
                let ((first, from), (last, to)) = (edges[0], edges[1]);
                flips[first..=last].iter_mut().for_each(|flip| *flip += chance);
                flips[first] -= chance * from;
                flips[last] -= chance * (1.0 - to);
            }
        }
    }

    /// The entries of the linear map `apply`, which moves mass at most `reach` cells. Cells too far apart
    /// to meet are probed together.
    pub fn probe(&self, reach: usize, mut apply: impl FnMut(&mut [f64])) -> Entries {
        let (cells, spacing) = (self.mesh.cells(), 2 * reach + 1);
        let mut image = vec![0.0; self.states()];
        let mut entries = Vec::with_capacity(spacing.min(cells) * self.states());
        for layer in 0..self.layers() {
            for first in 0..spacing.min(cells) {
                let sources = || (first..cells).step_by(spacing);
                image.fill(0.0);
                sources().for_each(|cell| image[layer * cells + cell] = 1.0);
                apply(&mut image);
                for source in sources() {
                    let (column, low, high) =
                        (layer * cells + source, source.saturating_sub(reach), cells.min(source + reach + 1));
                    for start in (0..self.layers()).map(|reached| reached * cells) {
                        for (row, &chance) in (start + low..).zip(&image[start + low..start + high]) {
                            if chance > 1e-18 {
                                entries.push((row, column, chance));
                            }
                        }
                    }
                }
            }
        }
        entries
    }

    /// The distribution, summing to the cluster's share, that `dynamics` leaves unchanged.
    pub fn stationary(&self, dynamics: &dyn Dynamics) -> Vec<f64> {
        let (cells, layers) = (self.mesh.cells(), self.layers());
        Sparse::new(self.states(), &dynamics.entries(self))
            .stationary(&self.synchronised(0.0, 0.0, 0.0, false), |state| {
                state % cells * layers + state / cells
            })
    }

    /// Free devices, normal around the demand `mean` and, if `confined`, within half a band of it.
    pub fn synchronised(&self, on_fraction: f64, mean: f64, spread: f64, confined: bool) -> Vec<f64> {
        let shape = self.mesh.normal(
            mean,
            spread,
            if confined { 0.5 * self.cluster.device.deadband } else { f64::INFINITY },
        );
        let mode = |share: f64| shape.iter().map(move |mass| mass * share * self.cluster.share);
        mode(1.0 - on_fraction)
            .chain(mode(on_fraction))
            .chain(std::iter::repeat(0.0))
            .take(self.states())
            .collect()
    }
}

/// A stretch of a layer's cells outside which it holds no mass.
#[inline(always)]
pub(super) fn occupied(layer: &[f64]) -> Range<usize> {
    let holds_mass = |run: &[f64; LANES]| run.iter().fold(0, |bits, mass| bits | mass.to_bits()) != 0;
    let leading = layer.as_chunks().0.iter().take_while(|run| !holds_mass(run)).count();
    let trailing =
        layer[LANES * leading..].as_rchunks().1.iter().rev().take_while(|run| !holds_mass(run)).count();
    LANES * leading..layer.len() - LANES * trailing
}

#[inline(always)]
pub(super) fn drop_negligible(mass: &mut [f64]) {
    mass.iter_mut().for_each(|mass| *mass = if mass.abs() < NEGLIGIBLE { 0.0 } else { *mass });
}
