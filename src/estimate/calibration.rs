//! Correcting the baseline from the meter of a fleet that is being commanded.
//!
//! The meter shows the baseline, the answer to the commands, and the fleet's scatter. Two coarse models, one
//! with the commands and one without, give the answer. It is doubted in proportion to its size, so the
//! baseline is learnt mostly while little is asked.

use serde::{Deserialize, Serialize};

use super::{Twin, twin::left_alone};
use crate::{
    aggregate::{AggregateState, LinearModel},
    error::{Result, refuse},
    fleet::Inputs,
    time::HOUR,
};

/// How long a fleet's chance departures from its baseline last, and the errors in its answer, s.
const SCATTER_TIME: f64 = 600.0;
/// The standard deviation of the baseline's error at the start.
const START_DOUBT: f64 = 0.3;
/// Its growth in an hour, and while the baseline changes by its own size.
const DOUBT_PER_HOUR: f64 = 0.003;
const DOUBT_PER_CHANGE: f64 = 0.02;
/// The least and the greatest error that the baseline is found to have, as a share of it.
const LEAST_ERROR: f64 = -0.9;
const GREATEST_ERROR: f64 = 9.0;
/// The share by which the answer may be off.
const ANSWER_DOUBT: f64 = 0.5;
/// With nothing asked, an answer of up to this share of the baseline only holds the fleet against its scatter or
/// against an error, and doubting it would hide that error.
const HOLDING_ANSWER: f64 = 0.05;
/// The share by which a twin that follows the weather may be off for a while, though its parameters are right.
const TWIN_DOUBT: f64 = 0.02;
/// An error is believed from this many of its standard deviations, wholly from one more, and for good beyond that.
const SIGNIFICANT: f64 = 3.0;
/// After this long, s, an error is also believed if it matters and is suspect.
const PATIENCE: f64 = 1800.0;
/// The shares of the baseline from which an error begins to matter, and wholly does.
const MATTERS_FROM: f64 = 0.015;
const MATTERS_WHOLLY: f64 = 0.022;
/// The standard deviations from which it is suspect. Fewer will do once the model has failed in other ways.
const SUSPECT: f64 = 1.8;
const SUSPECT_IF_DOUBTED: f64 = 0.5;

#[derive(Clone)]
pub(crate) struct Calibration {
    /// The fleet with the commands, and without.
    commanded: LinearModel,
    free: LinearModel,
    filter: Filter,
}

/// A Kalman filter over the baseline's error, as a share of it, and the passing departure, in W.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
struct Filter {
    error: f64,
    departure: f64,
    /// Their variances, and their covariance.
    variances: [f64; 2],
    covariance: f64,
    /// The size of the recent answers, W.
    activity: f64,
    /// The departure's recent mean, and its mean square about that.
    lasting: f64,
    swinging: f64,
    /// How far the error has been proven, from 0 to 1.
    belief: f64,
    /// For how long there have been readings, s.
    age: f64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct CalibrationState {
    /// The commanded model and the free one.
    pair: [AggregateState; 2],
    filter: Filter,
}

impl Calibration {
    /// For a fleet that is now as `model` has it.
    pub fn new(model: &LinearModel) -> Result<Self> {
        let (mut commanded, setup) = (model.clone(), model.setup());
        commanded.set_load_error(0.0);
        // Under way, as from a state that lacks the pair, the commands so far cannot be told apart.
        let alone = left_alone(setup, setup.start_inputs.weather());
        let free = if model.ticks() > 0 || alone == *setup {
            commanded.clone()
        } else {
            model.rebuilt_for(&alone)?
        };
        let filter = Filter { variances: [START_DOUBT * START_DOUBT, 0.0], ..Filter::default() };
        Ok(Self { commanded, free, filter })
    }

    /// What the twin's power is to be multiplied by. It is 1 while the error may be the fleet's own scatter,
    /// which must not move the baseline that requests count from. `doubt`, from 0 to 1, is how far the model has
    /// failed in other ways.
    pub fn scale(&self, doubt: f64) -> f64 {
        let Filter { error, variances, belief, age, .. } = self.filter;
        let deviations = error.abs() / variances[0].sqrt();
        let matters = (error.abs() * (1.0 + 0.5 * doubt) - MATTERS_FROM) / (MATTERS_WHOLLY - MATTERS_FROM);
        let suspect = (1.0 - doubt) * SUSPECT + doubt * SUSPECT_IF_DOUBTED;
        let suspicion = (deviations - suspect).min(matters).min(age / PATIENCE - 1.0);
        1.0 + belief.max(suspicion).max(deviations - SIGNIFICANT).min(1.0) * error
    }

    /// The model that has had the commands, and no readings.
    pub fn commanded(&self) -> &LinearModel {
        &self.commanded
    }

    /// By how much the commands have taken the devices past where they would be, in kelvin of their work.
    pub fn stored(&self) -> f64 {
        let [commanded, free] =
            [&self.commanded, &self.free].map(|model| model.stored_energy() / model.battery().capacity);
        if (commanded - free).is_finite() { commanded - free } else { 0.0 }
    }

