use std::path::PathBuf;

use analysis::words::format_number;
use montecarlo::{Manifest, ReplayedRow};
use report::Table;

use crate::arguments::{WhereFlags, select_methods};
use crate::error::Result;
use crate::study::{self, data_files, examples, label_table};
use crate::text::fixed;
use crate::{console, output};

/// Beside the data set's own files.
const FILES: [&str; 4] = ["labels.csv", "scores.csv", "replay.png", "replay.svg"];

/// Write one data set of a study, each method's labels and scores, and a picture
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels replay kmodels-study --replicate 17 --where q=0.025 --out odd-one")]
pub(crate) struct Replay {
    /// The study's folder
    dir: PathBuf,
    /// The replicate, from 1
    #[arg(long, value_name = "R")]
    replicate: usize,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    /// Only this method, by its name in the tables; may be repeated
    #[arg(long, value_name = "M")]
    method: Vec<String>,
    /// Run the methods again, even where their labels are stored
    #[arg(long)]
    rerun: bool,
    #[command(flatten)]
    scenario: WhereFlags,
}

impl Replay {
    pub(crate) fn run(self) -> Result {
        let results = study::read_latest(&self.dir)?;
        let manifest = results.manifest();
        let scenario = self.scenario.select_one(manifest)?;
        let methods = select_methods(manifest, &self.method)?;
        study::require_replicate(manifest, &[scenario], self.replicate)?;
        let mut replay = montecarlo::Replay::new(&results, &self.dir)?.rerun(self.rerun);
        if console::is_for_r() {
            return console::print(replay.as_given(scenario, self.replicate, methods[0])?);
        }
        let names = [&data_files::NAMES[..], &FILES].concat();
        data_files::refuse_foreign_files(&self.out, &names, "replay")?;
        let (drawn, replayed) = replay.whole_replicate(scenario, self.replicate, &methods)?;
        drawn.account.iter().for_each(console::note);

        let files = data_files::stage(&drawn, &self.out)?;
        let rows = label_table::rows(manifest, scenario, self.replicate, &drawn, &replayed);
        files.add("labels.csv", |out| {
            output::write_csv(out, &label_table::header(manifest), rows)
        })?;
        let Table { header, rows, .. } = scores(manifest, &replayed, format_number);
        files.add("scores.csv", |out| output::write_csv(out, &header, rows))?;
        let figure = examples::replayed(manifest, scenario, self.replicate, &drawn, &replayed);
        files.add_bytes("replay.svg", figure.svg()?)?;
        files.add_bytes("replay.png", figure.png()?)?;
        files.publish(&names)?;

        super::announce::edited_inputs(manifest, &self.dir);
        for row in replayed.iter().filter(|row| row.differs) {
            let name = &manifest.methods[row.method].name;
            console::warning(format!(
                "{name} does not give its stored row. {}",
                label_table::WHY_SCORES_DIFFER
            ));
        }
        console::print(scores(manifest, &replayed, |value| fixed(value, 4)).plain())?;
        console::print_line(format!(
            "Picture: {}",
            self.out.join("replay.svg").display()
        ))?;
        console::print_line(format!(
            "Labels:  {}",
            self.out.join("labels.csv").display()
        ))
    }
}

fn scores(manifest: &Manifest, replayed: &[ReplayedRow], number: impl Fn(f64) -> String) -> Table {
    let metrics = manifest.metrics.iter().map(|metric| metric.name());
    let header = ["method", "status"]
        .into_iter()
        .chain(metrics)
        .chain(["message"]);
    let cells = |row: &ReplayedRow| {
        let status = if row.partition.is_some() {
            "ok"
        } else {
            "failed"
        };
        let mut cells = vec![manifest.methods[row.method].name.clone(), status.to_owned()];
        cells.extend(row.values.iter().copied().map(&number));
        cells.push(row.message.clone());
        cells
    };
    Table {
        caption: String::new(),
        header: header.map(String::from).collect(),
        rows: replayed.iter().map(cells).collect(),
    }
}
