use std::sync::Arc;

use faer::Scale;
use rayon::prelude::*;

use crate::basis::{Basis, BasisKind};
use crate::curves::CurveSet;
use crate::error::Error;
use crate::normal_equations::Design;
use crate::samples::{Samples, same_times};
use crate::space::Space;
use crate::{gcv, linalg};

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
    let basis = space.basis();
    if curves.is_empty() {
        return Err(Error::NoCurves);
    }
    let fault = curves
        .par_iter()
        .enumerate()
        .find_map_first(|(i, c)| c.check(basis, i).err());
    if let Some(fault) = fault {
        return Err(fault);
    }
    let penalty = match penalty {
        Some(given) if (1e-16..=1e6).contains(&given) => given,
        Some(_) => return Err(Error::Penalty),
        None => gcv::best_penalty(basis, curves)?,
    };
    let mut coordinates = vec![0.0; curves.len() * basis.size()];
    coordinates
        .par_chunks_mut(BATCH * basis.size())
        .zip(curves.par_chunks(BATCH))
        .try_for_each(|(coordinates, batch)| fit_batch(&space, batch, penalty, coordinates))?;
    Ok(Smoothed {
        curves: CurveSet::from_coordinates(space, coordinates)?,
        penalty,
    })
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

fn fit_batch(
    space: &Space,
    batch: &[Samples<'_>],
    penalty: f64,
    coordinates: &mut [f64],
) -> Result<(), Error> {
    let basis = space.basis();
    let weighted_roughness = basis.unit_products(2) * Scale(penalty);
    let constant = basis.constant();
    let mut outputs = coordinates.chunks_exact_mut(basis.size());
    let mut design = Design::new(basis, &[]);
    for group in batch.chunk_by(Samples::observed_like) {
        if !same_times(design.times, group[0].times) {
            design = Design::new(basis, group[0].times);
        }
        let normal = design.gram(group[0].values) + &weighted_roughness;
        let factor = linalg::cholesky(&normal)?.L().to_owned();
        for (samples, output) in group.iter().zip(&mut outputs) {
            let moments = design.moments(samples.values);
            let mut coefficients = moments.products;
            linalg::solve_lower(&factor, &mut coefficients);
            linalg::solve_lower_transposed(&factor, &mut coefficients);
            coefficients
                .iter_mut()
                .zip(&constant)
                .for_each(|(a, one)| *a += moments.mean * one);
            output.copy_from_slice(&space.coordinates(&coefficients));
        }
    }
    Ok(())
}
