//! What the terminal says of a study's results.

use std::path::Path;

use analysis::words::counted;
use montecarlo::{FigureEntry, Manifest, Results};

use crate::console;
use crate::error::{Error, Result};
use crate::r::answers;
use crate::study::scoreboard::Scoreboard;
use crate::study::troubles::{
    account_of_data, empty_cells, failure_groups, message_groups, total_failures,
};
use crate::study::{self, caveats, hints, tables, verdict};

/// How many kinds of failure, or of message, the terminal lists. The report lists more.
const MAX_LISTED: usize = 5;
/// Above this many, the methods get a column each in place of a line.
const MAX_LINES: usize = 40;

/// `work` is what the command has to say of the rows that it computed and kept.
pub(super) fn finished(results: &Results, folder: &Path, work: &[String]) -> Result {
    let manifest = results.manifest();
    total_failures(results).iter().for_each(console::trouble);
    work.iter().for_each(console::note);
    troubles(results, folder);
    if console::is_for_r() {
        return console::print(answers::of_study(results));
    }
    if let Some(shard) = manifest.shard {
        return console::print_line(format!(
            "Shard {shard} has its {} in {}. Join the shards with `kmodels merge`.",
            counted(manifest.row_count(), "row"),
            folder.display()
        ));
    }
    summary(results)?;
    let files = [
        ("Figure:", "boxplots.svg"),
        ("Report:", "report.html"),
        ("Rows:  ", "replicates.csv"),
    ];
    for (what, name) in files {
        console::print_line(format!("{what} {}", folder.join(name).display()))?;
    }
    Ok(())
}

pub(super) fn partial(results: &Results, folder: &Path, report: &Path) -> Result {
    if console::is_for_r() {
        let state = caveats::partial(results);
        return Err(Error::input(format!("{state} See {}.", report.display())));
    }
    total_failures(results).iter().for_each(console::note);
    troubles(results, folder);
    summary(results)?;
    console::print_line(caveats::partial(results))?;
    console::print_line(format!("Report: {}", report.display()))
}

/// Stored rows stay those of the inputs as they were, which a reader may not expect.
pub(super) fn edited_inputs(manifest: &Manifest, folder: &Path) {
    for input in manifest.edited_inputs(folder) {
        console::trouble(format!(
            "{input} has changed since these rows were computed; `kmodels sim` with the study's \
             config brings them up to date."
        ));
    }
}

fn summary(results: &Results) -> Result {
    let manifest = results.manifest();
    let metric = manifest.main_metric();
    console::print(match results.cells().count() {
        ..=MAX_LINES => tables::summary(results, metric).plain(),
        _ => Scoreboard::new(results, &FigureEntry::whole(manifest, metric))
            .table()
            .plain(),
    })?;
    if let Some(table) =
        study::choice_of_k(results).filter(|_| results.cells().count() <= MAX_LINES)
    {
        console::print(table.plain())?;
    }
    for sentences in [
        verdict::sentences(results),
        caveats::unevenness(manifest, metric),
    ] {
        if !sentences.is_empty() {
            sentences.iter().try_for_each(console::print_line)?;
            console::print("")?;
        }
    }
    Ok(())
}

fn troubles(results: &Results, folder: &Path) {
    let manifest = results.manifest();
    let failures = failure_groups(results);
    if !failures.is_empty() {
        let failed = failures.iter().map(|group| group.count).sum();
        console::trouble(format!(
            "{} failed, and the summaries leave them out. `kmodels sim --retry-failed` tries them again.",
            counted(failed, "row")
        ));
    }
    for group in failures.iter().take(MAX_LISTED) {
        console::trouble(format!("  {}", group.describe(manifest)));
        let command = match console::is_for_r() {
            true => Some(answers::replay_call(manifest, &group.first)),
            false => hints::generate_command(results, folder, &group.first),
        };
        if let Some(command) = command {
            console::trouble(format!("    {command}"));
        }
    }
    if let hidden @ 1.. = failures.len().saturating_sub(MAX_LISTED) {
        console::trouble(format!(
            "  The report lists {}.",
            counted(hidden, "more cause")
        ));
    }
    results.doubts().iter().for_each(console::trouble);
    account_of_data(results, 2 * MAX_LISTED)
        .iter()
        .for_each(console::trouble);
    empty_cells(results, 2 * MAX_LISTED)
        .iter()
        .for_each(console::trouble);
    for group in message_groups(results).iter().take(MAX_LISTED) {
        let (text, count) = group.commonest[0];
        console::trouble(format!(
            "{} gave a message on {} that succeeded. {count} of them said: {text}",
            manifest.methods[group.method].name,
            counted(group.rows, "row"),
        ));
    }
    caveats::of_results(results)
        .into_iter()
        .for_each(console::trouble);
}
