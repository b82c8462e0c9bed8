//! Files of curves and of their known levels.

use std::path::PathBuf;

use analysis::words::some_of;
use curve_io::{LevelSource, ReadOptions};
use kmodels::GivenLevels;
use pyo3::prelude::*;

use crate::curves::{Packed, pack};
use crate::errors::{bad_input, raise};
use crate::spelling::sentences;
use crate::work::compute;

/// What a report says of where curves came from.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Origin {
    pub(crate) source: String,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

#[derive(IntoPyObject)]
pub(crate) struct Read {
    channels: Vec<Packed<Vec<u8>>>,
    origin: Origin,
    truth: Option<Vec<Option<f64>>>,
    /// How the file writes each level.
    spellings: Vec<(f64, String)>,
}

/// Known levels, from a dict of their parts.
#[derive(FromPyObject)]
pub(crate) struct GivenTruth(#[pyo3(from_py_with = given_levels)] pub(crate) GivenLevels);

fn given_levels(parts: &Bound<'_, PyAny>) -> PyResult<GivenLevels> {
    Ok(GivenLevels {
        file: parts.get_item("file")?.extract()?,
        column: parts.get_item("column")?.extract()?,
        ids: parts.get_item("ids")?.extract()?,
        texts: parts.get_item("texts")?.extract()?,
        order: parts.get_item("order")?.extract()?,
    })
}

/// Reads curves, and the levels that their own file gives them.
#[pyfunction]
pub(crate) fn read_curves(
    py: Python<'_>,
    files: Vec<PathBuf>,
    options: &str,
    truth_column: Option<String>,
    level_order: Vec<String>,
) -> PyResult<Read> {
    let options: ReadOptions = serde_json::from_value(crate::options::table(options)?.into())
        .map_err(|cause| bad_input(format!("an option of reading is wrong: {cause}")))?;
    compute(py, None, move || {
        let mut reading = curve_io::read_subjects(&files, &options).map_err(raise)?;
        let source = LevelSource::default()
            .column(truth_column.as_deref())
            .order(&level_order);
        let is_asked = truth_column.is_some() || !level_order.is_empty();
        let mut notes = std::mem::take(&mut reading.notes);
        let known =
            kmodels::truth_of(reading.roster(), source, is_asked, &mut notes).map_err(raise)?;
        let known = known.map(|known| (known.levels, known.spellings));
        let (truth, spellings) = known.unzip();

        let names = files.iter().filter_map(|file| file.file_name());
        let names: Vec<_> = names.map(|name| name.to_string_lossy()).collect();
        let origin = Origin {
            source: some_of(&names),
            notes: sentences(notes),
            warnings: sentences(&reading.warnings),
        };
        Ok(Read {
            channels: reading
                .subjects
                .into_channels()
                .into_iter()
                .map(pack)
                .collect(),
            origin,
            truth,
            spellings: spellings.unwrap_or_default(),
        })
    })
}

/// Whether the reader takes a heading for that of the "time", the "id" or the "value".
#[pyfunction]
pub(crate) fn role_of_heading(name: &str) -> Option<&'static str> {
    curve_io::role_of_heading(name)
}

/// A cell of one of our tables, without what keeps a spreadsheet from running it.
#[pyfunction]
pub(crate) fn unguard_cell(text: &str) -> &str {
    curve_io::unguard_cell(text)
}
