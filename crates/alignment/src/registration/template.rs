//! A centre as a function of time, and the fine adjustment of one curve's warp to it.

use super::{Limits, Measure};
use crate::aligner::{Centre, Match, dissimilarity};
use crate::lanes::{LANES, Lanes, Wide, vectorised};
use crate::series::{differences, interpolate};
use crate::warp::Warp;

const MAX_ADJUSTMENTS: usize = 12;
/// An adjustment that would move no time by this many steps is not made.
const PRECISION: f64 = 0.005;

pub(super) struct Template<'a> {
    /// Each channel's values, and for each step its first value and slope and the change in both.
    channels: Vec<(&'a [f64], Vec<[f64; 4]>)>,
    first: f64,
    /// Of the curves' grid.
    points: usize,
    measure: Measure,
    /// For eight times at once: a curve, the warped template, its slope, and the time from the middle.
    scratch: Vec<[Lanes; 4]>,
}

/// Inner products among a curve `x`, the warped template `t`, and the template's change with the
/// offset (`a`) and the rate (`b`) of its time.
struct Products {
    xx: f64,
    xt: f64,
    tt: f64,
    squared_gap: f64,
    at: f64,
    bt: f64,
    ax: f64,
    bx: f64,
    aa: f64,
    ab: f64,
    bb: f64,
}

