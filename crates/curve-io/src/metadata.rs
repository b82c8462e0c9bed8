//! What a file says of each curve besides its points, such as its dose or its class.

use std::ops::Range;

use crate::cells::number::{self, Decimal};

/// Columns of text, each with a cell for every curve.
#[derive(Clone, Debug, Default)]
pub(crate) struct Metadata {
    columns: Vec<(String, Vec<String>)>,
}

impl Metadata {
    /// Of the columns that describe each curve, this many are kept.
    pub(crate) const MAX_COLUMNS: usize = 32;
    /// The name under which a file's own class labels are kept.
    pub(crate) const CLASS: &str = "class";

    /// Numbers are kept with a decimal point, so that files of several dialects can be joined.
    pub(crate) fn push(
        &mut self,
        name: &str,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
        decimal: Decimal,
    ) {
        let respell = |text: &str| match decimal {
            Decimal::Point => text.to_owned(),
            _ => number::parse(text, decimal)
                .map_or_else(|| text.replace(',', "."), |number| number.to_string()),
        };
        let cells = cells
            .into_iter()
            .map(|text| respell(text.as_ref()))
            .collect();
        self.columns.push((name.to_owned(), cells));
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(name, _)| name.as_str())
    }

    pub(crate) fn column(&self, wanted: &str) -> Option<&[String]> {
        let wanted = wanted.trim().to_lowercase();
        let (_, cells) = self
            .columns
            .iter()
            .find(|(name, _)| name.to_lowercase() == wanted)?;
        Some(cells)
    }

    /// Keeps the cells of the curves for which `kept` is true.
    pub(crate) fn retain(&mut self, kept: &[bool]) {
        for (_, cells) in &mut self.columns {
            let mut kept = kept.iter();
            cells.retain(|_| kept.next() == Some(&true));
        }
    }

    /// What the channels say of each subject. `positions` has each subject's place in its channel.
    ///
    /// A column on which two channels disagree describes curves, not subjects, and is dropped.
    pub(crate) fn of_subjects(channels: impl IntoIterator<Item = (Self, Vec<usize>)>) -> Self {
        let mut whole = Self::default();
        let mut disputed = Vec::new();
        for (metadata, positions) in channels {
            let earlier = whole.columns.len();
            for (name, cells) in metadata.columns {
                let cells = positions.iter().map(|&position| cells[position].clone());
                let Some(column) = whole.names().take(earlier).position(|known| known == name)
                else {
                    whole.columns.push((name, cells.collect()));
                    continue;
                };
                for (known, cell) in whole.columns[column].1.iter_mut().zip(cells) {
                    if known.is_empty() {
                        *known = cell;
                    } else if !cell.is_empty() && *known != cell && !disputed.contains(&name) {
                        disputed.push(name.clone());
                    }
                }
            }
        }
        whole.columns.retain(|(name, _)| !disputed.contains(name));
        whole
    }

    /// Adds the metadata of the curves at `positions`, which are the last. Gaps are left blank.
    pub(crate) fn append(&mut self, other: Self, positions: Range<usize>) {
        for (name, cells) in other.columns {
            let known = self.names().position(|known| known == name);
            let column = known.unwrap_or(self.columns.len());
            if known.is_none() {
                self.columns.push((name, Vec::new()));
            }
            let (_, own) = &mut self.columns[column];
            if own.len() <= positions.start {
                own.resize(positions.start, String::new());
                own.extend(cells);
            }
        }
        for (_, cells) in &mut self.columns {
            cells.resize(positions.end, String::new());
        }
    }
}
