//! The drawing of Tukey boxes.
//!
//! Plotters' own boxplot ends its whiskers at the fences instead of at data, and has no outliers.

use plotters::style::{Color, RGBColor};

use super::axis::Axis;
use super::chart::TukeyBox;
use super::sheet::Plot;
use crate::colour::{contrast_to, outline_of};
use crate::render::scene::Scene;

const OUTLINE: i32 = 2;
/// No box is drawn lower than this, so that its colour shows when all its values are equal.
const MIN_HEIGHT: i32 = 12;
/// In a lower box a median line would hide the colour.
const MIN_HEIGHT_WITH_MEDIAN: i32 = 16;
const MAX_OUTLIERS: usize = 5000;

/// The place of one box.
pub(super) struct Slot<'a> {
    pub(super) summary: Option<&'a TukeyBox>,
    pub(super) colour: RGBColor,
    pub(super) plot: Plot,
    pub(super) centre: i32,
    pub(super) width: i32,
}

pub(super) fn is_drawable(summary: &TukeyBox) -> bool {
    [summary.q1, summary.median, summary.q3]
        .iter()
        .all(|value| value.is_finite())
}

/// Every value that a box shows.
pub(super) fn values(summary: &TukeyBox) -> impl Iterator<Item = f64> {
    let TukeyBox {
        low,
        q1,
        median,
        q3,
        high,
        outliers,
    } = summary;
    [low, q1, median, q3, high]
        .into_iter()
        .chain(outliers)
        .copied()
}

/// Draws the boxes layer by layer, since like shapes in a row share their markup.
pub(super) fn draw(scene: &mut Scene, slots: &[Slot], axis: &Axis) {
    for (slot, heights) in slots.iter().zip(outlier_heights(slots, axis)) {
        for y in heights {
            scene.dot(
                (slot.centre, y),
                (slot.width / 10).clamp(4, 6),
                slot.colour.mix(0.65),
            );
        }
    }
    for slot in slots {
        match slot.summary {
            Some(summary) => slot.draw_whiskers(scene, summary, axis),
            None => slot.draw_cross(scene),
        }
    }
    for slot in slots {
        if let Some(summary) = slot.summary {
            slot.draw_box(scene, summary, axis);
        }
    }
}

/// The heights of each slot's outliers: one per pixel on screen, or fewer if there are too many.
fn outlier_heights(slots: &[Slot], axis: &Axis) -> Vec<Vec<i32>> {
    let heights = |slot: &Slot| {
        let outliers = slot.summary.iter().flat_map(|summary| &summary.outliers);
        let finite = outliers.filter(|value| value.is_finite());
        let mut heights = Vec::from_iter(finite.map(|&value| slot.plot.y(axis, value)));
        heights.sort_unstable();
        heights
    };
    let mut all = Vec::from_iter(slots.iter().map(heights));
    for spacing in (1..12).map(|power| 1 << power) {
        for heights in &mut all {
            // The extreme on either side is always kept.
            let lowest = heights.last().copied();
            heights.dedup_by(|next, kept| *next - *kept < spacing);
            heights.extend(
                lowest.filter(|lowest| heights.last().is_some_and(|kept| lowest - kept > 1)),
            );
        }
        if all.iter().map(Vec::len).sum::<usize>() <= MAX_OUTLIERS {
            break;
        }
    }
    all
}

impl Slot<'_> {
    fn draw_whiskers(&self, scene: &mut Scene, summary: &TukeyBox, axis: &Axis) {
        let y = |end: f64, quartile| {
            self.plot
                .y(axis, if end.is_finite() { end } else { quartile })
        };
        let (low, high) = (y(summary.low, summary.q1), y(summary.high, summary.q3));
        let x = self.centre;
        let cap = self.width / 5;
        let lower_cap = [(x - cap, low), (x + cap, low), (x, low)];
        let upper_cap = [(x, high), (x - cap, high), (x + cap, high)];
        scene.path([lower_cap, upper_cap].concat(), outline_of(self.colour), 3);
    }

    fn draw_box(&self, scene: &mut Scene, summary: &TukeyBox, axis: &Axis) {
        let [q1, median, q3] =
            [summary.q1, summary.median, summary.q3].map(|value| self.plot.y(axis, value));
        let (top, bottom) = (q3.min(q1) - OUTLINE / 2, q3.max(q1) + OUTLINE / 2);
        let growth = (MIN_HEIGHT - (bottom - top)).max(0) / 2;
        let (top, bottom) = (top - growth, bottom + growth);
        let half_width = (self.width * 42 / 100).max(OUTLINE + 1);
        let (left, right) = (self.centre - half_width, self.centre + half_width);

        scene.rectangle([(left, top), (right, bottom)], outline_of(self.colour));
        let inside = [
            (left + OUTLINE, top + OUTLINE),
            (right - OUTLINE, bottom - OUTLINE),
        ];
        scene.rectangle(inside, self.colour);
        if bottom - top >= MIN_HEIGHT_WITH_MEDIAN {
            scene.rectangle(
                [(left, median - 2), (right, median + 2)],
                contrast_to(self.colour),
            );
        }
    }

    /// A cross at the foot of the plot, below the lowest value that the axis holds.
    fn draw_cross(&self, scene: &mut Scene) {
        const ARM: i32 = 6;
        let (x, y) = (self.centre, self.plot.bottom - 2 * ARM);
        for lean in [-ARM, ARM] {
            scene.path([(x - ARM, y - lean), (x + ARM, y + lean)], self.colour, 3);
        }
    }
}
