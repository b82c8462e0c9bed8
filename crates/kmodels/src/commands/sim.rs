use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::{ProgressBar, ProgressStyle};
use montecarlo::{Folder, Manifest, Results, Shard, Study};

use crate::arguments::StudyFlags;
use crate::console::{self, counted};
use crate::failure::Outcome;
use crate::study::{self, tables};

/// Run a simulation study, or carry on with one
///
/// Rows that the folder already holds are kept, so only what is missing is computed.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels sim --q 0.025
  kmodels sim study.toml --set data.n=100,400 --replicates 200 --out sizes")]
pub(crate) struct Sim {
    /// The study's folder
    #[arg(long, value_name = "DIR", default_value = "kmodels-study")]
    out: PathBuf,
    /// Run part I of N, to be joined by `kmodels merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Compute every row again; the old results stay until the new ones are whole
    #[arg(long)]
    fresh: bool,
    /// Show the scenarios and the amount of work, and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    study: StudyFlags,
}

impl Sim {
    pub(crate) fn run(self) -> Outcome {
        let mut study = self.study.load()?;
        if let Some(shard) = self.shard {
            study.set_shard(shard)?;
        }
        if self.dry_run {
            return self.describe(study.manifest());
        }
        let folder = Folder::open(&self.out, self.fresh)?;
        let results = compute(study, &folder)?;
        study::publish(&results, folder, &self.out)
    }

    fn describe(&self, manifest: &Manifest) -> Outcome {
        let missing = Folder::missing_rows(&self.out, manifest, self.fresh)?;
        console::print(tables::scenarios(manifest).plain())?;
        console::print(tables::methods(manifest).plain())?;
        let (rows, out) = (manifest.row_count(), self.out.display());
        let (scenarios, methods) = (manifest.scenarios.len(), manifest.methods.len());
        console::print(console::one_line(format!(
            "{} and {} make {rows} rows: {missing} to compute, {} already in {out}.",
            counted(scenarios, "scenario"),
            counted(methods, "method"),
            rows - missing,
        )))?;
        manifest.precision.map_or(Ok(()), |target| {
            console::print(study::stopping_rule(&target))
        })
    }
}

/// Takes the study, so that its external programs have ended on return.
fn compute(study: Study, folder: &Folder) -> Outcome<Results> {
    let mut asked_before = false;
    // Without a handler Ctrl-C still loses nothing: it only skips the message.
    let _ = ctrlc::set_handler(move || {
        montecarlo::interrupt();
        if std::mem::replace(&mut asked_before, true) {
            std::process::exit(130);
        }
    });
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} rows, {eta} left");
    let bar = ProgressBar::no_length().with_style(style.unwrap_or(ProgressStyle::default_bar()));
    let computed = AtomicUsize::new(0);
    let results = montecarlo::run(&study, folder, &|progress| {
        if bar.length() != Some(progress.total as u64) {
            bar.set_length(progress.total as u64);
        }
        bar.set_position(progress.done as u64);
        computed.store(progress.done, Ordering::Relaxed);
    });
    bar.finish_and_clear();
    let (results, computed) = (results?, computed.into_inner());
    let kept = results.manifest().row_count() - computed;
    if kept > 0 {
        console::note(format!(
            "Computed {}, and kept {kept} that were there.",
            counted(computed, "row")
        ));
    }
    Ok(results)
}
