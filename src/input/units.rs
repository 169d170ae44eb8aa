//! The units in which people write quantities.

/// A unit: SI = `scale` · value + `offset`, where the offset applies only to absolute temperatures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conversion {
    /// The SI unit, as variables name it.
    pub si: &'static str,
    pub scale: f64,
    pub offset: f64,
}

const UNITS: &[(&[&str], &str, f64, f64)] = &[
    (&["k", "kelvin"], "K", 1.0, 0.0),
    (&["c", "degc", "celsius", "degreesc", "degreescelsius"], "K", 1.0, 273.15),
    (&["f", "degf", "fahrenheit", "degreesf", "degreesfahrenheit"], "K", 5.0 / 9.0, 459.67 * 5.0 / 9.0),
    (&["w", "watt", "watts"], "W", 1.0, 0.0),
    (&["kw"], "W", 1e3, 0.0),
    (&["mw"], "W", 1e6, 0.0),
    (&["gw"], "W", 1e9, 0.0),
    (&["hz"], "Hz", 1.0, 0.0),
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
    (&["k2/h"], "K2/s", 1.0 / 3600.0, 0.0),
    (&["k/s"], "K/s", 1.0, 0.0),
    (&["k/min"], "K/s", 1.0 / 60.0, 0.0),
    (&["1/s", "/s"], "1/s", 1.0, 0.0),
    (&["1/h", "/h"], "1/s", 1.0 / 3600.0, 0.0),
    (&["w/hz"], "W/Hz", 1.0, 0.0),
    (&["kw/hz"], "W/Hz", 1e3, 0.0),
    (&["mw/hz"], "W/Hz", 1e6, 0.0),
];

/// Case, spaces and degree signs do not matter, even a degree sign that was decoded wrongly.
pub(crate) fn find(unit: &str) -> Option<Conversion> {
    let unit = unit.replace('℃', "c").replace('℉', "f").replace('²', "2");
    let plain: String = unit
        .chars()
        .filter(|sign| sign.is_ascii_graphic() && *sign != '_')
        .collect::<String>()
        .to_lowercase();
    let listed = UNITS
        .iter()
        .find(|(names, ..)| names.contains(&plain.as_str()))
        .map(|&(_, si, scale, offset)| Conversion { si, scale, offset });
    listed.or_else(|| Some(Conversion { si: "s", scale: seconds_in(&plain)?, offset: 0.0 }))
}

/// The length of a unit of time.
pub(crate) fn seconds_in(unit: &str) -> Option<f64> {
    match &*unit.to_lowercase() {
        "ms" => Some(1e-3),
        "s" | "sec" | "second" | "seconds" => Some(1.0),
        "min" | "minute" | "minutes" => Some(60.0),
        "h" | "hr" | "hour" | "hours" => Some(3600.0),
        "d" | "day" | "days" => Some(86_400.0),
        _ => None,
    }
}
