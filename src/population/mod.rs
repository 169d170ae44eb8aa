//! Every device simulated. `docs/methods/population.md` gives the equations.

mod block;
mod kernel;
mod relay;
mod state;
mod survey;
mod thread;
mod tick;
mod workers;

use std::sync::Arc;

use block::{BLOCK, Block, Tally};
use fearless_simd::{Level, dispatch};
use kernel::Batch;
use relay::Call;
pub(crate) use state::PopulationState;
pub use survey::Comfort;
use survey::Survey;
use tick::Tick;
use workers::Workers;

use crate::{
    error::Result,
    fleet::{Boundary, Distribution, Inputs, Load, Relays, Setup},
    input::Range,
    memory,
    physics::Supply,
    vector::{WORD, bit},
};

/// The most ticks that one pass over the blocks takes.
const BATCH: u64 = 64;
/// The bytes that a device takes with no feature, and with every one while it is being drawn.
const LEAST_DEVICE_SIZE: usize = 16;
const GREATEST_DEVICE_SIZE: usize = 320;

/// How a population is run. Only `relays`, `first_device` and `sample_size` change its results.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The devices' frequency relays.
    pub relays: Relays,
    /// The number of the first device. Populations over adjoining ranges add up to the whole exactly.
    pub first_device: u32,
    /// If not 0, at most so many devices are simulated, and their sums are scaled to the whole fleet.
    pub sample_size: u32,
    /// The most threads to use.
    pub threads: usize,
    /// The widest vector instructions to use.
    pub instructions: Instructions,
}

/// A ceiling on the vector instructions in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instructions {
    /// The widest that the processor has.
    Widest,
    /// At most AVX2.
    Avx2,
    /// Those that every processor of the architecture has.
    Portable,
}

impl Options {
    pub(crate) const THREADS: Range = Range::new(1.0, 256.0, "");
    pub(crate) const SAMPLE_SIZE: Range = Range { min: 0.0, ..Setup::DEVICE_COUNT };
    pub(crate) const FIRST_DEVICE: Range = Range::new(0.0, 2e9, "");
}

impl Default for Options {
    fn default() -> Self {
        Self {
            relays: Relays::NONE,
            first_device: 0,
            sample_size: 0,
            threads: 1,
            instructions: Instructions::Widest,
        }
    }
}

