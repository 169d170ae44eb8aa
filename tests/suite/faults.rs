//! Voltage between ticks, and compressors in a fault.

use thermofleet::{Instance, Value, fleet::Fleet};

use crate::support::*;

const PLANTS: [&str; 4] = ["Population", "VirtualPowerPlant", "MarkovAggregate", "PdeAggregate"];

fn hold(run: &mut Instance, voltage: f64, time: f64) -> f64 {
    run.set("voltage", voltage).unwrap();
    powers(run, 1, time)[0]
}

fn with_motors(unit: &str, more: &[(&str, Value)]) -> Instance {
    instance(unit, &[&[("motorDynamics", true.into()), ("deviceCount", 20_000.into())], more].concat())
}

#[test]
fn power_follows_the_voltage_within_any_step_but_never_at_once() {
    for (unit, fleet, motors) in PLANTS
        .into_iter()
        .flat_map(|unit| [(unit, "", false), (unit, "", true), (unit, "water-heaters", false)])
    {
        let mut run = instance(unit, &[("fleet", fleet.into()), ("motorDynamics", motors.into())]);
        let before = hold(&mut run, 1.0, 3.0);
        run.set("voltage", 0.0).unwrap();
        run.step(0.0).unwrap();
        assert_eq!(run.get_real("power"), Ok(before), "{unit}");
        assert_eq!((hold(&mut run, 0.0, 1e-6), run.get_real("reactivePower")), (0.0, Ok(0.0)), "{unit}");
        assert_eq!(hold(&mut run, 0.0, 0.01), 0.0, "{unit}");
        if !fleet.is_empty() {
            assert_near(hold(&mut run, 0.9, 0.001) / before, 0.81, 1e-9);
        }
    }
}

#[test]
fn heat_counts_the_time_spent_at_each_voltage() {
    let fleet = scratch_file(
        "elements.json",
        r#"{"version": 1, "groups": [{"kind": "heating", "setpoint_degC": 0, "deadband_K": 50, "thermal_power_kW": 7, "cop": 1,
        "voltage_response": "resistive", "noise_variance_K2_per_s": 0, "resistance_K_per_kW": 10000, "capacitance_kWh_per_K": 1}]}"#,
    );
    let heat_over_energy = |unit: &str, pattern: &[(f64, f64)]| {
        let start = [
            ("steadyStart", false.into()),
            ("initialOnFraction", 1.0.into()),
            ("ambientTemperature", 273.15.into()),
        ];
        let mut run = instance(
            unit,
            &[&start[..], &[("fleet", fleet.clone().into()), ("deviceCount", 10.into())]].concat(),
        );
        let mut energy = 0.0;
        for (voltage, time) in pattern.repeat(120) {
            energy += time * hold(&mut run, voltage, time) / 10.0;
        }
        assert_near(
            energy,
            pattern.iter().map(|(voltage, time)| 120.0 * 7000.0 * voltage * voltage * time).sum(),
            1.0,
        );
        (run.get_real("meanTemperature").unwrap() - 273.15) * 3.6e6 / energy
    };
    // It lasts 15 s, so its changes fall on ticks and between them.
    let broken = [(1.0, 2.5), (0.0, 4.0), (0.7, 3.5), (1.1, 5.0)];
    assert_near(heat_over_energy("Population", &broken), 1.0, 0.001);
    assert_near(heat_over_energy("MarkovAggregate", &broken), 1.0, 0.001);
    // From so sharp a start the PDE's cells lose a little heat at any voltage.
    assert_near(
        heat_over_energy("PdeAggregate", &broken),
        heat_over_energy("PdeAggregate", &[(0.83, 15.0)]),
        0.001,
    );
}

/// The composite load model's motor D, written out plainly for one dip from 1 s on, in steps of 1 ms.
fn composite_load(dip: f64, length: usize, stall_voltage: f64) -> Vec<(f64, [f64; 2])> {
    let (mut measured, mut closed, mut relays, mut heat) = (1.0, 1.0_f64, 1.0, [0.1; 2]);
    let (mut low, mut high, mut under, mut stalled) = (0, 0, 0, [false; 2]);
    let moment = |millisecond: usize| {
        let voltage: f64 = if (1000..1000 + length).contains(&millisecond) { dip } else { 1.0 };
        measured += (voltage - measured) / 25.0;
        closed = closed
            .min(((measured - 0.4) / 0.1).clamp(0.0, 1.0))
            .max(((measured - 0.5) / 0.1).clamp(0.0, 1.0));
        (low, high) =
            (if voltage < stall_voltage { low + 1 } else { 0 }, if voltage > 0.95 { high + 1 } else { 0 });
        under = if measured < 0.6 { under + 1 } else { 0 };
        relays = if under >= 20 { 0.9 } else { relays };
        stalled = [stalled[0] || low >= 32, (stalled[1] || low >= 32) && high < 300];
        let (locked, knee, q) = (5.0 * voltage * voltage, 0.86 - voltage, 0.2917 - 6.0 * 0.14 * 0.14);
        let running = match [1.0 + 12.0 * knee.powf(3.2), q + 11.0 * knee.powf(2.5)] {
            _ if knee <= 0.0 => [1.0, q + 6.0 * knee * knee],
            [real, _] if locked < real => [locked; 2],
            curve => curve,
        };
        let mut drawn = [0.0; 2];
        for (class, share) in [0.8, 0.2].into_iter().enumerate() {
            heat[class] += (if stalled[class] { locked } else { 0.1 } - heat[class]) / 15_000.0;
            let each = if stalled[class] {
                [locked * ((1.9 - heat[class]) / 1.2).clamp(0.0, 1.0); 2]
            } else {
                running
            };
            drawn = [0, 1].map(|part| drawn[part] + share * closed * relays * each[part]);
        }
        (voltage, drawn)
    };
    (0..9500).map(moment).collect()
}

