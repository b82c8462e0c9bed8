//! A column whose few texts sort the rows into groups.

use std::borrow::Cow;
use std::collections::HashMap;

use super::frame::Frame;
use crate::grid::rows::Row;
use crate::wells::{self, Well};

/// A column with each distinct text replaced by a number.
pub(crate) struct Key<'a> {
    pub(crate) column: usize,
    /// For each row, the position of its text in `texts`.
    pub(crate) codes: Vec<u32>,
    pub(crate) texts: Vec<Cow<'a, str>>,
    /// Blank cells took the text above them, as under a merged cell.
    pub(crate) is_filled_down: bool,
}

impl<'a> Key<'a> {
    pub(crate) fn read(frame: &Frame<'a>, column: usize) -> Self {
        Self::of_rows(frame, frame.body, column)
    }

    /// `rows` are some of the frame's, in file order.
    pub(crate) fn of_rows(frame: &Frame<'a>, rows: &[Row], column: usize) -> Self {
        let is_filled_down = frame.is_filled_down(column);
        let mut key = Self {
            column,
            codes: Vec::with_capacity(rows.len()),
            texts: Vec::new(),
            is_filled_down,
        };
        let mut known = HashMap::new();
        let mut filled = is_filled_down.then(|| frame.filled_down(rows, column));
        for &row in rows {
            let text = filled.as_mut().and_then(Iterator::next);
            let text = text.unwrap_or_else(|| frame.grid.cell(row, column));
            let goes_on = |&code: &u32| key.texts[code as usize] == text;
            let code = match key.codes.last().copied().filter(goes_on) {
                Some(code) => code,
                None => *known.entry(text).or_insert_with_key(|text| {
                    key.texts.push(text.clone());
                    key.texts.len() as u32 - 1
                }),
            };
            key.codes.push(code);
        }
        key
    }

    pub(crate) fn text(&self, row: usize) -> &str {
        &self.texts[self.codes[row] as usize]
    }

    /// Whether the texts come round in a fixed order, as wells do when a plate is read again and again.
    pub(crate) fn takes_turns(&self, rows: impl IntoIterator<Item = usize>) -> bool {
        let codes: Vec<u32> = rows.into_iter().map(|row| self.codes[row]).collect();
        let mut successors = HashMap::new();
        let mut foreseen = 0;
        for pair in codes.windows(2) {
            foreseen += usize::from(
                pair[0] != pair[1] && successors.insert(pair[0], pair[1]) == Some(pair[1]),
            );
        }
        let returns = codes.len().saturating_sub(successors.len() + 1);
        successors.len() > 1 && foreseen >= successors.len() && foreseen * 5 >= returns * 4
    }
}

/// The position among `keys` of the one that holds a plate's wells.
pub(crate) fn wells_among(frame: &Frame, keys: &[Key]) -> Option<usize> {
    keys.iter().position(|key| {
        let mut texts = key
            .texts
            .iter()
            .map(AsRef::as_ref)
            .filter(|text| !str::is_empty(text));
        let is_headed = frame.names[key.column].to_lowercase().contains("well");
        wells::are_wells(texts.clone())
            || (is_headed && texts.all(|text| Well::parse(text).is_some()))
    })
}
