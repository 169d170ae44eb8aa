//! The table of a run's results, as CSV.

use std::io::{self, BufWriter, Write};

/// More than the longest number and its comma take. Copies of one length are the quickest.
const CELL: usize = 32;

#[derive(Clone)]
struct Cell {
    bits: u64,
    text: [u8; CELL],
    length: usize,
}

impl Cell {
    fn new(value: f64, digits: &str) -> Self {
        let mut text = [b','; CELL];
        text[..digits.len()].copy_from_slice(digits.as_bytes());
        Self { bits: value.to_bits(), text, length: digits.len() + 1 }
    }
}

pub(super) struct Results<W: Write> {
    file: BufWriter<W>,
    /// By column, the last value. Most columns seldom change, and digits take time to find.
    last: Vec<Cell>,
    buffers: Vec<zmij::Buffer>,
    line: Vec<u8>,
}

impl<W: Write> Results<W> {
    pub fn new(file: W, header: &[String]) -> io::Result<Self> {
        let mut file = BufWriter::with_capacity(1 << 16, file);
        let mut quoting = csv::Writer::from_writer(Vec::new());
        quoting.write_record(header)?;
        file.write_all(&quoting.into_inner().map_err(|error| error.into_error())?)?;
        Ok(Self {
            file,
            last: vec![Cell::new(0.0, "0.0"); header.len()],
            buffers: header.iter().map(|_| zmij::Buffer::new()).collect(),
            line: vec![0; CELL * header.len()],
        })
    }

    /// Writes each value with the fewest digits that give it back.
    pub fn write(&mut self, row: &[f64]) -> io::Result<()> {
        // In three rounds, since bytes that are copied just after they were written keep the processor waiting.
        let mut changed = Vec::with_capacity(row.len());
        for ((cell, buffer), &value) in self.last.iter_mut().zip(&mut self.buffers).zip(row) {
            if cell.bits != value.to_bits() {
                changed.push((cell, value, buffer.format(value)));
            }
        }
        changed.into_iter().for_each(|(cell, value, digits)| *cell = Cell::new(value, digits));
        let mut end = 0;
        for cell in &self.last {
            self.line[end..end + CELL].copy_from_slice(&cell.text);
            end += cell.length;
        }
        self.line[end - 1] = b'\n';
        self.file.write_all(&self.line[..end])
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.flush()
    }
}
