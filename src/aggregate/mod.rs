//! Models of a fleet's distribution, whose cost does not depend on the number of devices.

mod alternatives;
mod bands;
mod bins;
pub mod bounds;
mod conditions;
mod fineness;
mod held_weather;
mod holds;
mod jumps;
mod layout;
mod linear;
mod markov;
mod mesh;
mod misfit;
mod options;
mod outputs;
mod pde;
mod plan;
mod powers;
mod ratings;
mod reduction;
mod relays;
mod sampling;
mod sparse;
mod stalls;
mod start;
mod state;
mod walk;
mod work;

use std::{ops::Range, sync::Arc};

use bands::Band;
use conditions::Basis;
use held_weather::HeldWeather;
use holds::Holds;
use layout::{Dynamics, Entries, Heat, Layout, Switching};
pub(crate) use linear::LinearModel;
use options::Role;
pub use options::{Method, Options, Resolution};
pub(crate) use ratings::Battery;
pub use reduction::Reduced;
use relays::{Bank, Thermostats};
pub(crate) use sparse::Sparse;
pub(crate) use state::AggregateState;

pub use crate::physics::Likeness;
use crate::{
    equipment::{Exposure, motor::Motor},
    error::{Result, number, refuse},
    fleet::{Inputs, Setup, frequency_deviation},
    random::{Purpose, Stream},
};

/// A fleet as a distribution over temperature cells, for each of a few clusters of like devices.
///
/// ```
/// use thermofleet::{aggregate::{Aggregate, Options}, fleet::{Inputs, Setup}};
///
/// let mut fleet = Aggregate::new(&Setup::default(), Options::default())?;
/// let before = fleet.load().power;
/// fleet.tick(&Inputs::default(), 10)?;
/// assert!((fleet.load().power / before - 1.0).abs() < 1e-9);
/// # Ok::<(), thermofleet::Error>(())
/// ```
#[derive(Clone)]
pub struct Aggregate {
    fixed: Arc<Fixed>,
    /// By cluster, prepared for the conditions last used, because inputs mostly stay as they are.
    dynamics: Vec<Box<dyn Dynamics>>,
    /// What those conditions followed from, if that is little enough to compare.
    prepared_for: Option<Basis>,
    /// In the stochastic mode, the matrix of each cluster and the conditions that it is for.
    matrices: Vec<Option<((Heat, Switching), Entries)>>,
    state: AggregateState,
}

#[derive(Clone)]
struct Fixed {
    setup: Setup,
    options: Options,
    role: Role,
    /// Each cluster, with its part of the mass.
    parts: Vec<(Layout, Range<usize>)>,
    /// Whether any cluster has slow state or a schedule.
    has_memory: bool,
    /// How far the set-point may stray from the middle of the meshes, K.
    travel: f64,
    steps_per_tick: u64,
    /// By group, its motor if that has dynamics.
    motors: Vec<Option<Motor>>,
    warnings: Vec<String>,
    tick_work: f64,
}

impl Aggregate {
    /// Builds the model and its start.
    pub fn new(setup: &Setup, options: Options) -> Result<Self> {
        Self::in_role(setup, options, Role::Plant)
    }

    /// Runs `ticks` ticks under constant inputs.
    pub fn tick(&mut self, inputs: &Inputs, ticks: u32) -> Result<()> {
        self.advance(inputs, u64::from(ticks) * self.fixed.steps_per_tick)
    }

    /// The period of the fastest clock, s: the tick, or the part of it at which relays and motors act.
    pub fn clock_step(&self) -> f64 {
        self.fixed.setup.time_step / self.fixed.steps_per_tick as f64
    }

    /// Runs `steps` steps of the fastest clock under constant inputs.
    pub fn advance(&mut self, inputs: &Inputs, steps: u64) -> Result<()> {
        if steps == 0 { self.check(inputs) } else { self.pass(inputs, 0.0, steps) }
    }

    /// Lets time pass from `lead` seconds after the last step of the clock, during which `steps` more fall due.
    pub(crate) fn pass(&mut self, inputs: &Inputs, lead: f64, steps: u64) -> Result<()> {
        self.check(inputs)?;
        let since_tick = (self.state.step % self.fixed.steps_per_tick) as f64 * self.clock_step() + lead;
        let before = std::mem::replace(&mut self.state.inputs.voltage, inputs.voltage);
        if before != inputs.voltage {
            self.state.exposure.book(before, (since_tick / self.fixed.setup.time_step).min(1.0));
        }
        if steps > 0 {
            let nominal = self.fixed.options.relays.nominal_frequency;
            self.state.deviation = frequency_deviation(inputs.frequency, nominal) / nominal;
        }
        self.run(inputs, steps);
        Ok(())
    }

