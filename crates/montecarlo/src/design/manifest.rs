//! `manifest.json`: everything about a study but its rows.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use analysis::Build;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::entries::{MethodEntry, Precision, ScenarioEntry, SourceEntry};
use super::provenance::Provenance;
use super::shard::Shard;
use super::top_level::{USUAL_NEGLIGIBLE, USUAL_RECHECK};
use crate::error::Error;
use crate::external::command::COMMAND;
use crate::limits::{MAX_CONFIG_BYTES, MAX_METRICS, MAX_ROWS};
use crate::metric::Metric;
use crate::named_metric::Definition;
use crate::sources::components::generator::Generator;
use crate::sources::components::template::Template;
use crate::sources::{REGISTRY, components, file};
use crate::values::{Table, as_list};

pub(super) const FORMAT_VERSION: u64 = 3;
pub(crate) const MANIFEST_FILE: &str = "manifest.json";

/// What a study is, and what it was run with. It holds no clock time, so that runs compare equal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub(crate) format_version: u64,
    /// The program.
    pub program: Build,
    /// The operating system and processor family.
    pub platform: String,
    /// The config, with overrides and defaults applied. A manifest can be run as a config.
    pub(crate) config: Value,
    /// Where the config's paths start from, if it has any.
    pub(crate) config_directory: Option<PathBuf>,
    /// The digest of each input file, by its name in the config.
    pub inputs: BTreeMap<String, String>,
    /// The seed.
    pub seed: u64,
    /// The metrics, in the order of the columns.
    pub metrics: Vec<Metric>,
    /// The stopping rule, if the number of replicates is not fixed.
    pub precision: Option<Precision>,
    /// The part of the study, if this is not the whole.
    pub shard: Option<Shard>,
    /// The `[data]` tables.
    #[serde(default)]
    pub sources: Vec<SourceEntry>,
    /// The scenarios, in the order of the rows.
    pub scenarios: Vec<ScenarioEntry>,
    /// The methods, in the order of the rows.
    pub methods: Vec<MethodEntry>,
    /// Kept so that figures can be redrawn without the input files.
    pub(crate) templates: Vec<Template>,
    /// A sentence on each thing that was left out or assumed in reading the input files.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<String>,
}

