//! What every kind of appliance has to say of a whole group.

use std::sync::Arc;

use super::{AnyTick, CHANNELS, Cluster, Drawn, Likeness, Order, Seeds, Situation};
use crate::{device::Device, equipment::Equipment, random::Stream};

/// How finely an aggregate divides a group.
#[derive(Clone, Copy)]
pub(crate) struct Fineness {
    pub clusters: usize,
    pub cells_per_half_band: usize,
}

/// The power, W, that a group's mean device settles to in a situation, with ticks of the length given.
pub(crate) type SteadyPower = Arc<dyn Fn(&Situation, f64) -> f64 + Send + Sync>;

pub(crate) trait GroupPhysics {
    /// The median appliance as its thermostat sees it. Temperatures are held relative to its set-point.
    fn median(&self) -> &Device;

    /// The variance that events add to the median's demand, K²/s.
    fn event_noise(&self, situation: &Situation) -> f64;

    /// Whether the time of day matters.
    fn has_habits(&self) -> bool;

    /// Whether its results are wrong without `solarIrradiance`.
    fn needs_sun(&self) -> bool {
        false
    }

    /// For how long it is run before a steady start, s, if it has no stationary state in closed form.
    fn warm_up(&self) -> Option<f64> {
        None
    }

    /// The tick of a warm-up that lasts `duration`: short enough for little overshoot, whatever the run's own.
    fn warm_up_step(&self, duration: f64) -> f64 {
        duration / (duration / (0.5 * self.longest_tick()).clamp(10.0, 300.0)).ceil()
    }

    /// The resolution that suits its equivalents, if that does not follow from their noise.
    fn resolution(&self) -> Option<Fineness> {
        None
    }

    /// A thermostat is read once a tick and acts a tick later. With ticks that take the median device
    /// across a fifth of its band, that makes cycles 30 % longer, and a water heater's energy 2 % greater.
    fn longest_tick(&self) -> f64 {
        let median = self.median();
        0.2 * median.deadband * median.capacitance / median.thermal_power
    }

    /// Whether in mild weather its devices rest for hours, each until a moment that no cluster can know.
    fn coasts(&self) -> bool {
        false
    }

    /// What its equivalents are known to miss, and by how much.
    fn caveat(&self) -> Option<&'static str> {
        None
    }

    /// Whether its equivalents may give jumps.
    fn has_jumps(&self) -> bool;

    /// What draws the power of every channel but that of [`Self::element_channel`].
    fn equipment(&self) -> Equipment;

    /// The channel of its resistance heat, if it has any besides its equipment.
    fn element_channel(&self) -> Option<usize>;

    /// The real power for each watt in a channel, at nominal voltage.
    fn efforts(&self, situation: &Situation) -> [f64; CHANNELS];

    /// Whether one device in a thousand would ever start, if the situation lasted.
    fn is_needed(&self, situation: &Situation) -> bool;

    /// Whether the median device could not reach its band, however long it ran.
    fn is_overloaded(&self, situation: &Situation) -> bool;

    /// It is made from about `count` devices that cover the laws evenly.
    fn steady_power(&self, count: usize) -> SteadyPower;

    /// The first and last deciles of the parameters that are not at their defaults, by name.
    fn deciles(&self) -> Vec<(&'static str, [f64; 2])>;

    /// Those parameters of the first word of devices that `stream` gives, device by device.
    fn first_drawn(&self, stream: Stream) -> Vec<(&'static str, [f64; 1])>;

    /// Draws a block of devices and their start.
    fn draw(&self, order: &Order) -> Drawn;

    /// What the vector pass of tick `number` needs.
    fn tick(&self, situation: &Situation, seeds: Seeds, number: u64) -> AnyTick;

    /// At most `count` clusters of like devices, whose shares sum to `share`.
    fn clusters(&self, share: f64, count: usize, likeness: Likeness, time_step: f64) -> Vec<Cluster>;

    /// The squared coefficient of variation of the frequency at which the devices cycle.
    fn period_variation(&self) -> f64;
}
