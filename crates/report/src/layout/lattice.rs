//! Rows and columns of equal plots, with their headings and the label of their vertical axis.

use super::plot::{COLUMN_GAP, Plot, TICK_ROOM};
use super::sheet::{LABEL_FONT, MARGIN, Sheet};
use crate::colour::{INK, WASH};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Scene};
use crate::wrapping::{Measure, widest_piece, wrap, wraps_whole};

const HEADING_FONT: Font = Font::regular(30);
const HEADING_PADDING: i32 = 6;
const HEADING_GAP: i32 = 8;
const MAX_HEADING_LINES: usize = 4;
const ROW_GAP: i32 = 26;
const LABEL_GAP: i32 = 16;
/// No plot is lower than this, which holds two or three tick labels.
pub(crate) const MIN_HEIGHT: i32 = 130;
/// A tall figure repeats its vertical label, once in about this height.
const HEIGHT_PER_LABEL: i32 = 2800;

/// One row of plots.
#[derive(Default)]
pub(crate) struct Row<'a> {
    /// The heading above each plot, which may be empty.
    pub(crate) titles: Vec<&'a str>,
    /// The heading at the right of the row.
    pub(crate) heading: &'a str,
    /// The room to keep free above and below the plots.
    pub(crate) above: i32,
    pub(crate) below: i32,
}

/// What the plots' content asks of their height.
#[derive(Clone, Copy, Default)]
pub(crate) struct Heights {
    pub(crate) least: i32,
    /// In place of the height that suits the plots' width.
    pub(crate) best: Option<i32>,
    /// The room to keep free below the last row.
    pub(crate) reserved: i32,
}

/// How the headings at the right are set.
#[derive(Clone, Copy)]
struct Side {
    is_turned: bool,
    /// The length of a line.
    measure: i32,
    width: i32,
    height: i32,
}

/// The room across a sheet that plots have, between their labels and headings.
pub(crate) struct Lattice {
    left: i32,
    right: i32,
    y_label: Vec<String>,
    side: Option<Side>,
}

impl Lattice {
    /// Leaves `tick_width` for labels at the left, and room for `headings`, one to a row.
    pub(crate) fn new(sheet: &Sheet, tick_width: i32, headings: &[String]) -> Self {
        let room = sheet.room_within(sheet.size.preferred_height());
        let rows = headings.len().max(1) as i32;
        let label_length = (room - 100)
            .min(rows * sheet.width() * 3 / 4)
            .clamp(260, 880 * rows);
        let y_label = wrap(&sheet.frame.y_label, LABEL_FONT, label_length, 3);
        let label_width = match y_label.len() as i32 {
            0 => 0,
            lines => lines * LABEL_FONT.leading() + LABEL_GAP,
        };
        let row_height = ((room - 150) / rows - ROW_GAP).clamp(MIN_HEIGHT, 320);
        let side = Side::choose(headings, row_height, sheet.width() / 5);
        let side_width = side.map_or(0, |side| side.width + HEADING_GAP);
        Self {
            left: MARGIN + label_width + tick_width + TICK_ROOM,
            right: MARGIN + sheet.width() - side_width,
            y_label,
            side,
        }
    }

    pub(crate) fn plot_width(&self, columns: usize) -> i32 {
        ((self.right - self.left + COLUMN_GAP) / columns as i32 - COLUMN_GAP).max(1)
    }

    /// How many plots of at least `width` fit side by side, or 1.
    pub(crate) fn columns_that_fit(&self, width: i32) -> usize {
        ((self.right - self.left + COLUMN_GAP) / (width + COLUMN_GAP)).max(1) as usize
    }

    /// The height that each plot could have on a sheet that is `sheet_height` tall.
    pub(crate) fn plot_height(&self, sheet: &Sheet, rows: &[Row], sheet_height: i32) -> i32 {
        let width = self.plot_width(columns_of(rows));
        let around = |row: &Row| ROW_GAP + row.titles_height(width) + row.above + row.below;
        let taken: i32 = rows.iter().map(around).sum();
        (sheet.room_within(sheet_height) - taken) / rows.len() as i32
    }

    /// Places the plots of at least one row, and writes their headings.
    pub(crate) fn place(&self, sheet: &mut Sheet, rows: &[Row], wanted: Heights) -> Vec<Vec<Plot>> {
        let columns = columns_of(rows);
        let width = self.plot_width(columns);
        let height = self.choose_height(sheet, rows, wanted);
        let mut plots = Vec::new();
        for row in rows {
            let titles_top = sheet.cursor + ROW_GAP;
            let titles_height = row.titles_height(width);
            let top = titles_top + titles_height + row.above;
            let plot = |column: usize| {
                let left = self.left + column as i32 * (width + COLUMN_GAP);
                Plot {
                    left,
                    right: left + width,
                    top,
                    bottom: top + height,
                }
            };
            for (column, title) in row.titles.iter().enumerate() {
                let strip = Plot {
                    top: titles_top,
                    bottom: titles_top + titles_height - HEADING_GAP,
                    ..plot(column)
                };
                draw_heading(&mut sheet.scene, strip, &title_lines(title, width), false);
            }
            if let Some(side) = self.side {
                let last = plot(row.titles.len() - 1);
                let strip = Plot {
                    left: last.right + HEADING_GAP,
                    right: last.right + HEADING_GAP + side.width,
                    ..last
                };
                let lines = wrap(row.heading, HEADING_FONT, side.measure, MAX_HEADING_LINES);
                draw_heading(&mut sheet.scene, strip, &lines, side.is_turned);
            }
            plots.push(Vec::from_iter((0..row.titles.len()).map(plot)));
            sheet.cursor = top + height + row.below;
        }
        self.draw_y_label(
            &mut sheet.scene,
            plots[0][0].top,
            plots[rows.len() - 1][0].bottom,
        );
        sheet.middle = (self.left + self.right) / 2;
        plots
    }

