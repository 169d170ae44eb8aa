//! `Grid`: a one-area power system to close a frequency loop over.

use serde::{Deserialize, Serialize};

use super::{Cost, Model, Unit, Warnings, common::plant::NOMINAL_FREQUENCY, decode, encode};
use crate::{
    error::Result,
    grid::{Grid, System},
    input::Range,
    table::{Output, Values, Variable, any, boolean, real},
};

pub(super) const UNIT: Unit = Unit {
    name: "Grid",
    token: "{838113ea-9cbd-4b18-9b0a-4f305c92f71d}",
    description: "A one-area power system: the swing equation with a governor, starting in balance",
    tables: &[PARTICULAR, &[NOMINAL_FREQUENCY]],
    build,
};

const USUAL: System = System::DEFAULT;

variables! { PARTICULAR:
    TIME_STEP = Variable::parameter(2, "timeStep", real(0.01, Grid::TIME_STEP), "Time between two ticks");
    RATED_POWER = Variable::parameter(120, "ratedPower", real(USUAL.rated_power, System::RATED_POWER),
        "Size of the system, on which the other parameters are based");
    INERTIA = Variable::parameter(121, "inertiaConstant", real(USUAL.inertia_constant, System::INERTIA),
        "Stored kinetic energy over ratedPower");
    DAMPING = Variable::parameter(122, "loadDamping", real(USUAL.load_damping, System::DAMPING),
        "Per-unit change of the other load for a per-unit change of frequency");
    DROOP = Variable::parameter(123, "droop", real(USUAL.droop, System::DROOP),
        "Per-unit fall of frequency at which the governors would add ratedPower");
    GOVERNOR = Variable::parameter(124, "governorTimeConstant", real(USUAL.governor_time_constant, System::GOVERNOR),
        "Lag of governors and turbines");
    WAIT_FOR_LOAD = Variable::parameter(125, "waitForLoad", boolean(false),
        "Balance the first loadPower that is not 0; for masters that send 0 until the fleet has stepped");
    LOAD_POWER = Variable::input(230, "loadPower", real(0.0, Range::POWER), "Power of the fleet; generation matches it at the start");
    DISTURBANCE = Variable::input(231, "disturbance", real(0.0, Range::POWER), "Generation lost, or other load added");
    FREQUENCY = Variable::output(Output::Frequency, "frequency", any("Hz"), &[], "System frequency");
}

#[derive(Clone)]
struct Area {
    grid: Grid,
    time_step: f64,
    /// The load that generation was set to. A master that wires nothing during initialisation leaves
    /// `loadPower` at 0 there, so then it is the first tick's.
    balanced_load: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    state: [f64; 2],
    balanced_load: Option<f64>,
}

fn build(values: &Values, _: f64, _: &mut Warnings) -> Result<Box<dyn Model>> {
    let system = System {
        nominal_frequency: values.real(&NOMINAL_FREQUENCY),
        rated_power: values.real(&RATED_POWER),
        inertia_constant: values.real(&INERTIA),
        load_damping: values.real(&DAMPING),
        droop: values.real(&DROOP),
        governor_time_constant: values.real(&GOVERNOR),
    };
    let (time_step, load) = (values.real(&TIME_STEP), values.real(&LOAD_POWER));
    Ok(Box::new(Area {
        grid: Grid::new(system, time_step)?,
        time_step,
        balanced_load: (load != 0.0).then_some(load),
    }))
}

impl Model for Area {
    fn clock_step(&self) -> f64 {
        self.time_step
    }

    fn advance(&mut self, values: &Values, steps: u64, warnings: &mut Warnings) -> Result<()> {
        let load = values.real(&LOAD_POWER);
        let waiting = load == 0.0 && self.balanced_load.is_none() && values.flag(&WAIT_FOR_LOAD);
        let extra = if waiting { 0.0 } else { load - *self.balanced_load.get_or_insert(load) }
            + values.real(&DISTURBANCE);
        (0..steps).for_each(|_| self.grid.tick(extra));
        if self.grid.deviation().abs() > 0.1 {
            warnings.add("frequency is more than 10 percent from nominal, where no real system holds together; check ratedPower");
        }
        Ok(())
    }

    fn output(&mut self, output: Output, _: usize) -> Option<f64> {
        (output == Output::Frequency).then(|| self.grid.frequency())
    }

    fn cost(&self) -> Cost {
        Cost { step_work: 20.0, copy_size: 0 }
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&Saved { state: self.grid.state, balanced_load: self.balanced_load })
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        Saved { state: self.grid.state, balanced_load: self.balanced_load } = decode(saved)?;
        Ok(())
    }
}
