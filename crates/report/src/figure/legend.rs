//! The legend: rows of colour keys above the panels.

use super::labels::shorten;
use crate::colour::{Colour, INK};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Scene};

pub(super) const MAX_ENTRIES: usize = 40;
const FONT: Font = Font::regular(32);
const ROW_HEIGHT: i32 = 50;
const KEY_WIDTH: i32 = 36;
const KEY_GAP: i32 = 14;
const ENTRY_GAP: i32 = 46;

/// The shape that shows an entry's colour.
#[derive(Clone, Copy)]
pub(super) enum Key {
    Block,
    Line,
}

pub(super) struct Legend {
    pub(super) entries: Vec<(String, Colour)>,
    pub(super) key: Key,
}

impl Legend {
    /// Draws the named entries between `left` and `right`, and returns the height they take.
    pub(super) fn draw(&self, scene: &mut Scene, left: i32, right: i32, top: i32) -> i32 {
        let room = right - left + ENTRY_GAP;
        let trimmings = KEY_WIDTH + KEY_GAP + ENTRY_GAP;
        let entries: Vec<_> = self
            .entries
            .iter()
            .map(|(name, colour)| (shorten(name, FONT, room / 2 - trimmings), colour.rgb()))
            .filter(|(name, _)| !name.is_empty())
            .collect();
        let widths = Vec::from_iter(entries.iter().map(|(name, _)| FONT.width(name) + trimmings));
        // Entries that need several rows line up in columns.
        let column = widths
            .iter()
            .copied()
            .max()
            .filter(|_| widths.iter().sum::<i32>() > room);

        let mut x = left;
        let mut height = 0;
        for ((name, colour), width) in entries.iter().zip(widths) {
            let width = column.unwrap_or(width);
            if height == 0 || x + width > left + room {
                x = left;
                height += ROW_HEIGHT;
            }
            let y = top + height - ROW_HEIGHT / 2;
            match self.key {
                Key::Block => scene.rectangle([(x, y - 14), (x + KEY_WIDTH, y + 14)], *colour),
                Key::Line => scene.path([(x + 4, y), (x + KEY_WIDTH - 4, y)], *colour, 8),
            }
            let start = (x + KEY_WIDTH + KEY_GAP, y + FONT.centring());
            scene.text(name, start, Lettering::new(FONT, INK, Anchor::Start));
            x += width;
        }
        height
    }
}
