use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::FitError;

/// A way to sort curves into clusters.
pub trait Clusterer: Send + Sync {
    /// Exactly `k` clusters, none of them empty. The same seed gives the same result.
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError>;
}
