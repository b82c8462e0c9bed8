//! The `[data]` tables, crossed into scenarios.

use std::sync::Arc;

use clusterers::{OptionError, Settings, suggest};
use serde_json::Value;

use super::config::Config;
use super::entries::{ScenarioEntry, SourceEntry};
use super::extensions::{self, Extension, Extensions, SourceConstructor};
use super::reading;
use crate::error::Error;
use crate::limits::MAX_SCENARIOS;
use crate::metric::Metric;
use crate::notice::Notice;
use crate::sources::components::scenario::Scenario;
use crate::sources::components::template::Template;
use crate::sources::kind::{Common, Context, Resolved, dotted, refuse_unknown, values_of};
use crate::sources::treatment::Treatment;
use crate::sources::{REGISTRY, components, file};
use crate::streams::{Digests, Key};
use crate::values::{Table, cross, line, optional, plain_text, spread_out, take_inner, text};

/// Tables within a `[data]` table, whose lists are axes too.
const INNER_TABLES: [&str; 5] = ["constants", "draws", "options", "process", "warp"];
/// The other columns of the tables of results.
pub(super) const RESERVED_COLUMNS: [&str; 25] = [
    "name",
    "kind",
    "replicate",
    "method",
    "status",
    "message",
    "metric",
    "replicates",
    "failed",
    "mean",
    "mcse",
    "min",
    "q1",
    "median",
    "q3",
    "max",
    "versus",
    "pairs",
    "difference",
    "lower",
    "upper",
    "mean_seconds",
    "id",
    "label",
    "truth",
];

#[derive(Default)]
pub(super) struct Data {
    pub(super) sources: Vec<SourceEntry>,
    pub(super) entries: Vec<ScenarioEntry>,
    /// In the order of the entries.
    pub(super) scenarios: Vec<Resolved>,
    pub(super) templates: Vec<Template>,
    pub(super) inputs: Digests,
    pub(super) notices: Vec<Notice>,
    /// The config's `data`, with its patterns expanded and the generator's defaults filled in.
    pub(super) resolved: Value,
}

pub(super) fn resolve(
    config: &Config,
    extensions: &Extensions,
    replicates: usize,
) -> Result<Data, Error> {
    let tables = config.tables("data").ok_or_else(|| {
        config.fault(
            "data",
            "a config needs a [data] table with `q`, such as q = 0.05",
        )
    })?;
    let reading = reading::resolve(config)?;
    let mut context = Context {
        directory: &config.directory,
        reading: &reading,
        reads_files: false,
        treatment: Treatment::default(),
        inputs: Digests::new(),
        notices: Vec::new(),
        without_effect: Vec::new(),
        cache: Default::default(),
    };
    // A manifest repeats its own templates, whatever has become of their files.
    for template in config
        .manifest
        .iter()
        .flat_map(|manifest| &manifest.templates)
    {
        let name = Template::cache_name(&template.name, template.basis.size());
        context.cache.insert(name, Arc::new(template.clone()));
    }

    let mut data = Data::default();
    for (path, table) in &tables {
        data.sources
            .push(read_heading(table, extensions).map_err(config.placing(path))?);
    }
    name_the_unnamed(&mut data.sources);
    let mut resolved = Vec::new();
    for (source, (path, table)) in tables.iter().enumerate() {
        let table = data.add_table(source, table, extensions, &mut context);
        resolved.push(Value::Object(table.map_err(config.placing(path))?));
        for (key, reason) in context.without_effect.drain(..) {
            let place = config.place(&format!("{path}.{key}"));
            context
                .notices
                .push(Notice::WithoutEffect { place, reason });
        }
    }
    data.entries
        .iter_mut()
        .for_each(|entry| entry.replicates = replicates);
    data.resolved = if config.root["data"].is_array() {
        resolved.into()
    } else {
        resolved.remove(0)
    };
    data.keep_templates(config, &mut context);
    if reading != Default::default() && !context.reads_files {
        let key = config.root["reading"]
            .as_object()
            .and_then(|flags| flags.keys().next());
        context.notices.push(Notice::WithoutEffect {
            place: config.place(&format!("reading.{}", key.map_or("", String::as_str))),
            reason: "Reading flags have no effect, since the study reads no file of curves.".into(),
        });
    }
    data.inputs = context.inputs;
    data.notices = context.notices;
    Ok(data)
}

