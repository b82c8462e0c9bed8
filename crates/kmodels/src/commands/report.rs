use std::path::PathBuf;

use montecarlo::{Folder, Manifest, Results};

use crate::failure::Outcome;

/// Redraw a study's figures and tables from its stored rows
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels report kmodels-study")]
pub(crate) struct Report {
    /// The study's folder
    dir: PathBuf,
}

impl Report {
    pub(crate) fn run(self) -> Outcome {
        // Opening a folder creates it, which a mistyped name must not.
        Manifest::read(&self.dir)?;
        let folder = Folder::open(&self.dir, false)?;
        crate::study::redraw(&Results::read_whole(&self.dir)?, folder, &self.dir)
    }
}
