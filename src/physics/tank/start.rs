//! Drawing tanks, and running them up to their start.

use std::sync::Arc;

use super::{Arrays, Tank, arrays::Constants, vessel::Vessel};
use crate::{
    physics::{AnyArrays, Drawn, GroupPhysics, Local, Order, Start, warm_up},
    random::Purpose,
    vector::{Coarse, Field, set_bit},
};

impl Tank {
    pub(super) fn draw_block(&self, order: &Order) -> Drawn {
        let (words, median) = (order.words(), &self.laws.median);
        let vessels = self.laws.draw_words(order.seeds.stream(Purpose::Parameters), order.first, words);
        let field = |of: &dyn Fn(&Vessel) -> f64| Coarse::of(&vessels, &self.examples, of);
        let constants = Constants {
            upper_share: self.upper_share as f32,
            has_compressor: self.compressor.is_some(),
            per_litre: field(&|vessel| 1.0 / vessel.litres),
            loss_rate: field(&|vessel| vessel.loss / vessel.capacitance()),
            setpoint: field(&|vessel| vessel.setpoint - median.setpoint),
            room: field(&|vessel| vessel.room - median.setpoint),
            half_band: field(&|vessel| 0.5 * vessel.deadband),
            usage: field(&|vessel| vessel.usage),
            element: field(&|vessel| vessel.element),
            compressor: field(&|vessel| vessel.compressor),
            compressor_heat: field(&|vessel| vessel.compressor * vessel.cop),
        };
        let (mut lower, mut upper, mut on) = (Field::zeros(words), Field::zeros(words), vec![0; words]);
        for slot in order.filled.clone() {
            let mut stream = order.seeds.stream(Purpose::Start).fork(u64::from(order.first) + slot as u64);
            let (band, offset) = (vessels[slot].deadband, order.situation.offset);
            let temperatures = match order.start {
                Start::Steady => [offset + band * (stream.uniform() - 0.5), offset + 0.5 * band],
                Start::Synchronised { on_fraction, temperature_spread } => {
                    set_bit(&mut on, slot, stream.uniform() < on_fraction);
                    [temperature_spread * stream.normal(); 2]
                }
            };
            [lower[slot], upper[slot]] = temperatures.map(|kelvin| kelvin as f32);
        }
        let (constants, pending, upper_calls) = (Arc::new(constants), Field::zeros(words), vec![0; words]);
        let mut arrays =
            AnyArrays::Tank(Arrays { constants, lower, upper, pending, upper_calls, local: Local::NOMINAL });
        if let (Some(duration), Start::Steady) = (self.warm_up(), order.start) {
            warm_up::run(self, order, duration, &mut arrays, &mut on);
        }
        Drawn::new(order, arrays, on, median.lockout_time > 0.0, |slot| {
            (vessels[slot].idle_power, vessels[slot].lockout_time)
        })
    }
}
