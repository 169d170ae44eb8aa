//! The devices of a cluster that relays are holding, followed one rung of debt at a time.
//!
//! A debt cannot pass the comfort margin. From there on a held device's thermostat sees it drift, so
//! devices gather at the edge of the band and return together. A class's mean debt cannot show that.

use serde::{Deserialize, Serialize};

use super::layout::{Dynamics, Heat, Layout, Switching};
use crate::device::Device;

/// The most rungs below the margin. The time to climb n of them is uncertain by 1/√n.
const RUNGS: f64 = 12.0;

/// Each vector is a part of the cluster's mass. All are empty while no relay calls.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Holds {
    /// The share of all devices that was called at the last tick; negative calls them off.
    called: f64,
    /// The held devices by their debt, in even steps from none to the margin.
    rungs: Vec<Vec<f64>>,
    /// Those that the margin has given back to their thermostats.
    spent: Vec<f64>,
    /// The mass whose thermostat wants the mode that the relays forbid: of the held devices, of those among
    /// them whose debt still grows, and of those that are not called.
    overruled: f64,
    borrowing: f64,
    uncalled: f64,
}

/// One tick of one cluster.
pub(super) struct Tick<'a> {
    pub layout: &'a Layout,
    pub dynamics: &'a dyn Dynamics,
    pub heat: Heat,
    pub switching: Switching,
    pub margin: f64,
}

impl Tick<'_> {
    /// The debt that an overruled device runs up in the tick, K.
    fn work(&self) -> f64 {
        let device = &self.layout.cluster.device;
        device.decay(self.layout.time_step) * device.span() * self.heat.capacity
    }
}

impl Holds {
    /// Noise that is strong against the drift takes devices to the margin before their debt does, and then
    /// the classes' own account is as good.
    pub fn suit(device: &Device) -> bool {
        device.noise_variance * device.time_constant() < 0.15 * device.span() * device.deadband
    }

    /// The mass of `part` in the mode that the relays forbid.
    fn forbidden(&self, layout: &Layout, part: &[f64]) -> f64 {
        if self.called < 0.0 { layout.running(part) } else { part.iter().sum::<f64>() - layout.running(part) }
    }

    /// The mass that relays keep from the mode its thermostats want, if they call the share `called` now.
    pub fn overruled(&self, called: f64) -> Option<f64> {
        let ratio = called / self.called;
        (self.called != 0.0 && ratio > 0.0).then(|| {
            match (called.abs() - self.called.abs()) / (1.0 - self.called.abs()) {
                newcomers if newcomers > 0.0 => self.overruled + newcomers * self.uncalled,
                _ => ratio * self.overruled,
            }
        })
    }

    /// Of the called devices, the share whose debt grows.
    pub fn borrowing(&self, layout: &Layout) -> Option<f64> {
        (self.called != 0.0).then(|| self.borrowing / (self.called.abs() * layout.cluster.share))
    }

    pub fn parts(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.rungs.iter_mut().chain([&mut self.spent]).filter(|part| !part.is_empty())
    }

    fn uncalled(&self, mass: &[f64]) -> Vec<f64> {
        let mut rest = mass.to_vec();
        for part in self.rungs.iter().chain([&self.spent]) {
            rest.iter_mut().zip(part).for_each(|(rest, part)| *rest = (*rest - part).max(0.0));
        }
        rest
    }

    /// Takes in a new call. Devices that join have the debt `debt`, and those that leave are like those that stay.
    pub fn call(&mut self, called: f64, debt: f64, mass: &[f64], tick: &Tick) {
        if called * self.called <= 0.0 {
            *self = Self::default();
        }
        let (before, now) = (self.called.abs(), called.abs());
        if now > before {
            if before == 0.0 {
                let below_margin = (tick.margin / tick.work()).clamp(0.0, RUNGS) as usize;
                (self.rungs, self.spent) =
                    (vec![vec![0.0; mass.len()]; below_margin + 1], vec![0.0; mass.len()]);
            }
            let (uncalled, top) = (self.uncalled(mass), self.rungs.len() - 1);
            let rung = ((-called.signum() * debt / tick.margin * top as f64).round() as usize).min(top);
            let joining = (now - before) / (1.0 - before);
            self.rungs[rung].iter_mut().zip(uncalled).for_each(|(held, free)| *held += joining * free);
        } else if now < before {
            self.parts().flatten().for_each(|mass| *mass *= now / before);
        }
        self.called = called;
    }

