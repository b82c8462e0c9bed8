//! The drawing of a grid's axes and labels, which leaves its panels ready for boxes or means.

use super::facets::{Along, Facets, Group};
use super::plan::{Labels, Plan, Planner, Strip, TIGHT};
use super::view::{FOOT, Panel, View};
use crate::colour::{GRID, MUTED_INK, WHITE};
use crate::layout::axis::{Axis, Extent, Ticks};
use crate::layout::lattice::{Heights, MIN_HEIGHT};
use crate::layout::plot::{
    Plot, TICK_FONT, TICK_ROOM, label_centre, legible, x_axis, y_axis, y_labels_width,
};
use crate::layout::scale::Scale;
use crate::layout::sheet::Sheet;
use crate::render::scene::{Anchor, Lettering, Scene};
use crate::wrapping::{Measure, wrap};

/// The room across a sideways group that suits each result.
const SIDEWAYS_SLOT: i32 = 26;
/// From the ends of a plot to the first and last point of a line.
const LINE_INSET: i32 = 34;

/// What a kind of result asks of its panels.
pub(super) struct Needs {
    pub(super) values: Extent,
    pub(super) is_joined: bool,
    /// Whether anything is drawn below the least value.
    pub(super) uses_foot: bool,
}

impl Needs {
    fn foot(&self) -> i32 {
        if self.uses_foot { FOOT } else { 0 }
    }
}

/// Places the panels and draws what lies behind their data. Absent panels are not returned.
pub(super) fn arrange<'a, T>(
    sheet: &mut Sheet,
    facets: &'a Facets<T>,
    needs: &Needs,
) -> Vec<Panel<'a, T>> {
    let slots = facets.series.len().max(1);
    let planner = Planner {
        facets,
        slots,
        tick_width: y_labels_width(needs.values, facets.ticks),
        is_joined: needs.is_joined,
    };
    let mut plan = planner.choose(sheet);
    let rows_per_band = facets.row_headings.len();
    if plan.truncate(rows_per_band) {
        sheet
            .notes
            .omit_after(plan.strips.len() * rows_per_band, "panels");
    }
    let scale = choose_scale(sheet, facets, &mut plan, needs.is_joined);
    let places = plan.strips[0].places as i32;
    let heights = Heights {
        least: plan.least_height.max(MIN_HEIGHT + needs.foot()),
        best: plan
            .is_sideways()
            .then_some(places * (slots as i32 + 1) * SIDEWAYS_SLOT),
        reserved: 0,
    };
    let plots = plan.lattice.place(sheet, &plan.rows(facets), heights);
    let painter = Painter {
        facets,
        values: value_axis(needs, facets.ticks, plots[0][0], plan.is_sideways()),
        labels: plan.labels,
        is_sideways: plan.is_sideways(),
        needs,
        scale,
    };

    let mut panels = Vec::new();
    for (band, plots) in plan
        .strips
        .chunks(plan.per_band)
        .zip(plots.chunks(rows_per_band))
    {
        for (row, plots) in plots.iter().enumerate() {
            for (index, (strip, &plot)) in band.iter().zip(plots).enumerate() {
                panels.extend(painter.draw(&mut sheet.scene, strip, row, plot, index == 0));
            }
        }
    }
    panels
}

/// The scale on which groups are placed, unless they are evenly spaced. Says which on the sheet.
fn choose_scale<'a, T>(
    sheet: &mut Sheet,
    facets: &'a Facets<T>,
    plan: &mut Plan,
    is_joined: bool,
) -> Option<&'a Scale> {
    let Along::Numbers(scale) = &facets.along else {
        return None;
    };
    let is_whole = plan.strips[0].places == scale.shares.len();
    let pitch = scaled_pitch(scale, plan.lattice.plot_width(plan.per_band));
    let has_room = is_whole && pitch >= (facets.series.len() as i32 + 1) * TIGHT;
    if !(is_joined || has_room || scale.is_even()) {
        let name = &facets.frame.x_label;
        sheet.notes.add(format!(
            "The values of {name} are evenly spaced, not to scale."
        ));
        return None;
    }
    if scale.is_logarithmic {
        sheet.frame.x_label += " (log scale)";
    }
    if scale.is_even() && !is_joined {
        return None;
    }
    plan.labels = Labels::Numbers;
    Some(scale)
}

/// The narrowest gap on `scale`, when half of it is left free at each end of `width`.
fn scaled_pitch(scale: &Scale, width: i32) -> i32 {
    let gap = scale.narrowest_gap();
    (f64::from(width) * gap / (1.0 + gap)) as i32
}

fn value_axis(needs: &Needs, ticks: Ticks, plot: Plot, is_sideways: bool) -> Axis {
    let length = if is_sideways {
        plot.width()
    } else {
        plot.height()
    };
    let margin = (length / 35).max(12);
    let used = length - needs.foot() - 2 * margin;
    let [below, above] =
        [needs.foot() + margin, margin].map(|room| f64::from(room) / f64::from(used));
    if is_sideways {
        x_axis(needs.values, ticks, length, [below, above])
    } else {
        y_axis(needs.values, ticks, used).padded(below, above)
    }
}

struct Painter<'a, 'b, T> {
    facets: &'a Facets<T>,
    values: Axis,
    labels: Labels,
    is_sideways: bool,
    needs: &'b Needs,
    scale: Option<&'a Scale>,
}

