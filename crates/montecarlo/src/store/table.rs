//! Writes tables whose rows start with a scenario's values.

use std::io::{self, Write};

use analysis::words::format_number;
use curve_io::guard_cell;

use super::results::Results;
use super::rows::Row;
use crate::design::entries::ScenarioEntry;
use crate::design::manifest::Manifest;
use crate::metric::Metric;

const IS_EMPTY: &str = " is empty: ";
const GAP_JOINT: &str = " | ";

pub(crate) struct TableWriter<'a> {
    csv: csv::Writer<&'a mut dyn Write>,
    scenarios: Vec<Vec<String>>,
}

impl<'a> TableWriter<'a> {
    /// Writes the header: the scenarios' columns, and then these.
    pub(crate) fn new(
        manifest: &Manifest,
        out: &'a mut dyn Write,
        own_columns: &[&str],
    ) -> io::Result<Self> {
        let columns = manifest.columns();
        let guarded = |text: &str| guard_cell(text).into_owned();
        let cells = |entry: &ScenarioEntry| {
            columns
                .iter()
                .map(|column| guarded(&entry.value(column)))
                .collect()
        };
        let mut csv = csv::Writer::from_writer(out);
        let header = columns
            .iter()
            .map(String::as_str)
            .chain(own_columns.iter().copied());
        csv.write_record(header.map(guarded))?;
        Ok(Self {
            csv,
            scenarios: manifest.scenarios.iter().map(cells).collect(),
        })
    }

    /// Starts a row.
    pub(crate) fn scenario(&mut self, scenario: usize) -> io::Result<&mut Self> {
        for cell in &self.scenarios[scenario] {
            self.csv.write_field(cell)?;
        }
        Ok(self)
    }

    pub(crate) fn texts(&mut self, texts: &[&str]) -> io::Result<&mut Self> {
        for text in texts {
            self.csv.write_field(&*guard_cell(text))?;
        }
        Ok(self)
    }

    pub(crate) fn numbers(
        &mut self,
        numbers: impl IntoIterator<Item = f64>,
    ) -> io::Result<&mut Self> {
        for number in numbers {
            self.csv.write_field(format_number(number))?;
        }
        Ok(self)
    }

    pub(crate) fn end_row(&mut self) -> io::Result<()> {
        Ok(self.csv.write_record(None::<&str>)?)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.csv.flush()
    }
}

pub(crate) fn write_replicates(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Manifest {
        metrics, methods, ..
    } = results.manifest();
    let names: Vec<_> = metrics.iter().map(|metric| metric.name()).collect();
    let columns = [&["replicate", "method", "status"], &names[..], &["message"]].concat();
    let mut table = TableWriter::new(results.manifest(), out, &columns)?;
    for found in results.all_rows() {
        let failure = found.row.failure();
        let status = if failure.is_some() { "failed" } else { "ok" };
        table
            .scenario(found.scenario)?
            .texts(&[
                &found.replicate.to_string(),
                &methods[found.method].name,
                status,
            ])?
            .numbers(
                metrics
                    .iter()
                    .map(|&metric| found.row.value(metric).unwrap_or(f64::NAN)),
            )?
            .texts(&[&failure.map_or_else(|| gaps_text(&found.row), str::to_owned)])?
            .end_row()?;
    }
    table.finish()
}

/// Why some of a row's metrics are empty.
fn gaps_text(row: &Row<'_>) -> String {
    let sentence = |(metric, reason): (Metric, &str)| {
        format!(
            "{}{IS_EMPTY}{}",
            metric.name(),
            reason.replace(GAP_JOINT, " / ")
        )
    };
    Vec::from_iter(row.gaps().map(sentence)).join(GAP_JOINT)
}

/// The reason for one metric in a [`gaps_text`].
pub(super) fn gap_in(text: &str, metric: Metric) -> Option<&str> {
    let mut sentences = text.split(GAP_JOINT);
    sentences.find_map(|sentence| sentence.strip_prefix(metric.name())?.strip_prefix(IS_EMPTY))
}

/// Messages have a file of their own, since they may hold times, which would make
/// `replicates.csv` differ between runs. Those of the data sets come first, with no method.
pub(crate) fn write_messages(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let manifest = results.manifest();
    let mut table = TableWriter::new(manifest, out, &["replicate", "method", "message"])?;
    for found in results.data_messages() {
        let cells = [&found.replicate.to_string(), "", &found.message];
        table.scenario(found.scenario)?.texts(&cells)?.end_row()?;
    }
    for found in results.all_rows() {
        if let Some(message) = found.row.message() {
            let cells = [
                &found.replicate.to_string(),
                &manifest.methods[found.method].name,
                message,
            ];
            table.scenario(found.scenario)?.texts(&cells)?.end_row()?;
        }
    }
    table.finish()
}
