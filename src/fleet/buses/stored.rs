//! The text in which FMUs and saved states keep their buses: a count, or JSON that holds the fleets too.

use super::{BUS_LIMIT, Buses, Row, Table};
use crate::{
    error::{Result, quoted, refuse},
    fleet::{Fleet, Setup},
    input::{Range, json},
};

const VERSION: u32 = 1;

/// Whether the value of `buses` is meant as a count, and not as a file's name.
pub(crate) fn is_count(text: &str) -> bool {
    text.trim().parse::<f64>().is_ok()
}

fn string(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => literal.extend(['\\', character]),
            _ if character.is_control() => literal += &format!("\\u{:04x}", u32::from(character)),
            _ => literal.push(character),
        }
    }
    literal + "\""
}

impl Table {
    pub(super) fn text(&self) -> String {
        let fleets: Vec<String> = self.fleets.iter().map(|text| string(text)).collect();
        let rows: Vec<String> = self
            .rows
            .iter()
            .map(|row| format!("[{}, {}, {}]", string(&row.name), row.devices, row.fleet))
            .collect();
        format!(
            "{{\"version\": {VERSION},\n\"fleets\": [{}],\n\"buses\": [\n{}]}}\n",
            fleets.join(",\n"),
            rows.join(",\n")
        )
    }
}

impl Buses {
    pub fn from_text(text: &str) -> Result<Self> {
        if let Ok(count) = text.trim().parse::<f64>() {
            if count.fract() != 0.0 || !(1.0..=BUS_LIMIT as f64).contains(&count) {
                refuse!(
                    "the count of buses is {}, but must be a whole number from 1 to {BUS_LIMIT}",
                    quoted(text)
                );
            }
            return Ok(Self::Even(count as usize));
        }
        json::read(text, |root| {
            let (file, mut table) =
                (root.versioned(VERSION, &["version", "fleets", "buses"])?, Table::default());
            for node in file.require("fleets")?.list()? {
                Fleet::from_json(node.text()?)?;
                table.fleets.push(node.text()?.into());
            }
            let list = file.require("buses")?;
            for node in list.list()? {
                let [name, devices, fleet] = &node.list()?[..] else {
                    return Err(
                        node.expected("a list of a name, a count of devices and the number of a fleet")
                    );
                };
                let row = Row {
                    name: name.text()?.into(),
                    devices: devices.number(Range { min: 0.0, ..Setup::DEVICE_COUNT })? as u32,
                    fleet: fleet.number(Range::new(0.0, table.fleets.len() as f64, ""))? as usize,
                };
                table.rows.push(row);
            }
            let total: f64 = table.rows.iter().map(|row| f64::from(row.devices)).sum();
            if table.rows.len() > BUS_LIMIT || !Setup::DEVICE_COUNT.contains(total) {
                return Err(
                    list.expected(&format!("at most {BUS_LIMIT} buses with {} devices", Setup::DEVICE_COUNT))
                );
            }
            Ok(Self::Listed(table))
        })
    }
}
