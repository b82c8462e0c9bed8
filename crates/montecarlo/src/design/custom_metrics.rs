//! The `[[custom_metrics]]` tables, and the numbers that methods return.

use std::sync::Arc;

use clusterers::{OptionError, Settings};
use serde_json::Value;

use super::config::Config;
use super::entries::{MethodEntry, ScenarioEntry};
use super::extensions::{self, Extensions};
use super::methods::Input;
use super::metrics::check_name;
use crate::error::Error;
use crate::external::command::{COMMAND, CommandLine, Launch, USUAL_TIMEOUT};
use crate::external::metric::CustomMetric;
use crate::limits::LARGEST_VALUE;
use crate::metric::Metric;
use crate::named_metric::{Definition, NamedMetric, returned_field};
use crate::streams::{Digests, Key};
use crate::values::{Table, as_list, line, optional};

pub(super) const KEY: &str = "custom_metrics";

/// A custom metric that is ready to be measured.
pub(crate) struct Measurer {
    pub(crate) metric: NamedMetric,
    pub(crate) input: Input,
    pub(crate) options: Table,
    pub(crate) code: Code,
}

pub(crate) enum Code {
    Program(Box<Launch>),
    Function(Arc<dyn CustomMetric>),
}

#[derive(Default)]
pub(super) struct Named {
    /// Custom and returned ones alike.
    pub(super) metrics: Vec<Metric>,
    pub(super) measurers: Vec<Measurer>,
    pub(super) inputs: Digests,
}

pub(super) fn resolve(
    config: &Config,
    extensions: &Extensions,
    methods: &[MethodEntry],
    scenarios: &[ScenarioEntry],
) -> Result<Named, Error> {
    let tables = match config.root.get(KEY).map(as_list) {
        None | Some([]) => Vec::new(),
        Some(_) => config.tables(KEY).ok_or_else(|| {
            config.fault(KEY, "give each custom metric a [[custom_metrics]] table")
        })?,
    };
    let mut reader = Reader {
        config,
        extensions,
        scenarios,
        returned: methods.iter().flat_map(MethodEntry::returns).collect(),
        named: Named::default(),
    };
    for (path, table) in tables {
        reader.read(table).map_err(config.placing(&path))?;
    }
    let mut named = reader.named;
    for name in reader.returned {
        if named.metrics.iter().all(|metric| metric.name() != name) {
            let table = Table::from_iter([("name".to_owned(), name.into())]);
            let definition =
                describe(&mut Settings::new(table), true).map_err(config.placing(""))?;
            named
                .metrics
                .push(Metric::Named(NamedMetric::new(definition)));
        }
    }
    Ok(named)
}

struct Reader<'a> {
    config: &'a Config,
    extensions: &'a Extensions,
    scenarios: &'a [ScenarioEntry],
    returned: Vec<&'a str>,
    named: Named,
}

impl Reader<'_> {
    /// A table without any code describes a number that methods return.
    fn read(&mut self, table: &Table) -> Result<(), OptionError> {
        let name = table
            .get("name")
            .and_then(Value::as_str)
            .unwrap_or_default();
        let function = extensions::find(&self.extensions.metrics, name);
        let has_code = function.is_some() || table.contains_key(COMMAND);
        let mut settings = Settings::new(table.clone());
        let mut definition = describe(&mut settings, !has_code)?;
        let is_known = self.named.metrics.iter().any(|known| known.name() == name);
        let is_returned = self.returned.contains(&name);
        let fault = |problem: &str| Err(OptionError::new("name", format!("`{name}` {problem}")));
        if is_known || (is_returned && has_code) {
            return fault("names two metrics; rename one");
        }
        if !has_code {
            settings.refuse_unknown(&[COMMAND])?;
            self.named
                .metrics
                .push(Metric::Named(NamedMetric::new(definition)));
            return match is_returned {
                true => Ok(()),
                false => fault("needs a `command`, unless a method `returns` it"),
            };
        }

        let input = Input::read(&mut settings, self.scenarios)?;
        let options = settings.read("options", Table::new(), "a table", |value| {
            value.as_object().cloned()
        })?;
        let (code, mut version) = match function.filter(|_| !table.contains_key(COMMAND)) {
            Some(own) => (
                Code::Function(Arc::clone(&own.code)),
                vec![own.kind.clone(), own.version.clone()],
            ),
            None => {
                let timeout = settings.number("timeout", USUAL_TIMEOUT, 0.01..=1e6)?;
                definition.timeout = Some(timeout);
                self.program(
                    CommandLine::new(table.get(COMMAND), options.clone())?,
                    timeout,
                )?
            }
        };
        settings.refuse_unknown(&[COMMAND])?;
        let bearing = ["grid", "raw", "options", "range"];
        version.extend(bearing.map(|key| settings.resolved()[key].to_string()));
        let key = Key::of(&version);
        definition.field = format!("custom.{key}");
        definition.key = Some(key);
        let metric = NamedMetric::new(definition);
        self.named.metrics.push(Metric::Named(metric));
        self.named.measurers.push(Measurer {
            metric,
            input,
            options,
            code,
        });
        Ok(())
    }

    /// With all that its values depend on.
    fn program(
        &mut self,
        line: CommandLine,
        timeout: f64,
    ) -> Result<(Code, Vec<String>), OptionError> {
        let directory = &self.config.directory;
        let files = line.digest_files(directory)?;
        let launch = line.launch(directory, &files, timeout)?;
        let version = line
            .arguments()
            .into_iter()
            .chain(files.values().cloned())
            .collect();
        self.named.inputs.extend(files);
        Ok((Code::Program(Box::new(launch)), version))
    }
}

fn describe(settings: &mut Settings, is_returned: bool) -> Result<Definition, OptionError> {
    let name = optional(settings, "name", "a line of text", line)?
        .ok_or_else(|| OptionError::new("name", "a custom metric needs a `name`".to_owned()))?;
    check_name("name", &name)?;
    let usual = match is_returned {
        true => "A number that methods return.",
        false => "A custom metric.",
    };
    let direction = settings.choice(
        "better",
        &[
            ("neither", None),
            ("higher", Some(1.0)),
            ("lower", Some(-1.0)),
        ],
    )?;
    let range = optional(
        settings,
        "range",
        "two ascending numbers, as in [0, 1]",
        |value| {
            let ends: Vec<f64> = value
                .as_array()?
                .iter()
                .map(Value::as_f64)
                .collect::<Option<_>>()?;
            let is_range =
                matches!(ends[..], [low, high] if low < high && high.max(-low) <= LARGEST_VALUE);
            is_range.then_some(ends)
        },
    )?;
    Ok(Definition {
        label: settings.read("label", name.clone(), "a line of text", line)?,
        description: settings.read("description", usual.to_owned(), "a line of text", line)?,
        direction,
        range: range.map(|ends| (ends[0], ends[1])),
        field: returned_field(&name),
        name,
        key: None,
        timeout: None,
    })
}
