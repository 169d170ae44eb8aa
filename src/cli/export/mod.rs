//! `thermofleet export`.

mod archive;
mod library;
mod manual;
mod modelica;
mod ssp;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use library::Library;

use super::{output::Staging, say};
use crate::{
    Result,
    fleet::Fleet,
    fmi::{Version, description, token},
    instance::files,
    units::{FLEET, FLEET_FORMAT, UNITS, Unit},
};

/// Write FMUs for FMI 2.0 and 3.0, ready-wired SSP systems, and a Modelica package.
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
    /// The folder that gets fmi2/, fmi3/, ssp/ and modelica/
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
                staging
                    .write(&format!("{folder}/{}.fmu", unit.name), self.contents.fmu(unit, version, &[])?)?;
            }
        }
        let exported = |name: &&str| self.units.iter().any(|unit| unit.name == *name);
        for system in ssp::SYSTEMS.iter().filter(|system| system.units.iter().all(exported)) {
            staging.write(&format!("ssp/{}.ssp", system.name), self.contents.ssp(system)?)?;
        }
        let fleet = self.contents.fleet.as_ref();
        let parsed = fleet.map(|(_, text)| Fleet::from_json(text)).transpose()?;
        let groups: Vec<&str> = parsed.iter().flat_map(Fleet::group_names).collect();
        for (name, text) in modelica::files(&self.units, fleet.map(|(start, _)| start.as_str()), &groups)? {
            staging.write(&format!("modelica/{name}"), text)?;
        }
        Ok(())
    }
}

impl Contents {
    /// An FMU whose start values are its table's, but for the fleet and for those of `starts` that it has.
    fn fmu(&self, unit: &Unit, version: Version, starts: &[(&str, &str)]) -> Result<Vec<u8>> {
        let fleet = self.fleet.as_ref().filter(|_| unit.has(FLEET.name));
        let starts = starts.iter().copied().chain(fleet.map(|(start, _)| (FLEET.name, start.as_str())));
        let starts: Vec<(&str, String)> =
            starts.filter(|(name, _)| unit.has(name)).map(|(name, start)| (name, start.into())).collect();
        let parsed = fleet.map(|(_, text)| Fleet::from_json(text)).transpose()?;
        let groups: Vec<&str> = parsed.iter().flat_map(Fleet::group_names).collect();
        let fleet_file = fleet.filter(|(start, _)| start == FLEET_FILE).map(|(_, text)| &**text);
        let token = token::write(unit, &starts, fleet_file);
        let (xml, manual) = (
            description::write(unit, version, &token, &starts, &groups),
            manual::page(unit, &starts, &groups),
        );
        let icon = if version == Version::Two { "model.png" } else { "terminalsAndIcons/icon.png" };
        let fixed: [(&str, &[u8]); 6] = [
            ("modelDescription.xml", xml.as_bytes()),
            (icon, include_bytes!("icon.png")),
            ("documentation/index.html", manual.as_bytes()),
            ("documentation/licenses/license.txt", include_bytes!("license.txt")),
            ("documentation/licenses/LICENSE-MIT", include_bytes!("../../../LICENSE-MIT")),
            ("documentation/licenses/LICENSE-APACHE", include_bytes!("../../../LICENSE-APACHE")),
        ];
        let mut files: Vec<(String, &[u8])> = fixed.map(|(path, contents)| (path.into(), contents)).into();
        for library in &self.libraries {
            files.extend(
                library
                    .paths(&self.libraries, version, unit.name)
                    .into_iter()
                    .map(|path| (path, &*library.bytes)),
            );
        }
        if let Some(text) = fleet_file {
            files.push((format!("resources/{FLEET_FILE}"), text.as_bytes()));
        }
        archive::pack(files)
    }

    /// SSP 1.0 knows only FMI 2.
    fn ssp(&self, system: &ssp::Wiring) -> Result<Vec<u8>> {
        let mut files = vec![("SystemStructure.ssd".to_string(), system.structure()?.into_bytes())];
        for name in system.units {
            files.push((
                format!("resources/{name}.fmu"),
                self.fmu(Unit::named(name)?, Version::Two, system.starts)?,
            ));
        }
        archive::pack(files.iter().map(|(path, contents)| (path.clone(), &contents[..])))
    }
}
