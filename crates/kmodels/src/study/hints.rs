//! Commands that a study suggests.

use std::path::Path;

use montecarlo::{Failure, Manifest, Results};

use crate::text::shell_words;

/// The flags that pick one scenario out of a study.
pub(crate) fn scenario_flags(manifest: &Manifest, scenario: usize) -> Vec<String> {
    let values = manifest.coordinates().swap_remove(scenario).into_iter();
    values
        .flat_map(|(key, value)| ["--where".to_owned(), format!("{key}={value}")])
        .collect()
}

fn manifest_path(folder: &Path) -> String {
    folder.join("manifest.json").to_string_lossy().into_owned()
}

pub(super) fn repeat_command(folder: &Path) -> String {
    shell_words(&["kmodels", "sim", &manifest_path(folder), "--out", "repeat"])
}

/// The command that writes the data set on which a method failed. An unfinished study has no
/// manifest to give it.
pub(crate) fn generate_command(
    results: &Results,
    folder: &Path,
    failure: &Failure<'_>,
) -> Option<String> {
    let mut words = vec![
        "kmodels".to_owned(),
        "generate".to_owned(),
        manifest_path(folder),
    ];
    words.extend(scenario_flags(results.manifest(), failure.scenario));
    words.extend(
        [
            "--replicate",
            &failure.replicate.to_string(),
            "--out",
            "failed-data",
        ]
        .map(String::from),
    );
    (results.missing_rows() == 0).then(|| shell_words(&words))
}
