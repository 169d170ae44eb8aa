//! Clusters of first-order devices, each of which stands for itself but for its second mass.

use std::sync::Arc;

use super::FirstOrder;
use crate::{
    device::{Device, parameter},
    laws::{Parameter, Parameters},
    physics::{
        Cluster, Conditions, Consumption, Equivalent, Jump, Likeness, Situation, Slow, Start,
        clustering::{SAMPLE, cover, partition, variation},
    },
    weather::History,
};

/// Its slow store is the demand of the second mass.
#[derive(Debug)]
struct Member {
    group: Arc<FirstOrder>,
    whole: Device,
    /// The share of the air's conductance that leads to the ambient, and not to that mass.
    outer_share: f64,
}

impl Equivalent for Member {
    fn conditions(&self, situation: &Situation, slow: Slow, load_error: f64, may_jump: bool) -> Conditions {
        let mut drive = self.group.drive(situation);
        let mut jumps =
            if may_jump { drive.take_jumps(&self.whole, situation.time_step) } else { Default::default() };
        for jump in jumps.iter_mut().flatten() {
            jump.rate = (jump.rate * (1.0 + load_error)).min(Jump::greatest_rate(situation.time_step));
        }
        let climate = drive.climate(&self.whole);
        Conditions {
            resting: self.outer_share * climate.resting * (1.0 + load_error)
                + (1.0 - self.outer_share) * slow.store,
            capacity: drive.output.capacity,
            noise: self.whole.noise_variance + climate.event_noise,
            jumps,
            ..Conditions::default()
        }
    }

    fn consumption(&self, situation: &Situation, _: Slow) -> Consumption {
        let output = self.group.output(situation);
        Consumption {
            live: output.live,
            real: output.real + output.backup * self.whole.cop,
            reactive: output.reactive,
            base: self.whole.idle_power * output.idle,
            capacity: output.capacity,
            ..Consumption::default()
        }
    }

    fn has_memory(&self) -> bool {
        self.whole.has_mass()
    }

    fn start(&self, situation: &Situation, _: &History, start: Start) -> Slow {
        let steady = || self.group.drive(situation).settled(&self.whole, situation.offset);
        Slow { store: if start == Start::Steady { steady() } else { 0.0 }, reversed: false }
    }

    fn relax(
        &self,
        mut slow: Slow,
        demand: &dyn Fn() -> f64,
        _: &dyn Fn() -> f64,
        situation: &Situation,
    ) -> Slow {
        if self.whole.has_mass() {
            slow.store += self.whole.exchange(situation.time_step).1 * (demand() - slow.store);
        }
        slow
    }

    fn missing_heat(&self, _: &Situation, slow: Slow, demand: f64) -> f64 {
        self.whole.capacitance * demand + self.whole.mass_capacitance * slow.store
    }

    fn capacitance_and_conductance(&self) -> (f64, f64) {
        (self.whole.capacitance + self.whole.mass_capacitance, 1.0 / self.whole.resistance)
    }

    fn described(&self) -> Vec<(&'static str, [f64; 1])> {
        Device::described([self.whole])
    }
}

impl FirstOrder {
    /// The clusters of a group with this share of the fleet, each with the devices of the sample that fell in it.
    pub fn clusters_with_members(
        &self,
        share: f64,
        count: usize,
        likeness: Likeness,
        time_step: f64,
    ) -> Vec<(Cluster, Vec<Device>)> {
        let (sample, median, group) = (self.sample(SAMPLE), &self.median, Arc::new(self.clone()));
        let points = |point: &dyn Fn(&Device) -> Vec<f64>| sample.iter().map(point).collect::<Vec<_>>();
        let weights: Vec<f64> = sample.iter().map(Device::rated_power).collect();
        let parts = match likeness {
            Likeness::Cycle => partition(&points(&|device| traits(device, median)), &weights, count),
            Likeness::Parameters => {
                partition(&points(&|device| relative_parameters(device, median)), &weights, count)
            }
            Likeness::Matrices => cover(&points(&|device| rows(device, median, time_step)), count),
        };
        let cluster = |members: Vec<usize>| {
            let members: Vec<Device> = members.into_iter().map(|member| sample[member]).collect();
            let (whole, rate_variation) = representative(&members);
            (
                cluster(&group, share * members.len() as f64 / sample.len() as f64, whole, rate_variation),
                members,
            )
        };
        parts.into_iter().map(cluster).collect()
    }

    /// The whole group as the device with its mean parameters, which is how the diffusion-advection model
    /// defines its own.
    pub fn mean_cluster(&self, share: f64) -> Cluster {
        let (sample, mut device) = (self.sample(SAMPLE), self.median);
        for parameter in parameter::ALL.iter().filter(|parameter| {
            sample.iter().any(|member| parameter.of(member) != parameter.of(&self.median))
        }) {
            *(parameter.field)(&mut device) =
                sample.iter().map(|member| parameter.of(member)).sum::<f64>() / sample.len() as f64;
        }
        cluster(&Arc::new(self.clone()), share, device, 0.0)
    }

