use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, ordered_levels};
use crate::dataset::Dataset;
use crate::derivative::Derivative;
use crate::effect::{Axis, Scorer};
use crate::error::FitError;

/// The option `derivative = 1`: a method on the curves' slopes, with its result restated for the
/// curves themselves. So effects are in the curves' own units, and rules take plain curves.
pub(super) struct OnSlopes(pub(super) Box<dyn Clusterer>);

impl Clusterer for OnSlopes {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let mut found = self.0.cluster(&data.slopes()?, k, seed)?;
        let derivative = Derivative::new(data.curves().space());
        if let Some(effect) = &found.effect {
            let filter = derivative.pull_back(effect.scorer.filter());
            let axis = Axis::regressed(data, filter, &found.labels, &found.sizes());
            let scorer = Scorer::new(data, axis.filter, effect.scorer.scale());
            let restated = ordered_levels(data, found.labels.clone(), k, axis.direction, scorer)?;
            return Ok(restated.with_notes_of(found));
        }
        if let Some(path) = &mut found.path {
            path.differentiate_first();
            if path.points_backwards(data) {
                found.reverse();
            }
        } else if let Some(guidance) = &mut found.guidance {
            guidance.differentiate_first();
        } else {
            found.rule = found.rule.map(|rule| rule.on_slopes(derivative));
        }
        Ok(found)
    }
}
