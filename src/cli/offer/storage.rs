//! The fleet as a battery: limits measured block by block, then shrunk until schedules that run into them are followed.

use std::ops::Range;

use super::{
    blocks::{Battery, Block, Offers},
    calls::{self, Call, Shape},
    left_alone::LeftAlone,
    parallel,
    period::Period,
    search::Search,
    signal::Signals,
    trial::Rig,
};
use crate::{
    Result,
    cli::console::Progress,
    random::{Purpose, Stream},
    time::DAY,
};

/// While the energy is measured, commands switch a device in about this time, s. That uses part of its band, at few starts.
const SWITCHING_TIME: f64 = 900.0;
/// The schedules turn round after at most 1 block in the first seed, 2 in the second, and so on up to this many.
const LONGEST_DWELL: usize = 8;

fn power_call(period: &Period, block: usize, sign: f64) -> Call {
    calls::flat(period, sign, period.block as f64 * period.time_step(), period.ticks_of(block).start)
}

/// The share of the energy that leaks away in a second.
fn leakage(period: &Period, tick: usize) -> f64 {
    Some(period.course.battery(period.inputs(tick).weather()).leakage)
        .filter(|rate| rate.is_finite())
        .unwrap_or(0.0)
}

/// What the first seed has stored, J, at the end of each block after `start`, if it is pushed one way as far as comfort allows.
fn push(rig: Rig, start: usize, sign: f64) -> Result<Vec<f64>> {
    let (Rig { period, left_alone, progress, .. }, time_step) = (rig, rig.period.time_step());
    let (mut fleet, kept) = (left_alone.fleet_at(0, start)?, libm::exp(-leakage(period, start) * time_step));
    let (mut energy, mut stored) = (0.0, Vec::new());
    for nth in 0..pushed_ticks(period) {
        progress.check()?;
        energy = kept * energy + (fleet.load().power - left_alone.first_power[start + nth]) * time_step;
        fleet.tick(&rig.pushed(start + nth, sign, (time_step / SWITCHING_TIME).min(0.5)), 1)?;
        if (nth + 1) % period.block == 0 {
            stored.push(energy);
        }
    }
    Ok(stored)
}

/// Whole blocks.
fn pushed_ticks(period: &Period) -> usize {
    (period.ticks_in(period.service.hold_for) / period.block).max(1) * period.block
}

/// One that runs at the limits, and turns round at random.
fn schedule(batteries: &[Battery], block: f64, seed: usize) -> Vec<f64> {
    let kept = |battery: &Battery| (1.0 - battery.standing_loss).powf(block / 3600.0);
    // Where the limits close in faster than the power can follow, the energy must leave in time.
    let mut viable: Vec<[f64; 2]> = batteries.iter().map(|battery| battery.energy).collect();
    for (at, next) in batteries.iter().enumerate().skip(1).rev() {
        let reach = |side: usize| (viable[at][side] - next.power[1 - side] * block) / kept(next).max(1e-9);
        viable[at - 1] = [viable[at - 1][0].max(reach(0)), viable[at - 1][1].min(reach(1))];
    }
    let mut stream = Stream::new(seed as u64, Purpose::Training);
    let (mut side, mut dwell, mut energy) = (usize::from(stream.uniform() < 0.5), 0, 0.0);
    let next = |(battery, [least, greatest]): (&Battery, [f64; 2])| {
        if dwell == 0 {
            (side, dwell) = (1 - side, 1 + (stream.uniform() * (1 + seed % LONGEST_DWELL) as f64) as usize);
        }
        dwell -= 1;
        let left = kept(battery) * energy;
        energy = (left + battery.power[side] * block).max(least).min(greatest);
        (energy - left) / block
    };
    batteries.iter().zip(viable).map(next).collect()
}

pub(super) fn find(
    period: &Period,
    mut left_alone: LeftAlone,
    signals: &Signals,
    progress: &Progress,
) -> Result<Offers> {
    let (block_length, seeds) = (period.block as f64 * period.time_step(), left_alone.seeds());
    let per_day = ((DAY / block_length) as usize).max(1);
    let day_of = |first: usize| first..period.blocks().min(first + per_day);
    let day_call = |blocks: Range<usize>, schedules| {
        let (start, end) = (period.ticks_of(blocks.start).start, period.ticks_of(blocks.end - 1).end);
        Call { start, ticks: end - start, shape: Shape::Schedules(schedules) }
    };
    let (mut offers, mut expected) = (Offers::default(), 0);
    // By block, the least and the greatest energy that any push has reached at its end.
    let mut energies = vec![[0.0_f64; 2]; period.blocks()];
    for day in (0..period.blocks()).step_by(per_day).map(day_of) {
        let end = period.ticks_of(day.end - 1).start + pushed_ticks(period);
        while expected < period.blocks() && period.ticks_of(expected).start <= end {
            left_alone.expect(&power_call(period, expected, 1.0), 1);
            if expected % per_day == 0 {
                left_alone.expect(&day_call(day_of(expected), Vec::new()), seeds);
            }
            expected += 1;
        }
        left_alone.run(period, period.ticks_of(day.start).start, end, progress)?;
        let rig = Rig { period, left_alone: &left_alone, signals, progress };
        let measured = parallel::map(
            period.threads,
            day.clone().flat_map(|block| [(block, -1.0), (block, 1.0)]),
            |(block, sign)| {
                let calls = &[vec![power_call(period, block, sign)]];
                let offer = Search { rig, calls, seeds: 1, threads: 1 }.run()?;
                let stored = push(rig, period.ticks_of(block).start, sign)?;
                progress.advance((sign > 0.0).into()).map(|()| (offer, stored))
            },
        )?;
        let mut batteries = Vec::new();
        for (block, sides) in day.clone().zip(measured.chunks(2)) {
            for ((energy, low), high) in energies[block..].iter_mut().zip(&sides[0].1).zip(&sides[1].1) {
                *energy = [energy[0].min(*low), energy[1].max(*high)];
            }
            batteries.push(Battery {
                power: [-sides[0].0.size, sides[1].0.size],
                energy: energies[block],
                standing_loss: -libm::expm1(-3600.0 * leakage(period, period.ticks_of(block).start)),
            });
        }
        let schedules = (0..seeds).map(|seed| schedule(&batteries, block_length, seed)).collect();
        let calls = &[vec![day_call(day.clone(), schedules)]];
        progress.label("testing schedules");
        let search = Search { rig, calls, seeds, threads: period.threads };
        let followed = search.factor()?;
        let trials = search.trials(&followed)?;
        progress.label("");
        progress.advance(day.len() as u64)?;
        let shrunk = |limits: [f64; 2]| limits.map(|limit| (followed.size * limit).trunc());
        let costs = Block::new(rig, day.start, &followed, &trials);
        for ((block, sides), battery) in day.clone().zip(measured.chunks(2)).zip(&batteries) {
            let battery =
                Battery { power: shrunk(battery.power), energy: shrunk(battery.energy), ..*battery };
            let row = Block::new(rig, block, &sides[0].0, &Vec::new());
            offers.blocks.push(Block {
                power: 0.0 - battery.power[0],
                limit: if followed.size > 0.0 || row.power == 0.0 { row.limit } else { followed.limit },
                starts: costs.starts / day.len() as f64,
                kelvin_hours: costs.kelvin_hours / day.len() as f64,
                battery: Some(battery),
                ..row
            });
        }
        let largest = batteries.iter().map(|battery| battery.power[1] - battery.power[0]).fold(0.0, f64::max);
        offers.show(followed.size * largest, trials);
    }
    Ok(offers)
}
