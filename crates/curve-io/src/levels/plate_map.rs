//! Levels laid out as the plate is.

use super::entries::Entry;
use crate::grid::rows::{Grid, Row};
use crate::tables::plates;
use crate::wells::Well;

/// One thing that a map says of each well.
pub(super) struct Layer {
    /// The grid's corner or title, or the label at the end of its rows.
    pub(super) name: String,
    pub(super) entries: Vec<Entry>,
}

/// The layers of every grid of lettered rows under the numbers 1, 2, 3.
pub(super) fn find(grid: &Grid) -> Vec<Layer> {
    let mut layers = Vec::new();
    for map in plates::maps(grid, |_| true) {
        let header = grid.rows[map.rows.start];
        let first_text = |row: Row, end: usize| {
            grid.cells(row)
                .take(end)
                .find(|text| text.contains(char::is_alphabetic))
        };
        let title = map
            .rows
            .start
            .checked_sub(1)
            .and_then(|above| first_text(grid.rows[above], 3));
        let title = first_text(header, map.columns.start)
            .or(title)
            .unwrap_or_default();
        let first_layer = layers.len();
        let mut plate_row = 0;
        let mut layer = first_layer;
        for &row in &grid.rows[map.rows.start + 1..map.rows.end] {
            // Under a lettered row, those without a letter say more of the same wells.
            match map.letter(grid, row) {
                Some(letter) => {
                    plate_row = letter;
                    layer = first_layer;
                }
                None => layer += 1,
            }
            if layer == layers.len() {
                let label = grid.cell(row, map.columns.end);
                let name = if label.is_empty() { &title } else { &label };
                layers.push(Layer {
                    name: name.to_string(),
                    entries: Vec::new(),
                });
            }
            let cells = grid
                .cells(row)
                .skip(map.columns.start)
                .take(map.columns.len());
            layers[layer]
                .entries
                .extend(cells.enumerate().map(|(column, text)| {
                    Entry {
                        id: Well {
                            row: plate_row,
                            column,
                        }
                        .to_string(),
                        text: text.into_owned(),
                        place: grid.place(row),
                    }
                }));
        }
    }
    layers
}
