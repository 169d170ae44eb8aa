//! The set-point offset that meets a target one tick ahead.

use crate::{aggregate::Aggregate, fleet::Inputs};

/// Searches ±`limit` for the offset nearest the last one at which the power after the next tick is `target`.
pub(super) fn offset(model: &mut Aggregate, inputs: &Inputs, target: f64, limit: f64) -> f64 {
    let held = model.inputs().setpoint_offset.clamp(-limit, limit);
    let mut miss = |setpoint_offset| model.power_after(&Inputs { setpoint_offset, ..*inputs }) - target;
    let held_miss = miss(held);
    // Which way helps depends on whether the fleet heats or cools.
    let ends = [-limit, limit].map(|end| (end, miss(end) * held_miss.signum()));
    let (end, left) = if ends[0].1 < ends[1].1 { ends[0] } else { ends[1] };
    if left >= held_miss.abs() {
        return held;
    }
    // Out of reach, go no further than still gains something.
    let enough = (left + 1e-3 * (held_miss.abs() - left)).max(0.0);
    let (mut short, mut far) = (held, end);
    for _ in 0..20 {
        let middle = 0.5 * (short + far);
        if miss(middle) * held_miss.signum() > enough { short = middle } else { far = middle }
    }
    far
}
