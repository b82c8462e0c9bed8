//! Panels of lines and points.

use plotters::style::Color;

use crate::chart::plain::{Band, Line, LinePanel, Lines, Stroke};
use crate::colour::{Colour, outline_of};
use crate::layout::axis::{Axis, Extent, Ticks};
use crate::layout::lattice::{Heights, Lattice, Row, balanced_columns};
use crate::layout::legend::{Key, Legend};
use crate::layout::marks::{MAX_MARKS, PlacedMarks};
use crate::layout::notes::Notes;
use crate::layout::plot::{Plot, TICK_LINE, x_axis, y_axis, y_labels_width};
use crate::layout::sheet::Sheet;
use crate::layout::strokes::{DASHED, Pen, arrowhead};
use crate::layout::thinning::{Trace, fit_to_budget};
use crate::render::scene::{Point, Scene};
use crate::size::Size;

const MAX_PANELS: usize = 36;
const MIN_PANEL_WIDTH: i32 = 330;
/// Limits on a whole figure, shared among its panels.
const MAX_LINES: usize = 4800;
const MAX_DOTS: usize = 6000;
const MAX_BAND_STEPS: usize = 3000;
/// What the figure's SVG may spend on lines, and what each panel's axes and marks take from that.
const LINE_BYTES: usize = 560_000;
const PANEL_BYTES: usize = 3_500;
/// A line that stands out keeps this many times the detail of a thin one.
const PROMINENT_WEIGHT: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axes {
    Shared,
    Own,
    /// Shared, and logarithmic upwards.
    LogY,
    LogX,
    LogBoth,
}

impl Axes {
    fn is_log_x(self) -> bool {
        matches!(self, Self::LogX | Self::LogBoth)
    }

    fn is_log_y(self) -> bool {
        matches!(self, Self::LogY | Self::LogBoth)
    }
}

/// Puts logarithms in place of the positions on logarithmic axes. What is not positive has none.
fn take_logarithms(panels: &mut [LinePanel], axes: Axes) {
    let across = |x: &mut f64| *x = if axes.is_log_x() { x.log10() } else { *x };
    let upwards = |y: &mut f64| *y = if axes.is_log_y() { y.log10() } else { *y };
    for panel in panels {
        for (x, y) in panel.lines.iter_mut().flat_map(|line| &mut line.points) {
            across(x);
            upwards(y);
        }
        panel.marks.iter_mut().for_each(|mark| across(&mut mark.x));
        if let Some(Band {
            x, lower, upper, ..
        }) = &mut panel.band
        {
            x.iter_mut().for_each(across);
            lower.iter_mut().chain(upper).for_each(upwards);
        }
    }
}

