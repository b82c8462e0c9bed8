//! One panel of a grid, drawn the same way whether it stands upright or lies sideways.

use plotters::style::RGBColor;

use super::facets::Group;
use crate::colour::WASH;
use crate::layout::axis::Axis;
use crate::layout::plot::Plot;
use crate::render::scene::{Point, Scene};

/// The room below the least value that is kept for crosses and markers.
pub(super) const FOOT: i32 = 32;
const MAX_SLOT: i32 = 120;

/// A plot with values along one side and groups across the other.
pub(super) struct View {
    pub(super) plot: Plot,
    pub(super) values: Axis,
    pub(super) is_sideways: bool,
}

impl View {
    /// The coordinate of a value.
    pub(super) fn along(&self, value: f64) -> i32 {
        if self.is_sideways {
            self.plot.x(&self.values, value)
        } else {
            self.plot.y(&self.values, value)
        }
    }

    pub(super) fn point(&self, across: i32, along: i32) -> Point {
        if self.is_sideways {
            (along, across)
        } else {
            (across, along)
        }
    }

    /// A point below the least value that the axis holds.
    pub(super) fn foot(&self, across: i32) -> Point {
        if self.is_sideways {
            (self.plot.left + FOOT / 2, across)
        } else {
            (across, self.plot.bottom - FOOT / 2)
        }
    }

    /// Shades the foot, so that what is drawn there is not read as a value.
    pub(super) fn draw_foot(&self, scene: &mut Scene) {
        let Plot {
            left,
            right,
            top,
            bottom,
        } = self.plot;
        let far_corner = if self.is_sideways {
            (left + FOOT, top)
        } else {
            (right, bottom - FOOT)
        };
        scene.rectangle([(left, bottom), far_corner], WASH);
    }

    /// The sign of a missing result.
    pub(super) fn draw_cross(&self, scene: &mut Scene, across: i32, colour: RGBColor) {
        const ARM: i32 = 6;
        let (x, y) = self.foot(across);
        for lean in [-ARM, ARM] {
            scene.path([(x - ARM, y - lean), (x + ARM, y + lean)], colour, 3);
        }
    }
}

/// A view, and the groups in it.
pub(super) struct Panel<'a, T> {
    pub(super) view: View,
    /// Each group that the design has, with the coordinate of its middle.
    pub(super) groups: Vec<(i32, &'a Group<T>)>,
    /// The least distance from one group to the next.
    pub(super) pitch: i32,
}

impl<T> Panel<'_, T> {
    /// The width that each of `slots` results can have, with a gap left between groups.
    pub(super) fn slot_width(&self, slots: usize) -> i32 {
        let gap = (self.pitch / 5).min(self.pitch / (slots as i32 + 1) + 16);
        ((self.pitch - gap) / slots.max(1) as i32).clamp(1, MAX_SLOT)
    }
}

/// From the middle of a group to the middle of one of its slots.
pub(super) fn slot_offset(slot: usize, slots: usize, width: i32) -> i32 {
    (2 * slot as i32 + 1 - slots as i32) * width / 2
}
