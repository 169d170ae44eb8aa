//! Stochastic model predictive control of the set-point, by branch and bound.
//!
//! The cost is the expected sum of squared tracking errors, which is exactly the squared errors of the
//! mean plus the fleet's variance, and a terminal weight on discomfort.

use super::one_step;
use crate::{
    aggregate::{LinearModel, Sparse},
    fleet::Inputs,
    linear::dot_in_order,
};

/// After this many nodes the search gives the best that it has.
const NODE_LIMIT: usize = 3000;

pub(super) struct Problem<'a> {
    pub inputs: &'a Inputs,
    /// For each tick of the horizon, W.
    pub targets: &'a [f64],
    /// The largest offset, and the largest change of it in a tick.
    pub limit: f64,
    pub rate_limit: f64,
    pub terminal_weight: f64,
    /// Errors count as shares of this power.
    pub scale: f64,
    pub device_count: f64,
}

#[derive(Debug, PartialEq)]
struct Sequence {
    cost: f64,
    offsets: Vec<f64>,
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    prune: bool,
    /// The distribution now.
    start: Vec<f64>,
    stride: f64,
    /// The offsets and the matrices of the branch in hand.
    offsets: Vec<f64>,
    matrices: Vec<Sparse>,
    best: Sequence,
    nodes: usize,
}

impl Problem<'_> {
    /// The first offset of the best sequence.
    pub fn offset(&self, model: &LinearModel) -> f64 {
        self.search(model, true).best.offsets.first().copied().unwrap_or(0.0)
    }

    fn search(&self, model: &LinearModel, prune: bool) -> Search<'_> {
        // The bounds rest on the mass being a distribution, which a filter's need not quite be.
        let mut model = model.clone();
        let wanted = model.wanted_row();
        let before = dot_in_order(&wanted, model.mass());
        model.mass_mut().iter_mut().for_each(|mass| *mass = mass.max(0.0));
        let targets: Vec<f64> =
            self.targets.iter().map(|target| target + dot_in_order(&wanted, model.mass()) - before).collect();
        let (start, stride) = (model.mass().to_vec(), model.greatest_stride());
        let mut search = Search {
            problem: self,
            prune,
            start,
            stride,
            offsets: Vec::new(),
            matrices: Vec::new(),
            best: Sequence { cost: f64::INFINITY, offsets: Vec::new() },
            nodes: 0,
        };
        search.branch(&mut model, &targets, 0.0);
        search
    }
}

