//! Sheets as grids.

use super::rows::{Dialect, Grid};
use super::window::Window;
use crate::cells::number::{self, Decimal};
use crate::error::ReadError;

/// Builds a grid from cells given in reading order, so that later stages see only one form.
#[derive(Default)]
pub(crate) struct GridBuilder {
    text: String,
    row: usize,
    column: usize,
    /// A true number such as 1.234 must not be taken for a thousand among text with commas.
    needs_decimal_point: bool,
}

impl GridBuilder {
    fn move_to(&mut self, row: usize, column: usize) {
        if row > self.row {
            self.text.extend(std::iter::repeat_n('\n', row - self.row));
            self.row = row;
            self.column = 0;
        }
        self.text.extend(std::iter::repeat_n(
            '\t',
            column.saturating_sub(self.column),
        ));
        self.column = column;
    }

    pub(crate) fn number(&mut self, row: usize, column: usize, number: f64) {
        self.move_to(row, column);
        let start = self.text.len();
        // A number may become an id, so the quick way is taken only where it spells as the slow one does.
        let mut buffer = zmij::Buffer::new();
        let quick = buffer.format(number);
        if !quick.contains('e') {
            self.text
                .push_str(quick.strip_suffix(".0").unwrap_or(quick));
        } else if (1e-9..1e21).contains(&number.abs()) {
            self.text.push_str(&number.to_string());
        } else {
            self.text.push_str(&format!("{number:e}"));
        }
        self.needs_decimal_point |= number::is_one_group(&self.text[start..], '.');
    }

    pub(crate) fn text(&mut self, row: usize, column: usize, text: &str) {
        self.move_to(row, column);
        self.text.push('"');
        self.text
            .push_str(&text.replace('"', "\"\"").replace(['\n', '\r'], " "));
        self.text.push('"');
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.text.len() as u64
    }

    pub(crate) fn finish(
        mut self,
        window: Window,
        decimal: Option<Decimal>,
    ) -> Result<Grid, ReadError> {
        self.text.push('\n');
        let decimal = decimal.or(self.needs_decimal_point.then_some(Decimal::Point));
        let known = Dialect {
            separator: Some(b'\t'),
            decimal,
            is_sheet: true,
        };
        Grid::new(self.text.into(), window, known)
    }
}
