//! `modelDescription.xml` for both versions, from a unit's variable table.
//!
//! The XML is written directly: `fmi-schema` 0.8 cannot hold a string's start value in FMI 2, nor a
//! variable's unit in FMI 3.

use super::{Version, token, variables::TIME_REFERENCE};
use crate::{
    error::number,
    table::{Causality, Domain, Type, Value, Variable, measure::Measure},
    units::{FLEET, TIME_STEP, Unit},
    xml::{Element, element},
};

/// One scalar of the description.
struct Scalar {
    variable: &'static Variable,
    reference: u32,
    start: Option<String>,
}

/// The description of `unit`, with `fleet` as the start value of that parameter.
pub(crate) fn write(unit: &Unit, version: Version, fleet: Option<&str>) -> String {
    let scalars = scalars(unit, fleet);
    let (number, token_attribute, state) = match version {
        Version::Two => ("2.0", "guid", ["canGetAndSetFMUstate", "canSerializeFMUstate"]),
        Version::Three => ("3.0", "instantiationToken", ["canGetAndSetFMUState", "canSerializeFMUState"]),
    };
    let in_two = |value: &'static str| (version == Version::Two).then_some(value);
    let interface = |name| {
        let interface =
            element(name).with("modelIdentifier", unit.name).with(state[0], true).with(state[1], true);
        interface.with_some("canNotUseMemoryManagementFunctions", in_two("true"))
    };
    let step = scalars
        .iter()
        .find(|scalar| scalar.reference == TIME_STEP.reference)
        .and_then(|scalar| scalar.variable.start());
    let step = step.and_then(|step| step.as_number()).unwrap_or(1.0);
    let category =
        |name, description| element("Category").with("name", name).with("description", description);
    let time = element("Float64")
        .with("name", "time")
        .with("valueReference", TIME_REFERENCE)
        .with("description", "Seconds since 1 January 00:00 local time")
        .with("causality", "independent")
        .with("variability", "continuous")
        .with("unit", "s");
    element("fmiModelDescription")
        .with("fmiVersion", number)
        .with("modelName", unit.name)
        .with(token_attribute, token::write(unit, fleet))
        .with("description", unit.description)
        .with("version", env!("CARGO_PKG_VERSION"))
        .with("license", env!("CARGO_PKG_LICENSE"))
        .with("generationTool", "thermofleet")
        .with("variableNamingConvention", "structured")
        .with_some("numberOfEventIndicators", in_two("0"))
        .holding([
            interface("ModelExchange").with_some("completedIntegratorStepNotNeeded", in_two("true")),
            interface("CoSimulation").with("canHandleVariableCommunicationStepSize", true),
            element("UnitDefinitions").holding(unit_definitions(&scalars)),
            element("LogCategories").holding([
                category("logStatusWarning", "Settings that are probably not what was meant"),
                category("logStatusError", "Refused calls"),
            ]),
            element("DefaultExperiment")
                .with("startTime", 0)
                .with("stopTime", (360.0 * step).max(60.0))
                .with("stepSize", step),
            element("ModelVariables")
                .holding(scalars.iter().map(|scalar| scalar.declaration(version)))
                .holding((version == Version::Three).then_some(time)),
            structure(&scalars, version),
        ])
        .document()
}

fn scalars(unit: &Unit, fleet: Option<&str>) -> Vec<Scalar> {
    let of_variable = |variable: &'static Variable| {
        let start = variable.start().map(|start| match start {
            Value::String(text) => {
                fleet.filter(|_| variable.reference == FLEET.reference).map_or(text, String::from)
            }
            other => other.to_string(),
        });
        variable.references().map(move |reference| Scalar { variable, reference, start: start.clone() })
    };
    unit.variables().into_iter().flat_map(of_variable).collect()
}

