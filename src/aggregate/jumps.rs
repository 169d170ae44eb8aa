//! Events that take a device far at once, such as a shower, on top of any method's tick.

use super::layout::{Dynamics, Entries, Heat, Layout, Switching, occupied};
use crate::{fleet::Boundary, physics::Jump};

#[derive(Clone)]
pub(super) struct Jumping {
    method: Box<dyn Dynamics>,
    kinds: Vec<Landings>,
}

/// Where one kind of jump leads from each cell.
#[derive(Clone)]
struct Landings {
    jump: Jump,
    /// A cell, and the share that lands in the next one, so that the mean is kept.
    cells: Vec<(usize, f64)>,
}

impl Landings {
    fn new(layout: &Layout, jump: Jump) -> Self {
        let centres = &layout.mesh.centres;
        let landing = |&from: &f64| {
            let to = from + jump.size_at(from);
            let cell = centres.partition_point(|&centre| centre <= to).clamp(1, centres.len() - 1) - 1;
            (cell, ((to - centres[cell]) / (centres[cell + 1] - centres[cell])).clamp(0.0, 1.0))
        };
        Self { jump, cells: centres.iter().map(landing).collect() }
    }
}

impl Jumping {
    pub fn new(method: Box<dyn Dynamics>) -> Self {
        Self { method, kinds: Vec::new() }
    }

    /// The chance of each kind in a tick. At most one happens.
    fn chances(&self, layout: &Layout) -> impl Iterator<Item = (f64, &Landings)> {
        let time_step = layout.time_step;
        self.kinds.iter().map(move |kind| (kind.jump.rate * time_step, kind))
    }
}

impl Dynamics for Jumping {
    fn prepare(&mut self, layout: &Layout, heat: Heat, switching: Switching) {
        self.method.prepare(layout, Heat { jumps: Default::default(), ..heat }, switching);
        let mut known = std::mem::take(&mut self.kinds).into_iter();
        let landings = |jump: Jump| match known.next() {
            Some(known) if (known.jump.size, known.jump.share) == (jump.size, jump.share) => {
                Landings { jump, ..known }
            }
            _ => Landings::new(layout, jump),
        };
        self.kinds = heat.jumps.into_iter().flatten().map(landings).collect();
    }

    fn advance(&self, layout: &Layout, mass: &mut [f64], scratch: &mut Vec<f64>) {
        self.method.advance(layout, mass, scratch);
        let stays = 1.0 - self.chances(layout).map(|(chance, _)| chance).sum::<f64>();
        for layer in mass.chunks_exact_mut(layout.mesh.cells()) {
            let held = occupied(layer);
            scratch.clear();
            scratch.extend_from_slice(&layer[held.clone()]);
            layer[held.clone()].iter_mut().for_each(|mass| *mass *= stays);
            for (chance, kind) in self.chances(layout) {
                for (mass, &(cell, further)) in scratch.iter().zip(&kind.cells[held.clone()]) {
                    layer[cell] += chance * mass * (1.0 - further);
                    layer[cell + 1] += chance * mass * further;
                }
            }
        }
    }

    /// A device that jumps is taken to do nothing else in that tick, which keeps the matrix sparse.
    fn entries(&self, layout: &Layout) -> Entries {
        let (mut entries, cells) = (self.method.entries(layout), layout.mesh.cells());
        let stays = 1.0 - self.chances(layout).map(|(chance, _)| chance).sum::<f64>();
        entries.iter_mut().for_each(|(_, _, chance)| *chance *= stays);
        for (chance, kind) in self.chances(layout) {
            for from in 0..layout.states() {
                let (cell, further) = kind.cells[from % cells];
                let to = from - from % cells + cell;
                entries.extend([(to, from, chance * (1.0 - further)), (to + 1, from, chance * further)]);
            }
        }
        entries
    }

    fn running_after(&self, layout: &Layout, mass: &[f64]) -> f64 {
        self.method.running_after(layout, mass)
    }

    fn boundary(&self, layout: &Layout, mass: &[f64]) -> Option<Boundary> {
        self.method.boundary(layout, mass)
    }
}
