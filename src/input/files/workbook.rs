//! A workbook's sheets as text, divided by tabs, with each row on the line of its number.

use std::io::{self, Write};

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Xls, Xlsx};
use jiff_core::civil::Date;

use crate::{
    error::{Error, Result},
    input::series::Text,
    time::{DAY, HOUR},
};

pub(super) enum Workbook {
    New(Box<Xlsx<Box<dyn Text>>>),
    /// From before 2007.
    Old(Box<Xls<Box<dyn Text>>>),
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("it cannot be read as a workbook ({cause}); save the table as CSV"))
}

impl Workbook {
    pub fn new(file: Box<dyn Text>) -> Result<Self> {
        Ok(Self::New(Box::new(Xlsx::new(file).map_err(damaged)?)))
    }

    pub fn old(file: Box<dyn Text>) -> Result<Self> {
        Ok(Self::Old(Box::new(Xls::new(file).map_err(damaged)?)))
    }

    pub fn visible_sheets(&self) -> Vec<String> {
        let sheets = match self {
            Self::New(workbook) => workbook.sheets_metadata(),
            Self::Old(workbook) => workbook.sheets_metadata(),
        };
        let shown = sheets
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        shown.map(|sheet| sheet.name.clone()).collect()
    }

    pub fn write(&mut self, sheet: &str, writer: &mut dyn Write) -> io::Result<()> {
        let mut page = Page { writer, row: 0, column: 0, width: 0 };
        match self {
            // Cell by cell, as a sheet that is held whole takes room for its empty cells too.
            Self::New(workbook) => {
                let mut cells = workbook.worksheet_cells_reader(sheet).map_err(io::Error::other)?;
                page.width = cells.dimensions().end.1.min(256);
                while let Some(cell) = cells.next_cell().map_err(io::Error::other)? {
                    page.put(cell.get_position(), &cell.get_value().clone().into())?;
                }
            }
            Self::Old(workbook) => {
                let range = workbook.worksheet_range(sheet).map_err(io::Error::other)?;
                let (top, left) = range.start().unwrap_or_default();
                page.width = range.end().unwrap_or_default().1;
                range.used_cells().try_for_each(|(row, column, value)| {
                    page.put((top + row as u32, left + column as u32), value)
                })?;
            }
        }
        page.move_to(page.row + 1, 0)
    }
}

struct Page<'a> {
    writer: &'a mut dyn Write,
    row: u32,
    column: u32,
    /// How many tabs a row has at least, so that one with empty cells at its end has the shape of the others.
    width: u32,
}

impl Page<'_> {
    fn move_to(&mut self, row: u32, column: u32) -> io::Result<()> {
        let mut repeat =
            |byte: u8, count: u32| io::copy(&mut io::Read::take(io::repeat(byte), count.into()), self.writer);
        if row > self.row {
            repeat(b'\t', self.width.saturating_sub(self.column))?;
            repeat(b'\n', row - self.row)?;
            (self.row, self.column) = (row, 0);
        }
        repeat(b'\t', column.saturating_sub(self.column))?;
        self.column = column;
        Ok(())
    }

    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> io::Result<()> {
        if *value == Data::Empty {
            return Ok(());
        }
        self.move_to(row, column)?;
        match value {
            Data::String(text) => {
                write!(self.writer, "\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r', '\t'], " "))
            }
            // With an exponent, so that 1.234 cannot pass for a thousand and more.
            Data::Float(number)
                if number.to_string().split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) =>
            {
                write!(self.writer, "{number}e0")
            }
            Data::DateTime(stamp) => self.writer.write_all(shown(stamp).as_bytes()),
            other => write!(self.writer, "{other}"),
        }
    }
}

fn shown(stamp: &ExcelDateTime) -> String {
    let days = stamp.as_f64();
    if !(0.0..2e6).contains(&days) {
        return days.to_string();
    }
    let is_undated = stamp.is_duration() || days < 2.0;
    // Times that were made by adding up fractions of a day drift by some milliseconds.
    let exact = if is_undated { days } else { days.fract() } * DAY;
    let seconds =
        if (exact - exact.round()).abs() < 0.0095 { exact.round() } else { (exact * 1e3).round() / 1e3 };
    let clock = |seconds: f64| {
        format!(
            "{:02}:{:02}:{:06.3}",
            (seconds / HOUR).floor(),
            (seconds / 60.0).floor() % 60.0,
            seconds % 60.0
        )
    };
    if is_undated {
        return clock(seconds).trim_end_matches(".000").into();
    }
    let (year, month, day, hour, ..) = stamp.to_ymd_hms_milli();
    // The date may have been rounded up to the next midnight, or only the time of day.
    let date = Date::new(year as i16, month as i8, day as i8).unwrap_or(Date::MIN);
    let date = if seconds >= DAY && hour == 23 { date.tomorrow().unwrap_or(date) } else { date };
    format!(
        "{:04}-{:02}-{:02} {}",
        date.year(),
        date.month(),
        date.day(),
        clock(seconds % DAY).trim_end_matches(".000")
    )
}
