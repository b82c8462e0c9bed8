//! Which times curves with different grids have in common.

use crate::samples::Samples;

/// A curve may stop short of a range by this share of it, or by a step and a half of its own grid.
/// Further than that, the smooth curve would be a guess.
const SHORTFALL: f64 = 0.02;

/// The times over which a curve was observed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    first: f64,
    last: f64,
    step: f64,
}

impl Extent {
    /// The extent of a curve that has values at two or more times.
    pub fn of(samples: Samples<'_>) -> Option<Self> {
        let is_whole = samples
            .values
            .iter()
            .fold(true, |whole, value| whole & !value.is_nan());
        let is_rising = samples
            .times
            .windows(2)
            .fold(true, |rising, pair| rising & (pair[0] < pair[1]));
        if is_whole && is_rising && samples.values.len() == samples.times.len() {
            return Self::new(
                *samples.times.first()?,
                *samples.times.last()?,
                samples.times.len(),
            );
        }
        let points = samples.times.iter().zip(samples.values);
        let times = points
            .filter(|(_, value)| !value.is_nan())
            .map(|(&time, _)| time);
        let first = times.clone().reduce(f64::min)?;
        Self::new(first, times.clone().reduce(f64::max)?, times.count())
    }

    fn new(first: f64, last: f64, count: usize) -> Option<Self> {
        (first < last).then(|| Self {
            first,
            last,
            step: (last - first) / (count - 1) as f64,
        })
    }

    /// The first and the last time with a value.
    pub fn range(&self) -> (f64, f64) {
        (self.first, self.last)
    }

    /// Whether the curve reaches both ends of a range, or nearly.
    pub fn covers(&self, (start, end): (f64, f64)) -> bool {
        let slack = (1.5 * self.step)
            .min(0.25 * (end - start))
            .max(SHORTFALL * (end - start));
        self.first <= start + slack && self.last >= end - slack
    }

    /// The times that lie within every extent, if there are any.
    pub fn shared_range(extents: &[Self]) -> Option<(f64, f64)> {
        let shared = extents
            .iter()
            .map(Self::range)
            .reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)));
        shared.filter(|(start, end)| start < end)
    }
}
