use clusterers::{Candidate, Clusterer, Dataset, KModels, PathKModels, choose_k};

use crate::support::{agreement, as_curves, cluster, normals, rising, saturating, smoothed, times};

fn levels(count: usize, k: usize) -> Vec<usize> {
    (0..count).map(|i| i % k).collect()
}

fn in_timing(truth: &[usize], step: f64) -> Vec<Vec<f64>> {
    rising(truth.iter().map(|&level| 5.0 + step * level as f64))
}

fn correlation(method: &dyn Clusterer, rows: &[Vec<f64>], truth: &[usize], k: usize) -> f64 {
    let labels = cluster(method, rows, k).unwrap().labels;
    agreement(truth, &labels[..truth.len()]).correlation()
}

#[test]
fn a_moving_peak_is_ordered_where_a_straight_line_folds_back() {
    let truth = levels(96, 8);
    let mut normal = normals(1);
    let peak = |&level: &usize| {
        let top = 7.0 + 2.0 * level as f64 + 0.4 * normal();
        let value = |t: &f64| (-(t - top).powi(2) / 12.0).exp() + 0.01 * normal();
        times().iter().map(value).collect()
    };
    let rows: Vec<Vec<f64>> = truth.iter().map(peak).collect();
    let is_monotone = |method: &dyn Clusterer| {
        let found = cluster(method, &rows, 4).unwrap();
        let total = |level| found.scores().unwrap().iter().skip(level).step_by(8).sum();
        let totals: Vec<f64> = (0..8).map(total).collect();
        totals.is_sorted() || totals.iter().rev().is_sorted()
    };
    assert!(is_monotone(&PathKModels::default()));
    assert!(!is_monotone(&KModels::default()));
}

/// Such a peak's slope is less like its neighbour's than like a far one's.
#[test]
fn separate_groups_of_a_moving_peak_keep_their_order() {
    let truth = levels(80, 4);
    for seed in 0..10 {
        let mut normal = normals(seed);
        let peak = |&level: &usize| {
            let top = 6.0 + 6.0 * level as f64 + 0.4 * normal();
            let gain = 1.0 + 0.1 * normal();
            let value = |t: &f64| gain * (-(t - top).powi(2) / 12.0).exp() + 0.01 * normal();
            times().iter().map(value).collect()
        };
        let rows: Vec<Vec<f64>> = truth.iter().map(peak).collect();
        let labels = cluster(&PathKModels::default(), &rows, 4).unwrap().labels;
        let reversed: Vec<usize> = labels.iter().map(|label| 3 - label).collect();
        assert!(labels == truth || reversed == truth, "seed {seed}");
    }
}

/// The slopes of such noise are largest at the two ends, and so have a slower mode than the levels.
#[test]
fn noise_in_the_slopes_does_not_take_over_the_path() {
    for count in [60, 200] {
        let truth = levels(count, 4);
        let mut normal = normals(1);
        let curve = |&level: &usize| (0..20).map(|_| 0.6 * level as f64 + normal()).collect();
        let curves = as_curves(&truth.iter().map(curve).collect::<Vec<_>>());
        let found = PathKModels::default().cluster(&Dataset::new(&curves), 4, 0);
        let correlation = agreement(&truth, &found.unwrap().labels).correlation();
        assert!(correlation > 0.85, "{count} curves: {correlation}");
    }
}

#[test]
fn twelve_curves_and_distant_groups_keep_their_order() {
    for count in [12, 200] {
        let truth = levels(count, 4);
        assert_eq!(
            correlation(&PathKModels::default(), &in_timing(&truth, 6.0), &truth, 4),
            1.0
        );
    }
}

/// Some have more curves than a curve has neighbours, and some fewer.
#[test]
fn tight_groups_of_unlike_sizes_keep_their_order() {
    for sizes in [[5, 5, 4, 4], [7, 5, 4, 2], [10, 8, 6, 4]] {
        let truth: Vec<usize> = (0..4).flat_map(|level| vec![level; sizes[level]]).collect();
        let heights = truth.iter().map(|&level| 1.0 + level as f64);
        let found = correlation(
            &PathKModels::default(),
            &saturating(heights, 0.02),
            &truth,
            4,
        );
        assert!(found > 1.0 - 1e-12, "{sizes:?}: {found}");
    }
}

#[test]
fn copies_and_the_order_of_the_rows_change_no_score() {
    let curves = smoothed(&in_timing(&levels(40, 4), 2.0));
    let drawn: Vec<usize> = (0..40).rev().chain([3; 20]).collect();
    let scores = |curves| {
        let found = PathKModels::default()
            .cluster(&Dataset::new(curves), 4, 0)
            .unwrap();
        found.scores().unwrap().to_vec()
    };
    let resample = curves.select(&drawn).unwrap();
    let original = scores(&curves);
    for (score, &source) in scores(&resample).iter().zip(&drawn) {
        assert!((score.abs() - original[source].abs()).abs() < 1e-8);
    }
}

#[test]
fn a_pair_of_outliers_does_not_take_over_the_path() {
    let truth = levels(80, 4);
    let mut rows = rising(
        truth
            .iter()
            .zip(0..)
            .map(|(&level, i)| 10.0 + level as f64 + 0.005 * f64::from(i)),
    );
    for height in [3.0, 3.01] {
        rows.push(times().iter().map(|t| height * (t / 3.0).sin()).collect());
    }
    assert!(correlation(&PathKModels::default(), &rows, &truth, 4) > 0.95);
}

#[test]
fn new_curves_fall_in_their_place_and_far_ones_get_a_score() {
    let truth = levels(1000, 4);
    let rows = in_timing(&truth, 3.0);
    let curves = smoothed(&rows);
    let fitted = curves.select(&(0..600).collect::<Vec<_>>()).unwrap();
    let found = PathKModels::default()
        .cluster(&Dataset::new(&fitted), 4, 0)
        .unwrap();
    let classifier = found.classifier().unwrap();
    let labels: Vec<usize> = curves
        .iter()
        .map(|curve| classifier.classify(curve).0)
        .collect();
    assert_eq!(agreement(&truth, &labels).correlation(), 1.0);
    assert!(
        classifier
            .classify(&vec![1e100; curves.dimension()])
            .1
            .is_finite()
    );
}

#[test]
fn the_path_chooses_k_keeps_its_order_and_shows_its_shape() {
    let curves = smoothed(&in_timing(&levels(100, 5), 3.0));
    let data = Dataset::new(&curves);
    let candidate =
        |k| Candidate::new(&data, PathKModels::default().cluster(&data, k, 0).unwrap()).unwrap();
    let candidates: Vec<_> = (2..=7).map(candidate).collect();
    let chosen = &candidates[choose_k(&candidates).unwrap().index];
    assert_eq!(chosen.clustering.k, 5);
    assert!(chosen.separation.unwrap() > 5.0);

    let mut found = chosen.clustering.clone();
    found.order_along_first_component(&data).unwrap();
    assert_eq!(found, chosen.clustering);

    let waypoints = found.path.unwrap().waypoints(&data, 5);
    let midway = |curve: &[f64]| curves.space().evaluate(curve, &[11.0])[0];
    let heights: Vec<f64> = waypoints
        .iter()
        .map(|waypoint| midway(&waypoint.curve))
        .collect();
    assert!(waypoints.is_sorted_by_key(|waypoint| waypoint.score));
    assert!(heights.is_sorted() || heights.iter().rev().is_sorted());
    assert!((heights[0] - heights[4]).abs() > 0.8);
}
