//! Layered tanks, against closed forms and heat balances.

use thermofleet::{
    fleet::{Fleet, Inputs, Setup, Start},
    population::{Options, Population},
};

use crate::support::*;

const WATER: f64 = 4180.0;
const SHELL: &str = r#""kind": "tank", "volume_L": 200, "setpoint_degC": 53, "deadband_K": 6, "element_kW": 4.5,
    "room": {"unheated_degC": 20}, "inlet": {"mean_degC": 12}"#;

fn text(keys: &str) -> String {
    format!(r#"{{"version": 1, "groups": [{{{SHELL}, {keys}}}]}}"#)
}

fn tanks(keys: &str, count: u32, voltage: f64) -> Setup {
    with(|setup: &mut Setup| {
        (setup.fleet, setup.device_count, setup.start_inputs.voltage) =
            (Fleet::from_json(&text(keys)).unwrap(), count, voltage);
    })
}

/// One tank at its set-point, from which `litres` are drawn at 6.4 a minute: its mean temperature in °C and
/// its power after each second.
fn emptied(litres: f64, voltage: f64, seconds: u32) -> Vec<(f64, f64)> {
    let draws = format!(
        r#""loss_W_per_K": 0.05, "draws": {{"flow_L_per_min": 6.4, "timetable": [{{"start_min": 0, "litres": {litres}}}]}}"#
    );
    let mut setup = tanks(&draws, 1, voltage);
    (setup.time_step, setup.start) = (1.0, Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.0 });
    let mut tank = Population::new(&setup, Options::default()).unwrap();
    let second = |_| {
        tank.tick(&setup.start_inputs, 1).unwrap();
        (tank.devices().next().unwrap().0 - 273.15, tank.load().power)
    };
    (0..seconds).map(second).collect()
}

#[test]
fn a_tank_that_is_switched_off_gives_most_of_its_water_hot() {
    // What leaves at the tap is what the tank's mean temperature has lost.
    let outlet = |pair: &[(f64, f64)]| 12.0 + (pair[0].0 - pair[1].0) * 200.0 / (6.4 / 60.0);
    let litres =
        emptied(400.0, 0.0, 3000).windows(2).filter(|pair| outlet(pair) >= 40.0).count() as f64 * 6.4 / 60.0;
    println!("{litres:.0} L");
    assert!((160.0..=180.0).contains(&litres), "{litres}");
}

#[test]
fn a_draw_takes_time_to_start_the_element_which_then_puts_back_what_it_took() {
    let seconds = emptied(60.0, 1.0, 4000);
    // The lower 150 L must fall half a band, and each litre takes 41 K of one.
    let started = seconds.iter().position(|(_, power)| *power > 0.0).unwrap() as f64;
    assert_near(started, 3.0 * 150.0 / 41.0 / 6.4 * 60.0, 2.0);
    let energy: f64 = seconds.iter().map(|(_, power)| power).sum();
    assert_near(energy / (WATER * (60.0 * 41.0 + 200.0 * 3.0)), 1.0, 0.005);
    assert_near(seconds[3999].0, 56.0, 0.02);
}

#[test]
fn the_upper_element_takes_over_and_never_runs_with_the_lower() {
    let seconds = emptied(400.0, 1.0, 14_000);
    assert!(seconds.iter().all(|(_, power)| [0.0, 4500.0].contains(power)));
    assert_near(seconds[13_999].0, 56.0, 0.02);
}

#[test]
fn heat_balances_in_a_tank_at_any_voltage() {
    let keys = r#""loss_W_per_K": 1.5, "draws": {"mixed_to_degC": 40, "kinds": [{"per_day": 3, "litres": 30}, {"per_day": 20, "litres": 3}]}"#;
    for (voltage, time_step) in [(0.9, 10.0), (1.0, 60.0), (1.1, 30.0)] {
        let mut setup = tanks(keys, 40_000, voltage);
        setup.time_step = time_step;
        let (mut fleet, ticks) =
            (Population::new(&setup, Options::default()).unwrap(), (86_400.0 / time_step) as u32);
        let (first, mut power, mut warmth) = (fleet.distribution().mean_temperature, 0.0, 0.0);
        for _ in 0..ticks / 6 {
            power += fleet.load().power / 4e4 / f64::from(ticks / 6);
            warmth += fleet.distribution().mean_temperature / f64::from(ticks / 6);
            fleet.tick(&setup.start_inputs, 6).unwrap();
        }
        let stored = 200.0 * (fleet.distribution().mean_temperature - first);
        let balance = power / (1.5 * (warmth - 293.15) + WATER * (150.0 * 28.0 + stored) / 86_400.0);
        println!("{balance:.4}");
        assert_near(balance, 1.0, 0.005);
    }
}

#[test]
fn a_compressor_heats_at_its_rated_cop_and_better_on_colder_water() {
    let cop = |setpoint: f64| {
        let keys = r#""loss_W_per_K": 10, "compressor": {"electric_power_W": 400, "cop": 3}"#;
        let (setup, inputs) =
            (tanks(keys, 4000, 1.0), with(|inputs: &mut Inputs| inputs.setpoint_offset = setpoint - 53.0));
        let mut fleet = Population::new(&setup, Options::default()).unwrap();
        fleet.tick(&inputs, 4 * 8640).unwrap();
        let hour = |_| {
            fleet.tick(&inputs, 60).unwrap();
            (10.0 * (fleet.distribution().mean_temperature - 293.15), fleet.load().power / 4000.0)
        };
        let (heat, power): (Vec<f64>, Vec<f64>) = (0..1440).map(hour).unzip();
        mean(&heat) / mean(&power)
    };
    assert_near(cop(50.0), 3.0, 0.05);
    assert_near(cop(40.0), 3.0 * 1.18, 0.06);
}

#[test]
fn keys_that_do_not_fit_a_tank_are_refused_by_name() {
    let faults: [(&str, &[&str]); 5] = [
        (r#""sun": {"aperture_m2": 1}"#, &["groups[0].sun", "\"house\"", "\"tank\""]),
        (
            r#""draws": {"kinds": [{"per_day": 1, "litres": 9, "hourly": [1]}]}"#,
            &["kinds[0].hourly", "a list of 24"],
        ),
        (r#""draws": {"mixed_to_degC": 10}"#, &["inlet", "as warm as"]),
        (r#""upper_drop_K": 1"#, &["upper_drop_K is 1", "from 3"]),
        (r#""draws": {"kinds": [{"per_day": 1000, "litres": 900}]}"#, &["draws", "flow_L_per_min"]),
    ];
    for (keys, words) in faults {
        assert_refused(Fleet::from_json(&text(&format!(r#""loss_W_per_K": 1, {keys}"#))), words);
    }
}
