//! The documentation inside an FMU.

use quick_xml::escape::escape;

use crate::{
    Causality, Value,
    table::{Labels, Length, Variable},
    units::Unit,
    xml::printable,
};

/// `documentation/index.html`. `starts` replace the start values of the table.
pub(super) fn page(unit: &Unit, starts: &[(&str, String)], labels: &Labels) -> String {
    let variables = unit.variables();
    let section = |(title, causality): (&str, Causality)| {
        let rows: String = variables
            .iter()
            .filter(|variable| {
                variable.causality == causality && !variable.references_with(labels.shape()).is_empty()
            })
            .map(|variable| row(variable, starts, labels))
            .collect();
        format!(
            "<h2>{title}</h2>\n<table>\n<tr><th>Name<th>Unit<th>Start<th>Range<th>Description\n{rows}</table>\n"
        )
    };
    let sections =
        [("Inputs", Causality::Input), ("Outputs", Causality::Output), ("Parameters", Causality::Parameter)];
    format!(
        include_str!("manual.html"),
        name = unit.name,
        description = escape(unit.description),
        version = env!("CARGO_PKG_VERSION"),
        tables = sections.map(section).concat() + &buses(&variables, labels)
    )
}

fn buses(variables: &[&Variable], labels: &Labels) -> String {
    if labels.buses.is_empty() || variables.iter().all(|variable| variable.length != Length::Buses) {
        return String::new();
    }
    let row =
        |(index, name): (usize, &String)| format!("<tr><td>{}<td>{}\n", index + 1, escape(printable(name)));
    format!(
        "<h2>Buses</h2>\n<table>\n<tr><th>k<th>Name\n{}</table>\n",
        labels.buses.iter().enumerate().map(row).collect::<String>()
    )
}

fn row(variable: &Variable, starts: &[(&str, String)], labels: &Labels) -> String {
    let name = match variable.length {
        Length::Scalar => variable.name.into(),
        _ => format!("{}[1..{}]", variable.name, variable.references_with(labels.shape()).len()),
    };
    let replaced = starts.iter().find(|(name, _)| *name == variable.name).map(|(_, start)| start.clone());
    let start = replaced.or(variable.start().as_ref().map(Value::to_string)).unwrap_or_default();
    let limits = variable.range().filter(|_| variable.causality != Causality::Output);
    let cells = [
        name,
        variable.range().map_or("", |range| range.unit).into(),
        start,
        limits.map(|range| crate::input::Range { unit: "", ..range }.to_string()).unwrap_or_default(),
        labels.describe(variable),
    ];
    format!("<tr>{}\n", cells.map(|cell| format!("<td>{}", escape(printable(&cell)))).concat())
}
