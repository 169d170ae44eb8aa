//! The timers, contactors and heat that the motors of one group on one bus share.

use serde::{Deserialize, Serialize};

use super::Motor;

/// A share of the motors is a number of this many levels, so that devices are visited only when one is crossed.
pub(crate) const LEVELS: u32 = 256;

pub(crate) fn level_of(share: f64) -> u32 {
    (share * f64::from(LEVELS) + 0.5) as u32
}

/// Pairs are of the motors that cannot restart, and of those that can. Times are in seconds.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Protection {
    /// The voltage behind the lag `Tv`.
    measured: f64,
    /// The share of the contactors that is closed.
    closed: f64,
    /// For how long the voltage has been below that of a stall, above that of a restart, and below each relay's.
    sagging: f64,
    recovered: f64,
    under: [f64; 2],
    /// For how long every contactor has been open.
    disconnected: f64,
    stalled: [bool; 2],
    heat: [f64; 2],
    /// The share of the stalled motors that has not tripped.
    intact: [f64; 2],
    since_trip: f64,
    /// The share of the tripped motors that is back.
    returned: f64,
}

/// What the protection asks of the single motors. Shares are in [`LEVELS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gates {
    /// The share of the contactors that is closed.
    pub closed: u32,
    /// Whether a motor that runs stalls, and whether one that has a relay trips.
    pub stalling: bool,
    pub relays_open: bool,
    /// Whether one that has stalled stays so, unless it is beyond the share `intact`, which trips.
    pub stalled: [bool; 2],
    pub intact: [u32; 2],
    /// The share of those that tripped that is back.
    pub returned: u32,
    /// Whether the supply has been off for so long that the pressures are level, and motors start afresh.
    pub settled: bool,
}

/// 0 up to `from`, and 1 from `to` on.
fn ramp(value: f64, from: f64, to: f64) -> f64 {
    if value >= to { 1.0 } else { ((value - from) / (to - from)).max(0.0) }
}

fn has_run_out(timer: f64, delay: f64) -> bool {
    timer > 0.0 && timer >= delay - 1e-9
}

/// A first-order lag, which arrives at last so that it can come to rest.
fn follow(value: &mut f64, target: f64, time: f64, lag: f64) {
    let gap = *value - target;
    *value = if gap.abs() < 1e-6 { target } else { target + gap * libm::exp(-time / lag) };
}

impl Protection {
    /// Motors that have long been at `voltage` and have not stalled.
    pub fn new(motor: &Motor, voltage: f64) -> Self {
        let closed = ramp(voltage, motor.given.vc2_off, motor.given.vc1_off);
        Self {
            measured: voltage,
            closed,
            sagging: 0.0,
            recovered: 0.0,
            under: [0.0; 2],
            disconnected: if closed == 0.0 { motor.given.first_return } else { 0.0 },
            stalled: [false; 2],
            heat: [motor.settled_heat(false, voltage); 2],
            intact: [1.0; 2],
            since_trip: motor.given.last_return,
            returned: 1.0,
        }
    }

    fn is_settled(&self, motor: &Motor) -> bool {
        has_run_out(self.disconnected, motor.given.first_return)
    }

    fn is_stalling(&self, motor: &Motor) -> bool {
        has_run_out(self.sagging, motor.given.t_stall) && !self.is_settled(motor)
    }

    fn are_relays_open(&self, motor: &Motor) -> bool {
        let given = &motor.given;
        given.f_uvr > 0.0
            && (has_run_out(self.under[0], given.t_tr1) || has_run_out(self.under[1], given.t_tr2))
    }

