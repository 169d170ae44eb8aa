//! Dividing a group into clusters, each of which one device can stand for.

use super::Likeness;
use crate::{
    device::Device,
    fleet::{Group, parameter},
};

/// How many devices stand for a group's laws while it is divided.
const SAMPLE: usize = 2048;
pub(crate) const CLUSTER_LIMIT: usize = 512;

/// Devices that an aggregate treats as identical.
#[derive(Clone, Debug)]
pub(crate) struct Cluster {
    pub group: usize,
    /// Its share of the fleet's devices.
    pub share: f64,
    pub whole: Device,
    /// The same as its air sees it, and the share of the air's conductance that leads to the ambient.
    pub device: Device,
    pub outer_share: f64,
    /// The squared coefficient of variation of its members' rates of heat loss.
    pub rate_variation: f64,
}

impl Cluster {
    /// At most `count` clusters.
    pub fn divide(
        index: usize,
        group: &Group,
        count: usize,
        likeness: Likeness,
        time_step: f64,
    ) -> Vec<Self> {
        Self::with_members(index, group, count, likeness, time_step)
            .into_iter()
            .map(|(cluster, _)| cluster)
            .collect()
    }

    /// The clusters, each with the devices of the group's sample that fell in it.
    pub fn with_members(
        index: usize,
        group: &Group,
        count: usize,
        likeness: Likeness,
        time_step: f64,
    ) -> Vec<(Self, Vec<Device>)> {
        let (sample, median) = (group.sample(SAMPLE), &group.median);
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
            (Self::of(index, group.share * members.len() as f64 / sample.len() as f64, &members), members)
        };
        parts.into_iter().map(cluster).collect()
    }

    /// A whole group as the device with its mean parameters, which is how the diffusion-advection model
    /// defines its own.
    pub fn mean(index: usize, group: &Group) -> Self {
        let (sample, mut device) = (group.sample(SAMPLE), group.median);
        for parameter in parameter::ALL.iter().filter(|parameter| {
            sample.iter().any(|member| parameter.of(member) != parameter.of(&group.median))
        }) {
            *(parameter.field)(&mut device) =
                sample.iter().map(|member| parameter.of(member)).sum::<f64>() / sample.len() as f64;
        }
        Self::new(index, group.share, device, 0.0)
    }

    /// The squared coefficient of variation of the frequency at which a group's devices cycle.
    pub fn period_variation(group: &Group) -> f64 {
        let frequencies: Vec<f64> =
            group.sample(SAMPLE / 8).iter().map(|device| frequency(device, &group.median)).collect();
        let mean = |value: &dyn Fn(f64) -> f64| {
            frequencies.iter().map(|&own| value(own)).sum::<f64>() / frequencies.len() as f64
        };
        let middle = mean(&|own| own);
        mean(&|own| (own / middle - 1.0) * (own / middle - 1.0))
    }

    /// The device with the members' mean power, steady energy use and rate of heat loss.
    fn of(group: usize, share: f64, members: &[Device]) -> Self {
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
        device.idle_power =
            members.iter().map(|member| member.idle_power).sum::<f64>() / members.len() as f64;
        Self::new(group, share, device, rate_variation)
    }

    fn new(group: usize, share: f64, whole: Device, rate_variation: f64) -> Self {
        let (device, outer_share) = whole.air();
        Self { group, share, whole, device, outer_share, rate_variation }
    }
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
    let relative = |parameter: &parameter::Parameter| {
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

/// Divides points around centres, each the point furthest from those before it, which keeps the widest
/// part within twice the least possible (Gonzalez).
fn cover(points: &[Vec<f64>], count: usize) -> Vec<Vec<usize>> {
    let mut nearest = vec![(f64::INFINITY, 0); points.len()];
    let mut parts = Vec::new();
    while parts.len() < count {
        let furthest = (0..points.len()).max_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0));
        let Some(centre) = furthest.filter(|&point| nearest[point].0 > 0.0) else { break };
        for (nearest, point) in nearest.iter_mut().zip(points) {
            let distance = point.iter().zip(&points[centre]).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            if distance < nearest.0 {
                *nearest = (distance, parts.len());
            }
        }
        parts.push(Vec::new());
    }
    nearest.iter().enumerate().for_each(|(point, &(_, part))| parts[part].push(point));
    parts
}

/// What decides a device's part in the fleet's response, scaled so that equal distances matter equally.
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

/// Divides weighted points by cutting, again and again, the part and the axis that scatter most.
fn partition(points: &[Vec<f64>], weights: &[f64], count: usize) -> Vec<Vec<usize>> {
    struct Part {
        members: Vec<usize>,
        scatter: f64,
        axis: usize,
        mean: f64,
    }
    let part = |members: Vec<usize>| {
        let sum =
            |value: &dyn Fn(usize) -> f64| members.iter().map(|&at| weights[at] * value(at)).sum::<f64>();
        let total = sum(&|_| 1.0);
        let along = |axis: usize| {
            let mean = sum(&|at| points[at][axis]) / total;
            (sum(&|at| (points[at][axis] - mean) * (points[at][axis] - mean)), axis, mean)
        };
        let widest = (0..points[0].len()).map(along).max_by(|a, b| a.0.total_cmp(&b.0));
        let (scatter, axis, mean) = widest.filter(|widest| widest.0 > 1e-16 * total).unwrap_or_default();
        Part { members, scatter, axis, mean }
    };
    let mut parts = vec![part((0..points.len()).collect())];
    while parts.len() < count {
        let widest = (0..parts.len()).max_by(|&a, &b| parts[a].scatter.total_cmp(&parts[b].scatter));
        let Some(widest) = widest.filter(|&index| parts[index].scatter > 0.0) else { break };
        let Part { members, axis, mean, .. } = parts.swap_remove(widest);
        let (low, high) = members.into_iter().partition(|&at| points[at][axis] < mean);
        parts.extend([part(low), part(high)]);
    }
    parts.into_iter().map(|part| part.members).collect()
}
