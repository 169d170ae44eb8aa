//! Signals from files, for the command only: archives and workbooks are opened, a table is read, and the
//! signals of a study are put on one calendar. Nothing here prints.

pub(crate) mod calendar;
mod container;
mod part_choice;
mod reading;
mod run_clock;
mod workbook;

pub(crate) use reading::{Reading, TableFile, read_signal};
