//! Any text that is accepted as a time stamp must give finite seconds.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    assert!(thermofleet::fuzzing::stamp(text).iter().all(|seconds| seconds.is_finite()));
});
