//! Flags that several commands share.

use std::path::PathBuf;

use clap::Args;
use curve_io::{Curve, Layout, ReadOptions};
use montecarlo::{Override, Study};

use crate::console;
use crate::failure::{Failure, Outcome};

#[derive(Args)]
#[command(next_help_heading = "Reading curves (found automatically unless a file is ambiguous)")]
pub(crate) struct ReadFlags {
    /// How the curves lie: rows, columns, long, pairs or plate
    #[arg(long)]
    layout: Option<Layout>,
    /// The spreadsheet's sheet, by name or number
    #[arg(long)]
    sheet: Option<String>,
    /// The table within a file that holds several, by title or number
    #[arg(long)]
    block: Option<String>,
    /// The column that names a curve; several may be given, with commas
    #[arg(long, value_name = "COLUMN", value_delimiter = ',')]
    id: Vec<String>,
    /// The column or row of times
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// The column of values, in a long table
    #[arg(long, value_name = "COLUMN")]
    value: Option<String>,
    /// Lines to pass over at the top
    #[arg(long, value_name = "N")]
    skip: Option<usize>,
}

impl ReadFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.layout, options.skip, options.id) = (self.layout, self.skip, self.id.clone());
        (options.sheet, options.block) = (self.sheet.clone(), self.block.clone());
        (options.time, options.value) = (self.time.clone(), self.value.clone());
        options
    }

    /// Reads curves, and tells the user what was read and what was left out.
    pub(crate) fn read(&self, files: &[PathBuf]) -> Outcome<(Vec<Curve>, Vec<String>)> {
        let reading = curve_io::read_curves(files, &self.options())?;
        reading.notes.iter().for_each(console::note);
        Ok((reading.curves, reading.notes))
    }
}

#[derive(Args)]
pub(crate) struct StudyFlags {
    /// A TOML or JSON config, or a study's manifest.json [default: the paper's study]
    config: Option<PathBuf>,
    /// Values of q, with commas
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    q: Option<String>,
    /// Data sets per scenario
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    replicates: Option<String>,
    /// The seed of every random stream
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    seed: Option<String>,
    /// Change a key of the config, as in data.n=400 or methods.kmeans.starts=20
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl StudyFlags {
    pub(crate) fn load(&self) -> Outcome<Study> {
        self.load_with(None)
    }

    /// The study's data sets, which do not need its external programs to be as they were.
    pub(crate) fn load_data(&self) -> Outcome<Study> {
        self.load_with(Some(Override::new("", "methods", r#"[{kind = "pam"}]"#)))
    }

    fn load_with(&self, last: Option<Override>) -> Outcome<Study> {
        let mut overrides = Vec::new();
        for change in &self.set {
            let (path, value) = split_setting(change)?;
            overrides.push(Override::new(&format!("--set {change}"), path, value));
        }
        let shorthands = [
            ("--q", "data.q", &self.q),
            ("--replicates", "replicates", &self.replicates),
            ("--seed", "seed", &self.seed),
        ];
        for (flag, path, value) in shorthands {
            overrides.extend(
                value
                    .as_ref()
                    .map(|v| Override::new(&format!("{flag} {v}"), path, v)),
            );
        }
        for (key, value) in serde_json::json!(self.reading.options())
            .as_object()
            .into_iter()
            .flatten()
        {
            overrides.push(Override::with_value(
                &format!("--{key}"),
                &format!("reading.{key}"),
                value.clone(),
            ));
        }
        overrides.extend(last);
        Ok(Study::load(
            self.config.as_deref(),
            &overrides,
            crate::build(),
        )?)
    }
}

/// The key and the value of a `--set`.
pub(crate) fn split_setting(setting: &str) -> Outcome<(&str, &str)> {
    setting
        .split_once('=')
        .ok_or_else(|| Failure::input(format!("--set {setting}: write KEY=VALUE")))
}
