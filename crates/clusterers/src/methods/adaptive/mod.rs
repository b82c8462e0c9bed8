//! K-Models with a direction that is learnt. `docs/methods.md` gives the reasoning in full.

mod evidence;
mod search;

use std::ops::RangeInclusive;

use fda_core::{Fpca, dot};
use search::{Projection, Search};

use super::kmodels::KModels;
use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, ordered_levels};
use crate::dataset::Dataset;
use crate::effect::{Scale, Scorer};
use crate::error::{FitError, OptionError};
use crate::kernels::{add_scaled, buffer, cluster_means, label_by_cuts, normalise};
use crate::line::OptimalLevels;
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

    /// The levels along a direction in the whitened components.
    fn levels(
        &self,
        data: &Dataset<'_>,
        axes: &[Vec<f64>],
        found: &Projection,
    ) -> Result<Clustering, FitError> {
        let points = data.centred();
        let k = found.sizes.len();
        let mut filter = vec![0.0; points.dimension()];
        for (&weight, axis) in found.direction.iter().zip(axes) {
            add_scaled(&mut filter, weight, axis);
        }

        // The filter also cancels nuisance variation, so it is not the effect. That is the
        // regression of the curves on their level's mean score.
        let mut scores = buffer(0.0, points.stride());
        let mut centres = vec![0.0; k];
        points.project(&filter, &mut scores);
        cluster_means(&scores, &found.labels, &found.sizes, &mut centres);
        scores
            .iter_mut()
            .zip(&found.labels)
            .for_each(|(score, &label)| *score = centres[label]);
        let mut effect = vec![0.0; points.dimension()];
        points.weighted_sum(&scores, &mut effect);
        normalise(&mut effect);
        // A curve that gains one unit of the effect then gains one unit of score.
        let gain = dot(&filter, &effect);
        filter.iter_mut().for_each(|entry| *entry /= gain);

        let scorer = Scorer::new(data, filter, self.scale);
        let scores: Vec<f64> = data
            .curves()
            .iter()
            .map(|curve| scorer.score(curve))
            .collect();
        let mut labels = vec![0; points.count()];
        label_by_cuts(
            &scores,
            &OptimalLevels::new(&scores, k, 1)?.cuts(),
            &mut labels,
        );
        ordered_levels(data, labels, k, effect, scorer)
    }
}

impl Clusterer for AdaptiveKModels {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let axes = self.whitening(data.fpca()?, data.curves().count());
        let whitened = data.scores_on(&axes);
        let projections = Search::new(&whitened, k, seed).best_for_each_dimension()?;
        let (adaptation, accepted) =
            evidence::weigh(&whitened, data.fpca()?.variances(), &projections);
        let mut clustering = match accepted {
            Some(found) => self.levels(data, &axes, found)?,
            None => KModels::default()
                .with_scale(self.scale)
                .cluster(data, k, seed)?,
        };
        clustering.adaptation = Some(adaptation);
        Ok(clustering)
    }
}
