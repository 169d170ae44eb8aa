//! What can be learnt about a fleet from measurements. See `docs/methods/estimation.md`.

mod calibration;
mod covariance;
pub mod cycles;
mod horizon;
mod identifier;
mod kalman;
mod residuals;
mod starts;
mod twin;

pub(crate) use calibration::{Calibration, CalibrationState};
use horizon::{Horizon, HorizonState};
pub use identifier::{Gains, Identifier, PdeParameters};
use kalman::{Kalman, KalmanState};
use serde::{Deserialize, Serialize};
pub(crate) use twin::{Twin, TwinState};

use crate::{
    aggregate::{self, AggregateState, LinearModel, Resolution},
    error::Result,
    fleet::{BINS, Baseline, Distribution, Inputs, Relays, Setup, Weather},
    input::Range,
    memory,
};

/// How an estimate is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The conditional Kalman filter on a Markov model, whose noise follows from its state.
    #[default]
    Kalman,
    /// A Kalman filter on identified bins, with identified, constant noise.
    KalmanBins,
    /// The moving-horizon estimator on identified bins.
    Horizon,
}

/// How an [`Estimator`] works.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// That of its model. Bins are twenty unless it gives cells.
    pub resolution: Resolution,
    /// The fleet's frequency relays.
    pub relays: Relays,
    /// The meter's standard deviation as a share of the baseline power.
    pub meter_noise: f64,
    /// From 0, if the fleet is known to start as its set-up says, to 1, if it may be anywhere in its band.
    pub start_uncertainty: f64,
    /// How far back the moving horizon reaches, s.
    pub horizon: f64,
    /// Whether a Kalman filter also learns by what share the fleet's heat load differs from its model's.
    pub learn_load: bool,
}

impl Options {
    pub(crate) const DEFAULT: Self = Self {
        method: Method::Kalman,
        resolution: Resolution::CHOSEN,
        relays: Relays::NONE,
        meter_noise: 0.005,
        start_uncertainty: 0.1,
        horizon: 2400.0,
        learn_load: false,
    };
    pub(crate) const HORIZON: Range = Range::new(0.01, 86_400.0, "s");
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// A metered power in W, and its variance.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Reading {
    power: f64,
    variance: f64,
}

/// One over the number of devices, but no model is as exact as more than 10,000 would make it seem.
fn sampling(setup: &Setup) -> f64 {
    1.0 / f64::from(setup.device_count.min(10_000))
}

/// How much to doubt the start if the first reading misses by more than chance allows. Later misses are
/// left to the filter: they come from the loop and the model, which doubting the state would not mend.
fn surprise(miss: f64, variance: f64, installed_power: f64) -> Option<f64> {
    (miss * miss > 16.0 * variance)
        .then(|| (4.0 * (miss / installed_power) * (miss / installed_power)).min(1.0))
}

/// What an operator can offer from a fleet now.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offer {
    /// The power after the next tick if every device that may do so is switched on, W.
    pub max_power: f64,
    /// Likewise, off.
    pub min_power: f64,
    /// The electric energy that went into taking the devices past their own set-points, J; negative if
    /// they fall short of them.
    pub stored_energy: f64,
}

/// Estimates a fleet's distribution from its metered power and its inputs.
#[derive(Clone)]
pub struct Estimator {
    model: LinearModel,
    filter: Filter,
    steady: Baseline,
    twin: Twin,
    meter_noise: f64,
    meter_seen: bool,
    failures: u64,
}

