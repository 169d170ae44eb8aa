//! The table of a run's results, as CSV.

use std::io::{self, BufWriter, Write};

pub(super) struct Results<W: Write> {
    file: BufWriter<W>,
    /// By column, the last value's bits and its text. Most columns seldom change, and digits take time to find.
    last: Vec<(u64, Vec<u8>)>,
}

impl<W: Write> Results<W> {
    pub fn new(file: W, header: &[String]) -> io::Result<Self> {
        let mut file = BufWriter::with_capacity(1 << 16, file);
        let mut quoting = csv::Writer::from_writer(Vec::new());
        quoting.write_record(header)?;
        file.write_all(&quoting.into_inner().map_err(|error| error.into_error())?)?;
        Ok(Self { file, last: vec![(0.0_f64.to_bits(), b"0.0".into()); header.len()] })
    }

    /// Writes each value with the fewest digits that give it back.
    pub fn write(&mut self, row: &[f64]) -> io::Result<()> {
        let mut digits = zmij::Buffer::new();
        for (column, ((bits, text), value)) in self.last.iter_mut().zip(row).enumerate() {
            if std::mem::replace(bits, value.to_bits()) != *bits {
                text.clear();
                text.extend(digits.format(*value).as_bytes());
            }
            self.file.write_all(text)?;
            self.file.write_all(if column + 1 < row.len() { b"," } else { b"\n" })?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.flush()
    }
}
