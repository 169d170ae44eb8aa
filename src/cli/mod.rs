//! The `thermofleet` command. Its Rust interface is not public.

mod demo;
mod export;
mod output;
mod report;
mod study;

use std::{io::Write, process::ExitCode};

use clap::{Parser, Subcommand};

/// Fleets of thermostatically controlled loads as FMI co-simulation units.
#[derive(Parser)]
#[command(name = "thermofleet", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Arguments),
    Export(export::Arguments),
}

/// Runs the command. `library` is the FMUs' shared library, if the executable carries it.
pub fn main(library: Option<&'static [u8]>) -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Demo(arguments) => demo::run(&arguments, library),
        Command::Export(arguments) => export::run(&arguments, library),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Prints a line. A reader that has gone away, as `head` does, is no reason to stop the work.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}
