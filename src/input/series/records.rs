//! A text as lines and cells, read as a stream so that memory does not grow with the file.

use std::{
    collections::VecDeque,
    io::{BufRead, BufReader, Read, Seek},
};

use crate::{
    error::{Error, Result, refuse},
    input::text::push_decoded,
};

/// The longest line, in bytes.
const LINE_LIMIT: usize = 4 << 20;
/// Over how many lines a quoted cell may run.
const CELL_LINES: usize = 50;

/// UTF-8 or an old code page, which can be read more than once.
pub(crate) trait Text: Read + Seek {}
impl<T: Read + Seek> Text for T {}

fn unreadable(cause: std::io::Error) -> Error {
    Error::new(format!("cannot be read: {cause}; check the file"))
}

pub(super) struct Lines<'a> {
    input: BufReader<&'a mut dyn Text>,
    bytes: Vec<u8>,
    after_return: bool,
    /// Of the last line read, from 1.
    pub number: u32,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a mut dyn Text) -> Result<Self> {
        text.rewind().map_err(unreadable)?;
        Ok(Self {
            input: BufReader::with_capacity(1 << 16, text),
            bytes: Vec::new(),
            after_return: false,
            number: 0,
        })
    }

    /// Puts the next line into `line`, and returns whether there was one.
    pub fn read(&mut self, line: &mut String) -> Result<bool> {
        self.bytes.clear();
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            if buffer.is_empty() && self.bytes.is_empty() {
                return Ok(false);
            }
            let skipped =
                usize::from(std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n'));
            let end = buffer[skipped..]
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r'))
                .map(|at| at + skipped);
            self.bytes.extend_from_slice(&buffer[skipped..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let (used, done) = (end.map_or(buffer.len(), |end| end + 1), end.is_some() || buffer.is_empty());
            self.input.consume(used);
            if self.bytes.len() > LINE_LIMIT {
                refuse!(
                    "line {} is longer than the limit of {} MiB; give a table with a row on each line",
                    self.number + 1,
                    LINE_LIMIT >> 20
                );
            }
            if done {
                self.number += 1;
                line.clear();
                push_decoded(line, self.bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&self.bytes));
                return Ok(true);
            }
        }
    }
}

/// The cells of one row.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    pub line: u32,
    text: String,
    cells: Vec<(u32, u32)>,
}

impl Record {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// A cell that the row lacks is empty.
    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |&(from, to)| &self.text[from as usize..to as usize])
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        (0..self.len()).map(|column| self.get(column))
    }

    /// Up to the last cell that holds anything.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|(from, to)| from < to).map_or(0, |last| last + 1)
    }

    pub fn is_comment(&self) -> bool {
        self.get(0).starts_with('#')
    }

    pub fn joined(&self) -> String {
        self.iter().take(self.width()).collect::<Vec<_>>().join(" ")
    }

    fn push(&mut self, from: usize, to: usize) {
        let padding =
            |sign: char| sign.is_whitespace() || matches!(sign, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}');
        let rest = self.text[from..to].trim_start_matches(padding);
        let from = to - rest.len();
        self.cells.push((from as u32, (from + rest.trim_end_matches(padding).len()) as u32));
    }
}

pub(super) struct Records<'a> {
    lines: Lines<'a>,
    /// Lines that were looked at for the end of a quoted cell.
    ahead: VecDeque<String>,
    delimiter: u8,
    quoted: csv_core::Reader,
    unquoted: Vec<u8>,
    record: Record,
}

impl<'a> Records<'a> {
    /// A space as the delimiter stands for any run of blanks.
    pub fn new(text: &'a mut dyn Text, delimiter: u8) -> Result<Self> {
        Ok(Self {
            lines: Lines::new(text)?,
            ahead: VecDeque::new(),
            delimiter,
            quoted: csv_core::ReaderBuilder::new().delimiter(delimiter).build(),
            unquoted: Vec::new(),
            record: Record::default(),
        })
    }

    /// The next row that holds anything.
    pub fn next(&mut self) -> Result<Option<&Record>> {
        loop {
            match self.ahead.pop_front() {
                Some(line) => self.record.text = line,
                None if self.lines.read(&mut self.record.text)? => {}
                None => return Ok(None),
            }
            self.record.line = self.lines.number - self.ahead.len() as u32;
            self.record.cells.clear();
            if self.record.text.contains('"') {
                self.join_broken_cells()?;
                self.split_quoted();
            } else {
                self.split_plain();
            }
            if self.record.width() > 0 {
                return Ok(Some(&self.record));
            }
        }
    }

    fn split_plain(&mut self) {
        let (record, blanks, mut from) = (&mut self.record, self.delimiter == b' ', 0);
        for at in 0..=record.text.len() {
            if record
                .text
                .as_bytes()
                .get(at)
                .is_none_or(|&byte| byte == self.delimiter || blanks && byte == b'\t')
            {
                if at > from || !blanks {
                    record.push(from, at);
                }
                from = at + 1;
            }
        }
    }

    /// A quote that is left open takes in further lines only if one of them closes it as a cell ends, so
    /// that a stray quote in a title cannot swallow the rows after it.
    fn join_broken_cells(&mut self) -> Result<()> {
        let is_odd = |line: &str| line.bytes().filter(|byte| *byte == b'"').count() % 2 == 1;
        let delimiter = char::from(self.delimiter);
        let opens_cell = |line: &str| {
            let line = line.replace("\"\"", "");
            let before = line.rsplit_once('"').map_or("", |(before, _)| before).trim_end_matches(' ');
            before.is_empty() || before.ends_with(delimiter)
        };
        while is_odd(&self.record.text)
            && opens_cell(&self.record.text)
            && self.record.size() < LINE_LIMIT / 64
        {
            let mut closing = self.ahead.iter().position(|line| line.contains('"'));
            while closing.is_none() && self.ahead.len() < CELL_LINES {
                let mut line = String::new();
                if !self.lines.read(&mut line)? {
                    break;
                }
                closing = line.contains('"').then_some(self.ahead.len());
                self.ahead.push_back(line);
            }
            let ends_cell = |at: &usize| {
                let line = self.ahead[*at].replace("\"\"", "");
                line.split_once('"')
                    .is_some_and(|(_, after)| after.is_empty() || after.starts_with(delimiter))
            };
            let Some(closing) = closing.filter(ends_cell) else { break };
            for line in self.ahead.drain(..=closing) {
                self.record.text.extend([" ", &line]);
            }
        }
        Ok(())
    }

    fn split_quoted(&mut self) {
        let mut line = std::mem::take(&mut self.record.text);
        if self.delimiter == b' ' {
            line = line.replace('\t', " ");
        }
        self.unquoted.resize(self.unquoted.len().max(line.len() + 1), 0);
        let mut rest = line.as_bytes();
        while !rest.is_empty() {
            // People put a space before the quote, and spreadsheets an equals sign.
            rest = &rest[rest.iter().take_while(|byte| **byte == b' ').count()..];
            rest = rest.strip_prefix(b"=").filter(|rest| rest.starts_with(b"\"")).unwrap_or(rest);
            self.quoted.reset();
            let (_, read, written) = self.quoted.read_field(rest, &mut self.unquoted);
            rest = &rest[read.max(1).min(rest.len())..];
            let from = self.record.text.len();
            push_decoded(&mut self.record.text, &self.unquoted[..written]);
            self.record.push(from, self.record.text.len());
        }
    }
}
