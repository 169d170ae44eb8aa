//! A run of any length, boiled down to as many points as a report can show.

/// For each column and each stretch of rows, the mean, the least and the greatest value.
pub(in crate::cli) struct Digest {
    header: Vec<String>,
    rows_per_point: u64,
    rows: u64,
    /// The means, the least and the greatest values, each by point and then by column.
    parts: [Vec<f64>; 3],
}

impl Digest {
    /// The most points in a line.
    pub const POINTS: u64 = 4000;

    pub fn new(header: Vec<String>, rows: u64) -> Self {
        Self { parts: Default::default(), header, rows_per_point: rows.div_ceil(Self::POINTS), rows: 0 }
    }

    /// Takes in a value for each column.
    pub fn push(&mut self, row: &[f64]) {
        let earlier = self.rows % self.rows_per_point;
        self.rows += 1;
        if earlier == 0 {
            return self.parts.iter_mut().for_each(|part| part.extend_from_slice(row));
        }
        let (weight, last) = (1.0 / (earlier + 1) as f64, self.parts[0].len() - row.len());
        let [means, lows, highs] = self.parts.each_mut().map(|part| &mut part[last..]);
        for (((mean, low), high), &value) in means.iter_mut().zip(lows).zip(highs).zip(row) {
            (*mean, *low, *high) = (*mean + (value - *mean) * weight, low.min(value), high.max(value));
        }
    }

    /// Whether a point stands for several rows.
    pub fn is_coarse(&self) -> bool {
        self.rows_per_point > 1
    }

    /// The means, the least and the greatest values of a column.
    pub fn column(&self, name: &str) -> Option<[Vec<f64>; 3]> {
        let column = self.header.iter().position(|heading| heading == name)?;
        Some(
            self.parts
                .each_ref()
                .map(|part| part.iter().skip(column).step_by(self.header.len()).copied().collect()),
        )
    }

    /// The least and the greatest value of a column.
    pub fn extremes(&self, name: &str) -> Option<(f64, f64)> {
        let [_, low, high] = self.column(name)?;
        Some((low.into_iter().reduce(f64::min)?, high.into_iter().reduce(f64::max)?))
    }

    pub fn varies(&self, name: &str) -> bool {
        self.extremes(name).is_some_and(|(low, high)| low < high)
    }
}