impl<'a, T> Painter<'a, '_, T> {
    fn draw(
        &self,
        scene: &mut Scene,
        strip: &Strip,
        row: usize,
        plot: Plot,
        is_leftmost: bool,
    ) -> Option<Panel<'a, T>> {
        let column = &self.facets.columns[strip.column];
        let groups = &column.panels[row][strip.groups.clone()];
        let labels = &column.labels[strip.groups.clone()];
        let (centres, pitch) = self.centres(strip, plot);
        let is_lowest = row + 1 == self.facets.row_headings.len();
        let view = View {
            plot,
            values: self.values.clone(),
            is_sideways: self.is_sideways,
        };
        if self.is_sideways {
            plot.draw_x_axis(scene, &self.values, is_lowest);
            centres.iter().for_each(|&y| plot.draw_y_tick(scene, y));
        } else {
            plot.draw_y_axis(scene, &self.values, is_leftmost);
            centres.iter().for_each(|&x| plot.draw_x_tick(scene, x));
        }
        let is_labelled = if self.is_sideways {
            is_leftmost
        } else {
            is_lowest
        };
        if is_labelled {
            self.draw_labels(scene, plot, &centres, labels);
        }
        let is_absent = !groups.is_empty() && groups.iter().all(Group::is_empty);
        if is_absent {
            draw_absence(scene, plot);
        } else if self.scale.is_none() && self.facets.series.len() > 1 {
            draw_partitions(scene, &view, &centres);
        }
        if self.needs.uses_foot && !is_absent {
            view.draw_foot(scene);
        }
        plot.draw_edges(scene);
        if self.scale.is_some_and(|scale| scale.is_broken) {
            draw_break(scene, plot, centres[0].midpoint(centres[1]));
        }
        let placed = centres.into_iter().zip(groups);
        (!is_absent).then(|| Panel {
            view,
            groups: placed.filter(|(_, group)| !group.is_empty()).collect(),
            pitch,
        })
    }

    /// The middle of each group, and the least distance between two.
    fn centres(&self, strip: &Strip, plot: Plot) -> (Vec<i32>, i32) {
        if let Some(scale) = self.scale {
            let inset = if self.needs.is_joined {
                LINE_INSET.max(plot.width() / 20)
            } else {
                scaled_pitch(scale, plot.width()) / 2
            };
            let span = f64::from(plot.width() - 2 * inset);
            let centre = |share: &f64| plot.left + inset + (share * span).round() as i32;
            let pitch = (scale.narrowest_gap() * span) as i32;
            return (scale.shares.iter().map(centre).collect(), pitch);
        }
        let (start, length) = if self.is_sideways {
            (plot.top, plot.height())
        } else {
            (plot.left, plot.width())
        };
        let places = strip.places as i32;
        let centre = |place| start + (2 * place + 1) * length / (2 * places);
        (
            (0..strip.groups.len() as i32).map(centre).collect(),
            length / places,
        )
    }

    fn draw_labels(&self, scene: &mut Scene, plot: Plot, centres: &[i32], labels: &[String]) {
        let wrapped = Vec::from_iter(labels.iter().map(|label| self.labels.lines(label)));
        let mut numbers = Vec::new();
        for (&centre, lines) in centres.iter().zip(&wrapped) {
            match self.labels {
                Labels::Numbers => numbers.extend(lines.iter().map(|text| {
                    let half = TICK_FONT.width(text) / 2;
                    (
                        label_centre(centre, half, plot.left, plot.right),
                        text.as_str(),
                    )
                })),
                Labels::Wrapped { .. } => {
                    for (index, line) in lines.iter().enumerate() {
                        plot.draw_x_label(scene, centre, index, line);
                    }
                }
                Labels::Turned { .. } => {
                    let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::End).upwards();
                    scene.centred_lines(lines, (centre, plot.bottom + TICK_ROOM), lettering);
                }
                Labels::Beside { .. } => plot.draw_y_label(scene, centre, lines),
            }
        }
        for (x, text) in legible(&numbers, TICK_FONT) {
            plot.draw_x_label(scene, x, 0, text);
        }
    }
}

/// Faint lines between the groups.
fn draw_partitions(scene: &mut Scene, view: &View, centres: &[i32]) {
    let plot = view.plot;
    let ends = if view.is_sideways {
        [plot.left, plot.right]
    } else {
        [plot.top, plot.bottom]
    };
    for pair in centres.windows(2) {
        let across = pair[0].midpoint(pair[1]);
        scene.path(ends.map(|along| view.point(across, along)), GRID, 2);
    }
}

/// Blanks a panel that the design does not have, so that it is not taken for a failure.
fn draw_absence(scene: &mut Scene, plot: Plot) {
    scene.rectangle(
        [(plot.left, plot.top), (plot.right + 2, plot.bottom)],
        WHITE,
    );
    let lines = wrap("not in the design", TICK_FONT, plot.width() - 20, 3);
    let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::Middle);
    scene.centred_lines(&lines, plot.centre(), lettering);
}

/// Two slashes across the horizontal axis.
fn draw_break(scene: &mut Scene, plot: Plot, x: i32) {
    let y = plot.bottom;
    scene.rectangle([(x - 4, y - 2), (x + 4, y + 2)], WHITE);
    for x in [x - 4, x + 4] {
        scene.path([(x - 4, y + 9), (x + 4, y - 9)], MUTED_INK, 2);
    }
}
