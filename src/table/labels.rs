//! What the elements of the arrays that follow from parameters stand for.

use super::Shape;
#[cfg(feature = "cli")]
use super::{Length, Variable};

/// Users' text, to be escaped wherever it goes.
#[derive(Clone, Default)]
pub(crate) struct Labels {
    pub groups: Vec<String>,
    pub buses: Vec<String>,
}

impl Labels {
    pub fn shape(&self) -> Shape {
        Shape { groups: self.groups.len(), buses: self.buses.len() }
    }

    /// The description of one element.
    #[cfg(feature = "cli")]
    pub fn describe_element(&self, variable: &Variable, reference: u32) -> String {
        // An importer may copy descriptions into its own language's strings as they are.
        let name =
            |names: &[String]| names[(reference - variable.reference) as usize].replace(['"', '\\'], " ");
        match variable.length {
            Length::Groups => format!("Real power of {}", name(&self.groups)),
            Length::Buses => format!("Bus {}: {}", name(&self.buses), variable.description),
            _ => variable.described(),
        }
    }

    /// The description of a whole array.
    #[cfg(feature = "cli")]
    pub fn describe(&self, variable: &Variable) -> String {
        match variable.length {
            Length::Groups => format!("{}: {}", variable.description, self.groups.join(", ")),
            _ => variable.described(),
        }
    }
}
