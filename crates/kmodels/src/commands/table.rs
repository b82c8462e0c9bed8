use std::path::PathBuf;

use serde_json::Map;

use super::export::ExportFlags;
use crate::error::Result;

/// Write a study's table of one metric, with a row per scenario and a column per method
///
/// Each cell is a mean and its standard error. The best is marked, and so are those that are not
/// clearly behind it.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels table kmodels-study --metric ari --out ari.tex")]
pub(crate) struct Table {
    /// The study's folder
    dir: PathBuf,
    /// The file to write: .tex, .md or .csv
    #[arg(short, long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    export: ExportFlags,
}

impl Table {
    pub(crate) fn run(self) -> Result {
        self.export.write(
            &self.dir,
            &self.out,
            Map::from_iter([("kind".to_owned(), "table".into())]),
        )
    }
}
