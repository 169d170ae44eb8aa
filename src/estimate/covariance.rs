//! A dense symmetric matrix, and the few operations that a Kalman filter needs of it.
//!
//! A general matrix library picks fused kernels by processor, which would make results differ between
//! machines, and cannot use the transition matrix's band. These loops work element by element, so they
//! vectorise and still give the same bits everywhere.

use fearless_simd::{Level, f64x8, prelude::*};

use crate::{aggregate::Sparse, vector::dispatch};

const LANES: usize = 8;
/// The vectors of a row that are summed at once: as many as the registers of AVX2 hold.
const WIDE: usize = 4;

/// Entries below this are dropped before they turn subnormal, which processors handle very slowly.
const NEGLIGIBLE: f64 = 1e-120;

/// A third of a chain's states lie beyond a threshold, where no device stays. Their rows and columns hold only zeros, and
/// are left out.
#[derive(Clone)]
pub(super) struct Covariance {
    size: usize,
    /// The states that have a row and a column, rising. They fill at least a vector, as any mesh does.
    kept: Vec<usize>,
    /// Row by row, at the beginning of room for all states and one more row.
    entries: Vec<f64>,
    spare: Vec<f64>,
    level: Level,
}

impl Covariance {
    pub fn zeros(size: usize) -> Self {
        let room = vec![0.0; (size + 1) * size];
        Self { size, kept: (0..size).collect(), entries: room.clone(), spare: room, level: Level::new() }
    }

    /// All its entries, row by row.
    pub fn to_vec(&self) -> Vec<f64> {
        let mut all = vec![0.0; self.size * self.size];
        for (entries, row) in self.entries.chunks_exact(self.kept.len()).zip(&self.kept) {
            entries.iter().zip(&self.kept).for_each(|(entry, column)| all[row * self.size + column] = *entry);
        }
        all
    }

    /// Takes on such entries, and returns whether they are as many as it has.
    pub fn set(&mut self, all: &[f64]) -> bool {
        let fits = all.len() == self.size * self.size;
        if fits {
            self.entries[..all.len()].copy_from_slice(all);
            self.kept = (0..self.size).collect();
        }
        fits
    }

    fn keep_all(&mut self) {
        if self.kept.len() < self.size {
            self.set(&self.to_vec());
        }
    }

    fn kept_entries(&mut self) -> &mut [f64] {
        &mut self.entries[..self.kept.len() * self.kept.len()]
    }

    /// A vector's elements for the kept states, which are made all if it has others.
    fn gathered(&mut self, vector: &[f64]) -> Vec<f64> {
        let gather =
            |kept: &[usize]| kept.iter().map(|&state| vector.get(state).copied().unwrap_or(0.0)).collect();
        let count = |vector: &[f64]| vector.iter().filter(|&&value| value != 0.0).count();
        let gathered: Vec<f64> = gather(&self.kept);
        if count(&gathered) == count(vector) {
            return gathered;
        }
        self.keep_all();
        gather(&self.kept)
    }

    pub fn add_diagonal(&mut self, scale: f64, diagonal: &[f64]) {
        let diagonal = self.gathered(diagonal);
        let entries = self.kept_entries().iter_mut().step_by(diagonal.len() + 1);
        entries.zip(diagonal).for_each(|(entry, value)| *entry += scale * value);
    }

    /// Adds to the variance of the last state.
    pub fn add_to_last(&mut self, variance: f64) {
        if self.kept.last() != Some(&(self.size - 1)) {
            self.keep_all();
        }
        self.kept_entries().last_mut().into_iter().for_each(|entry| *entry += variance);
    }

