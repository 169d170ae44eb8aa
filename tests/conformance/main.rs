//! The generated C header, and the FMUs under the `fmi` crate's importer.

use std::{path::Path, process::Command};

use fmi::{
    fmi2::{
        import::Fmi2Import,
        instance::{CoSimulation as _, Common as _},
    },
    fmi3::{CoSimulation as _, Common as _, Fmi3Model as _, GetSet as _, import::Fmi3Import},
    traits::FmiImport as _,
};
use thermofleet::{Causality, Instance};

const INPUTS: [(&str, f64); 4] =
    [("setpointOffset", 0.1), ("measuredPower", 2.3e7), ("powerRequest", 1e6), ("disturbance", 1e7)];

#[test]
fn committed_header_is_current() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let bindings = cbindgen::Builder::new().with_config(config).with_src("src/capi.rs").generate().unwrap();
    if std::env::var_os("THERMOFLEET_REGENERATE").is_some() {
        bindings.write_to_file("include/thermofleet.h");
    }
    let mut header = Vec::new();
    bindings.write(&mut header);
    assert!(
        std::fs::read("include/thermofleet.h").unwrap() == header,
        "stale; run the tests with THERMOFLEET_REGENERATE=1"
    );
}

fn through_fmi2(path: &Path, inputs: &[(&str, f64)], outputs: &[String]) -> Vec<f64> {
    let import: Fmi2Import = fmi::import::from_path(path).unwrap();
    let reference =
        |name: &str| import.model_description().model_variable_by_name(name).unwrap().value_reference;
    let mut fmu = import.instantiate_cs("unit", false, true).unwrap();
    fmu.setup_experiment(None, 0.0, None).unwrap();
    fmu.enter_initialization_mode().unwrap();
    fmu.exit_initialization_mode().unwrap();
    for (name, value) in inputs {
        fmu.set_real(&[reference(name)], &[*value]).unwrap();
    }
    for step in 0..6 {
        fmu.do_step(10.0 * f64::from(step), 10.0, true).unwrap();
    }
    let mut values = vec![0.0; outputs.len()];
    fmu.get_real(&outputs.iter().map(|name| reference(name)).collect::<Vec<_>>(), &mut values).unwrap();
    values
}

fn through_fmi3(path: &Path, inputs: &[(&str, f64)], outputs: &[String]) -> Vec<f64> {
    let import: Fmi3Import = fmi::import::from_path(path).unwrap();
    let reference =
        |name: &str| import.model_description().model_variables.find_by_name(name).unwrap().value_reference();
    let mut fmu = import.instantiate_cs("unit", false, true, false, false, &[]).unwrap();
    fmu.enter_initialization_mode(None, 0.0, None).unwrap();
    fmu.exit_initialization_mode().unwrap();
    for (name, value) in inputs {
        fmu.set_float64(&[reference(name)], &[*value]).unwrap();
    }
    for step in 0..6 {
        fmu.do_step(10.0 * f64::from(step), 10.0, true, &mut false, &mut false, &mut false, &mut 0.0)
            .unwrap();
    }
    let mut values = vec![0.0; outputs.len()];
    fmu.get_float64(&outputs.iter().map(|name| reference(name)).collect::<Vec<_>>(), &mut values).unwrap();
    values
}

#[test]
fn the_importer_gets_the_numbers_of_the_rust_api() {
    let folder = tempfile::tempdir().unwrap();
    let export =
        Command::new(env!("CARGO_BIN_EXE_thermofleet")).args(["export", "-o"]).arg(folder.path()).output();
    assert!(export.unwrap().status.success());
    for unit in Instance::units() {
        let mut direct = Instance::new(unit).unwrap();
        direct.start(0.0).unwrap();
        let inputs: Vec<_> =
            INPUTS.into_iter().filter(|(name, value)| direct.set(name, *value).is_ok()).collect();
        let outputs: Vec<String> =
            direct.variables().filter(|(_, flow)| *flow == Causality::Output).map(|(name, _)| name).collect();
        direct.step(60.0).unwrap();
        let expected: Vec<f64> = outputs.iter().map(|name| direct.get_real(name).unwrap()).collect();
        assert_eq!(
            through_fmi2(&folder.path().join(format!("fmi2/{unit}.fmu")), &inputs, &outputs),
            expected,
            "{unit}"
        );
        assert_eq!(
            through_fmi3(&folder.path().join(format!("fmi3/{unit}.fmu")), &inputs, &outputs),
            expected,
            "{unit}"
        );
    }
}
