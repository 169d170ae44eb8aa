//! The stationary state of one noisy device, in closed form, so that a fleet needs no burn-in.
//!
//! In each mode the temperature is an Ornstein-Uhlenbeck process that enters at one edge of the band
//! and is absorbed at the other. Its stationary density is a mixture: take a point of the band, weighted
//! by the Mills ratio there, and draw from the mode's equilibrium normal law cut off at that point.

use super::{Device, overshoot};
use crate::{
    elementary::{exp, exp_m1, ln},
    random::Stream,
};

/// All that a device's stationary cycle depends on. What follows from it is inlined and free of loops, so
/// that many devices can be drawn at once with vector instructions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Operation {
    /// The demand at which a resting device settles; a running one settles `span` below.
    resting: f64,
    span: f64,
    time_constant: f64,
    half_band: f64,
    noise_variance: f64,
}

/// The first half of a draw from the stationary state: a mode, and a point of its passage through the band.
#[derive(Clone, Copy, Default)]
pub(crate) struct Phase {
    /// The distance left to the mode's equilibrium, K.
    point: f64,
    spread: f64,
    equilibrium: f64,
    /// 1 if the device runs, and −1 if it rests.
    direction: f64,
    /// How long it has been in its mode, s, taking the half cycle at its mean length.
    pub age: f64,
}

impl Phase {
    #[inline(always)]
    pub fn on(&self) -> bool {
        self.direction > 0.0
    }

    /// The second half: the demand relative to the middle of the band, K.
    pub fn draw_demand(&self, mut stream: Stream) -> f64 {
        self.demand(if self.spread > 0.0 { stream.normal_above(self.point / self.spread) } else { 0.0 })
    }

    /// The same as [`Self::draw_demand`] if that needs only one round of rejection, and else NaN.
    #[inline(always)]
    pub fn try_demand(&self, mut stream: Stream) -> f64 {
        let (draw, accepted) = stream.try_normal_above(self.point / self.spread);
        self.demand(if accepted & (self.point >= 0.0) { draw } else { f64::NAN })
    }

    #[inline(always)]
    fn demand(&self, normal: f64) -> f64 {
        self.equilibrium
            + self.direction * if self.spread > 0.0 { self.spread * normal } else { self.point.max(0.0) }
    }
}

impl Operation {
    /// `resting` is the ambient's demand relative to the middle of the band, and `capacity` the share of
    /// its thermal power that the device delivers.
    #[inline(always)]
    pub fn new(device: &Device, resting: f64, capacity: f64) -> Self {
        Self {
            resting,
            span: capacity * device.span(),
            time_constant: device.time_constant(),
            half_band: 0.5 * device.deadband,
            noise_variance: device.noise_variance,
        }
    }

    /// The share of the time that the device runs.
    pub fn duty(&self, time_step: f64) -> f64 {
        let [resting, running] = self.ends(time_step).map(|ends| Leg::new(ends, self.spread()).time);
        duty(resting, running)
    }

    /// The [`Self::duty`] of each operation, to the bit.
    #[inline(always)]
    pub fn duties<const N: usize>(operations: &[Self; N], time_step: f64) -> [f64; N] {
        let ([resting, running], _) = Self::legs_and_spreads(operations, time_step);
        let mut duties = [0.0; N];
        for lane in 0..N {
            duties[lane] = duty(resting[lane].time, running[lane].time);
        }
        duties
    }

    /// The resting legs come before the running ones. It goes in short loops, whose rounds the processor can overlap.
    #[inline(always)]
    fn legs_and_spreads<const N: usize>(operations: &[Self; N], time_step: f64) -> ([[Leg; N]; 2], [f64; N]) {
        let (mut spreads, mut ends) = ([0.0; N], [[[0.0; N]; 2]; 2]);
        for (lane, operation) in operations.iter().enumerate() {
            spreads[lane] = operation.spread();
            [(ends[0][0][lane], ends[0][1][lane]), (ends[1][0][lane], ends[1][1][lane])] =
                operation.ends(time_step);
        }
        let mut legs = [[Leg::default(); N]; 2];
        for (legs, [entries, exits]) in legs.iter_mut().zip(&ends) {
            for lane in 0..N {
                legs[lane] = Leg::new((entries[lane], exits[lane]), spreads[lane]);
            }
        }
        (legs, spreads)
    }

