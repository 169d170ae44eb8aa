//! The power that each state of an aggregate stands for, and what the next tick will make of it.

use super::{Aggregate, layout::Layout};
use crate::fleet::Inputs;

impl Aggregate {
    /// The power that the thermostats want after the next tick, without running it. Relays are left out,
    /// so that a controller does not work against them.
    pub(super) fn power_after(&mut self, inputs: &Inputs) -> f64 {
        self.prepare(inputs);
        let situation = self.situation(inputs);
        let power = self.fixed.parts.iter().enumerate().map(|(index, (layout, states))| {
            let (mass, consumption) = (&self.state.mass[states.clone()], self.consumption(index, &situation));
            let running = match consumption.curves {
                Some([real, _]) => {
                    let next = self.dynamics[index].after(layout, mass);
                    let middle =
                        self.band_middle(index, inputs.setpoint_offset, self.shift_in(index, &situation));
                    layout.weighed(&next, real.moved(middle)).0 * self.rated_power(layout)
                }
                None => {
                    self.dynamics[index].running_after(layout, mass)
                        * self.rated_power(layout)
                        * consumption.real
                }
            };
            running + layout.cluster.share * self.base_power(&consumption)
        });
        power.sum()
    }

    /// A value for each state, from its cluster's number and layout, its layer and its cell's demand from the
    /// middle of the mesh.
    pub(super) fn row(&self, value: impl Fn(usize, &Layout, usize, f64) -> f64) -> Vec<f64> {
        let mut row = Vec::with_capacity(self.state_count());
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            for layer in 0..layout.layers() {
                row.extend(layout.mesh.centres.iter().map(|&centre| value(index, layout, layer, centre)));
            }
        }
        row
    }

    /// A cell's demand from the set-point that the owners want.
    pub(super) fn above_wanted(&self, index: usize, centre: f64) -> f64 {
        centre - self.band_middle(index, 0.0, self.state.bands[index].shift)
    }

    /// The power of the mass in each state, W per unit of mass; with `relays`, as they leave it.
    pub(super) fn power_of_states(&self, relays: bool) -> Vec<f64> {
        let present = self.present();
        let line = |index: usize| {
            let consumption = self.consumption(index, &present);
            let curve = consumption.curves.map(|[real, _]| real.moved(self.last_band_middle(index)));
            (consumption, curve, if relays { self.running_line(index) } else { (1.0, 0.0) })
        };
        let lines: Vec<_> = (0..self.fixed.parts.len()).map(line).collect();
        self.row(|index, layout, layer, centre| {
            let (consumption, curve, (slope, forced)) = &lines[index];
            let power = self.rated_power(layout) * curve.map_or(consumption.real, |curve| curve.at(centre));
            self.base_power(consumption) + power * [*forced, slope + forced][layer % 2]
        })
    }

    /// The power that the thermostats want, less what relays let the fleet draw.
    pub(crate) fn withheld_power(&self) -> f64 {
        if self.fixed.options.relays.share == 0.0 {
            return 0.0;
        }
        let rows = self.power_of_states(false).into_iter().zip(self.power_of_states(true));
        rows.zip(&self.state.mass).map(|((wanted, drawn), mass)| (wanted - drawn) * mass).sum()
    }
}
