//! The fleet file, described in `docs/fleets.md`.

use super::{Fleet, Group};
use crate::{
    device::Device,
    equipment::motor,
    error::Result,
    input::{
        Range,
        json::{self, Node},
    },
    physics::Physics,
};

const VERSION: u32 = 1;
pub(crate) const GROUP_LIMIT: usize = 64;

/// `defaults` supplies the noise and the lockout that a group leaves out.
pub(super) fn parse(text: &str, defaults: &Device) -> Result<Fleet> {
    json::read(text, |root| {
        let file = root.versioned(VERSION, &["version", "description", "groups"])?;
        file.get("description").map(Node::text).transpose()?;
        let list = file.require("groups")?;
        let nodes = list.list()?;
        if !(1..=GROUP_LIMIT).contains(&nodes.len()) {
            return Err(list.expected(&format!("a list of 1 to {GROUP_LIMIT} groups")));
        }
        let groups = nodes.iter().enumerate().map(|(index, node)| read_group(node, index, defaults));
        let mut groups = groups.collect::<Result<Vec<_>>>()?;
        let total: f64 = groups.iter().map(|group| group.share).sum();
        if total == 0.0 {
            return Err(list.error("all have a share of 0; give at least one a positive share"));
        }
        groups.iter_mut().for_each(|group| group.share /= total);
        Ok(Fleet { groups })
    })
}

fn read_group(node: &Node, index: usize, defaults: &Device) -> Result<Group> {
    let (physics, object) = Physics::read(node, &["name", "description", "share", "motor"], defaults)?;
    object.get("description").map(Node::text).transpose()?;
    let name = object.get("name").map(Node::text).transpose()?;
    let motor = match object.get("motor") {
        None => motor::Parameters::USUAL,
        Some(node) if physics.equipment().can_stall() => motor::Parameters::read(node)?,
        Some(node) => return Err(node.error("is for on/off compressors, and this group has none; remove it")),
    };
    Ok(Group {
        motor,
        name: name.map_or_else(|| format!("group {}", index + 1), String::from),
        share: object.number_or("share", Range::new(0.0, 1e12, ""), 1.0)?,
        physics,
    })
}
