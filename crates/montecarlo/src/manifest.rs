//! `manifest.json`: everything about a study but its rows.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::streams::Key;
use crate::template::Template;
use crate::{Error, Generator, Metric, Scenario};

pub(crate) const FORMAT_VERSION: u64 = 1;
/// The largest manifest or config.
pub(crate) const MAX_BYTES: u64 = 16 << 20;
pub(crate) const MANIFEST_FILE: &str = "manifest.json";

/// The program that computed a study's rows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Build {
    /// The release.
    pub version: String,
    /// The commit, where it is known.
    pub commit: Option<String>,
    /// A digest of the source code. This, not the commit, tells whether rows may be mixed.
    pub source_digest: String,
}

impl Build {
    /// Describes the running program.
    pub fn new(version: &str, commit: Option<&str>, source_digest: &str) -> Self {
        let (version, source_digest) = (version.to_owned(), source_digest.to_owned());
        Self {
            version,
            commit: commit.map(str::to_owned),
            source_digest,
        }
    }
}

/// One of several parts of a study: replicates `index`, `index + count`, and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub struct Shard {
    /// Which part, from 1.
    pub index: usize,
    /// How many parts there are.
    pub count: usize,
}

impl Shard {
    /// The most parts that a study can be split into.
    pub const MOST: usize = 10_000;

    /// Every part of a study that is split into `count`.
    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        (1..=count).map(move |index| Self { index, count })
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/');
        match parts.and_then(|(index, count)| index.parse().ok().zip(count.parse().ok())) {
            Some((index, count)) if (1..=count).contains(&index) && count <= Self::MOST => {
                Ok(Self { index, count })
            }
            _ => Err(format!(
                "write I/N, with I from 1 to N and N at most {}, as in 2/4",
                Self::MOST
            )),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

/// When to stop adding replicates to a scenario.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Precision {
    /// The Monte Carlo standard error that every method's mean must reach.
    pub target_mcse: f64,
    /// The metric whose mean that is.
    pub target_metric: Metric,
    /// How many replicates are added at a time.
    pub batch: usize,
    /// The cap.
    pub max_replicates: usize,
}

/// A scenario of a study.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ScenarioEntry {
    pub(crate) key: Key,
    /// Its values.
    pub data: Scenario,
    /// Its number of replicates, over all shards.
    pub replicates: usize,
}

/// A method of a study, with one value for each option.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MethodEntry {
    pub(crate) key: Key,
    /// Its name in the tables.
    pub name: String,
    /// Its kind.
    pub kind: String,
    /// Every option, defaults included.
    pub options: Map<String, Value>,
}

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
    /// The scenarios, in the order of the rows.
    pub scenarios: Vec<ScenarioEntry>,
    /// The methods, in the order of the rows.
    pub methods: Vec<MethodEntry>,
    /// Kept so that figures can be redrawn without the input files.
    pub(crate) templates: Vec<Template>,
}