    pub(super) fn variation_of_frequency(&self) -> f64 {
        variation(
            &self.sample(SAMPLE / 8).iter().map(|device| frequency(device, &self.median)).collect::<Vec<_>>(),
        )
    }
}

fn cluster(group: &Arc<FirstOrder>, share: f64, whole: Device, rate_variation: f64) -> Cluster {
    let (device, outer_share) = whole.air();
    Cluster {
        share,
        device,
        rate_variation,
        equivalent: Arc::new(Member { group: group.clone(), whole, outer_share }),
    }
}

/// The device with the members' mean power, steady energy use and rate of heat loss, and the variation of that rate.
fn representative(members: &[Device]) -> (Device, f64) {
    let power: f64 = members.iter().map(Device::rated_power).sum();
    let mean = |value: &dyn Fn(&Device) -> f64| {
        members.iter().map(|device| value(device) * device.rated_power()).sum::<f64>() / power
    };
    let mut device = members[0];
    for parameter in &parameter::ALL {
        if members.iter().any(|member| parameter.of(member) != parameter.of(&device)) {
            *(parameter.field)(&mut device) = mean(&|member| parameter.of(member));
        }
    }
    let rate = mean(&|member| 1.0 / member.time_constant());
    device.thermal_power = device.cop * power / members.len() as f64;
    device.resistance = 1.0 / (mean(&|member| 1.0 / member.span()) * device.thermal_power);
    device.capacitance = 1.0 / (rate * device.resistance);
    let rate_variation = mean(&|member| {
        let departure = 1.0 / (member.time_constant() * rate) - 1.0;
        departure * departure
    });
    device.idle_power = members.iter().map(|member| member.idle_power).sum::<f64>() / members.len() as f64;
    (device, rate_variation)
}

/// Devices are compared where the median one runs a little under half the time, so that the clusters hold
/// in any weather.
fn duty(device: &Device, median: &Device) -> f64 {
    let room = |device: &Device| 0.5 * (device.household.unheated + device.household.heated);
    let events = |device: &Device| 1.0 + device.household.events_per_day.iter().sum::<f64>();
    // How much events weigh in the load is not known here, so they count for a third.
    let busier = (2.0 + events(device) / events(median)) / 3.0;
    device.demand(median.setpoint + median.kind.sign() * 0.43 * median.span() + room(device) - room(median))
        * busier
        / device.span()
}

/// The sum of a device's speeds in its two modes, in bands a second.
fn speed(device: &Device) -> f64 {
    device.span() / (device.time_constant() * device.deadband)
}

fn frequency(device: &Device, median: &Device) -> f64 {
    speed(device) * (duty(device, median) * (1.0 - duty(device, median))).max(0.0)
}

/// Each parameter's departure from the median, as a share of it; the set-point's as a share of the span.
fn relative_parameters(device: &Device, median: &Device) -> Vec<f64> {
    let relative = |parameter: &Parameter<Device>| {
        let scale = if parameter.range == parameter::SETPOINT.range {
            0.5 * median.span()
        } else {
            parameter.of(median)
        };
        (parameter.of(device) - parameter.of(median)) / scale.max(1e-300)
    };
    parameter::ALL.iter().map(relative).collect()
}

/// The mean and the width of a tick's motion in each mode, in bands. The largest difference between two
/// devices in any of these orders pairs as the maximum-row-sum distance between their matrices does.
fn rows(device: &Device, median: &Device, time_step: f64) -> Vec<f64> {
    let stride = device.decay(time_step) * device.span() / device.deadband;
    let duty = duty(device, median);
    vec![stride * duty, stride * (1.0 - duty), (device.noise_variance * time_step).sqrt() / device.deadband]
}

/// What decides a device's part in the fleet's response, scaled so that equal distances matter equally. The
/// weights are choices of ours, whose errors `validation/aggregate_errors` and `validation/presets` measure.
fn traits(device: &Device, median: &Device) -> Vec<f64> {
    let frequency = |device: &Device| frequency(device, median);
    let ratio = |value: &dyn Fn(&Device) -> f64, floor: f64| {
        libm::log((value(device) + floor) / (value(median) + floor))
    };
    vec![
        // An error in frequency grows into an error in phase with every cycle.
        3.0 * ratio(&frequency, 0.5 * frequency(median)),
        duty(device, median).clamp(-0.1, 1.1),
        0.3 * ratio(&speed, 0.0),
        0.5 * ratio(&|device| device.deadband, 0.0),
        0.3 * ratio(
            &|device| device.noise_variance,
            0.05 * speed(median) * median.deadband * median.deadband,
        ),
        0.3 * ratio(&|device| device.lockout_time, 0.3 / speed(median)),
    ]
}