impl Search<'_> {
    /// Tries, within the limits, the offset that meets the next target, the present one, and the two extremes.
    fn branch(&mut self, model: &mut LinearModel, targets: &[f64], cost: f64) {
        let problem = self.problem;
        let discomfort = dot_in_order(&model.discomfort_row(), model.mass());
        let Some((&target, later)) = targets.split_first() else {
            let total = cost + problem.terminal_weight * discomfort;
            if total < self.best.cost {
                self.best = Sequence { cost: total, offsets: self.offsets.clone() };
            }
            return;
        };
        // No control can bring the devices nearer to their set-points faster than they move.
        let nearest = (discomfort.sqrt() - self.stride * targets.len() as f64).max(0.0);
        let least_terminal = problem.terminal_weight * nearest * nearest;
        let held = model.inputs().setpoint_offset.clamp(-problem.limit, problem.limit);
        let (low, high) =
            ((held - problem.rate_limit).max(-problem.limit), (held + problem.rate_limit).min(problem.limit));
        let candidates = [one_step::offset(model, problem.inputs, target, (low, high)), held, low, high];
        for (index, &setpoint_offset) in candidates.iter().enumerate() {
            let inputs = Inputs { setpoint_offset, ..*problem.inputs };
            let miss = (model.power_after(&inputs) - target) / problem.scale;
            let hopeless = |search: &Self, cost: f64| {
                search.prune && (cost + least_terminal >= search.best.cost || search.nodes > NODE_LIMIT)
            };
            if candidates[..index].contains(&setpoint_offset) || hopeless(self, cost + miss * miss) {
                continue;
            }
            self.nodes += 1;
            let mut next = model.clone();
            self.matrices.push(next.whole_matrix(&inputs));
            self.offsets.push(setpoint_offset);
            next.step(&inputs);
            let cost = cost + miss * miss + self.variance(&next);
            if !hopeless(self, cost) {
                self.branch(&mut next, later, cost);
            }
            self.matrices.pop();
            self.offsets.pop();
        }
    }

    /// The variance of the power at the end of the branch. Devices are independent, so the sum over ticks
    /// in the published cost telescopes to E[h²] − E[(h·Φ)²], per device.
    fn variance(&self, end: &LinearModel) -> f64 {
        let row: Vec<f64> = end.wanted_row().iter().map(|power| power / self.problem.scale).collect();
        let squares = |row: &[f64], mass: &[f64]| {
            row.iter().zip(mass).map(|(value, mass)| value * value * mass).sum::<f64>()
        };
        let expected = self.matrices.iter().rev().fold(row.clone(), |row, matrix| matrix.pull(&row));
        (squares(&row, end.mass()) - squares(&expected, &self.start)).max(0.0) / self.problem.device_count
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::{
        aggregate::Options,
        fleet::Setup,
        random::{Purpose, Stream},
    };

    fn model() -> LinearModel {
        LinearModel::new(&Setup::default(), Options::default()).unwrap()
    }

    fn problem<'a>(targets: &'a [f64], rate_limit: f64, terminal_weight: f64) -> Problem<'a> {
        Problem {
            inputs: &Inputs::NOMINAL,
            targets,
            limit: 0.5,
            rate_limit,
            terminal_weight,
            scale: 2.5e7,
            device_count: 500.0,
        }
    }

    #[test]
    fn pruning_finds_what_exhaustive_search_finds_with_less_work() {
        let (mut model, mut stream, mut nodes) = (model(), Stream::new(1, Purpose::Commands), [0, 0]);
        for case in 0..24 {
            model.step(&Inputs { setpoint_offset: 0.1 * stream.normal(), ..Inputs::NOMINAL });
            let size = [1e5, 1e6, 5e6][case % 3];
            let targets: Vec<f64> = (0..5).map(|_| model.load().power + size * stream.normal()).collect();
            let problem = problem(&targets, [0.025, 0.2][case % 2], [0.0, 1e-4, 0.1, 10.0][case % 4]);
            let [pruned, exhaustive] = [true, false].map(|prune| problem.search(&model, prune));
            assert_eq!(pruned.best, exhaustive.best, "case {case}");
            nodes = [nodes[0] + pruned.nodes, nodes[1] + exhaustive.nodes];
        }
        assert!(2 * nodes[0] < nodes[1], "{nodes:?}");
    }

    /// The cost from the plain recursion of the mean and the covariance.
    #[test]
    fn cost_is_the_expected_cost() {
        let targets = [2.6e7, 2.8e7, 2.2e7];
        let (problem, mut model) = (problem(&targets, 0.1, 0.01), model());
        let Sequence { cost, offsets } = problem.search(&model, true).best;
        let size = model.state_count();
        let (mut mean, mut covariance, mut expected) =
            (DVector::from_row_slice(model.mass()), DMatrix::zeros(size, size), 0.0);
        let row = DVector::from_vec(model.wanted_row()) / 2.5e7;
        for (setpoint_offset, target) in offsets.into_iter().zip(targets) {
            let inputs = Inputs { setpoint_offset, ..Inputs::NOMINAL };
            let mut matrix = DMatrix::zeros(size, size);
            model.entries(&inputs).into_iter().for_each(|(to, from, chance)| matrix[(to, from)] = chance);
            model.step(&inputs);
            let noise = DMatrix::from_diagonal(&(&matrix * &mean))
                - &matrix * DMatrix::from_diagonal(&mean) * matrix.transpose();
            (mean, covariance) = (&matrix * mean, &matrix * covariance * matrix.transpose() + noise / 500.0);
            expected += (row.dot(&mean) - target / 2.5e7).powi(2) + row.dot(&(&covariance * &row));
        }
        expected += 0.01 * dot_in_order(&model.discomfort_row(), mean.as_slice());
        assert!((cost / expected - 1.0).abs() < 1e-9, "{cost} {expected}");
    }
}
