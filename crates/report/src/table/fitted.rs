//! A table of results in LaTeX, fitted to the page. Lengths are tenths of a TeX point.

use std::ops::Range;

use super::floats::{self, Part};
use super::scores::{Row, Score, Scores, Standing};
use super::tex::{SmallRoman, escape};
use crate::size::Size;
use crate::text::NOT_APPLICABLE;
use crate::wrapping::{Measure, widest_piece, wrap};

/// The size is absolute, so that the measures hold in a document of any type size.
const TYPE_SIZE: &str = "\\fontsize{8}{10}\\selectfont\\setlength{\\tabcolsep}{3pt}\n";
const LINE: i32 = 100;
const COLUMN_GAP: i32 = 60;
/// The space that sets apart blocks of rows, and rows of several lines.
const ROW_GAP: i32 = 25;
const PER_MM: f64 = 722.7 / 25.4;
/// A little less than the text of a two-column `article` on A4 paper.
const TEXT_WIDTH_MM: f64 = 158.0;
const TEXT_HEIGHT_MM: f64 = 190.0;
const GUTTER: i32 = 200;
/// The rules, the key below them and the space around.
const TRIMMINGS: i32 = 550;
/// The widths to which the values of axes are wrapped, in turn, until the table fits.
const VALUE_WIDTHS: [i32; 3] = [1300, 650, 400];
/// A name up to this wide stays on one line.
const UNBROKEN_WIDTH: i32 = 300;
/// A name is cut within a word only if the word is wider than this.
const MAX_WORD_WIDTH: i32 = 700;
const MAX_CELL_LINES: usize = 12;

pub(super) fn write(scores: &Scores, text: Size) -> String {
    if scores.axes.is_empty() && scores.methods.is_empty() {
        return floats::EMPTY.to_owned();
    }
    let length = |mm: Option<f64>, default| (mm.unwrap_or(default) * PER_MM) as i32;
    let page_width = length(text.width_mm, TEXT_WIDTH_MM);
    let column_width = (page_width - GUTTER) / 2;
    let page_height = length(text.height_mm, TEXT_HEIGHT_MM);

    let form = Form::choose(scores, page_width);
    let groups = form.method_groups(page_width);
    let is_wide = groups
        .iter()
        .any(|methods| form.width(methods) > column_width);
    // A caption may be set half as large again as the table.
    let caption_measure = if is_wide { page_width } else { column_width } * 2 / 3;
    let caption_lines = SmallRoman.width(&scores.caption) / caption_measure + 2;
    let head_lines = form
        .head(&(0..scores.methods.len()))
        .iter()
        .map(Vec::len)
        .max();
    let head_height = head_lines.unwrap_or(0) as i32 * LINE;
    let room = page_height - TRIMMINGS - caption_lines * LINE * 3 / 2 - head_height;

    let mut parts = Vec::new();
    for rows in form.pages(room) {
        parts.extend(
            groups
                .iter()
                .map(|methods| form.part(rows, methods, is_wide)),
        );
    }
    let key = scores.key("Bold", "Underlined");
    let caption = scores.formulas.get(&scores.caption).cloned();
    let caption = caption.unwrap_or_else(|| escape(&scores.caption));
    floats::write(&caption, scores.label.as_deref(), &key, parts.into_iter())
}

/// One way to set the table, with the widths of its columns.
struct Form<'a> {
    scores: &'a Scores,
    /// Whether errors go below their means.
    is_stacked: bool,
    axis_widths: Vec<i32>,
    method_widths: Vec<i32>,
}

impl<'a> Form<'a> {
    /// The plainest form among those that split the methods into the fewest parts.
    fn choose(scores: &'a Scores, width: i32) -> Self {
        let mut best = Self::new(scores, false, VALUE_WIDTHS[0]);
        let cost = |form: &Self| {
            let groups = form.method_groups(width);
            (
                groups.iter().any(|methods| form.width(methods) > width),
                groups.len(),
            )
        };
        for value_width in VALUE_WIDTHS {
            for is_stacked in [false, true] {
                let form = Self::new(scores, is_stacked, value_width);
                if cost(&form) < cost(&best) {
                    best = form;
                }
            }
        }
        best
    }

