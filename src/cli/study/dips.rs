//! Noticing a voltage signal that is too quick for a run's step.

use super::Run;
use crate::error::number;

/// A change of less than this, per unit, is no event.
const LEAST_CHANGE: f64 = 0.05;

impl Run<'_> {
    pub(super) fn missed_dips(&self) -> Option<String> {
        let (_, input, _) = self.inputs.iter().find(|(port, ..)| port.variable.name == "voltage")?;
        let (times, values) = (&input.signal.times, &input.signal.values);
        let during = self.study.start..self.study.start + self.study.duration;
        let is_quick = |(times, values): (&[f64], &[f64])| {
            during.contains(&times[1])
                && times[1] - times[0] < 0.5 * self.step
                && (values[1] - values[0]).abs() > LEAST_CHANGE
        };
        // A clock as fast as the relays' or the motors' resolves any fault.
        (self.step > 0.021 && times.windows(2).zip(values.windows(2)).any(is_quick)).then(|| {
            format!(
                "voltage jumps between steps of {} s, so a dip may be missed or lengthened; add --set motorDynamics=true, or shorten timeStep",
                number(self.step)
            )
        })
    }
}
