//! Where each cluster's dead band is, and moving its mesh along with it.

use serde::{Deserialize, Serialize};

use super::{Aggregate, Method, layout::Layout};
use crate::{
    device::Kind,
    fleet::Inputs,
    physics::{Situation, Slow},
};

/// How far a schedule may take a band from its mesh, as a share of how far an offset may.
const SCHEDULE_TRAVEL: f64 = 0.3;

/// What a cluster's owners have done to its band, in kelvin above the set-point of its device.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Band {
    /// Whether it heats where its device cools, or the other way round.
    pub reversed: bool,
    /// Where they wanted it in the last tick, and how much of that the mesh has followed.
    pub shift: f64,
    pub followed: f64,
}

/// How one cluster's mesh has moved: first turned over, and then so many kelvin of demand along.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Move {
    turned: bool,
    distance: f64,
}

impl Move {
    /// Rewrites a vector over the cluster's states.
    fn apply(self, layout: &Layout, method: Method, vector: &mut [f64]) {
        // A PDE's mesh moves in every tick, and must not blur; a chain's must move linearly.
        let sloped = matches!(method, Method::FokkerPlanck | Method::DiffusionAdvection { .. });
        for layer in vector.chunks_exact_mut(layout.mesh.cells()).filter(|_| self != Self::default()) {
            if self.turned {
                layer.reverse();
            }
            layout.mesh.shift(layer, -self.distance, sloped);
        }
    }
}

impl Aggregate {
    pub(super) fn slow(&self, index: usize) -> Slow {
        Slow { store: self.state.stores[index], reversed: self.state.bands[index].reversed }
    }

    /// Whether a cluster cools or heats now.
    pub(super) fn kind(&self, index: usize) -> Kind {
        let heats = self.fixed.parts[index].0.cluster.device.kind == Kind::Heating;
        if heats != self.state.bands[index].reversed { Kind::Heating } else { Kind::Cooling }
    }

    /// The demand at the middle of a cluster's mesh, from the set-point of its device.
    pub(super) fn mesh_middle(&self, index: usize) -> f64 {
        self.kind(index).sign() * (self.state.centre + self.state.bands[index].followed)
    }

    /// The middle of a cluster's band under an offset and a shift, as a demand from the middle of its mesh.
    pub(super) fn band_middle(&self, index: usize, offset: f64, shift: f64) -> f64 {
        self.kind(index).sign() * (offset - self.state.centre + (shift - self.state.bands[index].followed))
    }

    /// Likewise in the last tick.
    pub(super) fn last_band_middle(&self, index: usize) -> f64 {
        self.band_middle(index, self.state.inputs.setpoint_offset, self.state.bands[index].shift)
    }

    /// Where a cluster's owners want its band in a situation.
    pub(super) fn shift_in(&self, index: usize, situation: &Situation) -> f64 {
        self.fixed.parts[index].0.cluster.equivalent.shift(situation, self.slow(index))
    }

    /// Moves each mesh to its band if that has left its fine part, and returns the moves if there were any.
    pub(super) fn follow_setpoint(&mut self, inputs: &Inputs) -> Option<Vec<Move>> {
        let (distance, situation) = (inputs.setpoint_offset - self.state.centre, self.situation(inputs));
        let common = if distance.abs() > self.fixed.travel { distance } else { 0.0 };
        if common == 0.0 && !self.fixed.has_memory {
            return None;
        }
        let mut moves = Vec::new();
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            let turned =
                layout.cluster.equivalent.turns(&situation, self.slow(index), &|| self.mean_demand(index));
            self.state.bands[index].reversed ^= turned;
            let (shift, sign) = (self.shift_in(index, &situation), self.kind(index).sign());
            let band = &mut self.state.bands[index];
            let before = band.followed;
            if turned {
                band.shift = shift;
            }
            if (shift - before).abs() > SCHEDULE_TRAVEL * self.fixed.travel {
                band.followed = shift;
            }
            moves.push(Move { turned, distance: sign * (common + (band.followed - before)) });
        }
        if moves.iter().all(|each| *each == Move::default()) {
            return None;
        }
        let mut vectors = [&mut self.state.mass, &mut self.state.scatter].map(std::mem::take);
        vectors.iter_mut().filter(|vector| !vector.is_empty()).for_each(|vector| self.shift(vector, &moves));
        [self.state.mass, self.state.scatter] = vectors;
        for ((holds, (layout, _)), each) in self.state.holds.iter_mut().zip(&self.fixed.parts).zip(&moves) {
            holds.parts().for_each(|part| each.apply(layout, self.fixed.options.method, part));
        }
        if common != 0.0 {
            self.state.centre = inputs.setpoint_offset;
        }
        Some(moves)
    }

    /// Rewrites a vector over the states for meshes that have moved.
    pub(crate) fn shift(&self, vector: &mut [f64], moves: &[Move]) {
        for ((layout, states), each) in self.fixed.parts.iter().zip(moves) {
            each.apply(layout, self.fixed.options.method, &mut vector[states.clone()]);
        }
    }
}