    fn new(scores: &'a Scores, is_stacked: bool, value_width: i32) -> Self {
        let least_for = |name: &str, width| {
            if scores.formulas.contains_key(name) {
                return SmallRoman.width(name);
            }
            widest_piece(name, SmallRoman, UNBROKEN_WIDTH.max(width)).min(MAX_WORD_WIDTH)
        };
        let axis_width = |(axis, name): (usize, &String)| {
            let for_value = |row: &Row| {
                let value = &row.values[axis];
                SmallRoman
                    .width(value)
                    .min(value_width)
                    .max(least_for(value, value_width))
            };
            let width = scores.rows.iter().map(for_value).max().unwrap_or(0);
            width.max(least_for(name, width))
        };
        let method_width = |(method, name): (usize, &String)| {
            let column = scores
                .rows
                .iter()
                .filter_map(|row| row.scores[method].as_ref());
            let width = column
                .map(|score| score_width(score, is_stacked))
                .max()
                .unwrap_or(0);
            width.max(least_for(name, width))
        };
        Self {
            scores,
            is_stacked,
            axis_widths: scores.axes.iter().enumerate().map(axis_width).collect(),
            method_widths: scores
                .methods
                .iter()
                .enumerate()
                .map(method_width)
                .collect(),
        }
    }

    /// The width of the axes beside these methods.
    fn width(&self, methods: &Range<usize>) -> i32 {
        let columns = self
            .axis_widths
            .iter()
            .chain(&self.method_widths[methods.clone()]);
        columns.map(|width| width + COLUMN_GAP).sum::<i32>() - COLUMN_GAP
    }

    /// The methods in the fewest even groups that each fit in `width`, or else one by one.
    fn method_groups(&self, width: i32) -> Vec<Range<usize>> {
        let count = self.method_widths.len();
        let split = |parts: usize| {
            let start = |part: usize| (part * count).div_ceil(parts);
            Vec::from_iter((0..parts).map(|part| start(part)..start(part + 1)))
        };
        let fits = |groups: &Vec<_>| groups.iter().all(|methods| self.width(methods) <= width);
        (1..count)
            .map(split)
            .find(fits)
            .unwrap_or_else(|| split(count.max(1)))
    }

