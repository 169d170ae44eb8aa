//! A transition matrix that stores only what is not zero.

/// Compressed rows. Entry (i, j) is the chance of going from state j to state i.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Sparse {
    /// Where each row ends in `entries`.
    ends: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl Sparse {
    /// From (row, column, value) in any order.
    pub fn new(size: usize, triplets: &[(usize, usize, f64)]) -> Self {
        let mut ends = vec![0; size + 1];
        triplets.iter().for_each(|&(row, ..)| ends[row + 1] += 1);
        (0..size).for_each(|row| ends[row + 1] += ends[row]);
        let mut entries = vec![(0, 0.0); triplets.len()];
        for &(row, column, value) in triplets {
            entries[ends[row]] = (column, value);
            ends[row] += 1;
        }
        ends.pop();
        Self { ends, entries }
    }

    /// Whether a matrix that was read from outside is one over so many states.
    pub fn is_sound(&self, size: usize) -> bool {
        self.size() == size
            && self.ends.is_sorted()
            && self.ends.last() == Some(&self.entries.len())
            && self.entries.iter().all(|&(column, chance)| column < size && chance.abs() <= 2.0)
    }

    pub fn size(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[(usize, f64)] {
        &self.entries[row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]]
    }

    /// The rows named, with each column at its place in `places`.
    pub fn renumbered(&self, rows: &[usize], places: &[usize]) -> Self {
        let (mut ends, mut entries) =
            (Vec::with_capacity(rows.len()), Vec::with_capacity(self.entries.len()));
        for &row in rows {
            entries.extend(self.row(row).iter().map(|&(column, value)| (places[column], value)));
            ends.push(entries.len());
        }
        Self { ends, entries }
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size())
            .map(|row| self.row(row).iter().map(|&(column, value)| value * vector[column]).sum())
            .collect()
    }

    /// The row vector `row` times the matrix: the expected value of `row` a tick after each state.
    pub fn pull(&self, row: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size()];
        for (index, weight) in row.iter().enumerate() {
            self.row(index).iter().for_each(|&(column, value)| product[column] += weight * value);
        }
        product
    }

    /// The distribution that `start` settles to, by inverse iteration on the band. `order` renumbers the
    /// states so that the band is narrow.
    pub fn stationary(&self, start: &[f64], order: impl Fn(usize) -> usize) -> Vec<f64> {
        // Far slower than any real mode, yet it keeps the matrix regular and so needs no pivoting.
        const LEAK: f64 = 1e-11;
        let size = self.size();
        let entries = || {
            (0..size).flat_map(|row| self.row(row).iter().map(move |&(column, value)| (row, column, value)))
        };
        let reach = entries().map(|(row, column, _)| order(row).abs_diff(order(column))).max().unwrap_or(0);
        let at = |row: usize, column: usize| row * 2 * reach + reach + column;
        let mut band = vec![0.0; size * (2 * reach + 1)];
        (0..size).for_each(|row| band[at(row, row)] = LEAK);
        // The diagonal is summed from what leaves, which loses no digits to the mass that stays.
        for (row, column, value) in entries().filter(|(row, column, _)| row != column) {
            band[at(order(row), order(column))] -= value;
            band[at(order(column), order(column))] += value;
        }
        let after = |pivot: usize| pivot + 1..size.min(pivot + reach + 1);
        for pivot in 0..size {
            let count = after(pivot).len();
            for row in after(pivot) {
                let factor = band[at(row, pivot)] / band[at(pivot, pivot)];
                band[at(row, pivot)] = factor;
                if factor != 0.0 {
                    let (above, below) = band.split_at_mut(at(row, pivot + 1));
                    let source = &above[at(pivot, pivot + 1)..][..count];
                    below.iter_mut().zip(source).for_each(|(entry, source)| *entry -= factor * source);
                }
            }
        }
        let mut mass = vec![0.0; size];
        (0..size).for_each(|state| mass[order(state)] = start[state]);
        let total: f64 = start.iter().sum();
        for _ in 0..3 {
            for pivot in 0..size {
                after(pivot).for_each(|row| mass[row] -= band[at(row, pivot)] * mass[pivot]);
            }
            for row in (0..size).rev() {
                let known: f64 = after(row).map(|column| band[at(row, column)] * mass[column]).sum();
                mass[row] = (mass[row] - known) / band[at(row, row)];
            }
            let scale = total / mass.iter().sum::<f64>();
            mass.iter_mut().for_each(|mass| *mass *= scale);
        }
        (0..size).map(|state| mass[order(state)]).collect()
    }
}
