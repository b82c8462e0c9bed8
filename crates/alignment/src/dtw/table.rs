//! The table of dynamic time warping, for one centre and eight curves at once.
//!
//! Rows are the centre's times and columns the curves'. A cell needs its left neighbour, which
//! would leave the processor waiting, so a strip of rows advances together, each a column behind
//! the one above. The cells of one *step* are then independent, and stay in registers.
//!
//! Costs only grow along a path, so a cell above a curve's bound leads to nothing within it. A
//! strip covers only the columns in which some lane is still *alive*.

use std::array::from_fn;

use crate::lanes::{LANES, Lanes, Wide, vectorised};
use crate::series::Series;

/// The rows of a strip.
const ROWS: usize = 8;
/// The steps between two looks at whether a strip can end.
const STRIDE: usize = 4;
/// Columns of infinite cost on either side, which spare the loops any case for the edges.
const MARGIN: usize = ROWS + STRIDE;

/// Up to eight curves, by column and then by channel, with margins.
pub(super) struct Block {
    columns: Vec<Lanes>,
    channels: usize,
    curves: usize,
}

impl Block {
    pub(super) fn new(series: &Series, curves: impl Iterator<Item = usize>) -> Self {
        let channels = series.channels();
        let mut block = Self {
            columns: vec![Lanes::INFINITY; (series.points() + 2 * MARGIN) * channels],
            channels,
            curves: 0,
        };
        for curve in curves {
            for (channel, values) in series.curve(curve).chunks(series.points()).enumerate() {
                let own = block.columns[MARGIN * channels + channel..].iter_mut();
                for (column, &value) in own.step_by(channels).zip(values) {
                    column.0[block.curves] = value;
                }
            }
            block.curves += 1;
        }
        block
    }

    #[inline(always)]
    pub(super) fn value(&self, lane: usize, time: usize, channel: usize) -> f64 {
        self.columns[(MARGIN + time) * self.channels + channel].0[lane]
    }
}

/// Where a cell's best path came from, with a bit for each lane.
#[derive(Clone, Copy, Default)]
struct Origin {
    is_not_diagonal: u8,
    is_above: u8,
}

pub(super) struct Table {
    points: usize,
    radius: usize,
    /// Rows that no path reaches, which make the first strip whole.
    spare_rows: usize,
    /// The centre, by strip and then by channel.
    strips: Vec<[f64; ROWS]>,
    /// The last row of the strip before, with margins.
    edge: Vec<Lanes>,
    /// By strip and then by step. It is empty until paths are asked for.
    origins: Vec<[Origin; ROWS]>,
}

impl Table {
    /// No path strays more than `radius` steps from the diagonal.
    pub(super) fn new(centre: &[f64], points: usize, radius: usize) -> Self {
        let mut table = Self {
            points,
            radius,
            spare_rows: points.next_multiple_of(ROWS) - points,
            strips: vec![[0.0; ROWS]; points.div_ceil(ROWS) * (centre.len() / points)],
            edge: vec![Lanes::INFINITY; points + 2 * MARGIN],
            origins: Vec::new(),
        };
        table.set_centre(centre);
        table
    }

    pub(super) fn set_centre(&mut self, centre: &[f64]) {
        let channels = centre.len() / self.points;
        for (channel, values) in centre.chunks(self.points).enumerate() {
            for (row, &value) in (self.spare_rows..).zip(values) {
                self.strips[row / ROWS * channels + channel][row % ROWS] = value;
            }
        }
    }

    /// Each curve's squared distance, or infinity where that is above its bound.
    pub(super) fn losses(&mut self, block: &Block, bounds: Lanes) -> Lanes {
        self.fill::<false>(block, bounds)
    }

    /// The same, and keeps what [`walk`](Self::walk) needs.
    pub(super) fn trace(&mut self, block: &Block, bounds: Lanes) -> Lanes {
        let steps = self.points.div_ceil(ROWS) * (self.points + MARGIN);
        self.origins.resize(steps, Default::default());
        self.fill::<true>(block, bounds)
    }

    /// Visits each lane, row and column on the best paths of the block that was last traced. All
    /// its curves must have been within their bounds.
    #[inline(always)]
    pub(super) fn walk(&self, block: &Block, mut visit: impl FnMut(usize, usize, usize)) {
        let mut cells = [(self.points - 1, self.points - 1); LANES];
        let mut walking = (1u32 << block.curves) - 1;
        // Taking turns lets the processor follow all paths at once.
        while walking != 0 {
            for (lane, (row, column)) in cells.iter_mut().enumerate() {
                if walking >> lane & 1 == 0 {
                    continue;
                }
                visit(lane, *row, *column);
                if *row + *column == 0 {
                    walking ^= 1 << lane;
                    continue;
                }
                let padded = *row + self.spare_rows;
                let step = padded / ROWS * (self.points + MARGIN) + *column + padded % ROWS;
                let origin = self.origins[step][padded % ROWS];
                let is_left = (origin.is_not_diagonal & !origin.is_above) >> lane & 1;
                let is_above = (origin.is_not_diagonal & origin.is_above) >> lane & 1;
                *row -= usize::from(1 - is_left);
                *column -= usize::from(1 - is_above);
            }
        }
    }

