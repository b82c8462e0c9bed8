use std::sync::Arc;

use faer::Scale;
use rayon::prelude::*;

use crate::curves::LARGEST_VALUE;
use crate::normal_equations::Design;
use crate::{Basis, CurveSet, Error, Space, gcv, linalg};

/// How many curves one thread smooths at a time.
const BATCH: usize = 512;

/// One curve as it was observed.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    pub(crate) times: &'a [f64],
    pub(crate) values: &'a [f64],
}

impl<'a> Samples<'a> {
    /// Values at times, in any order. NaN is a missing value.
    pub fn new(times: &'a [f64], values: &'a [f64]) -> Self {
        Self { times, values }
    }

    /// Whether both curves have the same grid and the same gaps, and so share a factorisation.
    pub(crate) fn observed_like(&self, other: &Self) -> bool {
        let gaps = self.values.iter().zip(other.values);
        same_times(self.times, other.times)
            && gaps.fold(true, |same, (a, b)| same & (a.is_nan() == b.is_nan()))
    }

    fn check(&self, basis: &Basis, index: usize) -> Result<(), Error> {
        if self.times.len() != self.values.len() {
            return Err(Error::Length(index));
        }
        if self
            .values
            .iter()
            .fold(false, |found, value| found | (value.abs() > LARGEST_VALUE))
        {
            return Err(Error::NotFinite(index));
        }
        let (start, end) = basis.range();
        let mut observed = (self.times.iter().zip(self.values))
            .filter(|(time, value)| (start..=end).contains(time) && !value.is_nan())
            .map(|(time, _)| time);
        match observed.next() {
            Some(first) if observed.any(|time| time != first) => Ok(()),
            _ => Err(Error::TooFewValues(index)),
        }
    }
}

fn same_times(a: &[f64], b: &[f64]) -> bool {
    std::ptr::eq(a, b) || a == b
}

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
    (coordinates
        .par_chunks_mut(BATCH * basis.size())
        .zip(curves.par_chunks(BATCH)))
    .try_for_each(|(coordinates, batch)| fit_batch(&space, batch, penalty, coordinates))?;
    Ok(Smoothed {
        curves: CurveSet::from_coordinates(space, coordinates)?,
        penalty,
    })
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
