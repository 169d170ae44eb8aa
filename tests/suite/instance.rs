use thermofleet::{Causality, Instance, Value};

use crate::support::*;

/// A unit with inputs that keep it busy.
pub fn busy(unit: &str) -> Instance {
    let mut instance = instance(unit, &[]);
    instance.start(1.7e7).unwrap();
    let known: Vec<String> = instance.variables().map(|(name, _)| name).collect();
    let values = [
        ("setpointOffset", 0.1),
        ("switchProbability", 0.01),
        ("ambientTemperature", 303.0),
        ("measuredPower", 2.3e7),
        ("powerRequest", 1e6),
        ("disturbance", 1e7),
        ("frequency", 49.9),
    ];
    let inputs: Vec<String> = instance
        .variables()
        .filter(|(_, causality)| *causality == Causality::Input)
        .map(|(name, _)| name)
        .collect();
    for (name, value) in values.into_iter().filter(|(name, _)| inputs.contains(&name.to_string())) {
        instance.set(name, value).unwrap();
    }
    if known.contains(&"frequencyResponseShare".into()) {
        instance.set("frequencyResponseShare", 0.5).unwrap();
    }
    instance
}

#[test]
fn outputs_are_the_same_bits_for_any_communication_step() {
    for unit in Instance::units() {
        let run = |count: u32| {
            let mut instance = busy(unit);
            (0..count).for_each(|_| instance.step(120.0 / f64::from(count)).unwrap());
            outputs(&mut instance)
        };
        let expected = run(1);
        // Constant signals tell an identifier nothing.
        assert!(unit == "Identifier" || expected != outputs(&mut busy(unit)), "{unit}");
        for count in [7, 12, 120, 1200, 9001] {
            assert_eq!(run(count), expected, "{unit} in {count} steps");
        }
    }
}

#[test]
fn outputs_hold_between_ticks_whatever_the_inputs_but_the_voltage_do() {
    let mut fleet = instance("Population", &[]);
    fleet.start(0.0).unwrap();
    let held = outputs(&mut fleet);
    for (name, value) in [("setpointOffset", 1.0), ("switchProbability", 0.9), ("ambientTemperature", 290.0)]
    {
        fleet.set(name, value).unwrap();
        fleet.step(3.333).unwrap();
        assert_eq!(outputs(&mut fleet), held);
    }
    fleet.step(0.001).unwrap();
    assert_ne!(outputs(&mut fleet), held);
}

#[test]
fn bad_values_are_refused_by_name_and_change_nothing() {
    let cases: &[(&str, Value, &[&str])] = &[
        (
            "ambientTemperature",
            32.0.into(),
            &["ambientTemperature is 32", "180 to 400 K", "Kelvin", "305.15"],
        ),
        ("setpointOffset", f64::NAN.into(), &["setpointOffset is NaN", "-30 to 30 K"]),
        ("binSwitchProbability[3]", 1.5.into(), &["binSwitchProbability[3] is 1.5", "-1 to 1"]),
        ("deviceCount", 100_000_001.into(), &["deviceCount is 100000001", "1 to 100000000"]),
        ("deviceCount", 2.5.into(), &["Integer"]),
        ("method", "average".into(), &["method is \"average\"", "clustered", "did you mean \"averaged\""]),
        ("fleet", "missing.json".into(), &["fleet", "missing.json"]),
        ("fleet", "Cargo.toml".into(), &["Cargo.toml", "line 1"]),
        ("fleet", "air-conditioner".into(), &["did you mean \"air-conditioners\""]),
        ("power", 1.0.into(), &["output"]),
        ("devicecount", 1.into(), &["did you mean \"deviceCount\""]),
    ];
    let (mut refusing, mut untouched) = (busy("MarkovAggregate"), busy("MarkovAggregate"));
    for (name, value, words) in cases {
        assert_refused(refusing.set(name, value.clone()), words);
    }
    assert_refused(refusing.step(-1.0), &["step size is -1"]);
    [&mut refusing, &mut untouched].into_iter().for_each(|unit| unit.step(50.0).unwrap());
    assert_refused(refusing.set("deviceCount", 5), &["after the first tick"]);
    assert_eq!(outputs(&mut refusing), outputs(&mut untouched));
}

#[test]
fn parameters_that_contradict_each_other_are_refused_and_can_be_mended() {
    let mut fleet = instance("Population", &[("frequencyDeadband", 0.6.into())]);
    assert_refused(fleet.start(0.0), &["frequencyFullResponse", "frequencyDeadband", "0.6 to 10 Hz"]);
    fleet.set("frequencyFullResponse", 0.8).unwrap();
    assert_eq!(fleet.start(0.0), Ok(()));
}

#[test]
fn settings_without_effect_are_warned_of_once() {
    let mut fleet = instance("Population", &[("fleet", "air-conditioners".into()), ("cop", 3.0.into())]);
    fleet.step(10.0).unwrap();
    assert_eq!(fleet.take_warnings(), ["cop has no effect, because fleet replaces it"]);
    fleet.step(10.0).unwrap();
    assert!(fleet.take_warnings().is_empty());
}

#[test]
fn meter_noise_has_its_stated_size() {
    let mut fleet = instance("Population", &[]);
    let mut read = |_| {
        fleet.step(10.0).unwrap();
        (fleet.get_real("measuredPower").unwrap(), fleet.get_real("power").unwrap())
    };
    let (measured, exact): (Vec<f64>, Vec<f64>) = (0..4000).map(&mut read).unzip();
    assert_near(rms_gap(&measured, &exact) / mean(&exact), 0.005, 0.0003);
}

#[test]
fn a_sample_is_a_small_fleet_scaled_up() {
    let run = |count: i32, sample: i32| {
        let mut fleet =
            instance("Population", &[("deviceCount", count.into()), ("sampleSize", sample.into())]);
        fleet.step(600.0).unwrap();
        let mut restored = instance("Population", &[]);
        restored.restore(&fleet.read_snapshot(&fleet.snapshot().to_bytes().unwrap()).unwrap()).unwrap();
        ["power", "reactivePower", "starts", "onFraction"].map(|name| restored.get_real(name).unwrap())
    };
    let small = run(2000, 0);
    assert_eq!(run(2000, 5000), small);
    for ((whole, part), scale) in run(100_000_000, 2000).into_iter().zip(small).zip([5e4, 5e4, 5e4, 1.0]) {
        assert_near(whole / part, scale, 1e-9);
    }
}
