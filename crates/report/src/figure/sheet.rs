//! What all figures share: title, legend, a grid of panels, axes, and notes at the foot.

use super::axis::{Axis, Extent, Ticks};
use super::chart::Frame;
use super::labels::{tidy, wrap};
use super::legend::{self, Legend};
use crate::colour::{GRID, INK, MUTED_INK};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Scene, WIDTH};

pub(super) const TICK_FONT: Font = Font::regular(31);
const TITLE_FONT: Font = Font::bold(38);
const PANEL_FONT: Font = Font::bold(30);
const LABEL_FONT: Font = Font::regular(34);
const NOTE_FONT: Font = Font::regular(28);

const MARGIN: i32 = 28;
const RIGHT: i32 = WIDTH - 40;
pub(super) const COLUMN_GAP: i32 = 52;
const ROW_GAP: i32 = 26;
const TICK_LENGTH: i32 = 10;
/// From an axis to its tick labels.
pub(super) const TICK_ROOM: i32 = TICK_LENGTH + 8;
/// From a horizontal axis to the foot of one line of tick labels.
pub(super) const TICK_LINE: i32 = TICK_ROOM + TICK_FONT.leading();
/// A tall figure repeats its vertical label, once for this many rows.
const ROWS_PER_LABEL: usize = 5;

/// What a figure had to leave out or change, to be said at its foot.
#[derive(Default)]
pub(super) struct Notes(Vec<String>);

impl Notes {
    pub(super) fn add(&mut self, note: String) {
        if !self.0.contains(&note) {
            self.0.push(note);
        }
    }

    /// Keeps the first `limit` of `items`, and says so if there were more.
    pub(super) fn limit<T>(&mut self, items: &mut Vec<T>, limit: usize, what: &str) {
        if items.len() > limit {
            self.add(format!("Only the first {limit} {what} are shown."));
            items.truncate(limit);
        }
    }
}

/// The rectangle in which one panel's data are drawn.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plot {
    pub(super) left: i32,
    pub(super) right: i32,
    pub(super) top: i32,
    pub(super) bottom: i32,
}

impl Plot {
    pub(super) fn exact_x(&self, axis: &Axis, value: f64) -> f64 {
        f64::from(self.left) + axis.share(value) * f64::from(self.right - self.left)
    }

    pub(super) fn exact_y(&self, axis: &Axis, value: f64) -> f64 {
        f64::from(self.bottom) - axis.share(value) * f64::from(self.bottom - self.top)
    }

    pub(super) fn x(&self, axis: &Axis, value: f64) -> i32 {
        self.exact_x(axis, value).round() as i32
    }

    pub(super) fn y(&self, axis: &Axis, value: f64) -> i32 {
        self.exact_y(axis, value).round() as i32
    }
}

/// How the panels are arranged.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) panels: usize,
    pub(super) columns: usize,
}

impl Grid {
    /// At most `max_columns` columns, and no more than are needed for the same number of rows.
    pub(super) fn new(panels: usize, max_columns: usize) -> Self {
        let panels = panels.max(1);
        let rows = panels.div_ceil(max_columns.max(1));
        Self {
            panels,
            columns: panels.div_ceil(rows),
        }
    }

    fn rows(self) -> usize {
        self.panels.div_ceil(self.columns)
    }

    fn plot_height(self) -> i32 {
        match (self.rows(), self.columns) {
            (1, 1) => 880,
            (1, _) => 640,
            (2, 1 | 2) => 520,
            _ => 420,
        }
    }

    /// The vertical axis for panels of this size.
    pub(super) fn y_axis(self, data: Extent, ticks: Ticks) -> Axis {
        Axis::new(data, ticks, (self.plot_height() / 70).min(9))
    }
}

/// A figure being laid out, from the top down.
pub(super) struct Sheet {
    pub(super) scene: Scene,
    pub(super) notes: Notes,
    grid: Grid,
    x_label: String,
    y_label: Vec<String>,
    left: i32,
    /// How far down the sheet is filled.
    cursor: i32,
}

