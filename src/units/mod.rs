//! One file for each FMU: its variable table and its tick.

/// Declares variables as constants, and a table of them all, so that none can be left out of it.
macro_rules! variables {
    ($visibility:vis $table:ident: $($name:ident = $variable:expr;)+) => {
        $($visibility const $name: crate::table::Variable = $variable;)+
        $visibility const $table: &[crate::table::Variable] = &[$($name),+];
    };
}

mod common;
mod controller;
mod encoding;
mod estimator;
mod grid;
mod identifier;
mod markov_aggregate;
mod pde_aggregate;
mod population;
mod virtual_power_plant;

#[cfg(feature = "cli")]
pub(crate) use common::{
    buses::FORMAT as BUSES_FORMAT,
    fleet::{DEVICE_COUNT, FLEET_FORMAT, TIME_STEP, setup},
    plant::{is_weather, weather},
};
pub(crate) use common::{
    buses::array as bus_array,
    fleet::{BUSES, FLEET, labels},
};
#[cfg(feature = "cli")]
pub(crate) use controller::options as controller_options;
pub(crate) use encoding::{decode, encode, encode_after};

use crate::{
    error::{Result, quoted, refuse, suggestion},
    population::Population,
    table::{Output, Values, Variable},
};

/// Every FMU. The export, the documentation and the tests of the FMI layer all walk this list.
pub(crate) const UNITS: &[Unit] = &[
    population::UNIT,
    markov_aggregate::UNIT,
    pde_aggregate::UNIT,
    estimator::UNIT,
    identifier::UNIT,
    controller::UNIT,
    virtual_power_plant::UNIT,
    grid::UNIT,
];

/// One kind of FMU.
pub(crate) struct Unit {
    pub name: &'static str,
    /// The GUID or instantiation token, which never changes.
    pub token: &'static str,
    pub description: &'static str,
    /// Its variables, in sets that units share.
    pub tables: &'static [&'static [Variable]],
    /// Makes the model from the parameters and inputs at the start, and the start time.
    pub build: fn(&Values, f64, &mut Warnings) -> Result<Box<dyn Model>>,
}

impl Unit {
    pub fn named(name: &str) -> Result<&'static Self> {
        match UNITS.iter().find(|unit| unit.name == name) {
            Some(unit) => Ok(unit),
            None => refuse!(
                UnknownName: "{} is no unit; {}",
                quoted(name),
                suggestion(name, UNITS.iter().map(|unit| unit.name))
            ),
        }
    }

    #[cfg(feature = "cli")]
    pub fn has(&self, name: &str) -> bool {
        self.tables.iter().copied().flatten().any(|variable| variable.name == name)
    }

    /// In order of value reference.
    pub fn variables(&self) -> Vec<&'static Variable> {
        let mut variables: Vec<&Variable> = self.tables.iter().copied().flatten().collect();
        crate::sorting::sort_by_key(&mut variables, |variable| variable.reference);
        variables.dedup_by_key(|variable| variable.reference);
        variables
    }
}

/// Messages for the user's log, each of which is given once.
#[derive(Clone, Default)]
pub(crate) struct Warnings {
    all: Vec<String>,
    delivered: usize,
}

impl Warnings {
    pub fn add(&mut self, message: impl AsRef<str>) {
        if !self.all.iter().any(|known| known == message.as_ref()) {
            self.all.push(message.as_ref().into());
        }
    }

    pub fn take_new(&mut self) -> Vec<String> {
        self.all[std::mem::replace(&mut self.delivered, self.all.len())..].to_vec()
    }
}

/// What any tick costs besides its devices or states, in the unit of [`Cost::step_work`].
const TICK_OVERHEAD: f64 = 1000.0;

/// What a model asks of the machine.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    /// Of one step of its clock. The unit is one device's tick or one multiplication, which take about as long.
    pub step_work: f64,
    /// The bytes that a copy of it takes.
    pub copy_size: usize,
}

/// A running unit.
pub(crate) trait Model: CloneModel + Send {
    /// The period of its fastest clock, s.
    fn clock_step(&self) -> f64;

    /// Runs `steps` steps of that clock on the inputs in `values`. An error leaves the model as it was.
    fn advance(&mut self, values: &Values, steps: u64, warnings: &mut Warnings) -> Result<()>;

    /// Lets time pass from `lead` seconds after the last step of that clock, during which `steps` more fall due.
    /// Only a plant, whose power follows the voltage at once, has anything to do if none does.
    fn pass(&mut self, values: &Values, _lead: f64, steps: u64, warnings: &mut Warnings) -> Result<()> {
        if steps > 0 { self.advance(values, steps, warnings) } else { Ok(()) }
    }

    /// Element `index` of an output, or `None` for one that the unit does not have.
    fn output(&mut self, output: Output, index: usize) -> Option<f64>;

    /// What has changed since the model was built, from [`encode`].
    fn save(&self) -> Result<Vec<u8>>;

    /// Puts what [`Self::save`] gave into a model freshly built from the same values.
    fn load(&mut self, saved: &[u8]) -> Result<()>;

    fn cost(&self) -> Cost {
        Cost { step_work: TICK_OVERHEAD, copy_size: 0 }
    }

    /// A checksum of what was drawn or laid out when it was built, on which its state depends.
    fn fingerprint(&self) -> u32 {
        0
    }

    /// Adds the warnings that only the end of a run can give.
    fn conclude(&mut self, _warnings: &mut Warnings) {}

    /// Refuses a stop time that it cannot reach.
    fn check_stop_time(&self, _time: f64) -> Result<()> {
        Ok(())
    }

    /// Its devices, if it simulates them.
    fn population(&self) -> Option<&Population> {
        None
    }
}

pub(crate) trait CloneModel {
    fn clone_model(&self) -> Box<dyn Model>;
}

impl<T: Model + Clone + 'static> CloneModel for T {
    fn clone_model(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Model> {
    fn clone(&self) -> Self {
        (**self).clone_model()
    }
}
