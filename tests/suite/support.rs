use thermofleet::{
    Instance, Value,
    device::Device,
    fleet::{Fleet, Inputs, Setup, Spread, Start},
};

pub const SYNCHRONISED: Start = Start::Synchronised { on_fraction: 0.5, temperature_spread: 0.0 };
/// The mean rated power of a default device, W.
pub const RATED: f64 = 5600.0;

/// A default value with some changes.
pub fn with<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut value = T::default();
    change(&mut value);
    value
}

pub fn setup(count: u32, spread: Spread, change: impl FnOnce(&mut Device)) -> Setup {
    with(|setup: &mut Setup| {
        setup.device_count = count;
        setup.fleet = Fleet::around(with(change), spread).unwrap();
    })
}

pub fn offset(kelvin: f64) -> Inputs {
    with(|inputs: &mut Inputs| inputs.setpoint_offset = kelvin)
}

pub fn instance(unit: &str, settings: &[(&str, Value)]) -> Instance {
    let mut instance = Instance::new(unit).unwrap();
    for (name, value) in settings {
        instance.set(name, value.clone()).unwrap();
    }
    instance
}

/// The bits of every output.
pub fn outputs(instance: &mut Instance) -> Vec<(String, u64)> {
    let names: Vec<_> =
        instance.variables().filter(|(_, causality)| *causality == thermofleet::Causality::Output).collect();
    names.into_iter().map(|(name, _)| (name.clone(), instance.get_real(&name).unwrap().to_bits())).collect()
}

/// The power after each of `count` steps.
pub fn powers(unit: &mut Instance, count: usize, step: f64) -> Vec<f64> {
    (0..count).map(|_| unit.step(step).and_then(|()| unit.get_real("power")).unwrap()).collect()
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn rms_gap(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    mean(&a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).collect::<Vec<_>>()).sqrt()
}

pub fn peak(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

#[track_caller]
pub fn assert_refused<T>(outcome: thermofleet::Result<T>, words: &[&str]) {
    let Err(error) = outcome else { panic!("accepted, where a message with {words:?} was due") };
    for word in words {
        assert!(error.to_string().contains(word), "{word:?} is not in: {error}");
    }
}

/// Each unit with each choice of its `method`, read from the message that refuses an unknown one.
pub fn every_method() -> Vec<(&'static str, String)> {
    let methods = |unit: &'static str| {
        let message = instance(unit, &[]).set("method", "?").unwrap_err().to_string();
        let choices = message.split_once("must be one of ").map_or("", |(_, choices)| choices);
        choices.split(", ").map(|method| (unit, method.to_string())).collect::<Vec<_>>()
    };
    Instance::units().flat_map(methods).collect()
}

/// The path of a new file with this text.
pub fn scratch_file(name: &str, text: &str) -> String {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path.to_str().unwrap().into()
}

/// Saves a run as bytes, and checks that the copy goes on exactly as the run does.
#[track_caller]
pub fn assert_resumes(unit: &str, run: &mut Instance, go_on: impl Fn(&mut Instance)) {
    let mut copy = instance(unit, &[]);
    copy.restore(&copy.read_snapshot(&run.snapshot().to_bytes().unwrap()).unwrap()).unwrap();
    assert_eq!(copy.get_real("power"), run.get_real("power"), "{unit}");
    go_on(run);
    go_on(&mut copy);
    assert_eq!(outputs(&mut copy), outputs(run), "{unit}");
}
