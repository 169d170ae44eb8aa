//! One running unit, addressed by variable: what the FMI functions, the C API and the command all drive.

mod clock;
pub(crate) mod files;
mod saved;

use std::path::PathBuf;

use clock::Clock;
pub(crate) use clock::TIME;

use crate::{
    error::{Error, Result, number, quoted, refuse, suggestion},
    fleet::{Fleet, GROUP_LIMIT},
    memory,
    population::Population,
    table::{Causality, Domain, Value, Values, Variable},
    units::{FLEET, Model, UNITS, Unit, Warnings},
};

/// The most work in one step, in the unit of `Cost::step_work`: about an hour of one core. A step that is
/// longer is far more likely a slip than a wish, and cannot be interrupted.
const STEP_WORK_LIMIT: f64 = 1e13;

/// A unit such as `Population`, with the variables and the behaviour of its FMU.
///
/// ```
/// let mut fleet = thermofleet::Instance::new("Population")?;
/// fleet.set("deviceCount", 1000)?;
/// fleet.start(0.0)?;
/// fleet.set("setpointOffset", 0.5)?;
/// fleet.step(60.0)?;
/// assert!(fleet.get_real("onFraction")? < 0.3);
/// # Ok::<(), thermofleet::Error>(())
/// ```
pub struct Instance {
    variables: Vec<&'static Variable>,
    /// Where relative paths start; `None` if a master gave no resource location.
    folder: Option<PathBuf>,
    warnings: Warnings,
    now: Snapshot,
}

/// The whole state of an [`Instance`] at one moment.
#[derive(Clone)]
pub struct Snapshot {
    unit: &'static Unit,
    values: Values,
    /// The values when initialisation ended, from which the model is built.
    start_values: Option<Values>,
    clock: Clock,
    /// Built when first needed, because some masters set parameters after initialisation.
    model: Option<Box<dyn Model>>,
    /// What the layer above wants back with this state, such as the FMI mode.
    pub(crate) host_state: String,
}

impl Snapshot {
    fn try_clone(&self) -> Result<Self> {
        memory::ensure(self.model.as_ref().map_or(0, |model| model.cost().copy_size), "copy the state")?;
        Ok(self.clone())
    }

    fn fresh(unit: &'static Unit) -> Self {
        let values = Values::starts(unit.variables().into_iter());
        Self {
            unit,
            values,
            start_values: None,
            clock: Clock::default(),
            model: None,
            host_state: String::new(),
        }
    }
}

