use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, levels_along_path};
use crate::dataset::Dataset;
use crate::error::FitError;
use crate::line::optimal_labels;
use crate::path::Path;

/// Ordered levels along a curved path, for doses that move timing and shape as well as size.
///
/// The result has a [`Path`] in place of an effect, and does not depend on the seed.
///
/// ```
/// use clusterers::{Clusterer, CurveSet, Dataset, PathKModels};
///
/// let times: Vec<f64> = (0..40).map(f64::from).collect();
/// let rise = |midpoint: f64| -> Vec<f64> {
///     times.iter().map(|t| midpoint.sqrt() / (1.0 + (midpoint - t).exp())).collect()
/// };
/// let rows = [20.0, 10.2, 30.1, 9.9, 29.8, 20.3].map(rise);
///
/// let curves = CurveSet::from_rows(&times, &rows)?;
/// let levels = PathKModels::default().cluster(&Dataset::new(&curves), 3, 0)?;
/// assert_eq!(levels.labels, [1, 0, 2, 0, 2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PathKModels;

impl Clusterer for PathKModels {
    fn cluster(&self, data: &Dataset<'_>, k: usize, _seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let path = Path::through(data)?;
        levels_along_path(optimal_labels(path.scores(), k)?, k, Path::clone(&path))
    }
}
