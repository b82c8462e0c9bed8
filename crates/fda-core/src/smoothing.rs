use std::sync::{Arc, OnceLock};

use faer::{Mat, Scale};
use rayon::prelude::*;

use crate::basis::{Basis, BasisKind};
use crate::curves::CurveSet;
use crate::error::Error;
use crate::gcv::Gcv;
use crate::lanes::{self, vectorised};
use crate::linalg;
use crate::normal_equations::{Design, Equations, Gram, Moments, Sides};
use crate::samples::{Samples, same_times};
use crate::space::Space;

/// How many curves one thread smooths at a time.
const BATCH: usize = 512;
/// Larger data sets choose the penalty from this many evenly spaced curves.
const MAX_FOR_GCV: usize = 2000;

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

pub(crate) fn check_penalty(penalty: Option<f64>) -> Result<(), Error> {
    match penalty {
        Some(given) if !(1e-16..=1e6).contains(&given) => Err(Error::Penalty),
        _ => Ok(()),
    }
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
    /// For the first grid that it met.
    design: OnceLock<Design>,
}

impl Smoother {
    /// A smoother into this space.
    pub fn new(space: Arc<Space>) -> Self {
        Self {
            gcv: Gcv::new(*space.basis()),
            space,
            design: OnceLock::new(),
        }
    }

    /// The basis of its space.
    pub fn basis(&self) -> &Basis {
        self.space.basis()
    }

    pub(crate) fn space(&self) -> &Arc<Space> {
        &self.space
    }

    /// See [`smooth`].
    pub fn smooth(&self, curves: &[Samples<'_>], penalty: Option<f64>) -> Result<Smoothed, Error> {
        let basis = self.basis();
        if self.space.channels().len() > 1 {
            return Err(Error::SeveralChannels);
        }
        if curves.is_empty() {
            return Err(Error::NoCurves);
        }
        let numbered = curves.par_iter().enumerate().with_min_len(BATCH);
        if let Some(fault) =
            numbered.find_map_first(|(index, curve)| curve.check(basis, index).err())
        {
            return Err(fault);
        }
        let mut coordinates = vec![0.0; curves.len() * basis.size()];
        check_penalty(penalty)?;
        let penalty = match penalty {
            // The same equations choose the penalty and give the fit.
            None if curves.len() <= MAX_FOR_GCV => {
                let groups = self.equations(curves);
                let penalty = self.gcv.best_penalty(&groups)?;
                self.fit(groups, penalty, &mut coordinates)?;
                penalty
            }
            given => {
                let penalty = given.map_or_else(|| self.penalty_of_sample(curves), Ok)?;
                let batches = coordinates
                    .par_chunks_mut(BATCH * basis.size())
                    .zip(curves.par_chunks(BATCH));
                batches.try_for_each(|(coordinates, batch)| {
                    self.fit(self.equations(batch), penalty, coordinates)
                })?;
                penalty
            }
        };
        let curves = CurveSet::from_coordinates(Arc::clone(&self.space), coordinates)?;
        Ok(Smoothed { curves, penalty })
    }

    fn penalty_of_sample(&self, curves: &[Samples<'_>]) -> Result<f64, Error> {
        let step = curves.len().div_ceil(MAX_FOR_GCV);
        let sample: Vec<_> = curves.iter().copied().step_by(step).collect();
        self.gcv.best_penalty(&self.equations(&sample))
    }

    /// For each run of curves that were observed alike.
    fn equations(&self, curves: &[Samples<'_>]) -> Vec<Equations> {
        let known = self
            .design
            .get_or_init(|| Design::new(self.basis(), curves[0].times));
        let equations = |group: &[Samples<'_>]| {
            if same_times(&known.times, group[0].times) {
                known.equations(group)
            } else {
                Design::new(self.basis(), group[0].times).equations(group)
            }
        };
        let groups: Vec<_> = curves.chunk_by(Samples::observed_like).collect();
        groups.into_par_iter().map(equations).collect()
    }

    fn fit(
        &self,
        groups: Vec<Equations>,
        penalty: f64,
        mut coordinates: &mut [f64],
    ) -> Result<(), Error> {
        let weighted_roughness = &self.gcv.roughness * Scale(penalty);
        let mut factor = Mat::zeros(self.basis().size(), self.basis().size());
        let has_several_grids = groups.len() > 1;
        for group in groups {
            match &group.gram {
                // A lone curve goes the way of a shared grid, and so has the bits that it has there.
                Gram::OfOneSpline(gram) if has_several_grids => {
                    let normal = gram.plus(penalty, &self.gcv.roughness_band);
                    normal.write_spline_factor(&mut factor)?;
                }
                gram => {
                    let normal = gram.whole().as_ref() + &weighted_roughness;
                    factor = linalg::cholesky(&normal)?.L().to_owned();
                }
            }
            let output;
            (output, coordinates) = coordinates.split_at_mut(group.curves * self.basis().size());
            match group.sides {
                Sides::One(moments) => self.solve(&factor, [moments], output),
                Sides::Several(blocks) => vectorised(
                    #[inline(always)]
                    || self.solve(&factor, blocks, output),
                ),
            }
        }
        Ok(())
    }

    /// Writes the coordinates of curves that share the factor of their normal equations.
    #[inline(always)]
    fn solve<const N: usize>(
        &self,
        factor: &Mat<f64>,
        blocks: impl IntoIterator<Item = Moments<N>>,
        output: &mut [f64],
    ) {
        let size = self.basis().size();
        let width = self.basis().local_width();
        let constant = self.basis().constant();
        for (moments, output) in blocks.into_iter().zip(output.chunks_mut(N * size)) {
            let mut coefficients = moments.products;
            lanes::solve(factor, width, &mut coefficients);
            for (coefficient, &one) in coefficients.iter_mut().zip(&constant) {
                lanes::add_scaled(coefficient, one, &moments.mean);
            }
            for index in 0..size {
                let column = lanes::band(self.space.gram_factor(), width, index);
                let coordinates = lanes::dot(column, &coefficients[index..]);
                for (curve, coordinate) in output.chunks_exact_mut(size).zip(coordinates) {
                    curve[index] = coordinate;
                }
            }
        }
    }
}
