//! The rectangle that holds one panel's data, and the ticks around it.

use super::axis::{Axis, Extent, Ticks};
use crate::colour::{GRID, MUTED_INK};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Point, Scene};
use crate::wrapping::Measure;

pub(crate) const TICK_FONT: Font = Font::regular(31);
pub(crate) const COLUMN_GAP: i32 = 44;
const TICK_LENGTH: i32 = 10;
/// From an axis to its tick labels.
pub(crate) const TICK_ROOM: i32 = TICK_LENGTH + 8;
/// From a horizontal axis to the foot of one line of tick labels.
pub(crate) const TICK_LINE: i32 = TICK_ROOM + TICK_FONT.leading();
const LABEL_GAP: i32 = 22;
const MAX_Y_STEPS: i32 = 9;
const MAX_X_STEPS: i32 = 11;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Plot {
    pub(crate) left: i32,
    pub(crate) right: i32,
    pub(crate) top: i32,
    pub(crate) bottom: i32,
}

impl Plot {
    pub(crate) fn width(self) -> i32 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub(crate) fn centre(self) -> Point {
        (self.left + self.width() / 2, self.top + self.height() / 2)
    }

    pub(crate) fn exact_x(self, axis: &Axis, value: f64) -> f64 {
        f64::from(self.left) + axis.share(value) * f64::from(self.width())
    }

    pub(crate) fn exact_y(self, axis: &Axis, value: f64) -> f64 {
        f64::from(self.bottom) - axis.share(value) * f64::from(self.height())
    }

    pub(crate) fn x(self, axis: &Axis, value: f64) -> i32 {
        self.exact_x(axis, value).round() as i32
    }

    pub(crate) fn y(self, axis: &Axis, value: f64) -> i32 {
        self.exact_y(axis, value).round() as i32
    }

    /// The two axis lines, which go over the data.
    pub(crate) fn draw_edges(self, scene: &mut Scene) {
        let corner = (self.left, self.bottom);
        let edges = [(self.left, self.top), corner, (self.right, self.bottom)];
        scene.path(edges, MUTED_INK, 2);
    }

    pub(crate) fn draw_x_axis(self, scene: &mut Scene, axis: &Axis, is_labelled: bool) {
        let positions = Vec::from_iter(axis.ticks.iter().map(|(value, _)| self.x(axis, *value)));
        for &x in &positions {
            scene.path([(x, self.top), (x, self.bottom)], GRID, 2);
            self.draw_x_tick(scene, x);
        }
        if is_labelled {
            for (&x, (_, label)) in positions.iter().zip(&axis.ticks) {
                let centre = label_centre(x, TICK_FONT.width(label) / 2, self.left, self.right);
                self.draw_x_label(scene, centre, 0, label);
            }
        }
    }

    pub(crate) fn draw_x_tick(self, scene: &mut Scene, x: i32) {
        let tick = [(x, self.bottom), (x, self.bottom + TICK_LENGTH)];
        scene.path(tick, MUTED_INK, 2);
    }

    /// Writes `text` as line number `line` below the horizontal axis.
    pub(crate) fn draw_x_label(self, scene: &mut Scene, x: i32, line: usize, text: &str) {
        let baseline = self.bottom + TICK_ROOM + TICK_FONT.size + line as i32 * TICK_FONT.leading();
        let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::Middle);
        scene.text(text, (x, baseline - 3), lettering);
    }

    pub(crate) fn draw_y_axis(self, scene: &mut Scene, axis: &Axis, is_labelled: bool) {
        let positions = Vec::from_iter(axis.ticks.iter().map(|(value, _)| self.y(axis, *value)));
        for &y in &positions {
            scene.path([(self.left, y), (self.right, y)], GRID, 2);
            self.draw_y_tick(scene, y);
        }
        if is_labelled {
            for (&y, (_, label)) in positions.iter().zip(&axis.ticks) {
                self.draw_y_label(scene, y, std::slice::from_ref(label));
            }
        }
    }

    pub(crate) fn draw_y_tick(self, scene: &mut Scene, y: i32) {
        scene.path([(self.left - TICK_LENGTH, y), (self.left, y)], MUTED_INK, 2);
    }

    pub(crate) fn draw_y_label(self, scene: &mut Scene, y: i32, lines: &[String]) {
        let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::End);
        scene.centred_lines(lines, (self.left - TICK_ROOM, y), lettering);
    }
}

/// The vertical axis for a plot of this height.
pub(crate) fn y_axis(data: Extent, ticks: Ticks, height: i32) -> Axis {
    // A low plot gets closer ticks rather than too few to read values by.
    let steps = (height / 62).max((height / 42).min(3));
    Axis::new(data, ticks, steps.clamp(2, MAX_Y_STEPS))
}

/// The room that the labels of [`y_axis`] take, whatever the height turns out to be.
pub(crate) fn y_labels_width(data: Extent, ticks: Ticks) -> i32 {
    let axes = (2..=MAX_Y_STEPS).map(|steps| Axis::new(data, ticks, steps));
    TICK_FONT.widest(axes.flat_map(|axis| axis.ticks).map(|(_, label)| label))
}

/// The horizontal axis with the most ticks whose labels stay clear of each other.
pub(crate) fn x_axis(data: Extent, ticks: Ticks, width: i32, padding: [f64; 2]) -> Axis {
    let with_steps = |steps| Axis::new(data, ticks, steps).padded(padding[0], padding[1]);
    let is_clear = |axis: &Axis| {
        let span = |(value, label): &(f64, String)| {
            let half = TICK_FONT.width(label) / 2;
            let x = (axis.share(*value) * f64::from(width)) as i32;
            (label_centre(x, half, 0, width), half)
        };
        are_apart(&Vec::from_iter(axis.ticks.iter().map(span)))
    };
    let mut candidates = (2..=(width / 85).clamp(2, MAX_X_STEPS))
        .rev()
        .map(with_steps);
    candidates.find(is_clear).unwrap_or_else(|| {
        let mut axis = with_steps(2);
        axis.ticks.truncate(1);
        axis
    })
}

/// The centre for a label at `x`, moved in if it would reach a neighbouring panel's labels.
pub(crate) fn label_centre(x: i32, half_width: i32, left: i32, right: i32) -> i32 {
    let overhang = COLUMN_GAP / 2 - 10;
    x.max(left - overhang + half_width)
        .min(right + overhang - half_width)
}

/// Which of some labels at ascending positions to write, so that none touches another.
pub(crate) fn legible<'a>(labels: &[(i32, &'a str)], font: Font) -> Vec<(i32, &'a str)> {
    let spans = labels.iter().map(|&(x, text)| (x, font.width(text) / 2));
    if are_apart(&Vec::from_iter(spans)) {
        return labels.to_vec();
    }
    // Giving each the room of the widest keeps the choice regular.
    let pitch = font.widest(labels.iter().map(|(_, text)| text)) + LABEL_GAP;
    let mut kept = labels.to_vec();
    kept.dedup_by(|next, last| next.0 - last.0 < pitch);
    kept
}

/// Whether labels with these centres and half widths leave gaps between them.
fn are_apart(spans: &[(i32, i32)]) -> bool {
    let is_gap = |pair: &[(i32, i32)]| pair[1].0 - pair[0].0 >= pair[0].1 + pair[1].1 + LABEL_GAP;
    spans.windows(2).all(is_gap)
}
