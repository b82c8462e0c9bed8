//! The arrangement of boxplots into strips, groups and slots.

use super::axis::{Extent, Ticks};
use super::chart::{BoxGroup, BoxPanel, Boxplots};
use super::labels::{tidy, widest_phrase, wrap};
use super::legend::{Key, Legend};
use super::sheet::{COLUMN_GAP, Grid, Notes, Plot, Sheet, TICK_FONT, TICK_ROOM};
use super::tukey::{self, Slot};
use crate::colour::{Colour, MUTED_INK};
use crate::render::scene::{Anchor, Lettering, Scene};

/// Limits on a whole figure.
const MAX_SERIES: usize = 32;
const MAX_GROUPS: usize = 240;
const MAX_BOXES: usize = 1200;
const MAX_ROWS: usize = 20;
const MAX_COLUMNS: usize = 4;

/// The width left for plots beside a typical vertical axis, which is not yet known when the grid
/// is chosen.
const USUAL_WIDTH: i32 = 1780;
const MIN_SLOT: i32 = 23;
const MAX_SLOT: i32 = 120;
const GROUP_GAP: i32 = 22;
const MIN_GROUP_WIDTH: i32 = 64;
/// Groups are widened up to this for the sake of their labels. Wider labels are turned.
const MAX_LABEL_WIDTH: i32 = 290;
const MAX_LABEL_LINES: usize = 5;
const MAX_TURNED_LENGTH: i32 = 440;

/// A panel, or as much of it as fits in one row.
struct Strip<'a> {
    title: &'a str,
    groups: &'a [BoxGroup],
    /// The number of places across the strip, some of which a panel's last strip leaves empty.
    places: usize,
}

pub(super) fn lay_out(chart: Boxplots) -> Scene {
    let Boxplots {
        frame,
        mut series,
        mut panels,
    } = chart;
    let mut notes = Notes::default();
    notes.limit(&mut series, MAX_SERIES, "series");
    let slots = trim(&mut panels, series.len(), &mut notes);
    let (strips, grid) = arrange(&panels, slots, &mut notes);

    let groups = || strips.iter().flat_map(|strip| strip.groups);
    let boxes = groups().flat_map(|group| group.boxes.iter().flatten());
    let y = grid.y_axis(Extent::of(boxes.flat_map(tukey::values)), Ticks::Round);
    let y = y.padded(0.05, 0.035);
    let entries = series.into_iter().zip((0..).map(Colour::Series)).collect();
    let mut sheet = Sheet::new(
        frame,
        Legend {
            entries,
            key: Key::Block,
        },
        grid,
        &y,
        notes,
    );

    let most_places = strips.iter().map(|strip| strip.places).max().unwrap_or(1);
    let labels = Labels::choose(
        groups(),
        sheet.plot_width() / most_places as i32 - GROUP_GAP / 2,
    );
    let below = TICK_ROOM
        + groups()
            .map(|group| labels.height(&group.label))
            .max()
            .unwrap_or(0);
    let titles = Vec::from_iter(strips.iter().map(|strip| strip.title));
    let plots = sheet.plots(&titles, &y, 0, below);

    let mut placed = Vec::new();
    for (strip, &plot) in strips.iter().zip(&plots) {
        let pitch = f64::from(plot.right - plot.left) / strip.places as f64;
        let room = (pitch * 0.8)
            .max((pitch - f64::from(GROUP_GAP)).min(f64::from(MIN_SLOT) * slots as f64));
        let width = (room as i32 / slots as i32).min(MAX_SLOT);
        for (place, group) in strip.groups.iter().enumerate() {
            let centre = plot.left + ((place as f64 + 0.5) * pitch) as i32;
            sheet.draw_x_tick(plot, centre);
            labels.draw(&mut sheet, plot, centre, &group.label);
            placed.extend(group.boxes.iter().enumerate().map(|(index, summary)| Slot {
                summary: summary.as_ref(),
                colour: Colour::Series(index).rgb(),
                plot,
                centre: centre + (2 * index as i32 + 1 - slots as i32) * width / 2,
                width,
            }));
        }
    }
    tukey::draw(&mut sheet.scene, &placed, &y);
    if placed.iter().any(|slot| slot.summary.is_none()) {
        sheet
            .notes
            .add("A cross stands for a box with no values.".to_owned());
    }
    sheet.finish(&plots)
}

