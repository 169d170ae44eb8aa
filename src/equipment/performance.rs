//! How a compressor's capacity and efficiency follow the outdoor temperature.

/// The curves are those of GridLAB-D's house, in degrees Fahrenheit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Performance {
    Constant,
    /// Rated at 35 °C.
    AirConditioner,
    /// Rated at 8.3 °C.
    HeatPump,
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
    pub const NAMED: [(&str, Self); 3] = [
        ("constant", Self::Constant),
        ("air-conditioner", Self::AirConditioner),
        ("heat-pump", Self::HeatPump),
    ];

    /// The heat moved and the electric power, as shares of their rated values.
    pub fn at(self, outdoor: f64) -> (f64, f64) {
        let fahrenheit = |low: f64, high: f64| (1.8 * outdoor - 459.67).clamp(low, high);
        let (capacity, effort) = match self {
            Self::Constant => (1.0, 1.0),
            Self::AirConditioner => {
                let t = fahrenheit(60.0, 125.0);
                (1.489_245_33 - 0.005_149_95 * t, -0.013_639_61 + 0.010_669_89 * t)
            }
            Self::HeatPump => {
                let t = fahrenheit(-15.0, 70.0);
                (
                    0.341_488_08 + t * (0.008_941_02 + t * 0.000_107_87),
                    2.039_146_13 + t * (-0.039_067_53 + t * (0.000_456_17 - t * 0.000_002_03)),
                )
            }
        };
        (capacity, capacity * effort)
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
