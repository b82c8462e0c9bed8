//! Several files as one reading.

use std::path::PathBuf;

use super::file;
use super::ids;
use crate::error::{ErrorKind, ReadError};
use crate::limits::check_size;
use crate::options::ReadOptions;
use crate::reading::Reading;
use crate::traits::Traits;
use crate::wording::{file_label, is_standard_input, one_line};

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
        return Err(ErrorKind::InvalidOption
            .because("no file was given; name one, or - for standard input"));
    }
    if paths.iter().filter(|path| is_standard_input(path)).count() > 1 {
        return Err(
            ErrorKind::InvalidOption.because("standard input can be read only once; give - once")
        );
    }
    let mut files = Vec::new();
    let mut notes = Vec::new();
    let mut curve_count = 0;
    let mut value_count = 0;
    for path in paths {
        let in_file = |problem: ReadError| problem.at(file_label(path));
        let reading = file::read(path, options).map_err(in_file)?;
        curve_count += reading.curves.len();
        value_count += reading
            .curves
            .iter()
            .map(|curve| curve.values.len())
            .sum::<usize>();
        check_size(curve_count, value_count).map_err(in_file)?;
        files.push(reading.curves);
        notes.extend(reading.notes);
    }
    let mut curves = ids::join_files(paths, files, &mut notes);
    ids::share_grids(&mut curves);
    Ok(Reading {
        curves,
        classes: None,
        traits: Traits::default(),
        notes: notes.iter().map(|note| one_line(note)).collect(),
    })
}
