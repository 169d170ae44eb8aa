//! The policy file, described in `docs/methods/control.md`.

use super::{Policy, Training, action_count, state_count};
use crate::{
    error::Result,
    fleet::Setup,
    input::{
        Range,
        json::{self, Node},
    },
};

const VERSION: u32 = 1;
const GROUP_NUMBERS: usize = 2 + 2 * crate::fleet::parameter::ALL.len();

fn numbers(node: &Node, count: usize, range: Range) -> Result<Vec<f64>> {
    let items = node.list()?;
    if items.len() != count {
        return Err(node.expected(&format!("a list of {count}; train the policy again")));
    }
    items.iter().map(|item| item.number(range)).collect()
}

impl Policy {
    /// Reads the text of a policy file.
    pub fn from_json(text: &str) -> Result<Self> {
        json::read(text, |root| {
            let file = root.versioned(VERSION, &["version", "time_step_s", "bins", "fleet", "actions"])?;
            let bins = file.require("bins")?.number(Training::BINS)? as usize;
            let fleet = file.require("fleet")?.list()?;
            let actions = numbers(
                file.require("actions")?,
                state_count(bins),
                Range::new(0.0, action_count(bins) as f64 - 1.0, ""),
            )?;
            Ok(Self {
                bins,
                time_step: file.require("time_step_s")?.number(Setup::TIME_STEP)?,
                fleet: fleet
                    .iter()
                    .map(|group| numbers(group, GROUP_NUMBERS, Range::new(f64::MIN, f64::MAX, "")))
                    .collect::<Result<_>>()?,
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
