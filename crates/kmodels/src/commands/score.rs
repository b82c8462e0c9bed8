use std::path::PathBuf;

use crate::console;
use crate::failure::Outcome;
use crate::truth::{self, Truth};

/// Score labels against the truth, as JSON
///
/// Both files have the columns id and level, and are matched by id.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels score data/truth.csv kmodels-fit/labels.csv")]
pub(crate) struct Score {
    /// The true levels
    truth: PathBuf,
    /// The estimated levels
    labels: PathBuf,
}

impl Score {
    pub(crate) fn run(self) -> Outcome {
        let (ids, levels): (Vec<_>, Vec<_>) = truth::read_levels(&self.labels)?.into_iter().unzip();
        let truth = Truth::read(&self.truth, &ids)?;
        let agreement = truth.agreement(|curve| levels[curve])?;
        let permuted = agreement
            .permuted_correlation()
            .inspect_err(|cause| console::note(cause));
        let scores = serde_json::json!({
            "correlation": agreement.correlation(),
            "permuted_correlation": permuted.ok(),
            "ari": agreement.ari(),
            "curves": truth.count(),
        });
        console::print(format!("{scores:#}"))
    }
}