    /// A phase for each operation.
    #[inline(always)]
    pub fn draw_phases<const N: usize>(
        operations: &[Self; N],
        time_step: f64,
        stream: impl Fn(usize) -> Stream,
    ) -> [Phase; N] {
        let (legs, spreads) = Self::legs_and_spreads(operations, time_step);
        let mut phases = [Phase::default(); N];
        for (lane, operation) in operations.iter().enumerate() {
            let (resting, running, mut stream) = (legs[0][lane], legs[1][lane], stream(lane));
            let on = stream.uniform() < duty(resting.time, running.time);
            let leg = if on { running } else { resting };
            phases[lane] = Phase {
                point: leg.point(stream.uniform()),
                spread: spreads[lane],
                equilibrium: if on { operation.resting - operation.span } else { operation.resting },
                direction: if on { 1.0 } else { -1.0 },
                age: leg.time * operation.time_constant * stream.uniform(),
            };
        }
        phases
    }

    /// The standard deviation of the temperature about an equilibrium.
    #[inline(always)]
    fn spread(&self) -> f64 {
        (0.5 * self.noise_variance * self.time_constant).sqrt()
    }

    /// From the middle of the band to where the device turns, on its way to an equilibrium at `distance`.
    #[inline(always)]
    fn reach(&self, distance: f64, time_step: f64) -> f64 {
        let drift = (distance - self.half_band).max(0.0) * (time_step / self.time_constant).min(0.3);
        self.half_band + overshoot(drift, self.noise_variance * time_step)
    }

    /// Where the resting leg and the running leg begin and end.
    #[inline(always)]
    fn ends(&self, time_step: f64) -> [(f64, f64); 2] {
        let (resting, running) = (self.resting, self.span - self.resting);
        let (high, low) = (self.reach(resting, time_step), self.reach(running, time_step));
        [(resting + low, resting - high), (running + high, running - low)]
    }
}

#[inline(always)]
fn duty(resting_time: f64, running_time: f64) -> f64 {
    match (running_time.is_finite(), resting_time.is_finite()) {
        (true, true) => running_time / (running_time + resting_time),
        (false, true) => 1.0,
        (_, false) => 0.0,
    }
}

/// The passage through the band in one mode, measured as the distance left to that mode's equilibrium.
#[derive(Clone, Copy, Default)]
struct Leg {
    entry: f64,
    exit: f64,
    /// The logarithm of the pace at the entry over the pace at the exit.
    slowing: f64,
    /// That ratio itself, less 1.
    excess: f64,
    /// Mean duration in time constants; infinite when the exit is out of reach.
    time: f64,
}

impl Leg {
    #[inline(always)]
    fn new((entry, exit): (f64, f64), spread: f64) -> Self {
        if exit <= -4.0 * spread {
            return Self { entry, exit, slowing: 0.0, excess: 0.0, time: f64::INFINITY };
        }
        // The pace is taken as linear across the band, which is exact without noise.
        let (first, last) = (pace(entry, spread), pace(exit, spread));
        let slowing = ln(first / last);
        let time = (entry - exit) * if slowing > 1e-9 { slowing } else { 1.0 }
            / if slowing > 1e-9 { first - last } else { last };
        Self { entry, exit, slowing, excess: first / last - 1.0, time }
    }

    /// Where the device is after the share `phase` of the leg's time.
    #[inline(always)]
    fn point(&self, phase: f64) -> f64 {
        let share = if self.slowing > 1e-9 { exp_m1(phase * self.slowing) / self.excess } else { phase };
        if self.time.is_finite() { self.exit + share * (self.entry - self.exit) } else { self.exit }
    }
}

/// The net speed past a point, in kelvin per time constant: the spread over the Mills ratio.
#[inline(always)]
fn pace(distance: f64, spread: f64) -> f64 {
    // Börjesson and Sundberg's approximation, good to 0.3 %.
    let ahead = 0.661 * distance.abs() + 0.339 * (distance * distance + 5.51 * spread * spread).sqrt();
    if distance >= 0.0 {
        return ahead;
    }
    let z = distance / spread;
    spread * ahead / (std::f64::consts::TAU.sqrt() * exp(0.5 * z * z) * ahead - spread)
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::vector::{WORD, dispatch};

    #[test]
    fn duties_in_vectors_have_the_bits_of_single_ones() {
        for (noise_variance, time_step) in [(0.0, 10.0), (1e-5, 2.0), (1e-3, 600.0)] {
            // From devices that never start to those that never rest.
            let operations: [Operation; WORD] = std::array::from_fn(|lane| Operation {
                resting: lane as f64 - 20.0,
                span: 25.0,
                time_constant: 7200.0 + 100.0 * lane as f64,
                half_band: 0.25,
                noise_variance,
            });
            let single = operations.map(|operation| operation.duty(time_step));
            assert!(single[0] == 0.0 && (0.4..0.6).contains(&single[32]) && single[WORD - 1] == 1.0);
            for level in [Level::new(), Level::baseline()] {
                let together = dispatch!(level, _simd => Operation::duties(&operations, time_step));
                assert_eq!(together.map(f64::to_bits), single.map(f64::to_bits));
            }
        }
    }
}
