//! Lengths of time, numbers and lists as the readers' messages give them.

use crate::time::{DAY, HOUR};

/// How many items a message lists.
const LIST_LIMIT: usize = 30;

/// A length of time as people say it: `15 min`.
pub(crate) fn shown_length(seconds: f64) -> String {
    let fits = |(length, _): &(f64, &str)| {
        seconds >= *length && (seconds % length == 0.0 || seconds >= 3.0 * length)
    };
    let (length, unit) =
        [(DAY, "d"), (HOUR, "h"), (60.0, "min")].into_iter().find(fits).unwrap_or((1.0, "s"));
    format!("{} {unit}", shown_number(seconds / length))
}

/// To six digits, which hides the noise of a conversion.
pub(crate) fn shown_number(value: f64) -> String {
    crate::error::number(format!("{value:.5e}").parse().unwrap_or(value))
}

/// The same after a sum, which leaves its noise where there should be zero.
pub(crate) fn shown_sum(value: f64) -> String {
    shown_number((value * 1e9).round() / 1e9)
}

/// Divided by commas, with a count of those that are left out.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(LIST_LIMIT);
    items.take(LIST_LIMIT).collect::<Vec<_>>().join(", ")
        + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