impl Sheet {
    /// Starts a figure with its title and legend.
    pub(super) fn new(
        frame: Frame,
        mut legend: Legend,
        grid: Grid,
        y: &Axis,
        mut notes: Notes,
    ) -> Self {
        notes.limit(&mut legend.entries, legend::MAX_ENTRIES, "legend entries");
        let label_length = grid.rows().min(3) as i32 * grid.plot_height();
        let y_label = wrap(&frame.y_label, LABEL_FONT, label_length, 2);
        let label_width = y_label.len() as i32 * LABEL_FONT.leading() + 18;
        let left = MARGIN + label_width + widest_tick(y) + TICK_ROOM;
        let mut scene = Scene::default();
        scene.description = describe(&frame);
        let x_label = frame.x_label;
        let mut sheet = Self {
            scene,
            notes,
            grid,
            x_label,
            y_label,
            left,
            cursor: MARGIN,
        };

        sheet.write(&frame.title, TITLE_FONT, Anchor::Start, 0);
        sheet.cursor += 10;
        sheet.cursor += legend.draw(&mut sheet.scene, left, RIGHT, sheet.cursor);
        sheet
    }

    pub(super) fn plot_width(&self) -> i32 {
        (RIGHT - self.left + COLUMN_GAP) / self.grid.columns as i32 - COLUMN_GAP
    }

    /// The horizontal axis with the most ticks whose labels stay clear of each other.
    pub(super) fn x_axis(&self, data: Extent, ticks: Ticks) -> Axis {
        let width = self.plot_width();
        let with_steps = |steps| Axis::new(data, ticks, steps).padded(0.025, 0.025);
        let is_clear = |axis: &Axis| {
            let centres = axis
                .ticks
                .iter()
                .map(|(value, _)| axis.share(*value) * f64::from(width));
            let spans = Vec::from_iter(centres.zip(&axis.ticks).map(|(centre, (_, label))| {
                let half = TICK_FONT.width(label) / 2;
                (label_centre(centre as i32, half, 0, width), half)
            }));
            spans
                .windows(2)
                .all(|pair| pair[1].0 - pair[0].0 >= pair[0].1 + pair[1].1 + 30)
        };
        let clear = (2..=(width / 85).min(11))
            .rev()
            .map(with_steps)
            .find(is_clear);
        clear.unwrap_or_else(|| {
            let mut axis = with_steps(2);
            axis.ticks.truncate(1);
            axis
        })
    }

    /// Places the panels, with their titles and vertical axes. `above` and `below` are kept free
    /// around each plot.
    pub(super) fn plots(&mut self, titles: &[&str], y: &Axis, above: i32, below: i32) -> Vec<Plot> {
        let (width, height) = (self.plot_width(), self.grid.plot_height());
        let mut plots = Vec::new();
        for row in titles.chunks(self.grid.columns) {
            // Tick labels must sit nearer to their own row than to the next.
            let gap = if plots.is_empty() {
                ROW_GAP
            } else {
                2 * ROW_GAP
            };
            let titles = Vec::from_iter(row.iter().map(|title| wrap(title, PANEL_FONT, width, 3)));
            let lines = titles.iter().map(Vec::len).max().unwrap_or(0) as i32;
            let foot_of_titles = self.cursor + gap + lines * PANEL_FONT.leading();
            let top = foot_of_titles + above;
            for (column, title) in titles.iter().enumerate() {
                let left = self.left + column as i32 * (width + COLUMN_GAP);
                let lettering = Lettering::new(PANEL_FONT, INK, Anchor::Start);
                for (index, line) in title.iter().rev().enumerate() {
                    let baseline = foot_of_titles - 14 - index as i32 * PANEL_FONT.leading();
                    self.scene.text(line, (left, baseline), lettering);
                }
                let plot = Plot {
                    left,
                    right: left + width,
                    top,
                    bottom: top + height,
                };
                self.draw_y_ticks(plot, y, column == 0);
                plots.push(plot);
            }
            self.cursor = top + height + below;
        }
        if let (Some(first), Some(last)) = (plots.first(), plots.last()) {
            self.draw_y_label(first.top, last.bottom);
        }
        plots
    }

    pub(super) fn draw_x_ticks(&mut self, plot: Plot, axis: &Axis) {
        let positions = Vec::from_iter(axis.ticks.iter().map(|(value, _)| plot.x(axis, *value)));
        for &x in &positions {
            self.scene.path([(x, plot.top), (x, plot.bottom)], GRID, 2);
            self.draw_x_tick(plot, x);
        }
        for (&x, (_, label)) in positions.iter().zip(&axis.ticks) {
            let centre = label_centre(x, TICK_FONT.width(label) / 2, plot.left, plot.right);
            self.draw_x_tick_label(plot, centre, 0, label);
        }
    }

