//! The classic state-bin model, which keeps every device inside the dead band. See `docs/methods/markov.md`.
//!
//! Its mesh has one cell beyond each edge. They hold only what a move of the set-point has just pushed out.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    layout::{Dynamics, Entries, Heat, Layout, Switching, drop_negligible},
    sparse::Sparse,
};
use crate::{
    fleet::{Fleet, Setup, Spread, Start},
    physics::Physics,
    population::{Options, Population},
};

#[derive(Clone, Debug, Default)]
pub(super) struct Bins {
    heat: Option<Heat>,
    /// A part of the natural motion over a tick, and how many such parts there are.
    natural: Arc<Sparse>,
    repeats: usize,
    /// If the matrix is identified: a fleet of the one group, and the matrices counted in it so far.
    source: Option<Arc<Setup>>,
    counted: BTreeMap<i64, Arc<Sparse>>,
    /// By mode and cell, the chance that a command switches a device.
    flips: [Vec<f64>; 2],
}

/// How many parts a tick has, so that no device passes a whole bin in one.
pub(super) fn repeats(layout: &Layout, heat: Heat) -> usize {
    (heat.fastest(layout) * layout.time_step / layout.mesh.finest()).ceil().max(1.0) as usize
}

/// The state of a device at `position` in its band, from 0 where it stops to 1 where it starts.
pub(super) fn state_of(layout: &Layout, position: f64, on: bool) -> usize {
    let cells = layout.mesh.cells();
    usize::from(on) * cells + ((position * (cells - 2) as f64) as usize + 1).min(cells - 2)
}

impl Bins {
    /// Heat flows that differ by less than this share of the span share one identified matrix.
    const STEP: f64 = 0.01;

    /// Bins whose matrix is counted in a simulated population of one group, anew when the weather changes.
    /// For other kinds than first-order devices, it is one of their equivalent with the default fleet's spread.
    pub fn identified(setup: &Setup, layout: &Layout) -> Self {
        let mut setup = Setup { device_count: 4096, start: Start::Steady, ..setup.clone() };
        setup.fleet.groups = vec![setup.fleet.groups.swap_remove(layout.group)];
        if setup.fleet.groups[0].physics.first_order().is_none() {
            setup.fleet = Fleet::around_unchecked(layout.cluster.device, Spread::DEFAULT);
        }
        setup.fleet.groups[0].share = 1.0;
        Self { source: Some(Arc::new(setup)), ..Self::default() }
    }

    /// The matrix of a population in its steady state under `heat`.
    fn count(layout: &Layout, source: &Setup, heat: Heat) -> Option<Arc<Sparse>> {
        let device = &layout.cluster.device;
        let mut setup = source.clone();
        setup.fleet.groups[0].physics =
            Physics::FirstOrder(source.fleet.groups[0].physics.first_order()?.frozen(
                device.setpoint + device.kind.sign() * heat.resting,
                heat.capacity,
                heat.noise - device.noise_variance,
            ));
        setup.start_inputs = Default::default();
        let mut population = Population::new(&setup, Options::default()).ok()?;
        let observe = |population: &Population| -> Vec<usize> {
            population
                .band_positions()
                .into_iter()
                .map(|(_, position, on)| state_of(layout, position, on))
                .collect()
        };
        let (mut counts, mut visits, mut before) =
            (BTreeMap::new(), vec![0.0; layout.states()], observe(&population));
        for _ in 0..300 {
            population.tick(&setup.start_inputs, 1).ok()?;
            let after = observe(&population);
            for (&from, &to) in before.iter().zip(&after) {
                visits[from] += 1.0;
                if to != from {
                    *counts.entry((to, from)).or_insert(0.0) += 1.0;
                }
            }
            before = after;
        }
        let mut moves: Entries = counts
            .into_iter()
            .map(|((to, from), count): (_, f64)| (to, from, count / visits[from]))
            .collect();
        // A state that the population never visited still needs a way out.
        moves.extend(
            Self::derive(layout, heat, 1)
                .into_iter()
                .filter(|&(_, from, _)| visits[from] == 0.0)
                .map(|(to, from, chance)| (to, from, chance.min(0.5))),
        );
        Some(completed(moves, layout.states()))
    }

    /// The moves in one of `repeats` parts of a tick. Devices are taken as even within a bin, and those that leave the band join the other mode.
    fn derive(layout: &Layout, heat: Heat, repeats: usize) -> Entries {
        let (mesh, cells) = (&layout.mesh, layout.mesh.cells());
        let rate = layout.cluster.device.decay(layout.time_step / repeats as f64) / mesh.finest();
        let mut moves = Vec::new();
        for (mode, cell) in (0..2).flat_map(|mode| (1..cells - 1).map(move |cell| (mode, cell))) {
            let settles = heat.settles(layout, mode == 1);
            let (up, down) = (rate * (settles - mesh.edges[cell + 1]), rate * (mesh.edges[cell] - settles));
            let from = mode * cells + cell;
            moves.push((if cell == cells - 2 { cells + cell } else { from + 1 }, from, up));
            moves.push((if cell == 1 { cell } else { from - 1 }, from, down));
        }
        moves.retain(|&(to, from, chance)| to != from && chance > 0.0);
        moves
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
        if self.heat.replace(heat) != Some(heat) {
            let step = Self::STEP * layout.cluster.device.span();
            let counted = self.source.as_ref().and_then(|source| {
                let levels = [
                    heat.resting / step,
                    heat.capacity / Self::STEP / 5.0,
                    libm::log2(heat.noise.max(1e-12)),
                ]
                .map(f64::round);
                let key = levels.iter().fold(0, |key, &level| key * 100_003 + level.clamp(-5e4, 5e4) as i64);
                let has_no_events = heat.noise == layout.cluster.device.noise_variance;
                let noise = if has_no_events { heat.noise } else { libm::exp2(levels[2]) };
                if let std::collections::btree_map::Entry::Vacant(slot) = self.counted.entry(key) {
                    slot.insert(Self::count(
                        layout,
                        source,
                        Heat {
                            resting: levels[0] * step,
                            capacity: levels[1] * Self::STEP * 5.0,
                            noise,
                            ..Heat::default()
                        },
                    )?);
                }
                self.counted.get(&key).cloned()
            });
            self.repeats = if counted.is_some() { 1 } else { repeats(layout, heat) };
            self.natural = counted
                .unwrap_or_else(|| completed(Self::derive(layout, heat, self.repeats), layout.states()));
        }
        self.flips
            .iter_mut()
            .zip([false, true])
            .for_each(|(flips, on)| layout.command(&switching, on, flips));
    }

    /// Switches by the command, then applies the natural transitions.
    fn advance(&self, layout: &Layout, mass: &mut [f64], _: &mut Vec<f64>) {
        let cells = layout.mesh.cells();
        let mut state = vec![0.0; 2 * cells];
        for cell in 1..cells - 1 {
            let started = mass[cell] * self.flips[0][cell] - mass[cells + cell] * self.flips[1][cell];
            (state[cell], state[cells + cell]) = (mass[cell] - started, mass[cells + cell] + started);
        }
        state[1] += mass[0] + mass[cells];
        state[2 * cells - 2] += mass[cells - 1] + mass[2 * cells - 1];
        mass.copy_from_slice(&(0..self.repeats).fold(state, |state, _| self.natural.times(&state)));
        drop_negligible(mass);
    }

    fn entries(&self, layout: &Layout) -> Entries {
        let reach = if self.source.is_some() { layout.mesh.cells() } else { self.repeats + 1 };
        layout.probe(reach, |mass| self.advance(layout, mass, &mut Vec::new()))
    }
}