impl Manifest {
    /// Reads the manifest of a study folder.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(MANIFEST_FILE);
        if !path.is_file() {
            return Err(Error::Input(format!(
                "{} has no {MANIFEST_FILE}; give a folder in which `kmodels sim` has finished",
                folder.display()
            )));
        }
        let (name, text) = (
            path.display().to_string(),
            curve_io::read_text(&path, MAX_BYTES)?,
        );
        Self::from_json(
            serde_json::from_str(&text).map_err(|cause| damaged(&name, &cause))?,
            &name,
        )
    }

    pub(crate) fn from_json(value: Value, name: &str) -> Result<Self, Error> {
        if let Some(version) = value["format_version"]
            .as_u64()
            .filter(|&v| v > FORMAT_VERSION)
        {
            return Err(Error::Input(format!(
                "{name}: format {version} is from a later kmodels; upgrade to read it"
            )));
        }
        let manifest: Self =
            serde_json::from_value(value).map_err(|cause| damaged(name, &cause))?;
        if manifest.is_sound() {
            Ok(manifest)
        } else {
            Err(damaged(name, &"values out of range"))
        }
    }

    /// Guards against hand edits that would send indices or memory out of bounds.
    fn is_sound(&self) -> bool {
        use crate::config::{MAX_CURVES, MAX_NUISANCE, MAX_ROWS};
        let replicates = self
            .scenarios
            .iter()
            .map(|entry| entry.replicates as f64)
            .sum::<f64>();
        let possible = |ScenarioEntry { data, .. }: &ScenarioEntry| {
            (2..=data.n.min(clusterers::scores::MOST_PERMUTED)).contains(&data.k)
                && data.n <= MAX_CURVES
                && data.nuisance <= MAX_NUISANCE
        };
        (1.0..=MAX_ROWS as f64).contains(&(replicates * self.methods.len() as f64))
            && !self.metrics.is_empty()
            && self.scenarios.iter().all(possible)
            && self
                .templates
                .iter()
                .all(|template| template.mean.len() == template.basis.size())
    }

    /// The metric of the boxplots and the regression: `correlation`, or else the first.
    pub fn main_metric(&self) -> Metric {
        main_metric(&self.metrics)
    }

    /// The replicates of a scenario that belong to this study or shard.
    pub fn replicates(&self, scenario: usize) -> impl Iterator<Item = usize> + use<> {
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 1, count: 1 });
        (index..=self.scenarios[scenario].replicates).step_by(count)
    }

    /// The number of rows in `replicates.csv`.
    pub fn row_count(&self) -> usize {
        let data_sets = (0..self.scenarios.len()).map(|scenario| self.replicates(scenario).count());
        data_sets.sum::<usize>() * self.methods.len()
    }

    /// The `[data]` keys on which the scenarios differ, or `q` if there is one scenario.
    pub fn axes(&self) -> Vec<String> {
        let rows: Vec<_> = self
            .scenarios
            .iter()
            .map(|entry| entry.data.columns())
            .collect();
        let varies = |&(index, column): &(usize, &(String, String))| {
            // Left to the template, the ratio follows it and is no axis of its own.
            let follows =
                column.0 == "variance_ratio" && !self.config["data"][&column.0].is_array();
            !follows && rows.iter().any(|row| row[index] != *column)
        };
        let axes = rows[0]
            .iter()
            .enumerate()
            .filter(varies)
            .map(|(_, column)| column.0.clone());
        Some(axes.collect())
            .filter(|axes: &Vec<_>| !axes.is_empty())
            .unwrap_or(vec!["q".into()])
    }

    /// For each scenario, its values on the [`axes`](Self::axes).
    pub fn coordinates(&self) -> Vec<Vec<(String, String)>> {
        let axes = self.axes();
        let on_axes = |entry: &ScenarioEntry| {
            entry
                .data
                .columns()
                .into_iter()
                .filter(|(key, _)| axes.contains(key))
                .collect()
        };
        self.scenarios.iter().map(on_axes).collect()
    }

    /// Each scenario's name, such as `q = 0.05, n = 200`.
    pub fn scenario_names(&self) -> Vec<String> {
        let name = |values: Vec<(String, String)>| {
            values
                .iter()
                .map(|(key, value)| format!("{key} = {value}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        self.coordinates().into_iter().map(name).collect()
    }

    /// The generator of a scenario's data sets.
    pub fn generator(&self, scenario: usize) -> Result<Generator, Error> {
        let ScenarioEntry { key, data, .. } = &self.scenarios[scenario];
        let template = (self.templates.iter())
            .find(|template| template.serves(&data.template, data.basis_size))
            .ok_or_else(|| {
                Error::Input(format!(
                    "{MANIFEST_FILE} lacks the template {}",
                    data.template
                ))
            })?;
        Generator::new(self.seed, *key, data.clone(), template.clone())
    }

    /// How this study differs from the one `wanted`, in words that follow "holds".
    pub fn difference(&self, wanted: &Self) -> Option<String> {
        let parts = [
            (
                self.scenarios[0].replicates != wanted.scenarios[0].replicates,
                "numbers of replicates",
            ),
            (self.scenarios != wanted.scenarios, "scenarios"),
            (self.methods != wanted.methods, "methods"),
            (self.metrics != wanted.metrics, "metrics"),
        ];
        let design = parts
            .iter()
            .find(|part| part.0)
            .map(|part| format!("a study with other {}", part.1));
        self.provenance()
            .difference(&wanted.provenance())
            .or(design)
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

fn damaged(name: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::Input(format!("{name}: not a whole kmodels manifest ({cause})"))
}

pub(crate) fn main_metric(metrics: &[Metric]) -> Metric {
    if metrics.contains(&Metric::Correlation) {
        Metric::Correlation
    } else {
        metrics[0]
    }
}

/// What must be the same for rows to share a folder.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    seed: u64,
    program: Build,
    inputs: BTreeMap<String, String>,
    pub(crate) shard: Option<Shard>,
}

impl Provenance {
    /// How these rows differ from those `wanted`, in words that follow "holds".
    pub(crate) fn difference(&self, wanted: &Self) -> Option<String> {
        let build = |b: &Build| format!("{}, source {:.12}", b.version, b.source_digest);
        let part =
            |shard: Option<Shard>| shard.map_or("a whole study".into(), |s| format!("shard {s}"));
        let changed = |(name, digest): &(&String, &String)| {
            wanted
                .inputs
                .get(*name)
                .is_some_and(|wanted| wanted != *digest)
        };
        if self.seed != wanted.seed {
            Some(format!("rows from seed {}, not {}", self.seed, wanted.seed))
        } else if let Some((name, _)) = self.inputs.iter().find(changed) {
            Some(format!(
                "rows from other contents of the template or script {name}"
            ))
        } else if build(&self.program) != build(&wanted.program) {
            let (theirs, ours) = (build(&self.program), build(&wanted.program));
            Some(format!(
                "rows from another build of kmodels ({theirs}, against {ours})"
            ))
        } else if self.shard != wanted.shard {
            Some(format!("{}, not {}", part(self.shard), part(wanted.shard)))
        } else {
            None
        }
    }

    /// Remembers the input files of a later run as well.
    pub(crate) fn absorb(&mut self, later: Self) {
        self.inputs.extend(later.inputs);
    }
}
