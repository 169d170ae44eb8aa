//! The moving-horizon estimator. See `docs/methods/estimation.md`.
//!
//! The commands are known, so the switching dynamics are linear in the state at the horizon's beginning.
//! That state is the unknown of a quadratic program; being a distribution, it keeps all later ones so.

use std::{collections::VecDeque, sync::Arc};

use fearless_simd::{Level, Simd, dispatch};
use serde::{Deserialize, Serialize};

use super::{
    Reading,
    covariance::{add_outer, multiply, weigh_rows},
};
use crate::{
    aggregate::{AggregateState, LinearModel, Sparse},
    error::{Result, number, refuse},
    fleet::{Inputs, Setup},
    input::Range,
    linear::{DMatrix, DVector, dot_in_order},
    memory,
    qp::Program,
};

/// About how long the chance departures of a finite fleet from its model last, s.
const CORRELATION_TIME: f64 = 300.0;
/// Multiplications allowed for one reading.
const WORK_LIMIT: f64 = 1e9;

#[derive(Clone)]
pub(super) struct Horizon {
    /// The model at the horizon's beginning, holding the last estimate for that time.
    first: LinearModel,
    /// One for each moment from then to now.
    moments: VecDeque<Moment>,
    /// For each of them the power of each state and, but for the last, the tick that followed it.
    rows: VecDeque<Vec<f64>>,
    matrices: VecDeque<Arc<Sparse>>,
    length: usize,
    time_step: f64,
    sampling: f64,
    /// The variance of the start's uncertainty, which fades as the horizon leaves the start behind.
    doubt: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Moment {
    /// Those of the tick that led here.
    inputs: Inputs,
    reading: Option<Reading>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct HorizonState {
    first: AggregateState,
    moments: VecDeque<Moment>,
    doubt: f64,
    /// With relays or a second mass these depend on the estimates of their time, so running the model again
    /// gives them only nearly. States of the first version lack them.
    rows: VecDeque<Vec<f64>>,
    matrices: Vec<Sparse>,
}

impl Horizon {
    pub fn new(model: &LinearModel, setup: &Setup, options: &super::Options) -> Result<Self> {
        let ticks = (options.horizon / setup.time_step).round().max(1.0);
        Range::new(1.0, 20_000.0, "").check("horizon over timeStep", ticks)?;
        Range::new(1.0, 300.0, "")
            .check("the number of bins over both modes and all groups", model.state_count() as f64)?;
        let horizon = Self {
            first: model.clone(),
            moments: [Moment::default()].into(),
            rows: [model.power_row()].into(),
            matrices: VecDeque::new(),
            length: ticks as usize,
            time_step: setup.time_step,
            sampling: super::sampling(setup),
            doubt: options.start_uncertainty * options.start_uncertainty,
        };
        if setup.edition > 1 && horizon.tick_work() > WORK_LIMIT {
            refuse!(
                "horizon is {} s, which with {} states passes the limit of {WORK_LIMIT:e} operations in a tick; set it to {} s or less, or lower cellsPerHalfBand",
                number(options.horizon),
                model.state_count(),
                number((options.horizon * WORK_LIMIT / horizon.tick_work()).floor())
            );
        }
        memory::ensure(horizon.size(), "hold the horizon")?;
        Ok(horizon)
    }

    /// Every reading goes through all the ticks of the horizon, with a dense matrix and one of about ten entries a row.
    pub fn tick_work(&self) -> f64 {
        11.0 * (self.length * self.first.state_count() * self.first.state_count()) as f64
    }

    /// The bytes that it takes when the horizon is full.
    pub fn size(&self) -> usize {
        self.length * (size_of::<Moment>() + 200 * self.first.state_count())
    }

    /// Returns whether the solver succeeded. If not, the estimate stays as the model predicted it.
    pub fn correct(&mut self, model: &mut LinearModel, reading: Reading, is_first: bool) -> bool {
        let installed = model.installed_power();
        let variance = reading.variance + 0.25 * installed * installed * self.sampling;
        if let Some(doubt) =
            super::surprise(reading.power - model.load().power, variance, installed).filter(|_| is_first)
        {
            self.doubt = self.doubt.max(doubt);
        }
        if let Some(now) = self.moments.back_mut() {
            now.reading = Some(reading);
        }
        let size = model.state_count();
        let (mut program, mut normal) = (self.prior(), vec![0.0; size * size]);
        let flow =
            dispatch!(Level::new(), simd => self.add_readings(simd, size, &mut normal, &mut program.linear));
        for (row, column, value) in &mut program.quadratic {
            *value = (*value + normal[*row * size + *column]) * self.sampling;
        }
        program.linear.iter_mut().for_each(|entry| *entry *= self.sampling);
        let Some(mut start) = program.solve() else { return false };
        // An interior-point solver meets its constraints only to its tolerance.
        start.iter_mut().for_each(|mass| *mass = mass.max(0.0));
        for block in model.blocks() {
            let scale = self.first.mass()[block.clone()].iter().sum::<f64>()
                / start[block.clone()].iter().sum::<f64>();
            start[block].iter_mut().for_each(|mass| *mass *= scale);
        }
        for (mass, flow) in model.mass_mut().iter_mut().zip(flow.chunks_exact(size)) {
            *mass = dot_in_order(flow, &start);
        }
        // Until the horizon moves, the same readings are fitted again, and must not be counted twice.
        if self.matrices.len() == self.length {
            self.first.mass_mut().copy_from_slice(&start);
        }
        true
    }

    /// Adds the readings' normal equations, and returns the matrix from the horizon's beginning to now.
    #[inline(always)]
    fn add_readings<S: Simd>(
        &self,
        simd: S,
        size: usize,
        normal: &mut [f64],
        linear: &mut [f64],
    ) -> Vec<f64> {
        let mut flow: Vec<f64> = (0..size * size).map(|at| f64::from(at % (size + 1) == 0)).collect();
        let (mut spare, mut seen) = (flow.clone(), vec![0.0; size]);
        for (at, (moment, row)) in self.moments.iter().zip(&self.rows).enumerate() {
            if at > 0 {
                multiply(simd, &self.matrices[at - 1], &flow, &mut spare);
                std::mem::swap(&mut flow, &mut spare);
            }
            let Some(reading) = moment.reading else { continue };
            seen.fill(0.0);
            weigh_rows(&flow, row, &mut seen);
            // The dynamics have no noise, so the fleet's own scatter counts as an error of the readings,
            // and one that neighbouring readings share.
            let installed = row.iter().copied().fold(0.0, f64::max);
            let shared = (CORRELATION_TIME / self.time_step).clamp(1.0, self.moments.len() as f64);
            let weight = 1.0
                / (reading.variance + 0.25 * installed * installed * self.sampling * shared)
                    .max(f64::MIN_POSITIVE);
            add_outer(normal, weight, &seen);
            linear.iter_mut().zip(&seen).for_each(|(linear, seen)| *linear -= weight * seen * reading.power);
        }
        flow
    }

    /// The constraints, and the arrival cost that ties the state to what was known before the horizon.
    fn prior(&self) -> Program {
        let (known, held) = (DVector::from_row_slice(self.first.mass()), self.first.held_states());
        let size = known.len();
        let variance = |state: usize, _| {
            self.sampling
                * if held[state] { known[state].max(0.0) + 0.2 / size as f64 } else { 1e-3 / size as f64 }
        };
        let mut covariance = DMatrix::from_diagonal(&DVector::from_fn(size, variance));
        if self.doubt > 1e-3 * self.sampling {
            let others = self.first.departures();
            others.iter().for_each(|other| {
                add_outer(covariance.as_mut_slice(), self.doubt / others.len() as f64, other)
            });
        }
        let weights =
            covariance.cholesky().map_or_else(|| DMatrix::zeros(size, size), |factor| factor.inverse());
        Program {
            quadratic: (0..size)
                .flat_map(|row| (row..size).map(move |column| (row, column)))
                .map(|at| (at.0, at.1, weights[at]))
                .collect(),
            linear: (0..size).map(|state| -weights.column(state).dot(&known)).collect(),
            equal: self
                .first
                .blocks()
                .map(|block| {
                    (block.clone().map(|state| (state, 1.0)).collect(), known.as_slice()[block].iter().sum())
                })
                .collect(),
            at_most: (0..known.len()).map(|state| (vec![(state, -1.0)], 0.0)).collect(),
        }
    }

    pub fn predict(&mut self, model: &mut LinearModel, inputs: &Inputs) {
        self.extend(model, Moment { inputs: *inputs, reading: None });
        if self.matrices.len() > self.length {
            self.moments.pop_front();
            self.rows.pop_front();
            self.matrices.pop_front();
            self.first.step(&self.moments[0].inputs);
            self.doubt *= 0.5;
        }
    }

    fn extend(&mut self, model: &mut LinearModel, moment: Moment) {
        self.matrices.push_back(Arc::new(model.whole_matrix(&moment.inputs)));
        model.step(&moment.inputs);
        self.rows.push_back(model.power_row());
        self.moments.push_back(moment);
    }

    pub fn state(&self) -> HorizonState {
        HorizonState {
            first: self.first.state().clone(),
            moments: self.moments.clone(),
            doubt: self.doubt,
            rows: self.rows.clone(),
            matrices: self.matrices.iter().map(|matrix| (**matrix).clone()).collect(),
        }
    }

    pub fn restore(
        &mut self,
        HorizonState { first, mut moments, doubt, rows, matrices }: HorizonState,
    ) -> Result<()> {
        let Some(oldest) = moments.pop_front().filter(|_| moments.len() <= self.length) else {
            refuse!("its readings do not fit horizon")
        };
        self.first.restore(first)?;
        let mut model = self.first.clone();
        (self.moments, self.rows, self.doubt) =
            ([oldest].into(), [model.power_row()].into(), Range::SHARE.check("its doubt", doubt)?);
        moments
            .into_iter()
            .try_for_each(|moment| model.check(&moment.inputs).map(|()| self.extend(&mut model, moment)))?;
        if rows.is_empty() {
            return Ok(());
        }
        let size = model.state_count();
        let sound = rows.iter().all(|row| row.len() == size && row.iter().all(|power| power.is_finite()))
            && matrices.iter().all(|matrix| matrix.is_sound(size));
        if !sound || (rows.len(), matrices.len()) != (self.rows.len(), self.matrices.len()) {
            refuse!("its matrices do not fit horizon");
        }
        (self.rows, self.matrices) = (rows, matrices.into_iter().map(Arc::new).collect());
        Ok(())
    }
}
