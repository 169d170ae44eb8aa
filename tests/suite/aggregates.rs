use thermofleet::{
    aggregate::{Aggregate, Likeness, Method, Options, Reduced},
    device::Kind,
    fleet::{Inputs, Relays, Setup, Spread},
    population::{self, Population},
};

use crate::{population::mixed_fleet, support::*};

pub fn options(method: Method, cells: usize, clusters: usize) -> Options {
    with(|options: &mut Options| {
        (options.method, options.resolution.cells_per_half_band, options.resolution.clusters) =
            (method, cells, clusters)
    })
}

const WHOLE: [Method; 2] = [Method::Markov, Method::FokkerPlanck];
pub const CONFINED: [Method; 2] =
    [Method::Bins { count: 0, identified: false }, Method::DiffusionAdvection { diffusivity: 4.03e-6 }];

/// How far a model is from a population.
#[derive(Debug, Default)]
pub struct Gaps {
    /// RMS, over the installed power.
    pub power: f64,
    pub on_fraction: f64,
    /// The largest.
    pub share: f64,
    pub warmth: f64,
}

pub fn gaps(setup: &Setup, models: &[Options], ticks: u32, inputs: impl Fn(u32) -> Inputs) -> Vec<Gaps> {
    let mut devices =
        Population::new(setup, with(|options: &mut population::Options| options.relays = models[0].relays))
            .unwrap();
    let mut runs: Vec<_> =
        models.iter().map(|options| (Aggregate::new(setup, *options).unwrap(), Gaps::default())).collect();
    let mut installed = 0.0;
    for tick in 0..ticks {
        devices.tick(&inputs(tick), 1).unwrap();
        let truth = devices.load();
        if installed == 0.0 && truth.on_fraction > 0.0 {
            installed = truth.power / truth.on_fraction;
        }
        for (model, gaps) in &mut runs {
            model.tick(&inputs(tick), 1).unwrap();
            gaps.power += (model.load().power - truth.power).powi(2) / f64::from(ticks);
            gaps.on_fraction += (model.load().on_fraction - truth.on_fraction).powi(2) / f64::from(ticks);
            let (least, total) = model.mass_check();
            assert!(
                least > -1e-15 && (total - 1.0).abs() < 1e-10,
                "tick {tick}: least {least}, total {total}"
            );
            if tick % 50 == 49 {
                let (a, b) = (devices.distribution(), model.distribution());
                let shares = a.on_share.iter().zip(b.on_share).chain(a.off_share.iter().zip(b.off_share));
                gaps.share = shares.map(|(a, b)| (a - b).abs()).fold(gaps.share, f64::max);
                gaps.warmth = gaps.warmth.max((a.mean_temperature - b.mean_temperature).abs());
            }
        }
    }
    runs.into_iter()
        .map(|(_, gaps)| Gaps {
            power: gaps.power.sqrt() / installed,
            on_fraction: gaps.on_fraction.sqrt(),
            ..gaps
        })
        .collect()
}

#[test]
fn defaults_follow_a_large_population_at_any_noise_level() {
    for (noise, allowed) in
        [(1e-4, 0.01), (1e-2, 0.02), (1e-5, 0.02), (1e-6, 0.02), (1e-7, 0.02), (0.0, 0.02)]
    {
        let mut setup = setup(100_000, Spread::DEFAULT, |device| device.noise_variance = noise);
        setup.start = SYNCHRONISED;
        let gaps = gaps(&setup, &WHOLE.map(|method| options(method, 0, 0)), 2160, |tick| {
            offset(if tick < 1080 { 0.0 } else { 0.25 })
        });
        println!("noise {noise:e}: {gaps:.4?}");
        assert!(gaps.iter().all(|gaps| gaps.power < allowed), "noise {noise}: {gaps:?}");
    }
}

fn stormy(ambient: f64, outage: bool) -> impl Fn(u32) -> Inputs {
    move |tick| {
        let mut inputs = offset(if tick < 1500 { 0.1 * (f64::from(tick) / 20.0).sin() } else { 1.5 });
        inputs.ambient_temperature = ambient + 3.0 * (f64::from(tick) / 400.0).sin();
        match tick {
            200..260 => inputs.switch_probability = [0.2, 0.1, 0.1, 0.0, 0.0, 0.0, 0.0, -0.1, -0.1, -0.3],
            600..800 if outage => inputs.voltage = 0.0,
            800..1000 => inputs.voltage = 0.93,
            _ => {}
        }
        inputs
    }
}

#[test]
fn commands_weather_large_steps_outages_lockout_and_heating_act_as_on_a_population() {
    for (kind, ambient, lockout) in
        [(Kind::Cooling, 305.15, 0.0), (Kind::Heating, 281.15, 0.0), (Kind::Cooling, 305.15, 180.0)]
    {
        let mut setup =
            setup(100_000, Spread::DEFAULT, |device| (device.kind, device.lockout_time) = (kind, lockout));
        setup.start_inputs.ambient_temperature = ambient;
        // The PDE's mesh moves in every tick here, and its wide outer cells blur a little when it does.
        let all = gaps(&setup, &WHOLE.map(|method| options(method, 0, 0)), 2400, stormy(ambient, true));
        for (gaps, warmth) in all.into_iter().zip([0.02, 0.03]) {
            assert!(
                gaps.power < 0.01 && gaps.share < 0.02 && gaps.warmth < warmth,
                "{kind:?} {lockout}: {gaps:?}"
            );
        }
    }
}

