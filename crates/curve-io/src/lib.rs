//! Reads curves from the files that instruments and spreadsheets save.
//!
//! A file goes through four stages, none of which knows about any vendor:
//!
//! 1. **Decode** the bytes as text, or open them as a workbook (`decode`, `workbook`).
//! 2. **Split** the text into rows and cells (`dialect`, `grid`, `split`, `cell`).
//! 3. **Find the table** among titles, settings and footers (`tables`, `blocks`).
//! 4. **Find the layout** from its names and numbers, and read the curves (`frame`, `layout`).
//!
//! Whatever is left out or assumed goes into [`Reading::notes`]. Where a file can be read in
//! several ways, the [`ReadError`] lists them and names the option that settles it.

mod blocks;
mod cell;
mod decode;
mod dialect;
mod error;
mod frame;
mod grid;
mod ids;
mod layout;
mod levels;
mod limits;
mod names;
mod ods_extent;
mod options;
mod output;
mod series;
mod source;
mod split;
mod stamp;
mod tables;
mod times;
mod values;
mod workbook;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use error::ReadError;
pub use options::{Layout, ReadOptions};
pub use output::{guard_cell, unguard_cell, write_atomically};

/// One observed curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Not empty, and unique within a [`Reading`].
    pub id: String,
    /// Finite and strictly ascending. Curves on one grid share one allocation.
    pub times: Arc<[f64]>,
    /// A value for each time; NaN where it is missing.
    pub values: Vec<f64>,
}

/// The curves of one or more files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The curves, in input order.
    pub curves: Vec<Curve>,
    /// For each file, a sentence on what was read, then one on each thing left out or assumed.
    pub notes: Vec<String>,
}

/// The content of a truth or label file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Levels {
    /// Each id with its level, in input order.
    pub rows: Vec<(String, f64)>,
    /// A sentence on each thing left out or assumed.
    pub notes: Vec<String>,
}

/// Reads the curves of the given files. The path `-` is standard input.
///
/// An id that is in several files gets its file's name, as in `run2:A1`.
///
/// ```
/// let file = tempfile::NamedTempFile::new()?;
/// std::fs::write(&file, "time;a;b\n0;1,5;2\n10;2,5;NA\n")?;
/// let reading = curve_io::read_curves(&[file.path().into()], &Default::default())?;
/// assert_eq!(reading.curves[0].id, "a");
/// assert_eq!(*reading.curves[0].times, [0.0, 10.0]);
/// assert_eq!(reading.curves[0].values, [1.5, 2.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// A file cannot be opened, is damaged or too large, holds no curves, or can be read in several
/// ways that `options` does not settle.
pub fn read_curves(paths: &[PathBuf], options: &ReadOptions) -> Result<Reading, ReadError> {
    if paths.is_empty() {
        return Err(ReadError::new(
            "no file was given; name one, or - for standard input",
        ));
    }
    if paths
        .iter()
        .filter(|path| error::is_standard_input(path))
        .count()
        > 1
    {
        return Err(ReadError::new(
            "standard input can be read only once; give - once",
        ));
    }
    let (mut files, mut notes) = (Vec::new(), Vec::new());
    let (mut curve_count, mut value_count) = (0, 0);
    for path in paths {
        let in_file = |problem: String| ReadError::in_file(path, &problem);
        let reading = source::read(path, options).map_err(in_file)?;
        curve_count += reading.curves.len();
        value_count += reading
            .curves
            .iter()
            .map(|curve| curve.values.len())
            .sum::<usize>();
        limits::check_size(curve_count, value_count).map_err(in_file)?;
        files.push(reading.curves);
        notes.extend(reading.notes);
    }
    let mut curves = ids::join_files(paths, files, &mut notes);
    ids::share_grids(&mut curves);
    Ok(Reading {
        curves,
        notes: notes.iter().map(|note| error::one_line(note)).collect(),
    })
}

/// Reads a truth or label file: the columns `id` and `level`. Other columns are ignored.
///
/// ```
/// let file = tempfile::NamedTempFile::new()?;
/// std::fs::write(&file, "id,level\n007,2\n")?;
/// assert_eq!(curve_io::read_levels(file.path())?.rows, [("007".to_owned(), 2.0)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The file cannot be read, lacks one of the columns, repeats an id or has no levels.
pub fn read_levels(path: &Path) -> Result<Levels, ReadError> {
    let mut levels = levels::read(path).map_err(|problem| ReadError::in_file(path, &problem))?;
    levels.notes = levels
        .notes
        .iter()
        .map(|note| error::one_line(note))
        .collect();
    Ok(levels)
}

/// Reads a text file in UTF-8, UTF-16 or a Windows code page, without its byte-order mark.
///
/// # Errors
///
/// The file cannot be opened, is binary, or is longer than `max_bytes`.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<String, ReadError> {
    decode::read_bytes(path, max_bytes)
        .and_then(decode::decode)
        .map(|decoded| decoded.text)
        .map_err(|problem| ReadError::in_file(path, &problem))
}
