//! Writing files that are safe to open and never half written.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Puts a `'` before text that a spreadsheet would run as a formula. Numbers stay as they are.
///
/// ```
/// assert_eq!(curve_io::guard_cell("=1+1"), "'=1+1");
/// assert_eq!(curve_io::guard_cell("-1.5"), "-1.5");
/// ```
pub fn guard_cell(text: &str) -> Cow<'_, str> {
    if needs_guard(text) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}

/// Undoes [`guard_cell`].
///
/// ```
/// assert_eq!(curve_io::unguard_cell("'=1+1"), "=1+1");
/// assert_eq!(curve_io::unguard_cell("'tis"), "'tis");
/// ```
pub fn unguard_cell(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| needs_guard(rest))
        .unwrap_or(text)
}

/// Text that only looks guarded is guarded too, or the guard could not be undone exactly.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !text.parse().is_ok_and(f64::is_finite)
}

/// Writes a file so that readers see either its old content or all of the new.
///
/// The content goes to a temporary file named `.kmodels-tmp*` beside `path`, which is synced and
/// then renamed.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("labels.csv");
/// curve_io::write_atomically(&path, |file| writeln!(file, "id,level"))?;
/// assert_eq!(std::fs::read_to_string(path)?, "id,level\n");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// Any error of `write` or of the file system. The temporary file is then removed.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let folder = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    // Opened by hand, because tempfile's own files are private to their owner.
    let mut temporary = tempfile::Builder::new()
        .prefix(".kmodels-tmp")
        .make_in(folder.unwrap_or(Path::new(".")), |name| {
            File::create_new(name)
        })?;
    let mut buffered = BufWriter::with_capacity(1 << 16, temporary.as_file_mut());
    write(&mut buffered)?;
    buffered.into_inner()?.sync_all()?;
    temporary.persist(path)?;
    Ok(())
}
