//! The CSV files of a study.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use curve_io::{guard_cell, unguard_cell};

use crate::rows::{Cell, Outcome, Row, Rows, Scores};
use crate::{Error, Manifest, Results, Scenario};

pub(crate) const REPLICATES_FILE: &str = "replicates.csv";
pub(crate) const TIMINGS_FILE: &str = "timings.csv";

/// A number in its shortest form that reads back exactly. NaN is an empty cell, which R and
/// pandas both read as missing.
pub fn format_number(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => String::new(),
        0.0 => "0".to_owned(),
        1e-5..1e15 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// A table whose rows start with a scenario's values.
struct TableWriter<'a> {
    csv: csv::Writer<&'a mut dyn Write>,
    scenarios: Vec<Vec<String>>,
    methods: Vec<String>,
}

impl<'a> TableWriter<'a> {
    fn new(manifest: &Manifest, out: &'a mut dyn Write, columns: &[&str]) -> io::Result<Self> {
        let mut csv = csv::Writer::from_writer(out);
        let keys = manifest.scenarios[0].data.columns();
        csv.write_record(
            keys.iter()
                .map(|(key, _)| key.as_str())
                .chain(columns.iter().copied()),
        )?;
        let guarded = |text: &str| guard_cell(text).into_owned();
        let values = |data: &Scenario| {
            data.columns()
                .iter()
                .map(|(_, value)| guarded(value))
                .collect()
        };
        let scenarios = manifest
            .scenarios
            .iter()
            .map(|entry| values(&entry.data))
            .collect();
        let methods = manifest
            .methods
            .iter()
            .map(|method| guarded(&method.name))
            .collect();
        Ok(Self {
            csv,
            scenarios,
            methods,
        })
    }

    fn row(
        &mut self,
        scenario: usize,
        texts: &[&str],
        numbers: &[f64],
        last: Option<&str>,
    ) -> io::Result<()> {
        for text in self.scenarios[scenario]
            .iter()
            .map(String::as_str)
            .chain(texts.iter().copied())
        {
            self.csv.write_field(text)?;
        }
        for &number in numbers {
            self.csv.write_field(format_number(number))?;
        }
        Ok(self.csv.write_record(last)?)
    }
}

pub(crate) fn write_replicates(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let manifest = results.manifest();
    let metrics: Vec<_> = manifest
        .metrics
        .iter()
        .map(|metric| metric.name())
        .collect();
    let columns = [
        &["replicate", "method", "status"],
        &metrics[..],
        &["message"],
    ]
    .concat();
    let mut table = TableWriter::new(manifest, out, &columns)?;
    let names = table.methods.clone();
    for scenario in 0..manifest.scenarios.len() {
        for replicate in manifest.replicates(scenario) {
            let number = replicate.to_string();
            for (method, name) in names.iter().enumerate() {
                let Some(row) = results.row(scenario, method, replicate) else {
                    continue;
                };
                let values: Vec<_> = manifest
                    .metrics
                    .iter()
                    .map(|&m| row.value(m).unwrap_or(f64::NAN))
                    .collect();
                let status = if row.failure().is_some() {
                    "failed"
                } else {
                    "ok"
                };
                let message = guard_cell(row.failure().unwrap_or_default());
                table.row(scenario, &[&number, name, status], &values, Some(&message))?;
            }
        }
    }
    table.csv.flush()
}

pub(crate) fn write_summary(results: &Results, out: &mut dyn Write) -> io::Result<()> {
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
    let mut table = TableWriter::new(results.manifest(), out, &columns)?;
    let names = table.methods.clone();
    for (scenario, method) in results.cells() {
        for &metric in &results.manifest().metrics {
            let summary = results.summary(scenario, method, metric);
            let head = [
                summary.replicates as f64,
                summary.failed as f64,
                summary.mean,
                summary.mcse,
            ];
            let numbers = [&head[..], &summary.quartiles].concat();
            table.row(scenario, &[&names[method], metric.name()], &numbers, None)?;
        }
    }
    table.csv.flush()
}

pub(crate) fn write_differences(results: &Results, out: &mut dyn Write) -> io::Result<()> {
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
    let mut table = TableWriter::new(results.manifest(), out, &columns)?;
    let names = table.methods.clone();
    for (scenario, method) in results.cells() {
        for versus in method + 1..names.len() {
            for &metric in &results.manifest().metrics {
                let found = results.difference(scenario, (method, versus), metric);
                let (lower, upper) = found.interval;
                let numbers = [
                    found.pairs as f64,
                    found.failed as f64,
                    found.mean,
                    found.mcse,
                    lower,
                    upper,
                ];
                table.row(
                    scenario,
                    &[&names[method], &names[versus], metric.name()],
                    &numbers,
                    None,
                )?;
            }
        }
    }
    table.csv.flush()
}

pub(crate) fn write_timings(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut table = TableWriter::new(
        results.manifest(),
        out,
        &["method", "failed", "mean_seconds"],
    )?;
    let names = table.methods.clone();
    for (scenario, method) in results.cells() {
        let seconds = results
            .mean_seconds(scenario, method)
            .map(|s| crate::metrics::round_to_digits(s, 4));
        let numbers = [
            results.failed(scenario, method) as f64,
            seconds.unwrap_or(f64::NAN),
        ];
        table.row(scenario, &[&names[method]], &numbers, None)?;
    }
    table.csv.flush()
}

