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

    /// Its times, with those of missing values.
    #[doc(hidden)]
    pub fn times(&self) -> &'a [f64] {
        self.times
    }

    /// Whether both curves have the same grid and the same gaps, and so share a factorisation.
    pub(crate) fn observed_like(&self, other: &Self) -> bool {
        let gaps = self.values.iter().zip(other.values);
        same_times(self.times, other.times)
            && gaps.fold(true, |same, (a, b)| same & (a.is_nan() == b.is_nan()))
    }

    /// Each time in a range that has a value, and the value.
    #[doc(hidden)]
    pub fn points_within(self, (start, end): (f64, f64)) -> impl Iterator<Item = (f64, f64)> {
        let points = self.times.iter().copied().zip(self.values.iter().copied());
        points.filter(move |(time, value)| (start..=end).contains(time) && !value.is_nan())
    }

    /// Those times, rising and each once.
    pub(crate) fn times_within(self, range: (f64, f64)) -> Vec<f64> {
        let mut times = Vec::with_capacity(self.times.len());
        times.extend(self.points_within(range).map(|(time, _)| time));
        times.sort_unstable_by(f64::total_cmp);
        times.dedup();
        times
    }

    pub(crate) fn check_values(&self, index: usize) -> Result<(), Error> {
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
        Ok(())
    }

    pub(crate) fn check(&self, basis: &Basis, index: usize) -> Result<(), Error> {
        self.check_values(index)?;
        let mut observed = self.points_within(basis.range()).map(|(time, _)| time);
        match observed.next() {
            Some(first) if observed.any(|time| time != first) => Ok(()),
            _ => Err(Error::TooFewValues(index)),
        }
    }
}

pub(crate) fn same_times(a: &[f64], b: &[f64]) -> bool {
    std::ptr::eq(a, b) || a == b
}

/// The times in a range at which any curve has a value, rising and each once.
pub(crate) fn distinct_times(curves: &[Samples<'_>], range: (f64, f64)) -> Vec<f64> {
    let runs = curves.chunk_by(Samples::observed_like);
    let mut times: Vec<f64> = runs.flat_map(|run| run[0].times_within(range)).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}
