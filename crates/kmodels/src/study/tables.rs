//! A study's tables for reading. The CSV files hold the full digits.

use analysis::numbers::{quantile, sorted};
use analysis::words::significant;
use montecarlo::{Manifest, Metric, Results};
use report::Table;

use crate::text::fixed;

const MAX_DECIMALS: usize = 20;

/// A table whose rows start with their scenario's values on the study's axes.
fn by_scenario(
    manifest: &Manifest,
    caption: String,
    columns: &[&str],
    rows: impl Iterator<Item = (usize, Vec<String>)>,
) -> Table {
    let coordinates = manifest.coordinates();
    let values = |scenario: usize| coordinates[scenario].iter().map(|(_, value)| value.clone());
    Table {
        caption,
        header: manifest
            .axes()
            .into_iter()
            .chain(columns.iter().map(|&name| name.into()))
            .collect(),
        rows: rows
            .map(|(scenario, cells)| values(scenario).chain(cells).collect())
            .collect(),
    }
}

/// Three decimals suit scores between 0 and 1, and larger values need fewer. Without a fixed range,
/// the smallest mean keeps two digits.
pub(super) fn decimals(metric: Metric, means: impl Iterator<Item = f64>) -> usize {
    let sizes = sorted(means.map(f64::abs).filter(|size| size.is_finite()));
    let usual = match quantile(&sizes, 0.5) {
        100.0.. => 1,
        10.0.. => 2,
        _ => 3,
    };
    let smallest = sizes
        .iter()
        .find(|&&size| size > 0.0 && metric.bounds().1.is_infinite());
    smallest.map_or(usual, |size| {
        usual
            .max((1.0 - size.log10().floor()) as usize)
            .min(MAX_DECIMALS)
    })
}

/// Those of a whole study's quartiles. Its means get one more.
fn study_decimals(results: &Results, metric: Metric) -> usize {
    let mean = |(scenario, method)| results.summary(scenario, method, metric).mean;
    let means = results
        .cells()
        .filter(|_| metric.bounds().1.is_infinite())
        .map(mean);
    decimals(metric, means).max(3)
}

pub(crate) fn scenarios(manifest: &Manifest) -> Table {
    let rows = (0..manifest.scenarios.len())
        .map(|s| (s, vec![manifest.replicates(s).count().to_string()]));
    by_scenario(manifest, "Scenarios".into(), &["replicates"], rows)
}

pub(crate) fn methods(manifest: &Manifest) -> Table {
    let row = |method: &montecarlo::MethodEntry| {
        let options: Vec<_> = method
            .options
            .iter()
            .map(|(key, value)| format!("{key} = {value}"))
            .collect();
        vec![method.name.clone(), method.kind.clone(), options.join(", ")]
    };
    Table {
        caption: "Methods".into(),
        header: ["method", "kind", "options"].map(String::from).into(),
        rows: manifest.methods.iter().map(row).collect(),
    }
}

pub(crate) fn summary(results: &Results, metric: Metric) -> Table {
    let manifest = results.manifest();
    let decimals = study_decimals(results, metric);
    let rows = results.cells().map(|(scenario, method)| {
        let summary = results.summary(scenario, method, metric);
        let [_, q1, median, q3, _] = summary.quartiles.map(|value| fixed(value, decimals));
        let [replicates, failed] =
            [summary.replicates, summary.failed].map(|count| count.to_string());
        let name = manifest.methods[method].name.clone();
        (
            scenario,
            vec![
                name,
                median,
                q1,
                q3,
                fixed(summary.mean, decimals + 1),
                fixed(summary.mcse, decimals + 1),
                replicates,
                failed,
            ],
        )
    });
    let columns = [
        "method",
        "median",
        "q1",
        "q3",
        "mean",
        "mcse",
        "replicates",
        "failed",
    ];
    by_scenario(manifest, metric.label().into(), &columns, rows)
}

/// The first method against each of the others.
pub(super) fn differences(results: &Results, metric: Metric) -> Table {
    let manifest = results.manifest();
    let decimals = study_decimals(results, metric);
    let rows = results
        .cells()
        .filter(|&(_, method)| method > 0)
        .map(|(scenario, method)| {
            let found = results.difference(scenario, (0, method), metric);
            let interval = format!(
                "{} to {}",
                fixed(found.interval.0, decimals + 1),
                fixed(found.interval.1, decimals + 1)
            );
            let [pairs, failed] = [found.pairs, found.failed].map(|count| count.to_string());
            let name = manifest.methods[method].name.clone();
            (
                scenario,
                vec![
                    name,
                    fixed(found.mean, decimals + 1),
                    fixed(found.mcse, decimals + 1),
                    interval,
                    pairs,
                    failed,
                ],
            )
        });
    let caption = format!(
        "{}: {} less each other method",
        metric.label(),
        manifest.methods[0].name
    );
    by_scenario(
        manifest,
        caption,
        &[
            "versus",
            "difference",
            "mcse",
            "95% interval",
            "pairs",
            "failed",
        ],
        rows,
    )
}

pub(super) fn timings(results: &Results) -> Table {
    let manifest = results.manifest();
    let names: Vec<_> = manifest
        .methods
        .iter()
        .map(|method| method.name.as_str())
        .collect();
    let rows = (0..manifest.scenarios.len()).map(|scenario| {
        let milliseconds = |m| {
            results
                .mean_seconds(scenario, m)
                .map_or(f64::NAN, |s| 1000.0 * s)
        };
        (
            scenario,
            (0..names.len())
                .map(|method| significant(milliseconds(method)))
                .collect(),
        )
    });
    by_scenario(
        manifest,
        "Mean milliseconds per data set".into(),
        &names,
        rows,
    )
}
