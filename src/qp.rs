//! Convex quadratic programs, solved by Clarabel.

use clarabel::{
    algebra::CscMatrix,
    solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus, ZeroConeT},
};

/// A row of coefficients by variable, and its right-hand side.
pub(crate) type Constraint = (Vec<(usize, f64)>, f64);

/// Minimise ½·xᵀ·`quadratic`·x + `linear`ᵀ·x.
#[derive(Default)]
pub(crate) struct Program {
    /// (row, column, value) on and above the diagonal.
    pub quadratic: Vec<(usize, usize, f64)>,
    pub linear: Vec<f64>,
    pub equal: Vec<Constraint>,
    pub at_most: Vec<Constraint>,
}

impl Program {
    /// `None` if the solver finds no solution.
    pub fn solve(&self) -> Option<Vec<f64>> {
        let size = self.linear.len();
        let matrix = |rows: usize, entries: Vec<(usize, usize, f64)>| {
            let (row, (column, value)): (Vec<_>, (Vec<_>, Vec<_>)) =
                entries.into_iter().map(|(row, column, value)| (row, (column, value))).unzip();
            value
                .iter()
                .all(|value| value.is_finite())
                .then(|| CscMatrix::new_from_triplets(rows, size, row, column, value))
        };
        let constraints = || self.equal.iter().chain(&self.at_most);
        let entries = constraints()
            .enumerate()
            .flat_map(|(row, (terms, _))| terms.iter().map(move |&(column, value)| (row, column, value)));
        let sides: Vec<f64> = constraints().map(|(_, side)| *side).collect();
        let (quadratic, rows) =
            (matrix(size, self.quadratic.clone())?, matrix(sides.len(), entries.collect())?);
        let cones = [ZeroConeT(self.equal.len()), NonnegativeConeT(self.at_most.len())];
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let mut solver =
            DefaultSolver::new(&quadratic, &self.linear, &rows, &sides, &cones, settings).ok()?;
        solver.solve();
        let solved = matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved);
        (solved && solver.solution.x.iter().all(|value| value.is_finite())).then_some(solver.solution.x)
    }
}
