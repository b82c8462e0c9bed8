//! Residuals of one spline, by fitting it under each penalty. Its matrices are banded, so a fit
//! and the trace of its hat matrix take time in proportion to the size of the basis.
//!
//! Here the lanes run across penalties.

use std::array::from_fn;

use faer::Mat;

use super::residuals::{PENALTIES, Residuals};
use crate::bspline::ORDER;
use crate::lanes::{Lanes, WIDE, vectorised};
use crate::normal_equations::{Equations, Moments};

type Wide = Lanes<WIDE>;

/// A column of a symmetric or a triangular matrix, from the diagonal down.
type Column<T> = [T; ORDER];

/// Lists of columns and vectors end in this many zeros, so that the last need no care.
const PADDING: usize = ORDER - 1;

/// There are none if rounding keeps some penalty's equations from being factored.
pub(super) fn residuals(
    curve: &Equations,
    moments: &Moments<1>,
    roughness: &Mat<f64>,
) -> Option<Residuals> {
    let gram = band(&curve.gram);
    let roughness = band(roughness);
    let side = moments.products.as_flattened();
    let count = curve.observations as f64;
    let mut residuals = Residuals::unfitted(count * moments.mean_square[0], curve.observations);
    for (block, penalties) in PENALTIES.chunks(WIDE).enumerate() {
        let padded: Wide = from_fn(|lane| penalties[lane.min(penalties.len() - 1)]);
        let (explained, trace) = vectorised(
            #[inline(always)]
            || {
                let factor = factor(&gram, &roughness, &padded)?;
                let explained = explained(&gram, side, &solve(&factor, side));
                Some((explained, hat_trace(&gram, factor)))
            },
        )?;
        for lane in 0..penalties.len() {
            residuals.unexplained[block * WIDE + lane] -= count * explained[lane];
            residuals.freedom[block * WIDE + lane] -= trace[lane];
        }
    }
    Some(residuals)
}

fn band(matrix: &Mat<f64>) -> Vec<Column<f64>> {
    let column = |j| from_fn(|down| matrix.col_as_slice(j).get(j + down).map_or(0.0, |x| *x));
    (0..matrix.ncols()).map(column).collect()
}

#[inline(always)]
fn subtract_product(sums: &mut Wide, a: &Wide, b: &Wide) {
    *sums = from_fn(|lane| sums[lane] - a[lane] * b[lane]);
}

/// `L D Lᵀ` of the normal equations, with one over `D` in place of the ones of `L`.
#[inline(always)]
fn factor(
    gram: &[Column<f64>],
    roughness: &[Column<f64>],
    penalties: &Wide,
) -> Option<Vec<Column<Wide>>> {
    let mut columns = vec![[[0.0; WIDE]; ORDER]; gram.len() + PADDING];
    for (column, (gram, roughness)) in columns.iter_mut().zip(gram.iter().zip(roughness)) {
        for down in 0..ORDER {
            column[down] = from_fn(|lane| gram[down] + penalties[lane] * roughness[down]);
        }
    }
    for j in 0..gram.len() {
        let column = columns[j];
        if !column[0].iter().fold(true, |all, &x| all & (x > 0.0)) {
            return None;
        }
        let inverse: Wide = from_fn(|lane| column[0][lane].recip());
        columns[j][0] = inverse;
        for down in 1..ORDER {
            let entry: Wide = from_fn(|lane| column[down][lane] * inverse[lane]);
            for (later, own) in columns[j + down].iter_mut().zip(&column[down..]) {
                subtract_product(later, &entry, own);
            }
            columns[j][down] = entry;
        }
    }
    Some(columns)
}

#[inline(always)]
fn solve(factor: &[Column<Wide>], side: &[f64]) -> Vec<Wide> {
    let mut x = vec![[0.0; WIDE]; factor.len()];
    for (x, &entry) in x.iter_mut().zip(side) {
        *x = [entry; WIDE];
    }
    for j in 0..side.len() {
        let known = x[j];
        for down in 1..ORDER {
            subtract_product(&mut x[j + down], &factor[j][down], &known);
        }
    }
    for j in (0..side.len()).rev() {
        let mut solved = from_fn(|lane| x[j][lane] * factor[j][0][lane]);
        for down in 1..ORDER {
            subtract_product(&mut solved, &factor[j][down], &x[j + down]);
        }
        x[j] = solved;
    }
    x
}

/// By how much the fit `x` lowers the mean square: `2 xᵀBᵀy − xᵀBᵀB x`.
#[inline(always)]
fn explained(gram: &[Column<f64>], side: &[f64], x: &[Wide]) -> Wide {
    let mut sums = [0.0; WIDE];
    for (j, (column, side)) in gram.iter().zip(side).enumerate() {
        let mut pull: Wide = from_fn(|lane| column[0] * x[j][lane] - 2.0 * side);
        for down in 1..ORDER {
            pull = from_fn(|lane| pull[lane] + 2.0 * column[down] * x[j + down][lane]);
        }
        subtract_product(&mut sums, &x[j], &pull);
    }
    sums
}

/// The trace of `(L D Lᵀ)⁻¹ BᵀB`. It needs the inverse only within the band, where each column
/// follows from the later ones, and replaces the factor's.
#[inline(always)]
fn hat_trace(gram: &[Column<f64>], mut columns: Vec<Column<Wide>>) -> Wide {
    let mut trace = [0.0; WIDE];
    for j in (0..gram.len()).rev() {
        let factor = columns[j];
        let mut diagonal = factor[0];
        for down in 1..ORDER {
            let mut entry = [0.0; WIDE];
            for other in 1..ORDER {
                let later = &columns[j + down.min(other)][down.abs_diff(other)];
                subtract_product(&mut entry, &factor[other], later);
            }
            subtract_product(&mut diagonal, &factor[down], &entry);
            trace = from_fn(|lane| trace[lane] + 2.0 * gram[j][down] * entry[lane]);
            columns[j][down] = entry;
        }
        trace = from_fn(|lane| trace[lane] + gram[j][0] * diagonal[lane]);
        columns[j][0] = diagonal;
    }
    trace
}
