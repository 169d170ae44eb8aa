//! A checksum of drawn devices, which lets a saved state notice that they are not the ones that it left.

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
