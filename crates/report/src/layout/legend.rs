//! The legend: rows of keys above the panels.

use plotters::style::RGBColor;

use super::notes::Notes;
use super::plot::legible;
use super::strokes::Pen;
use super::symbols::{MARKER_RADIUS, Symbol};
use crate::chart::series::Series;
use crate::colour::{INK, MUTED_INK, RIM, WHITE};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Point, Scene};
use crate::wrapping::{Measure, shorten};

pub(crate) const MAX_ENTRIES: usize = 40;
/// More entries than this are shortened until two fit side by side.
const MAX_WHOLE_ENTRIES: usize = 12;
const FONT: Font = Font::regular(31);
const VALUE_FONT: Font = Font::regular(29);
const ROW_HEIGHT: i32 = 44;
const KEY_GAP: i32 = 12;
const ENTRY_GAP: i32 = 36;
const BLOCK_WIDTH: i32 = 34;
const BLOCK_REACH: i32 = 13;
const TRACE_WIDTH: i32 = 88;
const MARKER_WIDTH: i32 = 28;

/// The picture beside a name.
#[derive(Clone, Copy)]
pub(crate) enum Key {
    Block(RGBColor),
    Line(RGBColor),
    Dashed(RGBColor),
    Dot(RGBColor),
    Ring,
    Marker(Symbol),
    MarkedBlock(Symbol),
    MarkedLine(Symbol),
}

/// The shades of one series over the values of an option.
struct Ramp {
    name: String,
    key: Key,
    steps: Vec<(String, RGBColor)>,
}

#[derive(Default)]
pub(crate) struct Legend {
    entries: Vec<(String, Key)>,
    ramps: Vec<Ramp>,
}

impl Legend {
    pub(crate) fn new(entries: impl IntoIterator<Item = (String, Key)>) -> Self {
        Self {
            entries: entries.into_iter().collect(),
            ramps: Vec::new(),
        }
    }

    pub(crate) fn of_series(series: &[Series], key: impl Fn(Symbol) -> Key) -> Self {
        let mut legend = Self::default();
        for family in series.chunk_by(Series::leads_to) {
            let typical = &family[family.len() / 2];
            let key = key(Symbol::of(typical));
            if family.len() == 1 {
                legend.entries.push((typical.full_name(), key));
                continue;
            }
            let step = |series: &Series| Some((series.step.clone()?.value, series.colour()));
            legend.ramps.push(Ramp {
                name: typical.name.clone(),
                key,
                steps: family.iter().filter_map(step).collect(),
            });
        }
        legend
    }

    /// Draws the named entries, centred in `width`, and returns the height that they take.
    pub(crate) fn draw(
        mut self,
        scene: &mut Scene,
        notes: &mut Notes,
        corner: Point,
        width: i32,
    ) -> i32 {
        notes.limit(&mut self.entries, MAX_ENTRIES, "legend entries");
        let (left, top) = corner;
        let mut height = 0;
        for ramp in &self.ramps {
            height += ramp.draw(scene, (left, top + height), width);
        }
        height + self.draw_entries(scene, (left, top + height), width)
    }

    fn draw_entries(mut self, scene: &mut Scene, (left, top): Point, width: i32) -> i32 {
        let is_long = self.entries.len() > MAX_WHOLE_ENTRIES;
        let room = if is_long {
            (width - ENTRY_GAP) / 2
        } else {
            width
        };
        for (name, key) in &mut self.entries {
            *name = shorten(name, FONT, room - key.width() - KEY_GAP);
        }
        self.entries.retain(|(name, _)| !name.is_empty());
        let widths = Vec::from_iter(self.entries.iter().map(|(name, key)| key.width_with(name)));
        let total =
            |columns: &[i32]| columns.iter().map(|w| w + ENTRY_GAP).sum::<i32>() - ENTRY_GAP;
        let mut layouts = (1..=widths.len()).map(|rows| column_widths(&widths, rows));
        let Some(columns) = layouts.find(|columns| total(columns) <= width) else {
            return 0;
        };
        let mut y = top;
        for row in self.entries.chunks(columns.len()) {
            let mut x = left + (width - total(&columns)) / 2;
            for ((name, key), column) in row.iter().zip(&columns) {
                key.draw_with(scene, name, (x, y + ROW_HEIGHT / 2));
                x += column + ENTRY_GAP;
            }
            y += ROW_HEIGHT;
        }
        y - top
    }
}