#[derive(Clone)]
enum Filter {
    Kalman(Kalman),
    Horizon(Box<Horizon>),
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct EstimatorState {
    model: AggregateState,
    kalman: KalmanState,
    horizon: HorizonState,
    meter_seen: bool,
    left_alone: Option<TwinState>,
}

/// What to take for the variance of a meter with this standard deviation, for a fleet of this installed power; W².
pub(crate) fn meter_variance(deviation: f64, installed: f64) -> f64 {
    // Even a perfect meter is compared with a model that is not.
    let floor = 1e-4 * installed;
    deviation * deviation + floor * floor
}

impl Estimator {
    /// `setup` is what the estimator believes the fleet to be.
    pub fn new(setup: &Setup, options: Options) -> Result<Self> {
        Range::SHARE.check("meterNoise", options.meter_noise)?;
        Range::SHARE.check("startUncertainty", options.start_uncertainty)?;
        Options::HORIZON.check("horizon", options.horizon)?;
        let method = match options.method {
            Method::Kalman => aggregate::Method::Markov,
            _ => aggregate::Method::Bins {
                count: if options.resolution.cells_per_half_band == 0 { 2 * BINS } else { 0 },
                identified: true,
            },
        };
        let of_model = aggregate::Options {
            motors: Default::default(),
            method,
            resolution: options.resolution,
            relays: options.relays,
            stochastic: false,
        };
        let model = LinearModel::new(setup, of_model)?;
        // Saving a Kalman filter copies its covariance once more.
        memory::ensure(2 * Kalman::size(model.state_count()), "build the filter")?;
        let filter = match options.method {
            Method::Horizon => Filter::Horizon(Box::new(Horizon::new(&model, setup, &options)?)),
            _ => Filter::Kalman(Kalman::new(&model, setup, &options)?),
        };
        Ok(Self {
            model,
            filter,
            steady: Baseline::new(setup),
            twin: Twin::new(setup)?,
            meter_noise: options.meter_noise,
            meter_seen: false,
            failures: 0,
        })
    }

    /// The reading, unless it is missing: NaN, or 0 before any other, which is what a wire holds until a
    /// master first fills it.
    pub(crate) fn accept(&mut self, measured_power: f64) -> Result<Option<f64>> {
        if measured_power.is_nan() || (measured_power == 0.0 && !self.meter_seen) {
            return Ok(None);
        }
        Range::POWER.check("measuredPower", measured_power)?;
        self.meter_seen = true;
        Ok(Some(measured_power))
    }

    /// W².
    pub(crate) fn meter_variance(&self) -> f64 {
        meter_variance(self.meter_noise * self.twin.power(), self.model.installed_power())
    }

    /// Takes in the power, in W, that the meter shows now. NaN, a missing measurement, changes nothing;
    /// nor does 0 before any other reading.
    pub fn correct(&mut self, measured_power: f64) -> Result<()> {
        let is_first = !self.meter_seen;
        let Some(power) = self.accept(measured_power)? else { return Ok(()) };
        let reading = Reading { power, variance: self.meter_variance() };
        match &mut self.filter {
            Filter::Kalman(filter) => filter.correct(&mut self.model, reading, is_first),
            Filter::Horizon(filter) => {
                self.failures += u64::from(!filter.correct(&mut self.model, reading, is_first))
            }
        }
        Ok(())
    }

    /// Moves the estimate on by one tick, during which the fleet had these inputs.
    pub fn predict(&mut self, inputs: &Inputs) -> Result<()> {
        self.model.check(inputs)?;
        self.twin.step(inputs.weather())?;
        let baseline = self.baseline();
        let strain = (self.power() - baseline) / baseline.max(0.1 * self.model.installed_power());
        match &mut self.filter {
            Filter::Kalman(filter) => filter.predict(&mut self.model, inputs, strain),
            Filter::Horizon(filter) => filter.predict(&mut self.model, inputs),
        }
        Ok(())
    }

    /// The estimated power, W.
    pub fn power(&self) -> f64 {
        self.model.load().power
    }

    /// The estimated distribution. Its shares are not negative and sum to one.
    pub fn distribution(&self) -> Distribution {
        self.model.distribution()
    }

    /// The power, in W, that the fleet would draw now, had it been left alone through the weather so far.
    pub fn baseline(&self) -> f64 {
        self.with_load_error(self.twin.power())
    }

