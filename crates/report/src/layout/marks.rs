//! Dashed vertical lines, with their labels above the plot and so clear of the data.

use super::axis::Axis;
use super::plot::{Plot, label_centre};
use super::strokes::{DASHED, Pen};
use crate::chart::plain::Mark;
use crate::colour::MUTED_INK;
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Scene};
use crate::wrapping::{Measure, shorten};

/// The most marks in a figure, shared among its panels.
pub(crate) const MAX_MARKS: usize = 240;
const FONT: Font = Font::regular(29);
const MAX_ROWS: usize = 3;
const LABEL_GAP: i32 = 20;

struct Label {
    text: String,
    centre: i32,
    row: usize,
}

/// The marks of one panel, positioned from its left edge.
pub(crate) struct PlacedMarks {
    positions: Vec<i32>,
    labels: Vec<Label>,
}

impl PlacedMarks {
    pub(crate) fn new(marks: &[Mark], axis: &Axis, width: i32) -> Self {
        let finite = marks.iter().filter(|mark| mark.x.is_finite());
        let position = |mark: &Mark| (axis.share(mark.x) * f64::from(width)).round() as i32;
        let mut marks = Vec::from_iter(finite.map(|mark| (position(mark), &mark.label)));
        marks.sort_by_key(|(x, _)| *x);

        let mut free_from = [i32::MIN; MAX_ROWS];
        let mut labels = Vec::new();
        for &(x, label) in &marks {
            let text = shorten(label, FONT, width.min(700));
            let half = FONT.width(&text) / 2;
            let centre = label_centre(x, half, 0, width);
            let row = free_from.iter().position(|&free| free <= centre - half);
            if let Some(row) = row.filter(|_| !text.is_empty()) {
                free_from[row] = centre + half + LABEL_GAP;
                labels.push(Label { text, centre, row });
            }
        }
        Self {
            positions: marks.iter().map(|(x, _)| *x).collect(),
            labels,
        }
    }

    /// The room that the labels need above the plot.
    pub(crate) fn height(&self) -> i32 {
        let height = |label: &Label| (label.row as i32 + 1) * FONT.leading() + 4;
        self.labels.iter().map(height).max().unwrap_or(0)
    }

    pub(crate) fn draw(&self, scene: &mut Scene, pen: &mut Pen, plot: Plot) {
        for x in self.positions.iter().map(|x| plot.left + x) {
            pen.dashed(
                scene,
                vec![(x, plot.top), (x, plot.bottom)],
                DASHED,
                MUTED_INK,
                3,
            );
        }
        for Label { text, centre, row } in &self.labels {
            let at = (
                plot.left + centre,
                plot.top - 12 - *row as i32 * FONT.leading(),
            );
            scene.text(text, at, Lettering::new(FONT, MUTED_INK, Anchor::Middle));
        }
    }
}
