//! Voltage and frequency as the devices meet them.

use thermofleet::{
    Instance,
    aggregate::Aggregate,
    fleet::{Fleet, Setup, Start},
    population::Population,
};

use crate::support::*;

/// Devices that run flat out from 0 °C, and lose no heat to speak of.
fn flat_out(keys: &str, voltage: f64) -> Setup {
    let group = format!(
        r#""kind": "heating", "setpoint_degC": 0, "deadband_K": 50, "thermal_power_kW": 7, "noise_variance_K2_per_s": 0,
        "resistance_K_per_kW": 10000, "capacitance_kWh_per_K": 1, {keys}"#
    );
    with(|setup: &mut Setup| {
        setup.fleet = Fleet::from_json(&format!(r#"{{"version": 1, "groups": [{{{group}}}]}}"#)).unwrap();
        setup.start = Start::Synchronised { on_fraction: 1.0, temperature_spread: 0.0 };
        (setup.start_inputs.ambient_temperature, setup.start_inputs.voltage) = (273.15, voltage);
    })
}

/// The power of a device and the heat that it gives, W, in the population and in the aggregate.
fn power_and_heat(setup: &Setup) -> [(f64, f64); 2] {
    let mut devices = Population::new(setup, Default::default()).unwrap();
    let mut model = Aggregate::new(setup, Default::default()).unwrap();
    devices.tick(&setup.start_inputs, 180).unwrap();
    model.tick(&setup.start_inputs, 180).unwrap();
    [(devices.load(), devices.distribution()), (model.load(), model.distribution())]
        .map(|(load, end)| (load.power / 1e4, (end.mean_temperature - 273.15) * 3.6e6 / 1800.0))
}

#[test]
fn an_element_gives_the_heat_that_it_draws_at_any_voltage() {
    for voltage in [0.6, 0.9, 1.0, 1.1] {
        for (power, heat) in
            power_and_heat(&flat_out(r#""cop": 1, "voltage_response": "resistive""#, voltage))
        {
            assert_near(power / (7000.0 * voltage * voltage), 1.0, 1e-6);
            assert_near(heat / power, 1.0, 0.005);
        }
    }
}

#[test]
fn backup_heat_is_an_element_whatever_the_compressors_cop() {
    for voltage in [0.9, 1.0, 1.1] {
        let run = |backup: &str| {
            power_and_heat(&flat_out(&format!(r#""cop": {{"uniform": [2, 5]}}{backup}"#), voltage))
        };
        for (with, without) in run(r#", "backup": {"below_degC": 10, "share": 1}"#).into_iter().zip(run("")) {
            assert_near((with.0 - without.0) / (7000.0 * voltage * voltage), 1.0, 0.001);
            assert_near((with.1 - without.1) / (with.0 - without.0), 1.0, 0.005);
        }
    }
}

#[test]
fn a_compressor_gets_no_more_efficient_in_a_deep_sag() {
    let cop =
        |voltage| power_and_heat(&flat_out(r#""cop": 3"#, voltage)).map(|(power, heat)| heat / power)[0];
    assert_near(cop(0.55) / cop(0.85), 1.0, 0.005);
}

#[test]
fn water_heaters_save_next_to_nothing_at_a_lower_voltage() {
    let energy = |voltage: f64| {
        let settings =
            [("fleet", "water-heaters".into()), ("voltage", voltage.into()), ("timeStep", 30.0.into())];
        let mut fleet = instance("Population", &settings);
        mean(&powers(&mut fleet, 720, 120.0))
    };
    assert_near(energy(0.9) / energy(1.0), 1.0, 0.01);
}

#[test]
fn a_frequency_left_at_its_start_value_is_nominal_on_any_grid() {
    for unit in Instance::units().filter(|unit| !["Grid", "Identifier"].contains(unit)) {
        let run = |frequency: Option<f64>| {
            let mut run =
                instance(unit, &[("nominalFrequency", 60.0.into()), ("frequencyResponseShare", 1.0.into())]);
            let _ = run.set("frequencyGain", 1e6);
            frequency.inspect(|&frequency| run.set("frequency", frequency).unwrap());
            run.step(20.0).unwrap();
            (outputs(&mut run), run.take_warnings())
        };
        assert_eq!(run(None), run(Some(60.0)), "{unit}");
        assert_ne!(run(None), run(Some(59.5)), "{unit}");
    }
}
