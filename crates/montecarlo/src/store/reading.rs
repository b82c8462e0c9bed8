//! Reads a study's tables back. Columns are found by name, and numbers may be spelt in any way, so
//! that the files survive a pass through R or pandas.

use std::fmt::Display;
use std::path::Path;

use csv::StringRecord;
use curve_io::unguard_cell;

use super::layout::{MESSAGES_FILE, REPLICATES_FILE, TIMINGS_FILE};
use super::ledger::Contents;
use super::record::{Place, Record, Scores};
use super::rows::Rows;
use super::table::gap_in;
use crate::design::entries::ScenarioEntry;
use crate::design::manifest::Manifest;
use crate::error::Error;
use crate::values::short_line;

/// What is wrong with a line, in words that follow its number.
type Problem = &'static str;

const UNKNOWN_METHOD: Problem = "is of a method that the manifest does not list";

/// The rows in `replicates.csv`, with what the other tables add to them.
pub(super) fn read_tables(folder: &Path, manifest: &Manifest) -> Result<Contents, Error> {
    let mut contents = Contents::new(manifest);
    let rows = &mut contents.rows;
    read_replicates(&folder.join(REPLICATES_FILE), manifest, rows)?;
    // The rows are whole without these, which may be absent.
    let _ = read_timings(&folder.join(TIMINGS_FILE), manifest, rows);
    let _ = read_messages(&folder.join(MESSAGES_FILE), manifest, &mut contents);
    Ok(contents)
}

fn read_replicates(path: &Path, manifest: &Manifest, rows: &mut Rows) -> Result<(), Error> {
    let metrics = manifest.metrics.iter().map(|metric| metric.name());
    let columns: Vec<_> = ["replicate", "status", "message"]
        .into_iter()
        .chain(metrics)
        .collect();
    read_table(path, manifest, &columns, |line| {
        let record = match line.cells[1] {
            "failed" => Record::failed(line.cells[2]),
            "ok" => {
                let mut scores = Scores::default();
                for (&metric, &cell) in manifest.metrics.iter().zip(&line.cells[3..]) {
                    let value = match cell {
                        "" | "NA" => Some(f64::NAN),
                        _ => cell.parse().ok().filter(|value: &f64| value.is_finite()),
                    };
                    let value = value.ok_or("has a metric that is not a number")?;
                    let gap = gap_in(line.cells[2], metric).filter(|_| value.is_nan());
                    scores.set_outcome(
                        metric.field(),
                        gap.map_or(Ok(value), |reason| Err(reason.to_owned())),
                    );
                }
                Record::scored(scores, "")
            }
            _ => return Err("has a status other than ok or failed"),
        };
        rows.insert(line.place(manifest)?, &record, None);
        Ok(())
    })
}

/// A message of no method is of the data set.
fn read_messages(path: &Path, manifest: &Manifest, contents: &mut Contents) -> Result<(), Error> {
    read_table(path, manifest, &["replicate", "message"], |line| {
        if line.method.is_some() {
            contents
                .rows
                .set_message(line.place(manifest)?, line.cells[1]);
            return Ok(());
        }
        let (scenario, replicate) = (
            manifest.scenarios[line.scenario].key,
            line.replicate(manifest)?,
        );
        let mut receipt = contents
            .receipts
            .get(scenario, replicate)
            .unwrap_or_default();
        receipt.account.push(short_line(line.cells[1]));
        contents.receipts.insert(scenario, replicate, receipt);
        Ok(())
    })
}

/// Gives each row its method's mean time, for want of its own.
fn read_timings(path: &Path, manifest: &Manifest, rows: &mut Rows) -> Result<(), Error> {
    read_table(path, manifest, &["mean_seconds"], |line| {
        let method = line.method.ok_or(UNKNOWN_METHOD)?;
        let seconds = line.cells[0].parse().unwrap_or(f32::NAN);
        for replicate in manifest.replicates(line.scenario) {
            rows.set_seconds(manifest.place(line.scenario, method, replicate), seconds);
        }
        Ok(())
    })
}

struct Line<'a> {
    scenario: usize,
    /// `None` if the cell names none of the methods.
    method: Option<usize>,
    /// In the columns that were asked for.
    cells: Vec<&'a str>,
}