pub(super) fn lay_out(chart: Lines, size: Size, axes: Axes) -> Sheet {
    let Lines {
        frame,
        legend,
        mut panels,
    } = chart;
    let notes = trim(&mut panels);
    if axes.is_log_x() || axes.is_log_y() {
        take_logarithms(&mut panels, axes);
    }
    let y_ticks = if axes.is_log_y() {
        Ticks::Powers
    } else {
        Ticks::Round
    };
    let keys = legend
        .into_iter()
        .map(|(name, colour)| (name, key_for(colour, &panels)));
    let mut sheet = Sheet::new(size, frame, Legend::new(keys), notes);

    // Each run of panels has one pair of axes.
    let sharing = if axes != Axes::Own { panels.len() } else { 1 };
    let runs = || panels.chunks(sharing);
    let values = Vec::from_iter(runs().map(|run| Extent::of(points(run).map(|(_, y)| y))));
    let labels_width = values
        .iter()
        .map(|&values| y_labels_width(values, y_ticks))
        .max()
        .unwrap_or(0);
    let (outer, inset) = match axes {
        Axes::Own => (0, labels_width),
        _ => (labels_width, 0),
    };
    let lattice = Lattice::new(&sheet, outer, &[]);
    let max_columns = match panels.len() {
        4 => 2,
        0..=12 => 3,
        _ => 4,
    };
    let fitting = lattice.columns_that_fit(MIN_PANEL_WIDTH + inset);
    let columns = balanced_columns(panels.len(), max_columns.min(fitting));
    let width = lattice.plot_width(columns) - inset;
    let x_axis_of = |run: &[LinePanel]| {
        let marked = run.iter().flat_map(|panel| &panel.marks).map(|mark| mark.x);
        let positions = Extent::of(points(run).map(|(x, _)| x).chain(marked));
        let ticks = if axes.is_log_x() {
            Ticks::Powers
        } else {
            x_ticks(run)
        };
        x_axis(positions, ticks, width, [0.025; 2])
    };
    let x = Vec::from_iter(runs().map(x_axis_of));

    let place_marks = |(index, panel): (usize, &LinePanel)| {
        PlacedMarks::new(&panel.marks, &x[index / sharing], width)
    };
    let marks = Vec::from_iter(panels.iter().enumerate().map(place_marks));
    let above = marks.iter().map(PlacedMarks::height).max().unwrap_or(0);
    let rows = Vec::from_iter(panels.chunks(columns).map(|panels| Row {
        titles: panels.iter().map(|panel| panel.title.as_str()).collect(),
        heading: "",
        above,
        below: TICK_LINE,
    }));
    let plots = lattice
        .place(&mut sheet, &rows, Heights::default())
        .concat();
    let y_axis_of =
        |&values: &Extent| y_axis(values, y_ticks, plots[0].height()).padded(0.04, 0.04);
    let y = Vec::from_iter(values.iter().map(y_axis_of));

    let view = |(index, plot): (usize, &Plot)| View {
        plot: Plot {
            left: plot.left + inset,
            ..*plot
        },
        x: &x[index / sharing],
        y: &y[index / sharing],
    };
    let views = Vec::from_iter(plots.iter().enumerate().map(view));
    let trace_all = |(panel, view): (&LinePanel, &View)| {
        Vec::from_iter(panel.lines.iter().map(|line| view.trace(line)))
    };
    let mut traces = Vec::from_iter(panels.iter().zip(&views).map(trace_all));
    // A narrower figure can show less detail.
    let usual_width = Size::default().width() as usize;
    let width = usual_width.min(size.width() as usize);
    let budget = (LINE_BYTES - panels.len() * PANEL_BYTES) * width / usual_width;
    fit_to_budget(traces.iter_mut().flatten(), budget);

    let mut pen = Pen::new();
    let scene = &mut sheet.scene;
    for (index, (panel, view)) in panels.iter().zip(&views).enumerate() {
        view.plot
            .draw_y_axis(scene, view.y, axes == Axes::Own || index % columns == 0);
        view.plot.draw_x_axis(scene, view.x, true);
        if let Some(band) = &panel.band {
            view.draw_band(scene, band, (MAX_BAND_STEPS / panels.len()).min(900));
        }
        marks[index].draw(scene, &mut pen, view.plot);
        view.draw_lines(scene, &mut pen, &panel.lines, &traces[index]);
        view.plot.draw_edges(scene);
    }
    sheet
}

/// A key that looks like the first line in `colour`.
fn key_for(colour: Colour, panels: &[LinePanel]) -> Key {
    let mut lines = panels.iter().flat_map(|panel| &panel.lines);
    match lines
        .find(|line| line.colour == colour)
        .map(|line| line.stroke)
    {
        Some(Stroke::Points) => Key::Dot(colour.rgb()),
        Some(Stroke::Dashed) => Key::Dashed(colour.rgb()),
        Some(Stroke::Arrow) => Key::Line(outline_of(colour.rgb())),
        _ => Key::Line(colour.rgb()),
    }
}

/// Cuts the panels down to what can be drawn, and puts thin lines and then dots at the back.
fn trim(panels: &mut Vec<LinePanel>) -> Notes {
    let mut notes = Notes::default();
    notes.limit(panels, MAX_PANELS, "panels");
    if panels.is_empty() {
        panels.push(LinePanel::default());
    }
    let [max_lines, max_marks, max_dots] =
        [MAX_LINES, MAX_MARKS, MAX_DOTS].map(|limit| limit / panels.len());
    for panel in panels {
        notes.limit(&mut panel.marks, max_marks, "marks of a panel");
        let mut take =
            |stroke| Vec::from_iter(panel.lines.extract_if(.., |line| line.stroke == stroke));
        let thin = take(Stroke::Thin);
        let mut dotted = take(Stroke::Points);
        let prominent = std::mem::take(&mut panel.lines);
        if thin.len() + prominent.len() > max_lines {
            notes.add(format!(
                "A panel shows an even sample of at most {max_lines} lines."
            ));
        }
        if sample_dots(&mut dotted, max_dots) {
            notes.add(format!(
                "A panel shows an even sample of about {max_dots} points."
            ));
        }
        let prominent = even_sample(prominent, max_lines);
        panel.lines = even_sample(thin, max_lines - prominent.len());
        panel.lines.extend(dotted);
        panel.lines.extend(prominent);
    }
    notes
}

