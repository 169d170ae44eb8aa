//! `thermofleet inspect`.

use clap::ValueEnum;

use super::{
    Console,
    tables::{Flags, Source},
};
use crate::{
    Result,
    error::quoted,
    input::{
        files::{Reading, TableFile},
        series::{
            FEWEST_ACROSS, Hints, Quantity,
            outline::{Column, Outline, Role},
            samples::Choice,
        },
    },
};

/// How many columns are listed, and how many are read when no heading marks any.
const LISTED: usize = 80;
const READ: usize = 6;

/// Show how a table is read: its columns, time, unit, span, step, gaps and range.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  thermofleet inspect my-town.epw
  thermofleet inspect 'zones.csv:LBMP' --where Name=WEST
  thermofleet inspect meters.xlsx:fridge --as power --input-unit kW")]
pub(super) struct Arguments {
    /// A table, a weather file, a workbook or an archive
    #[arg(value_name = "FILE[:COLUMN]", value_hint = clap::ValueHint::FilePath)]
    file: String,
    /// What to read it as [default: what its headings say]
    #[arg(long = "as", value_name = "QUANTITY")]
    kind: Option<Kind>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(ValueEnum, Clone, Copy)]
enum Kind {
    Temperature,
    Irradiance,
    Price,
    Frequency,
    Power,
    Numbers,
}

impl Kind {
    fn quantity(self) -> Quantity {
        match self {
            Self::Temperature => Quantity::Temperature,
            Self::Irradiance => Quantity::Irradiance,
            Self::Price => Quantity::Price,
            Self::Frequency => Quantity::Frequency(50.0),
            Self::Power => Quantity::Power,
            Self::Numbers => Quantity::Unknown,
        }
    }
}

/// One thing to read from the table.
struct Subject {
    quantity: Quantity,
    /// `None` if its heading is to find it.
    column: Option<String>,
}

impl Subject {
    fn by_heading(quantity: Quantity) -> Self {
        Self { quantity, column: None }
    }
}

fn subjects(
    outline: &Outline,
    column: Option<&str>,
    kind: Option<Quantity>,
    unit: Option<&str>,
) -> Vec<Subject> {
    let by_unit = || {
        let fits = |quantity: &Quantity| {
            unit.is_some_and(|unit| {
                quantity.unit(unit).is_some() && (*quantity != Quantity::Price || unit.contains('/'))
            })
        };
        Kind::value_variants().iter().map(|kind| kind.quantity()).find(fits)
    };
    let kind = kind.or_else(by_unit);
    if let Some(wanted) = column {
        let is_wanted = |column: &&Column| {
            column.number.to_string() == wanted
                || column.name.to_lowercase().starts_with(&wanted.to_lowercase())
        };
        let headed = outline.columns.iter().find(is_wanted).map(|column| column.quantity);
        return vec![Subject {
            quantity: kind.or(headed).unwrap_or(Quantity::Unknown),
            column: Some(wanted.into()),
        }];
    }
    let numbers = || outline.columns.iter().filter(|column| column.role == Role::Numbers);
    let by_number =
        |column: &Column| Subject { quantity: column.quantity, column: Some(column.number.to_string()) };
    let readings = |&quantity: &Quantity| match numbers()
        .filter(|column| column.quantity == quantity)
        .take(READ)
        .map(by_number)
        .collect::<Vec<_>>()
    {
        several if several.len() > 1 => several,
        _ => vec![Subject::by_heading(quantity)],
    };
    match (kind, &outline.quantities[..]) {
        (Some(kind), _) => vec![Subject::by_heading(kind)],
        (None, []) if (2..FEWEST_ACROSS).contains(&numbers().count()) => {
            numbers().take(READ).map(by_number).collect()
        }
        (None, []) => vec![Subject::by_heading(Quantity::Unknown)],
        (None, quantities) => quantities.iter().flat_map(readings).collect(),
    }
}

fn list(outline: &Outline, console: Console) {
    for column in outline.columns.iter().take(LISTED) {
        let role = match column.role {
            Role::Time => "time",
            Role::Numbers => "numbers",
            Role::Labels => "labels",
            Role::Empty => "empty",
        };
        let name = if column.name.is_empty() { "(no heading)".into() } else { quoted(&column.name) };
        let example = if column.example.is_empty() {
            String::new()
        } else {
            format!(", such as {}", quoted(&column.example))
        };
        console.say(format_args!("  {:>3}  {name}: {role}{example}", column.number));
    }
    if outline.columns.len() > LISTED {
        console.say(format_args!("  and {} more columns", outline.columns.len() - LISTED));
    }
}

/// As `--as` names it.
pub(super) fn name_of(quantity: Quantity) -> String {
    let kind = Kind::value_variants().iter().find(|kind| kind.quantity() == quantity);
    kind.and_then(Kind::to_possible_value).map_or("weather".into(), |value| value.get_name().into())
}

/// The table that the arguments name, and what they and its headings say is in it.
struct Opened {
    source: Source,
    table: TableFile,
    outline: Outline,
    subjects: Vec<Subject>,
}

fn open(arguments: &Arguments) -> Result<Opened> {
    let source = Source::new(&arguments.file);
    let kind = arguments.kind.map(Kind::quantity);
    let general = arguments.flags.hints(&source, kind.unwrap_or(Quantity::Unknown))?;
    let mut table = TableFile::open(&source.path, &general)?;
    let outline = table.outline(&general)?;
    let subjects = subjects(&outline, source.column.as_deref(), kind, general.unit.as_deref());
    Ok(Opened { source, table, outline, subjects })
}

/// The first quantity that the table holds, read as strictly as a run would.
pub(super) fn read(arguments: &Arguments) -> Result<Reading> {
    let Opened { source, mut table, subjects, .. } = open(arguments)?;
    table.read(
        &arguments
            .flags
            .hints(&source, subjects.first().map_or(Quantity::Unknown, |subject| subject.quantity))?,
    )
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<()> {
    let Opened { source, mut table, outline, mut subjects } = open(arguments)?;
    console.say(format_args!("{} is {}", table.place, outline.format));
    list(&outline, console);
    // A weather format need not hold all of the weather, and a Modelica table need hold none.
    let is_tentative = outline.columns.is_empty() && arguments.kind.is_none() && source.column.is_none();
    if is_tentative {
        subjects.push(Subject::by_heading(Quantity::Unknown));
    }
    let mut any = false;
    for Subject { quantity, column } in subjects {
        if is_tentative && any && quantity == Quantity::Unknown {
            break;
        }
        let hints = Hints {
            column,
            must_be_headed: is_tentative && quantity != Quantity::Unknown,
            ..arguments.flags.hints(&source, quantity)?
        };
        // Doubt about the unit stops a run, but is no reason to hide the rest.
        let (reading, doubt) = match table.read_if_headed(&hints) {
            Ok(reading) => (reading, None),
            Err(doubt) => (table.read_as_written(&hints).map_err(|_| doubt.clone()).map(Some)?, Some(doubt)),
        };
        let Some(mut reading) = reading else { continue };
        if source.column.is_none() {
            // It was this command that named the column, and not its user.
            reading.series.findings.choice.take_if(|choice| *choice == Choice::Given);
        }
        any = true;
        console.say(format_args!("As {}:", name_of(quantity)));
        reading.facts().iter().for_each(|(name, fact)| console.say(format_args!("  {name:<7}{fact}")));
        reading
            .series
            .findings
            .warnings
            .iter()
            .for_each(|warning| console.say(format_args!("  warning: {warning}")));
        doubt.iter().for_each(|doubt| console.say(format_args!("  a run would stop: {doubt}")));
    }
    Ok(())
}