#[test]
fn the_models_confined_to_the_band_follow_a_quiet_fleet_in_both_kinds() {
    for (kind, ambient) in [(Kind::Cooling, 305.15), (Kind::Heating, 281.15)] {
        let mut setup = setup(50_000, Spread { capacitance: 0.17, ..Spread::NONE }, |device| {
            (device.kind, device.noise_variance) = (kind, 4e-6)
        });
        setup.start_inputs.ambient_temperature = ambient;
        let [bins, pde] = CONFINED.map(|method| options(method, 0, 0));
        let gentle = |tick: u32| {
            with(|inputs: &mut Inputs| {
                *inputs = stormy(ambient, false)(tick.min(1499));
                inputs.setpoint_offset = 0.1 * (f64::from(tick) / 200.0).sin();
            })
        };
        let (gentle, stormy) =
            (gaps(&setup, &[bins, pde], 2400, gentle), gaps(&setup, &[pde], 2400, stormy(ambient, true)));
        assert!(gentle.iter().all(|gaps| gaps.power < 0.02 && gaps.warmth < 0.02));
        println!("{gentle:.4?} {stormy:.4?}");
        assert!(
            gentle.iter().chain(&stormy).all(|gaps| gaps.power < 0.06 && gaps.warmth < 0.1),
            "{kind:?}: {gentle:?} {stormy:?}"
        );
    }
}

#[test]
fn relays_act_as_on_a_population() {
    // A short fall, a rise, a partial fall for an hour, and a deep one that runs into the comfort margin.
    let frequency = |tick: u32| match tick {
        20..50 => 49.4,
        200..260 => 50.3,
        500..860 => 49.8,
        1400..2200 => 49.0,
        _ => 50.0,
    };
    for noise in [1e-4, 1e-6] {
        let setup = setup(50_000, Spread::DEFAULT, |device| device.noise_variance = noise);
        let with_relays = |method| {
            with(|model: &mut Options| {
                (*model, model.relays) =
                    (options(method, 0, 16), with(|relays: &mut Relays| relays.share = 0.8))
            })
        };
        // Quiet devices leave the margin in waves, which the aggregates smooth over.
        for (ticks, allowed) in [(480, 0.01), (3000, if noise > 1e-5 { 0.02 } else { 0.05 })] {
            let gaps = gaps(&setup, &WHOLE.map(with_relays), ticks, |tick| {
                with(|inputs: &mut Inputs| inputs.frequency = frequency(tick))
            });
            println!("{noise} {ticks} {gaps:.4?}");
            assert!(
                gaps.iter().all(|gaps| gaps.power < allowed && gaps.warmth < 3.0 * allowed),
                "{noise} {ticks}: {gaps:?}"
            );
        }
    }
}

#[test]
fn a_fleet_of_several_groups_under_every_way_of_clustering() {
    let setup = with(|setup: &mut Setup| (setup.device_count, setup.fleet) = (200_000, mixed_fleet()));
    let models = [Likeness::Cycle, Likeness::Parameters, Likeness::Matrices]
        .map(|likeness| with(|options: &mut Options| options.resolution.likeness = likeness));
    for gaps in gaps(&setup, &models, 720, |tick| offset(if tick < 100 { 0.0 } else { 0.25 })) {
        assert!(gaps.power < 0.01 && gaps.share < 0.01 && gaps.warmth < 0.05, "{gaps:?}");
    }
}

#[test]
fn steady_start_is_stationary_and_balances_the_heat() {
    for (method, noise) in
        [(Method::Markov, 1e-4), (Method::Markov, 0.0), (Method::Markov, 1e-2), (Method::FokkerPlanck, 1e-4)]
    {
        let mut model = Aggregate::new(
            &setup(1, Spread::NONE, |device| device.noise_variance = noise),
            options(method, 0, 0),
        )
        .unwrap();
        let power = model.load().power;
        assert_near(
            2.5 * power,
            (305.15 - model.distribution().mean_temperature) / 0.002,
            if method == Method::Markov { 0.5 } else { 10.0 },
        );
        model.tick(&Inputs::default(), 500).unwrap();
        assert_near(model.load().power, power, 1e-6);
    }
}

#[test]
fn identified_bins_hold_the_populations_steady_distribution() {
    let setup = setup(100_000, Spread::DEFAULT, |_| {});
    let identified = options(Method::Bins { count: 10, identified: true }, 0, 0);
    for gaps in [305.15, 302.0].map(|ambient| {
        let mut setup = setup.clone();
        setup.start_inputs.ambient_temperature = ambient;
        gaps(&setup, &[identified], 100, |_| setup.start_inputs)
    }) {
        assert!(gaps[0].on_fraction < 0.02 && gaps[0].share < 0.015, "{gaps:?}");
    }
}

