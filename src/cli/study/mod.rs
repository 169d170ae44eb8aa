//! Running units together over time, through the same code as their FMUs.

pub(super) mod system;

use system::{Port, System};

use crate::{Result, Value, input::Signal, units::Unit};

/// What to run.
#[derive(Clone)]
pub(super) struct Study {
    pub units: Vec<&'static Unit>,
    pub settings: Vec<(String, Value)>,
    pub inputs: Vec<(String, Signal)>,
    pub start: f64,
    pub duration: f64,
}

/// A study under way.
pub(super) struct Run<'a> {
    study: &'a Study,
    system: System,
    inputs: Vec<(Port, &'a Signal)>,
    columns: Vec<(String, Port)>,
    pub step: f64,
}

impl<'a> Run<'a> {
    pub fn new(study: &'a Study) -> Result<Self> {
        let mut system = System::new(&study.units)?;
        system.set_start_time(study.start)?;
        for (name, value) in &study.settings {
            system.settable(name)?.iter().try_for_each(|port| system.set(port, value.clone()))?;
        }
        let mut inputs = Vec::new();
        for (name, signal) in &study.inputs {
            inputs.extend(system.settable(name)?.into_iter().map(|port| (port, signal)));
        }
        let mut run = Self { study, columns: system.columns(), system, inputs, step: 0.0 };
        run.feed(study.start)?;
        run.system.start(study.start)?;
        run.step = run.system.natural_step()?;
        Ok(run)
    }

    /// The names of a row's values.
    pub fn header(&self) -> Vec<String> {
        ["time".to_string()].into_iter().chain(self.columns.iter().map(|(name, _)| name.clone())).collect()
    }

    /// How many rows the run gives.
    pub fn rows(&self) -> u64 {
        (self.study.duration / self.step - 1e-9).ceil() as u64 + 1
    }

    fn feed(&mut self, time: f64) -> Result<()> {
        self.inputs.iter().try_for_each(|(port, signal)| self.system.set(port, signal.at(time).into()))
    }

    /// Runs to the end. Each row holds a time, the outputs then and the inputs from then on.
    pub fn finish(mut self, mut take: impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
        let (mut row, mut time) = (Vec::new(), self.study.start);
        for index in 0..self.rows() {
            // Whole microseconds, so that the time column reads 0.06 and not 0.060000000000000005.
            let elapsed = (index as f64 * self.step).min(self.study.duration);
            let next = ((self.study.start + elapsed) * 1e6).round() / 1e6;
            if index > 0 {
                self.system.step(time, next - time)?;
            }
            time = next;
            self.feed(time)?;
            row.clear();
            row.push(time);
            for (_, port) in &self.columns {
                row.push(self.system.get(port)?);
            }
            for warning in self.system.instances.iter_mut().flat_map(|instance| instance.take_warnings()) {
                eprintln!("warning: {warning}");
            }
            take(&row)?;
        }
        Ok(())
    }
}
