//! `Controller`: makes a fleet follow a power request.

use serde::{Deserialize, Serialize};

use super::{
    Cost, Model, Unit, Warnings,
    common::{fleet, plant, resolution},
    decode, encode,
    estimator::{BASELINE_POWER, MEASURED_POWER},
};
use crate::{
    control::{
        Command, Controller, ControllerState, Event, Method, Observation, Options, Policy, Prices, Training,
        WeatherForecast,
    },
    error::{Result, refuse},
    fleet::{Distribution, Setup},
    input::{Range, json, series, text},
    table::{Domain, FileFormat, Output, Values, Variable, any, boolean, integer, real},
};

pub(super) const UNIT: Unit = Unit {
    name: "Controller",
    token: "{d52c991c-3d32-49c1-863a-f625909f6cc9}",
    description: "Makes a fleet follow a power request, knowing only its metered power",
    tables: &[
        fleet::TABLE,
        resolution::TABLE,
        SHARED,
        PARTICULAR,
        plant::PARAMETERS,
        plant::WEATHER,
        plant::SUPPLY,
        &[MEASURED_POWER, BASELINE_POWER],
    ],
    build: |values, start_time, warnings| {
        Ok(Box::new(Control::new(values, &fleet::setup(values, start_time, warnings)?)?))
    },
};

const USUAL: &Options = &Options::DEFAULT;

const POLICY_FORMAT: FileFormat = FileFormat {
    built_in: &[],
    is_literal: |_| false,
    read: |path| text::read(path, json::SIZE_LIMIT),
    check: |text| Policy::from_json(text).map(drop),
};
const PRICE_FORMAT: FileFormat = FileFormat {
    built_in: &[],
    is_literal: |_| false,
    read: series::read_text,
    check: |text| Prices::from_table(text).map(drop),
};
const FORECAST_FORMAT: FileFormat = FileFormat {
    built_in: &[],
    is_literal: |_| false,
    read: series::read_text,
    check: |text| WeatherForecast::from_table(text).map(drop),
};

