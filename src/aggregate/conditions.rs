//! What the inputs, the time of day and its slow state do to each cluster.

use super::{Aggregate, Heat, HeldWeather, Method, Role, Switching};
use crate::{
    equipment::Mains,
    fleet::{BINS, Inputs},
    physics::{Consumption, HABIT_PERIOD, Situation},
};

/// All that the conditions of clusters without memory, relays or motors depend on.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Basis {
    situation: Situation,
    switch_probability: [f64; BINS],
    last_offset: f64,
    centre: f64,
    load_error: f64,
}

impl Aggregate {
    /// That of the next tick, if the rest of it passes at the voltage of `inputs`.
    pub(super) fn situation(&self, inputs: &Inputs) -> Situation {
        let setup = &self.fixed.setup;
        let time = match setup.time_step < HABIT_PERIOD {
            true => HABIT_PERIOD * ((self.time() / HABIT_PERIOD).floor() + 0.5),
            false => self.time(),
        };
        let mains =
            Mains { voltage: inputs.voltage, heat: self.state.exposure.mean(inputs.voltage), motors: None };
        Situation { mains, ..setup.situation(&self.state.inputs, inputs, time) }
    }

    /// The same if the inputs stay as they are.
    pub(super) fn present(&self) -> Situation {
        self.situation(&self.state.inputs)
    }

    /// That of the next tick as it moves heat.
    fn thermal_situation(&self, inputs: &Inputs) -> Situation {
        let situation = self.situation(inputs);
        self.state.held_weather.map_or(situation, |HeldWeather { weather, .. }| Situation {
            weather_before: weather,
            weather,
            ..situation
        })
    }

    /// Takes in the weather of the next tick. Only where nothing else remakes the chains does it pay to hold it, and a
    /// filter's are few.
    pub(super) fn hold_weather(&mut self, inputs: &Inputs) {
        let (fixed, length) = (&self.fixed, HeldWeather::length(self.fixed.setup.time_step));
        if !fixed.has_memory
            && fixed.role == Role::Plant
            && fixed.options.method == Method::Markov
            && length > 1
        {
            let Situation { weather_before, weather, .. } = self.situation(inputs);
            self.state
                .held_weather
                .get_or_insert_default()
                .follow(weather_before.towards(weather, 0.5), length);
        }
    }

    /// A situation as one cluster meets it.
    fn situation_of(&self, index: usize, situation: &Situation) -> Situation {
        Situation { mains: self.behind_motors(index, situation.mains), ..*situation }
    }

    /// A method that is confined to the band has devices that are either off or at their full output.
    pub(super) fn consumption(&self, index: usize, situation: &Situation) -> Consumption {
        let given = self.fixed.parts[index]
            .0
            .cluster
            .equivalent
            .consumption(&self.situation_of(index, situation), self.slow(index));
        Consumption { curves: given.curves.filter(|_| self.fixed.options.method.is_whole()), ..given }
    }

    pub(super) fn conditions(&self, index: usize, inputs: &Inputs) -> (Heat, Switching) {
        self.conditions_in(index, inputs, &self.thermal_situation(inputs))
    }

    fn conditions_in(&self, index: usize, inputs: &Inputs, situation: &Situation) -> (Heat, Switching) {
        let (cluster, whole) = (&self.fixed.parts[index].0.cluster, self.fixed.options.method.is_whole());
        let given = cluster.equivalent.conditions(
            &self.situation_of(index, situation),
            self.slow(index),
            self.state.load_error,
            whole,
        );
        let offset = self.band_middle(index, inputs.setpoint_offset, self.shift_in(index, situation));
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
        let (situation, state) = (self.thermal_situation(inputs), &self.state);
        let basis =
            (!self.fixed.has_memory && state.banks.is_empty() && state.stalls.is_empty()).then_some(Basis {
                situation,
                switch_probability: inputs.switch_probability,
                last_offset: state.inputs.setpoint_offset,
                centre: state.centre,
                load_error: state.load_error,
            });
        if std::mem::replace(&mut self.prepared_for, basis) == basis && basis.is_some() {
            return;
        }
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            let (heat, switching) = self.conditions_in(index, inputs, &situation);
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
        let present = self.present();
        for (index, (layout, states)) in self.fixed.parts.iter().enumerate() {
            let situation = self.situation_of(index, &present);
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
