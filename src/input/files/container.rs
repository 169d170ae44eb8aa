//! The texts in a file, which may be packed, a workbook, or UTF-16. What has to be unpacked goes to
//! temporary files, so that memory does not grow with it.

use std::{
    io::{self, BufRead, BufReader, BufWriter, Read, Write},
    path::Path,
};

use tempfile::SpooledTempFile;

use super::workbook;
use crate::{
    error::{Error, Result, quoted, refuse},
    input::{
        series::{SIZE_LIMIT, Text},
        text,
    },
};

/// The most files in an archive, or sheets in a workbook.
const PART_LIMIT: usize = 1000;
/// How many archives may lie one inside the other, within the outermost.
const DEPTH_LIMIT: usize = 2;
/// What is named and not read: how it begins, what it is, and the cure.
const FOREIGN: [(&[u8], &str, &str); 12] = [
    (b"PAR1", "a Parquet file", "save it as CSV, as pandas does with read_parquet(FILE).to_csv(NEW)"),
    (b"ARROW1", "an Arrow file", "save it as CSV"),
    (b"\x89HDF", "an HDF5 or NetCDF file", "save one series of it as CSV"),
    (b"CDF\x01", "a NetCDF file", "save one series of it as CSV"),
    (b"CDF\x02", "a NetCDF file", "save one series of it as CSV"),
    (b"GRIB", "a GRIB file", "save one series of it as CSV"),
    (b"%PDF", "a PDF document", "get the table as CSV"),
    (b"BZh9", "packed with bzip2", "unpack it"),
    (b"\xfd7zXZ", "packed with xz", "unpack it"),
    (b"\x28\xb5\x2f\xfd", "packed with Zstandard", "unpack it"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the file that it points to"),
];

/// A sheet, a file of an archive, or the whole of a plain file, which has no name.
pub(super) struct Part {
    pub name: String,
    pub text: Box<dyn Text>,
}

/// A temporary file that shares the limit on what one file may unpack to.
struct Scratch<'a> {
    file: SpooledTempFile,
    room: &'a mut usize,
}

impl Write for Scratch<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        *self.room = self.room.checked_sub(bytes.len()).ok_or(io::ErrorKind::FileTooLarge)?;
        self.file.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn too_large() -> Error {
    Error::new(format!(
        "it unpacks to more than the limit of {} MiB; give only the rows and columns that are needed",
        SIZE_LIMIT >> 20
    ))
}

fn too_many_files() -> Error {
    Error::new(format!("it holds more than the limit of {PART_LIMIT} files; unpack the one that is needed"))
}

fn failed(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::FileTooLarge => too_large(),
        _ => Error::new(format!(
            "it cannot be unpacked ({cause}); check that it is whole, or save the table as CSV"
        )),
    }
}

/// A temporary file with what `fill` writes, which is taken from `room`.
fn written(room: &mut usize, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Box<dyn Text>> {
    let mut writer = BufWriter::with_capacity(1 << 16, Scratch { file: SpooledTempFile::new(1 << 20), room });
    fill(&mut writer).map_err(failed)?;
    Ok(Box::new(writer.into_inner().map_err(|error| failed(error.into_error()))?.file))
}

fn copied(room: &mut usize, mut source: impl Read) -> Result<Box<dyn Text>> {
    written(room, |writer| io::copy(&mut source, writer).map(drop))
}

pub(super) fn open(path: &Path) -> Result<Vec<Part>> {
    let file = text::open(path, SIZE_LIMIT)?;
    // A pipe can be read only once.
    let text = if path.is_file() { Ok(Box::new(file) as _) } else { copied(&mut SIZE_LIMIT.clone(), file) };
    text.and_then(|text| unpack(Part { name: String::new(), text }, &mut SIZE_LIMIT.clone(), 0))
        .map_err(|error| error.within(text::shown(path)))
}

fn unpack(Part { name, mut text }: Part, room: &mut usize, depth: usize) -> Result<Vec<Part>> {
    let mut start = Vec::new();
    text.rewind()
        .and_then(|()| text.by_ref().take(512).read_to_end(&mut start))
        .and_then(|_| text.rewind())
        .map_err(failed)?;
    if let Some((_, what, cure)) = FOREIGN.iter().find(|(signature, ..)| start.starts_with(signature)) {
        refuse!("it is {what}, which is not read; {cure}");
    }
    let opening =
        start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&start).trim_ascii_start().to_ascii_lowercase();
    match &start[..] {
        [0x1f, 0x8b, ..] | [b'P', b'K', 3 | 5, ..] if depth > DEPTH_LIMIT => {
            refuse!("its archives are nested too deep; unpack it")
        }
        [0x1f, 0x8b, ..] => unpack(
            Part { name, text: copied(room, flate2::read::MultiGzDecoder::new(text))? },
            room,
            depth + 1,
        ),
        [b'P', b'K', 3 | 5, ..] => archive(text, room, depth),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => sheets(workbook::Workbook::old(text)?, room),
        _ if start.get(257..262) == Some(b"ustar") => {
            refuse!("it is a tar archive, which is not read; unpack it")
        }
        _ if [&b"<?xml"[..], b"<html", b"<!doctype", b"<table"]
            .iter()
            .any(|tag| opening.starts_with(tag)) =>
        {
            refuse!(
                "it is a web page or XML, whatever its name says; open it in a spreadsheet, and save it as CSV"
            )
        }
        _ if [&b"{\""[..], b"{\n", b"{\r", b"[{", b"[\n", b"[\r"]
            .iter()
            .any(|mark| opening.starts_with(mark)) =>
        {
            refuse!("it is JSON, which is not read as a table; get the same data as CSV")
        }
        _ => Ok(vec![Part {
            name,
            text: match text::utf16_order(&start) {
                // This is no unpacking, and ends at most half as large again.
                Some(unit) => written(&mut (2 * SIZE_LIMIT), |writer| from_utf16(text, unit, writer))?,
                None => text,
            },
        }]),
    }
}

