//! Tables of text, in four formats. The HTML one belongs to [`crate::Page`].

pub(crate) mod cells;
mod fitted;
mod floats;
mod latex;
mod markdown;
pub(crate) mod maths;
pub(crate) mod results;
pub(crate) mod scores;
mod tex;

use cells::Cells;

/// A table whose cells are already formatted.
///
/// Columns that look numeric, such as `0.972 (0.002)`, `-0.1 to 0.2` or `12%`, align right. Short
/// rows are filled with empty cells.
///
/// ```
/// let table = report::Table {
///     caption: String::new(),
///     header: vec!["method".into(), "mean".into()],
///     rows: vec![vec!["PAM".into(), "0.9".into()]],
/// };
/// assert_eq!(table.plain(), "method  mean\n------  ----\nPAM      0.9\n");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Table {
    /// What the table shows, written above it. It may be empty.
    pub caption: String,
    /// The names of the columns.
    pub header: Vec<String>,
    /// The cells, row by row.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A `table` float to `\input`, which needs only the `booktabs` package.
    ///
    /// A long table continues in further floats, and a wide one is scaled down if the document has
    /// `graphicx`. A character that pdfLaTeX cannot set is written as its code point, such as
    /// `[U+4E2D]`.
    pub fn latex(&self) -> String {
        latex::write(&self.cells())
    }

    /// A GitHub-flavoured Markdown table, below its caption in bold.
    pub fn markdown(&self) -> String {
        let mut cells = self.cells();
        cells.rewrite(markdown::escape);
        markdown::write(cells)
    }

    /// Aligned lines for a terminal, below the caption, each ending in a line break.
    pub fn plain(&self) -> String {
        self.cells().plain()
    }

    pub(crate) fn cells(&self) -> Cells {
        Cells::new(&self.caption, &self.header, &self.rows)
    }
}
