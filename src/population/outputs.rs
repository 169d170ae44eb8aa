//! What a population shows.

use super::{
    Comfort, Population,
    block::{Block, Flags, WORDS_PER_BLOCK},
    survey::Survey,
};
use crate::{
    equipment::{Equipment, HeatShares, motor::Connected},
    fleet::{Boundary, Distribution, Inputs, Load},
    physics::{CHANNELS, POWER_UNIT},
    vector::{WORD, bit, dispatch, mask_of, words_of},
};

/// What is drawn now.
#[derive(Clone, Default)]
pub(super) struct Loads {
    whole: Load,
    /// W.
    by_group: Vec<f64>,
    /// W and var.
    by_bus: Vec<[f64; 2]>,
    /// By group, and the tick that they are for.
    weights: (Vec<Weights>, Option<u64>),
}

/// What turns a group's tallies into power at nominal voltage.
#[derive(Clone)]
struct Weights {
    equipment: Equipment,
    /// For the equipment's real and reactive power, and for that of further elements.
    drive: [f64; CHANNELS],
    reactive: [f64; CHANNELS],
    element: [f64; CHANNELS],
}

impl Population {
    /// The watts that a unit in each channel of a group's tallies stands for at nominal voltage.
    pub(super) fn channel_watts(&self, group: usize) -> [f64; CHANNELS] {
        let Weights { drive, element, .. } = &self.loads.weights.0[group];
        std::array::from_fn(|channel| self.scale * POWER_UNIT * (drive[channel] + element[channel]))
    }

    fn weights(&self) -> Vec<Weights> {
        let situation = Inputs { voltage: 1.0, ..self.inputs }.at(self.setup.time_after(self.ticks()));
        let groups = self.setup.fleet.groups.iter().map(|group| {
            let (mut drive, mut element) = (group.efforts(&situation), [0.0; CHANNELS]);
            group
                .element_channel()
                .inspect(|&channel| std::mem::swap(&mut drive[channel], &mut element[channel]));
            let equipment = group.equipment();
            Weights { equipment, drive, reactive: drive.map(|effort| equipment.tangent() * effort), element }
        });
        groups.collect()
    }

    /// What the compressors of a section draw, in `POWER_UNIT`s, if they have dynamics, and how many of them turn.
    fn motor_load(&self, index: usize, weights: &Weights) -> Option<([f64; 2], u64)> {
        let (stalls, section) = (self.stalls.get(index)?, &self.sections[index]);
        let (motor, bus, out) =
            (self.motors[section.group as usize].as_ref()?, &self.buses[section.bus as usize], &stalls.out);
        let running = (section.tally.weighed(&weights.drive) - out.still.weighed(&weights.drive)).max(0.0);
        let starting = running * stalls.inrush.share(motor, self.step, self.clock_step());
        let motors = Connected { running, stalled: out.locked.weighed(&weights.drive), starting };
        Some((motor.draw(motors, bus.voltage, bus.deviation), section.tally.running - out.still.running))
    }

    pub(super) fn sum_loads(&mut self) {
        let mut loads = std::mem::take(&mut self.loads);
        if loads.weights.1 != Some(self.ticks()) {
            loads.weights = (self.weights(), Some(self.ticks()));
        }
        loads.by_group.clear();
        loads.by_bus.clear();
        loads.by_group.resize(self.setup.fleet.groups.len(), 0.0);
        loads.by_bus.resize(self.buses.len(), [0.0; 2]);
        let (mut reactive_power, mut turning, unit) = (0.0, 0, self.scale * POWER_UNIT);
        for (index, section) in self.sections.iter().enumerate() {
            let (weights, bus, tally) =
                (&loads.weights.0[section.group as usize], &self.buses[section.bus as usize], &section.tally);
            let shares = weights.equipment.voltage_response.shares(bus.voltage);
            let ([real, reactive], running) = self.motor_load(index, weights).unwrap_or_else(|| {
                (
                    [tally.weighed(&weights.drive) * shares[0], tally.weighed(&weights.reactive) * shares[1]],
                    if bus.is_live() { tally.running } else { 0 },
                )
            });
            let elements = tally.weighed(&weights.element) * HeatShares::at(bus.voltage).element;
            let (real, reactive) =
                (unit * (real + tally.idle as i64 as f64 * shares[0] + elements), unit * reactive);
            let of_bus = &mut loads.by_bus[section.bus as usize];
            *of_bus = [of_bus[0] + real, of_bus[1] + reactive];
            loads.by_group[section.group as usize] += real;
            (reactive_power, turning) = (reactive_power + reactive, turning + running);
        }
        let share = |count: u64| count as f64 / f64::from(self.setup.device_count);
        loads.whole = Load {
            power: loads.by_group.iter().sum(),
            reactive_power,
            on_fraction: share(turning),
            stalled_share: share(self.stalls.iter().map(|stalls| stalls.out.stalled_count).sum()),
            tripped_share: share(self.stalls.iter().map(|stalls| stalls.out.tripped_count).sum()),
        };
        self.loads = loads;
    }