variables! { pub(super) SHARED:
    METHOD = Variable::parameter(70, "method", Domain::Choice(&["one-step", "predictive", "switching", "q-learning", "price", "feedback", "event"]), "How commands are chosen");
    MAX_OFFSET = Variable::parameter(80, "maxSetpointOffset", real(USUAL.max_setpoint_offset, Options::MAX_OFFSET), "Largest set-point offset either way");
    LOOP_DELAY = Variable::parameter(81, "loopDelay", integer(USUAL.loop_delay as i32, Options::LOOP_DELAY),
        "Ticks that the loop adds between a measurement and its command's effect; 1 fits a Jacobi master");
    FREQUENCY_GAIN = Variable::parameter(82, "frequencyGain", real(0.0, Options::FREQUENCY_GAIN),
        "Added to the request for each hertz above nominalFrequency");
    ABSOLUTE_REQUEST = Variable::parameter(83, "absoluteRequest", boolean(false),
        "Whether powerRequest is the whole power; otherwise it is the power above the baseline");
    PREDICT_REQUEST = Variable::parameter(84, "predictRequest", boolean(USUAL.predict_request),
        "Whether to aim at where powerRequest is heading, as learnt from its past");
    USE_DISTRIBUTION = Variable::parameter(85, "useDistribution", boolean(false),
        "Whether to take the fleet's onShare and offShare in place of the built-in estimator");
    RELEASE_REBOUND = Variable::parameter(86, "releaseRebound", real(USUAL.release_rebound, Range::SHARE),
        "How far from the baseline a release lets the power go, as a share of it");
    REQUEST_LEAD = Variable::parameter(87, "requestLead", integer(0, Options::LOOP_DELAY),
        "Ticks by which powerRequest arrives before it is due, as when it comes from a schedule");
    MOVE_SETPOINT = Variable::parameter(88, "moveSetpoint", boolean(false),
        "For feedback, whether it also moves the set-point, which alone reaches inverters and backup heaters");
    RETURN_TIME = Variable::parameter(89, "setpointReturnTime", real(USUAL.setpoint_return_time, Options::RETURN_TIME),
        "For moveSetpoint, the time in which the set-point returns by itself; a long one lets it carry a shed of hours");
    MOVE_RATE = Variable::parameter(99, "moveSetpointRate", real(0.0, Options::MOVE_RATE),
        "For moveSetpoint, the fastest that the set-point moves; 0 for no limit");
    HORIZON = Variable::parameter(90, "predictionHorizon", integer(USUAL.horizon as i32, Options::HORIZON), "For predictive, the ticks that it looks ahead");
    MAX_RATE = Variable::parameter(91, "maxSetpointRate", real(USUAL.max_setpoint_rate, Options::MAX_RATE), "For predictive, the fastest that it moves the set-point");
    TERMINAL_WEIGHT = Variable::parameter(92, "terminalWeight", real(USUAL.terminal_weight, Options::TERMINAL_WEIGHT),
        "For predictive, the cost of ending with the devices a band from their set-points; missing by the baseline for a tick costs 1");
    POLICY = Variable::parameter(93, "policy", Domain::File(&POLICY_FORMAT),
        "For q-learning, a file from thermofleet train, absolute or in the FMU's resources");
    POLICY_BINS = Variable::parameter(94, "policyBins", integer(2, Training::BINS), "For q-learning, the bins that the policy was trained with");
    PRICES = Variable::parameter(95, "prices", Domain::File(&PRICE_FORMAT),
        "For price, a table of times and prices, absolute or in the FMU's resources");
    FORECAST = Variable::parameter(96, "forecast", Domain::File(&FORECAST_FORMAT),
        "For price, a weather file or table to plan by, absolute or in the FMU's resources; without one the weather is taken to stay");
    TRADE_COMFORT = Variable::parameter(97, "tradeComfort", boolean(false),
        "For price, whether the devices' mean temperature over a day may differ from their owners'");
    PEAK_LIMIT = Variable::parameter(98, "peakLimit", real(0.0, Options::POWER), "For price and event, the most power to draw; 0 for no limit");
    EVENT_START = Variable::parameter(110, "eventStart", real(Event::DEFAULT.start, Event::TIME), "For event, when each day's shed begins, after midnight");
    EVENT_DURATION = Variable::parameter(111, "eventDuration", real(Event::DEFAULT.duration, Event::TIME), "For event, how long the shed lasts");
    EVENT_SHED = Variable::parameter(112, "eventShed", real(Event::DEFAULT.shed, Options::POWER),
        "For event, how far to hold the power below the baseline; 0 chooses what maxSetpointOffset can keep up");
    PRECOOL_TIME = Variable::parameter(113, "precoolTime", real(Event::DEFAULT.precool_time, Event::TIME),
        "For event, how long before the shed the fleet is cooled, or heated if it heats");
    PRECOOL_OFFSET = Variable::parameter(114, "precoolOffset", real(Event::DEFAULT.precool_offset, Options::MAX_OFFSET),
        "For event, by how much, within maxSetpointOffset");
    RELEASE = Variable::input(222, "release", real(0.0, Range::SHARE),
        "From 0.5 up, the request is ignored and the fleet is handed back to its thermostats without a rebound");
    SATURATED = Variable::output(Output::Saturated, "saturated", any(""), &[], "1 if the last command cannot meet the target, and otherwise 0");
    FALLBACK = Variable::output(Output::Fallback, "fallback", any(""), &[],
        "1 while commands follow from what has been learnt of the loop, and 0 while they follow from the model");
    POWER_REQUEST = Variable::input(221, "powerRequest", real(0.0, Range::POWER), "Power wanted above the baseline");
    TARGET_POWER = Variable::output(Output::TargetPower, "targetPower", any("W"),
        &[plant::AMBIENT_TEMPERATURE.reference, plant::FREQUENCY.reference, plant::SOLAR_IRRADIANCE.reference, POWER_REQUEST.reference, RELEASE.reference],
        "Power that the request of the last tick asked of the fleet");
    SETPOINT_OFFSET = Variable::output(Output::SetpointOffset, "setpointOffset", any("K"), &[], "Set-point offset for every device");
}

variables! { PARTICULAR:
    ON_SHARE = Variable::input(250, "onShare", real(0.0, Range::SHARE), "With useDistribution, the fleet's output of this name").per_bin();
    OFF_SHARE = Variable::input(260, "offShare", real(0.0, Range::SHARE), "With useDistribution, the fleet's output of this name").per_bin();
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
        frequency: values.real(&plant::FREQUENCY),
        voltage: values.real(&plant::VOLTAGE),
        release: values.real(&RELEASE) >= 0.5,
        distribution: values.flag(&USE_DISTRIBUTION).then(|| Distribution {
            on_share: values.bins(&ON_SHARE),
            off_share: values.bins(&OFF_SHARE),
            ..Distribution::default()
        }),
        ..Observation::default().in_weather(plant::weather(values))
    }
}