impl Instructions {
    fn level(self) -> Level {
        match self {
            Self::Widest => Level::new(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => Level::new().as_avx2().map_or(Level::new(), Level::Avx2),
            _ => Level::baseline(),
        }
    }
}

/// A fleet simulated device by device.
///
/// ```
/// use thermofleet::{fleet::{Inputs, Setup}, population::{Options, Population}};
///
/// let mut fleet = Population::new(&Setup::default(), Options::default())?;
/// let before = fleet.load().power;
/// let mut inputs = Inputs::default();
/// inputs.setpoint_offset = 0.25;
/// fleet.tick(&inputs, 6)?;
/// assert!(fleet.load().power < 0.9 * before);
/// # Ok::<(), thermofleet::Error>(())
/// ```
#[derive(Clone)]
pub struct Population {
    /// That of the devices which are simulated, and how many of the fleet's each stands for.
    setup: Arc<Setup>,
    scale: f64,
    options: Options,
    level: Level,
    steps_per_tick: u64,
    blocks: Vec<Block>,
    /// Clock steps since the start.
    step: u64,
    /// Those of the last tick.
    inputs: Inputs,
    call: Call,
    /// The direction of the next pass over the blocks.
    backwards: bool,
    /// The blocks' tallies summed by group, so that reading the power costs nothing.
    tallies: Vec<Tally>,
    survey: Option<Survey>,
    workers: Workers,
}

impl Population {
    /// Draws the devices and their start.
    pub fn new(setup: &Setup, options: Options) -> Result<Self> {
        setup.check()?;
        options.relays.check()?;
        Options::THREADS.check("threads", options.threads as f64)?;
        Options::FIRST_DEVICE.check("firstDevice", options.first_device.into())?;
        let simulated = if options.sample_size == 0 {
            setup.device_count
        } else {
            options.sample_size.min(setup.device_count)
        };
        let scale = f64::from(setup.device_count) / f64::from(simulated);
        let setup = &Setup { device_count: simulated, ..setup.clone() };
        let purpose = format!("hold {} devices", setup.device_count);
        memory::ensure(LEAST_DEVICE_SIZE * setup.device_count as usize, &purpose)?;
        let steps_per_tick = options.relays.readings_per_tick(setup.time_step);
        let clock_step = setup.time_step / steps_per_tick as f64;
        let first = u64::from(options.first_device);
        let (starts, ends) =
            (setup.fleet.apportion(first), setup.fleet.apportion(first + u64::from(setup.device_count)));
        let mut orders = Vec::new();
        for (group, (mut start, end)) in starts.into_iter().zip(ends).enumerate() {
            while start < end {
                let stop = end.min((start + 1).next_multiple_of(BLOCK as u64));
                orders.push((group, start..stop, None));
                start = stop;
            }
        }
        let (level, mut workers) = (options.instructions.level(), Workers::default());
        let (count, in_hand) = (orders.len(), Workers::count(orders.len(), options.threads));
        let mut blocks = memory::reserved(count, &purpose)?;
        workers.share_out(&mut orders, options.threads, false, |orders| {
            // Every thread may be about to draw a block.
            for (group, numbers, block) in orders
                .iter_mut()
                .take_while(|_| memory::has_room((in_hand + 8) * BLOCK * GREATEST_DEVICE_SIZE))
            {
                *block = Some(Block::draw(
                    setup,
                    *group,
                    numbers.clone(),
                    level,
                    clock_step,
                    options.relays.share > 0.0,
                ));
            }
        });
        blocks.extend(orders.into_iter().filter_map(|(_, _, block)| block));
        if blocks.len() < count {
            drop((blocks, workers));
            return Err(memory::lack(&purpose));
        }
        let mut population = Self {
            setup: Arc::new(setup.clone()),
            scale,
            options,
            level,
            steps_per_tick,
            blocks,
            step: 0,
            inputs: setup.start_inputs,
            call: Call::new(&options.relays, 0),
            backwards: false,
            tallies: Vec::new(),
            survey: None,
            workers,
        };
        population.tally_afresh();
        Ok(population)
    }

    /// Runs `ticks` ticks under constant inputs.
    pub fn tick(&mut self, inputs: &Inputs, ticks: u32) -> Result<()> {
        self.advance(inputs, u64::from(ticks) * self.steps_per_tick)
    }

    /// The period of the fastest clock, s: the tick, or the part of it at which relays read the frequency.
    pub fn clock_step(&self) -> f64 {
        self.setup.time_step / self.steps_per_tick as f64
    }

    /// Runs `steps` steps of the fastest clock under constant inputs.
    pub fn advance(&mut self, inputs: &Inputs, steps: u64) -> Result<()> {
        inputs.check()?;
        let end = self.step + steps;
        let level = Call::level_at(&self.options.relays, inputs.frequency);
        if steps > 0 && level != self.call.level {
            self.run_until(inputs, self.step + 1);
            self.respond(level);
        }
        self.run_until(inputs, end);
        Ok(())
    }

    /// The ticks completed since the start.
    pub(crate) fn ticks(&self) -> u64 {
        self.step / self.steps_per_tick
    }

    pub(crate) fn steps_per_tick(&self) -> u64 {
        self.steps_per_tick
    }

    /// The clock steps until the next tick is complete.
    pub(crate) fn steps_to_tick(&self) -> u64 {
        self.steps_per_tick - self.step % self.steps_per_tick
    }

    /// The inputs of the last tick.
    pub(crate) fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    fn run_until(&mut self, inputs: &Inputs, end: u64) {
        let (mut done, last) = (self.ticks(), end / self.steps_per_tick);
        while done < last {
            let numbers = done + 1..=last.min(done + BATCH);
            let plan = |group| {
                numbers.clone().map(|number| self.plan(group, inputs, number, number == done + 1)).collect()
            };
            let ticks = (0..self.setup.fleet.groups.len()).map(plan).collect();
            let batch =
                Batch { level: self.level, ticks, call: self.call.clone(), backwards: self.backwards };
            self.backwards = !self.backwards;
            self.workers.share_out(&mut self.blocks, self.options.threads, batch.backwards, |blocks| {
                batch.run(blocks)
            });
            (done, self.inputs) = (*numbers.end(), *inputs);
            self.sum_tallies();
        }
        self.step = end;
    }

