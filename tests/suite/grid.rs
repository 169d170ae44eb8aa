use crate::support::*;

#[test]
fn step_response_matches_the_closed_form() {
    // ω″ + 2aω′ + bω = −p/(2HT), from ω(0) = 0 and ω′(0) = −p/2H.
    let (inertia, damping, droop, lag, loss) = (10.0, 1.0, 0.05, 8.0, 0.05);
    let (a, b) = (0.5 * (damping / inertia + 1.0 / lag), (damping + 1.0 / droop) / (inertia * lag));
    let (settled, ringing) = (-loss / (damping + 1.0 / droop), f64::sqrt(b - a * a));
    for time_step in [0.01, 1.0] {
        let mut grid = instance("Grid", &[("timeStep", time_step.into()), ("loadPower", 2.4e7.into())]);
        grid.start(0.0).unwrap();
        grid.set("loadPower", 3.4e7).unwrap();
        grid.set("disturbance", 4e7).unwrap();
        for time in (1..60).map(f64::from) {
            grid.step(1.0).unwrap();
            let swing = -settled * (ringing * time).cos()
                + (-loss / inertia - a * settled) / ringing * (ringing * time).sin();
            assert_near(
                grid.get_real("frequency").unwrap(),
                50.0 * (1.0 + settled + (-a * time).exp() * swing),
                1e-9,
            );
        }
    }
}

#[test]
fn starts_in_balance_when_the_load_is_wired_only_after_initialisation() {
    let mut grid = instance("Grid", &[("nominalFrequency", 60.0.into())]);
    grid.start(0.0).unwrap();
    grid.set("loadPower", 2.4e7).unwrap();
    grid.step(100.0).unwrap();
    assert_eq!(grid.get_real("frequency"), Ok(60.0));
}
