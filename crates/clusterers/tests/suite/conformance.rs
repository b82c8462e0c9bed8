//! What every method must do. A newly registered method is covered without a change here.

use clusterers::{Classifier, Clusterer, CurveSet, Dataset, FitError};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::support::{
    IGNORING_SIZE, agreement, as_curves, cluster, kinds_that_see_size, normals, saturating,
    settings, times,
};

/// Every kind with its defaults, and with each variant below that it knows.
fn for_each_method(check: impl Fn(&dyn Clusterer)) {
    for_each_method_on_values(&check);
    for_each_kind(&json!({"derivative": 1}), &check);
    for_each_kind(&json!({"derivative": 1, "scale": "log"}), &check);
}

fn for_each_method_on_values(check: impl Fn(&dyn Clusterer)) {
    for options in [
        json!({}),
        json!({"init": "random"}),
        json!({"scale": "log"}),
    ] {
        for_each_kind(&options, &check);
    }
}

/// Levels of equal size are right only for some data, but must keep every other promise.
pub(crate) fn for_each_method_with_any_sizes(check: impl Fn(&dyn Clusterer)) {
    for_each_method(&check);
    for_each_kind(&json!({"sizes": "equal"}), &check);
    for_each_kind(&json!({"sizes": "equal", "derivative": 1}), &check);
}

/// With those that ignore size too, which cannot find levels of height.
fn for_each_method_at_all(check: impl Fn(&dyn Clusterer)) {
    for_each_method_with_any_sizes(&check);
    for options in [
        json!({}),
        json!({"derivative": 1}),
        json!({"distance": "l2"}),
    ] {
        for_each_of(IGNORING_SIZE.into(), &options, &check);
    }
}

fn for_each_kind(options: &serde_json::Value, check: impl Fn(&dyn Clusterer)) {
    for_each_of(kinds_that_see_size(), options, check);
}

fn for_each_of(kinds: Vec<&str>, options: &serde_json::Value, check: impl Fn(&dyn Clusterer)) {
    for kind in kinds {
        let mut options = options.clone();
        // These promises hold for any number of starts and points, and fewer are far quicker.
        if clusterers::aligns(kind) {
            options["starts"] = 2.into();
        }
        if kind == "dtw-kmeans" {
            options["points"] = 30.into();
        }
        let mut settings = settings(&options);
        let method = clusterers::method(kind, &mut settings).unwrap();
        if settings.refuse_unknown(&[]).is_ok() {
            println!("{kind} {options}");
            check(method.as_ref());
        }
    }
}

fn overlapping() -> Vec<Vec<f64>> {
    let mut normal = normals(2);
    saturating((0..60).map(|i| f64::from(2 + i % 4) + 0.4 * normal()), 0.3)
}

#[test]
fn the_same_seed_gives_the_same_result() {
    for_each_method_at_all(|method| {
        assert_eq!(
            cluster(method, &overlapping(), 4).unwrap(),
            cluster(method, &overlapping(), 4).unwrap()
        );
    });
}

#[test]
fn clear_levels_are_found_even_with_missing_values() {
    let truth: Vec<usize> = (0..45).map(|i| i % 3).collect();
    let mut rows = saturating(truth.iter().map(|&level| 5.0 + 4.0 * level as f64), 0.1);
    rows.iter_mut()
        .enumerate()
        .for_each(|(i, row)| row[i % 30] = f64::NAN);
    for_each_method_with_any_sizes(|method| {
        let found = cluster(method, &rows, 3).unwrap();
        assert_eq!(agreement(&truth, &found.labels).ari(), 1.0);
        assert!(!found.ordered || found.labels == truth);
    });
}