impl<'a> Template<'a> {
    pub(super) fn new(
        centre: &'a Centre,
        channels: usize,
        points: usize,
        measure: Measure,
    ) -> Self {
        let with_pieces = |values: &'a [f64]| {
            let slopes = differences(values);
            let piece = |(t, a): (&[f64], &[f64])| [t[0], a[0], t[1] - t[0], a[1] - a[0]];
            (
                values,
                values
                    .windows(2)
                    .zip(slopes.windows(2))
                    .map(piece)
                    .collect(),
            )
        };
        let block = |index: usize| {
            let from_middle = |lane| (index * LANES + lane) as f64 - (points - 1) as f64 / 2.0;
            [
                Lanes::ZERO,
                Lanes::ZERO,
                Lanes::ZERO,
                Lanes(std::array::from_fn(from_middle)),
            ]
        };
        Self {
            channels: centre
                .values
                .chunks(centre.values.len() / channels)
                .map(with_pieces)
                .collect(),
            first: f64::from(centre.first),
            points,
            measure,
            scratch: (0..channels)
                .flat_map(|_| 0..points.div_ceil(LANES))
                .map(block)
                .collect(),
        }
    }

    /// Where no member was seen, it is level: it keeps its last value, and has no slope.
    #[inline(always)]
    pub(super) fn value(&self, channel: usize, position: f64) -> f64 {
        let (values, position) = (self.channels[channel].0, position - self.first);
        let beyond = (-position).max(position - (values.len() - 1) as f64);
        match self.measure {
            Measure::Shape => interpolate(values, position) * (1.0 - beyond).clamp(0.0, 1.0),
            Measure::L2 => interpolate(values, position),
        }
    }

    /// `back` takes the curve's times to the template's.
    fn products(&mut self, curve: &[f64], back: Warp) -> Products {
        let mut scratch = std::mem::take(&mut self.scratch);
        let blocks = self.points.div_ceil(LANES);
        for (channel, (own, scratch)) in curve
            .chunks(self.points)
            .zip(scratch.chunks_mut(blocks))
            .enumerate()
        {
            let (pieces, mut within) = (
                &self.channels[channel].1,
                back.position(0.0, self.points) - self.first,
            );
            for (own, [xs, ts, slopes, _]) in own.chunks(LANES).zip(scratch) {
                for (lane, &x) in own.iter().enumerate() {
                    let at = within as u32;
                    let part = within - f64::from(at);
                    (ts.0[lane], slopes.0[lane]) = match pieces.get(at as usize) {
                        Some(&[t, slope, rise, bend]) if within >= 0.0 => {
                            (t + part * rise, slope + part * bend)
                        }
                        _ => (self.value(channel, within + self.first), 0.0),
                    };
                    xs.0[lane] = x;
                    within += back.stretch;
                }
            }
        }
        let mut sums = [Lanes::ZERO; 11];
        vectorised!(|simd| {
            let mut totals = sums;
            for &[x, t, a, from_middle] in &scratch {
                let (b, gap) = (simd.mul(a, from_middle), simd.sub(x, t));
                let pairs = [
                    (x, x),
                    (x, t),
                    (t, t),
                    (gap, gap),
                    (a, t),
                    (b, t),
                    (a, x),
                    (b, x),
                    (a, a),
                    (a, b),
                    (b, b),
                ];
                for (total, (left, right)) in totals.iter_mut().zip(&pairs) {
                    *total = simd.mul_add(*left, *right, *total);
                }
            }
            sums = totals;
        });
        self.scratch = scratch;
        let [xx, xt, tt, squared_gap, at, bt, ax, bx, aa, ab, bb] = sums.map(Lanes::total);
        Products {
            xx,
            xt,
            tt,
            squared_gap,
            at,
            bt,
            ax,
            bx,
            aa,
            ab,
            bb,
        }
    }

    /// The length of the part of the template that a curve with this warp is compared with.
    pub(super) fn length_under(&mut self, curve: &[f64], warp: Warp) -> f64 {
        self.products(curve, warp.inverse()).tt.sqrt()
    }

    /// The best warp near `warp`, by Gauss and Newton's method. No adjustment moves a time by more
    /// than `reach`. The template's ends exert no pull, or they would hold the outermost curves back.
    pub(super) fn adjust(
        &mut self,
        curve: &[f64],
        mut warp: Warp,
        limits: Limits,
        mut reach: f64,
    ) -> Match {
        let middle = (self.points - 1) as f64 / 2.0;
        let mut sums = self.products(curve, warp.inverse());
        let mut last_move = [0.0; 2];
        for _ in 0..MAX_ADJUSTMENTS {
            let Some([offset, rate]) = self.newton_step(&sums, limits.stretch > 1.0) else {
                break;
            };
            let size = offset.abs() + rate.abs() * middle;
            // Turning back means that the last adjustment overshot.
            if offset * last_move[0] + rate * last_move[1] * middle * middle < 0.0 {
                reach = reach.min(last_move[0].abs() + last_move[1].abs() * middle) / 2.0;
            }
            let share = (reach / size).min(1.0);
            last_move = [share * offset, share * rate];
            let mut back = warp.inverse();
            back.shift += last_move[0];
            back.stretch += last_move[1];
            let next = limits.clamp(back.inverse());
            if (next.shift - warp.shift).abs() + (next.stretch - warp.stretch).abs() * middle
                < PRECISION
            {
                break;
            }
            warp = next;
            sums = self.products(curve, warp.inverse());
        }
        let loss = match self.measure {
            Measure::Shape => dissimilarity(sums.xt, [sums.xx, sums.tt]),
            Measure::L2 => sums.squared_gap / self.points as f64,
        };
        Match { loss, warp }
    }

    /// The change of offset and rate that would be best if the template were linear in them.
    fn newton_step(&self, sums: &Products, stretches: bool) -> Option<[f64; 2]> {
        let &Products {
            xt,
            tt,
            at,
            bt,
            ax,
            bx,
            aa,
            ab,
            bb,
            ..
        } = sums;
        // A shape has any gain, so a change along the template itself explains nothing.
        let (gain, along) = match self.measure {
            Measure::Shape => (xt / tt, tt.recip()),
            Measure::L2 => (1.0, 0.0),
        };
        // Relative to `aa`, so that no product overflows.
        let aa = aa - along * at * at;
        let (ab, bb) = ((ab - along * at * bt) / aa, (bb - along * bt * bt) / aa);
        let (a_pull, b_pull) = ((ax / gain - at) / aa, (bx / gain - bt) / aa);
        let rate = if stretches {
            (b_pull - ab * a_pull) / (bb - ab * ab)
        } else {
            0.0
        };
        let step = [a_pull - ab * rate, rate];
        (gain > 0.0 && aa > 1e-18 * tt && step.iter().all(|part| part.is_finite())).then_some(step)
    }
}
