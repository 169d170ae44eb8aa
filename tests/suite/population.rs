use thermofleet::{
    device::{Device, Kind},
    fleet::{Fleet, Inputs, Setup, Spread, Start},
    population::{Instructions, Options, Population},
};

use crate::{reference::Reference, support::*};

fn population(setup: &Setup) -> Population {
    Population::new(setup, Options::default()).unwrap()
}

/// Heating and cooling, with every parameter that can vary varying.
pub fn mixed_fleet() -> Fleet {
    Fleet::from_json(include_str!("../fixtures/fleet-v1.json")).unwrap()
}

#[test]
fn closed_form_cycle_is_the_textbook_one() {
    let cycle = Device::default().cycle(305.15).unwrap();
    assert_near(cycle.on_time / 60.0, 37.5, 0.01);
    assert_near(cycle.off_time / 60.0, 50.0, 0.01);
    assert_eq!(Device::default().cycle(293.0), None);
    assert_eq!(Device::default().cycle(322.0), None);
}

#[test]
fn noiseless_cycle_approaches_the_closed_form_as_the_tick_shrinks() {
    let (on_time, off_time) = (72_000.0 * (16.25_f64 / 15.75).ln(), 72_000.0 * (12.25_f64 / 11.75).ln());
    for time_step in [100.0, 10.0, 1.0, 0.1] {
        let mut setup = setup(1, Spread::NONE, |device| device.noise_variance = 0.0);
        setup.time_step = time_step;
        let mut device = population(&setup);
        let (mut switches, mut on, mut time) = (Vec::new(), device.load().on_fraction, 0.0);
        while switches.len() < 4 {
            device.tick(&Inputs::default(), 1).unwrap();
            time += time_step;
            if device.load().on_fraction != on {
                on = device.load().on_fraction;
                switches.push((time, on));
            }
        }
        for pair in switches[1..].windows(2) {
            // Each edge is seen up to a tick late and acted on a tick later, and the overshoot must be undone.
            assert_near(
                pair[1].0 - pair[0].0,
                if pair[0].1 == 1.0 { on_time } else { off_time },
                5.0 * time_step,
            );
        }
    }
}

#[test]
fn matches_the_scalar_reference_within_sampling_error() {
    let count = 10_000;
    let cases = [
        (Kind::Cooling, 305.15, 1e-4, 0.0),
        (Kind::Heating, 281.15, 1e-5, 300.0),
        (Kind::Cooling, 305.15, 0.0, 120.0),
    ];
    for (kind, ambient, noise, lockout) in cases {
        let change = |device: &mut Device| {
            (device.kind, device.noise_variance, device.lockout_time) = (kind, noise, lockout)
        };
        let mut setup = setup(20 * count, Spread::DEFAULT, change);
        setup.start = SYNCHRONISED;
        let (mut ours, mut plain) = (
            population(&setup),
            Reference::synchronised(count as usize, with(change), Spread::DEFAULT, 10.0),
        );
        let error = 0.5 / f64::from(count).sqrt();
        for tick in 0..900 {
            let mut inputs = offset(if tick < 300 { 0.0 } else { 0.25 });
            inputs.ambient_temperature = ambient + f64::from(tick) / 900.0;
            match tick {
                500..520 => inputs.switch_probability = [0.3, 0.2, 0.1, 0.0, 0.0, 0.0, 0.0, -0.1, -0.1, -0.5],
                700..740 => inputs.switch_probability = [if tick % 2 == 0 { 0.2 } else { -0.2 }; 10],
                _ => {}
            }
            ours.tick(&inputs, 1).unwrap();
            plain.tick(&inputs);
            assert_near(
                ours.load().power / f64::from(20 * count) / RATED,
                plain.power_per_device() / RATED,
                4.5 * error,
            );
            if tick % 100 == 0 {
                assert_near(ours.distribution().mean_temperature, plain.mean_temperature(), 4.5 * error);
            }
        }
    }
}