    /// Adds a matrix of `size` rows to the first rows and columns.
    pub fn add_leading(&mut self, matrix: &[f64], size: usize) {
        self.keep_all();
        for (sum, other) in self.entries.chunks_exact_mut(self.size).zip(matrix.chunks_exact(size)) {
            sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += other);
        }
    }

    /// Adds `scale`·v·vᵀ.
    pub fn add_outer(&mut self, scale: f64, vector: &[f64]) {
        let vector = self.gathered(vector);
        dispatch!(self.level, _simd => add_outer(&mut self.entries, scale, &vector));
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let weights: Vec<f64> = self.kept.iter().map(|&state| vector[state]).collect();
        let (mut sums, mut product) = (vec![0.0; weights.len()], vec![0.0; self.size]);
        dispatch!(self.level, _simd => weigh_rows(&self.entries, &weights, &mut sums));
        self.kept.iter().zip(sums).for_each(|(&state, sum)| product[state] = sum);
        product
    }

    /// P ← F·P·Fᵀ, as F·(F·P)ᵀ.
    pub fn propagate(&mut self, matrix: &Sparse) {
        // A state that is left out has the place of a further row, of zeros.
        let (before, mut places) = (self.kept.len(), vec![self.kept.len(); self.size]);
        self.kept.iter().enumerate().for_each(|(place, &state)| places[state] = place);
        let is_reached =
            |&row: &usize| matrix.row(row).iter().any(|&(from, value)| value != 0.0 && places[from] < before);
        self.kept = (0..self.size).filter(is_reached).collect();
        if self.kept.len() < LANES {
            self.kept = (0..self.size).collect();
        }
        let (matrix, after) = (matrix.renumbered(&self.kept, &places), self.kept.len());
        self.multiply_by(&matrix, [before, before]);
        self.transpose([after, before]);
        self.multiply_by(&matrix, [before, after]);
    }

    fn multiply_by(&mut self, matrix: &Sparse, [rows, columns]: [usize; 2]) {
        self.entries[rows * columns..][..columns].fill(0.0);
        let product = &mut self.spare[..matrix.size() * columns];
        dispatch!(self.level, simd => multiply(simd, matrix, &self.entries, product));
        std::mem::swap(&mut self.entries, &mut self.spare);
    }

    fn transpose(&mut self, shape: [usize; 2]) {
        dispatch!(self.level, simd => transpose(simd, &self.entries, &mut self.spare, shape));
        std::mem::swap(&mut self.entries, &mut self.spare);
    }

    /// P ← M·P·Mᵀ for the linear map M that `map` applies to a vector.
    pub fn transform(&mut self, map: impl Fn(&mut [f64])) {
        self.keep_all();
        let size = self.size;
        self.kept_entries().chunks_exact_mut(size).for_each(&map);
        self.transpose([size, size]);
        self.kept_entries().chunks_exact_mut(size).for_each(&map);
    }
}

#[inline(always)]
pub(super) fn add_outer(entries: &mut [f64], scale: f64, vector: &[f64]) {
    for (row, of_row) in entries.chunks_exact_mut(vector.len()).zip(vector) {
        for (entry, other) in row.iter_mut().zip(vector) {
            let sum = *entry + scale * of_row * other;
            *entry = if sum.abs() < NEGLIGIBLE { 0.0 } else { sum };
        }
    }
}

#[inline(always)]
pub(super) fn weigh_rows(entries: &[f64], weights: &[f64], sum: &mut [f64]) {
    for (row, &weight) in entries.chunks_exact(weights.len()).zip(weights) {
        if weight != 0.0 {
            for (sum, entry) in sum.iter_mut().zip(row) {
                *sum += weight * entry;
            }
        }
    }
}

/// The dense matrix and the product have as many columns, which fill at least a vector.
#[inline(always)]
pub(super) fn multiply<S: Simd>(simd: S, matrix: &Sparse, dense: &[f64], product: &mut [f64]) {
    let size = product.len() / matrix.size();
    for (row, product) in product.chunks_exact_mut(size).enumerate() {
        let entries = matrix.row(row);
        if size < WIDE * LANES {
            for first in starts(size, LANES) {
                sum_rows::<S, 1>(simd, entries, dense, first, product);
            }
        } else {
            for first in starts(size, WIDE * LANES) {
                sum_rows::<S, WIDE>(simd, entries, dense, first, product);
            }
        }
    }
}