/// The mean run times in `timings.csv`, for a folder that was copied without its journal.
pub(crate) fn read_timings(folder: &Path, manifest: &Manifest) -> HashMap<Cell, f32> {
    let Ok(mut csv) = csv::Reader::from_path(folder.join(TIMINGS_FILE)) else {
        return HashMap::new();
    };
    let cells = manifest
        .scenarios
        .iter()
        .flat_map(|s| manifest.methods.iter().map(|m| (s.key, m.key)));
    let seconds = |record: HashMap<String, String>| record.get("mean_seconds")?.parse().ok();
    cells
        .zip(csv.deserialize())
        .filter_map(|(cell, record)| Some((cell, seconds(record.ok()?)?)))
        .collect()
}

/// Reads `replicates.csv`. Columns are found by name, and numbers may be spelt in any way, so
/// that the file survives a pass through R or pandas.
pub(crate) fn read_replicates(folder: &Path, manifest: &Manifest) -> Result<Rows, Error> {
    let path = folder.join(REPLICATES_FILE);
    let fault = |cause: &dyn std::fmt::Display| {
        Error::Input(format!(
            "{}: {cause}; run the study again to restore it",
            path.display()
        ))
    };
    let mut csv = csv::Reader::from_path(&path).map_err(|cause| fault(&cause))?;
    let header = csv.headers().map_err(|cause| fault(&cause))?;
    let mut reader = RowReader::new(manifest, header).map_err(|cause| fault(&cause))?;
    let (mut rows, mut record) = (Rows::new(manifest), csv::StringRecord::new());
    while csv
        .read_record(&mut record)
        .map_err(|cause| fault(&cause))?
    {
        let line = record.position().map_or(0, csv::Position::line);
        reader
            .read(&record, &mut rows)
            .map_err(|cause| fault(&format!("line {line} {cause}")))?;
    }
    Ok(rows)
}

struct RowReader<'a> {
    manifest: &'a Manifest,
    /// For each scenario, its values and the columns that hold them.
    scenarios: Vec<Vec<(usize, String)>>,
    /// The last row's scenario, which is nearly always the next one's.
    current: usize,
    /// The columns of the replicate, the method, the status and the message.
    fixed: [usize; 4],
    metrics: Vec<usize>,
}

impl<'a> RowReader<'a> {
    fn new(manifest: &'a Manifest, header: &csv::StringRecord) -> Result<Self, String> {
        let column = |name: &str| {
            header
                .iter()
                .position(|found| found == name)
                .ok_or(format!("there is no column `{name}`"))
        };
        let placed = |data: &Scenario| {
            data.columns()
                .into_iter()
                .map(|(key, value)| Ok((column(&key)?, value)))
                .collect()
        };
        Ok(Self {
            manifest,
            scenarios: manifest
                .scenarios
                .iter()
                .map(|s| placed(&s.data))
                .collect::<Result<_, String>>()?,
            current: 0,
            fixed: [
                column("replicate")?,
                column("method")?,
                column("status")?,
                column("message")?,
            ],
            metrics: manifest
                .metrics
                .iter()
                .map(|m| column(m.name()))
                .collect::<Result<_, _>>()?,
        })
    }

    fn read(&mut self, record: &csv::StringRecord, rows: &mut Rows) -> Result<(), &'static str> {
        let same = |(column, value): &(usize, String)| {
            let cell = unguard_cell(&record[*column]);
            cell == value
                || cell
                    .parse::<f64>()
                    .is_ok_and(|number| value.parse() == Ok(number))
        };
        self.current = (self.current..self.scenarios.len())
            .chain(0..self.current)
            .find(|&scenario| self.scenarios[scenario].iter().all(same))
            .ok_or("is of a scenario that the manifest does not list")?;
        let scenario = &self.manifest.scenarios[self.current];
        let [replicate, name, status, message] =
            self.fixed.map(|column| unguard_cell(&record[column]));
        let method = (self
            .manifest
            .methods
            .iter()
            .find(|method| method.name == name))
        .ok_or("is of a method that the manifest does not list")?;
        let replicate = (replicate
            .parse()
            .ok()
            .filter(|r| (1..=scenario.replicates).contains(r)))
        .ok_or("is of a replicate that the manifest does not list")?;
        let outcome = match status {
            "failed" => Outcome::failed(message),
            "ok" => {
                let mut scores = Scores::default();
                for (&metric, &column) in self.manifest.metrics.iter().zip(&self.metrics) {
                    let value = match &record[column] {
                        "" | "NA" => Some(f64::NAN),
                        text => text.parse().ok().filter(|value: &f64| value.is_finite()),
                    };
                    scores.set(metric, value.ok_or("has a metric that is not a number")?);
                }
                Outcome::Scored(scores)
            }
            _ => return Err("has a status other than ok or failed"),
        };
        rows.insert(
            (scenario.key, method.key),
            replicate,
            Row {
                outcome,
                seconds: f32::NAN,
            },
        );
        Ok(())
    }
}
