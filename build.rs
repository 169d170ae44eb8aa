//! Builds the shared library that a release build of the command carries inside it.
//!
//! Cargo cannot hand one target of a package to another, so this calls Cargo again for the library alone,
//! without the command's code. A debug build skips that and uses the library that Cargo leaves beside
//! it, which keeps the edit-and-test loop to one compilation.

use std::{env, path::PathBuf, process::Command};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(embedded_library)");
    let variable = |name: &str| env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"));
    if env::var_os("CARGO_FEATURE_CLI").is_none() || variable("PROFILE") != "release" {
        return;
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=Cargo.toml");
    println!("cargo::rerun-if-changed=Cargo.lock");

    let (target, folder) = (variable("TARGET"), PathBuf::from(variable("OUT_DIR")).join("library"));
    let mut cargo = Command::new(variable("CARGO"));
    cargo.args(["rustc", "--lib", "--crate-type=cdylib", "--no-default-features", "--profile=fmu"]);
    cargo.args(["--locked", "--target", &target]).arg("--target-dir").arg(&folder);
    // The outer build holds the lock on its own folder, and its features and linter are not for this one.
    cargo.env("CARGO_BUILD_BUILD_DIR", &folder).env_remove("RUSTC_WORKSPACE_WRAPPER");
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("CARGO_FEATURE_")) {
        cargo.env_remove(name);
    }
    let output = cargo.output().expect("Cargo can be run");
    assert!(
        output.status.success(),
        "the FMU library did not build:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );

    let name = match variable("CARGO_CFG_TARGET_OS").as_str() {
        "windows" => "thermofleet.dll",
        "macos" => "libthermofleet.dylib",
        _ => "libthermofleet.so",
    };
    println!("cargo::rustc-cfg=embedded_library");
    println!("cargo::rustc-env=THERMOFLEET_LIBRARY={}", folder.join(target).join("fmu").join(name).display());
}
