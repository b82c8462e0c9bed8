//! Critical-difference diagrams.

use super::facets::MAX_SERIES;
use crate::chart::plain::Frame;
use crate::chart::ranks::Ranks;
use crate::chart::series::Series;
use crate::colour::{INK, MUTED_INK};
use crate::layout::axis::{Axis, Extent, Ticks};
use crate::layout::legend::Legend;
use crate::layout::notes::Notes;
use crate::layout::plot::{Plot, TICK_FONT, TICK_LINE, TICK_ROOM, label_centre, x_axis};
use crate::layout::sheet::{LABEL_FONT, MARGIN, Sheet};
use crate::layout::symbols::{MARKER_RADIUS, Symbol};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Point, Scene};
use crate::size::Size;
use crate::wrapping::{Measure, shorten, tidy, wrap};

const RANK_FONT: Font = Font::regular(29);
/// From the end of the axis to a marker, which leaves room for the rank above the line.
const STUB: i32 = 112;
const NAME_GAP: i32 = 24;
const MAX_NAME_LINES: usize = 3;
const BAR_PITCH: i32 = 22;
const BAR_OVERHANG: i32 = 4;

pub(super) fn lay_out(chart: Ranks, size: Size) -> Sheet {
    let mut notes = Notes::default();
    let (mut ranks, unranked): (Vec<_>, Vec<_>) = chart
        .ranks
        .into_iter()
        .partition(|(_, rank)| rank.is_finite());
    ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
    let ends = [1.0, ranks.len().max(2) as f64];
    let extent = Extent::of(ranks.iter().map(|(_, rank)| *rank).chain(ends));
    notes.limit(&mut ranks, MAX_SERIES, "series");
    if !chart.groups.is_empty() {
        notes.add("A bar joins those that cannot be told apart.");
    }
    if !unranked.is_empty() {
        let names = Vec::from_iter(unranked.iter().map(|(series, _)| series.full_name()));
        notes.add(format!("Not ranked: {}.", names.join(", ")));
    }
    let mut sheet = Sheet::new(size, Frame::default(), Legend::default(), notes);
    sheet.scene.description = tidy(&chart.label);

    let sides = Sides::choose(&ranks, sheet.width());
    let label = wrap(&chart.label, LABEL_FONT, sheet.width(), 3);
    let lettering = Lettering::new(LABEL_FONT, INK, Anchor::Middle);
    sheet.write(
        &label,
        sheet.centred(sides.span.centre().0, LABEL_FONT.widest(&label)),
        lettering,
    );
    let ruler = Ruler {
        span: sides.span,
        axis: x_axis(extent, Ticks::Whole, sides.span.width(), [0.0; 2]),
    };
    if let Some(difference) = chart.critical_difference {
        ruler.draw_difference(&mut sheet, difference);
    }
    let top = sheet.cursor + TICK_LINE + 8;
    let bars = ruler.bars(chart.groups);
    let tiers = bars.iter().map(|bar| bar.tier + 1).max().unwrap_or(0);
    let first_row = top + tiers * BAR_PITCH + sides.row_height;

    let (better, worse) = ranks.split_at(sides.on_left);
    let left = better
        .iter()
        .zip(0..)
        .map(|(entry, row)| (entry, row, true));
    // The worst comes first on the right, so that no lines cross.
    let right = worse
        .iter()
        .rev()
        .zip(0..)
        .map(|(entry, row)| (entry, row, false));
    for ((series, rank), row, is_left) in left.chain(right) {
        let y = first_row + row * sides.row_height;
        sides.draw_entry(
            &mut sheet.scene,
            series,
            *rank,
            [(ruler.x(*rank), top), (ruler.x(*rank), y)],
            is_left,
        );
    }
    ruler.draw(&mut sheet.scene, top);
    for Bar { left, right, tier } in bars {
        let y = top + (tier + 1) * BAR_PITCH;
        sheet.scene.path([(left, y), (right, y)], INK, 9);
    }
    sheet.cursor = first_row + sides.on_left as i32 * sides.row_height - sides.row_height / 2;
    sheet
}

/// Where the names go: on both sides of the axis, or all at its left if it would be too short.
struct Sides {
    span: Plot,
    on_left: usize,
    name_width: i32,
    row_height: i32,
}

