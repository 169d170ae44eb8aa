//! A house: air and a mass, with sun, gains and a thermostat for each season, and one appliance that heats it,
//! cools it or does both. `docs/methods/houses.md` gives the equations.

mod arrays;
mod constants;
mod equations;
mod equivalent;
mod file;
mod home;
mod pass;
mod schedule;
mod start;
mod tick;

use std::sync::Arc;

pub(crate) use arrays::Arrays;
pub(super) use file::keys;
use home::{COOLING, HEATING, Home, SIGNS, THERMAL_POWER};
use schedule::Setback;
pub(crate) use tick::Tick;

use super::{
    AnyTick, CHANNELS, Cluster, Drawn, Fineness, GroupPhysics, Likeness, Order, Seeds, Situation, SteadyPower,
};
use crate::{
    device::Device,
    equipment::{Compressor, Equipment, Mains},
    laws::{Laws, Parameters, Profile},
    random::Stream,
    weather::Weather,
};

/// The channels of power besides the compressor's two, which are numbered as the sides are.
const BACKUP: usize = 2;
const TAP_WATER: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct House {
    laws: Laws<Home>,
    /// Homes that cover the laws evenly.
    examples: Arc<[Home]>,
    median: Device,
    sides: [Side; 2],
    equipment: Equipment,
    /// The kelvin over which an inverter's output rises, from the edge of the band at which it stops.
    modulation: f64,
    /// The weather that the equipment is sized for, unless its thermal power is given.
    design: Option<Weather>,
    /// With a mean of 1.
    hourly_gains: Profile,
    /// A factor on the aperture, since walls and windows catch more of a low sun than the horizontal does.
    hourly_sun: Profile,
    /// The shares of the gains and of the sun that go to the mass, and not to the air.
    gains_to_mass: f64,
    sun_to_mass: f64,
    backup: Option<Backup>,
    tap_water: Option<TapWater>,
    /// K²/s.
    noise_variance: f64,
}

/// Cooling or heating.
#[derive(Clone, Debug, PartialEq)]
struct Side {
    served: Served,
    setback: Option<Setback>,
    compressor: Compressor,
}

/// What holds a set-point.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Served {
    Device,
    /// Something not electric, which is never too weak.
    Other,
    Nothing,
}

/// Resistance heat, which comes in over the second half of `droop` kelvin beyond full output.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Backup {
    /// Of the thermal power.
    share: f64,
    droop: f64,
    /// The outdoor temperature above which it is locked out, K.
    below: f64,
}

/// A cylinder that the compressor recharges, before all else, when `store` joules have been drawn from it.
#[derive(Clone, Debug, PartialEq)]
struct TapWater {
    /// With a mean of 1.
    hourly: Profile,
    store: f64,
    compressor: Compressor,
}

impl House {
    fn serves(&self, side: usize) -> bool {
        self.sides[side].served == Served::Device
    }

    fn is_reversible(&self) -> bool {
        self.serves(COOLING) && self.serves(HEATING)
    }

    /// Whether all that it draws is a fixed rating on the first channel, which needs no pass to be summed.
    fn has_fixed_power(&self) -> bool {
        !self.serves(HEATING)
            && self.equipment.least_output() >= 1.0
            && self.backup.is_none()
            && self.tap_water.is_none()
    }

    /// The side that its equivalents have unless they are reversed.
    fn first_side(&self) -> usize {
        if self.serves(HEATING) { HEATING } else { COOLING }
    }

    /// The demand, from the middle of the band, at which the compressor has started and gives all that it can.
    fn full_output_at(&self, half_band: f64) -> f64 {
        if self.equipment.least_output() < 1.0 {
            half_band.max(self.modulation - half_band)
        } else {
            half_band
        }
    }

    /// From a home's drawn numbers to those that its equations use.
    fn finish(&self, drawn: Home) -> Home {
        let size = drawn.size;
        let mut home = Home {
            size: 1.0,
            resistance: drawn.resistance / size,
            mass_resistance: drawn.mass_resistance / size,
            capacitance: drawn.capacitance * size,
            mass_capacitance: drawn.mass_capacitance * size,
            gains: drawn.gains * size,
            aperture: drawn.aperture * size,
            thermal_power: drawn.thermal_power * size,
            ..drawn
        };
        for (depth, side) in home.setbacks.iter_mut().zip(&self.sides) {
            if side.setback.as_ref().is_none_or(|setback| home.reluctance >= setback.share) {
                *depth = 0.0;
            }
        }
        // Thermostats keep the two bands from overlapping.
        home.setpoints[COOLING] = home.setpoints[COOLING].max(home.setpoints[HEATING] + home.deadband);
        if let Some(design) = self.design {
            let loss = |side: usize| home.outer() * SIGNS[side] * (design.temperature - home.setpoints[side]);
            // As is the custom, a heating load takes no credit for gains.
            let loads = [loss(COOLING) + home.gains + home.aperture * design.sun, loss(HEATING)];
            home.thermal_power = home.sizing * loads[self.design_side(design)];
        }
        home.thermal_power = home.thermal_power.clamp(THERMAL_POWER.range.min, THERMAL_POWER.range.max);
        home
    }

