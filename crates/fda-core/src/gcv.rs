//! Chooses one smoothing penalty for a data set by generalised cross-validation.

use faer::{Mat, Scale};
use rayon::prelude::*;

use crate::basis::Basis;
use crate::error::Error;
use crate::linalg;
use crate::normal_equations::Design;
use crate::samples::Samples;

/// Larger data sets choose the penalty from this many evenly spaced curves.
const MOST_CURVES: usize = 2000;
/// Makes `BᵀB + D2` factorable where a grid leaves some functions unobserved.
const REFERENCE_PENALTY: f64 = 1e-8;

/// The curves of one grid along the axes that diagonalise both `BᵀB` and `D2`
/// (Demmler and Reinsch), where trying a penalty costs one division per axis.
struct Spectrum {
    curves: f64,
    observations: f64,
    total_squares: f64,
    /// Per axis: the share of `BᵀB + REFERENCE_PENALTY·D2` that is `BᵀB`, and the summed squares.
    axes: Vec<(f64, f64)>,
}

impl Spectrum {
    fn new(basis: &Basis, roughness: &Mat<f64>, group: &[Samples<'_>]) -> Result<Self, Error> {
        let design = Design::new(basis, group[0].times);
        let gram = design.gram(group[0].values);
        let factor = linalg::cholesky(&(&gram + roughness * Scale(REFERENCE_PENALTY)))?;
        let (shares, mut directions) = linalg::eigen(&linalg::whiten(factor.L(), &gram))?;
        factor
            .L()
            .transpose()
            .solve_upper_triangular_in_place(&mut directions);

        let mut spectrum = Self {
            curves: group.len() as f64,
            observations: 0.0,
            total_squares: 0.0,
            axes: shares
                .iter()
                .map(|share| (share.clamp(0.0, 1.0), 0.0))
                .collect(),
        };
        for samples in group {
            let moments = design.moments(samples.values);
            let count = moments.observations as f64;
            spectrum.observations += count;
            spectrum.total_squares += count * moments.mean_square;
            for (axis, product) in spectrum.axes.iter_mut().zip(moments.along(&directions)) {
                axis.1 += count * product * product;
            }
        }
        Ok(spectrum)
    }

    /// The residual sum of squares and the residual degrees of freedom.
    fn residuals(&self, penalty: f64) -> (f64, f64) {
        let mut squares = self.total_squares;
        let mut freedom = self.observations;
        for &(share, explained) in &self.axes {
            let divisor = share + penalty / REFERENCE_PENALTY * (1.0 - share);
            squares -= explained * (2.0 * divisor - share) / (divisor * divisor);
            freedom -= self.curves * share / divisor;
        }
        // The floor keeps rounding from choosing among penalties that all fit exactly.
        (squares.max(1e-10 * self.total_squares), freedom)
    }
}

/// The best of 10⁻¹², 10⁻¹¹·⁷⁵, …, 10², by the residuals pooled over curves.
pub(crate) fn best_penalty(basis: &Basis, curves: &[Samples<'_>]) -> Result<f64, Error> {
    let sample: Vec<_> = curves
        .iter()
        .copied()
        .step_by(curves.len().div_ceil(MOST_CURVES))
        .collect();
    let roughness = basis.unit_products(2);
    let spectra = sample
        .par_chunk_by(|a, b| a.observed_like(b))
        .map(|group| Spectrum::new(basis, &roughness, group))
        .collect::<Result<Vec<_>, _>>()?;
    let observations: f64 = spectra.iter().map(|spectrum| spectrum.observations).sum();

    let mut best = (f64::INFINITY, REFERENCE_PENALTY);
    for quarter_decades in (-48..=8).rev() {
        let penalty = 10f64.powf(f64::from(quarter_decades) / 4.0);
        let (squares, freedom) = spectra
            .iter()
            .map(|spectrum| spectrum.residuals(penalty))
            .fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
        // Near interpolation the score is 0/0, and rounding would decide it.
        let score = squares / (freedom * freedom);
        if freedom > 0.01 * observations && score < best.0 {
            best = (score, penalty);
        }
    }
    Ok(best.1)
}
