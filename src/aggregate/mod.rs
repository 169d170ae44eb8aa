//! Models of a fleet's distribution, whose cost does not depend on the number of devices.

mod cluster;
mod markov;
mod mesh;
mod sparse;

pub use markov::{Markov, Resolution};
pub(crate) use markov::{MarkovState, Role};
pub(crate) use sparse::Sparse;
