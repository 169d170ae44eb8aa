//! Drawing houses, and starting them as the weather before the start has left them.

use std::sync::Arc;

use super::{
    Arrays, House,
    constants::Constants,
    equations::{Effort, Moment, Temperatures},
    home::{HEATING, Home},
    schedule::Setpoints,
};
use crate::{
    physics::{AnyArrays, Drawn, GroupPhysics, Local, Order, Situation, Start, warm_up},
    random::Purpose,
    time::{DAY, HOUR},
    vector::{Field, set_bit},
    weather::{History, Weather},
};

/// What the houses met before some moment: a day taken as one, and then the hours of the next.
pub(super) struct Past(Vec<Moment>);

impl Past {
    pub fn new(house: &House, until: &Situation, history: &History) -> Self {
        let hour = |back: u32| until.earlier(history, until.time - f64::from(back) * HOUR, HOUR);
        let hours = (DAY / HOUR) as u32;
        let mean = (1..=hours).fold(Weather::NOMINAL, |mean, nth| {
            mean.towards(hour(hours + nth).weather, 1.0 / f64::from(nth))
        });
        let first = Situation { weather_before: mean, weather: mean, ..hour(hours + 1) };
        Self(
            [first]
                .into_iter()
                .chain((1..=hours).rev().map(hour))
                .map(|situation| house.moment(&situation))
                .collect(),
        )
    }

    /// Where it has left a house, and what the appliance did last.
    pub fn settle(&self, house: &House, home: &Home) -> (Temperatures, Effort) {
        let first = house.equilibrium(home, &self.0[0]);
        self.0[1..].iter().fold(first, |(before, _), moment| house.step(home, moment, before, HOUR))
    }
}

impl House {
    /// With the air and the mass at the set-point of the side that the weather calls for.
    pub(super) fn at_setpoint(&self, home: &Home, moment: &Moment) -> (Temperatures, usize) {
        let side = self.equilibrium(home, moment).1.side;
        let setpoint = self.setpoint(home, side, moment.time);
        (Temperatures { air: setpoint, mass: setpoint }, side)
    }

    pub(super) fn draw_block(&self, order: &Order) -> Drawn {
        let (words, duration) = (order.words(), self.warm_up().unwrap_or(0.0));
        let mut homes = self.laws.draw_words(order.seeds.stream(Purpose::Parameters), order.first, words);
        homes.iter_mut().for_each(|home| *home = self.finish(*home));
        let steady = order.start == Start::Steady;
        let first_step = if steady { self.warm_up_step(duration) } else { order.time_step };
        let flags = |used: bool| vec![0; if used { words } else { 0 }];
        let mut arrays = Arrays {
            constants: Arc::new(Constants::new(self, &homes, first_step)),
            local: Local::NOMINAL,
            setpoints: Setpoints::new(words),
            air: Field::zeros(words),
            mass: Field::zeros(words),
            drawn_water: Field::zeros(if self.tap_water.is_some() { words } else { 0 }),
            heating: flags(self.is_reversible()),
            charging: flags(self.tap_water.is_some()),
        };
        let past = Past::new(
            self,
            &Situation { time: order.situation.time - duration, ..order.situation },
            &order.history,
        );
        let (mut on, now) = (flags(true), self.moment(&order.situation));
        for slot in order.filled.clone() {
            let home = &homes[slot];
            let mut stream = order.seeds.stream(Purpose::Start).fork(u64::from(order.first) + slot as u64);
            let (temperatures, side, duty, departure) = match order.start {
                Start::Steady => {
                    let (temperatures, Effort { side, compressor, .. }) = past.settle(self, home);
                    let cycles = compressor > 0.0 && compressor < self.equipment.least_output();
                    let departure = if cycles { home.deadband * (stream.uniform() - 0.5) } else { 0.0 };
                    (temperatures, side, compressor / self.equipment.least_output(), departure)
                }
                Start::Synchronised { on_fraction, temperature_spread } => {
                    let (temperatures, side) = self.at_setpoint(home, &now);
                    (temperatures, side, on_fraction, temperature_spread * stream.normal())
                }
            };
            set_bit(&mut on, slot, stream.uniform() < duty);
            arrays.air[slot] = (temperatures.air + departure - self.median.setpoint) as f32;
            arrays.mass[slot] = (temperatures.mass - self.median.setpoint) as f32;
            if self.is_reversible() {
                set_bit(&mut arrays.heating, slot, side == HEATING);
            }
            if let Some(tap) = &self.tap_water {
                arrays.drawn_water[slot] = (tap.store * stream.uniform()) as f32;
            }
        }
        let mut arrays = AnyArrays::House(arrays);
        if steady {
            warm_up::run(self, order, duration, &mut arrays, &mut on);
        }
        if let (AnyArrays::House(arrays), true) = (&mut arrays, steady) {
            arrays.constants = Arc::new(Constants::new(self, &homes, order.time_step));
        }
        let has_lockout = self.laws.median.lockout_time > 0.0;
        Drawn::new(order, arrays, on, has_lockout, |slot| (homes[slot].idle_power, homes[slot].lockout_time))
    }
}
