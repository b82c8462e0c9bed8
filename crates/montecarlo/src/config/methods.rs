//! The `[[methods]]` tables.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use clusterers::scores::MOST_PERMUTED;
use clusterers::{Clusterer, OptionError, Settings, suggest};
use serde_json::Value;

use super::source::Source;
use super::{Inputs, Table, cross, text};
use crate::command::{External, Launch};
use crate::generator::plain_text;
use crate::streams::{Key, file_digest};
use crate::{Error, MethodEntry};

pub(super) const COMMAND: &str = "command";
const MAX_METHODS: usize = 100;

/// A method that is ready to run.
pub(crate) struct Method {
    pub(crate) clusterer: Box<dyn Clusterer>,
    /// The numbers of clusters to choose from, if not the true number.
    pub(crate) k: Option<RangeInclusive<usize>>,
    /// Keys its random stream. Unlike the entry's key, it leaves out the time limit.
    pub(crate) stream: Key,
}

/// Reads `4`, or `2..7` with both ends included. No number may be below 2 or above `most`.
pub fn parse_k_range(text: &str, most: usize) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
    (2 <= first && first <= last && last <= most).then_some(first..=last)
}

pub(super) fn resolve(
    source: &Source,
    fewest_curves: usize,
    inputs: &mut Inputs,
) -> Result<Vec<(MethodEntry, Method)>, Error> {
    let tables = source.root["methods"]
        .as_array()
        .filter(|list| !list.is_empty());
    let tables: Vec<&Table> = (tables.and_then(|list| list.iter().map(Value::as_object).collect()))
        .ok_or_else(|| {
            source.fault(
                "methods",
                "give each method a [[methods]] table with a `kind`",
            )
        })?;
    let mut methods: Vec<(MethodEntry, Method)> = Vec::new();
    for (index, table) in tables.into_iter().enumerate() {
        let path = format!("methods.{index}");
        let context = Context {
            directory: &source.directory,
            fewest_curves,
        };
        for method in context
            .variants(table, inputs)
            .map_err(source.placing(&path))?
        {
            let name = &method.0.name;
            if methods.iter().any(|(known, _)| known.name == *name) {
                let message = format!("two methods are named `{name}`; give one another `name`");
                return Err(source.fault(&format!("{path}.name"), message));
            }
            if methods.len() == MAX_METHODS {
                return Err(source.fault(
                    &path,
                    format!("a study takes at most {MAX_METHODS} methods"),
                ));
            }
            methods.push(method);
        }
    }
    Ok(methods)
}

struct Context<'a> {
    directory: &'a Path,
    fewest_curves: usize,
}

