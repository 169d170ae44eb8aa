use thermofleet::{
    Value,
    control::score::{PjmScore, rms_error},
};

use crate::support::*;

fn signal(time: f64) -> f64 {
    (0.7 * (time / 150.0).sin() + 0.5 * (time / 47.0).sin()).clamp(-1.0, 1.0)
}

/// The RMS error, over the baseline, of a Jacobi loop following `request` times the baseline.
fn jacobi_error(
    plant: &str,
    both: &[(&str, Value)],
    own: &[(&str, Value)],
    request: impl Fn(f64) -> f64,
) -> f64 {
    let both = [both, &[("timeStep", 2.0.into())]].concat();
    let (mut fleet, mut controller) =
        (instance(plant, &both), instance("Controller", &[&both, own].concat()));
    let baseline = controller.get_real("baselinePower").unwrap();
    let (mut wanted, mut got) = (Vec::new(), Vec::new());
    for tick in 0..900 {
        wanted.push(request(2.0 * f64::from(tick)));
        got.push(fleet.get_real("power").unwrap() / baseline - 1.0);
        controller.set("powerRequest", baseline * wanted[tick as usize]).unwrap();
        controller.set("measuredPower", fleet.get_real("measuredPower").unwrap()).unwrap();
        fleet.set("setpointOffset", controller.get_real("setpointOffset").unwrap()).unwrap();
        fleet.step(2.0).unwrap();
        controller.step(2.0).unwrap();
    }
    rms_error(&wanted[10..], &got[10..])
}

#[test]
fn one_step_tracks_cooling_heating_and_aggregate_fleets() {
    let heating = [("heating", true.into()), ("ambientTemperature", 281.15.into())];
    for (plant, settings) in [("Population", &[][..]), ("Population", &heating), ("MarkovAggregate", &[])] {
        let error = jacobi_error(plant, settings, &[], |time| 0.2 * signal(time));
        assert!(error < 0.008, "{plant} {settings:?}: {error}");
    }
}

#[test]
fn predicting_the_request_beats_holding_it_and_does_no_harm_on_steps() {
    let error = |predict: bool, request: fn(f64) -> f64| {
        jacobi_error("Population", &[], &[("predictRequest", predict.into())], request)
    };
    let (smooth, steps) =
        (|time| 0.2 * signal(time), |time: f64| 0.2 * signal((time / 200.0).floor() * 200.0));
    assert!(error(true, smooth) < 0.8 * error(false, smooth));
    assert!(error(true, steps) < 1.02 * error(false, steps));
}

#[test]
fn stays_stable_with_the_delay_wrong_by_one() {
    for delay in [0, 2] {
        let error =
            jacobi_error("Population", &[], &[("loopDelay", delay.into())], |time| 0.2 * signal(time));
        assert!(error < 0.015, "loopDelay {delay}: {error}");
    }
}

#[test]
fn virtual_power_plant_is_the_jacobi_loop_bit_for_bit() {
    let [mut fleet, mut controller, mut plant] =
        ["Population", "Controller", "VirtualPowerPlant"].map(|unit| instance(unit, &[]));
    [&mut fleet, &mut controller, &mut plant].into_iter().for_each(|unit| unit.start(0.0).unwrap());
    for tick in 0..200 {
        let request = 4e6 * signal(10.0 * f64::from(tick));
        controller.set("measuredPower", fleet.get_real("measuredPower").unwrap()).unwrap();
        fleet.set("setpointOffset", controller.get_real("setpointOffset").unwrap()).unwrap();
        [&mut controller, &mut plant].into_iter().for_each(|unit| unit.set("powerRequest", request).unwrap());
        [&mut fleet, &mut controller, &mut plant].into_iter().for_each(|unit| unit.step(10.0).unwrap());
        assert_eq!(plant.get_real("power"), fleet.get_real("power"));
        assert_eq!(plant.get_real("targetPower"), controller.get_real("targetPower"));
    }
}

#[test]
fn target_adds_baseline_request_and_frequency_response() {
    let inputs = [("powerRequest", 3e6.into()), ("frequencyGain", 1e7.into()), ("frequency", 49.9.into())];
    let mut relative = instance("Controller", &inputs);
    assert_near(
        relative.get_real("targetPower").unwrap(),
        relative.get_real("baselinePower").unwrap() + 2e6,
        1e-3,
    );
    relative.set("absoluteRequest", true).unwrap();
    assert_near(relative.get_real("targetPower").unwrap(), 2e6, 1e-3);
}

#[test]
fn pjm_score_of_known_responses() {
    let series =
        |shape: &dyn Fn(f64) -> f64| (0..1800).map(|tick| shape(2.0 * f64::from(tick))).collect::<Vec<_>>();
    let score = |shape: &dyn Fn(f64) -> f64| PjmScore::new(&series(&signal), &series(shape), 2.0).unwrap();
    assert_near(score(&signal).total(), 1.0, 1e-12);
    assert_near(score(&|time| 0.5 * signal(time)).total(), 2.5 / 3.0, 1e-12);
    assert_eq!(score(&|_| 0.0).total(), 0.0);
    // A signal with no memory correlates only at the true shift.
    let rough = |time: f64| ((time / 10.0).floor().powi(2) * 12.9898).sin();
    let late = PjmScore::new(&series(&rough), &series(&|time| rough(time - 60.0)), 2.0).unwrap();
    assert_near(late.delay, 240.0 / 290.0, 0.005);
    assert!(late.correlation > 0.98 && late.precision == 0.0);
    assert_eq!(PjmScore::new(&[1.0; 1800], &[1.0; 1800], 2.0), None);
}
