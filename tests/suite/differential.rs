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
const FLEETS: [(&str, (f64, f64), f64); 11] = [
    ("", (27.0, 38.0), 0.5),
    ("air-conditioners", (29.0, 40.0), 1.0),
    ("heat-pumps", (-12.0, 8.0), 1.0),
    ("water-heaters", (0.0, 25.0), 6.0),
    ("uk-cold-loads", (0.0, 20.0), 3.0),
    ("tests/fixtures/two-masses.json", (29.0, 38.0), 1.0),
    ("central-air", (34.0, 42.0), 1.0),
    ("ducted-heat-pumps", (-12.0, 2.0), 1.0),
    ("hydronic-heat-pumps", (-10.0, 5.0), 1.0),
    ("storage-tanks", (0.0, 25.0), 5.5),
    ("heat-pump-tanks", (0.0, 25.0), 5.5),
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
            ("timeStep", (*[10.0, 20.0, 30.0, 60.0, 60.0].choose(random).unwrap()).into()),
        ];
        if random.random_bool(0.3) {
            settings.push(("lockoutTime", random.random_range(60.0..300.0).into()));
        }
        let mut events = Vec::new();
        let mut event = |random: &mut StdRng, name, values: std::ops::Range<f64>| {
            let from = random.random_range(5..30);
            events.push((name, random.random_range(values), from..from + random.random_range(5..40)));
        };
        if random.random_bool(0.6) {
            settings.push(("frequencyResponseShare", random.random_range(0.2..1.2_f64).min(1.0).into()));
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

    fn holds_cold_loads_for_long(&self) -> bool {
        let is_long_hold = |(name, value, minutes): &(&str, f64, std::ops::Range<u32>)| {
            *name == "frequency" && *value < 49.6 && minutes.len() >= 25
        };
        self.settings[0].1 == "uk-cold-loads".into() && self.events.iter().any(is_long_hold)
    }

    /// The power in each minute of two hours, and the gap that the unit's warnings at the start allow it.
    /// `None` if it refuses the case, or warns without a limit.
    fn run(&self, unit: &str, method: &str) -> Option<(Vec<f64>, f64)> {
        let mut run = instance(unit, &self.settings);
        let _ = run.set("method", method);
        run.start(self.start).ok()?;
        let warnings = run.take_warnings().concat();
        if warnings.contains("which this method misses") {
            return None;
        }
        let stated = warnings.split_once(" percent").and_then(|(before, _)| before.rsplit(' ').next());
        let allowed = stated.map_or(ALLOWED, |percent| percent.parse::<f64>().unwrap() / 100.0);
        let usual: Vec<f64> = self.events.iter().map(|(name, ..)| run.get_real(name).unwrap()).collect();
        let minute = |minute| {
            for ((name, value, minutes), usual) in self.events.iter().zip(&usual) {
                run.set(name, if minutes.contains(&minute) { *value } else { *usual }).unwrap();
            }
            powers(&mut run, 1, 60.0)[0]
        };
        Some(((0..120).map(minute).collect(), allowed))
    }
}

/// `THERMOFLEET_CASES=200` tries more.
#[test]
fn every_aggregate_follows_the_population_or_warns_at_the_start() {
    let count =
        std::env::var("THERMOFLEET_CASES").map_or(FLEETS.len() as u64, |count| count.parse().unwrap());
    let mut misses = Vec::new();
    // So few draws may hold none of these, which are the hardest for an aggregate's relays.
    let long_hold = (count..).map(Case::draw).find(Case::holds_cold_loads_for_long);
    for case in (0..count).map(Case::draw).chain(long_hold) {
        let (truth, _) = case.run("Population", "").unwrap();
        println!("{case:?}");
        for (nth, (unit, method)) in MODELS.into_iter().enumerate() {
            let Some((powers, allowed)) = case.run(unit, method) else {
                assert!(nth >= 2, "the default method {method} gives up on {case:?}");
                continue;
            };
            let gap = rms_gap(&powers, &truth) / mean(&truth);
            println!("    {method}: {gap:.4} of {allowed}");
            misses.extend((gap > allowed).then(|| format!("{method} is {gap:.3} off on {case:?}")));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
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
    let (truth, _) = case.run("Population", "").unwrap();
    assert_near(peak(&truth) / truth[0], 2.07, 0.1);
    for (unit, method) in &MODELS[..2] {
        let (powers, allowed) = case.run(unit, method).unwrap();
        println!(
            "{method}: {:.3} for {:.3}, {:.4}",
            peak(&powers) / truth[0],
            peak(&truth) / truth[0],
            rms_gap(&powers, &truth) / mean(&truth)
        );
        assert_near(peak(&powers) / peak(&truth), 1.0, ALLOWED);
        assert!(rms_gap(&powers, &truth) < allowed * mean(&truth));
    }
}
