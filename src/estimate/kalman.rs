//! Kalman filters over a Markov model. See `docs/methods/estimation.md`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Reading, covariance::Covariance, residuals, starts::Starts};
use crate::{
    aggregate::{LinearModel, Sparse},
    error::{Result, refuse},
    fleet::{Inputs, Setup},
    linear::dot_in_order,
    time::HOUR,
};

/// The standard deviation of the error in the heat load at the start, and its growth in an hour.
const LOAD_DOUBT: f64 = 0.2;
const LOAD_DOUBT_GROWTH: f64 = 0.003;

/// The share by which the model misjudges how fast a strained fleet warms or cools, and how long such an
/// error lasts, s. Without it, that error would be taken for one in the heat load.
const STRAIN_DOUBT: f64 = 0.15;
const STRAIN_TIME: f64 = 1200.0;

/// The most of the start's doubt that the covariance holds, if other starts are weighed too.
const NORMAL_DOUBT: f64 = 0.01;

#[derive(Clone)]
pub(super) struct Kalman {
    /// Over the model's states and, last, the error in the heat load if that is learnt.
    covariance: Covariance,
    /// The process noise: constant if it was identified, and otherwise that of `sampling`.
    identified_noise: Option<Arc<[f64]>>,
    /// One over the number of devices.
    sampling: f64,
    learns_load: bool,
    /// The chance that the fleet starts otherwise than its set-up says, and the ways in which it may. A filter
    /// that learns the load weighs none: it could not tell a wrong start from a wrong load.
    start_doubt: f64,
    starts: Starts,
    time_step: f64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct KalmanState {
    covariance: Vec<f64>,
    starts: Starts,
}

impl Kalman {
    /// The bytes of a filter over so many states.
    pub fn size(states: usize) -> usize {
        size_of::<f64>() * (states + 1) * (2 * (states + 1) + Starts::COUNT)
    }

    pub fn new(model: &LinearModel, setup: &Setup, options: &super::Options) -> Result<Self> {
        let (states, sampling) = (model.state_count(), super::sampling(setup));
        let padded = |mut vector: Vec<f64>, last: f64| {
            vector.extend(options.learn_load.then_some(last));
            vector
        };
        // Devices drawn independently from the start's distribution are multinomial within each chain.
        let mut covariance = Covariance::zeros(states + usize::from(options.learn_load));
        covariance.add_diagonal(sampling, model.mass());
        for block in model.blocks() {
            let mut of_chain = vec![0.0; states];
            of_chain[block.clone()].copy_from_slice(&model.mass()[block]);
            covariance.add_outer(-sampling / of_chain.iter().sum::<f64>(), &padded(of_chain, 0.0));
        }
        if options.learn_load {
            covariance.add_outer(LOAD_DOUBT * LOAD_DOUBT, &padded(model.start_per_load(), 1.0));
        }
        let identified_noise = match options.method {
            super::Method::KalmanBins => Some(residuals::covariance(model, setup, sampling)?.into()),
            _ => None,
        };
        let doubt = options.start_uncertainty * options.start_uncertainty;
        let mut filter = Self {
            covariance,
            identified_noise,
            sampling,
            learns_load: options.learn_load,
            start_doubt: doubt.clamp(1e-6, 0.99),
            starts: Starts::default(),
            time_step: setup.time_step,
        };
        filter.doubt(model, if options.learn_load { doubt } else { doubt.min(NORMAL_DOUBT) });
        Ok(filter)
    }

    fn padded(&self, mut vector: Vec<f64>) -> Vec<f64> {
        vector.extend(self.learns_load.then_some(0.0));
        vector
    }

    /// Admits, with this weight, that the fleet may be in some quite different state.
    fn doubt(&mut self, model: &LinearModel, weight: f64) {
        let others = if weight > 0.0 { model.departures() } else { Vec::new() };
        let share = weight / others.len() as f64;
        others.into_iter().for_each(|departure| self.covariance.add_outer(share, &self.padded(departure)));
    }

    pub fn correct(&mut self, model: &mut LinearModel, reading: Reading, is_first: bool) {
        let row = self.padded(model.power_row());
        let miss = reading.power - dot_in_order(&row, model.mass());
        let expect = |covariance: &Covariance| {
            let cross = covariance.times(&row);
            (dot_in_order(&row, &cross).max(0.0) + reading.variance, cross)
        };
        let (mut variance, mut cross) = expect(&self.covariance);
        let installed = row.iter().copied().fold(0.0, f64::max);
        if installed == 0.0 {
            return;
        }
        if is_first && !self.learns_load {
            self.starts = Starts::new(model, &row, Reading { variance, ..reading }, self.start_doubt);
        } else if let Some(doubt) = super::surprise(miss, variance, installed).filter(|_| is_first) {
            self.doubt(model, doubt);
            (variance, cross) = expect(&self.covariance);
        }
        model.mass_mut().iter_mut().zip(&cross).for_each(|(mass, cross)| *mass += cross * (miss / variance));
        if let Some(cross) = cross.last().filter(|_| self.learns_load) {
            model.set_load_error(model.load_error() + cross * (miss / variance));
        }
        self.covariance.add_outer(-1.0 / variance, &cross);
        self.starts.correct(model.mass_mut(), &row, &cross, miss, variance);
    }

    /// `strain` is how far the fleet's power is from its baseline, as a share of that.
    pub fn predict(&mut self, model: &mut LinearModel, inputs: &Inputs, strain: f64) {
        if let Some(moves) = model.follow_setpoint(inputs) {
            self.covariance.transform(|vector| model.shift(vector, &moves));
            self.starts.transform(|vector| model.shift(vector, &moves));
        }
        let (states, mut entries) = (model.state_count(), model.entries(inputs));
        let change = if self.learns_load { model.change_per_load(inputs) } else { Vec::new() };
        if self.learns_load {
            entries.extend(change.iter().enumerate().map(|(row, &change)| (row, states, change)));
            entries.push((states, states, 1.0));
        }
        let matrix = Sparse::new(states + usize::from(self.learns_load), &entries);
        self.starts.transform(|vector| vector.copy_from_slice(&matrix.times(vector)));
        match &self.identified_noise {
            Some(noise) => {
                self.covariance.propagate(&matrix);
                self.covariance.add_leading(noise, states);
            }
            // The noise of N devices is (diag(F·x) − F·diag(x)·Fᵀ)/N, so one product with F serves both terms.
            None => {
                let mass = self.padded(model.mass().iter().map(|mass| mass.max(0.0)).collect());
                self.covariance.add_diagonal(-self.sampling, &mass);
                self.covariance.propagate(&matrix);
                self.covariance.add_diagonal(self.sampling, &matrix.times(&mass));
            }
        }
        if self.learns_load {
            let error = STRAIN_DOUBT * strain;
            self.covariance.add_outer(error * error * STRAIN_TIME / self.time_step, &self.padded(change));
            self.covariance.add_to_last(LOAD_DOUBT_GROWTH * LOAD_DOUBT_GROWTH * self.time_step / HOUR);
        }
        model.step(inputs);
    }

    pub fn state(&self) -> KalmanState {
        KalmanState { covariance: self.covariance.to_vec(), starts: self.starts.clone() }
    }

    pub fn restore(&mut self, state: KalmanState, states: usize) -> Result<()> {
        if !state.covariance.iter().all(|entry| entry.is_finite())
            || !state.starts.is_sound(if self.learns_load { 0 } else { states })
            || !self.covariance.set(&state.covariance)
        {
            refuse!("its covariance does not fit the filter");
        }
        self.starts = state.starts;
        Ok(())
    }
}
