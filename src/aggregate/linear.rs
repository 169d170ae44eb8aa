//! A Markov aggregate as the linear system that filters and controllers work with.

use std::ops::Range;

use super::{Aggregate, Sparse};
use crate::fleet::Inputs;

impl Aggregate {
    /// The matrix of the next tick, once the meshes have followed its set-point.
    pub(crate) fn matrix(&mut self, inputs: &Inputs) -> Sparse {
        self.prepare(inputs);
        let entries = self.fixed.parts.iter().zip(&self.dynamics).flat_map(|((layout, states), dynamics)| {
            let moved = move |(row, column, value)| (states.start + row, states.start + column, value);
            dynamics.entries(layout).into_iter().map(moved)
        });
        Sparse::new(self.state.mass.len(), &entries.collect::<Vec<_>>())
    }

    /// The power that the thermostats want after the next tick, without running it. Relays are left out,
    /// so that a controller does not work against them.
    pub(crate) fn power_after(&mut self, inputs: &Inputs) -> f64 {
        self.prepare(inputs);
        let power = self.fixed.parts.iter().zip(&self.dynamics).map(|((layout, states), dynamics)| {
            let running = dynamics.running_after(layout, &self.state.mass[states.clone()]);
            running * self.rated_power(layout) * self.drive(layout, inputs).supply.real
        });
        power.sum()
    }

    /// The power of the mass in each state, W per unit of mass.
    pub(crate) fn power_row(&self) -> Vec<f64> {
        let rows = self.fixed.parts.iter().enumerate().flat_map(|(index, (layout, _))| {
            let power = self.rated_power(layout) * self.drive(layout, &self.state.inputs).supply.real;
            let (slope, forced) = self.running_line(index);
            let layer = move |layer: usize| {
                std::iter::repeat_n(power * (slope * (layer % 2) as f64 + forced), layout.mesh.cells())
            };
            (0..layout.layers()).flat_map(layer)
        });
        rows.collect()
    }

    /// The states of each cluster. No mass passes from one to another.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        self.fixed.parts.iter().map(|(_, states)| states.clone())
    }

    pub(crate) fn mass(&self) -> &[f64] {
        &self.state.mass
    }

    pub(crate) fn mass_mut(&mut self) -> &mut [f64] {
        &mut self.state.mass
    }
}
