use thermofleet::{
    aggregate::{self, Aggregate},
    estimate::{self, Estimator},
    fleet::{Distribution, Spread},
    population::{Options, Population},
};

use crate::support::*;

fn shares(distribution: Distribution) -> Vec<f64> {
    [distribution.on_share, distribution.off_share].concat()
}

#[test]
fn measurements_beat_the_model_alone() {
    let setup = setup(500, Spread::DEFAULT, |_| {});
    let mut fleet = Population::new(&setup, Options::default()).unwrap();
    let mut filter = Estimator::new(
        &setup,
        with(|options: &mut estimate::Options| (options.meter_noise, options.start_uncertainty) = (0.0, 0.0)),
    )
    .unwrap();
    // The averaged model, as in the filter, so that only the measurements differ.
    let mut model =
        Aggregate::new(&setup, with(|options: &mut aggregate::Options| options.resolution.clusters = 1))
            .unwrap();
    let mut series: [Vec<f64>; 6] = Default::default();
    for tick in 0..3000 {
        // The last step takes the band out of the fine cells, so the filter's mesh must move.
        let inputs = offset(0.2 * (f64::from(tick) / 50.0).sin() + if tick > 2000 { 0.7 } else { 0.0 });
        filter.correct(fleet.load().power).unwrap();
        filter.predict(&inputs).unwrap();
        fleet.tick(&inputs, 1).unwrap();
        model.tick(&inputs, 1).unwrap();
        let powers = [fleet.load().power, filter.power(), model.load().power];
        // Power says little about a distribution. The most that one reading can do is to rescale the two
        // modes to fit it. The filter, whose last reading is a tick older, must do as well.
        let (mut rescaled, on, believed) =
            (model.distribution(), fleet.load().power / (500.0 * RATED), model.load().on_fraction);
        rescaled.on_share.iter_mut().for_each(|share| *share *= on / believed);
        rescaled.off_share.iter_mut().for_each(|share| *share *= (1.0 - on) / (1.0 - believed));
        let distributions = [fleet.distribution(), filter.distribution(), rescaled];
        for (index, (power, distribution)) in powers.into_iter().zip(distributions).enumerate() {
            series[index].push(power);
            series[3 + index].extend(shares(distribution));
        }
        assert!(shares(filter.distribution()).iter().all(|&share| share >= 0.0));
    }
    assert!(rms_gap(&series[0], &series[1]) < 0.3 * rms_gap(&series[0], &series[2]));
    assert!(rms_gap(&series[3], &series[4]) < 1.03 * rms_gap(&series[3], &series[5]));
}

#[test]
fn baseline_matches_a_large_population() {
    for ambient in [296.0, 305.15, 315.0] {
        let mut setup = setup(400_000, Spread::DEFAULT, |_| {});
        (setup.start_inputs.ambient_temperature, setup.time_step) = (ambient, 30.0);
        let mut fleet = Population::new(&setup, Options::default()).unwrap();
        let powers: Vec<f64> = (0..20)
            .map(|_| fleet.tick(&setup.start_inputs, 50).map(|()| fleet.load().power).unwrap())
            .collect();
        let baseline = Estimator::new(&setup, Default::default()).unwrap().baseline_power(ambient);
        assert_near(baseline / mean(&powers), 1.0, 0.006);
    }
}

#[test]
fn the_offer_is_what_the_fleet_then_does() {
    let settings = [("deviceCount", 200_000.into()), ("setpointOffset", (-0.3).into())];
    let mut estimator = instance("Estimator", &settings);
    for (command, name) in [(1.0, "maxPower"), (-1.0, "minPower")] {
        let mut fleet =
            instance("Population", &[&settings[..], &[("switchProbability", command.into())]].concat());
        fleet.step(10.0).unwrap();
        assert_near(
            estimator.get_real(name).unwrap() / (2e5 * RATED),
            fleet.get_real("power").unwrap() / (2e5 * RATED),
            0.015,
        );
    }
    let cooled = 293.15 - instance("Population", &settings).get_real("meanTemperature").unwrap();
    assert_near(estimator.get_real("storedEnergy").unwrap() / (2e5 * 3.6e7 / 2.5), cooled, 0.025);
}

#[test]
fn without_measurements_every_method_only_predicts() {
    for method in ["kalman", "kalman-bins", "horizon"] {
        let mut blind =
            instance("Estimator", &[("method", method.into()), ("measuredPower", f64::NAN.into())]);
        let steady = blind.get_real("power").unwrap();
        blind.step(600.0).unwrap();
        assert_near(blind.get_real("power").unwrap() / steady, 1.0, 1e-9);
        // A reading beyond what the fleet can draw must still leave a distribution.
        blind.set("measuredPower", 9e7).unwrap();
        blind.step(100.0).unwrap();
        let shares: Vec<f64> = (1..=10)
            .flat_map(|bin| ["on", "off"].map(|mode| blind.get_real(&format!("{mode}Share[{bin}]")).unwrap()))
            .collect();
        assert!(shares.iter().all(|&share| share >= 0.0) && blind.get_real("power").unwrap() > 1.1 * steady);
        assert_near(shares.iter().sum(), 1.0, 1e-9);
    }
}

/// benches/control.py gives NumPy as many states, and one for the load.
#[test]
fn the_default_filter_at_two_seconds_has_the_benchmarks_size() {
    let setup = with(|setup: &mut thermofleet::fleet::Setup| setup.time_step = 2.0);
    assert_eq!(Estimator::new(&setup, Default::default()).unwrap().state_count(), 184);
}
