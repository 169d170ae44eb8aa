//! A group of like devices.

use std::ops::Deref;

use crate::{
    equipment::motor,
    physics::{GroupPhysics, Physics},
};

/// Devices of one kind whose parameters follow the same laws.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub name: String,
    /// Its share of the fleet's devices.
    pub share: f64,
    pub physics: Physics,
    /// These count only if its equipment can stall.
    pub motor: motor::Parameters,
}

impl Deref for Group {
    type Target = dyn GroupPhysics;

    fn deref(&self) -> &Self::Target {
        &*self.physics
    }
}
