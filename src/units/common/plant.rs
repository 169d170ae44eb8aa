//! The variables of any unit that plays the fleet, which let one replace another without rewiring.

use crate::{
    fleet::{Boundary, Distribution, Inputs, Load, Motors, Relays, Setup, Side, Weather},
    input::Range,
    table::{Domain, Output, Values, Variable, any, boolean, real},
    units::{Warnings, common::ignored::warn_of_ignored},
};

const NOMINAL: Inputs = Inputs::NOMINAL;
/// The inputs that a steady start settles under.
pub const AT_START: &[u32] = &[
    AMBIENT_TEMPERATURE.reference,
    SETPOINT_OFFSET.reference,
    VOLTAGE.reference,
    SOLAR_IRRADIANCE.reference,
    super::buses::VOLTAGE.reference,
];

variables! { pub PARAMETERS:
    METER_NOISE = Variable::parameter(40, "meterNoise", real(0.005, Range::SHARE),
        "Standard deviation of measuredPower's error, as a share of the baseline power");
    NOMINAL_FREQUENCY = Variable::parameter(41, "nominalFrequency", real(Relays::NONE.nominal_frequency, Inputs::NOMINAL_FREQUENCY),
        "The grid's nominal frequency");
    RESPONSE_SHARE = Variable::parameter(42, "frequencyResponseShare", real(Relays::NONE.share, Range::SHARE),
        "Share of devices with a frequency relay");
    FREQUENCY_DEADBAND = Variable::parameter(43, "frequencyDeadband", real(Relays::NONE.deadband, Relays::DEVIATION),
        "Deviation at which the first relay acts");
    FULL_RESPONSE = Variable::parameter(44, "frequencyFullResponse", real(Relays::NONE.full_response, Relays::DEVIATION),
        "Deviation at which the last relay acts");
    COMFORT_MARGIN = Variable::parameter(45, "comfortMargin", real(Relays::NONE.comfort_margin, Relays::COMFORT_MARGIN),
        "How far past its band a relay may hold a device");
    PAYBACK = Variable::parameter(46, "frequencyPayback", real(Relays::NONE.payback, Relays::PAYBACK),
        "Share of its rated power with which a released device makes up the energy it missed");
    MOTOR_DYNAMICS = Variable::parameter(47, "motorDynamics", boolean(Motors::STATIC.dynamics),
        "Whether on/off compressors stall, trip and restart as the composite load model's motor D");
    STALL_VOLTAGE = Variable::parameter(48, "stallVoltage", real(Motors::STATIC.stall_voltage, Range::SHARE),
        "Voltage below which a running compressor stalls, per unit");
    KNEE = Variable::parameter(50, "frequencyKnee", real(Relays::NONE.knee, Relays::DEVIATION),
        "Deviation at which the relays' response curve bends; 0 for a straight line");
    KNEE_SHARE = Variable::parameter(51, "frequencyKneeShare", real(Relays::NONE.knee_share, Range::SHARE),
        "Share of the full response that is due at frequencyKnee");
    RESPONSE_SIDE = Variable::parameter(52, "frequencyResponseSide", Domain::Choice(&Side::NAMES),
        "Whether the relays answer low frequency, high frequency or both");
}

variables! { pub WEATHER:
    AMBIENT_TEMPERATURE = Variable::input(200, "ambientTemperature", real(NOMINAL.ambient_temperature, Range::TEMPERATURE),
        "Temperature around the devices");
    SOLAR_IRRADIANCE = Variable::input(205, "solarIrradiance", real(NOMINAL.solar_irradiance, Weather::SUN),
        "Global horizontal irradiance; only houses take it in");
}

variables! { pub SUPPLY:
    FREQUENCY = Variable::input(203, "frequency", real(NOMINAL.frequency, Inputs::FREQUENCY), "Grid frequency; 0 counts as nominal, and so does the start value on a 60 Hz grid");
    VOLTAGE = Variable::input(204, "voltage", real(NOMINAL.voltage, Inputs::VOLTAGE),
        "Supply voltage, per unit; below 0.5 the devices stop");
}

variables! { pub COMMANDS:
    SETPOINT_OFFSET = Variable::input(201, "setpointOffset", real(0.0, Inputs::OFFSET), "Added to every device's set-point");
    SWITCH_PROBABILITY = Variable::input(202, "switchProbability", real(0.0, Range::SIGNED_SHARE),
        "Chance in each tick that a device inside its band switches: on if positive, off if negative");
    BIN_SWITCH_PROBABILITY = Variable::input(210, "binSwitchProbability", real(0.0, Range::SIGNED_SHARE),
        "Added to switchProbability for the devices in one tenth of the band, from cold to warm").per_bin();
}

variables! { pub STATE:
    POWER = Variable::output(Output::Power, "power", any("W"), AT_START, "Real power of the fleet");
    MEAN_TEMPERATURE = Variable::output(Output::MeanTemperature, "meanTemperature", Range::TEMPERATURE, AT_START,
        "Mean temperature of the devices");
    ON_SHARE = Variable::output(Output::OnShare, "onShare", any(""), AT_START,
        "Share of devices running in one tenth of the band, from cold to warm; the outer two also hold those beyond it").per_bin();
    OFF_SHARE = Variable::output(Output::OffShare, "offShare", any(""), AT_START,
        "Share of devices resting in one tenth of the band, from cold to warm; the outer two also hold those beyond it").per_bin();
}

