//! The numbers that differ from tank to tank.

use crate::{device::parameter as device, input::Range, laws::Parameters};

/// J/K in a litre of water.
pub(super) const WATER: f64 = 4180.0;

/// One tank, in SI but for its litres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Vessel {
    pub litres: f64,
    /// The conductance to its room.
    pub loss: f64,
    pub setpoint: f64,
    pub deadband: f64,
    /// The power of either element.
    pub element: f64,
    /// The electric power of its compressor, if it has one, and that one's rated COP.
    pub compressor: f64,
    pub cop: f64,
    /// Its room when it is 10 °C outdoors.
    pub room: f64,
    /// A factor on how often its household draws water.
    pub usage: f64,
    pub lockout_time: f64,
    pub idle_power: f64,
}

type Parameter = crate::laws::Parameter<Vessel>;

pub(super) const VOLUME: Parameter =
    Parameter::new("volume", "volume_L", Range::new(5.0, 10_000.0, "L"), 1.0, |v| &mut v.litres);
pub(super) const LOSS: Parameter =
    Parameter::new("loss", "loss_W_per_K", Range::new(0.05, 100.0, "W/K"), 1.0, |v| &mut v.loss);
pub(super) const SETPOINT: Parameter = Parameter::like(device::SETPOINT, "setpoint", |v| &mut v.setpoint);
pub(super) const DEADBAND: Parameter = Parameter::like(device::DEADBAND, "deadband", |v| &mut v.deadband);
pub(super) const ELEMENT: Parameter =
    Parameter::new("element", "element_kW", Range::new(0.0, 1e5, "W"), 1e3, |v| &mut v.element);
pub(super) const COMPRESSOR: Parameter = device::electric_power("compressor", |v| &mut v.compressor);
pub(super) const COP: Parameter = Parameter::like(device::COP, "cop", |v| &mut v.cop);
pub(super) const ROOM: Parameter = Parameter::like(device::UNHEATED, "room", |v| &mut v.room);
pub(super) const USAGE: Parameter =
    Parameter::new("usage", "household", Range::new(0.0, 20.0, ""), 1.0, |v| &mut v.usage);
pub(super) const LOCKOUT_TIME: Parameter =
    Parameter::like(device::LOCKOUT_TIME, "lockoutTime", |v| &mut v.lockout_time);
pub(super) const IDLE_POWER: Parameter =
    Parameter::like(device::IDLE_POWER, "idlePower", |v| &mut v.idle_power);

impl Parameters for Vessel {
    const ALL: &[Parameter] =
        &[USAGE, VOLUME, SETPOINT, LOSS, DEADBAND, ELEMENT, COMPRESSOR, COP, ROOM, LOCKOUT_TIME, IDLE_POWER];
    const DEFAULT: Self = Self {
        litres: 0.0,
        loss: 0.0,
        setpoint: 0.0,
        deadband: 0.0,
        element: 0.0,
        compressor: 0.0,
        cop: 1.0,
        room: 0.0,
        usage: 1.0,
        lockout_time: 0.0,
        idle_power: 0.0,
    };
}

impl Vessel {
    /// J/K.
    pub fn capacitance(&self) -> f64 {
        WATER * self.litres
    }

    /// The electric power of what heats its lower layer, W.
    pub fn rated_power(&self) -> f64 {
        if self.compressor > 0.0 { self.compressor } else { self.element }
    }
}