impl Sides {
    fn choose(ranks: &[(Series, f64)], width: i32) -> Self {
        let names = Vec::from_iter(ranks.iter().map(|(series, _)| tidy(&series.full_name())));
        let name_width = TICK_FONT.widest(&names).min(width * 2 / 5);
        let side = name_width + NAME_GAP + STUB;
        let is_two_sided = width - 2 * side >= width * 2 / 5;
        let lines = names
            .iter()
            .map(|name| wrap(name, TICK_FONT, name_width, MAX_NAME_LINES).len());
        Self {
            span: Plot {
                left: MARGIN + side,
                right: MARGIN + width - if is_two_sided { side } else { NAME_GAP },
                top: 0,
                bottom: 0,
            },
            on_left: ranks.len().div_ceil(if is_two_sided { 2 } else { 1 }),
            name_width,
            row_height: lines.fold(1, usize::max) as i32 * TICK_FONT.leading() + 18,
        }
    }

    /// Draws a line that drops from the axis and turns to the series' name.
    fn draw_entry(
        &self,
        scene: &mut Scene,
        series: &Series,
        rank: f64,
        [start, turn]: [Point; 2],
        is_left: bool,
    ) {
        let (edge, outwards, anchor) = if is_left {
            (self.span.left, -1, Anchor::End)
        } else {
            (self.span.right, 1, Anchor::Start)
        };
        let y = turn.1;
        let end = edge + outwards * STUB;
        let symbol = Symbol::of(series);
        scene.path([start, turn, (end, y)], symbol.colour, 3);
        symbol.draw_marker(scene, (end, y), MARKER_RADIUS);
        let name = wrap(
            &series.full_name(),
            TICK_FONT,
            self.name_width,
            MAX_NAME_LINES,
        );
        let at = (end + outwards * NAME_GAP, y);
        scene.centred_lines(&name, at, Lettering::new(TICK_FONT, INK, anchor));
        let figure = shorten(&format!("{rank:.2}"), RANK_FONT, STUB - NAME_GAP);
        let lettering = Lettering::new(RANK_FONT, MUTED_INK, anchor);
        scene.text(&figure, (edge + outwards * 12, y - 9), lettering);
    }
}

struct Ruler {
    span: Plot,
    axis: Axis,
}

struct Bar {
    left: i32,
    right: i32,
    tier: i32,
}

impl Ruler {
    fn x(&self, rank: f64) -> i32 {
        self.span.x(&self.axis, rank)
    }

    fn draw(&self, scene: &mut Scene, y: i32) {
        scene.path([(self.span.left, y), (self.span.right, y)], MUTED_INK, 3);
        let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::Middle);
        for (rank, label) in &self.axis.ticks {
            let x = self.x(*rank);
            scene.path([(x, y), (x, y - 10)], MUTED_INK, 2);
            let half = TICK_FONT.width(label) / 2;
            let centre = label_centre(x, half, self.span.left, self.span.right + MARGIN);
            scene.text(label, (centre, y - TICK_ROOM - 2), lettering);
        }
    }

    /// Draws a line as long as `difference`. One longer than the axis is only stated.
    fn draw_difference(&self, sheet: &mut Sheet, difference: f64) {
        let text = shorten(
            &format!("Critical difference {difference:.2}"),
            RANK_FONT,
            sheet.width(),
        );
        let start = self.span.left;
        let length = difference / self.axis.length() * f64::from(self.span.width());
        let is_on_axis = length <= f64::from(self.span.width());
        let end = if is_on_axis {
            start + length.round() as i32
        } else {
            self.span.right
        };
        let middle = sheet.centred(start.midpoint(end), RANK_FONT.width(&text));
        sheet.cursor += 8;
        sheet.write(
            &[text],
            middle,
            Lettering::new(RANK_FONT, MUTED_INK, Anchor::Middle),
        );
        if is_on_axis {
            let y = sheet.cursor + 12;
            let stop = |x| [(x, y), (x, y - 7), (x, y + 7), (x, y)];
            sheet.scene.path([stop(start), stop(end)].concat(), INK, 3);
            sheet.cursor += 20;
        }
    }

    /// A bar for each group, on the highest tier where it touches no other.
    fn bars(&self, mut groups: Vec<(f64, f64)>) -> Vec<Bar> {
        groups.sort_by(|a, b| a.0.total_cmp(&b.0));
        groups.dedup();
        let mut tier_ends: Vec<i32> = Vec::new();
        let mut bars = Vec::new();
        for (best, worst) in groups {
            let left = self.x(best) - BAR_OVERHANG;
            let right = self.x(worst) + BAR_OVERHANG;
            let free = tier_ends.iter().position(|end| end + 2 * BAR_PITCH < left);
            let tier = free.unwrap_or(tier_ends.len());
            tier_ends.resize(tier_ends.len().max(tier + 1), 0);
            tier_ends[tier] = right;
            bars.push(Bar {
                left,
                right,
                tier: tier as i32,
            });
        }
        bars
    }
}