variables! { pub READINGS:
    MEASURED_POWER = Variable::output(Output::MeasuredPower, "measuredPower", any("W"), AT_START, "Real power with the meter's error");
    REACTIVE_POWER = Variable::output(Output::ReactivePower, "reactivePower", any("var"), AT_START, "Reactive power of the fleet");
    ON_FRACTION = Variable::output(Output::OnFraction, "onFraction", any(""), AT_START, "Share of devices running");
    STALLED_SHARE = Variable::output(Output::StalledShare, "stalledShare", any(""), &[], "Share of devices whose compressor has stalled");
    TRIPPED_SHARE = Variable::output(Output::TrippedShare, "trippedShare", any(""), &[], "Share of devices whose compressor has tripped and is not yet back");
    GROUP_POWER = Variable::output(Output::GroupPower, "groupPower", any("W"), AT_START, "Real power of one group of the fleet").per_group();
}

variables! { pub BOUNDARY:
    DENSITY_LOW = Variable::output(Output::OnDensityLow, "onDensityLow", any("1/K"), AT_START,
        "Density of running devices at the band's cold edge");
    DENSITY_HIGH = Variable::output(Output::OnDensityHigh, "onDensityHigh", any("1/K"), AT_START,
        "Density of running devices at the band's warm edge");
    SLOPE_LOW = Variable::output(Output::OnSlopeLow, "onSlopeLow", any("1/K2"), AT_START, "Slope in temperature of onDensityLow");
    SLOPE_HIGH = Variable::output(Output::OnSlopeHigh, "onSlopeHigh", any("1/K2"), AT_START, "Slope in temperature of onDensityHigh");
}

pub fn is_weather(variable: &Variable) -> bool {
    WEATHER.iter().any(|weather| weather.reference == variable.reference)
}

pub fn weather(values: &Values) -> Weather {
    Weather { temperature: values.real(&AMBIENT_TEMPERATURE), sun: values.real(&SOLAR_IRRADIANCE) }
}

pub fn inputs(values: &Values) -> Inputs {
    let all = values.real(&SWITCH_PROBABILITY);
    Inputs {
        setpoint_offset: values.real(&SETPOINT_OFFSET),
        switch_probability: values
            .bins(&BIN_SWITCH_PROBABILITY)
            .map(|of_bin| (of_bin + all).clamp(-1.0, 1.0)),
        frequency: values.real(&FREQUENCY),
        voltage: values.real(&VOLTAGE),
        ..Inputs::NOMINAL.in_weather(weather(values))
    }
}

pub fn relays(values: &Values) -> Relays {
    Relays {
        share: values.real(&RESPONSE_SHARE),
        nominal_frequency: values.real(&NOMINAL_FREQUENCY),
        deadband: values.real(&FREQUENCY_DEADBAND),
        full_response: values.real(&FULL_RESPONSE),
        comfort_margin: values.real(&COMFORT_MARGIN),
        payback: values.real(&PAYBACK),
        knee: values.real(&KNEE),
        knee_share: values.real(&KNEE_SHARE),
        side: Side::ALL[values.choice(&RESPONSE_SIDE)],
    }
}

pub fn motors(values: &Values, setup: &Setup, warnings: &mut Warnings) -> Motors {
    let motors =
        Motors { dynamics: values.flag(&MOTOR_DYNAMICS), stall_voltage: values.real(&STALL_VOLTAGE) };
    let stalling = || setup.fleet.groups.iter().filter(|group| group.equipment().can_stall());
    if !motors.dynamics {
        warn_of_ignored(values, &[STALL_VOLTAGE], "motorDynamics is false", warnings);
    } else if stalling().next().is_none() {
        warn_of_ignored(values, &[MOTOR_DYNAMICS], "the fleet has no on/off compressors", warnings);
    } else if stalling().all(|group| group.motor.v_stall.is_some()) {
        warn_of_ignored(values, &[STALL_VOLTAGE], "the fleet gives Vstall", warnings);
    }
    motors
}

/// Whether a plant's power depends on the frequency.
pub fn heeds_frequency(relays: &Relays, motors: &Motors) -> bool {
    relays.share > 0.0 || motors.dynamics
}

/// Catches a 60 Hz study in which nominalFrequency was left at 50.
pub fn warn_of_wrong_grid(values: &Values, warnings: &mut Warnings) {
    let nominal = values.real(&NOMINAL_FREQUENCY);
    if values.buses.strays(values.real(&FREQUENCY), nominal, 0.15 * nominal) {
        warnings.add("frequency is more than 15 percent from nominalFrequency; check that both belong to the same grid");
    }
}

pub fn load_output(load: &Load, output: Output) -> Option<f64> {
    match output {
        Output::Power => Some(load.power),
        Output::ReactivePower => Some(load.reactive_power),
        Output::OnFraction => Some(load.on_fraction),
        Output::StalledShare => Some(load.stalled_share),
        Output::TrippedShare => Some(load.tripped_share),
        _ => None,
    }
}

pub fn distribution_output(
    distribution: impl FnOnce() -> Distribution,
    output: Output,
    bin: usize,
) -> Option<f64> {
    match output {
        Output::MeanTemperature => Some(distribution().mean_temperature),
        Output::OnShare => Some(distribution().on_share[bin]),
        Output::OffShare => Some(distribution().off_share[bin]),
        _ => None,
    }
}

pub fn boundary_output(boundary: impl FnOnce() -> Boundary, output: Output) -> Option<f64> {
    match output {
        Output::OnDensityLow => Some(boundary().on_density[0]),
        Output::OnDensityHigh => Some(boundary().on_density[1]),
        Output::OnSlopeLow => Some(boundary().on_slope[0]),
        Output::OnSlopeHigh => Some(boundary().on_slope[1]),
        _ => None,
    }
}
