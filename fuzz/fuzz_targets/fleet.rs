//! Any fleet file that is accepted must give finite numbers.

#![no_main]

use thermofleet::{
    fleet::{Fleet, Inputs, Setup},
    population::{Options, Population},
};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(fleet) = Fleet::from_json(text) {
        let mut setup = Setup::default();
        (setup.fleet, setup.device_count) = (fleet, 20);
        let mut population = Population::new(&setup, Options::default()).unwrap();
        population.tick(&Inputs::default(), 3).unwrap();
        assert!(
            population.load().power.is_finite() && population.distribution().mean_temperature.is_finite()
        );
    }
});
