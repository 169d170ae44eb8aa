//! How well a fleet served its grid and its owners, scored as the run goes, in constant memory.

mod pjm;

pub use pjm::PjmScore;

use crate::time::HOUR;

/// The time over which a demand meter averages, s.
const QUARTER: f64 = 900.0;
/// For how long after a curtailment a peak counts as its rebound, s.
const REBOUND_TIME: f64 = 3.0 * HOUR;
/// J.
const KILOWATT_HOUR: f64 = 3.6e6;

/// The root of the mean squared difference between two series.
pub fn rms_error(request: &[f64], response: &[f64]) -> f64 {
    let squares: f64 = request.iter().zip(response).map(|(a, b)| (a - b) * (a - b)).sum();
    (squares / request.len().min(response.len()) as f64).sqrt()
}

/// What is known of a fleet over one step. A score is left out if what it needs is never given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// W.
    pub power: f64,
    /// What it would draw if left alone, W.
    pub baseline: f64,
    /// What it is asked to draw above that, W.
    pub request: Option<f64>,
    /// How far the frequency is above nominal, beyond the dead band, Hz.
    pub frequency_deviation: f64,
    /// Whether it is being kept from drawing: by a shed, by relays or by an outage.
    pub curtailed: bool,
    /// Starts of each device since the beginning, on average.
    pub starts_per_device: Option<f64>,
    /// The share of devices outside their comfort band.
    pub outside_comfort: Option<f64>,
    /// Of a kWh.
    pub price: Option<f64>,
    /// Whether its controller could not meet the target.
    pub saturated: Option<bool>,
}

/// The scores of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Scores {
    /// Between request and response, as a share of the mean baseline.
    pub rms_error: Option<f64>,
    /// The mean of the hours' [`PjmScore`]s. A last part of an hour counts by its length.
    pub pjm_score: Option<f64>,
    /// The lowest of them.
    pub lowest_pjm_score: Option<f64>,
    /// The hours that those two leave out, because nothing was requested or under five minutes remained.
    pub unscored_hours: Option<f64>,
    /// Frequency containment: how much the power fell for each hertz that the frequency fell, W/Hz.
    pub frequency_response: Option<f64>,
    /// How long that response lagged, s.
    pub frequency_response_lag: Option<f64>,
    /// The highest power above the baseline, as a share of it, in the hours after a curtailment and
    /// while none is asked for.
    pub rebound_peak: Option<f64>,
    /// For each device.
    pub starts_per_hour: Option<f64>,
    /// The share of their time that devices spent outside their comfort band.
    pub time_outside_comfort: Option<f64>,
    /// J.
    pub energy: f64,
    /// In the prices' currency.
    pub cost: Option<f64>,
    /// The share of the time in which the controller could not meet its target.
    pub time_saturated: Option<f64>,
    /// The highest mean power of the run's whole quarters of an hour, W.
    pub peak_15_minutes: Option<f64>,
    /// What was saved by using less energy than the baseline, at the baseline's mean price, as a share of its cost.
    pub saving_from_less_energy: Option<f64>,
    /// The rest of the saving, which came of using energy at other times.
    pub saving_from_shifting: Option<f64>,
}

/// The [`PjmScore`]s of some hours.
#[derive(Clone, Copy, Debug)]
struct ScoredHours {
    /// Each score is weighted by its length in hours.
    sum: f64,
    lowest: f64,
    length: f64,
}

/// The quarter of an hour under way.
#[derive(Clone, Copy, Debug, Default)]
struct Quarter {
    /// s and J.
    time: f64,
    energy: f64,
}

/// Takes samples, and gives [`Scores`].
#[derive(Clone, Debug, Default)]
pub struct Scorecard {
    step: f64,
    count: f64,
    power_sum: f64,
    baseline_sum: f64,
    squared_error: Option<f64>,
    /// Of the hour under way.
    requests: Vec<f64>,
    responses: Vec<f64>,
    /// Those that are finished.
    hours: Option<ScoredHours>,
    /// The normal equations of response = gain·deviation − gain·lag·(its rate of change).
    containment: [f64; 5],
    /// The last deviation, and the power above the baseline when there was none.
    last_deviation: f64,
    undisturbed: f64,
    since_curtailment: Option<f64>,
    rebound: Option<f64>,
    starts: Option<f64>,
    outside_comfort: Option<f64>,
    cost: Option<f64>,
    baseline_cost: Option<f64>,
    saturated: Option<f64>,
    quarter: Quarter,
    peak: Option<f64>,
}

impl Scorecard {
    /// For samples that each last `step` seconds.
    pub fn new(step: f64) -> Self {
        Self { step, ..Self::default() }
    }

