//! A checksum of drawn devices, which lets a saved state notice that they are not the ones that it left.

use super::Setup;
use crate::random::Purpose;

/// The rules by which devices are drawn and aggregates are laid out. A saved state names its edition and
/// is built again by that edition's rules, so a change to them is a new edition, and the old ones stay.
///
/// | Edition | Differs from the one before |
/// |---|---|
/// | 2 | The limits on a filter's resolution and horizon count its work. An aggregate of devices with jumps has finer cells |
/// | 3 | The meter's error is scaled by a baseline that follows the weather and the time in steps. An aggregate sums its mass in another order |
pub(crate) const EDITION: u32 = 3;

#[derive(Default)]
pub(crate) struct Fingerprint(crc32fast::Hasher);

impl Fingerprint {
    pub fn add(&mut self, name: &str, value: f64) {
        self.0.update(name.as_bytes());
        self.0.update(&value.to_le_bytes());
    }

    pub fn add_all(&mut self, described: &[(&str, [f64; 1])]) {
        described.iter().for_each(|&(name, [value])| self.add(name, value));
    }

    pub fn finish(self) -> u32 {
        self.0.finalize()
    }
}

impl Setup {
    /// Of each group's size and its first devices. All devices are drawn alike, so those stand for the rest.
    pub(crate) fn fingerprint(&self) -> u32 {
        let mut fingerprint = Fingerprint::default();
        let counts = self.fleet.apportion(self.device_count.into());
        for (index, (group, count)) in self.fleet.groups.iter().zip(counts).enumerate() {
            fingerprint.add("count", count as f64);
            fingerprint.add_all(&group.first_drawn(self.seeds(index).stream(Purpose::Parameters)));
        }
        fingerprint.finish()
    }
}
