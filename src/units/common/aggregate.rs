//! The running model of the units that play the fleet with a distribution.

use super::{meter::Meter, mild_watch::MildWatch, plant, weather_watch::WeatherWatch};
use crate::{
    aggregate::{Aggregate, Options},
    error::Result,
    fleet::{Boundary, Distribution, Load, Setup},
    table::{Output, Values},
    units::{Cost, Model, Warnings, decode, encode},
};

#[derive(Clone)]
struct Plant {
    model: Aggregate,
    meter: Meter,
    weather_watch: WeatherWatch,
    mild_watch: MildWatch,
    heeds_frequency: bool,
    shown: Shown,
}

/// The outputs that have been read since the last step. Each takes a pass over the cells, and serves several variables.
#[derive(Clone, Default)]
struct Shown {
    load: Option<Load>,
    distribution: Option<Distribution>,
    boundary: Option<Boundary>,
}

pub fn build(
    values: &Values,
    setup: &Setup,
    options: Options,
    warnings: &mut Warnings,
) -> Result<Box<dyn Model>> {
    let options =
        Options { relays: plant::relays(values), motors: plant::motors(values, setup, warnings), ..options };
    let model = Aggregate::new(setup, options)?;
    model.warnings().iter().for_each(|warning| warnings.add(warning));
    Ok(Box::new(Plant {
        model,
        meter: Meter::new(values, setup, 0),
        weather_watch: WeatherWatch::new(setup),
        mild_watch: MildWatch::new(setup),
        heeds_frequency: plant::heeds_frequency(&options.relays, &options.motors),
        shown: Shown::default(),
    }))
}

impl Model for Plant {
    fn clock_step(&self) -> f64 {
        self.model.clock_step()
    }

    fn advance(&mut self, values: &Values, steps: u64, warnings: &mut Warnings) -> Result<()> {
        self.pass(values, 0.0, steps, warnings)
    }

    fn pass(&mut self, values: &Values, lead: f64, steps: u64, warnings: &mut Warnings) -> Result<()> {
        if self.heeds_frequency {
            plant::warn_of_wrong_grid(values, warnings);
        }
        let ticks = self.model.ticks();
        self.model.pass(&plant::inputs(values), lead, steps)?;
        self.shown = Shown::default();
        if self.model.ticks() == ticks {
            return Ok(());
        }
        self.model.warnings().iter().for_each(|warning| warnings.add(warning));
        let (model, inputs, time) = (&self.model, self.model.inputs(), self.model.time());
        self.weather_watch.watch(
            || model.load(),
            || model.setup().fleet.is_needed(inputs, time),
            inputs,
            time,
            warnings,
        );
        self.mild_watch.watch(time, || model.load().on_fraction, warnings);
        Ok(())
    }

    fn conclude(&mut self, warnings: &mut Warnings) {
        self.weather_watch.conclude(self.model.inputs(), warnings);
        self.mild_watch.conclude(warnings);
    }

    fn output(&mut self, output: Output, index: usize) -> Option<f64> {
        let (model, Shown { load, distribution, boundary }) = (&self.model, &mut self.shown);
        let mut load = || *load.get_or_insert_with(|| model.load());
        match output {
            Output::MeasuredPower => {
                Some(self.meter.read(load().power, model.inputs().weather(), model.ticks(), model.time()))
            }
            Output::GroupPower => Some(model.group_powers().nth(index).unwrap_or(0.0)),
            _ => plant::distribution_output(
                || *distribution.get_or_insert_with(|| model.distribution()),
                output,
                index,
            )
            .or_else(|| plant::boundary_output(|| *boundary.get_or_insert_with(|| model.boundary()), output))
            .or_else(|| plant::load_output(&load(), output)),
        }
    }

    fn cost(&self) -> Cost {
        Cost { step_work: self.model.step_work(), copy_size: self.model.copy_size() }
    }

    fn fingerprint(&self) -> u32 {
        self.model.fingerprint()
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(self.model.state())
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        self.weather_watch.excuse();
        self.shown = Shown::default();
        self.model.restore(decode(saved)?)
    }
}
