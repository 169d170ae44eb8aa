//! A number that may vary across a group: its key, unit and limits.

use crate::{
    error::Result,
    input::units::ZERO_CELSIUS,
    input::{Range, json::Node},
};

/// [`Range::TEMPERATURE`] as a fleet file has it.
const CELSIUS: Range = Range::new(-93.15, 126.85, "");

/// A temperature in °C, as kelvin.
pub(crate) fn read_celsius(node: &Node) -> Result<f64> {
    Ok(node.number(CELSIUS)? + ZERO_CELSIUS)
}

/// The numbers that describe one appliance.
pub(crate) trait Parameters: Copy + 'static {
    /// The order fixes which random number each parameter gets, so new ones go last.
    const ALL: &'static [Parameter<Self>];
    /// The number of the first one's draw, if they stand in for some of another type's.
    const FIRST_DRAW: usize = 0;
    /// What holds where a fleet file says nothing.
    const DEFAULT: Self;

    fn set_each(index: usize, drawn: &mut [Self], values: &[f64]) {
        drawn.iter_mut().zip(values).for_each(|(drawn, value)| *(Self::ALL[index].field)(drawn) = *value);
    }

    /// The parameters that are not at their defaults in all of `examples`, with their values there. What is
    /// stored in these terms stays valid when a parameter is added.
    fn described<const N: usize>(examples: [Self; N]) -> Vec<(&'static str, [f64; N])> {
        let values =
            Self::ALL.iter().map(|parameter| (parameter, examples.each_ref().map(|each| parameter.of(each))));
        values
            .filter(|(parameter, values)| *values != [parameter.of(&Self::DEFAULT); N])
            .map(|(parameter, values)| (parameter.name, values))
            .collect()
    }
}

/// One field of a `T`.
#[derive(Clone, Copy)]
pub(crate) struct Parameter<T> {
    /// Its name in messages and policy files, which is that of the FMU's parameter if there is one.
    pub name: &'static str,
    /// The key in a fleet file, which names the file's unit.
    pub key: &'static str,
    /// Limits in SI.
    pub range: Range,
    /// SI = `scale` · the file's value + `offset`.
    pub scale: f64,
    pub offset: f64,
    pub field: fn(&mut T) -> &mut f64,
}

impl<T: Parameters> Parameter<T> {
    pub const fn new(
        name: &'static str,
        key: &'static str,
        range: Range,
        scale: f64,
        field: fn(&mut T) -> &mut f64,
    ) -> Self {
        Self { name, key, range, scale, offset: 0.0, field }
    }

    /// A temperature, which a file gives in °C.
    pub const fn temperature(name: &'static str, key: &'static str, field: fn(&mut T) -> &mut f64) -> Self {
        Self { name, key, range: Range::TEMPERATURE, scale: 1.0, offset: ZERO_CELSIUS, field }
    }

    /// The same key, unit and limits for a field of another type.
    pub const fn like<U>(other: Parameter<U>, name: &'static str, field: fn(&mut T) -> &mut f64) -> Self {
        Self { name, key: other.key, range: other.range, scale: other.scale, offset: other.offset, field }
    }

    /// The limits in the file's unit.
    pub fn file_range(&self) -> Range {
        // Six digits undo the conversion's rounding, which would otherwise show in messages.
        let convert =
            |limit: f64| format!("{:.5e}", (limit - self.offset) / self.scale).parse().unwrap_or(limit);
        Range::new(convert(self.range.min), convert(self.range.max), "")
    }

    /// Its field's place in [`Parameters::ALL`].
    pub fn position(&self) -> usize {
        T::ALL.iter().position(|other| other.name == self.name).unwrap_or(0)
    }

    pub fn of(&self, appliance: &T) -> f64 {
        *(self.field)(&mut { *appliance })
    }
}
