//! Truth and label files: a level for each id.

use std::collections::HashMap;
use std::path::Path;

use crate::cells::kind::is_missing_mark;
use crate::cells::names;
use crate::cells::number;
use crate::error::{ErrorKind, ReadError};
use crate::grid::dialect::SEPARATORS;
use crate::grid::rows::Grid;
use crate::grid::split::Cells;
use crate::options::ReadOptions;
use crate::output::unguard_cell;
use crate::source::open::{self, Source};
use crate::wording::{counted, file_label, listed, one_line, quoted};

const MAX_TITLE_ROWS: usize = 100;
const NO_HEADER: &str =
    "found no header with the columns \"id\" and \"level\"; give the columns these names";

/// The content of a truth or label file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Levels {
    /// Each id with its level, in input order.
    pub rows: Vec<(String, f64)>,
    /// A sentence on each thing left out or assumed.
    pub notes: Vec<String>,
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
    let mut levels = read(path).map_err(|problem| problem.at(file_label(path)))?;
    levels.notes = levels.notes.iter().map(|note| one_line(note)).collect();
    Ok(levels)
}

fn read(path: &Path) -> Result<Levels, ReadError> {
    let mut notes = Vec::new();
    let rows = match open::open(path, &ReadOptions::default(), &mut notes)? {
        Source::Text(text) => {
            // The header is known, which is surer evidence for the separator than one column of
            // numbers.
            let has_header = |&separator: &u8| {
                text.split(['\n', '\r'])
                    .take(2 * MAX_TITLE_ROWS)
                    .any(|line| columns(Cells::new(line, separator)).is_some())
            };
            let separator = SEPARATORS
                .into_iter()
                .find(has_header)
                .ok_or_else(|| ErrorKind::NoData.because(NO_HEADER))?;
            read_grid(&Grid::from_text(text, 0, Some(separator))?, &mut notes)?
        }
        Source::Sheets(mut sheets) => {
            sheets.retain(|(_, grid)| find_header(grid).is_some());
            match &sheets[..] {
                [] => return Err(ErrorKind::NoData.because(NO_HEADER)),
                [(name, grid)] => read_grid(grid, &mut notes)
                    .map_err(|problem| problem.at(format!("sheet {}", quoted(name))))?,
                _ => {
                    let names = listed(sheets.iter().map(|(name, _)| quoted(name)), 30);
                    return Err(ErrorKind::Ambiguous.because(format!(
                        "several sheets hold levels: {names}; save the right one as a \
                         file of its own"
                    )));
                }
            }
        }
    };
    Ok(Levels { rows, notes })
}

/// The positions of `id` and `level`.
fn columns(header: Cells) -> Option<(usize, usize)> {
    let find = |wanted: &str| {
        header
            .clone()
            .position(|name| name.eq_ignore_ascii_case(wanted))
    };
    find("id").zip(find("level"))
}

fn find_header(grid: &Grid) -> Option<(usize, (usize, usize))> {
    grid.rows
        .iter()
        .take(MAX_TITLE_ROWS)
        .enumerate()
        .find_map(|(index, &row)| Some((index, columns(grid.cells(row))?)))
}

fn read_grid(grid: &Grid, notes: &mut Vec<String>) -> Result<Vec<(String, f64)>, ReadError> {
    let (header, (id_column, level_column)) =
        find_header(grid).ok_or_else(|| ErrorKind::NoData.because(NO_HEADER))?;
    notes.extend_from_slice(&grid.notes);
    if header > 0 {
        notes.push(format!(
            "Left out {} above the header.",
            grid.span(grid.rows[0], grid.rows[header - 1])
        ));
    }
    let width = grid.cells(grid.rows[header]).count();
    let body = &grid.rows[header + 1..];
    // R leaves the column of row names out of the header.
    let shift = usize::from(
        !grid.is_sheet
            && body.iter().all(|&row| {
                grid.text(row).starts_with('"') && grid.cells(row).filled_width() == width + 1
            }),
    );
    let mut rows = Vec::new();
    let mut first_places = HashMap::new();
    let mut without_level = 0;
    for &row in body {
        let id = grid.cell(row, id_column + shift);
        let level = grid.cell(row, level_column + shift);
        let fault = |problem: String| {
            Err(ErrorKind::Malformed.because(format!("{}: {problem}", grid.place(row))))
        };
        if !grid.is_sheet && grid.cells(row).filled_width() > width + shift {
            return fault(format!(
                "there are more cells than the header's {width}; put quotes around \
                 cells that hold a separator"
            ));
        }
        if level.is_empty() || is_missing_mark(&level) {
            without_level += 1;
            continue;
        }
        if body.len() > 2 && body.last() == Some(&row) && names::is_summary(&id) {
            notes.push(format!("Left out the row {} at the end.", quoted(&id)));
            continue;
        }
        let Some(level) = number::parse(&level, grid.decimal) else {
            return fault(format!(
                "the level {} is not a number; number the levels from lowest to highest",
                quoted(&level)
            ));
        };
        if id.is_empty() {
            return fault("a level has no id; add it or delete the row".to_owned());
        }
        let id = unguard_cell(&id).to_owned();
        if let Some(first) = first_places.insert(id.clone(), row) {
            return fault(format!(
                "the id {} is also on {}; keep one row for each id",
                quoted(&id),
                grid.place(first)
            ));
        }
        rows.push((id, level));
    }
    if rows.is_empty() {
        return Err(ErrorKind::NoData
            .because("the column \"level\" has no numbers; fill in a level for each id"));
    }
    if without_level > 0 {
        notes.push(format!(
            "Left out {} without a level.",
            counted(without_level, "row")
        ));
    }
    Ok(rows)
}
