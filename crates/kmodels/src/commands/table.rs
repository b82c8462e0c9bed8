use std::path::PathBuf;

use serde_json::json;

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
    /// A metric's means, or how often each K was chosen
    #[arg(long, value_parser = ["table", "k"], default_value = "table")]
    kind: String,
    /// The caption, in place of the metric's name
    #[arg(long, value_name = "TEXT")]
    caption: Option<String>,
    /// The label for LaTeX's \ref
    #[arg(long, value_name = "KEY")]
    label: Option<String>,
    #[command(flatten)]
    export: ExportFlags,
}

impl Table {
    pub(crate) fn run(self) -> Result {
        let keys = [
            ("kind", json!(self.kind)),
            ("caption", json!(self.caption)),
            ("label", json!(self.label)),
        ];
        self.export.write(&self.dir, &self.out, &keys)
    }
}
