use std::path::PathBuf;

use analysis::words::counted;
use montecarlo::Replay;

use crate::arguments::{WhereFlags, select_methods};
use crate::error::Result;
use crate::study::{self, label_table};
use crate::{console, output};

/// Print a study's labels beside the truth, as tidy CSV
///
/// There is a row for each curve of each data set and method. An empty label is a curve that was
/// left unassigned, and an empty truth one that has no true group. Failed rows are left out.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels labels kmodels-study > labels.csv
  kmodels labels kmodels-study --method pam --replicate 17 --where q=0.025")]
pub(crate) struct Labels {
    /// The study's folder
    dir: PathBuf,
    /// Only this method, by its name in the tables; may be repeated
    #[arg(long, value_name = "M")]
    method: Vec<String>,
    /// Only these replicates, with commas
    #[arg(long, value_name = "R", value_delimiter = ',')]
    replicate: Vec<usize>,
    #[command(flatten)]
    scenarios: WhereFlags,
}

impl Labels {
    pub(crate) fn run(self) -> Result {
        let results = study::read_latest(&self.dir)?;
        let manifest = results.manifest();
        let scenarios = self.scenarios.select(manifest)?;
        let methods = select_methods(manifest, &self.method)?;
        for &replicate in &self.replicate {
            study::require_replicate(manifest, &scenarios, replicate)?;
        }
        let mut replay = Replay::new(&results, &self.dir)?;
        let mut header = Some(label_table::header(manifest));
        let [mut were_run, mut differ] = [0; 2];
        for scenario in scenarios {
            let is_wanted =
                |replicate: &usize| self.replicate.is_empty() || self.replicate.contains(replicate);
            for replicate in manifest.replicates(scenario).filter(is_wanted) {
                let has_labels = |&method: &usize| {
                    results
                        .row(scenario, method, replicate)
                        .is_some_and(|row| row.failure().is_none())
                };
                let labelled: Vec<_> = methods.iter().copied().filter(has_labels).collect();
                if labelled.is_empty() {
                    continue;
                }
                let (drawn, replayed) = replay.whole_replicate(scenario, replicate, &labelled)?;
                were_run += replayed.iter().filter(|row| row.was_run).count();
                differ += replayed.iter().filter(|row| row.differs).count();
                let rows = label_table::rows(manifest, scenario, replicate, &drawn, &replayed);
                console::stream(|out| {
                    output::write_rows(out, header.take().into_iter().chain(rows))
                })?;
            }
        }
        console::stream(|out| output::write_rows(out, header))?;
        if were_run > 0 {
            console::note(format!(
                "{} had no stored labels, so their methods ran again.",
                counted(were_run, "row")
            ));
        }
        if differ > 0 {
            console::warning(format!(
                "{} did not give the stored scores. {}",
                counted(differ, "row"),
                label_table::WHY_SCORES_DIFFER
            ));
        }
        if results.missing_rows() > 0 {
            console::note(study::caveats::partial(&results));
        }
        Ok(())
    }
}