    /// The power, in W, that the fleet settles to when left alone at an ambient temperature in K.
    pub fn baseline_power(&mut self, ambient_temperature: f64) -> f64 {
        let modelled = self.steady_power(ambient_temperature);
        self.with_load_error(modelled)
    }

    /// The same by the parameters alone.
    pub(crate) fn steady_power(&mut self, temperature: f64) -> f64 {
        self.steady.power(Weather { temperature, ..self.model.inputs().weather() }, self.model.time())
    }

    fn with_load_error(&self, modelled: f64) -> f64 {
        // A learnt error of a few percent is as likely to be the fleet's own scatter, which must not
        // move the baseline that requests are measured from.
        let error = self.model.load_error();
        let believed = error * (error.abs() / 0.02 - 1.5).clamp(0.0, 1.0);
        (modelled * (1.0 + believed)).min(self.model.installed_power().max(modelled))
    }

    /// What the fleet can do next, if its other inputs stay as they are.
    pub fn offer(&self) -> Offer {
        let mut model = self.model.clone();
        let mut after = |command: f64| {
            model
                .power_after(&Inputs { switch_probability: [command; BINS], ..*self.model.inputs() })
                .max(0.0)
        };
        Offer { max_power: after(1.0), min_power: after(-1.0), stored_energy: self.model.stored_energy() }
    }

    /// How often the solver has failed, so that a reading went unused.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// The number of states in its model.
    pub fn state_count(&self) -> usize {
        self.model.state_count()
    }

    /// The multiplications in a tick.
    pub(crate) fn tick_work(&self) -> f64 {
        match &self.filter {
            Filter::Kalman(_) => self.model.tick_work(),
            Filter::Horizon(filter) => filter.tick_work(),
        }
    }

    /// The bytes that a copy takes.
    pub(crate) fn copy_size(&self) -> usize {
        let states = self.state_count();
        2 * self.model.copy_size()
            + self.twin.copy_size()
            + match &self.filter {
                Filter::Kalman(_) => Kalman::size(states),
                Filter::Horizon(filter) => filter.size(),
            }
    }

    pub(crate) fn model(&self) -> &LinearModel {
        &self.model
    }

    /// For those who know the distribution, and need only the model.
    pub(crate) fn model_mut(&mut self) -> &mut LinearModel {
        &mut self.model
    }

    /// For the same: a tick of the model, without the filter.
    pub(crate) fn step_model(&mut self, inputs: &Inputs) -> Result<()> {
        self.twin.step(inputs.weather()).map(|()| self.model.step(inputs))
    }

    pub(crate) fn twin(&self) -> &Twin {
        &self.twin
    }

    pub(crate) fn state(&self) -> Result<EstimatorState> {
        let state = EstimatorState {
            model: self.model.state().clone(),
            meter_seen: self.meter_seen,
            left_alone: Some(self.twin.state()?),
            ..EstimatorState::default()
        };
        Ok(match &self.filter {
            Filter::Kalman(filter) => EstimatorState { kalman: filter.state(), ..state },
            Filter::Horizon(filter) => EstimatorState { horizon: filter.state(), ..state },
        })
    }

    pub(crate) fn restore(&mut self, state: EstimatorState) -> Result<()> {
        self.meter_seen = state.meter_seen;
        self.model.restore(state.model)?;
        match state.left_alone {
            Some(twin) => self.twin.restore(twin)?,
            // A state from before there was a twin had the steady state of its moment for a baseline.
            None => {
                let (start_time, start_inputs) = (self.model.time(), *self.model.inputs());
                self.twin = Twin::new(&Setup { start_time, start_inputs, ..self.model.setup().clone() })?;
            }
        }
        match &mut self.filter {
            Filter::Kalman(filter) => filter.restore(state.kalman, self.model.state_count()),
            Filter::Horizon(filter) => filter.restore(state.horizon),
        }
    }
}
