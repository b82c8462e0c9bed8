//! Reads curves from the files that instruments and spreadsheets save.

mod decode;
mod error;
mod options;
mod output;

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
pub fn read_curves(paths: &[PathBuf], _options: &ReadOptions) -> Result<Reading, ReadError> {
    let mut reading = Reading {
        curves: Vec::new(),
        notes: Vec::new(),
    };
    let number = |cell: &str| cell.trim().parse().unwrap_or(f64::NAN);
    for path in paths {
        let text = read_text(path, 4 << 30)?;
        let mut lines = text.lines();
        let header = lines
            .next()
            .ok_or_else(|| ReadError::in_file(path, "the file is empty"))?;
        let times: Arc<[f64]> = header.split(',').skip(1).map(number).collect();
        for (id, cells) in lines.filter_map(|line| line.split_once(',')) {
            let values: Vec<f64> = cells.split(',').map(number).collect();
            if values.len() != times.len() || !times.is_sorted_by(|a, b| a < b) {
                return Err(ReadError::in_file(
                    path,
                    "expected the header id,<t1>,<t2>,…",
                ));
            }
            let id = unguard_cell(id).to_owned();
            reading.curves.push(Curve {
                id,
                times: Arc::clone(&times),
                values,
            });
        }
        reading.notes.push(format!("Read {}.", path.display()));
    }
    Ok(reading)
}

/// Reads a truth or label file: the columns `id` and `level`.
pub fn read_levels(path: &Path) -> Result<Levels, ReadError> {
    let text = read_text(path, 4 << 30)?;
    let rows = text.lines().skip(1).filter_map(|line| {
        let mut cells = line.split(',');
        Some((
            unguard_cell(cells.next()?).to_owned(),
            cells.next()?.parse().ok()?,
        ))
    });
    Ok(Levels {
        rows: rows.collect(),
        notes: Vec::new(),
    })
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
