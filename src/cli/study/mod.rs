//! Running units together over time, through the same code as their FMUs.

mod demand;
mod dips;
mod limits;
mod record;
mod results;
mod scoring;
pub(super) mod system;

pub(super) use record::Record;
use system::{Port, System};

use crate::{
    Instance, Result, Value,
    cli::report::Digest,
    error::{number, refuse},
    fleet::UNCALIBRATED,
    input::{Signal, series::YEAR},
    table::Domain,
    units::{Unit, is_weather},
    weather::{History, Weather},
};

const STEP_LIMIT: f64 = 1e9;
/// The longest time between two readings of all outputs, s.
const LONGEST_SURVEY_PERIOD: f64 = 300.0;

/// What to run.
pub(super) struct Study {
    pub units: Vec<&'static Unit>,
    pub settings: Vec<(String, Value)>,
    pub inputs: Vec<Input>,
    /// Of a kWh, for scoring.
    pub prices: Option<Signal>,
    pub start: f64,
    pub duration: f64,
}

pub(super) struct Input {
    pub name: String,
    pub signal: Signal,
    /// Whether the signal is a year that repeats.
    pub yearly: bool,
    /// Whether its values are shares of the baseline power.
    pub of_baseline: bool,
}

impl Input {
    pub fn held(name: &str, times: Vec<f64>, values: Vec<f64>) -> Self {
        Self {
            name: name.into(),
            signal: Signal { times, values, held: true },
            yearly: false,
            of_baseline: false,
        }
    }

    pub fn at(&self, time: f64) -> f64 {
        let first = self.signal.times[0];
        self.signal.at(if self.yearly { first + (time - first).rem_euclid(YEAR) } else { time })
    }
}

impl Study {
    /// What a reader should know about its presets.
    pub fn remarks(&self) -> Vec<String> {
        let is_used = |preset: &str| {
            self.settings.iter().any(|(name, value)| name.ends_with("fleet") && *value == preset.into())
        };
        let remark = |(preset, better): &(&str, &str)| {
            format!(
                "{preset} is not calibrated, and is for comparing with papers; for real homes use {better}"
            )
        };
        UNCALIBRATED.iter().filter(|(preset, _)| is_used(preset)).map(remark).collect()
    }

    /// A run for each of `count` seeds, from the study's own up.
    pub fn runs(&self, count: u32) -> Result<Vec<Run<'_>>> {
        (0..count).map(|later| self.run(later)).collect()
    }

    /// A run of the seed that comes `later` than the study's own.
    pub fn run(&self, later: u32) -> Result<Run<'_>> {
        Run::new(self, later)
    }

    /// A controller outside the plant takes the answer of a frequency reserve for an error of its own.
    fn undone_reserve(&self) -> Option<String> {
        let has = |name| self.units.iter().any(|unit| unit.name == name);
        (self.mentions("frequencyReserve") && has("Controller") && has("Population")).then(|| {
            "Controller knows nothing of frequencyReserve, and works against it; use VirtualPowerPlant in place of the two".into()
        })
    }

    fn has_method(&self, method: &str) -> bool {
        self.settings.iter().any(|(name, value)| name.ends_with("method") && *value == method.into())
    }

    /// Whether the user has given `name` a value or a signal.
    fn mentions(&self, name: &str) -> bool {
        let mut given = self
            .settings
            .iter()
            .map(|(full_name, _)| full_name)
            .chain(self.inputs.iter().map(|input| &input.name));
        given.any(|full_name| full_name.rsplit('.').next() == Some(name))
    }
}

/// A study under way.
pub(super) struct Run<'a> {
    study: &'a Study,
    system: System,
    /// Each with the baseline that scales it, if one does.
    inputs: Vec<(Port, &'a Input, Option<Port>)>,
    columns: Vec<(String, Port)>,
    /// Those that are read at every step: the cheap outputs, and the inputs that change.
    followed: Vec<usize>,
    step: f64,
    rows_done: u64,
    /// A time, the outputs then, and the inputs from then on.
    pub row: Vec<f64>,
}