    fn fill<const TRACES: bool>(&mut self, block: &Block, bounds: Lanes) -> Lanes {
        // An infinite cell must be dead, even without a bound.
        let bounds = Lanes(bounds.0.map(|bound| bound.min(f64::MAX)));
        let losses = match block.channels {
            1 => vectorised!(|simd| self.sweep::<TRACES>(simd, &block.columns, 1, bounds)),
            more => vectorised!(|simd| self.sweep::<TRACES>(simd, &block.columns, more, bounds)),
        };
        Lanes(from_fn(|lane| match losses.0[lane] <= bounds.0[lane] {
            true => losses.0[lane],
            false => f64::INFINITY,
        }))
    }

    #[inline(always)]
    fn sweep<const TRACES: bool>(
        &mut self,
        simd: impl Wide,
        columns: &[Lanes],
        channels: usize,
        bounds: Lanes,
    ) -> Lanes {
        let (points, radius) = (self.points, self.radius);
        let infinity = simd.splat(f64::INFINITY);
        let edge = &mut self.edge[..];
        edge.fill(infinity);
        // The columns from the first living cell of the edge to the last, and where its finite ones end.
        let (mut first, mut last, mut written) = (self.spare_rows, self.spare_rows, 0);
        for (strip, centre) in self.strips.chunks_exact(channels).enumerate() {
            let (mut cells, mut diagonals) = ([infinity; ROWS], [infinity; ROWS]);
            // Indexing by a variable would move the array out of the registers.
            for (row, diagonal) in diagonals.iter_mut().enumerate() {
                if strip == 0 && row == self.spare_rows {
                    *diagonal = simd.splat(0.0);
                }
            }
            let origins = match TRACES {
                true => &mut self.origins[strip * (points + MARGIN)..][..points + MARGIN],
                false => &mut [],
            };
            let mut start = first;
            loop {
                for step in start..start + STRIDE {
                    let window =
                        &columns[(MARGIN + step + 1 - ROWS) * channels..][..ROWS * channels];
                    let mut above = edge[MARGIN + step];
                    for row in 0..ROWS {
                        let (left, diagonal) = (cells[row], diagonals[row]);
                        let side = simd.min(left, above);
                        if TRACES {
                            origins[step][row] = Origin {
                                is_not_diagonal: simd.less(side, diagonal),
                                is_above: simd.less(above, left),
                            };
                        }
                        let mut cost = simd.min(side, diagonal);
                        for channel in 0..channels {
                            let value = window[(ROWS - 1 - row) * channels + channel];
                            let gap = simd.sub(value, simd.splat(centre[channel][row]));
                            cost = simd.mul_add(gap, gap, cost);
                        }
                        (cells[row], diagonals[row], above) = (cost, above, left);
                    }
                    // A row is off the diagonal by its column less its own number.
                    let is_outside = |row: usize| {
                        (step + self.spare_rows).abs_diff(strip * ROWS + 2 * row) > radius
                    };
                    if radius < points - 1 && (is_outside(0) || is_outside(ROWS - 1)) {
                        for (row, cell) in cells.iter_mut().enumerate() {
                            let wall = if is_outside(row) { f64::INFINITY } else { 0.0 };
                            *cell = simd.max(*cell, simd.splat(wall));
                        }
                    }
                    edge[MARGIN + step + 1 - ROWS] = cells[ROWS - 1];
                }
                start += STRIDE;
                if start > last {
                    let mut least = infinity;
                    for row in 0..ROWS {
                        least = simd.min(least, simd.min(cells[row], diagonals[row]));
                    }
                    if start >= points + ROWS - 1 || simd.less(bounds, least) == u8::MAX {
                        break;
                    }
                }
            }
            let end = MARGIN + start + 1 - ROWS;
            edge[end..written.max(end)].fill(infinity);
            written = end;

            first = first.saturating_sub(ROWS - 1);
            while MARGIN + first < end && simd.less(bounds, edge[MARGIN + first]) == u8::MAX {
                first += 1;
            }
            if MARGIN + first >= end {
                return infinity;
            }
            last = end - MARGIN - 1;
            while simd.less(bounds, edge[MARGIN + last]) == u8::MAX {
                last -= 1;
            }
        }
        edge[MARGIN + points - 1]
    }
}
