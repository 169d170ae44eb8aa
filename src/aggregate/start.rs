//! Building a model, and its distribution at the start.

use std::sync::Arc;

use super::{
    Aggregate, AggregateState, Band, Bank, Fixed, Layout, Method, Options, Role, plan::Plan, sampling,
};
use crate::{
    error::Result,
    fleet::{BINS, Inputs, Relays, Setup, Start},
    weather::History,
};

impl Aggregate {
    pub(super) fn in_role(setup: &Setup, options: Options, role: Role) -> Result<Self> {
        let mut plan = Plan { setup, options, role, warnings: Vec::new(), tick_work: 0.0 };
        let (layouts, dynamics): (Vec<Layout>, Vec<_>) = plan.parts()?.into_iter().unzip();
        let narrowest = layouts.iter().map(|layout| layout.cluster.device.deadband).fold(f64::MAX, f64::min);
        let travel = match (options.method, role) {
            (Method::Markov, Role::Plant) => 0.75 * narrowest,
            (Method::Markov, Role::Filter) => narrowest,
            _ => 0.0,
        };
        let placed = layouts.into_iter().scan(0, |end, layout| {
            *end += layout.states();
            let states = *end - layout.states()..*end;
            Some((layout, states))
        });
        let (parts, steps_per_tick) =
            (placed.collect::<Vec<_>>(), options.motors.steps_per_tick(&options.relays, setup.time_step));
        let inputs = Inputs { switch_probability: [0.0; BINS], ..setup.start_inputs };
        let with_relays = if options.relays.share > 0.0 { dynamics.len() } else { 0 };
        let state = AggregateState {
            centre: inputs.setpoint_offset,
            inputs,
            stores: vec![0.0; parts.len()],
            bands: vec![Band::default(); parts.len()],
            banks: vec![Bank::default(); with_relays],
            repayments: vec![0.0; with_relays],
            ..AggregateState::default()
        };
        let Plan { warnings, tick_work, .. } = plan;
        let fixed = Fixed {
            setup: setup.clone(),
            options,
            role,
            has_memory: parts.iter().any(|(layout, _)| layout.cluster.equivalent.has_memory()),
            parts,
            travel,
            steps_per_tick,
            motors: options.motors.of(&setup.fleet),
            warnings,
            tick_work,
        };
        let mut model = Self {
            fixed: Arc::new(fixed),
            matrices: vec![None; dynamics.len()],
            dynamics,
            state,
            prepared_for: None,
        };
        model.check(&inputs)?;
        let warm = model.warmed_up();
        model.begin(&setup.history());
        if let Some(warm) = warm {
            model.take_warmed_clusters(&warm);
        }
        model.begin_stalls();
        if options.stochastic {
            // Which cluster a device falls in is random too, but the groups' sizes are fixed.
            for parts in model.fixed.parts.chunk_by(|a, b| a.0.group == b.0.group) {
                let mass = &model.state.mass[parts[0].1.start..parts[parts.len() - 1].1.end];
                model.state.scatter.extend(sampling::initial(
                    mass,
                    setup.device_count.into(),
                    model.stream(parts[0].1.start, 0),
                ));
            }
        }
        Ok(model)
    }

    /// Gives each cluster the start that it has in closed form.
    fn begin(&mut self, history: &History) {
        let (fixed, inputs) = (self.fixed.clone(), self.state.inputs);
        for (index, (layout, _)) in fixed.parts.iter().enumerate() {
            let slow = layout.cluster.equivalent.start(&inputs.at(self.time()), history, fixed.setup.start);
            (self.state.stores[index], self.state.bands[index].reversed) = (slow.store, slow.reversed);
            let shift = self.shift_in(index, &self.present());
            self.state.bands[index] = Band { reversed: slow.reversed, shift, followed: shift };
        }
        self.prepare(&inputs);
        let confined = matches!(fixed.options.method, Method::DiffusionAdvection { .. });
        for (index, (layout, _)) in fixed.parts.iter().enumerate() {
            let mass = match fixed.setup.start {
                Start::Steady => self.stationary(index),
                Start::Synchronised { on_fraction, temperature_spread } => {
                    let owners_setpoint = -self.kind(index).sign() * inputs.setpoint_offset;
                    layout.synchronised(on_fraction, owners_setpoint, temperature_spread, confined)
                }
            };
            self.state.mass.extend(mass);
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

    /// A copy of a model that has not begun, run through the hours before the start if any group needs that.
    fn warmed_up(&self) -> Option<Self> {
        let Fixed { setup, options, .. } = &*self.fixed;
        let warmed = || setup.fleet.groups.iter().filter_map(|group| Some((group, group.warm_up()?)));
        let duration = warmed().map(|(_, duration)| duration).reduce(f64::max)?;
        if setup.start != Start::Steady || !options.method.is_whole() {
            return None;
        }
        let time_step = warmed().map(|(group, _)| group.warm_up_step(duration)).fold(duration, f64::min);
        let mut fixed = Fixed {
            setup: Setup { start_time: setup.start_time - duration, time_step, ..setup.clone() },
            options: Options { relays: Relays::NONE, stochastic: false, ..*options },
            steps_per_tick: 1,
            ..(*self.fixed).clone()
        };
        for (layout, _) in &mut fixed.parts {
            let release = (layout.release * time_step / layout.time_step).min(1.0);
            *layout = Layout { time_step, release, ..layout.clone() };
        }
        let (history, mut early) = (setup.history(), Self { fixed: Arc::new(fixed), ..self.clone() });
        let inputs_of =
            |early: &Self| self.state.inputs.in_weather(history.at(early.time() + 0.5 * time_step));
        (early.state.inputs, early.state.banks, early.state.repayments) =
            (inputs_of(&early), Vec::new(), Vec::new());
        early.begin(&history);
        for _ in 0..(duration / time_step).round() as u64 {
            early.step(&inputs_of(&early));
        }
        Some(early)
    }

    fn take_warmed_clusters(&mut self, warm: &Self) {
        for (index, (layout, states)) in self.fixed.parts.iter().enumerate() {
            if self.fixed.setup.fleet.groups[layout.group].warm_up().is_some() {
                self.state.mass[states.clone()].copy_from_slice(&warm.state.mass[states.clone()]);
                (self.state.stores[index], self.state.bands[index]) =
                    (warm.state.stores[index], warm.state.bands[index]);
            }
        }
        self.prepare(&{ self.state.inputs });
    }
}
