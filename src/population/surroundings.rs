//! Rooms, random events and second thermal masses: vector passes that only the groups which have them pay for.

use fearless_simd::{f32x16, prelude::*};

use super::{
    block::{Block, Field, Thermostats},
    kernel::{Tick, load},
};
use crate::{
    device::Device,
    fleet::{Drive, EVENT_KINDS, Effect, Group},
    random::{LaneKey, Stream},
};

/// What differs between the surroundings of a block's devices. A field is empty if its feature is unused.
pub(super) struct Surroundings {
    /// Each room's unheated and heated temperature, in kelvin above the median set-point.
    rooms: [Field; 2],
    events_per_day: Vec<Field>,
    /// The share of their difference that the air and the mass each take on in a tick.
    exchange: [Field; 2],
}

/// What the households of one group share in one tick.
#[derive(Clone, Copy)]
pub(super) struct Habits {
    sign: f32,
    /// The weather's part in each room, and how far the heating has lifted it.
    indoors: Option<(f32, f32)>,
    events: [Option<EventTick>; EVENT_KINDS],
}

#[derive(Clone, Copy)]
struct EventTick {
    /// How many fall in the tick, on average, for a household that has one a day.
    chance: f32,
    /// One takes a device the share `by_decay`·(its decay) + `fixed` of the way to `target`, or to its ambient.
    by_decay: f32,
    fixed: f32,
    target: Option<f32>,
    key: LaneKey,
}

impl Surroundings {
    pub fn new(group: &Group, words: usize) -> Self {
        let field = |used: bool| Field::zeros(if used { words } else { 0 });
        Self {
            rooms: [(); 2].map(|()| field(group.room.is_some())),
            events_per_day: group.events.iter().map(|_| field(true)).collect(),
            exchange: [(); 2].map(|()| field(group.median.has_mass())),
        }
    }

    pub fn fill(&mut self, slot: usize, device: &Device, group: &Group, time_step: f64) {
        if group.room.is_some() {
            self.rooms[0][slot] = (device.household.unheated - group.median.setpoint) as f32;
            self.rooms[1][slot] = (device.household.heated - group.median.setpoint) as f32;
        }
        self.events_per_day
            .iter_mut()
            .zip(device.household.events_per_day)
            .for_each(|(field, count)| field[slot] = count as f32);
        if device.has_mass() {
            let (air, mass) = device.exchange(time_step);
            (self.exchange[0][slot], self.exchange[1][slot]) = (air as f32, mass as f32);
        }
    }
}

impl Habits {
    /// `None` for a group that has none. `stream` is that of the group's events in this tick.
    pub fn new(group: &Group, drive: &Drive, time_step: f64, stream: Stream) -> Option<Self> {
        let event = |kind: usize| {
            let (effect, rate) = drive.events[kind]?;
            let (by_decay, fixed, target) = match effect {
                Effect::Leak(share) => (
                    share * 86_400.0 / (group.median.decay(time_step) * group.median.time_constant()),
                    0.0,
                    None,
                ),
                Effect::Exchange(share, temperature) => {
                    (0.0, share, Some(group.median.demand(temperature) as f32))
                }
            };
            let key = LaneKey::new(stream.fork(kind as u64));
            Some(EventTick {
                chance: (rate * time_step) as f32,
                by_decay: by_decay as f32,
                fixed: fixed as f32,
                target,
                key,
            })
        };
        group.has_habits().then(|| Self {
            sign: group.median.kind.sign() as f32,
            indoors: drive.indoors.map(|indoors| (indoors.weather as f32, indoors.heating as f32)),
            events: std::array::from_fn(event),
        })
    }
}

impl Block {
    /// Adds to a tick what each device's own room and events do. The main pass has given it the median's room.
    #[inline(always)]
    pub(super) fn live_in<S: Simd>(&mut self, simd: S, tick: &Tick, habits: &Habits) {
        let constants = &*self.constants;
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let mut events: Vec<_> = Vec::with_capacity(EVENT_KINDS);
        for (event, per_day) in habits.events.iter().flatten().zip(&constants.surroundings.events_per_day) {
            events.push((event, per_day, event.key.draws(simd, constants.first)));
        }
        for (word, demand) in self.demand.0.iter_mut().enumerate() {
            let (mut resting, mut shifts, mut values) =
                ([f32x16::splat(simd, tick.resting); 4], [zero; 4], [zero; 4]);
            for part in 0..4 {
                values[part] = load(simd, demand, part);
                if let Some((weather, heating)) = habits.indoors {
                    let [unheated, heated] = &constants.surroundings.rooms;
                    let unheated = load(simd, &unheated.0[word], part) + weather;
                    let lift = load(simd, &heated.0[word], part) - unheated;
                    resting[part] =
                        (unheated + lift.simd_gt(zero).select(lift, zero) * heating) * habits.sign;
                    values[part] +=
                        load(simd, &constants.decay.0[word], part) * (resting[part] - tick.resting);
                }
                if let Thermostats::Own { shift, .. } = &constants.thermostat {
                    shifts[part] = load(simd, &shift.0[word], part);
                }
            }
            for (event, per_day, draws) in &mut events {
                for (part, draw) in draws.uniform().into_iter().enumerate() {
                    // Rounding at random keeps the mean, even when a long tick holds several events.
                    let count = (load(simd, &per_day.0[word], part) * event.chance + draw).floor();
                    let share =
                        count * (load(simd, &constants.decay.0[word], part) * event.by_decay + event.fixed);
                    let target = match event.target {
                        Some(target) => f32x16::splat(simd, target),
                        None => resting[part],
                    };
                    values[part] +=
                        share.simd_lt(one).select(share, one) * (target - shifts[part] - values[part]);
                }
            }
            for (value, part) in values.into_iter().zip(&mut demand.0) {
                value.store_array(part);
            }
        }
    }

    /// Passes a tick's heat between each device's air and its second mass.
    #[inline(always)]
    pub(super) fn exchange_heat<S: Simd>(&mut self, simd: S) {
        let [to_air, to_mass] = &self.constants.surroundings.exchange;
        for word in 0..self.mass.0.len() {
            for part in 0..4 {
                let mass = load(simd, &self.mass.0[word], part);
                let difference = mass - self.true_demands(simd, word, part);
                let air =
                    load(simd, &self.demand.0[word], part) + difference * load(simd, &to_air.0[word], part);
                air.store_array(&mut self.demand.0[word].0[part]);
                (mass - difference * load(simd, &to_mass.0[word], part))
                    .store_array(&mut self.mass.0[word].0[part]);
            }
        }
    }
}
