//! The conditional Kalman filter over a Markov model. See `docs/methods/estimation.md`.

use serde::{Deserialize, Serialize};

use super::covariance::Covariance;
use crate::{
    aggregate::{Aggregate, AggregateState, Options, Role},
    error::{Result, refuse},
    fleet::{Baseline, Distribution, Inputs, Setup},
    input::Range,
};

/// No model is as exact as the sampling noise of a larger fleet would make the filter believe.
const LARGEST_TRUSTED_FLEET: f64 = 1e4;

/// Estimates a fleet's distribution from its metered power and its inputs.
#[derive(Clone)]
pub struct Kalman {
    model: Aggregate,
    covariance: Covariance,
    baseline: Baseline,
    meter_noise: f64,
    /// One over the number of devices, the scale of the process noise.
    sampling: f64,
    meter_seen: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct KalmanState {
    model: AggregateState,
    covariance: Vec<f64>,
    meter_seen: bool,
}

impl Kalman {
    pub(crate) const METER_NOISE: Range = Range::SHARE;

    /// `meter_noise` is the meter's standard deviation as a share of the baseline power.
    pub fn new(setup: &Setup, options: Options, meter_noise: f64) -> Result<Self> {
        Self::METER_NOISE.check("meterNoise", meter_noise)?;
        let model = Aggregate::in_role(setup, Options { stochastic: false, ..options }, Role::Filter)?;
        let sampling = 1.0 / f64::from(setup.device_count).min(LARGEST_TRUSTED_FLEET);
        // Devices drawn independently from the start's distribution are multinomial within each chain.
        let mut covariance = Covariance::zeros(model.state_count());
        covariance.add_diagonal(sampling, model.mass());
        for states in model.blocks() {
            let mut own = vec![0.0; model.state_count()];
            own[states.clone()].copy_from_slice(&model.mass()[states]);
            covariance.add_outer(-sampling / own.iter().sum::<f64>(), &own);
        }
        Ok(Self {
            model,
            covariance,
            baseline: Baseline::new(setup),
            meter_noise,
            sampling,
            meter_seen: false,
        })
    }

    /// Takes in the power, in W, that the meter shows now. NaN, a missing measurement, changes nothing.
    /// Nor does 0 before any other reading, which is what a wire holds until a master first fills it.
    pub fn correct(&mut self, measured_power: f64) -> Result<()> {
        if measured_power.is_nan() || (measured_power == 0.0 && !self.meter_seen) {
            return Ok(());
        }
        Range::POWER.check("measuredPower", measured_power)?;
        self.meter_seen = true;
        let row = self.model.power_row();
        let dot = |vector: &[f64]| row.iter().zip(vector).map(|(a, b)| a * b).sum::<f64>();
        let cross = self.covariance.times(&row);
        let meter = self.meter_noise * self.baseline.power(self.model.inputs().ambient_temperature);
        // Even a perfect meter is compared with a model that is not.
        let floor = 1e-4 * row.iter().copied().fold(0.0, f64::max);
        let variance = dot(&cross).max(0.0) + meter * meter + floor * floor;
        if variance > 0.0 {
            let surprise = (measured_power - dot(self.model.mass())) / variance;
            self.model.mass_mut().iter_mut().zip(&cross).for_each(|(mass, cross)| *mass += surprise * cross);
            self.covariance.add_outer(-1.0 / variance, &cross);
        }
        Ok(())
    }

    /// Moves the estimate on by one tick, during which the fleet had these inputs.
    pub fn predict(&mut self, inputs: &Inputs) -> Result<()> {
        self.model.check(inputs)?;
        if let Some(distance) = self.model.follow_setpoint(inputs.setpoint_offset) {
            self.covariance.transform(|vector| self.model.shift(vector, distance));
        }
        // The noise of N devices is (diag(F·x) − F·diag(x)·Fᵀ)/N, so one product with F serves both terms.
        let matrix = self.model.matrix(inputs);
        let mass: Vec<f64> = self.model.mass().iter().map(|mass| mass.max(0.0)).collect();
        self.covariance.add_diagonal(-self.sampling, &mass);
        self.covariance.propagate(&matrix);
        self.covariance.add_diagonal(self.sampling, &matrix.times(&mass));
        self.model.step(inputs);
        Ok(())
    }

    /// The estimated power, W.
    pub fn power(&self) -> f64 {
        self.model.load().power
    }

    /// The estimated distribution. Its shares are not negative and sum to one.
    pub fn distribution(&self) -> Distribution {
        self.model.distribution()
    }

    /// The power, in W, that the fleet settles to when left alone at an ambient temperature in K.
    pub fn baseline_power(&mut self, ambient_temperature: f64) -> f64 {
        self.baseline.power(ambient_temperature)
    }

    pub(crate) fn model(&self) -> &Aggregate {
        &self.model
    }

    pub(crate) fn state(&self) -> KalmanState {
        KalmanState {
            model: self.model.state().clone(),
            covariance: self.covariance.entries.clone(),
            meter_seen: self.meter_seen,
        }
    }

    pub(crate) fn restore(&mut self, state: KalmanState) -> Result<()> {
        if state.covariance.len() != self.covariance.entries.len()
            || !state.covariance.iter().all(|entry| entry.is_finite())
        {
            refuse!("its covariance does not fit the filter's {} states", self.model.state_count());
        }
        (self.covariance.entries, self.meter_seen) = (state.covariance, state.meter_seen);
        self.model.restore(state.model)
    }
}
