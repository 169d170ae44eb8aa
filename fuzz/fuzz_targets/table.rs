//! Any table that is accepted must give finite values at rising times. Messages in an FMU name no flags.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length chooses how to read it, so that the corpus can be plain files.
    match thermofleet::fuzzing::table(bytes, bytes.len()) {
        Ok((times, values)) => {
            assert!(times.len() == values.len() && times.len() > 1 && times.is_sorted());
            assert!(times.iter().chain(&values).all(|number| number.is_finite()));
        }
        Err(message) => assert!(!message.contains(" --") || bytes.windows(2).any(|pair| pair == b"--")),
    }
});