fn unit_definitions(scalars: &[Scalar]) -> Vec<Element> {
    let mut measures: Vec<&Measure> =
        scalars.iter().filter_map(|scalar| scalar.variable.range()?.measure()).collect();
    measures.sort_by_key(|measure| measure.name);
    measures.dedup_by_key(|measure| measure.name);
    let define = |measure: &Measure| {
        let exponents =
            ["kg", "m", "s", "K"].into_iter().zip(measure.exponents).filter(|(_, exponent)| *exponent != 0);
        let base = exponents.fold(element("BaseUnit"), |base, (name, exponent)| base.with(name, exponent));
        let displays = measure.displays.iter().map(|&(name, factor, offset)| {
            element("DisplayUnit")
                .with("name", name)
                .with("factor", number(factor))
                .with("offset", number(offset))
        });
        element("Unit").with("name", measure.name).holding([base]).holding(displays)
    };
    measures.into_iter().map(define).collect()
}

impl Scalar {
    fn declaration(&self, version: Version) -> Element {
        let variable = self.variable;
        // Some masters send only continuous inputs between events, and leave tunable parameters unbound.
        let (causality, variability) = match variable.causality {
            Causality::Parameter => ("parameter", "fixed"),
            Causality::Input => ("input", "continuous"),
            Causality::Output => ("output", "discrete"),
        };
        let identify = |element: Element| {
            element
                .with("name", variable.element_name(self.reference))
                .with("valueReference", self.reference)
                .with("description", variable.described())
                .with("causality", causality)
                .with("variability", variability)
        };
        let range = variable.range();
        let limits = range.filter(|_| variable.causality != Causality::Output);
        let quantify = |element: Element| {
            element
                .with_some("unit", range.and_then(|range| range.measure()).map(|measure| measure.name))
                .with_some("displayUnit", range.and_then(|range| range.display()).map(|display| display.0))
                .with_some("relativeQuantity", range.filter(|range| range.is_relative()).map(|_| true))
                .with_some("min", limits.map(|range| number(range.min)))
                .with_some("max", limits.map(|range| number(range.max)))
                .with_some("start", self.start.as_ref())
        };
        match (version, variable.value_type()) {
            (Version::Two, kind) => {
                let name = ["Real", "Integer", "Boolean", "String"][kind as usize];
                identify(element("ScalarVariable")).holding([quantify(element(name))])
            }
            (Version::Three, Type::String) => identify(element("String"))
                .holding([element("Start").with_some("value", self.start.as_ref())]),
            (Version::Three, kind) => {
                quantify(identify(element(["Float64", "Int32", "Boolean"][kind as usize])))
            }
        }
    }
}

/// No output depends directly on an input once the run has started. At the start, each depends on the
/// parameters and on the inputs that its declaration names, which never close a loop between units.
fn structure(scalars: &[Scalar], version: Version) -> Element {
    let (key, id): (_, &dyn Fn(usize) -> usize) = match version {
        Version::Two => ("index", &|position| position + 1),
        Version::Three => ("valueReference", &|position| scalars[position].reference as usize),
    };
    let unknowns = |name: &'static str, at_start: bool| -> Vec<Element> {
        let unknown = |(position, scalar): (usize, &Scalar)| {
            let Domain::Computed { start_inputs, .. } = scalar.variable.domain else { return None };
            let knowns = scalars.iter().enumerate().filter(|(_, known)| {
                at_start
                    && (known.variable.causality == Causality::Parameter
                        || start_inputs.contains(&known.variable.reference))
            });
            let dependencies: Vec<String> = knowns.map(|(position, _)| id(position).to_string()).collect();
            Some(element(name).with(key, id(position)).with("dependencies", dependencies.join(" ")))
        };
        scalars.iter().enumerate().filter_map(unknown).collect()
    };
    let structure = element("ModelStructure");
    match version {
        Version::Two => structure.holding([
            element("Outputs").holding(unknowns("Unknown", false)),
            element("InitialUnknowns").holding(unknowns("Unknown", true)),
        ]),
        Version::Three => {
            structure.holding(unknowns("Output", false)).holding(unknowns("InitialUnknown", true))
        }
    }
}
