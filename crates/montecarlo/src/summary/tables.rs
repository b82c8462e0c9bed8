//! The CSV files that follow from the rows.

use std::io::{self, Write};

use crate::error::Error;
use crate::store::folder::Folder;
use crate::store::results::Results;
use crate::store::table::TableWriter;
use crate::values::round_to_digits;

impl Folder {
    /// Stages the tables that follow from the rows.
    pub fn stage_summaries(&self, results: &Results) -> Result<(), Error> {
        self.stage("summary.csv", |out| write_summary(results, out))?;
        self.stage("differences.csv", |out| write_differences(results, out))?;
        self.stage("timings.csv", |out| write_timings(results, out))
    }
}

fn write_summary(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let manifest = results.manifest();
    let columns = [
        "method",
        "metric",
        "replicates",
        "failed",
        "mean",
        "mcse",
        "min",
        "q1",
        "median",
        "q3",
        "max",
    ];
    let mut table = TableWriter::new(manifest, out, &columns)?;
    for (scenario, method) in results.cells() {
        for &metric in &manifest.metrics {
            let summary = results.summary(scenario, method, metric);
            table
                .scenario(scenario)?
                .texts(&[&manifest.methods[method].name, metric.name()])?
                .numbers([
                    summary.replicates as f64,
                    summary.failed as f64,
                    summary.mean,
                    summary.mcse,
                ])?
                .numbers(summary.quartiles)?
                .end_row()?;
        }
    }
    table.finish()
}

fn write_differences(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let manifest = results.manifest();
    let name = |method: usize| manifest.methods[method].name.as_str();
    let columns = [
        "method",
        "versus",
        "metric",
        "pairs",
        "failed",
        "difference",
        "mcse",
        "lower",
        "upper",
    ];
    let mut table = TableWriter::new(manifest, out, &columns)?;
    for (scenario, method) in results.cells() {
        for versus in method + 1..manifest.methods.len() {
            for &metric in &manifest.metrics {
                let found = results.difference(scenario, (method, versus), metric);
                table
                    .scenario(scenario)?
                    .texts(&[name(method), name(versus), metric.name()])?
                    .numbers([
                        found.pairs as f64,
                        found.failed as f64,
                        found.mean,
                        found.mcse,
                    ])?
                    .numbers([found.interval.0, found.interval.1])?
                    .end_row()?;
            }
        }
    }
    table.finish()
}

fn write_timings(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let manifest = results.manifest();
    let mut table = TableWriter::new(manifest, out, &["method", "failed", "mean_seconds"])?;
    for (scenario, method) in results.cells() {
        let seconds = results.mean_seconds(scenario, method).unwrap_or(f64::NAN);
        table
            .scenario(scenario)?
            .texts(&[&manifest.methods[method].name])?
            .numbers([
                results.failed(scenario, method) as f64,
                round_to_digits(seconds, 4),
            ])?
            .end_row()?;
    }
    table.finish()
}
