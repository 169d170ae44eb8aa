//! The kinds of appliance. Each has a folder that holds all there is to know of it: its keys in the fleet
//! file, its equations, its arrays and vector pass, its start, and the first-order device that stands for it.
//!
//! A new kind implements [`GroupPhysics`], [`Arrays`] and [`Equivalent`], and is added to the lists below.

mod arrays;
mod clustering;
mod equivalent;
pub(crate) mod first_order;
mod group;
mod house;
mod local;
mod situation;
mod sums;
mod tank;
mod warm_up;

use std::ops::{Deref, Range};

pub(crate) use arrays::{Arrays, CHANNELS, Drawn, Order, POWER_UNIT, Pass, Seeds, Thermostat};
pub use clustering::Likeness;
pub(crate) use equivalent::{
    Cluster, Conditions, Consumption, Curve, Equivalent, HABIT_PERIOD, JUMP_KINDS, Jump, Ramp, Slow,
};
use fearless_simd::{Level, f32x16, prelude::*};
use first_order::FirstOrder;
pub(crate) use group::{Fineness, GroupPhysics, SteadyPower};
use house::House;
pub(crate) use local::Local;
pub(crate) use situation::Situation;
pub use situation::Start;
use tank::Tank;

use crate::{
    device::Device,
    error::Result,
    input::json::{Node, Object},
    vector::{Dither, Field, dispatch},
};

/// The physics of one group.
#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "a fleet has few groups")]
pub(crate) enum Physics {
    FirstOrder(FirstOrder),
    House(House),
    Tank(Tank),
}

/// The devices of one block, of any kind.
#[derive(Clone)]
pub(crate) enum AnyArrays {
    FirstOrder(first_order::Arrays),
    House(house::Arrays),
    Tank(tank::Arrays),
}

/// What the devices of a group share in one tick, of any kind.
#[derive(Clone, Copy)]
pub(crate) enum AnyTick {
    FirstOrder(first_order::Tick),
    House(house::Tick),
    Tank(tank::Tick),
}

/// Evaluates an expression for whichever kind a value is, and the values that go with it.
macro_rules! for_kind {
    ($($rest:tt)*) => { $crate::physics::for_one_of!([FirstOrder House Tank] $($rest)*) };
}

macro_rules! for_one_of {
    ([$($kind:ident)*] $value:expr, $any:ident($inner:ident) => $body:expr) => {
        match $value { $($any::$kind($inner) => $body,)* }
    };
    ([$($kind:ident)*] $value:expr, $any_tick:expr, ($arrays:ident, $tick:ident) => $body:expr) => {
        match ($value, $any_tick) {
            $((AnyArrays::$kind($arrays), AnyTick::$kind($tick)) => $body,)*
            _ => unreachable!("a block gets the ticks of its own group"),
        }
    };
}

pub(crate) use {for_kind, for_one_of};

impl Physics {
    /// Reads a group of a fleet file, which may also have the keys `common`. `defaults` supplies the noise
    /// and the lockout that a first-order group leaves out.
    pub fn read<'a>(node: &Node<'a>, common: &[&str], defaults: &Device) -> Result<(Self, Object<'a>)> {
        type Reader = fn(&Object, &Device) -> Result<Physics>;
        let first_order: Reader = |object, defaults| FirstOrder::read(object, defaults).map(Self::FirstOrder);
        let kinds: [(&str, Vec<&str>, Reader); 4] = [
            ("cooling", first_order::keys(), first_order),
            ("heating", first_order::keys(), first_order),
            ("house", house::keys(), |object, _| House::read(object).map(Self::House)),
            ("tank", tank::keys(), |object, _| Tank::read(object).map(Self::Tank)),
        ];
        let members = node.members()?;
        let chosen = match members.iter().find(|(key, _)| *key == "kind") {
            Some((_, kind)) => kind.choice(&kinds.each_ref().map(|entry| (entry.0, entry)))?,
            // A misspelt key is the likelier fault, and is reported first.
            None => {
                let all: Vec<&str> =
                    kinds.iter().flat_map(|(_, keys, _)| keys).chain(common).copied().collect();
                node.object(&all)?;
                return Err(node.error("has no \"kind\"; add it"));
            }
        };
        let (kind, keys, read) = chosen;
        for (key, member) in members.iter().filter(|(key, _)| !keys.contains(key)) {
            if let Some((other, ..)) = kinds.iter().find(|(_, keys, _)| keys.contains(key)) {
                return Err(member.error(format_args!("is for the kind \"{other}\", and this group's is \"{kind}\"; remove it, or change the kind")));
            }
        }
        let object = node.object(&[keys, common].concat())?;
        Ok((read(&object, defaults)?, object))
    }

    /// For the methods that are defined for first-order devices alone.
    pub fn first_order(&self) -> Option<&FirstOrder> {
        if let Self::FirstOrder(physics) = self { Some(physics) } else { None }
    }
}