fn read_heading(table: &Table, extensions: &Extensions) -> Result<SourceEntry, OptionError> {
    let mut settings = Settings::new(table.clone());
    let kind = settings.read(
        "kind",
        components::KIND.name.to_owned(),
        "a kind of data",
        text,
    )?;
    let own = extensions
        .sources
        .iter()
        .map(|extension| extension.kind.as_str());
    let kinds: Vec<_> = REGISTRY.iter().map(|kind| kind.name).chain(own).collect();
    if !kinds.contains(&kind.as_str()) {
        return Err(OptionError::new(
            "kind",
            format!("unknown kind `{kind}`; {}", suggest(&kind, &kinds)),
        ));
    }
    let foreign = |key: &&String| !components::KIND.keys.contains(&key.as_str());
    let other_kind = table.keys().filter(foreign).find_map(|key| {
        let mut kinds = REGISTRY
            .iter()
            .filter(|kind| kind.keys.contains(&key.as_str()));
        Some((key, kinds.next()?)).filter(|_| kinds.next().is_none())
    });
    if let Some((key, kind)) = other_kind.filter(|_| !settings.has("kind")) {
        return Err(OptionError::new(
            key,
            format!("`{key}` needs kind = \"{}\" in its table", kind.name),
        ));
    }
    let name = optional(&mut settings, "name", "a line of text", line)?.unwrap_or_default();
    Ok(SourceEntry {
        name,
        kind,
        derived: Vec::new(),
    })
}

/// Tables of the paper's generator are told apart by their columns, and others by their names.
fn name_the_unnamed(sources: &mut [SourceEntry]) {
    let is_plain =
        |source: &SourceEntry| source.name.is_empty() && source.kind == components::KIND.name;
    if sources.len() == 1 || sources.iter().all(is_plain) {
        return;
    }
    for index in 0..sources.len() {
        let kind = &sources[index].kind;
        let numbered = (2..).map(|number| format!("{kind} {number}"));
        let is_free = |name: &String| sources.iter().all(|source| source.name != *name);
        let free = [kind.clone()].into_iter().chain(numbered).find(is_free);
        if sources[index].name.is_empty() {
            sources[index].name = free.unwrap_or_default();
        }
    }
}

impl Data {
    /// Adds a table's scenarios, and returns the table as the manifest records it.
    fn add_table(
        &mut self,
        source: usize,
        table: &Table,
        extensions: &Extensions,
        context: &mut Context<'_>,
    ) -> Result<Table, OptionError> {
        let kind = self.sources[source].kind.clone();
        let own = extensions::find(&extensions.sources, &kind);
        let built_in = REGISTRY
            .iter()
            .find(|known| known.name == kind && own.is_none());
        let mut recorded = table.clone();
        if built_in.is_some() && kind == file::KIND.name {
            file::expand_patterns(&mut recorded, context.directory)?;
        }

        let mut axes = recorded.clone();
        axes.retain(|key, _| key != "kind" && key != "name");
        Treatment::join_weights(&mut axes);
        let whole_lists = built_in.map_or(&[][..], |kind| kind.whole_lists);
        let whole: Table = whole_lists
            .iter()
            .filter_map(|key| axes.shift_remove_entry(*key))
            .collect();
        for mut combination in cross(&spread_out(axes, &INNER_TABLES)?, MAX_SCENARIOS)? {
            combination.extend(whole.clone());
            context.treatment = Treatment::take(&mut combination)?;
            let mut scenario = match (built_in, own) {
                (Some(kind), _) => (kind.read)(combination, context)?,
                (None, Some(own)) => read_own(own, combination)?,
                (None, None) => unreachable!("the heading's kind was checked"),
            };
            context.treatment.apply(&mut scenario);
            self.add_scenario(
                source,
                scenario,
                built_in.is_some() && kind == components::KIND.name,
            )?;
        }

        // The defaults follow the axes, which keep the config's order since that is the rows' order.
        let own_entries = || self.entries.iter().filter(|entry| entry.source == source);
        if let Some(first) = own_entries().find(|entry| !entry.data.is_blank()) {
            for (key, value) in first.data.values() {
                if !self.sources[source].derived.contains(&key) {
                    recorded.entry(key).or_insert(value);
                }
            }
        }
        Ok(recorded)
    }

