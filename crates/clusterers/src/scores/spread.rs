//! Spread between and within clusters.

use fda_core::dot;

use crate::dataset::Dataset;
use crate::error::FitError;
use crate::kernels::{Points, cluster_means, squared_distance, vectorised};
use crate::labels::checked_sizes;

/// Skewed scores with no gap at all can reach a separation of 4 when cut in two. This one is
/// clearly beyond that.
pub(crate) const CLEAR_SEPARATION: f64 = 5.0;

/// The between-cluster over the within-cluster sum of squares, in L². It is infinite when every
/// cluster holds copies of one curve.
pub fn bss_wss(data: &Dataset<'_>, labels: &[usize]) -> Result<f64, FitError> {
    let points = data.centred();
    let sizes = checked_sizes(labels, points.count())?;
    Ok(between_squares(points, labels, &sizes) / within_squares(points, labels, &sizes))
}

pub(crate) fn within_squares(points: &Points, labels: &[usize], sizes: &[usize]) -> f64 {
    let centres = points.cluster_centres(labels, sizes);
    let mut within = 0.0;
    vectorised!(for (curve, label) in labels.iter().enumerate() {
        within += squared_distance(points.row(curve), &centres[label * points.dimension()..]);
    });
    within
}

/// The between-cluster sum of squares of centred points.
pub(crate) fn between_squares(centred: &Points, labels: &[usize], sizes: &[usize]) -> f64 {
    let centres = centred.cluster_centres(labels, sizes);
    centres
        .chunks_exact(centred.dimension())
        .zip(sizes)
        .map(|(centre, &size)| size as f64 * dot(centre, centre))
        .sum()
}

/// For each pair of neighbouring levels, the gap between their mean scores over the root mean
/// square of their standard deviations. One bell curve cut in two gives 2.65, and evenly spread
/// scores give 3.46, so real levels give more.
///
/// ```
/// let gaps = clusterers::scores::separations(&[0.0, 2.0, 10.0, 12.0], &[0, 0, 1, 1])?;
/// assert_eq!(gaps, [10.0]);
/// # Ok::<(), clusterers::FitError>(())
/// ```
pub fn separations(scores: &[f64], labels: &[usize]) -> Result<Vec<f64>, FitError> {
    Ok(LevelSpreads::new(scores, labels)?.separations())
}

/// Each level's size, and the mean and the variance of its scores.
pub(crate) struct LevelSpreads {
    pub(crate) sizes: Vec<usize>,
    pub(crate) means: Vec<f64>,
    pub(crate) variances: Vec<f64>,
}

impl LevelSpreads {
    pub(crate) fn new(scores: &[f64], labels: &[usize]) -> Result<Self, FitError> {
        let sizes = checked_sizes(labels, scores.len())?;
        let mut means = vec![0.0; sizes.len()];
        let mut variances = vec![0.0; sizes.len()];
        cluster_means(scores, labels, &sizes, &mut means);
        for (score, &label) in scores.iter().zip(labels) {
            variances[label] += (score - means[label]).powi(2) / sizes[label] as f64;
        }
        Ok(Self {
            sizes,
            means,
            variances,
        })
    }

    /// See [`separations`].
    pub(crate) fn separations(&self) -> Vec<f64> {
        let pairs = self.means.windows(2).zip(self.variances.windows(2));
        pairs
            .map(|(m, v)| (m[1] - m[0]).abs() / v[0].midpoint(v[1]).sqrt())
            .collect()
    }
}
