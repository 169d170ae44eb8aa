//! The models in `Thermofleet.Examples`. Their diagrams are drawn here, since connectors move as the tables grow.

use super::{
    block::Block,
    syntax::{SIGNAL_COLOUR, placement, points, real, string},
};

struct Example {
    name: &'static str,
    description: &'static str,
    parts: &'static [Part],
    /// From an output to an input, each as `part.connector`.
    connections: &'static [(&'static str, &'static str)],
    stop: f64,
    interval: f64,
}

struct Part {
    /// A unit, or a block of the Modelica library.
    class: &'static str,
    name: &'static str,
    modifiers: &'static [&'static str],
    centre: (f64, f64),
}

const UNIT_SIZE: f64 = 40.0;
const LIBRARY_SIZE: f64 = 20.0;

const EXAMPLES: [Example; 2] = [
    Example {
        name: "Regulation",
        description: "A fleet follows a request of a tenth of its baseline either way; plot fleet.power and controller.targetPower",
        parts: &[
            Part {
                class: "Modelica.Blocks.Sources.RealExpression",
                name: "share",
                modifiers: &["y = 0.1 * sin(2 * Modelica.Constants.pi * time / 1200)"],
                centre: (-90.0, 40.0),
            },
            Part {
                class: "Modelica.Blocks.Math.Product",
                name: "request",
                modifiers: &[],
                centre: (-55.0, 20.0),
            },
            Part {
                class: "Controller",
                name: "controller",
                modifiers: &["use_targetPower = true"],
                centre: (-5.0, 20.0),
            },
            Part { class: "Population", name: "fleet", modifiers: &[], centre: (60.0, 20.0) },
        ],
        connections: &[
            ("share.y", "request.u1"),
            ("controller.baselinePower", "request.u2"),
            ("request.y", "controller.powerRequest"),
            ("controller.setpointOffset", "fleet.setpointOffset"),
            ("fleet.measuredPower", "controller.measuredPower"),
        ],
        stop: 3600.0,
        interval: 10.0,
    },
    Example {
        name: "LossOfGeneration",
        description: "A 1 GW system loses 50 MW, and a fleet with frequency relays supports it; plot grid.frequency and fleet.power",
        parts: &[
            Part {
                class: "Modelica.Blocks.Sources.Step",
                name: "loss",
                modifiers: &["height = 5e7", "startTime = 5"],
                centre: (-80.0, 0.0),
            },
            Part { class: "Grid", name: "grid", modifiers: &["timeStep = 0.02"], centre: (-20.0, 20.0) },
            Part {
                class: "Population",
                name: "fleet",
                modifiers: &["frequencyResponseShare = 1"],
                centre: (50.0, 20.0),
            },
        ],
        connections: &[
            ("loss.y", "grid.disturbance"),
            ("grid.frequency", "fleet.frequency"),
            ("fleet.power", "grid.loadPower"),
        ],
        stop: 60.0,
        interval: 0.02,
    },
];

/// The examples whose units are all among `blocks`.
pub(super) fn all(blocks: &[Block]) -> String {
    let exists = |part: &Part| part.class.starts_with("Modelica.") || part.block(blocks).is_some();
    EXAMPLES
        .iter()
        .filter(|example| example.parts.iter().all(exists))
        .map(|example| example.text(blocks))
        .collect()
}

impl Part {
    fn block<'a>(&self, blocks: &'a [Block<'a>]) -> Option<&'a Block<'a>> {
        blocks.iter().find(|block| block.unit.name == self.class)
    }

    /// The connector that `end` names, if it is one of this part's.
    fn connector<'a>(&self, end: &'a str) -> Option<&'a str> {
        end.strip_prefix(self.name)?.strip_prefix('.')
    }

    /// Where in the diagram the connector is.
    fn position(&self, end: &str, blocks: &[Block]) -> Option<(f64, f64)> {
        let ((x, y), size) = match (self.block(blocks), self.connector(end)?) {
            (Some(block), name) => (block.connector(name)?.0, UNIT_SIZE),
            (None, "u1") => ((-120.0, 60.0), LIBRARY_SIZE),
            (None, "u2") => ((-120.0, -60.0), LIBRARY_SIZE),
            (None, _) => ((110.0, 0.0), LIBRARY_SIZE),
        };
        Some((self.centre.0 + x * size / 200.0, self.centre.1 + y * size / 200.0))
    }
}

impl Example {
    /// A part, with the connectors switched on that the connections need.
    fn declaration(&self, part: &Part, blocks: &[Block]) -> String {
        let block = part.block(blocks);
        let used =
            self.connections.iter().flat_map(|&(from, to)| [from, to]).filter_map(|end| part.connector(end));
        let switched = used.filter(|name| block.is_some_and(|block| !block.is_always_on(name)));
        let given = part.modifiers.iter().map(ToString::to_string);
        let modifiers: Vec<String> = given.chain(switched.map(|name| format!("use_{name} = true"))).collect();
        let (package, size) = if block.is_some() { ("Thermofleet.", UNIT_SIZE) } else { ("", LIBRARY_SIZE) };
        format!(
            "      {package}{} {}{} annotation({});\n",
            part.class,
            part.name,
            if modifiers.is_empty() { String::new() } else { format!("({})", modifiers.join(", ")) },
            placement(part.centre, size)
        )
    }

    /// A wire that runs backwards passes under the blocks, each at a depth of its own.
    fn connection(&self, index: usize, blocks: &[Block]) -> String {
        let (from, to) = self.connections[index];
        let position =
            |end| self.parts.iter().find_map(|part| part.position(end, blocks)).unwrap_or_default();
        let (start, end) = (position(from), position(to));
        let route = if start.0 < end.0 {
            let middle = (start.0 + end.0) / 2.0;
            vec![start, (middle, start.1), (middle, end.1), end]
        } else {
            let (right, left, depth) = (start.0 + 5.0, end.0 - 4.0, -15.0 - 5.0 * index as f64);
            vec![start, (right, start.1), (right, depth), (left, depth), (left, end.1), end]
        };
        format!(
            "      connect({from}, {to}) annotation(Line(points = {}, color = {SIGNAL_COLOUR}));\n",
            points(&route)
        )
    }

    fn text(&self, blocks: &[Block]) -> String {
        format!(
            "\n    model {name} {}\n      extends Modelica.Icons.Example;\n{}    equation\n{}      \
             annotation(experiment(StopTime = {}, Interval = {}));\n    end {name};\n",
            string(self.description),
            self.parts.iter().map(|part| self.declaration(part, blocks)).collect::<String>(),
            (0..self.connections.len()).map(|index| self.connection(index, blocks)).collect::<String>(),
            real(self.stop),
            real(self.interval),
            name = self.name
        )
    }
}
