//! The GUID or instantiation token, which tells the one shared library which FMU it is in.
//!
//! Masters do not send start values, so an FMU exported with a fleet names that fleet here too.

use crate::{
    error::{Result, quoted, refuse},
    units::{UNITS, Unit},
};

const FLEET_MARK: &str = "+fleet=";

#[cfg(feature = "cli")]
pub(crate) fn write(unit: &Unit, fleet: Option<&str>) -> String {
    fleet.map_or_else(|| unit.token.into(), |fleet| format!("{}{FLEET_MARK}{fleet}", unit.token))
}

pub(super) fn read(token: &str) -> Result<(&'static Unit, Option<&str>)> {
    let (own, fleet) = token.split_once(FLEET_MARK).map_or((token, None), |(own, fleet)| (own, Some(fleet)));
    match UNITS.iter().find(|unit| unit.token == own) {
        Some(unit) => Ok((unit, fleet)),
        None => refuse!(
            "the GUID or instantiation token {} is unknown; pass the one in this FMU's modelDescription.xml",
            quoted(token)
        ),
    }
}
