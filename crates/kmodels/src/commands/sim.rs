use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use analysis::words::counted;
use indicatif::{ProgressBar, ProgressStyle};
use montecarlo::{Folder, Manifest, Progress, Results, Run, Shard, Study};

use super::announce;
use crate::arguments::StudyFlags;
use crate::error::Result;
use crate::study::{self, caveats, tables};
use crate::{console, signals};

/// Run a simulation study, or carry on with one
///
/// Rows that the folder already holds are kept, once a few of them have been computed again as a
/// check. So only what is missing or has changed is computed.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels sim --q 0.025
  kmodels sim study.toml --set data.n=100,400 --replicates 200 --out sizes")]
pub(crate) struct Sim {
    /// The study's folder
    #[arg(short, long, value_name = "DIR", default_value = "kmodels-study")]
    out: PathBuf,
    /// Run part I of N, to be joined by `kmodels merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Compute all of this study's rows again; the old results stay until the new ones are whole
    #[arg(long)]
    fresh: bool,
    /// Compute the rows that failed again
    #[arg(long)]
    retry_failed: bool,
    /// Show the scenarios and the amount of work, and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    study: StudyFlags,
}

impl Sim {
    pub(crate) fn run(self) -> Result {
        let mut study = self.study.load()?;
        if let Some(shard) = self.shard {
            study.set_shard(shard)?;
        }
        if self.dry_run {
            return self.describe(study.manifest());
        }
        let folder = Folder::open(&self.out, self.fresh)?;
        let (results, progress) = self.compute(&study, &folder)?;
        study::publish(&results, folder, &self.out)?;
        let work = work_saved(progress, results.manifest().row_count());
        announce::finished(&results, &self.out, &work)
    }

    fn describe(&self, manifest: &Manifest) -> Result {
        let count = if self.retry_failed {
            Folder::missing_or_failed_rows
        } else {
            Folder::missing_rows
        };
        let missing = count(&self.out, manifest, self.fresh)?;
        console::print(tables::scenarios(manifest).plain())?;
        console::print(tables::methods(manifest).plain())?;
        let rows = manifest.row_count();
        console::print_line(format!(
            "{} and {} make {rows} rows: {missing} to compute, {} already in {}.",
            counted(manifest.scenarios.len(), "scenario"),
            counted(manifest.methods.len(), "method"),
            rows - missing,
            self.out.display(),
        ))?;
        match &manifest.precision {
            Some(target) => console::print(caveats::stopping_rule(target)),
            None => Ok(()),
        }
    }

    fn compute(&self, study: &Study, folder: &Folder) -> Result<(Results, Progress)> {
        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} rows, {eta} left");
        let bar =
            ProgressBar::no_length().with_style(style.unwrap_or(ProgressStyle::default_bar()));
        let latest = Mutex::new(Progress::default());
        let show = |progress: Progress| {
            if bar.length() != Some(progress.total as u64) {
                bar.set_length(progress.total as u64);
            }
            bar.set_position(progress.done as u64);
            let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
            let percent = |progress: &Progress| 100 * progress.done / progress.total.max(1);
            if console::is_for_r() && percent(&progress) != percent(&latest) {
                console::progress(progress.done, progress.total);
            }
            *latest = progress;
        };
        let results = Run::new(study)
            .folder(folder)
            .retry_failed(self.retry_failed)
            .cancel(signals::cancel_on_signal())
            .on_notice(&|notice| bar.suspend(|| console::note(notice)))
            .on_progress(&show)
            .finish();
        bar.finish_and_clear();
        Ok((
            results?,
            latest.into_inner().unwrap_or_else(PoisonError::into_inner),
        ))
    }
}

fn work_saved(progress: Progress, rows: usize) -> Vec<String> {
    let computed = progress.done - progress.rescored;
    let mut sentences = Vec::new();
    if computed < rows {
        let kept = rows - computed;
        let computed = counted(computed, "row");
        sentences.push(format!(
            "Computed {computed}, and kept {kept} that were there."
        ));
    }
    if progress.rescored > 0 {
        let rescored = counted(progress.rescored, "row");
        sentences.push(format!(
            "Scored {rescored} again from their stored labels, with no method run."
        ));
    }
    sentences
}
