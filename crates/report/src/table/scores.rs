//! The content of a table of results.

use std::collections::HashMap;

use crate::text::{NOT_APPLICABLE, one_line};

/// One cell of a [`ResultsTable`](crate::ResultsTable).
#[derive(Debug, Clone)]
pub struct Score {
    pub(crate) mean: String,
    /// In its brackets, or empty.
    pub(crate) error: String,
    pub(crate) standing: Standing,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    Best,
    Close,
    Unmarked,
}

impl Score {
    /// A mean and its standard error, already formatted. The error may be empty.
    pub fn new(mean: &str, error: &str) -> Score {
        Score {
            mean: one_line(mean.trim()),
            error: match error.trim() {
                "" => String::new(),
                error => format!("({})", one_line(error)),
            },
            standing: Standing::Unmarked,
        }
    }

    /// Marked as the best in its row.
    pub fn best(self) -> Score {
        Score {
            standing: Standing::Best,
            ..self
        }
    }

    /// Marked as not clearly behind the best.
    pub fn close(self) -> Score {
        Score {
            standing: Standing::Close,
            ..self
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) values: Vec<String>,
    pub(crate) scores: Vec<Option<Score>>,
}

/// A table's text, cleaned, with a value per axis and a score per method in every row.
#[derive(Debug, Clone)]
pub(crate) struct Scores {
    pub(crate) caption: String,
    pub(crate) axes: Vec<String>,
    pub(crate) methods: Vec<String>,
    pub(crate) rows: Vec<Row>,
    /// For LaTeX's `\ref`.
    pub(crate) label: Option<String>,
    /// The LaTeX of those of its texts that stand for formulas.
    pub(crate) formulas: HashMap<String, String>,
}

impl Scores {
    /// What the marks that occur mean, given their names in some format.
    pub(crate) fn key(&self, best: &str, close: &str) -> String {
        let occurs = |standing| {
            let mut scores = self.rows.iter().flat_map(|row| &row.scores).flatten();
            scores.any(|score| score.standing == standing)
        };
        let sentences = [
            occurs(Standing::Best).then(|| format!("{best}: best in the row.")),
            occurs(Standing::Close).then(|| format!("{close}: not clearly behind.")),
        ];
        Vec::from_iter(sentences.into_iter().flatten()).join(" ")
    }
}

pub(super) fn cleaned(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let clean = |text: &str| match text.trim() {
        "" => NOT_APPLICABLE.to_owned(),
        text => one_line(text),
    };
    texts.into_iter().map(|text| clean(text.as_ref())).collect()
}
