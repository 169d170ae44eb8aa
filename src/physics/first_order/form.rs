//! The three ways in which a group's laws may give its devices' thermal behaviour.

use crate::{
    device::{Cycle, Device, parameter::electric_power},
    input::Range,
    laws::{Laws, Parameter, Parameters},
    random::Stream,
};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    /// By the resistance, capacitance and thermal power that the devices have already.
    Circuit,
    RateAndSpan(Laws<Rated>),
    /// At this ambient temperature, K.
    Cycle {
        laws: Laws<Timed>,
        ambient: f64,
    },
}

/// The rate of heat loss, 1/s; how far from the ambient running takes the device, K; and its electric power, W.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rated {
    loss_rate: f64,
    span: f64,
    electric_power: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Timed {
    cycle: Cycle,
    electric_power: f64,
}

/// Both take the draws of the resistance, the capacitance and the thermal power, which they replace.
const DRAW_OF_RESISTANCE: usize = 2;
const HALF_CYCLE: Range = Range::new(30.0, 864_000.0, "s");

impl Parameters for Rated {
    const ALL: &[Parameter<Self>] = &[
        Parameter::new(
            "lossRate",
            "loss_rate_per_min",
            Range::new(1e-6 / 60.0, 1.0 / 60.0, "1/s"),
            1.0 / 60.0,
            |given| &mut given.loss_rate,
        ),
        Parameter::new("span", "span_K", Range::new(0.1, 10_000.0, "K"), 1.0, |given| &mut given.span),
        electric_power("electricPower", |given| &mut given.electric_power),
    ];
    const FIRST_DRAW: usize = DRAW_OF_RESISTANCE;
    const DEFAULT: Self = Self { loss_rate: 0.0, span: 0.0, electric_power: 0.0 };
}

impl Parameters for Timed {
    const ALL: &[Parameter<Self>] = &[
        Parameter::new("onTime", "on_time_min", HALF_CYCLE, 60.0, |given| &mut given.cycle.on_time),
        Parameter::new("offTime", "off_time_min", HALF_CYCLE, 60.0, |given| &mut given.cycle.off_time),
        electric_power("electricPower", |given| &mut given.electric_power),
    ];
    const FIRST_DRAW: usize = DRAW_OF_RESISTANCE;
    const DEFAULT: Self = Self { cycle: Cycle { on_time: 0.0, off_time: 0.0 }, electric_power: 0.0 };
}

fn powered(device: Device, electric_power: f64) -> Device {
    Device { thermal_power: electric_power * device.cop, ..device }
}

impl Rated {
    fn complete(self, device: Device) -> Device {
        powered(device, self.electric_power).with_rate_and_span(self.loss_rate, self.span)
    }
}

impl Timed {
    fn complete(self, device: Device, ambient: f64) -> Device {
        powered(device, self.electric_power).cycling(self.cycle, ambient)
    }
}

impl Form {
    /// As [`Laws::draws`].
    pub fn draws(&self) -> Vec<usize> {
        match self {
            Self::Circuit => Vec::new(),
            Self::RateAndSpan(laws) => laws.draws().collect(),
            Self::Cycle { laws, .. } => laws.draws().collect(),
        }
    }

    /// `device` with the thermal behaviour at the quantiles `share`, which is as for [`Laws::at`].
    pub fn at(&self, device: Device, share: impl Fn(usize) -> f64) -> Device {
        match self {
            Self::Circuit => device,
            Self::RateAndSpan(laws) => laws.at(share).complete(device),
            Self::Cycle { laws, ambient } => laws.at(share).complete(device, *ambient),
        }
    }

    /// Gives the devices from number `first` on their random thermal behaviour.
    pub fn draw<const N: usize>(&self, stream: Stream, first: u64, devices: &mut [Device; N]) {
        fn drawn<T: Parameters, const N: usize>(laws: &Laws<T>, stream: Stream, first: u64) -> [T; N] {
            let mut drawn = [laws.median; N];
            laws.draw(stream, first, &mut drawn);
            drawn
        }
        match self {
            Self::Circuit => {}
            Self::RateAndSpan(laws) => {
                devices
                    .iter_mut()
                    .zip(drawn::<_, N>(laws, stream, first))
                    .for_each(|(device, given)| *device = given.complete(*device));
            }
            Self::Cycle { laws, ambient } => {
                devices
                    .iter_mut()
                    .zip(drawn::<_, N>(laws, stream, first))
                    .for_each(|(device, given)| *device = given.complete(*device, *ambient));
            }
        }
    }
}
