//! What the first-order devices of a group share in one tick.

use fearless_simd::{f32x16, prelude::*};

use super::{
    FirstOrder,
    drive::Drive,
    household::{EVENT_KINDS, Effect},
};
use crate::{
    physics::{GroupPhysics, Seeds, Situation},
    random::{LaneKey, Purpose, Stream},
    time::DAY,
    vector::Dither,
};

/// Temperatures are demands on the group's median device.
#[derive(Clone, Copy)]
pub(crate) struct Tick {
    /// Where a resting device settles.
    pub(super) resting: f32,
    /// The share of its thermal power that a running device gives, and the backup heater's part of that.
    capacity: f32,
    backup: f32,
    /// The middle of the band.
    offset: f32,
    /// The demand for each kelvin of warmth.
    pub(super) sign: f32,
    pub(super) noisy: bool,
    pub(super) noise: LaneKey,
    pub(super) habits: Option<Habits>,
    pub dither: Dither,
}

impl Tick {
    pub(super) fn new(group: &FirstOrder, situation: &Situation, seeds: Seeds, number: u64) -> Self {
        let (device, drive) = (&group.median, group.drive(situation));
        let slowest = device.resistance * (device.capacitance + device.mass_capacitance);
        Self {
            resting: device.demand(drive.ambient(device)) as f32,
            capacity: drive.output.capacity as f32,
            offset: (device.kind.sign() * situation.offset) as f32,
            backup: drive.output.backup as f32,
            sign: device.kind.sign() as f32,
            noisy: device.noise_variance > 0.0,
            noise: LaneKey::new(seeds.stream(Purpose::Noise).fork(number)),
            habits: Habits::new(
                group,
                &drive,
                situation.time_step,
                seeds.stream(Purpose::Events).fork(number),
            ),
            dither: Dither::new(situation.time_step / slowest, number),
        }
    }

    pub fn has_varying_power(&self) -> bool {
        self.backup > 0.0
    }

    #[inline(always)]
    pub(super) fn offset_with<S: Simd>(&self, local: f32x16<S>) -> f32x16<S> {
        local * self.sign + self.offset
    }

    /// Written so that it is exact both at nominal voltage and in an outage.
    #[inline(always)]
    pub(super) fn capacity_with<S: Simd>(&self, drive: f32x16<S>, element: f32x16<S>) -> f32x16<S> {
        drive * self.capacity + (element - drive) * self.backup
    }
}

/// What the households of one group share in one tick.
#[derive(Clone, Copy)]
pub(super) struct Habits {
    pub sign: f32,
    /// The weather's part in each room, and how far the heating has lifted it.
    pub indoors: Option<(f32, f32)>,
    /// `None` for a kind that the group lacks, or that never happens at this hour.
    pub events: [Option<EventTick>; EVENT_KINDS],
}

#[derive(Clone, Copy)]
pub(super) struct EventTick {
    /// How many fall in the tick, on average, for a household that has one a day.
    pub chance: f32,
    /// One takes a device the share `by_decay`·(its decay) + `fixed` of the way to `target`, or to its ambient.
    pub by_decay: f32,
    pub fixed: f32,
    pub target: Option<f32>,
    pub key: LaneKey,
}

impl Habits {
    /// `None` for a group that has none. `stream` is that of the group's events in this tick.
    pub fn new(group: &FirstOrder, drive: &Drive, time_step: f64, stream: Stream) -> Option<Self> {
        let event = |kind: usize| {
            let (effect, rate) = drive.events[kind].filter(|&(_, rate)| rate > 0.0)?;
            let (by_decay, fixed, target) = match effect {
                Effect::Leak(share) => {
                    (share * DAY / (group.median.decay(time_step) * group.median.time_constant()), 0.0, None)
                }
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
