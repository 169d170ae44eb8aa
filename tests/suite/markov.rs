use thermofleet::{
    aggregate::{Markov, Resolution},
    device::Kind,
    fleet::{Inputs, Setup, Spread},
    population::{Options, Population},
};

use crate::{population::mixed_fleet, support::*};

/// The RMS gap in power, over installed power, and the largest gaps in a bin's share and in temperature.
fn gaps(setup: &Setup, ticks: u32, inputs: impl Fn(u32) -> Inputs) -> (f64, f64, f64) {
    let mut devices = Population::new(setup, Options::default()).unwrap();
    let mut model = Markov::new(setup, Resolution::default()).unwrap();
    let installed = devices.load().power / devices.load().on_fraction;
    let (mut theirs, mut ours, mut share_gap, mut warmth_gap) = (Vec::new(), Vec::new(), 0.0_f64, 0.0_f64);
    for tick in 0..ticks {
        devices.tick(&inputs(tick), 1).unwrap();
        model.tick(&inputs(tick)).unwrap();
        theirs.push(devices.load().power / installed);
        ours.push(model.load().power / installed);
        if tick % 50 == 49 {
            let (a, b) = (devices.distribution(), model.distribution());
            let shares = a.on_share.iter().zip(b.on_share).chain(a.off_share.iter().zip(b.off_share));
            share_gap = shares.map(|(a, b)| (a - b).abs()).fold(share_gap, f64::max);
            warmth_gap = warmth_gap.max((a.mean_temperature - b.mean_temperature).abs());
            assert_near(b.on_share.iter().chain(&b.off_share).sum(), 1.0, 1e-10);
        }
    }
    (rms_gap(&theirs, &ours), share_gap, warmth_gap)
}

#[test]
fn follows_a_large_population_at_any_noise_level() {
    for (noise, allowed) in
        [(1e-4, 0.01), (1e-2, 0.02), (1e-5, 0.02), (1e-6, 0.02), (1e-7, 0.02), (0.0, 0.02)]
    {
        let mut setup = setup(100_000, Spread::DEFAULT, |device| device.noise_variance = noise);
        setup.start = SYNCHRONISED;
        let (gap, ..) = gaps(&setup, 2160, |tick| offset(if tick < 1080 { 0.0 } else { 0.25 }));
        println!("noise {noise:e}: {gap:.4}");
        assert!(gap < allowed, "noise {noise}: {gap}");
    }
}

#[test]
fn follows_commands_weather_large_steps_and_an_outage() {
    for (kind, ambient, lockout) in
        [(Kind::Cooling, 305.15, 0.0), (Kind::Heating, 281.15, 0.0), (Kind::Cooling, 305.15, 180.0)]
    {
        let mut setup =
            setup(100_000, Spread::DEFAULT, |device| (device.kind, device.lockout_time) = (kind, lockout));
        setup.start_inputs.ambient_temperature = ambient;
        let (power, share, warmth) = gaps(&setup, 2400, |tick| {
            let mut inputs = offset(if tick < 1500 { 0.1 * (f64::from(tick) / 20.0).sin() } else { 1.5 });
            inputs.ambient_temperature = ambient + 3.0 * (f64::from(tick) / 400.0).sin();
            match tick {
                200..260 => inputs.switch_probability = [0.2, 0.1, 0.1, 0.0, 0.0, 0.0, 0.0, -0.1, -0.1, -0.3],
                600..800 => inputs.voltage = 0.0,
                800..1000 => inputs.voltage = 0.93,
                _ => {}
            }
            inputs
        });
        assert!(
            power < 0.01 && share < 0.02 && warmth < 0.02,
            "{kind:?} {lockout}: {power} {share} {warmth}"
        );
    }
}

#[test]
fn follows_a_fleet_of_several_groups() {
    let setup = with(|setup: &mut Setup| (setup.device_count, setup.fleet) = (200_000, mixed_fleet()));
    let (power, share, warmth) = gaps(&setup, 720, |tick| offset(if tick < 100 { 0.0 } else { 0.25 }));
    assert!(power < 0.01 && share < 0.01 && warmth < 0.05, "{power} {share} {warmth}");
}

#[test]
fn steady_start_is_stationary_and_balances_the_heat() {
    for (noise, clusters) in [(1e-4, 0), (0.0, 1), (1e-2, 1)] {
        let setup = setup(1, Spread::NONE, |device| device.noise_variance = noise);
        let mut model =
            Markov::new(&setup, with(|resolution: &mut Resolution| resolution.clusters = clusters)).unwrap();
        let power = model.load().power;
        assert_near(2.5 * power, (305.15 - model.distribution().mean_temperature) / 0.002, 0.5);
        (0..500).for_each(|_| model.tick(&Inputs::default()).unwrap());
        assert_near(model.load().power, power, 1e-6);
    }
}

#[test]
fn oversized_models_are_refused_with_a_size_that_works() {
    let fine = |cells| {
        Markov::new(
            &Setup::default(),
            with(|resolution: &mut Resolution| resolution.cells_per_half_band = cells),
        )
    };
    assert_refused(fine(10_000), &["cellsPerHalfBand 10000", "limit", "set cellsPerHalfBand to"]);
}
