//! What the inputs, the time of day and its slow state do to each cluster.

use super::{Aggregate, Heat, Switching};
use crate::{
    fleet::Inputs,
    physics::{Consumption, Situation, Slow},
};

/// Habits are held for this long, s, so that a model's matrices need not be remade in every tick.
const HABIT_PERIOD: f64 = 300.0;

impl Aggregate {
    /// That of the next tick.
    fn situation(&self, inputs: &Inputs) -> Situation {
        let setup = &self.fixed.setup;
        let time = match setup.time_step < HABIT_PERIOD {
            true => HABIT_PERIOD * ((self.time() / HABIT_PERIOD).floor() + 0.5),
            false => self.time(),
        };
        setup.situation(&self.state.inputs, inputs, time)
    }

    pub(super) fn slow(&self, index: usize) -> Slow {
        Slow { store: self.state.stores[index] }
    }

    pub(super) fn consumption(&self, index: usize, inputs: &Inputs) -> Consumption {
        self.fixed.parts[index].0.cluster.equivalent.consumption(&self.situation(inputs), self.slow(index))
    }

    pub(super) fn conditions(&self, index: usize, inputs: &Inputs) -> (Heat, Switching) {
        let (cluster, may_jump) = (&self.fixed.parts[index].0.cluster, self.fixed.options.method.is_whole());
        let given = cluster.equivalent.conditions(
            &self.situation(inputs),
            self.slow(index),
            self.state.load_error,
            may_jump,
        );
        let device = &cluster.device;
        let middle = device.kind.sign() * self.state.centre;
        let repayment = self.state.repayments.get(index).map_or(0.0, |rate| rate * device.time_constant());
        let mut heat = Heat {
            resting: given.resting - middle + repayment,
            capacity: given.capacity,
            noise: given.noise,
            jumps: given.jumps,
        };
        heat.jumps.iter_mut().flatten().for_each(|jump| jump.size = jump.size_at(middle));
        let from_centre = |inputs: &Inputs| device.kind.sign() * (inputs.setpoint_offset - self.state.centre);
        let (offset, previous_offset) = (from_centre(inputs), from_centre(&self.state.inputs));
        (heat, Switching { offset, previous_offset, commands: inputs.commands(device.kind) })
    }

    pub(super) fn prepare(&mut self, inputs: &Inputs) {
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            let (heat, switching) = self.conditions(index, inputs);
            self.dynamics[index].prepare(layout, heat, switching);
        }
    }

    /// A cluster's steady start. As a population's, it takes events at their mean.
    pub(super) fn stationary(&self, index: usize) -> Vec<f64> {
        let (layout, (heat, switching)) =
            (&self.fixed.parts[index].0, self.conditions(index, &self.state.inputs));
        let mut dynamics = self.dynamics[index].clone();
        dynamics.prepare(layout, heat.averaged(layout, switching.offset), switching);
        layout.stationary(&*dynamics)
    }

    /// The mean demand of a cluster's devices, from their own set-point.
    pub(super) fn mean_demand(&self, index: usize) -> f64 {
        let (layout, states) = &self.fixed.parts[index];
        let cells = self.state.mass[states.clone()].iter().zip(layout.mesh.centres.iter().cycle());
        cells.map(|(mass, centre)| mass * centre).sum::<f64>() / layout.cluster.share.max(f64::MIN_POSITIVE)
            + layout.cluster.device.kind.sign() * self.state.centre
    }

    /// Moves each cluster's slow state on by the tick that has just ended.
    pub(super) fn relax(&mut self) {
        let situation = self.situation(&self.state.inputs);
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            let slow =
                layout.cluster.equivalent.relax(self.slow(index), &|| self.mean_demand(index), &situation);
            self.state.stores[index] = slow.store;
        }
    }
}
