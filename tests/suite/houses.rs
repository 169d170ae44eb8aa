//! Houses, against their equations written plainly and against heat balances.

use thermofleet::{
    Instance,
    fleet::{Fleet, Inputs, Setup, Start},
    population::{Options, Population},
};

use crate::support::*;

const HOUR: f64 = 3600.0;
const SHELL: &str = r#""kind": "house", "resistance_K_per_kW": 4, "capacitance_kWh_per_K": 1, "deadband_K": 1,
    "mass": {"capacitance_kWh_per_K": 3, "resistance_K_per_kW": 0.4},
    "gains": {"mean_kW": 0.8, "to_mass": 0.4}, "sun": {"aperture_m2": 3, "to_mass": 0.7}"#;
const NIGHT: &str = "[1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1]";
const COOLS: &str = r#""cooling": {"by": "device", "setpoint_degC": 24, "cop": 3}"#;
const HEATS: &str = r#""heating": {"by": "device", "setpoint_degC": 20, "cop": 2.5}"#;
const PLAIN: &str = r#""equipment": {"thermal_power_kW": 10}"#;

fn text(keys: &[&str]) -> String {
    format!(r#"{{"version": 1, "groups": [{{{SHELL}, {}}}]}}"#, keys.join(", "))
}

fn houses(keys: &[&str], count: u32, inputs: Inputs) -> Setup {
    with(|setup: &mut Setup| {
        (setup.fleet, setup.device_count, setup.start_inputs) =
            (Fleet::from_json(&text(keys)).unwrap(), count, inputs)
    })
}

fn weather(celsius: f64, sun: f64) -> Inputs {
    with(|inputs: &mut Inputs| {
        (inputs.ambient_temperature, inputs.solar_irradiance) = (273.15 + celsius, sun)
    })
}

/// A clear day that swings 12 K about `mean`.
fn day(mean: f64, time: f64) -> Inputs {
    let angle = |noon: f64| (std::f64::consts::PI * (time / HOUR - noon) / 12.0).cos();
    weather(mean + 6.0 * angle(15.0), 800.0 * angle(12.0).max(0.0))
}

/// The house of `SHELL` by Euler's method, in °C and kW. `appliance` gives the heat and the electric power
/// from the time and the air's temperature. Returns the energy in kWh, and the air's temperature each hour.
fn plainly(mean: f64, start: f64, mut appliance: impl FnMut(f64, &mut f64) -> (f64, f64)) -> (f64, Vec<f64>) {
    let (mut air, mut mass, mut energy, mut hourly) = (start, start, 0.0, Vec::new());
    for second in 0..48 * 3600 {
        let (time, inputs) = (f64::from(second), day(mean, f64::from(second / 60 * 60)));
        let (heat, power) = appliance(time, &mut air);
        let (inward, sun) = ((air - mass) / 0.4, 3e-3 * inputs.solar_irradiance);
        air += ((inputs.ambient_temperature - 273.15 - air) / 4.0 - inward + 0.6 * 0.8 + 0.3 * sun + heat)
            / HOUR;
        mass += (inward + 0.4 * 0.8 + 0.7 * sun) / 3.0 / HOUR;
        energy += power / HOUR;
        hourly.extend((second % 3600 == 3599).then_some(air));
    }
    (energy, hourly)
}

/// The same from the population, and its starts.
fn simulated(keys: &[&str], mean: f64) -> (f64, Vec<f64>, f64) {
    let mut setup = houses(keys, 1, day(mean, 0.0));
    (setup.time_step, setup.start) = (1.0, Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.0 });
    let (mut house, mut energy, mut hourly) =
        (Population::new(&setup, Options::default()).unwrap(), 0.0, Vec::new());
    for second in 0..48 * 3600 {
        energy += house.load().power / 1e3 / HOUR;
        house.tick(&day(mean, f64::from(second / 60 * 60)), 1).unwrap();
        hourly.extend((second % 3600 == 3599).then(|| house.devices().next().unwrap().0 - 273.15));
    }
    (energy, hourly, house.starts() as f64)
}

