use std::path::PathBuf;

use analysis::words::{counted, format_number};
use curve_io::Curve;
use report::Table;

use crate::arguments::ReadFlags;
use crate::console;
use crate::error::Result;
use crate::output;

const CURVES_SHOWN: usize = 12;

/// Show what is read from files of curves, and what is left out
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels inspect plate.xlsx
  kmodels inspect export.csv --block OD600 --tidy > tidy.csv")]
pub(crate) struct Inspect {
    /// Files of curves: text or spreadsheets, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print every point as CSV: id,time,value
    #[arg(long)]
    tidy: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Inspect {
    pub(crate) fn run(self) -> Result {
        if self.tidy {
            let curves = self.reading.read(&self.files)?.curves;
            return console::stream(|out| output::write_points(out, &curves));
        }
        // Here the notes are the result, so they go to standard output.
        let reading = curve_io::read_curves(&self.files, &self.reading.options())?;
        let mut lines: Vec<_> = reading.notes.iter().map(console::one_line).collect();
        lines.extend(
            reading
                .warnings
                .iter()
                .map(|warning| console::one_line(format!("Warning: {warning}"))),
        );
        let table = Table {
            caption: String::new(),
            header: [
                "id",
                "points",
                "missing",
                "first time",
                "last time",
                "first value",
                "last value",
            ]
            .map(String::from)
            .into(),
            rows: reading
                .curves
                .iter()
                .take(CURVES_SHOWN)
                .map(describe)
                .collect(),
        };
        lines.push(format!("\n{}", table.plain().trim_end()));
        if let more @ 1.. = reading.curves.len() - table.rows.len() {
            lines.push(format!(
                "and {}; --tidy prints them all.",
                counted(more, "more curve")
            ));
        }
        console::print(lines.join("\n"))
    }
}

fn describe(curve: &Curve) -> Vec<String> {
    let observed = || curve.values.iter().filter(|value| !value.is_nan());
    let counts = [curve.values.len(), curve.values.len() - observed().count()];
    let ends = [
        curve.times.first(),
        curve.times.last(),
        observed().next(),
        observed().next_back(),
    ];
    let numbers = ends.map(|end| end.copied().map(format_number).unwrap_or_default());
    [
        vec![format!("{:.40}", curve.id)],
        counts.map(|count| count.to_string()).into(),
        numbers.into(),
    ]
    .concat()
}