    /// Runs one tick on inputs known to be sound.
    pub(crate) fn step(&mut self, inputs: &Inputs) {
        self.run(inputs, self.fixed.steps_per_tick);
    }

    /// Refuses inputs that are out of range, or that the method cannot represent.
    pub(crate) fn check(&self, inputs: &Inputs) -> Result<()> {
        inputs.check()?;
        let confined = matches!(self.fixed.options.method, Method::Bins { .. });
        if confined && !self.consumption(0, &self.situation(inputs)).live {
            refuse!(
                "voltage is {}, an outage, which the method bins cannot represent, as it keeps every device inside the band; \
                 use the default method",
                number(inputs.voltage)
            );
        }
        Ok(())
    }

    /// Reasons to distrust the model as it now stands, and settings that it has had to change.
    pub fn warnings(&self) -> Vec<String> {
        let leaves_band = |(index, (layout, _)): (usize, &(Layout, _))| {
            let heat = self.conditions(index, &self.state.inputs).0;
            heat.resting.min(-heat.settles(layout, true)) < -0.5 * layout.cluster.device.deadband
        };
        let confined = matches!(self.fixed.options.method, Method::Bins { .. })
            && self.fixed.parts.iter().enumerate().any(leaves_band);
        let warning = "at this ambientTemperature devices leave their band, where the method bins cannot follow them; use the default method";
        let overloads = self.fixed.setup.fleet.overloads(&self.state.inputs, self.time());
        self.fixed.warnings.iter().cloned().chain(overloads).chain(confined.then(|| warning.into())).collect()
    }

    fn run(&mut self, inputs: &Inputs, steps: u64) {
        let (end, relays) = (self.state.step + steps, &self.fixed.options.relays);
        let level = if relays.share > 0.0 { relays.response(inputs.frequency) } else { 0.0 };
        if steps > 0 && level != self.state.calls.level {
            self.run_until(inputs, self.state.step + 1);
            self.state.calls.book(self.state.step);
            let before = self.state.calls.clone();
            self.state.calls.level = level;
            let inputs = self.state.inputs;
            self.each_bank(&inputs, |model, bank, thermostats| {
                bank.respond(&model.fixed.options.relays, &before, &model.state.calls, thermostats)
            });
            self.follow_switches(false);
        }
        self.run_until(inputs, end);
    }

    fn run_until(&mut self, inputs: &Inputs, end: u64) {
        let per_tick = self.fixed.steps_per_tick;
        for tick in self.ticks() + 1..=end / per_tick {
            self.move_motors(tick * per_tick);
            self.hold_weather(inputs);
            self.follow_setpoint(inputs);
            self.state.calls.book(tick * per_tick);
            self.prepare(inputs);
            if self.fixed.options.stochastic {
                self.scatter(inputs, tick);
            }
            // The relays book the tick on the mass at its beginning.
            let before = if self.state.banks.is_empty() { Vec::new() } else { self.state.mass.clone() };
            self.move_mass(inputs);
            let after = std::mem::replace(&mut self.state.mass, before);
            self.state.repayments = self.each_bank(inputs, |model, bank, thermostats| {
                bank.tick(&model.fixed.options.relays, &model.state.calls, per_tick, thermostats)
            });
            self.state.mass = after;
            self.state.calls.begin_tick();
            if self.fixed.has_memory {
                let situation = self.situation(inputs);
                (0..self.dynamics.len())
                    .for_each(|index| self.state.bands[index].shift = self.shift_in(index, &situation));
            }
            (self.state.inputs, self.state.step) = (*inputs, tick * per_tick);
            if self.fixed.has_memory {
                self.relax();
            }
            self.state.exposure = Exposure::default();
            self.follow_switches(true);
        }
        self.move_motors(end);
        self.state.step = end;
    }

