//! Ready-wired systems in SSP 1.0.

use std::collections::BTreeSet;

use crate::{
    Causality, Result,
    cli::study::system::{Port, ports, wires},
    units::Unit,
    xml::{Element, element},
};

/// Units that are wired by name, and what they show to the outside.
pub(super) struct Wiring {
    pub name: &'static str,
    description: &'static str,
    pub units: [&'static str; 2],
    /// Start values that are built into the system's own copies of the FMUs, since not every master
    /// reads an SSP's parameter bindings.
    pub starts: &'static [(&'static str, &'static str)],
    input: &'static str,
    /// Each as the system's name for it, the position of its unit, and its name there.
    outputs: &'static [(&'static str, usize, &'static str)],
    step: f64,
    stop: f64,
}

pub(super) const SYSTEMS: [Wiring; 3] = [
    Wiring {
        name: "regulation",
        description: "A fleet follows powerRequest",
        units: ["Population", "Controller"],
        starts: &[],
        input: "powerRequest",
        outputs: &[
            ("power", 0, "power"),
            ("targetPower", 1, "targetPower"),
            ("setpointOffset", 1, "setpointOffset"),
        ],
        step: 10.0,
        stop: 3600.0,
    },
    Wiring {
        name: "estimation",
        description: "An estimator watches a fleet whose set-point moves by setpointOffset",
        units: ["Population", "Estimator"],
        starts: &[],
        input: "setpointOffset",
        outputs: &[
            ("power", 0, "power"),
            ("meanTemperature", 0, "meanTemperature"),
            ("estimatedPower", 1, "power"),
            ("estimatedMeanTemperature", 1, "meanTemperature"),
        ],
        step: 10.0,
        stop: 3600.0,
    },
    Wiring {
        name: "frequency",
        description: "A fleet with frequency relays supports a grid that loses the power of disturbance",
        units: ["Population", "Grid"],
        starts: &[("frequencyResponseShare", "1"), ("waitForLoad", "true")],
        input: "disturbance",
        outputs: &[("power", 0, "power"), ("frequency", 1, "frequency")],
        step: 0.02,
        stop: 60.0,
    },
];

/// One end of a connection: a unit's variable, or with a name the system's own connector for it.
type End = (Port, Option<&'static str>);

impl Wiring {
    /// `SystemStructure.ssd`.
    pub fn structure(&self) -> Result<String> {
        let units = self.units.iter().map(|name| Unit::named(name)).collect::<Result<Vec<_>>>()?;
        let connections = self.connections(&units);
        // FMPy fails on a connector that is declared and not connected, so only those in use are.
        let connectors = |of: &dyn Fn(&End) -> bool| {
            let mut seen = BTreeSet::new();
            let ends = connections.iter().flatten().filter(|end| of(end) && seen.insert(name(end)));
            element("ssd:Connectors").holding(ends.map(connector).collect::<Vec<_>>())
        };
        let component = |(index, unit): (usize, &&str)| {
            element("ssd:Component")
                .with("name", unit)
                .with("type", "application/x-fmu-sharedlibrary")
                .with("source", format!("resources/{unit}.fmu"))
                .with("implementation", "CoSimulation")
                .holding([connectors(&|(port, outside)| outside.is_none() && port.unit == index)])
        };
        let owner = |(port, outside): &End| outside.is_none().then_some(self.units[port.unit]);
        let connection = |[from, to]: &[End; 2]| {
            element("ssd:Connection")
                .with_some("startElement", owner(from))
                .with("startConnector", name(from))
                .with_some("endElement", owner(to))
                .with("endConnector", name(to))
        };
        let master = element("oms:FixedStepMaster").with("description", "oms-ma").with("stepSize", self.step);
        let system =
            element("ssd:System").with("name", "system").with("description", self.description).holding([
                connectors(&|(_, outside)| outside.is_some()),
                element("ssd:Elements").holding(self.units.iter().enumerate().map(component)),
                element("ssd:Connections").holding(connections.iter().map(connection)),
                for_omsimulator([element("oms:SimulationInformation").holding([master])]),
            ]);
        let root = element("ssd:SystemStructureDescription")
            .with("xmlns:ssc", "http://ssp-standard.org/SSP1/SystemStructureCommon")
            .with("xmlns:ssd", "http://ssp-standard.org/SSP1/SystemStructureDescription")
            .with(
                "xmlns:oms",
                "https://raw.githubusercontent.com/OpenModelica/OMSimulator/master/schema/oms.xsd",
            )
            .with("version", "1.0")
            .with("name", self.name)
            .with("generationTool", "thermofleet");
        Ok(root
            .holding([
                system,
                element("ssd:DefaultExperiment")
                    .with("startTime", 0)
                    .with("stopTime", self.stop)
                    // Without this OMSimulator warns of deprecated content.
                    .holding([for_omsimulator([])]),
            ])
            .document())
    }

    fn connections(&self, units: &[&'static Unit]) -> Vec<[End; 2]> {
        let mut connections: Vec<[End; 2]> =
            wires(units, false).into_iter().map(|(from, to)| [(from, None), (to, None)]).collect();
        for port in ports(units) {
            if port.variable.causality == Causality::Input && port.name() == self.input {
                connections.push([(port, Some(self.input)), (port, None)]);
            }
            let shown =
                self.outputs.iter().filter(|(_, unit, name)| *unit == port.unit && *name == port.name());
            connections.extend(shown.map(|(outside, ..)| [(port, None), (port, Some(*outside))]));
        }
        connections
    }
}

fn for_omsimulator(settings: impl IntoIterator<Item = Element>) -> Element {
    let annotation = element("ssc:Annotation").with("type", "org.openmodelica");
    element("ssd:Annotations").holding([annotation.holding([element("oms:Annotations").holding(settings)])])
}

fn name((port, outside): &End) -> String {
    outside.map_or_else(|| port.name(), String::from)
}

/// Every wire joins like units, so a connector leaves its unit to the FMU.
fn connector(end: &End) -> Element {
    let kind = if end.0.variable.causality == Causality::Input { "input" } else { "output" };
    element("ssd:Connector").with("name", name(end)).with("kind", kind).holding([element("ssc:Real")])
}