    /// Takes in the next sample.
    pub fn push(&mut self, sample: &Sample) {
        let add = |sum: &mut Option<f64>, value: Option<f64>| {
            *sum = value.map(|value| value + sum.unwrap_or(0.0)).or(*sum)
        };
        let above = sample.power - sample.baseline;
        self.count += 1.0;
        self.power_sum += sample.power;
        self.baseline_sum += sample.baseline;
        add(&mut self.squared_error, sample.request.map(|request| (above - request) * (above - request)));
        add(&mut self.outside_comfort, sample.outside_comfort);
        add(&mut self.cost, sample.price.map(|price| price * sample.power * self.step / KILOWATT_HOUR));
        add(
            &mut self.baseline_cost,
            sample.price.map(|price| price * sample.baseline * self.step / KILOWATT_HOUR),
        );
        add(&mut self.saturated, sample.saturated.map(f64::from));
        self.quarter.time += self.step;
        self.quarter.energy += sample.power * self.step;
        if self.quarter.time >= QUARTER - 1e-6 {
            let Quarter { time, energy } = std::mem::take(&mut self.quarter);
            self.peak = Some(self.peak.unwrap_or(f64::MIN).max(energy / time));
        }
        self.starts = sample.starts_per_device.or(self.starts);
        if let Some(request) = sample.request {
            self.requests.push(request);
            self.responses.push(above);
            if self.requests.len() as f64 * self.step >= HOUR - 1e-6 {
                self.hours = self.with_hour();
                self.requests.clear();
                self.responses.clear();
            }
        }

        let deviation = sample.frequency_deviation;
        let rate = (deviation - std::mem::replace(&mut self.last_deviation, deviation)) / self.step;
        if deviation == 0.0 && rate == 0.0 {
            self.undisturbed = above;
        }
        let response = above - self.undisturbed;
        let terms =
            [deviation * deviation, deviation * rate, rate * rate, deviation * response, rate * response];
        self.containment.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);

        self.since_curtailment =
            if sample.curtailed { Some(0.0) } else { self.since_curtailment.map(|time| time + self.step) };
        let recovering = !sample.curtailed && self.since_curtailment.is_some_and(|time| time <= REBOUND_TIME);
        if recovering && sample.request.unwrap_or(0.0) == 0.0 && deviation <= 0.0 && sample.baseline > 0.0 {
            self.rebound = Some(self.rebound.unwrap_or(0.0).max(above / sample.baseline));
        }
    }

    fn with_hour(&self) -> Option<ScoredHours> {
        let Some(score) =
            PjmScore::new(&self.requests, &self.responses, self.step).map(|score| score.total())
        else {
            return self.hours;
        };
        let length = self.requests.len() as f64 * self.step / HOUR;
        let before = self.hours.unwrap_or(ScoredHours { sum: 0.0, lowest: score, length: 0.0 });
        Some(ScoredHours {
            sum: before.sum + length * score,
            lowest: before.lowest.min(score),
            length: before.length + length,
        })
    }

    /// The scores so far.
    pub fn scores(&self) -> Scores {
        let (hours, [dd, dr, rr, dy, ry]) = (self.with_hour(), self.containment);
        let gain = (dd * rr > 1.000_001 * dr * dr).then(|| (dy * rr - ry * dr) / (dd * rr - dr * dr));
        // A lag means something only where the fit explains a response.
        let lag = gain
            .filter(|gain| *gain > 0.01 * self.baseline_sum / self.count)
            .map(|gain| ((gain * dr - ry) / (gain * rr)).max(0.0));
        let saving = self
            .cost
            .zip(self.baseline_cost.filter(|cost| *cost > 0.0))
            .map(|(paid, usual)| 1.0 - paid / usual);
        let unused = 1.0 - self.power_sum / self.baseline_sum;
        Scores {
            rms_error: self
                .squared_error
                .filter(|_| self.baseline_sum > 0.0)
                .map(|sum| (sum * self.count).sqrt() / self.baseline_sum),
            pjm_score: hours.map(|hours| hours.sum / hours.length),
            lowest_pjm_score: hours.map(|hours| hours.lowest),
            // In whole seconds, so that rounding leaves none.
            unscored_hours: hours
                .map(|hours| (self.count * self.step - hours.length * HOUR).round().abs() / HOUR),
            frequency_response: gain,
            frequency_response_lag: lag,
            rebound_peak: self.rebound,
            starts_per_hour: self.starts.map(|starts| starts * HOUR / (self.count * self.step)),
            time_outside_comfort: self.outside_comfort.map(|sum| sum / self.count),
            energy: self.power_sum * self.step,
            cost: self.cost,
            time_saturated: self.saturated.map(|sum| sum / self.count),
            peak_15_minutes: self.peak,
            saving_from_less_energy: saving.map(|_| unused),
            saving_from_shifting: saving.map(|saving| saving - unused),
        }
    }
}
