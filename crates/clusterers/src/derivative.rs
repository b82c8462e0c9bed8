use fda_core::{CurveSet, Space};
use serde::{Deserialize, Serialize};

use crate::error::FitError;
use crate::kernels::{Points, add_scaled, buffer, squared_distance};

/// Slopes that differ by less than this share of the curves' size differ by rounding alone.
const ROUNDING: f64 = 1e-9;

/// The linear map from a curve to its slopes, with time mapped to [0, 1].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Derivative(Points);

impl Derivative {
    pub(crate) fn new(space: &Space) -> Self {
        Self(Points::new(space.derivative().concat(), space.dimension()))
    }

    pub(crate) fn fits(&self, dimension: usize) -> bool {
        self.0.count() == dimension && self.0.dimension() == dimension
    }

    pub(crate) fn of(&self, curve: &[f64]) -> Vec<f64> {
        let mut slopes = buffer(0.0, self.0.stride());
        self.0.project(curve, &mut slopes);
        slopes[..self.0.count()].to_vec()
    }

    /// Every curve's slopes, unless they are all the same.
    pub(crate) fn of_all(&self, curves: &CurveSet) -> Result<CurveSet, FitError> {
        let coordinates = curves.iter().flat_map(|curve| self.of(curve)).collect();
        let slopes = CurveSet::from_coordinates(curves.space().clone(), coordinates)?;
        let differs = |(slope, curve): (&[f64], &[f64])| {
            let size =
                fda_core::dot(curve, curve) + fda_core::dot(curves.curve(0), curves.curve(0));
            squared_distance(slope, slopes.curve(0)) > ROUNDING * ROUNDING * size
        };
        if slopes.iter().zip(curves.iter()).any(differs) {
            Ok(slopes)
        } else {
            Err(FitError::SameSlopes)
        }
    }

    /// The filter that gives a curve the score which `filter` gives its slopes.
    pub(crate) fn pull_back(&self, filter: &[f64]) -> Vec<f64> {
        let mut pulled = vec![0.0; filter.len()];
        for (row, &weight) in self.0.iter().zip(filter) {
            add_scaled(&mut pulled, weight, row);
        }
        pulled
    }
}
