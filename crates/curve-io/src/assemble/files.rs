//! Several files as one reading.

use std::path::PathBuf;

use super::file;
use super::ids;
use crate::error::{ErrorKind, ReadError};
use crate::layouts::draft::Draft;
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
    let mut whole = Draft::default();
    let mut counts = Vec::new();
    let mut value_count = 0;
    for path in paths {
        let in_file = |error: ReadError| error.at(file_label(path));
        let draft = file::read(path, options).map_err(in_file)?;
        value_count += draft
            .curves
            .iter()
            .map(|curve| curve.values.len())
            .sum::<usize>();
        counts.push(draft.curves.len());
        whole.append(draft);
        check_size(whole.curves.len(), value_count).map_err(in_file)?;
    }
    if paths.len() > 1 {
        ids::tell_files_apart(paths, &counts, &mut whole.curves, &mut whole.notes);
    }
    ids::share_grids(&mut whole.curves);
    whole.warnings.dedup();
    Ok(Reading {
        curves: whole.curves,
        notes: whole.notes.iter().map(|note| one_line(note)).collect(),
        warnings: whole.warnings,
        time_label: whole.time_label,
        value_label: whole.value_label,
        classes: whole.traits.column(Traits::CLASS).map(<[String]>::to_vec),
        traits: whole.traits,
    })
}
