//! The arrays of the units that can spread their devices over buses.

use super::plant::AT_START;
use crate::{
    fleet::{
        Inputs,
        buses::{self, BusInputs, Buses},
    },
    table::{FileFormat, Output, Variable, any, real},
};

pub const FORMAT: FileFormat = FileFormat {
    built_in: &[],
    is_literal: buses::is_count,
    read: buses::read,
    check: |text| Buses::from_text(text).map(drop),
};

variables! { pub TABLE:
    VOLTAGE = Variable::input(1_000_000, "busVoltage", real(1.0, Inputs::VOLTAGE), "Multiplies voltage on one bus").per_bus();
    FREQUENCY = Variable::input(2_000_000, "busFrequency", real(0.0, Inputs::FREQUENCY), "Frequency on one bus; 0 takes frequency").per_bus();
    OFFSET = Variable::input(3_000_000, "busSetpointOffset", real(0.0, Inputs::OFFSET), "Added to the set-points on one bus").per_bus();
    POWER = Variable::output(Output::BusPower, "busPower", any("W"), AT_START, "Real power on one bus").per_bus();
    REACTIVE_POWER = Variable::output(Output::BusReactivePower, "busReactivePower", any("var"), AT_START, "Reactive power on one bus").per_bus();
}

/// The values of one of the inputs above.
pub fn array<'a>(inputs: &'a mut BusInputs, variable: &Variable) -> &'a mut [f64] {
    match variable.reference {
        reference if reference == VOLTAGE.reference => &mut inputs.voltage,
        reference if reference == FREQUENCY.reference => &mut inputs.frequency,
        _ => &mut inputs.setpoint_offset,
    }
}
