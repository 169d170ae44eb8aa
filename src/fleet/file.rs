//! The fleet file, described in `docs/fleets.md`.

use super::{Fleet, Group, law::Law, parameter};
use crate::{
    device::{Device, Kind, VoltageResponse},
    error::Result,
    input::{
        Range,
        json::{self, Node},
    },
};

const VERSION: u32 = 1;
const GROUP_LIMIT: usize = 64;

/// `defaults` supplies the optional parameters that a group leaves out.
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
    let mut keys = vec!["name", "description", "share", "kind", "voltage_response"];
    keys.extend(parameter::ALL.iter().map(|parameter| parameter.key));
    let object = node.object(&keys)?;
    object.get("description").map(Node::text).transpose()?;
    let kind = object.require("kind")?.choice(&[("cooling", Kind::Cooling), ("heating", Kind::Heating)])?;
    let mut laws = parameter::ALL.map(|parameter| Law::fixed(parameter.of(defaults)));
    for (law, parameter) in laws.iter_mut().zip(&parameter::ALL) {
        if parameter.required || object.get(parameter.key).is_some() {
            *law = Law::read(object.require(parameter.key)?, parameter.file_range())?
                .converted(parameter.scale, parameter.offset);
        }
    }
    let unnamed = format!("group {}", index + 1);
    let name = object.get("name").map_or(Ok(&*unnamed), Node::text)?;
    let mut group = Group::new(name, Device { kind, ..*defaults }, laws);
    group.share = object.number_or("share", Range::new(0.0, 1e12, ""), 1.0)?;
    if let Some(node) = object.get("voltage_response") {
        group.voltage_response = node.choice(&VoltageResponse::NAMED)?;
    }
    Ok(group)
}
