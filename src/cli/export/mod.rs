//! `thermofleet export`.

mod archive;
mod library;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use library::Library;

use super::{output::Staging, say};
use crate::{
    Result,
    fleet::Fleet,
    fmi::{Version, description},
    instance::files,
    units::{FLEET, FLEET_FORMAT, UNITS, Unit},
};

/// Write FMUs for FMI 2.0 and 3.0.
#[derive(clap::Args, Default)]
#[command(after_help = "Examples:
  thermofleet export
  thermofleet export Population Controller --fleet my-feeder.json -o fmus")]
pub(super) struct Arguments {
    /// The units to export [default: all]
    #[arg(value_name = "UNIT")]
    units: Vec<String>,
    /// A preset or a fleet file to build into the FMUs as their default fleet
    #[arg(long, value_name = "FLEET")]
    fleet: Option<String>,
    /// A thermofleet library built for another platform, to add to the FMUs; one for this platform replaces the command's own
    #[arg(long, value_name = "FILE")]
    library: Vec<PathBuf>,
    /// The folder that gets fmi2/ and fmi3/
    #[arg(short, long, value_name = "DIR", default_value = "fmus")]
    output: PathBuf,
}

/// The name of a fleet file inside an FMU. A fixed one, since OpenModelica does not escape start values.
const FLEET_FILE: &str = "fleet.json";

/// What all the FMUs of one export hold.
struct Contents {
    libraries: Vec<Library>,
    /// The start value of `fleet`, and that fleet's text.
    fleet: Option<(String, Arc<str>)>,
}

pub(super) fn run(arguments: &Arguments, embedded: Option<&'static [u8]>) -> Result<()> {
    let plan = Plan::new(arguments, embedded)?;
    let mut staging = Staging::new(&arguments.output)?;
    plan.stage(&mut staging)?;
    staging.commit()?.iter().for_each(|path| say(path.display()));
    Ok(())
}

/// An export whose arguments have been checked.
pub(super) struct Plan {
    units: Vec<&'static Unit>,
    contents: Contents,
}

impl Plan {
    pub fn new(arguments: &Arguments, embedded: Option<&'static [u8]>) -> Result<Self> {
        let named = arguments.units.iter().map(|name| Unit::named(name)).collect::<Result<Vec<_>>>()?;
        let units = UNITS
            .iter()
            .filter(|unit| named.is_empty() || named.iter().any(|own| own.name == unit.name))
            .collect();
        let fleet = arguments.fleet.as_deref().map(|name| -> Result<_> {
            let start = if Fleet::preset(name).is_ok() { name } else { FLEET_FILE };
            Ok((start.into(), files::load(&FLEET_FORMAT, name, Some(Path::new("")))?))
        });
        Ok(Self {
            units,
            contents: Contents {
                fleet: fleet.transpose()?,
                libraries: Library::gather(embedded, &arguments.library)?,
            },
        })
    }

    pub fn stage(&self, staging: &mut Staging) -> Result<()> {
        for (folder, version) in [("fmi2", Version::Two), ("fmi3", Version::Three)] {
            for unit in &self.units {
                staging.write(&format!("{folder}/{}.fmu", unit.name), self.contents.fmu(unit, version)?)?;
            }
        }
        Ok(())
    }
}

impl Contents {
    fn fmu(&self, unit: &Unit, version: Version) -> Result<Vec<u8>> {
        let fleet = self.fleet.as_ref().filter(|_| unit.has(&FLEET));
        let xml = description::write(unit, version, fleet.map(|(start, _)| start.as_str()));
        let mut files = vec![("modelDescription.xml".to_string(), xml.as_bytes())];
        for library in &self.libraries {
            files.extend(
                library
                    .paths(&self.libraries, version, unit.name)
                    .into_iter()
                    .map(|path| (path, &*library.bytes)),
            );
        }
        if let Some((_, text)) = fleet.filter(|(start, _)| start == FLEET_FILE) {
            files.push((format!("resources/{FLEET_FILE}"), text.as_bytes()));
        }
        archive::pack(files)
    }
}
