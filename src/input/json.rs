//! JSON as people type it, with errors that name the line and the key.

use jsonc_parser::{CollectOptions, ParseOptions, ast::Value, common::Ranged};

use super::Range;
use crate::error::{Error, Result, quoted, refuse, suggestion};

/// The largest JSON file, in bytes.
pub(crate) const SIZE_LIMIT: usize = 16 << 20;
const NESTING_LIMIT: usize = 32;

/// Parses `text`, which may hold comments and trailing commas, and hands its root to `read`.
pub(crate) fn read<T>(text: &str, read: impl FnOnce(Node) -> Result<T>) -> Result<T> {
    if text.len() > SIZE_LIMIT {
        refuse!("the text is larger than the limit of {} MiB", SIZE_LIMIT >> 20);
    }
    let text = &without_fence(super::text::normalise(text));
    check_nesting(text)?;
    let options = ParseOptions {
        allow_missing_commas: false,
        allow_hexadecimal_numbers: false,
        allow_non_finite_numbers: false,
        ..ParseOptions::default()
    };
    let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &options).map_err(|error| {
        let (line, column) = (error.line_display(), error.column_display());
        let rest = text.get(error.range().start..).unwrap_or_default();
        let near: String = rest.lines().next().unwrap_or_default().chars().take(20).collect();
        Error::new(format!(
            "line {line}, column {column}: not valid JSON at {} ({}); correct it there",
            quoted(&near),
            error.kind()
        ))
    })?;
    match &parsed.value {
        Some(value) => read(Node { value, text, path: String::new() }),
        None => refuse!("the file is empty; it must hold a JSON object"),
    }
}

