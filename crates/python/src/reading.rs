//! Files of curves and of their known levels.

use std::path::PathBuf;

use analysis::words::some_of;
use curve_io::{KnownLevels, LevelSource, ReadError, ReadOptions, Reading, known_levels};
use pyo3::prelude::*;

use crate::curves::{Packed, pack};
use crate::errors::{bad_input, raise};
use crate::work::compute;

/// What a report says of where curves came from.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Origin {
    pub(crate) source: String,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) time_label: Option<String>,
    pub(crate) value_label: Option<String>,
}

#[derive(IntoPyObject)]
pub(crate) struct Read {
    curves: Packed<Vec<u8>>,
    origin: Origin,
    truth: Option<Vec<Option<f64>>>,
}

/// Reads curves, and the levels that their own file gives them.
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
        let known = own_levels(&reading, truth_column.as_deref()).map_err(raise)?;
        let (truth, notes) = known.map(|known| (known.levels, known.notes)).unzip();
        reading.notes.extend(notes.unwrap_or_default());

        let names = files.iter().filter_map(|file| file.file_name());
        let names: Vec<_> = names.map(|name| name.to_string_lossy()).collect();
        let origin = Origin {
            source: some_of(&names),
            notes: reading.notes,
            warnings: reading.warnings.iter().map(ToString::to_string).collect(),
            time_label: reading.time_label.map(|label| label.to_string()),
            value_label: reading.value_label.map(|label| label.to_string()),
        };
        Ok(Read {
            curves: pack(reading.curves),
            origin,
            truth,
        })
    })
}

/// Those in a column, or else any class labels that are enough to score against.
fn own_levels(reading: &Reading, column: Option<&str>) -> Result<Option<KnownLevels>, ReadError> {
    let ids: Vec<_> = reading.curves.iter().map(|curve| &curve.id).collect();
    let source = LevelSource::default().reading(reading).column(column);
    let known = known_levels(&ids, source.allow_names(true));
    if column.is_some() {
        return known.map(Some);
    }
    let is_enough = |known: &KnownLevels| known.levels.iter().flatten().count() >= 2;
    Ok(known.ok().filter(is_enough))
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
        let source = LevelSource::default().file(&*file).allow_names(true);
        let known = known_levels(&ids, source.column(column.as_deref())).map_err(raise)?;
        Ok((known.levels, known.notes))
    })
}

/// A cell of one of our tables, without what keeps a spreadsheet from running it.
#[pyfunction]
pub(crate) fn unguard_cell(text: &str) -> &str {
    curve_io::unguard_cell(text)
}