impl Context<'_> {
    /// One method for each combination of a table's lists.
    fn variants(
        &self,
        table: &Table,
        inputs: &mut Inputs,
    ) -> Result<Vec<(MethodEntry, Method)>, OptionError> {
        let kinds = [clusterers::kinds(), vec![COMMAND]].concat();
        let mut head = Settings::new(table.clone());
        let kind = head.read("kind", String::new(), "a method's name", text)?;
        if !kinds.contains(&kind.as_str()) {
            let problem = if kind.is_empty() {
                "no `kind`".into()
            } else {
                format!("unknown kind `{kind}`")
            };
            return Err(OptionError::new(
                "kind",
                format!("{problem}; {}", suggest(&kind, &kinds)),
            ));
        }
        let name = head.read("name", kind.clone(), "a line of text", |value| {
            text(value).filter(|name| !name.contains(char::is_control))
        })?;

        let mut options = table.clone();
        options.retain(|key, _| key != "kind" && key != "name");
        let mut words = Vec::new();
        if kind == COMMAND {
            words = take_command(&mut options)?;
        }
        let axes: Vec<_> = options
            .iter()
            .filter(|(_, value)| value.is_array())
            .map(|o| o.0)
            .collect();
        let variant = |combination: Table| {
            let label = |key: &&String| {
                format!(
                    "{}={}",
                    key.trim_start_matches("options."),
                    plain_text(&combination[*key])
                )
            };
            let values: Vec<_> = axes.iter().map(label).collect();
            let name = if axes.is_empty() {
                name.clone()
            } else {
                format!("{name} ({})", values.join(", "))
            };
            self.method(name, &kind, &words, combination, inputs)
        };
        cross(&options, MAX_METHODS)?
            .into_iter()
            .map(variant)
            .collect()
    }

    fn method(
        &self,
        name: String,
        kind: &str,
        words: &[String],
        mut options: Table,
        inputs: &mut Inputs,
    ) -> Result<(MethodEntry, Method), OptionError> {
        let mut words = words.to_vec();
        let values = options
            .iter()
            .filter(|(key, _)| key.starts_with("options."))
            .filter_map(|(_, value)| value.as_str());
        for name in words.iter().map(String::as_str).chain(values) {
            let path = self.directory.join(name);
            if path.is_file() {
                inputs.insert(
                    name.to_owned(),
                    file_digest(&path).map_err(|e| OptionError::new(COMMAND, e.to_string()))?,
                );
            }
        }
        let mut passed: Vec<String> = Vec::new();
        options.retain(|key, value| {
            let own = key.strip_prefix("options.").filter(|_| kind == COMMAND);
            passed.extend(own.map(|key| format!("--{key}={}", plain_text(value))));
            own.is_none()
        });
        passed.sort();
        words.extend(passed);

        let mut settings = Settings::new(options);
        let k = self.read_k(&mut settings)?;
        let mut limits = settings.clone();
        let (clusterer, elsewhere): (Box<dyn Clusterer>, &[&str]) = if kind == COMMAND {
            let launch = self.launch(&words, &mut settings, &mut limits)?;
            (
                Box::new(External::new(launch)),
                &["kind", "name", "command", "options", "timeout"],
            )
        } else {
            (clusterers::method(kind, &mut settings)?, &["kind", "name"])
        };
        settings.refuse_unknown(elsewhere)?;

        let fingerprint = settings.fingerprint();
        let parts = [kind, &fingerprint]
            .into_iter()
            .chain(words.iter().map(String::as_str));
        let stream = Key::of(&parts.collect::<Vec<_>>());
        let key = Key::of(&[&stream.to_string(), &limits.fingerprint()]);
        let mut options = settings.resolved().clone();
        options.extend(limits.resolved().clone());
        options.retain(|_, value| !value.is_null());
        if kind == COMMAND {
            options.insert(COMMAND.into(), words.into());
        }
        Ok((
            MethodEntry {
                key,
                name,
                kind: kind.to_owned(),
                options,
            },
            Method {
                clusterer,
                k,
                stream,
            },
        ))
    }

    fn read_k(
        &self,
        settings: &mut Settings,
    ) -> Result<Option<RangeInclusive<usize>>, OptionError> {
        let must = format!("a number from 2 to {MOST_PERMUTED}, or a range such as \"2..7\"");
        let mut range = None;
        settings.read("k", None, &must, |value| {
            let (first, last) = range
                .insert(parse_k_range(&plain_text(value), MOST_PERMUTED)?)
                .clone()
                .into_inner();
            Some(Some(if first == last {
                Value::from(first)
            } else {
                format!("{first}..{last}").into()
            }))
        })?;
        match range.as_ref().map(|range| *range.end()) {
            Some(k) if k > self.fewest_curves => {
                let message = format!("`k` ({k}) is above `n` ({}); lower it", self.fewest_curves);
                Err(OptionError::new("k", message))
            }
            _ => Ok(range),
        }
    }

    fn launch(
        &self,
        words: &[String],
        settings: &mut Settings,
        limits: &mut Settings,
    ) -> Result<Launch, OptionError> {
        let fault = |message: String| OptionError::new(COMMAND, message);
        let directory = self.directory.canonicalize().map_err(|cause| {
            fault(format!(
                "cannot run the program in {}: {cause}; run the study's own config",
                self.directory.display()
            ))
        })?;
        let program = which::which_in(&words[0], std::env::var_os("PATH"), &directory).map_err(|_| {
            fault(format!(
                "cannot find a program `{}` to run; give its name on the PATH or its path from the \
                 config, and each argument as an item of its own",
                words[0]
            ))
        })?;
        let grid = |value: &Value| {
            value
                .as_u64()
                .filter(|p| (2..=100_000).contains(p))
                .map(|p| Some(p as usize))
        };
        Ok(Launch {
            program,
            arguments: words[1..].to_vec(),
            directory,
            ordered: settings.read("ordered", false, "true or false", Value::as_bool)?,
            grid: settings.read("grid", None, "a whole number from 2 to 100000", grid)?,
            timeout: Duration::from_secs_f64(limits.number("timeout", 60.0, 0.01..=1e6)?),
        })
    }
}

/// Removes `command`, which is a list but no axis, and spreads the program's own `options` out
/// so that their lists are axes.
fn take_command(table: &mut Table) -> Result<Vec<String>, OptionError> {
    match table.shift_remove("options") {
        Some(Value::Object(own)) => {
            table.extend(own.into_iter().map(|(k, v)| (format!("options.{k}"), v)))
        }
        Some(other) => return Err(OptionError::invalid("options", "a table", other)),
        None => {}
    }
    let given = table.shift_remove(COMMAND).unwrap_or_default();
    let words = given
        .as_array()
        .filter(|words| !words.is_empty())
        .ok_or_else(|| {
            let example = "[\"Rscript\", \"method.R\"]";
            OptionError::new(
                COMMAND,
                format!("`command` must list a program and its arguments, as in {example}"),
            )
        })?;
    Ok(words.iter().map(plain_text).collect())
}
