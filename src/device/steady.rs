//! The stationary state of one noisy device, in closed form, so that a fleet needs no burn-in.
//!
//! In each mode the temperature is an Ornstein-Uhlenbeck process that enters at one edge of the band
//! and is absorbed at the other. Its stationary density is a mixture: take a point of the band, weighted
//! by the Mills ratio there, and draw from the mode's equilibrium normal law cut off at that point.

use super::Device;
use crate::random::Stream;

/// A device's stationary cycle under constant conditions.
pub(crate) struct SteadyCycle {
    off: Leg,
    on: Leg,
    /// The demand at which a resting device settles; a running one settles `span` below.
    resting: f64,
    span: f64,
    time_constant: f64,
}

/// A draw from the stationary state.
pub(crate) struct SteadyDraw {
    pub on: bool,
    /// Demand relative to the middle of the band, K.
    pub demand: f64,
    /// The mean length of the half cycle that the device is in, s.
    pub leg_time: f64,
}

impl SteadyCycle {
    /// `resting` is the ambient's demand relative to the middle of the band, and `capacity` the share of
    /// its thermal power that the device delivers.
    pub fn new(device: &Device, resting: f64, capacity: f64, time_step: f64) -> Self {
        let (time_constant, span) = (device.time_constant(), capacity * device.span());
        let spread = (0.5 * device.noise_variance * time_constant).sqrt();
        let reach = |distance: f64| {
            let drift = (distance - 0.5 * device.deadband).max(0.0) * (time_step / time_constant).min(0.3);
            0.5 * device.deadband + device.overshoot(drift, time_step)
        };
        let running = span - resting;
        let (high, low) = (reach(resting), reach(running));
        Self {
            off: Leg::new(resting + low, resting - high, spread),
            on: Leg::new(running + high, running - low, spread),
            resting,
            span,
            time_constant,
        }
    }

    /// The share of the time that the device runs.
    pub fn duty(&self) -> f64 {
        match (self.on.time.is_finite(), self.off.time.is_finite()) {
            (true, true) => self.on.time / (self.on.time + self.off.time),
            (false, true) => 1.0,
            (_, false) => 0.0,
        }
    }

    pub fn draw(&self, stream: &mut Stream) -> SteadyDraw {
        let on = stream.uniform() < self.duty();
        let leg = if on { &self.on } else { &self.off };
        let distance = leg.draw_distance(stream);
        let demand = if on { self.resting - self.span + distance } else { self.resting - distance };
        SteadyDraw { on, demand, leg_time: leg.time * self.time_constant }
    }
}

/// The passage through the band in one mode, measured as the distance left to that mode's equilibrium.
struct Leg {
    entry: f64,
    exit: f64,
    spread: f64,
    /// The logarithm of the pace at the entry over the pace at the exit.
    slowing: f64,
    /// Mean duration in time constants; infinite when the exit is out of reach.
    time: f64,
}

impl Leg {
    fn new(entry: f64, exit: f64, spread: f64) -> Self {
        if exit <= -4.0 * spread {
            return Self { entry, exit, spread, slowing: 0.0, time: f64::INFINITY };
        }
        // The pace is taken as linear across the band, which is exact without noise.
        let (first, last) = (pace(entry, spread), pace(exit, spread));
        let slowing = libm::log(first / last);
        let time = (entry - exit) * if slowing > 1e-9 { slowing / (first - last) } else { 1.0 / last };
        Self { entry, exit, spread, slowing, time }
    }

    fn draw_distance(&self, stream: &mut Stream) -> f64 {
        let cut = if self.time.is_finite() {
            let phase = stream.uniform();
            let share = if self.slowing > 1e-9 {
                libm::expm1(phase * self.slowing) / libm::expm1(self.slowing)
            } else {
                phase
            };
            self.exit + share * (self.entry - self.exit)
        } else {
            self.exit
        };
        if self.spread > 0.0 { self.spread * stream.normal_above(cut / self.spread) } else { cut.max(0.0) }
    }
}

/// The net speed past a point, in kelvin per time constant: the spread over the Mills ratio.
fn pace(distance: f64, spread: f64) -> f64 {
    // Börjesson and Sundberg's approximation, good to 0.3 %.
    let ahead =
        |distance: f64| 0.661 * distance + 0.339 * (distance * distance + 5.51 * spread * spread).sqrt();
    if distance >= 0.0 {
        return ahead(distance);
    }
    let z = distance / spread;
    1.0 / (std::f64::consts::TAU.sqrt() * libm::exp(0.5 * z * z) / spread - 1.0 / ahead(-distance))
}
