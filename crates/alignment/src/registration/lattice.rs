//! The coarse search: every warp of a lattice, for eight curves at once.

use super::template::Template;
use super::{Limits, Measure};
use crate::lanes::{LANES, Lanes, Wide, vectorised};
use crate::series::Series;
use crate::warp::Warp;

/// The lattice takes every second time, or fewer if those are more than this.
const MAX_TIMES: usize = 200;
/// So many shifts are summed side by side, which keeps the processor busy.
const SHIFTS_AT_ONCE: usize = 8;
/// A warp must beat a milder one by this share, so that rounding moves no curve.
const MARGIN: f64 = 1e-12;

#[derive(Debug)]
pub(super) struct Lattice {
    /// The steps of the grid from one time, or one shift, to the next.
    pub(super) stride: usize,
    points: usize,
    channels: usize,
    /// The shifts on either side of none.
    shifts: usize,
    stretches: Vec<f64>,
    /// The curves at its times, by block and then by channel.
    blocks: Vec<Vec<Lanes>>,
}

/// A template at one stretch. Each shift is a window on its values, from the latest to the earliest.
struct Stretched {
    channels: Vec<Vec<f64>>,
    /// For each shift, the factor and the term that make a curve's product with it a score.
    scorings: Vec<[f64; 2]>,
}

impl Lattice {
    pub(super) fn new(series: &Series, limits: Limits) -> Self {
        let points = series.points();
        let stride = points.div_ceil(MAX_TIMES).max(2);
        let times = points.div_ceil(stride);
        let mut blocks =
            vec![vec![Lanes::ZERO; series.channels() * times]; series.count().div_ceil(LANES)];
        for curve in 0..series.count() {
            let values = series
                .curve(curve)
                .chunks(points)
                .flat_map(|own| own.iter().step_by(stride));
            for (entry, &value) in blocks[curve / LANES].iter_mut().zip(values) {
                entry.0[curve % LANES] = value;
            }
        }
        // From one stretch to the next the ends move by two strides, so none is over one from the best.
        let ratio = 1.0 + 4.0 / times as f64;
        let mut stretches = vec![1.0];
        let mut stretch = ratio;
        while stretch <= limits.stretch {
            stretches.extend([stretch, stretch.recip()]);
            stretch *= ratio;
        }
        Self {
            stride,
            points,
            channels: series.channels(),
            shifts: limits.shift as usize / stride,
            stretches,
            blocks,
        }
    }

    fn times(&self) -> usize {
        self.points.div_ceil(self.stride)
    }

    fn warp(&self, stretch: usize, window: usize) -> Warp {
        Warp {
            shift: (self.shifts as f64 - window as f64) * self.stride as f64,
            stretch: self.stretches[stretch],
        }
    }

    fn stretch(&self, template: &Template<'_>, measure: Measure, stretch: usize) -> Stretched {
        let (times, windows) = (self.times(), 2 * self.shifts + 1);
        let back = self.warp(stretch, 0).inverse();
        let sample = |channel: usize| {
            let value = |at: usize| {
                template.value(
                    channel,
                    back.position((at * self.stride) as f64, self.points),
                )
            };
            Vec::from_iter((0..times + windows.next_multiple_of(SHIFTS_AT_ONCE)).map(value))
        };
        let channels: Vec<_> = (0..self.channels).map(sample).collect();
        let mut squares = vec![0.0; windows];
        for values in &channels {
            for time in 0..times {
                for (sum, value) in squares.iter_mut().zip(&values[time..]) {
                    *sum += value * value;
                }
            }
        }
        let scoring = |(window, square): (usize, f64)| {
            let handicap = MARGIN * (window.abs_diff(self.shifts) + stretch) as f64;
            match measure {
                Measure::Shape if square > 0.0 => [square.sqrt().recip(), -handicap],
                Measure::Shape => [0.0, -handicap],
                Measure::L2 => [
                    2.0,
                    -square * (1.0 + handicap) - handicap * f64::MIN_POSITIVE,
                ],
            }
        };
        Stretched {
            channels,
            scorings: squares.into_iter().enumerate().map(scoring).collect(),
        }
    }

    /// Each curve's best warp, and more to fill the last block.
    pub(super) fn search(&self, template: &Template<'_>, measure: Measure) -> Vec<Warp> {
        let stretch = |index| self.stretch(template, measure, index);
        let stretched: Vec<_> = (0..self.stretches.len()).map(stretch).collect();
        let windows = 2 * self.shifts + 1;
        let warps = |block: &Vec<Lanes>| {
            let best = vectorised!(|simd| self.search_block(simd, block, &stretched));
            best.0
                .map(|index| self.warp(index as usize / windows, index as usize % windows))
        };
        self.blocks.iter().flat_map(warps).collect()
    }

    /// The number of each curve's best warp, by stretch and then by window.
    #[inline(always)]
    fn search_block(&self, simd: impl Wide, block: &[Lanes], stretched: &[Stretched]) -> Lanes {
        let (mut highest, mut best, mut index) = (simd.splat(f64::NEG_INFINITY), Lanes::ZERO, 0.0);
        for Stretched { channels, scorings } in stretched {
            for (group, scorings) in scorings.chunks(SHIFTS_AT_ONCE).enumerate() {
                let mut products = [simd.splat(0.0); SHIFTS_AT_ONCE];
                for (own, values) in block.chunks(self.times()).zip(channels) {
                    let windows = values[group * SHIFTS_AT_ONCE..].windows(SHIFTS_AT_ONCE);
                    for (&x, window) in own.iter().zip(windows) {
                        for (product, &value) in products.iter_mut().zip(window) {
                            *product = simd.mul_add(x, simd.splat(value), *product);
                        }
                    }
                }
                for (product, &[factor, term]) in products.into_iter().zip(scorings) {
                    let score = simd.mul_add(product, simd.splat(factor), simd.splat(term));
                    best = simd.where_less(highest, score, simd.splat(index), best);
                    highest = simd.max(highest, score);
                    index += 1.0;
                }
            }
        }
        best
    }
}
