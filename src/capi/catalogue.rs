//! An instance's variables by index, with texts that outlast any call.

use std::{collections::BTreeMap, ffi::CString};

use crate::{
    Instance, Type, Value,
    error::{Error, Result, number, refuse},
    ffi,
    table::Variable,
};

#[derive(Default)]
pub(super) struct Catalogue {
    /// In order of value reference.
    elements: Vec<(&'static Variable, u32)>,
    /// How many of them the parameters set so far give.
    pub count: usize,
    /// The name, description and unit of each that has been asked for.
    texts: BTreeMap<u32, [CString; 3]>,
}

impl Catalogue {
    /// Follows the parameters that say how long the arrays are.
    pub fn refresh(&mut self, instance: &Instance) {
        let shape = instance.shape();
        self.count = instance.elements_with(shape).count();
        // As long as nothing follows them, a group's power can be found before its fleet is set.
        self.elements =
            instance.elements_with(if shape.buses == 0 { instance.widest_shape() } else { shape }).collect();
    }

    pub fn element(&self, index: usize) -> Result<(&'static Variable, u32)> {
        let outside = || {
            Error::new(format!("the variable index is {index}, but must be below {}", self.elements.len()))
        };
        self.elements.get(index).copied().ok_or_else(outside)
    }

    pub fn find(&self, instance: &Instance, name: &str) -> Result<usize> {
        let index =
            self.elements.binary_search_by_key(&instance.reference(name)?, |&(_, reference)| reference);
        index.map_err(|_| Error::new(format!("{name} has no value with these parameters")))
    }

    pub fn texts(&mut self, index: usize) -> Result<&[CString; 3]> {
        let (variable, reference) = self.element(index)?;
        let unit = variable.range().map_or("", |range| range.unit);
        let texts =
            || [variable.element_name(reference), variable.described(), unit.into()].map(ffi::c_string);
        Ok(self.texts.entry(reference).or_insert_with(texts))
    }

    /// A number as the value of the variable at `index`.
    pub fn typed(&self, index: usize, value: f64) -> Result<(u32, Value)> {
        let (variable, reference) = self.element(index)?;
        let value = match variable.value_type() {
            Type::Boolean if value == 0.0 || value == 1.0 => Value::Boolean(value == 1.0),
            Type::Boolean => refuse!("{} is {}, but must be 0 or 1", variable.name, number(value)),
            _ => variable.of_number(value)?,
        };
        Ok((reference, value))
    }
}