/// The width of each column when entries are set in reading order on `rows` rows.
fn column_widths(widths: &[i32], rows: usize) -> Vec<i32> {
    let columns = widths.len().div_ceil(rows);
    let widest = |column| widths.iter().skip(column).step_by(columns).copied().max();
    (0..columns).filter_map(widest).collect()
}

impl Ramp {
    /// Draws the name and a bar of shades above their values, and returns the height.
    fn draw(&self, scene: &mut Scene, (left, top): Point, width: i32) -> i32 {
        let name = shorten(&self.name, FONT, width - self.key.width() - KEY_GAP);
        let values = self
            .steps
            .iter()
            .map(|(value, _)| shorten(value, VALUE_FONT, width / 5));
        let values = Vec::from_iter(values);
        let count = values.len() as i32;
        let value_width = VALUE_FONT.widest(&values);
        let name_width = self.key.width_with(&name) + ENTRY_GAP;
        let is_beside = name_width <= width / 3;
        let indent = if is_beside { name_width } else { 0 };
        // The values at the ends may be wider than their shades.
        let pitch = ((width - indent - value_width) / (count - 1)).min(value_width + 30);
        let pitch = pitch.min((width - indent) / count);
        let bar_left = left + (width + indent - pitch * count) / 2;
        let name_left = if is_beside {
            bar_left - name_width
        } else {
            left + (width - name_width + ENTRY_GAP) / 2
        };
        let name_y = top + ROW_HEIGHT / 2;
        let y = if is_beside {
            name_y
        } else {
            name_y + ROW_HEIGHT
        };
        self.key
            .draw_with(scene, &name, (name_left.max(left), name_y));

        let mut labels = Vec::new();
        for (index, (value, (_, colour))) in (0..).zip(values.iter().zip(&self.steps)) {
            let x = bar_left + index * pitch;
            scene.rectangle([(x + 1, y - 10), (x + pitch - 1, y + 10)], *colour);
            labels.push((x + pitch / 2, value.as_str()));
        }
        let baseline = y + BLOCK_REACH + VALUE_FONT.size;
        let lettering = Lettering::new(VALUE_FONT, MUTED_INK, Anchor::Middle);
        for (x, value) in legible(&labels, VALUE_FONT) {
            scene.text(value, (x, baseline), lettering);
        }
        baseline + KEY_GAP - top
    }
}

impl Key {
    fn width(self) -> i32 {
        match self {
            Self::Block(_) | Self::Line(_) | Self::Dashed(_) => BLOCK_WIDTH,
            Self::Dot(_) | Self::Ring | Self::Marker(_) => MARKER_WIDTH,
            Self::MarkedBlock(_) => BLOCK_WIDTH + MARKER_WIDTH + 4,
            Self::MarkedLine(_) => TRACE_WIDTH,
        }
    }

    fn width_with(self, name: &str) -> i32 {
        self.width() + KEY_GAP + FONT.width(name)
    }

    fn draw_with(self, scene: &mut Scene, name: &str, (x, y): Point) {
        self.draw(scene, (x, y));
        let start = (x + self.width() + KEY_GAP, y + FONT.centring());
        scene.text(name, start, Lettering::new(FONT, INK, Anchor::Start));
    }

    fn draw(self, scene: &mut Scene, (x, y): Point) {
        let end = x + self.width();
        let centre = ((x + end) / 2, y);
        let line = vec![(x + 2, y), (end - 2, y)];
        match self {
            Self::Block(colour) => {
                scene.rectangle([(x, y - BLOCK_REACH), (end, y + BLOCK_REACH)], colour);
            }
            Self::Line(colour) => scene.path(line, colour, 8),
            Self::Dashed(colour) => {
                for (from, to) in [(x + 2, x + 11), (end - 11, end - 2)] {
                    scene.path([(from, y), (to, y)], colour, 5);
                }
            }
            Self::Dot(colour) => scene.dot(centre, BLOCK_REACH, colour),
            Self::Ring => {
                scene.dot(centre, BLOCK_REACH, RIM);
                scene.dot(centre, BLOCK_REACH - 2, WHITE);
            }
            Self::Marker(symbol) => symbol.draw_marker(scene, centre, MARKER_RADIUS),
            Self::MarkedBlock(symbol) => {
                Self::Block(symbol.colour).draw(scene, (x, y));
                Self::Marker(symbol).draw(scene, (end - MARKER_WIDTH, y));
            }
            Self::MarkedLine(symbol) => {
                Pen::new().dashed(scene, line, symbol.dashes, symbol.colour, 4);
                symbol.draw_marker(scene, centre, MARKER_RADIUS);
            }
        }
    }
}
