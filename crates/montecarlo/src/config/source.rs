//! A config as a tree of values, which remembers where each came from.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clusterers::OptionError;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use toml::de::DeValue;

use crate::manifest::MAX_BYTES;
use crate::{Error, Manifest};

pub(super) const PAPER: &str = include_str!("../../../../configs/paper.toml");

pub(super) struct Source {
    pub(super) root: Map<String, Value>,
    /// Where the config's paths start from.
    pub(super) directory: PathBuf,
    /// The manifest that the config was taken from, if it was.
    pub(super) manifest: Option<Manifest>,
    name: String,
    /// By dotted path, such as `methods.0.kind`: a file and line, or a command-line flag.
    origins: HashMap<String, String>,
}

/// Keys' dotted paths, and their byte offsets in the text.
type Offsets = Vec<(String, usize)>;

impl Source {
    pub(super) fn paper() -> Result<Self, Error> {
        Self::parse("the built-in study", PAPER, PathBuf::from("."))
    }

    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let text = curve_io::read_text(path, MAX_BYTES)?;
        let directory = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        Self::parse(
            &path.display().to_string(),
            &text,
            directory.unwrap_or(Path::new(".")).into(),
        )
    }

    fn parse(name: &str, text: &str, directory: PathBuf) -> Result<Self, Error> {
        let text = &text.replace("\r\n", "\n").replace('\r', "\n");
        let breaks: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let at_line = |line: usize| format!("{name}, line {line}");
        let at = |offset: usize| at_line(1 + breaks.partition_point(|&end| end < offset));
        let mut offsets = Offsets::new();
        let root = if text.trim_start().starts_with('{') || name.ends_with(".json") {
            let syntax = |cause: serde_json::Error| {
                let message = cause.to_string();
                let problem = message.split(" at line ").next().unwrap_or_default();
                Error::Input(format!(
                    "{}: not valid JSON: {problem}",
                    at_line(cause.line())
                ))
            };
            let root = serde_json::from_str(text).map_err(syntax)?;
            json_offsets(text, text.trim(), "", &mut offsets);
            root
        } else {
            let syntax = |cause: toml::de::Error| {
                let offset = cause.span().map_or(0, |span| span.start);
                let problem = cause.message().replace('\n', ", ");
                let line = text
                    .split('\n')
                    .nth(breaks.partition_point(|&end| end < offset));
                let shown = line.unwrap_or_default().trim();
                Error::Input(format!(
                    "{}: not valid TOML: {problem}, in `{shown:.60}`",
                    at(offset)
                ))
            };
            let tree = toml::de::DeTable::parse(text).map_err(syntax)?.into_inner();
            toml_offsets(&DeValue::Table(tree), "", &mut offsets);
            from_toml_table(text.parse().map_err(syntax)?)
        };

        let mut source = Self {
            root,
            directory,
            manifest: None,
            name: name.to_owned(),
            origins: HashMap::new(),
        };
        for (path, offset) in offsets {
            if source.origins.insert(path.clone(), at(offset)).is_some() {
                return Err(source.fault(&path, format!("`{path}` is given twice; keep one")));
            }
        }
        source.unwrap_manifest()?;
        Ok(source)
    }

    /// A study's manifest stands for the config inside it.
    fn unwrap_manifest(&mut self) -> Result<(), Error> {
        if !self.root.contains_key("format_version") {
            return Ok(());
        }
        let manifest = Manifest::from_json(std::mem::take(&mut self.root).into(), &self.name)?;
        self.root = manifest.config.as_object().cloned().unwrap_or_default();
        if let Some(directory) = &manifest.config_directory {
            self.directory.clone_from(directory);
        }
        self.manifest = Some(manifest);
        self.origins = (self.origins.drain())
            .filter_map(|(path, at)| Some((path.strip_prefix("config.")?.to_owned(), at)))
            .collect();
        Ok(())
    }

    pub(super) fn set_origin(&mut self, path: String, origin: String) {
        self.origins.insert(path, origin);
    }

    /// An error placed at a key, or at the nearest table around it that was written down.
    pub(super) fn fault(&self, mut path: &str, message: impl std::fmt::Display) -> Error {
        while !self.origins.contains_key(path) && !path.is_empty() {
            path = path.rsplit_once('.').map_or("", |(parent, _)| parent);
        }
        Error::Input(format!(
            "{}: {message}",
            self.origins.get(path).unwrap_or(&self.name)
        ))
    }

    /// Places the errors of the options in the table at `path`.
    pub(super) fn placing(&self, path: &str) -> impl Fn(OptionError) -> Error {
        move |error| self.fault(&child(path, &error.key), error)
    }
}

fn child(path: &str, key: &dyn std::fmt::Display) -> String {
    if path.is_empty() {
        key.to_string()
    } else {
        format!("{path}.{key}")
    }
}

fn from_toml_table(table: toml::Table) -> Map<String, Value> {
    table
        .into_iter()
        .map(|(key, value)| (key, from_toml(value)))
        .collect()
}

pub(super) fn from_toml(value: toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) if number.is_finite() => number.into(),
        toml::Value::Float(number) => number.to_string().into(),
        toml::Value::Boolean(truth) => truth.into(),
        toml::Value::Datetime(moment) => moment.to_string().into(),
        toml::Value::Array(items) => items.into_iter().map(from_toml).collect(),
        toml::Value::Table(table) => from_toml_table(table).into(),
    }
}

fn toml_offsets(value: &DeValue<'_>, path: &str, offsets: &mut Offsets) {
    let children: Vec<_> = match value {
        DeValue::Table(table) => table
            .iter()
            .map(|(key, item)| (child(path, key.get_ref()), key.span(), item))
            .collect(),
        DeValue::Array(items) => items
            .iter()
            .enumerate()
            .map(|(i, item)| (child(path, &i), item.span(), item))
            .collect(),
        _ => return,
    };
    for (path, span, item) in children {
        toml_offsets(item.get_ref(), &path, offsets);
        offsets.push((path, span.start));
    }
}

/// Raw values are slices of the text, so their addresses give their offsets.
fn json_offsets(text: &str, value: &str, path: &str, offsets: &mut Offsets) {
    let children: Vec<(String, &RawValue)> = match serde_json::from_str::<Vec<_>>(value) {
        Ok(items) => items
            .into_iter()
            .enumerate()
            .map(|(i, item)| (i.to_string(), item))
            .collect(),
        Err(_) => serde_json::from_str::<Members<'_>>(value).map_or(vec![], |members| members.0),
    };
    for (key, item) in children {
        let path = child(path, &key);
        offsets.push((
            path.clone(),
            item.get().as_ptr().addr() - text.as_ptr().addr(),
        ));
        json_offsets(text, item.get(), &path, offsets);
    }
}

/// A JSON object's members with repeats kept, where a map would drop one silently.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