/// No curve set holds a NaN, so the only ones that a method can meet are of its own making: 0/0
/// from a level without spread, or ∞ − ∞ from an overflow.
#[test]
fn no_result_holds_a_nan_however_degenerate_the_curves() {
    let copies = saturating([1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 3.0, 3.0, 3.0], 0.0);
    let mut with_outlier = overlapping();
    with_outlier[5].iter_mut().for_each(|y| *y *= 1e12);
    for rows in [copies, with_outlier, overlapping()] {
        for unit in [1e-60, 1.0, 1e60] {
            let scaled = |row: &Vec<f64>| row.iter().map(|y| y * unit).collect();
            let rows: Vec<Vec<f64>> = rows.iter().map(scaled).collect();
            for_each_method_at_all(|method| {
                let found = match cluster(method, &rows, 3) {
                    Err(FitError::TooFewShapes(3)) if rows.len() == 9 => return,
                    found => format!("{:?}", found.unwrap()),
                };
                assert!(!found.contains("NaN"), "at {unit}: {found}");
            });
        }
    }
}

#[test]
fn a_curve_of_nan_cannot_enter_a_curve_set() {
    let mut rows = overlapping();
    rows[5].fill(f64::NAN);
    let refusal = CurveSet::from_rows(&times(), &rows).unwrap_err();
    assert_eq!(refusal, fda_core::Error::TooFewValues(5));
    let space = as_curves(&[vec![0.0; 4]]).space().clone();
    assert!(CurveSet::from_coordinates(space, vec![0.0, f64::NAN, 0.0, 0.0]).is_err());
}

#[test]
fn duplicates_stay_together_and_do_not_count_as_distinct() {
    let truth = [0, 0, 0, 0, 0, 0, 0, 1, 2, 2];
    let rows = saturating(truth.map(|level| 1.0 + level as f64), 0.0);
    for_each_method_with_any_sizes(|method| {
        assert_eq!(
            agreement(&truth, &cluster(method, &rows, 3).unwrap().labels).ari(),
            1.0
        );
        assert_eq!(cluster(method, &rows, 4), Err(FitError::TooFewCurves(4)));
    });
}

#[test]
fn as_many_clusters_as_curves_gives_each_its_own() {
    let rows = &overlapping()[..5];
    for_each_method_at_all(|method| {
        assert_eq!(cluster(method, rows, 5).unwrap().sizes(), [1; 5]);
        assert_eq!(cluster(method, rows, 6), Err(FitError::TooFewCurves(6)));
        assert_eq!(
            cluster(method, rows, usize::MAX),
            Err(FitError::TooFewCurves(usize::MAX))
        );
        assert_eq!(cluster(method, rows, 0), Err(FitError::TooFewClusters));
    });
}

#[test]
fn constant_curves_are_sorted_by_height() {
    let rows = [5.0, 1.0, 5.1, 1.1].map(|height| vec![height; 30]);
    for_each_method_on_values(|method| {
        let found = cluster(method, &rows, 2).unwrap();
        assert_eq!(
            found.labels,
            if found.ordered {
                [1, 0, 1, 0]
            } else {
                [0, 1, 0, 1]
            }
        );
        assert_eq!(
            cluster(method, &vec![vec![3.0; 30]; 6], 2),
            Err(FitError::TooFewCurves(2))
        );
    });
}

#[test]
fn parallel_curves_have_no_slopes_to_cluster() {
    let shifted = |by: f64| times().iter().map(|t| by + t.sqrt()).collect();
    let rows: [Vec<f64>; 4] = [5.0, 1.0, 5.1, 1.1].map(shifted);
    for_each_kind(&json!({"derivative": 1}), |method| {
        assert_eq!(cluster(method, &rows, 2), Err(FitError::SameSlopes));
    });
}

#[test]
fn work_that_a_data_set_shares_changes_no_result() {
    let curves = CurveSet::from_rows(&times(), &overlapping()).unwrap();
    let shared = Dataset::new(&curves);
    for_each_method_at_all(|method| {
        method.cluster(&shared, 2, 1).unwrap().reverse();
        assert_eq!(
            method.cluster(&shared, 4, 7),
            method.cluster(&Dataset::new(&curves), 4, 7)
        );
    });
}

