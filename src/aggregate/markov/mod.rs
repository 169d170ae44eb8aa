//! A fleet as a few Markov chains over temperature cells. See `docs/methods/markov.md`.

mod chain;
mod resolution;

use std::{ops::Range, sync::Arc};

use chain::{Chain, Heat, Switching, Transition};
use fearless_simd::{Level, dispatch};
pub use resolution::Resolution;
pub(crate) use resolution::Role;
use serde::{Deserialize, Serialize};

use super::sparse::Sparse;
use crate::{
    error::{Result, refuse},
    fleet::{BINS, Distribution, Drive, Inputs, Load, Setup, Start, by_demand},
};

/// The expected behaviour of a fleet, at a cost that does not depend on its size.
///
/// ```
/// use thermofleet::{aggregate::{Markov, Resolution}, fleet::{Inputs, Setup}};
///
/// let mut fleet = Markov::new(&Setup::default(), Resolution::default())?;
/// let before = fleet.load().power;
/// fleet.tick(&Inputs::default())?;
/// assert!((fleet.load().power / before - 1.0).abs() < 1e-9);
/// # Ok::<(), thermofleet::Error>(())
/// ```
#[derive(Clone)]
pub struct Markov {
    setup: Arc<Setup>,
    /// Each with its part of the mass.
    chains: Arc<[(Chain, Range<usize>)]>,
    /// How far the set-point may stray from the middle of the meshes, K.
    travel: f64,
    level: Level,
    /// Those last used, kept because inputs mostly stay as they are.
    transitions: Vec<Transition>,
    state: MarkovState,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct MarkovState {
    /// Shares of all devices, by chain, layer and cell.
    mass: Vec<f64>,
    /// The set-point offset at the middle of the meshes, K.
    centre: f64,
    /// Those of the last tick.
    inputs: Inputs,
    ticks: u64,
}

impl Markov {
    /// Builds the chains and their start.
    pub fn new(setup: &Setup, resolution: Resolution) -> Result<Self> {
        Self::in_role(setup, resolution, Role::Plant)
    }

    pub(crate) fn in_role(setup: &Setup, resolution: Resolution, role: Role) -> Result<Self> {
        setup.check()?;
        let chains = resolution::chains(setup, resolution, role)?;
        let narrowest = chains.iter().map(|chain| chain.cluster.device.deadband).fold(f64::MAX, f64::min);
        let placed = chains.into_iter().scan(0, |end, chain| {
            *end += chain.states();
            let states = *end - chain.states()..*end;
            Some((chain, states))
        });
        let inputs = Inputs { switch_probability: [0.0; BINS], ..setup.start_inputs };
        let centre = if setup.start == Start::Steady { inputs.setpoint_offset } else { 0.0 };
        let mut model = Self {
            setup: Arc::new(setup.clone()),
            chains: placed.collect(),
            travel: role.travel() * narrowest,
            level: Level::new(),
            transitions: Vec::new(),
            state: MarkovState { mass: Vec::new(), centre, inputs, ticks: 0 },
        };
        for (chain, _) in model.chains.iter() {
            let (heat, switching) = model.conditions(chain, &inputs);
            let transition = chain.transition(heat, switching);
            model.state.mass.extend(match setup.start {
                Start::Steady => chain.stationary(&transition),
                Start::Synchronised { on_fraction, temperature_spread } => {
                    chain.synchronised(on_fraction, temperature_spread)
                }
            });
            model.transitions.push(transition);
        }
        Ok(model)
    }

    /// Runs one tick.
    pub fn tick(&mut self, inputs: &Inputs) -> Result<()> {
        inputs.check()?;
        self.step(inputs);
        Ok(())
    }

