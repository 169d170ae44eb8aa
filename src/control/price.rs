//! Planning the cheapest use of the fleet's thermal storage over the next day.

use std::{io::Cursor, sync::Arc};

use crate::{
    aggregate::Battery,
    error::{Result, number, refuse},
    input::{
        Signal,
        series::{
            Hints, Quantity, Series, Timing, usual_step,
            year::{Axis, DAY},
        },
    },
    qp::Program,
};

/// The length of a plan's steps, and the time between two plans, s.
pub(super) const PERIOD: f64 = 300.0;
/// The share of the set-point limit that a plan fills, and of the fleet's room to rise or fall that it
/// uses. The rest is what it takes to make the fleet follow.
const USABLE: f64 = 0.7;
/// Using all that room is judged to cost this share of the mean price, so that trifles start no devices.
const WEAR: f64 = 0.02;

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

pub(super) struct Outlook {
    pub battery: Battery,
    /// Beyond that of the fleet when left alone, J.
    pub stored: f64,
    pub offset_limit: f64,
    pub baseline: f64,
    pub installed: f64,
}

impl Outlook {
    /// The power above the baseline, W, that the cheapest plan draws from `time`; `None` if the solver fails.
    /// The plan takes the weather to stay as it is, and ends with nothing stored.
    pub fn request(&self, prices: &Prices, time: f64) -> Option<f64> {
        let steps = (((prices.end - time).min(DAY) / PERIOD + 1e-6) as usize).max(1);
        let mean_over = |step: usize| {
            (0..5)
                .map(|part| prices.at(time + PERIOD * (step as f64 + 0.2 * f64::from(part) + 0.1)))
                .sum::<f64>()
                / 5.0
        };
        let costs: Vec<f64> = (0..steps).map(mean_over).collect();
        let typical = (costs.iter().map(|price| price.abs()).sum::<f64>() / steps as f64).max(1e-12);
        // Power counts in installed power, and energy in what that draws in a step.
        let unit = self.installed * PERIOD;
        let (room, stored) = (USABLE * self.offset_limit * self.battery.capacity / unit, self.stored / unit);
        let duty = (self.baseline / self.installed).min(1.0);
        let kept = libm::exp(-self.battery.leakage * PERIOD);
        let mut program = Program { linear: vec![0.0; 2 * steps], ..Program::default() };
        for (power, cost) in costs.iter().enumerate() {
            let energy = steps + power;
            program.linear[power] = cost / typical;
            program.quadratic.push((power, power, 4.0 * WEAR));
            program.equal.push(match power {
                0 => (vec![(energy, 1.0), (power, -1.0)], kept * stored),
                _ => (vec![(energy, 1.0), (energy - 1, -kept), (power, -1.0)], 0.0),
            });
            let bounds = [
                (power, 1.0, USABLE * (1.0 - duty)),
                (power, -1.0, USABLE * duty),
                (energy, 1.0, room.max(stored)),
                (energy, -1.0, room.max(-stored)),
            ];
            program.at_most.extend(bounds.map(|(variable, sign, bound)| (vec![(variable, sign)], bound)));
        }
        // A steep cost, not a constraint, so that there is always a plan.
        program.quadratic.push((2 * steps - 1, 2 * steps - 1, 100.0));
        Some(program.solve()?[0] * self.installed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outlook(stored: f64) -> Outlook {
        Outlook {
            battery: Battery { capacity: 1.44e11, leakage: 1.0 / 72_000.0 },
            stored,
            offset_limit: 0.5,
            baseline: 2.4e7,
            installed: 5.6e7,
        }
    }

    #[test]
    fn charges_before_a_rise_and_rests_during_it() {
        let prices = Prices::from_table("0,0.1\n1200,0.5\n2400,0.3\n86400,0.3").unwrap();
        assert!((outlook(0.0).request(&prices, 0.0).unwrap() / (0.7 * 3.2e7) - 1.0).abs() < 1e-3);
        assert!((outlook(0.0).request(&prices, 1200.0).unwrap() / (-0.7 * 2.4e7) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn a_program_that_cannot_be_solved_gives_no_plan() {
        assert_eq!(outlook(f64::NAN).request(&Prices::from_table("0,0.1\n86400,0.1").unwrap(), 0.0), None);
    }
}
