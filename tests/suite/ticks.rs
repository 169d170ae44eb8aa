//! Very short and very long ticks.

use thermofleet::{
    fleet::{Fleet, Setup, Start},
    population::Population,
};

use crate::support::*;

#[test]
fn an_outage_warms_a_house_as_the_closed_form_says_at_the_shortest_tick() {
    let house = r#""kind": "cooling", "setpoint_degC": 20, "deadband_K": 1, "thermal_power_kW": 14, "cop": 2.5,
        "resistance_K_per_kW": 2, "noise_variance_K2_per_s": 0"#;
    // The second is in a room of its own, and has most of its capacitance in a mass that is tied fast to the air.
    let split = r#"2, "mass": {"capacitance_kWh_per_K": 8, "resistance_K_per_kW": 0.01}, "room": {"unheated_degC": 32}"#;
    for (capacitance, hours, tolerance) in [("10", 48, 0.005), (split, 12, 0.03)] {
        let text =
            format!(r#"{{"version": 1, "groups": [{{{house}, "capacitance_kWh_per_K": {capacitance}}}]}}"#);
        let setup = with(|setup: &mut Setup| {
            (setup.fleet, setup.device_count, setup.time_step) = (Fleet::from_json(&text).unwrap(), 1, 0.01);
            setup.start = Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.0 };
            setup.start_inputs.voltage = 0.0;
        });
        let mut fleet = Population::new(&setup, Default::default()).unwrap();
        fleet.tick(&setup.start_inputs, hours * 360_000).unwrap();
        let rise = 12.0 * (1.0 - (-f64::from(hours) / 20.0).exp());
        assert_near(fleet.distribution().mean_temperature - 293.15, rise, tolerance);
    }
}

#[test]
fn a_tick_is_right_or_the_warning_names_one_that_is() {
    let day = |fleet: &str, outdoor: f64, tick: f64| {
        let settings =
            [("fleet", fleet.into()), ("ambientTemperature", outdoor.into()), ("timeStep", tick.into())];
        let mut run = instance("Population", &settings);
        run.set("deviceCount", 4000).unwrap();
        let step = tick * (60.0 / tick).ceil();
        (mean(&powers(&mut run, (172_800.0 / step) as usize, step)), run.take_warnings())
    };
    for (fleet, outdoor) in [
        ("water-heaters", 288.15),
        ("uk-cold-loads", 283.15),
        ("air-conditioners", 305.15),
        ("heat-pumps", 273.15),
    ] {
        let (exact, warnings) = day(fleet, outdoor, 10.0);
        assert_eq!(warnings, [""; 0]);
        let warnings = day(fleet, outdoor, 3600.0).1;
        let advised =
            |warning: &String| warning.split_once("at most ")?.1.split_once(" s")?.0.parse::<f64>().ok();
        let longest = warnings.iter().find_map(advised).unwrap();
        let (energy, warnings) = day(fleet, outdoor, longest);
        assert!(warnings.is_empty() && longest >= 60.0, "{fleet}: {longest} s, {warnings:?}");
        assert_near(energy / exact, 1.0, 0.03);
    }
    for unit in ["MarkovAggregate", "PdeAggregate", "VirtualPowerPlant", "Estimator"] {
        let mut run = instance(unit, &[("fleet", "water-heaters".into()), ("timeStep", 900.0.into())]);
        let _ = run.set("clusters", 2);
        run.start(0.0).unwrap();
        assert!(run.take_warnings().concat().contains("timeStep is 900 s"), "{unit}");
    }
}
