//! The fleet file, described in `docs/fleets.md`.

use super::{
    Fleet, Group,
    group::Form,
    household::{EVENT_KINDS, Effect, Event, Profile, Room},
    law::Law,
    parameter::{self, Parameter},
};
use crate::{
    device::{Backup, Device, Kind, Performance, VoltageResponse},
    error::Result,
    input::{
        Range,
        json::{self, Node, Object},
    },
};

const VERSION: u32 = 1;
pub(crate) const GROUP_LIMIT: usize = 64;
const CELSIUS: Range = Range::new(-93.15, 126.85, "");
const OTHER_KEYS: [&str; 12] = [
    "name",
    "description",
    "share",
    "kind",
    "voltage_response",
    "performance",
    "backup",
    "room",
    "events",
    "mass",
    "cycle_ambient_degC",
    "electric_power_W",
];

type Laws = [Law; parameter::ALL.len()];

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

/// Reads the law that `object` has under a parameter's key into that parameter's place.
fn read_law(laws: &mut Laws, object: &Object, parameter: &Parameter) -> Result<()> {
    laws[parameter.position()] = Law::read(object.require(parameter.key)?, parameter.file_range())?
        .converted(parameter.scale, parameter.offset);
    Ok(())
}

fn read_group(node: &Node, index: usize, defaults: &Device) -> Result<Group> {
    use parameter::*;
    let optional = [NOISE_VARIANCE, LOCKOUT_TIME, IDLE_POWER];
    let own =
        [SETPOINT, DEADBAND, COP, RESISTANCE, CAPACITANCE, THERMAL_POWER, ON_TIME, OFF_TIME, LOSS_RATE, SPAN];
    let object = node.object(
        &own.iter().chain(&optional).map(|parameter| parameter.key).chain(OTHER_KEYS).collect::<Vec<_>>(),
    )?;
    object.get("description").map(Node::text).transpose()?;
    let kind = object.require("kind")?.choice(&[("cooling", Kind::Cooling), ("heating", Kind::Heating)])?;
    let mut laws = ALL.map(|parameter| Law::fixed(parameter.of(defaults)));
    for parameter in [SETPOINT, DEADBAND, COP]
        .iter()
        .chain(optional.iter().filter(|parameter| object.get(parameter.key).is_some()))
    {
        read_law(&mut laws, &object, parameter)?;
    }
    let form = read_form(&object, &mut laws)?;
    if let Some(mass) = object.get("mass") {
        let mass = mass.object(&[MASS_CAPACITANCE.key, MASS_RESISTANCE.key])?;
        [MASS_CAPACITANCE, MASS_RESISTANCE]
            .iter()
            .try_for_each(|parameter| read_law(&mut laws, &mass, parameter))?;
    }
    let room = object.get("room").map(|room| read_room(room, &mut laws)).transpose()?;
    let events = object.get("events").map_or(Ok(Vec::new()), |events| read_events(events, &mut laws))?;

    let unnamed = format!("group {}", index + 1);
    let mut group = Group::new(
        object.get("name").map_or(Ok(&*unnamed), Node::text)?,
        Device { kind, ..*defaults },
        laws,
        form,
    );
    if let (Form::Cycle { ambient }, Some(node)) = (form, object.get("cycle_ambient_degC")) {
        let ends = [0.001, 0.999].map(|share| group.at_quantile(share));
        if ends.iter().any(|device| device.demand(ambient) <= 0.5 * device.deadband) {
            return Err(node.error(
                "must lie beyond the edge of the band at which the devices start, or they would not cycle",
            ));
        }
    }
    group.share = object.number_or("share", Range::new(0.0, 1e12, ""), 1.0)?;
    (group.room, group.events) = (room, events);
    group.voltage_response = object
        .get("voltage_response")
        .map_or(Ok(group.voltage_response), |node| node.choice(&VoltageResponse::NAMED))?;
    group.performance =
        object.get("performance").map_or(Ok(group.performance), |node| node.choice(&Performance::NAMED))?;
    if let Some(node) = object.get("backup") {
        let backup = node.object(&["below_degC", "share"])?;
        let (below, share) = (
            backup.require("below_degC")?.number(CELSIUS)? + 273.15,
            backup.require("share")?.number(Range::new(0.0, 10.0, ""))?,
        );
        if kind == Kind::Cooling {
            return Err(node.error("is a heater, but the group's kind is cooling; remove it"));
        }
        group.backup = Some(Backup { below, share });
    }
    Ok(group)
}

