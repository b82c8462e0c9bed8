//! Nested-loop plots.

use std::ops::Range;

use plotters::style::Color;

use super::facets::MAX_SERIES;
use crate::chart::plain::Frame;
use crate::chart::series::Series;
use crate::chart::sweep::{Estimate, Factor, NestedLoop, Scenario};
use crate::colour::{GRID, INK, MUTED_INK, RIM, outline_of};
use crate::layout::axis::{Axis, Extent};
use crate::layout::lattice::{Heights, Lattice, Row};
use crate::layout::legend::{Key, Legend};
use crate::layout::notes::Notes;
use crate::layout::plot::{Plot, y_axis, y_labels_width};
use crate::layout::sheet::Sheet;
use crate::layout::strokes::Pen;
use crate::layout::symbols::{MARKER_RADIUS, Symbol};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Point, Scene};
use crate::size::Size;
use crate::wrapping::wrap;

const MAX_SCENARIOS: usize = 1500;
const MAX_AXES: usize = 12;
/// More lines than this, on steps narrower than [`WIDE_STEP`], cannot be followed in one plot.
const MAX_TOGETHER: usize = 4;
/// A step this wide has room for dashes and a marker.
const WIDE_STEP: i32 = 60;
/// Along narrower steps, a line has a marker about this often.
const MARKER_SPACING: i32 = 130;
const STAIR_FONT: Font = Font::regular(29);
const STAIR_GAP: i32 = 12;
const MAX_CAPTION_LINES: usize = 14;

pub(super) fn lay_out(NestedLoop { mut sweep }: NestedLoop, size: Size) -> Sheet {
    let (factors, mut scenarios) = sweep.tabulate();
    let mut notes = Notes::default();
    notes.limit(&mut sweep.series, MAX_SERIES, "series");
    notes.limit(&mut scenarios, MAX_SCENARIOS, "scenarios");
    let mut axes = Vec::from_iter((0..factors.len()).filter(|&axis| factors[axis].varies()));
    notes.limit(&mut axes, MAX_AXES, "axes");
    for scenario in &mut scenarios {
        scenario.results.truncate(MAX_SERIES);
        for slot in &mut scenario.results {
            slot.take_if(|estimate| !estimate.mean.is_finite());
        }
    }

    let series = &sweep.series;
    let is_dense = size.width() < WIDE_STEP * scenarios.len() as i32;
    let strips = strips(series, is_dense);
    // Dashes along many narrow steps are only noise.
    let plainer = |symbol: Symbol| if is_dense { symbol.solid() } else { symbol };
    let is_split = strips.len() > 1;
    let (legend, headings) = if is_split {
        notes.add("Grey spans the least to the greatest mean.");
        let ramps = Vec::from_iter(series.iter().filter(|one| one.step.is_some()).cloned());
        let name = |strip: &Range<usize>| series[strip.start].name.clone();
        (
            Legend::of_series(&ramps, Key::Marker),
            strips.iter().map(name).collect(),
        )
    } else {
        (
            Legend::of_series(series, |symbol| Key::MarkedLine(plainer(symbol))),
            vec![String::new()],
        )
    };
    let frame = Frame {
        title: sweep.title,
        x_label: sweep.x_title.unwrap_or_default(),
        y_label: sweep.measure,
    };
    let mut sheet = Sheet::new(size, frame, legend, notes);

    let results = scenarios
        .iter()
        .flat_map(|scenario| &scenario.results)
        .flatten();
    let values = Extent::of(results.flat_map(Estimate::values));
    let lattice = Lattice::new(&sheet, y_labels_width(values, sweep.ticks), &headings);
    let stair = |&axis: &usize| Stair::new(axis, &factors[axis], lattice.plot_width(1));
    let stairs = Vec::from_iter(axes.iter().map(stair));
    let rows = Vec::from_iter(headings.iter().map(|heading| Row {
        titles: vec![""],
        heading,
        ..Row::default()
    }));
    let heights = Heights {
        reserved: stairs.iter().map(Stair::height).sum(),
        ..Heights::default()
    };
    let plots = lattice.place(&mut sheet, &rows, heights).concat();
    let y = y_axis(values, sweep.ticks, plots[0].height()).padded(0.05, 0.05);

    let mut pen = Pen::generous();
    for (strip, &plot) in strips.into_iter().zip(&plots) {
        let steps = Steps {
            plot,
            scenarios: &scenarios,
        };
        let scene = &mut sheet.scene;
        plot.draw_y_axis(scene, &y, true);
        if is_split {
            steps.shade(scene, &y, span_of_means, RIM.mix(0.55));
        }
        if let [outermost, _, ..] = axes[..] {
            steps.draw_partitions(scene, outermost);
        }
        for index in strip.clone().rev() {
            let interval = |scenario: &Scenario<Estimate>| scenario.results[index]?.interval;
            steps.shade(scene, &y, interval, series[index].colour().mix(0.22));
        }
        for index in strip.rev() {
            let symbol = plainer(Symbol::of(&series[index]));
            let height =
                |scenario: &Scenario<Estimate>| Some(plot.y(&y, scenario.results[index]?.mean));
            // A pale line would not show on the grey.
            let colour = if is_split {
                outline_of(symbol.colour)
            } else {
                symbol.colour
            };
            for path in steps.paths(height) {
                pen.dashed(
                    scene,
                    path,
                    symbol.dashes,
                    colour,
                    if is_dense { 3 } else { 4 },
                );
            }
            if !is_split {
                let turn = (index as f64 + 0.5) / series.len() as f64;
                steps.draw_markers(scene, symbol, turn, height);
            }
        }
        plot.draw_edges(scene);
    }
    for stair in &stairs {
        stair.draw(
            &mut sheet,
            Steps {
                plot: plots[0],
                scenarios: &scenarios,
            },
        );
    }
    sheet
}

