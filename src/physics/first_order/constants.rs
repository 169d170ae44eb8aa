//! What never changes about a block of first-order devices.

use super::FirstOrder;
use crate::{
    device::{Device, Kind},
    vector::{Coarse, Field},
};

/// Copies of a population share them.
pub(super) struct Constants {
    pub kind: Kind,
    /// The share of the way to its equilibrium that a device covers in a tick.
    pub decay: Field,
    /// How much running for a tick lowers the demand, K.
    pub gain: Field,
    /// The rated electric power, and the rated thermal power if there is a backup heater; in power units.
    pub power: Vec<u32>,
    pub thermal_power: Vec<u32>,
    pub thermostat: Thermostats,
    pub surroundings: Surroundings,
}

/// Set-points, bands and noise, which are mostly the same across a group.
pub(super) struct Thermostats {
    pub half_band: Field,
    /// The standard deviation that a tick adds.
    pub noise: Field,
    /// The device's set-point as a demand on the group's median device.
    pub shift: Field,
}

impl Constants {
    /// A field that all devices share has one word, however many the block has.
    #[inline(always)]
    pub fn thermostats_may_differ(&self) -> bool {
        let Thermostats { half_band, noise, shift } = &self.thermostat;
        [half_band, noise, shift].iter().any(|field| field.0.len() == self.decay.0.len())
    }
}

/// What differs between the surroundings of a block's devices. What is unused is empty.
pub(super) struct Surroundings {
    /// Each room's unheated and heated temperature, in kelvin above the median set-point.
    pub rooms: Option<[Coarse; 2]>,
    pub events_per_day: Vec<Coarse>,
    /// The share of their difference that the air and the mass each take on in a tick.
    pub exchange: [Field; 2],
}

impl Surroundings {
    pub fn new(group: &FirstOrder, words: usize) -> Self {
        let [least, greatest] = [0.0, 1.0].map(|share| group.at_quantile(share).household);
        let room = |least: f64, greatest: f64| {
            Coarse::new(least - group.median.setpoint, greatest - group.median.setpoint, words)
        };
        let rate =
            |kind: usize| Coarse::new(least.events_per_day[kind], greatest.events_per_day[kind], words);
        Self {
            rooms: group
                .room
                .as_ref()
                .map(|_| [room(least.unheated, greatest.unheated), room(least.heated, greatest.heated)]),
            events_per_day: (0..group.events.len()).map(rate).collect(),
            exchange: [(); 2].map(|()| Field::zeros(if group.median.has_mass() { words } else { 0 })),
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, slot: usize, device: &Device, group: &FirstOrder, time_step: f64) {
        if let Some([unheated, heated]) = &mut self.rooms {
            unheated.set(slot, device.household.unheated - group.median.setpoint);
            heated.set(slot, device.household.heated - group.median.setpoint);
        }
        for (field, count) in self.events_per_day.iter_mut().zip(device.household.events_per_day) {
            field.set(slot, count);
        }
        if device.has_mass() {
            let (air, mass) = device.exchange(time_step);
            (self.exchange[0][slot], self.exchange[1][slot]) = (air as f32, mass as f32);
        }
    }
}
