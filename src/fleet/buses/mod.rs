//! The buses that a fleet's devices are spread over. `docs/networks.md` describes their table.

mod stored;
mod table;

use std::ops::Range;

use serde::{Deserialize, Serialize};
pub(crate) use stored::is_count;
pub(crate) use table::read;

use super::{Fleet, Group, Inputs, frequency_deviation};
use crate::error::{Result, refuse};

pub(crate) const BUS_LIMIT: usize = 100_000;
/// The most groups in the fleets of all the buses together.
const ALL_GROUPS_LIMIT: usize = 1024;

/// What the parameter `buses` says.
pub(crate) enum Buses {
    /// So many, which share the devices evenly.
    Even(usize),
    Listed(Table),
}

#[derive(Default)]
pub(crate) struct Table {
    pub rows: Vec<Row>,
    /// The texts of the fleet files that rows name.
    fleets: Vec<String>,
}

pub(crate) struct Row {
    pub name: String,
    pub devices: u32,
    /// Counts the table's fleets from 1. 0 is the unit's own.
    fleet: usize,
}

impl Buses {
    pub fn count(&self) -> usize {
        match self {
            Self::Even(count) => *count,
            Self::Listed(table) => table.rows.len(),
        }
    }

    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Even(count) => (1..=*count).map(|number| number.to_string()).collect(),
            Self::Listed(table) => table.rows.iter().map(|row| row.name.clone()).collect(),
        }
    }

    /// Whether any has a fleet of its own.
    pub fn has_fleets(&self) -> bool {
        matches!(self, Self::Listed(table) if !table.fleets.is_empty())
    }

    /// Spreads `device_count` devices of `fleet`, as far as the buses leave that open.
    pub fn place(
        &self,
        fleet: Fleet,
        device_count: u32,
        parse: impl Fn(&str) -> Result<Fleet>,
    ) -> Result<Placement> {
        let table = match self {
            Self::Even(count) => return Ok(Placement::even(fleet, device_count, *count)),
            Self::Listed(table) => table,
        };
        let mut fleets = vec![Some(fleet)];
        for text in &table.fleets {
            fleets.push(Some(parse(text)?));
        }
        // A fleet without devices would add groups that no model could be made for.
        let (mut placement, mut places) = (Placement::default(), vec![0; fleets.len()]);
        for row in &table.rows {
            if let Some(fleet) = fleets[row.fleet].take_if(|_| row.devices > 0) {
                places[row.fleet] = placement.fleets.len();
                placement.fleets.push(fleet);
            }
            placement.buses.push((places[row.fleet], row.devices));
        }
        let groups: usize = placement.fleets.iter().map(|fleet| fleet.groups.len()).sum();
        if groups > ALL_GROUPS_LIMIT {
            refuse!(
                "the buses' fleets have {groups} groups in all, past the limit of {ALL_GROUPS_LIMIT}; let buses share fleets"
            );
        }
        Ok(placement)
    }
}

/// Which devices are on which bus. Buses of one fleet take its devices in turn, so they are the ones that it has unsplit.
#[derive(Default)]
pub(crate) struct Placement {
    fleets: Vec<Fleet>,
    /// Each bus's fleet and its number of devices.
    buses: Vec<(usize, u32)>,
}

impl Placement {
    pub fn even(fleet: Fleet, device_count: u32, buses: usize) -> Self {
        let before = |bus: usize| (u64::from(device_count) * bus as u64).div_ceil(buses as u64) as u32;
        Self {
            fleets: vec![fleet],
            buses: (0..buses).map(|bus| (0, before(bus + 1) - before(bus))).collect(),
        }
    }

    pub fn bus_count(&self) -> usize {
        self.buses.len()
    }

    pub fn device_counts(&self) -> impl Iterator<Item = u32> {
        self.buses.iter().map(|&(_, devices)| devices)
    }

    /// One fleet with the groups of all.
    pub fn whole(&self) -> Fleet {
        let mut counts = vec![0.0; self.fleets.len()];
        self.buses.iter().for_each(|&(fleet, devices)| counts[fleet] += f64::from(devices));
        let total: f64 = counts.iter().sum();
        let groups = self.fleets.iter().zip(counts).flat_map(|(fleet, count)| {
            fleet
                .groups
                .iter()
                .map(move |group| Group { share: group.share * (count / total), ..group.clone() })
        });
        Fleet { groups: groups.collect() }
    }

    /// By group of the whole, each bus that has some of it and their numbers. Each fleet's devices count from `first`.
    pub fn runs(&self, first: u64) -> Vec<Vec<(usize, Range<u64>)>> {
        let mut reached: Vec<_> = self.fleets.iter().map(|fleet| (first, fleet.apportion(first))).collect();
        let mut runs: Vec<_> = self.fleets.iter().map(|fleet| vec![Vec::new(); fleet.groups.len()]).collect();
        for (bus, &(fleet, devices)) in self.buses.iter().enumerate() {
            let (count, starts) = &mut reached[fleet];
            *count += u64::from(devices);
            for ((start, end), runs) in
                starts.iter_mut().zip(self.fleets[fleet].apportion(*count)).zip(&mut runs[fleet])
            {
                if end > *start {
                    runs.push((bus, std::mem::replace(start, end)..end));
                }
            }
        }
        runs.concat()
    }
}

/// The inputs that each bus has for itself. All are empty without buses.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BusInputs {
    /// Multiplies the common voltage.
    pub voltage: Vec<f64>,
    /// Hz, or 0 for the common frequency.
    pub frequency: Vec<f64>,
    /// Added to the common offset, K.
    pub setpoint_offset: Vec<f64>,
}

impl BusInputs {
    pub fn neutral(buses: usize) -> Self {
        Self { voltage: vec![1.0; buses], frequency: vec![0.0; buses], setpoint_offset: vec![0.0; buses] }
    }

    pub fn voltage_at(&self, bus: usize, inputs: &Inputs) -> f64 {
        self.voltage
            .get(bus)
            .map_or(inputs.voltage, |factor| (factor * inputs.voltage).min(Inputs::VOLTAGE.max))
    }

    pub fn frequency_at(&self, bus: usize, common: f64) -> f64 {
        self.frequency.get(bus).copied().filter(|&frequency| frequency != 0.0).unwrap_or(common)
    }

    /// Whether any bus's frequency is more than `limit` from `nominal`.
    pub fn strays(&self, common: f64, nominal: f64, limit: f64) -> bool {
        (0..self.frequency.len().max(1))
            .any(|bus| frequency_deviation(self.frequency_at(bus, common), nominal).abs() > limit)
    }

    pub fn check(&self, buses: usize) -> Result<()> {
        let arrays = [
            (&self.voltage, Inputs::VOLTAGE),
            (&self.frequency, Inputs::FREQUENCY),
            (&self.setpoint_offset, Inputs::OFFSET),
        ];
        if !arrays
            .iter()
            .all(|(array, range)| array.len() == buses && array.iter().all(|&value| range.contains(value)))
        {
            refuse!("the buses' inputs do not fit {buses} buses");
        }
        Ok(())
    }
}