impl Line<'_> {
    /// For a table whose first column that was asked for is `replicate`.
    fn replicate(&self, manifest: &Manifest) -> Result<usize, Problem> {
        let listed = 1..=manifest.scenarios[self.scenario].replicates;
        let replicate = self.cells[0]
            .parse()
            .ok()
            .filter(|number| listed.contains(number));
        replicate.ok_or("is of a replicate that the manifest does not list")
    }

    fn place(&self, manifest: &Manifest) -> Result<Place, Problem> {
        let method = self.method.ok_or(UNKNOWN_METHOD)?;
        Ok(manifest.place(self.scenario, method, self.replicate(manifest)?))
    }
}

fn read_table(
    path: &Path,
    manifest: &Manifest,
    wanted: &[&str],
    mut take: impl FnMut(Line<'_>) -> Result<(), Problem>,
) -> Result<(), Error> {
    let fault = |cause: &dyn Display| {
        Error::Input(format!(
            "{}: {cause}; run the study again to restore it",
            path.display()
        ))
    };
    let mut csv = csv::Reader::from_path(path).map_err(|cause| fault(&cause))?;
    let header = csv.headers().map_err(|cause| fault(&cause))?;
    let mut locator = Locator::new(manifest, header, wanted).map_err(|cause| fault(&cause))?;
    let mut record = StringRecord::new();
    while csv
        .read_record(&mut record)
        .map_err(|cause| fault(&cause))?
    {
        let number = record.position().map_or(0, csv::Position::line);
        let taken = locator.locate(&record).and_then(&mut take);
        taken.map_err(|problem| fault(&format!("line {number} {problem}")))?;
    }
    Ok(())
}

/// Finds the scenario and the method of each line.
struct Locator<'a> {
    manifest: &'a Manifest,
    /// For each scenario, its values and the columns that hold them.
    scenarios: Vec<Vec<(usize, String)>>,
    /// The last line's scenario, which is nearly always the next one's.
    current: usize,
    method_column: usize,
    wanted_columns: Vec<usize>,
}

impl<'a> Locator<'a> {
    fn new(manifest: &'a Manifest, header: &StringRecord, wanted: &[&str]) -> Result<Self, String> {
        let position = |name: &str| {
            let found = header.iter().position(|cell| unguard_cell(cell) == name);
            found.ok_or_else(|| format!("there is no column `{name}`"))
        };
        let columns = manifest.columns();
        let placed = |entry: &ScenarioEntry| {
            columns
                .iter()
                .map(|column| Ok((position(column)?, entry.value(column))))
                .collect()
        };
        Ok(Self {
            manifest,
            scenarios: manifest
                .scenarios
                .iter()
                .map(placed)
                .collect::<Result<_, String>>()?,
            current: 0,
            method_column: position("method")?,
            wanted_columns: wanted
                .iter()
                .map(|name| position(name))
                .collect::<Result<_, _>>()?,
        })
    }

    fn locate<'r>(&mut self, record: &'r StringRecord) -> Result<Line<'r>, Problem> {
        let cell = |column: usize| unguard_cell(&record[column]);
        let find = |same: fn(&str, &str) -> bool| {
            let mut candidates = (self.current..self.scenarios.len()).chain(0..self.current);
            candidates.find(|&scenario| {
                self.scenarios[scenario]
                    .iter()
                    .all(|(column, value)| same(cell(*column), value))
            })
        };
        let found = find(|cell, value| cell == value).or_else(|| find(is_respelt));
        self.current = found.ok_or("is of a scenario that the manifest does not list")?;
        let mut methods = self.manifest.methods.iter();
        let method = methods.position(|method| method.name == cell(self.method_column));
        Ok(Line {
            scenario: self.current,
            method,
            cells: self
                .wanted_columns
                .iter()
                .map(|&column| cell(column))
                .collect(),
        })
    }
}

/// Whether a cell is a value as R or pandas would write it back.
fn is_respelt(cell: &str, value: &str) -> bool {
    match value {
        "" => ["", "NA"].contains(&cell),
        "true" | "false" => cell.eq_ignore_ascii_case(value),
        _ => {
            cell == value
                || cell
                    .parse::<f64>()
                    .is_ok_and(|number| value.parse() == Ok(number))
        }
    }
}