#[test]
fn steady_start_has_no_transient() {
    let cases = [
        (1e-4, 305.15, 10.0),
        (0.0, 305.15, 10.0),
        (1e-6, 300.0, 60.0),
        (1e-4, 295.0, 60.0),
        (1e-4, 318.0, 60.0),
        (1e-3, 305.15, 30.0),
    ];
    for (noise, ambient, time_step) in cases {
        let mut setup = setup(200_000, Spread::DEFAULT, |device| device.noise_variance = noise);
        (setup.time_step, setup.start_inputs.ambient_temperature, setup.start_inputs.setpoint_offset) =
            (time_step, ambient, 0.3);
        let mut fleet = population(&setup);
        let (first, warmth) = (fleet.load().on_fraction, fleet.distribution().mean_temperature);
        for ticks in [1, 3, 10, 30, 50, 100, 200, 400] {
            fleet.tick(&setup.start_inputs, ticks).unwrap();
            assert_near(fleet.load().on_fraction, first, 0.006);
            assert_near(fleet.distribution().mean_temperature, warmth, 0.02);
        }
    }
}

#[test]
fn devices_that_are_not_needed_or_too_weak_start_where_they_end_up() {
    for (ambient, on_fraction, temperature) in [(283.0, 0.0, 283.0), (330.0, 1.0, 302.0)] {
        let mut setup = setup(1000, Spread::NONE, |device| device.noise_variance = 0.0);
        setup.start_inputs.ambient_temperature = ambient;
        let mut fleet = population(&setup);
        assert_eq!(fleet.load().on_fraction, on_fraction);
        assert_near(fleet.distribution().mean_temperature, temperature, 1e-3);
    }
}

#[test]
fn bits_do_not_depend_on_threads_instructions_or_batching() {
    let run = |threads, instructions, batch: u32| {
        let setup = with(|setup: &mut Setup| (setup.device_count, setup.fleet) = (150_001, mixed_fleet()));
        let options = with(|options: &mut Options| {
            (options.threads, options.instructions, options.relays.share) = (threads, instructions, 0.7)
        });
        let mut fleet = Population::new(&setup, options).unwrap();
        for (frequency, command) in [(50.0, 0.0), (49.7, 0.01), (50.2, 0.0), (50.0, -0.02)] {
            let inputs = with(|inputs: &mut Inputs| {
                (inputs.frequency, inputs.switch_probability[3]) = (frequency, command)
            });
            (0..70 / batch).for_each(|_| fleet.tick(&inputs, batch).unwrap());
        }
        (
            fleet.load(),
            fleet.distribution(),
            fleet.boundary(),
            fleet.comfort(),
            fleet.starts(),
            fleet.devices().collect::<Vec<_>>(),
        )
    };
    let expected = run(1, Instructions::Widest, 1);
    for (threads, instructions, batch) in
        [(2, Instructions::Widest, 70), (4, Instructions::Avx2, 7), (3, Instructions::Portable, 1)]
    {
        assert!(run(threads, instructions, batch) == expected, "{threads} threads, {instructions:?}");
    }
}

#[test]
fn shards_add_up_to_the_whole_exactly() {
    let power = |first_device, count| {
        let setup = with(|setup: &mut Setup| (setup.device_count, setup.fleet) = (count, mixed_fleet()));
        let options =
            with(|options: &mut Options| (options.first_device, options.relays.share) = (first_device, 0.5));
        let mut fleet = Population::new(&setup, options).unwrap();
        fleet
            .tick(
                &with(|inputs: &mut Inputs| {
                    (inputs.frequency, inputs.switch_probability) = (49.8, [0.01; 10])
                }),
                50,
            )
            .unwrap();
        fleet.load().power
    };
    assert_eq!(power(0, 1) + power(1, 7000) + power(7001, 12_999), power(0, 20_000));
}

