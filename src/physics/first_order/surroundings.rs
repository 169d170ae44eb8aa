//! Rooms, random events and second thermal masses: vector passes that only the groups which have them pay for.

use fearless_simd::{f32x16, prelude::*};

use super::{
    Arrays,
    constants::Surroundings,
    household::EVENT_KINDS,
    tick::{Habits, Tick},
};
use crate::{
    random::LaneDraws,
    vector::{Dither, Field, ahead, fetch_all},
};

impl Arrays {
    /// Adds to a tick what each device's own room and events do. The main pass has given it the median's room.
    #[inline(always)]
    pub(super) fn add_habits<S: Simd>(
        &mut self,
        simd: S,
        first: u32,
        following: Option<&Self>,
        tick: &Tick,
        habits: &Habits,
    ) {
        let constants = &*self.constants;
        let Surroundings { rooms, events_per_day, .. } = &constants.surroundings;
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let mut draws: [Option<LaneDraws<S>>; EVENT_KINDS] = [const { None }; EVENT_KINDS];
        for (draws, event) in draws.iter_mut().zip(&habits.events) {
            if let Some(event) = event {
                *draws = Some(event.key.draws(simd, first));
            }
        }
        let words = self.demand.0.len();
        for (word, demand) in self.demand.0.iter_mut().enumerate() {
            let soon = following
                .map(|block| ahead(&constants.surroundings, &block.constants.surroundings, word, words));
            if let Some((Surroundings { rooms: Some([unheated, heated]), .. }, word)) = soon {
                fetch_all!(word; unheated, heated);
            }
            // The main pass computes too little to hide the wait for its numbers, so this one fetches them.
            if let Some(Self { demand, constants, .. }) = following {
                fetch_all!(word; demand, constants.decay, constants.gain);
            }
            let (decay, shift) = (&constants.decay.0[word], constants.thermostat.shift.word(word));
            let (mut resting, mut values) = ([f32x16::splat(simd, tick.resting); 4], [zero; 4]);
            for (part, value) in values.iter_mut().enumerate() {
                *value = demand.vector(simd, part);
            }
            if let (Some((weather, heating)), Some([unheated, heated])) = (habits.indoors, rooms) {
                let (unheated, heated) =
                    (unheated.vectors(simd, word, 1.0, weather), heated.vectors(simd, word, 1.0, 0.0));
                for part in 0..4 {
                    let (unheated, lift) = (unheated[part], heated[part] - unheated[part]);
                    resting[part] =
                        (unheated + lift.simd_gt(zero).select(lift, zero) * heating) * habits.sign;
                    values[part] = tick
                        .dither
                        .add(values[part], decay.vector(simd, part) * (resting[part] - tick.resting));
                }
            }
            for (kind, per_day) in events_per_day.iter().enumerate() {
                let (Some(event), Some(draws)) = (&habits.events[kind], &mut draws[kind]) else { continue };
                if let Some((surroundings, word)) = soon {
                    surroundings.events_per_day.get(kind).inspect(|per_day| per_day.fetch(word));
                }
                let expected = per_day.vectors(simd, word, event.chance, tick.dither.for_chance());
                for (part, draw) in draws.uniform().into_iter().enumerate() {
                    // Rounding at random keeps the mean, even when a long tick holds several events.
                    let count = (expected[part] + draw).trunc();
                    let share = count * (decay.vector(simd, part) * event.by_decay + event.fixed);
                    let target = match event.target {
                        Some(target) => f32x16::splat(simd, target),
                        None => resting[part],
                    };
                    values[part] += share.simd_lt(one).select(share, one)
                        * (target - shift.vector(simd, part) - values[part]);
                }
            }
            for (value, part) in values.into_iter().zip(&mut demand.0) {
                value.store_array(part);
            }
        }
    }

    /// Passes a tick's heat between each device's air and its second mass.
    #[inline(always)]
    pub(super) fn exchange_heat<S: Simd>(
        &mut self,
        simd: S,
        debt: Option<&Field>,
        following: Option<&Self>,
        dither: Dither,
    ) {
        let [to_air, to_mass] = &self.constants.surroundings.exchange;
        for word in 0..self.mass.0.len() {
            if let Some(following) = following {
                let (block, word) = ahead(self, following, word, self.mass.0.len());
                let [to_air, to_mass] = &block.constants.surroundings.exchange;
                fetch_all!(word; block.mass, to_air, to_mass);
            }
            for part in 0..4 {
                let mass = self.mass.vector(simd, word, part);
                let demand = self.demand.vector(simd, word, part);
                let difference = match debt {
                    Some(debt) => mass - (demand + debt.vector(simd, word, part)),
                    None => mass - demand,
                };
                let air = dither.add(demand, difference * to_air.vector(simd, word, part));
                air.store_array(&mut self.demand.0[word].0[part]);
                dither
                    .add(mass, -(difference * to_mass.vector(simd, word, part)))
                    .store_array(&mut self.mass.0[word].0[part]);
            }
        }
    }
}
