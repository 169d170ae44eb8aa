use thermofleet::{
    aggregate::{Aggregate, Method},
    fleet::{Fleet, Inputs, Setup, Spread, Start},
};

use crate::{
    aggregates::{gaps, options},
    support::*,
};

/// The diffusion-advection paper's fleet: a 1 K band, no noise, all off and 0.2 K apart.
pub fn papers_setup(count: u32, capacitance_sd: f64) -> Setup {
    let fleet = format!(
        r#"{{"version": 1, "groups": [{{"kind": "cooling", "setpoint_degC": 20, "deadband_K": 1, "thermal_power_kW": 14, "cop": 2.5,
        "resistance_K_per_kW": 2, "capacitance_kWh_per_K": {{"normal": {{"mean": 10, "sd": {capacitance_sd}}}}}, "noise_variance_K2_per_s": 0}}]}}"#
    );
    with(|setup: &mut Setup| {
        (setup.fleet, setup.device_count) = (Fleet::from_json(&fleet).unwrap(), count);
        setup.start = Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.2 };
    })
}

fn on_fractions(setup: &Setup, method: Method, cells: usize, ticks: u32) -> Vec<f64> {
    let mut model = Aggregate::new(setup, options(method, cells, 0)).unwrap();
    (0..ticks)
        .map(|_| model.tick(&Inputs::default(), 1).map(|()| model.load().on_fraction).unwrap())
        .collect()
}

#[test]
fn diffusion_stands_in_for_the_papers_mixed_population() {
    let model = options(Method::DiffusionAdvection { diffusivity: 0.0145 / 3600.0 }, 0, 0);
    let gap = gaps(&papers_setup(50_000, 1.0), &[model], 3600, |_| Inputs::default())[0].on_fraction;
    println!("{gap:.4}");
    assert!(gap < 0.045, "{gap}");
}

#[test]
fn pure_transport_keeps_its_oscillation_and_its_period() {
    let setup = papers_setup(1, 0.0);
    let period = 7200.0 * ((16.5_f64 / 15.5).ln() + (12.5_f64 / 11.5).ln());
    let series =
        on_fractions(&setup, Method::DiffusionAdvection { diffusivity: 0.0 }, 0, (12.0 * period) as u32);
    let cycle = |number: f64| &series[(number * period) as usize..][..period as usize];
    let amplitude =
        |values: &[f64]| peak(values) + peak(&values.iter().map(|value| -value).collect::<Vec<_>>());
    println!("amplitude kept {:.4}", amplitude(cycle(10.5)) / amplitude(cycle(0.5)));
    assert!(amplitude(cycle(10.5)) > 0.9 * amplitude(cycle(0.5)) && amplitude(cycle(0.5)) > 0.9);
    assert!(rms_gap(cycle(10.5), cycle(0.5)) < 0.01);
}

#[test]
fn refining_the_grid_shows_second_order() {
    let mut setup = papers_setup(1, 0.0);
    setup.start = Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.1 };
    let mut noisy = crate::support::setup(1, Spread::NONE, |device| device.noise_variance = 2e-5);
    noisy.start = Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.05 };
    let diffusion = |diffusivity| Method::DiffusionAdvection { diffusivity };
    for (setup, method) in
        [(&setup, diffusion(4.03e-6)), (&setup, diffusion(0.0)), (&noisy, Method::FokkerPlanck)]
    {
        let [coarse, middle, fine] = [80, 160, 320].map(|cells| on_fractions(setup, method, cells, 1000));
        let order = (rms_gap(&coarse, &middle) / rms_gap(&middle, &fine)).log2();
        println!("{method:?}: order {order:.2}");
        assert!(order > 1.8, "{method:?}: {order}");
    }
}

#[test]
fn boundary_measurements_of_steady_transport_follow_from_the_cycle() {
    let mut setup = papers_setup(1, 0.0);
    setup.start = Start::Steady;
    let model =
        Aggregate::new(&setup, options(Method::DiffusionAdvection { diffusivity: 0.0 }, 0, 0)).unwrap();
    let period = (16.5_f64 / 15.5).ln() + (12.5_f64 / 11.5).ln();
    for (edge, distance) in [15.5, 16.5].into_iter().enumerate() {
        assert_near(model.boundary().on_density[edge], 1.0 / (distance * period), 1e-3);
        assert_near(model.boundary().on_slope[edge], -1.0 / (distance * distance * period), 1e-3);
    }
}
