use std::sync::Arc;

use clusterers::scores::Agreement;
use clusterers::{Clusterer, Clustering, CurveSet, Dataset, FitError};
use fda_core::{Basis, BasisKind, Space};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Points as curves whose L² distances are the points' own.
pub(crate) fn as_curves(points: &[Vec<f64>]) -> CurveSet {
    let basis = Basis::new(BasisKind::BSpline, 0.0, 1.0, points[0].len()).unwrap();
    CurveSet::from_coordinates(Arc::new(Space::new(basis).unwrap()), points.concat()).unwrap()
}

/// Standard normal numbers.
pub(crate) fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    move || rng.sample(StandardNormal)
}

pub(crate) fn times() -> Vec<f64> {
    (0..30).map(f64::from).collect()
}

/// Noisy saturation curves of these heights, at [`times`].
pub(crate) fn saturating(heights: impl IntoIterator<Item = f64>, noise: f64) -> Vec<Vec<f64>> {
    let mut normal = normals(1);
    let curve = |height| {
        times()
            .iter()
            .map(|t| height * t / (t + 5.0) + noise * normal())
            .collect()
    };
    heights.into_iter().map(curve).collect()
}

pub(crate) fn cluster(
    method: &dyn Clusterer,
    rows: &[Vec<f64>],
    k: usize,
) -> Result<Clustering, FitError> {
    method.cluster(&Dataset::new(&CurveSet::from_rows(&times(), rows)?), k, 7)
}

pub(crate) fn agreement(truth: &[usize], labels: &[usize]) -> Agreement {
    let levels = |labels: &[usize]| labels.iter().map(|&label| label as f64).collect::<Vec<_>>();
    Agreement::new(&levels(truth), &levels(labels)).unwrap()
}
