//! Values and graphics as Modelica writes them.

use crate::{Value, xml::printable};

pub(super) const SIGNAL_COLOUR: &str = "{0, 0, 127}";

pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", printable(text).replace('\\', "\\\\").replace('"', "\\\""))
}

/// Always with a point or an exponent: without one it would be an Integer, which has 32 bits.
pub(super) fn real(value: f64) -> String {
    format!("{value:?}")
}

pub(super) fn literal(value: &Value) -> String {
    match value {
        Value::Real(value) => real(*value),
        Value::String(text) => string(text),
        other => other.to_string(),
    }
}

pub(super) fn points(points: &[(f64, f64)]) -> String {
    let pairs: Vec<String> = points.iter().map(|(x, y)| format!("{{{x:.1}, {y:.1}}}")).collect();
    format!("{{{}}}", pairs.join(", "))
}

/// Puts a component in a square around `(x, y)`.
pub(super) fn placement((x, y): (f64, f64), size: f64) -> String {
    let half = size / 2.0;
    format!("Placement(transformation(extent = {}))", points(&[(x - half, y - half), (x + half, y + half)]))
}
