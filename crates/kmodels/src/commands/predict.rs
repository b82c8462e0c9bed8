use std::path::PathBuf;

use crate::analysis::model::Model;
use crate::arguments::ReadFlags;
use crate::failure::Outcome;
use crate::{console, output};

/// Give new curves their levels from a fitted model, as CSV
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels predict kmodels-fit/model.json new-curves.csv > levels.csv")]
pub(crate) struct Predict {
    /// The model.json that `kmodels fit` wrote
    model: PathBuf,
    /// Files of curves, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Predict {
    pub(crate) fn run(self) -> Outcome {
        let model = Model::read(&self.model)?;
        let (ids, curves) = model.recipe.apply(self.reading.read(&self.files)?.0)?;
        let rows = ids.into_iter().zip(curves.iter()).map(|(id, curve)| {
            let (level, score) = model.classify(curve);
            [
                id,
                (level + 1).to_string(),
                montecarlo::format_number(score),
            ]
        });
        console::stream(|out| output::write_csv(out, &["id", "level", "score"], rows))
    }
}
