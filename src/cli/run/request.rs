//! A study in the user's words, and the study file that holds it. See `docs/studies.md`.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use serde::Serialize;

use crate::{
    Result,
    cli::tables::{Flags, Options, Source, keys},
    error::{quoted, refuse},
    fleet::Fleet,
    input::{
        Range,
        json::{self, Node},
        series::WEATHER,
        text,
    },
};

const VERSION: u32 = 1;
pub(super) const SEEDS: Range = Range::new(1.0, 1000.0, "");
/// Not a variable of every unit, since a run's cost can be scored without a controller.
pub(super) const PRICES: &str = "prices";

#[derive(Serialize)]
pub(in crate::cli) struct Request {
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timezone: Option<String>,
    pub set: BTreeMap<String, String>,
    pub inputs: BTreeMap<String, Feed>,
    /// Columns and values for whichever inputs have those columns. Reading hands them to the inputs.
    #[serde(skip)]
    pub conditions: Vec<(String, String)>,
}

/// An input that comes from a file.
#[derive(Serialize)]
pub(in crate::cli) struct Feed {
    #[serde(serialize_with = "as_text")]
    pub file: PathBuf,
    #[serde(flatten)]
    pub options: Options,
}

/// A variable's name without that of its unit.
pub(in crate::cli) fn bare_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn absolute(path: &Path) -> String {
    std::path::absolute(path).unwrap_or_else(|_| path.into()).to_string_lossy().into()
}

fn as_text<S: serde::Serializer>(path: &Path, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(&absolute(path))
}

impl Feed {
    pub fn of(source: Source) -> Self {
        Self { options: Options::of(&source), file: source.path }
    }

    /// For another column of the same table.
    pub fn of_same_table(&self) -> Self {
        Self { file: self.file.clone(), options: self.options.of_table() }
    }

    fn read(node: &Node, folder: &Path) -> Result<Self> {
        if let Some(file) = node.as_text() {
            return Ok(Self::of(Source::new(&folder.join(file).to_string_lossy())));
        }
        let feed = node.object(&Vec::from_iter(["file", "where"].into_iter().chain(keys())))?;
        Ok(Self { file: folder.join(feed.require("file")?.text()?), options: Options::read(&feed)? })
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
            timezone: None,
            set: BTreeMap::new(),
            inputs: BTreeMap::new(),
            conditions: Vec::new(),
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
                &[
                    "version",
                    "description",
                    "units",
                    "start",
                    "duration",
                    "every",
                    "seeds",
                    "timezone",
                    "set",
                    "inputs",
                ],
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
                timezone: word("timezone")?,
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
        let text = match bare_name(name) {
            PRICES => return self.feed(PRICES, Feed::of(Source::new(&path.to_string_lossy()))),
            "fleet" if Fleet::preset(text).is_ok() || !(text.contains('.') || path.is_file()) => text.into(),
            "buses" if !crate::fleet::buses::is_count(text) => absolute(&path),
            "fleet" | "policy" | "forecast" => absolute(&path),
            _ => text.into(),
        };
        self.inputs.remove(name);
        self.set.insert(name.into(), text);
    }

    pub fn feed(&mut self, name: &str, feed: Feed) {
        self.set.remove(name);
        self.inputs.insert(name.into(), feed);
    }

    /// Whether any unit's variable of this name has a value or a file.
    pub fn mentions(&self, variable: &str) -> bool {
        self.set.keys().chain(self.inputs.keys()).any(|name| bare_name(name) == variable)
    }

    /// The options of an input. A part of the weather that would come unasked becomes an input of its own.
    fn options(&mut self, name: &str) -> Result<&mut Options> {
        let comes_unasked = WEATHER[1..].iter().any(|weather| weather.input == name) && !self.mentions(name);
        if let Some(feed) =
            self.inputs.get(WEATHER[0].input).filter(|_| comes_unasked).map(Feed::of_same_table)
        {
            self.feed(name, feed);
        }
        match self.inputs.get_mut(name) {
            Some(feed) => Ok(&mut feed.options),
            None => refuse!(
                "{} comes from no file, so it has no unit, scale or other option; add --input NAME=FILE",
                quoted(name)
            ),
        }
    }

    /// Hands each flag to the input that it names, or else to all.
    pub fn apply(&mut self, flags: &Flags) -> Result<()> {
        self.timezone = flags.site_zone().map(String::from).or(self.timezone.take());
        for (column, value) in flags.conditions()? {
            let only = self.inputs.keys().next().filter(|_| self.inputs.len() == 1).cloned();
            let named = column.split_once(':').filter(|(name, _)| self.inputs.contains_key(*name));
            match named.or(only.as_deref().map(|name| (name, column))) {
                Some((name, column)) => {
                    drop(self.options(name)?.conditions.insert(column.into(), value.into()))
                }
                None => self.conditions.push((column.into(), value.into())),
            }
        }
        for given in flags.given() {
            match given.input {
                Some(name) => self.options(name)?.set(given.key, given.value),
                None if given.is_particular() && self.inputs.len() != 1 => {
                    refuse!(
                        "the {} {} names no input; write it as NAME=VALUE",
                        given.key,
                        quoted(given.value)
                    )
                }
                None => self.inputs.values_mut().for_each(|feed| feed.options.set(given.key, given.value)),
            }
        }
        Ok(())
    }
}
