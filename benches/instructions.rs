//! A tick of each preset on each instruction set that this processor has.
//!
//! With the arguments `PRESET DEVICES START`, it is that fleet on AVX2, as a rival of `rivals.py`.

use std::{env, error::Error, io, time::Instant};

use thermofleet::{
    Result,
    fleet::{Fleet, Inputs, Setup},
    population::{Instructions, Options, Population},
};

const DEVICES: u32 = 100_000;
const ROUNDS: usize = 15;
const TICKS: u32 = 20;
/// Each with an outdoor temperature at which it works, K.
const PRESETS: [(&str, f64); 8] = [
    ("", 305.15),
    ("air-conditioners", 305.15),
    ("uk-cold-loads", 283.15),
    ("central-air", 305.15),
    ("ducted-heat-pumps", 273.15),
    ("hydronic-heat-pumps", 273.15),
    ("storage-tanks", 283.15),
    ("heat-pump-tanks", 283.15),
];

/// Nanoseconds for a device, in the quickest of rounds that the three take in turn.
fn times(setup: &Setup) -> Result<[f64; 3]> {
    let mut fleets = Vec::new();
    for instructions in [Instructions::Widest, Instructions::Avx2, Instructions::Portable] {
        let mut options = Options::default();
        options.instructions = instructions;
        fleets.push(Population::new(setup, options)?);
    }
    let mut quickest = [f64::MAX; 3];
    for _ in 0..ROUNDS {
        for (fleet, quickest) in fleets.iter_mut().zip(&mut quickest) {
            let start = Instant::now();
            (0..TICKS).try_for_each(|_| fleet.tick(&setup.start_inputs, 1))?;
            *quickest = quickest.min(1e9 * start.elapsed().as_secs_f64() / f64::from(TICKS * DEVICES));
        }
    }
    assert!(fleets.iter().all(|fleet| fleet.load() == fleets[0].load()));
    Ok(quickest)
}

/// The processor time of this process, s.
#[cfg(unix)]
#[allow(unsafe_code)]
fn clock() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only to `time`.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) }, 0);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

/// The time on the clock stands in for it.
#[cfg(not(unix))]
fn clock() -> f64 {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}

/// Answers each line `TICKS KELVIN SUN` with the seconds that those ticks took, and a device's mean power in W.
fn take_turns(preset: &str, devices: u32, start: f64) -> std::result::Result<(), Box<dyn Error>> {
    let (mut setup, mut options, mut started) = (Setup::default(), Options::default(), None);
    (setup.fleet, setup.device_count, setup.start_time) = (Fleet::preset(preset)?, devices, start);
    options.instructions = Instructions::Avx2;
    for line in io::stdin().lines() {
        let (line, mut inputs) = (line?, Inputs::default());
        let [ticks, kelvin, sun] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(format!("{line:?} is no turn; give TICKS KELVIN SUN").into());
        };
        (inputs.ambient_temperature, inputs.solar_irradiance) = (kelvin.parse()?, sun.parse()?);
        setup.start_inputs = inputs;
        let fleet = match &mut started {
            Some(fleet) => fleet,
            None => started.insert(Population::new(&setup, options)?),
        };
        let (ticks, mut power, before) = (ticks.parse::<u32>()?, 0.0, clock());
        for _ in 0..ticks {
            fleet.tick(&inputs, 1)?;
            power += fleet.load().power;
        }
        println!("turn {} {}", clock() - before, power / f64::from(ticks) / f64::from(devices));
    }
    Ok(())
}

fn main() -> std::result::Result<(), Box<dyn Error>> {
    // Cargo adds `--bench`.
    match &env::args().skip(1).filter(|word| word != "--bench").collect::<Vec<_>>()[..] {
        [] => Ok(table()?),
        [preset, devices, start] => take_turns(preset, devices.parse()?, start.parse()?),
        words => Err(format!("{words:?} names no fleet; give PRESET DEVICES START, or nothing").into()),
    }
}

fn table() -> Result<()> {
    println!("| Fleet | ns a device-tick | AVX2 over that | Portable over AVX2 |\n|---|---|---|---|");
    for (name, ambient) in PRESETS {
        let (mut setup, mut inputs) = (Setup::default(), Inputs::default());
        (inputs.ambient_temperature, inputs.solar_irradiance) = (ambient, 300.0);
        (setup.device_count, setup.start_time, setup.start_inputs) = (DEVICES, 43_200.0, inputs);
        setup.fleet = if name.is_empty() { setup.fleet } else { Fleet::preset(name)? };
        let ([widest, avx2, portable], name) =
            (times(&setup)?, if name.is_empty() { "Default".into() } else { format!("`{name}`") });
        println!("| {name} | {widest:.2} | {:.1} | {:.1} |", avx2 / widest, portable / avx2);
    }
    Ok(())
}
