//! Many buses in one instance.

use thermofleet::{Instance, Value};

use crate::support::*;

const COUNTS: [i32; 7] = [3, 61, 0, 4500, 1, 130, 4000];

fn table(name: &str, rows: impl Iterator<Item = String>) -> Value {
    scratch_file(name, &format!("name,devices,fleet\n{}", rows.collect::<String>())).into()
}

fn array(run: &mut Instance, name: &str) -> Vec<f64> {
    let mut values = vec![0.0; run.array_length(name).unwrap()];
    run.get_array(name, &mut values).unwrap();
    values
}

/// A bus's voltage, frequency and offset in a step of 2.5 s.
fn inputs(bus: usize, step: usize) -> [f64; 3] {
    let voltage = match (step + 7 * bus) % 60 {
        20 if bus % 2 == 1 => 0.42,
        31..34 if bus == 6 => 0.0,
        other => 0.8 + 0.005 * other as f64,
    };
    [voltage, 50.0 + 0.1 * ((step / 9 + bus) % 7) as f64 - 0.3, 0.2 * ((step / 20 + bus) % 5) as f64 - 0.4]
}

#[test]
fn each_bus_draws_what_an_instance_of_its_own_would() {
    let buses = table("own.csv", COUNTS.iter().enumerate().map(|(bus, count)| format!("b{bus},{count}\n")));
    let fleets = [
        ("", 305.0),
        ("heat-pumps", 262.0),
        ("uk-cold-loads", 283.0),
        ("central-air", 308.0),
        ("hydronic-heat-pumps", 265.0),
        ("heat-pump-tanks", 283.0),
    ];
    for (nth, (fleet, ambient)) in fleets.into_iter().enumerate() {
        let common = [
            ("fleet", fleet.into()),
            ("ambientTemperature", ambient.into()),
            ("frequencyResponseShare", 0.6.into()),
            ("motorDynamics", (nth != 1).into()),
        ];
        let mut all = instance(
            "Population",
            &[&common[..], &[("buses", buses.clone()), ("threads", 2.into())]].concat(),
        );
        let alone = |bus: usize| {
            let place = [
                ("deviceCount", COUNTS[bus].into()),
                ("firstDevice", COUNTS[..bus].iter().sum::<i32>().into()),
            ];
            let mut run =
                (COUNTS[bus] > 0).then(|| instance("Population", &[&common[..], &place].concat()))?;
            run.start(0.0).map(|()| run).ok()
        };
        let mut each: Vec<_> = (0..COUNTS.len()).map(alone).collect();
        all.start(0.0).unwrap();
        for step in 0..160 {
            for (part, name) in ["busVoltage", "busFrequency", "busSetpointOffset"].into_iter().enumerate() {
                all.set_array(name, &std::array::from_fn::<_, 7, _>(|bus| inputs(bus, step)[part])).unwrap();
            }
            all.step(2.5).unwrap();
            let drawn = [array(&mut all, "busPower"), array(&mut all, "busReactivePower")];
            for (bus, run) in each.iter_mut().enumerate() {
                let expected = run.as_mut().map_or([0.0; 2], |run| {
                    ["voltage", "frequency", "setpointOffset"]
                        .into_iter()
                        .zip(inputs(bus, step))
                        .for_each(|(name, value)| run.set(name, value).unwrap());
                    [powers(run, 1, 2.5)[0], run.get_real("reactivePower").unwrap()]
                });
                assert_eq!([drawn[0][bus], drawn[1][bus]], expected, "{fleet}: bus {bus} in step {step}");
            }
        }
        let starts: f64 = each.iter_mut().flatten().map(|run| run.get_real("starts").unwrap()).sum();
        assert_eq!(all.get_real("starts"), Ok(starts));
        assert_resumes("Population", &mut all, |run| run.step(200.0).unwrap());
    }
}

#[test]
fn with_equal_inputs_the_buses_add_up_to_the_unsplit_fleet() {
    for (unit, fleet) in
        [("Population", "uk-cold-loads"), ("Population", "storage-tanks"), ("VirtualPowerPlant", "")]
    {
        let [mut whole, mut split] = ["", "777"].map(|buses| {
            instance(unit, &[("fleet", fleet.into()), ("buses", buses.into()), ("meterNoise", 0.0.into())])
        });
        for step in 0..40 {
            let [total, _] = [&mut whole, &mut split].map(|run| {
                run.set("voltage", 1.0 - 0.01 * f64::from(step % 7)).unwrap();
                let _ = run.set("setpointOffset", 0.01 * f64::from(step));
                powers(run, 1, 7.0)[0]
            });
            assert_near(array(&mut split, "busPower").iter().sum::<f64>() / total, 1.0, 1e-12);
        }
    }
}

