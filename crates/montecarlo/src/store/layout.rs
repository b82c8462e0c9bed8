//! Where things are in a study's folder.

use std::path::{Path, PathBuf};

use crate::design::manifest::MANIFEST_FILE;

pub(super) const REPLICATES_FILE: &str = "replicates.csv";
pub(super) const MESSAGES_FILE: &str = "messages.csv";
pub(super) const TIMINGS_FILE: &str = "timings.csv";
pub(super) const REPORT_FILE: &str = "report.html";
/// Stands beside the report of an earlier, finished study, which stays until its successor is whole.
pub(super) const PARTIAL_REPORT_FILE: &str = "partial-report.html";

/// The files that are ours in any study's folder.
pub(super) const USUAL_FILES: [&str; 12] = [
    REPLICATES_FILE,
    "summary.csv",
    "differences.csv",
    TIMINGS_FILE,
    "summary.tex",
    "summary.md",
    "boxplots.svg",
    "boxplots.png",
    "examples.svg",
    "examples.png",
    REPORT_FILE,
    MANIFEST_FILE,
];

/// The program's own subfolder.
pub(super) fn work(folder: &Path) -> PathBuf {
    folder.join(".kmodels")
}

/// A fresh run's rows have a journal of their own until they are whole.
pub(super) fn journal(folder: &Path, fresh: bool) -> PathBuf {
    work(folder).join(if fresh {
        "fresh-journal.tsv"
    } else {
        "journal.tsv"
    })
}

/// Holds the files that are about to be published.
pub(super) fn staged(folder: &Path) -> PathBuf {
    work(folder).join("staged")
}

/// Lists the published files that are not among the usual ones.
pub(super) fn further_files(folder: &Path) -> PathBuf {
    work(folder).join("further-files.json")
}

/// Holds the manifest of a study from when it begins until it is published.
pub(super) fn unfinished(folder: &Path) -> PathBuf {
    work(folder).join("unfinished")
}

/// Exists if the unfinished study is a fresh run.
pub(super) fn fresh_mark(folder: &Path) -> PathBuf {
    unfinished(folder).join("fresh")
}