#[test]
fn an_air_conditioned_house_with_a_furnace_follows_its_equations() {
    let furnace = r#""heating": {"by": "other", "setpoint_degC": 22}"#;
    for mean in [30.0, 16.0] {
        let (mut on, mut starts) = (false, 0.0);
        let (energy, _) = plainly(mean, 24.0, |_, air| {
            *air = air.max(22.0);
            starts += f64::from(!on && *air > 24.5);
            on = *air > 24.5 || on && *air > 23.5;
            (-10.0 * f64::from(on), 10.0 / 3.0 * f64::from(on))
        });
        let ours = simulated(&[COOLS, furnace, PLAIN], mean);
        assert_near(ours.0, energy, 0.005 * energy + 0.05);
        assert_near(ours.2, starts, 0.02 * starts + 1.0);
        assert!(ours.1.iter().all(|air| (21.999..24.6).contains(air)));
    }
}

#[test]
fn an_inverter_with_a_setback_and_backup_heat_follows_its_equations() {
    let heating = format!(
        r#""schedule_shift_h": 0.5, "heating": {{"by": "device", "setpoint_degC": 20, "cop": 2.5, "setback": {{"depth_K": 3, "hourly": {NIGHT}}}}}"#
    );
    let equipment = r#""equipment": {"drive": "inverter", "least_output": 0.2, "modulation_K": 1.5, "thermal_power_kW": 6, "backup": {"share": 1, "droop_K": 2}}"#;
    let mut on = false;
    let (energy, hourly) = plainly(-8.0, 17.0, |time, air| {
        let cold = if (6.5..22.5).contains(&(time / HOUR % 24.0)) { 20.0 } else { 17.0 } - *air;
        on = cold > 0.5 || on && cold > -0.5;
        let (compressor, backup) =
            (6.0 * (0.2 + 0.8 * ((cold + 0.5) / 1.5).clamp(0.0, 1.0)), 6.0 * (cold - 2.0).clamp(0.0, 1.0));
        if on { (compressor + backup, compressor / 2.5 + backup) } else { (0.0, 0.0) }
    });
    let ours = simulated(&[&heating, equipment], -8.0);
    assert_near(ours.0 / energy, 1.0, 0.001);
    assert!(rms_gap(&ours.1, &hourly) < 0.01, "{:?} {hourly:?}", ours.1);
}

/// Over the third day of constant weather: a house's mean power, W, its air's mean in °C, and its discomfort.
fn settled_day(keys: &[&str], inputs: Inputs, time_step: f64) -> (f64, f64, f64) {
    let mut setup = houses(keys, 256, inputs);
    setup.time_step = time_step;
    let (mut fleet, ticks) =
        (Population::new(&setup, Options::default()).unwrap(), (24.0 * HOUR / time_step) as u32);
    fleet.tick(&inputs, 2 * ticks).unwrap();
    let mut sums = [0.0; 3];
    for _ in 0..ticks {
        let values = [
            fleet.load().power / 256.0,
            fleet.distribution().mean_temperature - 273.15,
            fleet.comfort().outside_margin,
        ];
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value / f64::from(ticks));
        fleet.tick(&inputs, 1).unwrap();
    }
    sums.into()
}

#[test]
fn heat_balances_in_a_house_with_every_kind_of_equipment() {
    // When2Heat's curve for air, from a rated lift of 28 K; and frost at its worst.
    let air = |lift: f64| 6.08 - 0.0941 * lift + 0.000_464 * lift * lift;
    let cop = |lift: f64| 4.0 * air(lift) / air(28.0);
    let pump = |defrost: bool| {
        format!(
            r#""heating": {{"by": "device", "setpoint_degC": 20, "cop": 4, "defrost": {defrost}, "performance": {{"source": "air", "sink_degC": 40, "sink_slope": 1}}}}"#
        )
    };
    let (dry, frosty) = (pump(false), pump(true));
    let inverter = r#""equipment": {"drive": "inverter", "thermal_power_kW": {"uniform": [11, 13]}}"#;
    let element = [
        r#""heating": {"by": "device", "setpoint_degC": 20, "cop": 1}"#,
        r#""equipment": {"drive": "element", "thermal_power_kW": 12}"#,
    ];
    let backed_up = [
        element[0],
        r#""equipment": {"thermal_power_kW": 2, "voltage_response": "resistive", "backup": {"share": 5}}"#,
    ];
    let tap = r#""tap_water": {"kWh_per_day": 12, "sink_degC": 50}"#;
    // The keys, the outdoor temperature, the voltage, the heat added for a watt, and the power for tap water.
    let cases: [(&[&str], f64, f64, f64, f64); 10] = [
        (&[COOLS, HEATS, PLAIN], 33.0, 1.0, -3.0, 0.0),
        (&[COOLS, HEATS, PLAIN], 0.0, 1.0, 2.5, 0.0),
        (&[&dry, inverter], -5.0, 1.0, cop(50.0), 0.0),
        (&[&dry, inverter], 8.0, 1.0, cop(24.0), 0.0),
        (&[&frosty, inverter], 1.0, 1.0, 0.9 * cop(38.0), 0.0),
        (&[&dry, inverter, tap], -5.0, 1.0, cop(50.0), 500.0 / cop(55.0)),
        (&element, -5.0, 0.9, 1.0, 0.0),
        (&element, -5.0, 1.1, 1.0, 0.0),
        (&backed_up, -5.0, 0.9, 1.0, 0.0),
        (&backed_up, -5.0, 1.1, 1.0, 0.0),
    ];
    for (keys, outdoor, voltage, cop, tap_water) in cases {
        let mut inputs = weather(outdoor, 100.0);
        inputs.voltage = voltage;
        for time_step in [10.0, 60.0] {
            let (power, air, _) = settled_day(keys, inputs, time_step);
            let balance = cop * (power - tap_water) / (250.0 * (air - outdoor) - 800.0 - 300.0);
            println!("{balance:.4}");
            assert_near(balance, 1.0, 0.005);
        }
    }
}

