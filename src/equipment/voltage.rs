//! How an appliance's real and reactive power follow its supply voltage.

/// Below this voltage, per unit, contactors drop out and the device stops.
pub(crate) const DROPOUT: f64 = 0.5;
/// The voltages between which the polynomials are trusted. Outside, the load is a constant impedance.
pub(super) const LOWEST_FITTED: f64 = 0.85;
const HIGHEST_FITTED: f64 = 1.1;

/// A polynomial (ZIP) load model. Each pair holds the constant-impedance and constant-current shares;
/// constant power takes the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VoltageResponse {
    real: [f64; 2],
    reactive: [f64; 2],
    pub(super) power_factor: f64,
}

/// Shares of a running device's rated electric and thermal power.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Response {
    pub real: f64,
    pub reactive: f64,
    pub heat: f64,
}

impl VoltageResponse {
    // Measured by Bokhari and others (2014).
    pub const AIR_CONDITIONER: Self =
        Self { real: [1.6, -2.69], reactive: [12.53, -21.11], power_factor: 0.96 };
    const FRIDGE: Self = Self { real: [5.03, -8.48], reactive: [17.44, -28.62], power_factor: 0.8 };
    pub const RESISTIVE: Self = Self { real: [1.0, 0.0], reactive: [1.0, 0.0], power_factor: 1.0 };
    pub const CONSTANT_POWER: Self = Self { real: [0.0, 0.0], reactive: [0.0, 0.0], power_factor: 1.0 };

    pub const NAMED: [(&str, Self); 4] = [
        ("air-conditioner", Self::AIR_CONDITIONER),
        ("fridge", Self::FRIDGE),
        ("resistive", Self::RESISTIVE),
        ("constant-power", Self::CONSTANT_POWER),
    ];

    /// The shares of its real and of its reactive power at nominal voltage that a running device draws.
    #[inline]
    pub fn shares(&self, voltage: f64) -> [f64; 2] {
        let fitted = voltage.clamp(LOWEST_FITTED, HIGHEST_FITTED);
        let beyond = match voltage {
            _ if voltage == fitted => 1.0,
            ..DROPOUT => 0.0,
            _ => (voltage / fitted) * (voltage / fitted),
        };
        // Written about 1, so that nominal voltage leaves the exact sum of powers exact.
        [self.real, self.reactive].map(|[impedance, current]| {
            beyond * (1.0 + (fitted - 1.0) * (impedance * (fitted + 1.0) + current))
        })
    }

    pub fn is_resistive(&self) -> bool {
        self.real == Self::RESISTIVE.real
    }
}

/// Reactive over real power.
pub(super) fn tangent(power_factor: f64) -> f64 {
    (1.0 - power_factor * power_factor).sqrt() / power_factor
}
