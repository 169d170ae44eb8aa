//! What the tanks of a group share in one tick.

use super::{Tank, equations::RATED_WATER, vessel::WATER};
use crate::{
    physics::{JUMP_KINDS, Seeds, Situation},
    random::{LaneKey, Purpose},
    time::DAY,
    vector::Dither,
};

/// Temperatures count from the median's set-point.
#[derive(Clone, Copy)]
pub(crate) struct Tick {
    pub(super) time_step: f32,
    pub(super) offset: f32,
    pub(super) upper_drop: f32,
    pub(super) inlet: f32,
    pub(super) room_excess: f32,
    pub(super) rated_water: f32,
    /// How far above the inlet the tap mixes its water.
    pub(super) mixed: f32,
    /// The litres that can flow in the tick, and those that every household begins to draw.
    pub(super) flow: f32,
    pub(super) timetabled: f32,
    /// For each kind of draw, how many fall in the tick for a usual household, and its litres.
    pub(super) draws: [(f32, f32); JUMP_KINDS],
    pub(super) kinds: usize,
    pub(super) key: LaneKey,
    /// By channel, the kelvin-litres that a rated watt gives in the tick.
    pub(super) heat: [f32; 2],
    pub dither: Dither,
}

impl Tick {
    pub fn has_varying_power(&self) -> bool {
        true
    }

    pub(super) fn new(tank: &Tank, situation: &Situation, seeds: Seeds, number: u64) -> Self {
        let (moment, time_step, median) = (tank.moment(situation), situation.time_step, &tank.laws.median);
        let draw = |nth: usize| {
            let kind = tank.draws.kinds.get(nth)?;
            Some((
                (kind.per_day * kind.hourly.at(situation.middle()) * time_step / DAY) as f32,
                kind.litres as f32,
            ))
        };
        // Whole microseconds, so that one tick ends exactly where the next begins.
        let [from, to] = [situation.time, situation.time + time_step].map(|time| (time * 1e6).round() / 1e6);
        Self {
            time_step: time_step as f32,
            offset: situation.offset as f32,
            upper_drop: tank.upper_drop as f32,
            inlet: (moment.inlet - median.setpoint) as f32,
            room_excess: moment.room_excess as f32,
            rated_water: (RATED_WATER - median.setpoint) as f32,
            mixed: (tank.draws.mixed_to - moment.inlet).max(0.0) as f32,
            flow: (tank.draws.flow * time_step) as f32,
            timetabled: tank.draws.timetabled(from, to) as f32,
            draws: std::array::from_fn(|nth| draw(nth).unwrap_or_default()),
            kinds: tank.draws.kinds.len(),
            key: LaneKey::new(seeds.stream(Purpose::Events).fork(number)),
            heat: moment.ratings.map(|rating| (rating.heat * time_step / WATER) as f32),
            dither: Dither::new(time_step * median.loss / median.capacitance(), number),
        }
    }
}
