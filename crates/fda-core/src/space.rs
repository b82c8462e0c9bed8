use faer::{Mat, Scale};

use crate::basis::Basis;
use crate::error::Error;
use crate::linalg;
use crate::linalg::dot;

/// The curves that a basis spans, in orthonormal coordinates.
///
/// With `D0 = L Lᵀ`, the curve whose coefficients are `a` has the coordinates `z = Lᵀ a`.
#[derive(Debug, Clone)]
pub struct Space {
    basis: Basis,
    gram_factor: Mat<f64>,
    /// The eigenvalues and eigenvectors of `L⁻¹ D2 L⁻ᵀ`, with time mapped to [0, 1].
    roughness: Vec<f64>,
    roughness_axes: Mat<f64>,
}

impl Space {
    /// Factors the basis's matrices once.
    pub fn new(basis: Basis) -> Result<Self, Error> {
        let unit = linalg::cholesky(&basis.unit_products(0))?;
        let (mut roughness, roughness_axes) =
            linalg::eigen(&linalg::whiten(unit.L(), &basis.unit_products(2)))?;
        // Straight lines have no roughness, but rounding leaves them a little of either sign.
        for value in roughness.iter_mut().filter(|value| **value < 1.0) {
            *value = 0.0;
        }
        let gram_factor = unit.L() * Scale(basis.span().sqrt());
        Ok(Self {
            basis,
            gram_factor,
            roughness,
            roughness_axes,
        })
    }

    /// The basis.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// The number of coordinates of a curve.
    pub fn dimension(&self) -> usize {
        self.basis.size()
    }

    /// The coordinates of the curve with these basis coefficients.
    pub fn coordinates(&self, coefficients: &[f64]) -> Vec<f64> {
        (0..self.dimension())
            .map(|j| dot(self.gram_factor.col_as_slice(j), coefficients))
            .collect()
    }

    /// `L`, whose columns turn coefficients into coordinates.
    pub(crate) fn gram_factor(&self) -> &Mat<f64> {
        &self.gram_factor
    }

    /// The basis coefficients of a curve.
    pub fn coefficients(&self, curve: &[f64]) -> Vec<f64> {
        let mut coefficients = curve.to_vec();
        coefficients.resize(self.dimension(), 0.0);
        linalg::solve_lower_transposed(&self.gram_factor, &mut coefficients);
        coefficients
    }

    /// A curve's values at some times.
    pub fn evaluate(&self, curve: &[f64], times: &[f64]) -> Vec<f64> {
        let coefficients = self.coefficients(curve);
        let mut local = Vec::new();
        times
            .iter()
            .map(|&time| {
                local.clear();
                let first = self.basis.push_local_values(time, &mut local);
                dot(&local, &coefficients[first..])
            })
            .collect()
    }

    /// The matrix, by row, that takes a curve to its first derivative with time mapped to [0, 1].
    /// A spline's derivative is of lower degree, so it gives the nearest curve in this space.
    ///
    /// ```
    /// use fda_core::{CurveSet, dot};
    ///
    /// let line = CurveSet::from_rows(&[0.0, 1.0, 2.0, 4.0], &[[1.0, 4.0, 7.0, 13.0]])?;
    /// let rows = line.space().derivative();
    /// let slope: Vec<f64> = rows.iter().map(|row| dot(row, line.curve(0))).collect();
    /// assert!((line.space().evaluate(&slope, &[3.0])[0] - 12.0).abs() < 1e-6);
    /// # Ok::<(), fda_core::Error>(())
    /// ```
    pub fn derivative(&self) -> Vec<Vec<f64>> {
        let products = self.basis.slope_products() * Scale(self.basis.span());
        let transposed = linalg::whiten(self.gram_factor.as_ref(), &products);
        linalg::rows(&transposed.transpose().to_owned())
    }

    /// Writes to `smoothed` the `x` that minimises `‖x − curve‖² + weight · ∫x″²`, with time
    /// mapped to [0, 1].
    pub fn penalise(&self, curve: &[f64], weight: f64, smoothed: &mut [f64]) {
        smoothed.fill(0.0);
        for (j, roughness) in self.roughness.iter().enumerate() {
            let axis = self.roughness_axes.col_as_slice(j);
            let kept = dot(axis, curve) / (1.0 + weight * roughness);
            for (sum, entry) in smoothed.iter_mut().zip(axis) {
                *sum += kept * entry;
            }
        }
    }
}
