use crate::lanes::{LANES, Lanes};

/// A curve that varies by less than this share of its size varies by rounding alone.
const ROUNDING: f64 = 1e-9;

/// Curves by their finite values on one even grid. A curve has one channel after another.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    values: Vec<f64>,
    channels: usize,
    points: usize,
}

impl Series {
    /// # Panics
    /// Unless the values are of whole curves, each of two points or more.
    pub fn new(values: Vec<f64>, channels: usize, points: usize) -> Self {
        assert!(points >= 2 && values.len().is_multiple_of(channels * points));
        Self {
            values,
            channels,
            points,
        }
    }

    /// The number of curves.
    pub fn count(&self) -> usize {
        self.values.len() / self.width()
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The number of times.
    pub fn points(&self) -> usize {
        self.points
    }

    pub(crate) fn width(&self) -> usize {
        self.channels * self.points
    }

    /// One curve's values.
    pub fn curve(&self, index: usize) -> &[f64] {
        &self.values[index * self.width()..][..self.width()]
    }

    /// Whether each channel of a curve is constant, so that it has no shape.
    pub fn is_flat(&self, index: usize) -> bool {
        self.curve(index).chunks(self.points).all(is_constant)
    }

    /// The same curves with each channel rewritten. `change` gets the channel's number too.
    pub fn map_channels(&self, change: impl Fn(usize, &mut [f64])) -> Self {
        let mut changed = self.clone();
        for (index, channel) in changed.values.chunks_mut(self.points).enumerate() {
            change(index % self.channels, channel);
        }
        changed
    }

    /// The change per step at each time.
    pub fn slopes(&self) -> Self {
        self.map_channels(|_, channel| match is_constant(channel) {
            true => channel.fill(0.0),
            false => channel.copy_from_slice(&differences(channel)),
        })
    }

    /// Each channel less its own mean.
    pub(crate) fn centred(&self) -> Self {
        self.map_channels(|_, channel| match is_constant(channel) {
            true => channel.fill(0.0),
            false => centre(channel),
        })
    }

    /// Each curve with length 1, or 0 if it had that.
    pub(crate) fn normalised(mut self) -> Self {
        let width = self.width();
        self.values.chunks_mut(width).for_each(normalise);
        self
    }
}

fn is_constant(values: &[f64]) -> bool {
    let is_like_first = |value: &f64| (value - values[0]).abs() <= ROUNDING * values[0].abs();
    values.iter().all(is_like_first)
}

/// In partial totals, so that no addition waits for the last.
fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut totals = [0.0; LANES];
    for block in blocks {
        totals = std::array::from_fn(|lane| totals[lane] + term(block[lane]));
    }
    Lanes(totals).total() + rest.iter().map(|&value| term(value)).sum::<f64>()
}

/// The squared length.
pub(crate) fn square(values: &[f64]) -> f64 {
    sum_of(values, |value| value * value)
}

pub(crate) fn centre(values: &mut [f64]) {
    let mean = sum_of(values, |value| value) / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
}

pub(crate) fn normalise(values: &mut [f64]) {
    let length = square(values).sqrt();
    if length > 0.0 {
        values.iter_mut().for_each(|value| *value /= length);
    }
}

/// Central differences, and one-sided ones at the ends.
pub(crate) fn differences(values: &[f64]) -> Vec<f64> {
    let at = |time: usize| {
        let (before, after) = (time.saturating_sub(1), (time + 1).min(values.len() - 1));
        (values[after] - values[before]) / (after - before) as f64
    };
    (0..values.len()).map(at).collect()
}

/// The value at a position between whole ones, along a straight line. Beyond an end it is the end's.
#[inline(always)]
pub fn interpolate(values: &[f64], position: f64) -> f64 {
    let position = position.clamp(0.0, (values.len() - 1) as f64);
    let before = position as usize;
    let after = (before + 1).min(values.len() - 1);
    values[before] + (position - before as f64) * (values[after] - values[before])
}
