//! Panels of lines.

use plotters::style::Color;

use super::axis::{Axis, Extent, Ticks};
use super::chart::{Band, Line, LinePanel, Lines, Stroke};
use super::legend::{Key, Legend};
use super::marks::{MAX_MARKS, PlacedMarks};
use super::sheet::{Grid, Notes, Plot, Sheet, TICK_LINE};
use super::strokes::Pen;
use super::thinning::{Trace, fit_to_budget};
use crate::render::scene::{Point, Scene};

const MAX_PANELS: usize = 36;
/// Limits on a whole figure, shared among its panels.
const MAX_LINES: usize = 4800;
const MAX_BAND_STEPS: usize = 3000;
/// What the figure's SVG may spend on lines, and what each panel's axes and marks take from that.
const LINE_BYTES: usize = 560_000;
const PANEL_BYTES: usize = 3_500;
/// A line that stands out keeps this many times the detail of a thin one.
const PROMINENT_WEIGHT: usize = 12;

pub(super) fn lay_out(chart: Lines) -> Scene {
    let Lines {
        frame,
        legend,
        mut panels,
    } = chart;
    let notes = trim(&mut panels);
    let grid = Grid::new(
        panels.len(),
        match panels.len() {
            4 => 2,
            0..=12 => 3,
            _ => 4,
        },
    );
    let y = grid.y_axis(
        Extent::of(points(&panels).map(|point| point.1)),
        Ticks::Round,
    );
    let y = y.padded(0.04, 0.04);
    let mut sheet = Sheet::new(
        frame,
        Legend {
            entries: legend,
            key: Key::Line,
        },
        grid,
        &y,
        notes,
    );
    let marked = panels
        .iter()
        .flat_map(|panel| &panel.marks)
        .map(|mark| mark.x);
    let x_extent = Extent::of(points(&panels).map(|point| point.0).chain(marked));
    let x = sheet.x_axis(x_extent, x_ticks(&panels));

    let place = |panel: &LinePanel| PlacedMarks::new(&panel.marks, &x, sheet.plot_width());
    let marks = Vec::from_iter(panels.iter().map(place));
    let above = marks.iter().map(PlacedMarks::height).max().unwrap_or(0);
    let titles = Vec::from_iter(panels.iter().map(|panel| panel.title.as_str()));
    let plots = sheet.plots(&titles, &y, above, TICK_LINE);

    let views = Vec::from_iter(plots.iter().map(|&plot| View { plot, x: &x, y: &y }));
    let mut traces: Vec<Vec<Trace>> = panels
        .iter()
        .zip(&views)
        .map(|(panel, view)| panel.lines.iter().map(|line| view.trace(line)).collect())
        .collect();
    fit_to_budget(
        traces.iter_mut().flatten(),
        LINE_BYTES - panels.len() * PANEL_BYTES,
    );

    let mut pen = Pen::new();
    for (index, (panel, view)) in panels.iter().zip(&views).enumerate() {
        sheet.draw_x_ticks(view.plot, &x);
        if let Some(band) = &panel.band {
            view.draw_band(
                &mut sheet.scene,
                band,
                (MAX_BAND_STEPS / panels.len()).min(900),
            );
        }
        marks[index].draw(&mut sheet.scene, &mut pen, view.plot);
        view.draw_lines(&mut sheet.scene, &mut pen, &panel.lines, &traces[index]);
    }
    sheet.finish(&plots)
}

/// Cuts the panels down to what can be drawn, and puts thin lines at the back.
fn trim(panels: &mut Vec<LinePanel>) -> Notes {
    let mut notes = Notes::default();
    notes.limit(panels, MAX_PANELS, "panels");
    if panels.is_empty() {
        panels.push(LinePanel::default());
    }
    let max_lines = MAX_LINES / panels.len();
    let max_marks = MAX_MARKS / panels.len();
    for panel in panels {
        notes.limit(&mut panel.marks, max_marks, "marks of a panel");
        let (thin, prominent): (Vec<_>, Vec<_>) = panel
            .lines
            .drain(..)
            .partition(|line| line.stroke == Stroke::Thin);
        if thin.len() + prominent.len() > max_lines {
            notes.add(format!(
                "A panel shows an even sample of at most {max_lines} lines."
            ));
        }
        let prominent = even_sample(prominent, max_lines);
        panel.lines = even_sample(thin, max_lines - prominent.len());
        panel.lines.extend(prominent);
    }
    notes
}

fn even_sample(lines: Vec<Line>, limit: usize) -> Vec<Line> {
    let total = lines.len();
    let sampled = lines
        .into_iter()
        .enumerate()
        .filter(|(index, _)| index * limit % total < limit);
    sampled.map(|(_, line)| line).collect()
}

