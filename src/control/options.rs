//! How a controller works.

use super::{Event, Policy, Prices, WeatherForecast};
use crate::{
    aggregate::Resolution,
    error::Result,
    estimate,
    fleet::{Inputs, Relays},
    input::Range,
};

/// How commands are chosen.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The set-point offset that meets the target one tick ahead.
    #[default]
    OneStep,
    /// Stochastic model predictive control of the set-point.
    Predictive,
    /// A switching probability for each bin.
    Switching,
    /// Switching probabilities from a learnt policy.
    QLearning(Policy),
    /// The set-point offset that follows the cheapest plan for the next day.
    Price(Prices),
    /// One switching probability for all devices, from the meter alone.
    Feedback,
    /// The set-point offset that pre-cools, holds a flat shed and releases it.
    Event(Event),
}

/// How a [`Controller`](super::Controller) works.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How commands are chosen.
    pub method: Method,
    /// The largest set-point offset either way, K.
    pub max_setpoint_offset: f64,
    /// Ticks from a measurement to the tick in which the fleet obeys the command that it led to, not
    /// counting that tick: 0 if the fleet steps after the controller, 1 under a Jacobi master.
    pub loop_delay: usize,
    /// Added to the request for each hertz above nominal, W/Hz.
    pub frequency_gain: f64,
    /// Whether the request is the whole power, and not what is wanted above the baseline.
    pub absolute_request: bool,
    /// Whether to aim at where the request is heading, and not at where it is.
    pub predict_request: bool,
    /// How many ticks before it is due a request arrives, as when it comes from a schedule.
    pub request_lead: usize,
    /// How far from the baseline a release lets the power go, as a share of it.
    pub release_rebound: f64,
    /// The ticks that the predictive method looks ahead.
    pub horizon: usize,
    /// The fastest that it moves the set-point, K/s.
    pub max_setpoint_rate: f64,
    /// Its cost for devices a whole band from their set-points at the horizon's end, where missing the
    /// target by the whole baseline for a tick costs 1.
    pub terminal_weight: f64,
    /// Whether the feedback method also moves the set-point, which alone reaches inverters and backup heaters.
    pub move_setpoint: bool,
    /// The time in which that set-point returns by itself, s. A long one lets it carry a shed of hours.
    pub setpoint_return_time: f64,
    /// The fastest that it moves, K/s; 0 for no limit. Without one it races away while devices are locked.
    pub move_setpoint_rate: f64,
    /// The weather that the price method plans for. Without it, it takes the weather to stay as it is.
    pub forecast: Option<WeatherForecast>,
    /// Whether the price method may leave the devices' mean temperature away from their owners'.
    pub trade_comfort: bool,
    /// The most power that the price and event methods let the fleet draw, W; 0 for no limit.
    pub peak_limit: f64,
    /// The meter's standard deviation as a share of the baseline power.
    pub meter_noise: f64,
    /// The fleet's frequency relays, which the controller leaves to their work, and the nominal frequency.
    pub relays: Relays,
    /// That of the controller's own model.
    pub resolution: Resolution,
}

impl Options {
    pub(crate) const DEFAULT: Self = Self {
        method: Method::OneStep,
        max_setpoint_offset: 0.5,
        loop_delay: 1,
        frequency_gain: 0.0,
        absolute_request: false,
        predict_request: true,
        request_lead: 0,
        release_rebound: 0.02,
        horizon: 5,
        max_setpoint_rate: 0.05,
        terminal_weight: 1e-5,
        move_setpoint: false,
        setpoint_return_time: 200.0,
        move_setpoint_rate: 0.0,
        forecast: None,
        trade_comfort: false,
        peak_limit: 0.0,
        meter_noise: estimate::Options::DEFAULT.meter_noise,
        relays: Relays::NONE,
        resolution: Resolution::CHOSEN,
    };
    pub(crate) const MAX_OFFSET: Range = Range { min: 0.0, ..Inputs::OFFSET };
    pub(crate) const LOOP_DELAY: Range = Range::new(0.0, 300.0, "");
    pub(crate) const FREQUENCY_GAIN: Range = Range::new(0.0, 1e13, "W/Hz");
    pub(crate) const HORIZON: Range = Range::new(1.0, 30.0, "");
    pub(crate) const MAX_RATE: Range = Range::new(1e-6, 100.0, "K/s");
    pub(crate) const TERMINAL_WEIGHT: Range = Range::new(0.0, 1e6, "");
    pub(crate) const RETURN_TIME: Range = Range::new(1.0, 1e9, "s");
    pub(crate) const MOVE_RATE: Range = Range { min: 0.0, ..Self::MAX_RATE };
    pub(crate) const POWER: Range = Range { min: 0.0, ..Range::POWER };

    /// Infinite if there is none, or the method has no plan to keep it by.
    pub(super) fn peak_limit(&self) -> f64 {
        let plans = matches!(self.method, Method::Price(_) | Method::Event(_));
        if plans && self.peak_limit > 0.0 { self.peak_limit } else { f64::INFINITY }
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Method::Event(event) = &self.method {
            event.check()?;
        }
        Self::POWER.check("peakLimit", self.peak_limit)?;
        Self::MAX_OFFSET.check("maxSetpointOffset", self.max_setpoint_offset)?;
        Self::LOOP_DELAY.check("loopDelay", self.loop_delay as f64)?;
        Self::LOOP_DELAY.check("requestLead", self.request_lead as f64)?;
        Self::FREQUENCY_GAIN.check("frequencyGain", self.frequency_gain)?;
        Range::SHARE.check("releaseRebound", self.release_rebound)?;
        Self::RETURN_TIME.check("setpointReturnTime", self.setpoint_return_time)?;
        Self::MOVE_RATE.check("moveSetpointRate", self.move_setpoint_rate)?;
        Self::HORIZON.check("predictionHorizon", self.horizon as f64)?;
        Self::MAX_RATE.check("maxSetpointRate", self.max_setpoint_rate)?;
        Self::TERMINAL_WEIGHT.check("terminalWeight", self.terminal_weight).map(drop)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}
