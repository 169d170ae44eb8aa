//! What can be learnt about a fleet from measurements.

mod covariance;
mod kalman;

pub use kalman::Kalman;
pub(crate) use kalman::KalmanState;
