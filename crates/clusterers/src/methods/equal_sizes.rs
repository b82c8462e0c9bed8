use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, levels_along_path, ordered_levels};
use crate::dataset::Dataset;
use crate::error::FitError;
use crate::line::equal_labels;

/// The option `sizes = "equal"`: an ordered method's scores, cut into levels of equal size.
pub(super) struct EqualSizes(pub(super) Box<dyn Clusterer>);

impl Clusterer for EqualSizes {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        let mut found = self.0.cluster(data, k, seed)?;
        let recut = match (found.effect.take(), found.path.take()) {
            (Some(effect), _) => {
                let labels = equal_labels(&effect.scores, k)?;
                ordered_levels(data, labels, k, effect.direction, effect.scorer)?
            }
            (None, Some(path)) => levels_along_path(equal_labels(path.scores(), k)?, k, path)?,
            (None, None) => return Err(FitError::TooFewScores(k)),
        };
        Ok(recut.with_account_of(found))
    }
}
