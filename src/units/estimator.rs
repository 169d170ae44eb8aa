//! `Estimator`: the fleet's distribution from its metered power.

use super::{
    Model, Unit, Warnings,
    common::{fleet, plant, resolution},
    decode, encode,
};
use crate::{
    error::Result,
    estimate::Kalman,
    input::Range,
    table::{Domain, Output, Values, Variable, any},
};

pub(super) const UNIT: Unit = Unit {
    name: "Estimator",
    token: "{ba57f9b9-dae6-423b-9f29-61f87825485b}",
    description: "Estimates where a fleet's devices are in their bands, from its metered power and its inputs",
    tables: &[
        fleet::TABLE,
        plant::PARAMETERS,
        plant::SURROUNDINGS,
        plant::COMMANDS,
        plant::STATE,
        resolution::TABLE,
        OWN,
    ],
    build,
};

variables! { pub(super) OWN:
    METHOD = Variable::parameter(70, "method", Domain::Choice(&["kalman"]), "How the estimate is made");
    MEASURED_POWER = Variable::input(220, "measuredPower", Domain::Measurement { start: 0.0, range: Range::POWER },
        "The fleet's metered power; NaN if it is missing");
    BASELINE_POWER = Variable::output(Output::BaselinePower, "baselinePower", any("W"), &[plant::AMBIENT_TEMPERATURE.reference],
        "Power that the fleet settles to when left alone at this ambient temperature");
}

#[derive(Clone)]
struct Estimator {
    filter: Kalman,
    time_step: f64,
}

fn build(values: &Values, start_time: f64, warnings: &mut Warnings) -> Result<Box<dyn Model>> {
    let setup = fleet::setup(values, start_time, warnings)?;
    let filter = Kalman::new(&setup, resolution::filter_model(values), values.real(&plant::METER_NOISE))?;
    Ok(Box::new(Estimator { filter, time_step: setup.time_step }))
}

impl Model for Estimator {
    fn clock_step(&self) -> f64 {
        self.time_step
    }

    /// The measurement is that of the tick's beginning, as any master delivers it.
    fn advance(&mut self, values: &Values, steps: u64, _: &mut Warnings) -> Result<()> {
        let inputs = plant::inputs(values);
        (0..steps).try_for_each(|_| {
            self.filter.correct(values.real(&MEASURED_POWER))?;
            self.filter.predict(&inputs)
        })
    }

    fn output(&mut self, output: Output, index: usize) -> Option<f64> {
        match output {
            Output::Power => Some(self.filter.power()),
            Output::BaselinePower => {
                Some(self.filter.baseline_power(self.filter.model().inputs().ambient_temperature))
            }
            _ => plant::distribution_output(|| self.filter.distribution(), output, index),
        }
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&self.filter.state())
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        self.filter.restore(decode(saved)?)
    }
}
