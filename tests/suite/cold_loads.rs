//! The tables and experiments of Kleidaras, Kiprakis and Thompson's cold-load paper.

use thermofleet::{
    device::{Cycle, Device, equivalent_temperature},
    fleet::{
        Fleet, Inputs, Setup, Spread,
        sizing::{DutyCluster, Interval, devices_for_margin},
    },
    population::{Options, Population},
};

use crate::support::*;

const ZERO: f64 = 273.15;

/// The device with a band in °C that cycles so many minutes on and off in a room at `room` °C.
fn cycling(minutes: (f64, f64), band: (f64, f64), room: f64) -> Device {
    let device = with(|device: &mut Device| {
        (device.setpoint, device.deadband) = (ZERO + 0.5 * (band.0 + band.1), band.1 - band.0);
        (device.thermal_power, device.noise_variance) = (150.0, 0.0);
    });
    device.with_cycle(Cycle { on_time: 60.0 * minutes.0, off_time: 60.0 * minutes.1 }, ZERO + room).unwrap()
}

fn equivalent_band(fridge: (f64, f64), freezer: (f64, f64), share: f64) -> (f64, f64) {
    (
        equivalent_temperature(freezer.0, fridge.0, share, 0.963),
        equivalent_temperature(freezer.1, fridge.1, share, 0.963),
    )
}

#[test]
fn tables_1_and_2_bound_the_running_devices() {
    use Interval::*;
    let rows = [
        (ClopperPearson, 333, 1000, [303.8, 363.2, 298.6, 368.8], 0.1),
        (AdjustedWald, 3333, 10_000, [3241.0, 3426.0, 3224.0, 3444.0], 1.0),
        (AdjustedWald, 33_333, 100_000, [33_041.0, 33_630.0, 32_988.0, 33_677.0], 4.0),
        (ClopperPearson, 500, 1000, [468.5, 531.5, 462.8, 537.2], 0.1),
        (AdjustedWald, 5000, 10_000, [4902.0, 5098.0, 4884.0, 5116.0], 1.0),
        (AdjustedWald, 50_000, 100_000, [49_690.0, 50_310.0, 49_635.0, 50_365.0], 4.0),
    ];
    for (interval, running, count, printed, tolerance) in rows {
        let digit = if count > 1000 { 1.0 } else { 0.1 };
        let ends = [0.95, 0.98]
            .map(|confidence| <[f64; 2]>::from(interval.duty(running, count, confidence).unwrap()));
        for (end, printed) in ends.as_flattened().iter().zip(printed) {
            assert_near((end * f64::from(count) / digit).round() * digit, printed, tolerance);
        }
    }
    assert_eq!(ClopperPearson.duty(0, 10, 0.95).unwrap().0, 0.0);
    assert_refused(ClopperPearson.duty(11, 10, 0.95), &["running devices", "11"]);
}

#[test]
fn a_fleet_sized_for_a_margin_keeps_it_as_often_as_promised() {
    let count = devices_for_margin(3.0 / 7.0, 0.1, 0.9).unwrap() as u32;
    let within = (0..1000).filter(|&seed| {
        let mut setup = setup(count, Spread::NONE, |_| ());
        setup.seed = seed;
        (Population::new(&setup, Options::default()).unwrap().load().on_fraction * 7.0 / 3.0 - 1.0).abs()
            <= 0.1
    });
    assert_near(within.count() as f64, 900.0, 30.0);
}

#[test]
fn table_4_gives_the_equivalent_compartment() {
    // This table rounds the walls' difference to 4 % in equation 40b, and misprints its share of 0.36.
    let [low, high] = [(-21.5, 1.5), (-12.0, 5.5)]
        .map(|(freezer, fridge)| equivalent_temperature(freezer, fridge, 0.36, 1.0 / 1.04));
    assert_near(low, -6.573, 0.001);
    assert_near(high, -0.643, 0.001);
    let middle = 0.5 * (low + high);
    assert_near((30.0 - middle) / (18.0 - middle), 1.5553, 1e-4);
}

#[test]
fn table_6_follows_from_table_5() {
    let rows = [
        ((25.0, 75.0), (3.5, 7.0), 20.0, 3.179e-3, 58.815),
        ((30.0, 65.0), (2.0, 5.0), 20.0, 2.805e-3, 52.172),
        ((30.0, 60.0), (4.0, 8.0), 20.0, 4.795e-3, 41.856),
        ((30.0, 60.0), (-27.0, -17.0), 20.0, 3.987e-3, 125.701),
        ((34.0, 66.0), equivalent_band((0.0, 7.0), (-22.0, -15.0), 0.33), 33.0, 2.909e-3, 107.401),
        ((12.0, 36.0), equivalent_band((3.5, 6.5), (-22.0, -11.0), 0.33), 20.0, 7.102e-3, 87.323),
        ((28.0, 65.0), equivalent_band((1.5, 5.5), (-21.5, -12.0), 0.36), 18.0, 4.249e-3, 71.512),
        ((32.0, 64.0), equivalent_band((2.1, 4.3), (-19.1, -16.9), 0.33), 25.0, 1.202e-3, 85.819),
        ((30.0, 60.0), equivalent_band((4.0, 8.2), (-31.0, -15.0), 0.35), 20.0, 5.812e-3, 71.123),
    ];
    for (minutes, band, room, rate, span) in rows {
        let device = cycling(minutes, band, room);
        assert_near(60.0 / device.time_constant() / rate, 1.0, 0.001);
        assert_near(device.resistance * device.thermal_power / span, 1.0, 0.001);
        assert_near(device.cycle(ZERO + room).unwrap().on_time, 60.0 * minutes.0, 1e-6);
    }
    // The paper prints 1.458e-3 for this row, which its own equation 42 does not give.
    assert_near(60.0 / cycling((70.0, 110.0), (4.5, 7.5), 21.0).time_constant(), 1.824e-3, 1e-6);
    assert_refused(Device::default().with_cycle(Cycle { on_time: 1.0, off_time: 1.0 }, 280.0), &["ambient"]);
}

