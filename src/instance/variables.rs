//! Finding, setting and getting an instance's variables.

use super::{Instance, files};
use crate::{
    error::{Error, Result, quoted, refuse, suggestion},
    fleet::{
        GROUP_LIMIT,
        buses::{BusInputs, Buses},
    },
    table::{Causality, Domain, Labels, Length, Output, Shape, Value, Values, Variable},
    units::{BUSES, FLEET, bus_array, labels},
};

impl Instance {
    /// The name and causality of every variable, array elements one by one.
    pub fn variables(&self) -> impl Iterator<Item = (String, Causality)> + '_ {
        self.elements_with(self.shape())
            .map(|(variable, reference)| (variable.element_name(reference), variable.causality))
    }

    fn labels(&self) -> Labels {
        labels(self.now.values.file(&FLEET), self.now.values.file(&BUSES)).unwrap_or_default()
    }

    /// `groupPower` has an element for each group of the fleets that are named, and none without one.
    pub(crate) fn shape(&self) -> Shape {
        self.labels().shape()
    }

    /// With all the groups that a fleet may have, since those can be named before it is.
    pub(crate) fn widest_shape(&self) -> Shape {
        Shape { groups: GROUP_LIMIT, buses: self.now.values.buses.voltage.len() }
    }

    pub(crate) fn elements_with(&self, shape: Shape) -> impl Iterator<Item = (&'static Variable, u32)> + '_ {
        self.variables.iter().flat_map(move |&variable| {
            variable.references_with(shape).map(move |reference| (variable, reference))
        })
    }

    /// The value reference of the variable with this name.
    pub(crate) fn reference(&self, name: &str) -> Result<u32> {
        let element = name.strip_suffix(']').and_then(|rest| rest.split_once('['));
        let (stem, number) =
            element.map_or((name, None), |(stem, number)| (stem, number.parse::<usize>().ok()));
        if let Some(variable) = self.variables.iter().find(|variable| variable.name == stem) {
            let mut references = variable.references_with(self.widest_shape());
            let count = references.len();
            match (variable.length, number.and_then(|number| references.nth(number.checked_sub(1)?))) {
                (Length::Scalar, _) if element.is_none() => return Ok(variable.reference),
                (Length::Bins | Length::Groups | Length::Buses, Some(reference)) => return Ok(reference),
                (Length::Buses, None) => refuse!(
                    UnknownName: "{} is no element, as there are {count} buses; count from {stem}[1], and set the parameter buses first",
                    quoted(name)
                ),
                _ => {}
            }
        }
        let names = self
            .elements_with(Shape { buses: 1, ..self.shape() })
            .map(|(variable, at)| variable.element_name(at));
        refuse!(UnknownName: "{} has no variable {}; {}", self.now.unit.name, quoted(name), suggestion(name, names))
    }

    pub(crate) fn variable(&self, reference: u32) -> Result<&'static Variable> {
        let after = self.variables.partition_point(|variable| variable.reference <= reference);
        match self.variables[..after].last() {
            Some(variable) if variable.references_with(self.widest_shape()).contains(&reference) => {
                Ok(variable)
            }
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
        // A master's usual call, in every step.
        if let [(reference, value @ Value::Real(_))] = &values[..]
            && self.now.clock.steps > 0
            && let variable = self.variable(*reference)?
            && variable.causality == Causality::Input
            && variable.length != Length::Buses
        {
            return variable.check(*reference, value).map(|_| self.now.values.put(*reference, value.clone()));
        }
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
            if let (Length::Buses, &Value::Real(value)) = (variable.length, &value) {
                self.set_bus_inputs(variable, (reference - variable.reference) as usize, &[value], as_start);
                continue;
            }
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
            if reference == BUSES.reference {
                std::iter::once(&mut now.values).chain(&mut now.start_values).try_for_each(fit_buses)?;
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
            _ if variable.length == Length::Buses => Some(
                bus_array(&mut self.now.values.buses, variable)[(reference - variable.reference) as usize]
                    .into(),
            ),
            _ => self.now.values.get(reference).cloned(),
        };
        value.ok_or_else(|| {
            Error::new(format!("{} has no value with these parameters", variable.element_name(reference)))
        })
    }

    /// As [`Self::get_at`], for one who has the variable at hand and wants a number. Strings give NaN.
    #[cfg(feature = "cli")]
    pub(crate) fn number_at(&mut self, variable: &Variable, reference: u32) -> Result<f64> {
        let known = match (variable.domain, &mut self.now.model) {
            (Domain::Computed { output, .. }, Some(model)) => {
                model.output(output, (reference - variable.reference) as usize)
            }
            _ if variable.length == Length::Buses => None,
            _ => self.now.values.get(reference).and_then(Value::as_number),
        };
        known.map_or_else(|| Ok(self.get_at(reference)?.as_number().unwrap_or(f64::NAN)), Ok)
    }

    /// The array called `name`, and its length.
    fn array(&self, name: &str) -> Result<(&'static Variable, usize)> {
        let arrays = || self.variables.iter().copied().filter(|variable| variable.length != Length::Scalar);
        let Some(variable) = arrays().find(|variable| variable.name == name) else {
            let cure = suggestion(name, arrays().map(|variable| variable.name));
            refuse!("{} has no array {}; {cure}", self.now.unit.name, quoted(name));
        };
        let shape =
            if variable.length == Length::Groups { self.labels().shape() } else { self.widest_shape() };
        Ok((variable, variable.references_with(shape).len()))
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_array(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable.length != Length::Scalar && variable.name == name)
    }

    /// The number of elements of an array such as `busPower` or `onShare`.
    pub fn array_length(&self, name: &str) -> Result<usize> {
        Ok(self.array(name)?.1)
    }

    /// The array called `name`, which must have `count` elements.
    pub(crate) fn array_of(&self, name: &str, count: usize) -> Result<&'static Variable> {
        match self.array(name)? {
            (variable, length) if length == count => Ok(variable),
            (variable, 0) if variable.length == Length::Buses => {
                refuse!("{name} has no elements; set the parameter buses first")
            }
            (_, length) => refuse!(
                "{name} has {length} elements, and the array given has {count}; give one of that length"
            ),
        }
    }

    /// Sets every element of an array or, if one is refused, none.
    pub fn set_array(&mut self, name: &str, values: &[f64]) -> Result<()> {
        let variable = self.array_of(name, values.len())?;
        match variable.domain {
            Domain::Real { range, .. }
                if variable.length == Length::Buses && values.iter().all(|&value| range.contains(value)) =>
            {
                self.set_bus_inputs(variable, 0, values, false);
                Ok(())
            }
            _ => self.set_all(
                (variable.reference..).zip(values.iter().map(|&value| value.into())).collect(),
                false,
            ),
        }
    }

    /// Reads every element of an array into `values`, which has its length.
    pub fn get_array(&mut self, name: &str, values: &mut [f64]) -> Result<()> {
        let variable = self.array_of(name, values.len())?;
        if let Domain::Computed { output: output @ (Output::BusPower | Output::BusReactivePower), .. } =
            variable.domain
        {
            let (loads, part) =
                (self.population()?.bus_loads(), usize::from(output == Output::BusReactivePower));
            values.iter_mut().zip(loads).for_each(|(value, load)| *value = load[part]);
            return Ok(());
        }
        for (reference, value) in (variable.reference..).zip(values) {
            *value = self.get_at(reference)?.as_number().unwrap_or(f64::NAN);
        }
        Ok(())
    }

    /// Stores checked values of an input by bus, from the element `first` on.
    fn set_bus_inputs(&mut self, variable: &Variable, first: usize, given: &[f64], as_start: bool) {
        let now = &mut self.now;
        let put = |values: &mut Values| {
            bus_array(&mut values.buses, variable)[first..][..given.len()].copy_from_slice(given)
        };
        let differs =
            |values: &mut Values| bus_array(&mut values.buses, variable)[first..][..given.len()] != *given;
        let shaped = match &mut now.start_values {
            Some(start) => Some(start).filter(|_| as_start && now.clock.steps == 0),
            None => Some(&mut now.values),
        };
        if let Some(values) = shaped {
            now.model.take_if(|_| differs(values));
            put(values);
        }
        put(&mut now.values);
    }
}

/// Gives the arrays by bus the length that the parameter `buses` asks for.
pub(super) fn fit_buses(values: &mut Values) -> Result<()> {
    let count = values.file(&BUSES).map(Buses::from_text).transpose()?.map_or(0, |buses| buses.count());
    if count != values.buses.voltage.len() {
        values.buses = BusInputs::neutral(count);
    }
    Ok(())
}
