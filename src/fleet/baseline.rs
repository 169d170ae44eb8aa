//! The power that a fleet draws when it is left alone.

use std::sync::Arc;

use super::{Group, Inputs, Setup};
use crate::device::Device;

/// Enough devices for a group's mean to be good to about 0.1 %.
const SAMPLE: usize = 256;

/// The stationary power of a fleet as a function of the ambient temperature and the time of day.
#[derive(Clone, Debug)]
pub(crate) struct Baseline {
    groups: Arc<[(Group, Vec<Device>)]>,
    device_count: f64,
    time_step: f64,
    /// The last ambient temperature and time asked for, and the answer.
    last: ((f64, f64), f64),
}

impl Baseline {
    pub fn new(setup: &Setup) -> Self {
        Self {
            groups: setup.fleet.groups.iter().map(|group| (group.clone(), group.sample(SAMPLE))).collect(),
            device_count: setup.device_count.into(),
            time_step: setup.time_step,
            last: ((f64::NAN, 0.0), 0.0),
        }
    }

    /// W, at nominal voltage and without a set-point offset.
    pub fn power(&mut self, ambient_temperature: f64, time: f64) -> f64 {
        let time = if self.groups.iter().any(|(group, _)| group.has_habits()) { time } else { 0.0 };
        if self.last.0 != (ambient_temperature, time) {
            let inputs = Inputs { ambient_temperature, ..Inputs::NOMINAL };
            let per_device = self.groups.iter().map(|(group, sample)| {
                let drive = group.drive(&inputs, time);
                let power = |device: &Device| {
                    device.idle_power
                        + drive.supply.running_power(device)
                            * drive.operation(device, 0.0).duty(self.time_step)
                };
                group.share * sample.iter().map(power).sum::<f64>() / sample.len() as f64
            });
            self.last = ((ambient_temperature, time), self.device_count * per_device.sum::<f64>());
        }
        self.last.1
    }
}
