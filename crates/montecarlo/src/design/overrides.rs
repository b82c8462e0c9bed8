//! Changes to a config from the command line.

use std::path::Path;

use serde_json::Value;

use super::config::Config;
use super::syntax::{from_toml, is_huge_integer};
use crate::error::Error;
use crate::sources::components::template::BUILT_IN;
use crate::sources::{REGISTRY, components, observation, treatment};
use crate::values::{Table, as_list};

/// The keys of `[data]` that hold paths.
const PATH_KEYS: [&str; 3] = ["template", "curves", "truth"];

/// A new value for one key of a config.
#[derive(Debug, Clone, PartialEq)]
pub struct Override {
    flag: String,
    path: String,
    value: Value,
}

impl Override {
    /// Sets the key at a dotted path, such as `data.n` or `methods.pam.k`. The text is a TOML
    /// value, a list with commas, or a bare word. Errors name `flag` as its origin.
    ///
    /// Among several `[[data]]` tables, `data.KEY` means each that takes the key, and
    /// `data.NAME.KEY` the one of that name.
    pub fn new(flag: &str, path: &str, text: &str) -> Self {
        let word = |text: &str| literal(text.trim()).unwrap_or_else(|| text.trim().into());
        let items = split_list(text);
        let value = match literal(text) {
            _ if holds_path(path) && Path::new(text).is_file() => text.into(),
            Some(value) => value,
            None if items.len() > 1 => items.into_iter().map(word).collect(),
            None => word(text),
        };
        Self::with_value(flag, path, value)
    }

    /// Sets the key at a dotted path to a value.
    pub fn with_value(flag: &str, path: &str, value: Value) -> Self {
        Self {
            flag: flag.to_owned(),
            path: path.trim().to_owned(),
            value,
        }
    }

    fn fault(&self, message: &str) -> Error {
        Error::Input(format!("{}: {message}", self.flag))
    }

    pub(super) fn apply(&self, config: &mut Config) -> Result<(), Error> {
        let mut value = self.value.clone();
        if holds_path(&self.path) {
            anchor_paths(&mut value, config);
        }
        for keys in self.targets(&config.root)? {
            let first_new = self.insert(&mut config.root, &keys, value.clone())?;
            config.set_origin(keys[..=first_new].join("."), self.flag.clone());
            if let [list, position, key] = keys.as_slice()
                && (list.as_str(), key.as_str()) == ("methods", "name")
                && let Ok(method) = position.parse()
            {
                config.drop_written_label(method);
            }
        }
        Ok(())
    }

    /// The paths that it means, with positions in place of the names of tables.
    fn targets(&self, root: &Table) -> Result<Vec<Vec<String>>, Error> {
        let split = |path: &str| path.split('.').map(str::to_owned).collect::<Vec<_>>();
        let Some((list, rest)) = self.path.split_once('.') else {
            return Ok(vec![split(&self.path)]);
        };
        let tables = root.get(list).map_or(&[][..], as_list);
        let is_list = root.get(list).is_some_and(Value::is_array);
        let within = |index: usize, rest: &str| match is_list {
            true => split(&format!("{list}.{index}.{rest}")),
            false => split(&format!("{list}.{rest}")),
        };
        // A name may hold dots of its own, so the longest that fits is taken.
        let by_name = |(index, table): (usize, &Value)| {
            let name = table.get("name").unwrap_or(&table["kind"]).as_str()?;
            Some((index, rest.strip_prefix(name)?.strip_prefix('.')?))
        };
        let named = tables
            .iter()
            .enumerate()
            .filter_map(by_name)
            .min_by_key(|(_, rest)| rest.len());
        match (list, named) {
            ("methods" | "data" | "custom_metrics", Some((index, rest))) => {
                Ok(vec![within(index, rest)])
            }
            ("methods", None) => Err(self
                .fault("write methods.NAME.OPTION=VALUE, with the name of a method of the study")),
            ("data", None) if is_list => Ok(tables_taking(tables, rest)
                .map(|index| within(index, rest))
                .collect()),
            _ => Ok(vec![split(&self.path)]),
        }
    }