impl<'a> Run<'a> {
    fn new(study: &'a Study, later_seed: u32) -> Result<Self> {
        let reads_distribution = study
            .settings
            .iter()
            .any(|(name, value)| name.ends_with("useDistribution") && *value == true.into());
        let mut system = System::new(&study.units, reads_distribution)?;
        system.set_start_time(study.start)?;
        for (name, value) in &study.settings {
            system.settable(name)?.iter().try_for_each(|port| system.set(port, value.clone()))?;
        }
        if later_seed > 0 {
            for port in system.settable("seed")? {
                let seed = port.variable.of_number(system.get(&port)? + f64::from(later_seed))?;
                system.set(&port, seed)?;
            }
        }
        let mut inputs = Vec::new();
        for input in &study.inputs {
            let baseline = system.find("baselinePower").filter(|_| input.of_baseline);
            if input.of_baseline && baseline.is_none() {
                refuse!(
                    "{} is scaled to a baseline, which none of the units has; add a Controller or an Estimator, or scale it in W",
                    input.name
                );
            }
            inputs.extend(system.settable(&input.name)?.into_iter().map(|port| (port, input, baseline)));
        }
        // The baseline depends on the weather.
        crate::sorting::sort_by_key(&mut inputs, |(.., baseline)| baseline.is_some());
        let mut run = Self {
            study,
            columns: Vec::new(),
            followed: Vec::new(),
            system,
            inputs,
            step: 0.0,
            rows_done: 0,
            row: Vec::new(),
        };
        run.recall_weather()?;
        run.feed(study.start)?;
        run.system.start(study.start)?;
        (run.step, run.columns) = (run.system.natural_step()?, run.system.columns());
        let is_followed = |&at: &usize| {
            let port = &run.columns[at].1;
            match port.variable.domain {
                Domain::Computed { output, .. } => !output.is_dear(),
                _ => {
                    run.system.is_wired(port)
                        || run.inputs.iter().any(|(fed, ..)| fed.reference == port.reference)
                }
            }
        };
        run.followed = (0..run.columns.len()).filter(is_followed).collect();
        if study.duration / run.step > STEP_LIMIT {
            refuse!(
                "the run would take {} steps of {} s, and the limit is {}; shorten it, or raise timeStep",
                run.rows(),
                number(run.step),
                number(STEP_LIMIT)
            );
        }
        Ok(run)
    }

    /// The names of a row's values.
    pub fn header(&self) -> Vec<String> {
        ["time".to_string()].into_iter().chain(self.columns.iter().map(|(name, _)| name.clone())).collect()
    }

    /// Where a name stands in a row.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|(heading, _)| heading == name).map(|at| at + 1)
    }

    /// How many rows the run gives.
    fn rows(&self) -> u64 {
        (self.study.duration / self.step - 1e-9).ceil() as u64 + 1
    }

    /// Tells the units the weather before the start, as far back as the signals of it reach, by playing it to
    /// their inputs. Only houses and tanks take notice.
    fn recall_weather(&mut self) -> Result<()> {
        let is_weather = |(port, ..): &&(Port, &Input, _)| is_weather(port.variable);
        let signals: Vec<_> =
            self.inputs.iter().filter(is_weather).map(|&(port, input, _)| (port, input)).collect();
        let known = signals.iter().map(|(_, input)| {
            if input.yearly { History::LENGTH } else { self.study.start - input.signal.times[0] }
        });
        let periods = (known.reduce(f64::min).unwrap_or(0.0).min(History::LENGTH) / History::PERIOD) as u32;
        let mut pasts = vec![Vec::new(); self.system.instances.len()];
        for back in 1..=periods {
            for (port, input) in &signals {
                self.system
                    .set(port, input.at(self.study.start - f64::from(back) * History::PERIOD).into())?;
            }
            pasts
                .iter_mut()
                .zip(&self.system.instances)
                .for_each(|(past, instance)| past.push(instance.weather()));
        }
        self.system
            .instances
            .iter_mut()
            .zip(pasts)
            .for_each(|(instance, past)| instance.set_past_weather(past));
        Ok(())
    }

    /// The unit that plays the fleet, if any does.
    pub fn first_unit(&mut self) -> &mut Instance {
        &mut self.system.instances[0]
    }

    /// Gives the units the inputs of `time`, and returns the weather in them.
    pub fn weather_at(&mut self, time: f64) -> Result<Weather> {
        self.feed(time).map(|()| self.first_unit().weather())
    }

    fn feed(&mut self, time: f64) -> Result<()> {
        for (port, input, baseline) in &self.inputs {
            let scale = baseline.map_or(Ok(1.0), |baseline| self.system.get(&baseline))?;
            self.system.set(port, (scale * input.at(time)).into())?;
        }
        Ok(())
    }

    /// Whether the last row was one of those at which all outputs are read, whichever rows are written. A short run has
    /// no others.
    pub fn has_surveyed(&self) -> bool {
        let period = (self.rows() / Digest::POINTS).min((LONGEST_SURVEY_PERIOD / self.step) as u64).max(1);
        (self.rows_done - 1).is_multiple_of(period)
    }

    /// Moves on to the next row, and returns whether there is one. Unless it `is_written` or surveyed, the dear outputs
    /// keep their last values.
    pub fn advance(&mut self, is_written: bool) -> Result<bool> {
        if self.rows_done == self.rows() {
            return Ok(false);
        }
        // Whole microseconds, so that the time column reads 0.06 and not 0.060000000000000005.
        let elapsed = (self.rows_done as f64 * self.step).min(self.study.duration);
        let time = ((self.study.start + elapsed) * 1e6).round() / 1e6;
        if let Some(&before) = self.row.first() {
            self.system.step(before, time - before)?;
        }
        self.feed(time)?;
        self.row.resize(self.columns.len() + 1, 0.0);
        (self.row[0], self.rows_done) = (time, self.rows_done + 1);
        let reads_all = is_written || self.has_surveyed();
        let mut read = |at: usize| self.system.get(&self.columns[at].1).map(|value| self.row[at + 1] = value);
        match reads_all {
            true => (0..self.columns.len()).try_for_each(read)?,
            false => self.followed.iter().try_for_each(|&at| read(at))?,
        }
        Ok(true)
    }
}
