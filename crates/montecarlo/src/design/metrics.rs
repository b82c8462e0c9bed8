//! Which metrics a study measures.

use clusterers::{OptionError, suggest};

use super::data::RESERVED_COLUMNS;
use super::entries::{MethodEntry, ScenarioEntry};
use crate::limits::MAX_METRICS;
use crate::metric::Metric;

const MAX_NAME_LENGTH: usize = 60;

/// A metric's name heads a column, and is one word in the protocol.
pub(super) fn check_name(key: &str, name: &str) -> Result<(), OptionError> {
    let is_word = name.starts_with(char::is_alphabetic)
        && name
            .chars()
            .all(|next| next.is_alphanumeric() || "_.".contains(next))
        && name.len() <= MAX_NAME_LENGTH;
    let is_taken = Metric::built_in(name).is_some()
        || name == Metric::Seconds.name()
        || RESERVED_COLUMNS.contains(&name);
    let problem = match (is_word, is_taken) {
        (false, _) => "start with a letter, and use only letters, digits, _ and .",
        (_, true) => "kmodels uses that name itself, so choose another",
        _ => return Ok(()),
    };
    Err(OptionError::new(
        key,
        format!("`{name:.80}` cannot name a metric; {problem}"),
    ))
}

/// The metrics that are `listed`, or else the usual ones, and every custom metric among those `named`.
pub(super) fn choose(
    listed: Option<&[String]>,
    named: &[Metric],
    methods: &[MethodEntry],
    scenarios: &[ScenarioEntry],
) -> Result<Vec<Metric>, OptionError> {
    let fault = |message: String| Err(OptionError::new("metrics", message));
    let mut metrics = Vec::new();
    if listed.is_none() {
        metrics.extend(Metric::DEFAULT);
        if methods.iter().any(MethodEntry::has_own_k) {
            metrics.extend([Metric::ChosenK, Metric::KCorrect]);
        }
        metrics.extend(named);
    }
    for name in listed.unwrap_or_default() {
        if name == Metric::Seconds.name() {
            return fault(format!(
                "`{name}` differs from run to run, so it is no column; `kmodels plot` and `kmodels table` take it without being listed"
            ));
        }
        let metric = find("metrics", name, &[&Metric::BUILT_IN, named].concat())?;
        if metrics.contains(&metric) {
            return fault(format!("`{name}` is listed twice"));
        }
        metrics.push(metric);
    }
    let is_unlisted = |metric: &&Metric| metric.is_custom() && !metrics.contains(metric);
    metrics.extend(Vec::from_iter(named.iter().filter(is_unlisted)));

    let is_column = |metric: &&Metric| {
        scenarios
            .iter()
            .any(|entry| entry.values.contains_key(metric.name()))
    };
    if let Some(metric) = metrics.iter().find(is_column) {
        return fault(format!(
            "`{}` is both a metric and a key of the data; rename one",
            metric.name()
        ));
    }
    if metrics.len() > MAX_METRICS {
        return fault(format!("a study takes at most {MAX_METRICS} metrics"));
    }
    Ok(metrics)
}

pub(super) fn find(key: &str, name: &str, among: &[Metric]) -> Result<Metric, OptionError> {
    let found = among.iter().find(|metric| metric.name() == name);
    found.copied().ok_or_else(|| {
        let names: Vec<_> = among.iter().map(|metric| metric.name()).collect();
        OptionError::new(
            key,
            format!("unknown metric `{name}`; {}", suggest(name, &names)),
        )
    })
}
