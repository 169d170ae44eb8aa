//! The current values of a unit's parameters and inputs.

use std::{collections::BTreeMap, sync::Arc};

use super::{Domain, Value, Variable};
use crate::fleet::{BINS, EDITION, Weather, buses::BusInputs};

/// Values by value reference. They have passed their variables' checks.
#[derive(Clone)]
pub(crate) struct Values {
    values: Vec<Option<Value>>,
    /// The arrays by bus, which may be long.
    pub buses: BusInputs,
    /// The text of each file that a parameter names.
    pub files: BTreeMap<u32, Arc<str>>,
    /// The edition of the rules by which a model is built from them.
    pub edition: u32,
    /// The weather before the start, if the host knows it.
    pub past_weather: Arc<[Weather]>,
}

impl Values {
    pub fn starts(variables: impl Iterator<Item = &'static Variable>) -> Self {
        let mut values = Self {
            values: Vec::new(),
            buses: BusInputs::default(),
            files: BTreeMap::new(),
            edition: EDITION,
            past_weather: Arc::default(),
        };
        for variable in variables {
            if let Some(start) = variable.start() {
                variable.references().for_each(|reference| values.put(reference, start.clone()));
            }
        }
        values
    }

    pub fn put(&mut self, reference: u32, value: Value) {
        let at = reference as usize;
        if at >= self.values.len() {
            self.values.resize(at + 1, None);
        }
        self.values[at] = Some(value);
    }

    pub fn get(&self, reference: u32) -> Option<&Value> {
        self.values.get(reference as usize)?.as_ref()
    }

    /// Units share code that reads variables which only some of them have; the others get the start value.
    #[inline]
    fn element(&self, variable: &Variable, index: usize) -> f64 {
        #[cold]
        fn start(variable: &Variable) -> f64 {
            variable.start().and_then(|start| start.as_number()).unwrap_or(f64::NAN)
        }
        self.get(variable.reference + index as u32)
            .and_then(Value::as_number)
            .unwrap_or_else(|| start(variable))
    }

    pub fn real(&self, variable: &Variable) -> f64 {
        self.element(variable, 0)
    }

    pub fn bins(&self, variable: &Variable) -> [f64; BINS] {
        std::array::from_fn(|bin| self.element(variable, bin))
    }

    /// An integer that cannot be negative.
    pub fn count(&self, variable: &Variable) -> usize {
        self.real(variable) as usize
    }

    pub fn flag(&self, variable: &Variable) -> bool {
        self.real(variable) != 0.0
    }

    pub fn text(&self, variable: &Variable) -> &str {
        match self.get(variable.reference) {
            Some(Value::String(text)) => text,
            _ => "",
        }
    }

    /// The position of a choice among those that its variable offers.
    pub fn choice(&self, variable: &Variable) -> usize {
        let Domain::Choice(choices) = variable.domain else { return 0 };
        choices.iter().position(|choice| *choice == self.text(variable)).unwrap_or(0)
    }

    pub fn file(&self, variable: &Variable) -> Option<&str> {
        self.files.get(&variable.reference).map(|text| &**text)
    }

    pub fn is_default(&self, variable: &Variable) -> bool {
        self.get(variable.reference).is_none_or(|value| Some(value) == variable.start().as_ref())
    }
}
