//! A fleet whose devices are spread as some measured appliances are.

use super::Appliance;
use crate::{
    device::Kind,
    error::{Result, refuse},
    fleet::Fleet,
    input::units::ZERO_CELSIUS,
};

/// What a trace of power cannot show. The fleet cycles as measured whatever these are; they decide how
/// it answers a change of set-point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assumptions {
    /// K.
    pub setpoint: f64,
    /// K.
    pub deadband: f64,
    /// The temperature of the room, K. The devices heat if it is below the set-point.
    pub room: f64,
}

impl Default for Assumptions {
    fn default() -> Self {
        Self { setpoint: 277.15, deadband: 3.0, room: 293.15 }
    }
}

/// The text of a fleet file, with lognormal laws that have the appliances' means and standard deviations.
pub fn fleet_file(appliances: &[Appliance], assumed: Assumptions) -> Result<String> {
    if appliances.is_empty() {
        refuse!("there is no appliance to fit a fleet to");
    }
    let rounded = |value: f64| format!("{value:.4e}").parse().unwrap_or(value);
    let mean = |value: &dyn Fn(&Appliance) -> f64| {
        appliances.iter().map(value).sum::<f64>() / appliances.len() as f64
    };
    let law = |value: &dyn Fn(&Appliance) -> f64| {
        let middle = mean(value);
        let variance = mean(&|appliance| (value(appliance) - middle) * (value(appliance) - middle))
            * appliances.len() as f64
            / (appliances.len() - 1) as f64;
        match variance > 0.0 {
            true => format!(
                r#"{{ "lognormal": {{ "mean": {}, "sd": {} }} }}"#,
                rounded(middle),
                rounded(variance.sqrt())
            ),
            false => rounded(middle).to_string(),
        }
    };
    // Noise makes the time to cross the band vary as the Weibull laws do: by σ²·time over the band squared.
    let noise = |appliance: &Appliance| {
        let each = [appliance.on_time, appliance.off_time]
            .map(|law| (law.variation() * assumed.deadband).powi(2) / law.mean());
        (each[0] * each[1]).sqrt().min(0.1)
    };
    let kind = if assumed.room < assumed.setpoint { Kind::Heating } else { Kind::Cooling };
    let text = format!(
        r#"{{
  "version": 1,
  "description": "Fitted to the power of {count} measured. The set-point, band, COP and room are assumed.",
  "groups": [
    {{
      "name": "fitted appliances",
      "kind": "{kind}",
      "setpoint_degC": {setpoint},
      "deadband_K": {deadband},
      "cop": {cop},
      "cycle_ambient_degC": {room},
      "room": {{ "unheated_degC": {room} }},
      "on_time_min": {on},
      "off_time_min": {off},
      "electric_power_W": {power},
      "idle_power_W": {idle},
      "noise_variance_K2_per_s": {noise:e},
      "voltage_response": "{response}"
    }}
  ]
}}
"#,
        count = appliances.len(),
        kind = if kind == Kind::Heating { "heating" } else { "cooling" },
        cop = if kind == Kind::Heating { 1.0 } else { 1.5 },
        response = if kind == Kind::Heating { "resistive" } else { "fridge" },
        setpoint = rounded(assumed.setpoint - ZERO_CELSIUS),
        deadband = assumed.deadband,
        room = rounded(assumed.room - ZERO_CELSIUS),
        on = law(&|appliance| appliance.on_time.mean() / 60.0),
        off = law(&|appliance| appliance.off_time.mean() / 60.0),
        power = law(&|appliance| appliance.running_power),
        idle = rounded(mean(&|appliance| appliance.idle_power)),
        noise = rounded(mean(&noise)),
    );
    Fleet::from_json(&text).map_err(|error| error.within("the fitted fleet would not be valid"))?;
    Ok(text)
}
