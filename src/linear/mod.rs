//! The little dense linear algebra that the models need, under `nalgebra`'s names. Its own generality takes longer to
//! compile than any other library here. Sums are taken in its order, which released states depend on.

mod dynamic;
mod fixed;

pub(crate) use dynamic::{DMatrix, DVector};
pub(crate) use fixed::{Matrix3, SMatrix, SVector, Vector3};

/// In eight sums, which vectorise.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut sums, (a, a_rest), (b, b_rest)) = ([0.0; 8], a.as_chunks::<8>(), b.as_chunks::<8>());
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let whole = (0..4).fold(0.0, |sum, lane| sum + (sums[lane] + sums[lane + 4]));
    a_rest.iter().zip(b_rest).fold(whole, |sum, (a, b)| sum + a * b)
}

/// In one sum, from the first term to the last. It rounds otherwise than [`dot`], so neither can replace the other.
#[inline]
pub(crate) fn dot_in_order(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline]
fn add_scaled(sum: &mut [f64], factor: f64, part: &[f64]) {
    sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += factor * part);
}

/// The matrix whose lower triangle is L, where L·Lᵀ is a symmetric, positive definite one.
pub(crate) struct Cholesky<M>(M);

/// Turns a square matrix, stored by columns, into its Cholesky factor if it has one.
#[inline]
fn factorise(entries: &mut [f64], size: usize) -> Option<()> {
    for at in 0..size {
        let (earlier, rest) = entries.split_at_mut(at * size);
        let column = &mut rest[at..size];
        earlier.chunks_exact(size).for_each(|other| add_scaled(column, -other[at], &other[at..]));
        let root = (column[0] > 0.0).then(|| column[0].sqrt())?;
        column[0] = root;
        column[1..].iter_mut().for_each(|entry| *entry /= root);
    }
    Some(())
}

/// Turns `side` into the x for which L·Lᵀ·x is that.
#[inline]
fn substitute(factor: &[f64], side: &mut [f64]) {
    let columns = factor.chunks_exact(side.len()).enumerate();
    for (at, column) in columns.clone() {
        side[at] /= column[at];
        let known = side[at];
        add_scaled(&mut side[at + 1..], -known, &column[at + 1..]);
    }
    for (at, column) in columns.rev() {
        side[at] = (side[at] - dot(&column[at + 1..], &side[at + 1..])) / column[at];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Stream};

    /// Of ours and of `nalgebra`'s, with entries that fall by `decay` from column to column.
    fn random(rows: usize, columns: usize, decay: f64) -> (DMatrix<f64>, nalgebra::DMatrix<f64>) {
        let mut stream = Stream::new(rows as _, Purpose::Scatter);
        let ours = DMatrix::from_fn(rows, columns, |_, column| stream.normal() * decay.powi(column as i32));
        (ours.clone(), nalgebra::DMatrix::from_fn(rows, columns, |row, column| ours[(row, column)]))
    }

    #[test]
    fn inverses_have_the_bits_of_nalgebras() {
        for size in [1, 6, 21] {
            let theirs = random(size, size, 0.9).1;
            let theirs = theirs.tr_mul(&theirs);
            let ours = DMatrix::from_fn(size, size, |row, column| theirs[(row, column)]);
            let expected = theirs.cholesky().unwrap().inverse();
            assert_eq!(ours.cholesky().unwrap().inverse().as_mut_slice(), expected.as_slice());
        }
        assert!(DMatrix::zeros(2, 2).cholesky().is_none());
    }

    #[test]
    fn fixed_products_have_the_bits_of_nalgebras() {
        let entries = random(3, 3, 1.0).0;
        let entries: [[f64; 3]; 3] =
            std::array::from_fn(|column| [0, 1, 2].map(|row| entries[(row, column)]));
        let (ours, theirs) = (Matrix3::from(entries), nalgebra::Matrix3::from(entries));
        let (ours, theirs) =
            (ours * ours.transpose() / 3.0 - ours, theirs * theirs.transpose() / 3.0 - theirs);
        assert_eq!(<[[f64; 3]; 3]>::from(ours), <[[f64; 3]; 3]>::from(theirs));
    }

    #[test]
    fn a_basis_and_eigenvalues_are_found_even_where_the_rank_is_low() {
        for decay in [1.0, 1e-2, 0.0] {
            let (ours, theirs) = random(40, 12, decay);
            let (basis, square) = (ours.clone().qr().q(), ours.tr_mul(&ours));
            let (unit, projected) = (basis.tr_mul(&basis), &basis * basis.tr_mul(&ours));
            let eigen = square.clone().symmetric_eigen();
            let turned = &square * eigen.eigenvectors.clone();
            for (row, column) in (0..144).map(|at| (at / 12, at % 12)) {
                let at = (row, column);
                assert!((unit[at] - f64::from(row == column)).abs() < 1e-13);
                assert!((projected[at] - ours[at]).abs() < 1e-13);
                assert!((turned[at] - eigen.eigenvalues[column] * eigen.eigenvectors[at]).abs() < 1e-11);
            }
            assert!(
                (eigen.eigenvalues.max() - theirs.tr_mul(&theirs).symmetric_eigenvalues().max()).abs()
                    < 1e-11
            );
        }
    }
}
