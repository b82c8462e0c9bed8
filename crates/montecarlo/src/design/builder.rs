//! Putting a study together from a file, from values, and from a program's own code.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::Build;
use clusterers::{Clusterer, OptionError, Settings};
use serde_json::{Map, Value, json};

use super::config::Config;
use super::custom_metrics;
use super::extensions::{Extension, Extensions, OwnMethod};
use super::manifest::Manifest;
use super::overrides::Override;
use super::study::Study;
use super::top_level::PRECISION_KEYS;
use crate::error::Error;
use crate::external::method::Reply;
use crate::external::metric::CustomMetric;
use crate::external::requests::Request;
use crate::fault::Fault;
use crate::metric::Metric;
use crate::sources::source::DataSource;
use crate::values::{Table, as_list};

impl Study {
    /// Reads a TOML or JSON config, or a study's manifest. With none, it is the paper's study.
    pub fn load(
        config: Option<&Path>,
        overrides: &[Override],
        build: Build,
    ) -> Result<Self, Error> {
        let builder = Self::builder().program(build).overrides(overrides);
        match config {
            Some(path) => builder.config_file(path).build(),
            None => builder.build(),
        }
    }

    /// Starts a study that needs no file. The [crate's page](crate) has an example.
    pub fn builder() -> StudyBuilder {
        StudyBuilder::default()
    }
}

/// Collects the parts of a [`Study`]. Values have the keys of a config, and are checked by
/// [`build`](Self::build). Without data a study has the paper's, and without methods its four.
#[derive(Default)]
#[must_use]
pub struct StudyBuilder {
    base: Base,
    data: Vec<Value>,
    methods: Vec<Value>,
    overrides: Vec<Override>,
    extensions: Extensions,
    program: Build,
    is_data_only: bool,
}

#[derive(Default)]
enum Base {
    #[default]
    Paper,
    File(PathBuf),
    Values(Table, PathBuf),
    /// With the folder that holds it.
    Manifest(Box<Manifest>, PathBuf),
}

impl StudyBuilder {
    /// The study that a manifest in a folder records.
    pub(crate) fn repeating(manifest: &Manifest, folder: &Path) -> Self {
        let base = Base::Manifest(Box::new(manifest.clone()), folder.to_owned());
        Self {
            base,
            ..Self::default()
        }
    }

