//! What must hold for every preset of houses and tanks, in every unit.

use thermofleet::{
    Instance, Value,
    fleet::{Fleet, Inputs, Setup},
    population::{Instructions, Options, Population},
};

use crate::support::*;

/// Each with an outdoor temperature that keeps it busy, K.
pub const HOMES: [(&str, f64); 5] = [
    ("central-air", 306.0),
    ("ducted-heat-pumps", 266.0),
    ("hydronic-heat-pumps", 266.0),
    ("storage-tanks", 283.0),
    ("heat-pump-tanks", 283.0),
];
const MORNING: f64 = 5.5 * 3600.0;

fn started(unit: &str, (fleet, outdoor): (&str, f64), more: &[(&str, Value)]) -> Instance {
    let mut run =
        instance(unit, &[&[("fleet", fleet.into()), ("ambientTemperature", outdoor.into())], more].concat());
    run.start(MORNING).unwrap();
    run
}

#[test]
fn houses_and_tanks_give_the_same_bits_on_any_instructions_threads_batching_and_split() {
    for (name, outdoor) in HOMES {
        let inputs = with(|inputs: &mut Inputs| {
            (inputs.ambient_temperature, inputs.solar_irradiance) = (outdoor, 200.0)
        });
        let run = |first: u32, count: u32, instructions: Instructions, batch: u32| {
            let setup = with(|setup: &mut Setup| {
                (setup.fleet, setup.device_count) = (Fleet::preset(name).unwrap(), count);
                (setup.start_inputs, setup.start_time) = (inputs, MORNING);
            });
            let options = with(|options: &mut Options| {
                (options.first_device, options.instructions, options.relays.share) =
                    (first, instructions, 0.7);
            });
            let mut fleet = Population::new(&setup, options).unwrap();
            for (frequency, command) in [(50.0, 0.0), (49.7, 0.01), (50.2, 0.0), (50.0, -0.02)] {
                let mut inputs = inputs;
                (inputs.frequency, inputs.switch_probability[3]) = (frequency, command);
                (0..70 / batch).for_each(|_| fleet.tick(&inputs, batch).unwrap());
            }
            (fleet.load().power, fleet.devices().collect::<Vec<_>>())
        };
        let whole = run(0, 5000, Instructions::Widest, 1);
        assert!(run(0, 5000, Instructions::Avx2, 70) == whole, "{name}");
        let parts = [run(0, 1111, Instructions::Portable, 7), run(1111, 3889, Instructions::Widest, 10)];
        assert!([&parts[0].1[..], &parts[1].1].concat() == whole.1, "{name}");
        assert_near((parts[0].0 + parts[1].0) / whole.0, 1.0, 1e-14);
    }
}

#[test]
fn relays_shed_houses_and_tanks_at_once_and_give_them_back_as_they_were() {
    for preset in HOMES {
        // Locked compressors cannot answer, and devices past the margin are not asked.
        let mut fleet = started(
            "Population",
            preset,
            &[("frequencyResponseShare", 1.0.into()), ("comfortMargin", 30.0.into())],
        );
        let before = powers(&mut fleet, 1, 10.0)[0];
        fleet.set("frequency", 49.0).unwrap();
        let shed = powers(&mut fleet, 2, 0.02)[1];
        fleet.set("frequency", 50.0).unwrap();
        let after = powers(&mut fleet, 1, 0.02)[0];
        assert!(shed < 0.12 * before, "{preset:?}: {shed} of {before}");
        assert!(after == before || preset.0 != "storage-tanks", "{after} {before}");
    }
}

#[test]
fn every_unit_and_method_takes_houses_and_tanks_and_continues_from_its_bytes() {
    for preset in HOMES {
        for (unit, method) in every_method() {
            if ["Grid", "Identifier"].contains(&unit) || ["q-learning", "price"].contains(&&*method) {
                continue;
            }
            let mut original =
                instance(unit, &[("fleet", preset.0.into()), ("ambientTemperature", preset.1.into())]);
            let _ = (
                original.set("method", method.clone()),
                original.set("deviceCount", 500),
                original.set("clusters", 2),
            );
            if let Err(refusal) = original.start(MORNING) {
                assert!(
                    refusal.to_string().contains("cannot represent lockoutTime"),
                    "{unit} {method}: {refusal}"
                );
                continue;
            }
            let steer = |run: &mut Instance, offset: f64| {
                let _ = (
                    run.set("setpointOffset", offset),
                    run.set("powerRequest", 1e4 * offset),
                    run.set("measuredPower", 4e5),
                );
                (0..6).for_each(|_| run.step(10.0).unwrap());
                outputs(run)
            };
            steer(&mut original, 1.5);
            let mut restored = instance(unit, &[]);
            restored
                .restore(&restored.read_snapshot(&original.snapshot().to_bytes().unwrap()).unwrap())
                .unwrap();
            let expected = steer(&mut original, -1.0);
            assert_eq!(steer(&mut restored, -1.0), expected, "{preset:?} {unit} {method}");
            assert!(
                expected.iter().all(|(_, bits)| f64::from_bits(*bits).is_finite()),
                "{preset:?} {unit} {method}"
            );
        }
    }
}

#[test]
fn the_baseline_of_houses_and_tanks_is_what_they_draw_when_left_alone() {
    for preset in HOMES {
        let settings = [("deviceCount", 100_000.into()), ("timeStep", 30.0.into())];
        let (mut fleet, mut estimator) =
            (started("Population", preset, &settings), started("Estimator", preset, &settings));
        estimator.set("measuredPower", f64::NAN).unwrap();
        let truth = powers(&mut fleet, 240, 30.0);
        let baseline = |_| estimator.step(30.0).and_then(|()| estimator.get_real("baselinePower")).unwrap();
        let gap = rms_gap(&(0..240).map(baseline).collect::<Vec<_>>(), &truth) / mean(&truth);
        println!("{} {gap:.3}", preset.0);
        assert!(gap < 0.05, "{preset:?}: {gap}");
    }
}
