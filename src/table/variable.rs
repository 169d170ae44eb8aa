//! The declaration of one variable.

use super::Output;
use crate::{
    error::{Result, number, quoted, refuse, suggestion},
    fleet::{BINS, GROUP_LIMIT},
    input::Range,
};

/// Which way a variable's value flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Causality {
    /// Set before the first tick.
    Parameter,
    /// Set at any time.
    Input,
    /// Read only.
    Output,
}

/// The value of a variable.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A switch.
    Boolean(bool),
    /// A count.
    Integer(i32),
    /// A quantity in SI.
    Real(f64),
    /// A choice, or the name of a file.
    String(String),
}

/// A variable, or an array of them with consecutive value references.
#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub reference: u32,
    pub name: &'static str,
    pub description: &'static str,
    pub causality: Causality,
    pub domain: Domain,
    pub length: Length,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Length {
    Scalar,
    Bins,
    /// These two follow from parameters, and so are fixed when an FMU is exported.
    Groups,
    Buses,
}

/// The lengths of the arrays that follow from parameters.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Shape {
    pub groups: usize,
    pub buses: usize,
}

/// A variable's type, start value and allowed values.
#[derive(Clone, Copy)]
pub(crate) enum Domain {
    Real {
        start: f64,
        range: Range,
    },
    /// A real input that may be NaN, to say that it is missing.
    Measurement {
        start: f64,
        range: Range,
    },
    Integer {
        start: i32,
        range: Range,
    },
    Boolean {
        start: bool,
    },
    /// The first is the default.
    Choice(&'static [&'static str]),
    /// Empty, a built-in name, or a path.
    File(&'static FileFormat),
    /// `start_inputs` are those on which its value at the start depends.
    Computed {
        output: Output,
        unit: Range,
        start_inputs: &'static [u32],
    },
}

/// A kind of file that a parameter names. Its text is read when the parameter is set and kept from
/// then on, so that saved state stands without the file.
pub(crate) struct FileFormat {
    /// Names that need no file, each with its text.
    pub built_in: &'static [(&'static str, &'static str)],
    /// Whether a value stands for itself, and names no file.
    pub is_literal: fn(&str) -> bool,
    pub read: fn(&std::path::Path) -> Result<String>,
    pub check: fn(&str) -> Result<()>,
}

impl Variable {
    pub const fn parameter(
        reference: u32,
        name: &'static str,
        domain: Domain,
        description: &'static str,
    ) -> Self {
        Self { reference, name, description, causality: Causality::Parameter, domain, length: Length::Scalar }
    }

    pub const fn input(
        reference: u32,
        name: &'static str,
        domain: Domain,
        description: &'static str,
    ) -> Self {
        Self { causality: Causality::Input, ..Self::parameter(reference, name, domain, description) }
    }

    pub const fn output(
        output: Output,
        name: &'static str,
        unit: Range,
        start_inputs: &'static [u32],
        description: &'static str,
    ) -> Self {
        let domain = Domain::Computed { output, unit, start_inputs };
        Self { causality: Causality::Output, ..Self::parameter(output as u32, name, domain, description) }
    }

    /// One element for each bin of the dead band.
    pub const fn per_bin(self) -> Self {
        Self { length: Length::Bins, ..self }
    }

    pub const fn per_group(self) -> Self {
        Self { length: Length::Groups, ..self }
    }

    pub const fn per_bus(self) -> Self {
        Self { length: Length::Buses, ..self }
    }

    /// Those of the elements that it can have without buses.
    pub fn references(&self) -> std::ops::Range<u32> {
        self.references_with(Shape { groups: GROUP_LIMIT, buses: 0 })
    }

    pub fn references_with(&self, shape: Shape) -> std::ops::Range<u32> {
        let count = match self.length {
            Length::Scalar => 1,
            Length::Bins => BINS,
            Length::Groups => shape.groups,
            Length::Buses => shape.buses,
        };
        self.reference..self.reference + count as u32
    }

    /// The name of the element with this value reference.
    pub fn element_name(&self, reference: u32) -> String {
        match self.length {
            Length::Scalar => self.name.into(),
            _ => format!("{}[{}]", self.name, reference - self.reference + 1),
        }
    }

    /// The description, with the choices if there are any.
    pub fn described(&self) -> String {
        match self.domain {
            Domain::Choice(choices) => format!("{}: {}", self.description, choices.join(", ")),
            _ => self.description.into(),
        }
    }

