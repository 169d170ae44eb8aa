use std::{fs, path::Path};

use thermofleet::{Causality, Instance, control::Policy};

use crate::support::*;

/// A folder for each version of the format, the newest last.
const FIXTURES: [&str; 2] = ["tests/fixtures/state-v1", "tests/fixtures/state-v2"];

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

fn opened(unit: &str, bytes: &[u8]) -> Instance {
    let mut restored = instance(unit, &[]);
    restored.restore(&restored.read_snapshot(bytes).unwrap()).unwrap();
    restored
}

#[track_caller]
fn assert_outputs(run: &mut Instance, state: &Path) {
    for line in fs::read_to_string(state.with_extension("txt")).unwrap().lines() {
        let (name, value) = line.split_once(' ').unwrap();
        assert_eq!(run.get_real(name).unwrap(), value.parse::<f64>().unwrap(), "{state:?} {name}");
    }
}

/// Fixtures are only ever added: one that stops opening means that users' saved states have too.
fn check_fixture(name: &str, unit: &str, make: impl Fn() -> Instance) {
    let paths = FIXTURES.map(|folder| Path::new(folder).join(name).with_extension("state"));
    let [.., newest] = &paths;
    if !newest.exists() && std::env::var_os("THERMOFLEET_REGENERATE").is_some() {
        let mut run = make();
        fs::write(newest, run.snapshot().to_bytes().unwrap()).unwrap();
        run.step(30.0).unwrap();
        fs::write(newest.with_extension("txt"), values(&mut run)).unwrap();
    }
    for path in paths.iter().filter(|path| path.exists() || *path == newest) {
        // Saving it again writes the newest version, which must still mean the same.
        let mut restored =
            opened(unit, &opened(unit, &fs::read(path).unwrap()).snapshot().to_bytes().unwrap());
        assert_eq!(restored.time(), 35.0);
        restored.step(30.0).unwrap();
        assert_outputs(&mut restored, path);
    }
}

/// These models' equations have changed since, so only the moment of saving is known exactly.
#[test]
fn an_old_state_opens_as_it_was_and_then_follows_the_present_equations() {
    for name in
        ["MarkovAggregate-water-heaters", "PdeAggregate-uk-cold-loads", "VirtualPowerPlant-water-heaters"]
    {
        let path = Path::new(FIXTURES[0]).join(format!("{name}-as-saved.state"));
        let mut restored = opened(name.split_once('-').unwrap().0, &fs::read(&path).unwrap());
        assert_outputs(&mut restored, &path);
        let warmth = restored.get_real("meanTemperature").unwrap();
        restored.step(60.0).unwrap();
        assert_near(restored.get_real("meanTemperature").unwrap(), warmth, 0.2);
    }
}

#[test]
fn a_state_is_refused_if_its_parameters_now_give_other_devices() {
    for (unit, from, to) in
        [("Population", "seed\x01", "seed\x02"), ("MarkovAggregate", "edition\x03", "edition\x09")]
    {
        let mut bytes = small_run(unit, "").snapshot().to_bytes().unwrap();
        let at = bytes.windows(from.len()).position(|window| window == from.as_bytes()).unwrap();
        bytes[at..at + to.len()].copy_from_slice(to.as_bytes());
        let checksum = crc32fast::hash(&bytes[20..]).to_le_bytes();
        bytes[16..20].copy_from_slice(&checksum);
        let cause = if unit == "Population" { "fingerprint" } else { "edition 9" };
        assert_refused(instance(unit, &[]).read_snapshot(&bytes), &[cause, "the release that saved it"]);
    }
}

#[test]
fn a_policy_of_the_first_version_becomes_one_keyed_by_name() {
    let [old, new] = [1, 2].map(|version| format!("tests/fixtures/policy-v{version}.json"));
    let migrated = Policy::from_json(&fs::read_to_string(old).unwrap()).unwrap();
    if !Path::new(&new).exists() && std::env::var_os("THERMOFLEET_REGENERATE").is_some() {
        fs::write(&new, migrated.to_json()).unwrap();
    }
    let text = fs::read_to_string(&new).unwrap();
    assert_eq!((Policy::from_json(&text).unwrap(), &text), (migrated.clone(), &migrated.to_json()));
    assert!(text.contains("\"resistance\": [0.0016, ") && !text.contains("lockoutTime"));
    let fit = |lockout: f64| {
        let settings = [
            ("method", "q-learning".into()),
            ("policy", new.clone().into()),
            ("lockoutTime", lockout.into()),
        ];
        instance("Controller", &settings).start(0.0)
    };
    assert_eq!(fit(0.0), Ok(()));
    assert_refused(fit(60.0), &["another fleet", "lockoutTime"]);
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
fn released_states_of_houses_and_tanks_run_on() {
    for (name, outdoor) in crate::presets::HOMES {
        for unit in ["Population", "MarkovAggregate"] {
            check_fixture(&format!("{unit}-{name}"), unit, || {
                let settings = [
                    ("fleet", name.into()),
                    ("deviceCount", 200.into()),
                    ("ambientTemperature", outdoor.into()),
                ];
                let mut run = instance(unit, &settings);
                let _ = run.set("clusters", 2);
                run.step(35.0).unwrap();
                run
            });
        }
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
fn a_full_horizon_continues_bit_for_bit_while_relays_act() {
    let mut original = small_run("Estimator", "horizon");
    let steer = |run: &mut Instance, ticks: std::ops::Range<u32>| {
        for tick in ticks {
            run.set("frequency", 49.8 + 0.3 * (f64::from(tick) / 9.0).sin()).unwrap();
            run.set("measuredPower", 2e5 + 4e4 * (f64::from(tick) / 5.0).cos()).unwrap();
            run.step(10.0).unwrap();
        }
        outputs(run)
    };
    steer(&mut original, 0..260);
    let mut restored = opened("Estimator", &original.snapshot().to_bytes().unwrap());
    assert_eq!(steer(&mut restored, 260..270), steer(&mut original, 260..270));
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
    assert_refused(run.read_snapshot(&[&bytes[..12], &[3], &bytes[13..]].concat()), &["format version 3"]);
}

#[test]
fn a_released_state_with_buses_stalled_motors_and_late_commands_runs_on() {
    check_fixture("Population-buses", "Population", || {
        let settings = [
            ("buses", "tests/fixtures/buses-v1.json".into()),
            ("motorDynamics", true.into()),
            ("commandDelayMax", 30.0.into()),
        ];
        let mut run = instance("Population", &settings);
        for (voltage, time) in [(1.0, 31.0), (0.4, 0.25), (0.9, 3.75)] {
            run.set("busVoltage[2]", voltage).unwrap();
            run.set("setpointOffset", 0.2 * voltage).unwrap();
            run.step(time).unwrap();
        }
        run
    });
}

#[test]
fn released_states_with_a_reserve_and_with_held_weather_run_on() {
    check_fixture("Population-reserve", "Population", || {
        let settings = [
            ("deviceCount", 200.into()),
            ("frequencyResponseShare", 1.0.into()),
            ("frequencyReserve", 1e5.into()),
        ];
        let mut run = instance("Population", &settings);
        run.step(12.0).unwrap();
        run.set("frequency", 49.7).unwrap();
        run.step(23.0).unwrap();
        run
    });
    check_fixture("MarkovAggregate-held-weather", "MarkovAggregate", || {
        let mut run = instance("MarkovAggregate", &[("clusters", 2.into())]);
        run.step(12.0).unwrap();
        run.set("ambientTemperature", 305.22).unwrap();
        run.step(23.0).unwrap();
        run
    });
}