    /// Starts from a TOML or JSON config, or from a study's manifest.
    pub fn config_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.base = Base::File(path.into());
        self
    }

    /// Starts from a whole config, whose paths start from `directory`.
    pub fn config(mut self, config: Map<String, Value>, directory: impl Into<PathBuf>) -> Self {
        self.base = Base::Values(config, directory.into());
        self
    }

    /// Sets the key at a dotted path, such as `replicates` or `data.n`.
    pub fn set(mut self, path: &str, value: impl Into<Value>) -> Self {
        self.overrides
            .push(Override::with_value(path, path, value.into()));
        self
    }

    /// Applies changes from a command line.
    pub fn overrides(mut self, overrides: &[Override]) -> Self {
        self.overrides.extend_from_slice(overrides);
        self
    }

    /// Adds a `[[data]]` table.
    pub fn data(mut self, table: Value) -> Self {
        self.data.push(table);
        self
    }

    /// Adds a `[[methods]]` table.
    pub fn method(mut self, table: Value) -> Self {
        self.methods.push(table);
        self
    }

    /// Adds a method of your own. Its `name` is also a `kind`, so a table can give it a `k`.
    ///
    /// A folder cannot see into your code: change `version` with it, and its rows are computed again.
    pub fn clusterer(self, name: &str, version: &str, clusterer: impl Clusterer + 'static) -> Self {
        self.own_method(name, version, OwnMethod::Clusterer(Arc::new(clusterer)))
    }

    /// As [`clusterer`](Self::clusterer), for a function that gets what a program would get. A
    /// table of its kind takes a program's keys, such as `grid`, `raw`, `ordered` and `options`.
    pub fn function(
        self,
        name: &str,
        version: &str,
        function: impl Fn(&Request) -> Result<Reply, Fault> + Send + Sync + 'static,
    ) -> Self {
        self.own_method(name, version, OwnMethod::Function(Arc::new(function)))
    }

    fn own_method(mut self, name: &str, version: &str, code: OwnMethod) -> Self {
        self.extensions.methods.push(Extension {
            kind: name.to_owned(),
            version: version.to_owned(),
            code,
        });
        self
    }

    /// Adds a custom metric. A `[[custom_metrics]]` table of its `name` takes a program's keys,
    /// such as `better`, `grid` and `options`. Change `version` with its code.
    ///
    /// ```
    /// use montecarlo::{MetricInput, Run, Study};
    ///
    /// let in_first = |input: &MetricInput| Ok(input.labels.iter().filter(|&&label| label == 1).count() as f64);
    /// let study = Study::builder()
    ///     .data(serde_json::json!({"q": 0.2, "n": 40}))
    ///     .method(serde_json::json!({"kind": "kmodels", "sizes": "equal"}))
    ///     .metric("in_first", "1", in_first)
    ///     .set("replicates", 2)
    ///     .build()?;
    /// let metric = study.manifest().metric("in_first").unwrap();
    /// assert_eq!(Run::new(&study).finish()?.summary(0, 0, metric).mean, 10.0);
    /// # Ok::<(), montecarlo::Error>(())
    /// ```
    pub fn metric(
        mut self,
        name: &str,
        version: &str,
        metric: impl CustomMetric + 'static,
    ) -> Self {
        self.extensions.metrics.push(Extension {
            kind: name.to_owned(),
            version: version.to_owned(),
            code: Arc::new(metric),
        });
        self
    }

    /// Adds a `kind` of data. For each combination of a table's axes, `construct` gets the keys to
    /// read and the table's `options`. The keys of observation apply as they do to any kind.
    ///
    /// ```
    /// use montecarlo::{DataSource, Draw, Fault, Metric, Run, Sample, Study};
    ///
    /// struct Steps(f64);
    ///
    /// impl DataSource for Steps {
    ///     fn draw(&self, _: &mut Draw<'_>) -> Result<Sample, Fault> {
    ///         let truth = [1.0, 2.0].repeat(10);
    ///         let flat = |&group: &f64| curve_io::Curve {
    ///             id: String::new(),
    ///             times: (0..9).map(f64::from).collect(),
    ///             values: vec![group * self.0; 9],
    ///         };
    ///         Ok(Sample::observed(truth.iter().map(flat).collect(), truth))
    ///     }
    /// }
    ///
    /// let study = Study::builder()
    ///     .source("steps", "1", |keys, _| Ok(Box::new(Steps(keys.number("gap", 1.0, 0.0..=9.0)?))))
    ///     .data(serde_json::json!({"kind": "steps", "gap": [0, 9], "error": 1}))
    ///     .set("replicates", 5)
    ///     .build()?;
    /// let results = Run::new(&study).finish()?;
    /// assert!(results.summary(0, 0, Metric::Ari).mean < 0.3);
    /// assert_eq!(results.summary(1, 0, Metric::Ari).mean, 1.0);
    /// # Ok::<(), montecarlo::Error>(())
    /// ```
    pub fn source(
        mut self,
        kind: &str,
        version: &str,
        construct: impl Fn(
            &mut Settings,
            &Map<String, Value>,
        ) -> Result<Box<dyn DataSource>, OptionError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.extensions.sources.push(Extension {
            kind: kind.to_owned(),
            version: version.to_owned(),
            code: Box::new(construct),
        });
        self
    }

    /// Leaves out the methods, the figures and the study's own metrics, for a study that only draws
    /// its data sets. Their programs then need not be there.
    pub fn data_only(mut self) -> Self {
        self.is_data_only = true;
        self.set("methods", json!([{"kind": "pam"}]))
            .set("figures", json!([]))
    }

    /// Names the running program, for the record.
    pub fn program(mut self, program: Build) -> Self {
        self.program = program;
        self
    }

    /// Checks everything, and reads the files that the study names.
    pub fn build(self) -> Result<Study, Error> {
        let paper = Config::paper()?;
        let (usual_data, usual_methods) =
            (paper.root["data"].clone(), paper.root["methods"].clone());
        let mut config = match self.base {
            Base::Paper if self.data.is_empty() && self.methods.is_empty() => paper,
            Base::Paper => {
                let data = self
                    .data
                    .is_empty()
                    .then(|| ("data".to_owned(), usual_data));
                Config::from_values(Table::from_iter(data), ".".into())
            }
            Base::File(path) => Config::read(&path)?,
            Base::Manifest(manifest, folder) => Config::from_manifest(*manifest, &folder),
            Base::Values(root, directory) => Config::from_values(root, directory),
        };
        append(&mut config.root, "data", self.data);
        append(&mut config.root, "methods", self.methods);
        config.root.entry("methods").or_insert(usual_methods);
        for own in &self.extensions.methods {
            if !as_list(&config.root["methods"])
                .iter()
                .any(|table| table["kind"] == *own.kind)
            {
                append(&mut config.root, "methods", vec![json!({"kind": own.kind})]);
            }
        }
        for own in &self.extensions.metrics {
            let tables = config
                .root
                .get(custom_metrics::KEY)
                .map_or(&[][..], as_list);
            if tables.iter().all(|table| table["name"] != *own.kind) {
                append(
                    &mut config.root,
                    custom_metrics::KEY,
                    vec![json!({"name": own.kind})],
                );
            }
        }
        for change in &self.overrides {
            change.apply(&mut config)?;
        }
        if self.is_data_only {
            drop_own_metrics(&mut config.root);
        }
        Study::resolve(&config, &self.extensions, self.program)
    }
}

fn drop_own_metrics(root: &mut Table) {
    let is_own = |name: &Value| {
        name.as_str()
            .is_some_and(|name| Metric::built_in(name).is_none())
    };
    let lists_own = root
        .get("metrics")
        .is_some_and(|names| as_list(names).iter().any(is_own));
    if root.shift_remove(custom_metrics::KEY).is_some() || lists_own {
        root.retain(|key, _| key != "metrics" && !PRECISION_KEYS.contains(&key.as_str()));
    }
}

fn append(root: &mut Table, key: &str, tables: Vec<Value>) {
    if !tables.is_empty() {
        let known = root.get(key).map_or(&[][..], as_list);
        root.insert(key.to_owned(), [known, &tables].concat().into());
    }
}
