//! Thinning of lines for drawing: first without visible change, then as far as a budget demands.

use crate::render::scene::Point;
use crate::render::svg::path_bytes;

/// A position on the sheet, before rounding.
pub(crate) type Exact = (f64, f64);

/// About one pixel on screen.
const COLUMN_WIDTH: f64 = 2.0;
const INVISIBLE_ERROR: f64 = 0.5;
/// The errors to accept, in turn, before a line is reduced to its envelope.
const COARSER_ERRORS: [f64; 4] = [1.0, 2.0, 4.0, 8.0];

/// A line on the sheet, as unbroken runs of points.
pub(crate) struct Trace {
    runs: Vec<Vec<Exact>>,
    /// The line's claim on the budget, relative to others.
    weight: usize,
}

impl Trace {
    /// A trace through `points`, in which `None` is a break.
    pub(crate) fn new(points: &[Option<Exact>], weight: usize) -> Self {
        let column = |point: &Exact| (point.0 / COLUMN_WIDTH) as i32;
        let thin = |run: &[Option<Exact>]| {
            let run = Vec::from_iter(run.iter().flatten().copied());
            let columns = run.chunk_by(|a, b| column(a) == column(b));
            straighten(&extremes(&run, columns), INVISIBLE_ERROR)
        };
        let runs = points.split(Option::is_none).filter(|run| !run.is_empty());
        Self {
            runs: runs.map(thin).collect(),
            weight,
        }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = Vec<Point>> {
        self.runs.iter().map(|run| run.iter().map(round).collect())
    }

    fn shrink_to(&mut self, allowance: usize) {
        if bytes(&self.runs) <= allowance {
            return;
        }
        // Every run has its own markup, which may take half of the allowance at most.
        let markup = path_bytes(std::iter::empty());
        self.close_narrowest_gaps((allowance / (2 * markup)).max(1));
        let straightened = COARSER_ERRORS
            .into_iter()
            .map(|error| Vec::from_iter(self.runs.iter().map(|run| straighten(run, error))));
        let points: usize = self.runs.iter().map(Vec::len).sum();
        // A stretch leaves two points of three bytes or more, so shorter ones cannot fit.
        let shortest = (points * 6 / allowance.max(1)).max(3);
        let stretches = std::iter::successors(Some(shortest), |&length| {
            (length < points).then_some(length + length.div_ceil(5))
        });
        let envelopes = stretches.map(|length| {
            Vec::from_iter(
                self.runs
                    .iter()
                    .map(|run| extremes(run, run.chunks(length))),
            )
        });
        let mut coarsest = Vec::new();
        for runs in straightened.chain(envelopes) {
            coarsest = runs;
            if bytes(&coarsest) <= allowance {
                break;
            }
        }
        self.runs = coarsest;
    }

    fn close_narrowest_gaps(&mut self, max_runs: usize) {
        if self.runs.len() <= max_runs {
            return;
        }
        let gap_before = |index: usize| {
            let (before, after) = (&self.runs[index - 1], &self.runs[index]);
            (after[0].0 - before[before.len() - 1].0).abs()
        };
        let mut kept = Vec::from_iter(1..self.runs.len());
        kept.sort_by(|&a, &b| gap_before(b).total_cmp(&gap_before(a)));
        kept.truncate(max_runs - 1);
        kept.extend([0, self.runs.len()]);
        kept.sort_unstable();
        self.runs = kept
            .windows(2)
            .map(|ends| self.runs[ends[0]..ends[1]].concat())
            .collect();
    }
}

/// Thins the costliest traces until all fit in `budget` bytes of SVG. What a simple line does not
/// need goes to the others.
pub(crate) fn fit_to_budget<'a>(traces: impl Iterator<Item = &'a mut Trace>, mut budget: usize) {
    let mut traces = Vec::from_iter(traces);
    traces.sort_by_cached_key(|trace| bytes(&trace.runs) / trace.weight);
    let mut weight_left: usize = traces.iter().map(|trace| trace.weight).sum();
    for trace in traces {
        trace.shrink_to(budget * trace.weight / weight_left);
        budget = budget.saturating_sub(bytes(&trace.runs));
        weight_left -= trace.weight;
    }
}

fn round(&(x, y): &Exact) -> Point {
    // Positions on the sheet are positive, and a cast is much cheaper than `f64::round`.
    ((x + 0.5) as i32, (y + 0.5) as i32)
}

fn bytes(runs: &[Vec<Exact>]) -> usize {
    runs.iter()
        .map(|run| path_bytes(run.iter().map(round)))
        .sum()
}

/// The ends of `run` and the highest and lowest point of each of its `stretches`, in order.
fn extremes<'a>(run: &[Exact], stretches: impl Iterator<Item = &'a [Exact]>) -> Vec<Exact> {
    let mut kept = Vec::from_iter(run.first().copied());
    for stretch in stretches {
        let (mut least, mut greatest) = (0, 0);
        for (index, point) in stretch.iter().enumerate() {
            if point.1 < stretch[least].1 {
                least = index;
            }
            if point.1 > stretch[greatest].1 {
                greatest = index;
            }
        }
        kept.extend([stretch[least.min(greatest)], stretch[least.max(greatest)]]);
    }
    kept.extend(run.last());
    kept.dedup();
    kept
}

/// Drops the points that lie within `error`, vertically, of a straight line between those kept.
///
/// It takes one pass: each point narrows the fan of slopes that a line from the last kept point
/// may have.
fn straighten(run: &[Exact], error: f64) -> Vec<Exact> {
    const ANY_SLOPE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
    let Some(&(mut anchor)) = run.first() else {
        return Vec::new();
    };
    let mut kept = vec![anchor];
    let mut fan = ANY_SLOPE;
    for pair in run.windows(2) {
        let (previous, point) = (pair[0], pair[1]);
        let advances = anchor.0 <= previous.0 && previous.0 < point.0;
        let slope = (point.1 - anchor.1) / (point.0 - anchor.0);
        if !(advances && fan.0 <= slope && slope <= fan.1) {
            kept.push(previous);
            anchor = previous;
            fan = ANY_SLOPE;
        }
        let (dx, dy) = (point.0 - anchor.0, point.1 - anchor.1);
        fan = if dx > 0.0 {
            (fan.0.max((dy - error) / dx), fan.1.min((dy + error) / dx))
        } else {
            // No slope describes a step straight up or backwards, so its end is kept.
            (ANY_SLOPE.1, ANY_SLOPE.0)
        };
    }
    kept.extend(run.last());
    kept.dedup();
    kept
}
