use std::{fs, path::Path};

use thermofleet::{Causality, Instance};

use crate::support::*;

const FIXTURES: &str = "tests/fixtures/state-v1";

/// A small run of one unit and method that uses every feature with a state of its own.
fn small_run(unit: &str, method: &str) -> Instance {
    let mut instance = instance(unit, &[]);
    let settings: [(&str, thermofleet::Value); 8] = [
        ("deviceCount", 100.into()),
        ("lockoutTime", 20.0.into()),
        ("cellsPerHalfBand", 3.into()),
        ("clusters", 1.into()),
        ("frequencyResponseShare", 0.5.into()),
        ("frequency", 49.8.into()),
        ("measuredPower", 2.3e5.into()),
        ("disturbance", 1e7.into()),
    ];
    // Each unit takes those that it has.
    settings.into_iter().for_each(|(name, value)| drop(instance.set(name, value)));
    if method.contains("bins") || method == "diffusion-advection" {
        instance.set("lockoutTime", 0.0).unwrap();
    }
    if unit == "Population" {
        instance.set("fleet", "tests/fixtures/fleet-v1.json").unwrap();
    }
    if method == "q-learning" {
        instance.set("lockoutTime", 0.0).unwrap();
        instance.set("policy", "tests/fixtures/policy-v1.json").unwrap();
    }
    if method == "price" {
        instance.set("prices", "examples/signals/prices.csv").unwrap();
    }
    if !method.is_empty() {
        instance.set("method", method).unwrap();
    }
    instance.step(35.0).unwrap();
    instance
}

fn values(instance: &mut Instance) -> String {
    let names: Vec<_> = instance.variables().filter(|(_, flow)| *flow == Causality::Output).collect();
    names.into_iter().map(|(name, _)| format!("{name} {:e}\n", instance.get_real(&name).unwrap())).collect()
}

/// Fixtures are only ever added: one that stops opening means that users' saved states have too.
fn check_fixture(name: &str, unit: &str, make: impl Fn() -> Instance) {
    let path = Path::new(FIXTURES).join(name).with_extension("state");
    if !path.exists() && std::env::var_os("THERMOFLEET_REGENERATE").is_some() {
        let mut run = make();
        fs::write(&path, run.snapshot().to_bytes().unwrap()).unwrap();
        run.step(30.0).unwrap();
        fs::write(path.with_extension("txt"), values(&mut run)).unwrap();
    }
    let mut restored = instance(unit, &[]);
    restored.restore(&restored.read_snapshot(&fs::read(&path).unwrap()).unwrap()).unwrap();
    assert_eq!(restored.time(), 35.0);
    restored.step(30.0).unwrap();
    for line in fs::read_to_string(path.with_extension("txt")).unwrap().lines() {
        let (name, value) = line.split_once(' ').unwrap();
        assert_eq!(restored.get_real(name).unwrap(), value.parse::<f64>().unwrap(), "{unit} {name} {name}");
    }
}

#[test]
fn every_released_state_opens_whole_and_runs_on() {
    for (unit, method) in every_method() {
        check_fixture(format!("{unit}-{method}").trim_end_matches('-'), unit, || small_run(unit, &method));
    }
}

/// A state names its preset and draws its households again, so neither may change.
#[test]
fn released_states_of_presets_and_homes_run_on() {
    let presets =
        ["air-conditioners", "heat-pumps", "water-heaters", "uk-cold-loads"].map(|name| (name, name));
    for (name, fleet) in presets.into_iter().chain([("homes", "tests/fixtures/homes-v1.json")]) {
        check_fixture(&format!("Population-{name}"), "Population", || {
            let mut run = instance("Population", &[("fleet", fleet.into()), ("deviceCount", 200.into())]);
            run.step(35.0).unwrap();
            run
        });
    }
}

#[test]
fn every_method_continues_bit_for_bit_from_its_bytes() {
    for (unit, method) in every_method() {
        let (mut original, mut restored) = (small_run(unit, &method), instance(unit, &[]));
        restored.restore(&restored.read_snapshot(&original.snapshot().to_bytes().unwrap()).unwrap()).unwrap();
        for (frequency, measured) in [(49.8, 2.4e5), (50.0, 2.5e5), (50.3, 2.2e5)] {
            assert_eq!(outputs(&mut restored), outputs(&mut original), "{unit} {method}");
            for run in [&mut original, &mut restored] {
                let _ = (run.set("frequency", frequency), run.set("measuredPower", measured));
                run.step(47.0).unwrap();
            }
        }
        assert_eq!(outputs(&mut restored), outputs(&mut original), "{unit} {method}");
    }
}

#[test]
fn damaged_foreign_and_later_bytes_are_refused() {
    let run = small_run("Population", "");
    let bytes = run.snapshot().to_bytes().unwrap();
    for at in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        assert!(run.read_snapshot(&flipped).is_err() && run.read_snapshot(&bytes[..at]).is_err(), "{at}");
    }
    assert_refused(instance("Grid", &[]).read_snapshot(&bytes), &["saved by \"Population\"", "Grid"]);
    assert_refused(run.read_snapshot(&[&bytes[..12], &[2], &bytes[13..]].concat()), &["format version 2"]);
}
