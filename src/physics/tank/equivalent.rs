//! The first-order device that stands for a cluster of tanks: their lower layer, with each draw as a jump.
//!
//! Beyond the demand at which that layer is as cold as the inlet, it stands for the heat that the upper lacks.

use std::sync::Arc;

use super::{
    COMPRESSOR, ELEMENT, Tank,
    equations::{HEAT_FACTORS, HEAT_PER_KELVIN, Moment, RATED_WATER, heat_factor},
    vessel::Vessel,
};
use crate::{
    device::{Device, Kind},
    laws::Parameters,
    physics::{
        Cluster, Conditions, Consumption, Curve, Equivalent, GroupPhysics, HABIT_PERIOD, Jump, Ramp,
        Situation, Slow, Start,
        clustering::{SAMPLE, divide, variation},
    },
    weather::History,
};

/// Its slow store is how far the upper layers are, in the mean, above the top of the band without an offset.
#[derive(Debug)]
struct Vessels {
    tank: Arc<Tank>,
    mean: Vessel,
    device: Device,
}

impl Tank {
    pub(super) fn lower_layer_of(&self, vessel: &Vessel) -> Device {
        let share = 1.0 - self.upper_share;
        Device {
            kind: Kind::Heating,
            setpoint: vessel.setpoint,
            deadband: vessel.deadband,
            resistance: 1.0 / (share * vessel.loss),
            capacitance: share * vessel.capacitance(),
            thermal_power: vessel.rated_power() * vessel.cop,
            cop: vessel.cop,
            noise_variance: 0.0,
            lockout_time: vessel.lockout_time,
            idle_power: vessel.idle_power,
            ..Device::TEXTBOOK
        }
    }

    pub(super) fn divide(&self, share: f64, count: usize) -> Vec<Cluster> {
        let (tank, sample) = (Arc::new(self.clone()), self.laws.sample(SAMPLE));
        let cluster = |members: Vec<Vessel>| {
            let mean_of = |value: &dyn Fn(&Vessel) -> f64| {
                members.iter().map(value).sum::<f64>() / members.len() as f64
            };
            let mut mean = members[0];
            Vessel::ALL.iter().for_each(|parameter| {
                *(parameter.field)(&mut mean) = mean_of(&|vessel| parameter.of(vessel))
            });
            let (device, share) =
                (self.lower_layer_of(&mean), share * members.len() as f64 / sample.len() as f64);
            Cluster {
                share,
                device,
                rate_variation: 0.0,
                equivalent: Arc::new(Vessels { tank: tank.clone(), mean, device }),
            }
        };
        // How busy it is, how much it holds, how soon it starts, and how fast it recovers.
        let traits = |vessel: &Vessel| {
            let hot = (vessel.setpoint - self.inlet.mean).max(1.0);
            let logarithms =
                [hot * vessel.litres, vessel.deadband * vessel.litres, vessel.rated_power() * vessel.cop]
                    .map(libm::log);
            [&[0.5 * vessel.usage][..], &logarithms].concat()
        };
        divide(&sample, count, traits, |vessel| 0.2 + vessel.usage).into_iter().map(cluster).collect()
    }

    pub(super) fn variation_of_usage(&self) -> f64 {
        variation(
            &self.examples.iter().map(|vessel| (0.2 + vessel.usage) / vessel.litres).collect::<Vec<_>>(),
        )
    }
}

impl Vessels {
    /// The upper layer's temperature, K.
    fn top(&self, slow: Slow) -> f64 {
        self.mean.setpoint + slow.store + 0.5 * self.mean.deadband
    }

    /// The share of the heater's output that ends up in the upper layer, which each run brings to the top of
    /// the band.
    fn passed_up(&self, moment: &Moment, slow: Slow) -> f64 {
        let lacking = self.tank.upper_share * (moment.offset - slow.store).max(0.0);
        lacking / (lacking + (1.0 - self.tank.upper_share) * RUN * self.mean.deadband)
    }

    /// The share of the draws' heat that comes from an upper layer which is hotter than the band now asks.
    fn flushed(&self, moment: &Moment, slow: Slow) -> f64 {
        (FLUSHING * (slow.store - moment.offset) / (self.top(slow) - moment.inlet).max(1.0)).clamp(0.0, 1.0)
    }

    /// The heat that the timetable's draws take, W.
    fn timetabled(&self, moment: &Moment, time_step: f64) -> f64 {
        let (from, length) = match time_step < HABIT_PERIOD {
            true => (moment.time - 0.5 * HABIT_PERIOD, HABIT_PERIOD),
            false => (moment.time, time_step),
        };
        self.tank.draws.timetabled(from, from + length) / length
            * self.tank.heat_per_litre(&self.mean, moment)
    }

    /// The compressor's heat, and the upper element's share of the time.
    fn levels(&self, moment: &Moment) -> Option<Curve> {
        let (vessel, share) = (&self.mean, self.tank.upper_share);
        let middle = vessel.setpoint + moment.offset;
        let spent = middle - moment.inlet;
        let warmest = middle - RATED_WATER + (HEAT_FACTORS.0 - 1.0) / HEAT_PER_KELVIN;
        let to = spent.max(warmest + 1.0);
        let compressor =
            Ramp { from: warmest, to, low: HEAT_FACTORS.0, high: heat_factor(RATED_WATER - middle + to) };
        // The element comes on at `upper_drop` and goes off at the set-point, by when the compressor has given
        // the lower layer a little.
        let per_kelvin = share / (1.0 - share);
        let [from, to] = [0.0, self.tank.upper_drop]
            .map(|drop| spent + UPPER_LEAD + per_kelvin * (0.5 * vessel.deadband + drop));
        self.tank.compressor.map(|_| Curve([compressor, Ramp { from, to, low: 0.0, high: 1.0 }]))
    }
}

