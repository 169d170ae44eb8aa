//! The `thermofleet` command. Its Rust interface is not public.

mod demo;
mod export;
mod fit;
mod inspect;
mod interruption;
mod output;
mod report;
mod run;
mod settings;
mod study;
mod tables;
mod train;

use std::{io::Write, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};

/// Fleets of thermostatically controlled loads as FMI co-simulation units.
#[derive(Parser)]
#[command(
    name = "thermofleet",
    version,
    after_help = "Examples:
  thermofleet demo
  thermofleet export --fleet heat-pumps
  thermofleet inspect prices.csv
  thermofleet run --weather my-town.epw --start 07-15"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Arguments),
    Export(export::Arguments),
    Run(Box<run::Arguments>),
    Inspect(Box<inspect::Arguments>),
    Fit(Box<fit::Arguments>),
    Train(train::Arguments),
    /// Print a script that completes commands and flags in a shell.
    #[command(after_help = "Example:\n  source <(thermofleet completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the command. `library` is the FMUs' shared library, if the executable carries it.
pub fn main(library: Option<&'static [u8]>) -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Demo(arguments) => demo::run(&arguments, library),
        Command::Export(arguments) => export::run(&arguments, library),
        Command::Run(arguments) => run::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "thermofleet", &mut script);
            say(String::from_utf8_lossy(&script));
            Ok(())
        }
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Train(arguments) => train::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// A progress bar, which shows only on a terminal.
fn progress(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left {msg}");
    ProgressBar::new(length).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Prints a line. A reader that has gone away, as `head` does, is no reason to stop the work.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}
