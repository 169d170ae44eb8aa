//! What a fleet is and can store, summed over an aggregate's clusters.

use super::{Aggregate, layout::Layout};
use crate::{
    device::Kind,
    fleet::{Inputs, Weather},
    physics::Situation,
};

/// A fleet as one store of energy, for planning over hours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Battery {
    /// J for each kelvin that all set-points move.
    pub capacity: f64,
    /// The share of the stored energy that leaks away in a second.
    pub leakage: f64,
}

impl Aggregate {
    fn at_nominal_voltage(&self, weather: Weather) -> Situation {
        self.situation(&Inputs { voltage: 1.0, ..self.state.inputs }.in_weather(weather))
    }

    /// The sum of a value over the clusters, from each one's number and layout.
    fn sum(&self, value: impl Fn(usize, &Layout) -> f64) -> f64 {
        self.fixed.parts.iter().enumerate().map(|(index, (layout, _))| value(index, layout)).sum()
    }

    /// W, were every device to run at nominal voltage.
    pub(crate) fn installed_power(&self) -> f64 {
        self.installed_power_in(self.state.inputs.weather())
    }

    pub(crate) fn installed_power_in(&self, weather: Weather) -> f64 {
        let nominal = self.at_nominal_voltage(weather);
        self.sum(|index, layout| {
            layout.cluster.share * self.rated_power(layout) * self.consumption(index, &nominal).real
        })
    }

    /// The kind of device that has most of the installed power.
    pub(crate) fn leading_kind(&self) -> Kind {
        let signed = self
            .sum(|index, layout| self.kind(index).sign() * layout.cluster.share * self.rated_power(layout));
        if signed >= 0.0 { Kind::Cooling } else { Kind::Heating }
    }

    /// The band, K, the sum of a device's speeds in its two modes, K/s, and its lockout, s: means, by installed power.
    pub(crate) fn typical_device(&self) -> (f64, f64, f64) {
        let mean = |value: &dyn Fn(usize, &Layout) -> f64| {
            let weight = |layout: &Layout| layout.cluster.share * self.rated_power(layout);
            self.sum(|index, layout| weight(layout) * value(index, layout))
                / self.sum(|_, layout| weight(layout))
        };
        let speed = |_, layout: &Layout| layout.cluster.device.span() / layout.cluster.device.time_constant();
        (
            mean(&|_, layout| layout.cluster.device.deadband),
            mean(&speed),
            mean(&|_, layout| layout.cluster.device.lockout_time),
        )
    }

    /// The electric energy that moves a joule of heat in every device, were the whole fleet of this cluster.
    fn effort(&self, index: usize, layout: &Layout, nominal: &Situation) -> f64 {
        let consumption = self.consumption(index, nominal);
        self.rated_power(layout) * consumption.real
            / (consumption.capacity * layout.cluster.device.thermal_power)
    }

    pub(crate) fn stored_energy(&self) -> f64 {
        let (present, nominal) = (self.present(), self.at_nominal_voltage(self.state.inputs.weather()));
        self.sum(|index, layout| {
            let missing =
                layout.cluster.equivalent.missing_heat(&present, self.slow(index), self.mean_demand(index));
            -layout.cluster.share * self.effort(index, layout, &nominal) * missing
        })
    }

    pub(crate) fn battery(&self) -> Battery {
        self.battery_in(self.state.inputs.weather())
    }

    pub(crate) fn battery_in(&self, weather: Weather) -> Battery {
        let nominal = self.at_nominal_voltage(weather);
        let [capacity, conductance] = [0, 1].map(|which| {
            self.sum(|index, layout| {
                let both: [f64; 2] = layout.cluster.equivalent.capacitance_and_conductance().into();
                layout.cluster.share * self.effort(index, layout, &nominal) * both[which]
            })
        });
        Battery { capacity, leakage: conductance / capacity }
    }
}
