//! Planning the cheapest use of the fleet's thermal storage over the next day.

use std::{io::Cursor, sync::Arc};

use crate::{
    aggregate::Battery,
    error::{Result, number, refuse},
    input::{
        Signal,
        series::{Hints, Quantity, Series, Timing, usual_step, year::Axis},
    },
    qp::Program,
    time::DAY,
};

/// The length of a plan's steps, and the time between two plans, s.
pub(super) const PERIOD: f64 = 300.0;
/// The share of the set-point limit that a plan fills, and of the fleet's room to rise or fall that it
/// uses. The rest is what it takes to make the fleet follow.
const USABLE: f64 = 0.7;
/// Using all that room is judged to cost this share of the mean price, so that trifles start no devices.
const WEAR: f64 = 0.02;
/// A plan has steps of a period for at least so many, and from the next half hour on steps of half an hour.
const FINE_STEPS: usize = 18;
const COARSE: usize = 6;
/// Later steps keep to this share of the peak limit, so that something is left in store if the day is hotter.
/// Tuned on the week of Tucson's July in `docs/validation.md`.
const PEAK_RESERVE: f64 = 0.97;
/// The costs, in periods at full power and the mean price, of passing the peak limit by the installed power, and
/// of half the square of a day's mean temperature being a kelvin off. Costs, so that there is always a plan.
const PEAK_COST: f64 = 3000.0;
const BALANCE_COST: f64 = 3000.0;

/// The price of energy over time.
#[derive(Clone, Debug, PartialEq)]
pub struct Prices {
    signal: Arc<Signal>,
    /// When the last price ends.
    end: f64,
    warnings: Vec<String>,
}

impl Prices {
    /// Reads a table of times and prices. Each price holds until the next. Prices are per kWh, unless the
    /// header says MWh.
    pub fn from_table(text: &str) -> Result<Self> {
        let Some(Series { mut times, mut values, timing, findings, .. }) =
            Series::read(&mut Cursor::new(text), &Hints::of(Quantity::Price))?
        else {
            refuse!("the table has no prices; add a column of them");
        };
        let step = usual_step(&times);
        if timing == Timing::Dated {
            Axis::from(times[0]).fold(&mut times, &mut values, true);
        }
        let end = times[times.len() - 1] + step;
        Ok(Self { signal: Arc::new(Signal { times, values, held: true }), end, warnings: findings.warnings })
    }

    /// What may be wrong with the table, such as missing prices or rows out of order.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The price of a kWh at a time in seconds since 1 January.
    pub fn at(&self, time: f64) -> f64 {
        self.signal.at(time)
    }

    /// Refuses a time for which there is no price.
    pub(crate) fn cover(&self, time: f64) -> Result<()> {
        let first = self.signal.times[0];
        if !(first - 1e-3..=self.end + 1e-3).contains(&time) {
            let [time, first, end] = [time, first, self.end].map(number);
            refuse!(
                "prices do not cover the run: it reaches {time} s, and they last from {first} s to {end} s after 1 January; move the start or stop time, or give more prices"
            );
        }
        Ok(())
    }
}

/// What the fleet is expected to be at some time. Powers are in W.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub baseline: f64,
    pub installed: f64,
    pub battery: Battery,
}

pub(super) struct Outlook<'a> {
    /// At a time in seconds since 1 January.
    pub stage: &'a dyn Fn(f64) -> Stage,
    /// How far the devices are past where they would be if left alone, K.
    pub stored: f64,
    pub offset_limit: f64,
    /// W.
    pub peak_limit: f64,
    /// If the mean temperature is to be the owners'.
    pub balance: Option<Balance>,
}

#[derive(Clone, Copy)]
pub(super) struct Balance {
    /// K·s.
    pub stored_so_far: f64,
    /// The time within which that is to be made up, s.
    pub within: f64,
}

/// The first period and the number of periods of each step of a plan from `time`.
fn steps(time: f64, periods: usize) -> Vec<(usize, usize)> {
    let fine = FINE_STEPS + (-(time / PERIOD).round()).rem_euclid(COARSE as f64) as usize;
    let coarse = (fine..periods).step_by(COARSE).map(|first| (first, COARSE.min(periods - first)));
    (0..fine.min(periods)).map(|first| (first, 1)).chain(coarse).collect()
}