    fn choose_height(&self, sheet: &Sheet, rows: &[Row], wanted: Heights) -> i32 {
        let columns = columns_of(rows);
        let tallest = match (rows.len(), columns) {
            (1, 1) => 880,
            (1, _) => 640,
            (2, _) => 520,
            _ => 420,
        };
        let in_proportion = (self.plot_width(columns) * 4 / 5).clamp(320, tallest);
        let sheet_height = sheet.size.preferred_height() - wanted.reserved;
        let available = self.plot_height(sheet, rows, sheet_height);
        let height = match sheet.size.fixed_height() {
            Some(_) => available,
            None => available.min(wanted.best.unwrap_or(in_proportion)),
        };
        // The label may reach a little way past the ends of the axis.
        let for_label = (LABEL_FONT.widest(&self.y_label) - MARGIN) / rows.len() as i32;
        let for_headings = self.side.map_or(0, |side| side.height);
        let needs = [MIN_HEIGHT, wanted.least, for_label, for_headings];
        needs.into_iter().fold(height, i32::max)
    }

    fn draw_y_label(&self, scene: &mut Scene, top: i32, bottom: i32) {
        let copies = 1 + (bottom - top) / HEIGHT_PER_LABEL;
        let lettering = Lettering::new(LABEL_FONT, INK, Anchor::Middle).upwards();
        let x = MARGIN + self.y_label.len() as i32 * LABEL_FONT.leading() / 2;
        for copy in 0..copies {
            let y = top + (bottom - top) * (2 * copy + 1) / (2 * copies);
            scene.centred_lines(&self.y_label, (x, y), lettering);
        }
    }
}

impl Row<'_> {
    fn titles_height(&self, width: i32) -> i32 {
        let counts = self
            .titles
            .iter()
            .map(|title| title_lines(title, width).len());
        match counts.max() {
            None | Some(0) => 0,
            Some(lines) => thickness(lines) + HEADING_GAP,
        }
    }
}

impl Side {
    /// Turned if that leaves every heading whole beside a row of `row_height`, and else level.
    fn choose(headings: &[String], row_height: i32, max_width: i32) -> Option<Self> {
        let length = row_height - 2 * HEADING_PADDING;
        let stays_whole = |text: &String| wraps_whole(text, HEADING_FONT, length, 2);
        let is_turned = headings.iter().all(stays_whole);
        let measure = if is_turned {
            length
        } else {
            let piece = |text: &String| widest_piece(text, HEADING_FONT, max_width);
            let widest = headings.iter().map(piece).max()?;
            widest.clamp(max_width * 2 / 3, max_width)
        };
        let lines = |text: &String| wrap(text, HEADING_FONT, measure, MAX_HEADING_LINES);
        let wrapped = Vec::from_iter(headings.iter().map(lines));
        let across = thickness(
            wrapped
                .iter()
                .map(Vec::len)
                .max()
                .filter(|&most| most > 0)?,
        );
        let along = HEADING_FONT.widest(wrapped.iter().flatten()) + 2 * HEADING_PADDING;
        let (width, height) = if is_turned {
            (across, along)
        } else {
            (along + 2 * HEADING_PADDING, across)
        };
        Some(Self {
            is_turned,
            measure,
            width,
            height,
        })
    }
}

/// At most `max_columns` columns, and no more than `panels` need for the same number of rows.
pub(crate) fn balanced_columns(panels: usize, max_columns: usize) -> usize {
    let panels = panels.max(1);
    panels.div_ceil(panels.div_ceil(max_columns.max(1)))
}

fn columns_of(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.titles.len()).fold(1, usize::max)
}

fn title_lines(title: &str, plot_width: i32) -> Vec<String> {
    let measure = plot_width - 2 * HEADING_PADDING;
    wrap(title, HEADING_FONT, measure, MAX_HEADING_LINES)
}

fn thickness(lines: usize) -> i32 {
    lines as i32 * HEADING_FONT.leading() + 2 * HEADING_PADDING
}

fn draw_heading(scene: &mut Scene, strip: Plot, lines: &[String], is_turned: bool) {
    if lines.is_empty() {
        return;
    }
    scene.rectangle([(strip.left, strip.top), (strip.right, strip.bottom)], WASH);
    let level = Lettering::new(HEADING_FONT, INK, Anchor::Middle);
    let lettering = if is_turned { level.upwards() } else { level };
    scene.centred_lines(lines, strip.centre(), lettering);
}
