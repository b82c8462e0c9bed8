//! From a config to a checked study.

mod data;
mod methods;
mod overrides;
mod source;

use std::collections::BTreeMap;
use std::path::Path;

use clusterers::{OptionError, Settings, suggest};
use serde_json::{Map, Value};

pub(crate) use methods::Method;
pub use methods::parse_k_range;
pub use overrides::Override;
use source::Source;

use crate::manifest::{FORMAT_VERSION, main_metric};
use crate::{Build, Error, Manifest, Metric, Precision, Shard};

pub(crate) const MAX_CURVES: usize = 1_000_000;
pub(crate) const MAX_NUISANCE: usize = 200;
pub(crate) const MAX_ROWS: usize = 20_000_000;
const MAX_REPLICATES: usize = 10_000_000;

type Table = Map<String, Value>;
type Inputs = BTreeMap<String, String>;

/// A config that has been checked, with its axes crossed and its templates read.
pub struct Study {
    pub(crate) manifest: Manifest,
    /// In the order of the manifest's methods.
    pub(crate) methods: Vec<Method>,
}

impl Study {
    /// Reads a TOML or JSON config, or a study's manifest. With none, it is the paper's study.
    pub fn load(
        config: Option<&Path>,
        overrides: &[Override],
        build: Build,
    ) -> Result<Self, Error> {
        let mut source = config.map_or_else(Source::paper, Source::read)?;
        if !source.root.contains_key("methods") {
            source
                .root
                .insert("methods".into(), Source::paper()?.root["methods"].clone());
        }
        for change in overrides {
            change.apply(&mut source)?;
        }
        let mut settings = Settings::new(source.root.clone());
        let plan = Plan::read(&mut settings).map_err(source.placing(""))?;

        let mut inputs = Inputs::new();
        let data = data::resolve(&source, plan.replicates, &mut inputs)?;
        let fewest_curves = data
            .scenarios
            .iter()
            .map(|entry| entry.data.n)
            .min()
            .unwrap_or(0);
        let (entries, methods): (Vec<_>, Vec<_>) =
            methods::resolve(&source, fewest_curves, &mut inputs)?
                .into_iter()
                .unzip();

        let mut recorded = source.manifest.iter().flat_map(|manifest| &manifest.inputs);
        let is_edited = |(name, digest): &(&String, &String)| {
            inputs.get(*name).is_some_and(|now| now != *digest)
        };
        if let Some((name, _)) = recorded.find(is_edited) {
            return Err(source.fault(
                "",
                format!(
                    "{name} has changed since this study; restore it, or run the study's own config"
                ),
            ));
        }

        let most = plan
            .precision
            .map_or(plan.replicates, |precision| precision.max_replicates);
        let rows = most as u64 * (data.scenarios.len() * methods.len()) as u64;
        if rows > MAX_ROWS as u64 {
            let problem =
                format!("the study could have {rows} rows, above the limit of {MAX_ROWS}");
            return Err(source.fault(
                "replicates",
                format!("{problem}; lower `replicates` or split it"),
            ));
        }

        let mut config = settings.resolved().clone();
        config.insert("data".into(), data.resolved.into());
        for key in ["reading", "methods"] {
            config.extend(
                source
                    .root
                    .get(key)
                    .map(|value| (key.to_owned(), value.clone())),
            );
        }
        let uses_paths = !inputs.is_empty() || entries.iter().any(|m| m.kind == methods::COMMAND);
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            program: build,
            platform: format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
            config: config.into(),
            config_directory: source.directory.canonicalize().ok().filter(|_| uses_paths),
            inputs,
            seed: plan.seed,
            metrics: plan.metrics,
            precision: plan.precision,
            shard: None,
            scenarios: data.scenarios,
            methods: entries,
            templates: data.templates,
        };
        Ok(Self { manifest, methods })
    }

    /// Narrows the study to one shard.
    pub fn set_shard(&mut self, shard: Shard) -> Result<(), Error> {
        if self.manifest.precision.is_some() {
            return Err(Error::Input(
                "`target_mcse` cannot be split into shards, as no shard sees the standard errors; \
                 remove it and set `replicates`"
                    .into(),
            ));
        }
        self.manifest.shard = Some(shard);
        Ok(())
    }

    /// What the study is.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }
}

/// The keys at the top of a config.
struct Plan {
    seed: u64,
    replicates: usize,
    metrics: Vec<Metric>,
    precision: Option<Precision>,
}

