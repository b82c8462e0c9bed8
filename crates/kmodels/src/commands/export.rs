//! What `plot` and `table` share.

use std::path::Path;

use montecarlo::{FigureEntry, FigureKind, Metric};
use serde_json::{Map, Value, json};

use super::announce;
use crate::arguments::split_setting;
use crate::error::{Error, Result};
use crate::study::{self, caveats, exports};
use crate::{console, output};

#[derive(clap::Args)]
pub(super) struct ExportFlags {
    /// One of the study's metrics, or seconds [default: its main one]
    #[arg(long, value_name = "M")]
    metric: Option<String>,
    /// Keep what has this value, as in q=0.025, lambda=0 or method=pam; may be repeated
    #[arg(long = "where", value_name = "KEY=VALUE")]
    conditions: Vec<String>,
    /// The width in millimetres, such as 85 for one column [default: 169]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    width: Option<f64>,
    /// What to call an axis or one of its values, as in --name q Effect --name q=0.025 weak
    #[arg(long = "name", num_args = 2, value_names = ["AXIS[=VALUE]", "TEXT"], allow_hyphen_values = true)]
    names: Vec<String>,
    /// Take what is between dollar signs in labels and names for LaTeX, as in '$k$-means'
    #[arg(long)]
    latex: bool,
}

impl ExportFlags {
    /// `keys` are those of a `[[figures]]` table that the command adds.
    pub(super) fn write(&self, folder: &Path, out: &Path, keys: &[(&str, Value)]) -> Result {
        let mut keys: Map<_, _> = keys
            .iter()
            .map(|(key, value)| (key.to_string(), value.clone()))
            .collect();
        keys.insert("out".into(), json!(out.to_string_lossy()));
        keys.insert("metric".into(), json!(self.metric));
        keys.insert("width".into(), json!(self.width));
        keys.insert("where".into(), self.conditions()?.into());
        let names = self
            .names
            .chunks(2)
            .map(|pair| (pair[0].clone(), json!(pair[1])));
        keys.insert("names".into(), Value::Object(names.collect()));
        keys.insert("latex".into(), json!(self.latex.then_some(true)));
        keys.retain(|_, value| !value.is_null());

        let results = study::read_latest(folder)?;
        let manifest = results.manifest();
        let entry = FigureEntry::read(manifest, keys).map_err(|error| {
            let flag = error.key.replace("names", "name").replace('_', "-");
            Error::input(format!("--{flag}: {error}"))
        })?;
        refuse_to_replace_rows(folder, out)?;
        let (bytes, plot) = exports::export(&results, &entry)?;
        output::create_folder(
            out.parent()
                .filter(|parent| !parent.as_os_str().is_empty())
                .unwrap_or(Path::new(".")),
        )?;
        output::save(out, |file| file.write_all(&bytes))?;

        announce::edited_inputs(manifest, folder);
        if results.missing_rows() > 0 {
            console::note(caveats::partial(&results));
        }
        let is_timed = entry.metric == Metric::Seconds || entry.kind == FigureKind::Time;
        if is_timed && !results.has_own_times() {
            console::note(
                "This folder lacks its journal, so every row has its method's mean time, and no spread shows.",
            );
        }
        caveats::unevenness(manifest, entry.metric)
            .into_iter()
            .for_each(console::note);
        if let Some(plot) = plot {
            if !plot.figure.fits() {
                console::note(
                    "The figure does not fit its size or a page. Narrow it with --where, or try --kind loop.",
                );
            }
            console::print_line(&plot.caption)?;
        }
        console::print_line(format!("Wrote {}.", out.display()))
    }

    fn conditions(&self) -> Result<Map<String, Value>> {
        let mut conditions = Map::new();
        for condition in &self.conditions {
            let (key, value) = split_setting("--where", condition)?;
            if let Value::Array(alternatives) = conditions.entry(key.trim()).or_insert(json!([])) {
                alternatives.push(value.into());
            }
        }
        Ok(conditions)
    }
}

fn refuse_to_replace_rows(folder: &Path, out: &Path) -> Result {
    let own = [
        "replicates",
        "summary",
        "differences",
        "timings",
        "messages",
    ]
    .map(|name| folder.join(format!("{name}.csv")));
    match out.canonicalize() {
        Ok(out)
            if own
                .iter()
                .any(|path| path.canonicalize().is_ok_and(|path| path == out)) =>
        {
            Err(Error::input(format!(
                "{} is one of the study's own tables; choose another --out",
                out.display()
            )))
        }
        _ => Ok(()),
    }
}

/// The figure checks the range, but would take NaN for no size at all.
pub(super) fn millimetres(text: &str) -> std::result::Result<f64, &'static str> {
    let length = text.parse().ok().filter(|length: &f64| length.is_finite());
    length.ok_or("give a number of millimetres, such as 85")
}
