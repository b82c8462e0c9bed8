use std::sync::Arc;

use faer::{Mat, Scale};
use rayon::prelude::*;

use crate::basis::{Basis, BasisKind};
use crate::curves::CurveSet;
use crate::error::Error;
use crate::gcv::Gcv;
use crate::lanes::{self, WIDE, vectorised};
use crate::linalg;
use crate::normal_equations::{Design, Moments};
use crate::samples::{Samples, same_times};
use crate::space::Space;

/// How many curves one thread smooths at a time.
const BATCH: usize = 512;

/// Smoothed curves, and the penalty that gave them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Smoothed {
    /// The curves, in the order given.
    pub curves: CurveSet,
    /// The penalty that was given or chosen.
    pub penalty: f64,
}

/// Fits each curve by minimising its mean squared residual plus `penalty · ∫x″²`, with time mapped
/// to [0, 1]. Without a penalty, GCV chooses one for all the curves. Times outside the basis's
/// range are left out.
///
/// ```
/// use std::sync::Arc;
/// use fda_core::{Basis, BasisKind, Samples, Space, smooth};
///
/// let space = Arc::new(Space::new(Basis::new(BasisKind::BSpline, 0.0, 4.0, 6)?)?);
/// let line = Samples::new(&[0.0, 1.0, 2.0, 4.0], &[0.0, 2.0, f64::NAN, 8.0]);
/// let smoothed = smooth(space.clone(), &[line], None)?;
/// let filled = space.evaluate(smoothed.curves.curve(0), &[2.0]);
/// assert!((filled[0] - 4.0).abs() < 1e-6);
/// # Ok::<(), fda_core::Error>(())
/// ```
pub fn smooth(
    space: Arc<Space>,
    curves: &[Samples<'_>],
    penalty: Option<f64>,
) -> Result<Smoothed, Error> {
    Smoother::new(space).smooth(curves, penalty)
}

impl CurveSet {
    /// Smooths a matrix with a curve in each row, with cubic B-splines and a penalty chosen by
    /// GCV. NaN is a missing value. [`smooth`] offers the other choices.
    pub fn from_rows(times: &[f64], rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        if !times.iter().all(|time| time.is_finite()) {
            return Err(Error::TimeRange);
        }
        let start = times.iter().copied().fold(f64::INFINITY, f64::min);
        let end = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let kind = BasisKind::BSpline;
        let space = Space::new(Basis::new(kind, start, end, kind.size_for(times.len()))?)?;
        let samples: Vec<_> = rows
            .iter()
            .map(|row| Samples::new(times, row.as_ref()))
            .collect();
        Ok(smooth(Arc::new(space), &samples, None)?.curves)
    }
}

/// Does what [`smooth`] does, for one data set after another. What depends only on the space and
/// on a common grid is worked out once.
#[derive(Debug)]
pub struct Smoother {
    space: Arc<Space>,
    gcv: Gcv,
}

impl Smoother {
    /// A smoother into this space.
    pub fn new(space: Arc<Space>) -> Self {
        Self {
            gcv: Gcv::new(*space.basis()),
            space,
        }
    }

    /// The basis of its space.
    pub fn basis(&self) -> &Basis {
        self.space.basis()
    }

    /// See [`smooth`].
    pub fn smooth(&self, curves: &[Samples<'_>], penalty: Option<f64>) -> Result<Smoothed, Error> {
        let basis = self.basis();
        if curves.is_empty() {
            return Err(Error::NoCurves);
        }
        let numbered = curves.par_iter().enumerate().with_min_len(BATCH);
        if let Some(fault) =
            numbered.find_map_first(|(index, curve)| curve.check(basis, index).err())
        {
            return Err(fault);
        }
        let penalty = match penalty {
            Some(given) if (1e-16..=1e6).contains(&given) => given,
            Some(_) => return Err(Error::Penalty),
            None => self.gcv.best_penalty(curves)?,
        };
        let mut coordinates = vec![0.0; curves.len() * basis.size()];
        let batches = coordinates
            .par_chunks_mut(BATCH * basis.size())
            .zip(curves.par_chunks(BATCH));
        batches.try_for_each(|(coordinates, batch)| self.fit_batch(batch, penalty, coordinates))?;
        let curves = CurveSet::from_coordinates(Arc::clone(&self.space), coordinates)?;
        Ok(Smoothed { curves, penalty })
    }

    fn fit_batch(
        &self,
        batch: &[Samples<'_>],
        penalty: f64,
        mut coordinates: &mut [f64],
    ) -> Result<(), Error> {
        let basis = self.basis();
        let weighted_roughness = &self.gcv.roughness * Scale(penalty);
        let mut design = Design::new(basis, &[]);
        for group in batch.chunk_by(Samples::observed_like) {
            if !same_times(design.times, group[0].times) {
                design = Design::new(basis, group[0].times);
            }
            let normal = design.gram(group[0].values) + &weighted_roughness;
            let factor = linalg::cholesky(&normal)?.L().to_owned();
            let output;
            (output, coordinates) = coordinates.split_at_mut(group.len() * basis.size());
            match group {
                [_] => self.fit_group::<1>(&design, &factor, group, output),
                _ => vectorised(
                    #[inline(always)]
                    || self.fit_group::<WIDE>(&design, &factor, group, output),
                ),
            }
        }
        Ok(())
    }

    /// Fits curves that share the factor of their normal equations.
    #[inline(always)]
    fn fit_group<const N: usize>(
        &self,
        design: &Design<'_>,
        factor: &Mat<f64>,
        group: &[Samples<'_>],
        output: &mut [f64],
    ) {
        let size = self.basis().size();
        let constant = self.basis().constant();
        for (curves, output) in group.chunks(N).zip(output.chunks_mut(N * size)) {
            let Moments {
                mean,
                products: mut coefficients,
                ..
            } = design.moments::<N>(curves);
            lanes::solve(factor, &mut coefficients);
            for (coefficient, &one) in coefficients.iter_mut().zip(&constant) {
                lanes::add_scaled(coefficient, one, &mean);
            }
            for index in 0..size {
                let column = self.space.gram_factor().col_as_slice(index);
                let coordinates = lanes::dot(&column[index..], &coefficients[index..]);
                for (curve, coordinate) in output.chunks_exact_mut(size).zip(coordinates) {
                    curve[index] = coordinate;
                }
            }
        }
    }
}
