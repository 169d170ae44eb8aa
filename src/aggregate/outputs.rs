//! What an aggregate shows of its distribution.

use std::borrow::Cow;

use super::{Aggregate, layout::Layout};
use crate::{
    device::Kind,
    equipment::DROPOUT,
    fleet::{BINS, Boundary, Distribution, Load, by_demand},
    physics::{Consumption, Situation},
};

impl Aggregate {
    /// The mass of a cluster, scatter included.
    fn part(&self, index: usize) -> (&Layout, Cow<'_, [f64]>) {
        let (layout, states) = &self.fixed.parts[index];
        let mass = &self.state.mass[states.clone()];
        match self.state.scatter.get(states.clone()) {
            Some(scatter) => {
                (layout, mass.iter().zip(scatter).map(|(mass, scatter)| mass + scatter).collect())
            }
            None => (layout, mass.into()),
        }
    }

    /// A cluster's running share is `a`·(the share that its thermostats want on) + `b`.
    pub(super) fn running_line(&self, index: usize) -> (f64, f64) {
        let is_live = match self.stalls_of(index) {
            Some((motor, stalls)) if stalls.closed(motor) > 0.0 => true,
            _ => self.state.inputs.voltage >= DROPOUT,
        };
        if is_live { self.switched_line(index) } else { (0.0, 0.0) }
    }

    /// The same if there were a supply.
    pub(super) fn switched_line(&self, index: usize) -> (f64, f64) {
        let ((layout, states), relays) = (&self.fixed.parts[index], &self.fixed.options.relays);
        let called = relays.share * self.state.calls.level;
        let overruled = self.state.holds.get(index).and_then(|holds| holds.overruled(called));
        match (self.state.banks.get(index), overruled) {
            (_, Some(overruled)) => {
                let wanting = layout.running(&self.state.mass[states.clone()]);
                let forbidden = if called < 0.0 { wanting } else { layout.cluster.share - wanting };
                let held = (overruled / forbidden.max(f64::MIN_POSITIVE)).min(1.0);
                (1.0 - held, if called < 0.0 { 0.0 } else { held })
            }
            (Some(bank), None) => bank.effect(relays, &self.state.calls),
            (None, None) => (1.0, 0.0),
        }
    }

    /// W, were the whole fleet to consist of running devices of this cluster.
    pub(super) fn rated_power(&self, layout: &Layout) -> f64 {
        f64::from(self.fixed.setup.device_count) * layout.cluster.device.rated_power()
    }

    /// Likewise, what they would draw all the time.
    pub(super) fn base_power(&self, consumption: &Consumption) -> f64 {
        f64::from(self.fixed.setup.device_count) * consumption.base
    }

    fn cluster_load(&self, index: usize, present: &Situation) -> Load {
        let ((layout, mass), (slope, forced)) = (self.part(index), self.running_line(index));
        let on = slope * layout.running(&mass) + forced * layout.cluster.share;
        let consumption = self.consumption(index, present);
        let rated = self.rated_power(layout);
        let [real, reactive] = match consumption.curves {
            Some(curves) => curves.map(|curve| {
                let (running, all) = layout.weighed(&mass, curve.moved(self.last_band_middle(index)));
                (slope * running + forced * all) * rated
            }),
            None => [on * rated * consumption.real, on * rated * consumption.reactive],
        };
        let devices = layout.cluster.share * f64::from(self.fixed.setup.device_count);
        let turning = self
            .stalls_of(index)
            .map_or(1.0, |(motor, stalls)| stalls.closed(motor) * stalls.stalled_and_free()[1]);
        Load {
            power: real + layout.cluster.share * self.base_power(&consumption),
            reactive_power: reactive + devices * consumption.base_reactive,
            on_fraction: on * turning,
            ..Load::default()
        }
    }

