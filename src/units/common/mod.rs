//! The variables that several units share, and their meaning.

pub(super) mod aggregate;
pub(super) mod fleet;
pub(super) mod idleness;
pub(super) mod plant;
pub(super) mod resolution;
