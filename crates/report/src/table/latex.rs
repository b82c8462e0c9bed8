//! LaTeX tables that compile under pdfLaTeX with its default fonts and `booktabs` alone.

use super::cells::{Cells, Column};
use super::floats::{self, Part};
use super::tex::escape;

/// A float cannot break across pages, so a longer table is split.
const LINES_PER_FLOAT: usize = 40;
/// Wider columns of text become paragraphs of about this many characters.
const WRAPPED_WIDTH: usize = 36;

pub(super) fn write(cells: &Cells) -> String {
    if cells.columns.is_empty() {
        return floats::EMPTY.to_owned();
    }
    let head = if cells.has_header() {
        row(&cells.header) + "\\midrule\n"
    } else {
        String::new()
    };
    let part = |rows: &[Vec<String>]| Part {
        is_wide: false,
        type_size: type_size(&cells.columns),
        alignments: cells.columns.iter().map(alignment).collect(),
        body: head.clone() + &String::from_iter(rows.iter().map(|cells| row(cells))),
    };
    floats::write(
        &escape(&cells.caption),
        None,
        "",
        pages(cells).into_iter().map(part),
    )
}

/// The rows of each float.
fn pages(cells: &Cells) -> Vec<&[Vec<String>]> {
    let mut pages = Vec::new();
    let mut start = 0;
    let mut filled = 0;
    for (index, row) in cells.rows.iter().enumerate() {
        let longest = row
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0);
        let lines = longest.div_ceil(WRAPPED_WIDTH).max(1);
        if filled > 0 && filled + lines > LINES_PER_FLOAT {
            pages.push(&cells.rows[start..index]);
            start = index;
            filled = 0;
        }
        filled += lines;
    }
    pages.push(&cells.rows[start..]);
    pages
}

fn alignment(column: &Column) -> &'static str {
    match column {
        Column { numeric: true, .. } => "r",
        Column { width, .. } if *width > WRAPPED_WIDTH => "p{17em}",
        _ => "l",
    }
}

/// Smaller type for a table that would overrun the text of a standard article.
fn type_size(columns: &[Column]) -> &'static str {
    let widths = columns
        .iter()
        .map(|column| column.width.min(WRAPPED_WIDTH) + 2);
    match widths.sum::<usize>() {
        0..=70 => "",
        71..=92 => "\\footnotesize\\setlength{\\tabcolsep}{4pt}\n",
        _ => "\\scriptsize\\setlength{\\tabcolsep}{3pt}\n",
    }
}

fn row(cells: &[String]) -> String {
    Vec::from_iter(cells.iter().map(|cell| escape(cell))).join(" & ") + " \\\\\n"
}
