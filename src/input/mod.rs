//! What every reader of users' input shares: text decoding, JSON and ranges.

pub(crate) mod json;
mod range;
pub(crate) mod text;

pub(crate) use range::Range;
