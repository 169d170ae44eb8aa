//! Motor dynamics on a distribution: the population's (`population::compressors`) as shares of each group.
//!
//! The distribution does not tell a compressor that is out from one that runs, so all that are switched on share
//! the loss of heat.

use serde::{Deserialize, Serialize};

use super::Aggregate;
use crate::equipment::{
    Mains,
    motor::{Connected, Gates, Inrush, LEVELS, Motor, Protection},
};

/// The motors of one group. Shares are of all the fleet's devices.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Stalls {
    protection: Protection,
    inrush: Inrush,
    switched_on: f64,
    /// By whether they can restart, and then by whether they have an under-voltage relay.
    stalled: [[f64; 2]; 2],
    tripped: [[f64; 2]; 2],
}

fn sum(shares: &[[f64; 2]; 2]) -> f64 {
    shares.as_flattened().iter().sum()
}

impl Stalls {
    fn new(motor: &Motor, voltage: f64, switched_on: f64) -> Self {
        let protection = Protection::new(motor, voltage);
        let inrush = Inrush::new(if protection.gates(motor).settled { 0.0 } else { switched_on });
        Self { protection, inrush, switched_on, stalled: [[0.0; 2]; 2], tripped: [[0.0; 2]; 2] }
    }

    /// The shares of the devices that have stalled, and that have tripped.
    pub fn out(&self) -> [f64; 2] {
        [sum(&self.stalled), sum(&self.tripped)]
    }

    pub fn closed(&self, motor: &Motor) -> f64 {
        f64::from(self.protection.gates(motor).closed) / f64::from(LEVELS)
    }

    /// Of the motors that are switched on, the shares that have stalled, and that have neither stalled nor tripped.
    pub fn stalled_and_free(&self) -> [f64; 2] {
        let [stalled, tripped] = self.out();
        let all = self.switched_on.max(stalled + tripped).max(f64::MIN_POSITIVE);
        [stalled / all, 1.0 - (stalled + tripped) / all]
    }

    fn obey(&mut self, motor: &Motor, [before, gates]: [Gates; 2], step: u64, time: f64) {
        let kept =
            |before: u32, now: u32| if now < before { f64::from(now) / f64::from(before) } else { 1.0 };
        let weights = |share: f64| [1.0 - share, share];
        for (class, of_class) in weights(motor.given.f_rst).into_iter().enumerate() {
            for (relay, of_relay) in weights(motor.given.f_uvr).into_iter().enumerate() {
                let (stalled, tripped) = (&mut self.stalled[class][relay], &mut self.tripped[class][relay]);
                *tripped *= kept(LEVELS - before.returned, LEVELS - gates.returned);
                let exposed = (of_class * of_relay * self.switched_on - *tripped).max(0.0);
                *stalled = if gates.stalling { exposed } else { stalled.min(exposed) };
                if gates.relays_open && relay == 1 {
                    (*stalled, *tripped) = (0.0, *tripped + exposed);
                }
                let intact = *stalled * kept(before.intact[class], gates.intact[class]);
                (*stalled, *tripped) = if gates.stalled[class] {
                    (intact, *tripped + (*stalled - intact))
                } else {
                    (0.0, *tripped)
                };
            }
        }
        let supplied = if gates.settled { 0.0 } else { (self.switched_on - sum(&self.tripped)).max(0.0) };
        self.inrush.observe(motor, supplied, step, time);
    }

    pub fn is_sound(&self) -> bool {
        let shares = [self.stalled, self.tripped];
        self.protection.is_sound()
            && self.inrush.is_sound()
            && shares
                .as_flattened()
                .as_flattened()
                .iter()
                .chain([&self.switched_on])
                .all(|share| (0.0..=2.0).contains(share))
    }
}

impl Aggregate {
    /// Those of a cluster's group, if its motors have dynamics.
    pub(super) fn stalls_of(&self, index: usize) -> Option<(&Motor, &Stalls)> {
        let group = self.fixed.parts[index].0.group;
        self.fixed.motors[group].as_ref().zip(self.state.stalls.get(group)?.as_ref())
    }

    /// A supply with what a cluster's motors make of it.
    pub(super) fn behind_motors(&self, index: usize, mut mains: Mains) -> Mains {
        if let Some((motor, stalls)) = self.stalls_of(index) {
            let ([stalled, free], closed) = (stalls.stalled_and_free(), stalls.closed(motor));
            let starting = closed * free * stalls.inrush.share(motor, self.state.step, self.clock_step());
            let connected = Connected { running: closed * free, stalled: closed * stalled, starting };
            mains.motors = Some(motor.draw(connected, mains.voltage, self.state.deviation));
            mains.heat.motor *= free;
        }
        mains
    }

    /// By group, the share of all devices that is switched on.
    fn switched_on(&self) -> Vec<f64> {
        let mut shares = vec![0.0; self.fixed.motors.len()];
        for (index, (layout, states)) in self.fixed.parts.iter().enumerate() {
            let (slope, forced) = self.switched_line(index);
            shares[layout.group] +=
                slope * layout.running(&self.state.mass[states.clone()]) + forced * layout.cluster.share;
        }
        shares.into_iter().map(|share| share.max(0.0)).collect()
    }

    pub(super) fn begin_stalls(&mut self) {
        if self.fixed.motors.iter().any(Option::is_some) {
            let (motors, voltage) =
                (self.fixed.motors.iter().zip(self.switched_on()), self.state.inputs.voltage);
            self.state.stalls =
                motors.map(|(motor, on)| motor.map(|motor| Stalls::new(&motor, voltage, on))).collect();
        }
    }

    /// Takes the motors to the clock step `end`, which is no later than the next tick.
    pub(super) fn move_motors(&mut self, end: u64) {
        let (from, time, voltage) = (self.state.step, self.clock_step(), self.state.inputs.voltage);
        for (stalls, motor) in self.state.stalls.iter_mut().zip(&self.fixed.motors) {
            let (Some(stalls), Some(motor)) = (stalls, motor) else { continue };
            let mut protection = stalls.protection;
            protection.run(motor, voltage, time, end - from, |gates, steps| {
                stalls.obey(motor, gates, from + steps, time)
            });
            stalls.protection = protection;
        }
    }

    /// After thermostats or relays have switched devices.
    pub(super) fn follow_switches(&mut self, on_tick: bool) {
        let switched_on = if self.state.stalls.is_empty() { Vec::new() } else { self.switched_on() };
        let (step, time) = (self.state.step, self.clock_step());
        for ((stalls, motor), switched_on) in
            self.state.stalls.iter_mut().zip(&self.fixed.motors).zip(switched_on)
        {
            let (Some(stalls), Some(motor)) = (stalls, motor) else { continue };
            let before = stalls.protection.gates(motor);
            if on_tick {
                stalls.protection.tick(motor);
            }
            stalls.switched_on = switched_on;
            stalls.obey(motor, [before, stalls.protection.gates(motor)], step, time);
        }
    }
}