#[test]
fn comfort_counts_only_what_the_device_could_help() {
    let discomfort = |keys: &[&str], celsius: f64| settled_day(keys, weather(celsius, 0.0), 60.0).2;
    assert_eq!((discomfort(&[COOLS, PLAIN], -10.0), discomfort(&[HEATS, PLAIN], 40.0)), (0.0, 0.0));
    assert_eq!(discomfort(&[COOLS, HEATS, PLAIN], 19.0), 0.0);
    assert_near(discomfort(&[COOLS, PLAIN], 70.0), 1.0, 1e-9);
    assert_near(discomfort(&[COOLS, HEATS, PLAIN], -40.0), 1.0, 1e-9);
}

#[test]
fn an_offset_moves_only_the_set_points_that_the_device_serves() {
    let furnace = r#""heating": {"by": "other", "setpoint_degC": 22}"#;
    let settled = |celsius: f64, offset: f64| {
        let mut inputs = weather(celsius, 0.0);
        inputs.setpoint_offset = offset;
        settled_day(&[COOLS, furnace, PLAIN], inputs, 60.0)
    };
    assert_near(settled(0.0, 2.0).1, 22.0, 1e-3);
    // Pre-cooling past the furnace's set-point does not start the furnace.
    let (power, air, _) = settled(30.0, -4.0);
    assert_near(air, 20.0, 0.2);
    assert_near(3.0 * power / (250.0 * (30.0 - air) + 800.0), 1.0, 0.005);
}

#[test]
fn a_steady_start_on_a_summer_afternoon_is_where_the_morning_would_have_left_it() {
    // The error of the first two hours' power, against a fleet that has run for two days.
    for (fleet, mean, hour) in
        [("central-air", 32.0, 15.0), ("central-air", 25.0, 11.0), ("ducted-heat-pumps", 32.0, 13.0)]
    {
        let run = |from: f64| {
            let setup = with(|setup: &mut Setup| {
                (setup.fleet, setup.start_time, setup.start_inputs) =
                    (Fleet::preset(fleet).unwrap(), from, day(mean, from));
            });
            let mut fleet = Population::new(&setup, Options::default()).unwrap();
            let times = (0..)
                .map(|step| from + 300.0 * f64::from(step))
                .take_while(|time| *time < (hour + 2.0) * HOUR);
            let powers: Vec<f64> = times
                .map(|time| fleet.tick(&day(mean, time + 150.0), 30).map(|()| fleet.load().power).unwrap())
                .collect();
            powers[powers.len() - 24..].to_vec()
        };
        let (fresh, run_up) = (run(hour * HOUR), run(-48.0 * HOUR));
        println!("{:.3}", rms_gap(&fresh, &run_up) / crate::support::mean(&run_up));
        assert!(
            rms_gap(&fresh, &run_up) < 0.05 * crate::support::mean(&run_up),
            "{fleet} {hour}: {fresh:?} {run_up:?}"
        );
    }
}

