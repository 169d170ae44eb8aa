//! A heat pump's capacity and COP from the temperatures of its source and its sink.

use crate::{
    error::Result,
    input::units::ZERO_CELSIUS,
    input::{Range, json::Node},
    laws::read_celsius,
};

/// Units are rated with a sink of 35 °C (EN 14511).
const RATED_SINK: f64 = ZERO_CELSIUS + 35.0;
/// The share by which the capacity rises for each kelvin of the source; assumed, as is usual in data sheets.
const CAPACITY_PER_KELVIN: f64 = 0.025;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Air,
    Ground,
    Water,
}

impl Source {
    /// In °C, at this outdoor temperature and when rated.
    fn temperatures(self, outdoor: f64) -> (f64, f64) {
        match self {
            Self::Air => (outdoor, 7.0),
            Self::Ground => (3.0 + 0.3 * outdoor, 0.0),
            Self::Water => (10.0, 10.0),
        }
    }

    /// The regressions of When2Heat (Ruhnau, Hirth and Praktiknjo), which turn upwards beyond about 75 K.
    fn cop(self, lift: f64) -> f64 {
        let [a, b, c] = match self {
            Self::Air => [6.08, -0.0941, 0.000_464],
            Self::Ground => [10.29, -0.2084, 0.001_322],
            Self::Water => [9.99, -0.2049, 0.001_249],
        };
        let lift = lift.clamp(15.0, 75.0);
        a + lift * (b + lift * c)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lift {
    source: Source,
    /// The sink when it is 0 °C outdoors, K, and how far it rises for each kelvin colder.
    sink: f64,
    slope: f64,
}

impl Lift {
    pub fn read(node: &Node) -> Result<Self> {
        let object = node.object(&["source", "sink_degC", "sink_slope"])?;
        let sources = [("air", Source::Air), ("ground", Source::Ground), ("water", Source::Water)];
        Ok(Self {
            source: object.require("source")?.choice(&sources)?,
            sink: read_celsius(object.require("sink_degC")?)?,
            slope: object.number_or("sink_slope", Range::new(0.0, 3.0, ""), 0.0)?,
        })
    }

    pub fn with_sink(self, sink: f64) -> Self {
        Self { sink, slope: 0.0, ..self }
    }

    /// The capacity, and the rated COP over the COP.
    pub fn at(&self, outdoor: f64) -> (f64, f64) {
        let (source, rated_source) = self.source.temperatures(outdoor - ZERO_CELSIUS);
        let sink = self.sink - self.slope * (outdoor - ZERO_CELSIUS);
        let cop = |source: f64, sink: f64| self.source.cop(sink - ZERO_CELSIUS - source);
        (
            (1.0 + CAPACITY_PER_KELVIN * (source - rated_source)).clamp(0.2, 1.3),
            cop(rated_source, RATED_SINK) / cop(source, sink),
        )
    }
}