#[test]
fn buses_may_have_fleets_of_their_own_and_a_controller_models_them_all() {
    let rows = ["a,3000,water-heaters\n", "b,5000\n", "c,0,uk-cold-loads\n", "d,2000,Water-Heaters\n"];
    let settings = [("buses", table("mixed.csv", rows.into_iter().map(String::from)))];
    let mut plant = instance("Population", &settings);
    let (by_bus, by_group) = (array(&mut plant, "busPower"), array(&mut plant, "groupPower"));
    let heaters = instance("Population", &[("fleet", "water-heaters".into()), ("deviceCount", 5000.into())])
        .get_real("power")
        .unwrap();
    assert_near((by_bus[0] + by_bus[3]) / heaters, 1.0, 0.25);
    assert_eq!(
        (by_group.len(), by_group[0], by_group[1], by_bus[2]),
        (2, by_bus[0] + by_bus[3], by_bus[1], 0.0)
    );
    assert_near(by_bus[1] / 5000.0 / RATED, 0.43, 0.03);
    let baseline = instance("Controller", &settings).get_real("baselinePower").unwrap();
    assert_near(baseline / mean(&powers(&mut plant, 30, 10.0)), 1.0, 0.03);
}

#[test]
fn a_buses_voltage_counts_from_the_start_and_multiplies_the_common_one() {
    let mut run = instance("Population", &[("fleet", "water-heaters".into()), ("buses", "2".into())]);
    let nominal = array(&mut run, "busPower");
    run.set("busVoltage[2]", 0.9).unwrap();
    assert_near(run.get_real("busPower[2]").unwrap() / nominal[1], 0.81, 1e-12);
    run.start(0.0).unwrap();
    run.set("voltage", 1.1).unwrap();
    run.step(0.001).unwrap();
    assert_near(run.get_real("busPower[2]").unwrap() / nominal[1], 0.99 * 0.99, 1e-12);
}

#[test]
fn a_refused_array_changes_nothing() {
    let mut run = instance("Population", &[]);
    assert_refused(run.set_array("busVoltage", &[1.0]), &["buses"]);
    run.set("buses", "3").unwrap();
    assert_refused(run.set_array("busVoltage", &[0.9, 230.0, 1.0]), &["busVoltage[2]", "230"]);
    assert_refused(run.set_array("busVoltage", &[0.9, 1.0]), &["3 elements", "has 2"]);
    assert_refused(run.set_array("busPower", &[0.0; 3]), &["output"]);
    assert_refused(run.set_array("busVoltages", &[1.0; 3]), &["did you mean \"busVoltage\""]);
    assert_refused(run.set("busVoltage[4]", 1.0), &["3 buses"]);
    assert_eq!(array(&mut run, "busVoltage"), [1.0; 3]);
    run.set("sampleSize", 100).unwrap();
    assert_refused(run.start(0.0), &["sampleSize", "buses"]);
}

#[test]
fn a_bad_table_is_refused_with_its_row() {
    let too_many: String = (0..100_001).map(|bus| format!("b{bus},1\n")).collect();
    for (text, words) in [
        ("name,devices\na,1\n\n,2\n", &["row 4", "no name"][..]),
        ("name,devices\na,1\nb,1\n a ,2\n", &["row 4", "\"a\"", "row 2"]),
        ("name,devices\na,1\nb,-2\n", &["row 3", "-2"]),
        ("name,devices\na,0\nb,0\n", &["row 3", "sum to 0"]),
        ("name;devices\na;1.000\n", &["row 2", "separators"]),
        ("name,devices\na,1,000\n", &["row 2", "no column"]),
        ("name,devices\na,1\nb,2\nGrand total,3\n", &["row 4", "sum of the rows"]),
        ("name,devices\na,2.5\n", &["row 2", "whole number"]),
        ("name,devices,flet\na,1,\n", &["row 1", "did you mean \"fleet\""]),
        ("name,devices,fleet\na,1,central-ari\n", &["row 2", "central-air"]),
        ("", &["no bus"]),
        (&too_many, &["row 100001", "100000"]),
    ] {
        assert_refused(instance("Population", &[]).set("buses", scratch_file("bad.csv", text)), words);
    }
    for count in ["0", "-3", "2.5", "100001"] {
        assert_refused(instance("Population", &[]).set("buses", count), &[count, "1 to 100000"]);
    }
}

#[test]
fn a_table_means_the_same_however_it_is_saved() {
    let read = |text: &str| {
        array(&mut instance("Population", &[("buses", scratch_file("saved.csv", text).into())]), "busPower")
    };
    let plain = read("name,devices\na,30\nb,400\n");
    for text in [
        "\u{feff}sep=;\r\nBus;Device count;\r\n\"a;1\";30;\r\n;;\r\nb;400.0;\r\n",
        "a\t30\nb\t4e2",
        "name,kV,homes,remarks\na,0.4,30,new\nb,11,400\n",
        ",devices,name\n0,30,7\n1, 400 ,\"x \"\"y\"\"\"\n",
    ] {
        assert_eq!(read(text), plain, "{text}");
    }
    assert_eq!(
        array(&mut instance("Population", &[("buses", "tests/fixtures/buses-v1.json".into())]), "busPower")
            [..2],
        plain
    );
}
