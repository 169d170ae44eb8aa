//! A Markov aggregate as the linear system that filters and controllers work with: x′ = F(inputs)·x, and power = h·x.

use std::ops::{Deref, Range};

use super::{
    Aggregate, AggregateState, Method, Options, Role, Sparse,
    bands::Move,
    layout::{Entries, Layout},
};
use crate::{
    error::Result,
    fleet::{Inputs, Setup, Start},
};

/// x is the share of the devices in each state. Whoever holds one may change x and the load's error, and can only read
/// the aggregate behind it.
#[derive(Clone)]
pub(crate) struct LinearModel(pub(super) Aggregate);

impl Deref for LinearModel {
    type Target = Aggregate;

    fn deref(&self) -> &Aggregate {
        &self.0
    }
}

impl LinearModel {
    pub(crate) fn new(setup: &Setup, options: Options) -> Result<Self> {
        Aggregate::in_role(setup, options, Role::Filter).map(Self)
    }

    /// A model with the same options and cells, for the same fleet from another start.
    pub(crate) fn rebuilt_for(&self, setup: &Setup) -> Result<Self> {
        Self::new(setup, self.fixed.options)
    }

    /// Runs one tick on inputs known to be sound.
    pub(crate) fn step(&mut self, inputs: &Inputs) {
        self.0.step(inputs);
    }

    /// See [`Aggregate::power_after`].
    pub(crate) fn power_after(&mut self, inputs: &Inputs) -> f64 {
        self.0.power_after(inputs)
    }

    /// Moves the cells along with the set-point, and returns what [`Aggregate::shift`] needs to move other vectors with them.
    pub(crate) fn follow_setpoint(&mut self, inputs: &Inputs) -> Option<Vec<Move>> {
        self.0.follow_setpoint(inputs)
    }

    pub(crate) fn restore(&mut self, state: AggregateState) -> Result<()> {
        self.0.restore(state)
    }

    /// The matrix of the next tick, once the meshes have followed its set-point.
    pub(crate) fn entries(&mut self, inputs: &Inputs) -> Entries {
        self.0.prepare(inputs);
        let mut entries = Vec::new();
        for ((layout, states), dynamics) in self.fixed.parts.iter().zip(&self.dynamics) {
            let moved = |(row, column, value)| (states.start + row, states.start + column, value);
            entries.extend(dynamics.entries(layout).into_iter().map(moved));
        }
        entries
    }

    /// Lets the meshes follow the set-point, and returns the matrix of that move and the next tick together.
    pub(crate) fn whole_matrix(&mut self, inputs: &Inputs) -> Sparse {
        let (size, moved) = (self.state_count(), self.follow_setpoint(inputs));
        let tick = Sparse::new(size, &self.entries(inputs));
        let Some(moves) = moved else { return tick };
        let column = |from: usize| {
            let mut unit: Vec<f64> = (0..size).map(|state| f64::from(state == from)).collect();
            self.shift(&mut unit, &moves);
            tick.times(&unit)
                .into_iter()
                .enumerate()
                .filter(|(_, chance)| *chance != 0.0)
                .map(move |(to, chance)| (to, from, chance))
        };
        Sparse::new(size, &(0..size).flat_map(column).collect::<Vec<_>>())
    }

    /// What a meter sees of each state.
    pub(crate) fn power_row(&self) -> Vec<f64> {
        self.power_of_states(true)
    }

    /// What each state's thermostats want.
    pub(crate) fn wanted_row(&self) -> Vec<f64> {
        self.power_of_states(false)
    }

    /// The squared distance of each state from the devices' own set-point, in bands.
    pub(crate) fn discomfort_row(&self) -> Vec<f64> {
        self.row(|index, layout, _, centre| {
            let bands = self.above_wanted(index, centre) / layout.cluster.device.deadband;
            bands * bands
        })
    }

    /// The most, in bands, that one tick can bring any device nearer to its set-point.
    pub(crate) fn greatest_stride(&self) -> f64 {
        let stride = |(index, (layout, _)): (usize, &(Layout, _))| {
            let (heat, device) = (self.conditions(index, &self.state.inputs).0, &layout.cluster.device);
            (heat.fastest(layout) + layout.mesh.edges[layout.mesh.cells()] / device.time_constant())
                * layout.time_step
                / device.deadband
        };
        self.fixed.parts.iter().enumerate().map(stride).fold(0.0, f64::max)
    }

    /// Which states can hold mass from one tick to the next.
    pub(crate) fn held_states(&self) -> Vec<bool> {
        let confined = matches!(self.fixed.options.method, Method::Bins { .. });
        self.row(|_, layout, _, centre| {
            f64::from(confined && centre.abs() > 0.5 * layout.cluster.device.deadband)
        })
        .into_iter()
        .map(|outside| outside == 0.0)
        .collect()
    }

    /// By what share the heat load is greater than the model's parameters say.
    pub(crate) fn load_error(&self) -> f64 {
        self.state.load_error
    }

    pub(crate) fn set_load_error(&mut self, error: f64) {
        self.0.state.load_error = if error.is_nan() { 0.0 } else { error.clamp(-0.9, 3.0) };
    }

    /// How a vector that `make` gives for each cluster changes with the load's error.
    fn per_load(&mut self, inputs: &Inputs, make: impl Fn(&Aggregate, usize) -> Vec<f64>) -> Vec<f64> {
        const NUDGE: f64 = 0.01;
        let learnt = self.state.load_error;
        let [nudged, plain] = [learnt + NUDGE, learnt].map(|error| {
            self.0.state.load_error = error;
            self.0.prepare(inputs);
            (0..self.dynamics.len()).flat_map(|index| make(self, index)).collect::<Vec<f64>>()
        });
        nudged.iter().zip(plain).map(|(nudged, plain)| (nudged - plain) / NUDGE).collect()
    }

    /// How the start's distribution changes with the load's error.
    pub(crate) fn start_per_load(&self) -> Vec<f64> {
        if self.fixed.setup.start != Start::Steady {
            return vec![0.0; self.state_count()];
        }
        self.clone().per_load(&self.state.inputs, Aggregate::stationary)
    }

    /// How the distribution after the next tick changes with the load's error.
    pub(crate) fn change_per_load(&mut self, inputs: &Inputs) -> Vec<f64> {
        self.per_load(inputs, |model, index| {
            let (layout, states) = &model.fixed.parts[index];
            model.dynamics[index].after(layout, &model.state.mass[states.clone()])
        })
    }

    /// The states of each cluster. No mass passes from one to another.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        self.fixed.parts.iter().map(|(_, states)| states.clone()).collect::<Vec<_>>().into_iter()
    }

    pub(crate) fn mass(&self) -> &[f64] {
        &self.state.mass
    }

    pub(crate) fn mass_mut(&mut self) -> &mut [f64] {
        &mut self.0.state.mass
    }
}