    /// What each group of the fleet draws now, W.
    pub fn group_powers(&self) -> impl Iterator<Item = f64> + '_ {
        let present = self.present();
        let of_group = move |group: usize| {
            (0..self.fixed.parts.len()).filter(move |&index| self.fixed.parts[index].0.group == group)
        };
        (0..self.fixed.setup.fleet.groups.len()).map(move |group| {
            of_group(group).map(|index| self.cluster_load(index, &present).power).sum::<f64>().max(0.0)
        })
    }

    /// What the fleet draws now.
    pub fn load(&self) -> Load {
        let (mut load, present) = (Load::default(), self.present());
        for of_cluster in (0..self.fixed.parts.len()).map(|index| self.cluster_load(index, &present)) {
            load.power += of_cluster.power;
            load.reactive_power += of_cluster.reactive_power;
            load.on_fraction += of_cluster.on_fraction;
        }
        let out =
            |nth: usize| self.state.stalls.iter().flatten().fold(0.0, |sum, stalls| sum + stalls.out()[nth]);
        Load {
            stalled_share: out(0),
            tripped_share: out(1),
            power: load.power.max(0.0),
            reactive_power: load.reactive_power.max(0.0),
            on_fraction: load.on_fraction.clamp(0.0, 1.0),
        }
    }

    /// A cluster's resting and running devices in each bin, from cold to warm. With `folded`, the outer
    /// bins also hold those beyond the band.
    fn bins(&self, index: usize, folded: bool) -> [[f64; BINS]; 2] {
        let (layout, mass) = self.part(index);
        let offset = self.last_band_middle(index);
        let mut wanting = [[0.0; BINS]; 2];
        for (share, debt) in self.debts(index) {
            let mut edges = layout.bin_edges(offset - debt);
            if folded {
                (edges[0], edges[BINS]) = (f64::MIN, f64::MAX);
            }
            for (layer, mass) in mass.chunks_exact(layout.mesh.cells()).enumerate() {
                let below = layout.mesh.mass_below(mass, edges);
                wanting[layer % 2]
                    .iter_mut()
                    .zip(below.windows(2))
                    .for_each(|(bin, pair)| *bin += share * (pair[1] - pair[0]));
            }
        }
        let (slope, forced) = self.running_line(index);
        let all: [f64; BINS] = std::array::from_fn(|bin| wanting[0][bin] + wanting[1][bin]);
        let on: [f64; BINS] = std::array::from_fn(|bin| slope * wanting[1][bin] + forced * all[bin]);
        [std::array::from_fn(|bin| all[bin] - on[bin]), on].map(|bins| by_demand(bins, self.kind(index)))
    }

    pub(super) fn debts(&self, index: usize) -> Vec<(f64, f64)> {
        self.state
            .banks
            .get(index)
            .map_or_else(|| vec![(1.0, 0.0)], |bank| bank.debts(&self.fixed.options.relays))
    }

    /// Where the devices are in their bands.
    pub fn distribution(&self) -> Distribution {
        let mut distribution = Distribution::default();
        for index in 0..self.fixed.parts.len() {
            let (layout, mass) = self.part(index);
            let [off, on] = self.bins(index, true);
            for bin in 0..BINS {
                distribution.on_share[bin] += on[bin];
                distribution.off_share[bin] += off[bin];
            }
            let (device, share) = (&layout.cluster.device, mass.iter().sum::<f64>());
            let demand = layout.moment(&mass);
            let debt: f64 = self.debts(index).iter().map(|(owing, debt)| share * owing * debt).sum();
            let (middle, warmth) = (
                self.state.centre + self.state.bands[index].followed,
                self.kind(index).sign() * (demand + debt),
            );
            let unseen = layout.cluster.equivalent.unseen_warmth(self.slow(index), middle + warmth / share);
            distribution.mean_temperature += share * (device.setpoint + middle + unseen) + warmth;
        }
        // Scatter, and a filter's corrections, can take a thinly filled bin below zero.
        let mut shares = [&mut distribution.on_share, &mut distribution.off_share];
        let (all, kept) = shares
            .iter()
            .flat_map(|bins| bins.iter())
            .fold((0.0, 0.0), |sums, share| (sums.0 + share, sums.1 + share.max(0.0)));
        shares
            .iter_mut()
            .flat_map(|bins| bins.iter_mut())
            .for_each(|share| *share = share.max(0.0) * (all / kept));
        distribution
    }

    /// The density of running devices at the band's edges.
    pub fn boundary(&self) -> Boundary {
        let mut boundary = Boundary::default();
        for (index, dynamics) in self.dynamics.iter().enumerate() {
            let (layout, mass) = self.part(index);
            let undisturbed = self.running_line(index) == (1.0, 0.0) && self.debts(index).len() == 1;
            let Some(exact) = dynamics.boundary(layout, &mass).filter(|_| undisturbed) else {
                boundary.add_from_bins(&self.bins(index, false)[1], layout.cluster.device.deadband);
                continue;
            };
            let kind = self.kind(index);
            for side in 0..2 {
                let edge = if kind == Kind::Cooling { side } else { 1 - side };
                boundary.on_density[edge] += exact.on_density[side];
                boundary.on_slope[edge] += kind.sign() * exact.on_slope[side];
            }
        }
        boundary
    }

    /// The least mass in any state, and the sum over all. A sound model has them at 0 or more, and 1.
    #[doc(hidden)]
    pub fn mass_check(&self) -> (f64, f64) {
        (self.state.mass.iter().copied().fold(f64::MAX, f64::min), self.state.mass.iter().sum())
    }
}
