//! What never changes about a block of houses.

use super::{
    House, Served,
    home::{COOLING, HEATING, Home, SIGNS},
    schedule::Schedules,
};
use crate::{physics::sums::in_power_units, vector::Coarse};

pub(super) struct Constants {
    pub served: [Served; 2],
    /// Conductances from the air, W/K: to outdoors, and to the mass.
    pub outer: Coarse,
    pub inner: Coarse,
    /// How far a watt moves the air and the mass in a tick, K.
    pub air_step: Coarse,
    pub mass_step: Coarse,
    pub gains: Coarse,
    pub aperture: Coarse,
    pub thermal_power: Coarse,
    pub half_band: Coarse,
    pub schedules: Schedules,
    pub tap_water: Coarse,
    pub rated_powers: [Coarse; 2],
    /// The first of those in power units, if a running appliance always draws that; and otherwise empty.
    pub ratings: Vec<u32>,
}

impl Constants {
    pub fn new(house: &House, homes: &[Home], time_step: f64) -> Self {
        let field = |of: &dyn Fn(&Home) -> f64| Coarse::of(homes, &house.examples, of);
        let late = house.late_share(time_step);
        let inner = |home: &Home| home.inner_over(time_step, late);
        let rated_powers = [COOLING, HEATING]
            .map(|side| field(&|home| if house.serves(side) { home.rated_power(side) } else { 0.0 }));
        let fixed = if house.has_fixed_power() { homes.len() } else { 0 };
        Self {
            ratings: (0..fixed).map(|slot| in_power_units(rated_powers[COOLING].at(slot))).collect(),
            rated_powers,
            served: house.sides.each_ref().map(|side| side.served),
            outer: field(&Home::outer),
            inner: field(&inner),
            air_step: field(&|home| {
                time_step / (home.capacitance + late * time_step * (home.outer() + inner(home)))
            }),
            mass_step: field(&|home| time_step / home.mass_capacitance),
            gains: field(&|home| home.gains),
            aperture: field(&|home| home.aperture),
            thermal_power: field(&|home| home.thermal_power),
            half_band: field(&|home| 0.5 * home.deadband),
            schedules: Schedules {
                usual: [COOLING, HEATING]
                    .map(|side| field(&|home| home.setpoints[side] - house.median.setpoint)),
                setbacks: [COOLING, HEATING].map(|side| field(&|home| SIGNS[side] * home.setbacks[side])),
                shift: field(&|home| home.schedule_shift),
            },
            tap_water: field(&|home| home.tap_water),
        }
    }
}