impl Plan {
    const PRECISION_KEYS: [&str; 4] = ["target_mcse", "target_metric", "batch", "max_replicates"];

    fn read(settings: &mut Settings) -> Result<Self, OptionError> {
        let seed = settings.read("seed", 2026, "a whole number, 0 or more", Value::as_u64)?;
        let replicates = settings.count("replicates", 500, 1..=MAX_REPLICATES)?;
        let usual = Metric::DEFAULT
            .iter()
            .map(|metric| metric.name().to_owned())
            .collect();
        let names: Vec<String> = settings.read("metrics", usual, "a list of names", |value| {
            serde_json::from_value(value.clone())
                .ok()
                .filter(|names: &Vec<_>| !names.is_empty())
        })?;
        let mut metrics = Vec::new();
        for name in &names {
            let metric = find_metric("metrics", name, &Metric::ALL)?;
            if metrics.contains(&metric) {
                return Err(OptionError::new(
                    "metrics",
                    format!("`{name}` is listed twice"),
                ));
            }
            metrics.push(metric);
        }
        let precision = Self::read_precision(settings, replicates, &metrics)?;
        settings.refuse_unknown(
            &[&["data", "methods", "reading"], &Self::PRECISION_KEYS[..]].concat(),
        )?;
        Ok(Self {
            seed,
            replicates,
            metrics,
            precision,
        })
    }

    fn read_precision(
        settings: &mut Settings,
        replicates: usize,
        metrics: &[Metric],
    ) -> Result<Option<Precision>, OptionError> {
        if !settings.has("target_mcse") {
            return match Self::PRECISION_KEYS.iter().find(|key| settings.has(key)) {
                Some(key) => Err(OptionError::new(
                    key,
                    format!("`{key}` needs `target_mcse`"),
                )),
                None => Ok(None),
            };
        }
        if replicates < 2 {
            return Err(OptionError::invalid(
                "replicates",
                "2 or more with `target_mcse`",
                replicates,
            ));
        }
        let target_mcse = settings.number("target_mcse", f64::NAN, 1e-9..=1e6)?;
        let usual = main_metric(metrics).name().to_owned();
        let name = settings.read("target_metric", usual, "a metric's name", text)?;
        Ok(Some(Precision {
            target_mcse,
            target_metric: find_metric("target_metric", &name, metrics)?,
            batch: settings.count("batch", 100, 1..=MAX_REPLICATES)?,
            max_replicates: settings.count(
                "max_replicates",
                replicates.max(10_000),
                replicates..=MAX_REPLICATES,
            )?,
        }))
    }
}

fn find_metric(key: &str, name: &str, among: &[Metric]) -> Result<Metric, OptionError> {
    among
        .iter()
        .copied()
        .find(|metric| metric.name() == name)
        .ok_or_else(|| {
            let names: Vec<_> = among.iter().map(|metric| metric.name()).collect();
            OptionError::new(
                key,
                format!("unknown metric `{name}`; {}", suggest(name, &names)),
            )
        })
}

fn text(value: &Value) -> Option<String> {
    value
        .as_str()
        .filter(|text| !text.trim().is_empty())
        .map(str::to_owned)
}

/// Every combination of the values of a table's lists, with the last list varying fastest.
fn cross(table: &Table, most: usize) -> Result<Vec<Table>, OptionError> {
    let mut combinations = vec![Table::new()];
    for (key, value) in table {
        let values = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice);
        if values.is_empty() {
            return Err(OptionError::new(
                key,
                format!("`{key}` is an empty list; give it a value"),
            ));
        }
        if combinations.len() * values.len() > most {
            let message = format!("the lists cross to more than {most} combinations; shorten them");
            return Err(OptionError::new(key, message));
        }
        let same =
            |a: &Value, b: &Value| a == b || a.as_f64().is_some_and(|x| b.as_f64() == Some(x));
        if let Some(i) =
            (1..values.len()).find(|&i| values[..i].iter().any(|v| same(v, &values[i])))
        {
            return Err(OptionError::new(
                key,
                format!("`{key}` lists {} twice", values[i]),
            ));
        }
        let extended = |known: &Table, value: &Value| {
            known
                .clone()
                .into_iter()
                .chain([(key.clone(), value.clone())])
                .collect()
        };
        combinations = (combinations.iter())
            .flat_map(|known| values.iter().map(move |value| extended(known, value)))
            .collect();
    }
    Ok(combinations)
}