/// Text that was copied from a page of documentation may come with its code fence. The lines keep their numbers.
fn without_fence(text: String) -> String {
    if !text.trim_start().starts_with("```") {
        return text;
    }
    text.lines()
        .map(|line| if line.trim_start().starts_with("```") { "" } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}

/// The parser recurses, and a master's thread may have a small stack.
fn check_nesting(text: &str) -> Result<()> {
    use jsonc_parser::{Scanner, tokens::Token};
    let mut scanner = Scanner::new(text, &Default::default());
    let mut depth = 0_usize;
    while let Ok(Some(token)) = scanner.scan() {
        match token {
            Token::OpenBrace | Token::OpenBracket => depth += 1,
            Token::CloseBrace | Token::CloseBracket => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > NESTING_LIMIT {
            refuse!("brackets are nested deeper than the limit of {NESTING_LIMIT}");
        }
    }
    Ok(())
}

/// A JSON value that knows where it stands.
#[derive(Clone)]
pub(crate) struct Node<'a> {
    value: &'a Value<'a>,
    text: &'a str,
    path: String,
}

impl<'a> Node<'a> {
    fn name(&self) -> &str {
        if self.path.is_empty() { "the file" } else { &self.path }
    }

    /// Adds this value's line to an error.
    pub fn locate(&self, error: Error) -> Error {
        let line = super::text::line_at(self.text.as_bytes(), self.value.start());
        error.within(format_args!("line {line}"))
    }

    /// An error whose subject is this value.
    pub fn error(&self, predicate: impl std::fmt::Display) -> Error {
        self.locate(Error::new(format!("{} {predicate}", self.name())))
    }

    /// An error for a value of the wrong type.
    pub fn expected(&self, wanted: &str) -> Error {
        let found = match self.value {
            Value::StringLit(text) => format!("the text {}", quoted(&text.value)),
            Value::Object(_) => "an object".into(),
            Value::Array(list) => format!("a list of {}", list.elements.len()),
            other => other.text(self.text).chars().take(40).collect(),
        };
        self.error(format_args!("is {found}, but must be {wanted}"))
    }

    pub fn is_object(&self) -> bool {
        self.value.as_object().is_some()
    }

    pub fn as_number(&self) -> Option<f64> {
        self.value.as_number_lit()?.value.parse().ok()
    }

    pub fn number(&self, range: Range) -> Result<f64> {
        let value = self.as_number().ok_or_else(|| self.expected("a number, without quotes"))?;
        range.check(self.name(), value).map_err(|error| self.locate(error))
    }

    pub fn flag(&self) -> Result<bool> {
        self.value
            .as_boolean_lit()
            .map(|flag| flag.value)
            .ok_or_else(|| self.expected("true or false, without quotes"))
    }

    pub fn as_text(&self) -> Option<&'a str> {
        self.value.as_string_lit().map(|text| &*text.value)
    }

    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.expected("a text in quotes"))
    }

    /// A text, a number, true or false, as it would be typed on a command line.
    pub fn word(&self) -> Result<String> {
        match self.value {
            Value::StringLit(text) => Ok(text.value.trim().into()),
            Value::NumberLit(_) | Value::BooleanLit(_) => Ok(self.value.text(self.text).into()),
            _ => Err(self.expected("a text in quotes, a number, true or false")),
        }
    }

    /// The value that goes with this text in `choices`.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        match choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim())) {
            Some(&(_, value)) => Ok(value),
            None => {
                let cure = suggestion(text, choices.iter().map(|(name, _)| name));
                Err(self.error(format_args!("is {}, which is unknown; {cure}", quoted(text))))
            }
        }
    }

    pub fn list(&self) -> Result<Vec<Node<'a>>> {
        let list = self.value.as_array().ok_or_else(|| self.expected("a list in [ ]"))?;
        let item = |(index, value)| Node { value, text: self.text, path: format!("{}[{index}]", self.path) };
        Ok(list.elements.iter().enumerate().map(item).collect())
    }

    /// The members of an object, in the file's order. A repeated key is refused.
    pub fn members(&self) -> Result<Vec<(&'a str, Node<'a>)>> {
        let object = self.value.as_object().ok_or_else(|| self.expected("an object in { }"))?;
        let dot = if self.path.is_empty() { "" } else { "." };
        let mut seen = std::collections::BTreeSet::new();
        let mut members = Vec::new();
        for member in &object.properties {
            let key = member.name.as_str();
            let shown = quoted(key);
            let path = format!("{}{dot}{}", self.path, &shown[1..shown.len() - 1]);
            let node = Node { value: &member.value, text: self.text, path };
            if !seen.insert(key) {
                return Err(node.error("is given twice; remove one"));
            }
            members.push((key, node));
        }
        Ok(members)
    }

    /// An object whose keys are all among `known`.
    pub fn object(&self, known: &[&str]) -> Result<Object<'a>> {
        let members = self.members()?;
        match members.iter().find(|(key, _)| !known.contains(key)) {
            Some((key, node)) => {
                Err(node.error(format_args!("is an unknown key; {}", suggestion(key, known))))
            }
            None => Ok(Object { node: self.clone(), members }),
        }
    }

    /// The root object of a versioned format. The version is checked before the keys, so that a file
    /// from a later release is reported as such.
    pub fn versioned(&self, newest: u32, known: &[&str]) -> Result<Object<'a>> {
        match self.members()?.iter().find(|(key, _)| *key == "version") {
            Some((_, node)) => match node.as_number() {
                Some(version) if (1..=newest).any(|known| f64::from(known) == version) => self.object(known),
                None => Err(node.expected(&format!("{newest}, without quotes"))),
                _ => {
                    Err(node
                        .expected(&format!("{newest}; a file of a later version needs a later thermofleet")))
                }
            },
            None => {
                self.object(known)?;
                Err(self.error(format_args!("has no version; add \"version\": {newest}")))
            }
        }
    }
}

/// An object with known keys.
pub(crate) struct Object<'a> {
    node: Node<'a>,
    members: Vec<(&'a str, Node<'a>)>,
}

impl<'a> Object<'a> {
    pub fn get(&self, key: &str) -> Option<&Node<'a>> {
        self.members.iter().find(|(name, _)| *name == key).map(|(_, node)| node)
    }

    pub fn require(&self, key: &str) -> Result<&Node<'a>> {
        self.get(key).ok_or_else(|| self.node.error(format_args!("has no \"{key}\"; add it")))
    }

    pub fn number_or(&self, key: &str, range: Range, default: f64) -> Result<f64> {
        self.get(key).map_or(Ok(default), |node| node.number(range))
    }
}
