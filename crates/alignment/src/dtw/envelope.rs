//! Keogh's lower bound: each value of a curve is matched to some value of the centre within the band.

use crate::lanes::{LANES, Lanes, Wide, vectorised};

/// The least and the greatest value of a centre within the band, at each time.
pub(super) struct Envelope {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Envelope {
    pub(super) fn new(centre: &[f64], points: usize, radius: usize) -> Self {
        let side = |pick: fn(f64, f64) -> f64| {
            let channels = centre.chunks(points);
            channels.flat_map(|own| widen(own, radius, pick)).collect()
        };
        Self {
            lower: side(f64::min),
            upper: side(f64::max),
        }
    }

    /// Whether a curve's squared distance is sure to be above `bound`, even after rounding.
    pub(super) fn excludes(&self, curve: &[f64], bound: f64) -> bool {
        // Leaving out the last few values only weakens it.
        let [values, lower, upper] =
            [curve, &self.lower, &self.upper].map(|own| own.as_chunks::<LANES>().0);
        let mut totals = Lanes::ZERO;
        vectorised!(
            |simd| for ((&value, &lower), &upper) in values.iter().zip(lower).zip(upper) {
                let nearest = simd.min(simd.max(Lanes(value), Lanes(lower)), Lanes(upper));
                let gap = simd.sub(Lanes(value), nearest);
                totals = simd.mul_add(gap, gap, totals);
            }
        );
        totals.total() > bound * (1.0 + 1e-9)
    }
}

/// The extreme of the values within `radius` of each. Each round about doubles the reach.
fn widen(values: &[f64], radius: usize, pick: fn(f64, f64) -> f64) -> Vec<f64> {
    let (mut extremes, mut reach, last) = (values.to_vec(), 0, values.len() - 1);
    while reach < radius {
        let hop = (reach + 1).min(radius - reach);
        let around = |time: usize| {
            let sides = pick(
                extremes[time.saturating_sub(hop)],
                extremes[last.min(time + hop)],
            );
            pick(extremes[time], sides)
        };
        extremes = (0..=last).map(around).collect();
        reach += hop;
    }
    extremes
}
