//! The GUID or instantiation token, which tells the one shared library which FMU it is in.
//!
//! Masters do not send start values, so an FMU exported with start values of its own lists them here too,
//! as `;name=value` after the unit's GUID. Masters also keep unpacked FMUs by this token, so that of an FMU
//! with files in it ends with their checksum.

use crate::{
    Value,
    error::{Result, quoted, refuse},
    units::{UNITS, Unit},
};

const CHECKSUM: &str = "crc32=";

#[cfg(feature = "cli")]
pub(crate) fn write(unit: &Unit, starts: &[(&str, String)], files: &[&str]) -> String {
    let starts = starts.iter().map(|(name, value)| format!(";{name}={value}"));
    let checksum =
        (!files.is_empty()).then(|| format!(";{CHECKSUM}{:08x}", crc32fast::hash(files.concat().as_bytes())));
    starts.chain(checksum).fold(unit.token.into(), |token, part| token + &part)
}

pub(super) fn read(token: &str) -> Result<(&'static Unit, Vec<(u32, Value)>)> {
    let mut parts = token.split(';').filter(|part| !part.starts_with(CHECKSUM));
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
