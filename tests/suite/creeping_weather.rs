//! What is held in steps while the weather changes in every tick.

use thermofleet::Instance;

use crate::support::*;

/// Up to 3 K an hour, with a front that passes at once.
fn outdoors(time: f64) -> f64 {
    303.0 + 4.0 * (time / 4800.0).sin() - if time > 9000.0 { 2.0 } else { 0.0 }
}

fn follow(run: &mut Instance, ticks: usize, output: impl Fn(&mut Instance) -> f64) -> Vec<f64> {
    let tick = |_| {
        run.set("ambientTemperature", outdoors(run.time())).unwrap();
        run.step(10.0).unwrap();
        output(run)
    };
    (0..ticks).map(tick).collect()
}

fn started(unit: &str, fleet: &str) -> Instance {
    instance(unit, &[("fleet", fleet.into()), ("ambientTemperature", outdoors(0.0).into())])
}

/// A second mass, however slight, makes a chain follow the weather in every tick.
#[test]
fn a_chain_that_holds_the_weather_stays_with_one_that_does_not() {
    let preset = std::fs::read_to_string("src/fleet/presets/air-conditioners.json").unwrap();
    let mass = r#""mass": {"capacitance_kWh_per_K": 0.0001, "resistance_K_per_kW": 100000}, "cop""#;
    let exact = scratch_file("slight-mass.json", &preset.replace("\"cop\"", mass));
    let [held, exact] = ["air-conditioners", &exact].map(|fleet| {
        follow(&mut started("MarkovAggregate", fleet), 2500, |run| run.get_real("power").unwrap())
    });
    assert!((1e-5..1e-3).contains(&(rms_gap(&held, &exact) / mean(&exact))));
    assert_near(mean(&held) / mean(&exact), 1.0, 2e-4);
}

#[test]
fn a_state_saved_within_a_step_of_the_weather_continues_bit_for_bit() {
    for unit in ["MarkovAggregate", "VirtualPowerPlant"] {
        let mut run = started(unit, "air-conditioners");
        follow(&mut run, 47, |_| 0.0);
        assert_resumes(unit, &mut run, |run| drop(follow(run, 70, |_| 0.0)));
    }
}

#[test]
fn the_meters_error_follows_the_baseline() {
    let mut run = started("Population", "air-conditioners");
    let error = |run: &mut Instance| run.get_real("measuredPower").unwrap() - run.get_real("power").unwrap();
    let errors = follow(&mut run, 2500, error);
    // The same draws in constant weather, where the error's size is that of the weather at the start.
    for tick in [300, 750, 1400, 2250] {
        let ambient = outdoors(10.0 * tick as f64);
        let mut steady = instance(
            "Population",
            &[("fleet", "air-conditioners".into()), ("ambientTemperature", ambient.into())],
        );
        steady.step(10.0 * (tick + 1) as f64).unwrap();
        assert_near(errors[tick] / error(&mut steady), 1.0, 0.02);
    }
}
