use std::sync::OnceLock;

use fda_core::{CurveSet, Fpca};

use crate::error::FitError;
use crate::kernels::{Distances, Points, buffer};

/// Above this many curves, time in n² is too long, and [`Pam`](crate::Pam) and the L²
/// [`silhouettes`](crate::scores::silhouettes) use samples.
pub const MOST_EXACT_CURVES: usize = 10_000;

/// Curves, with the work that methods and scores share: fPCA and distances are computed on first
/// use, and once.
#[derive(Debug)]
pub struct Dataset<'a> {
    curves: &'a CurveSet,
    mean: Vec<f64>,
    centred: Points,
    fpca: OnceLock<Result<Fpca, fda_core::Error>>,
    distances: OnceLock<Distances>,
}

impl<'a> Dataset<'a> {
    /// Prepares curves for clustering.
    pub fn new(curves: &'a CurveSet) -> Self {
        let mean = curves.mean();
        let mut rows = Vec::with_capacity(curves.count() * curves.dimension());
        for curve in curves.iter() {
            rows.extend(curve.iter().zip(&mean).map(|(z, mean)| z - mean));
        }
        let centred = Points::new(rows, curves.dimension());
        Self {
            curves,
            mean,
            centred,
            fpca: OnceLock::new(),
            distances: OnceLock::new(),
        }
    }

    /// The curves.
    pub fn curves(&self) -> &'a CurveSet {
        self.curves
    }

    /// The curves' principal components.
    pub fn fpca(&self) -> Result<&Fpca, FitError> {
        let fpca = self.fpca.get_or_init(|| Fpca::new(self.curves));
        fpca.as_ref().map_err(|error| error.clone().into())
    }

    pub(crate) fn mean(&self) -> &[f64] {
        &self.mean
    }

    pub(crate) fn centred(&self) -> &Points {
        &self.centred
    }

    /// A centred curve with the mean put back.
    pub(crate) fn uncentre(&self, centred: &[f64]) -> Vec<f64> {
        centred
            .iter()
            .zip(&self.mean)
            .map(|(z, mean)| z + mean)
            .collect()
    }

    pub(crate) fn distances(&self) -> &Distances {
        self.distances.get_or_init(|| Distances::new(&self.centred))
    }

    /// The centred curves' scores on some directions, as points.
    pub(crate) fn scores_on(&self, directions: &[Vec<f64>]) -> Points {
        let mut scores = buffer(0.0, self.centred.stride());
        let mut rows = vec![0.0; self.centred.count() * directions.len()];
        for (j, direction) in directions.iter().enumerate() {
            self.centred.project(direction, &mut scores);
            for (row, score) in rows.chunks_exact_mut(directions.len()).zip(scores.iter()) {
                row[j] = *score;
            }
        }
        Points::new(rows, directions.len())
    }
}
