use std::path::PathBuf;

use analysis::Model;

use crate::arguments::ReadFlags;
use crate::error::Result;
use crate::fit::amounts;
use crate::fit::files::membership_columns;
use crate::r::request::request;
use crate::{console, output};

/// Give new curves their levels and any amounts from a fitted model, as CSV
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels predict kmodels-fit/model.json new-curves.csv > levels.csv")]
pub(crate) struct Predict {
    /// The model.json that `kmodels fit` wrote
    model: PathBuf,
    /// Files of curves, or - for standard input
    #[arg(required_unless_present = "from_r", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The blanks among these curves, if the model was fitted with blanks [default: the same ids]
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    blank: Vec<String>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Predict {
    pub(crate) fn run(self) -> Result {
        let mut model = Model::load(&self.model)?;
        if !self.blank.is_empty() {
            model = model.with_blank(self.blank)?;
        }
        let found = model.predict_subjects(match request().filter(|_| self.files.is_empty()) {
            Some(request) => request.subjects()?,
            None => self.reading.read(&self.files)?.subjects,
        })?;
        found.notes.iter().for_each(console::note);
        found.warnings.iter().for_each(console::warning);
        let memberships = |curve: usize| {
            found
                .memberships
                .as_ref()
                .map_or(&[][..], |all| &all[curve])
        };
        let timing = |curve: usize| {
            found
                .timings
                .iter()
                .flat_map(move |all| all[curve].columns())
        };
        let mut header = ["id", "level", "score"].map(String::from).to_vec();
        header.extend(membership_columns(memberships(0).len()));
        header.extend(found.seen.as_ref().map(|_| "seen".to_owned()));
        header.extend(timing(0).map(|own| own.0.to_owned()));
        let numbers = |curve: usize| {
            let mut numbers = vec![(found.levels[curve] + 1) as f64, found.scores[curve]];
            numbers.extend(memberships(curve));
            numbers.extend(found.seen.as_ref().map(|seen| seen[curve]));
            numbers.extend(timing(curve).map(|own| own.1));
            numbers
        };
        let empty = vec![f64::NAN; header.len() - 1];
        header.extend(found.amounts.iter().flat_map(amounts::header));
        let row = |(id, curve): (&str, Option<usize>)| {
            let mut row = output::numbers_row(id, &curve.map_or_else(|| empty.clone(), numbers));
            row.extend(
                found
                    .amounts
                    .iter()
                    .flat_map(|all| amounts::cells(all, curve)),
            );
            row
        };
        console::stream(|out| output::write_csv(out, &header, found.input_order().map(row)))
    }
}
