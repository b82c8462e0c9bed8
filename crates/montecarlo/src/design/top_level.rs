//! The keys at the top of a config.

use clusterers::{OptionError, Settings};
use serde_json::Value;

use super::entries::Precision;
use super::metrics;
use crate::external::command::COMMAND;
use crate::limits::MAX_REPLICATES;
use crate::metric::Metric;
use crate::sources::{REGISTRY, observation, treatment};
use crate::values::{Table, as_list, optional, switch, text};

pub(super) const TABLES: [&str; 5] = ["data", "reading", "methods", "custom_metrics", "figures"];
pub(super) const PRECISION_KEYS: [&str; 4] =
    ["target_mcse", "target_metric", "batch", "max_replicates"];

pub(super) const USUAL_RECHECK: usize = 3;
pub(super) const USUAL_NEGLIGIBLE: f64 = 0.005;

pub(super) struct TopLevel {
    pub(super) seed: u64,
    pub(super) replicates: usize,
    /// The names in `metrics`, if that is given.
    pub(super) listed: Option<Vec<String>>,
    settings: Settings,
}

impl TopLevel {
    pub(super) fn read(root: &Table) -> Result<Self, OptionError> {
        let mut settings = Settings::new(root.clone());
        let seed = settings.read("seed", 2026, "a whole number, 0 or more", Value::as_u64)?;
        let replicates = settings.count("replicates", 500, 1..=MAX_REPLICATES)?;
        let listed = optional(&mut settings, "metrics", "a list of names", |value| {
            let names: Option<Vec<_>> = as_list(value).iter().map(text).collect();
            names.filter(|names| !names.is_empty())
        })?;
        switch(&mut settings, "labels", true)?;
        settings.count("recheck", USUAL_RECHECK, 0..=MAX_REPLICATES)?;
        settings.number("negligible", USUAL_NEGLIGIBLE, 0.0..=1.0)?;
        switch(&mut settings, "latex", false)?;
        let elsewhere = [&TABLES[..], &PRECISION_KEYS].concat();
        settings
            .refuse_unknown(&elsewhere)
            .map_err(|error| point_to_table(error, root))?;
        Ok(Self {
            seed,
            replicates,
            listed,
            settings,
        })
    }

    /// `all_ordered` tells whether every scenario's groups have an order.
    pub(super) fn precision(
        &mut self,
        metrics: &[Metric],
        all_ordered: bool,
    ) -> Result<Option<Precision>, OptionError> {
        let main = Metric::main(metrics, all_ordered);
        read_precision(&mut self.settings, self.replicates, metrics, main)
    }

    /// The keys, with their defaults filled in.
    pub(super) fn resolved(&self, metrics: &[Metric]) -> Table {
        let mut resolved = self.settings.resolved().clone();
        resolved["metrics"] = metrics.iter().map(|metric| metric.name()).collect();
        resolved.retain(|key, _| {
            self.settings.has(key) || !["recheck", "negligible", "latex"].contains(&&**key)
        });
        resolved
    }
}

fn tables<'a>(root: &'a Table, key: &str) -> &'a [Value] {
    root.get(key).map_or(&[], as_list)
}

/// An unknown key at the top is often a known key of a table.
fn point_to_table(error: OptionError, root: &Table) -> OptionError {
    let key = error.key.as_str();
    let is_data_key = REGISTRY.iter().any(|kind| kind.keys.contains(&key))
        || observation::KEYS.contains(&key)
        || treatment::KEYS.contains(&key);
    let inner = ["constants", "draws", "options"].into_iter().find(|inner| {
        tables(root, "data")
            .iter()
            .any(|table| !table[*inner][key].is_null())
    });
    let takes_it = |method: &&Value| {
        let mut settings = Settings::new(Table::new());
        let _ = clusterers::method(method["kind"].as_str().unwrap_or_default(), &mut settings);
        settings.resolved().contains_key(key) || (key == "timeout" && method["kind"] == COMMAND)
    };
    let path = match (inner, tables(root, "methods").iter().find(takes_it)) {
        (Some(inner), _) => format!("data.{inner}.{key}"),
        (_, Some(method)) => {
            let name = method.get("name").unwrap_or(&method["kind"]);
            format!("methods.{}.{key}", name.as_str().unwrap_or("NAME"))
        }
        _ if is_data_key => format!("data.{key}"),
        _ => return error,
    };
    OptionError::new(
        key,
        format!("unknown key `{key}` at the top level; did you mean `{path}`?"),
    )
}

fn read_precision(
    settings: &mut Settings,
    replicates: usize,
    metrics: &[Metric],
    main: Metric,
) -> Result<Option<Precision>, OptionError> {
    if !settings.has("target_mcse") {
        return match PRECISION_KEYS.iter().find(|key| settings.has(key)) {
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
    let name = settings.read(
        "target_metric",
        main.name().to_owned(),
        "a metric's name",
        text,
    )?;
    let usual_cap = replicates.max(10_000);
    Ok(Some(Precision {
        target_mcse,
        target_metric: metrics::find("target_metric", &name, metrics)?,
        batch: settings.count("batch", 100, 1..=MAX_REPLICATES)?,
        max_replicates: settings.count("max_replicates", usual_cap, replicates..=MAX_REPLICATES)?,
    }))
}
