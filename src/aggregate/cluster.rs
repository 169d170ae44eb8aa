//! Dividing a group into clusters, each of which one device can stand for.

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
    pub device: Device,
    /// The squared coefficient of variation of its members' rates of heat loss.
    pub rate_variation: f64,
}

impl Cluster {
    /// At most `count` clusters of devices that cycle alike.
    pub fn divide(index: usize, group: &Group, count: usize) -> Vec<Self> {
        let sample = group.sample(SAMPLE);
        let points: Vec<Vec<f64>> = sample.iter().map(|device| traits(device, &group.median)).collect();
        let weights: Vec<f64> = sample.iter().map(Device::rated_power).collect();
        let cluster = |members: Vec<usize>| {
            let members: Vec<Device> = members.into_iter().map(|member| sample[member]).collect();
            Self::of(index, group.share * members.len() as f64 / sample.len() as f64, &members)
        };
        partition(&points, &weights, count).into_iter().map(cluster).collect()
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
        Self { group, share, device, rate_variation }
    }
}

/// What decides a device's part in the fleet's response, scaled so that equal distances matter equally.
fn traits(device: &Device, median: &Device) -> Vec<f64> {
    // Judged where the median device runs a little under half the time, so the clusters hold in any weather.
    let ambient = median.setpoint + median.kind.sign() * 0.43 * median.span();
    let duty = |device: &Device| device.demand(ambient) / device.span();
    let speed = |device: &Device| device.span() / (device.time_constant() * device.deadband);
    let frequency = |device: &Device| speed(device) * (duty(device) * (1.0 - duty(device))).max(0.0);
    let ratio = |value: &dyn Fn(&Device) -> f64, floor: f64| {
        libm::log((value(device) + floor) / (value(median) + floor))
    };
    vec![
        // An error in frequency grows into an error in phase with every cycle.
        3.0 * ratio(&frequency, 0.5 * frequency(median)),
        duty(device).clamp(-0.1, 1.1),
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
