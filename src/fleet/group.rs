//! A group of like devices.

use super::{
    household::{Event, Room},
    law::Law,
    parameter,
};
use crate::{
    device::{Backup, Cycle, Device, Performance, VoltageResponse},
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
    /// The same before its form is applied.
    base: Device,
    form: Form,
    /// The laws of the parameters that vary, by position in [`parameter::ALL`].
    varying: Vec<(usize, Law)>,
    pub voltage_response: VoltageResponse,
    pub performance: Performance,
    pub backup: Option<Backup>,
    pub room: Option<Room>,
    pub events: Vec<Event>,
    /// An ambient temperature and a capacity that replace whatever the inputs would give.
    pub(super) frozen: Option<(f64, f64)>,
}

/// How a group's laws describe its devices' thermal behaviour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// By resistance, capacitance and thermal power.
    Circuit,
    /// By the rate of heat loss, the span and the electric power.
    RateAndSpan,
    /// By the times on and off at this ambient temperature, and the electric power.
    Cycle { ambient: f64 },
}

impl Form {
    #[inline]
    fn apply(self, drawn: Device) -> Device {
        let powered = Device { thermal_power: drawn.thermal_power * drawn.cop, ..drawn };
        match self {
            Self::Circuit => drawn,
            Self::RateAndSpan => powered.with_rate_and_span(drawn.resistance, drawn.capacitance),
            Self::Cycle { ambient } => {
                powered.cycling(Cycle { on_time: drawn.resistance, off_time: drawn.capacitance }, ambient)
            }
        }
    }
}

impl Group {
    pub fn new(name: &str, mut base: Device, laws: [Law; parameter::ALL.len()], form: Form) -> Self {
        for (parameter, law) in parameter::ALL.iter().zip(&laws) {
            *(parameter.field)(&mut base) = law.quantile(0.5);
        }
        Self {
            name: name.into(),
            share: 1.0,
            median: form.apply(base),
            base,
            form,
            varying: laws.into_iter().enumerate().filter(|(_, law)| law.varies()).collect(),
            voltage_response: VoltageResponse::AIR_CONDITIONER,
            performance: Performance::Constant,
            backup: None,
            room: None,
            events: Vec::new(),
            frozen: None,
        }
    }

    pub fn varies(&self, parameter: &parameter::Parameter) -> bool {
        self.varying.iter().any(|&(index, _)| index == parameter.position())
    }

    /// The device with the nth varying parameter at the quantile `share(n)`.
    fn device(&self, share: impl Fn(usize) -> f64) -> Device {
        let mut device = self.base;
        for (nth, (index, law)) in self.varying.iter().enumerate() {
            *(parameter::ALL[*index].field)(&mut device) = law.quantile(share(nth));
        }
        self.finish(device)
    }

    #[inline(always)]
    fn finish(&self, drawn: Device) -> Device {
        let device = self.form.apply(drawn);
        if self.frozen.is_some() { Device { mass_capacitance: 0.0, ..device.air().0 } } else { device }
    }

    /// The device with every parameter at the same quantile.
    pub fn at_quantile(&self, share: f64) -> Device {
        self.device(|_| share)
    }

    /// A thermostat is read once a tick and acts a tick later. With ticks that take the median device
    /// across a fifth of its band, that makes cycles 30 % longer, and a water heater's energy 2 % greater.
    pub fn longest_tick(&self) -> f64 {
        0.2 * self.median.deadband * self.median.capacitance / self.median.thermal_power
    }

    /// The first and last deciles of what describes the group, by name. Parameters at their defaults are
    /// left out, so that a new one changes no description.
    pub fn deciles(&self) -> Vec<(String, [f64; 2])> {
        let deciles = [0.1, 0.9].map(|share| self.at_quantile(share));
        let given = parameter::ALL
            .iter()
            .filter(|parameter| !deciles.iter().all(|device| parameter.is_default(device)))
            .map(|parameter| (parameter.name, deciles.each_ref().map(|device| parameter.of(device))));
        [("share", [self.share; 2]), ("kind", [self.median.kind.sign(); 2])]
            .into_iter()
            .chain(given)
            .map(|(name, deciles)| (name.into(), deciles))
            .collect()
    }

    /// The random devices from number `first` on. A parameter's draw does not depend on which others vary.
    #[inline(always)]
    pub fn draw<const N: usize>(&self, stream: Stream, first: u64, devices: &mut [Device; N]) {
        let mut values = [0.0; N];
        devices.fill(self.base);
        for (index, law) in &self.varying {
            let stream = stream.fork(*index as u64);
            for (value, number) in values.iter_mut().zip(first..) {
                *value = stream.fork(number).uniform();
            }
            law.to_quantiles(&mut values);
            parameter::SET_EACH[*index](devices, &values);
        }
        if self.form != Form::Circuit || self.frozen.is_some() {
            devices.iter_mut().for_each(|device| *device = self.finish(*device));
        }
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
        (0..count).map(|point| self.device(|nth| shares[nth][point])).collect()
    }

    /// The group as an aggregate sees it at one moment: under an ambient and a capacity that never change,
    /// with `noise` more variance in place of its habits, and with its second masses held still.
    pub fn frozen(&self, ambient: f64, capacity: f64, noise: f64) -> Self {
        let mut group =
            Self { frozen: Some((ambient, capacity)), room: None, events: Vec::new(), ..self.clone() };
        group.base.noise_variance = (group.base.noise_variance + noise).max(0.0);
        group.median = group.at_quantile(0.5);
        group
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
