//! A service's test, and the file that holds it. See `docs/offers.md`.

use std::path::Path;

use crate::{
    Result,
    cli::settings,
    error::{quoted, refuse, suggestion},
    fleet::{Inputs, Relays, Side},
    input::{
        Range,
        json::{self, Node, Object},
        text,
    },
    time::DAY,
};

const VERSION: u32 = 1;
const BUILT_IN: [(&str, &str); 8] = [
    ("regulation", include_str!("services/regulation.json")),
    ("shed:DURATION", include_str!("services/shed.json")),
    ("boost:DURATION", include_str!("services/boost.json")),
    ("dynamic-containment", include_str!("services/dynamic-containment.json")),
    ("fcr", include_str!("services/fcr.json")),
    ("fcr-d", include_str!("services/fcr-d.json")),
    ("ffr", include_str!("services/ffr.json")),
    ("storage", include_str!("services/storage.json")),
];
const COMMON_KEYS: [&str; 9] = [
    "version",
    "description",
    "kind",
    "deliver_within_s",
    "hold_for_s",
    "under_delivery",
    "over_delivery",
    "time_outside_comfort",
    "set",
];
type KindReader = fn(&Object) -> Result<Kind>;
/// Each kind's name, further keys and reader.
const KINDS: [(&str, (&[&str], KindReader)); 4] = [
    ("flat", (&["direction", "mean_over_s"], read_flat)),
    ("regulation", (&["least_score", "least_precision", "mean_over_s"], read_regulation)),
    (
        "frequency",
        (
            &[
                "nominal_Hz",
                "side",
                "starts_at_Hz",
                "knee_Hz",
                "share_at_knee",
                "full_at_Hz",
                "begin_within_s",
                "outlasts_dip",
                "follows_back",
            ],
            read_frequency,
        ),
    ),
    ("storage", (&["rms_error", "mean_over_s"], read_storage)),
];
const HOLD: Range = Range::new(1.0, DAY, "s");
const DELAY: Range = Range::new(0.02, 3600.0, "s");

pub(super) struct Service {
    pub name: String,
    /// Its file.
    pub text: String,
    pub description: String,
    pub kind: Kind,
    /// s.
    pub deliver_within: f64,
    pub hold_for: f64,
    pub mean_over: f64,
    /// The pass band, in shares of the offer.
    pub under_delivery: f64,
    pub over_delivery: f64,
    /// The share of the devices' time by which a test may add to that outside comfort.
    pub time_outside_comfort: f64,
    /// Parameters of the unit that delivers it, unless the user sets them.
    pub settings: Vec<(String, String)>,
}

pub(super) enum Kind {
    /// The sign is that of the power above the baseline.
    Flat {
        sign: f64,
    },
    Regulation {
        least_score: f64,
        least_precision: f64,
    },
    /// The response `outlasts_dip` if it must hold though the frequency is back.
    Frequency {
        curve: Relays,
        begin_within: Option<f64>,
        outlasts_dip: bool,
        /// Whether it must follow the frequency back as quickly as it came.
        follows_back: bool,
    },
    Storage {
        rms_error: f64,
    },
}

fn read_flat(file: &Object) -> Result<Kind> {
    Ok(Kind::Flat { sign: file.require("direction")?.choice(&[("down", -1.0), ("up", 1.0)])? })
}

fn read_regulation(file: &Object) -> Result<Kind> {
    Ok(Kind::Regulation {
        least_score: file.require("least_score")?.number(Range::SHARE)?,
        least_precision: file.number_or("least_precision", Range::SHARE, 0.0)?,
    })
}

fn read_storage(file: &Object) -> Result<Kind> {
    Ok(Kind::Storage { rms_error: file.require("rms_error")?.number(Range::SHARE)? })
}

fn read_frequency(file: &Object) -> Result<Kind> {
    let deadband = file.require("starts_at_Hz")?.number(Relays::DEVIATION)?;
    let full_response = file.require("full_at_Hz")?.number(Range { min: deadband, ..Relays::DEVIATION })?;
    let knee = file.number_or("knee_Hz", Range::new(deadband, full_response, "Hz"), 0.0)?;
    let knee_share = match (file.get("knee_Hz"), file.get("share_at_knee")) {
        (None, Some(share)) => return Err(share.error("has no knee; add \"knee_Hz\", or remove it")),
        (None, None) => Relays::NONE.knee_share,
        (Some(_), _) => file.require("share_at_knee")?.number(Range::SHARE)?,
    };
    let sides: Vec<_> = Side::NAMES.into_iter().zip(Side::ALL).collect();
    let curve = Relays {
        share: 1.0,
        nominal_frequency: file.require("nominal_Hz")?.number(Range {
            min: 15.0,
            max: 85.0,
            ..Inputs::NOMINAL_FREQUENCY
        })?,
        side: file.require("side")?.choice(&sides)?,
        deadband,
        full_response,
        knee,
        knee_share,
        ..Relays::NONE
    };
    Ok(Kind::Frequency {
        curve,
        begin_within: file.get("begin_within_s").map(|node| node.number(DELAY)).transpose()?,
        outlasts_dip: file.get("outlasts_dip").map_or(Ok(false), Node::flag)?,
        follows_back: file.get("follows_back").map_or(Ok(true), Node::flag)?,
    })
}