    fn add_scenario(
        &mut self,
        source: usize,
        mut scenario: Resolved,
        is_components: bool,
    ) -> Result<(), OptionError> {
        let key = match scenario.version.as_slice() {
            [] => scenario.stream,
            version => Key::of(&[&[scenario.stream.to_string()], version].concat()),
        };
        let data = serde_json::from_value(scenario.values.clone().into())
            .ok()
            .filter(|_| is_components);
        let entry = ScenarioEntry {
            key,
            data: data.unwrap_or_else(Scenario::blank),
            replicates: 0,
            source,
            values: self.columns_of(source, &scenario.values),
            timeout: scenario.launch.as_ref().map(|launch| launch.timeout),
        };
        for derived in scenario.derived.iter().map(|&key| key.to_owned()) {
            let known = &mut self.sources[source].derived;
            known.extend((!known.contains(&derived)).then_some(derived));
        }

        let same_rows = |other: &&ScenarioEntry| other.key == key && other.source == source;
        if is_components && self.entries.iter().any(|other| same_rows(&other)) {
            return Err(OptionError::new(
                "template",
                "two templates have the same contents; keep one".into(),
            ));
        }
        match self
            .entries
            .iter()
            .find(|other| other.values == entry.values)
        {
            // Tables that vary one factor each all pass through their base scenario.
            Some(twin) if twin.key == key => return Ok(()),
            Some(_) => {
                let message = "the tables of results could not tell this table from an earlier one; give it another `name`";
                return Err(OptionError::new("name", message.into()));
            }
            None if self.entries.len() == MAX_SCENARIOS => {
                let message =
                    format!("a study takes at most {MAX_SCENARIOS} scenarios; shorten the lists");
                return Err(OptionError::new("kind", message));
            }
            None => {}
        }
        scenario.ordered &= entry.is_ordered();
        self.entries.push(entry);
        self.scenarios.push(scenario);
        Ok(())
    }

    /// A constant, a draw or an option goes by its own name, unless that means something else.
    fn columns_of(&self, source: usize, values: &Table) -> Table {
        let SourceEntry { name, kind, .. } = &self.sources[source];
        let mut columns = Table::new();
        if !name.is_empty() {
            columns.insert("name".into(), name.clone().into());
        }
        if self
            .sources
            .iter()
            .any(|other| other.kind != components::KIND.name)
        {
            columns.insert("kind".into(), kind.clone().into());
        }
        let is_free = |bare: &&str| {
            let taken_elsewhere = ["ordered", "curves", "template"].contains(bare)
                || RESERVED_COLUMNS.contains(bare)
                || Metric::OF_FORMAT_2
                    .iter()
                    .any(|metric| metric.name() == *bare);
            !taken_elsewhere && !values.contains_key(*bare)
        };
        for (key, value) in values {
            let bare = key
                .split_once('.')
                .filter(|(inner, _)| !["process", "warp"].contains(inner))
                .map(|(_, bare)| bare);
            let column = match bare.filter(is_free) {
                Some(bare) => bare.to_owned(),
                None if RESERVED_COLUMNS.contains(&key.as_str()) => format!("data.{key}"),
                None => key.clone(),
            };
            // A table or a list among a program's options is one cell.
            let is_scalar = !value.is_object() && !value.is_array();
            columns.insert(
                column,
                if is_scalar {
                    value.clone()
                } else {
                    plain_text(value).into()
                },
            );
        }
        columns
    }

    fn keep_templates(&mut self, config: &Config, context: &mut Context<'_>) {
        for Scenario {
            template: name,
            basis_size,
            ..
        } in self.entries.iter().map(|entry| &entry.data)
        {
            let cached = context
                .cache
                .remove(&Template::cache_name(name, *basis_size));
            self.templates
                .extend(cached.and_then(|cached| cached.downcast_ref::<Template>().cloned()));
            if let Some(digest) = config
                .manifest
                .as_ref()
                .and_then(|manifest| manifest.inputs.get(name))
            {
                context
                    .inputs
                    .entry(name.clone())
                    .or_insert_with(|| digest.clone());
            }
        }
    }
}

fn read_own(
    own: &Extension<Box<SourceConstructor>>,
    mut table: Table,
) -> Result<Resolved, OptionError> {
    let options = take_inner(&mut table, "options");
    let mut settings = Settings::new(table);
    let source = (own.code)(&mut settings, &options)?;
    let common = Common::read(&mut settings, None)?;
    refuse_unknown(&settings, &["options"])?;

    let mut parts: Vec<_> = options
        .iter()
        .map(|(key, value)| format!("{key}={}", plain_text(value)))
        .collect();
    parts.sort();
    parts.extend([own.kind.clone(), settings.fingerprint()]);
    let values = dotted("options", &options)
        .chain(values_of(&settings))
        .collect();
    Ok(Resolved {
        version: vec![own.version.clone()],
        is_generator: true,
        ..Resolved::new(source, common, Key::of(&parts), values)
    })
}
