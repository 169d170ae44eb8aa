//! What draws the power, whatever it heats or cools: its answer to the voltage and to the weather.

mod performance;
mod voltage;

pub(crate) use performance::{Backup, Performance};
pub(crate) use voltage::{DROPOUT, Response, VoltageResponse};
