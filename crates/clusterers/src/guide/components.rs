//! A curve's scores on the leading principal components of some aspect of all curves.

use std::sync::Arc;

use fda_core::{CurveSet, Fpca, Space, dot};
use serde::{Deserialize, Serialize};

use crate::error::FitError;

const MAX_COMPONENTS: usize = 10;
/// A component with less than this share of the curves' mean square holds only rounding.
const ROUNDING: f64 = 1e-18;
/// Nor can the eigensolver resolve one with less than this share of the first's variance.
const RESOLUTION: f64 = 1e-13;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Components {
    mean: Vec<f64>,
    directions: Vec<Vec<f64>>,
    /// Their standard deviations, descending.
    pub(super) spreads: Vec<f64>,
}

impl Components {
    /// There are none if the rows are all alike.
    pub(super) fn of(space: &Arc<Space>, rows: Vec<f64>) -> Result<Option<Self>, FitError> {
        let curves = CurveSet::from_coordinates(Arc::clone(space), rows)?;
        let fpca = Fpca::new(&curves)?;
        let variances = fpca.variances();
        let least = (ROUNDING * dot(fpca.mean(), fpca.mean())).max(RESOLUTION * variances[0]);
        let real = variances
            .iter()
            .take(MAX_COMPONENTS)
            .take_while(|&&own| own > least);
        let spreads: Vec<f64> = real.map(|variance| variance.sqrt()).collect();
        Ok((!spreads.is_empty()).then(|| Self {
            mean: fpca.mean().to_vec(),
            directions: fpca.components()[..spreads.len()].to_vec(),
            spreads,
        }))
    }

    /// Each has the variance 1.
    pub(super) fn scores(&self, row: &[f64]) -> Vec<f64> {
        let centred: Vec<f64> = row
            .iter()
            .zip(&self.mean)
            .map(|(z, mean)| z - mean)
            .collect();
        let pairs = self.directions.iter().zip(&self.spreads);
        pairs
            .map(|(direction, spread)| dot(&centred, direction) / spread)
            .collect()
    }

    pub(super) fn fits(&self, dimension: usize) -> bool {
        let mut functions = self.directions.iter().chain([&self.mean]);
        functions.all(|function| function.len() == dimension)
            && self.directions.len() == self.spreads.len()
            && self.spreads.iter().all(|&spread| spread > 0.0)
    }
}
