//! Exact sums over some devices.

use crate::physics::CHANNELS;

/// Powers are in `POWER_UNIT`s.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// The fixed ratings of the running devices, which is kept up to date as they switch.
    pub rated: u64,
    /// What the physics adds to each channel beyond that.
    pub varying: [u64; CHANNELS],
    pub idle: u64,
    pub running: u64,
    /// Since the sums were last collected.
    pub starts: u64,
}

impl Tally {
    /// Books a device that has started, if `started` is 1, or stopped, if it is 0.
    #[inline(always)]
    pub fn count(&mut self, started: u64, rating: Option<&u32>) {
        let direction = (2 * started).wrapping_sub(1);
        self.rated =
            self.rated.wrapping_add(direction.wrapping_mul(rating.map_or(0, |&rating| rating.into())));
        self.running = self.running.wrapping_add(direction);
        self.starts += started;
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.rated += other.rated;
        self.varying.iter_mut().zip(other.varying).for_each(|(sum, more)| *sum += more);
        self.idle += other.idle;
        self.running += other.running;
        self.starts += other.starts;
    }

    /// The sum of the channels, each with its weight.
    #[inline]
    pub fn weighed(&self, weights: &[f64; CHANNELS]) -> f64 {
        // Sums stay far below 2⁶³, and signed numbers convert faster.
        let first = (self.rated + self.varying[0]) as i64 as f64 * weights[0];
        (1..CHANNELS).fold(first, |sum, channel| sum + self.varying[channel] as i64 as f64 * weights[channel])
    }
}