    /// Runs one tick on inputs known to be in range.
    pub(crate) fn step(&mut self, inputs: &Inputs) {
        self.follow_setpoint(inputs.setpoint_offset);
        self.prepare(inputs);
        let mut next = vec![0.0; self.state.mass.len()];
        for ((chain, states), transition) in self.chains.iter().zip(&self.transitions) {
            let (mass, next) = (&self.state.mass[states.clone()], &mut next[states.clone()]);
            dispatch!(self.level, _simd => chain.apply(transition, mass, next));
        }
        self.state = MarkovState { mass: next, inputs: *inputs, ticks: self.state.ticks + 1, ..self.state };
    }

    fn drive(&self, chain: &Chain, inputs: &Inputs) -> Drive {
        self.setup.fleet.groups[chain.cluster.group].drive(inputs)
    }

    fn conditions(&self, chain: &Chain, inputs: &Inputs) -> (Heat, Switching) {
        let (device, drive) = (&chain.cluster.device, self.drive(chain, inputs));
        let from_centre = |inputs: &Inputs| device.kind.sign() * (inputs.setpoint_offset - self.state.centre);
        let heat =
            Heat { resting: device.demand(drive.ambient - self.state.centre), capacity: drive.capacity };
        let (offset, previous_offset) = (from_centre(inputs), from_centre(&self.state.inputs));
        (heat, Switching { offset, previous_offset, commands: inputs.commands(device.kind) })
    }

    fn prepare(&mut self, inputs: &Inputs) {
        for (index, (chain, _)) in self.chains.iter().enumerate() {
            let (heat, switching) = self.conditions(chain, inputs);
            chain.update(&mut self.transitions[index], heat, switching);
        }
    }

    /// Moves the meshes to the band if it has left their fine part, and returns how far they moved.
    pub(crate) fn follow_setpoint(&mut self, offset: f64) -> Option<f64> {
        let distance = offset - self.state.centre;
        (distance.abs() > self.travel).then(|| {
            let mut mass = std::mem::take(&mut self.state.mass);
            self.shift(&mut mass, distance);
            (self.state.mass, self.state.centre) = (mass, offset);
            distance
        })
    }

    /// Rewrites a vector over the states for meshes that have moved up by `distance` kelvin.
    pub(crate) fn shift(&self, vector: &mut [f64], distance: f64) {
        for (chain, states) in self.chains.iter() {
            for layer in vector[states.clone()].chunks_exact_mut(chain.mesh.cells()) {
                chain.mesh.shift(layer, -chain.cluster.device.kind.sign() * distance);
            }
        }
    }

    /// The matrix of the next tick, once the meshes have followed its set-point.
    pub(crate) fn matrix(&mut self, inputs: &Inputs) -> Sparse {
        self.prepare(inputs);
        let entries = self.chains.iter().zip(&self.transitions).flat_map(|((chain, states), transition)| {
            let moved = move |(row, column, value)| (states.start + row, states.start + column, value);
            chain.entries(transition).into_iter().map(moved)
        });
        Sparse::new(self.state.mass.len(), &entries.collect::<Vec<_>>())
    }

    /// The power after the next tick, without running it. A filter's negative masses do not switch.
    pub(crate) fn power_after(&mut self, inputs: &Inputs) -> f64 {
        self.prepare(inputs);
        let power = self.chains.iter().zip(&self.transitions).map(|((chain, states), transition)| {
            let mass = &self.state.mass[states.clone()];
            let leaving = |mode: usize| -> f64 {
                let free = &mass[mode * chain.mesh.cells()..];
                free.iter().zip(&transition.flips[mode]).map(|(mass, flip)| mass.max(0.0) * flip).sum()
            };
            (running(chain, mass) + leaving(0) - leaving(1))
                * self.rated_power(chain)
                * self.drive(chain, inputs).supply.real
        });
        power.sum()
    }

    /// W, were the whole fleet to consist of running devices of this chain.
    fn rated_power(&self, chain: &Chain) -> f64 {
        f64::from(self.setup.device_count) * chain.cluster.device.rated_power()
    }

