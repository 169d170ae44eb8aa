//! Motor dynamics, section by section. Devices are visited only when a gate of their section moves.

use serde::{Deserialize, Serialize};

use super::{Population, compressors::Out};
use crate::{
    equipment::motor::{Gates, Inrush, LEVELS, Motor, Protection},
    physics::CHANNELS,
};

/// The motors of one section. Those of a group that cannot stall are never stepped.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Stalls {
    pub protection: Protection,
    pub inrush: Inrush,
    #[serde(skip)]
    pub out: Out,
}

impl Population {
    fn motor(&self, section: usize) -> Option<Motor> {
        self.motors[self.sections[section].group as usize]
    }

    pub(super) fn begin_stalls(&mut self) {
        let Some(any) = self.motors.iter().flatten().next().copied() else { return };
        for index in 0..self.sections.len() {
            let (motor, voltage) =
                (self.motor(index).unwrap_or(any), self.buses[self.sections[index].bus as usize].voltage);
            let protection = Protection::new(&motor, voltage);
            self.stalls.push(Stalls { protection, inrush: Inrush::default(), out: Out::default() });
            self.count_out(index);
            self.stalls[index].inrush = Inrush::new(self.switched_on(index, &protection.gates(&motor)));
        }
    }

    /// The ratings of a section's compressors that are switched on and have not tripped.
    fn switched_on(&self, index: usize, gates: &Gates) -> f64 {
        let section = &self.sections[index];
        let element = self.setup.fleet.groups[section.group as usize].element_channel();
        let weights: [f64; CHANNELS] =
            std::array::from_fn(|channel| f64::from(Some(channel) != element && !gates.settled));
        section.tally.weighed(&weights) - self.stalls[index].out.tripped.weighed(&weights)
    }

    /// Takes the motors to the clock step `end`, which is no later than the next tick.
    pub(super) fn move_motors(&mut self, end: u64) {
        let (from, time) = (self.step, self.clock_step());
        for index in (0..self.stalls.len()).filter(|_| end > from) {
            let Some(motor) = self.motor(index) else { continue };
            let (mut protection, voltage) =
                (self.stalls[index].protection, self.buses[self.sections[index].bus as usize].voltage);
            let mut moved = false;
            protection.run(&motor, voltage, time, end - from, |[before, gates], steps| {
                self.obey_gates(index, &gates, &motor);
                if before.settled != gates.settled {
                    self.observe_inrush(index, &gates, &motor, from + steps);
                }
                moved = true;
            });
            self.stalls[index].protection = protection;
            if moved {
                self.count_out(index);
                self.observe_inrush(index, &protection.gates(&motor), &motor, end);
            }
        }
    }

    /// After thermostats or relays have switched devices.
    pub(super) fn follow_switches(&mut self, on_tick: bool) {
        for index in 0..self.stalls.len() {
            let (Some(motor), Stalls { protection, out, .. }) = (self.motor(index), &mut self.stalls[index])
            else {
                continue;
            };
            if on_tick {
                protection.tick(&motor);
            }
            let gates = protection.gates(&motor);
            if out.stalled_count + out.tripped_count > 0
                || gates.stalling
                || gates.relays_open
                || gates.closed < LEVELS
            {
                self.obey_gates(index, &gates, &motor);
                self.count_out(index);
            }
            self.observe_inrush(index, &gates, &motor, self.step);
        }
    }

    fn observe_inrush(&mut self, index: usize, gates: &Gates, motor: &Motor, step: u64) {
        let (switched_on, time) = (self.switched_on(index, gates), self.clock_step());
        self.stalls[index].inrush.observe(motor, switched_on, step, time);
    }

    fn obey_gates(&mut self, index: usize, gates: &Gates, motor: &Motor) {
        let blocks = &self.sections[index].blocks;
        for block in &mut self.blocks[blocks.start as usize..blocks.end as usize] {
            block.obey_gates(index - block.constants.site.first_section, gates, motor);
        }
    }

    /// Brings what follows from a section's stalled and tripped devices up to date.
    pub(super) fn count_out(&mut self, index: usize) {
        let Some(motor) = self.motor(index) else { return };
        let (section, closed) = (&self.sections[index], self.stalls[index].protection.gates(&motor).closed);
        let (group, tick) =
            (&self.setup.fleet.groups[section.group as usize], self.last_tick(section.group as usize));
        let mut out = Out::default();
        for block in &mut self.blocks[section.blocks.start as usize..section.blocks.end as usize] {
            let nth = index - block.constants.site.first_section;
            block.count_out(nth, closed, self.level, &tick.physics, &mut out);
            block.localise_drive(nth, group.equipment().heat(self.buses[section.bus as usize].heat));
        }
        (self.stalls[index].out, self.survey) = (out, None);
    }
}