    fn answer(&self) -> f64 {
        self.commanded.load().power - self.free.load().power
    }

    /// That which the departure tends to.
    fn departure_variance(&self, twin: &Twin) -> f64 {
        let (model, baseline) = (&self.free, twin.power() * (1.0 + self.filter.error));
        let installed = model.installed_power();
        let scatter =
            1.2 * baseline * (installed - baseline).max(0.5 * baseline) * super::sampling(model.setup());
        let of_twin = if twin.is_steady() { 0.0 } else { TWIN_DOUBT * (baseline + 0.1 * installed) };
        let answer = ANSWER_DOUBT * self.filter.activity;
        scatter.max(self.filter.swinging) + of_twin * of_twin + answer * answer
    }

    /// Takes in a reading in W, and its variance.
    pub fn correct(&mut self, power: f64, variance: f64, twin: &Twin) {
        let (baseline, answer) = (twin.power(), self.answer());
        let time_step = self.free.setup().time_step;
        if self.filter.age == 0.0 {
            self.filter.activity = self.filter.activity.max(answer.abs());
            // The scatter is that of the fleet which the meter shows.
            self.filter.error = ((power - answer) / baseline.max(1e-9) - 1.0).clamp(0.0, 1.0);
            (self.filter.variances[1], self.filter.error) = (self.departure_variance(twin), 0.0);
        }
        self.filter.age += time_step;
        let usual = self.departure_variance(twin);
        let Filter { error, departure, variances, covariance, belief, lasting, swinging, .. } =
            &mut self.filter;
        let cross = [baseline * variances[0] + *covariance, baseline * *covariance + variances[1]];
        let total = (baseline * cross[0] + cross[1] + variance).max(f64::MIN_POSITIVE);
        let miss = power - answer - baseline * (1.0 + *error) - *departure;
        *error = (*error + cross[0] * miss / total).clamp(LEAST_ERROR, GREATEST_ERROR);
        *departure += cross[1] * miss / total;
        *variances = [0, 1].map(|which| (variances[which] - cross[which] * cross[which] / total).max(0.0));
        *covariance -= cross[0] * cross[1] / total;
        let pace = (time_step / SCATTER_TIME).min(1.0);
        *lasting += pace * (*departure - *lasting);
        *swinging += pace * ((*departure - *lasting) * (*departure - *lasting) - *swinging);
        // A lasting departure far beyond the usual shows that the fleet has changed, or did not start as it was said to.
        if *lasting * *lasting > 9.0 * usual && baseline > 0.0 {
            let more =
                (*departure / baseline * (*departure / baseline)).min(START_DOUBT * START_DOUBT) * pace;
            *variances = [variances[0] + more, variances[1] + more * baseline * baseline];
            *covariance -= more * baseline;
        }
        *belief = belief.max((error.abs() / variances[0].sqrt() - SIGNIFICANT - 1.0).min(1.0));
    }

    /// Moves on by a tick in which the fleet had these inputs, and which the twin has run. It was asked to be
    /// `asked` W from its baseline.
    pub fn predict(&mut self, inputs: &Inputs, twin: &Twin, asked: f64) {
        self.commanded.step(inputs);
        self.free.step(&Inputs::NOMINAL.in_weather(inputs.weather()));
        let time_step = self.free.setup().time_step;
        let kept = libm::exp(-time_step / SCATTER_TIME);
        let answer = self.answer().abs() - HOLDING_ANSWER * twin.power() * (1.0 + self.filter.error);
        self.filter.activity = (kept * self.filter.activity).max(answer).max(asked.abs());
        let (usual, filter) = (self.departure_variance(twin), &mut self.filter);
        let change = (twin.slope() / twin.power().max(1e-9)).abs().min(1.0);
        filter.variances[0] +=
            DOUBT_PER_HOUR * DOUBT_PER_HOUR * time_step / HOUR + DOUBT_PER_CHANGE * DOUBT_PER_CHANGE * change;
        filter.variances[1] = kept * kept * filter.variances[1] + (1.0 - kept * kept) * usual;
        (filter.departure, filter.covariance) = (kept * filter.departure, kept * filter.covariance);
    }

    pub fn copy_size(&self) -> usize {
        2 * self.commanded.copy_size()
    }

    pub fn state(&self) -> CalibrationState {
        CalibrationState {
            pair: [&self.commanded, &self.free].map(|model| model.state().clone()),
            filter: self.filter,
        }
    }

    pub fn restore(
        &mut self,
        CalibrationState { pair: [commanded, free], filter }: CalibrationState,
    ) -> Result<()> {
        let numbers = [
            filter.departure,
            filter.variances[0],
            filter.variances[1],
            filter.covariance,
            filter.activity,
            filter.lasting,
            filter.swinging,
            filter.age,
        ];
        if !(numbers.iter().all(|number| number.is_finite())
            && (LEAST_ERROR..=GREATEST_ERROR).contains(&filter.error)
            && (0.0..=1.0).contains(&filter.belief))
        {
            refuse!("its correction of the baseline is impossible");
        }
        self.filter = filter;
        self.commanded.restore(commanded)?;
        self.free.restore(free)
    }
}