/// A group gives its thermal behaviour in exactly one of three ways.
fn read_form(object: &Object, laws: &mut Laws) -> Result<Form> {
    use parameter::*;
    let has =
        |parameters: [Parameter; 2]| parameters.iter().any(|parameter| object.get(parameter.key).is_some());
    let (form, used) = if has([ON_TIME, OFF_TIME]) {
        (
            Form::Cycle { ambient: object.require("cycle_ambient_degC")?.number(CELSIUS)? + 273.15 },
            [ON_TIME, OFF_TIME, ELECTRIC_POWER],
        )
    } else if has([LOSS_RATE, SPAN]) {
        (Form::RateAndSpan, [LOSS_RATE, SPAN, ELECTRIC_POWER])
    } else {
        (Form::Circuit, [RESISTANCE, CAPACITANCE, THERMAL_POWER])
    };
    let all = [RESISTANCE, CAPACITANCE, THERMAL_POWER, ELECTRIC_POWER, LOSS_RATE, SPAN]
        .map(|parameter| parameter.key);
    let stray = all.into_iter().chain((!matches!(form, Form::Cycle { .. })).then_some("cycle_ambient_degC"));
    if let Some(node) =
        stray.filter(|key| used.iter().all(|own| own.key != *key)).find_map(|key| object.get(key))
    {
        return Err(node.error(format_args!(
            "does not go with {}; remove it, or those",
            used.map(|own| own.key).join(", ")
        )));
    }
    used.iter().try_for_each(|parameter| read_law(laws, object, parameter))?;
    Ok(form)
}

fn read_profile(object: &Object, key: &str, range: Range) -> Result<Profile> {
    let Some(node) = object.get(key) else { return Ok(Profile([1.0; 24])) };
    let values = node.list()?.iter().map(|hour| hour.number(range)).collect::<Result<Vec<_>>>()?;
    values.try_into().map(Profile).map_err(|_| node.expected("a list of 24, one for each hour from midnight"))
}

fn read_room(node: &Node, laws: &mut Laws) -> Result<Room> {
    use parameter::{HEATED, UNHEATED};
    let room = node.object(&[UNHEATED.key, HEATED.key, "outdoor_coupling", "hourly_heating"])?;
    read_law(laws, &room, &UNHEATED)?;
    room.get(HEATED.key).map(|_| read_law(laws, &room, &HEATED)).transpose()?;
    Ok(Room {
        coupling: room.number_or("outdoor_coupling", Range::SHARE, 0.0)?,
        heating: read_profile(&room, "hourly_heating", Range::SHARE)?,
    })
}

fn read_events(node: &Node, laws: &mut Laws) -> Result<Vec<Event>> {
    let nodes = node.list()?;
    if nodes.len() > EVENT_KINDS {
        return Err(node.expected(&format!("a list of at most {EVENT_KINDS} kinds of event")));
    }
    let read = |(node, per_day): (&Node, &Parameter)| {
        let event = node.object(&[
            "name",
            per_day.key,
            "hourly",
            "share_of_daily_energy",
            "share_replaced",
            "inlet_degC",
        ])?;
        event.get("name").map(Node::text).transpose()?;
        read_law(laws, &event, per_day)?;
        let effect = match (
            event.get("share_of_daily_energy"),
            event.get("share_replaced").or(event.get("inlet_degC")),
        ) {
            (Some(share), None) => Effect::Leak(share.number(Range::SHARE)?),
            (None, Some(_)) => Effect::Exchange(
                event.require("share_replaced")?.number(Range::SHARE)?,
                event.require("inlet_degC")?.number(CELSIUS)? + 273.15,
            ),
            _ => {
                return Err(
                    node.error("must have either share_of_daily_energy, or share_replaced and inlet_degC")
                );
            }
        };
        let Profile(hourly) = read_profile(&event, "hourly", Range::new(0.0, 1e9, ""))?;
        match hourly.iter().sum::<f64>() {
            0.0 => Err(node.error("has no hour in which it happens; give hourly a positive value")),
            total => Ok(Event { frequency: Profile(hourly.map(|value| value / total * 24.0)), effect }),
        }
    };
    nodes.iter().zip(&parameter::EVENTS_PER_DAY).map(read).collect()
}