    /// `None` for an output.
    pub fn start(&self) -> Option<Value> {
        match self.domain {
            Domain::Real { start, .. } | Domain::Measurement { start, .. } => Some(Value::Real(start)),
            Domain::Integer { start, .. } => Some(Value::Integer(start)),
            Domain::Boolean { start } => Some(Value::Boolean(start)),
            Domain::Choice(choices) => Some(Value::String(choices[0].into())),
            Domain::File(_) => Some(Value::String(String::new())),
            Domain::Computed { .. } => None,
        }
    }

    /// The range of a number, which also holds its unit.
    pub fn range(&self) -> Option<Range> {
        match self.domain {
            Domain::Real { range, .. }
            | Domain::Measurement { range, .. }
            | Domain::Integer { range, .. }
            | Domain::Computed { unit: range, .. } => Some(range),
            _ => None,
        }
    }

    pub fn value_type(&self) -> Type {
        self.start().map_or(Type::Real, |start| start.value_type())
    }

    /// A number as a value of this variable's type.
    pub fn of_number(&self, value: f64) -> Result<Value> {
        match self.domain {
            Domain::Integer { range, .. } if range.check(self.name, value)?.fract() == 0.0 => {
                Ok(Value::Integer(value as i32))
            }
            Domain::Integer { .. } => {
                refuse!("{} is {}, but must be a whole number", self.name, number(value))
            }
            _ => Ok(Value::Real(value)),
        }
    }

    /// A text as a value of this variable's type.
    pub fn parse(&self, text: &str) -> Result<Value> {
        match (self.value_type(), &*text.trim().to_lowercase()) {
            (Type::String, _) => Ok(text.into()),
            (Type::Boolean, "true" | "1" | "yes" | "on") => Ok(true.into()),
            (Type::Boolean, "false" | "0" | "no" | "off") => Ok(false.into()),
            (Type::Boolean, _) => refuse!("{} is {}, but must be true or false", self.name, quoted(text)),
            (_, number) => match number.parse() {
                Ok(value) => self.of_number(value),
                Err(_) => refuse!("{} is {}, but must be a number such as 0.5", self.name, quoted(text)),
            },
        }
    }

    /// Refuses a value that the element with this value reference cannot take.
    pub fn check(&self, reference: u32, value: &Value) -> Result<()> {
        let name = || self.element_name(reference);
        let within = |range: Range, value: f64| {
            if range.contains(value) { Ok(()) } else { range.check(name(), value).map(drop) }
        };
        match (self.domain, value) {
            (Domain::Computed { .. }, _) => refuse!("{} is an output and cannot be set", name()),
            (Domain::Measurement { .. }, Value::Real(value)) if value.is_nan() => Ok(()),
            (Domain::Real { range, .. } | Domain::Measurement { range, .. }, &Value::Real(value)) => {
                within(range, value)
            }
            (Domain::Integer { range, .. }, &Value::Integer(value)) => within(range, value.into()),
            (Domain::Choice(choices), Value::String(text)) if !choices.contains(&text.as_str()) => {
                let cure = suggestion(text, choices);
                let cure = if cure.ends_with('?') { format!("; {cure}") } else { String::new() };
                refuse!("{} is {}, but must be one of {}{cure}", name(), quoted(text), choices.join(", "))
            }
            (Domain::Boolean { .. }, Value::Boolean(_))
            | (Domain::Choice(_) | Domain::File(_), Value::String(_)) => Ok(()),
            _ => refuse!(
                "{} is of type {:?} and cannot take the {:?} {value}",
                name(),
                self.value_type(),
                value.value_type()
            ),
        }
    }
}

/// The type of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// A 64-bit float.
    Real,
    /// A 32-bit integer.
    Integer,
    /// True or false.
    Boolean,
    /// UTF-8 text.
    String,
}

impl Value {
    /// Its type.
    pub fn value_type(&self) -> Type {
        match self {
            Self::Real(_) => Type::Real,
            Self::Integer(_) => Type::Integer,
            Self::Boolean(_) => Type::Boolean,
            Self::String(_) => Type::String,
        }
    }

    /// A real, an integer or a boolean as a number.
    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Real(value) => Some(value),
            Self::Integer(value) => Some(value.into()),
            Self::Boolean(value) => Some(u8::from(value).into()),
            Self::String(_) => None,
        }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Real(value) => formatter.write_str(&number(*value)),
            Self::Integer(value) => value.fmt(formatter),
            Self::Boolean(value) => value.fmt(formatter),
            Self::String(text) => formatter.write_str(&quoted(text)),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
value_from!(f64 => Real, i32 => Integer, bool => Boolean, &str => String, String => String);
