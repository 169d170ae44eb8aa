//! Telling from its header which platform a shared library is for.

/// In FMI's words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Platform {
    /// `None` for a processor that FMI has no name for.
    pub architecture: Option<&'static str>,
    pub system: &'static str,
    pub extension: &'static str,
}

/// Each processor with its number in ELF, in PE and in Mach-O.
const PROCESSORS: [(&str, [u32; 3]); 6] = [
    ("x86_64", [62, 0x8664, 0x0100_0007]),
    ("aarch64", [183, 0xaa64, 0x0100_000c]),
    ("x86", [3, 0x014c, 7]),
    ("aarch32", [40, 0x01c4, 12]),
    ("riscv64", [243, 0x5064, u32::MAX]),
    ("ppc64", [21, u32::MAX, 0x0100_0012]),
];

/// The places of those numbers.
const ELF: usize = 0;
const PE: usize = 1;
const MACH_O: usize = 2;

// What marks a shared library in each format, by the format's name for it.
const ET_DYN: u32 = 3;
const IMAGE_FILE_DLL: u32 = 0x2000;
const MH_DYLIB: u32 = 6;

impl Platform {
    /// `None` unless the bytes are those of a shared library for one platform.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let big_endian = bytes.starts_with(b"\x7fELF") && bytes.get(5) == Some(&2);
        let field = |at: usize, size: usize| {
            let (digits, append) =
                (bytes.get(at..)?.get(..size)?.iter(), |sum, &byte| sum << 8 | u32::from(byte));
            Some(if big_endian { digits.fold(0, append) } else { digits.rfold(0, append) })
        };
        let (format, processor, is_shared, system, extension) = match bytes {
            [0x7f, b'E', b'L', b'F', ..] => (ELF, field(18, 2)?, field(16, 2)? == ET_DYN, "linux", "so"),
            [b'M', b'Z', ..] => {
                let header = field(0x3c, 4)? as usize;
                let is_shared = field(header, 4)? == u32::from_le_bytes(*b"PE\0\0")
                    && field(header + 22, 2)? & IMAGE_FILE_DLL != 0;
                (PE, field(header + 4, 2)?, is_shared, "windows", "dll")
            }
            [0xce | 0xcf, 0xfa, 0xed, 0xfe, ..] => {
                (MACH_O, field(4, 4)?, field(12, 4)? == MH_DYLIB, "darwin", "dylib")
            }
            _ => return None,
        };
        let known = PROCESSORS.iter().find(|(_, numbers)| numbers[format] == processor);
        is_shared.then_some(Self { architecture: known.map(|(name, _)| *name), system, extension })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn platform(parts: &[(usize, &[u8])]) -> Option<(Option<&'static str>, &'static str)> {
        let mut bytes = [0; 200];
        parts.iter().for_each(|(at, part)| bytes[*at..][..part.len()].copy_from_slice(part));
        assert!((0..16).all(|length| Platform::of(&bytes[..length]).is_none()));
        Platform::of(&bytes).map(|platform| (platform.architecture, platform.system))
    }

    #[test]
    fn each_format_tells_its_processor_and_whether_it_is_a_library() {
        let elf = |order: &[u8], kind_and_machine: &[u8]| {
            platform(&[(0, b"\x7fELF\x02"), (5, order), (16, kind_and_machine)])
        };
        assert_eq!(elf(b"\x01", b"\x03\x00\xb7\x00"), Some((Some("aarch64"), "linux")));
        assert_eq!(elf(b"\x02", b"\x00\x03\x00\x15"), Some((Some("ppc64"), "linux")));
        assert_eq!(elf(b"\x02", b"\x00\x03\x00\x16"), Some((None, "linux")));
        assert_eq!(elf(b"\x01", b"\x01\x00\x3e\x00"), None);
        let pe =
            |flags: &[u8]| platform(&[(0, b"MZ"), (0x3c, b"\x80"), (0x80, b"PE\0\0\x64\x86"), (0x96, flags)]);
        assert_eq!((pe(b"\x26\x22"), pe(b"\x22\x00")), (Some((Some("x86_64"), "windows")), None));
        let mach = |kind: &[u8]| platform(&[(0, b"\xcf\xfa\xed\xfe\x0c\0\0\x01"), (12, kind)]);
        assert_eq!((mach(b"\x06"), mach(b"\x02")), (Some((Some("aarch64"), "darwin")), None));
        assert_eq!(platform(&[(0, b"\xca\xfe\xba\xbe")]), None);
    }
}
