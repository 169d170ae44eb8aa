//! The parameters of fridges and freezers from what can be measured on them.

use super::{Cycle, Device};
use crate::error::{Result, refuse};

impl Device {
    /// This device with the resistance and capacitance that make it cycle so at `ambient`, in K. Its
    /// set-point, band and thermal power stay as they are.
    pub fn with_cycle(self, cycle: Cycle, ambient: f64) -> Result<Self> {
        if !(self.demand(ambient) > 0.5 * self.deadband && cycle.on_time > 0.0 && cycle.off_time > 0.0) {
            refuse!(
                "a device cycles only if both times are positive, and the ambient lies beyond the edge of the band where it starts"
            );
        }
        Ok(self.cycling(cycle, ambient))
    }

    pub(crate) fn cycling(self, cycle: Cycle, ambient: f64) -> Self {
        let half = 0.5 * self.deadband;
        let resting = self.demand(ambient).max(1.001 * half);
        let rate = libm::log((resting + half) / (resting - half)) / cycle.off_time;
        self.with_rate_and_span(rate, resting - half + self.deadband / -libm::expm1(-rate * cycle.on_time))
    }

    /// `rate` is 1/RC, and `span` is R times the thermal power.
    pub(crate) fn with_rate_and_span(self, rate: f64, span: f64) -> Self {
        let resistance = span / self.thermal_power;
        Self { resistance, capacitance: 1.0 / (rate * resistance), ..self }
    }
}

/// The temperature of the one compartment that loses as much heat as a fridge-freezer's two, given the
/// freezer's share of the volume. `wall_ratio` is the heat that its walls pass for each kelvin over that
/// of the fridge's, about 0.96.
pub fn equivalent_temperature(freezer: f64, fridge: f64, freezer_share: f64, wall_ratio: f64) -> f64 {
    let weight = freezer_share * wall_ratio;
    (weight * freezer + (1.0 - freezer_share) * fridge) / (weight + 1.0 - freezer_share)
}
