//! The `[[methods]]` tables, crossed into methods.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use analysis::parse_k_range;
use clusterers::{Clusterer, OptionError, Settings, suggest};
use serde_json::Value;

use super::config::Config;
use super::entries::{MethodEntry, OWN_K, ScenarioEntry, name_suffix};
use super::extensions::{self, Extensions, Function, OwnMethod};
use super::method_keys::{Identity, Options};
use super::metrics::check_name;
use crate::error::Error;
use crate::external::command::{COMMAND, CommandLine, Launch, USUAL_TIMEOUT};
use crate::limits::{MAX_LEVELS, MAX_METHODS, MAX_POINTS};
use crate::notice::Notice;
use crate::streams::{Digests, Key};
use crate::values::{
    Table, as_list, cross, line, optional, optional_count, plain_text, spread_out, switch,
    take_inner, text,
};

/// A method that is ready to run.
pub(crate) struct Method {
    pub(crate) engine: Engine,
    pub(crate) k: Clusters,
    /// Whether it aligns curves, and so has work to do even for one cluster.
    pub(crate) aligns: bool,
    /// Keys its random stream. Unlike the key of its rows, it outlasts an edit of its script.
    pub(crate) stream: Key,
}

/// How many clusters a method is asked for.
#[derive(Clone, PartialEq)]
pub(crate) enum Clusters {
    True,
    /// The silhouette chooses among these.
    Among(RangeInclusive<usize>),
    Own,
}

impl Clusters {
    /// The numbers that are tried on data with `k` groups. 0 asks for the method's own.
    pub(crate) fn for_true(&self, k: usize) -> RangeInclusive<usize> {
        match self {
            Self::True => k..=k,
            Self::Among(range) => range.clone(),
            Self::Own => 0..=0,
        }
    }
}

impl Method {
    pub(crate) fn is_raw(&self) -> bool {
        matches!(&self.engine, Engine::Outside(_, terms) if terms.input == Input::Raw)
    }
}

pub(crate) enum Engine {
    Clusterer(Arc<dyn Clusterer>),
    /// Gets a matrix, and gives labels.
    Outside(Callee, Terms),
}

pub(crate) enum Callee {
    Program(Box<Launch>),
    Function(Arc<Function>),
}

/// What an outside method gets, and what it may answer.
pub(crate) struct Terms {
    pub(crate) input: Input,
    pub(crate) options: Table,
    pub(crate) ordered: bool,
    pub(crate) allow_fewer: bool,
    pub(crate) allow_unassigned: bool,
    /// The names of the numbers that it gives.
    pub(crate) returns: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Input {
    Coordinates,
    /// The smooth curves' values at so many even times.
    Grid(usize),
    /// The observations, before smoothing.
    Raw,
}

impl Input {
    pub(super) fn read(
        settings: &mut Settings,
        scenarios: &[ScenarioEntry],
    ) -> Result<Self, OptionError> {
        let grid = optional_count(settings, "grid", 2..=MAX_POINTS)?;
        let fault = |message: &str| Err(OptionError::new("raw", message.to_owned()));
        match (switch(settings, "raw", false)?, grid) {
            (true, Some(_)) => fault("`raw` and `grid` ask for different inputs; keep one"),
            (true, None) if scenarios.iter().any(ScenarioEntry::is_self_contained) => {
                fault("`raw` needs observed curves; give the data `points`, such as points = 100")
            }
            (true, None) => Ok(Self::Raw),
            (false, Some(points)) => Ok(Self::Grid(points)),
            (false, None) => Ok(Self::Coordinates),
        }
    }
}

#[derive(Default)]
pub(super) struct Methods {
    pub(super) entries: Vec<MethodEntry>,
    /// In the order of the entries.
    pub(super) methods: Vec<Method>,
    pub(super) inputs: Digests,
    pub(super) notices: Vec<Notice>,
}

pub(super) fn resolve(
    config: &Config,
    extensions: &Extensions,
    scenarios: &[ScenarioEntry],
) -> Result<Methods, Error> {
    let tables = config
        .tables("methods")
        .filter(|_| config.root["methods"].is_array());
    let tables = tables.ok_or_else(|| {
        config.fault(
            "methods",
            "give each method a [[methods]] table with a `kind`",
        )
    })?;
    let reader = Reader {
        directory: &config.directory,
        extensions,
        scenarios,
    };
    let mut all = Methods::default();
    for (path, table) in tables {
        for variant in reader.variants(table).map_err(config.placing(&path))? {
            let name = &variant.entry.name;
            if all.entries.iter().any(|known| known.name == *name) {
                let message = format!("two methods are named `{name}`; give one another `name`");
                return Err(config.fault(&format!("{path}.name"), message));
            }
            if all.entries.len() == MAX_METHODS {
                return Err(config.fault(
                    &path,
                    format!("a study takes at most {MAX_METHODS} methods"),
                ));
            }
            let without_effect = |reason| Notice::WithoutEffect {
                place: config.place(&path),
                reason,
            };
            all.notices
                .extend(variant.without_effect.into_iter().map(without_effect));
            all.notices.extend(variant.notices);
            all.inputs.extend(variant.files);
            all.entries.push(variant.entry);
            all.methods.push(variant.method);
        }
    }
    part_twins_by_timeout(&mut all.entries);
    Ok(all)
}

/// Methods that differ only in name share their rows, which those with other time limits cannot.
fn part_twins_by_timeout(entries: &mut [MethodEntry]) {
    let limits: Vec<_> = entries
        .iter()
        .map(|entry| (entry.key, entry.timeout()))
        .collect();
    for entry in entries {
        if limits
            .iter()
            .any(|&(key, timeout)| key == entry.key && timeout != entry.timeout())
        {
            entry.key = Key::of(&[entry.key.to_string(), format!("{:?}", entry.timeout())]);
        }
    }
}

/// One combination of a table's lists.
struct Variant {
    entry: MethodEntry,
    method: Method,
    files: Digests,
    without_effect: Vec<String>,
    notices: Vec<Notice>,
}

struct Reader<'a> {
    directory: &'a Path,
    extensions: &'a Extensions,
    scenarios: &'a [ScenarioEntry],
}

