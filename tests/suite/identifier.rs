use thermofleet::{Instance, Value};

use crate::support::*;

const TRUTH: [(&str, f64); 3] =
    [("InverseTimeConstant", 1.0 / 72_000.0), ("NetCooling", 15.5), ("Diffusivity", 4.03e-6)];

/// The identifier after ten hours beside the PDE, from guesses that are `factor` times the truth.
fn identify(settings: &[(&str, Value)], factor: f64) -> Instance {
    let alike = [
        ("deadband", 1.0.into()),
        ("resistanceSpread", 0.0.into()),
        ("capacitanceSpread", 0.0.into()),
        ("thermalPowerSpread", 0.0.into()),
    ];
    let mut plant = instance(
        "PdeAggregate",
        &[&alike[..], &[("method", "diffusion-advection".into())], settings].concat(),
    );
    let mut identifier = instance("Identifier", &alike);
    identifier.set("heating", plant.get("heating").unwrap()).unwrap();
    TRUTH.iter().for_each(|(name, value)| identifier.set(&format!("initial{name}"), factor * value).unwrap());
    for _ in 0..3600 {
        for name in ["measuredPower", "onDensityLow", "onDensityHigh", "onSlopeLow", "onSlopeHigh"] {
            identifier.set(name, plant.get(name).unwrap()).unwrap();
        }
        [&mut plant, &mut identifier].into_iter().for_each(|unit| unit.step(10.0).unwrap());
    }
    identifier
}

#[test]
fn finds_the_parameters_from_guesses_forty_percent_off() {
    let start = [
        ("steadyStart", false.into()),
        ("initialOnFraction", 0.0.into()),
        ("initialTemperatureSpread", 0.2.into()),
    ];
    let heating = [("heating", true.into()), ("ambientTemperature", 281.15.into())];
    for (factor, more) in [(0.6, &[][..]), (1.4, &[]), (0.6, &heating)] {
        let mut identifier = identify(&[&start, more].concat(), factor);
        let found = ["inverseTimeConstant", "netCooling", "diffusivity", "excitation"]
            .map(|name| identifier.get_real(name).unwrap());
        println!("{:.4?} {:.4}", [0, 1, 2].map(|at| found[at] / TRUTH[at].1), found[3]);
        for (at, allowed) in [0.02, 0.02, 0.05].into_iter().enumerate() {
            assert_near(found[at] / TRUTH[at].1, 1.0, allowed);
        }
        assert!(found[3] > 0.95);
    }
}

#[test]
fn a_steady_fleet_does_not_excite_it() {
    assert!(identify(&[], 0.6).get_real("excitation").unwrap() < 0.01);
}
