//! One data set as files.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use montecarlo::DataSet;

use crate::error::{Error, Result};
use crate::output::{self, FileSet, numbers_row};

/// The coordinates come first, as they mark the folder as ours.
pub(crate) const NAMES: [&str; 3] = ["coordinates.csv", "curves.csv", "truth.csv"];
/// The fewest times at which a smooth curve is written. A larger basis gets more.
const POINTS: usize = 201;

/// Makes sure that no measurements are ever replaced: the curves and the truth in a folder must be
/// those of the coordinates there.
pub(crate) fn refuse_foreign_files(folder: &Path, names: &[&str], command: &str) -> Result {
    let ours =
        first_cells(&folder.join(NAMES[0])).filter(|(header, _)| header.starts_with("id,z1,z2,"));
    let is_foreign = |name: &&&str| match (&ours, first_cells(&folder.join(name))) {
        _ if !folder.join(name).exists() => false,
        (None, _) => true,
        (Some((_, our_id)), found) => {
            NAMES.contains(name) && found.is_none_or(|(_, id)| id != *our_id)
        }
    };
    match names.iter().find(is_foreign) {
        Some(name) => Err(Error::input(format!(
            "{} is not from `kmodels {command}`; choose another --out",
            folder.join(name).display()
        ))),
        None => Ok(()),
    }
}

/// A CSV file's header, and the first cell below it.
fn first_cells(path: &Path) -> Option<(String, String)> {
    let mut lines = BufReader::new(std::fs::File::open(path).ok()?).lines();
    let header = lines.next()?.ok()?;
    Some((header, lines.next()?.ok()?.split(',').next()?.to_owned()))
}

pub(crate) fn stage(data_set: &DataSet, folder: &Path) -> Result<FileSet> {
    let curves = &data_set.curves;
    let ids: Vec<_> = (0..curves.count())
        .map(|curve| data_set.id(curve))
        .collect();
    let files = FileSet::new(folder)?;
    files.add("curves.csv", |out| write_curves(out, data_set, &ids))?;
    files.add("truth.csv", |out| {
        output::write_truth(out, &ids, data_set.truth.iter().copied())
    })?;
    files.add("coordinates.csv", |out| {
        let axes = (1..=curves.dimension()).map(|axis| format!("z{axis}"));
        let header: Vec<_> = ["id".to_owned()].into_iter().chain(axes).collect();
        let rows = ids
            .iter()
            .zip(curves.iter())
            .map(|(id, curve)| numbers_row(id, curve));
        output::write_csv(out, &header, rows)
    })?;
    Ok(files)
}

/// As they were observed, if they were: a curve per row, or a point per row if their times differ.
fn write_curves(out: &mut dyn Write, data_set: &DataSet, ids: &[String]) -> io::Result<()> {
    let ids = ids.iter().cloned();
    let Some(observed) = &data_set.observed else {
        let space = data_set.curves.space();
        let times = space.basis().grid(POINTS.max(4 * space.dimension() + 1));
        let values = data_set
            .curves
            .iter()
            .map(|curve| space.evaluate(curve, &times));
        return output::write_curves(out, &times, ids.zip(values));
    };
    let times = &observed[0].times;
    if observed.iter().any(|curve| curve.times != *times) {
        return output::write_points(out, observed);
    }
    output::write_curves(
        out,
        times,
        ids.zip(observed.iter().map(|curve| curve.values.clone())),
    )
}
