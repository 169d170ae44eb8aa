//! A first-order group's keys in the fleet file, described in `docs/fleets.md`.

use super::{
    FirstOrder,
    form::{Form, Rated, Timed},
    household::{EVENT_KINDS, Effect, Event, Room},
};
use crate::{
    device::{Device, Kind, parameter::*},
    equipment::{Backup, Equipment, Performance, VoltageResponse},
    error::Result,
    input::{
        Range,
        json::{Node, Object},
    },
    laws::{Parameter, Parameters, Profile, read_celsius},
};

type Laws = crate::laws::Laws<Device>;

const CYCLE_AMBIENT: &str = "cycle_ambient_degC";
const CIRCUIT: [Parameter<Device>; 3] = [RESISTANCE, CAPACITANCE, THERMAL_POWER];
const OPTIONAL: [Parameter<Device>; 3] = [NOISE_VARIANCE, LOCKOUT_TIME, IDLE_POWER];

pub(crate) fn keys() -> Vec<&'static str> {
    let laws = [SETPOINT, DEADBAND, COP].map(|parameter| parameter.key).into_iter().chain(form_keys());
    let others =
        ["kind", "voltage_response", "performance", "backup", "room", "events", "mass", CYCLE_AMBIENT];
    laws.chain(keys_of(&OPTIONAL)).chain(others).collect()
}

fn keys_of<T>(parameters: &[Parameter<T>]) -> Vec<&'static str> {
    parameters.iter().map(|parameter| parameter.key).collect()
}

/// Those of all forms. The last two share their power's.
fn form_keys() -> Vec<&'static str> {
    [keys_of(&CIRCUIT), keys_of(&Timed::ALL[..2]), keys_of(Rated::ALL)].concat()
}

impl FirstOrder {
    /// `defaults` supplies the noise and the lockout that the group leaves out.
    pub fn read(object: &Object, defaults: &Device) -> Result<Self> {
        let kind =
            object.require("kind")?.choice(&[("cooling", Kind::Cooling), ("heating", Kind::Heating)])?;
        let mut laws = Laws::fixed(Device { kind, ..*defaults });
        laws.read(object, &[SETPOINT, DEADBAND, COP])?;
        laws.read_given(object, &OPTIONAL)?;
        let form = read_form(object, &mut laws)?;
        if let Some(mass) = object.get("mass") {
            laws.read(
                &mass.object(&[MASS_CAPACITANCE.key, MASS_RESISTANCE.key])?,
                &[MASS_CAPACITANCE, MASS_RESISTANCE],
            )?;
        }
        let room = object.get("room").map(|room| read_room(room, &mut laws)).transpose()?;
        let events = object.get("events").map_or(Ok(Vec::new()), |events| read_events(events, &mut laws))?;
        let mut group = Self { room, events, ..Self::new(laws, form) };
        if let (&Form::Cycle { ambient, .. }, Some(node)) = (&group.form, object.get(CYCLE_AMBIENT)) {
            let ends = [0.001, 0.999].map(|share| group.at_quantile(share));
            if ends.iter().any(|device| device.demand(ambient) <= 0.5 * device.deadband) {
                return Err(node.error(
                    "must lie beyond the edge of the band at which the devices start, or they would not cycle",
                ));
            }
        }
        if let Some(node) = object.get("voltage_response") {
            group.equipment = Equipment::responding(node.choice(&VoltageResponse::NAMED)?);
        }
        group.performance = object
            .get("performance")
            .map_or(Ok(group.performance), |node| node.choice(&Performance::NAMED))?;
        if let Some(node) = object.get("backup") {
            let backup = node.object(&["below_degC", "share"])?;
            let (below, share) = (
                read_celsius(backup.require("below_degC")?)?,
                backup.require("share")?.number(Range::new(0.0, 10.0, ""))?,
            );
            if kind == Kind::Cooling {
                return Err(node.error("is a heater, but the group's kind is cooling; remove it"));
            }
            group.backup = Some(Backup { below, share });
        }
        Ok(group)
    }
}

/// A group gives its thermal behaviour in exactly one of three ways.
fn read_form(object: &Object, laws: &mut Laws) -> Result<Form> {
    let is_given = |keys: &[&str]| keys[..2].iter().any(|key| object.get(key).is_some());
    let (timed, rated) = (keys_of(Timed::ALL), keys_of(Rated::ALL));
    if is_given(&timed) {
        let ambient = read_celsius(object.require(CYCLE_AMBIENT)?)?;
        refuse_other_forms(object, &timed, None)?;
        Ok(Form::Cycle { laws: read_all(object)?, ambient })
    } else if is_given(&rated) {
        refuse_other_forms(object, &rated, Some(CYCLE_AMBIENT))?;
        read_all(object).map(Form::RateAndSpan)
    } else {
        refuse_other_forms(object, &keys_of(&CIRCUIT), Some(CYCLE_AMBIENT))?;
        laws.read(object, &CIRCUIT).map(|()| Form::Circuit)
    }
}

fn refuse_other_forms(object: &Object, used: &[&str], stray: Option<&'static str>) -> Result<()> {
    let mut others = form_keys().into_iter().chain(stray).filter(|key| !used.contains(key));
    others.find_map(|key| object.get(key)).map_or(Ok(()), |node| {
        Err(node.error(format_args!("does not go with {}; remove it, or those", used.join(", "))))
    })
}

fn read_all<T: Parameters>(object: &Object) -> Result<crate::laws::Laws<T>> {
    let mut laws = crate::laws::Laws::fixed(T::DEFAULT);
    laws.read(object, T::ALL).map(|()| laws)
}

fn read_room(node: &Node, laws: &mut Laws) -> Result<Room> {
    let room = node.object(&[UNHEATED.key, HEATED.key, "outdoor_coupling", "hourly_heating"])?;
    laws.read(&room, &[UNHEATED])?;
    laws.read_given(&room, &[HEATED])?;
    Ok(Room {
        coupling: room.number_or("outdoor_coupling", Range::SHARE, 0.0)?,
        heating: Profile::read(&room, "hourly_heating", Range::SHARE)?,
    })
}

fn read_events(node: &Node, laws: &mut Laws) -> Result<Vec<Event>> {
    let nodes = node.list()?;
    if nodes.len() > EVENT_KINDS {
        return Err(node.expected(&format!("a list of at most {EVENT_KINDS} kinds of event")));
    }
    let read = |(node, per_day): (&Node, &Parameter<Device>)| {
        let event = node.object(&[
            "name",
            per_day.key,
            "hourly",
            "share_of_daily_energy",
            "share_replaced",
            "inlet_degC",
        ])?;
        event.get("name").map(Node::text).transpose()?;
        laws.read(&event, &[*per_day])?;
        let effect = match (
            event.get("share_of_daily_energy"),
            event.get("share_replaced").or(event.get("inlet_degC")),
        ) {
            (Some(share), None) => Effect::Leak(share.number(Range::SHARE)?),
            (None, Some(_)) => Effect::Exchange(
                event.require("share_replaced")?.number(Range::SHARE)?,
                read_celsius(event.require("inlet_degC")?)?,
            ),
            _ => {
                return Err(
                    node.error("must have either share_of_daily_energy, or share_replaced and inlet_degC")
                );
            }
        };
        Ok(Event { frequency: Profile::read_weights(&event)?, effect })
    };
    nodes.iter().zip(&EVENTS_PER_DAY).map(read).collect()
}
