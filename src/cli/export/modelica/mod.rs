//! `modelica/`: a script that imports the FMUs into OpenModelica, and a package of blocks around the imports.

mod block;
mod clock;
mod examples;
mod syntax;

use block::Block;

use super::BuiltIn;
use crate::{Result, units::Unit};

/// The files under `modelica/`, each with its text.
pub(super) fn files(units: &[&'static Unit], built_in: &BuiltIn) -> Result<[(&'static str, String); 4]> {
    let fast_clocks = clock::fast_clocks()?;
    let blocks: Vec<Block> = units.iter().map(|unit| Block::new(unit, built_in, &fast_clocks)).collect();
    let package = include_str!("package.mo")
        .replace("@version@", env!("CARGO_PKG_VERSION"))
        .replace("@examples@\n", &examples::all(&blocks))
        .replace("@blocks@\n", &blocks.iter().map(Block::text).collect::<String>());
    let names = units.iter().map(|unit| unit.name);
    let order = ["Examples"].into_iter().chain(names.clone()).chain(["Internal", "Imported"]);
    let imports: String = names.map(|name| include_str!("import_unit.mos").replace("@unit@", name)).collect();
    Ok([
        ("import.mos", include_str!("import.mos").replace("@imports@\n", &imports)),
        ("Thermofleet/package.mo", package),
        ("Thermofleet/package.order", order.map(|name| format!("{name}\n")).collect()),
        // This replaces the imports of an earlier export, which would run its FMUs without a word.
        ("Thermofleet/Imported.mo", include_str!("Imported.mo").into()),
    ])
}
