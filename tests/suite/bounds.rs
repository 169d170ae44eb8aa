use thermofleet::{
    aggregate::{
        Aggregate, Likeness, Method,
        bounds::{self, Partition},
    },
    device::Device,
    fleet::{Spread, Start},
    population::Population,
};

use crate::{aggregates::options, support::*};

#[test]
fn theorem_three_gives_the_recomputed_figure() {
    let partition = Partition { cells_per_half_band: 70, cells_per_half_range: 350 };
    assert_near(bounds::power_error(&setup(1, Spread::NONE, |_| {}), 1, partition, 2).unwrap(), 0.0901, 5e-5);
}

#[test]
fn simulated_errors_lie_inside_the_bounds() {
    let partition = Partition { cells_per_half_band: 70, cells_per_half_range: 350 };
    for (spread, clusters) in [(Spread::NONE, 1), (Spread { capacitance: 0.8, ..Spread::NONE }, 5)] {
        // Every device starts just inside the warm edge, where the chance of running changes fastest.
        let mut setup = setup(200_000, spread, |_| {});
        (setup.start, setup.start_inputs.setpoint_offset) =
            (Start::Synchronised { on_fraction: 0.0, temperature_spread: 0.0 }, -0.24);
        let mut chain = options(Method::Markov, 70, clusters);
        chain.resolution.likeness = Likeness::Matrices;
        let (mut devices, mut model) =
            (Population::new(&setup, Default::default()).unwrap(), Aggregate::new(&setup, chain).unwrap());
        let formal =
            bounds::abstraction(&Device::default(), 305.39, 10.0, partition, (false, 293.39), 8).unwrap();
        for ticks in 1..=8 {
            devices.tick(&setup.start_inputs, 1).unwrap();
            model.tick(&setup.start_inputs, 1).unwrap();
            let (truth, bound) = (
                devices.load().on_fraction,
                bounds::power_error(&setup, clusters, partition, ticks.max(2)).unwrap(),
            );
            assert!(bound < 1.0 && (ticks == 1 || truth > 0.3));
            assert!((model.load().on_fraction - truth).abs() < bound);
            assert!(clusters > 1 || (formal[ticks as usize - 1] - truth).abs() < bound.min(0.03));
        }
    }
}

#[test]
fn the_resolution_for_a_tolerance_meets_it_and_no_coarser_one_does() {
    for spread in [Spread::NONE, Spread { capacitance: 0.8, ..Spread::NONE }] {
        let setup = setup(1, spread, |_| {});
        let (clusters, partition) = bounds::resolution_for(&setup, 0.1, 5).unwrap();
        let coarser = Partition { cells_per_half_band: partition.cells_per_half_band - 1, ..partition };
        assert!(bounds::power_error(&setup, clusters, partition, 5).unwrap() <= 0.1);
        assert!(bounds::power_error(&setup, clusters, coarser, 5).unwrap() > 0.1);
    }
    assert_refused(
        bounds::resolution_for(&setup(1, Spread::NONE, |device| device.noise_variance = 0.0), 0.1, 2),
        &["noiseVariance is 0"],
    );
    assert_refused(
        instance("MarkovAggregate", &[("errorTolerance", 1e-4.into())]).start(0.0),
        &["errorTolerance"],
    );
    assert_eq!(instance("MarkovAggregate", &[("errorTolerance", 0.3.into())]).start(0.0), Ok(()));
}

#[test]
fn error_tolerance_says_that_it_is_no_guarantee_and_holds_at_the_edges_of_the_band() {
    for (offset, on_fraction, tolerance) in [(-0.24, 0.0, 0.3), (0.24, 1.0, 0.3), (-0.26, 0.5, 0.15)] {
        let fleet = [
            ("steadyStart", false.into()),
            ("setpointOffset", f64::into(offset)),
            ("initialOnFraction", f64::into(on_fraction)),
            ("resistanceSpread", 0.0.into()),
            ("capacitanceSpread", 0.0.into()),
            ("thermalPowerSpread", 0.0.into()),
        ];
        let guided = [("errorTolerance", f64::into(tolerance)), ("errorHorizon", 3.into())];
        let mut model = instance("MarkovAggregate", &[&fleet[..], &guided].concat());
        let [truth, modelled] = [&mut instance("Population", &fleet), &mut model]
            .map(|unit| unit.step(30.0).and_then(|()| unit.get_real("onFraction")).unwrap());
        assert!((truth - on_fraction).abs() > 0.3, "{truth}");
        assert_near(modelled, truth, 0.1 * tolerance);
        assert!(model.take_warnings().iter().any(|warning| warning.contains("proved for another chain")));
    }
}
