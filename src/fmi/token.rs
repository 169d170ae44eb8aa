//! The GUID or instantiation token, which tells the one shared library which FMU it is in.
//!
//! Masters do not send start values, so an FMU exported with start values of its own lists them here too,
//! as `;name=value` after the unit's GUID.

use crate::{
    Value,
    error::{Result, quoted, refuse},
    units::{UNITS, Unit},
};

#[cfg(feature = "cli")]
pub(crate) fn write(unit: &Unit, starts: &[(&str, String)]) -> String {
    starts.iter().fold(unit.token.into(), |token, (name, value)| format!("{token};{name}={value}"))
}

pub(super) fn read(token: &str) -> Result<(&'static Unit, Vec<(u32, Value)>)> {
    let mut parts = token.split(';');
    let guid = parts.next();
    let known = UNITS.iter().find(|unit| Some(unit.token) == guid).and_then(|unit| {
        let start = |part: &str| {
            let (name, text) = part.split_once('=')?;
            let variable = unit.variables().into_iter().find(|variable| variable.name == name)?;
            Some((variable.reference, variable.parse(text).ok()?))
        };
        Some((unit, parts.map(start).collect::<Option<_>>()?))
    });
    match known {
        Some(known) => Ok(known),
        None => refuse!(
            "the GUID or instantiation token {} is unknown; pass the one in this FMU's modelDescription.xml",
            quoted(token)
        ),
    }
}
