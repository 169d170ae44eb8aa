//! Rooms, events, second masses, outdoor curves and outages, against heat balances and plain equations.

use thermofleet::{
    Value,
    fleet::{Fleet, Inputs, Setup, Spread, Start},
    population::{Options, Population},
};

use crate::support::*;

const HOUSE: &str = r#""deadband_K": 1, "thermal_power_kW": 14, "cop": 2.5, "resistance_K_per_kW": 2, "capacitance_kWh_per_K": 2, "setpoint_degC": 20"#;
const TANK: &str = r#""kind": "heating", "deadband_K": 6, "thermal_power_kW": 4.5, "cop": 1, "resistance_K_per_kW": 500, "capacitance_kWh_per_K": 0.2, "setpoint_degC": 55,
    "room": {"unheated_degC": 17}, "events": [{"per_day": 20, "share_replaced": 0.04, "inlet_degC": 12}], "noise_variance_K2_per_s": 0"#;
const FRIDGE: &str = r#""kind": "cooling", "deadband_K": 3, "thermal_power_kW": 0.15, "cop": 1.5, "resistance_K_per_kW": 400, "capacitance_kWh_per_K": 0.015, "setpoint_degC": 4,
    "idle_power_W": 2, "room": {"unheated_degC": 15, "heated_degC": 21, "outdoor_coupling": 0.5}, "events": [{"per_day": 50, "share_of_daily_energy": 0.002}], "noise_variance_K2_per_s": 0"#;