fn from_utf16(text: impl Read, unit: fn([u8; 2]) -> u16, writer: &mut dyn Write) -> io::Result<()> {
    let mut reader = BufReader::new(text);
    let units = std::iter::from_fn(|| {
        let mut pair = [0; 2];
        reader.read_exact(&mut pair).ok().map(|()| unit(pair))
    });
    char::decode_utf16(units)
        .try_for_each(|sign| writer.write_all(sign.unwrap_or('\u{fffd}').encode_utf8(&mut [0; 4]).as_bytes()))
}

fn sheets(mut workbook: workbook::Workbook, room: &mut usize) -> Result<Vec<Part>> {
    let names = workbook.visible_sheets();
    if names.len() > PART_LIMIT {
        refuse!("it has more than the limit of {PART_LIMIT} sheets; save the one that is needed as CSV");
    }
    names
        .into_iter()
        .map(|name| Ok(Part { text: written(room, |writer| workbook.write(&name, writer))?, name }))
        .collect()
}

fn archive(text: Box<dyn Text>, room: &mut usize, depth: usize) -> Result<Vec<Part>> {
    let damaged = |cause: zip::result::ZipError| failed(cause.into());
    let mut archive = zip::ZipArchive::new(text).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > *room as u128) {
        return Err(too_large());
    }
    if archive.len() > PART_LIMIT {
        return Err(too_many_files());
    }
    if archive.index_for_name("mimetype").or(archive.index_for_name("xl/workbook.bin")).is_some() {
        refuse!("it is an OpenDocument or binary workbook, which is not read; save it as .xlsx or CSV");
    }
    if archive.index_for_name("[Content_Types].xml").is_some() {
        // The sizes that an archive declares may be false, and the workbook's reader trusts them.
        let mut left = *room as u64;
        for index in 0..archive.len() {
            let size =
                io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink())
                    .map_err(failed)?;
            left = left.checked_sub(size).ok_or_else(too_large)?;
        }
        return sheets(workbook::Workbook::new(archive.into_inner())?, room);
    }
    let (mut parts, mut refusal) = (Vec::new(), None);
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        if member.is_dir() || name.split('/').any(|step| step.starts_with('.') || step == "__MACOSX") {
            continue;
        }
        // A note in PDF beside the table is no reason to stop.
        match unpack(Part { name: name.clone(), text: copied(room, member)? }, room, depth + 1) {
            Ok(inner) => parts.extend(inner),
            Err(error) if error == too_large() => return Err(error),
            Err(error) => refusal = refusal.or(Some(error.within(quoted(&name)))),
        }
        if parts.len() > PART_LIMIT {
            return Err(too_many_files());
        }
    }
    refusal.filter(|_| parts.is_empty()).map_or(Ok(parts), Err)
}

/// The parts one after the other, if all begin with the same header, as a month of daily files does.
pub(super) fn joined(parts: &mut [Part]) -> Result<Option<Box<dyn Text>>> {
    let mut headers = Vec::new();
    for part in parts.iter_mut() {
        let mut header = Vec::new();
        part.text
            .rewind()
            .and_then(|()| BufReader::new(part.text.by_ref().take(4096)).read_until(b'\n', &mut header))
            .map_err(failed)?;
        headers.push(header);
    }
    if headers.iter().any(|header| *header != headers[0]) {
        return Ok(None);
    }
    let append = |writer: &mut dyn Write| {
        parts.iter_mut().try_for_each(|part| {
            part.text.rewind().and_then(|()| io::copy(&mut part.text, writer)).and_then(|_| writeln!(writer))
        })
    };
    written(&mut (SIZE_LIMIT + PART_LIMIT), append).map(Some)
}