impl Instance {
    /// The names of all units.
    pub fn units() -> impl Iterator<Item = &'static str> {
        UNITS.iter().map(|unit| unit.name)
    }

    /// A unit with its default values. Relative paths in its parameters start at the working directory.
    pub fn new(unit: &str) -> Result<Self> {
        Ok(Self::of(Unit::named(unit)?, Some(PathBuf::new())))
    }

    pub(crate) fn of(unit: &'static Unit, folder: Option<PathBuf>) -> Self {
        Self {
            variables: unit.variables(),
            folder,
            warnings: Warnings::default(),
            now: Snapshot::fresh(unit),
        }
    }

    /// Moves the place where relative paths start.
    pub(crate) fn set_folder(&mut self, folder: Option<PathBuf>) {
        self.folder = folder;
    }

    /// The name and causality of every variable, array elements one by one.
    pub fn variables(&self) -> impl Iterator<Item = (String, Causality)> + '_ {
        self.elements().map(|(variable, reference)| (variable.element_name(reference), variable.causality))
    }

    /// `groupPower` has an element for each group of the fleet that `fleet` names, and none without one.
    pub(crate) fn elements(&self) -> impl Iterator<Item = (&'static Variable, u32)> + '_ {
        let fleet = self.now.values.file(&FLEET).and_then(|text| Fleet::from_json(text).ok());
        self.elements_with(fleet.map_or(0, |fleet| fleet.groups.len()))
    }

    pub(crate) fn elements_with(&self, groups: usize) -> impl Iterator<Item = (&'static Variable, u32)> + '_ {
        self.variables.iter().flat_map(move |&variable| {
            variable.references_with(groups).map(move |reference| (variable, reference))
        })
    }

    /// The value reference of the variable with this name.
    pub(crate) fn reference(&self, name: &str) -> Result<u32> {
        let mut candidates =
            self.elements_with(GROUP_LIMIT).filter(|(variable, _)| name.starts_with(variable.name));
        match candidates.find(|(variable, reference)| variable.element_name(*reference) == name) {
            Some((_, reference)) => Ok(reference),
            None => {
                let cure = suggestion(name, self.variables().map(|(name, _)| name));
                refuse!("{} has no variable {}; {cure}", self.now.unit.name, quoted(name))
            }
        }
    }

    pub(crate) fn variable(&self, reference: u32) -> Result<&'static Variable> {
        let after = self.variables.partition_point(|variable| variable.reference <= reference);
        match self.variables[..after].last() {
            Some(variable) if variable.references().contains(&reference) => Ok(variable),
            _ => refuse!(
                "{} has no value reference {reference}; take them from its modelDescription.xml",
                self.now.unit.name
            ),
        }
    }

    /// Sets an input, or a parameter before the first tick.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.set_all(vec![(self.reference(name)?, value.into())], false)
    }

    /// Sets all the values or, if one is refused, none. With `as_start`, inputs set before the first tick
    /// count as if they had been set during initialisation.
    pub(crate) fn set_all(&mut self, values: Vec<(u32, Value)>, as_start: bool) -> Result<()> {
        let checked = values.into_iter().map(|(reference, value)| {
            let variable = self.variable(reference)?;
            variable.check(reference, &value)?;
            let fixed = variable.causality == Causality::Parameter && self.now.clock.steps > 0;
            if fixed && self.now.values.get(reference) != Some(&value) {
                refuse!(
                    "{} cannot become {value} after the first tick; set it earlier, or reset",
                    variable.name
                );
            }
            let file = match (variable.domain, &value) {
                (Domain::File(format), Value::String(name)) if !fixed && !name.is_empty() => Some(
                    files::load(format, name, self.folder.as_deref())
                        .map_err(|error| error.within(variable.name))?,
                ),
                _ => None,
            };
            Ok((variable, reference, value, file))
        });
        for (variable, reference, value, file) in checked.collect::<Result<Vec<_>>>()? {
            let now = &mut self.now;
            if now.clock.steps > 0 {
                now.values.put(reference, value);
                continue;
            }
            // Returns whether anything changed.
            let put = |values: &mut Values| {
                let old_file = match &file {
                    Some(text) => values.files.insert(reference, text.clone()),
                    None => values.files.remove(&reference),
                };
                let changed = values.get(reference) != Some(&value) || old_file != file;
                values.put(reference, value.clone());
                changed
            };
            let changed = put(&mut now.values);
            let shapes_start = as_start || variable.causality == Causality::Parameter;
            if now.start_values.as_mut().map_or(changed, |start| shapes_start && put(start)) {
                now.model = None;
            }
        }
        Ok(())
    }

    /// The value of any variable.
    pub fn get(&mut self, name: &str) -> Result<Value> {
        self.get_at(self.reference(name)?)
    }

    /// The value of a real, integer or boolean variable, as a number.
    pub fn get_real(&mut self, name: &str) -> Result<f64> {
        self.get(name)?.as_number().ok_or_else(|| Error::new(format!("{name} is a string, not a number")))
    }

    pub(crate) fn get_at(&mut self, reference: u32) -> Result<Value> {
        let variable = self.variable(reference)?;
        let value = match variable.domain {
            Domain::Computed { output, .. } => {
                self.model()?.0.output(output, (reference - variable.reference) as usize).map(Value::Real)
            }
            _ => self.now.values.get(reference).cloned(),
        };
        value.ok_or_else(|| {
            Error::new(format!("{} has no value with these parameters", variable.element_name(reference)))
        })
    }

    /// The model, built if need be, and what it needs to advance.
    fn model(&mut self) -> Result<(&mut dyn Model, &Values, &mut Warnings)> {
        let Snapshot { unit, values, start_values, clock, model, .. } = &mut self.now;
        let model = match model {
            Some(model) => model,
            None => model.insert((unit.build)(
                start_values.as_ref().unwrap_or(values),
                clock.start,
                &mut self.warnings,
            )?),
        };
        Ok((&mut **model, values, &mut self.warnings))
    }

    /// The devices of a `Population` or a `VirtualPowerPlant`.
    pub fn population(&mut self) -> Result<&Population> {
        let name = self.now.unit.name;
        self.model()?
            .0
            .population()
            .ok_or_else(|| Error::new(format!("{name} has no single devices; use Population")))
    }

    pub(crate) fn has_started(&self) -> bool {
        self.now.start_values.is_some()
    }

    pub(crate) fn set_start_time(&mut self, time: f64) -> Result<()> {
        if self.has_started() {
            refuse!("the run has already started; reset it first");
        }
        if time != self.now.clock.start {
            (self.now.clock, self.now.model) = (Clock::starting_at(time)?, None);
        }
        Ok(())
    }

    /// Ends initialisation at `time`, in seconds since 1 January. A steady start settles under the
    /// inputs set so far.
    pub fn start(&mut self, time: f64) -> Result<()> {
        self.set_start_time(time)?;
        self.model()?;
        self.now.start_values = Some(self.now.values.clone());
        Ok(())
    }

    /// Refuses a stop time that the unit cannot reach with the parameters set so far.
    pub(crate) fn check_stop_time(&mut self, time: f64) -> Result<()> {
        self.model()?.0.check_stop_time(time)
    }

    /// The fleet that the parameters set so far describe.
    #[cfg(feature = "cli")]
    pub(crate) fn setup(&mut self) -> Result<crate::fleet::Setup> {
        crate::units::setup(&self.now.values, self.now.clock.start, &mut self.warnings)
    }

    /// Gives the weather one, two and more times `History::PERIOD` before a start that is still to come.
    #[cfg(feature = "cli")]
    pub(crate) fn set_past_weather(&mut self, past: Vec<crate::fleet::Weather>) {
        (self.now.values.past_weather, self.now.model) = (past.into(), None);
    }

    /// The weather that its inputs hold.
    #[cfg(feature = "cli")]
    pub(crate) fn weather(&self) -> crate::fleet::Weather {
        crate::units::weather(&self.now.values)
    }

    /// Seconds since 1 January.
    pub fn time(&self) -> f64 {
        self.now.clock.now
    }

    /// Moves on by `size` seconds, running the ticks that fall due on the inputs last set. The first
    /// step starts the run, if [`Self::start`] has not.
    pub fn step(&mut self, size: f64) -> Result<()> {
        self.step_from(self.time(), size)
    }

    pub(crate) fn step_from(&mut self, from: f64, size: f64) -> Result<()> {
        self.run_to(self.now.clock.after_step(from, size)?)
    }

    /// Runs the ticks that are due at `time`, and returns the time of the next.
    pub(crate) fn handle_event(&mut self, time: f64) -> Result<f64> {
        self.run_to(self.now.clock.at(time)?)?;
        self.next_tick_time()
    }

    /// When the unit's fastest clock is next due, in seconds since 1 January.
    pub(crate) fn next_tick_time(&mut self) -> Result<f64> {
        Ok(self.now.clock.start + (self.now.clock.steps + 1) as f64 * self.clock_step()?)
    }

    /// The period of the unit's fastest clock, s.
    pub(crate) fn clock_step(&mut self) -> Result<f64> {
        Ok(self.model()?.0.clock_step())
    }

    fn run_to(&mut self, mut clock: Clock) -> Result<()> {
        if !self.has_started() {
            self.start(clock.start)?;
        }
        let (model, values, warnings) = self.model()?;
        let due = clock.due(model.clock_step());
        // The cost takes a moment to work out, and no single tick is near the limit.
        if due > 1000 {
            let (most, period) = ((STEP_WORK_LIMIT / model.cost().step_work).floor(), model.clock_step());
            if due as f64 > most {
                refuse!(
                    "a step of {} s is more work than the limit for one call, about an hour; take steps of at most {} s, or raise timeStep",
                    number((due as f64 * period).round()),
                    number((most * period).floor())
                );
            }
        }
        if due > 0 {
            model.advance(values, due, warnings)?;
        }
        clock.steps += due;
        self.now.clock = clock;
        Ok(())
    }

    /// Ends a run, which may give warnings about the whole of it.
    pub(crate) fn conclude(&mut self) {
        if let Some(model) = self.now.model.as_mut().filter(|_| self.now.clock.steps > 0) {
            model.conclude(&mut self.warnings);
        }
    }

    /// Makes the instance equal to a new one.
    pub fn reset(&mut self) {
        (self.now, self.warnings) = (Snapshot::fresh(self.now.unit), Warnings::default());
    }

    /// The warnings that have arisen since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.warnings.take_new()
    }

    /// A copy of the whole state, or an error if there is no memory for one.
    pub fn try_snapshot(&self) -> Result<Snapshot> {
        self.now.try_clone()
    }

    /// The bytes of [`Snapshot::to_bytes`], without the copy.
    pub(crate) fn to_bytes(&self) -> Result<Vec<u8>> {
        self.now.to_bytes()
    }

    /// A copy of the whole state. Like any allocation, it aborts the process if memory runs out.
    pub fn snapshot(&self) -> Snapshot {
        self.now.clone()
    }

    /// Goes back, or on, to a state of the same unit.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.check_unit(snapshot.unit.name)?;
        self.now = snapshot.try_clone()?;
        Ok(())
    }
}