    /// The rows in runs of about equal height, each no taller than `room`.
    fn pages(&self, room: i32) -> Vec<&'a [Row]> {
        let rows = &self.scores.rows;
        let heights = Vec::from_iter((0..rows.len()).map(|index| {
            let gap = if self.is_set_apart(rows, index) {
                ROW_GAP
            } else {
                0
            };
            gap + self.lines_in(&rows[index]) * LINE
        }));
        let total: i32 = heights.iter().sum();
        let tallest = heights.iter().copied().max().unwrap_or(0);
        let count = total / (room - tallest).max(LINE) + 1;
        let limit = if total <= room {
            room
        } else {
            room.min(total / count + tallest)
        };
        let mut pages = Vec::new();
        let mut start = 0;
        let mut filled = 0;
        for (index, height) in heights.into_iter().enumerate() {
            if filled > 0 && filled + height > limit {
                pages.push(&rows[start..index]);
                start = index;
                filled = 0;
            }
            filled += height;
        }
        pages.push(&rows[start..]);
        pages
    }

    /// `text` as escaped lines no wider than `width`. One with a formula is not broken.
    fn lines(&self, text: &str, width: i32) -> Vec<String> {
        if let Some(latex) = self.scores.formulas.get(text) {
            return vec![latex.clone()];
        }
        let lines = wrap(text, SmallRoman, width, MAX_CELL_LINES);
        lines.iter().map(|line| escape(line)).collect()
    }

    fn lines_in(&self, row: &Row) -> i32 {
        let values = row.values.iter().zip(&self.axis_widths);
        let counts = values.map(|(value, &width)| self.lines(value, width).len());
        counts.fold(1 + usize::from(self.is_stacked), usize::max) as i32
    }

    /// Whether space goes above a row: after one of several lines, or where a block starts.
    fn is_set_apart(&self, rows: &[Row], index: usize) -> bool {
        let Some(previous) = rows[..index].last() else {
            return false;
        };
        let outer = previous.values.len().saturating_sub(1);
        self.lines_in(previous) > 1 || previous.values[..outer] != rows[index].values[..outer]
    }

    /// The lines of each heading.
    fn head(&self, methods: &Range<usize>) -> Vec<Vec<String>> {
        let axes = self.scores.axes.iter().zip(&self.axis_widths);
        let methods = methods
            .clone()
            .map(|method| (&self.scores.methods[method], &self.method_widths[method]));
        axes.chain(methods)
            .map(|(name, &width)| self.lines(name, width))
            .collect()
    }

    fn part(&self, rows: &[Row], methods: &Range<usize>, is_wide: bool) -> Part {
        let alignments = "l".repeat(self.axis_widths.len()) + &"r".repeat(methods.len());
        let head = self.head(methods).into_iter().zip(alignments.chars());
        let mut body = join(head.map(|(lines, alignment)| stack(&lines, 'b', alignment)));
        body += "\\midrule\n";
        for (index, row) in rows.iter().enumerate() {
            if self.is_set_apart(rows, index) {
                body += "\\addlinespace[2.5pt]\n";
            }
            // Outer values are written only where they change, and at the top of each part.
            let is_repeated = |axis: usize| {
                let is_outer = axis + 1 < row.values.len();
                is_outer && index > 0 && rows[index - 1].values[..=axis] == row.values[..=axis]
            };
            let values = self.axis_widths.iter().enumerate().map(|(axis, &width)| {
                let value = if is_repeated(axis) {
                    ""
                } else {
                    &row.values[axis]
                };
                stack(&self.lines(value, width), 't', 'l')
            });
            let scores = row.scores[methods.clone()]
                .iter()
                .map(|score| self.cell(score.as_ref()));
            body += &join(values.chain(scores));
        }
        Part {
            is_wide,
            type_size: TYPE_SIZE,
            alignments: format!("@{{}}{alignments}@{{}}"),
            body,
        }
    }

    fn cell(&self, score: Option<&Score>) -> String {
        let Some(score) = score else {
            return escape(NOT_APPLICABLE);
        };
        let mean = escape(&score.mean);
        let mean = match score.standing {
            Standing::Best => format!("\\textbf{{{mean}}}"),
            Standing::Close => format!("\\underline{{{mean}}}"),
            Standing::Unmarked => mean,
        };
        match escape(&score.error) {
            error if error.is_empty() => mean,
            error if self.is_stacked => stack(&[mean, error], 't', 'r'),
            error => format!("{mean} {error}"),
        }
    }
}

fn score_width(score: &Score, is_stacked: bool) -> i32 {
    // Bold type is wider by about a sixth.
    let mean = SmallRoman.width(&score.mean) * 7 / 6;
    let error = SmallRoman.width(&score.error);
    if is_stacked {
        mean.max(error)
    } else {
        mean + SmallRoman.width(" ") + error
    }
}

/// One cell of several lines, of which the top (`t`) or the bottom (`b`) is level with the row.
fn stack(lines: &[String], level: char, alignment: char) -> String {
    let text = lines.join("\\\\");
    if lines.len() <= 1 {
        return text;
    }
    format!("\\begin{{tabular}}[{level}]{{@{{}}{alignment}@{{}}}}{text}\\end{{tabular}}")
}

fn join(cells: impl Iterator<Item = String>) -> String {
    Vec::from_iter(cells).join(" & ") + " \\\\\n"
}