    /// Tick `number` of a group. `follows_last` says that the tick before it ran under `self.inputs`.
    fn plan(&self, group: usize, inputs: &Inputs, number: u64, follows_last: bool) -> Tick {
        let before = if follows_last { &self.inputs } else { inputs };
        Tick::new(&self.setup, group, before, inputs, number, number * self.steps_per_tick)
    }

    /// Each group's last tick, which says where its bands are until the next.
    fn last_ticks(&self) -> Vec<Tick> {
        let last = |group| Tick { now: self.step, ..self.plan(group, &self.inputs, self.ticks(), false) };
        (0..self.setup.fleet.groups.len()).map(last).collect()
    }

    fn respond(&mut self, level: i32) {
        let call = Call::new(&self.options.relays, level);
        let (words, ticks) = (relay::changed_words(&self.call, &call), self.last_ticks());
        let phase = (self.step % self.steps_per_tick) as f32 / self.steps_per_tick as f32;
        for block in &mut self.blocks {
            let tick = &ticks[block.constants.group];
            dispatch!(self.level, simd => block.respond(simd, &self.call, &call, &words, phase, tick));
        }
        self.call = call;
        self.sum_tallies();
    }

    /// For blocks that have not run since they were drawn or restored.
    fn tally_afresh(&mut self) {
        let ticks = self.last_ticks();
        for block in &mut self.blocks {
            block.tally_varying(self.level, &ticks[block.constants.group], &self.call);
        }
        self.sum_tallies();
    }

    fn sum_tallies(&mut self) {
        self.survey = None;
        self.tallies.clear();
        self.tallies.resize(self.setup.fleet.groups.len(), Tally::default());
        self.blocks.iter().for_each(|block| self.tallies[block.constants.group].add(&block.tally));
    }

    fn supply(&self, group: usize) -> Supply {
        self.setup.fleet.groups[group].supply(&self.inputs.at(self.setup.time_after(self.ticks())))
    }

    /// What the fleet draws now.
    pub fn load(&self) -> Load {
        let (mut load, mut running) = (Load::default(), 0);
        for (group, tally) in self.tallies.iter().enumerate() {
            let supply = self.supply(group);
            load.power += self.scale * tally.real_power(&supply);
            load.reactive_power += self.scale * tally.reactive_power(&supply);
            running += if supply.live { tally.running } else { 0 };
        }
        Load { on_fraction: running as f64 / f64::from(self.setup.device_count), ..load }
    }

    /// What each group of the fleet draws now, W.
    pub fn group_powers(&self) -> impl Iterator<Item = f64> + '_ {
        self.tallies
            .iter()
            .enumerate()
            .map(|(group, tally)| self.scale * tally.real_power(&self.supply(group)))
    }

    pub(crate) fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The bytes that a copy takes. What never changes is shared.
    pub(crate) fn copy_size(&self) -> usize {
        self.blocks.iter().map(Block::copy_size).sum()
    }

    /// The number of devices that are simulated.
    pub fn device_count(&self) -> u32 {
        self.setup.device_count
    }

    /// How often devices have started since the beginning.
    pub fn starts(&self) -> u64 {
        (self.scale * self.simulated_starts() as f64).round() as u64
    }

    fn simulated_starts(&self) -> u64 {
        self.tallies.iter().map(|tally| tally.starts).sum()
    }

    fn survey(&mut self) -> &Survey {
        let (groups, margin) = (&self.setup.fleet.groups, self.options.relays.comfort_margin);
        let survey = self
            .survey
            .unwrap_or_else(|| Survey::new(self.level, &self.blocks, groups, &self.last_ticks(), margin));
        self.survey.insert(survey)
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
            let group = block.constants.group;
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
            let group = block.constants.group;
            let (setpoint, live) =
                (self.setup.fleet.groups[group].median().setpoint, self.supply(group).live);
            let device = move |slot| {
                (setpoint + block.arrays.warmth(slot, block.debt(slot)), live && bit(&block.on, slot))
            };
            block.constants.filled.clone().map(device)
        })
    }
}