    pub(super) fn draw_x_tick(&mut self, plot: Plot, x: i32) {
        self.scene.path(
            [(x, plot.bottom), (x, plot.bottom + TICK_LENGTH)],
            MUTED_INK,
            2,
        );
    }

    /// Writes `text` as line number `line` below the horizontal axis.
    pub(super) fn draw_x_tick_label(&mut self, plot: Plot, x: i32, line: usize, text: &str) {
        let baseline = plot.bottom + TICK_ROOM + TICK_FONT.size + line as i32 * TICK_FONT.leading();
        let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::Middle);
        self.scene.text(text, (x, baseline - 3), lettering);
    }

    /// Ends the figure with the axis lines, over the data, and the text at its foot.
    pub(super) fn finish(mut self, plots: &[Plot]) -> Scene {
        for &Plot {
            left,
            right,
            top,
            bottom,
        } in plots
        {
            self.scene
                .path([(left, top), (left, bottom), (right, bottom)], MUTED_INK, 2);
        }
        let x_label = std::mem::take(&mut self.x_label);
        let notes = self.notes.0.join(" ");
        self.write(&x_label, LABEL_FONT, Anchor::Middle, 12);
        self.write(&notes, NOTE_FONT, Anchor::Start, 16);
        self.scene.height = self.cursor + MARGIN;
        self.scene
    }

    /// Writes a paragraph across the panels, `gap` below what is there.
    fn write(&mut self, text: &str, font: Font, anchor: Anchor, gap: i32) {
        let x = match anchor {
            Anchor::Start => self.left,
            Anchor::Middle => (self.left + RIGHT) / 2,
            Anchor::End => RIGHT,
        };
        let lines = wrap(text, font, RIGHT - self.left, 3);
        self.cursor += if lines.is_empty() { 0 } else { gap };
        for line in lines {
            self.scene.text(
                &line,
                (x, self.cursor + font.size),
                Lettering::new(font, INK, anchor),
            );
            self.cursor += font.leading();
        }
    }

    fn draw_y_ticks(&mut self, plot: Plot, axis: &Axis, labelled: bool) {
        let positions = Vec::from_iter(axis.ticks.iter().map(|(value, _)| plot.y(axis, *value)));
        for &y in &positions {
            self.scene.path([(plot.left, y), (plot.right, y)], GRID, 2);
            self.scene
                .path([(plot.left - TICK_LENGTH, y), (plot.left, y)], MUTED_INK, 2);
        }
        if labelled {
            let lettering = Lettering::new(TICK_FONT, MUTED_INK, Anchor::End);
            for (y, (_, label)) in positions.iter().zip(&axis.ticks) {
                self.scene.text(
                    label,
                    (plot.left - TICK_ROOM, y + TICK_FONT.centring()),
                    lettering,
                );
            }
        }
    }

    fn draw_y_label(&mut self, top: i32, bottom: i32) {
        let copies = self.grid.rows().div_ceil(ROWS_PER_LABEL) as i32;
        let lettering = Lettering::new(LABEL_FONT, INK, Anchor::Middle).upwards();
        for copy in 0..copies {
            let y = top + (bottom - top) * (2 * copy + 1) / (2 * copies);
            for (index, line) in self.y_label.iter().enumerate() {
                let x = MARGIN + LABEL_FONT.size + index as i32 * LABEL_FONT.leading();
                self.scene.text(line, (x, y), lettering);
            }
        }
    }
}

/// The centre for a label at `x`, moved in if it would reach a neighbouring panel's labels.
pub(super) fn label_centre(x: i32, half_width: i32, left: i32, right: i32) -> i32 {
    let overhang = COLUMN_GAP / 2 - 6;
    x.max(left - overhang + half_width)
        .min(right + overhang - half_width)
}

fn widest_tick(axis: &Axis) -> i32 {
    axis.ticks
        .iter()
        .map(|(_, label)| TICK_FONT.width(label))
        .max()
        .unwrap_or(0)
}

fn describe(frame: &Frame) -> String {
    let [title, x, y] = [&frame.title, &frame.x_label, &frame.y_label].map(|text| tidy(text));
    match (title.is_empty(), x.is_empty() || y.is_empty()) {
        (false, _) => title,
        (true, false) => format!("{y} against {x}"),
        (true, true) => "Figure".to_owned(),
    }
}
