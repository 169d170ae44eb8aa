//! Time at two speeds: heat moves once a tick, and voltage, relays and motors act in between.

use super::{
    Population,
    kernel::Batch,
    relay::{self, Action},
    tally::Tally,
    tick::Tick,
};
use crate::{
    equipment::Exposure,
    error::Result,
    fleet::{Inputs, buses::BusInputs, frequency_deviation},
};

/// The most ticks that one pass over the blocks takes.
const BATCH: u64 = 64;

/// Whether relays act at their own thresholds, which they do unless a reserve chooses among them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Thresholds {
    Heeded,
    Ignored,
}

impl Population {
    /// Runs `ticks` ticks under constant inputs.
    pub fn tick(&mut self, inputs: &Inputs, ticks: u32) -> Result<()> {
        self.advance(inputs, u64::from(ticks) * self.steps_per_tick)
    }

    /// Runs `steps` steps of the fastest clock under constant inputs.
    pub fn advance(&mut self, inputs: &Inputs, steps: u64) -> Result<()> {
        if steps == 0 { inputs.check() } else { self.pass(inputs, &BusInputs::default(), 0.0, steps) }
    }

    /// Lets time pass from `lead` seconds after the last step of the clock, during which `steps` more fall due.
    pub(crate) fn pass(
        &mut self,
        inputs: &Inputs,
        bus_inputs: &BusInputs,
        lead: f64,
        steps: u64,
    ) -> Result<()> {
        inputs.check()?;
        if steps > 0 {
            self.begin_or_end_reserve(inputs)?;
        }
        match self.reserve.take() {
            Some(reserve) => self.pass_with_reserve(reserve, inputs, bus_inputs, lead, steps),
            None => self.pass_with(Thresholds::Heeded, inputs, bus_inputs, lead, steps),
        }
        Ok(())
    }

    pub(super) fn pass_with(
        &mut self,
        thresholds: Thresholds,
        inputs: &Inputs,
        bus_inputs: &BusInputs,
        lead: f64,
        steps: u64,
    ) {
        let (end, ticks) = (self.step + steps, self.ticks());
        let mut changed = self.take_voltages(inputs, bus_inputs, lead);
        let calls = (steps > 0).then(|| self.take_frequencies(thresholds, inputs, bus_inputs));
        if let Some(calls) = calls.flatten() {
            self.run_until(inputs, bus_inputs, self.step + 1);
            self.respond(&calls);
            changed = true;
        }
        self.run_until(inputs, bus_inputs, end);
        if changed || self.ticks() != ticks || !self.stalls.is_empty() {
            self.sum_loads();
        }
    }

    /// Returns whether any has changed.
    fn take_voltages(&mut self, inputs: &Inputs, bus_inputs: &BusInputs, lead: f64) -> bool {
        let phase =
            ((self.step % self.steps_per_tick) as f64 * self.clock_step() + lead) / self.setup.time_step;
        let (mut changed, mut restored) = (false, Vec::new());
        for (index, bus) in self.buses.iter_mut().enumerate() {
            let (voltage, was_live) = (bus_inputs.voltage_at(index, inputs), bus.is_live());
            if voltage != bus.voltage {
                bus.exposure.book(bus.voltage, phase.min(1.0));
                (bus.voltage, changed) = (voltage, true);
            }
            if was_live != bus.is_live() {
                self.survey = None;
                restored.extend(bus.is_live().then_some(index as u32));
            }
        }
        if !restored.is_empty() {
            let starting =
                self.sections.iter().filter(|section| restored.binary_search(&section.bus).is_ok());
            self.starts += starting.map(|section| section.tally.running).sum::<u64>();
        }
        changed
    }

    /// Returns what the relays call for on each bus, if that has changed.
    fn take_frequencies(
        &mut self,
        thresholds: Thresholds,
        inputs: &Inputs,
        bus_inputs: &BusInputs,
    ) -> Option<Vec<i32>> {
        let (relays, frequency) =
            (&self.options.relays, |bus| bus_inputs.frequency_at(bus, inputs.frequency));
        if !self.stalls.is_empty() {
            for (index, bus) in self.buses.iter_mut().enumerate() {
                bus.deviation = frequency_deviation(frequency(index), relays.nominal_frequency)
                    / relays.nominal_frequency;
            }
        }
        let calls = (0..self.buses.len()).map(|bus| relay::call_at(relays, frequency(bus)));
        (thresholds == Thresholds::Heeded
            && relays.share > 0.0
            && !calls.clone().eq(self.buses.iter().map(|bus| bus.call)))
        .then(|| calls.collect())
    }

