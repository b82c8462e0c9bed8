//! A config as a tree of values, which remembers where each came from.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use clusterers::OptionError;
use serde_json::Value;

use super::manifest::{MANIFEST_FILE, Manifest};
use super::relocation;
use super::syntax::{self, Parsed, child};
use crate::error::Error;
use crate::limits::MAX_CONFIG_BYTES;
use crate::values::Table;

const PAPER: &str = include_str!("../../../../configs/paper.toml");

pub(super) struct Config {
    pub(super) root: Table,
    /// Where the config's paths start from.
    pub(super) directory: PathBuf,
    /// The manifest that the config was taken from, if it was.
    pub(super) manifest: Option<Manifest>,
    name: String,
    /// By dotted path, such as `methods.0.kind`: a file and line, or a command-line flag.
    origins: HashMap<String, String>,
    /// The paths that have been overridden.
    overridden: Vec<String>,
}

impl Config {
    /// A config that comes from a program. Its errors name keys, as it has no lines.
    pub(super) fn from_values(root: Table, directory: PathBuf) -> Self {
        Self {
            root,
            directory,
            manifest: None,
            name: "the config".into(),
            overridden: Vec::new(),
            origins: HashMap::new(),
        }
    }

    pub(super) fn paper() -> Result<Self, Error> {
        Self::parse("the built-in study", PAPER, PathBuf::from("."))
    }

    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let text = curve_io::read_text(path, MAX_CONFIG_BYTES)?;
        let directory = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        let mut config = Self::parse(
            &path.display().to_string(),
            &text,
            directory.unwrap_or(Path::new(".")).into(),
        )?;
        if config.root.contains_key("format_version") {
            config = config.unwrap_manifest()?;
        }
        Ok(config)
    }

    /// The config inside the manifest of a folder.
    pub(super) fn from_manifest(manifest: Manifest, folder: &Path) -> Self {
        let root = manifest.config.as_object().cloned().unwrap_or_default();
        let directory =
            relocation::config_directory(&manifest, folder).unwrap_or(folder.to_owned());
        let name = folder.join(MANIFEST_FILE).display().to_string();
        Self {
            root,
            directory,
            manifest: Some(manifest),
            name,
            overridden: Vec::new(),
            origins: HashMap::new(),
        }
    }

    fn parse(name: &str, text: &str, directory: PathBuf) -> Result<Self, Error> {
        let Parsed { root, places } = syntax::parse(name, text)?;
        let mut config = Self {
            name: name.to_owned(),
            ..Self::from_values(root, directory)
        };
        for (path, place) in places {
            if config.origins.insert(path.clone(), place).is_some() {
                return Err(config.fault(&path, format!("`{path}` is given twice; keep one")));
            }
        }
        Ok(config)
    }

    /// A study's manifest stands for the config inside it.
    fn unwrap_manifest(self) -> Result<Self, Error> {
        let manifest = Manifest::from_json(self.root.into(), &self.name)?;
        let within_config = |(path, place): (String, String)| {
            Some((path.strip_prefix("config.")?.to_owned(), place))
        };
        Ok(Self {
            name: self.name,
            origins: self.origins.into_iter().filter_map(within_config).collect(),
            ..Self::from_manifest(manifest, &self.directory)
        })
    }

    /// The tables under a key that holds one or a list of them, each with its dotted path.
    pub(super) fn tables(&self, key: &str) -> Option<Vec<(String, &Table)>> {
        match self.root.get(key)? {
            Value::Object(table) => Some(vec![(key.to_owned(), table)]),
            Value::Array(items) if !items.is_empty() => {
                let tables = items.iter().enumerate();
                tables
                    .map(|(index, item)| Some((child(key, &index), item.as_object()?)))
                    .collect()
            }
            _ => None,
        }
    }

    /// Whatever was at the path is gone, and so are its lines.
    pub(super) fn set_origin(&mut self, path: String, origin: String) {
        self.overridden.push(path.clone());
        let within = format!("{path}.");
        self.origins.retain(|known, _| !known.starts_with(&within));
        self.origins.insert(path, origin);
    }

    /// A label that was written for a method's old name would hide its new one.
    pub(super) fn drop_written_label(&mut self, method: usize) {
        if !self.overridden.contains(&format!("methods.{method}.label"))
            && let Some(table) = self.root["methods"]
                .get_mut(method)
                .and_then(Value::as_object_mut)
        {
            table.shift_remove("label");
        }
    }

    /// Whether the study may differ from the one that was written down.
    pub(super) fn is_altered(&self) -> bool {
        let parts = ["data", "methods", "metrics"];
        let is_in_design = |path: &String| parts.iter().any(|part| path.starts_with(part));
        self.overridden.iter().any(is_in_design) || self.manifest.is_some()
    }

    /// The place of a key, or of the nearest table around it that was written down.
    pub(super) fn place(&self, whole_path: &str) -> String {
        let mut path = whole_path;
        while !self.origins.contains_key(path) && !path.is_empty() {
            path = path.rsplit_once('.').map_or("", |(parent, _)| parent);
        }
        match self.origins.get(path) {
            Some(origin) => origin.clone(),
            None if self.origins.is_empty() && whole_path.contains('.') => {
                format!("{}, {whole_path}", self.name)
            }
            None => self.name.clone(),
        }
    }

    pub(super) fn fault(&self, path: &str, message: impl Display) -> Error {
        Error::Input(format!("{}: {message}", self.place(path)))
    }

    /// Places the errors of the options in the table at `path`.
    pub(super) fn placing(&self, path: &str) -> impl Fn(OptionError) -> Error {
        move |error| self.fault(&child(path, &error.key), error)
    }
}
