use thermofleet::{
    aggregate::{self, Aggregate},
    estimate::Kalman,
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
    let mut filter = Kalman::new(&setup, Default::default(), 0.0).unwrap();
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
        let baseline = Kalman::new(&setup, Default::default(), 0.0).unwrap().baseline_power(ambient);
        assert_near(baseline / mean(&powers), 1.0, 0.006);
    }
}
