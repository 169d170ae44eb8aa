//! The `thermofleet` command.

/// The FMUs' shared library, which build.rs makes for release builds.
#[cfg(embedded_library)]
const LIBRARY: Option<&[u8]> = Some(include_bytes!(env!("THERMOFLEET_LIBRARY")));
#[cfg(not(embedded_library))]
const LIBRARY: Option<&[u8]> = None;

fn main() -> std::process::ExitCode {
    thermofleet::cli::main(LIBRARY)
}
