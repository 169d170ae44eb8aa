//! A water heater: two layers, an element in each or a compressor on the lower, and draws that take time.
//! `docs/methods/tanks.md` gives the equations.

mod arrays;
mod equations;
mod equivalent;
mod file;
mod start;
mod tick;
mod vessel;

use std::sync::Arc;

pub(crate) use arrays::Arrays;
pub(super) use file::keys;
pub(crate) use tick::Tick;
use vessel::Vessel;

use super::{
    AnyTick, CHANNELS, Cluster, Drawn, Fineness, GroupPhysics, Likeness, Order, Seeds, Situation, SteadyPower,
};
use crate::{
    device::Device,
    equipment::Equipment,
    laws::{Laws, Parameters, Profile},
    random::Stream,
};

/// The channels of power.
const COMPRESSOR: usize = 0;
const ELEMENT: usize = 1;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tank {
    laws: Laws<Vessel>,
    /// Tanks that cover the laws evenly.
    examples: Arc<[Vessel]>,
    median: Device,
    /// The share of the water that lies above the upper element.
    upper_share: f64,
    /// How far below the set-point the upper element comes on, K.
    upper_drop: f64,
    compressor: Option<Equipment>,
    /// Kelvin in its room for each kelvin outdoors.
    outdoor_coupling: f64,
    inlet: Inlet,
    draws: Draws,
}

/// The cold water, which follows the season.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Inlet {
    mean: f64,
    swing: f64,
    /// In seconds since 1 January.
    coldest: f64,
}

#[derive(Clone, Debug, PartialEq)]
struct Draws {
    /// What the tap makes of hotter water by adding cold, K. Litres are counted at the tap.
    mixed_to: f64,
    /// Litres a second.
    flow: f64,
    kinds: Vec<DrawKind>,
    /// Draws that every household makes each day: the time of day, and litres.
    timetable: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
struct DrawKind {
    per_day: f64,
    litres: f64,
    /// With a mean of 1.
    hourly: Profile,
}

impl GroupPhysics for Tank {
    fn median(&self) -> &Device {
        &self.median
    }

    fn event_noise(&self, situation: &Situation) -> f64 {
        let jumps = self.jumps(&self.laws.median, &self.moment(situation));
        jumps.iter().flatten().map(|jump| jump.rate * jump.size * jump.size).sum()
    }

    fn has_habits(&self) -> bool {
        true
    }

    /// Long enough for most tanks to have had a draw and recovered from it.
    fn warm_up(&self) -> Option<f64> {
        Some(16.0 * 3600.0)
    }

    /// Chosen by the error against a population of each preset, which falls little beyond it.
    fn resolution(&self) -> Option<Fineness> {
        Some(Fineness { clusters: 24, cells_per_half_band: 12 })
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(
            "each tank has an upper layer, which an aggregate holds only in the mean: in the hours after the set-point moves the power may be off by 6 percent",
        )
    }

    fn has_jumps(&self) -> bool {
        !self.draws.kinds.is_empty()
    }

    fn equipment(&self) -> Equipment {
        self.compressor.unwrap_or(Equipment::ELEMENT)
    }

    fn element_channel(&self) -> Option<usize> {
        Some(ELEMENT)
    }

    fn efforts(&self, situation: &Situation) -> [f64; CHANNELS] {
        let [compressor, element] = self.ratings(situation);
        [compressor.real, element.real, 0.0, 0.0]
    }

    fn is_needed(&self, situation: &Situation) -> bool {
        let vessel = &self.laws.median;
        self.has_jumps()
            || !self.draws.timetable.is_empty()
            || self.moment(situation).room_of(vessel) < vessel.setpoint + situation.offset
    }

    /// A tank is there to carry its household through the hardest hours, so the day's mean counts.
    fn is_overloaded(&self, situation: &Situation) -> bool {
        let (vessel, moment) = (&self.laws.median, self.moment(situation));
        let most = vessel.element * moment.ratings[ELEMENT].heat
            + vessel.compressor * vessel.cop * moment.ratings[COMPRESSOR].heat;
        most > 0.0 && self.load(vessel, &moment, self.draws.mean_flow(vessel)) > most
    }

    fn steady_power(&self, count: usize) -> SteadyPower {
        let (tank, sample) = (self.clone(), self.laws.sample(count));
        Arc::new(move |situation, _| {
            let moment = tank.moment(situation);
            sample.iter().map(|vessel| tank.steady_power_of(vessel, &moment)).sum::<f64>()
                / sample.len() as f64
        })
    }

    fn deciles(&self) -> Vec<(&'static str, [f64; 2])> {
        Vessel::described([0.1, 0.9].map(|share| self.laws.at_quantile(share)))
    }

    fn first_drawn(&self, stream: Stream) -> Vec<(&'static str, [f64; 1])> {
        self.laws
            .draw_words(stream, 0, 1)
            .into_iter()
            .flat_map(|vessel| Vessel::described([vessel]))
            .collect()
    }

    fn draw(&self, order: &Order) -> Drawn {
        self.draw_block(order)
    }

    fn tick(&self, situation: &Situation, seeds: Seeds, number: u64) -> AnyTick {
        AnyTick::Tank(Tick::new(self, situation, seeds, number))
    }

    fn clusters(&self, share: f64, count: usize, _: Likeness, _: f64) -> Vec<Cluster> {
        self.divide(share, count)
    }

    fn period_variation(&self) -> f64 {
        self.variation_of_usage()
    }
}
