//! What a run's controller is asked to make the fleet draw, row by row.

use std::collections::VecDeque;

use super::Run;
use crate::{Result, fleet::frequency_deviation};

/// The controller's own reading of its inputs. Its `targetPower` says the same, but a tick late.
pub(super) struct Demand {
    /// The columns of the request, release, frequency, baseline and target.
    columns: [usize; 5],
    absolute: bool,
    frequency_gain: f64,
    nominal_frequency: f64,
    /// How long before it is due a request arrives, s.
    lead: f64,
    /// The request in force and the changes that have arrived since, each after the time when it is due.
    schedule: VecDeque<(f64, f64)>,
    /// What a plan adds, which shows only in the target.
    plan: Option<f64>,
    /// The target in the last row, and what that row asked for without the plan.
    last: Option<(f64, f64)>,
}

impl Demand {
    /// `None` if the study asks for nothing, or has no fleet to answer.
    pub fn new(run: &mut Run) -> Result<Option<Self>> {
        let names = ["powerRequest", "release", "frequency", "baselinePower", "targetPower"];
        let columns = names.iter().map(|name| run.column(name)).collect::<Option<Vec<_>>>();
        let columns = columns.and_then(|columns| columns.try_into().ok());
        let (Some(columns), Some(request), Some(_)) =
            (columns, run.system.find("powerRequest"), run.column("power"))
        else {
            return Ok(None);
        };
        let controller = &mut run.system.instances[request.unit];
        let demand = Self {
            columns,
            absolute: controller.get("absoluteRequest")? == true.into(),
            frequency_gain: controller.get_real("frequencyGain")?,
            nominal_frequency: controller.get_real("nominalFrequency")?,
            lead: controller.get("requestLead")?.as_number().unwrap_or(0.0)
                * controller.get_real("timeStep")?,
            schedule: VecDeque::new(),
            plan: ["price".into(), "event".into()].contains(&controller.get("method")?).then_some(0.0),
            last: None,
        };
        Ok((demand.absolute || run.study.mentions("powerRequest")).then_some(demand))
    }

    /// The power above the baseline that is due at `row`, W. It takes every row, in order.
    pub fn at(&mut self, row: &[f64]) -> f64 {
        let [request, release, frequency, baseline, target] = self.columns.map(|at| row[at]);
        let due = self.due(row[0], request);
        if release >= 0.5 {
            self.last = None;
            return 0.0;
        }
        let asked = due + self.frequency_gain * frequency_deviation(frequency, self.nominal_frequency);
        let included = if self.absolute { baseline } else { 0.0 };
        if let (Some(plan), Some((last_target, last_asked))) =
            (&mut self.plan, self.last.replace((target, asked)))
            && target != last_target
        {
            *plan = target - baseline + included - last_asked;
        }
        asked - included + self.plan.unwrap_or(0.0)
    }

    /// The first request also stands for the time before it is due, as it does in the controller.
    fn due(&mut self, time: f64, request: f64) -> f64 {
        if self.schedule.back().is_none_or(|&(_, newest)| newest != request) {
            self.schedule.push_back((time + self.lead, request));
        }
        while self.schedule.get(1).is_some_and(|&(due, _)| due <= time + 1e-5) {
            self.schedule.pop_front();
        }
        self.schedule[0].1
    }
}