#[test]
fn houses_that_get_no_sun_for_a_day_say_so_once() {
    let complaints = |fleet: &str, sun: f64| {
        let mut run = instance("Population", &[("fleet", fleet.into()), ("deviceCount", 10.into())]);
        let hour = |hour: u32| {
            run.set("solarIrradiance", if hour % 24 == 12 { sun } else { 0.0 }).unwrap();
            run.step(HOUR).unwrap();
            Instance::take_warnings(&mut run)
                .iter()
                .filter(|warning| warning.contains("solarIrradiance"))
                .count()
        };
        (0..72).map(hour).sum::<usize>()
    };
    assert_eq!(
        [("central-air", 0.0), ("central-air", 500.0), ("storage-tanks", 0.0)]
            .map(|(fleet, sun)| complaints(fleet, sun)),
        [1, 0, 0]
    );
}

#[test]
fn an_aggregate_of_houses_warns_of_a_mild_day() {
    let warns = |celsius: f64| {
        let settings = [("fleet", "central-air".into()), ("timeStep", 60.0.into()), ("clusters", 8.into())];
        let mut run = instance("MarkovAggregate", &settings);
        run.set("ambientTemperature", 273.15 + celsius).unwrap();
        powers(&mut run, 25, HOUR);
        run.take_warnings().concat().contains("less than a third")
    };
    assert_eq!([22.0, 38.0].map(warns), [true, false]);
}

#[test]
fn keys_that_do_not_fit_a_house_are_refused_by_name() {
    let setback = |hourly: &str| {
        HEATS.replace("2.5}", &format!(r#"2.5, "setback": {{"depth_K": 2, "hourly": {hourly}}}}}"#))
    };
    let faults: [(&[&str], &[&str]); 10] = [
        (&[COOLS, PLAIN, r#""volume_L": 200"#], &["groups[0].volume_L", "\"tank\"", "\"house\""]),
        (&[COOLS, PLAIN, r#""setpoint_degC": 20"#], &["groups[0].setpoint_degC", "\"house\""]),
        (&[COOLS, &HEATS.replace("20", "25"), PLAIN], &["groups[0].heating", "25.0", "24.0"]),
        (&[&setback("[1, 0]"), PLAIN], &["heating.setback.hourly", "a list of 24"]),
        (&[PLAIN], &["serves nothing"]),
        (&[&COOLS.replace("device", "other"), HEATS, PLAIN], &["cooling.cop", "\"device\""]),
        (&[COOLS, PLAIN, r#""tap_water": {"kWh_per_day": 5}"#], &["tap_water", "heats"]),
        (
            &[COOLS, r#""equipment": {"thermal_power_kW": 9, "least_output": 0.3}"#],
            &["least_output", "inverter"],
        ),
        (&[HEATS, r#""equipment": {"thermal_power_kW": 9, "drive": "element"}"#], &["drive", "COP of 1"]),
        (
            &[COOLS, r#""equipment": {"sizing": {"design_degC": -10, "factor": 1}}"#],
            &["sizing", "no cooling"],
        ),
    ];
    for (keys, words) in faults {
        assert_refused(Fleet::from_json(&text(keys)), words);
    }
}

/// Relays that never act take a fleet off the plain pass.
#[test]
fn the_plain_pass_gives_the_bits_of_the_general_one() {
    for (fleet, outdoor) in [
        ("central-air", 305.15),
        ("ducted-heat-pumps", 305.15),
        ("ducted-heat-pumps", 258.0),
        ("hydronic-heat-pumps", 266.0),
    ] {
        let [plain, general] = [0.0, 1.0].map(|relays: f64| {
            let settings = [
                ("fleet", fleet.into()),
                ("deviceCount", 700.into()),
                ("ambientTemperature", f64::into(outdoor)),
                ("frequencyResponseShare", relays.into()),
            ];
            let mut run = instance("Population", &settings);
            // Through the morning's setbacks.
            run.start(7.0 * 3600.0).unwrap();
            run.set("voltage", 0.8).unwrap();
            run.set("setpointOffset", 0.3).unwrap();
            (powers(&mut run, 120, 60.0), run.get_real("meanTemperature").unwrap())
        });
        assert!(peak(&plain.0) > 1e5, "{fleet} is idle at {outdoor} K");
        assert_eq!(plain, general, "{fleet} at {outdoor} K");
    }
}