impl Manifest {
    /// Reads the manifest of a study folder, of this or any earlier release.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(MANIFEST_FILE);
        if !path.is_file() {
            return Err(Error::Input(format!(
                "{} has no {MANIFEST_FILE}; give a folder in which `kmodels sim` has finished",
                folder.display()
            )));
        }
        let name = path.display().to_string();
        let text = curve_io::read_text(&path, MAX_CONFIG_BYTES)?;
        let value = serde_json::from_str(&text).map_err(|cause| damaged(&name, &cause))?;
        Self::from_json(value, &name)
    }

    pub(super) fn from_json(value: Value, name: &str) -> Result<Self, Error> {
        if let Some(version) = value["format_version"].as_u64()
            && version > FORMAT_VERSION
        {
            return Err(Error::Input(format!(
                "{name}: format {version} is from a later kmodels; upgrade to read it"
            )));
        }
        let mut manifest: Self =
            serde_json::from_value(value).map_err(|cause| damaged(name, &cause))?;
        // Format 3 only adds to format 2.
        manifest.format_version = FORMAT_VERSION;
        if manifest.sources.is_empty() {
            manifest.migrate_format_1();
        }
        if !manifest.is_sound() {
            return Err(damaged(name, &"values out of range"));
        }
        Ok(manifest)
    }

    /// Format 1 has one table, of the kind `components`.
    fn migrate_format_1(&mut self) {
        let follows_template = self.config["data"]["variance_ratio"].is_null();
        self.sources = vec![SourceEntry {
            name: String::new(),
            kind: components::KIND.name.to_owned(),
            derived: Vec::from_iter(follows_template.then(|| "variance_ratio".to_owned())),
        }];
        for scenario in &mut self.scenarios {
            scenario.values = scenario.data.values();
        }
        self.methods.iter_mut().for_each(MethodEntry::recover_swept);
    }

    /// Guards against hand edits that would send indices or memory out of bounds.
    fn is_sound(&self) -> bool {
        let replicates: f64 = self
            .scenarios
            .iter()
            .map(|entry| entry.replicates as f64)
            .sum();
        let is_possible = |entry: &ScenarioEntry| {
            entry.source < self.sources.len() && (entry.data.is_blank() || entry.data.is_sound())
        };
        (1.0..=MAX_ROWS as f64).contains(&(replicates * self.methods.len() as f64))
            && (1..=MAX_METRICS).contains(&self.metrics.len())
            && self.scenarios.iter().all(is_possible)
            && self
                .templates
                .iter()
                .all(|template| template.mean.len() == template.basis.size())
    }

    /// One of the study's metrics by its name. `seconds` is one of every study's.
    pub fn metric(&self, name: &str) -> Option<Metric> {
        let mut all = self.metrics.iter().copied().chain([Metric::Seconds]);
        all.find(|metric| metric.name() == name)
    }

    /// The metric of the boxplots and the regression. It is the first that is listed if that is
    /// `ordered_correlation`, `k_correct`, `mean_error` or one of the study's own. Otherwise it is
    /// `correlation`, or `ari` if any scenario's groups have no order, or else the first.
    pub fn main_metric(&self) -> Metric {
        Metric::main(
            &self.metrics,
            self.scenarios.iter().all(ScenarioEntry::is_ordered),
        )
    }

    /// The replicates of a scenario that belong to this study or shard.
    pub fn replicates(&self, scenario: usize) -> impl Iterator<Item = usize> + use<> {
        let Shard { index, count } = self.shard.unwrap_or(Shard::WHOLE);
        (index..=self.scenarios[scenario].replicates).step_by(count)
    }

    /// The number of rows in `replicates.csv`.
    pub fn row_count(&self) -> usize {
        let data_sets = (0..self.scenarios.len()).map(|scenario| self.replicates(scenario).count());
        data_sets.sum::<usize>() * self.methods.len()
    }

    /// How a source's data sets come about, unless its kind is from outside this crate.
    pub fn account(&self, source: usize) -> Option<&'static str> {
        let kind = REGISTRY
            .iter()
            .find(|kind| kind.name == self.sources[source].kind)?;
        Some(kind.account)
    }

    /// Whether some method, source or metric was given in code, so that its config alone cannot run it.
    pub fn needs_extensions(&self) -> bool {
        let is_built_in = |kind: &str| kind == COMMAND || clusterers::kinds().contains(&kind);
        !self.methods.iter().all(|method| is_built_in(&method.kind))
            || (0..self.sources.len()).any(|source| self.account(source).is_none())
            || self.custom_metrics().any(|custom| custom.timeout.is_none())
    }

    pub(crate) fn custom_metrics(&self) -> impl Iterator<Item = &'static Definition> + '_ {
        self.metrics.iter().filter_map(|metric| match metric {
            Metric::Named(named) if metric.is_custom() => Some(named.definition()),
            _ => None,
        })
    }

    /// Whether some method, source or metric is a user's program.
    pub fn runs_programs(&self) -> bool {
        let methods = self.methods.iter().map(|method| &method.kind);
        let mut kinds = methods.chain(self.sources.iter().map(|source| &source.kind));
        kinds.any(|kind| kind == COMMAND)
            || self.custom_metrics().any(|custom| custom.timeout.is_some())
    }

    /// Whether a scenario's curves are made up, as all are but those from files.
    pub fn is_synthetic(&self, scenario: usize) -> bool {
        self.sources[self.scenarios[scenario].source].kind != file::KIND.name
    }

    /// A source's table in the config.
    pub fn data_table(&self, source: usize) -> Table {
        let table = as_list(&self.config["data"]).get(source);
        table
            .and_then(Value::as_object)
            .cloned()
            .unwrap_or_default()
    }

    pub(crate) fn keeps_labels(&self) -> bool {
        self.config["labels"] != false
    }

    /// How many stored rows of each method a run computes again before it reuses the others.
    pub fn recheck(&self) -> usize {
        let given = self.config["recheck"].as_u64();
        given.map_or(USUAL_RECHECK, |rows| rows as usize)
    }

    /// The difference in a metric below which methods are level. It is 0 without a fixed range.
    pub fn negligible(&self, metric: Metric) -> f64 {
        let given = self.config["negligible"].as_f64();
        match metric.bounds() {
            (_, f64::INFINITY) => 0.0,
            _ => given.unwrap_or(USUAL_NEGLIGIBLE),
        }
    }

    /// The generator of a scenario of the kind `components`.
    /// [`Study::data_set`](crate::Study::data_set) draws from any kind.
    pub fn generator(&self, scenario: usize) -> Result<Generator, Error> {
        let ScenarioEntry {
            key, data, source, ..
        } = &self.scenarios[scenario];
        if data.is_blank() {
            let kind = &self.sources[*source].kind;
            return Err(Error::Input(format!(
                "data of the kind `{kind}` have no template to generate from"
            )));
        }
        let serves = |template: &&Template| template.serves(&data.template, data.basis_size);
        let template = self.templates.iter().find(serves).ok_or_else(|| {
            Error::Input(format!(
                "{MANIFEST_FILE} lacks the template {}",
                data.template
            ))
        })?;
        Generator::new(self.seed, *key, data.clone(), template.clone())
    }

    /// How this study differs from the one `wanted`, in words that follow "holds".
    pub fn difference(&self, wanted: &Self) -> Option<String> {
        let (found, provenance) = (self.provenance(), wanted.provenance());
        if let Some(difference) = found.difference(&provenance) {
            return Some(difference);
        }
        if let Some(name) = found.edited_inputs(&provenance).next() {
            return Some(format!("rows from other contents of {name}"));
        }
        let part = if self.scenarios[0].replicates != wanted.scenarios[0].replicates {
            "numbers of replicates"
        } else if self.scenarios != wanted.scenarios {
            "scenarios"
        } else if self.methods != wanted.methods {
            "methods"
        } else if json!(self.metrics) != json!(wanted.metrics) {
            "metrics"
        } else {
            return None;
        };
        Some(format!("a study with other {part}"))
    }

    pub(crate) fn provenance(&self) -> Provenance {
        Provenance {
            seed: self.seed,
            program: self.program.clone(),
            inputs: self.inputs.clone(),
            shard: self.shard,
        }
    }
}

fn damaged(name: &str, cause: &dyn Display) -> Error {
    Error::Input(format!("{name}: not a whole kmodels manifest ({cause})"))
}
