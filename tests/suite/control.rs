use thermofleet::{
    Value,
    control::{
        Policy,
        score::{PjmScore, Sample, Scorecard, rms_error},
    },
};

use crate::support::*;

fn signal(time: f64) -> f64 {
    (0.7 * (time / 150.0).sin() + 0.5 * (time / 47.0).sin()).clamp(-1.0, 1.0)
}

/// The RMS error, over the baseline, of a Jacobi loop following `request` times the baseline.
fn jacobi_error(
    plant: &str,
    both: &[(&str, Value)],
    of_controller: &[(&str, Value)],
    request: impl Fn(f64) -> f64,
) -> f64 {
    let both = [both, &[("timeStep", 2.0.into())]].concat();
    let (mut fleet, mut controller) =
        (instance(plant, &both), instance("Controller", &[&both, of_controller].concat()));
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

const POLICY: &str = "tests/fixtures/policy-v1.json";

/// A virtual power plant's power above its baseline, as a share of it, after each tick of 10 s.
fn answer(plant: &mut thermofleet::Instance, request: f64, ticks: usize) -> Vec<f64> {
    let baseline = plant.get_real("baselinePower").unwrap();
    plant.set("powerRequest", request * baseline).unwrap();
    (0..ticks)
        .map(|_| plant.step(10.0).and_then(|()| plant.get_real("power")).unwrap() / baseline - 1.0)
        .collect()
}

fn methods() -> [Vec<(&'static str, Value)>; 4] {
    let mut methods =
        ["one-step", "predictive", "switching", "q-learning"].map(|method| vec![("method", method.into())]);
    methods[3].push(("policy", POLICY.into()));
    methods
}

#[test]
fn every_method_says_when_it_is_saturated_and_does_not_wind_up() {
    for method in methods() {
        let mut plant = instance("VirtualPowerPlant", &method);
        answer(&mut plant, 2.0, 120);
        assert_eq!(plant.get_real("saturated"), Ok(1.0), "{method:?}");
        let after = answer(&mut plant, 0.05, 40);
        assert_eq!(plant.get_real("saturated"), Ok(0.0), "{method:?}");
        assert!((mean(&after[15..]) - 0.05).abs() < 0.005, "{method:?}: {after:?}");
    }
}

#[test]
fn every_method_works_from_a_known_distribution_and_supports_the_frequency() {
    for method in methods() {
        let more =
            [("useDistribution", true.into()), ("frequencyGain", 1e7.into()), ("frequency", 49.8.into())];
        let mut plant = instance("VirtualPowerPlant", &[&method[..], &more].concat());
        assert_near(
            mean(&answer(&mut plant, 0.0, 60)[10..]),
            -2e6 / plant.get_real("baselinePower").unwrap(),
            0.005,
        );
    }
}

#[test]
fn switching_takes_first_the_devices_closest_to_switching() {
    for (heating, ambient, request, first_bin) in
        [(false, 305.15, 1e5, 10), (false, 305.15, -1e5, 1), (true, 281.15, 1e5, 1)]
    {
        let settings = [
            ("method", "switching".into()),
            ("heating", heating.into()),
            ("ambientTemperature", ambient.into()),
            ("powerRequest", request.into()),
        ];
        let mut controller = instance("Controller", &settings);
        controller.step(10.0).unwrap();
        for bin in 1..=10 {
            let probability = controller.get_real(&format!("binSwitchProbability[{bin}]")).unwrap();
            assert!(
                if bin == first_bin { probability * request > 0.0 } else { probability == 0.0 },
                "bin {bin}: {probability}"
            );
        }
    }
}

#[test]
fn a_release_ends_with_no_command_and_no_rebound() {
    for method in methods() {
        let mut plant =
            instance("VirtualPowerPlant", &[&method[..], &[("deviceCount", 100_000.into())]].concat());
        answer(&mut plant, -0.3, 90);
        plant.set("release", 1.0).unwrap();
        let after = answer(&mut plant, -0.3, 1500);
        assert!(peak(&after) < 0.04, "{method:?}: {}", peak(&after));
        assert_eq!(plant.get_real("setpointOffset"), Ok(0.0));
    }
}

#[test]
fn a_wrong_model_learns_the_baseline_and_leaves_no_offset() {
    let truth = instance("Controller", &[]).get_real("baselinePower").unwrap();
    let (mut fleet, mut controller) = (
        instance("Population", &[]),
        instance("Controller", &[("resistance", 0.0024.into()), ("powerRequest", 1e6.into())]),
    );
    let mut misses = Vec::new();
    for tick in 0..1500 {
        // A missing reading now and then does no harm.
        controller
            .set(
                "measuredPower",
                if tick % 7 == 3 { f64::NAN } else { fleet.get_real("measuredPower").unwrap() },
            )
            .unwrap();
        fleet.set("setpointOffset", controller.get_real("setpointOffset").unwrap()).unwrap();
        [&mut fleet, &mut controller].into_iter().for_each(|unit| unit.step(10.0).unwrap());
        misses.push((fleet.get_real("power").unwrap() - controller.get_real("targetPower").unwrap()) / truth);
    }
    assert_near(controller.get_real("baselinePower").unwrap() / truth, 1.0, 0.02);
    assert_near(mean(&misses[100..]), 0.0, 0.001);
}

#[test]
fn files_that_do_not_fit_are_refused_with_the_reason() {
    let learnt = |more: &[(&str, Value)]| instance("Controller", &[&methods()[3], more].concat()).start(0.0);
    assert_eq!(learnt(&[("deviceCount", 5.into())]), Ok(()));
    assert_refused(
        learnt(&[("resistance", 0.003.into())]),
        &["another fleet", "resistance", "thermofleet train"],
    );
    assert_refused(learnt(&[("timeStep", 2.0.into())]), &["timeStep of 10 s"]);
    assert_refused(learnt(&[("policyBins", 1.into())]), &["trained with 2 bins"]);
    assert_refused(learnt(&[("policy", "".into())]), &["needs a file"]);
    let text = std::fs::read_to_string(POLICY).unwrap();
    assert_refused(
        Policy::from_json(&text.replace("\"bins\": 2", "\"bins\": 1")),
        &["actions", "a list of 240"],
    );

    let priced = || {
        instance(
            "Controller",
            &[("method", "price".into()), ("prices", "examples/signals/prices.csv".into())],
        )
    };
    assert_refused(priced().start(1e6), &["prices do not cover the run", "0 s to 172800 s"]);
    let mut controller = priced();
    controller.start(172_000.0).unwrap();
    assert_refused(controller.step(1000.0), &["prices do not cover the run"]);
    assert_eq!(controller.step(800.0), Ok(()));
}

#[test]
fn price_stores_before_the_peak_and_stays_within_the_setpoint_limit() {
    let mut plant = instance(
        "VirtualPowerPlant",
        &[("method", "price".into()), ("prices", "examples/signals/prices.csv".into())],
    );
    let hours: Vec<f64> = (0..24).map(|_| mean(&answer(&mut plant, 0.0, 360))).collect();
    // Most of what the set-point limit lets it store must go into the two dear hours.
    assert!(mean(&hours[17..19]) < -0.35, "{:?}", &hours[15..20]);
    assert!(plant.get_real("setpointOffset").unwrap().abs() <= 0.5);
}

#[test]
fn scorecard_of_a_known_run() {
    let (mut card, mut response) = (Scorecard::new(1.0), 0.0);
    for second in 0..7200 {
        // A response of 40 W/Hz that lags by 3 s, then a rebound.
        let deviation = if (100..700).contains(&second) {
            -0.2 * (f64::from(second - 100) * std::f64::consts::PI / 600.0).sin().powi(2)
        } else {
            0.0
        };
        response += (40.0 * deviation - response) / 4.0;
        card.push(&with(|sample: &mut Sample| {
            (sample.baseline, sample.power) = (100.0, 100.0 + if second == 900 { 25.0 } else { response });
            (sample.frequency_deviation, sample.curtailed) = (deviation, deviation < 0.0);
            (sample.starts_per_device, sample.outside_comfort, sample.price) =
                (Some(f64::from(second + 1) / 1200.0), Some(f64::from(second % 2)), Some(0.3));
        }));
    }
    let scores = card.scores();
    assert_near(scores.frequency_response.unwrap(), 40.0, 0.1);
    assert_near(scores.frequency_response_lag.unwrap(), 3.0, 0.05);
    assert_near(scores.energy, 720_000.0 - 40.0 * 0.1 * 600.0 + 25.0, 1e-3);
    assert_near(scores.cost.unwrap(), scores.energy / 3.6e6 * 0.3, 1e-9);
    assert_eq!(
        (scores.rebound_peak, scores.starts_per_hour, scores.time_outside_comfort, scores.rms_error),
        (Some(0.25), Some(3.0), Some(0.5), None)
    );
}

#[test]
fn scorecard_of_a_shifted_load() {
    // An hour at 10 cents and one at 30. Of 1 kW, half is drawn early and a tenth never.
    let mut card = Scorecard::new(60.0);
    for minute in 0..120 {
        card.push(&with(|sample: &mut Sample| {
            (sample.baseline, sample.saturated) = (1000.0, Some(minute >= 90));
            sample.power = [[2100.0, 1300.0, 1300.0, 1300.0], [400.0; 4]][minute / 60][minute / 15 % 4];
            sample.price = Some([0.1, 0.3][minute / 60]);
        }));
    }
    let scores = card.scores();
    assert_eq!((scores.peak_15_minutes, scores.time_saturated), (Some(2100.0), Some(0.25)));
    assert_near(scores.saving_from_less_energy.unwrap(), 0.05, 1e-12);
    assert_near(scores.saving_from_shifting.unwrap(), (0.4 - 0.27) / 0.4 - 0.05, 1e-12);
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
    // PJM forgives the 10 s that a signal takes to arrive, in precision too.
    assert_near(score(&|time| signal(time - 10.0)).precision, 1.0, 1e-12);
}

#[test]
fn a_flat_request_is_scored_by_its_slope_and_its_precision() {
    let score = |response: &[f64]| PjmScore::new(&[4.0; 360], response, 10.0).unwrap();
    assert_near(score(&[4.0; 360]).total(), 1.0, 1e-12);
    assert_near(score(&[1.0; 360]).total(), 2.25 / 3.0, 1e-12);
    // It loses a tenth of the request every five minutes.
    let fading: Vec<f64> = (0..360).map(|at| 4.0 - 0.4 * f64::from(at) / 30.0).collect();
    assert_near(score(&fading).correlation, 0.9, 1e-12);
    assert_eq!(PjmScore::new(&[0.0; 360], &[1.0; 360], 10.0), None);
}

#[test]
fn every_hour_is_scored_or_counted_as_left_out() {
    // An hour followed exactly, an hour with no request, and half an hour of a flat request that is ignored.
    let mut card = Scorecard::new(10.0);
    for tick in 0..900 {
        let request = [signal(10.0 * f64::from(tick)), 0.0, 4.0][tick as usize / 360];
        card.push(&with(|sample: &mut Sample| {
            (sample.baseline, sample.request) = (1.0, Some(request));
            sample.power = 1.0 + if tick < 360 { request } else { 0.0 };
        }));
    }
    let scores = card.scores();
    assert_near(scores.pjm_score.unwrap(), (1.0 + 0.5 * 2.0 / 3.0) / 1.5, 1e-9);
    assert_near(scores.lowest_pjm_score.unwrap(), 2.0 / 3.0, 1e-9);
    assert_eq!(scores.unscored_hours, Some(1.0));
}

#[test]
fn a_controller_that_sees_an_outage_holds_down_the_pickup_after_it() {
    let peak_after = |limit: f64| {
        let settings = [
            ("timeStep", 30.0.into()),
            ("maxSetpointOffset", limit.into()),
            ("releaseRebound", 0.2.into()),
            ("release", 1.0.into()),
        ];
        let mut plant = instance("VirtualPowerPlant", &settings);
        let powers = (0..1200).map(|tick| {
            plant.set("voltage", f64::from(!(10..250).contains(&tick))).unwrap();
            plant.step(30.0).unwrap();
            plant.get_real("power").unwrap() / plant.get_real("baselinePower").unwrap()
        });
        peak(&powers.collect::<Vec<_>>())
    };
    let (free, held) = (peak_after(0.01), peak_after(3.0));
    // Left alone, all run at once: the installed power, which is about twice the baseline.
    assert!(free > 1.9 && held < 1.35, "{free} and {held}");
}