impl Outlook<'_> {
    /// The power above the baseline, W, that the cheapest plan draws from `time`; `None` if the solver fails.
    /// The plan ends with nothing stored.
    pub fn request(&self, prices: &Prices, time: f64) -> Option<f64> {
        let periods = (((prices.end - time).min(DAY) / PERIOD + 1e-6) as usize).max(1);
        let (steps, moment) = (steps(time, periods), |periods: f64| time + PERIOD * periods);
        let costs: Vec<f64> =
            (0..5 * periods).map(|fifth| prices.at(moment(0.2 * fifth as f64 + 0.1)) / 5.0).collect();
        let typical = (costs.iter().map(|cost| cost.abs()).sum::<f64>() / periods as f64).max(1e-12);
        // The variables: each step's power, in installed power, then what is stored after each, then the slacks.
        let (count, unit) = (steps.len(), (self.stage)(time).installed.max(1e-9));
        let (excess, room) = (2 * count, USABLE * self.offset_limit);
        let mut program = Program { linear: vec![0.0; 2 * count + 3], ..Program::default() };
        for (power, &(first, length)) in steps.iter().enumerate() {
            let (energy, span) = (count + power, length as f64);
            let Stage { baseline, installed, battery } = (self.stage)(moment(first as f64 + 0.5 * span));
            program.linear[power] = costs[5 * first..5 * (first + length)].iter().sum::<f64>() / typical;
            program.quadratic.push((power, power, 4.0 * WEAR * span));
            let kept = libm::exp(-battery.leakage * PERIOD * span);
            let charge = (power, -unit * (1.0 - kept) / (battery.leakage * battery.capacity).max(1e-9));
            program.equal.push(match power {
                0 => (vec![(energy, 1.0), charge], kept * self.stored),
                _ => (vec![(energy, 1.0), (energy - 1, -kept), charge], 0.0),
            });
            let bounds = [
                (power, 1.0, USABLE * (installed - baseline).max(0.0) / unit),
                (power, -1.0, USABLE * baseline.clamp(0.0, installed) / unit),
                (energy, 1.0, room.max(self.stored)),
                (energy, -1.0, room.max(-self.stored)),
            ];
            program.at_most.extend(bounds.map(|(variable, sign, bound)| (vec![(variable, sign)], bound)));
            let limit = self.peak_limit * if power == 0 { 1.0 } else { PEAK_RESERVE };
            if limit < installed {
                program.at_most.push((vec![(power, 1.0), (excess, -1.0)], (limit - baseline) / unit));
            }
        }
        program.linear[excess] = PEAK_COST;
        program.at_most.push((vec![(excess, -1.0)], 0.0));
        // Steep, and in the energy that a period at full power stores.
        let per_kelvin = (self.stage)(time).battery.capacity / (unit * PERIOD);
        program.quadratic.push((2 * count - 1, 2 * count - 1, 100.0 * per_kelvin * per_kelvin));
        program.quadratic.extend([1, 2].map(|slack| (excess + slack, excess + slack, BALANCE_COST)));
        if let Some(balance) = self.balance {
            self.add_balance(&mut program, balance, &steps, excess + 1);
        }
        Some(program.solve()?[0] * unit)
    }

    /// Ties two slacks to the mean of what is stored: over the day under way, and over the rest of the plan.
    fn add_balance(
        &self,
        program: &mut Program,
        balance: Balance,
        steps: &[(usize, usize)],
        first_slack: usize,
    ) {
        let (Balance { stored_so_far, within }, count) = (balance, steps.len());
        // The day under way has a fixed end, since a plan could put off for ever what is due at its own.
        let parts = [(0.0, within, stored_so_far), (within, DAY, 0.0)];
        for (slack, (from, to, owed)) in (first_slack..).zip(parts) {
            // What is stored counts at both ends of each step, the first of which is given.
            let mut weights = vec![0.0; count + 1];
            for (step, &(first, length)) in steps.iter().enumerate() {
                let time = (PERIOD * (first + length) as f64).min(to) - (PERIOD * first as f64).max(from);
                weights[step..=step + 1].iter_mut().for_each(|weight| *weight += 0.5 * time.max(0.0) / DAY);
            }
            let terms = (count..).zip(weights[1..].iter().copied()).filter(|(_, weight)| *weight > 0.0);
            let known = owed / DAY + weights[0] * self.stored;
            program.equal.push((terms.chain([(slack, -1.0)]).collect(), -known));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stage(_: f64) -> Stage {
        Stage {
            baseline: 2.4e7,
            installed: 5.6e7,
            battery: Battery { capacity: 1.44e11, leakage: 1.0 / 72_000.0 },
        }
    }

    fn outlook(stored: f64) -> Outlook<'static> {
        Outlook { stage: &stage, stored, offset_limit: 0.5, peak_limit: f64::INFINITY, balance: None }
    }

    #[test]
    fn charges_before_a_rise_and_rests_during_it() {
        let prices = Prices::from_table("0,0.1\n1200,0.5\n2400,0.3\n86400,0.3").unwrap();
        assert!((outlook(0.0).request(&prices, 0.0).unwrap() / (0.7 * 3.2e7) - 1.0).abs() < 1e-3);
        assert!((outlook(0.0).request(&prices, 1200.0).unwrap() / (-0.7 * 2.4e7) - 1.0).abs() < 1e-3);
        let limited = Outlook { peak_limit: 3e7, ..outlook(0.0) };
        assert!((limited.request(&prices, 0.0).unwrap() / 6e6 - 1.0).abs() < 1e-3);
    }

    #[test]
    fn a_flat_price_is_a_reason_to_run_warm_only_if_comfort_may_be_traded() {
        let prices = Prices::from_table("0,0.1\n86400,0.1").unwrap();
        assert!(outlook(0.0).request(&prices, 0.0).unwrap() < -2e6);
        let balanced = Outlook { balance: Some(Balance { stored_so_far: 0.0, within: DAY }), ..outlook(0.0) };
        let request = balanced.request(&prices, 0.0).unwrap();
        assert!(request.abs() < 1e5, "{request}");
    }

    #[test]
    fn a_program_that_cannot_be_solved_gives_no_plan() {
        assert_eq!(outlook(f64::NAN).request(&Prices::from_table("0,0.1\n86400,0.1").unwrap(), 0.0), None);
    }
}
