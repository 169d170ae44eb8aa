//! `MarkovAggregate`: the fleet as Markov chains.

use super::{
    Model, Unit, Warnings,
    common::{
        fleet,
        plant::{self, Meter},
        resolution,
    },
    decode, encode,
};
use crate::{
    aggregate::Markov,
    error::{Result, refuse},
    fleet::Distribution,
    table::{Domain, Output, Values, Variable},
};

pub(super) const UNIT: Unit = Unit {
    name: "MarkovAggregate",
    token: "{dc584cfa-c483-4a20-892b-f72f4f6ea1d4}",
    description: "A fleet of thermostatically controlled loads as Markov chains, at a cost that does not depend on its size",
    tables: &[
        fleet::TABLE,
        plant::PARAMETERS,
        plant::SURROUNDINGS,
        plant::COMMANDS,
        plant::STATE,
        plant::READINGS,
        resolution::TABLE,
        OWN,
    ],
    build,
};

variables! { OWN:
    METHOD = Variable::parameter(70, "method", Domain::Choice(&["clustered", "averaged"]),
        "How the chains are made");
}

#[derive(Clone)]
struct Aggregate {
    model: Markov,
    meter: Meter,
    time_step: f64,
    distribution: Option<Distribution>,
}

fn build(values: &Values, start_time: f64, warnings: &mut Warnings) -> Result<Box<dyn Model>> {
    let setup = fleet::setup(values, start_time, warnings)?;
    let mut resolution = resolution::resolution(values);
    if values.text(&METHOD) == "averaged" {
        fleet::warn_of_ignored(values, &[resolution::CLUSTERS], "method is averaged", warnings);
        resolution.clusters = 1;
    }
    if plant::relays(values).share > 0.0 {
        refuse!("frequencyResponseShare must be 0, since this model has no frequency relays; use Population");
    }
    let model = Markov::new(&setup, resolution)?;
    Ok(Box::new(Aggregate {
        model,
        meter: Meter::new(values, &setup, 0),
        time_step: setup.time_step,
        distribution: None,
    }))
}

impl Model for Aggregate {
    fn clock_step(&self) -> f64 {
        self.time_step
    }

    fn advance(&mut self, values: &Values, steps: u64, _: &mut Warnings) -> Result<()> {
        let inputs = plant::inputs(values);
        self.distribution = None;
        (0..steps).try_for_each(|_| self.model.tick(&inputs))
    }

    fn output(&mut self, output: Output, index: usize) -> Option<f64> {
        let model = &self.model;
        match output {
            Output::MeasuredPower => Some(self.meter.read(model.load().power, model.inputs(), model.ticks())),
            _ => plant::distribution_output(
                || *self.distribution.get_or_insert_with(|| model.distribution()),
                output,
                index,
            )
            .or_else(|| plant::load_output(&model.load(), output)),
        }
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(self.model.state())
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        self.model.restore(decode(saved)?)
    }
}
