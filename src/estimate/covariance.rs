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

#[derive(Clone)]
pub(super) struct Covariance {
    size: usize,
    /// Row by row.
    pub entries: Vec<f64>,
    spare: Vec<f64>,
    level: Level,
}

impl Covariance {
    pub fn zeros(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size], spare: vec![0.0; size * size], level: Level::new() }
    }

    pub fn add_diagonal(&mut self, scale: f64, diagonal: &[f64]) {
        self.entries
            .iter_mut()
            .step_by(self.size + 1)
            .zip(diagonal)
            .for_each(|(entry, value)| *entry += scale * value);
    }

    /// Adds a matrix of `size` rows to the first rows and columns.
    pub fn add_leading(&mut self, matrix: &[f64], size: usize) {
        for (sum, other) in self.entries.chunks_exact_mut(self.size).zip(matrix.chunks_exact(size)) {
            sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += other);
        }
    }

    /// Adds `scale`·v·vᵀ.
    pub fn add_outer(&mut self, scale: f64, vector: &[f64]) {
        dispatch!(self.level, _simd => add_outer(&mut self.entries, scale, vector));
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        dispatch!(self.level, _simd => weigh_rows(&self.entries, vector, &mut product));
        product
    }

    /// P ← F·P·Fᵀ, as F·(F·P)ᵀ.
    pub fn propagate(&mut self, matrix: &Sparse) {
        self.multiply_by(matrix);
        self.transpose();
        self.multiply_by(matrix);
    }

    fn multiply_by(&mut self, matrix: &Sparse) {
        dispatch!(self.level, simd => multiply(simd, matrix, &self.entries, &mut self.spare));
        std::mem::swap(&mut self.entries, &mut self.spare);
    }

    fn transpose(&mut self) {
        dispatch!(self.level, simd => transpose(simd, &self.entries, &mut self.spare, self.size));
        std::mem::swap(&mut self.entries, &mut self.spare);
    }

    /// P ← M·P·Mᵀ for the linear map M that `map` applies to a vector.
    pub fn transform(&mut self, map: impl Fn(&mut [f64])) {
        self.entries.chunks_exact_mut(self.size).for_each(&map);
        self.transpose();
        self.entries.chunks_exact_mut(self.size).for_each(&map);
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

/// The dense matrix has at least a vector's columns, as any mesh has that many states.
#[inline(always)]
pub(super) fn multiply<S: Simd>(simd: S, matrix: &Sparse, dense: &[f64], product: &mut [f64]) {
    let size = matrix.size();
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
fn transpose<S: Simd>(simd: S, from: &[f64], to: &mut [f64], size: usize) {
    for column in starts(size, LANES) {
        for row in starts(size, LANES) {
            let mut tile = [f64x8::splat(simd, 0.0); LANES];
            for (at, line) in tile.iter_mut().enumerate() {
                *line = f64x8::from_slice(simd, &from[(row + at) * size + column..][..LANES]);
            }
            for _ in 0..LANES.ilog2() {
                let before = tile;
                for at in 0..LANES / 2 {
                    (tile[2 * at], tile[2 * at + 1]) = before[at].interleave(before[at + LANES / 2]);
                }
            }
            for (at, line) in tile.into_iter().enumerate() {
                line.store_slice(&mut to[(column + at) * size + row..][..LANES]);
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
            covariance.entries.copy_from_slice(before.as_slice());
            covariance.propagate(&Sparse::new(size, &entries));
            let expected = &dense * before * dense.transpose();
            assert!((DMatrix::from_vec(size, size, covariance.entries) - expected).amax() < 1e-12, "{size}");
        }
    }
}