#[test]
fn the_units_of_signal_and_time_never_change_a_partition() {
    for_each_method_at_all(|method| {
        let labels = |signal: f64, time: f64| {
            let scaled = |row: &Vec<f64>| row.iter().map(|y| y * signal).collect::<Vec<_>>();
            let rows: Vec<_> = overlapping().iter().map(scaled).collect();
            let times: Vec<_> = times().iter().map(|t| (t + 100.0) * time).collect();
            let curves = CurveSet::from_rows(&times, &rows).unwrap();
            method.cluster(&Dataset::new(&curves), 5, 7).unwrap().labels
        };
        for (signal, time) in [(1e9, 1.0), (1e-9, 1.0), (1.0, 3600.0), (1.0, 1e-6)] {
            assert_eq!(labels(signal, time), labels(1.0, 1.0), "{signal} {time}");
        }
    });
}

#[test]
fn the_rule_gives_training_curves_their_labels_in_either_order() {
    let curves = CurveSet::from_rows(&times(), &overlapping()).unwrap();
    let data = Dataset::new(&curves);
    for_each_method_at_all(|method| {
        let mut found = method.cluster(&data, 4, 7).unwrap();
        found.order_along_first_component(&data).unwrap();
        for _ in 0..2 {
            let stored = serde_json::to_string(&found.classifier().unwrap()).unwrap();
            let classifier: Classifier = serde_json::from_str(&stored).unwrap();
            assert!(classifier.fits(curves.dimension(), 4));
            assert!(!classifier.fits(curves.dimension(), 3) && !classifier.fits(5, 4));
            let (labels, scores): (Vec<_>, Vec<_>) = curves
                .iter()
                .map(|curve| classifier.classify(curve))
                .unzip();
            assert_eq!(labels, found.labels);
            assert_eq!(scores, found.scores().unwrap());
            assert!(
                found
                    .effect
                    .iter()
                    .all(|effect| effect.amplitudes.is_sorted())
            );
            found.reverse();
        }
    });
}

#[test]
fn large_data_sets_are_clustered_without_a_distance_matrix() {
    let mut normal = normals(3);
    let truth: Vec<usize> = (0..10_500).map(|i| i % 3).collect();
    let point = |&level: &usize| {
        (0..4)
            .map(|_| 30.0 + 20.0 * level as f64 + normal())
            .collect()
    };
    let curves = as_curves(&truth.iter().map(point).collect::<Vec<_>>());
    let data = Dataset::new(&curves);
    for_each_method_on_values(|method| {
        let mut found = method.cluster(&data, 3, 7).unwrap();
        assert_eq!(agreement(&truth, &found.labels).ari(), 1.0);
        found.order_along_first_component(&data).unwrap();
        let classifier = found.classifier().unwrap();
        for (curve, &label) in curves.iter().zip(&found.labels).step_by(50) {
            assert_eq!(classifier.classify(curve).0, label);
        }
    });
    assert!(
        clusterers::Pam::default()
            .cluster(&data, 3, 7)
            .unwrap()
            .notes[0]
            .contains("samples")
    );
    // Within a cluster E‖x − y‖ = √2·E[χ₄] = 2.659, and to the next it is close to 40.07.
    let sampled = clusterers::scores::silhouettes(&data, &truth).unwrap();
    let mean = sampled.iter().sum::<f64>() / sampled.len() as f64;
    assert!((mean - (1.0 - 2.659 / 40.07)).abs() < 0.003, "{mean}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn there_are_k_non_empty_clusters_or_a_named_cause(
        points in prop::collection::vec(prop::collection::vec((-1..2).prop_map(f64::from), 4), 1..40),
        k in 2..8usize,
        seed: u64,
    ) {
        let curves = as_curves(&points);
        let distinct = (0..points.len()).filter(|&i| !points[..i].contains(&points[i])).count();
        for_each_method_on_values(|method| match method.cluster(&Dataset::new(&curves), k, seed) {
            Ok(found) => assert!(found.k == k && distinct >= k && !found.sizes().contains(&0)),
            Err(FitError::TooFewCurves(_)) => assert!(distinct < k),
            Err(other) => assert!(other == FitError::TooFewScores(k) && distinct < 3 * k, "{other}"),
        });
    }
}
