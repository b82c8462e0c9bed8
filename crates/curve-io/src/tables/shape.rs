//! What a row holds, in brief.

use crate::cells::kind::Kind;
use crate::grid::rows::{Grid, Row};

/// A row is judged by its first filled cells, so that wide files are not parsed twice.
pub(super) const JUDGED_CELLS: u8 = 24;

/// What a row holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// Up to the last filled cell.
    pub(super) width: u32,
    /// A bit for each of the first columns that holds text.
    pub(super) text_columns: u16,
    /// The same for numbers and times.
    pub(super) number_columns: u16,
    pub(super) numbers: u8,
    pub(super) missing: u8,
    pub(super) texts: u8,
}

impl Shape {
    pub(super) fn of(grid: &Grid, row: Row) -> Self {
        let mut shape = Self::default();
        let mut cells = grid.cells(row);
        let mut column = 0;
        while shape.numbers + shape.missing + shape.texts < JUDGED_CELLS {
            let Some(text) = cells.next() else {
                return shape;
            };
            let bit = 1_u16.checked_shl(column).unwrap_or(0);
            column += 1;
            match Kind::of(&text, grid.decimal) {
                Kind::Blank => continue,
                Kind::Missing => shape.missing += 1,
                Kind::Text => {
                    shape.texts += 1;
                    shape.text_columns |= bit;
                }
                Kind::Number | Kind::Time => {
                    shape.numbers += 1;
                    shape.number_columns |= bit;
                }
            }
            shape.width = column;
        }
        shape.width += cells.filled_width() as u32;
        shape
    }

    pub(super) fn is_words(self) -> bool {
        self.numbers == 0 && self.texts >= 2
    }

    /// More than a setting such as `Interval, 20`.
    pub(super) fn is_series(self) -> bool {
        self.numbers >= 2
    }
}
