use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use montecarlo::format_number;

use crate::arguments::StudyFlags;
use crate::failure::{Failure, Outcome};
use crate::{console, output};

/// The fewest times at which a curve is written. A larger basis gets more.
const POINTS: usize = 201;

/// Write the synthetic data set of one replicate
///
/// Writes curves.csv, truth.csv, and coordinates.csv, which holds exactly the numbers that the
/// methods are given.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels generate --q 0.025 --replicate 17 --out data")]
pub(crate) struct Generate {
    /// The replicate, from 1
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u32).range(1..))]
    replicate: u32,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    study: StudyFlags,
}

impl Generate {
    pub(crate) fn run(self) -> Outcome {
        let study = self.study.load_data()?;
        let manifest = study.manifest();
        if manifest.scenarios.len() > 1 {
            let choice = console::shell_words(&crate::study::scenario_flags(manifest, 0));
            let count = manifest.scenarios.len();
            return Err(Failure::input(format!(
                "the study has {count} scenarios; pick one, as with {choice}"
            )));
        }
        let files = ["curves.csv", "truth.csv", "coordinates.csv"].map(|name| self.out.join(name));
        if let Some(path) = files
            .iter()
            .find(|path| path.exists() && !is_generated(path))
        {
            let path = path.display();
            return Err(Failure::input(format!(
                "{path} is not from `kmodels generate`; choose another --out"
            )));
        }
        let [curves_file, truth_file, coordinates_file] = &files;
        output::create_folder(&self.out)?;
        let data = manifest.generator(0)?.generate(self.replicate as usize)?;
        let (curves, space) = (&data.curves, data.curves.space());
        let ids: Vec<_> = (1..=curves.count())
            .map(|number| format!("synthetic_{number}"))
            .collect();
        let times = space.basis().grid(POINTS.max(4 * space.dimension() + 1));

        output::save(curves_file, |out| {
            let values = curves.iter().map(|curve| space.evaluate(curve, &times));
            output::write_curves(out, &times, ids.iter().cloned().zip(values))
        })?;
        output::save(truth_file, |out| {
            output::write_truth(out, &ids, &data.levels)
        })?;
        output::save(coordinates_file, |out| {
            let axes = (1..=space.dimension()).map(|axis| format!("z{axis}"));
            let rows = (ids.iter().zip(curves.iter())).map(|(id, curve)| {
                [id.clone()]
                    .into_iter()
                    .chain(curve.iter().map(|&z| format_number(z)))
            });
            output::write_csv(
                out,
                &["id".to_owned()]
                    .into_iter()
                    .chain(axes)
                    .collect::<Vec<_>>(),
                rows,
            )
        })?;
        console::note(format!(
            "Wrote {} synthetic curves and their levels to {}.",
            ids.len(),
            self.out.display()
        ));
        Ok(())
    }
}

/// Whether a file's first curve is one of ours, so that no measurements are ever replaced.
fn is_generated(path: &Path) -> bool {
    let first_row = std::fs::File::open(path)
        .ok()
        .and_then(|file| BufReader::new(file).lines().nth(1)?.ok());
    first_row.is_some_and(|row| row.starts_with("synthetic_1,"))
}