    /// Returns the position of the first key that was not there, or else of the last.
    fn insert(&self, root: &mut Table, keys: &[String], value: Value) -> Result<usize, Error> {
        let mut whole = Value::Object(std::mem::take(root));
        let mut place = &mut whole;
        let mut first_new = keys.len() - 1;
        for (depth, key) in keys.iter().enumerate() {
            let position = key.parse::<usize>().ok().filter(|_| depth == 1);
            place = match (place, position) {
                (Value::Array(items), Some(position)) if position < items.len() => {
                    &mut items[position]
                }
                (Value::Object(table), _) => {
                    if !table.contains_key(key) {
                        first_new = first_new.min(depth);
                    }
                    table.entry(key).or_insert(Table::new().into())
                }
                _ => {
                    return Err(
                        self.fault(&format!("`{}` has no keys of its own", keys[depth - 1]))
                    );
                }
            };
        }
        *place = value;
        if let Value::Object(changed) = whole {
            *root = changed;
        }
        Ok(first_new)
    }
}

/// The tables that a key is meant for. If it suits none, they all get it, and say what is wrong.
fn tables_taking(tables: &[Value], path: &str) -> impl Iterator<Item = usize> {
    let (key, inner) = path.split_once('.').unwrap_or((path, ""));
    let has = |table: &Value| {
        !path
            .split('.')
            .fold(table, |value, key| &value[key])
            .is_null()
    };
    let kind_takes = |table: &Value| {
        let name = table["kind"].as_str().unwrap_or(components::KIND.name);
        let kind = REGISTRY.iter().find(|kind| kind.name == name);
        observation::KEYS.contains(&key)
            || treatment::KEYS.contains(&key)
            || kind.is_some_and(|kind| kind.keys.contains(&key))
    };
    // A constant or an option is its own table's business.
    let is_private = !inner.is_empty() && tables.iter().any(has);
    let takes: Vec<bool> = tables
        .iter()
        .map(|table| has(table) || (!is_private && kind_takes(table)))
        .collect();
    let suits_none = !takes.contains(&true);
    (0..tables.len()).filter(move |&index| suits_none || takes[index])
}

/// A number or a TOML value. A whole number keeps every digit.
fn literal(text: &str) -> Option<Value> {
    if is_huge_integer(text) {
        return Some(text.into());
    }
    let whole = text
        .parse::<u64>()
        .map(Value::from)
        .or(text.parse::<i64>().map(Value::from));
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    whole
        .ok()
        .or(number.map(Value::from))
        .or_else(|| text.parse().ok().map(from_toml))
}

/// Splits at commas, but not at those within a formula's brackets.
fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let parts = text.split(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ',' && depth <= 0
    });
    parts.collect()
}

fn holds_path(path: &str) -> bool {
    path.starts_with("data.")
        && PATH_KEYS
            .iter()
            .any(|key| path.rsplit('.').next() == Some(key))
}

/// A path typed on the command line starts from the working folder, not from the config's. A name
/// that the config already uses keeps its meaning, so that it can be picked from an axis.
fn anchor_paths(value: &mut Value, config: &Config) {
    let tables = config.root.get("data").map_or(&[][..], as_list);
    let lists = |table: &Value| {
        PATH_KEYS
            .iter()
            .any(|key| as_list(&table[*key]).contains(value))
    };
    let is_listed = tables.iter().any(lists);
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| anchor_paths(item, config)),
        Value::String(name)
            if name != BUILT_IN && !is_listed && config.directory != Path::new(".") =>
        {
            if let Ok(absolute) = std::path::absolute(&*name) {
                *name = absolute.to_string_lossy().into_owned();
            }
        }
        _ => {}
    }
}