#[test]
fn every_plant_follows_the_composite_load_model_through_dips() {
    for (dip, length, stall_voltage) in
        [(0.5, 100, 0.55), (0.43, 200, 0.45), (0.65, 400, 0.45), (0.3, 20, 0.45), (0.0, 80, 0.45)]
    {
        let expected = composite_load(dip, length, stall_voltage);
        let highest = peak(&expected.iter().map(|(_, drawn)| drawn[0]).collect::<Vec<_>>());
        for unit in PLANTS {
            let mut run = with_motors(unit, &[("stallVoltage", stall_voltage.into())]);
            let before = run.get_real("power").unwrap();
            for (at, &(voltage, _)) in expected.iter().enumerate() {
                let drawn = [hold(&mut run, voltage, 0.001), run.get_real("reactivePower").unwrap()]
                    .map(|drawn| drawn / before);
                // The plants' clock is four times as coarse.
                let near = &expected[at.saturating_sub(5)..expected.len().min(at + 6)];
                let gap = |part: usize| {
                    let values: Vec<f64> = near.iter().map(|(_, drawn)| drawn[part]).collect();
                    (drawn[part] - peak(&values))
                        .max(values.iter().copied().fold(f64::MAX, f64::min) - drawn[part])
                };
                assert!(
                    gap(0).max(gap(1)) < 0.02 * highest,
                    "{unit} at {at} ms of {dip}: {drawn:?}, {:?}",
                    expected[at]
                );
            }
        }
    }
}

#[test]
fn a_dip_above_the_stall_voltage_stalls_nothing_and_nor_do_inverters_and_elements() {
    for (fleet, dip, ambient) in
        [("central-air", 0.46, 308.0), ("hydronic-heat-pumps", 0.2, 273.0), ("storage-tanks", 0.2, 283.0)]
    {
        let mut run = with_motors(
            "Population",
            &[("fleet", fleet.into()), ("ambientTemperature", ambient.into()), ("deviceCount", 2000.into())],
        );
        let before = hold(&mut run, 1.0, 1.0);
        hold(&mut run, dip, 0.5);
        assert_eq!(run.get_real("stalledShare"), Ok(0.0), "{fleet}");
        let after = hold(&mut run, 1.0, 0.2) / before;
        // Under-voltage relays take a tenth of the on/off compressors.
        assert_near(after, if dip > 0.45 { 0.9 } else { 1.0 }, 0.03);
        assert_eq!(run.take_warnings().concat().contains("no on/off compressors"), dip < 0.45, "{fleet}");
    }
}

#[test]
fn only_running_compressors_stall_and_those_that_trip_come_back_to_warmer_houses() {
    let hot = [
        ("fleet", "central-air".into()),
        ("ambientTemperature", 308.15.into()),
        ("deviceCount", 10_000.into()),
    ];
    let rebounds = ["Population", "MarkovAggregate"].map(|unit| {
        let [mut faulted, mut spared] = [(); 2].map(|()| with_motors(unit, &hot));
        let (running, before) = (faulted.get_real("onFraction").unwrap(), hold(&mut faulted, 1.0, 1.0));
        hold(&mut faulted, 0.4, 0.1);
        let out = |run: &mut Instance| {
            ["stalledShare", "trippedShare"].map(|name| run.get_real(name).unwrap() / running)
        };
        assert_near(out(&mut faulted).iter().sum(), 1.0, 1e-9);
        assert_near(out(&mut faulted)[0], 0.9, 0.02);
        assert!(hold(&mut faulted, 1.0, 8.0) < 0.22 * before);
        faulted.step(110.9).unwrap();
        spared.step(120.0).unwrap();
        // The air of a home, 0.67 kWh/K, has lacked some 7.5 kW for two minutes, and passed a little of that on.
        let warmer =
            faulted.get_real("meanTemperature").unwrap() - spared.get_real("meanTemperature").unwrap();
        assert_near(warmer / (0.82 * running * 7.5 / 30.0 / 0.67), 0.9, 0.2);
        for (time, tripped) in [(0.0, 0.82), (190.0, 0.41), (200.0, 0.0)] {
            faulted.step(time).unwrap();
            assert_eq!(out(&mut faulted)[0], 0.0);
            assert_near(out(&mut faulted)[1], tripped, 0.03);
        }
        spared.step(390.0).unwrap();
        let [after, usual] = [faulted, spared].map(|mut run| powers(&mut run, 20, 60.0));
        assert!(after[0] > 1.3 * usual[0], "{unit}");
        mean(&after) / mean(&usual)
    });
    assert_near(rebounds[1], rebounds[0], 0.05);
}

