//! The period of a unit's clock, as an expression in its block's parameters.
//!
//! A block must know it before the FMU runs, since `sample` takes parameters only. The tables do not say
//! which features act between ticks, so each one that starts switched off is tried.

use super::syntax::real;
use crate::{
    Causality, Instance, Result, Value,
    input::Range,
    table::{Domain, Variable},
    units::{TIME_STEP, Unit},
};

/// A parameter that can make a unit's clock faster than its tick, with the value that switches it on.
pub(super) type FastClock = (&'static Variable, Value);

/// Models of a fleet act no faster than its devices, so the search is among the devices' parameters.
pub(super) fn fast_clocks() -> Result<Vec<FastClock>> {
    let devices = Unit::named("Population")?;
    let switch = |variable: &'static Variable| match variable.domain {
        _ if variable.causality != Causality::Parameter => None,
        Domain::Boolean { start: false } => Some((variable, true.into())),
        Domain::Real { start: 0.0, range: Range::SHARE } => Some((variable, 1.0.into())),
        _ => None,
    };
    let switches = devices.variables().into_iter().filter_map(switch);
    Ok(switches.filter(|switch| fast_period(devices, switch).is_some()).collect())
}

/// The period of the clock with this switched on, if the unit has the switch and heeds it.
fn fast_period(unit: &'static Unit, (variable, on): &FastClock) -> Option<f64> {
    let mut instance = Instance::of(unit, None);
    instance.set(variable.name, on.clone()).ok()?;
    let tick = instance.get_real(TIME_STEP.name).ok()?;
    instance.clock_step().ok().filter(|&period| period < tick)
}

/// A fast clock divides the tick into the fewest equal parts that are short enough.
pub(super) fn period(unit: &'static Unit, fast_clocks: &[FastClock]) -> String {
    let tick = TIME_STEP.name;
    let parts = |switch @ (variable, on): &FastClock| {
        let test = if matches!(on, Value::Boolean(_)) { "" } else { " > 0" };
        let longest = real(fast_period(unit, switch)?);
        Some(format!("(if {}{test} then ceil({tick} / {longest} - 1e-9) else 1)", variable.name))
    };
    match fast_clocks.iter().filter_map(parts).reduce(|one, other| format!("max({one}, {other})")) {
        Some(parts) => format!("{tick} / {parts}"),
        None => tick.into(),
    }
}
