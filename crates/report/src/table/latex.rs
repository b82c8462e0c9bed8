//! LaTeX tables that compile under pdfLaTeX with its default fonts and `booktabs` alone.

use super::cells::{Cells, Column};
use super::tex::escape;

/// A float cannot break across pages, so a longer table is split.
const LINES_PER_FLOAT: usize = 40;
/// LaTeX can hold only so many floats that are waiting for a page.
const FLOATS_PER_FLUSH: usize = 12;
/// Wider columns of text become paragraphs of about this many characters.
const WRAPPED_WIDTH: usize = 36;

pub(super) fn write(cells: &Cells) -> String {
    if cells.columns.is_empty() {
        return "% The table is empty.\n".to_owned();
    }
    let mut text = String::new();
    for (index, rows) in pages(cells).into_iter().enumerate() {
        if index > 0 && index % FLOATS_PER_FLUSH == 0 {
            text += "\\clearpage\n";
        }
        text += "\\begin{table}[htbp]\n\\centering\n";
        if !cells.caption.is_empty() {
            text += &match index {
                0 => format!("\\caption{{{}}}\n", escape(&cells.caption)),
                _ => "\\tablename~\\thetable\\ (continued)\\par\n".to_owned(),
            };
            text += "\\medskip\n";
        }
        text += type_size(&cells.columns);
        let alignments = String::from_iter(cells.columns.iter().map(alignment));
        text += &format!("\\begin{{tabular}}{{{alignments}}}\n\\toprule\n");
        if cells.has_header() {
            text += &(row(&cells.header) + "\\midrule\n");
        }
        text.extend(rows.iter().map(|cells| row(cells)));
        text += "\\bottomrule\n\\end{tabular}\n\\end{table}\n";
    }
    text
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
