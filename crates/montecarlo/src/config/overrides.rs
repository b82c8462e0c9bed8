//! Changes to a config from the command line.

use std::path::Path;

use serde_json::{Map, Value};

use super::source::{Source, from_toml};
use crate::Error;
use crate::template::BUILT_IN;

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
    pub fn new(flag: &str, path: &str, text: &str) -> Self {
        let one = |text: &str| {
            let number = text
                .parse()
                .ok()
                .filter(|x: &f64| x.is_finite())
                .map(Value::from);
            let whole = text.parse::<u64>().ok().map(Value::from);
            whole.or(number).or(text.parse().ok().map(from_toml))
        };
        let word = |text: &str| one(text.trim()).unwrap_or_else(|| text.trim().into());
        let value = match one(text) {
            _ if path == "data.template" && Path::new(text).is_file() => text.into(),
            Some(value) => value,
            None if text.contains(',') => text.split(',').map(word).collect(),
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

    pub(super) fn apply(&self, source: &mut Source) -> Result<(), Error> {
        let fault = |message: &str| Error::Input(format!("{}: {message}", self.flag));
        let mut value = self.value.clone();
        if self.path == "data.template" {
            anchor_paths(&mut value, source);
        }
        let mut keys: Vec<String> = self.path.split('.').map(str::to_owned).collect();
        let (mut table, mut rest) = (&mut source.root, 0);
        if keys[0] == "methods" && keys.len() > 1 {
            let methods = table.get_mut("methods").and_then(Value::as_array_mut);
            let named = |method: &Value| method.get("name").unwrap_or(&method["kind"]) == &keys[1];
            let found = methods.and_then(|methods| {
                let index = methods.iter().position(named)?;
                Some((index, methods[index].as_object_mut()?))
            });
            let (index, method) = found.filter(|_| keys.len() > 2).ok_or_else(|| {
                fault("write methods.NAME.OPTION=VALUE, with the name of a method of the study")
            })?;
            (keys[1], table, rest) = (index.to_string(), method, 2);
        }
        let mut created = Vec::new();
        for depth in rest..keys.len() - 1 {
            if !table.contains_key(&keys[depth]) {
                created.push(keys[..=depth].join("."));
            }
            table = (table
                .entry(&keys[depth])
                .or_insert(Map::new().into())
                .as_object_mut())
            .ok_or_else(|| fault(&format!("`{}` has no keys of its own", keys[depth])))?;
        }
        table.insert(keys[keys.len() - 1].clone(), value);
        for path in created.into_iter().chain([keys.join(".")]) {
            source.set_origin(path, self.flag.clone());
        }
        Ok(())
    }
}

/// A path typed on the command line starts from the working folder, not from the config's. A name
/// that the config already uses keeps its meaning, so that it can be picked from an axis.
fn anchor_paths(value: &mut Value, source: &Source) {
    let listed = source
        .root
        .get("data")
        .map_or(&Value::Null, |data| &data["template"]);
    let is_listed = listed == value || listed.as_array().is_some_and(|all| all.contains(value));
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| anchor_paths(item, source)),
        Value::String(name)
            if name != BUILT_IN && !is_listed && source.directory != Path::new(".") =>
        {
            if let Ok(absolute) = std::path::absolute(&*name) {
                *name = absolute.to_string_lossy().into_owned();
            }
        }
        _ => {}
    }
}