impl Deref for Physics {
    type Target = dyn GroupPhysics;

    fn deref(&self) -> &Self::Target {
        for_kind!(self, Self(physics) => physics)
    }
}

/// [`Arrays`] says what each of these does.
impl AnyArrays {
    #[inline(always)]
    pub fn prepare(&mut self, level: Level, tick: &AnyTick) {
        for_kind!(self, tick, (arrays, tick) => arrays.prepare(level, tick));
    }

    pub fn prepared_size(&self) -> usize {
        for_kind!(self, Self(arrays) => arrays.prepared_size())
    }

    /// The one copy of each kind's pass for each instruction set, which is large.
    #[inline(never)]
    pub fn heat(&mut self, level: Level, tick: &AnyTick, pass: Pass, following: Option<&Self>) {
        for_kind!(self, tick, (arrays, tick) => dispatch!(level, simd => arrays.heat(simd, tick, pass, following.and_then(Arrays::of))));
    }

    #[inline(always)]
    pub fn thermostat<S: Simd>(&self, simd: S, tick: &AnyTick, word: usize, part: usize) -> Thermostat<S> {
        for_kind!(self, tick, (arrays, tick) => arrays.thermostat(simd, tick, word, part))
    }

    #[inline(always)]
    pub fn heating(&self, word: usize) -> u64 {
        for_kind!(self, Self(arrays) => arrays.heating(word))
    }

    #[inline(always)]
    pub fn work_and_decay<S: Simd>(
        &self,
        simd: S,
        tick: &AnyTick,
        word: usize,
        part: usize,
    ) -> (f32x16<S>, f32x16<S>) {
        for_kind!(self, tick, (arrays, tick) => arrays.work_and_decay(simd, tick, word, part))
    }

    #[inline(always)]
    pub fn add_demand<S: Simd>(&mut self, word: usize, part: usize, change: f32x16<S>, dither: Dither) {
        for_kind!(self, Self(arrays) => arrays.add_demand(word, part, change, dither));
    }

    #[inline(always)]
    pub fn warmth_and_discomfort<S: Simd>(
        &self,
        tick: &AnyTick,
        word: usize,
        part: usize,
        debt: f32x16<S>,
        on: u64,
    ) -> (f32x16<S>, f32x16<S>) {
        for_kind!(self, tick, (arrays, tick) => arrays.warmth_and_discomfort(tick, word, part, debt, on))
    }

    pub fn warmth(&self, slot: usize, debt: f32) -> f64 {
        for_kind!(self, Self(arrays) => arrays.warmth(slot, debt))
    }

    #[inline(always)]
    pub fn ratings(&self) -> &[u32] {
        for_kind!(self, Self(arrays) => arrays.ratings())
    }

    /// Like [`Self::heat`], it has one copy for each instruction set.
    #[inline(never)]
    pub fn varying_power(
        &self,
        level: Level,
        tick: &AnyTick,
        slots: Range<usize>,
        on: &[u64],
        barred: &[u64],
    ) -> [u64; CHANNELS] {
        for_kind!(self, tick, (arrays, tick) => dispatch!(level, simd => arrays.varying_power(simd, tick, slots, on, barred)))
    }

    pub fn running_anyway(&self, word: usize, barred: &[u64]) -> u64 {
        for_kind!(self, Self(arrays) => arrays.running_anyway(word, barred))
    }

    pub fn local(&mut self) -> &mut Local {
        for_kind!(self, Self(arrays) => arrays.local())
    }

    #[inline(always)]
    pub fn prefetch_constants(&self) {
        for_kind!(self, Self(arrays) => arrays.prefetch_constants());
    }

    pub fn state(&self) -> (Vec<&Field>, Vec<&[u64]>) {
        for_kind!(self, Self(arrays) => arrays.state())
    }

    pub fn state_mut(&mut self) -> (Vec<&mut Field>, Vec<&mut [u64]>) {
        for_kind!(self, Self(arrays) => arrays.state_mut())
    }
}

impl AnyTick {
    /// Whether the devices draw more than their fixed ratings.
    pub fn has_varying_power(&self) -> bool {
        for_kind!(self, Self(tick) => tick.has_varying_power())
    }

    #[inline(always)]
    pub fn dither(&self) -> Dither {
        for_kind!(self, Self(tick) => tick.dither)
    }
}
