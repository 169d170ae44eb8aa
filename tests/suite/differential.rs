//! Fleets and features drawn at random: each aggregate follows the population, or says at the start why not.

use rand::prelude::*;
use thermofleet::Value;

use crate::support::*;

/// The RMS gap in power, over the mean power.
const ALLOWED: f64 = 0.03;
const MODELS: [(&str, &str); 5] = [
    ("MarkovAggregate", "clustered"),
    ("PdeAggregate", "fokker-planck"),
    ("MarkovAggregate", "averaged"),
    ("MarkovAggregate", "bins"),
    ("PdeAggregate", "diffusion-advection"),
];
/// Each fleet, the range of its weather in °C, and its dead band.
const FLEETS: [(&str, (f64, f64), f64); 6] = [
    ("", (27.0, 38.0), 0.5),
    ("air-conditioners", (29.0, 40.0), 1.0),
    ("heat-pumps", (-12.0, 8.0), 1.0),
    ("water-heaters", (0.0, 25.0), 6.0),
    ("uk-cold-loads", (0.0, 20.0), 3.0),
    ("tests/fixtures/two-masses.json", (29.0, 38.0), 1.0),
];

#[derive(Debug)]
struct Case {
    settings: Vec<(&'static str, Value)>,
    start: f64,
    /// An input, its value, and the minutes in which it has that.
    events: Vec<(&'static str, f64, std::ops::Range<u32>)>,
}

impl Case {
    fn draw(number: u64) -> Self {
        let random = &mut StdRng::seed_from_u64(number);
        let (fleet, (cold, warm), band) = FLEETS[number as usize % FLEETS.len()];
        let mut settings = vec![
            ("fleet", fleet.into()),
            ("deviceCount", 200_000.into()),
            ("ambientTemperature", (273.15 + random.random_range(cold..warm)).into()),
            ("timeStep", (*[10.0, 20.0, 30.0, 60.0].choose(random).unwrap()).into()),
        ];
        if random.random_bool(0.3) {
            settings.push(("lockoutTime", random.random_range(60.0..300.0).into()));
        }
        let mut events = Vec::new();
        let mut event = |random: &mut StdRng, name, values: std::ops::Range<f64>| {
            let from = random.random_range(5..60);
            events.push((name, random.random_range(values), from..from + random.random_range(5..40)));
        };
        if random.random_bool(0.6) {
            settings.push(("frequencyResponseShare", random.random_range(0.3..1.3_f64).min(1.0).into()));
            let frequencies = if random.random_bool(0.75) { 49.3..49.9 } else { 50.1..50.6 };
            event(random, "frequency", frequencies);
        }
        if random.random_bool(0.4) {
            event(random, "voltage", 0.88..1.1);
        }
        if random.random_bool(0.4) {
            event(random, "setpointOffset", -0.3 * band..0.3 * band);
        }
        Self { settings, start: 3600.0 * f64::from(random.random_range(0..24)), events }
    }

    /// The power in each minute of three hours, or the reason for distrust that the unit gave at the start.
    fn run(&self, unit: &str, method: &str) -> Result<Vec<f64>, String> {
        let mut run = instance(unit, &self.settings);
        let _ = run.set("method", method);
        run.start(self.start).map_err(|refusal| refusal.to_string())?;
        if let Some(warning) = run.take_warnings().into_iter().find(|warning| warning.contains("may be off"))
        {
            return Err(warning);
        }
        let usual: Vec<f64> = self.events.iter().map(|(name, ..)| run.get_real(name).unwrap()).collect();
        let minute = |minute| {
            for ((name, value, minutes), usual) in self.events.iter().zip(&usual) {
                run.set(name, if minutes.contains(&minute) { *value } else { *usual }).unwrap();
            }
            powers(&mut run, 1, 60.0)[0]
        };
        Ok((0..180).map(minute).collect())
    }
}

/// `THERMOFLEET_CASES=200` tries more.
#[test]
fn every_aggregate_follows_the_population_or_warns_at_the_start() {
    let count = std::env::var("THERMOFLEET_CASES").map_or(18, |count| count.parse().unwrap());
    let (mut misses, mut excused) = (Vec::new(), 0);
    for case in (0..count).map(Case::draw) {
        let truth = case.run("Population", "").unwrap();
        println!("{case:?}");
        for (unit, method) in MODELS {
            match case.run(unit, method).map(|powers| rms_gap(&powers, &truth) / mean(&truth)) {
                Ok(gap) => {
                    println!("    {method}: {gap:.4}");
                    misses.extend((gap > ALLOWED).then(|| format!("{method} is {gap:.3} off on {case:?}")));
                }
                Err(_) => excused += u64::from(method == MODELS[0].1),
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
    assert!(3 * excused <= count, "the default method warns in {excused} cases, so its warnings say little");
}

#[test]
fn cold_loads_that_relays_held_past_the_margin_rebound_alike_in_every_model() {
    let case = Case {
        settings: vec![
            ("fleet", "uk-cold-loads".into()),
            ("deviceCount", 200_000.into()),
            ("ambientTemperature", 283.15.into()),
            ("frequencyResponseShare", 1.0.into()),
            ("timeStep", 20.0.into()),
        ],
        start: 0.0,
        events: vec![("frequency", 49.4, 5..35)],
    };
    let truth = case.run("Population", "").unwrap();
    assert_near(peak(&truth) / truth[0], 2.07, 0.1);
    for (unit, method) in &MODELS[..2] {
        let powers = case.run(unit, method).unwrap();
        println!(
            "{method}: {:.3} for {:.3}, {:.4}",
            peak(&powers) / truth[0],
            peak(&truth) / truth[0],
            rms_gap(&powers, &truth) / mean(&truth)
        );
        assert_near(peak(&powers) / peak(&truth), 1.0, ALLOWED);
        assert!(rms_gap(&powers, &truth) < ALLOWED * mean(&truth));
    }
}