    /// What the fleet draws now.
    pub fn load(&self) -> Load {
        self.loads.whole
    }

    /// What each group of the fleet draws now, W.
    pub fn group_powers(&self) -> impl Iterator<Item = f64> + '_ {
        self.loads.by_group.iter().copied()
    }

    /// What each bus draws now, W and var.
    pub(crate) fn bus_loads(&self) -> &[[f64; 2]] {
        &self.loads.by_bus
    }

    /// How often devices have started since the beginning.
    pub fn starts(&self) -> u64 {
        (self.scale * self.starts as f64).round() as u64
    }

    /// The share of the households that has opted out of the event under way.
    pub fn opted_out_share(&self) -> f64 {
        let words = self.blocks.iter().flat_map(|block| &block.opted_out);
        f64::from(words.map(|word| word.count_ones()).sum::<u32>()) / f64::from(self.setup.device_count)
    }

    /// The devices of a block that run: they are switched on, have a supply, and have not stalled or tripped.
    fn running(&self, block: &Block) -> Flags {
        let mut running = [0; WORDS_PER_BLOCK];
        running[..block.on.len()].copy_from_slice(&block.on);
        for share in
            block.constants.site.shares.iter().filter(|share| !self.buses[share.bus as usize].is_live())
        {
            words_of(&share.slots()).for_each(|word| running[word] &= !mask_of(&share.slots(), word));
        }
        for (running, (stalled, tripped)) in running.iter_mut().zip(block.stalled.iter().zip(&block.tripped))
        {
            *running &= !(stalled | tripped);
        }
        running
    }

    fn survey(&mut self) -> &Survey {
        if let Some(ref survey) = self.survey {
            return survey;
        }
        let (groups, margin) = (&self.setup.fleet.groups, self.options.relays.comfort_margin);
        let blocks = self.blocks.iter().map(|block| (block, self.running(block)));
        self.survey.insert(Survey::new(self.level, blocks, groups, &self.last_ticks(), margin))
    }

    /// Where the devices are in their bands. This, [`Self::boundary`] and [`Self::comfort`] share one
    /// pass over the devices, which is made when first needed.
    pub fn distribution(&mut self) -> Distribution {
        self.survey().distribution
    }

    /// The density of running devices at the band's edges.
    pub fn boundary(&mut self) -> Boundary {
        self.survey().boundary
    }

    /// How many devices are outside their bands.
    pub fn comfort(&mut self) -> Comfort {
        self.survey().comfort
    }

    /// Each device's group, its place in its band (from 0 where it stops to 1 where it starts), and whether it runs.
    pub(crate) fn band_positions(&self) -> Vec<(usize, f64, bool)> {
        let (ticks, mut positions) = (self.last_ticks(), Vec::new());
        for block in &self.blocks {
            let group = block.group();
            dispatch!(self.level, simd => for slot in block.constants.filled.clone() {
                let (thermostat, lane) = (block.arrays.thermostat(simd, &ticks[group].physics, slot / WORD, slot / 16 % 4), slot % 16);
                let demand = f64::from(thermostat.demand[lane] + block.debt(slot)) - f64::from(thermostat.offset[lane]);
                positions.push((group, 0.5 + 0.5 * demand / f64::from(thermostat.half_band[lane]), bit(&block.on, slot)));
            });
        }
        positions
    }

    /// Each device's temperature in K and whether it runs, group by group.
    pub fn devices(&self) -> impl Iterator<Item = (f64, bool)> + '_ {
        self.blocks.iter().flat_map(move |block| {
            let (setpoint, running) =
                (self.setup.fleet.groups[block.group()].median().setpoint, self.running(block));
            let device =
                move |slot| (setpoint + block.arrays.warmth(slot, block.debt(slot)), bit(&running, slot));
            block.constants.filled.clone().map(device)
        })
    }
}
