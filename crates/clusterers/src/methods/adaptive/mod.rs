//! K-Models with a direction that is learnt. `docs/methods.md` has an outline.

mod evidence;
mod search;

use std::ops::RangeInclusive;

pub(super) use evidence::{SMALLEST_LEVEL, evidence_of_gaps};
use fda_core::Fpca;
use search::Search;

use super::kmodels::KModels;
use crate::adaptation::Adaptation;
use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, levels_along_axis};
use crate::dataset::Dataset;
use crate::effect::{Axis, Scale};
use crate::error::{FitError, OptionError};
use crate::kernels::add_scaled;
use crate::settings::{Settings, within};

const DEFAULT_COMPONENTS: usize = 10;
const COMPONENTS: RangeInclusive<usize> = 1..=50;
/// With fewer curves than this per component, a direction can be bent to fit any labels.
const CURVES_PER_COMPONENT: usize = 10;

/// K-Models for an effect that is not the largest source of variance.
///
/// It searches the leading principal components for the direction whose levels leave the least
/// share of variance within them. It takes that direction only on strong evidence that the levels
/// are real, and otherwise gives the result of [`KModels`]. [`Clustering::adaptation`] says which.
#[derive(Debug, Clone, PartialEq)]
pub struct AdaptiveKModels {
    components: usize,
    scale: Scale,
}

impl Default for AdaptiveKModels {
    fn default() -> Self {
        Self {
            components: DEFAULT_COMPONENTS,
            scale: Scale::Linear,
        }
    }
}

impl AdaptiveKModels {
    /// Sets the most principal components to search.
    pub fn with_components(self, components: usize) -> Result<Self, OptionError> {
        Ok(Self {
            components: within("components", components, COMPONENTS)?,
            ..self
        })
    }

    /// Sets the scale on which levels are cut. The search is always linear.
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        Ok(Self {
            components: settings.count("components", DEFAULT_COMPONENTS, COMPONENTS)?,
            scale: settings.choice("scale", &Scale::NAMES)?,
        })
    }

    /// The leading components, scaled so that the scores on each have variance 1.
    fn whitening(&self, fpca: &Fpca, count: usize) -> Vec<Vec<f64>> {
        let floor = 1e-12 * fpca.variances()[0];
        fpca.components()
            .iter()
            .zip(fpca.variances())
            .take(self.components.min(count / CURVES_PER_COMPONENT).max(1))
            .take_while(|(_, variance)| **variance >= floor)
            .map(|(component, variance)| {
                let sd = (variance * (count - 1) as f64 / count as f64).sqrt();
                component.iter().map(|entry| entry / sd).collect()
            })
            .collect()
    }

    /// The verdict on `k` levels, and the axis if it is to leave the first component.
    pub(super) fn search(
        &self,
        data: &Dataset<'_>,
        k: usize,
        seed: u64,
    ) -> Result<(Adaptation, Option<Axis>), FitError> {
        let fpca = data.fpca()?;
        let components = self.whitening(fpca, data.curves().count());
        let whitened = data.scores_on(&components);
        let projections = Search::new(&whitened, k, seed).best_for_each_dimension()?;
        let (adaptation, accepted) = evidence::weigh(&whitened, fpca.variances(), &projections);
        let axis = accepted.map(|found| {
            let mut filter = vec![0.0; data.curves().dimension()];
            for (&weight, component) in found.direction.iter().zip(&components) {
                add_scaled(&mut filter, weight, component);
            }
            Axis::regressed(data, filter, &found.labels, &found.sizes)
        });
        Ok((adaptation, axis))
    }
}

impl Clusterer for AdaptiveKModels {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let (adaptation, axis) = self.search(data, k, seed)?;
        let mut clustering = match axis {
            Some(axis) => levels_along_axis(data, axis, self.scale, k)?,
            None => KModels::default()
                .with_scale(self.scale)
                .cluster(data, k, seed)?,
        };
        clustering.adaptation = Some(adaptation);
        Ok(clustering)
    }
}
