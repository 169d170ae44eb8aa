//! One appliance: a first-order thermal mass under an on/off thermostat.
//!
//! Inside the crate a temperature is mostly held as a *demand*: kelvin from the set-point, positive on
//! the side where the thermostat switches on. Heating and cooling then share one set of equations.

mod cold;
pub(crate) mod parameter;
mod steady;

pub use cold::equivalent_temperature;
pub(crate) use steady::Operation;

use crate::elementary::exp_m1;

/// Whether a running device lowers or raises its temperature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An air conditioner or a fridge.
    Cooling,
    /// A heat pump or a water heater.
    Heating,
}

impl Kind {
    /// The demand per kelvin above the set-point.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Cooling => 1.0,
            Self::Heating => -1.0,
        }
    }
}

/// The parameters of one appliance, in SI. The default is the literature's usual air conditioner.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Device {
    /// Cooling or heating.
    pub kind: Kind,
    /// The middle of the dead band, K.
    pub setpoint: f64,
    /// The dead band's full width, K.
    pub deadband: f64,
    /// Thermal resistance to the ambient, K/W.
    pub resistance: f64,
    /// Thermal capacitance, J/K.
    pub capacitance: f64,
    /// Heat moved while running, W.
    pub thermal_power: f64,
    /// Heat moved per unit of electric energy.
    pub cop: f64,
    /// Variance that random heat gains add to the temperature, K²/s.
    pub noise_variance: f64,
    /// Least time between two switches, s.
    pub lockout_time: f64,
    /// Drawn all the time, running or not, W.
    pub idle_power: f64,
    /// A second thermal mass, such as a house's walls and furniture, J/K; 0 for none.
    pub mass_capacitance: f64,
    /// The resistance between that mass and the air that the thermostat reads, K/W.
    pub mass_resistance: f64,
    pub(crate) household: Household,
}

/// A device's own part of its group's habits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Household {
    /// Its room's temperature without heating and with it, K.
    pub unheated: f64,
    pub heated: f64,
    pub events_per_day: [f64; 3],
}

/// The two halves of a thermostat cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    /// Time running, s.
    pub on_time: f64,
    /// Time resting, s.
    pub off_time: f64,
}

impl Device {
    pub(crate) const TEXTBOOK: Self = Self {
        kind: Kind::Cooling,
        setpoint: 293.15,
        deadband: 0.5,
        resistance: 0.002,
        capacitance: 3.6e7,
        thermal_power: 14_000.0,
        cop: 2.5,
        noise_variance: 1e-4,
        lockout_time: 0.0,
        idle_power: 0.0,
        mass_capacitance: 0.0,
        mass_resistance: 0.001,
        household: Household { unheated: 293.15, heated: 180.0, events_per_day: [0.0; 3] },
    };

    /// The thermal time constant, s.
    pub fn time_constant(&self) -> f64 {
        self.resistance * self.capacitance
    }

    /// Electric power while running, W.
    pub fn rated_power(&self) -> f64 {
        self.thermal_power / self.cop
    }

    /// The cycle without noise at an ambient temperature in K, or `None` where the device never
    /// switches: it is not needed, or too weak.
    pub fn cycle(&self, ambient: f64) -> Option<Cycle> {
        let half = 0.5 * self.deadband;
        let leg = |distance: f64| {
            (distance > half).then(|| self.time_constant() * libm::log((distance + half) / (distance - half)))
        };
        let resting = self.demand(ambient);
        Some(Cycle { on_time: leg(self.span() - resting)?, off_time: leg(resting)? })
    }

    pub(crate) fn has_mass(&self) -> bool {
        self.mass_capacitance > 0.0
    }

    /// The device as its air sees it over a cycle, in which the second mass hardly moves, and the share of
    /// the air's conductance that leads to the ambient and not to that mass.
    #[inline]
    pub(crate) fn air(&self) -> (Self, f64) {
        let share = if self.has_mass() {
            self.mass_resistance / (self.resistance + self.mass_resistance)
        } else {
            1.0
        };
        (Self { resistance: share * self.resistance, ..*self }, share)
    }

    /// The share of their difference that the air, and the second mass, take on in a tick.
    pub(crate) fn exchange(&self, time_step: f64) -> (f64, f64) {
        let total = self.capacitance + self.mass_capacitance;
        let closed = -libm::expm1(
            -time_step * total / (self.mass_resistance * self.capacitance * self.mass_capacitance),
        );
        (closed * self.mass_capacitance / total, closed * self.capacitance / total)
    }

    /// Its mean demand in the long run: the band's middle, unless it is not needed or too weak.
    pub(crate) fn settled(&self, resting: f64, capacity: f64) -> f64 {
        (resting - capacity * self.span()).max(0.0).min(resting)
    }

    pub(crate) fn demand(&self, temperature: f64) -> f64 {
        self.kind.sign() * (temperature - self.setpoint)
    }

    /// How far from the ambient the device settles when it runs without a break, K.
    pub(crate) fn span(&self) -> f64 {
        self.resistance * self.thermal_power
    }

    pub(crate) fn overshoot(&self, drift: f64, time_step: f64) -> f64 {
        overshoot(drift, self.noise_variance * time_step)
    }

    /// The share of the way to its equilibrium that the temperature covers in one tick.
    pub(crate) fn decay(&self, time_step: f64) -> f64 {
        decay(self.time_constant(), time_step)
    }
}

#[inline(always)]
pub(crate) fn decay(time_constant: f64, time_step: f64) -> f64 {
    -exp_m1(-time_step / time_constant)
}

/// How far past an edge of the band a device gets, K, when a tick moves it by `drift` and adds `variance`.
/// Its thermostat is read once a tick, and acts a tick later.
#[inline(always)]
fn overshoot(drift: f64, variance: f64) -> f64 {
    // That of a Gaussian random walk over a barrier, in standard deviations of a step.
    const OF_NOISE: f64 = 0.5826;
    drift + (OF_NOISE * OF_NOISE * variance + 0.25 * drift * drift).sqrt()
}

impl Default for Device {
    fn default() -> Self {
        Self::TEXTBOOK
    }
}