    /// Whether no gate can move while `voltage` lasts, so that one step of any length will do.
    pub fn is_calm(&self, motor: &Motor, voltage: f64) -> bool {
        let given = &motor.given;
        let healthy = motor.stall_voltage.max(given.v_tr1).max(given.v_tr2).max(given.vc1_on);
        let is_pending = |timer: f64, delay: f64, limit: f64| voltage < limit && !has_run_out(timer, delay);
        let is_latched = self.measured == voltage
            && (self.is_settled(motor) || voltage >= motor.stall_voltage && self.closed > 0.0)
            && !is_pending(self.under[0], given.t_tr1, given.v_tr1)
            && !is_pending(self.under[1], given.t_tr2, given.v_tr2);
        self.stalled == [false; 2] && (is_latched || voltage.min(self.measured) >= healthy)
    }

    pub fn step(&mut self, motor: &Motor, voltage: f64, time: f64) {
        let given = &motor.given;
        let count = |timer: f64, runs: bool| if runs { (timer + time).min(1e9) } else { 0.0 };
        follow(&mut self.measured, voltage, time, given.t_v);
        self.closed = (self.closed.min(ramp(self.measured, given.vc2_off, given.vc1_off))).max(ramp(
            self.measured,
            given.vc2_on,
            given.vc1_on,
        ));
        self.disconnected = count(self.disconnected, self.closed == 0.0);
        self.sagging = count(self.sagging, voltage < motor.stall_voltage);
        self.recovered = count(self.recovered, voltage > given.v_rst);
        self.under = [(0, given.v_tr1), (1, given.v_tr2)]
            .map(|(nth, limit)| count(self.under[nth], self.measured < limit));
        let mut tripping = self.are_relays_open(motor);
        for (class, restarts) in [false, has_run_out(self.recovered, given.t_rst)].into_iter().enumerate() {
            let stays =
                self.stalled[class] && self.intact[class] > 0.0 && !restarts && !self.is_settled(motor);
            self.stalled[class] = stays || self.is_stalling(motor);
            follow(&mut self.heat[class], motor.settled_heat(self.stalled[class], voltage), time, given.t_th);
            self.intact[class] = match self.stalled[class] {
                true => self.intact[class].min(1.0 - ramp(self.heat[class], given.th1_t, given.th2_t)),
                false => 1.0,
            };
            tripping |= self.intact[class] < 1.0;
        }
        self.since_trip = count(self.since_trip, !tripping);
        self.returned = if tripping { 0.0 } else { self.returned };
    }

    /// Motors come back only on a tick, so that waiting for them costs nothing in between.
    pub fn tick(&mut self, motor: &Motor) {
        self.returned = ramp(self.since_trip - 1e-6, motor.given.first_return, motor.given.last_return)
            .max(self.returned);
    }

    pub fn gates(&self, motor: &Motor) -> Gates {
        Gates {
            closed: level_of(self.closed),
            stalling: self.is_stalling(motor),
            relays_open: self.are_relays_open(motor),
            stalled: self.stalled,
            intact: self.intact.map(level_of),
            returned: level_of(self.returned),
            settled: self.is_settled(motor),
        }
    }

    /// Takes `steps` steps of `time` at `voltage`, and shows `moved` each change of the gates, with the steps taken.
    pub fn run(
        &mut self,
        motor: &Motor,
        voltage: f64,
        time: f64,
        steps: u64,
        mut moved: impl FnMut([Gates; 2], u64),
    ) {
        let (mut gates, mut done) = (self.gates(motor), 0);
        while done < steps {
            let stride = if self.is_calm(motor, voltage) { steps - done } else { 1 };
            self.step(motor, voltage, stride as f64 * time);
            let before = std::mem::replace(&mut gates, self.gates(motor));
            if gates != before {
                moved([before, gates], done + 1);
            }
            done += stride;
        }
    }

    pub fn is_sound(&self) -> bool {
        let shares = [self.closed, self.returned, self.intact[0], self.intact[1]];
        let others = [self.measured, self.sagging, self.recovered, self.disconnected, self.since_trip];
        shares.iter().all(|share| (0.0..=1.0).contains(share))
            && others.iter().chain(&self.under).chain(&self.heat).all(|value| (0.0..=1e9).contains(value))
    }
}
