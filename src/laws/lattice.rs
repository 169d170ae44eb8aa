//! Points that cover the quantiles of several parameters evenly (a Hammersley set), for taking means.

pub(crate) struct Lattice {
    count: usize,
    /// For the draw of each parameter, its quantile at each point.
    shares: Vec<(usize, Vec<f64>)>,
}

impl Lattice {
    /// For the parameters with these numbers of draws. Without any it has one point.
    pub fn new(draws: impl Iterator<Item = usize>, count: usize) -> Self {
        let mut draws: Vec<usize> = draws.collect();
        crate::sorting::sort_by_key(&mut draws, |&draw| draw);
        let mut primes = (2..).filter(|&number| (2..number).all(|factor| number % factor != 0));
        // Ranks, not the radical inverses themselves, so that each parameter's law is met exactly.
        let shares = draws.iter().enumerate().map(|(nth, &draw)| {
            let mut order: Vec<usize> = (0..count).collect();
            if let Some(base) = (nth > 0).then(|| primes.next()).flatten() {
                order.sort_by_cached_key(|&point| radical_inverse(point, base).to_bits());
            }
            let mut shares = vec![0.0; count];
            for (rank, point) in order.into_iter().enumerate() {
                shares[point] = (rank as f64 + 0.5) / count as f64;
            }
            (draw, shares)
        });
        Self { count: if draws.is_empty() { 1 } else { count }, shares: shares.collect() }
    }

    /// Each gives the quantile for the number of a draw.
    pub fn points(&self) -> impl Iterator<Item = impl Fn(usize) -> f64 + Copy> {
        (0..self.count).map(move |point| {
            move |draw| {
                self.shares.iter().find(|(of, _)| *of == draw).map_or(0.5, |(_, shares)| shares[point])
            }
        })
    }
}

fn radical_inverse(mut index: usize, base: usize) -> f64 {
    let (mut inverse, mut place) = (0.0, 1.0);
    while index > 0 {
        place /= base as f64;
        inverse += (index % base) as f64 * place;
        index /= base;
    }
    inverse
}
