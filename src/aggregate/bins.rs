//! The classic state-bin model, which keeps every device inside the dead band. See `docs/methods/markov.md`.
//!
//! Its mesh has one cell beyond each edge. They hold only what a move of the set-point has just pushed out.

use std::sync::Arc;

use super::{
    layout::{Dynamics, Entries, Heat, Layout, Switching, drop_negligible},
    sparse::Sparse,
};
use crate::{
    Result,
    fleet::{Fleet, Group, Setup, Start},
    population::{Options, Population},
};

#[derive(Clone, Debug, Default)]
pub(super) struct Bins {
    heat: Option<Heat>,
    /// A part of the natural motion over a tick, and how many such parts there are.
    natural: Arc<Sparse>,
    repeats: usize,
    identified: bool,
    /// By mode and cell, the chance that a command switches a device.
    flips: [Vec<f64>; 2],
}

/// How many parts a tick has, so that no device passes a whole bin in one.
pub(super) fn repeats(layout: &Layout, heat: Heat) -> usize {
    (heat.fastest(layout) * layout.time_step / layout.mesh.finest()).ceil().max(1.0) as usize
}

impl Bins {
    /// Counts the transitions of a simulated population of `group` in its steady state.
    pub fn identified(layout: &Layout, setup: &Setup, group: &Group) -> Result<Self> {
        const DEVICES: u32 = 4096;
        const TICKS: usize = 500;
        let mut fleet = Fleet { groups: vec![group.clone()] };
        fleet.groups[0].share = 1.0;
        let mut start_inputs = setup.start_inputs;
        (start_inputs.switch_probability, start_inputs.voltage) = (Default::default(), 1.0);
        let setup =
            Setup { fleet, device_count: DEVICES, start: Start::Steady, start_inputs, ..setup.clone() };
        let mut population = Population::new(&setup, Options::default())?;
        let (cells, states) = (layout.mesh.cells(), layout.states());
        let observe = |population: &Population| -> Vec<usize> {
            let state = |(position, on): (f64, bool)| {
                usize::from(on) * cells + ((position * (cells - 2) as f64) as usize + 1).min(cells - 2)
            };
            population.band_positions().map(state).collect()
        };
        let (mut counts, mut visits) = (std::collections::BTreeMap::new(), vec![0.0; states]);
        let mut before = observe(&population);
        for _ in 0..TICKS {
            population.tick(&start_inputs, 1)?;
            let after = observe(&population);
            for (&from, &to) in before.iter().zip(&after) {
                visits[from] += 1.0;
                if to != from {
                    *counts.entry((to, from)).or_insert(0.0) += 1.0;
                }
            }
            before = after;
        }
        let moves = counts
            .into_iter()
            .map(|((to, from), count): (_, f64)| (to, from, count / visits[from]))
            .collect();
        Ok(Self { natural: completed(moves, states), repeats: 1, identified: true, ..Self::default() })
    }

    /// Devices are taken as even within a bin, and those that leave the band join the other mode.
    fn derive(&mut self, layout: &Layout, heat: Heat) {
        self.repeats = repeats(layout, heat);
        let (mesh, cells) = (&layout.mesh, layout.mesh.cells());
        let rate = layout.cluster.device.decay(layout.time_step / self.repeats as f64) / mesh.finest();
        let mut moves = Vec::new();
        for (mode, cell) in (0..2).flat_map(|mode| (1..cells - 1).map(move |cell| (mode, cell))) {
            let settles = heat.settles(layout, mode == 1);
            let (up, down) = (rate * (settles - mesh.edges[cell + 1]), rate * (mesh.edges[cell] - settles));
            let from = mode * cells + cell;
            moves.push((if cell == cells - 2 { cells + cell } else { from + 1 }, from, up));
            moves.push((if cell == 1 { cell } else { from - 1 }, from, down));
        }
        moves.retain(|&(to, from, chance)| to != from && chance > 0.0);
        self.natural = completed(moves, layout.states());
    }
}

/// The matrix with these moves between different states, in which the rest of the mass stays.
fn completed(mut moves: Entries, states: usize) -> Arc<Sparse> {
    let mut stays = vec![1.0; states];
    moves.iter().for_each(|&(_, from, chance)| stays[from] -= chance);
    moves.extend(
        stays.into_iter().enumerate().map(|(state, chance): (_, f64)| (state, state, chance.max(0.0))),
    );
    Arc::new(Sparse::new(states, &moves))
}

impl Dynamics for Bins {
    fn prepare(&mut self, layout: &Layout, heat: Heat, switching: Switching) {
        if !self.identified && self.heat.replace(heat) != Some(heat) {
            self.derive(layout, heat);
        }
        self.flips = [false, true].map(|on| layout.commanded(&switching, on));
    }

    /// Switches by the command, then applies the natural transitions.
    fn apply(&self, layout: &Layout, mass: &[f64], next: &mut [f64]) {
        let cells = layout.mesh.cells();
        let mut state = vec![0.0; 2 * cells];
        for cell in 1..cells - 1 {
            let started = mass[cell] * self.flips[0][cell] - mass[cells + cell] * self.flips[1][cell];
            (state[cell], state[cells + cell]) = (mass[cell] - started, mass[cells + cell] + started);
        }
        state[1] += mass[0] + mass[cells];
        state[2 * cells - 2] += mass[cells - 1] + mass[2 * cells - 1];
        next.copy_from_slice(&(0..self.repeats).fold(state, |state, _| self.natural.times(&state)));
        drop_negligible(next);
    }

    fn entries(&self, layout: &Layout) -> Entries {
        let reach = if self.identified { layout.mesh.cells() } else { self.repeats + 1 };
        layout.probe(reach, |mass, next| self.apply(layout, mass, next))
    }
}
