use std::path::PathBuf;

use curve_io::LevelSource;

use crate::arguments::read_levels;
use crate::console;
use crate::error::Result;
use crate::truth::Truth;

/// Score labels against the truth, as JSON
///
/// Both files have the columns id and level, and are matched by id. The correlation is in the order
/// that the labels are numbered in. In a study, an unordered method's `correlation` is its
/// `permuted_correlation`.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels score data/truth.csv kmodels-fit/labels.csv")]
pub(crate) struct Score {
    /// The true levels
    truth: PathBuf,
    /// The estimated levels
    labels: PathBuf,
    /// The column of the truth file that holds the levels
    #[arg(long, value_name = "NAME")]
    truth_column: Option<String>,
}

impl Score {
    pub(crate) fn run(self) -> Result {
        let labels = curve_io::read_levels(&self.labels)?;
        labels.notes.iter().for_each(console::note);
        let (ids, levels): (Vec<_>, Vec<_>) = labels.rows.into_iter().unzip();
        let source = LevelSource::default()
            .file(&*self.truth)
            .column(self.truth_column.as_deref());
        let truth = Truth::new(read_levels(source, &ids)?);
        let agreement = truth.agreement(|curve| levels[curve])?;
        let permuted = agreement
            .permuted_correlation()
            .inspect_err(|cause| console::note(cause));
        let scores = serde_json::json!({
            "correlation": agreement.correlation(),
            "correlation_is": "in the labels' own order, as a study scores an ordered method; \
                a study's correlation for an unordered method is permuted_correlation",
            "permuted_correlation": permuted.ok(),
            "ari": agreement.ari(),
            "nmi": agreement.nmi(),
            "error_rate": agreement.error_rate(),
            "curves": truth.count(),
        });
        console::print(format!("{scores:#}"))
    }
}
