//! What can be learnt about a fleet from measurements.

mod covariance;
mod identifier;
mod kalman;

pub use identifier::{Gains, Identifier, PdeParameters};
pub use kalman::Kalman;
pub(crate) use kalman::KalmanState;