/// By how much the upper element begins before the lower layer is spent, K; fitted to `heat-pump-tanks`.
const UPPER_LEAD: f64 = -3.0;
/// The lower layer is still warm when a draw begins, so it takes only this share of what it could from the upper.
const FLUSHING: f64 = 0.7;
/// The bands by which a run warms the lower layer while the upper catches up. Both are fitted to `storage-tanks`.
const RUN: f64 = 0.65;

impl Equivalent for Vessels {
    fn conditions(&self, situation: &Situation, slow: Slow, load_error: f64, may_jump: bool) -> Conditions {
        let (tank, vessel, moment) = (&*self.tank, &self.mean, self.tank.moment(situation));
        let (room, time_constant) = (moment.room_of(vessel), self.device.time_constant());
        let (kept, drawn) = (1.0 - self.passed_up(&moment, slow), 1.0 - self.flushed(&moment, slow));
        let timetabled = drawn * self.timetabled(&moment, situation.time_step);
        let [compressor, element] = [COMPRESSOR, ELEMENT].map(|channel| moment.ratings[channel].heat);
        let curve = self.levels(&moment).map(|levels| {
            levels.scaled(kept * compressor, element * vessel.element / self.device.thermal_power)
        });
        let mut conditions = Conditions {
            resting: (vessel.setpoint - room + timetabled * self.device.resistance) * (1.0 + load_error),
            capacity: curve.map_or(kept * element, |curve| curve.at(0.0)),
            curve,
            jumps: tank.jumps(vessel, &moment),
            ..Conditions::default()
        };
        // Draws are as many, and each takes less. Sizes go in steps, since a new one costs more than a new rate.
        let shrunk = (32.0 * drawn).ceil().max(1.0) / 32.0;
        for slot in &mut conditions.jumps {
            if let Some(jump) = slot {
                (jump.size, jump.rate) =
                    (jump.size * shrunk, jump.rate * drawn / shrunk * (1.0 + load_error));
            }
            if let Some(jump) =
                slot.take_if(|jump| !may_jump || jump.rate >= Jump::greatest_rate(situation.time_step))
            {
                conditions.resting += jump.rate * jump.size * time_constant;
                conditions.noise += jump.rate * jump.size * jump.size;
            }
        }
        conditions
    }

    fn consumption(&self, situation: &Situation, _: Slow) -> Consumption {
        let moment = self.tank.moment(situation);
        let (rating, levels) = (moment.ratings[self.tank.lower_channel()], self.levels(&moment));
        let element = moment.ratings[ELEMENT].real * self.mean.element / self.mean.rated_power();
        let curves = |Curve([compressor, upper]): Curve| {
            let levels = Curve([Ramp { low: 1.0, high: 1.0, ..compressor }, upper]);
            [levels.scaled(rating.real, element), levels.scaled(rating.reactive, 0.0)]
        };
        Consumption {
            live: situation.mains.is_live(),
            real: rating.real,
            reactive: rating.reactive,
            curves: levels.map(curves),
            base: self.mean.idle_power * self.tank.equipment().idle(&situation.mains),
            base_reactive: 0.0,
            capacity: rating.heat * levels.map_or(1.0, |levels| levels.at(0.0)),
        }
    }

    fn start(&self, situation: &Situation, _: &History, start: Start) -> Slow {
        Slow {
            store: if start == Start::Steady { situation.offset } else { -0.5 * self.mean.deadband },
            reversed: false,
        }
    }

    fn unseen_warmth(&self, slow: Slow, reading: f64) -> f64 {
        self.tank.upper_share * (self.top(slow) - self.mean.setpoint - reading)
    }

    fn relax(
        &self,
        slow: Slow,
        _: &dyn Fn() -> f64,
        running: &dyn Fn() -> f64,
        situation: &Situation,
    ) -> Slow {
        let (tank, vessel, moment) = (&*self.tank, &self.mean, self.tank.moment(situation));
        let heat = self.device.thermal_power
            * moment.ratings[tank.lower_channel()].heat
            * self.levels(&moment).map_or(1.0, |levels| levels.at(0.0));
        let random: f64 =
            tank.jumps(vessel, &moment).iter().flatten().map(|jump| jump.rate * jump.size).sum();
        let drawn = random * self.device.capacitance + self.timetabled(&moment, situation.time_step);
        let inflow = running() * heat * self.passed_up(&moment, slow) - drawn * self.flushed(&moment, slow);
        let (per_watt, gap) = (situation.time_step / vessel.capacitance(), moment.offset - slow.store);
        let caught_up = (inflow * per_watt / tank.upper_share).clamp(gap.min(0.0), gap.max(0.0));
        let lost = (vessel.loss * per_watt).min(1.0) * (self.top(slow) - moment.room_of(vessel));
        Slow { store: slow.store + caught_up - lost, ..slow }
    }

    fn missing_heat(&self, _: &Situation, slow: Slow, demand: f64) -> f64 {
        self.device.capacitance * demand - self.tank.upper_share * self.mean.capacitance() * slow.store
    }

    fn capacitance_and_conductance(&self) -> (f64, f64) {
        (self.mean.capacitance(), self.mean.loss)
    }

    fn described(&self) -> Vec<(&'static str, [f64; 1])> {
        Vessel::described([self.mean])
    }
}