    /// Moves the cluster's mass on by a tick, and its parts with it.
    pub fn advance(&mut self, mass: &mut [f64], tick: &Tick) {
        let Tick { layout, dynamics, heat, switching, margin } = *tick;
        let (on, scratch) = (self.called > 0.0, &mut Vec::new());
        let Some((stalled, climbing)) = self.rungs.split_last_mut() else {
            return dynamics.advance(layout, mass, scratch);
        };
        for (stalled, mass) in stalled.iter_mut().zip(&mut *mass) {
            *stalled = stalled.min(*mass).max(0.0);
            *mass -= *stalled;
        }
        dynamics.advance(layout, mass, scratch);
        let mut drifting = dynamics.clone_dynamics();
        let resting = heat.settles(layout, on) + if on { margin } else { -margin };
        drifting.prepare(layout, Heat { resting, capacity: 0.0, curve: None, ..heat }, switching);
        drifting.advance(layout, stalled, scratch);
        mass.iter_mut().zip(&*stalled).for_each(|(mass, stalled)| *mass += stalled);
        for part in climbing.iter_mut().chain([&mut self.spent]) {
            dynamics.advance(layout, part, scratch);
        }
        self.climb(tick);
        self.give_back(tick);
        let overruled: Vec<f64> = self.rungs.iter().map(|rung| self.forbidden(layout, rung)).collect();
        // At the margin a device borrows only what leaks away.
        let topping_up = (layout.cluster.device.decay(layout.time_step) * margin / tick.work()).min(1.0);
        self.overruled = overruled.iter().sum();
        self.borrowing = self.overruled - (1.0 - topping_up) * overruled[overruled.len() - 1];
        self.uncalled = self.forbidden(layout, &self.uncalled(mass));
    }

    /// A debt grows while its device is overruled, and leaks away all the time.
    fn climb(&mut self, tick: &Tick) {
        let (layout, top) = (tick.layout, self.rungs.len() - 1);
        let (cells, rise) = (layout.mesh.cells(), tick.work() * top as f64 / tick.margin);
        let decay = layout.cluster.device.decay(layout.time_step);
        let mut moved = vec![0.0; self.spent.len()];
        let before = self.rungs.clone();
        for rung in 0..top {
            for (layer, moved) in moved.chunks_exact_mut(cells).enumerate() {
                let pace = if layer % 2 == usize::from(self.called < 0.0) { rise } else { 0.0 };
                let up = (pace - decay * rung as f64).clamp(0.0, 1.0);
                let down = (decay * (rung + 1) as f64 - pace).clamp(0.0, 1.0);
                let pairs = before[rung][layer * cells..].iter().zip(&before[rung + 1][layer * cells..]);
                moved
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(moved, (lower, upper))| *moved = up * lower - down * upper);
            }
            self.rungs[rung].iter_mut().zip(&moved).for_each(|(lower, moved)| *lower -= moved);
            self.rungs[rung + 1].iter_mut().zip(&moved).for_each(|(upper, moved)| *upper += moved);
        }
    }

    /// Moves to `spent` the devices whose true temperature is past the margin.
    fn give_back(&mut self, tick: &Tick) {
        let (mesh, top, on) = (&tick.layout.mesh, self.rungs.len() - 1, self.called > 0.0);
        for (rung, held) in self.rungs.iter_mut().enumerate() {
            let reach = 0.5 * tick.layout.cluster.device.deadband
                + tick.margin * (top - rung) as f64 / top.max(1) as f64;
            let limit = tick.switching.offset + if on { -reach } else { reach };
            let first_above = mesh.centres.partition_point(|&centre| centre < limit);
            for layer in (0..held.len()).step_by(mesh.cells()) {
                for state in
                    if on { layer..layer + first_above } else { layer + first_above..layer + mesh.cells() }
                {
                    self.spent[state] += std::mem::take(&mut held[state]);
                }
            }
        }
    }

    pub fn is_sound(&self, states: usize) -> bool {
        let parts = || self.rungs.iter().chain([&self.spent]);
        let sums = [self.called, self.overruled, self.borrowing, self.uncalled];
        let shaped = match self.called {
            0.0 => self.rungs.is_empty() && self.spent.is_empty(),
            _ => {
                (1..=RUNGS as usize + 1).contains(&self.rungs.len())
                    && parts().all(|part| part.len() == states)
            }
        };
        shaped && self.called.abs() <= 1.0 && parts().flatten().chain(&sums).all(|mass| mass.abs() <= 2.0)
    }

    pub fn size(&self) -> usize {
        (self.rungs.len() + 1) * size_of_val(&self.spent[..])
    }
}