    fn run_until(&mut self, inputs: &Inputs, bus_inputs: &BusInputs, end: u64) {
        while self.step + self.steps_to_tick() <= end {
            self.move_motors(self.step + self.steps_to_tick());
            let (mut new_heat, mut new_offsets, mut is_broken) = (false, false, false);
            for (index, bus) in self.buses.iter_mut().enumerate() {
                is_broken |= !bus.exposure.is_empty();
                let heat = Exposure::mean(std::mem::take(&mut bus.exposure), bus.voltage);
                let offset = bus_inputs.setpoint_offset.get(index).copied().unwrap_or(0.0);
                new_heat |= heat != std::mem::replace(&mut bus.heat, heat);
                new_offsets |= offset != std::mem::replace(&mut bus.offset, offset);
            }
            let is_alone = is_broken || !self.stalls.is_empty() || !self.options.reception.is_perfect();
            let count = if is_alone { 1 } else { BATCH.min(end / self.steps_per_tick - self.ticks()) };
            self.run_ticks(inputs, count, new_heat, new_offsets);
            self.follow_switches(true);
        }
        self.move_motors(end);
        self.step = end;
    }

    fn run_ticks(&mut self, inputs: &Inputs, count: u64, new_heat: bool, new_offsets: bool) {
        self.broadcasts.send(inputs);
        let (done, groups) = (self.ticks(), &self.setup.fleet.groups[..]);
        let plan = |group| {
            let plan = |number| {
                self.plan(group, if number == done + 1 { &self.inputs } else { inputs }, inputs, number)
            };
            (done + 1..=done + count).map(plan).collect()
        };
        let batch = Batch {
            level: self.level,
            options: &self.options,
            groups,
            ticks: (0..groups.len()).map(plan).collect(),
            buses: &self.buses,
            new_heat,
            new_offsets,
            backwards: self.backwards,
        };
        self.workers
            .share_out(&mut self.blocks, self.options.threads, batch.backwards, |blocks| batch.run(blocks));
        (self.step, self.inputs, self.backwards) =
            ((done + count) * self.steps_per_tick, *inputs, !self.backwards);
        self.sum_tallies();
    }

    /// Tick `number` of a group, after one with the inputs `before`.
    fn plan(&self, group: usize, before: &Inputs, inputs: &Inputs, number: u64) -> Tick {
        let tick = |inputs: &Inputs| {
            Tick::new(&self.setup, group, before, inputs, number, number * self.steps_per_tick)
        };
        match self.options.reception.is_perfect() {
            true => tick(inputs),
            false => self.broadcasts.deliver(
                &self.setup,
                group,
                number,
                tick(&Inputs::NOMINAL.in_weather(inputs.weather())),
            ),
        }
    }

    /// A group's last tick, which says where its bands are until the next.
    pub(super) fn last_tick(&self, group: usize) -> Tick {
        Tick { now: self.step, ..self.plan(group, &self.inputs, &self.inputs, self.ticks()) }
    }

    pub(super) fn last_ticks(&self) -> Vec<Tick> {
        (0..self.setup.fleet.groups.len()).map(|group| self.last_tick(group)).collect()
    }

    pub(super) fn action(&self) -> Action {
        let phase = (self.step % self.steps_per_tick) as f32 / self.steps_per_tick as f32;
        Action { level: self.level, margin: self.options.relays.comfort_margin as f32, phase }
    }

    pub(super) fn respond(&mut self, calls: &[i32]) {
        let (ticks, action) = (self.last_ticks(), self.action());
        for block in &mut self.blocks {
            block.respond(&self.buses, calls, action, &ticks[block.group()]);
        }
        self.buses.iter_mut().zip(calls).for_each(|(bus, &call)| bus.call = call);
        self.sum_tallies();
        self.follow_switches(false);
    }

    /// For blocks that have not run since they were drawn or restored.
    pub(super) fn tally_afresh(&mut self) {
        let ticks = self.last_ticks();
        for block in &mut self.blocks {
            block.arrays.prepare(self.level, &ticks[block.group()].physics);
            block.localise_heat(&self.buses, &self.setup.fleet.groups[block.group()]);
            block.localise_offsets(&self.buses, self.options.reception.resolution);
            block.tally_varying(self.level, &ticks[block.group()].physics);
        }
        self.sum_tallies();
    }

    pub(super) fn sum_tallies(&mut self) {
        self.survey = None;
        // Blocks and sections lie in the same order, so neither needs looking up.
        let mut tallies = self.blocks.iter_mut().flat_map(|block| &mut block.tallies);
        for section in &mut self.sections {
            section.tally = Tally::default();
            for tally in tallies.by_ref().take(section.blocks.len()) {
                section.tally.add(tally);
                tally.starts = 0;
            }
            self.starts += if self.buses[section.bus as usize].is_live() { section.tally.starts } else { 0 };
        }
    }
}
