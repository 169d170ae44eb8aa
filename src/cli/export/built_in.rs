//! The fleet and the buses that an export builds into its FMUs.

use std::{path::Path, sync::Arc};

use crate::{
    Error, Result,
    fleet::{Fleet, buses::Buses},
    instance::files,
    table::{FileFormat, Labels, Variable},
    units::{BUSES, BUSES_FORMAT, DEVICE_COUNT, FLEET, FLEET_FORMAT, Unit, labels},
    xml::printable,
};

/// The files' names inside an FMU. Fixed ones, since OpenModelica does not escape start values.
const FLEET_FILE: &str = "fleet.json";
const BUSES_FILE: &str = "buses.json";

#[derive(Default)]
pub(super) struct BuiltIn {
    /// Start values, by their parameters' names.
    pub starts: Vec<(&'static str, String)>,
    /// The name and the text of each file that those name.
    files: Vec<(&'static str, Arc<str>)>,
    pub labels: Labels,
    /// By bus, unless they share `deviceCount`.
    device_counts: Vec<u32>,
}

impl BuiltIn {
    pub fn new(fleet: Option<&str>, buses: Option<&str>) -> Result<Self> {
        let mut built_in = Self::default();
        let is_preset = fleet.is_some_and(|name| Fleet::preset(name).is_ok());
        let fleet = fleet
            .map(|name| built_in.add(&FLEET, &FLEET_FORMAT, name, (!is_preset).then_some(FLEET_FILE)))
            .transpose()?;
        let file = buses.filter(|name| !(BUSES_FORMAT.is_literal)(name)).map(|_| BUSES_FILE);
        let buses = buses.map(|name| {
            built_in.add(&BUSES, &BUSES_FORMAT, name, file).map_err(|error| error.within("--buses"))
        });
        let buses = buses.transpose()?;
        if let Some(Buses::Listed(table)) = buses.as_deref().map(Buses::from_text).transpose()? {
            built_in.device_counts = table.rows.iter().map(|row| row.devices).collect();
            built_in.starts.push((DEVICE_COUNT.name, built_in.device_counts.iter().sum::<u32>().to_string()));
        }
        built_in.labels = labels(fleet.as_deref(), buses.as_deref())?;
        Ok(built_in)
    }

    /// Loads what `name` names. With `file` its text goes into the FMUs under that name.
    fn add(
        &mut self,
        variable: &Variable,
        format: &FileFormat,
        name: &str,
        file: Option<&'static str>,
    ) -> Result<Arc<str>> {
        let text = files::load(format, name, Some(Path::new("")))?;
        self.starts.push((variable.name, file.unwrap_or(name.trim()).into()));
        self.files.extend(file.map(|file| (file, text.clone())));
        Ok(text)
    }

    pub fn files_of(&self, unit: &Unit) -> &[(&'static str, Arc<str>)] {
        if unit.has(FLEET.name) { &self.files } else { &[] }
    }

    /// A table of the number that each listed bus has in the arrays.
    pub fn bus_numbers(&self) -> Result<Option<Vec<u8>>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let failed = |error: &dyn std::fmt::Display| Error::new(format!("cannot list the buses: {error}"));
        writer.write_record(["k", "name", "devices"]).map_err(|error| failed(&error))?;
        for (index, (name, devices)) in self.labels.buses.iter().zip(&self.device_counts).enumerate() {
            // A spreadsheet would run such a name as a formula.
            let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            let cells = [(index + 1).to_string(), format!("{guard}{}", printable(name)), devices.to_string()];
            writer.write_record(cells).map_err(|error| failed(&error))?;
        }
        let table = writer.into_inner().map_err(|error| failed(&error))?;
        Ok((!self.device_counts.is_empty()).then_some(table))
    }
}
