//! Control with wrong beliefs, and the baseline in moving weather.

use thermofleet::{Instance, Value};

use crate::support::*;

fn wave(time: f64) -> f64 {
    (0.7 * (time / 150.0).sin() + 0.5 * (time / 47.0).sin()).clamp(-1.0, 1.0)
}

/// A fleet, a controller that has its own beliefs, and `late` ticks that the controller is not told of.
struct Loop {
    fleet: Instance,
    controller: Instance,
    on_the_way: Vec<Vec<f64>>,
}

fn commands() -> Vec<String> {
    (1..=10).map(|bin| format!("binSwitchProbability[{bin}]")).chain(["setpointOffset".into()]).collect()
}

impl Loop {
    fn new(fleet: &[(&str, Value)], beliefs: &[(&str, Value)], late: usize) -> Self {
        let [fleet, controller] = [("Population", fleet), ("Controller", beliefs)]
            .map(|(unit, settings)| instance(unit, &[settings, &[("timeStep", 2.0.into())]].concat()));
        Self { fleet, controller, on_the_way: vec![vec![0.0; 11]; late] }
    }

    fn get(&mut self, name: &str) -> f64 {
        self.controller.get_real(name).unwrap()
    }

    /// The RMS error over the baseline, under a request of `size` times it, once the first readings are in.
    fn follow(&mut self, size: f64, ticks: u32) -> f64 {
        let names = commands();
        let squares = (0..ticks).map(|tick| {
            let (baseline, share) = (self.get("baselinePower"), size * wave(2.0 * f64::from(tick)));
            let miss = self.fleet.get_real("power").unwrap() / baseline - 1.0 - share;
            self.controller.set("powerRequest", share * baseline).unwrap();
            self.controller.set("measuredPower", self.fleet.get_real("measuredPower").unwrap()).unwrap();
            let sent = names.iter().map(|name| self.get(name)).collect();
            self.on_the_way.push(sent);
            for (name, value) in names.iter().zip(self.on_the_way.remove(0)) {
                self.fleet.set(name, value).unwrap();
            }
            [&mut self.fleet, &mut self.controller].into_iter().for_each(|unit| unit.step(2.0).unwrap());
            miss * miss
        });
        mean(&squares.collect::<Vec<_>>()[10..]).sqrt()
    }
}

#[test]
fn a_wrong_band_or_noise_is_noticed_and_does_little_harm() {
    for belief in [("deadband", 0.7.into()), ("noiseVariance", 1e-3.into()), ("noiseVariance", 0.0.into())] {
        for method in ["one-step", "switching"] {
            let mut wrong = Loop::new(&[], &[belief.clone(), ("method", method.into())], 0);
            let error = wrong.follow(0.2, 900);
            assert!(error < 0.02, "{method} with {belief:?}: {error}");
            assert!(method == "switching" || wrong.get("fallback") == 1.0, "{belief:?}");
        }
    }
    let mut right = Loop::new(&[], &[], 0);
    let steady = right.get("baselinePower");
    right.follow(0.2, 900);
    assert_eq!((right.get("fallback"), right.get("baselinePower")), (0.0, steady));
}

#[test]
fn feedback_needs_no_model_and_learns_a_delay_that_it_is_not_told() {
    let beliefs =
        [("method", "feedback".into()), ("heating", true.into()), ("ambientTemperature", 285.0.into())];
    let error = Loop::new(&[], &beliefs, 0).follow(0.2, 900);
    assert!(error < 0.015, "{error}");
    let [mut told, mut untold] =
        [5, 1].map(|delay| Loop::new(&[], &[("method", "feedback".into()), ("loopDelay", delay.into())], 4));
    let [told, untold] = [&mut told, &mut untold].map(|run| [(); 2].map(|()| run.follow(0.2, 900))[1]);
    assert!(untold < 1.3 * told, "{untold} against {told}");
}

#[test]
fn the_baseline_recovers_from_a_first_reading_that_was_not_steady() {
    let start = [("steadyStart", false.into()), ("initialOnFraction", 0.8.into())];
    let mut run = Loop::new(&start, &[("method", "feedback".into())], 0);
    let truth = run.get("baselinePower");
    run.follow(0.0, 7200);
    assert_near(run.get("baselinePower") / truth, 1.0, 0.1);
}

