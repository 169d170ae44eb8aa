//! A model of the fleet that gets its weather and none of its commands.

use crate::{
    aggregate::{Aggregate, AggregateState, Options},
    error::Result,
    fleet::{Inputs, Setup, Start},
};

/// With no events to follow, it needs fewer than a plant does.
const CLUSTERS: usize = 40;

/// The baseline of a fleet whose heat lags its weather by hours, so that no steady state is near its power.
#[derive(Clone)]
pub(super) struct Twin {
    model: Aggregate,
    power: f64,
}

fn left_alone(inputs: &Inputs) -> Inputs {
    Inputs::NOMINAL.in_weather(inputs.weather())
}

impl Twin {
    /// `None` for a fleet whose steady state serves.
    pub fn new(setup: &Setup) -> Result<Option<Self>> {
        if setup.fleet.groups.iter().all(|group| group.warm_up().is_none()) {
            return Ok(None);
        }
        let setup =
            Setup { start: Start::Steady, start_inputs: left_alone(&setup.start_inputs), ..setup.clone() };
        let mut options = Options::default();
        options.resolution.clusters = CLUSTERS;
        let model = Aggregate::new(&setup, options)?;
        Ok(Some(Self { power: model.load().power, model }))
    }

    pub fn step(&mut self, inputs: &Inputs) {
        self.model.step(&left_alone(inputs));
        self.power = self.model.load().power;
    }

    /// W.
    pub fn power(&self) -> f64 {
        self.power
    }

    pub fn model(&self) -> &Aggregate {
        &self.model
    }

    pub fn restore(&mut self, state: AggregateState) -> Result<()> {
        self.model.restore(state)?;
        self.power = self.model.load().power;
        Ok(())
    }
}
