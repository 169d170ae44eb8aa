//! Recovering from a wrong start, by weighing some dozens of other starts against the readings.
//!
//! A Kalman filter alone mends a wrong start with negative shares, since it takes its doubt to be normal. Here
//! each start is a true distribution. All share the filter's gain, so each costs only one more vector.

use serde::{Deserialize, Serialize};

use super::Reading;
use crate::{aggregate::LinearModel, linear::dot_in_order};

/// A start is dropped once it is this much less likely than the best, as a logarithm.
const HOPELESS: f64 = 40.0;
/// Or once it has come this near to the estimate, summed over the states.
const MERGED: f64 = 1e-3;
/// The share of the doubt that goes to starts whose running and resting devices lie apart.
const APART: f64 = 0.1;

/// Empty before the first reading, and again once the readings have decided.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Starts(Vec<Start>);

#[derive(Clone, Serialize, Deserialize)]
struct Start {
    /// From the estimate to where this start would have led.
    departure: Vec<f64>,
    log_weight: f64,
}

impl Starts {
    /// The most that there are.
    pub const COUNT: usize = 1 + LinearModel::SHAPES * LinearModel::SHAPES;

    /// The model's own start and, with the chance `doubt`, others that each give the first reading. Its
    /// variance is that of the filter's miss.
    pub fn new(model: &LinearModel, row: &[f64], first: Reading, doubt: f64) -> Self {
        let (shapes, installed) = (model.shapes(), row.iter().copied().fold(0.0, f64::max));
        let mut starts = vec![Start { departure: vec![0.0; row.len()], log_weight: libm::log(1.0 - doubt) }];
        // Beforehand any power was as likely as another, so fitting the reading is less to their credit.
        let fitting = (std::f64::consts::TAU * first.variance).sqrt() / installed;
        let count = shapes.len() as f64;
        for (place, [resting, _]) in shapes.iter().enumerate() {
            for (other, [_, running]) in shapes.iter().enumerate() {
                let (least, most) = (dot_in_order(row, resting), dot_in_order(row, running));
                let on = ((first.power - least) / (most - least).max(1e-9 * installed)).clamp(0.0, 1.0);
                let states = resting.iter().zip(running).zip(model.mass());
                let share =
                    if place == other { (1.0 - APART) / count } else { APART / (count * (count - 1.0)) };
                starts.push(Start {
                    departure: states
                        .map(|((off, running), modelled)| (1.0 - on) * off + on * running - modelled)
                        .collect(),
                    log_weight: libm::log(doubt * share * fitting.min(1.0)),
                });
            }
        }
        Self(starts)
    }

    /// Takes in a reading that the estimate missed by `miss`, and that has since moved it by `cross`·miss/variance.
    /// Then makes `mass` the mean over the starts.
    pub fn correct(&mut self, mass: &mut [f64], row: &[f64], cross: &[f64], miss: f64, variance: f64) {
        for Start { departure, log_weight } in &mut self.0 {
            let seen = dot_in_order(row, departure);
            *log_weight -= 0.5 * (miss - seen) * (miss - seen) / variance;
            departure.iter_mut().zip(cross).for_each(|(mass, cross)| *mass -= cross * (seen / variance));
        }
        let best = self.0.iter().map(|start| start.log_weight).fold(f64::MIN, f64::max);
        self.0.iter_mut().for_each(|start| start.log_weight -= best);
        self.0.retain(|start| start.log_weight > -HOPELESS);
        let total: f64 = self.0.iter().map(|start| libm::exp(start.log_weight)).sum();
        let mut mean = vec![0.0; mass.len()];
        for start in &self.0 {
            let weight = libm::exp(start.log_weight) / total;
            mean.iter_mut().zip(&start.departure).for_each(|(mean, part)| *mean += weight * part);
        }
        mass.iter_mut().zip(&mean).for_each(|(mass, mean)| *mass += mean);
        self.transform(|departure| departure.iter_mut().zip(&mean).for_each(|(part, mean)| *part -= mean));
        if self.0.iter().all(|start| start.departure.iter().map(|mass| mass.abs()).sum::<f64>() < MERGED) {
            self.0.clear();
        }
    }

    /// Applies a linear map of the states.
    pub fn transform(&mut self, map: impl Fn(&mut [f64])) {
        self.0.iter_mut().for_each(|start| map(&mut start.departure));
    }

    pub fn is_sound(&self, states: usize) -> bool {
        let fits = |start: &Start| {
            start.departure.len() == states
                && start.departure.iter().chain([&start.log_weight]).all(|number| number.is_finite())
        };
        self.0.len() <= Self::COUNT && self.0.iter().all(fits)
    }
}
