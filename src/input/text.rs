//! Reading a text file as editors and spreadsheets save it.

use std::{fs::File, io::Read, path::Path};

use crate::error::{Error, Kind, Result, quoted, refuse};

/// A path inside a message.
pub(crate) fn shown(path: &Path) -> String {
    quoted(&path.to_string_lossy())
}

fn unreadable(path: &Path, cause: std::io::Error) -> Error {
    Error::new(format!("cannot read {}: {cause}; check the path", shown(path))).of_kind(Kind::File)
}

fn too_large(path: &Path, limit: usize) -> Error {
    Error::new(format!("{} is larger than the limit of {} MiB for such a file", shown(path), limit >> 20))
}

/// A file that is not known to be longer than `limit` bytes.
pub(crate) fn open(path: &Path, limit: usize) -> Result<File> {
    let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
    let length = file.metadata().map_err(|cause| unreadable(path, cause))?.len();
    if length > limit as u64 { Err(too_large(path, limit)) } else { Ok(file) }
}

/// The bytes of a file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>> {
    // A pipe or a device has no length to check beforehand.
    let mut bytes = Vec::new();
    open(path, limit)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| unreadable(path, cause))?;
    if bytes.len() > limit { Err(too_large(path, limit)) } else { Ok(bytes) }
}

/// The text of a file of at most `limit` bytes.
pub(crate) fn read(path: &Path, limit: usize) -> Result<String> {
    decode(&read_bytes(path, limit)?).map_err(|error| error.within(shown(path)))
}

/// The line, from 1, of the byte at `offset`.
pub(super) fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match utf16_order(bytes) {
        Some(unit) => decode_utf16(bytes, unit)?,
        None => match std::str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(error) => {
                let line = line_at(bytes, error.valid_up_to());
                refuse!("line {line} is not UTF-8 text; save the file as UTF-8")
            }
        },
    };
    Ok(normalise(&text))
}

/// How two bytes make a unit, if a text that begins so is UTF-16.
pub(crate) fn utf16_order(start: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match start {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Appends UTF-8, and takes any other byte as Western Windows would. In a table only titles, labels and
/// signs such as ° and € go beyond ASCII, so a wrong guess spoils no number.
pub(crate) fn push_decoded(text: &mut String, bytes: &[u8]) {
    if let Ok(valid) = std::str::from_utf8(bytes) {
        return text.push_str(valid);
    }
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80 => '€',
            0x96 => '–',
            _ => char::from(byte),
        }));
    }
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
