//! What the inputs, the time of day and a second thermal mass do to each cluster.

use super::{Aggregate, Heat, Switching};
use crate::fleet::{EVENT_KINDS, Inputs};

/// Habits are held for this long, s, so that a model's matrices need not be remade in every tick.
const HABIT_PERIOD: f64 = 300.0;

impl Aggregate {
    pub(super) fn conditions(&self, index: usize, inputs: &Inputs) -> (Heat, Switching) {
        let (setup, cluster) = (&self.fixed.setup, &self.fixed.parts[index].0.cluster);
        let before = if setup.ramp_ambient { &self.state.inputs } else { inputs }.ambient_temperature;
        let time = match setup.time_step < HABIT_PERIOD {
            true => HABIT_PERIOD * ((self.time() / HABIT_PERIOD).floor() + 0.5),
            false => self.time(),
        };
        let mut drive = setup.fleet.groups[cluster.group].drive_over(inputs, before, time, setup.time_step);
        let mut jumps = match self.fixed.options.method.is_whole() {
            true => drive.take_jumps(&cluster.whole, setup.time_step),
            false => Default::default(),
        };
        for jump in jumps.iter_mut().flatten() {
            jump.size = jump.size_at(cluster.device.kind.sign() * self.state.centre);
            jump.rate =
                (jump.rate * (1.0 + self.state.load_error)).min(1.0 / (EVENT_KINDS as f64 * setup.time_step));
        }
        let (device, climate) = (&cluster.device, drive.climate(&cluster.whole));
        let repayment = self.state.repayments.get(index).map_or(0.0, |rate| rate * device.time_constant());
        let resting = cluster.outer_share * climate.resting * (1.0 + self.state.load_error)
            + (1.0 - cluster.outer_share) * self.state.masses[index]
            - device.kind.sign() * self.state.centre
            + repayment;
        let from_centre = |inputs: &Inputs| device.kind.sign() * (inputs.setpoint_offset - self.state.centre);
        let (offset, previous_offset) = (from_centre(inputs), from_centre(&self.state.inputs));
        (
            Heat {
                resting,
                capacity: drive.supply.capacity,
                noise: device.noise_variance + climate.event_noise,
                jumps,
            },
            Switching { offset, previous_offset, commands: inputs.commands(device.kind) },
        )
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

    /// Second masses are too slow to follow single cycles, so each follows its cluster's mean.
    pub(super) fn warm_masses(&mut self) {
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            if layout.cluster.whole.has_mass() {
                let gap = self.mean_demand(index) - self.state.masses[index];
                self.state.masses[index] += layout.cluster.whole.exchange(layout.time_step).1 * gap;
            }
        }
    }
}
