use std::path::PathBuf;

use serde_json::json;

use super::export::ExportFlags;
use crate::error::Result;

/// Draw a figure of any metric from a study's stored rows
///
/// An axis is a key that the study sweeps, of its data or of a method.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels plot kmodels-study --kind lines --x q --rows noise --columns n --out means.pdf
  kmodels plot kmodels-study --kind boxes --metric ari --where n=200 --width 85 --out boxes.pdf")]
pub(crate) struct Plot {
    /// The study's folder
    dir: PathBuf,
    /// The file to write: .svg, .png or .pdf
    #[arg(short, long, value_name = "FILE")]
    out: PathBuf,
    /// Boxes, means with their intervals, a nested loop, mean ranks, the chosen K, the metric against
    /// run time, or estimated and true mean curves; auto is the first of three that fits a page
    #[arg(long, value_parser = ["auto", "boxes", "lines", "loop", "ranks", "k", "time", "means"], default_value = "auto")]
    kind: String,
    /// The axis along x; in a nested loop, the one that changes fastest
    #[arg(long, value_name = "AXIS")]
    x: Option<String>,
    /// A row of panels for each value of this axis; several may be given, with commas
    #[arg(long, value_name = "AXIS", value_delimiter = ',')]
    rows: Vec<String>,
    /// A column of panels for each value of this axis
    #[arg(long, value_name = "AXIS", value_delimiter = ',')]
    columns: Vec<String>,
    /// The height in millimetres [default: what the figure needs]
    #[arg(long, value_name = "MM", value_parser = super::export::millimetres)]
    height: Option<f64>,
    /// The heading above the figure
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The title of the horizontal axis
    #[arg(long, value_name = "TEXT")]
    x_title: Option<String>,
    /// The title of the vertical axis
    #[arg(long, value_name = "TEXT")]
    y_title: Option<String>,
    #[command(flatten)]
    export: ExportFlags,
}

impl Plot {
    pub(crate) fn run(self) -> Result {
        let keys = [
            ("kind", json!(self.kind)),
            ("x", json!(self.x)),
            ("rows", json!(self.rows)),
            ("columns", json!(self.columns)),
            ("height", json!(self.height)),
            ("title", json!(self.title)),
            ("x_title", json!(self.x_title)),
            ("y_title", json!(self.y_title)),
        ];
        self.export.write(&self.dir, &self.out, &keys)
    }
}
