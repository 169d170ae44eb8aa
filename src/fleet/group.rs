//! A group of like devices, and the conditions that they share in one tick.

use super::{Inputs, law::Law, parameter};
use crate::{
    device::{Device, SteadyCycle, Supply, VoltageResponse},
    random::Stream,
};

/// Devices of one kind whose parameters follow the same laws.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub name: String,
    /// Its share of the fleet's devices.
    pub share: f64,
    /// The device with every parameter at its median.
    pub median: Device,
    /// The laws of the parameters that vary, by position in [`parameter::ALL`].
    varying: Vec<(usize, Law)>,
    pub voltage_response: VoltageResponse,
    /// An ambient temperature and a capacity that replace whatever the inputs would give.
    frozen: Option<(f64, f64)>,
}

/// What the inputs mean to every device of a group during one tick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Drive {
    /// K.
    pub ambient: f64,
    /// The share of its rated thermal power that a running device delivers.
    pub capacity: f64,
    pub supply: Supply,
}

impl Group {
    pub fn new(name: &str, mut median: Device, laws: [Law; parameter::ALL.len()]) -> Self {
        for (parameter, law) in parameter::ALL.iter().zip(&laws) {
            *(parameter.field)(&mut median) = law.quantile(0.5);
        }
        let varying = laws.into_iter().enumerate().filter(|(_, law)| law.varies()).collect();
        Self {
            name: name.into(),
            share: 1.0,
            median,
            varying,
            voltage_response: VoltageResponse::AIR_CONDITIONER,
            frozen: None,
        }
    }

    pub fn varies(&self, parameter: &parameter::Parameter) -> bool {
        self.varying.iter().any(|&(index, _)| parameter::ALL[index].key == parameter.key)
    }

    /// The device with each varying parameter at the quantile `share(nth varying, position in ALL)`.
    #[inline]
    fn device(&self, mut share: impl FnMut(usize, usize) -> f64) -> Device {
        let mut device = self.median;
        for (nth, (index, law)) in self.varying.iter().enumerate() {
            *(parameter::ALL[*index].field)(&mut device) = law.quantile(share(nth, *index));
        }
        device
    }

    /// The device with every parameter at the same quantile.
    pub fn at_quantile(&self, share: f64) -> Device {
        self.device(|_, _| share)
    }

    /// A random device. A parameter's draw does not depend on which others vary.
    pub fn draw(&self, stream: Stream) -> Device {
        self.device(|_, index| stream.fork(index as u64).uniform())
    }

    /// Up to `count` devices that cover the laws evenly (a Hammersley set), for taking means.
    pub fn sample(&self, count: usize) -> Vec<Device> {
        const PRIMES: [usize; 15] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];
        let count = if self.varying.is_empty() { 1 } else { count };
        // Ranks, not the radical inverses themselves, so that each parameter's own law is met exactly.
        let shares: Vec<Vec<f64>> = (0..self.varying.len())
            .map(|nth| {
                let mut order: Vec<usize> = (0..count).collect();
                if nth > 0 {
                    order.sort_by_cached_key(|&point| radical_inverse(point, PRIMES[nth - 1]).to_bits());
                }
                let mut shares = vec![0.0; count];
                for (rank, point) in order.into_iter().enumerate() {
                    shares[point] = (rank as f64 + 0.5) / count as f64;
                }
                shares
            })
            .collect();
        (0..count).map(|point| self.device(|nth, _| shares[nth][point])).collect()
    }

    /// The group under conditions that never change, with `noise` more noise variance.
    pub fn frozen(&self, ambient: f64, capacity: f64, noise: f64) -> Self {
        let mut group = Self { frozen: Some((ambient, capacity)), ..self.clone() };
        group.median.noise_variance = (group.median.noise_variance + noise).max(0.0);
        group
    }

    pub fn drive(&self, inputs: &Inputs) -> Drive {
        let supply = self.voltage_response.at(inputs.voltage);
        let (ambient, capacity) = self.frozen.unwrap_or((inputs.ambient_temperature, 1.0));
        Drive { ambient, capacity: if supply.live { capacity } else { 0.0 }, supply }
    }
}

impl Drive {
    /// The stationary cycle of `device` with its set-point moved by `offset`.
    pub fn steady_cycle(&self, device: &Device, offset: f64, time_step: f64) -> SteadyCycle {
        SteadyCycle::new(device, device.demand(self.ambient - offset), self.capacity, time_step)
    }
}

fn radical_inverse(mut index: usize, base: usize) -> f64 {
    let (mut inverse, mut place) = (0.0, 1.0);
    while index > 0 {
        place /= base as f64;
        inverse += (index % base) as f64 * place;
        index /= base;
    }
    inverse
}
