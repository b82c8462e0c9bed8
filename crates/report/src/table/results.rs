//! Tables with a row per scenario and a column per method.

use std::collections::HashMap;

use super::cells::Cells;
use super::scores::{Row, Score, Scores, Standing, cleaned};
use super::{fitted, markdown, maths};
use crate::size::Size;
use crate::text::{NOT_APPLICABLE, one_line};

/// A table with a row per scenario and a column per method, whose cells read `0.961 (0.004)`.
/// [`Page::results_table`](crate::Page::results_table) writes it as HTML.
///
/// ```
/// use report::{ResultsTable, Score};
///
/// let mut table = ResultsTable::new("Correlation", ["q"], ["K-Models", "PAM"]);
/// let scores = [Score::new("0.961", "0.004").best(), Score::new("0.859", "0.001")];
/// table.add(["0.025"], scores.map(Some));
/// assert!(table.markdown().contains("| 0.025 | **0.961** (0.004) | 0.859 (0.001) |"));
/// ```
#[derive(Debug, Clone)]
pub struct ResultsTable {
    pub(crate) scores: Scores,
}

impl ResultsTable {
    /// A table with no rows yet. The caption may be empty.
    pub fn new(
        caption: &str,
        axes: impl IntoIterator<Item = impl AsRef<str>>,
        methods: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> ResultsTable {
        let scores = Scores {
            caption: one_line(caption.trim()),
            axes: cleaned(axes),
            methods: cleaned(methods),
            rows: Vec::new(),
            label: None,
            formulas: HashMap::new(),
        };
        ResultsTable { scores }
    }

    /// Adds a row: a value per axis, empty where the axis does not apply, and a score per method,
    /// `None` where there is none.
    ///
    /// # Panics
    ///
    /// If there is not one value for each axis and one score for each method.
    pub fn add(
        &mut self,
        values: impl IntoIterator<Item = impl AsRef<str>>,
        scores: impl IntoIterator<Item = Option<Score>>,
    ) {
        let row = Row {
            values: cleaned(values),
            scores: scores.into_iter().collect(),
        };
        assert_eq!(row.values.len(), self.scores.axes.len(), "a value per axis");
        assert_eq!(
            row.scores.len(),
            self.scores.methods.len(),
            "a score per method"
        );
        self.scores.rows.push(row);
    }

    /// With a `\label`, which is written as it is.
    #[doc(hidden)]
    pub fn label(mut self, label: Option<String>) -> Self {
        self.scores.label = label;
        self
    }

    /// Takes what is between dollar signs, in its caption, headings and rows so far, for LaTeX.
    #[doc(hidden)]
    pub fn with_formulas(mut self) -> Self {
        let Scores {
            caption,
            axes,
            methods,
            rows,
            formulas,
            ..
        } = &mut self.scores;
        let values = rows.iter_mut().flat_map(|row| &mut row.values);
        for text in values.chain(axes).chain(methods).chain([caption]) {
            let plain = maths::without_latex(text);
            let written = std::mem::replace(text, plain);
            if written != *text {
                formulas.insert(text.clone(), maths::as_latex(&written));
            }
        }
        self
    }

    /// Floats to `\input`, in 8-point type, which need only the `booktabs` package. The best is
    /// bold, and those not clearly behind are underlined.
    ///
    /// `text` is the size of a page's text, by default that of a two-column `article`. A table
    /// takes one column if it fits there, and otherwise both. If that is not enough, errors go
    /// below their means, and then the methods are split among parts, as are the rows of a long
    /// table. A part that is still too wide is scaled down if the document has `graphicx`.
    pub fn latex(&self, text: Size) -> String {
        fitted::write(&self.scores, text)
    }

    /// A GitHub-flavoured Markdown table. The best is bold, and those not clearly behind italic.
    pub fn markdown(&self) -> String {
        let mut cells = self.cells(|score| score.mean.clone());
        cells.rewrite(markdown::escape);
        for (cells, row) in cells.rows.iter_mut().zip(&self.scores.rows) {
            for (cell, score) in cells[row.values.len()..].iter_mut().zip(&row.scores) {
                let Some(score) = score else { continue };
                let mark = match score.standing {
                    Standing::Best => "**",
                    Standing::Close => "*",
                    Standing::Unmarked => "",
                };
                let marked = format!("{mark}{cell}{mark} {}", markdown::escape(&score.error));
                marked.trim_end().clone_into(cell);
            }
        }
        cells.measure();
        with_key(markdown::write(cells), &self.scores.key("Bold", "Italic"))
    }

    /// Aligned lines for a terminal. `*` marks the best, and `+` those not clearly behind.
    pub fn plain(&self) -> String {
        let cells = self.cells(|score| {
            let mark = match score.standing {
                Standing::Best => "*",
                Standing::Close => "+",
                Standing::Unmarked => "",
            };
            format!("{mark}{} {}", score.mean, score.error)
        });
        with_key(cells.plain(), &self.scores.key("*", "+"))
    }

    fn cells(&self, text_of: impl Fn(&Score) -> String) -> Cells {
        let Scores {
            caption,
            axes,
            methods,
            rows,
            ..
        } = &self.scores;
        let text =
            |score: &Option<Score>| score.as_ref().map_or(NOT_APPLICABLE.to_owned(), &text_of);
        let texts = |row: &Row| {
            row.values
                .iter()
                .cloned()
                .chain(row.scores.iter().map(text))
                .collect()
        };
        let rows = Vec::from_iter(rows.iter().map(texts));
        let mut cells = Cells::new(caption, &[&axes[..], methods].concat(), &rows);
        for column in &mut cells.columns[axes.len()..] {
            column.numeric = true;
        }
        cells
    }
}

fn with_key(table: String, key: &str) -> String {
    if key.is_empty() {
        table
    } else {
        format!("{table}\n{key}\n")
    }
}
