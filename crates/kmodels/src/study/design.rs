//! The report's account of a study: its aims, data, methods and measures.

use analysis::words::counted;
use montecarlo::Manifest;
use report::{Page, Table};
use serde_json::Value;

use super::figures::Plot;
use super::{caveats, tables};
use crate::error::Result;

/// What each key of observation does, for those that a study uses.
const OBSERVATION: [(&str, &str); 9] = [
    (
        "warp.sd",
        "each curve's time is distorted at random, and past an end it keeps the value there",
    ),
    ("jitter", "each curve has times of its own"),
    (
        "process.variance",
        "a Gaussian process is added to each curve",
    ),
    ("error", "independent normal errors are added"),
    (
        "outliers",
        "some curves are made strays, which the measures leave out",
    ),
    ("dropout", "some curves end early"),
    ("visits", "each curve is seen at a few random times"),
    ("missing", "some values are lost"),
    (
        "standardise",
        "each curve is scaled to mean 0 and standard deviation 1",
    ),
];

pub(super) fn describe(page: &mut Page, manifest: &Manifest, examples: Option<&Plot>) -> Result {
    page.heading("Aims");
    let across = match manifest.scenarios.len() {
        1 => format!("in one scenario, {}", manifest.scenario_names()[0]),
        count => format!(
            "in {count} scenarios that differ in {}",
            manifest.axes().join(", ")
        ),
    };
    let all_ordered = manifest.scenarios.iter().all(|entry| entry.is_ordered());
    page.paragraph(&format!(
        "To measure how well {} can recover the curves' true {}, {across}. Every method sees the \
         same data sets, so their differences are paired.",
        counted(manifest.methods.len(), "method"),
        if all_ordered {
            "ordered levels"
        } else {
            "groups"
        },
    ));

    page.heading("Data");
    for source in 0..manifest.sources.len() {
        describe_source(page, manifest, source);
    }
    match examples {
        Some(plot) => page.chart(plot.chart.clone(), &plot.caption)?,
        None => page.paragraph("The folder holds no example curves."),
    }
    if let Some(target) = &manifest.precision {
        page.paragraph(&caveats::stopping_rule(target));
    }
    page.folded_table(&tables::scenarios(manifest));

    page.heading("Methods");
    page.table(&Table {
        caption: String::new(),
        ..tables::methods(manifest)
    });

    page.heading("Measures");
    let measures = manifest
        .metrics
        .iter()
        .map(|metric| (metric.name().to_owned(), metric.description().to_owned()));
    page.facts(&measures.collect::<Vec<_>>());
    page.paragraph(
        "mcse is the Monte Carlo standard error of a mean. Intervals are Student's on the paired \
         differences, and are not adjusted for their number.",
    );
    Ok(())
}

fn describe_source(page: &mut Page, manifest: &Manifest, source: usize) {
    let mut facts = values_taken(manifest, source);
    let entry = &manifest.sources[source];
    let mut sentences =
        Vec::from_iter((!entry.name.is_empty()).then(|| format!("{}.", entry.name)));
    sentences.push(match manifest.account(source) {
        Some(account) => account.to_owned(),
        None => format!(
            "The curves come from a source of the kind `{}`, which is not part of kmodels.",
            entry.kind
        ),
    });
    let uses = |key: &str| {
        facts
            .iter()
            .any(|(own, values)| own == key && values != "0" && values != "false")
    };
    if entry.kind != "components" || uses("points") {
        let steps: Vec<_> = OBSERVATION
            .iter()
            .filter(|(key, _)| uses(key))
            .map(|(_, step)| *step)
            .collect();
        sentences.extend(
            (!steps.is_empty()).then(|| format!("As they are observed, {}.", steps.join("; "))),
        );
        sentences
            .push("The curves are then smoothed as `kmodels fit` would smooth them.".to_owned());
    }
    page.paragraph(&sentences.join(" "));

    let table = manifest.data_table(source);
    for (number, group) in (1..).zip(
        table
            .get("groups")
            .and_then(Value::as_array)
            .into_iter()
            .flatten(),
    ) {
        facts.push((format!("group {number}"), as_written(group)));
    }
    facts.extend(
        table
            .get("command")
            .map(|command| command.get("run").unwrap_or(command))
            .map(|command| ("command".to_owned(), as_written(command))),
    );
    facts.retain(|(key, _)| key != "name");
    page.facts(&facts);
}

/// Each column of a source, with the values that it takes.
fn values_taken(manifest: &Manifest, source: usize) -> Vec<(String, String)> {
    let mut taken: Vec<(String, Vec<String>)> = Vec::new();
    let entries = manifest
        .scenarios
        .iter()
        .filter(|entry| entry.source == source);
    for (key, value) in entries.flat_map(|entry| entry.columns()) {
        match taken.iter_mut().find(|(known, _)| *known == key) {
            Some((_, values)) if values.contains(&value) => {}
            Some((_, values)) => values.push(value),
            None => taken.push((key, vec![value])),
        }
    }
    taken
        .into_iter()
        .map(|(key, values)| (key, values.join(", ")))
        .collect()
}

fn as_written(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(words) => words.iter().map(as_written).collect::<Vec<_>>().join(" "),
        Value::Object(table) => {
            let pair = |(key, value): (&String, &Value)| match value {
                Value::Object(_) => as_written(value),
                _ => format!("{key} = {}", as_written(value)),
            };
            table.iter().map(pair).collect::<Vec<_>>().join("; ")
        }
        _ => value.to_string(),
    }
}
