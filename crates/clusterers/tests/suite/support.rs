use std::sync::Arc;

use clusterers::scores::Agreement;
use clusterers::{Clusterer, Clustering, CurveSet, Dataset, FitError, Settings};
use fda_core::{Basis, BasisKind, Space};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// The kinds to which a curve and its double are the same.
pub(crate) const IGNORING_SIZE: [&str; 2] = ["kshape", "aligned-kmeans"];

pub(crate) fn kinds_that_see_size() -> Vec<&'static str> {
    let mut kinds = clusterers::kinds();
    kinds.retain(|kind| !IGNORING_SIZE.contains(kind));
    kinds
}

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

pub(crate) fn settings(options: &serde_json::Value) -> Settings {
    Settings::new(options.as_object().unwrap().clone())
}

/// A method as a config would ask for it.
pub(crate) fn configured(kind: &str, options: serde_json::Value) -> Box<dyn Clusterer> {
    let mut settings = settings(&options);
    let method = clusterers::method(kind, &mut settings).unwrap();
    settings.refuse_unknown(&[]).unwrap();
    method
}

/// Noisy rises of one height at these times, with a gain that varies by 5%.
pub(crate) fn rising(midpoints: impl IntoIterator<Item = f64>) -> Vec<Vec<f64>> {
    let mut normal = normals(5);
    let curve = |midpoint: f64| {
        let gain = 1.0 + 0.05 * normal();
        let value = |t: &f64| gain / (1.0 + (midpoint - t).exp()) + 0.01 * normal();
        times().iter().map(value).collect()
    };
    midpoints.into_iter().map(curve).collect()
}

pub(crate) fn smoothed(rows: &[Vec<f64>]) -> CurveSet {
    CurveSet::from_rows(&times(), rows).unwrap()
}
