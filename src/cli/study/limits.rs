//! Which of a controller's limits have bound during a run, and the cure for each.

use super::Run;
use crate::{Result, control::score::Scores, error::number};

/// A limit that binds for less than this share of the time is not worth a word.
const NOTABLE: f64 = 0.05;
/// By how much the peak may pass its limit.
const PEAK_TOLERANCE: f64 = 1.02;

pub(super) struct Limits {
    /// The columns of the offset, and of saturation.
    columns: [usize; 2],
    offset_limit: f64,
    /// `None` for a method that has no plan, and 0 for no limit.
    peak_limit: Option<f64>,
    switches: bool,
    /// All rows, those with the offset at its limit, and those saturated otherwise.
    rows: [f64; 3],
}

impl Limits {
    /// `None` unless a controller has a fleet to command.
    pub fn new(run: &mut Run) -> Result<Option<Self>> {
        let columns = ["setpointOffset", "saturated", "power"].map(|name| run.column(name));
        let ([Some(offset), Some(saturated), Some(_)], Some(port)) =
            (columns, run.system.find("maxSetpointOffset"))
        else {
            return Ok(None);
        };
        let controller = &mut run.system.instances[port.unit];
        let method = controller.get("method")?;
        let is_one_of = |names: &[&str]| names.iter().any(|name| method == (*name).into());
        Ok(Some(Self {
            columns: [offset, saturated],
            offset_limit: controller.get_real("maxSetpointOffset")?,
            peak_limit: is_one_of(&["price", "event"])
                .then(|| controller.get_real("peakLimit"))
                .transpose()?,
            switches: is_one_of(&["switching", "q-learning", "feedback"]),
            rows: [0.0; 3],
        }))
    }

    pub fn watch(&mut self, row: &[f64]) {
        let [offset, saturated] = self.columns.map(|at| row[at]);
        let at_limit = !self.switches && offset.abs() >= 0.98 * self.offset_limit;
        // With a limit of 0 the offset is always at it, and only saturation tells.
        let at_limit = at_limit && (self.offset_limit > 0.0 || saturated > 0.5);
        let counts = [true, at_limit, saturated > 0.5 && !at_limit];
        self.rows.iter_mut().zip(counts).for_each(|(rows, counts)| *rows += f64::from(counts));
    }

    pub fn advice(&self, scores: &Scores) -> Vec<String> {
        let percent = |rows: f64| {
            Some(rows / self.rows[0]).filter(|share| *share >= NOTABLE).map(|share| (100.0 * share).round())
        };
        let other_method = if self.peak_limit.is_some() { "" } else { ", or set method=switching" };
        let at_limit = percent(self.rows[1]).map(|share| {
            format!(
                "the set-point was at its limit of {} K for {share} % of the time; raise maxSetpointOffset, ask for less{other_method}",
                number(self.offset_limit)
            )
        });
        // A plan's own steps take some ticks each, and count as saturation.
        let is_notable = |share: &f64| self.peak_limit.is_none() || *share >= 25.0;
        let exhausted = percent(self.rows[2]).filter(is_notable).map(|share| {
            let cure = match (self.switches, self.peak_limit) {
                (true, _) => "ask for less, or for heat pumps set method=feedback and moveSetpoint=true",
                (false, None) => "ask for less, or set method=switching",
                (false, Some(_)) => "the plan asks more of them than they can give at once, so lower maxSetpointOffset, eventShed or precoolOffset",
            };
            format!("too few devices could answer for {share} % of the time, as the rest ran flat out, rested or were locked; {cure}")
        });
        let limit = self.peak_limit.filter(|limit| *limit > 0.0);
        let peak = scores.peak_15_minutes.zip(limit).filter(|(peak, limit)| *peak > PEAK_TOLERANCE * limit);
        let passed = peak.map(|(peak, limit)| {
            format!(
                "the peak over 15 minutes was {:.0} % above peakLimit, as the fleet cannot store enough to keep it; raise maxSetpointOffset or peakLimit",
                100.0 * (peak / limit - 1.0)
            )
        });
        [at_limit, exhausted, passed].into_iter().flatten().collect()
    }
}