/// The mean heat that a fridge-freezer moves, W, and its compartments' mean temperatures, from the
/// equations of the two compartments and the wall between them.
fn two_compartments(room: f64, compressors: usize) -> (f64, [f64; 2]) {
    let (walls, between, capacitance) = ([0.36 * 0.963 * 2.0, 0.64 * 2.0], 0.15, [12e3, 20e3]);
    let (bands, cooling) = ([(-21.5, -12.0), (1.5, 5.5)], [80.0, 50.0]);
    let (mut temperature, mut on, mut heat, mut means) = ([-17.0, 3.5], [false; 2], 0.0, [0.0; 2]);
    let steps = 2_000_000;
    for _ in 0..steps {
        for (at, on) in on.iter_mut().enumerate() {
            // A single compressor obeys the fridge's thermostat.
            let read = if compressors == 1 { 1 } else { at };
            *on = temperature[read] > bands[read].1 || *on && temperature[read] > bands[read].0;
        }
        let inward = between * (temperature[1] - temperature[0]);
        for at in 0..2 {
            let moved = cooling[at] * f64::from(on[at]);
            temperature[at] += 2.0 * (walls[at] * (room - temperature[at]) + [inward, -inward][at] - moved)
                / capacitance[at];
            heat += moved / f64::from(steps);
            means[at] += temperature[at] / f64::from(steps);
        }
    }
    (heat, means)
}

fn mean_power(setup: &Setup, ticks: u32) -> f64 {
    let mut fleet = Population::new(setup, Options::default()).unwrap();
    let powers = (0..ticks).map(|_| {
        fleet.tick(&setup.start_inputs, 1).unwrap();
        fleet.load().power
    });
    mean(&powers.collect::<Vec<_>>()) / f64::from(setup.device_count)
}

#[test]
fn one_compartment_moves_the_heat_of_two_with_one_compressor_or_two() {
    for (room, compressors) in [(18.0, 1), (30.0, 1), (18.0, 2), (30.0, 2)] {
        let (heat, [freezer, fridge]) = two_compartments(room, compressors);
        let mut setup = setup(200, Spread::NONE, |device| {
            device.setpoint = ZERO + equivalent_temperature(freezer, fridge, 0.36, 0.963);
            (device.resistance, device.capacitance) = (1.0 / (2.0 * (1.0 - 0.037 * 0.36)), 32e3);
            (device.deadband, device.thermal_power, device.cop, device.noise_variance) =
                (5.93, 130.0, 1.0, 0.0);
        });
        setup.start_inputs.ambient_temperature = ZERO + room;
        assert_near(mean_power(&setup, 8640) / heat, 1.0, 0.005);
    }
}

fn laboratory_fridges(openings: u32) -> Setup {
    let text = format!(
        r#"{{"version": 1, "groups": [{{"kind": "cooling", "setpoint_degC": 5.25, "deadband_K": 3.5, "cop": 1.5,
        "on_time_min": 25, "off_time_min": 75, "cycle_ambient_degC": 20, "electric_power_W": 90, "noise_variance_K2_per_s": 0,
        "events": [{{"per_day": {openings}, "share_of_daily_energy": 0.00894}}]}}]}}"#
    );
    with(|setup: &mut Setup| {
        (setup.fleet, setup.device_count) = (Fleet::from_json(&text).unwrap(), 2000);
        setup.start_inputs.ambient_temperature = ZERO + 20.0;
    })
}

#[test]
fn seventy_five_laboratory_openings_raise_the_energy_by_two_thirds() {
    let rise = mean_power(&laboratory_fridges(75), 8640) / mean_power(&laboratory_fridges(0), 8640) - 1.0;
    println!("{rise:.3}");
    assert_near(rise, 0.67, 0.05);
}

#[test]
fn duty_clusters_follow_the_day_and_predict_its_power() {
    let mut inputs = Inputs::default();
    inputs.ambient_temperature = 283.15;
    let at = |hour: f64| {
        let setup = with(|setup: &mut Setup| {
            (setup.fleet, setup.device_count) = (Fleet::preset("uk-cold-loads").unwrap(), 40_000);
            (setup.start_inputs, setup.start_time) = (inputs, 3600.0 * hour);
        });
        let clusters = DutyCluster::at(&setup, &inputs, setup.start_time, 20).unwrap();
        assert_eq!(clusters.iter().map(|cluster| cluster.count).sum::<u64>(), 40_000);
        assert_near(
            clusters.iter().map(DutyCluster::power).sum::<f64>() / 40_000.0 / mean_power(&setup, 360),
            1.0,
            0.03,
        );
        clusters[8..].iter().map(|cluster| cluster.count).sum::<u64>()
    };
    assert!(at(18.0) > 2 * at(4.0));
}
