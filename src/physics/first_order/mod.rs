//! The literature's device: one thermal mass, or two, under an on/off thermostat. It may stand in a room
//! and meet random events. `docs/methods/population.md` gives the equations.

mod arrays;
mod constants;
mod drive;
mod equivalent;
mod file;
mod form;
mod household;
mod start;
mod surroundings;
mod tick;

use std::sync::Arc;

pub(crate) use arrays::Arrays;
pub(super) use file::keys;
use form::Form;
use household::{Event, Room};
pub(crate) use tick::Tick;

use super::{
    AnyTick, CHANNELS, Cluster, Drawn, GroupPhysics, Likeness, Order, Seeds, Situation, SteadyPower,
};
use crate::{
    device::Device,
    equipment::{Backup, Equipment, Performance, VoltageResponse},
    laws::{Lattice, Laws, Parameters},
    random::Stream,
    vector::WORD,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FirstOrder {
    /// The device with every parameter at its median, and the same as its air sees it.
    pub median: Device,
    air: Device,
    laws: Laws<Device>,
    form: Form,
    equipment: Equipment,
    performance: Performance,
    backup: Option<Backup>,
    room: Option<Room>,
    events: Vec<Event>,
    /// An ambient temperature and a capacity that replace whatever the inputs would give.
    frozen: Option<(f64, f64)>,
}

impl FirstOrder {
    /// Devices with no more than their resistance, capacitance and thermal power.
    pub fn plain(laws: Laws<Device>) -> Self {
        Self::new(laws, Form::Circuit)
    }

    fn new(laws: Laws<Device>, form: Form) -> Self {
        let median = form.at(laws.median, |_| 0.5);
        Self {
            median,
            air: median.air().0,
            laws,
            form,
            equipment: Equipment::responding(VoltageResponse::AIR_CONDITIONER),
            performance: Performance::Constant,
            backup: None,
            room: None,
            events: Vec::new(),
            frozen: None,
        }
    }

    #[inline(always)]
    fn finish(&self, device: Device) -> Device {
        if self.frozen.is_some() { Device { mass_capacitance: 0.0, ..device.air().0 } } else { device }
    }

    /// The device with every parameter at the same quantile.
    fn at_quantile(&self, share: f64) -> Device {
        self.at(|_| share)
    }

    fn at(&self, share: impl Fn(usize) -> f64 + Copy) -> Device {
        self.finish(self.form.at(self.laws.at(share), share))
    }

    /// The random devices from number `first` on.
    #[inline(always)]
    pub fn draw_devices<const N: usize>(&self, stream: Stream, first: u64, devices: &mut [Device; N]) {
        self.laws.draw(stream, first, devices);
        self.form.draw(stream, first, devices);
        if self.frozen.is_some() {
            devices.iter_mut().for_each(|device| *device = self.finish(*device));
        }
    }

    /// Up to `count` devices that cover the laws evenly.
    pub fn sample(&self, count: usize) -> Vec<Device> {
        Lattice::new(self.laws.draws().chain(self.form.draws()), count)
            .points()
            .map(|point| self.at(point))
            .collect()
    }

    /// The group as an aggregate sees it at one moment: under an ambient and a capacity that never change,
    /// with `noise` more variance in place of its habits, and with its second masses held still.
    pub fn frozen(&self, ambient: f64, capacity: f64, noise: f64) -> Self {
        let mut group =
            Self { frozen: Some((ambient, capacity)), room: None, events: Vec::new(), ..self.clone() };
        group.laws.median.noise_variance = (group.laws.median.noise_variance + noise).max(0.0);
        group.median = group.at_quantile(0.5);
        group.air = group.median;
        group
    }
}

impl GroupPhysics for FirstOrder {
    #[allow(clippy::misnamed_getters, reason = "a thermostat sees only the air")]
    fn median(&self) -> &Device {
        &self.air
    }

    fn event_noise(&self, situation: &Situation) -> f64 {
        self.drive(situation).climate(&self.median).event_noise
    }

    fn has_habits(&self) -> bool {
        self.room.is_some() || !self.events.is_empty()
    }

    fn has_jumps(&self) -> bool {
        self.events.iter().any(|event| matches!(event.effect, household::Effect::Exchange(..)))
    }

    fn equipment(&self) -> Equipment {
        self.equipment
    }

    fn element_channel(&self) -> Option<usize> {
        self.backup.map(|_| 1)
    }

    /// The first channel holds rated electric power, and the second the thermal power behind a backup heater.
    fn efforts(&self, situation: &Situation) -> [f64; CHANNELS] {
        let output = self.output(situation);
        [output.real, output.backup, 0.0, 0.0]
    }

    fn is_needed(&self, situation: &Situation) -> bool {
        let drive = self.drive(situation);
        [0.5, 0.001, 0.999]
            .into_iter()
            .any(|share| drive.beyond_band(&self.at_quantile(share), situation.offset) > 0.0)
    }

    fn is_overloaded(&self, situation: &Situation) -> bool {
        let drive = self.drive(situation);
        drive.output.live
            && drive.beyond_band(&self.median, situation.offset) > drive.output.capacity * self.median.span()
    }

    fn steady_power(&self, count: usize) -> SteadyPower {
        let (group, sample) = (self.clone(), self.sample(count));
        Arc::new(move |situation, time_step| {
            group.drive(situation).steady_power(&sample, time_step) / sample.len() as f64
        })
    }

    fn deciles(&self) -> Vec<(&'static str, [f64; 2])> {
        let parameters = Device::described([0.1, 0.9].map(|share| self.at_quantile(share)));
        [vec![("kind", [self.median.kind.sign(); 2])], parameters].concat()
    }

    fn first_drawn(&self, stream: Stream) -> Vec<(&'static str, [f64; 1])> {
        let mut devices = [self.median; WORD];
        self.draw_devices(stream, 0, &mut devices);
        devices.into_iter().flat_map(|device| Device::described([device])).collect()
    }

    fn draw(&self, order: &Order) -> Drawn {
        start::Drawing::new(self, order).block()
    }

    fn tick(&self, situation: &Situation, seeds: Seeds, number: u64) -> AnyTick {
        AnyTick::FirstOrder(Tick::new(self, situation, seeds, number))
    }

    fn clusters(&self, share: f64, count: usize, likeness: Likeness, time_step: f64) -> Vec<Cluster> {
        self.clusters_with_members(share, count, likeness, time_step)
            .into_iter()
            .map(|(cluster, _)| cluster)
            .collect()
    }

    fn period_variation(&self) -> f64 {
        self.variation_of_frequency()
    }
}