#[test]
fn after_a_long_outage_compressors_start_afresh_and_draw_inrush() {
    for unit in ["Population", "MarkovAggregate"] {
        let mut run = with_motors(unit, &[]);
        hold(&mut run, 0.0, 601.0);
        assert_eq!(run.get_real("stalledShare"), Ok(0.0));
        let (starting, running) = (hold(&mut run, 1.0, 0.04), hold(&mut run, 1.0, 3.0));
        assert!((3.5..5.0).contains(&(starting / running)), "{unit}: {starting} for {running}");
        assert_eq!(run.get_real("stalledShare"), Ok(0.0));
    }
}

#[test]
fn a_start_draws_its_inrush_after_the_tick_and_a_calm_fleet_is_as_without_dynamics() {
    let all_off =
        [("steadyStart", false.into()), ("initialOnFraction", 0.0.into()), ("switchProbability", 1.0.into())];
    let mut run = with_motors("Population", &all_off);
    let on_tick = hold(&mut run, 1.0, 10.0);
    let extra: f64 = powers(&mut run, 1000, 0.004).iter().map(|power| 0.004 * (power / on_tick - 1.0)).sum();
    assert_near(extra, 4.0 * 0.15, 0.01);
    for unit in PLANTS {
        let [with, without] =
            [true, false].map(|on| powers(&mut with_motors(unit, &[("motorDynamics", on.into())]), 10, 10.0));
        assert!(rms_gap(&with, &without) < 1e-9 * mean(&without), "{unit}");
    }
}

#[test]
fn running_power_follows_the_frequency() {
    let mut run = with_motors("Population", &[]);
    let before = [hold(&mut run, 1.0, 0.1), run.get_real("reactivePower").unwrap()];
    run.set("frequency", 49.0).unwrap();
    assert_near(hold(&mut run, 1.0, 0.1) / before[0], 0.98, 1e-9);
    assert_near(run.get_real("reactivePower").unwrap() / before[1], 1.066, 1e-9);
}

#[test]
fn a_fault_does_not_depend_on_the_masters_step_and_resumes_from_a_saved_state() {
    for unit in PLANTS {
        let run = |parts: usize| {
            let mut run = with_motors(
                unit,
                &[
                    ("deviceCount", 5000.into()),
                    ("frequencyResponseShare", 0.5.into()),
                    ("frequency", 49.9.into()),
                ],
            );
            for (voltage, time) in [(1.0, 7.0), (0.42, 0.12), (0.9, 4.0)] {
                (0..parts).for_each(|_| _ = hold(&mut run, voltage, time / parts as f64));
            }
            run
        };
        let (mut whole, mut cut) = (run(1), run(37));
        assert_near(cut.get_real("power").unwrap() / whole.get_real("power").unwrap(), 1.0, 1e-9);
        assert!(whole.get_real("stalledShare").unwrap() * whole.get_real("trippedShare").unwrap() > 0.0);
        assert_resumes(unit, &mut whole, |run| _ = hold(run, 1.0, 300.0));
        let mut early = instance(unit, &[]);
        hold(&mut early, 0.0, 4.0);
        assert_resumes(unit, &mut early, |run| _ = hold(run, 1.0, 30.0));
    }
}

#[test]
fn a_groups_motor_is_read_by_the_composite_models_names() {
    let text = |keys: &str| {
        format!(
            r#"{{"version": 1, "groups": [{{"kind": "cooling", "setpoint_degC": 20, "deadband_K": 0.5, "thermal_power_kW": 14,
        "cop": 2.5, "resistance_K_per_kW": 2, "capacitance_kWh_per_K": 10, {keys}}}]}}"#
        )
    };
    let fleet = scratch_file(
        "motor.json",
        &text(r#""motor": {"Vstall": 0.7, "Rstall": 0.124, "Xstall": 0.114, "Fuvr": 0}"#),
    );
    let mut run = with_motors("Population", &[("fleet", fleet.into())]);
    let before = hold(&mut run, 1.0, 1.0);
    hold(&mut run, 0.65, 0.1);
    assert_near(hold(&mut run, 1.0, 0.1) / before, 0.124 / (0.124 * 0.124 + 0.114 * 0.114), 1e-6);
    assert_refused(Fleet::from_json(&text(r#""motor": {"Tstal": 1}"#)), &["Tstall"]);
    assert_refused(Fleet::from_json(&text(r#""motor": {"Th1t": 3}"#)), &["Th1t", "Th2t"]);
    assert_refused(
        Fleet::from_json(&text(r#""voltage_response": "resistive", "motor": {}"#)),
        &["motor", "on/off compressors"],
    );
}
