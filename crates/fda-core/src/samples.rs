use crate::basis::Basis;
use crate::curves::LARGEST_VALUE;
use crate::error::Error;

/// One curve as it was observed.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    pub(crate) times: &'a [f64],
    pub(crate) values: &'a [f64],
}

impl<'a> Samples<'a> {
    /// Values at times, in any order. NaN is a missing value.
    pub fn new(times: &'a [f64], values: &'a [f64]) -> Self {
        Self { times, values }
    }

    /// Whether both curves have the same grid and the same gaps, and so share a factorisation.
    pub(crate) fn observed_like(&self, other: &Self) -> bool {
        let gaps = self.values.iter().zip(other.values);
        same_times(self.times, other.times)
            && gaps.fold(true, |same, (a, b)| same & (a.is_nan() == b.is_nan()))
    }

    pub(crate) fn check(&self, basis: &Basis, index: usize) -> Result<(), Error> {
        if self.times.len() != self.values.len() {
            return Err(Error::Length(index));
        }
        // Without an early exit, the loop is vectorised.
        let too_large = self
            .values
            .iter()
            .fold(false, |found, value| found | (value.abs() > LARGEST_VALUE));
        if too_large {
            return Err(Error::NotFinite(index));
        }
        let (start, end) = basis.range();
        let mut observed = self
            .times
            .iter()
            .zip(self.values)
            .filter(|(time, value)| (start..=end).contains(time) && !value.is_nan())
            .map(|(time, _)| time);
        match observed.next() {
            Some(first) if observed.any(|time| time != first) => Ok(()),
            _ => Err(Error::TooFewValues(index)),
        }
    }
}

pub(crate) fn same_times(a: &[f64], b: &[f64]) -> bool {
    std::ptr::eq(a, b) || a == b
}
