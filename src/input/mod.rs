//! What every reader of users' input shares: text decoding, JSON, tables, units and ranges.

#[cfg(feature = "cli")]
pub(crate) mod files;
pub(crate) mod json;
mod range;
pub(crate) mod series;
mod signal;
pub(crate) mod text;
pub(crate) mod units;

pub(crate) use range::Range;
pub(crate) use signal::Signal;
