//! What draws the power, whatever it heats or cools: its answer to the voltage and to the weather.

mod lift;
mod mains;
pub(crate) mod motor;
mod performance;
mod voltage;

pub(crate) use mains::{Exposure, HeatShares, Mains};
pub(crate) use performance::{Backup, Compressor, Performance};
pub(crate) use voltage::{DROPOUT, Response, VoltageResponse};

use crate::{
    error::Result,
    input::{Range, json::Object},
};

/// How heat is made from electricity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Drive {
    Element,
    /// A compressor on an induction motor.
    OnOff,
    /// A compressor whose output falls with the demand, to the share `least` at the edge of the band where it
    /// stops. It cycles only if the load is less than that.
    Inverter {
        least: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Equipment {
    pub drive: Drive,
    pub voltage_response: VoltageResponse,
}

impl Equipment {
    pub const ELEMENT: Self = Self { drive: Drive::Element, voltage_response: VoltageResponse::RESISTIVE };
    pub const KEYS: [&str; 4] = ["drive", "least_output", "voltage_response", "power_factor"];

    /// For a kind that names only its answer to the voltage.
    pub fn responding(voltage_response: VoltageResponse) -> Self {
        let drive = match voltage_response {
            VoltageResponse::RESISTIVE => Drive::Element,
            VoltageResponse::CONSTANT_POWER => Drive::Inverter { least: 1.0 },
            _ => Drive::OnOff,
        };
        Self { drive, voltage_response }
    }

    pub fn read(object: &Object) -> Result<Self> {
        let inverter =
            Drive::Inverter { least: object.number_or("least_output", Range::new(0.05, 1.0, ""), 0.3)? };
        let drives = [("on-off", Drive::OnOff), ("inverter", inverter), ("element", Drive::Element)];
        let drive = object.get("drive").map_or(Ok(Drive::OnOff), |node| node.choice(&drives))?;
        if let Some(node) = object.get("least_output").filter(|_| drive != inverter) {
            return Err(node.error("is for the drive \"inverter\"; remove it, or choose that"));
        }
        let usual = match drive {
            Drive::Element => VoltageResponse::RESISTIVE,
            Drive::OnOff => VoltageResponse::AIR_CONDITIONER,
            Drive::Inverter { .. } => VoltageResponse::CONSTANT_POWER,
        };
        let mut voltage_response =
            object.get("voltage_response").map_or(Ok(usual), |node| node.choice(&VoltageResponse::NAMED))?;
        voltage_response.power_factor =
            object.number_or("power_factor", Range::new(0.3, 1.0, ""), voltage_response.power_factor)?;
        Ok(Self { drive, voltage_response })
    }

    /// What it does while it runs. It draws nothing in an outage.
    pub fn at(&self, mains: &Mains) -> Response {
        let [real, reactive] = mains.motors.filter(|_| self.can_stall()).unwrap_or_else(|| {
            let [real, reactive] = self.voltage_response.shares(mains.voltage);
            [real, self.tangent() * reactive]
        });
        Response { real, reactive, heat: self.heat(mains.heat) }
    }

    /// The share of its idle power that it draws.
    pub fn idle(&self, mains: &Mains) -> f64 {
        self.voltage_response.shares(mains.voltage)[0]
    }

    /// The one of `shares` that applies to it.
    pub fn heat(&self, shares: HeatShares) -> f64 {
        if self.voltage_response.is_resistive() { shares.element } else { shares.motor }
    }

    /// Its reactive over its real power at nominal voltage.
    pub fn tangent(&self) -> f64 {
        voltage::tangent(self.voltage_response.power_factor)
    }

    pub fn can_stall(&self) -> bool {
        self.drive == Drive::OnOff
    }

    /// The least share of its full output at which it can run.
    pub fn least_output(&self) -> f64 {
        if let Drive::Inverter { least } = self.drive { least } else { 1.0 }
    }
}
