//! What all the tests of an offer share: the period in ticks, its weather, and the controller's view of it.

use std::ops::Range;

use super::service::Service;
use crate::{
    Instance, Result, Value,
    cli::{console::Progress, run::bare_name, study::Study},
    control::{self, BaselineCourse},
    error::{number, refuse},
    fleet::{Inputs, Setup, Weather},
    input::series::wording::shown_length,
    units::Unit,
};

/// The most ticks, which is a year at 2 s. Each takes 64 bytes.
const TICK_LIMIT: f64 = 2e7;
/// How often the fleet's unit is asked for its warnings, s.
const WATCH_PERIOD: f64 = 900.0;

pub(super) struct Period<'a> {
    pub service: &'a Service,
    /// That of the devices alone.
    pub study: Study,
    /// The unit's parameters and constant inputs, but for those that only speed the search.
    pub settings: Vec<(String, Value)>,
    pub setup: Setup,
    /// How many of its devices are simulated.
    pub simulated: u32,
    pub controller: control::Options,
    pub course: BaselineCourse,
    /// Its ticks, and those of a block.
    pub ticks: usize,
    pub block: usize,
    pub threads: usize,
    /// By tick, as far as the last test runs.
    weather: Vec<Weather>,
    pub warnings: Vec<String>,
}

/// The ticks that cover a time.
pub(super) fn ticks_in(time: f64, time_step: f64) -> usize {
    (time / time_step - 1e-9).ceil() as usize
}

impl<'a> Period<'a> {
    pub fn new(service: &'a Service, mut study: Study, block: f64, progress: &Progress) -> Result<Self> {
        study.settings.iter_mut().for_each(|(name, _)| *name = bare_name(name).into());
        study.inputs.iter_mut().for_each(|input| input.name = bare_name(&input.name).into());
        let mut plant = Instance::new("VirtualPowerPlant")?;
        study.settings.iter().try_for_each(|(name, value)| plant.set(name, value.clone()))?;
        let threads = match study.settings.iter().any(|(name, _)| name == "threads") {
            true => plant.get_real("threads")? as usize,
            false => std::thread::available_parallelism().map_or(1, usize::from),
        };
        let (devices, mut settings) = (Unit::named("Population")?, study.settings.clone());
        settings.retain(|(name, _)| name != "threads" && name != "sampleSize");
        study
            .settings
            .retain(|(name, _)| name != "threads" && devices.has(name.split('[').next().unwrap_or(name)));
        study.units = vec![devices];

        let time_step = plant.get_real("timeStep")?;
        let blocks_ticks = block / time_step;
        if blocks_ticks < 1.0 || (blocks_ticks - blocks_ticks.round()).abs() > 1e-6 {
            refuse!(
                "a block of {} s is no whole number of ticks of {} s; change --block or timeStep",
                number(block),
                number(time_step)
            );
        }
        let overrun = super::calls::longest(service, block) + 2.0 * time_step;
        if (study.duration + overrun) / time_step > TICK_LIMIT {
            refuse!(
                "the offers would take {} ticks of {} s, and the limit is {}; shorten the period, or raise timeStep",
                ticks_in(study.duration + overrun, time_step),
                number(time_step),
                number(TICK_LIMIT)
            );
        }
        let (ticks, block) = (ticks_in(study.duration, time_step), blocks_ticks.round() as usize);
        let Watched { setup, simulated, weather, mut warnings } =
            watch(&study, ticks, ticks_in(overrun, time_step), progress)?;
        warnings.extend(study.remarks());
        let last_start = study.start + (ticks.div_ceil(block) - 1) as f64 * block as f64 * time_step;
        warnings.extend(warn_of_overrun(
            &study,
            (last_start + overrun - 2.0 * time_step).max(study.start + study.duration),
        ));
        let course =
            BaselineCourse::new(&setup, weather.iter().map(|weather| progress.check().map(|()| *weather)))?;
        let controller = plant.controller_options()?;
        Ok(Self {
            service,
            study,
            settings,
            setup,
            simulated,
            controller,
            course,
            ticks,
            block,
            threads,
            weather,
            warnings,
        })
    }

    pub fn time_step(&self) -> f64 {
        self.setup.time_step
    }

    pub fn ticks_in(&self, time: f64) -> usize {
        ticks_in(time, self.time_step())
    }

    /// Seconds since 1 January.
    pub fn time(&self, tick: usize) -> f64 {
        (self.setup.time_after(tick as u64) * 1e6).round() / 1e6
    }

    pub fn blocks(&self) -> usize {
        self.ticks.div_ceil(self.block)
    }

    pub fn ticks_of(&self, block: usize) -> Range<usize> {
        block * self.block..self.ticks.min((block + 1) * self.block)
    }

    /// Those of a fleet that is left alone.
    pub fn inputs(&self, tick: usize) -> Inputs {
        self.setup.start_inputs.in_weather(self.weather[tick])
    }
}

struct Watched {
    setup: Setup,
    simulated: u32,
    weather: Vec<Weather>,
    warnings: Vec<String>,
}

/// Runs the fleet's unit through the period.
fn watch(study: &Study, ticks: usize, overrun: usize, progress: &Progress) -> Result<Watched> {
    let mut run = study.run(0)?;
    let setup = run.first_unit().setup()?;
    let (stride, mut weather) = (ticks_in(WATCH_PERIOD, setup.time_step), Vec::new());
    for tick in 0..ticks + overrun {
        weather.push(run.weather_at(setup.time_after(tick as u64))?);
        if tick < ticks && tick % stride == 0 {
            progress.check()?;
            run.first_unit().step(stride.min(ticks - tick) as f64 * setup.time_step)?;
        }
    }
    run.first_unit().conclude();
    let simulated = run.first_unit().population()?.device_count();
    Ok(Watched { setup, simulated, weather, warnings: run.first_unit().take_warnings() })
}

fn warn_of_overrun(study: &Study, end: f64) -> Option<String> {
    let ends =
        study.inputs.iter().filter(|input| !input.yearly).filter_map(|input| match input.signal.times[..] {
            [.., before, last] => Some(last + (last - before)),
            _ => None,
        });
    let missing = end - ends.reduce(f64::min)?;
    (missing > 1.0).then(|| {
        format!(
            "the last tests run {} past the end of the weather, whose last value is held; give more weather, or a shorter --duration",
            shown_length(missing.round())
        )
    })
}
