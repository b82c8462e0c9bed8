//! Chooses one smoothing penalty for a data set by generalised cross-validation.

use std::sync::{Arc, OnceLock};

use faer::{Mat, Scale};
use rayon::prelude::*;

use crate::basis::Basis;
use crate::error::Error;
use crate::lanes::{self, WIDE, vectorised};
use crate::linalg;
use crate::normal_equations::Design;
use crate::samples::Samples;

/// Larger data sets choose the penalty from this many evenly spaced curves.
const MOST_CURVES: usize = 2000;
/// Makes `BᵀB + D2` factorable where a grid leaves some functions unobserved.
const REFERENCE_PENALTY: f64 = 1e-8;

/// The axes that diagonalise both `BᵀB` and `D2` on one grid (Demmler and Reinsch), along which
/// trying a penalty costs one division each.
#[derive(Debug)]
struct Axes {
    directions: Mat<f64>,
    /// For each, the share of `BᵀB + REFERENCE_PENALTY·D2` that is `BᵀB`.
    shares: Vec<f64>,
}

impl Axes {
    fn new(design: &Design<'_>, roughness: &Mat<f64>, pattern: &[f64]) -> Result<Self, Error> {
        let gram = design.gram(pattern);
        let factor = linalg::cholesky(&(&gram + roughness * Scale(REFERENCE_PENALTY)))?;
        let (shares, mut directions) = linalg::eigen(&linalg::whiten(factor.L(), &gram))?;
        factor
            .L()
            .transpose()
            .solve_upper_triangular_in_place(&mut directions);
        Ok(Self { directions, shares })
    }
}

/// Chooses penalties in one basis, and remembers the axes of the first grid without gaps.
#[derive(Debug)]
pub(crate) struct Gcv {
    basis: Basis,
    pub(crate) roughness: Mat<f64>,
    known: OnceLock<(Vec<f64>, Arc<Axes>)>,
}

/// The curves of one grid along its axes.
struct Spectrum {
    curves: f64,
    observations: f64,
    total_squares: f64,
    /// Per axis: its share, and the summed squares.
    axes: Vec<(f64, f64)>,
}

impl Spectrum {
    #[inline(always)]
    fn add<const N: usize>(&mut self, design: &Design<'_>, axes: &Axes, group: &[Samples<'_>]) {
        for curves in group.chunks(N) {
            let moments = design.moments::<N>(curves);
            let count = moments.observations as f64;
            for mean_square in &moments.mean_square[..curves.len()] {
                self.observations += count;
                self.total_squares += count * mean_square;
            }
            for (index, (_, squares)) in self.axes.iter_mut().enumerate() {
                let products = lanes::dot(axes.directions.col_as_slice(index), &moments.products);
                for product in &products[..curves.len()] {
                    *squares += count * product * product;
                }
            }
        }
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

impl Gcv {
    pub(crate) fn new(basis: Basis) -> Self {
        Self {
            basis,
            roughness: basis.unit_products(2),
            known: OnceLock::new(),
        }
    }

    fn axes(&self, design: &Design<'_>, pattern: &[f64]) -> Result<Arc<Axes>, Error> {
        let is_whole = !pattern.iter().any(|value| value.is_nan());
        if let Some((_, axes)) = self
            .known
            .get()
            .filter(|(times, _)| is_whole && times == design.times)
        {
            return Ok(Arc::clone(axes));
        }
        let axes = Arc::new(Axes::new(design, &self.roughness, pattern)?);
        if is_whole {
            self.known
                .get_or_init(|| (design.times.to_vec(), Arc::clone(&axes)));
        }
        Ok(axes)
    }

    fn spectrum(&self, group: &[Samples<'_>]) -> Result<Spectrum, Error> {
        let design = Design::new(&self.basis, group[0].times);
        let axes = self.axes(&design, group[0].values)?;
        let mut spectrum = Spectrum {
            curves: group.len() as f64,
            observations: 0.0,
            total_squares: 0.0,
            axes: axes
                .shares
                .iter()
                .map(|share| (share.clamp(0.0, 1.0), 0.0))
                .collect(),
        };
        match group {
            [_] => spectrum.add::<1>(&design, &axes, group),
            _ => vectorised(
                #[inline(always)]
                || spectrum.add::<WIDE>(&design, &axes, group),
            ),
        }
        Ok(spectrum)
    }

    /// The best of 10⁻¹², 10⁻¹¹·⁷⁵, …, 10², by the residuals pooled over curves.
    pub(crate) fn best_penalty(&self, curves: &[Samples<'_>]) -> Result<f64, Error> {
        let sample: Vec<_> = curves
            .iter()
            .copied()
            .step_by(curves.len().div_ceil(MOST_CURVES))
            .collect();
        let groups: Vec<_> = sample.chunk_by(Samples::observed_like).collect();
        let spectra = groups
            .par_iter()
            .map(|group| self.spectrum(group))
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
}