/// The series of each plot: all together, or else each alone or with the rest of its ramp.
fn strips(series: &[Series], is_dense: bool) -> Vec<Range<usize>> {
    let mut strips: Vec<Range<usize>> = Vec::new();
    for family in series.chunk_by(Series::leads_to) {
        let start = strips.last().map_or(0, |strip| strip.end);
        strips.push(start..start + family.len());
    }
    if strips.len() <= MAX_TOGETHER || !is_dense {
        strips.clear();
        strips.push(0..series.len());
    }
    strips
}

fn span_of_means(scenario: &Scenario<Estimate>) -> Option<(f64, f64)> {
    let means = || {
        scenario
            .results
            .iter()
            .flatten()
            .map(|estimate| estimate.mean)
    };
    means().reduce(f64::min).zip(means().reduce(f64::max))
}

/// A plot, divided among the scenarios.
#[derive(Clone, Copy)]
struct Steps<'a> {
    plot: Plot,
    scenarios: &'a [Scenario<Estimate>],
}

impl Steps<'_> {
    /// The left edge of a scenario's step.
    fn edge(self, index: usize) -> i32 {
        self.plot.left + self.plot.width() * index as i32 / self.scenarios.len().max(1) as i32
    }

    /// A stepped path for each run of scenarios that have a height.
    fn paths(self, height: impl Fn(&Scenario<Estimate>) -> Option<i32>) -> Vec<Vec<Point>> {
        let mut paths: Vec<Vec<Point>> = Vec::new();
        let mut previous = None;
        for (index, y) in self.scenarios.iter().map(height).enumerate() {
            if let Some(y) = y {
                let step = [(self.edge(index), y), (self.edge(index + 1), y)];
                match paths.last_mut().zip(previous) {
                    Some((path, level)) if level == y => {
                        path.pop();
                        path.push(step[1]);
                    }
                    Some((path, _)) => path.extend(step),
                    None => paths.push(step.into()),
                }
            }
            previous = y;
        }
        paths
    }

    fn shade(
        self,
        scene: &mut Scene,
        y: &Axis,
        span: impl Fn(&Scenario<Estimate>) -> Option<(f64, f64)>,
        colour: impl Color + Copy,
    ) {
        let lower = self.paths(|scenario| Some(self.plot.y(y, span(scenario)?.0)));
        let upper = self.paths(|scenario| Some(self.plot.y(y, span(scenario)?.1)));
        for (mut outline, upper) in lower.into_iter().zip(upper) {
            outline.extend(upper.into_iter().rev());
            scene.polygon(outline, colour);
        }
    }

    fn draw_partitions(self, scene: &mut Scene, axis: usize) {
        for (index, pair) in self.scenarios.windows(2).enumerate() {
            if pair[0].levels[axis] != pair[1].levels[axis] {
                let x = self.edge(index + 1);
                scene.path([(x, self.plot.top), (x, self.plot.bottom)], GRID, 3);
            }
        }
    }

    /// Draws markers `turn` of the way along each step, or each run of narrow steps. Every series
    /// takes its own turn, which keeps their markers apart.
    fn draw_markers(
        self,
        scene: &mut Scene,
        symbol: Symbol,
        turn: f64,
        height: impl Fn(&Scenario<Estimate>) -> Option<i32>,
    ) {
        let step_width = (self.edge(1) - self.edge(0)).max(1);
        let share = |length: i32| (turn * f64::from(length)) as i32;
        let (stride, inset) = if step_width >= WIDE_STEP {
            (1, share(step_width))
        } else {
            (MARKER_SPACING / step_width, step_width / 2)
        };
        let marked = self
            .scenarios
            .iter()
            .enumerate()
            .skip(share(stride) as usize);
        for (step, scenario) in marked.step_by(stride as usize) {
            if let Some(y) = height(scenario) {
                symbol.draw_marker(scene, (self.edge(step) + inset, y), MARKER_RADIUS - 1);
            }
        }
    }
}

/// The steps that show one axis's value in each scenario, below a list of those values.
struct Stair {
    axis: usize,
    caption: Vec<String>,
    /// The number of steps up from the first value to the last, and the height of them all.
    climbs: i32,
    rise: i32,
}

impl Stair {
    fn new(axis: usize, factor: &Factor, width: i32) -> Self {
        let caption = format!("{}: {}", factor.name, factor.labels.join(", "));
        let climbs = factor.labels.len() as i32 - 1;
        Self {
            axis,
            caption: wrap(&caption, STAIR_FONT, width, MAX_CAPTION_LINES),
            climbs,
            rise: (12 * climbs).clamp(22, 120),
        }
    }

    fn height(&self) -> i32 {
        2 * STAIR_GAP + self.caption.len() as i32 * STAIR_FONT.leading() + self.rise
    }

    fn draw(&self, sheet: &mut Sheet, steps: Steps) {
        let foot = sheet.cursor + self.height();
        sheet.cursor += STAIR_GAP;
        let lettering = Lettering::new(STAIR_FONT, INK, Anchor::Start);
        sheet.write(&self.caption, steps.plot.left, lettering);
        let height = |scenario: &Scenario<Estimate>| {
            Some(foot - self.rise * scenario.levels[self.axis] as i32 / self.climbs)
        };
        for path in steps.paths(height) {
            sheet.scene.path(path, MUTED_INK, 2);
        }
        sheet.cursor = foot;
    }
}
