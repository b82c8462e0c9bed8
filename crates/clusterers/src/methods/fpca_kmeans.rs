use std::ops::RangeInclusive;

use super::kmeans::{KMeans, Solution};
use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::{FitError, OptionError};
use crate::kernels::add_scaled;
use crate::settings::{Settings, within};

const DEFAULT_VARIANCE: f64 = 0.95;
const VARIANCE: RangeInclusive<f64> = 0.01..=1.0;

/// k-means on the scores of the fewest principal components that hold a share of the variance.
#[derive(Debug, Clone, PartialEq)]
pub struct FpcaKMeans {
    variance: f64,
    kmeans: KMeans,
}

impl Default for FpcaKMeans {
    fn default() -> Self {
        Self {
            variance: DEFAULT_VARIANCE,
            kmeans: KMeans::default(),
        }
    }
}

impl FpcaKMeans {
    /// Sets the share of the variance that the components must hold.
    pub fn with_variance(self, variance: f64) -> Result<Self, OptionError> {
        Ok(Self {
            variance: within("variance", variance, VARIANCE)?,
            ..self
        })
    }

    /// Sets the number of starts.
    pub fn with_starts(self, starts: usize) -> Result<Self, OptionError> {
        Ok(Self {
            kmeans: self.kmeans.with_starts(starts)?,
            ..self
        })
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        let variance = settings.number("variance", DEFAULT_VARIANCE, VARIANCE)?;
        Ok(Self {
            variance,
            kmeans: KMeans::from_settings(settings)?,
        })
    }
}

impl Clusterer for FpcaKMeans {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let fpca = data.fpca()?;
        let components = &fpca.components()[..fpca.components_for(self.variance)];
        let Solution {
            labels,
            centres,
            objective,
        } = self
            .kmeans
            .solve(&data.scores_on(components), k, seed)
            .map_err(|_| FitError::TooFewScores(k))?;
        // The centres lie in the components' span, so the nearest in L² is the nearest by scores.
        let as_curve = |scores: &Vec<f64>| {
            let mut curve = data.mean().to_vec();
            for (&score, component) in scores.iter().zip(components) {
                add_scaled(&mut curve, score, component);
            }
            curve
        };
        Clustering::around(labels, centres.iter().map(as_curve).collect(), objective)
    }
}
