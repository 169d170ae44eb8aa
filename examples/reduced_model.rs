//! Prints a 12-state linear model of the default fleet, set-point offset in and power out, as JSON that
//! python-control or MATLAB can read.

use thermofleet::{
    aggregate::{Options, Reduced},
    fleet::Setup,
};

fn main() -> thermofleet::Result<()> {
    let setup = Setup::default();
    let Reduced { a, b, c, singular_values, .. } = Reduced::new(&setup, Options::default(), 12, 0.01)?;
    println!(
        r#"{{"dt": {}, "A": {a:?}, "B": {b:?}, "C": {c:?}, "hankel": {singular_values:?}}}"#,
        setup.time_step
    );
    Ok(())
}
