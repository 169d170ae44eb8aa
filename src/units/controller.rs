//! `Controller`: makes a fleet follow a power request.

use serde::{Deserialize, Serialize};

use super::{
    Model, Unit, Warnings,
    common::{fleet, plant, resolution},
    decode, encode,
    estimator::{BASELINE_POWER, MEASURED_POWER},
};
use crate::{
    control::{Command, Controller, ControllerState, Observation, Options},
    error::Result,
    fleet::Setup,
    input::Range,
    table::{Domain, Output, Values, Variable, any, boolean, integer, real},
};

pub(super) const UNIT: Unit = Unit {
    name: "Controller",
    token: "{d52c991c-3d32-49c1-863a-f625909f6cc9}",
    description: "Makes a fleet follow a power request, knowing only its metered power",
    tables: &[
        fleet::TABLE,
        resolution::TABLE,
        SHARED,
        OWN,
        plant::PARAMETERS,
        &[plant::AMBIENT_TEMPERATURE, plant::FREQUENCY, MEASURED_POWER, BASELINE_POWER],
    ],
    build: |values, start_time, warnings| {
        Ok(Box::new(Control::new(values, &fleet::setup(values, start_time, warnings)?)?))
    },
};

variables! { pub(super) SHARED:
    METHOD = Variable::parameter(70, "method", Domain::Choice(&["one-step"]), "How commands are chosen");
    MAX_OFFSET = Variable::parameter(80, "maxSetpointOffset", real(0.5, Options::MAX_OFFSET), "Largest set-point offset either way");
    LOOP_DELAY = Variable::parameter(81, "loopDelay", integer(1, Options::LOOP_DELAY),
        "Ticks that the loop adds between a measurement and its command's effect; 1 fits a Jacobi master");
    FREQUENCY_GAIN = Variable::parameter(82, "frequencyGain", real(0.0, Options::FREQUENCY_GAIN),
        "Added to the request for each hertz above nominalFrequency");
    ABSOLUTE_REQUEST = Variable::parameter(83, "absoluteRequest", boolean(false),
        "Whether powerRequest is the whole power; otherwise it is the power above the baseline");
    PREDICT_REQUEST = Variable::parameter(84, "predictRequest", boolean(true),
        "Whether to aim at where powerRequest is heading, as learnt from its past");
    POWER_REQUEST = Variable::input(221, "powerRequest", real(0.0, Range::POWER), "Power wanted above the baseline");
    TARGET_POWER = Variable::output(Output::TargetPower, "targetPower", any("W"),
        &[plant::AMBIENT_TEMPERATURE.reference, plant::FREQUENCY.reference, POWER_REQUEST.reference],
        "Power that the request of the last tick asked of the fleet");
    SETPOINT_OFFSET = Variable::output(Output::SetpointOffset, "setpointOffset", any("K"), &[], "Set-point offset for every device");
}

variables! { OWN:
    BIN_SWITCH_PROBABILITY = Variable::output(Output::BinSwitchProbability, "binSwitchProbability", any(""), &[],
        "Switching probability for the devices in one tenth of the band, from cold to warm").per_bin();
}

#[derive(Clone)]
pub(super) struct Control {
    controller: Controller,
    time_step: f64,
    held: Held,
}

/// The outputs, which stand from one tick to the next.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
struct Held {
    command: Command,
    target_power: f64,
    baseline_power: f64,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    controller: ControllerState,
    held: Held,
}

pub(super) fn observation(values: &Values) -> Observation {
    Observation {
        power_request: values.real(&POWER_REQUEST),
        measured_power: values.real(&MEASURED_POWER),
        ambient_temperature: values.real(&plant::AMBIENT_TEMPERATURE),
        frequency: values.real(&plant::FREQUENCY),
    }
}

impl Control {
    pub fn new(values: &Values, setup: &Setup) -> Result<Self> {
        let options = Options {
            max_setpoint_offset: values.real(&MAX_OFFSET),
            loop_delay: values.count(&LOOP_DELAY),
            frequency_gain: values.real(&FREQUENCY_GAIN),
            nominal_frequency: values.real(&plant::NOMINAL_FREQUENCY),
            absolute_request: values.flag(&ABSOLUTE_REQUEST),
            predict_request: values.flag(&PREDICT_REQUEST),
            meter_noise: values.real(&plant::METER_NOISE),
            model: resolution::filter_model(values),
        };
        let mut control = Self {
            controller: Controller::new(setup, options)?,
            time_step: setup.time_step,
            held: Held::default(),
        };
        control.hold(Command::default(), &observation(values));
        Ok(control)
    }

    pub fn tick(&mut self, seen: &Observation) -> Result<Command> {
        let command = self.controller.tick(seen)?;
        self.hold(command, seen);
        Ok(command)
    }

    fn hold(&mut self, command: Command, seen: &Observation) {
        let baseline_power = self.controller.baseline_power(seen.ambient_temperature);
        self.held = Held { command, target_power: self.controller.target_power(seen), baseline_power };
    }
}

impl Model for Control {
    fn clock_step(&self) -> f64 {
        self.time_step
    }

    fn advance(&mut self, values: &Values, steps: u64, warnings: &mut Warnings) -> Result<()> {
        if values.real(&FREQUENCY_GAIN) > 0.0 {
            plant::warn_of_wrong_grid(values, warnings);
        }
        if steps > 1 {
            warnings.add("the master's step is longer than timeStep, so commands are lost and measurements stale; make the two equal");
        }
        let seen = observation(values);
        (0..steps).try_for_each(|_| self.tick(&seen).map(drop))
    }

    fn output(&mut self, output: Output, index: usize) -> Option<f64> {
        match output {
            Output::SetpointOffset => Some(self.held.command.setpoint_offset),
            Output::BinSwitchProbability => Some(self.held.command.switch_probability[index]),
            Output::TargetPower => Some(self.held.target_power),
            Output::BaselinePower => Some(self.held.baseline_power),
            _ => None,
        }
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&Saved { controller: self.controller.state(), held: self.held })
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        let Saved { controller, held } = decode(saved)?;
        self.held = held;
        self.controller.restore(controller)
    }
}