#[test]
fn what_has_been_learnt_continues_bit_for_bit_from_its_bytes() {
    let weather = |tick: u32| 303.0 + 0.01 * f64::from(tick);
    let priced = [("method", "price".into()), ("prices", "examples/signals/prices.csv".into())];
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/forecast.csv");
    std::fs::write(path, "time (h),temperature (degC)\n0,30\n12,36\n24,30\n").unwrap();
    let forecast = [&priced[..], &[("forecast", path.into())]].concat();
    let cases = [vec![("fleet", "central-air".into())], vec![("fleet", "storage-tanks".into())], forecast];
    for settings in cases {
        let mut original = instance("VirtualPowerPlant", &settings);
        original.set("deviceCount", 1000).unwrap();
        let steer = |run: &mut Instance, ticks: std::ops::Range<u32>| {
            for tick in ticks {
                run.set("ambientTemperature", weather(tick)).unwrap();
                run.set("powerRequest", 1e5 * wave(10.0 * f64::from(tick))).unwrap();
                run.step(10.0).unwrap();
            }
            outputs(run)
        };
        steer(&mut original, 0..41);
        let mut restored = instance("VirtualPowerPlant", &[]);
        restored.restore(&restored.read_snapshot(&original.snapshot().to_bytes().unwrap()).unwrap()).unwrap();
        assert_eq!(steer(&mut restored, 41..70), steer(&mut original, 41..70), "{settings:?}");
    }
}

#[test]
fn the_baseline_lags_a_step_of_the_weather_as_the_fleet_does() {
    let settings = [("deviceCount", 200_000.into()), ("timeStep", 30.0.into())];
    let [mut fleet, mut estimator] = ["Population", "Estimator"].map(|unit| instance(unit, &settings));
    let hotter = [&settings[..], &[("ambientTemperature", 309.15.into())]].concat();
    let steady = instance("Estimator", &hotter).get_real("baselinePower");
    let before = estimator.get_real("baselinePower").unwrap();
    for unit in [&mut fleet, &mut estimator] {
        unit.step(300.0).unwrap();
        unit.set("ambientTemperature", 309.15).unwrap();
    }
    assert_eq!(estimator.get_real("baselinePower"), Ok(before));
    for _ in 0..48 {
        [&mut fleet, &mut estimator].into_iter().for_each(|unit| unit.step(300.0).unwrap());
        assert_near(
            estimator.get_real("baselinePower").unwrap() / fleet.get_real("power").unwrap(),
            1.0,
            0.01,
        );
    }
    // The closed form is good to 0.6 %.
    assert_near(estimator.get_real("baselinePower").unwrap() / steady.unwrap(), 1.0, 0.006);
}

#[test]
fn an_event_of_a_given_size_leaves_a_heating_fleet_alone_until_its_time() {
    let settings = [
        ("method", "event".into()),
        ("heating", true.into()),
        ("ambientTemperature", 281.15.into()),
        ("maxSetpointOffset", 1.0.into()),
        ("eventStart", 7200.0.into()),
        ("eventDuration", 7200.0.into()),
        ("eventShed", 6e6.into()),
        ("precoolTime", 3600.0.into()),
        ("precoolOffset", 0.2.into()),
    ];
    let mut plant = instance("VirtualPowerPlant", &settings);
    let baseline = plant.get_real("baselinePower").unwrap();
    let alone = powers(&mut instance("Population", &settings[1..3]), 320, 10.0);
    let power = powers(&mut plant, 1800, 10.0);
    assert_eq!(power[..320], alone);
    assert!(mean(&power[360..660]) > 1.1 * baseline);
    power[720..1440].chunks(90).for_each(|quarter| assert_near(baseline - mean(quarter), 6e6, 3e5));
    assert!(power[1440..].chunks(90).all(|quarter| mean(quarter) < 1.03 * baseline));
}

#[test]
fn events_and_forecasts_that_cannot_work_are_refused() {
    let endless = [("method", "event".into()), ("eventDuration", 80_000.0.into())];
    assert_refused(instance("Controller", &endless).start(0.0), &["add up to 87200 s", "less than"]);
    let settings = [
        ("method", "price".into()),
        ("prices", "examples/signals/prices.csv".into()),
        ("forecast", "examples/signals/hot-day.csv".into()),
    ];
    assert_refused(instance("Controller", &settings).start(1.5e5), &["forecast does not cover", "longer"]);
    assert_refused(instance("Controller", &[]).set("forecast", "examples/signals/prices.csv"), &["forecast"]);
}
