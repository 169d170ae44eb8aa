//! What the inputs, the time of day and its slow state do to each cluster.

use super::{Aggregate, Heat, Switching};
use crate::{
    fleet::Inputs,
    physics::{Consumption, HABIT_PERIOD, Situation},
};

impl Aggregate {
    /// That of the next tick.
    pub(super) fn situation(&self, inputs: &Inputs) -> Situation {
        let setup = &self.fixed.setup;
        let time = match setup.time_step < HABIT_PERIOD {
            true => HABIT_PERIOD * ((self.time() / HABIT_PERIOD).floor() + 0.5),
            false => self.time(),
        };
        setup.situation(&self.state.inputs, inputs, time)
    }

    /// The same as one cluster meets it.
    fn situation_of(&self, index: usize, inputs: &Inputs) -> Situation {
        Situation { mains: self.mains(index, inputs.voltage), ..self.situation(inputs) }
    }

    /// A method that is confined to the band has devices that are either off or at their full output.
    pub(super) fn consumption(&self, index: usize, inputs: &Inputs) -> Consumption {
        let given = self.fixed.parts[index]
            .0
            .cluster
            .equivalent
            .consumption(&self.situation_of(index, inputs), self.slow(index));
        Consumption { curves: given.curves.filter(|_| self.fixed.options.method.is_whole()), ..given }
    }

    pub(super) fn conditions(&self, index: usize, inputs: &Inputs) -> (Heat, Switching) {
        let (cluster, whole) = (&self.fixed.parts[index].0.cluster, self.fixed.options.method.is_whole());
        let given = cluster.equivalent.conditions(
            &self.situation_of(index, inputs),
            self.slow(index),
            self.state.load_error,
            whole,
        );
        let offset = self.band_middle(index, inputs.setpoint_offset, self.next_shift(index, inputs));
        let (middle, curve) = (self.mesh_middle(index), given.curve.filter(|_| whole));
        let repayment =
            self.state.repayments.get(index).map_or(0.0, |rate| rate * cluster.device.time_constant());
        let mut heat = Heat {
            resting: given.resting - middle + repayment,
            capacity: curve.map_or(given.capacity, |curve| curve.at(0.0)),
            curve: curve.map(|curve| curve.moved(offset)),
            noise: given.noise,
            jumps: given.jumps,
        };
        heat.jumps.iter_mut().flatten().for_each(|jump| jump.size = jump.size_at(middle));
        (
            heat,
            Switching {
                offset,
                previous_offset: self.last_band_middle(index),
                commands: inputs.commands(self.kind(index)),
            },
        )
    }

    pub(super) fn prepare(&mut self, inputs: &Inputs) {
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            let (heat, switching) = self.conditions(index, inputs);
            self.dynamics[index].prepare(layout, heat, switching);
        }
    }

    /// The mean demand of a cluster's devices, from the set-point of its device.
    pub(super) fn mean_demand(&self, index: usize) -> f64 {
        let (layout, states) = &self.fixed.parts[index];
        layout.moment(&self.state.mass[states.clone()]) / layout.cluster.share.max(f64::MIN_POSITIVE)
            + self.mesh_middle(index)
    }

    /// Moves each cluster's slow state on by the tick that has just ended.
    pub(super) fn relax(&mut self) {
        for (index, (layout, states)) in self.fixed.parts.iter().enumerate() {
            let situation = self.situation_of(index, &self.state.inputs);
            let (cluster, mass) = (&layout.cluster, &self.state.mass[states.clone()]);
            let running = || layout.running(mass) / cluster.share.max(f64::MIN_POSITIVE);
            // A mass feels the true temperature, and not the one that the thermostats are shown.
            let debt = || self.debts(index).iter().map(|(share, debt)| share * debt).sum::<f64>();
            let demand = || self.mean_demand(index) + debt();
            let slow = cluster.equivalent.relax(self.slow(index), &demand, &running, &situation);
            self.state.stores[index] = slow.store;
        }
    }
}
