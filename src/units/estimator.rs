//! `Estimator`: the fleet's distribution from its metered power.

use super::{
    Cost, Model, Unit, Warnings,
    common::{
        fleet,
        plant::{self, AT_START},
        resolution,
    },
    decode, encode,
};
use crate::{
    error::Result,
    estimate::{Estimator, Method, Options},
    input::Range,
    table::{Domain, Output, Values, Variable, any, real},
};

pub(super) const UNIT: Unit = Unit {
    name: "Estimator",
    token: "{ba57f9b9-dae6-423b-9f29-61f87825485b}",
    description: "Estimates where a fleet's devices are in their bands, from its metered power and its inputs",
    tables: &[
        fleet::TABLE,
        plant::PARAMETERS,
        plant::WEATHER,
        plant::SUPPLY,
        plant::COMMANDS,
        plant::STATE,
        resolution::TABLE,
        PARTICULAR,
    ],
    build,
};

variables! { pub(super) PARTICULAR:
    METHOD = Variable::parameter(70, "method", Domain::Choice(&["kalman", "kalman-bins", "horizon"]), "How the estimate is made");
    HORIZON = Variable::parameter(100, "horizon", real(Options::DEFAULT.horizon, Options::HORIZON), "How far back the method horizon looks");
    START_UNCERTAINTY = Variable::parameter(101, "startUncertainty", real(Options::DEFAULT.start_uncertainty, Range::SHARE),
        "From 0, if the fleet is known to start as the parameters say, to 1, if it may be anywhere in its band");
    MAX_POWER = Variable::output(Output::MaxPower, "maxPower", any("W"), AT_START, "Power after the next tick if every device that may do so is switched on");
    MIN_POWER = Variable::output(Output::MinPower, "minPower", any("W"), AT_START, "Power after the next tick if every device that may do so is switched off");
    STORED_ENERGY = Variable::output(Output::StoredEnergy, "storedEnergy", any("J"), AT_START,
        "Electric energy that went into taking the devices past their own set-points; negative if they fall short");
    MEASURED_POWER = Variable::input(220, "measuredPower", Domain::Measurement { start: 0.0, range: Range::POWER },
        "The fleet's metered power; NaN if it is missing");
    BASELINE_POWER = Variable::output(Output::BaselinePower, "baselinePower", any("W"), &[plant::AMBIENT_TEMPERATURE.reference, plant::SOLAR_IRRADIANCE.reference],
        "Power that the fleet would draw now, had it been left alone");
}

#[derive(Clone)]
struct Estimation {
    estimator: Estimator,
    time_step: f64,
}

fn build(values: &Values, start_time: f64, warnings: &mut Warnings) -> Result<Box<dyn Model>> {
    let setup = fleet::setup(values, start_time, warnings)?;
    let options = Options {
        method: [Method::Kalman, Method::KalmanBins, Method::Horizon][values.choice(&METHOD)],
        resolution: resolution::resolution(values),
        relays: plant::relays(values),
        meter_noise: values.real(&plant::METER_NOISE),
        start_uncertainty: values.real(&START_UNCERTAINTY),
        horizon: values.real(&HORIZON),
        learn_load: false,
    };
    let estimator = Estimator::new(&setup, options)?;
    Ok(Box::new(Estimation { estimator, time_step: setup.time_step }))
}

impl Model for Estimation {
    fn clock_step(&self) -> f64 {
        self.time_step
    }

    /// The measurement is that of the tick's beginning, as any master delivers it.
    fn advance(&mut self, values: &Values, steps: u64, warnings: &mut Warnings) -> Result<()> {
        let inputs = plant::inputs(values);
        self.estimator.model().check(&inputs)?;
        if steps > 1 {
            warnings.add("the master's step is longer than timeStep, so one measurement stands for several ticks; make the two equal");
        }
        for _ in 0..steps {
            self.estimator.correct(values.real(&MEASURED_POWER))?;
            self.estimator.predict(&inputs)?;
        }
        if self.estimator.failures() > 0 {
            warnings.add("the solver has failed on a measurement, which went unused; check that measuredPower is this fleet's");
        }
        Ok(())
    }

    fn output(&mut self, output: Output, index: usize) -> Option<f64> {
        match output {
            Output::Power => Some(self.estimator.power()),
            Output::MaxPower => Some(self.estimator.offer().max_power),
            Output::MinPower => Some(self.estimator.offer().min_power),
            Output::StoredEnergy => Some(self.estimator.model().stored_energy()),
            Output::BaselinePower => Some(self.estimator.baseline()),
            _ => plant::distribution_output(|| self.estimator.distribution(), output, index),
        }
    }

    fn cost(&self) -> Cost {
        Cost { step_work: self.estimator.tick_work(), copy_size: self.estimator.copy_size() }
    }

    fn fingerprint(&self) -> u32 {
        self.estimator.model().fingerprint()
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&self.estimator.state()?)
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        self.estimator.restore(decode(saved)?)
    }
}
