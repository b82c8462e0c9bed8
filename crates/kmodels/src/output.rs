//! Files outside a study's own, and CSV rows.

use std::io::{self, Write};
use std::path::Path;

use crate::failure::{Failure, Outcome};

/// Creates a folder, and makes sure before any work is done that it can be written.
pub(crate) fn create_folder(path: &Path) -> Outcome {
    let probe = || tempfile::tempfile_in(path).map(drop);
    std::fs::create_dir_all(path)
        .and_then(|()| probe())
        .map_err(|cause| {
            let path = path.display();
            Failure::input(format!(
                "cannot write to the folder {path}: {cause}; choose another --out"
            ))
        })
}

pub(crate) fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    curve_io::write_atomically(path, write)
        .map_err(|cause| Failure::running(format!("cannot write {}: {cause}", path.display())))
}

/// Writes CSV in which no cell can be taken for a spreadsheet formula.
pub(crate) fn write_csv<Row: IntoIterator<Item = String>>(
    out: &mut dyn Write,
    header: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Row>,
) -> io::Result<()> {
    // The csv crate's own conversion hides the kind, and with it a closed pipe.
    let unwrap = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    };
    // Naming the comment mark gets ids like `# 2` quoted, so that they read back as ids.
    let mut csv = csv::WriterBuilder::new()
        .comment(Some(b'#'))
        .from_writer(out);
    csv.write_record(header.iter().map(AsRef::as_ref))
        .map_err(unwrap)?;
    for row in rows {
        for cell in row {
            csv.write_field(&*curve_io::guard_cell(&cell))
                .map_err(unwrap)?;
        }
        csv.write_record(None::<&str>).map_err(unwrap)?;
    }
    csv.flush()
}

/// Writes the plainest form of curves: `id,<t1>,<t2>,…` and a curve per row.
pub(crate) fn write_curves(
    out: &mut dyn Write,
    times: &[f64],
    curves: impl Iterator<Item = (String, Vec<f64>)>,
) -> io::Result<()> {
    let row = |first: String, numbers: &[f64]| -> Vec<String> {
        [first]
            .into_iter()
            .chain(numbers.iter().copied().map(montecarlo::format_number))
            .collect()
    };
    write_csv(
        out,
        &row("id".into(), times),
        curves.map(|(id, values)| row(id, &values)),
    )
}

/// Writes `id,level`, with levels from 1.
pub(crate) fn write_truth(out: &mut dyn Write, ids: &[String], levels: &[usize]) -> io::Result<()> {
    let rows = ids
        .iter()
        .zip(levels)
        .map(|(id, level)| [id.clone(), (level + 1).to_string()]);
    write_csv(out, &["id", "level"], rows)
}

pub(crate) fn save_json(path: &Path, value: &impl serde::Serialize) -> Outcome {
    save(path, |out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}
