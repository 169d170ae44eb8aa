//! Work that would take too long is refused at once, with a size that is not.

use crate::support::*;

/// The number that follows `words` in the message of a refusal.
fn advised<T>(outcome: thermofleet::Result<T>, words: &str) -> f64 {
    let message = outcome.map(drop).unwrap_err().to_string();
    let (_, advice) = message.split_once(words).unwrap_or_else(|| panic!("{message}"));
    advice.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_filter_is_advised_a_resolution_that_it_can_afford() {
    for unit in ["Estimator", "Controller"] {
        let start = |cells: f64| instance(unit, &[("cellsPerHalfBand", (cells as i32).into())]).start(0.0);
        let cells = advised(start(10_000.0), "set cellsPerHalfBand to ");
        assert!((20.0..100.0).contains(&cells), "{cells}");
        assert_eq!(start(cells), Ok(()));
        assert_refused(start(225.0), &["cellsPerHalfBand 225", "in a tick"]);
    }
    let start = |horizon: f64| {
        let settings =
            [("method", "horizon".into()), ("horizon", horizon.into()), ("cellsPerHalfBand", 70.into())];
        instance("Estimator", &settings).start(0.0)
    };
    assert_eq!(start(advised(start(86_400.0), "set it to ") - 10.0), Ok(()));
}

#[test]
fn a_step_that_would_take_days_is_refused_and_changes_nothing() {
    for unit in
        ["Population", "MarkovAggregate", "PdeAggregate", "Estimator", "Controller", "VirtualPowerPlant"]
    {
        let mut run = instance(unit, &[("timeStep", 0.01.into())]);
        let _ = run.set("clusters", 2);
        assert!(advised(run.step(1e8), "take steps of at most ") > 3600.0, "{unit}");
        assert_eq!((run.time(), run.step(0.1)), (0.0, Ok(())));
    }
}