fn method(values: &Values) -> Result<Method> {
    let name = values.text(&METHOD);
    let file = |variable: &Variable, cure: &str| match values.file(variable) {
        Some(text) => Ok(text),
        None => {
            refuse!("method is {name}, which needs a file, but {} is empty; set it to {cure}", variable.name)
        }
    };
    Ok(match name {
        "predictive" => Method::Predictive,
        "switching" => Method::Switching,
        "feedback" => Method::Feedback,
        "event" => Method::Event(Event {
            start: values.real(&EVENT_START),
            duration: values.real(&EVENT_DURATION),
            shed: values.real(&EVENT_SHED),
            precool_time: values.real(&PRECOOL_TIME),
            precool_offset: values.real(&PRECOOL_OFFSET),
        }),
        "price" => Method::Price(Prices::from_table(file(&PRICES, "a table of times and prices")?)?),
        "q-learning" => match Policy::from_json(file(&POLICY, "what `thermofleet train` wrote")?)? {
            policy if policy.bins() == values.count(&POLICY_BINS) => Method::QLearning(policy),
            policy => refuse!(
                "policy was trained with {} bins, but policyBins is {}; make the two equal",
                policy.bins(),
                values.count(&POLICY_BINS)
            ),
        },
        _ => Method::OneStep,
    })
}

pub(crate) fn options(values: &Values) -> Result<Options> {
    Ok(Options {
        max_setpoint_offset: values.real(&MAX_OFFSET),
        loop_delay: values.count(&LOOP_DELAY),
        frequency_gain: values.real(&FREQUENCY_GAIN),
        absolute_request: values.flag(&ABSOLUTE_REQUEST),
        predict_request: values.flag(&PREDICT_REQUEST),
        meter_noise: values.real(&plant::METER_NOISE),
        method: method(values)?,
        request_lead: values.count(&REQUEST_LEAD),
        release_rebound: values.real(&RELEASE_REBOUND),
        horizon: values.count(&HORIZON),
        max_setpoint_rate: values.real(&MAX_RATE),
        terminal_weight: values.real(&TERMINAL_WEIGHT),
        move_setpoint: values.flag(&MOVE_SETPOINT),
        setpoint_return_time: values.real(&RETURN_TIME),
        move_setpoint_rate: values.real(&MOVE_RATE),
        forecast: values.file(&FORECAST).map(WeatherForecast::from_table).transpose()?,
        trade_comfort: values.flag(&TRADE_COMFORT),
        peak_limit: values.real(&PEAK_LIMIT),
        relays: plant::relays(values),
        resolution: resolution::resolution(values),
    })
}

impl Control {
    pub fn new(values: &Values, setup: &Setup) -> Result<Self> {
        let mut control = Self {
            controller: Controller::new(setup, options(values)?)?,
            time_step: setup.time_step,
            held: Held::default(),
        };
        control.hold(Command::default(), &observation(values));
        Ok(control)
    }

    /// Refuses so many more ticks before any is run, if the controller cannot last them.
    pub fn check_steps(&self, ticks: u64) -> Result<()> {
        self.check_stop_time(self.controller.time() + ticks as f64 * self.time_step)
    }

    pub fn tick(&mut self, seen: &Observation, warnings: &mut Warnings) -> Result<Command> {
        let command = self.controller.tick(seen)?;
        if self.controller.failures() > 0 {
            warnings.add("the solver has failed to make a plan, so the fleet was held at its baseline for that period; check the prices");
        }
        self.hold(command, seen);
        Ok(command)
    }

    fn hold(&mut self, command: Command, seen: &Observation) {
        let baseline_power = self.controller.baseline();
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
        self.check_steps(steps)?;
        if steps > 1 {
            warnings.add("the master's step is longer than timeStep, so commands are lost and measurements stale; make the two equal");
        }
        let seen = observation(values);
        (0..steps).try_for_each(|_| self.tick(&seen, warnings).map(drop))
    }

    fn output(&mut self, output: Output, index: usize) -> Option<f64> {
        match output {
            Output::SetpointOffset => Some(self.held.command.setpoint_offset),
            Output::BinSwitchProbability => Some(self.held.command.switch_probability[index]),
            Output::Saturated => Some(self.controller.is_saturated().into()),
            Output::Fallback => Some(self.controller.is_falling_back().into()),
            Output::TargetPower => Some(self.held.target_power),
            Output::BaselinePower => Some(self.held.baseline_power),
            _ => None,
        }
    }

    fn check_stop_time(&self, time: f64) -> Result<()> {
        self.controller.check_time(time)
    }

    fn cost(&self) -> Cost {
        Cost { step_work: self.controller.estimator().tick_work(), copy_size: self.controller.copy_size() }
    }

    fn fingerprint(&self) -> u32 {
        self.controller.estimator().model().fingerprint()
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&Saved { controller: self.controller.state()?, held: self.held })
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        let Saved { controller, held } = decode(saved)?;
        self.held = held;
        self.controller.restore(controller)
    }
}
