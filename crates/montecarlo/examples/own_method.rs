//! Compares a method of your own with k-means, with no config file and no folder.

use clusterers::{Clusterer, Clustering, Dataset, FitError};
use montecarlo::{Metric, Run, Study};
use serde_json::json;

/// Cuts the curves into levels of equal size, by their norms.
struct ByNorm;

impl Clusterer for ByNorm {
    fn cluster(&self, data: &Dataset<'_>, k: usize, _seed: u64) -> Result<Clustering, FitError> {
        let norms: Vec<f64> = data.curves().iter().map(|z| fda_core::dot(z, z)).collect();
        let rank = |norm: &f64| norms.iter().filter(|other| *other < norm).count();
        let labels = norms.iter().map(|norm| rank(norm) * k / norms.len());
        Clustering::from_labels(labels.collect(), k, true)
    }
}

fn main() -> Result<(), montecarlo::Error> {
    let study = Study::builder()
        .set("replicates", 5)
        .data(json!({"q": 0.025}))
        .method(json!({"kind": "kmeans"}))
        .clusterer("by-norm", "version 1", ByNorm)
        .build()?;
    let results = Run::new(&study).finish()?;
    for (method, entry) in results.manifest().methods.iter().enumerate() {
        for (replicate, row) in results.rows(0, method) {
            let ari = row.value(Metric::Ari).unwrap_or(f64::NAN);
            println!("{}, replicate {replicate}: ARI {ari:.3}", entry.name);
        }
    }
    Ok(())
}
