//! The policy file, described in `docs/methods/control.md`.

use super::{Description, Policy, Training, action_count, state_count};
use crate::{
    error::Result,
    fleet::Setup,
    input::{
        Range,
        json::{self, Node},
    },
};

const VERSION: u32 = 2;
const ANY: Range = Range::new(f64::MIN, f64::MAX, "");

/// In version 1 a group is a list: its share, its kind, and two deciles of each of these parameters, which
/// are given here with their defaults.
const LISTED_IN_VERSION_1: [(&str, f64); 16] = [
    ("setpoint", 293.15),
    ("deadband", 0.5),
    ("resistance", 0.002),
    ("capacitance", 3.6e7),
    ("thermalPower", 14_000.0),
    ("cop", 2.5),
    ("noiseVariance", 1e-4),
    ("lockoutTime", 0.0),
    ("idlePower", 0.0),
    ("massCapacitance", 0.0),
    ("massResistance", 0.001),
    ("unheatedRoom", 293.15),
    ("heatedRoom", 180.0),
    ("eventsPerDay1", 0.0),
    ("eventsPerDay2", 0.0),
    ("eventsPerDay3", 0.0),
];

fn numbers(node: &Node, count: usize, range: Range) -> Result<Vec<f64>> {
    let items = node.list()?;
    if items.len() != count {
        return Err(node.expected(&format!("a list of {count}; train the policy again")));
    }
    items.iter().map(|item| item.number(range)).collect()
}

fn listed_group(node: &Node) -> Result<Description> {
    let numbers = numbers(node, 2 + 2 * LISTED_IN_VERSION_1.len(), ANY)?;
    let given = LISTED_IN_VERSION_1
        .iter()
        .zip(numbers[2..].as_chunks().0)
        .filter(|((_, default), deciles)| **deciles != [*default; 2])
        .map(|((name, _), deciles)| (*name, *deciles));
    let all = [("share", [numbers[0]; 2]), ("kind", [numbers[1]; 2])].into_iter().chain(given);
    Ok(all.map(|(name, deciles)| (name.into(), deciles)).collect())
}

fn named_group(node: &Node) -> Result<Description> {
    let read = |(name, deciles): (&str, Node)| {
        // Names are written back as they are, and go into messages.
        if !name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_') {
            return Err(deciles.error("is no parameter's name; train the policy again"));
        }
        numbers(&deciles, 2, ANY).map(|deciles| (name.into(), [deciles[0], deciles[1]]))
    };
    node.members()?.into_iter().map(read).collect()
}

impl Policy {
    /// Reads the text of a policy file.
    pub fn from_json(text: &str) -> Result<Self> {
        json::read(text, |root| {
            let file = root.versioned(VERSION, &["version", "time_step_s", "bins", "fleet", "actions"])?;
            let bins = file.require("bins")?.number(Training::BINS)? as usize;
            let fleet = file.require("fleet")?.list()?;
            let group = if file.require("version")?.number(ANY)? == 1.0 { listed_group } else { named_group };
            let actions = numbers(
                file.require("actions")?,
                state_count(bins),
                Range::new(0.0, action_count(bins) as f64 - 1.0, ""),
            )?;
            Ok(Self {
                bins,
                time_step: file.require("time_step_s")?.number(Setup::TIME_STEP)?,
                fleet: fleet.iter().map(group).collect::<Result<_>>()?,
                actions: actions.into_iter().map(|action| action as u8).collect(),
            })
        })
    }

    /// The text of a policy file.
    pub fn to_json(&self) -> String {
        let Self { bins, time_step, fleet, actions } = self;
        format!(
            "{{\n  \"version\": {VERSION},\n  \"time_step_s\": {time_step},\n  \"bins\": {bins},\n  \"fleet\": {fleet:?},\n  \"actions\": {actions:?}\n}}\n"
        )
    }
}
