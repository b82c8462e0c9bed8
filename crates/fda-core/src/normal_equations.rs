//! The sums that least squares needs from a curve: `BᵀB`, `Bᵀy` and `yᵀy`, each over the number
//! of observations so that a penalty means the same on any grid.

use std::array::from_fn;

use faer::Mat;

use crate::basis::Basis;
use crate::lanes::{self, Lanes};
use crate::samples::Samples;

/// The basis evaluated on one grid of times.
pub(crate) struct Design<'a> {
    pub(crate) times: &'a [f64],
    size: usize,
    width: usize,
    /// For each time within the basis's range: its position, and its first non-zero function.
    rows: Vec<(usize, usize)>,
    entries: Vec<f64>,
}

/// Some curves' right-hand sides, each taken about its own mean to keep large offsets from
/// cancelling.
pub(crate) struct Moments<const N: usize> {
    pub(crate) observations: usize,
    pub(crate) mean: Lanes<N>,
    pub(crate) mean_square: Lanes<N>,
    pub(crate) products: Vec<Lanes<N>>,
}

impl<'a> Design<'a> {
    pub(crate) fn new(basis: &Basis, times: &'a [f64]) -> Self {
        let (start, end) = basis.range();
        let mut entries = Vec::with_capacity(times.len() * basis.local_width());
        let rows = times
            .iter()
            .enumerate()
            .filter(|(_, time)| (start..=end).contains(time))
            .map(|(position, &time)| (position, basis.push_local_values(time, &mut entries)))
            .collect();
        Self {
            times,
            size: basis.size(),
            width: basis.local_width(),
            rows,
            entries,
        }
    }

    /// The position of each observed value, with the index and the values of its non-zero functions.
    #[inline(always)]
    fn observed<'b>(
        &'b self,
        values: &'b [f64],
    ) -> impl Iterator<Item = (usize, usize, &'b [f64])> {
        let rows = self.rows.iter().zip(self.entries.chunks_exact(self.width));
        rows.map(|(&(position, first), local)| (position, first, local))
            .filter(|&(position, ..)| !values[position].is_nan())
    }

    pub(crate) fn gram(&self, values: &[f64]) -> Mat<f64> {
        let mut gram = Mat::zeros(self.size, self.size);
        let share = 1.0 / self.observed(values).count() as f64;
        for (_, first, local) in self.observed(values) {
            for (j, weight) in local.iter().enumerate() {
                let sums = &mut gram.col_as_slice_mut(first + j)[first..];
                for (sum, value) in sums.iter_mut().zip(local) {
                    *sum += share * weight * value;
                }
            }
        }
        gram
    }

    /// For up to `N` curves with the same gaps. Spare lanes repeat the last of them.
    #[inline(always)]
    pub(crate) fn moments<const N: usize>(&self, curves: &[Samples<'_>]) -> Moments<N> {
        let pattern = curves[0].values;
        let mut values = vec![[0.0; N]; pattern.len()];
        for lane in 0..N {
            for (values, &value) in values
                .iter_mut()
                .zip(curves[lane.min(curves.len() - 1)].values)
            {
                values[lane] = value;
            }
        }
        let mut observations = 0;
        let mut totals = [0.0; N];
        for (position, ..) in self.observed(pattern) {
            observations += 1;
            totals = from_fn(|lane| totals[lane] + values[position][lane]);
        }
        let share = 1.0 / observations as f64;
        let mean: Lanes<N> = from_fn(|lane| totals[lane] * share);

        let mut products = vec![[0.0; N]; self.size];
        let mut squares = [0.0; N];
        for (position, first, local) in self.observed(pattern) {
            let centred: Lanes<N> = from_fn(|lane| values[position][lane] - mean[lane]);
            squares = from_fn(|lane| squares[lane] + centred[lane] * centred[lane]);
            for (sums, &weight) in products[first..].iter_mut().zip(local) {
                lanes::add_scaled(sums, weight, &centred);
            }
        }
        for sum in products.as_flattened_mut() {
            *sum *= share;
        }
        Moments {
            observations,
            mean,
            mean_square: from_fn(|lane| squares[lane] * share),
            products,
        }
    }
}
