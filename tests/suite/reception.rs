//! Commands that are rounded, lost, late or overruled.

use thermofleet::{Instance, Value};

use crate::support::*;

fn fleet(settings: &[(&str, Value)]) -> Instance {
    let mut run = instance(
        "Population",
        &[&[("deviceCount", 20_000.into()), ("timeStep", 2.0.into())], settings].concat(),
    );
    run.start(0.0).unwrap();
    run
}

fn after(settings: &[(&str, Value)], input: &str, value: f64) -> Vec<f64> {
    let mut run = fleet(settings);
    run.set(input, value).unwrap();
    powers(&mut run, 8, 2.0)
}

#[test]
fn thermostats_round_an_offset_to_their_step() {
    for (given, rounded) in [(0.1, 0.0), (0.15, 0.25), (-0.6, -0.5)] {
        assert_eq!(
            after(&[("setpointResolution", 0.25.into())], "setpointOffset", given),
            after(&[], "setpointOffset", rounded)
        );
    }
}

#[test]
fn lost_and_late_commands_reach_the_share_that_they_should() {
    // An offset this large stops every device that has it.
    let usual = after(&[], "setpointOffset", 0.0);
    let reached = |settings: &[(&str, Value)], shares: [f64; 8]| {
        for ((power, usual), share) in
            after(settings, "setpointOffset", 20.0).into_iter().zip(&usual).zip(shares)
        {
            assert_near(1.0 - power / usual, share, 0.03);
        }
    };
    reached(&[("commandLoss", 0.6.into())], std::array::from_fn(|tick| 1.0 - 0.6_f64.powi(tick as i32 + 1)));
    reached(
        &[("commandDelayMin", 2.0.into()), ("commandDelayMax", 10.0.into())],
        [0.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0, 1.0],
    );
}

#[test]
fn switching_commands_are_lost_and_late_too() {
    let quiet = |more: &[(&str, Value)]| {
        after(&[&[("noiseVariance", 0.0.into())], more].concat(), "switchProbability", -0.5)
    };
    let (prompt, late) =
        (quiet(&[]), quiet(&[("commandDelayMin", 4.0.into()), ("commandDelayMax", 4.0.into())]));
    assert_near(late[1] / prompt[0], 2.0, 0.06);
    assert_near(late[2] / prompt[0], 1.0, 0.04);
    assert_near(quiet(&[("commandLoss", 0.5.into())])[0] / prompt[0], 1.5, 0.05);
}

#[test]
fn uncomfortable_households_opt_out_until_the_event_ends() {
    let settings = [
        ("noiseVariance", 0.0.into()),
        ("timeStep", 60.0.into()),
        ("optOutShare", 0.4.into()),
        ("optOutMargin", 1.0.into()),
    ];
    let mut run = fleet(&settings);
    let usual = run.get_real("power").unwrap();
    run.set("setpointOffset", 10.0).unwrap();
    // The houses warm by about 0.6 K an hour, and none has a margin below 0.5 K.
    run.step(1200.0).unwrap();
    assert_eq!((run.get_real("optedOutShare"), run.get_real("power")), (Ok(0.0), Ok(0.0)));
    run.step(6.0 * 3600.0).unwrap();
    assert_near(run.get_real("optedOutShare").unwrap(), 0.4, 0.01);
    assert_near(mean(&powers(&mut run, 36, 300.0)) / usual, 0.4, 0.04);
    run.set("setpointOffset", 0.0).unwrap();
    run.step(60.0).unwrap();
    assert_eq!(run.get_real("optedOutShare"), Ok(0.0));
}

#[test]
fn commands_on_their_way_survive_saving() {
    let mut run = fleet(&[
        ("commandLoss", 0.3.into()),
        ("commandDelayMax", 30.0.into()),
        ("optOutShare", 0.5.into()),
        ("optOutMargin", 0.1.into()),
        ("setpointResolution", 0.1.into()),
    ]);
    run.set("setpointOffset", 0.77).unwrap();
    run.set("switchProbability", 0.1).unwrap();
    run.step(15.0).unwrap();
    assert!(run.get_real("optedOutShare").unwrap() > 0.0);
    assert_resumes("Population", &mut run, |run| run.step(20.0).unwrap());
    assert_refused(
        instance("Population", &[("commandDelayMin", 5.0.into())]).start(0.0),
        &["commandDelayMax"],
    );
}

#[test]
fn an_offset_that_is_rounded_away_gets_a_warning() {
    for (offset, warned) in [(0.1, true), (0.5, false), (0.0, false)] {
        let mut run = fleet(&[("setpointResolution", 0.25.into()), ("setpointOffset", offset.into())]);
        run.step(2.0).unwrap();
        assert_eq!(run.take_warnings().concat().contains("round it to 0"), warned, "{offset}");
    }
}
