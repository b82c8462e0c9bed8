//! Panels of means with their intervals.

use super::arrangement::{Needs, arrange};
use super::facets::{Along, Facets};
use super::view::{Panel, slot_offset};
use crate::chart::series::Series;
use crate::chart::sweep::Estimate;
use crate::layout::axis::Extent;
use crate::layout::legend::{Key, Legend};
use crate::layout::sheet::Sheet;
use crate::layout::strokes::Pen;
use crate::layout::symbols::{MARKER_RADIUS, Symbol};
use crate::render::scene::{Point, Scene};
use crate::size::Size;

/// Points side by side stay this close, so that they read as a group.
const MAX_SPACING: i32 = 40;
/// Joined series are set apart by this much at most, so that equal ones do not hide each other.
const MAX_NUDGE: i32 = 7;
const MAX_NUDGED_SPAN: i32 = 36;
const MIN_RADIUS: i32 = 6;

pub(super) fn lay_out(mut facets: Facets<Estimate>, size: Size) -> Sheet {
    let is_joined = matches!(facets.along, Along::Numbers(_));
    let has_gaps = facets.keep_drawable(|estimate| estimate.mean.is_finite());
    // A broken line shows a missing mean by itself.
    let has_crosses = has_gaps && !is_joined;
    if has_crosses {
        facets
            .notes
            .add("A cross stands for a mean with no values.");
    }
    let key = if is_joined {
        Key::MarkedLine
    } else {
        Key::Marker
    };
    let legend = Legend::of_series(&facets.series, key);
    let mut sheet = Sheet::new(size, facets.frame.clone(), legend, facets.notes.clone());
    let needs = Needs {
        values: Extent::of(facets.results().flat_map(Estimate::values)),
        is_joined,
        uses_foot: has_crosses,
    };
    let mut pen = Pen::generous();
    for panel in arrange(&mut sheet, &facets, &needs) {
        if is_joined {
            draw_joined(&mut sheet.scene, &mut pen, &panel, &facets.series);
        } else {
            draw_side_by_side(&mut sheet.scene, &panel, &facets.series);
        }
    }
    sheet
}

fn draw_side_by_side(scene: &mut Scene, panel: &Panel<Estimate>, series: &[Series]) {
    let spacing = panel.slot_width(series.len()).min(MAX_SPACING);
    let radius = (spacing * 3 / 5).clamp(MIN_RADIUS + 1, MARKER_RADIUS);
    for (index, symbol) in series.iter().map(Symbol::of).enumerate() {
        for (middle, group) in &panel.groups {
            let across = middle + slot_offset(index, series.len(), spacing);
            match &group[index] {
                Some(estimate) => draw_estimate(scene, panel, across, estimate, symbol, radius),
                None => panel.view.draw_cross(scene, across, symbol.colour),
            }
        }
    }
}

/// Draws the first series last, so that it lies on top.
fn draw_joined(scene: &mut Scene, pen: &mut Pen, panel: &Panel<Estimate>, series: &[Series]) {
    let families = Vec::from_iter(series.chunk_by(Series::leads_to));
    let span = (panel.pitch / 6).min(MAX_NUDGED_SPAN);
    let nudge = (span / families.len().max(1) as i32).min(MAX_NUDGE);
    let offsets = families
        .iter()
        .enumerate()
        .flat_map(|(index, family)| vec![slot_offset(index, families.len(), nudge); family.len()]);
    let layers = Vec::from_iter(series.iter().map(Symbol::of).zip(offsets).enumerate());
    let plot = panel.view.plot;
    let radius = (plot.width().min(plot.height()) / 32).clamp(MIN_RADIUS + 1, MARKER_RADIUS);
    let radius = radius.min(panel.pitch / 3).max(MIN_RADIUS);
    let thickness = if radius < MARKER_RADIUS { 3 } else { 4 };

    for &(index, (symbol, offset)) in layers.iter().rev() {
        let point = |(middle, group): &(i32, &Vec<Option<Estimate>>)| -> Option<Point> {
            Some((middle + offset, panel.view.along(group[index]?.mean)))
        };
        let points = Vec::from_iter(panel.groups.iter().map(point));
        for run in points.split(Option::is_none).filter(|run| run.len() > 1) {
            let path = run.iter().flatten().copied().collect();
            pen.dashed(scene, path, symbol.dashes, symbol.colour, thickness);
        }
    }
    for &(index, (symbol, offset)) in layers.iter().rev() {
        for (middle, group) in &panel.groups {
            if let Some(estimate) = &group[index] {
                draw_estimate(scene, panel, middle + offset, estimate, symbol, radius);
            }
        }
    }
}

fn draw_estimate(
    scene: &mut Scene,
    panel: &Panel<Estimate>,
    across: i32,
    estimate: &Estimate,
    symbol: Symbol,
    radius: i32,
) {
    let view = &panel.view;
    let [low, mean, high] = estimate
        .values()
        .map(|value| view.point(across, view.along(value)));
    if low != high {
        scene.path([low, high], symbol.colour, 3);
    }
    symbol.draw_marker(scene, mean, radius);
}
