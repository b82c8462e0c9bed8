//! Stacked histograms.

use crate::chart::plain::Histogram;
use crate::layout::axis::{Extent, Ticks};
use crate::layout::lattice::{Heights, Lattice, Row};
use crate::layout::legend::{Key, Legend, MAX_ENTRIES};
use crate::layout::marks::{MAX_MARKS, PlacedMarks};
use crate::layout::notes::Notes;
use crate::layout::plot::{TICK_LINE, x_axis, y_axis, y_labels_width};
use crate::layout::sheet::Sheet;
use crate::layout::strokes::Pen;
use crate::size::Size;

const MAX_BINS: usize = 600;
const MAX_BLOCKS: usize = 8000;
/// Bars at least this wide are parted by a white gap.
const PARTED_WIDTH: i32 = 10;

struct Bar {
    start: f64,
    end: f64,
    /// The running total at the top of each stack.
    tops: Vec<f64>,
}

pub(super) fn lay_out(mut chart: Histogram, size: Size) -> Sheet {
    let mut notes = Notes::default();
    notes.limit(&mut chart.stacks, MAX_ENTRIES, "stacks");
    notes.limit(&mut chart.marks, MAX_MARKS, "marks");
    let bars = bars(&chart, &mut notes);
    let Histogram {
        frame,
        stacks,
        marks,
        ..
    } = chart;

    let keys = stacks
        .iter()
        .map(|(name, colour, _)| (name.clone(), Key::Block(colour.rgb())));
    let mut sheet = Sheet::new(size, frame, Legend::new(keys), notes);
    let totals = bars.iter().filter_map(|bar| bar.tops.last().copied());
    let counts = Extent::of(totals.chain([0.0]));
    let lattice = Lattice::new(&sheet, y_labels_width(counts, Ticks::Whole), &[]);
    let width = lattice.plot_width(1);
    let edges = bars.iter().flat_map(|bar| [bar.start, bar.end]);
    let positions = Extent::of(edges.chain(marks.iter().map(|mark| mark.x)));
    let x = x_axis(positions, Ticks::Round, width, [0.025; 2]);
    let marks = PlacedMarks::new(&marks, &x, width);
    let row = Row {
        titles: vec![""],
        heading: "",
        above: marks.height(),
        below: TICK_LINE,
    };
    let plot = lattice.place(&mut sheet, &[row], Heights::default())[0][0];
    let y = y_axis(counts, Ticks::Whole, plot.height()).padded(0.0, 0.04);

    plot.draw_y_axis(&mut sheet.scene, &y, true);
    plot.draw_x_axis(&mut sheet.scene, &x, true);
    for bar in &bars {
        let (left, right) = (plot.x(&x, bar.start), plot.x(&x, bar.end));
        let (left, right) = match right - left {
            // A bin of no width, as constant data give, still has to show.
            0 => (left - 4, right + 4),
            PARTED_WIDTH.. => (left + 1, right - 1),
            _ => (left, right),
        };
        let mut floor = plot.bottom;
        let mut counted = 0.0;
        for (&total, (_, colour, _)) in bar.tops.iter().zip(&stacks) {
            if total > counted {
                // One stray value among thousands is often what the reader is looking for.
                let top = plot.y(&y, total).min(plot.bottom - 4);
                sheet
                    .scene
                    .rectangle([(left, top), (right, floor)], colour.rgb());
                floor = top;
                counted = total;
            }
        }
    }
    marks.draw(&mut sheet.scene, &mut Pen::new(), plot);
    plot.draw_edges(&mut sheet.scene);
    sheet
}

/// One bar per bin with finite edges, or per run of bins if there are too many to draw.
fn bars(chart: &Histogram, notes: &mut Notes) -> Vec<Bar> {
    let bins = chart.edges.len().saturating_sub(1);
    let max_bins = MAX_BINS.min(MAX_BLOCKS / chart.stacks.len().max(1));
    let merged = bins.div_ceil(max_bins).max(1);
    if merged > 1 {
        notes.add(format!("Each bar joins {merged} bins."));
    }
    let bar = |first: usize| {
        let last = (first + merged).min(bins);
        let (a, b) = (chart.edges[first], chart.edges[last]);
        let tops = chart.stacks.iter().scan(0.0, |total, (_, _, counts)| {
            let counts = counts.iter().take(last).skip(first);
            *total += counts.map(|&count| count as f64).sum::<f64>();
            Some(*total)
        });
        (a.is_finite() && b.is_finite()).then(|| Bar {
            start: a.min(b),
            end: a.max(b),
            tops: tops.collect(),
        })
    };
    (0..bins).step_by(merged).filter_map(bar).collect()
}
