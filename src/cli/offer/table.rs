//! `offer.csv`, and the same rows for `summary.json`.

use std::io::Write;

use serde_json::{Map, Value, json};

use super::blocks::Block;
use crate::{Result, cli::output::cannot_write};

fn rounded(value: f64) -> Value {
    json!((value * 1e4).round() / 1e4 + 0.0)
}

fn cells(block: &Block) -> Vec<(&'static str, Value)> {
    let mut cells =
        vec![("time", json!(block.time)), ("power", json!(block.power)), ("baseline", json!(block.baseline))];
    match block.battery {
        Some(battery) => cells.extend([
            ("charge_limit", json!(battery.power[1])),
            ("discharge_limit", json!(block.power)),
            ("energy_capacity", json!(battery.energy[1] - battery.energy[0])),
            ("energy_min", json!(battery.energy[0] + 0.0)),
            ("energy_max", json!(battery.energy[1])),
            ("standing_loss", json!((battery.standing_loss * 1e6).round() / 1e6)),
        ]),
        None => cells.push(("hardest_call", json!(block.hardest_call))),
    }
    cells.extend([
        ("starts", rounded(block.starts)),
        ("kelvin_hours", rounded(block.kelvin_hours)),
        ("limit", json!(block.limit)),
    ]);
    cells
}

pub(super) fn write(blocks: &[Block], file: impl Write) -> Result<()> {
    let (failed, mut writer) =
        (|cause| cannot_write("offer.csv".as_ref(), cause), csv::Writer::from_writer(file));
    writer.write_record(cells(&blocks[0]).iter().map(|(name, _)| name)).map_err(failed)?;
    for block in blocks {
        let text = |(_, value): (_, Value)| value.as_str().map_or_else(|| value.to_string(), String::from);
        writer.write_record(cells(block).into_iter().map(text)).map_err(failed)?;
    }
    writer.flush().map_err(|cause| failed(cause.into()))
}

pub(super) fn as_json(blocks: &[Block]) -> Vec<Map<String, Value>> {
    blocks
        .iter()
        .map(|block| cells(block).into_iter().map(|(name, value)| (name.into(), value)).collect())
        .collect()
}
