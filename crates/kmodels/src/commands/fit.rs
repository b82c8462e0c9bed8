use std::path::PathBuf;

use clusterers::{OptionError, Settings};
use serde_json::{Map, Value};

use crate::analysis::prepare::PrepareFlags;
use crate::analysis::{Analysis, Plan, files, tables};
use crate::arguments::ReadFlags;
use crate::console::{self, one_line, some_of};
use crate::failure::{Failure, Outcome};
use crate::truth::Truth;

const MOST_LEVELS: usize = 30;

/// Sort your own curves into ordered levels, and write a report
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels fit curves.csv
  kmodels fit plate.xlsx -k 4 --scale log --baseline 0..60 --out plate-levels")]
pub(crate) struct Fit {
    /// Files of curves: text or spreadsheets, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The number of levels, or a range to choose from
    #[arg(short, long, value_name = "K", default_value = "2..7")]
    k: String,
    /// The clustering method
    #[arg(long, value_name = "KIND", default_value = "kmodels", value_parser = clusterers::kinds())]
    method: String,
    /// The scale of the levels; log suits a dilution series
    #[arg(long, value_parser = ["linear", "log"], default_value = "linear")]
    scale: String,
    /// Make level 1, and not the last, the one whose curves move most
    #[arg(long)]
    reverse: bool,
    /// Known levels (columns id and level) to score the result against
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "kmodels-fit")]
    out: PathBuf,
    /// Resamples for stability and β's band, or 0 for none [default: 200, up to 2000 curves]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=10_000))]
    resamples: Option<u16>,
    /// Set an option of the method, as in min_size=5
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The seed of random starts and resamples
    #[arg(long, value_name = "S", default_value_t = 2026)]
    seed: u64,
    #[command(flatten)]
    preparing: PrepareFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Fit {
    pub(crate) fn run(self) -> Outcome {
        let plan = self.plan()?;
        files::refuse_foreign_files(&self.out)?;
        let (curves, notes) = self.reading.read(&self.files)?;
        let prepared = self.preparing.prepare(curves, notes)?;
        let truth = self
            .truth
            .as_ref()
            .map(|path| Truth::read(path, &prepared.ids))
            .transpose()?;
        crate::output::create_folder(&self.out)?;
        let analysis = Analysis::run(plan, prepared, truth.as_ref())?;

        let name = |path: &PathBuf| match path.file_name().filter(|name| *name != "-") {
            Some(name) => name.to_string_lossy().into_owned(),
            None => "standard input".to_owned(),
        };
        files::write(
            &analysis,
            &some_of(&self.files.iter().map(name).collect::<Vec<_>>()),
            &self.out,
        )?;
        self.announce(&analysis)
    }

    fn plan(&self) -> Outcome<Plan> {
        let k = montecarlo::parse_k_range(&self.k, MOST_LEVELS).ok_or_else(|| {
            Failure::input(format!(
                "-k {}: give a number from 2 to {MOST_LEVELS}, or a range such as 2..7",
                self.k
            ))
        })?;
        let mut options = Map::new();
        for change in &self.set {
            let (key, text) = crate::arguments::split_setting(change)?;
            options.insert(
                key.to_owned(),
                text.parse().unwrap_or_else(|_| Value::from(text)),
            );
        }
        if self.scale == "log" {
            options.insert("scale".into(), "log".into());
        }
        let mut settings = Settings::new(options);
        let fault =
            |error: OptionError| Failure::input(format!("--method {}: {error}", self.method));
        let method = clusterers::method(&self.method, &mut settings).map_err(fault)?;
        if self.scale == "log" && !settings.resolved().contains_key("scale") {
            return Err(Failure::input(format!(
                "{} has no --scale log; use --method kmodels",
                self.method
            )));
        }
        settings.refuse_unknown(&[]).map_err(fault)?;
        let options = settings.resolved().clone();
        let (kind, resamples) = (self.method.clone(), self.resamples.map(usize::from));
        Ok(Plan {
            kind,
            method,
            options,
            k,
            reverse: self.reverse,
            seed: self.seed,
            resamples,
        })
    }

    fn announce(&self, analysis: &Analysis) -> Outcome {
        let mut parts = vec![tables::selection(analysis).for_reading().plain()];
        parts.push(format!("{}\n", analysis.choice.reason));
        parts.extend(
            analysis
                .adaptation()
                .map(|adaptation| format!("{}\n", adaptation.reason)),
        );
        parts.push(tables::levels(analysis).for_reading().plain());
        if let Some(agreement) = analysis.agreement() {
            parts.extend(tables::cross_table(agreement).map(|table| table.plain()));
            parts.push(format!("{}\n", tables::agreement_sentence(agreement)));
        }
        parts.extend(
            analysis
                .warnings
                .iter()
                .map(|warning| format!("Warning: {}\n", one_line(warning))),
        );
        for (what, name) in [("Report:", "report.html"), ("Levels:", "labels.csv")] {
            parts.push(one_line(format!(
                "{what} {}",
                self.out.join(name).display()
            )));
        }
        console::print(parts.join("\n"))
    }
}
