use proptest::prelude::*;
use thermofleet::{
    fleet::{Fleet, Setup, Spread, Start},
    population::{Options, Population},
};

use crate::support::*;

const PLAIN: &str = r#"{ "version": 1,
  "groups": [
    { "name": "air conditioners", "share": 1, "kind": "cooling",
      "setpoint_degC": 20, "deadband_K": 0.5, "thermal_power_kW": 14, "cop": 2.5,
      "resistance_K_per_kW": { "uniform": [1.5, 2.5] },
      "capacitance_kWh_per_K": { "uniform": [8, 12] } } ] }"#;

fn devices(fleet: Fleet, count: u32, start: Start) -> Population {
    let setup =
        with(|setup: &mut Setup| (setup.fleet, setup.device_count, setup.start) = (fleet, count, start));
    Population::new(&setup, Options::default()).unwrap()
}

#[test]
fn a_file_gives_the_same_devices_as_the_parameters() {
    let same = Fleet::around(Default::default(), Spread { thermal_power: 0.0, ..Spread::DEFAULT }).unwrap();
    let [a, b] = [Fleet::from_json(PLAIN).unwrap(), same].map(|fleet| devices(fleet, 1000, Start::Steady));
    assert!(a.devices().zip(b.devices()).all(|(a, b)| a.1 == b.1 && (a.0 - b.0).abs() < 1e-6));
}

#[test]
fn laws_have_their_moments() {
    let laws = [
        (r#"{"uniform": [18, 24]}"#, 21.0, 3.0_f64.sqrt()),
        (r#"{"normal": {"mean": 21, "sd": 2}}"#, 21.0, 2.0),
        (r#"{"normal": {"mean": 21, "sd": 2, "min": 21}}"#, 21.0 + 2.0 * 0.797_885, 2.0 * 0.602_810),
        (r#"{"lognormal": {"mean": 10, "sd": 3}}"#, 10.0, 3.0),
    ];
    for (law, expected_mean, expected_sd) in laws {
        let fleet = Fleet::from_json(&PLAIN.replace(": 20,", &format!(": {law},"))).unwrap();
        let setpoints: Vec<f64> =
            devices(fleet, 100_000, SYNCHRONISED).devices().map(|(kelvin, _)| kelvin - 273.15).collect();
        assert_near(mean(&setpoints), expected_mean, 0.04);
        assert_near(rms_gap(&setpoints, &vec![expected_mean; 100_000]), expected_sd, 0.04);
    }
}

#[test]
fn shares_are_normalised() {
    let fleet = devices(crate::population::mixed_fleet(), 1000, SYNCHRONISED);
    assert_eq!(fleet.devices().filter(|(kelvin, _)| *kelvin > 320.0).count(), 250);
}

#[test]
fn comments_trailing_commas_and_a_byte_order_mark_change_nothing() {
    let typed =
        format!("\u{feff}// mine\r\n{}", PLAIN.replace("} } ]", "}, /* more */ }, ]").replace('\n', "\r\n"));
    assert_eq!(Fleet::from_json(&typed), Fleet::from_json(PLAIN));
}

#[test]
fn faults_are_named_with_their_line_and_cure() {
    let faults: &[(&str, &str, &[&str])] = &[
        ("deadband_K", "dead_band", &["line 4", "groups[0].dead_band", "did you mean \"deadband_K\""]),
        ("\"cop\": 2.5", "\"cop\": -1", &["groups[0].cop is -1", "0.25 to 20"]),
        ("\"cop\": 2.5", "\"cop\": \"2,5\"", &["the text \"2,5\"", "a number"]),
        ("\"cop\": 2.5,", "", &["has no \"cop\""]),
        ("\"cop\": 2.5", "\"cop\": 2.5, \"cop\": 3", &["given twice"]),
        (": 20,", ": 293.15,", &["setpoint_degC is 293.15", "-93.15 to 126.85"]),
        ("[1.5, 2.5]", "[2.5, 1.5]", &["line 5", "uniform[1] is 1.5", "from 2.5"]),
        ("[1.5, 2.5]", "[1.5]", &["two numbers"]),
        ("\"uniform\": [8", "\"unifrom\": [8", &["did you mean \"uniform\""]),
        ("\"share\": 1", "\"share\": -1", &["share is -1"]),
        ("\"share\": 1", "\"share\": 0", &["share of 0"]),
        ("cooling", "coolling", &["did you mean \"cooling\""]),
        ("\"version\": 1", "\"version\": 2, \"novel\": 1", &["version is 2", "later"]),
        ("\"version\": 1,", "", &["no version"]),
        ("2.5,\n", "2.5\n", &["line", "not valid JSON"]),
    ];
    for (old, new, words) in faults {
        assert_refused(Fleet::from_json(&PLAIN.replacen(old, new, 1)), words);
    }
    assert_refused(Fleet::from_json(""), &["empty"]);
    assert_refused(Fleet::from_json(&"[".repeat(100_000)), &["nested", "32"]);
    assert_refused(Fleet::preset("air-conditioner"), &["did you mean \"air-conditioners\""]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_is_refused_or_runs(at in 0..PLAIN.len() - 3, cut in 0..3_usize, patch in "[-0-9e.,\"{}\\[\\]é]{0,3}") {
        let text = [&PLAIN[..at], &patch, &PLAIN[at + cut..]].concat();
        if let Ok(fleet) = Fleet::from_json(&text) {
            let mut fleet = devices(fleet, 10, Start::Steady);
            fleet.tick(&Default::default(), 3).unwrap();
            prop_assert!(fleet.load().power.is_finite() && fleet.distribution().mean_temperature.is_finite());
        }
    }
}
