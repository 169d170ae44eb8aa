//! Whether to command by the model or by what has been learnt: a running test of which foresees the meter better.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

/// The evidence, as a log-likelihood, at which the verdict changes, and the most from one reading.
const PROOF: f64 = 30.0;
const MOST_EVIDENCE: f64 = 8.0;
/// Whichever is in charge stays so unless its squared misses are this much the greater.
const TENURE: f64 = 1.15;
/// A promise is broken if it is missed by so many bad misses, times the root of the ticks that it looked ahead.
const BROKEN: f64 = 2.0;
/// Each time that the model fails, it needs this many times the proof to return, up to `MOST_GRUDGE` times.
const GRUDGE_GROWTH: f64 = 4.0;
const MOST_GRUDGE: f64 = 256.0;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::control) struct Trust {
    /// Against the one in charge.
    evidence: f64,
    /// The recent mean of the lesser squared miss, W².
    usual: f64,
    grudge: f64,
    /// The power that the model expected of each command on its way, if it chose that, newest first.
    promises: VecDeque<Option<f64>>,
    pub is_lost: bool,
}

/// By how much each foresaw a reading wrongly a tick before, W.
pub(in crate::control) struct Misses {
    pub model: f64,
    pub learnt: f64,
}

impl Trust {
    /// Takes in the power that the model expects of this tick's command, which the meter shows `ticks` later.
    pub fn promise(&mut self, power: Option<f64>, ticks: usize) {
        self.promises.push_front(power);
        self.promises.resize(ticks, None);
    }

    /// Takes in a reading with this variance. A miss is bad from `bad` W on.
    pub fn weigh(&mut self, power: f64, variance: f64, Misses { model, learnt }: Misses, bad: f64) {
        let [incumbent, rival] =
            if self.is_lost { [learnt, model] } else { [model, learnt] }.map(|miss| miss * miss);
        let mut against =
            (incumbent - TENURE * rival) / (2.0 * self.usual.max(variance).max(f64::MIN_POSITIVE));
        // A loop that swings is foreseen by neither, but it breaks the model's promises. One disturbance breaks
        // all that are on their way, and must not be proof.
        let ticks = self.promises.len() as f64;
        let is_broken = |promise: &f64| (promise - power).abs() > BROKEN * bad * ticks.sqrt();
        if !self.is_lost && self.promises.back().copied().flatten().as_ref().is_some_and(is_broken) {
            against = against.max(2.0 * MOST_EVIDENCE / ticks);
        }
        self.evidence = (self.evidence + against.clamp(-MOST_EVIDENCE, MOST_EVIDENCE)).max(0.0);
        self.usual += 0.02 * (incumbent.min(rival) - self.usual);
        if self.evidence > PROOF * if self.is_lost { self.grudge } else { 1.0 } {
            (self.evidence, self.is_lost) = (0.0, !self.is_lost);
            if self.is_lost {
                self.grudge = (GRUDGE_GROWTH * self.grudge).clamp(1.0, MOST_GRUDGE);
            }
        }
    }
}