impl Service {
    /// From a built-in name or a file's path, after either of which `:DURATION` says how long it must hold.
    pub fn named(given: &str) -> Result<Self> {
        let given = given.trim();
        let built_in = |name: &str| {
            BUILT_IN.iter().find(|(known, _)| known.trim_end_matches(":DURATION").eq_ignore_ascii_case(name))
        };
        let exists = |name: &str| built_in(name).is_some() || Path::new(name).is_file();
        let (name, duration) = match given.rsplit_once(':') {
            Some((name, duration)) if !exists(given) && exists(name) => (name, Some(duration)),
            _ => (given, None),
        };
        let mut service = match built_in(name) {
            Some((_, text)) => Self::read(given, text)?,
            None if exists(name) || name.ends_with(".json") => {
                let text = text::read(name.as_ref(), json::SIZE_LIMIT)?;
                Self::read(given, &text).map_err(|error| error.within(text::shown(name.as_ref())))?
            }
            None => {
                let known = BUILT_IN.map(|(name, _)| name);
                let nearest = Some(suggestion(name, known)).filter(|cure| cure.ends_with('?'));
                refuse!(
                    "{} is no service; {}use a service file, or one of {}",
                    quoted(given),
                    nearest.map_or(String::new(), |nearest| nearest + " Otherwise "),
                    known.join(", ")
                )
            }
        };
        if let Some(duration) = duration {
            if settings::quantity(duration).is_some_and(|(_, unit)| unit.is_empty()) {
                refuse!(
                    "the duration in {} has no unit; write it as {name}:2h or {name}:30min",
                    quoted(given)
                );
            }
            service.hold_for = settings::in_si("the service's duration", duration.trim(), HOLD)?;
        }
        Ok(service)
    }

    fn read(name: &str, text: &str) -> Result<Self> {
        json::read(text, |root| {
            let any_keys = KINDS.iter().flat_map(|(_, (keys, _))| keys.iter()).chain(&COMMON_KEYS);
            let any_keys: Vec<&str> = any_keys.copied().collect();
            let (keys, read_kind) = root.versioned(VERSION, &any_keys)?.require("kind")?.choice(&KINDS)?;
            let file = root.object(&[&COMMON_KEYS, keys].concat())?;
            let settings = file.get("set").map_or(Ok(Vec::new()), Node::members)?;
            Ok(Self {
                name: name.into(),
                text: text.into(),
                description: file.get("description").map_or(Ok(""), Node::text)?.into(),
                kind: read_kind(&file)?,
                deliver_within: file.require("deliver_within_s")?.number(DELAY)?,
                hold_for: file.require("hold_for_s")?.number(HOLD)?,
                mean_over: file.number_or("mean_over_s", Range::new(0.0, DAY, "s"), 0.0)?,
                under_delivery: file.require("under_delivery")?.number(Range::new(0.0, 0.5, ""))?,
                over_delivery: file.require("over_delivery")?.number(Range::new(0.0, 10.0, ""))?,
                time_outside_comfort: file.require("time_outside_comfort")?.number(Range::SHARE)?,
                settings: settings
                    .iter()
                    .map(|(name, value)| Ok((name.to_string(), value.word()?)))
                    .collect::<Result<_>>()?,
            })
        })
    }

    /// The unit that delivers it, and the input that takes the offer.
    pub fn unit_and_input(&self) -> (&'static str, &'static str) {
        match self.kind {
            Kind::Frequency { .. } => ("Population", "frequencyReserve"),
            _ => ("VirtualPowerPlant", "powerRequest"),
        }
    }

    /// The relays' parameters that its curve fixes.
    pub fn curve_settings(&self) -> Vec<(&'static str, String)> {
        let Kind::Frequency { curve, outlasts_dip, .. } = &self.kind else { return Vec::new() };
        let side = Side::ALL.iter().zip(Side::NAMES).find(|(side, _)| **side == curve.side);
        let numbers = [
            ("frequencyDeadband", curve.deadband),
            ("frequencyKnee", curve.knee),
            ("frequencyKneeShare", curve.knee_share),
            ("frequencyFullResponse", curve.full_response),
            (
                "reserveHoldTime",
                if *outlasts_dip { (self.deliver_within + self.hold_for).min(DAY) } else { 0.0 },
            ),
        ];
        let side = side.map(|(_, name)| ("frequencyResponseSide", name.into()));
        numbers.into_iter().map(|(name, number)| (name, number.to_string())).chain(side).collect()
    }
}
