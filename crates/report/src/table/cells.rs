//! A table's text, cleaned and measured for any format.

use unicode_width::UnicodeWidthStr;

use crate::text::one_line;

/// Cells wider than this stick out, instead of having every other row padded to match.
const MAX_PADDED_WIDTH: usize = 120;

pub(crate) struct Column {
    pub(crate) numeric: bool,
    /// The width of the widest cell, in terminal columns.
    pub(crate) width: usize,
}

/// A table made rectangular, with its text cleaned and its columns measured.
pub(crate) struct Cells {
    pub(crate) caption: String,
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
    pub(crate) columns: Vec<Column>,
}

impl Cells {
    pub(super) fn new(caption: &str, header: &[String], rows: &[Vec<String>]) -> Self {
        let count = rows.iter().map(Vec::len).fold(header.len(), usize::max);
        let clean = |text: &str| one_line(text).trim().to_owned();
        let fill = |row: &[String]| {
            let mut cells = Vec::from_iter(row.iter().map(|cell| clean(cell)));
            cells.resize(count, String::new());
            cells
        };
        let mut cells = Self {
            caption: clean(caption),
            header: fill(header),
            rows: rows.iter().map(|row| fill(row)).collect(),
            columns: Vec::new(),
        };
        let column = |index: usize| Column {
            numeric: is_numeric(cells.rows.iter().map(|row| &row[index])),
            width: cells.width_of(index),
        };
        cells.columns = (0..count).map(column).collect();
        cells
    }

    /// Replaces each text by its markup, and measures the columns again.
    pub(super) fn rewrite(&mut self, markup: impl Fn(&str) -> String) {
        let cells = self.rows.iter_mut().flatten().chain(&mut self.header);
        for text in cells.chain([&mut self.caption]) {
            *text = markup(text);
        }
        self.measure();
    }

    pub(super) fn measure(&mut self) {
        for index in 0..self.columns.len() {
            self.columns[index].width = self.width_of(index);
        }
    }

    fn width_of(&self, column: usize) -> usize {
        let rows = self.rows.iter().chain([&self.header]);
        let widest = rows.map(|row| row[column].width()).max();
        widest.unwrap_or(0).min(MAX_PADDED_WIDTH)
    }

    pub(crate) fn has_header(&self) -> bool {
        self.header.iter().any(|name| !name.is_empty())
    }

    /// Aligned lines below the caption.
    pub(super) fn plain(&self) -> String {
        let mut text = match self.caption.as_str() {
            "" => String::new(),
            caption => format!("{caption}\n"),
        };
        let rule = Vec::from_iter(self.columns.iter().map(|column| "-".repeat(column.width)));
        let head = self.has_header().then_some([&self.header, &rule]);
        for row in head.into_iter().flatten().chain(&self.rows) {
            text += self.padded(row).join("  ").trim_end();
            text.push('\n');
        }
        text
    }

    pub(super) fn padded(&self, row: &[String]) -> Vec<String> {
        let pad = |(cell, column): (&String, &Column)| {
            let padding = " ".repeat(column.width.saturating_sub(cell.width()));
            if column.numeric {
                padding + cell
            } else {
                format!("{cell}{padding}")
            }
        };
        row.iter().zip(&self.columns).map(pad).collect()
    }
}

/// Whether a column has numbers, and besides them only signs that a value is missing.
fn is_numeric<'a>(cells: impl Iterator<Item = &'a String>) -> bool {
    const MISSING: [&str; 8] = ["", "-", "–", "—", "NA", "n/a", "NaN", "none"];
    let mut present = cells
        .map(|cell| cell.trim())
        .filter(|cell| !MISSING.contains(cell))
        .peekable();
    present.peek().is_some() && present.all(looks_numeric)
}

/// Whether `cell` starts with a number, and goes on only with numbers, units and joining words.
fn looks_numeric(cell: &str) -> bool {
    const WORDS: [&str; 10] = ["to", "of", "s", "ms", "µs", "min", "h", "NA", "-", "—"];
    let is_number = |token: &str| token.replace('−', "-").parse::<f64>().is_ok();
    let is_separator = |c: char| c.is_whitespace() || "()[],;/%±<>≤≥×°*–".contains(c);
    let mut tokens = cell.split(is_separator).filter(|token| !token.is_empty());
    tokens.next().is_some_and(is_number)
        && tokens.all(|token| is_number(token) || WORDS.contains(&token))
}
