//! Saved states with a valid checksum, so that the fuzzer reaches what lies behind it.

#![no_main]

use ciborium::Value;
use thermofleet::{Causality, Instance};

const HEADER: usize = 20;

/// A legal state may describe a model that takes minutes to build, which is no fault.
fn is_small(value: &Value) -> bool {
    let limits = [
        ("deviceCount", 2000),
        ("cellsPerHalfBand", 12),
        ("clusters", 3),
        ("threads", 2),
        ("reducedStates", 30),
    ];
    let small =
        |(key, value): &(Value, Value)| match limits.iter().find(|(name, _)| key.as_text() == Some(name)) {
            Some((_, limit)) => value.as_integer().is_none_or(|count| i128::from(count) <= *limit),
            None => is_small(value),
        };
    value.as_map().is_none_or(|members| members.iter().all(small))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    if let Some((header, contents)) = bytes.split_at_mut_checked(HEADER) {
        header[HEADER - 4..].copy_from_slice(&crc32fast::hash(contents).to_le_bytes());
        if ciborium::from_reader(&*contents).is_ok_and(|value| !is_small(&value)) {
            return;
        }
    }
    for unit in Instance::units() {
        let mut instance = Instance::new(unit).unwrap();
        if let Ok(snapshot) = instance.read_snapshot(&bytes) {
            instance.restore(&snapshot).unwrap();
            // A clock that is far behind asks for many ticks, which is no fault either.
            if instance.time().abs() < 1e3 && instance.step(0.0).and_then(|()| instance.step(10.0)).is_ok() {
                for (name, _) in
                    instance.variables().filter(|(_, flow)| *flow == Causality::Output).collect::<Vec<_>>()
                {
                    instance.get(&name).unwrap();
                }
            }
        }
    }
});
