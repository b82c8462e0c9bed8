//! The sums that least squares needs from a curve: `BᵀB`, `Bᵀy` and `yᵀy`, each over the number
//! of observations so that a penalty means the same on any grid.

use faer::Mat;

use crate::basis::Basis;
use crate::linalg::dot;

/// The basis evaluated on one grid of times.
pub(crate) struct Design<'a> {
    pub(crate) times: &'a [f64],
    size: usize,
    width: usize,
    /// For each time within the basis's range: its position, and its first non-zero function.
    rows: Vec<(usize, usize)>,
    entries: Vec<f64>,
}

/// One curve's right-hand side, taken about its own mean to keep large offsets from cancelling.
pub(crate) struct Moments {
    pub(crate) observations: usize,
    pub(crate) mean: f64,
    pub(crate) mean_square: f64,
    pub(crate) products: Vec<f64>,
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

    /// Each observed value, with the index and the values of its non-zero functions.
    fn observed<'b>(&'b self, values: &'b [f64]) -> impl Iterator<Item = (f64, usize, &'b [f64])> {
        self.rows
            .iter()
            .zip(self.entries.chunks_exact(self.width))
            .map(|(&(position, first), local)| (values[position], first, local))
            .filter(|(value, ..)| !value.is_nan())
    }

    pub(crate) fn gram(&self, values: &[f64]) -> Mat<f64> {
        let mut gram = Mat::zeros(self.size, self.size);
        let share = 1.0 / self.observed(values).count() as f64;
        for (_, first, local) in self.observed(values) {
            for (j, weight) in local.iter().enumerate() {
                add_scaled(
                    &mut gram.col_as_slice_mut(first + j)[first..],
                    share * weight,
                    local,
                );
            }
        }
        gram
    }

    pub(crate) fn moments(&self, values: &[f64]) -> Moments {
        let (observations, total) = self
            .observed(values)
            .fold((0, 0.0), |(count, sum), row| (count + 1, sum + row.0));
        let share = 1.0 / observations as f64;
        let mean = total * share;
        let mut products = vec![0.0; self.size];
        let mut squares = 0.0;
        for (value, first, local) in self.observed(values) {
            let centred = value - mean;
            squares += centred * centred;
            add_scaled(&mut products[first..], centred, local);
        }
        products.iter_mut().for_each(|sum| *sum *= share);
        Moments {
            observations,
            mean,
            mean_square: squares * share,
            products,
        }
    }
}

impl Moments {
    /// The right-hand side along each column of `axes`.
    pub(crate) fn along<'a>(&'a self, axes: &'a Mat<f64>) -> impl Iterator<Item = f64> + 'a {
        (0..axes.ncols()).map(|j| dot(axes.col_as_slice(j), &self.products))
    }
}

#[inline]
fn add_scaled(sums: &mut [f64], weight: f64, values: &[f64]) {
    // A known length lets the compiler unroll the B-spline case, which runs once per observation.
    if let (Some(sums), Ok(values)) = (sums.first_chunk_mut::<4>(), <&[f64; 4]>::try_from(values)) {
        *sums = std::array::from_fn(|j| sums[j] + weight * values[j]);
    } else {
        sums.iter_mut()
            .zip(values)
            .for_each(|(sum, value)| *sum += weight * value);
    }
}
