//! A study in the user's words, and the study file that holds it. See `docs/studies.md`.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use serde::Serialize;

use crate::{
    Result,
    cli::tables::{Conventions, Dates, Decimal, Source},
    fleet::Fleet,
    input::{
        Range,
        json::{self, Node},
        text,
    },
};

const VERSION: u32 = 1;
pub(super) const SEEDS: Range = Range::new(1.0, 1000.0, "");
/// Not a variable of every unit, since a run's cost can be scored without a controller.
pub(super) const PRICES: &str = "prices";

#[derive(Serialize)]
pub(super) struct Request {
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    pub units: Vec<String>,
    pub start: Option<String>,
    pub duration: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub every: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seeds: Option<u32>,
    pub set: BTreeMap<String, String>,
    pub inputs: BTreeMap<String, Feed>,
}

/// An input that comes from a file.
#[derive(Default, Serialize)]
pub(super) struct Feed {
    #[serde(serialize_with = "as_text")]
    pub file: PathBuf,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold: Option<bool>,
    #[serde(flatten)]
    pub conventions: Conventions,
}

fn absolute(path: &Path) -> String {
    std::path::absolute(path).unwrap_or_else(|_| path.into()).to_string_lossy().into()
}

fn as_text<S: serde::Serializer>(path: &Path, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(&absolute(path))
}

impl Feed {
    pub fn of(source: Source) -> Self {
        Self { file: source.path, column: source.column, ..Self::default() }
    }

    fn read(node: &Node, folder: &Path) -> Result<Self> {
        if let Some(file) = node.as_text() {
            return Ok(Self::of(Source::new(&folder.join(file).to_string_lossy())));
        }
        let feed = node.object(&["file", "column", "unit", "scale", "hold", "dates", "decimal"])?;
        let word = |key| feed.get(key).map(Node::word).transpose();
        let dates = [("day-first", Dates::DayFirst), ("month-first", Dates::MonthFirst)];
        Ok(Self {
            file: folder.join(feed.require("file")?.text()?),
            column: word("column")?,
            unit: word("unit")?,
            scale: word("scale")?,
            hold: feed.get("hold").map(Node::flag).transpose()?,
            conventions: Conventions {
                dates: feed.get("dates").map(|own| own.choice(&dates)).transpose()?,
                decimal: feed
                    .get("decimal")
                    .map(|own| own.choice(&[("point", Decimal::Point), ("comma", Decimal::Comma)]))
                    .transpose()?,
            },
        })
    }
}

impl Default for Request {
    fn default() -> Self {
        Self {
            version: VERSION,
            description: None,
            units: Vec::new(),
            start: None,
            duration: None,
            every: None,
            seeds: None,
            set: BTreeMap::new(),
            inputs: BTreeMap::new(),
        }
    }
}

impl Request {
    /// Paths in the file start at its folder.
    pub fn read(path: &Path) -> Result<Self> {
        let folder = path.parent().unwrap_or(path);
        let read = |root: Node| {
            let file = root.versioned(
                VERSION,
                &["version", "description", "units", "start", "duration", "every", "seeds", "set", "inputs"],
            )?;
            let word = |key| file.get(key).map(Node::word).transpose();
            let members = |key| file.get(key).map_or(Ok(Vec::new()), Node::members);
            let units = file.get("units").map_or(Ok(Vec::new()), Node::list)?;
            let seeds = |node: &Node| match node.number(SEEDS)? {
                count if count.fract() == 0.0 => Ok(count as u32),
                _ => Err(node.expected("a whole number")),
            };
            let mut request = Self {
                description: word("description")?,
                units: units.iter().map(Node::word).collect::<Result<_>>()?,
                start: word("start")?,
                duration: word("duration")?,
                every: word("every")?,
                seeds: file.get("seeds").map(seeds).transpose()?,
                ..Self::default()
            };
            for (name, value) in members("set")? {
                request.set(name, &value.word()?, folder);
            }
            for (name, feed) in members("inputs")? {
                request.feed(name, Feed::read(&feed, folder)?);
            }
            Ok(request)
        };
        json::read(&text::read(path, json::SIZE_LIMIT)?, read)
            .map_err(|error| error.within(text::shown(path)))
    }

    /// Replaces whatever was said of `name`. A file's path starts at `folder`.
    pub fn set(&mut self, name: &str, text: &str, folder: &Path) {
        let path = folder.join(text);
        let text = match name.rsplit('.').next() {
            Some(PRICES) => return self.feed(PRICES, Feed::of(Source::new(&path.to_string_lossy()))),
            Some("fleet") if Fleet::preset(text).is_ok() || !(text.contains('.') || path.is_file()) => {
                text.into()
            }
            Some("fleet" | "policy") => absolute(&path),
            _ => text.into(),
        };
        self.inputs.remove(name);
        self.set.insert(name.into(), text);
    }

    pub fn feed(&mut self, name: &str, feed: Feed) {
        self.set.remove(name);
        self.inputs.insert(name.into(), feed);
    }
}