    fn design_side(&self, design: Weather) -> usize {
        let is_hot = design.temperature > self.laws.median.setpoints[HEATING];
        if self.serves(COOLING) && (is_hot || !self.serves(HEATING)) { COOLING } else { HEATING }
    }

    fn sample(&self, count: usize) -> Vec<Home> {
        self.laws.sample(count).into_iter().map(|drawn| self.finish(drawn)).collect()
    }

    fn median_home(&self) -> Home {
        self.finish(self.laws.median)
    }
}

impl GroupPhysics for House {
    fn median(&self) -> &Device {
        &self.median
    }

    fn event_noise(&self, _: &Situation) -> f64 {
        0.0
    }

    fn has_habits(&self) -> bool {
        true
    }

    fn needs_sun(&self) -> bool {
        self.laws.median.aperture > 0.0
    }

    /// A few cycles, in which the air finds its place. The mass starts from a plainer model's two days.
    fn warm_up(&self) -> Option<f64> {
        Some(2.0 * 3600.0)
    }

    /// Chosen by the error against a population of each preset, which falls little beyond it.
    fn resolution(&self) -> Option<Fineness> {
        Some(Fineness { clusters: 128, cells_per_half_band: 8 })
    }

    fn coasts(&self) -> bool {
        true
    }

    fn has_jumps(&self) -> bool {
        false
    }

    fn equipment(&self) -> Equipment {
        self.equipment
    }

    fn element_channel(&self) -> Option<usize> {
        self.backup.map(|_| BACKUP)
    }

    fn efforts(&self, situation: &Situation) -> [f64; CHANNELS] {
        self.ratings(situation).map(|rating| rating.real)
    }

    fn is_needed(&self, situation: &Situation) -> bool {
        let moment = self.moment(&Situation { mains: Mains::NOMINAL, ..*situation });
        self.tap_water.is_some()
            || self.examples.iter().any(|home| self.equilibrium(home, &moment).1.compressor > 0.0)
    }

    /// The mass carries a house through the hardest hours, so only falling far short counts.
    fn is_overloaded(&self, situation: &Situation) -> bool {
        let (home, moment) = (self.median_home(), self.moment(situation));
        let (state, effort) = self.equilibrium(&home, &moment);
        let demand =
            SIGNS[effort.side] * (state.air - self.setpoint(&home, effort.side, moment.time) - moment.offset);
        effort.compressor > 0.0 && demand > home.deadband + 5.0
    }

    fn steady_power(&self, count: usize) -> SteadyPower {
        let (house, sample) = (self.clone(), self.sample(count));
        Arc::new(move |situation, _| {
            let moment = house.moment(situation);
            sample.iter().map(|home| house.steady_power_of(home, &moment)).sum::<f64>() / sample.len() as f64
        })
    }

    fn deciles(&self) -> Vec<(&'static str, [f64; 2])> {
        Home::described([0.1, 0.9].map(|share| self.finish(self.laws.at_quantile(share))))
    }

    fn first_drawn(&self, stream: Stream) -> Vec<(&'static str, [f64; 1])> {
        self.laws
            .draw_words(stream, 0, 1)
            .into_iter()
            .flat_map(|drawn| Home::described([self.finish(drawn)]))
            .collect()
    }

    fn draw(&self, order: &Order) -> Drawn {
        self.draw_block(order)
    }

    fn tick(&self, situation: &Situation, seeds: Seeds, number: u64) -> AnyTick {
        AnyTick::House(Tick::new(self, situation, seeds, number))
    }

    fn clusters(&self, share: f64, count: usize, _: Likeness, _: f64) -> Vec<Cluster> {
        self.divide(share, count)
    }

    fn period_variation(&self) -> f64 {
        self.variation_of_speed()
    }
}