/// Cuts the panels down to what can be drawn, and gives every group the same number of boxes,
/// which is returned.
fn trim(panels: &mut Vec<BoxPanel>, series: usize, notes: &mut Notes) -> usize {
    let groups = panels.iter().flat_map(|panel| &panel.groups);
    let slots = groups
        .map(|group| group.boxes.len())
        .fold(series, usize::max)
        .clamp(1, MAX_SERIES);
    let max_groups = MAX_GROUPS.min(MAX_BOXES / slots);
    let mut groups_left = max_groups;
    panels.retain_mut(|panel| {
        let has_room = groups_left > 0;
        if panel.groups.len() > groups_left {
            notes.add(format!("Only the first {max_groups} groups are shown."));
            panel.groups.truncate(groups_left);
        }
        groups_left -= panel.groups.len();
        has_room
    });
    for group in panels.iter_mut().flat_map(|panel| &mut panel.groups) {
        notes.limit(&mut group.boxes, MAX_SERIES, "series");
        group.boxes.resize(slots, None);
        for summary in &mut group.boxes {
            summary.take_if(|summary| !tukey::is_drawable(summary));
        }
    }
    if panels.is_empty() {
        panels.push(BoxPanel::default());
    }
    slots
}

/// Sets panels side by side as far as they fit, or wraps them into strips if even one does not.
fn arrange<'a>(panels: &'a [BoxPanel], slots: usize, notes: &mut Notes) -> (Vec<Strip<'a>>, Grid) {
    let groups = panels.iter().flat_map(|panel| &panel.groups);
    let label_widths = groups.map(|group| widest_phrase(&group.label, TICK_FONT, MAX_LABEL_WIDTH));
    let label_width = label_widths
        .max()
        .filter(|&width| width <= MAX_LABEL_WIDTH)
        .unwrap_or(0);
    let group_width = (slots as i32 * MIN_SLOT + GROUP_GAP)
        .max(label_width + GROUP_GAP)
        .max(MIN_GROUP_WIDTH);
    let max_places = (USUAL_WIDTH / group_width).max(1) as usize;

    let mut strips = Vec::new();
    for BoxPanel { title, groups } in panels {
        let count = groups.len().max(1);
        let places = count.div_ceil(count.div_ceil(max_places));
        strips.extend(groups.chunks(places).map(|groups| Strip {
            title,
            groups,
            places,
        }));
        if groups.is_empty() {
            strips.push(Strip {
                title,
                groups,
                places,
            });
        }
    }
    let most_places = strips.iter().map(|strip| strip.places).max().unwrap_or(1);
    let fitting = (USUAL_WIDTH + COLUMN_GAP) / (most_places as i32 * group_width + COLUMN_GAP);
    let columns = match strips.len() {
        4 => (fitting as usize).clamp(1, 2),
        _ => (fitting as usize).clamp(1, MAX_COLUMNS),
    };
    if strips.len() > MAX_ROWS * columns {
        notes.add(format!("Only the first {MAX_ROWS} rows are shown."));
        strips.truncate(MAX_ROWS * columns);
    }
    let grid = Grid::new(strips.len(), columns);
    (strips, grid)
}

/// How all the group labels of a figure are set.
#[derive(Clone, Copy)]
enum Labels {
    Wrapped { width: i32 },
    Turned { lines: usize },
}

impl Labels {
    /// Wrapped if that leaves every label whole, or if there is more width than turning gives.
    fn choose<'a>(mut groups: impl Iterator<Item = &'a BoxGroup>, width: i32) -> Self {
        let wrapped = Self::Wrapped { width };
        let stays_whole =
            |group: &BoxGroup| wrapped.lines(&group.label).join(" ") == tidy(&group.label);
        if width >= MAX_LABEL_WIDTH || groups.all(stays_whole) {
            wrapped
        } else {
            Self::Turned {
                lines: (width / TICK_FONT.leading()).clamp(1, 3) as usize,
            }
        }
    }

    fn lines(self, label: &str) -> Vec<String> {
        match self {
            Self::Wrapped { width } => wrap(label, TICK_FONT, width, MAX_LABEL_LINES),
            Self::Turned { lines } => wrap(label, TICK_FONT, MAX_TURNED_LENGTH, lines),
        }
    }

    fn height(self, label: &str) -> i32 {
        let lines = self.lines(label);
        match self {
            Self::Wrapped { .. } => lines.len() as i32 * TICK_FONT.leading(),
            Self::Turned { .. } => lines
                .iter()
                .map(|line| TICK_FONT.width(line))
                .max()
                .unwrap_or(0),
        }
    }

    fn draw(self, sheet: &mut Sheet, plot: Plot, centre: i32, label: &str) {
        let lines = self.lines(label);
        for (index, line) in lines.iter().enumerate() {
            match self {
                Self::Wrapped { .. } => sheet.draw_x_tick_label(plot, centre, index, line),
                Self::Turned { .. } => {
                    let offset =
                        (2 * index as i32 + 1 - lines.len() as i32) * TICK_FONT.leading() / 2;
                    let end = (
                        centre + offset + TICK_FONT.centring(),
                        plot.bottom + TICK_ROOM,
                    );
                    let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::End).upwards();
                    sheet.scene.text(line, end, lettering);
                }
            }
        }
    }
}
