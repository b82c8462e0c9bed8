//! What the terminal says of a study's results.

use std::path::Path;

use analysis::words::counted;
use montecarlo::{FigureEntry, Manifest, Results};

use crate::console;
use crate::error::Result;
use crate::study::scoreboard::Scoreboard;
use crate::study::troubles::{
    account_of_data, empty_cells, failure_groups, message_groups, total_failures,
};
use crate::study::{self, caveats, hints, tables, verdict};

/// How many kinds of failure, or of message, the terminal lists. The report lists more.
const MOST_LISTED: usize = 5;
/// Above this many, the methods get a column each in place of a line.
const MOST_LINES: usize = 40;

/// `work` is what the command has to say of the rows that it computed and kept.
pub(super) fn finished(results: &Results, folder: &Path, work: &[String]) -> Result {
    let manifest = results.manifest();
    total_failures(results)
        .iter()
        .chain(work)
        .for_each(console::note);
    troubles(results, folder);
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
    total_failures(results).iter().for_each(console::note);
    troubles(results, folder);
    summary(results)?;
    console::print_line(caveats::partial(results))?;
    console::print_line(format!("Report: {}", report.display()))
}

/// Stored rows stay those of the inputs as they were, which a reader may not expect.
pub(super) fn edited_inputs(manifest: &Manifest, folder: &Path) {
    for input in manifest.edited_inputs(folder) {
        console::note(format!(
            "{input} has changed since these rows were computed; `kmodels sim` with the study's \
             config brings them up to date."
        ));
    }
}

fn summary(results: &Results) -> Result {
    let manifest = results.manifest();
    let metric = manifest.main_metric();
    console::print(match results.cells().count() {
        ..=MOST_LINES => tables::summary(results, metric).plain(),
        _ => Scoreboard::new(results, &FigureEntry::whole(manifest, metric))
            .table()
            .plain(),
    })?;
    if let Some(table) =
        study::choice_of_k(results).filter(|_| results.cells().count() <= MOST_LINES)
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
        console::note(format!(
            "{} failed, and the summaries leave them out. `kmodels sim --retry-failed` tries them again.",
            counted(failed, "row")
        ));
    }
    for group in failures.iter().take(MOST_LISTED) {
        console::note(format!("  {}", group.describe(manifest)));
        if let Some(command) = hints::generate_command(results, folder, &group.first) {
            console::note(format!("    {command}"));
        }
    }
    if let hidden @ 1.. = failures.len().saturating_sub(MOST_LISTED) {
        console::note(format!(
            "  The report lists {}.",
            counted(hidden, "more cause")
        ));
    }
    results.doubts().iter().for_each(console::note);
    account_of_data(results, 2 * MOST_LISTED)
        .iter()
        .for_each(console::note);
    empty_cells(results, 2 * MOST_LISTED)
        .iter()
        .for_each(console::note);
    for group in message_groups(results).iter().take(MOST_LISTED) {
        let (text, count) = group.commonest[0];
        console::note(format!(
            "{} gave a message on {} that succeeded. {count} of them said: {text}",
            manifest.methods[group.method].name,
            counted(group.rows, "row"),
        ));
    }
    caveats::of_results(results)
        .into_iter()
        .for_each(console::note);
}