#[test]
fn stochastic_mode_scatters_as_repeated_populations_do() {
    let (runs, mut setup) = (1500, setup(500, Spread::DEFAULT, |_| {}));
    (setup.start, setup.time_step) = (SYNCHRONISED, 30.0);
    let stochastic =
        with(|model: &mut Options| (*model, model.stochastic) = (options(Method::Markov, 0, 4), true));
    // The power at three moments, and its change over one tick.
    let mut samples = vec![Vec::new(); 8];
    for seed in 0..runs {
        setup.seed = seed;
        let (mut devices, mut model) = (
            Population::new(&setup, Default::default()).unwrap(),
            Aggregate::new(&setup, stochastic).unwrap(),
        );
        for (moment, (ticks, kelvin)) in [(5, 0.0), (20, 0.25), (30, 0.25), (1, 0.25)].into_iter().enumerate()
        {
            let before =
                [devices.load().power, model.load().power].map(|power| if moment == 3 { power } else { 0.0 });
            devices.tick(&offset(kelvin), ticks).unwrap();
            model.tick(&offset(kelvin), ticks).unwrap();
            samples[2 * moment].push(devices.load().power - before[0]);
            samples[2 * moment + 1].push(model.load().power - before[1]);
        }
    }
    let variance = |values: &[f64]| rms_gap(values, &vec![mean(values); values.len()]).powi(2);
    for pair in samples.chunks(2) {
        println!("variance ratio {:.3}", variance(&pair[1]) / variance(&pair[0]));
        assert_near(variance(&pair[1]) / variance(&pair[0]), 1.0, 0.15);
    }
}

#[test]
fn a_reduced_model_keeps_the_step_response() {
    for step in [0.01_f64, -0.01, 0.005] {
        let reduced = Reduced::new(&Setup::default(), Options::default(), 20, step.abs()).unwrap();
        assert!(reduced.b.len() <= 20);
        let mut full = Aggregate::new(&Setup::default(), Options::default()).unwrap();
        let rest = full.load().power;
        let response: Vec<f64> = (0..4000)
            .map(|_| full.tick(&offset(step), 1).map(|()| full.load().power - rest).unwrap())
            .collect();
        let misses: Vec<f64> =
            response.iter().zip(reduced.response(&[step; 4000])).map(|(a, b)| (a - b).abs()).collect();
        let miss = peak(&misses) / peak(&response.iter().map(|power| power.abs()).collect::<Vec<_>>());
        println!("{} states, step {step}: {miss:.4}", reduced.b.len());
        assert!(miss < 0.02, "{step}: {miss}");
    }
}

#[test]
fn a_grid_too_coarse_for_the_noise_is_refined_and_says_so() {
    let quiet = setup(1000, Spread::NONE, |device| device.noise_variance = 1e-6);
    let warnings = |cells| Aggregate::new(&quiet, options(Method::Markov, cells, 0)).unwrap().warnings();
    assert!(warnings(7)[0].contains("cellsPerHalfBand is 7") && warnings(7)[0].contains("37 is the least"));
    assert!(warnings(37).is_empty());
}

#[test]
fn simple_methods_warn_of_fleets_that_they_get_wrong() {
    let warnings = |noise, model| {
        Aggregate::new(&setup(1, Spread::DEFAULT, |device| device.noise_variance = noise), model)
            .unwrap()
            .warnings()
    };
    assert!(warnings(1e-6, options(Method::Markov, 0, 1))[0].contains("spread of periods"));
    assert!(
        warnings(1e-4, options(Method::Markov, 0, 1)).is_empty()
            && warnings(0.0, Options::default()).is_empty()
    );
    assert!(
        CONFINED.iter().all(|method| warnings(1e-4, options(*method, 0, 0))[0].contains("out of the band"))
    );
}

#[test]
fn what_a_method_cannot_represent_or_afford_is_refused() {
    for method in CONFINED {
        assert_refused(
            Aggregate::new(
                &setup(1, Spread::NONE, |device| device.lockout_time = 60.0),
                options(method, 0, 0),
            ),
            &["lockoutTime"],
        );
    }
    let mut bins = Aggregate::new(&Setup::default(), options(CONFINED[0], 0, 0)).unwrap();
    assert_refused(bins.tick(&with(|inputs: &mut Inputs| inputs.voltage = 0.0), 1), &["outage"]);
    bins.tick(&with(|inputs: &mut Inputs| inputs.ambient_temperature = 285.0), 1).unwrap();
    assert!(bins.warnings().concat().contains("leave their band"));
    for method in WHOLE {
        assert_refused(
            Aggregate::new(&Setup::default(), options(method, 10_000, 0)),
            &["cellsPerHalfBand 10000", "limit", "set cellsPerHalfBand to"],
        );
    }
}