    /// The power of the mass in each state, W per unit of mass.
    pub(crate) fn power_row(&self) -> Vec<f64> {
        let rows = self.chains.iter().flat_map(|(chain, _)| {
            let power = self.rated_power(chain) * self.drive(chain, &self.state.inputs).supply.real;
            (0..chain.layers())
                .flat_map(move |layer| std::iter::repeat_n((layer % 2) as f64 * power, chain.mesh.cells()))
        });
        rows.collect()
    }

    /// The states of each chain. No mass passes from one to another.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        self.chains.iter().map(|(_, states)| states.clone())
    }

    pub(crate) fn mass(&self) -> &[f64] {
        &self.state.mass
    }

    pub(crate) fn mass_mut(&mut self) -> &mut [f64] {
        &mut self.state.mass
    }

    pub(crate) fn inputs(&self) -> &Inputs {
        &self.state.inputs
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.state.ticks
    }

    /// The number of states over all chains.
    pub fn state_count(&self) -> usize {
        self.state.mass.len()
    }

    /// What the fleet draws now.
    pub fn load(&self) -> Load {
        let mut load = Load::default();
        for (chain, states) in self.chains.iter() {
            let supply = self.drive(chain, &self.state.inputs).supply;
            let on = if supply.live { running(chain, &self.state.mass[states.clone()]) } else { 0.0 };
            load.power += on * self.rated_power(chain) * supply.real;
            load.reactive_power += on * self.rated_power(chain) * supply.reactive;
            load.on_fraction += on;
        }
        load
    }

    /// Where the devices are in their bands.
    pub fn distribution(&self) -> Distribution {
        let mut distribution = Distribution::default();
        for (chain, states) in self.chains.iter() {
            let (device, mesh) = (&chain.cluster.device, &chain.mesh);
            let live = self.drive(chain, &self.state.inputs).supply.live;
            let offset = self.conditions(chain, &self.state.inputs).1.offset;
            let mut edges: [f64; BINS + 1] =
                std::array::from_fn(|edge| offset + device.deadband * (edge as f64 / BINS as f64 - 0.5));
            (edges[0], edges[BINS]) = (f64::MIN, f64::MAX);
            for (layer, mass) in self.state.mass[states.clone()].chunks_exact(mesh.cells()).enumerate() {
                let below = mesh.mass_below(mass, edges);
                let bins = by_demand(std::array::from_fn(|bin| below[bin + 1] - below[bin]), device.kind);
                let shares = if layer % 2 == 1 && live {
                    &mut distribution.on_share
                } else {
                    &mut distribution.off_share
                };
                shares.iter_mut().zip(bins).for_each(|(share, bin)| *share += bin);
                let demand: f64 = mass.iter().zip(&mesh.centres).map(|(mass, centre)| mass * centre).sum();
                distribution.mean_temperature += device.kind.sign() * demand;
            }
            distribution.mean_temperature += chain.cluster.share * (device.setpoint + self.state.centre);
        }
        distribution
    }

    pub(crate) fn state(&self) -> &MarkovState {
        &self.state
    }

    /// Takes on the state of a model with the same set-up and resolution.
    pub(crate) fn restore(&mut self, state: MarkovState) -> Result<()> {
        state.inputs.check()?;
        Inputs::OFFSET.check("the meshes' centre", state.centre)?;
        if state.mass.len() != self.state.mass.len()
            || !state.mass.iter().all(|mass| mass.is_finite())
            || state.ticks > 1 << 60
        {
            refuse!("its distribution does not fit the model's {} states", self.state.mass.len());
        }
        self.state = state;
        Ok(())
    }
}

/// The mass of a chain's running layers.
fn running(chain: &Chain, mass: &[f64]) -> f64 {
    mass.chunks_exact(chain.mesh.cells()).skip(1).step_by(2).map(|layer| layer.iter().sum::<f64>()).sum()
}
