//! How a compressor's capacity and efficiency follow the outdoor temperature.

use super::lift::Lift;
use crate::{error::Result, input::json::Object, input::units::ZERO_CELSIUS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Performance {
    Constant,
    /// The curves of GridLAB-D's house, rated at 35 °C.
    AirConditioner,
    /// Likewise, rated at 8.3 °C.
    HeatPump,
    /// The same capacity as `AirConditioner`, and the power of 47 units measured in Texas.
    SplitSystem,
    Lift(Lift),
}

/// A compressor in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Compressor {
    performance: Performance,
    defrosts: bool,
}

impl Compressor {
    pub const IDEAL: Self = Self { performance: Performance::Constant, defrosts: false };

    /// From the keys `performance` and, if it `heats`, `defrost`.
    pub fn read(object: &Object, heats: bool) -> Result<Self> {
        let fits = |(name, _): &(&str, Performance)| *name == "constant" || (*name == "heat-pump") == heats;
        let performance = match object.get("performance") {
            None => Performance::Constant,
            Some(node) if node.is_object() && heats => Performance::Lift(Lift::read(node)?),
            Some(node) => node.choice(&Performance::NAMED.into_iter().filter(fits).collect::<Vec<_>>())?,
        };
        Ok(Self { performance, defrosts: object.get("defrost").map_or(Ok(false), |node| node.flag())? })
    }

    /// The same one when it heats water to `sink`, K.
    pub fn with_sink(self, sink: f64) -> Self {
        match self.performance {
            Performance::Lift(lift) => Self { performance: Performance::Lift(lift.with_sink(sink)), ..self },
            _ => self,
        }
    }

    /// As [`Performance::at`], in the mean over its defrost cycles.
    pub fn at(&self, outdoor: f64) -> (f64, f64) {
        let (capacity, power) = self.performance.at(outdoor);
        if !self.defrosts {
            return (capacity, power);
        }
        // The coil frosts from about 4 °C down, and less again in the dry air of a hard frost. At the worst that
        // is assumed to cost 15 % of the heat and 10 % of the COP.
        let celsius = outdoor - ZERO_CELSIUS;
        let frost = ((5.9 - celsius) / 3.0).clamp(0.0, 1.0) * (1.0 + 0.025 * celsius).clamp(0.5, 1.0);
        let heat = 1.0 - 0.15 * frost;
        (capacity * heat, power * heat / (1.0 - 0.1 * frost))
    }
}

/// A resistance heater that runs with a heat pump's compressor in the cold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Backup {
    /// The outdoor temperature below which it is staged in, K.
    pub below: f64,
    /// Its heat, as a share of the rated thermal power.
    pub share: f64,
}

impl Performance {
    pub const NAMED: [(&str, Self); 4] = [
        ("constant", Self::Constant),
        ("air-conditioner", Self::AirConditioner),
        ("split-system", Self::SplitSystem),
        ("heat-pump", Self::HeatPump),
    ];

    /// The heat moved and the electric power, as shares of their rated values.
    pub fn at(self, outdoor: f64) -> (f64, f64) {
        let fahrenheit = |low: f64, high: f64| (1.8 * outdoor - 459.67).clamp(low, high);
        // The energy input ratio is the rated COP over the COP.
        let (capacity, input_ratio) = match self {
            Self::Constant => (1.0, 1.0),
            Self::AirConditioner => {
                let t = fahrenheit(60.0, 125.0);
                (1.489_245_33 - 0.005_149_95 * t, -0.013_639_61 + 0.010_669_89 * t)
            }
            Self::SplitSystem => {
                let capacity = Self::AirConditioner.at(outdoor).0;
                return (capacity, 1.0 + 0.019 * (fahrenheit(60.0, 125.0) - 95.0) / 1.8);
            }
            Self::Lift(lift) => lift.at(outdoor),
            Self::HeatPump => {
                let t = fahrenheit(-15.0, 70.0);
                (
                    0.341_488_08 + t * (0.008_941_02 + t * 0.000_107_87),
                    2.039_146_13 + t * (-0.039_067_53 + t * (0.000_456_17 - t * 0.000_002_03)),
                )
            }
        };
        (capacity, capacity * input_ratio)
    }
}

impl Backup {
    /// It is fully on this many kelvin further down.
    const STAGING: f64 = 5.0;

    /// Its heat, as a share of the rated thermal power.
    pub fn at(self, outdoor: f64) -> f64 {
        self.share * ((self.below - outdoor) / Self::STAGING).clamp(0.0, 1.0)
    }
}