/// Where runs of `length` begin that cover `size`. The last may overlap the one before.
#[inline(always)]
fn starts(size: usize, length: usize) -> impl Iterator<Item = usize> + Clone {
    (0..size).step_by(length).map(move |first| first.min(size - length))
}

/// Makes `N` vectors of `sum`, from the column `first` on, the sum of the rows of `dense` that `entries` weigh.
#[inline(always)]
fn sum_rows<S: Simd, const N: usize>(
    simd: S,
    entries: &[(usize, f64)],
    dense: &[f64],
    first: usize,
    sum: &mut [f64],
) {
    let (size, mut sums) = (sum.len(), [f64x8::splat(simd, 0.0); N]);
    let row = |row: usize| dense[row * size + first..][..N * LANES].as_chunks::<LANES>().0;
    // A band's entries come in threes.
    let (triples, rest) = entries.as_chunks();
    for &[(a, x), (b, y), (c, z)] in triples {
        let (a, b, c) = (row(a), row(b), row(c));
        for at in 0..N {
            sums[at] += f64x8::from_slice(simd, &a[at]) * x
                + f64x8::from_slice(simd, &b[at]) * y
                + f64x8::from_slice(simd, &c[at]) * z;
        }
    }
    for &(a, x) in rest {
        let a = row(a);
        for at in 0..N {
            sums[at] += f64x8::from_slice(simd, &a[at]) * x;
        }
    }
    for (at, lanes) in sum[first..][..N * LANES].as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        sums[at].store_slice(lanes);
    }
}

/// In square tiles of one vector's width, which three rounds of interleaving turn over.
#[inline(always)]
fn transpose<S: Simd>(simd: S, from: &[f64], to: &mut [f64], [rows, columns]: [usize; 2]) {
    for column in starts(columns, LANES) {
        for row in starts(rows, LANES) {
            let mut tile = [f64x8::splat(simd, 0.0); LANES];
            for (at, line) in tile.iter_mut().enumerate() {
                *line = f64x8::from_slice(simd, &from[(row + at) * columns + column..][..LANES]);
            }
            for _ in 0..LANES.ilog2() {
                let before = tile;
                for at in 0..LANES / 2 {
                    (tile[2 * at], tile[2 * at + 1]) = before[at].interleave(before[at + LANES / 2]);
                }
            }
            for (at, line) in tile.into_iter().enumerate() {
                line.store_slice(&mut to[(column + at) * rows + row..][..LANES]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    #[test]
    fn it_propagates_as_dense_matrices_do_at_sizes_between_whole_vectors() {
        for size in [8, 9, 15, 31, 32, 33, 70] {
            let value = |row: usize, column: usize| libm::sin((7 * row + column * column) as f64);
            let band = (0..size).flat_map(|row| (0..row % 8).map(move |step| (row, (row + step) % size)));
            let entries: Vec<_> = band.map(|(row, column)| (row, column, value(row, column))).collect();
            let mut dense = DMatrix::zeros(size, size);
            entries.iter().for_each(|&(row, column, value)| dense[(row, column)] = value);
            let before = DMatrix::from_fn(size, size, |row, column| value(row.min(column), row.max(column)));
            let mut covariance = Covariance::zeros(size);
            assert!(covariance.set(before.as_slice()));
            // Every eighth row is empty, so states are left out, and then brought back by the outer product.
            let (vector, mut expected) = (DMatrix::from_fn(size, 1, |row, _| value(row, 1)), before);
            for round in 0..4 {
                covariance.propagate(&Sparse::new(size, &entries));
                expected = &dense * expected * dense.transpose();
                if round == 1 {
                    covariance.add_outer(0.5, vector.as_slice());
                    expected += 0.5 * &vector * vector.transpose();
                }
            }
            let product = DMatrix::from_vec(size, 1, covariance.times(vector.as_slice()));
            assert!((product - &expected * vector).amax() < 1e-12 * expected.amax(), "{size}");
            assert!(
                (DMatrix::from_vec(size, size, covariance.to_vec()) - &expected).amax()
                    < 1e-12 * expected.amax(),
                "{size}"
            );
        }
    }
}