/// Keeps about `limit` dots, with some of every set however small, and tells whether any are lost.
fn sample_dots(sets: &mut Vec<Line>, limit: usize) -> bool {
    let total: usize = sets.iter().map(|set| set.points.len()).sum();
    if total <= limit {
        return false;
    }
    *sets = even_sample(std::mem::take(sets), limit);
    let total = sets
        .iter()
        .map(|set| set.points.len())
        .sum::<usize>()
        .max(1);
    for set in sets {
        let share = (set.points.len() * limit).div_ceil(total);
        set.points = even_sample(std::mem::take(&mut set.points), share);
    }
    true
}

fn even_sample<T>(items: Vec<T>, limit: usize) -> Vec<T> {
    let total = items.len();
    let sampled = items
        .into_iter()
        .enumerate()
        .filter(|(index, _)| index * limit % total < limit);
    sampled.map(|(_, item)| item).collect()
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
    let has = |stroke| {
        let mut lines = panels.iter().flat_map(|panel| &panel.lines);
        lines.any(|line| line.stroke == stroke)
    };
    let is_whole = || points(panels).all(|(x, _)| x.fract() == 0.0);
    if has(Stroke::Spikes) || (has(Stroke::Markers) && is_whole()) {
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
        let project = |point @ &(x, y): &(f64, f64)| {
            is_finite(point).then(|| (self.plot.exact_x(self.x, x), self.plot.exact_y(self.y, y)))
        };
        let projected = Vec::from_iter(line.points.iter().map(project));
        match line.stroke {
            Stroke::Points => Trace::new(&[], 1),
            Stroke::Thin => Trace::new(&projected, 1),
            _ => Trace::new(&projected, PROMINENT_WEIGHT),
        }
    }

    fn centres(&self, line: &Line) -> Vec<Point> {
        let finite = line.points.iter().filter(|point| is_finite(point));
        let mut centres = Vec::from_iter(finite.map(|&(x, y)| self.position(x, y)));
        centres.dedup();
        centres
    }

    fn draw_lines(&self, scene: &mut Scene, pen: &mut Pen, lines: &[Line], traces: &[Trace]) {
        let with_stroke = |stroke| lines.iter().filter(move |line| line.stroke == stroke);
        let thin = with_stroke(Stroke::Thin).count();
        // The more lines, the fainter each, so that density shows and bold lines stand out.
        let mut opacity = (4.5 / (thin as f64).sqrt()).clamp(0.3, 0.85);
        if thin < lines.len() {
            opacity *= 0.7;
        }
        let dots: usize = with_stroke(Stroke::Points)
            .map(|line| line.points.len())
            .sum();
        let room_per_dot = f64::from(self.plot.width() * self.plot.height()) / dots as f64;
        let dot_radius = (room_per_dot.sqrt() / 6.0).clamp(4.0, 10.0) as i32;

        for (line, trace) in lines.iter().zip(traces) {
            let colour = line.colour.rgb();
            for path in trace.paths() {
                match line.stroke {
                    Stroke::Thin => scene.path(path, colour.mix(opacity), 3),
                    Stroke::Dashed => pen.dashed(scene, path, DASHED, colour, 5),
                    Stroke::Arrow => pen.edged(scene, path, outline_of(colour), 6),
                    Stroke::Spikes => scene.path(path, colour, 9),
                    Stroke::Bold if thin + dots > 0 => pen.edged(scene, path, colour, 8),
                    Stroke::Bold | Stroke::Markers | Stroke::Points => scene.path(path, colour, 6),
                }
            }
            match line.stroke {
                Stroke::Markers => pen.dots(scene, &self.centres(line), colour),
                Stroke::Points => {
                    for centre in self.centres(line) {
                        scene.dot(centre, dot_radius, colour.mix(0.8));
                    }
                }
                Stroke::Arrow => {
                    if let Some(head) = trace.paths().last().and_then(|path| arrowhead(&path)) {
                        scene.polygon(head, outline_of(colour));
                    }
                }
                Stroke::Thin | Stroke::Bold | Stroke::Dashed | Stroke::Spikes => {}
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