impl Reader<'_> {
    fn variants(&self, table: &Table) -> Result<Vec<Variant>, OptionError> {
        let mut heading = Settings::new(table.clone());
        let kind = self.read_kind(&mut heading)?;
        let name = heading.read("name", kind.clone(), "a line of text", line)?;

        let label = optional(&mut heading, "label", "a line of text", line)?;
        let mut options = spread_out(table.clone(), &["options"])?;
        options.retain(|key, _| !["kind", "name", "label"].contains(&key.as_str()));
        // A command is a list, but no axis.
        let command = if kind == COMMAND {
            options.shift_remove(COMMAND)
        } else {
            None
        };
        let returns = options.shift_remove_entry("returns");
        let axes: Vec<_> = options
            .keys()
            .filter(|key| options[*key].is_array())
            .collect();
        let variant = |mut combination: Table| {
            combination.extend(returns.clone());
            let value_of = |key: &&String| {
                (
                    key.trim_start_matches("options.").to_owned(),
                    plain_text(&combination[*key]),
                )
            };
            let swept: Vec<_> = axes.iter().map(value_of).collect();
            let mut variant = self.variant(
                name.clone() + &name_suffix(&swept),
                &kind,
                command.as_ref(),
                combination,
            )?;
            variant.entry.label = label.clone();
            variant.entry.swept = swept;
            Ok(variant)
        };
        cross(&options, MAX_METHODS)?
            .into_iter()
            .map(variant)
            .collect()
    }

    fn read_kind(&self, heading: &mut Settings) -> Result<String, OptionError> {
        let own = self
            .extensions
            .methods
            .iter()
            .map(|extension| extension.kind.as_str());
        let kinds: Vec<_> = clusterers::kinds()
            .into_iter()
            .chain([COMMAND])
            .chain(own)
            .collect();
        let kind = heading.read("kind", String::new(), "a method's name", text)?;
        let problem = match kind.as_str() {
            known if kinds.contains(&known) => return Ok(kind),
            "" => "no `kind`".to_owned(),
            _ => format!("unknown kind `{kind}`"),
        };
        Err(OptionError::new(
            "kind",
            format!("{problem}; {}", suggest(&kind, &kinds)),
        ))
    }

    fn variant(
        &self,
        name: String,
        kind: &str,
        command: Option<&Value>,
        mut table: Table,
    ) -> Result<Variant, OptionError> {
        let own = extensions::find(&self.extensions.methods, kind);
        let is_outside = match own {
            Some(own) => matches!(own.code, OwnMethod::Function(_)),
            None => kind == COMMAND,
        };
        let passed = if is_outside {
            take_inner(&mut table, "options")
        } else {
            Table::new()
        };
        let mut settings = Settings::new(table);
        let k = self.read_k(&mut settings)?;
        if k == Clusters::Own && !is_outside {
            let message = "k = \"own\" is for programs and functions; give this method a range, such as \"2..7\"";
            return Err(OptionError::new("k", message.to_owned()));
        }
        let mut options = Options {
            stream: settings.clone(),
            rows: settings.clone(),
            running: settings,
        };

        let mut identity = Identity {
            version: Vec::from_iter(own.map(|own| own.version.clone())),
            ..Identity::default()
        };
        let line = (own.is_none() && kind == COMMAND)
            .then(|| CommandLine::new(command, passed.clone()))
            .transpose()?;
        let files = line.as_ref().map(|line| line.digest_files(self.directory));
        let files = files.transpose()?.unwrap_or_default();
        let engine = match own.map(|own| &own.code) {
            Some(OwnMethod::Clusterer(clusterer)) => Engine::Clusterer(Arc::clone(clusterer)),
            Some(OwnMethod::Function(function)) => {
                let flag = |(key, value)| format!("--{key}={}", plain_text(value));
                identity.stream_parts = passed.iter().map(flag).collect();
                identity.stream_parts.sort();
                Engine::Outside(
                    Callee::Function(Arc::clone(function)),
                    self.read_terms(&mut options, passed, &k)?,
                )
            }
            None if let Some(line) = &line => {
                identity.stream_parts = line.stream_parts();
                let terms = self.read_terms(&mut options, passed, &k)?;
                let timeout = options
                    .running
                    .number("timeout", USUAL_TIMEOUT, 0.01..=1e6)?;
                let launch = line.launch(self.directory, &files, timeout)?;
                Engine::Outside(Callee::Program(Box::new(launch)), terms)
            }
            None => Engine::Clusterer(clusterers::method(kind, &mut options.stream)?.into()),
        };
        identity.version.extend(files.values().cloned());
        identity
            .version
            .extend(line.iter().flat_map(CommandLine::unspelt_parts));
        options.refuse_unknown(if is_outside {
            &[COMMAND, "options"]
        } else {
            &[]
        })?;

        let stream = options.stream_key(kind, &identity);
        let mut entry = MethodEntry {
            key: options.row_key(stream, &identity),
            name,
            kind: kind.to_owned(),
            options: options.resolved(),
            label: None,
            swept: Vec::new(),
            files: files.keys().cloned().collect(),
            former_key: None,
        };
        if let Some(line) = &line {
            entry
                .options
                .insert(COMMAND.into(), line.arguments().into());
            entry.former_key = Some(options.format_1_key(stream));
        }
        entry
            .options
            .extend(own.map(|own| ("version".to_owned(), own.version.clone().into())));
        Ok(Variant {
            entry,
            method: Method {
                engine,
                k,
                aligns: own.is_none() && clusterers::aligns(kind),
                stream,
            },
            without_effect: options.stream.without_effect().to_vec(),
            notices: line.map(|line| line.notices(&files)).unwrap_or_default(),
            files,
        })
    }

    fn read_k(&self, settings: &mut Settings) -> Result<Clusters, OptionError> {
        let parse = |value: &Value| parse_k_range(&plain_text(value), MAX_LEVELS);
        let must =
            format!("a number from 2 to {MAX_LEVELS}, a range such as \"2..7\", or \"{OWN_K}\"");
        let canonical = optional(settings, "k", &must, |value| {
            if value == OWN_K {
                return Some(value.clone());
            }
            match parse(value)?.into_inner() {
                (first, last) if first == last => Some(Value::from(first)),
                (first, last) => Some(format!("{first}..{last}").into()),
            }
        })?;
        let Some(range) = canonical.as_ref().and_then(parse) else {
            return Ok(canonical.map_or(Clusters::True, |_| Clusters::Own));
        };
        let sizes = self
            .scenarios
            .iter()
            .filter_map(|entry| entry.values.get("n")?.as_u64());
        let k = *range.end();
        match sizes.min().filter(|&fewest| k as u64 > fewest) {
            Some(fewest) => Err(OptionError::new(
                "k",
                format!("`k` ({k}) is above `n` ({fewest}); lower it"),
            )),
            None => Ok(Clusters::Among(range)),
        }
    }

    fn read_terms(
        &self,
        options: &mut Options,
        passed: Table,
        k: &Clusters,
    ) -> Result<Terms, OptionError> {
        let ordered = switch(&mut options.stream, "ordered", false)?;
        let input = Input::read(&mut options.stream, self.scenarios)?;
        let allow_fewer = switch(&mut options.rows, "allow_fewer", false)?;
        let allow_unassigned = switch(&mut options.rows, "allow_unassigned", false)?;
        let returns = optional(&mut options.rows, "returns", "a list of names", |value| {
            as_list(value).iter().map(text).collect::<Option<Vec<_>>>()
        })?;
        let returns = returns.unwrap_or_default();
        for name in &returns {
            check_name("returns", name)?;
        }
        let is_range = matches!(k, Clusters::Among(range) if range.start() < range.end());
        if (allow_fewer || allow_unassigned) && is_range {
            let message = "choosing from a range of `k` needs every curve in one of exactly k clusters; \
                to let the method choose, say k = \"own\"";
            return Err(OptionError::new("k", message.to_owned()));
        }
        Ok(Terms {
            input,
            options: passed,
            ordered,
            allow_fewer,
            allow_unassigned,
            returns,
        })
    }
}
