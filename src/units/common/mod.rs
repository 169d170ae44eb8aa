//! The variables that several units share, and their meaning.

pub(super) mod aggregate;
pub(super) mod buses;
pub(super) mod fleet;
pub(super) mod ignored;
pub(super) mod meter;
mod mild_watch;
pub(super) mod plant;
pub(super) mod resolution;
pub(super) mod weather_watch;
