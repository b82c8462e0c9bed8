//! The drawing of Tukey boxes.
//!
//! Plotters' own boxplot ends its whiskers at the fences instead of at data, and has no outliers.

use plotters::style::{Color, RGBColor};

use super::view::View;
use crate::chart::plain::TukeyBox;
use crate::colour::{INK, contrast_to, outline_of};
use crate::render::scene::Scene;

const OUTLINE: i32 = 2;
/// The thickness of a median, and so of a box whose quartiles are equal.
const MEDIAN: i32 = 4;
/// In a lower box, an outline and a median of full width would hide the colour.
const MIN_OUTLINED_HEIGHT: i32 = 12;
const MIN_OUTLINED_WIDTH: i32 = 11;
const MAX_OUTLIERS: usize = 5000;

/// A box and its place.
pub(super) struct Slot<'a> {
    pub(super) summary: &'a TukeyBox,
    pub(super) colour: RGBColor,
    pub(super) view: &'a View,
    pub(super) centre: i32,
    pub(super) width: i32,
}

pub(super) fn is_drawable(summary: &TukeyBox) -> bool {
    let quartiles = [summary.q1, summary.median, summary.q3];
    quartiles.into_iter().all(f64::is_finite)
}

/// Every value that a box shows.
pub(super) fn values(summary: &TukeyBox) -> impl Iterator<Item = f64> {
    let marks = [
        summary.low,
        summary.q1,
        summary.median,
        summary.q3,
        summary.high,
    ];
    marks.into_iter().chain(summary.outliers.iter().copied())
}

/// Draws the boxes layer by layer, since like shapes in a row share their markup.
pub(super) fn draw(scene: &mut Scene, slots: &[Slot]) {
    for (slot, positions) in slots.iter().zip(outlier_positions(slots)) {
        let radius = (slot.width / 4).clamp(3, 5);
        for along in positions {
            scene.dot(
                slot.view.point(slot.centre, along),
                radius,
                slot.colour.mix(0.65),
            );
        }
    }
    for slot in slots {
        slot.draw_whiskers(scene);
    }
    for slot in slots {
        slot.draw_box(scene);
    }
}

/// Where each slot's outliers lie: one per pixel on screen, or fewer if there are too many.
fn outlier_positions(slots: &[Slot]) -> Vec<Vec<i32>> {
    let positions = |slot: &Slot| {
        let finite = slot
            .summary
            .outliers
            .iter()
            .filter(|value| value.is_finite());
        let mut positions = Vec::from_iter(finite.map(|&value| slot.view.along(value)));
        positions.sort_unstable();
        positions
    };
    let mut all = Vec::from_iter(slots.iter().map(positions));
    for spacing in (1..12).map(|power| 1 << power) {
        for positions in &mut all {
            // The extreme on either side is always kept.
            let last = positions.last().copied();
            positions.dedup_by(|next, kept| *next - *kept < spacing);
            let was_dropped = |last: &i32| positions.last().is_some_and(|kept| last - kept > 1);
            positions.extend(last.filter(was_dropped));
        }
        if all.iter().map(Vec::len).sum::<usize>() <= MAX_OUTLIERS {
            break;
        }
    }
    all
}

impl Slot<'_> {
    fn draw_whiskers(&self, scene: &mut Scene) {
        let TukeyBox {
            low, q1, q3, high, ..
        } = *self.summary;
        let along = |end: f64, quartile| {
            self.view
                .along(if end.is_finite() { end } else { quartile })
        };
        let (low, high) = (along(low, q1), along(high, q3));
        if low == high {
            return;
        }
        let cap = self.width / 5;
        let corners = [
            (-cap, low),
            (cap, low),
            (0, low),
            (0, high),
            (-cap, high),
            (cap, high),
        ];
        let path = corners.map(|(aside, along)| self.view.point(self.centre + aside, along));
        let thickness = if self.width < 20 { 2 } else { 3 };
        scene.path(path, outline_of(self.colour), thickness);
    }

    /// The outline and the median lie within the quartiles, so that a box reaches no further than
    /// they do. A box too low for that is as thick as a median.
    fn draw_box(&self, scene: &mut Scene) {
        let TukeyBox { q1, median, q3, .. } = *self.summary;
        let [q1, median, q3] = [q1, median, q3].map(|value| self.view.along(value));
        let (mut start, mut end) = (q1.min(q3), q1.max(q3));
        if end - start < MEDIAN {
            start = start.midpoint(end) - MEDIAN / 2;
            end = start + MEDIAN;
        }
        let median_start = (median - MEDIAN / 2).clamp(start, end - MEDIAN);
        let median_end = median_start + MEDIAN;
        let reach = (self.width * 42 / 100).max(OUTLINE + 1);
        let mut fill = |reach: i32, start: i32, end: i32, colour: RGBColor| {
            let first = self.view.point(self.centre - reach, start);
            scene.rectangle([first, self.view.point(self.centre + reach, end)], colour);
        };

        if end - start < MIN_OUTLINED_HEIGHT {
            fill(reach, start, end, self.colour);
            fill(reach / 3, median_start, median_end, INK);
            return;
        }
        if self.width < MIN_OUTLINED_WIDTH {
            fill(reach, start, end, self.colour);
        } else {
            fill(reach, start, end, outline_of(self.colour));
            fill(reach - OUTLINE, start + OUTLINE, end - OUTLINE, self.colour);
        }
        fill(reach, median_start, median_end, contrast_to(self.colour));
    }
}
