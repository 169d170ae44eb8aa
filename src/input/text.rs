//! Reading a text file as editors and spreadsheets save it.

use std::{fs::File, io::Read, path::Path};

use crate::error::{Error, Result, quoted, refuse};

/// A path inside a message.
pub(crate) fn shown(path: &Path) -> String {
    quoted(&path.to_string_lossy())
}

/// The bytes of a file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let failed = |cause| Error::new(format!("cannot read {}: {cause}; check the path", shown(path)));
    let too_large = || {
        Error::new(format!("{} is larger than the limit of {} MiB for such a file", shown(path), limit >> 20))
    };
    let file = File::open(path).map_err(failed)?;
    if file.metadata().map_err(failed)?.len() > limit as u64 {
        return Err(too_large());
    }
    // A pipe or a device has no length to check beforehand.
    let mut bytes = Vec::new();
    file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The text of a file of at most `limit` bytes.
pub(crate) fn read(path: &Path, limit: usize) -> Result<String> {
    decode(&read_bytes(path, limit)?).map_err(|error| error.within(shown(path)))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(bytes, u16::from_be_bytes)?,
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(error) => {
                let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
                refuse!("line {line} is not UTF-8 text; save the file as UTF-8")
            }
        },
    };
    Ok(normalise(&text))
}

/// Drops a byte-order mark and a DOS end-of-file mark, and makes every line end a line feed.
pub(crate) fn normalise(text: &str) -> String {
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    match char::decode_utf16(pairs.iter().copied().map(unit)).collect() {
        Ok(text) if rest.is_empty() => Ok(text),
        _ => refuse!("the file starts as UTF-16 but is damaged; save it as UTF-8"),
    }
}
