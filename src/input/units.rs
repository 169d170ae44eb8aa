//! The units in which people write quantities.

use crate::time::{DAY, HOUR};

/// 0 °C, K.
pub(crate) const ZERO_CELSIUS: f64 = 273.15;

/// A unit: SI = `scale` · value + `offset`, where the offset applies only to absolute temperatures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conversion {
    /// The SI unit, as variables name it.
    pub si: &'static str,
    pub scale: f64,
    pub offset: f64,
}

/// Each with its spellings, and the SI unit, the scale and the offset of its [`Conversion`].
const UNITS: &[(&[&str], &str, f64, f64)] = &[
    (&["k", "kelvin"], "K", 1.0, 0.0),
    (
        &[
            "c",
            "oc",
            "degc",
            "deg.c",
            "gradc",
            "celsius",
            "degreec",
            "degreesc",
            "degreecelsius",
            "degreescelsius",
        ],
        "K",
        1.0,
        ZERO_CELSIUS,
    ),
    (
        &["f", "degf", "deg.f", "fahrenheit", "degreef", "degreesf", "degreesfahrenheit"],
        "K",
        5.0 / 9.0,
        459.67 * 5.0 / 9.0,
    ),
    (&["w", "watt", "watts"], "W", 1.0, 0.0),
    (&["kw"], "W", 1e3, 0.0),
    (&["mw"], "W", 1e6, 0.0),
    (&["gw"], "W", 1e9, 0.0),
    (&["j", "ws", "joules"], "J", 1.0, 0.0),
    (&["kj"], "J", 1e3, 0.0),
    (&["wh", "watthours"], "J", HOUR, 0.0),
    (&["kwh"], "J", 3.6e6, 0.0),
    (&["mwh"], "J", 3.6e9, 0.0),
    (&["w/m2", "wm-2", "w/sqm", "w/sq.m"], "W/m2", 1.0, 0.0),
    (&["kw/m2"], "W/m2", 1e3, 0.0),
    (&["mj/hr", "mj/m2/h", "mj/m2/hr"], "W/m2", 1e6 / HOUR, 0.0),
    (&["kwh/m2/day", "kw-hr/m2/day"], "W/m2", 1e3 / 24.0, 0.0),
    (&["mj/m2/day"], "W/m2", 1e6 / DAY, 0.0),
    (&["j/m2", "jm-2"], "J/m2", 1.0, 0.0),
    (&["kj/m2"], "J/m2", 1e3, 0.0),
    (&["j/cm2"], "J/m2", 1e4, 0.0),
    (&["mj/m2"], "J/m2", 1e6, 0.0),
    (&["wh/m2"], "J/m2", HOUR, 0.0),
    (&["kwh/m2"], "J/m2", 3.6e6, 0.0),
    (&["hz", "hertz"], "Hz", 1.0, 0.0),
    (&["mhz"], "Hz", 1e-3, 0.0),
    (&["pu", "p.u."], "", 1.0, 0.0),
    (&["%"], "", 0.01, 0.0),
    (&["k/w"], "K/W", 1.0, 0.0),
    (&["k/kw", "c/kw", "degc/kw"], "K/W", 1e-3, 0.0),
    (&["j/k"], "J/K", 1.0, 0.0),
    (&["kj/k"], "J/K", 1e3, 0.0),
    (&["mj/k"], "J/K", 1e6, 0.0),
    (&["kwh/k", "kwh/c", "kwh/degc"], "J/K", 3.6e6, 0.0),
    (&["k2/s"], "K2/s", 1.0, 0.0),
    (&["k2/h"], "K2/s", 1.0 / HOUR, 0.0),
    (&["k/s"], "K/s", 1.0, 0.0),
    (&["k/min"], "K/s", 1.0 / 60.0, 0.0),
    (&["1/s", "/s"], "1/s", 1.0, 0.0),
    (&["1/h", "/h"], "1/s", 1.0 / HOUR, 0.0),
    (&["w/hz"], "W/Hz", 1.0, 0.0),
    (&["kw/hz"], "W/Hz", 1e3, 0.0),
    (&["mw/hz"], "W/Hz", 1e6, 0.0),
];

/// Case, spaces and degree signs do not matter, even a degree sign that was decoded wrongly.
pub(crate) fn find(unit: &str) -> Option<Conversion> {
    let unit = unit.replace('℃', "c").replace('℉', "f").replace('²', "2");
    let plain: String = unit
        .chars()
        .filter(|sign| sign.is_ascii_graphic() && !"_^".contains(*sign))
        .collect::<String>()
        .to_lowercase();
    let listed = UNITS
        .iter()
        .find(|(names, ..)| names.contains(&plain.as_str()))
        .map(|&(_, si, scale, offset)| Conversion { si, scale, offset });
    listed.or_else(|| Some(Conversion { si: "s", scale: seconds_in(&plain)?, offset: 0.0 }))
}

/// Stands for the unit of a price, whose money is never converted.
pub(crate) const PRICE: &str = "per kWh";

/// Any money for a kWh or a MWh.
pub(crate) fn of_price(unit: &str) -> Option<Conversion> {
    let unit = unit.to_lowercase();
    let (_, scale) = [("mwh", 1e-3), ("megawatt", 1e-3), ("kwh", 1.0), ("kilowatt", 1.0)]
        .into_iter()
        .find(|(energy, _)| unit.contains(energy))?;
    Some(Conversion { si: PRICE, scale, offset: 0.0 })
}

/// The SI unit of an energy for each second.
pub(crate) fn rate_of(si: &str) -> Option<&'static str> {
    [("J", "W"), ("J/m2", "W/m2")].into_iter().find(|(energy, _)| *energy == si).map(|(_, rate)| rate)
}

/// The length of a unit of time.
pub(crate) fn seconds_in(unit: &str) -> Option<f64> {
    match &*unit.to_lowercase() {
        "ms" => Some(1e-3),
        "s" | "sec" | "second" | "seconds" => Some(1.0),
        "min" | "minute" | "minutes" => Some(60.0),
        "h" | "hr" | "hour" | "hours" => Some(HOUR),
        "d" | "day" | "days" => Some(DAY),
        _ => None,
    }
}
