//! Files of curves and of their known levels.

use std::path::PathBuf;

use analysis::words::some_of;
use curve_io::{LevelSource, ReadOptions, known_levels};
use pyo3::prelude::*;

use crate::curves::{Packed, pack};
use crate::errors::{bad_input, raise};
use crate::work::compute;

#[derive(IntoPyObject)]
pub(crate) struct Read {
    curves: Packed<Vec<u8>>,
    source: String,
    truth: Option<Vec<Option<f64>>>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

/// Reads curves, and with a `truth_column` the levels that their own file gives them.
#[pyfunction]
pub(crate) fn read_curves(
    py: Python<'_>,
    files: Vec<PathBuf>,
    options: &str,
    truth_column: Option<String>,
) -> PyResult<Read> {
    let options: ReadOptions = serde_json::from_value(crate::options::table(options)?.into())
        .map_err(|cause| bad_input(format!("an option of reading is wrong: {cause}")))?;
    compute(py, None, move || {
        let mut reading = curve_io::read_curves(&files, &options).map_err(raise)?;
        let mut truth = None;
        if let Some(column) = truth_column {
            let ids: Vec<_> = reading.curves.iter().map(|curve| &curve.id).collect();
            let source = LevelSource::default().reading(&reading).column(&*column);
            let known = known_levels(&ids, source).map_err(raise)?;
            reading.notes.extend(known.notes);
            truth = Some(known.levels);
        }
        let names = files.iter().filter_map(|file| file.file_name());
        let names: Vec<_> = names.map(|name| name.to_string_lossy()).collect();
        Ok(Read {
            curves: pack(reading.curves),
            source: some_of(&names),
            truth,
            notes: reading.notes,
            warnings: reading.warnings.iter().map(ToString::to_string).collect(),
        })
    })
}

/// The level that a file gives each id, and notes on the ids that are on one side only.
#[pyfunction]
pub(crate) fn read_levels(
    py: Python<'_>,
    file: PathBuf,
    column: Option<String>,
    ids: Vec<String>,
) -> PyResult<(Vec<Option<f64>>, Vec<String>)> {
    compute(py, None, move || {
        let source = LevelSource::default().file(&*file);
        let known = known_levels(&ids, source.column(column.as_deref())).map_err(raise)?;
        Ok((known.levels, known.notes))
    })
}

/// A cell of one of our tables, without what keeps a spreadsheet from running it.
#[pyfunction]
pub(crate) fn unguard_cell(text: &str) -> &str {
    curve_io::unguard_cell(text)
}
