//! Frequency relays on a distribution: the population's relays (`population::relay`) in the mean.
//!
//! The distribution is that of the thermostats, which relays leave undisturbed. Devices are put in
//! classes by their relay's threshold, and each class carries its mean debt and the share of it that the
//! comfort margin has taken back.

use serde::{Deserialize, Serialize};

use super::layout::{Heat, Layout};
use crate::{fleet::Relays, random::normal_cdf};

/// These two are choices of ours, whose errors the table of relays in `validation/aggregate_errors` measures.
const CLASSES: usize = 16;
/// How many stretches the thermostats' distribution is cut into, to see who reaches the margin when.
const STRETCHES: usize = 12;

/// The devices of one cluster whose thresholds lie close together. Shares are of the class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Class {
    /// Mean, K.
    debt: f64,
    /// The share that has any.
    indebted: f64,
    /// How long the relays have been calling, s, and the debt that there was before.
    held_for: f64,
    old_debt: f64,
    /// Of the called devices, the share that the margin has taken back, and the share that has been and
    /// is now in the mode that the relays forbid.
    spent: f64,
    #[serde(rename = "defiant")]
    spent_and_opposed: f64,
}

/// The relays of one cluster.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Bank([Class; CLASSES]);

/// What the relays have called for since the last tick.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Calls {
    /// The share of the devices with relays that is called now; negative calls them off.
    pub level: f64,
    /// The clock step at which that began, or the tick did.
    since: u64,
    /// By class, the called share summed over the tick's earlier steps: off, then on.
    exposure: [[f64; CLASSES]; 2],
}

impl Calls {
    fn called(&self, class: usize) -> f64 {
        (self.level.abs() * CLASSES as f64 - class as f64).clamp(0.0, 1.0)
    }

    /// Books the present call up to `step`.
    pub fn book(&mut self, step: u64) {
        for class in 0..CLASSES {
            self.exposure[usize::from(self.level > 0.0)][class] +=
                self.called(class) * step.saturating_sub(self.since) as f64;
        }
        self.since = step;
    }

    pub fn begin_tick(&mut self) {
        self.exposure = Default::default();
    }

    pub fn is_sound(&self) -> bool {
        self.level.abs() <= 1.0 && self.exposure.as_flattened().iter().all(|steps| (0.0..1e9).contains(steps))
    }
}

/// One cluster's thermostats at one moment.
pub(super) struct Thermostats<'a> {
    pub layout: &'a Layout,
    pub mass: &'a [f64],
    pub heat: Heat,
    /// The middle of the band.
    pub offset: f64,
    /// Of the called devices, the share whose debt grows, if [`super::holds`] has followed them.
    pub borrowing: Option<f64>,
}

impl Thermostats<'_> {
    fn wanting_on(&self) -> f64 {
        self.layout.running(self.mass) / self.layout.cluster.share
    }

    /// The speed of a device in one mode at the middle of the band, towards the edge where it switches; K/s.
    fn speed(&self, on: bool) -> f64 {
        let speed =
            (self.heat.settles(self.layout, on) - self.offset) / self.layout.cluster.device.time_constant();
        if on { -speed } else { speed }
    }

    /// The shares of devices at several distances from `margin` beyond the edge that being held in the
    /// mode `on` takes them to.
    fn distances(&self, on: bool, margin: f64) -> [(f64, f64); STRETCHES + 2] {
        let reach = 0.5 * self.layout.cluster.device.deadband + margin;
        let width = 2.0 * reach / STRETCHES as f64;
        let mut edges: [f64; STRETCHES + 3] =
            std::array::from_fn(|edge| self.offset - reach + (edge as f64 - 1.0) * width);
        (edges[0], edges[STRETCHES + 2]) = (f64::MIN, f64::MAX);
        let mut shares = [0.0; STRETCHES + 2];
        for layer in self.mass.chunks_exact(self.layout.mesh.cells()) {
            let below = self.layout.mesh.mass_below(layer, edges);
            shares.iter_mut().zip(below.windows(2)).for_each(|(share, pair)| *share += pair[1] - pair[0]);
        }
        std::array::from_fn(|far| {
            let stretch = if on { far } else { STRETCHES + 1 - far };
            (shares[stretch] / self.layout.cluster.share, (far as f64 - 0.5) * width)
        })
    }
}

/// The chance that a drifting random walk has covered `distance` by `time`. `blur` is how uncertain the
/// distance is.
fn passage(distance: f64, speed: f64, noise: f64, time: f64, blur: f64) -> f64 {
    if distance <= 0.0 {
        return 1.0;
    }
    let (spread, travelled) = ((noise * time + blur * blur).sqrt().max(1e-12), speed * time);
    // Those that have been there and come back; the exponent is capped where the product is nothing anyway.
    let returned = match 2.0 * speed * distance / noise {
        exponent if exponent < 200.0 && time > 0.0 => {
            libm::exp(exponent) * normal_cdf((-travelled - distance) / (noise * time).sqrt())
        }
        _ => 0.0,
    };
    (normal_cdf((travelled - distance) / spread) + returned).min(1.0)
}

impl Bank {
    /// With the relays' effect, the share of devices that run is `a`·(the share wanting to) + `b`.
    pub fn effect(&self, relays: &Relays, calls: &Calls) -> (f64, f64) {
        if calls.level == 0.0 {
            return (1.0, 0.0);
        }
        let mean = |value: &dyn Fn(&Class) -> f64| {
            relays.share
                * self.0.iter().enumerate().map(|(at, class)| calls.called(at) * value(class)).sum::<f64>()
                / CLASSES as f64
        };
        (
            1.0 - mean(&|_| 1.0),
            mean(&|class| {
                if calls.level < 0.0 { class.spent_and_opposed } else { 1.0 - class.spent_and_opposed }
            }),
        )
    }