fn fleet(group: &str, outdoor: f64) -> Setup {
    with(|setup: &mut Setup| {
        setup.fleet = Fleet::from_json(&format!(r#"{{"version": 1, "groups": [{{{group}}}]}}"#)).unwrap();
        setup.start_inputs.ambient_temperature = 273.15 + outdoor;
    })
}

/// Over a day: the mean power of a device, its mean temperature in °C, and how fast that rose in K/s.
fn day(setup: &Setup) -> (f64, f64, f64) {
    let mut fleet = Population::new(setup, Options::default()).unwrap();
    let (first, mut power, mut temperature) = (fleet.distribution().mean_temperature, 0.0, 0.0);
    for _ in 0..8640 {
        power += fleet.load().power / 8640.0 / f64::from(setup.device_count);
        temperature += fleet.distribution().mean_temperature / 8640.0;
        fleet.tick(&setup.start_inputs, 1).unwrap();
    }
    (power, temperature - 273.15, (fleet.distribution().mean_temperature - first) / 86_400.0)
}

#[test]
fn heat_balances_over_a_day_for_every_kind_of_device() {
    let cooling_cop = 2.5 / (-0.013_639_61 + 0.010_669_89 * 104.0);
    let heating_cop =
        |f: f64| 2.5 / (2.039_146_13 - 0.039_067_53 * f + 0.000_456_17 * f * f - 0.000_002_03 * f * f * f);
    let pump = 0.341_488_08 + 0.008_941_02 * 14.0 + 0.000_107_87 * 196.0;
    let with_backup = (pump + 1.0) / (pump / heating_cop(14.0) + 1.0);
    let house = |more: &str| format!("{HOUSE}, {more}");
    // The group, the outdoor temperature, the heat it adds for a watt, its idle power, its capacitance in
    // kWh/K, and each conductance in W/K with the temperature behind it.
    let cases = [
        (house(r#""kind": "cooling""#), 32.0, -2.5, 0.0, 2.0, vec![(500.0, 32.0)]),
        (
            house(r#""kind": "cooling", "performance": "air-conditioner""#),
            40.0,
            -cooling_cop,
            0.0,
            2.0,
            vec![(500.0, 40.0)],
        ),
        (
            house(r#""kind": "cooling", "mass": {"capacitance_kWh_per_K": 4, "resistance_K_per_kW": 0.4}"#),
            32.0,
            -2.5,
            0.0,
            6.0,
            vec![(500.0, 32.0)],
        ),
        (
            house(r#""kind": "heating", "performance": "heat-pump""#),
            5.0,
            heating_cop(41.0),
            0.0,
            2.0,
            vec![(500.0, 5.0)],
        ),
        (
            house(
                r#""kind": "heating", "performance": "heat-pump", "backup": {"below_degC": -5, "share": 1}"#,
            ),
            -10.0,
            with_backup,
            0.0,
            2.0,
            vec![(500.0, -10.0)],
        ),
        (TANK.into(), 10.0, 1.0, 0.0, 0.2, vec![(2.0, 17.0), (20.0 * 0.04 * 720e3 / 86_400.0, 12.0)]),
        (FRIDGE.into(), 10.0, -1.5, 2.0, 0.015, vec![(2.5 * 1.1, 21.0)]),
        (FRIDGE.into(), 30.0, -1.5, 2.0, 0.015, vec![(2.5 * 1.1, 25.0)]),
    ];
    for (group, outdoor, cop, idle, capacitance, paths) in cases {
        let (power, temperature, rise) = day(&fleet(&group, outdoor));
        let lost: f64 = paths.iter().map(|(conductance, beyond)| conductance * (temperature - beyond)).sum();
        let balance = cop * (power - idle) / (lost + 3.6e6 * capacitance * rise);
        println!("{balance:.4}");
        assert_near(balance, 1.0, 0.005);
    }
}

#[test]
fn two_masses_warm_up_in_an_outage_as_their_equations_say() {
    let mut setup = fleet(
        &format!(
            r#"{HOUSE}, "kind": "cooling", "noise_variance_K2_per_s": 0, "mass": {{"capacitance_kWh_per_K": 8, "resistance_K_per_kW": 0.4}}"#
        ),
        32.0,
    );
    (setup.device_count, setup.start) =
        (10, Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.0 });
    setup.start_inputs.voltage = 0.0;
    let mut fleet = Population::new(&setup, Options::default()).unwrap();
    let (mut air, mut mass) = (20.0, 20.0);
    for _ in 0..4 {
        for _ in 0..36_000 {
            let inward = (air - mass) / 0.0004;
            (air, mass) = (air + 0.1 * ((32.0 - air) / 0.002 - inward) / 7.2e6, mass + 0.1 * inward / 2.88e7);
        }
        fleet.tick(&setup.start_inputs, 360).unwrap();
        assert_near(fleet.distribution().mean_temperature - 273.15, air, 0.005);
    }
}

#[test]
fn an_aggregate_follows_houses_with_two_masses_through_a_step() {
    let mut setup = fleet(
        &format!(
            r#"{HOUSE}, "kind": "cooling", "mass": {{"capacitance_kWh_per_K": 8, "resistance_K_per_kW": 0.4}}"#
        ),
        32.0,
    );
    setup.device_count = 40_000;
    let mut population = Population::new(&setup, Options::default()).unwrap();
    let mut model = thermofleet::aggregate::Aggregate::new(&setup, Default::default()).unwrap();
    for _ in 0..60 {
        population.tick(&offset(1.0), 60).unwrap();
        model.tick(&offset(1.0), 60).unwrap();
        assert_near(model.load().on_fraction, population.load().on_fraction, 0.02);
    }
}

#[test]
fn a_ramping_ambient_is_stepped_exactly_however_long_the_tick() {
    let mut setup = setup(1, Spread::NONE, |device| {
        (device.noise_variance, device.capacitance, device.deadband) = (0.0, 1.8e6, 20.0)
    });
    (setup.time_step, setup.ramp_ambient, setup.start) =
        (1800.0, true, Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.0 });
    setup.start_inputs.ambient_temperature = 293.15;
    let (mut fleet, mut inputs) = (Population::new(&setup, Options::default()).unwrap(), setup.start_inputs);
    for tick in 1..=6 {
        inputs.ambient_temperature += 1.0;
        fleet.tick(&inputs, 1).unwrap();
        let time = f64::from(tick) * 1800.0;
        assert_near(
            fleet.distribution().mean_temperature - 293.15,
            (time - 3600.0 * (1.0 - (-time / 3600.0).exp())) / 1800.0,
            1e-4,
        );
    }
}

#[test]
fn every_preset_gives_the_same_bits_on_any_instructions_threads_and_split() {
    for name in ["air-conditioners", "heat-pumps", "water-heaters", "uk-cold-loads"] {
        let inputs = with(|inputs: &mut Inputs| {
            inputs.ambient_temperature = if name.starts_with("air") { 305.0 } else { 275.0 }
        });
        let run = |first: u32, count: u32, change: fn(&mut Options)| {
            let setup = with(|setup: &mut Setup| {
                (setup.fleet, setup.device_count, setup.start_inputs) =
                    (Fleet::preset(name).unwrap(), count, inputs)
            });
            let mut options = with(change);
            options.first_device = first;
            let mut fleet = Population::new(&setup, options).unwrap();
            fleet.tick(&inputs, 500).unwrap();
            assert_eq!(fleet.group_powers().sum::<f64>(), fleet.load().power);
            fleet.starts()
        };
        let split = run(0, 3333, |options| options.threads = 2)
            + run(3333, 6667, |options| {
                options.instructions = thermofleet::population::Instructions::Portable
            });
        assert_eq!(split, run(0, 10_000, |_| ()));
    }
}

#[test]
fn a_group_that_cannot_cope_runs_flat_out_and_is_reported_once() {
    let mut unit = instance("Population", &[("ambientTemperature", Value::Real(340.0))]);
    unit.start(0.0).unwrap();
    let mut warnings = unit.take_warnings();
    for _ in 0..3 {
        unit.step(3600.0).unwrap();
        warnings.extend(unit.take_warnings());
    }
    assert_eq!(warnings.iter().filter(|warning| warning.contains("flat out")).count(), 1, "{warnings:?}");
    assert!(unit.get_real("onFraction").unwrap() > 0.999);
}

#[test]
fn a_fleet_that_is_never_needed_says_so_but_not_for_one_cool_night() {
    let idle =
        |unit: &mut thermofleet::Instance| unit.take_warnings().concat().contains("no device ever ran");
    for unit in ["Population", "MarkovAggregate", "PdeAggregate", "VirtualPowerPlant"] {
        let start = |fleet: &str, outdoor: f64| {
            let mut run = instance(unit, &[("fleet", fleet.into()), ("ambientTemperature", outdoor.into())]);
            let _ = (run.set("clusters", 1), run.set("timeStep", 120.0));
            run.start(0.0).unwrap();
            run
        };
        let mut summer = start("heat-pumps", 305.15);
        summer.step(120.0).unwrap();
        assert!(idle(&mut summer), "{unit}");
        for (noon, warned) in [(300.0, false), (280.0, true)] {
            let mut run = start("air-conditioners", 278.0);
            for outdoor in [279.0, noon, 279.0] {
                assert!(!idle(&mut run), "{unit}");
                run.set("ambientTemperature", outdoor).unwrap();
                run.step(8.0 * 3600.0).unwrap();
            }
            assert_eq!(idle(&mut run), warned, "{unit}");
        }
    }
}

#[test]
fn the_first_version_of_the_fleet_file_keeps_its_meaning() {
    let mut setup = with(|setup: &mut Setup| setup.device_count = 300_000);
    setup.fleet = Fleet::from_json(include_str!("../fixtures/homes-v1.json")).unwrap();
    setup.start_inputs.ambient_temperature = 281.48;
    let powers: Vec<f64> = Population::new(&setup, Options::default()).unwrap().group_powers().collect();
    let tanks = (55.0 - 8.33) * 2.0 + 10.0 * 0.05 * 24.0 / 30.0 * 45.0 * 6e5 / 86_400.0;
    for (power, expected) in powers.iter().zip([(20.0 - 8.33) / 0.004 / 3.0, 2.0 + 25.0 * 1.1, tanks]) {
        assert_near(power / 1e5 / expected, 1.0, 0.03);
    }
}