#[test]
fn outputs_agree_with_the_devices() {
    for kind in [Kind::Cooling, Kind::Heating] {
        let mut setup = setup(5001, Spread::NONE, |device| device.kind = kind);
        setup.start_inputs.ambient_temperature = if kind == Kind::Cooling { 305.15 } else { 281.15 };
        let mut fleet = population(&setup);
        let mut inputs = setup.start_inputs;
        inputs.setpoint_offset = 0.125;
        fleet.tick(&inputs, 20).unwrap();
        let devices: Vec<(f64, bool)> = fleet.devices().collect();
        let share = |test: &dyn Fn(f64, bool) -> bool| {
            devices.iter().filter(|(t, on)| test(t - 293.15, *on)).count() as f64 / 5001.0
        };
        let distribution = fleet.distribution();
        for bin in 0..10 {
            let inside = |t: f64| ((t + 0.125) / 0.05).floor().clamp(0.0, 9.0) == bin as f64;
            assert_eq!(distribution.on_share[bin], share(&|t, on| on && inside(t)));
            assert_eq!(distribution.off_share[bin], share(&|t, on| !on && inside(t)));
        }
        assert_near(
            distribution.mean_temperature,
            devices.iter().map(|device| device.0).sum::<f64>() / 5001.0,
            1e-6,
        );
        assert_near(fleet.load().power, share(&|_, on| on) * 5001.0 * RATED, 1e-6);
        assert_eq!(fleet.comfort().outside_band, share(&|t, _| t.abs() > 0.25));
        assert_eq!(fleet.comfort().outside_margin, share(&|t, _| t.abs() > 1.25));
    }
}

#[test]
fn boundary_density_and_starts_follow_from_the_cycle() {
    let mut fleet = population(&setup(1_000_000, Spread::NONE, |device| device.noise_variance = 0.0));
    // One device passes each temperature in a cycle, at the speed of a running device there.
    let period = 5250.0 + 70.0;
    for (density, distance) in fleet.boundary().on_density.into_iter().zip([15.75, 16.25]) {
        assert_near(density, 72_000.0 / distance / period, 0.025);
    }
    fleet.tick(&Inputs::default(), 100).unwrap();
    assert_near(fleet.starts() as f64 / 1e6, 1000.0 / period, 0.003);
}

#[test]
fn lockout_holds_against_commands_and_relays() {
    let setup = setup(300, Spread::DEFAULT, |device| device.lockout_time = 45.0);
    let mut fleet =
        Population::new(&setup, with(|options: &mut Options| options.relays.share = 0.5)).unwrap();
    let mut last: Vec<(bool, f64)> = fleet.devices().map(|(_, on)| (on, f64::MIN)).collect();
    let mut shortest = f64::MAX;
    for step in 1..30_000_u32 {
        let inputs = with(|inputs: &mut Inputs| {
            inputs.frequency = 50.0 + 0.6 * (f64::from(step) / 170.0).sin();
            inputs.switch_probability = [if step / 1000 % 2 == 0 { 0.5 } else { -0.5 }; 10];
        });
        fleet.advance(&inputs, 1).unwrap();
        let time = f64::from(step) * 0.02;
        for ((_, on), (was, since)) in fleet.devices().zip(&mut last).filter(|((_, on), (was, _))| on != was)
        {
            shortest = shortest.min(time - *since);
            (*was, *since) = (on, time);
        }
    }
    assert!((45.0 - 1e-9..46.0).contains(&shortest), "{shortest}");
}

#[test]
fn power_follows_the_measured_voltage_polynomials_and_stops_in_an_outage() {
    let mut setup = setup(1000, Spread::NONE, |device| device.noise_variance = 0.0);
    setup.start = Start::Synchronised { on_fraction: 1.0, temperature_spread: 0.0 };
    let mut fleet = population(&setup);
    fleet.tick(&with(|inputs: &mut Inputs| inputs.voltage = 0.95), 1).unwrap();
    assert_near(fleet.load().power / 5.6e6, 1.6 * 0.9025 - 2.69 * 0.95 + 2.09, 1e-12);
    assert_near(
        fleet.load().reactive_power / 5.6e6,
        0.96_f64.acos().tan() * (12.53 * 0.9025 - 21.11 * 0.95 + 9.58),
        1e-12,
    );
    let before = fleet.distribution().mean_temperature;
    fleet.tick(&with(|inputs: &mut Inputs| inputs.voltage = 0.0), 360).unwrap();
    assert_eq!((fleet.load().power, fleet.load().on_fraction), (0.0, 0.0));
    assert_near(fleet.distribution().mean_temperature, 305.15 - (305.15 - before) * (-0.05_f64).exp(), 1e-4);
}
