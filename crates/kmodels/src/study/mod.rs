//! What a finished study shows: its files, and its lines on the terminal.

pub(crate) mod figures;
mod page;
pub(crate) mod tables;

use std::path::Path;

use clusterers::MOST_EXACT_CURVES;
use montecarlo::{Failure as FailedRow, Folder, Manifest, Precision, Results};
use report::Figure;

use crate::console::{self, counted, one_line, shell_words};
use crate::failure::Outcome;

/// How many kinds of failure the terminal lists. The report lists more.
const FAILURES_SHOWN: usize = 5;

/// Writes all of a study's files, and tells the user what came out.
pub(crate) fn publish(results: &Results, folder: Folder, path: &Path) -> Outcome {
    let (rows, rest) = rayon::join(
        || folder.stage_rows(results),
        || stage_derived(results, &folder, path),
    );
    rows?;
    rest?;
    folder.publish()?;
    announce(results, path)
}

/// As [`publish`], but leaves the rows and the manifest as they are.
pub(crate) fn redraw(results: &Results, folder: Folder, path: &Path) -> Outcome {
    stage_derived(results, &folder, path)?;
    folder.publish()?;
    announce(results, path)
}

fn stage_derived(results: &Results, folder: &Folder, path: &Path) -> Outcome {
    let manifest = results.manifest();
    if manifest.shard.is_some() {
        return Ok(());
    }
    let stage = |name: &str, bytes: &[u8]| Ok(folder.stage(name, |out| out.write_all(bytes))?);
    let stage_png = |name: &str, figure: &Figure| stage(name, &figure.png()?);
    let boxplots = figures::boxplots(results, manifest.main_metric());
    let examples = figures::examples(manifest)?;
    let stage_texts = || {
        folder.stage_summaries(results)?;
        let summary = tables::summary(results, manifest.main_metric());
        stage("summary.tex", summary.latex().as_bytes())?;
        stage("summary.md", summary.markdown().as_bytes())?;
        let (boxplots_svg, examples_svg) = (boxplots.svg()?, examples.svg()?);
        stage("boxplots.svg", boxplots_svg.as_bytes())?;
        stage("examples.svg", examples_svg.as_bytes())?;
        stage(
            "report.html",
            page::html(results, path, &boxplots_svg, &examples_svg)?.as_bytes(),
        )?;
        stage_png("boxplots.png", &boxplots)
    };
    let (picture, texts): (Outcome, Outcome) =
        rayon::join(|| stage_png("examples.png", &examples), stage_texts);
    picture.and(texts)
}

fn announce(results: &Results, path: &Path) -> Outcome {
    let manifest = results.manifest();
    let groups = failure_groups(results);
    if !groups.is_empty() {
        let failed: usize = groups.iter().map(|group| group.count).sum();
        console::note(format!(
            "{} failed, and the summaries leave them out.",
            counted(failed, "row")
        ));
    }
    let names = manifest.scenario_names();
    for FailureGroup { first, count } in groups.iter().take(FAILURES_SHOWN) {
        let (method, scenario) = (&manifest.methods[first.method].name, &names[first.scenario]);
        console::note(format!(
            "  {method} failed {} at {scenario}: {}",
            counted(*count, "time"),
            first.message
        ));
        console::note(format!("    {}", generate_command(manifest, path, first)));
    }
    caveats(results).for_each(console::note);
    if let Some(shard) = manifest.shard {
        let rows = counted(manifest.row_count(), "row");
        let line = format!(
            "Shard {shard} has its {rows} in {}. Join the shards with `kmodels merge`.",
            path.display()
        );
        return console::print(one_line(line));
    }
    console::print(tables::summary(results, manifest.main_metric()).plain())?;
    for (what, name) in [
        ("Boxplots:", "boxplots.svg"),
        ("Report:  ", "report.html"),
        ("Rows:    ", "replicates.csv"),
    ] {
        console::print(one_line(format!("{what} {}", path.join(name).display())))?;
    }
    Ok(())
}

/// The failures of one method in one scenario.
struct FailureGroup<'a> {
    first: FailedRow<'a>,
    count: usize,
}

fn failure_groups(results: &Results) -> Vec<FailureGroup<'_>> {
    let mut groups: Vec<FailureGroup<'_>> = Vec::new();
    let cell = |row: &FailedRow<'_>| (row.scenario, row.method);
    for failure in results.failures() {
        match groups
            .last_mut()
            .filter(|group| cell(&group.first) == cell(&failure))
        {
            Some(group) => group.count += 1,
            None => groups.push(FailureGroup {
                first: failure,
                count: 1,
            }),
        }
    }
    groups
}

/// The flags that pick one scenario out of a study.
pub(crate) fn scenario_flags(manifest: &Manifest, scenario: usize) -> Vec<String> {
    let values = manifest.coordinates().swap_remove(scenario).into_iter();
    values
        .flat_map(|(key, value)| ["--set".to_owned(), format!("data.{key}={value}")])
        .collect()
}

fn manifest_path(folder: &Path) -> String {
    folder.join("manifest.json").to_string_lossy().into_owned()
}

/// The command that writes the data set on which a method failed.
fn generate_command(manifest: &Manifest, folder: &Path, failure: &FailedRow<'_>) -> String {
    let mut words = vec![
        "kmodels".to_owned(),
        "generate".to_owned(),
        manifest_path(folder),
    ];
    words.extend(scenario_flags(manifest, failure.scenario));
    words.extend(
        [
            "--replicate",
            &failure.replicate.to_string(),
            "--out",
            "failed-data",
        ]
        .map(String::from),
    );
    shell_words(&words)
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

/// What a reader of the tables must know.
fn caveats(results: &Results) -> impl Iterator<Item = String> {
    let sampled = results
        .manifest()
        .scenarios
        .iter()
        .any(|entry| entry.data.n > MOST_EXACT_CURVES);
    let sampling =
        format!("Above {MOST_EXACT_CURVES} curves, PAM and the silhouette work from samples.");
    precision_shortfall(results)
        .into_iter()
        .chain(sampled.then_some(sampling))
}

fn precision_shortfall(results: &Results) -> Option<String> {
    let names = results.manifest().scenario_names();
    let short: Vec<_> = results
        .imprecise_scenarios()
        .into_iter()
        .map(|s| format!("({})", names[s]))
        .collect();
    (!short.is_empty()).then(|| {
        format!(
            "`max_replicates` was reached before `target_mcse` at {}.",
            console::some_of(&short)
        )
    })
}