fn is_finite(&(x, y): &(f64, f64)) -> bool {
    x.is_finite() && y.is_finite()
}

/// Every point that will be drawn.
fn points(panels: &[LinePanel]) -> impl Iterator<Item = (f64, f64)> {
    let on_lines = panels
        .iter()
        .flat_map(|panel| &panel.lines)
        .flat_map(|line| &line.points);
    let bands = panels.iter().flat_map(|panel| &panel.band);
    let on_bands = bands
        .flat_map(band_steps)
        .flatten()
        .flat_map(|[x, a, b]| [(x, a), (x, b)]);
    on_lines.copied().filter(is_finite).chain(on_bands)
}

/// The position and both edges of a band at each step, or `None` at a break.
fn band_steps(band: &Band) -> impl Iterator<Item = Option<[f64; 3]>> {
    band.x
        .iter()
        .zip(&band.lower)
        .zip(&band.upper)
        .map(|((&x, &lower), &upper)| [x, lower, upper])
        .map(|step| step.iter().all(|value| value.is_finite()).then_some(step))
}

fn x_ticks(panels: &[LinePanel]) -> Ticks {
    let mut lines = panels.iter().flat_map(|panel| &panel.lines);
    let has_markers = lines.any(|line| line.stroke == Stroke::Markers);
    if has_markers && points(panels).all(|(x, _)| x.fract() == 0.0) {
        Ticks::Whole
    } else {
        Ticks::Round
    }
}

/// One panel's plot and axes.
struct View<'a> {
    plot: Plot,
    x: &'a Axis,
    y: &'a Axis,
}

impl View<'_> {
    fn position(&self, x: f64, y: f64) -> Point {
        (self.plot.x(self.x, x), self.plot.y(self.y, y))
    }

    fn trace(&self, line: &Line) -> Trace {
        let project = |point: &(f64, f64)| {
            is_finite(point).then(|| {
                (
                    self.plot.exact_x(self.x, point.0),
                    self.plot.exact_y(self.y, point.1),
                )
            })
        };
        let weight = if line.stroke == Stroke::Thin {
            1
        } else {
            PROMINENT_WEIGHT
        };
        Trace::new(&Vec::from_iter(line.points.iter().map(project)), weight)
    }

    fn draw_lines(&self, scene: &mut Scene, pen: &mut Pen, lines: &[Line], traces: &[Trace]) {
        let thin = lines
            .iter()
            .filter(|line| line.stroke == Stroke::Thin)
            .count();
        // The more lines, the fainter each, so that density shows and bold lines stand out.
        let opacity = (4.5 / (thin as f64).sqrt()).clamp(0.3, 0.85);
        let opacity = if thin < lines.len() {
            0.7 * opacity
        } else {
            opacity
        };
        for (line, trace) in lines.iter().zip(traces) {
            let colour = line.colour.rgb();
            for path in trace.paths() {
                match line.stroke {
                    Stroke::Thin => scene.path(path, colour.mix(opacity), 3),
                    Stroke::Dashed => pen.dashed(scene, path, colour, 5),
                    Stroke::Bold if thin > 0 => pen.edged(scene, path, colour, 8),
                    Stroke::Bold | Stroke::Markers => scene.path(path, colour, 6),
                }
            }
            if line.stroke == Stroke::Markers {
                let finite = line.points.iter().filter(|point| is_finite(point));
                let mut centres = Vec::from_iter(finite.map(|&(x, y)| self.position(x, y)));
                centres.dedup();
                pen.dots(scene, &centres, colour);
            }
        }
    }

    /// Draws the band's envelope over at most `max_steps` stretches.
    fn draw_band(&self, scene: &mut Scene, band: &Band, max_steps: usize) {
        let steps = Vec::from_iter(band_steps(band));
        let envelope = |stretch: &[Option<[f64; 3]>]| {
            let finite = || stretch.iter().flatten();
            let x = finite().nth(finite().count() / 2)?[0];
            let edges = || finite().flat_map(|step| [step[1], step[2]]);
            let (lower, upper) = (edges().reduce(f64::min)?, edges().reduce(f64::max)?);
            Some((self.position(x, lower), self.position(x, upper)))
        };
        let stretches = steps.chunks(steps.len().div_ceil(max_steps).max(1));
        let envelopes = Vec::from_iter(stretches.map(envelope));
        for run in envelopes.split(Option::is_none).filter(|run| run.len() > 1) {
            let lower = run.iter().flatten().map(|edges| edges.0);
            let upper = run.iter().flatten().map(|edges| edges.1);
            scene.polygon(
                lower.chain(upper.rev()).collect(),
                band.colour.rgb().mix(0.2),
            );
        }
    }
}
