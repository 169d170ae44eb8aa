//! A one-area power system: the swing equation with a first-order governor.
//!
//! In per unit, with ω the frequency's deviation, g the governor's extra power and p the extra load:
//! 2H·ω′ = g − p − D·ω and T·g′ = −g − ω/R.

use crate::{
    error::Result,
    fleet::Inputs,
    input::Range,
    linear::{Matrix3, Vector3},
};

/// The parameters of a power system.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct System {
    /// Hz.
    pub nominal_frequency: f64,
    /// The base of the per-unit values, W.
    pub rated_power: f64,
    /// H: stored kinetic energy over rated power, s.
    pub inertia_constant: f64,
    /// D: per-unit change of load for a per-unit change of frequency.
    pub load_damping: f64,
    /// R: the per-unit fall of frequency that calls up the whole rated power.
    pub droop: f64,
    /// T, s.
    pub governor_time_constant: f64,
}

impl System {
    pub(crate) const DEFAULT: Self = Self {
        nominal_frequency: 50.0,
        rated_power: 1e9,
        inertia_constant: 5.0,
        load_damping: 1.0,
        droop: 0.05,
        governor_time_constant: 8.0,
    };
    pub(crate) const RATED_POWER: Range = Range::new(1e3, 1e13, "W");
    pub(crate) const INERTIA: Range = Range::new(0.01, 100.0, "s");
    pub(crate) const DAMPING: Range = Range::new(0.0, 100.0, "");
    pub(crate) const DROOP: Range = Range::new(0.001, 1000.0, "");
    pub(crate) const GOVERNOR: Range = Range::new(0.01, 1000.0, "s");
}

impl Default for System {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// A power system in time, stepped exactly for a load that is constant over each step.
#[derive(Clone, Debug)]
pub struct Grid {
    system: System,
    /// Takes (ω, g, p) one step on.
    step: Matrix3<f64>,
    /// ω and g.
    pub(crate) state: [f64; 2],
}

impl Grid {
    pub(crate) const TIME_STEP: Range = Range::new(1e-4, 3600.0, "s");

    /// A system in balance.
    pub fn new(system: System, time_step: f64) -> Result<Self> {
        Self::TIME_STEP.check("timeStep", time_step)?;
        Inputs::NOMINAL_FREQUENCY.check("nominalFrequency", system.nominal_frequency)?;
        System::RATED_POWER.check("ratedPower", system.rated_power)?;
        let swing = 0.5 / System::INERTIA.check("inertiaConstant", system.inertia_constant)?;
        let damping = System::DAMPING.check("loadDamping", system.load_damping)?;
        let droop = System::DROOP.check("droop", system.droop)?;
        let governor = 1.0 / System::GOVERNOR.check("governorTimeConstant", system.governor_time_constant)?;
        let rates =
            Matrix3::from([[-damping * swing, swing, -swing], [-governor / droop, -governor, 0.0], [0.0; 3]])
                .transpose();
        Ok(Self { system, step: exponential(rates * time_step), state: [0.0; 2] })
    }

    /// Runs one step with `extra_load` watts more drawn, or less generated, than at the start.
    pub fn tick(&mut self, extra_load: f64) {
        let next =
            self.step * Vector3::new(self.state[0], self.state[1], extra_load / self.system.rated_power);
        self.state = [next[0], next[1]];
    }

    /// Hz.
    pub fn frequency(&self) -> f64 {
        self.system.nominal_frequency * (1.0 + self.deviation())
    }

    /// ω.
    pub(crate) fn deviation(&self) -> f64 {
        self.state[0]
    }
}

/// By scaling and squaring.
fn exponential(mut matrix: Matrix3<f64>) -> Matrix3<f64> {
    let mut halvings = 0;
    while matrix.amax() > 0.1 {
        (matrix, halvings) = (matrix * 0.5, halvings + 1);
    }
    let one = Matrix3::identity();
    let series = (1..=14).rev().fold(one, |sum, order| one + matrix * sum / f64::from(order));
    (0..halvings).fold(series, |power, _| power * power)
}
