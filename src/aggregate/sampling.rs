//! The scatter of a finite fleet around its expected distribution.
//!
//! Devices move independently, so the scatter y obeys y′ = F·y + w exactly in its first two moments, where
//! w has the multinomial covariance of the expected distribution. Carrying y apart from that distribution
//! keeps the variance right even where a state holds less than one device.

use fearless_simd::{Level, dispatch};

use super::layout::Entries;
use crate::random::{LaneKey, Stream};

fn normals(stream: Stream, count: usize) -> Vec<f32> {
    let mut normals = vec![[[0.0; 16]; 4]; count.div_ceil(64)];
    dispatch!(Level::new(), simd => {
        let mut draws = LaneKey::new(stream).draws(simd, 0);
        for word in &mut normals {
            let [a, b, c, d] = draws.normal();
            *word = [*a, *b, *c, *d];
        }
    });
    normals.as_flattened().as_flattened().to_vec()
}

/// The scatter of devices drawn independently from `mass`, of a fleet of `count`.
pub(super) fn initial(mass: &[f64], count: f64, stream: Stream) -> Vec<f64> {
    let draws = mass.iter().zip(normals(stream, mass.len()));
    let free: Vec<f64> = draws.map(|(mass, draw)| (mass.max(0.0) / count).sqrt() * f64::from(draw)).collect();
    let excess = free.iter().sum::<f64>() / mass.iter().sum::<f64>();
    free.iter().zip(mass).map(|(free, mass)| free - excess * mass).collect()
}

/// The scatter after a tick whose matrix has `entries`, from the expected distribution `mass`.
pub(super) fn advance(entries: &Entries, mass: &[f64], scatter: &mut [f64], count: f64, stream: Stream) {
    // Each move scatters freely; then what a state lost in all is taken back in proportion to its moves.
    let mut next = vec![0.0; mass.len()];
    for (&(to, from, chance), draw) in entries.iter().zip(normals(stream, entries.len())) {
        let extra = (chance * mass[from].max(0.0) / count).sqrt() * f64::from(draw);
        next[to] += extra;
        scatter[from] -= extra;
    }
    entries.iter().for_each(|&(to, from, chance)| next[to] += chance * scatter[from]);
    scatter.copy_from_slice(&next);
}
