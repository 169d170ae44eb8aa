//! Cutting the groups into blocks. Buses cut across blocks, so that small ones share their vectors.

use std::ops::Range;

use super::{
    block::{BLOCK, Share, Site},
    bus::Section,
    tally::Tally,
};
use crate::{fleet::buses::Placement, vector::WORD};

pub(super) fn lay_out(placement: &Placement, first_device: u64) -> (Vec<Section>, Vec<Site>) {
    let (mut sections, mut sites) = (Vec::new(), Vec::<Site>::new());
    for (group, runs) in placement.runs(first_device).into_iter().enumerate() {
        for (bus, Range { mut start, end }) in runs {
            let mut first_block = None;
            while start < end {
                if start.is_multiple_of(BLOCK as u64) || sites.last().is_none_or(|site| site.group != group) {
                    let first = (start - start % WORD as u64) as u32;
                    sites.push(Site { group, first, first_section: sections.len(), shares: Vec::new() });
                }
                let (last, stop) = (sites.len() - 1, end.min((start + 1).next_multiple_of(BLOCK as u64)));
                let slot = |number: u64| (number - u64::from(sites[last].first)) as u16;
                let share = Share { bus: bus as u32, from: slot(start), to: slot(stop) };
                sites[last].shares.push(share);
                first_block.get_or_insert(last as u32);
                start = stop;
            }
            let blocks = first_block.unwrap_or_default()..sites.len() as u32;
            sections.push(Section { bus: bus as u32, group: group as u32, blocks, tally: Tally::default() });
        }
    }
    (sections, sites)
}
