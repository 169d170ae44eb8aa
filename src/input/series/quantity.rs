//! The kinds of quantity that a table may hold, and the words by which their columns are known.

use std::ops::Range;

use crate::input::units::{self, Conversion};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    /// Of the outdoor air, K.
    Temperature,
    /// Global horizontal, W/m2.
    Irradiance,
    /// Of a kWh.
    Price,
    /// Of the grid, Hz, near this nominal one.
    Frequency(f64),
    /// What a meter shows of one appliance, W.
    Power,
    /// Anything else, in this SI unit. A temperature here is a difference.
    Other(&'static str),
    /// Pure numbers, which a scale takes to this SI unit.
    Pure(&'static str),
    /// Whatever it is, as it is written.
    Unknown,
}

/// A quantity of the weather, and where the weather formats keep it.
pub(crate) struct Weather {
    /// The units' input.
    pub input: &'static str,
    pub quantity: Quantity,
    pub title: &'static str,
    pub unit: &'static str,
    /// Its field in an EPW row, from 0.
    pub epw_field: usize,
    /// The least value that marks it as missing there.
    pub epw_missing: f64,
    /// Its characters in a TMY2 row, from 0.
    pub tmy2_characters: Range<usize>,
    /// What they count in `unit`.
    pub tmy2_scale: f64,
    /// What the legend of a Modelica table calls it.
    pub modelica_legend: &'static str,
}

/// What a weather file gives. It must hold the first, and may hold the others.
pub(crate) const WEATHER: [Weather; 2] = [
    Weather {
        input: "ambientTemperature",
        quantity: Quantity::Temperature,
        title: "dry-bulb temperature",
        unit: "degC",
        epw_field: 6,
        epw_missing: 99.9,
        tmy2_characters: 67..71,
        tmy2_scale: 0.1,
        modelica_legend: "dry bulb",
    },
    Weather {
        input: "solarIrradiance",
        quantity: Quantity::Irradiance,
        title: "global horizontal irradiance",
        unit: "W/m2",
        epw_field: 13,
        epw_missing: 9999.0,
        tmy2_characters: 17..21,
        tmy2_scale: 1.0,
        modelica_legend: "global horizontal radiation",
    },
];

impl Quantity {
    /// Of an input of the units, whose SI unit is `si`.
    pub fn of_input(name: &str, si: &'static str, nominal_frequency: f64) -> Self {
        match WEATHER.iter().find(|weather| weather.input == name) {
            Some(weather) => weather.quantity,
            None if si == "Hz" => Self::Frequency(nominal_frequency),
            None => Self::Other(si),
        }
    }

    pub fn weather(self) -> Option<&'static Weather> {
        WEATHER.iter().find(|weather| weather.quantity == self)
    }

    pub fn si(self) -> &'static str {
        match self {
            Self::Temperature => "K",
            Self::Irradiance => "W/m2",
            Self::Price => units::PRICE,
            Self::Frequency(_) => "Hz",
            Self::Power => "W",
            Self::Other(si) => si,
            Self::Pure(_) | Self::Unknown => "",
        }
    }

    /// Whether a value stands for a whole interval, unless the user says otherwise.
    pub fn is_held(self) -> bool {
        !matches!(self, Self::Temperature | Self::Irradiance | Self::Frequency(_))
    }

    /// The unit of this name, if the quantity can be had from it. Power can from energy.
    pub fn unit(self, name: &str) -> Option<Conversion> {
        match self {
            Self::Price => units::of_price(name),
            Self::Unknown => {
                units::of_price(name).filter(|_| name.contains('/')).or_else(|| units::find(name))
            }
            // No appliance draws megawatts, and some plugs count milliwatts.
            Self::Power if name == "mW" => Some(Conversion { si: "W", scale: 1e-3, offset: 0.0 }),
            _ => units::find(name)
                .filter(|unit| unit.si == self.si() || units::rate_of(unit.si) == Some(self.si()))
                .map(|unit| Conversion {
                    offset: if self == Self::Temperature { unit.offset } else { 0.0 },
                    ..unit
                }),
        }
    }

    /// Parts of headings that mark its column, best first, in lower case and with only letters, digits and
    /// `/`. One that starts with `=` is a whole word.
    pub(super) fn keywords(self) -> &'static [&'static str] {
        match self {
            Self::Temperature => &[
                "drybulb",
                "t2m",
                "temperature2m",
                "outdoor",
                "outside",
                "ambient",
                "airtemp",
                "tempair",
                "lufttemp",
                "außen",
                "aussen",
                "=tdry",
                "=tamb",
                "=atmp",
                "=tair",
                "=tmpf",
                "=tmpc",
                "=ttu",
                "temp",
                "=tmp",
                "=tt",
                "気温",
            ],
            Self::Irradiance => &[
                "=ghi",
                "globalhoriz",
                "=gh",
                "allskysfcswdwn",
                "glohorz",
                "shortwaveradiation",
                "globalrad",
                "globalirr",
                "globalstrahl",
                "globalestraling",
                "solarrad",
                "solrad",
                "solarirr",
                "irradiance",
                "=global",
            ],
            Self::Price => &[
                "lmp", "lbmp", "=rrp", "price", "preis", "prix", "precio", "prezzo", "pris", "prijs", "/mwh",
                "/kwh", "permwh", "perkwh", "tariff",
            ],
            Self::Frequency(_) => &["freq", "hz"],
            Self::Power => &["power", "leistung", "watt", "=w", "=kw", "energy", "=wh", "=kwh"],
            Self::Other("W") | Self::Pure("W") => &["request", "regd"],
            Self::Other(_) | Self::Pure(_) | Self::Unknown => &[],
        }
    }

    /// Parts of headings that mark a column as something else, written as the keywords are.
    pub(super) fn misleading(self) -> &'static [&'static str] {
        match self {
            Self::Temperature => &[
                "dew", "taupunkt", "dauwpunt", "wet", "cell", "module", "soil", "ground", "boden", "water",
                "=sea", "apparent", "feel", "indoor", "inside", "daily", "monthly", "humid", "pressure",
                "wind", "10cm", "5cm", "inverter", "battery", "panel", "logger", "cpu",
            ],
            Self::Irradiance => &[
                "clear", "clrsky", "diffuse", "direct", "beam", "normal", "plane", "tilt", "=poa", "illum",
                "extrater", "=toa",
            ],
            Self::Price => &["congest", "loss", "volume", "component"],
            Self::Power => &["factor", "reactive", "apparent", "return", "export"],
            _ => &[],
        }
    }
}
