//! Panels of boxes.

use super::arrangement::{Needs, arrange};
use super::facets::{Along, Column, Facets, MAX_GROUPS, MAX_SERIES};
use super::tukey::{self, Slot};
use super::view::slot_offset;
use crate::chart::plain::{BoxGroup, BoxPanel, Boxplots, TukeyBox};
use crate::chart::series::Series;
use crate::layout::axis::{Extent, Ticks};
use crate::layout::legend::{Key, Legend};
use crate::layout::notes::Notes;
use crate::layout::sheet::Sheet;
use crate::layout::symbols::{MARKER_RADIUS, Symbol};
use crate::size::Size;

const MAX_BOXES: usize = 1200;
/// So many boxes can be told apart by their order. More get their series' marker below them.
const MAX_UNMARKED: usize = 4;

pub(super) fn lay_out(mut facets: Facets<TukeyBox>, size: Size) -> Sheet {
    let has_gaps = facets.keep_drawable(tukey::is_drawable);
    if has_gaps {
        facets.notes.add("A cross stands for a box with no values.");
    }
    let families = facets.series.chunk_by(Series::leads_to).count();
    let is_marked = families > MAX_UNMARKED && !matches!(facets.along, Along::OwnLabels);
    let legend = if is_marked {
        Legend::of_series(&facets.series, Key::MarkedBlock)
    } else {
        Legend::of_series(&facets.series, |symbol| Key::Block(symbol.colour))
    };
    let mut sheet = Sheet::new(size, facets.frame.clone(), legend, facets.notes.clone());
    let needs = Needs {
        values: Extent::of(facets.results().flat_map(tukey::values)),
        is_joined: false,
        uses_foot: has_gaps || is_marked,
    };
    let panels = arrange(&mut sheet, &facets, &needs);

    let count = facets.series.len();
    let mut slots = Vec::new();
    for panel in &panels {
        let width = panel.slot_width(count);
        for (middle, group) in &panel.groups {
            for (index, (summary, series)) in group.iter().zip(&facets.series).enumerate() {
                let centre = middle + slot_offset(index, count, width);
                let symbol = Symbol::of(series);
                let Some(summary) = summary else {
                    panel
                        .view
                        .draw_cross(&mut sheet.scene, centre, symbol.colour);
                    continue;
                };
                if is_marked {
                    let radius = (width * 2 / 5).clamp(4, MARKER_RADIUS);
                    symbol.draw_marker(&mut sheet.scene, panel.view.foot(centre), radius);
                }
                slots.push(Slot {
                    summary,
                    colour: symbol.colour,
                    view: &panel.view,
                    centre,
                    width,
                });
            }
        }
    }
    tukey::draw(&mut sheet.scene, &slots);
    sheet
}

/// The panels as one row of a grid, cut down to what can be drawn, with as many boxes in every
/// group.
pub(super) fn facets_of(chart: Boxplots) -> Facets<TukeyBox> {
    let Boxplots {
        frame,
        series: mut names,
        mut panels,
    } = chart;
    let groups = panels.iter().flat_map(|panel| &panel.groups);
    let slots = groups
        .map(|group| group.boxes.len())
        .fold(names.len().max(1), usize::max);
    let mut notes = Notes::default();
    names.resize(slots, String::new());
    notes.limit(&mut names, MAX_SERIES, "series");
    trim(
        &mut panels,
        MAX_GROUPS.min(MAX_BOXES / names.len()),
        &mut notes,
    );

    let filled = |BoxGroup { label, mut boxes }| {
        boxes.resize(names.len(), None);
        (label, boxes)
    };
    let column = |panel: BoxPanel| {
        let (labels, groups) = panel.groups.into_iter().map(filled).unzip();
        Column {
            heading: panel.title,
            labels,
            panels: vec![groups],
        }
    };
    Facets {
        frame,
        along: Along::OwnLabels,
        ticks: Ticks::Round,
        row_headings: vec![String::new()],
        columns: panels.into_iter().map(column).collect(),
        series: names
            .into_iter()
            .zip(0..)
            .map(|(name, index)| Series::new(name, index))
            .collect(),
        notes,
    }
}

/// Keeps the first `max_groups` groups, in at least one panel.
fn trim(panels: &mut Vec<BoxPanel>, max_groups: usize, notes: &mut Notes) {
    let mut groups_left = max_groups;
    panels.retain_mut(|panel| {
        let has_room = groups_left > 0;
        if panel.groups.len() > groups_left {
            notes.omit_after(max_groups, "groups");
            panel.groups.truncate(groups_left);
        }
        groups_left -= panel.groups.len();
        has_room
    });
    if panels.is_empty() {
        panels.push(BoxPanel::default());
    }
}
