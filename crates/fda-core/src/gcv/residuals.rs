//! The penalties that are tried, and what each leaves unexplained.

use std::array::from_fn;
use std::sync::LazyLock;

const COUNT: usize = 57;

/// From 10² down to 10⁻¹², four to a decade.
pub(super) static PENALTIES: LazyLock<[f64; COUNT]> =
    LazyLock::new(|| from_fn(|index| 10f64.powf(2.0 - index as f64 / 4.0)));

/// For some curves together, under each penalty.
pub(super) struct Residuals {
    /// About each curve's mean.
    pub(super) total_squares: f64,
    pub(super) unexplained: [f64; COUNT],
    pub(super) freedom: [f64; COUNT],
}

impl Residuals {
    /// Before any of the squares are explained, or any of the freedom is used.
    pub(super) fn unfitted(total_squares: f64, observations: usize) -> Self {
        Self {
            total_squares,
            unexplained: [total_squares; COUNT],
            freedom: [observations as f64; COUNT],
        }
    }

    /// The floor keeps rounding from choosing among penalties that all fit exactly.
    pub(super) fn squares(&self, penalty: usize) -> f64 {
        self.unexplained[penalty].max(1e-10 * self.total_squares)
    }
}