    /// The mean debt of the classes that are called.
    pub fn called_debt(&self, calls: &Calls) -> f64 {
        let debts = self.0.iter().enumerate().map(|(at, class)| calls.called(at) * class.debt);
        debts.sum::<f64>() / (calls.level.abs() * CLASSES as f64).max(f64::MIN_POSITIVE)
    }

    /// Each share of all devices that has some debt, with that debt. The first has none.
    pub fn debts(&self, relays: &Relays) -> Vec<(f64, f64)> {
        let each = relays.share / CLASSES as f64;
        let owing = self.0.iter().filter(|class| class.debt != 0.0).map(|class| (each, class.debt));
        std::iter::once((1.0 - each * owing.clone().count() as f64, 0.0)).chain(owing).collect()
    }

    /// Takes in a change of call from `before`. Devices already past the margin are not held at all.
    pub fn respond(&mut self, relays: &Relays, before: &Calls, calls: &Calls, now: &Thermostats) {
        let reversed = before.level * calls.level < 0.0;
        for (at, class) in self.0.iter_mut().enumerate() {
            if reversed || (before.called(at) > 0.0) != (calls.called(at) > 0.0) {
                *class = Class {
                    debt: class.debt,
                    indebted: class.indebted,
                    old_debt: class.debt,
                    ..Class::default()
                };
                if calls.called(at) > 0.0 {
                    let on = calls.level > 0.0;
                    class.hold(&now.distances(on, relays.comfort_margin), on, relays, now, 0.0);
                }
            }
        }
    }

    /// Books a tick of `steps` clock steps, and returns the debt that the thermostats are shown, in K/s.
    pub fn tick(&mut self, relays: &Relays, calls: &Calls, steps: u64, now: &Thermostats) -> f64 {
        if calls.exposure == [[0.0; CLASSES]; 2] && self.0.iter().all(|class| class.debt == 0.0) {
            return 0.0;
        }
        let (device, time_step) = (&now.layout.cluster.device, now.layout.time_step);
        let decay = device.decay(time_step);
        let (work, wanting, on) =
            (decay * device.span() * now.heat.capacity, now.wanting_on(), calls.level > 0.0);
        let distances = now.distances(on, relays.comfort_margin);
        let mut repaid = 0.0;
        for (at, class) in self.0.iter_mut().enumerate() {
            let [held_off, held_on] = calls.exposure.map(|exposure| exposure[at] / steps as f64);
            class.debt += match now.borrowing {
                Some(share) => work * share * (held_off - held_on),
                None => {
                    work * (held_off * (wanting - class.spent_and_opposed)
                        + held_on * (wanting - 1.0 + class.spent_and_opposed))
                }
            };
            class.debt =
                (class.debt - decay * class.debt).clamp(-relays.comfort_margin, relays.comfort_margin);
            // A device has a debt once its thermostat has wanted what its relay forbade.
            let arriving =
                (time_step * now.speed(on).max(0.0) / device.deadband).min(1.0) * (held_off + held_on);
            let overruled = if held_off > 0.0 {
                wanting
            } else if held_on > 0.0 {
                1.0 - wanting
            } else {
                0.0
            };
            class.indebted = (class.indebted + arriving * (1.0 - class.indebted)).max(overruled);
            let limit = relays.payback * work * class.indebted * (1.0 - calls.called(at));
            let instalment = class.debt.min(limit).max(-limit);
            class.debt -= instalment;
            repaid += instalment;
            if calls.called(at) > 0.0 {
                class.hold(
                    &distances,
                    on,
                    relays,
                    now,
                    time_step * (held_off + held_on) / calls.called(at).max(held_off + held_on),
                );
            } else if class.debt == 0.0 {
                class.indebted = 0.0;
            }
        }
        repaid * relays.share / (CLASSES as f64 * time_step)
    }

    pub fn is_sound(&self) -> bool {
        let numbers = |class: &Class| {
            [class.debt, class.indebted, class.held_for, class.old_debt, class.spent, class.spent_and_opposed]
        };
        self.0.iter().flat_map(numbers).all(|number| number.abs() < 1e12)
    }
}

impl Class {
    /// Holds the class in the mode `on` for `time` more seconds.
    fn hold(&mut self, distances: &[(f64, f64)], on: bool, relays: &Relays, now: &Thermostats, time: f64) {
        let (device, margin) = (&now.layout.cluster.device, relays.comfort_margin);
        let strain = |debt: f64| if on { -debt } else { debt };
        self.held_for += time;
        let speed = now.speed(on) - 0.5 * margin / device.time_constant();
        let blur = 0.29 * (distances[1].1 - distances[0].1);
        let reached = |&(share, distance): &(f64, f64)| {
            share * passage(distance - strain(self.old_debt), speed, now.heat.noise, self.held_for, blur)
        };
        let spent = distances.iter().map(reached).sum::<f64>().min(1.0).max(self.spent);
        // A device taken back works its way to the far edge of its thermostat's band, and cycles from there.
        let way_back = device.deadband + (margin - strain(self.debt)).clamp(0.0, margin);
        let chance = |speed: f64, distance: f64| (time * speed.max(0.0) / distance).min(1.0);
        self.spent_and_opposed += (self.spent - self.spent_and_opposed) * chance(speed, device.deadband)
            - self.spent_and_opposed * chance(now.speed(!on) + margin / device.time_constant(), way_back)
            + (spent - self.spent);
        self.spent = spent;
    }
}