    fn move_mass(&mut self, inputs: &Inputs) {
        let (mut all, mut holds) =
            (std::mem::take(&mut self.state.mass), std::mem::take(&mut self.state.holds));
        let mut scratch = Vec::new();
        let Fixed { options, role, parts, .. } = &*self.fixed;
        let called = options.relays.share * self.state.calls.level;
        // A filter's corrections would part the mass from its parts, and its readings mend what it misses.
        if called != 0.0 && *role == Role::Plant && options.method.is_whole() {
            holds.resize(parts.len(), Holds::default());
        }
        for (index, ((layout, states), dynamics)) in parts.iter().zip(&self.dynamics).enumerate() {
            let mass = &mut all[states.clone()];
            let Some(holds) = holds.get_mut(index).filter(|_| Holds::suit(&layout.cluster.device)) else {
                dynamics.advance(layout, mass, &mut scratch);
                continue;
            };
            let (heat, switching) = self.conditions(index, inputs);
            let tick = holds::Tick {
                layout,
                dynamics: &**dynamics,
                heat,
                switching,
                margin: options.relays.comfort_margin,
            };
            holds.call(called, self.state.banks[index].called_debt(&self.state.calls), mass, &tick);
            holds.advance(mass, &tick);
        }
        self.state.holds = if called == 0.0 { Vec::new() } else { holds };
        self.state.mass = all;
    }

    fn each_bank<T>(
        &mut self,
        inputs: &Inputs,
        visit: impl Fn(&Self, &mut Bank, &Thermostats) -> T,
    ) -> Vec<T> {
        let mut banks = std::mem::take(&mut self.state.banks);
        let results =
            banks.iter_mut().zip(&self.fixed.parts).enumerate().map(|(index, (bank, (layout, states)))| {
                let (mut heat, switching) = self.conditions(index, inputs);
                heat.resting -= self.state.repayments[index] * layout.cluster.device.time_constant();
                visit(
                    self,
                    bank,
                    &Thermostats {
                        layout,
                        mass: &self.state.mass[states.clone()],
                        heat: heat.averaged(layout, switching.offset),
                        offset: switching.offset,
                        borrowing: self.state.holds.get(index).and_then(|holds| holds.borrowing(layout)),
                    },
                )
            });
        let results = results.collect();
        self.state.banks = banks;
        results
    }

    fn stream(&self, first_state: usize, tick: u64) -> Stream {
        Stream::new(self.fixed.setup.seed, Purpose::Scatter).fork(first_state as u64).fork(tick)
    }

    fn scatter(&mut self, inputs: &Inputs, tick: u64) {
        for (index, (layout, states)) in self.fixed.parts.iter().enumerate() {
            let (conditions, stream) = (self.conditions(index, inputs), self.stream(states.start, tick));
            let matrix = &mut self.matrices[index];
            matrix.take_if(|(made_for, _)| *made_for != conditions);
            let (_, entries) =
                matrix.get_or_insert_with(|| (conditions, self.dynamics[index].entries(layout)));
            let (mass, scatter) = (&self.state.mass[states.clone()], &mut self.state.scatter[states.clone()]);
            sampling::advance(entries, mass, scatter, self.fixed.setup.device_count.into(), stream);
        }
    }

    /// The time of the last tick, in seconds since 1 January.
    pub(crate) fn time(&self) -> f64 {
        self.fixed.setup.time_after(self.ticks())
    }

    pub(crate) fn setup(&self) -> &Setup {
        &self.fixed.setup
    }

    /// The inputs of the last tick.
    pub(crate) fn inputs(&self) -> &Inputs {
        &self.state.inputs
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.state.step / self.fixed.steps_per_tick
    }

    /// The number of states over all clusters.
    pub fn state_count(&self) -> usize {
        self.state.mass.len()
    }

    /// The multiplications in a step of its clock, with those of the filter if it is a filter's.
    pub(crate) fn step_work(&self) -> f64 {
        self.fixed.tick_work / self.fixed.steps_per_tick as f64
    }

    pub(crate) fn tick_work(&self) -> f64 {
        self.fixed.tick_work
    }

    /// The bytes that a copy takes.
    pub(crate) fn copy_size(&self) -> usize {
        let entries: usize =
            self.matrices.iter().flatten().map(|(_, entries)| size_of_val(&entries[..])).sum();
        work::BYTES_PER_STATE * self.state_count()
            + entries
            + self.state.holds.iter().map(Holds::size).sum::<usize>()
    }
}
