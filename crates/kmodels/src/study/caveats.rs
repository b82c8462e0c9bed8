//! What a reader of a study's tables must know.

use analysis::words::{counted, some_of};
use clusterers::MOST_EXACT_CURVES;
use montecarlo::{FigureEntry, Manifest, MethodEntry, Metric, Precision, Results};

use crate::text::listed;

pub(crate) fn of_results(results: &Results) -> Vec<String> {
    let found = [
        lack_of_values(results),
        precision_shortfall(results),
        sampling(results.manifest()),
    ];
    found.into_iter().flatten().collect()
}

/// The methods that have rows without the main metric, although they did not fail.
fn lack_of_values(results: &Results) -> Option<String> {
    let manifest = results.manifest();
    let metric = manifest.main_metric();
    let scenarios = 0..manifest.scenarios.len();
    let lacking = manifest
        .methods
        .iter()
        .enumerate()
        .filter_map(|(method, entry)| {
            let empty = scenarios
                .clone()
                .map(|scenario| empty_rows(results, scenario, method, metric));
            let count = Some(empty.sum::<usize>()).filter(|&count| count > 0)?;
            Some(format!("{} of {}", counted(count, "row"), entry.name))
        });
    let lacking: Vec<_> = lacking.collect();
    (!lacking.is_empty()).then(|| {
        let rows = listed(lacking.into_iter());
        format!(
            "The summaries leave out {rows}, in which {} is empty.",
            metric.name()
        )
    })
}

/// How many rows succeeded, and have no value of a metric.
pub(super) fn empty_rows(
    results: &Results,
    scenario: usize,
    method: usize,
    metric: Metric,
) -> usize {
    // A program's first answer has no time that counts, and is no gap.
    let rows = results
        .rows(scenario, method)
        .filter(|_| metric != Metric::Seconds);
    rows.filter(|(_, row)| row.failure().is_none() && row.value(metric).is_none())
        .count()
}

/// For each of a figure's methods that has failed rows there, their number.
pub(super) fn failed_rows(results: &Results, entry: &FigureEntry) -> Vec<(usize, usize)> {
    let count = |&method: &usize| {
        let rows = entry
            .scenarios
            .iter()
            .flat_map(|&scenario| results.rows(scenario, method));
        (
            method,
            rows.filter(|(_, row)| row.failure().is_some()).count(),
        )
    };
    entry
        .methods
        .iter()
        .map(count)
        .filter(|&(_, failed)| failed > 0)
        .collect()
}

/// What a title gains where rows failed, since it is all of a caption that a figure's own file has.
pub(super) fn without_failed(results: &Results, entry: &FigureEntry) -> String {
    match failed_rows(results, entry)
        .iter()
        .map(|(_, count)| count)
        .sum()
    {
        0 => String::new(),
        all => format!(" (without {})", counted(all, "failed row")),
    }
}

/// What a table's caption gains where rows failed or are missing.
pub(super) fn left_out(results: &Results, entry: &FigureEntry) -> String {
    let mut sentences = match failed_rows(results, entry)
        .iter()
        .map(|(_, count)| count)
        .sum::<usize>()
    {
        0 => String::new(),
        failed => format!(" Failed rows, {failed} in all, are left out."),
    };
    if results.missing_rows() > 0 {
        sentences += " Partial results.";
    }
    sentences
}

fn precision_shortfall(results: &Results) -> Option<String> {
    let manifest = results.manifest();
    let cap = manifest.precision?.max_replicates;
    let names = manifest.scenario_names();
    let capped = results
        .imprecise_scenarios()
        .into_iter()
        .filter(|&scenario| manifest.scenarios[scenario].replicates == cap);
    let short: Vec<_> = capped
        .map(|scenario| format!("({})", names[scenario]))
        .collect();
    (!short.is_empty()).then(|| {
        format!(
            "`max_replicates` was reached before `target_mcse` at {}.",
            some_of(&short)
        )
    })
}

fn sampling(manifest: &Manifest) -> Option<String> {
    let mut sizes = manifest
        .scenarios
        .iter()
        .filter_map(|entry| entry.value("n").parse::<usize>().ok());
    sizes.any(|n| n > MOST_EXACT_CURVES).then(|| {
        format!("Above {MOST_EXACT_CURVES} curves, PAM and the silhouette work from samples.")
    })
}

/// Ways in which a correlation favours some methods by how it is defined.
pub(crate) fn unevenness(manifest: &Manifest, metric: Metric) -> Vec<String> {
    let with_order = |ordered: bool| {
        let methods = manifest
            .methods
            .iter()
            .filter(|method| method.is_ordered() == Some(ordered));
        methods
            .map(|method| method.name.clone())
            .collect::<Vec<_>>()
    };
    let unordered = with_order(false);
    let mut sentences = Vec::new();
    if metric == Metric::Correlation && !unordered.is_empty() {
        let rest = match with_order(true).as_slice() {
            [] => String::new(),
            ordered => format!(
                " That is uneven, since the order of {} is scored as it stands.",
                listed(ordered.iter().cloned())
            ),
        };
        sentences.push(format!(
            "The correlation of {} is in the best order of the clusters, picked with the truth in \
             hand.{rest} The metric ordered_correlation gives no method that help.",
            listed(unordered.into_iter())
        ));
    }
    let k = |method: &MethodEntry| method.options.get("k").cloned();
    if metric.needs_order()
        && manifest
            .methods
            .iter()
            .any(|method| k(method) != k(&manifest.methods[0]))
    {
        sentences.push(format!(
            "The methods are asked for different numbers of clusters, which is uneven: more \
             clusters can raise {} while the partition gets worse. The metric ari does not reward them.",
            metric.name()
        ));
    }
    let told = manifest.methods.iter().filter(|method| k(method).is_none());
    let told: Vec<String> = told.map(|method| method.name.clone()).collect();
    if !told.is_empty()
        && manifest.methods.iter().any(MethodEntry::chooses_k)
        && metric != Metric::Seconds
    {
        sentences.push(format!(
            "The true K is given to {}, and others must find it.",
            listed(told.into_iter())
        ));
    }
    sentences
}

pub(crate) fn partial(results: &Results) -> String {
    let rows = results.manifest().row_count();
    format!(
        "Partial results: the study is still running or was stopped, with {} of its {rows} rows \
         done. Everything shown may change.",
        rows - results.missing_rows()
    )
}

pub(crate) fn stopping_rule(target: &Precision) -> String {
    format!(
        "Each scenario gains {} replicates at a time, up to {}, until every method's mean {} has a \
         Monte Carlo standard error of at most {}.",
        target.batch,
        target.max_replicates,
        target.target_metric.name(),
        target.target_mcse,
    )
}
