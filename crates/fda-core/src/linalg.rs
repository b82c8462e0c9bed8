use faer::linalg::solvers::Llt;
use faer::{Mat, MatRef, Side};

use crate::error::Error;

/// The dot product, which is the L² inner product of two curves in one [`Space`](crate::Space).
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

pub(crate) fn cholesky(matrix: &Mat<f64>) -> Result<Llt<f64>, Error> {
    matrix.llt(Side::Lower).map_err(|_| Error::Singular)
}

/// Eigenvalues in ascending order, and the eigenvectors as columns.
pub(crate) fn eigen(matrix: &Mat<f64>) -> Result<(Vec<f64>, Mat<f64>), Error> {
    let eigen = matrix
        .self_adjoint_eigen(Side::Lower)
        .map_err(|_| Error::Singular)?;
    let values = eigen.S().column_vector().iter().copied().collect();
    Ok((values, eigen.U().to_owned()))
}

/// `L⁻¹ A L⁻ᵀ` for a symmetric `A`.
pub(crate) fn whiten(lower: MatRef<'_, f64>, symmetric: &Mat<f64>) -> Mat<f64> {
    let mut half = symmetric.clone();
    lower.solve_lower_triangular_in_place(&mut half);
    let mut whole = half.transpose().to_owned();
    lower.solve_lower_triangular_in_place(&mut whole);
    whole
}

/// Replaces `x` by `L⁻¹ x`. Curves are solved one by one so that equal curves get equal bits.
pub(crate) fn solve_lower(lower: &Mat<f64>, x: &mut [f64]) {
    for j in 0..x.len() {
        let column = lower.col_as_slice(j);
        x[j] /= column[j];
        let solved = x[j];
        for (later, entry) in x[j + 1..].iter_mut().zip(&column[j + 1..]) {
            *later -= entry * solved;
        }
    }
}

/// Replaces `x` by `L⁻ᵀ x`.
pub(crate) fn solve_lower_transposed(lower: &Mat<f64>, x: &mut [f64]) {
    for j in (0..x.len()).rev() {
        let column = lower.col_as_slice(j);
        x[j] = (x[j] - dot(&column[j + 1..], &x[j + 1..])) / column[j];
    }
}

pub(crate) fn rows(matrix: &Mat<f64>) -> Vec<Vec<f64>> {
    matrix
        .row_iter()
        .map(|row| row.iter().copied().collect())
        .collect()
}
