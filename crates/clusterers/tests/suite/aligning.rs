//! The methods that align curves. Their kernels have tests of their own, in the crate `alignment`.

use clusterers::{Candidate, Clustering, CurveSet, Dataset, FitError};
use fda_core::{ChannelWeights, Samples};
use serde_json::{Value, json};

use crate::support::{agreement, configured, normals, saturating, smoothed};

const KINDS: [&str; 3] = ["kshape", "dtw-kmeans", "aligned-kmeans"];
const POINTS: usize = 81;

/// From 100 to 260, in steps of 2.
fn times() -> Vec<f64> {
    (0..POINTS).map(|step| 100.0 + 2.0 * step as f64).collect()
}

/// A peak, with a trough after it or a second peak, or nothing.
fn shape(group: usize, time: f64) -> f64 {
    let peak = |at: f64| (-((time - at) / 10.0).powi(2)).exp();
    5.0 + 3.0 * peak(168.0) + [-2.5, 0.0, 2.5][group] * peak(196.0)
}

/// From −20 to 20, with the mean 0 in each group.
fn shift(curve: usize) -> f64 {
    4.0 * (curve / 3) as f64 - 20.0
}

fn shifted() -> (Vec<Vec<f64>>, Vec<usize>) {
    let mut normal = normals(4);
    let mut row = |curve: usize| {
        let value = |time: &f64| shape(curve % 3, time - shift(curve)) + 0.02 * normal();
        Vec::from_iter(times().iter().map(value))
    };
    (0..33).map(|curve| (row(curve), curve % 3)).unzip()
}

fn observed<'a>(curves: &'a CurveSet, times: &'a [f64], rows: &'a [Vec<f64>]) -> Dataset<'a> {
    let samples = rows.iter().map(|row| Samples::new(times, row)).collect();
    Dataset::new(curves).with_observed(vec![samples]).unwrap()
}

fn cluster(kind: &str, options: Value, data: &Dataset<'_>, k: usize) -> Clustering {
    configured(kind, options).cluster(data, k, 7).unwrap()
}

#[test]
fn shapes_are_found_under_shifts_that_mislead_kmeans() {
    let ((rows, truth), times) = (shifted(), times());
    let curves = CurveSet::from_rows(&times, &rows).unwrap();
    let data = observed(&curves, &times, &rows);
    assert!(agreement(&truth, &cluster("kmeans", json!({}), &data, 3).labels).ari() < 0.5);
    for kind in KINDS {
        for options in [json!({}), json!({"derivative": 1})] {
            let found = cluster(kind, options, &data, 3);
            assert_eq!(found.labels, truth, "{kind}");
            let silhouette = |k| {
                Candidate::new(&data, cluster(kind, json!({}), &data, k))
                    .unwrap()
                    .silhouette
            };
            assert!(
                silhouette(3) > silhouette(2).max(silhouette(4)).max(0.7),
                "{kind}"
            );

            // A plain mean would have a third of the height.
            for (group, mean) in found.means(&data).unwrap().iter().enumerate() {
                let values = curves.space().evaluate(mean, &times);
                let highest = values.iter().copied().fold(0.0, f64::max);
                assert!((highest - 8.0).abs() < 0.25, "{kind}: {highest}");
                let is_near =
                    |(time, value): (&f64, &f64)| (value - shape(group, *time)).abs() < 0.25;
                assert!(
                    kind == "dtw-kmeans" || times.iter().zip(&values).all(is_near),
                    "{kind}"
                );
            }
            for (curve, timing) in found.alignment.unwrap().timings().iter().enumerate() {
                assert_eq!(timing.shift.is_none(), kind == "dtw-kmeans");
                assert!(
                    timing
                        .shift
                        .is_none_or(|own| (own - shift(curve)).abs() < 1.0),
                    "{kind} {timing:?}"
                );
            }
        }
    }
}

#[test]
fn detail_that_smoothing_removes_is_seen_in_the_observed_values() {
    // A burst of one of two fast rhythms, somewhere in noise.
    let (mut normal, times) = (normals(2), Vec::from_iter((0..400).map(f64::from)));
    let mut row = |curve: usize| {
        let burst = 60 + 7 * curve..120 + 7 * curve;
        let rhythm = |at: usize| ((at - burst.start) as f64 * [2.0, 2.8][curve % 2]).sin();
        Vec::from_iter(
            (0..400).map(|at| 0.1 * normal() + if burst.contains(&at) { rhythm(at) } else { 0.0 }),
        )
    };
    let (rows, truth): (Vec<_>, Vec<_>) = (0..30).map(|curve| (row(curve), curve % 2)).unzip();
    let curves = CurveSet::from_rows(&times, &rows).unwrap();
    let data = observed(&curves, &times, &rows);
    let found = cluster("kshape", json!({}), &data, 2);
    assert_eq!(found.labels, truth);
    let smooth = cluster("kshape", json!({"values": "smooth"}), &data, 2);
    assert!(agreement(&truth, &smooth.labels).ari() < 0.3);
}

#[test]
fn a_band_of_zero_is_the_plain_distance() {
    let ((rows, _), times) = (shifted(), times());
    let curves = CurveSet::from_rows(&times, &rows).unwrap();
    let found = cluster(
        "dtw-kmeans",
        json!({"band": 0}),
        &observed(&curves, &times, &rows),
        1,
    );
    let mean =
        Vec::from_iter((0..POINTS).map(|at| rows.iter().map(|row| row[at]).sum::<f64>() / 33.0));
    let squares = rows
        .iter()
        .flat_map(|row| row.iter().zip(&mean))
        .map(|(x, mean)| (x - mean).powi(2));
    assert!((found.objective.unwrap() / squares.sum::<f64>() - 1.0).abs() < 1e-12);
}

#[test]
fn channels_share_a_warp_and_count_by_their_weights_in_any_unit() {
    let ((rows, truth), times) = (shifted(), times());
    // The other channel sorts the curves into halves, in a unit a million times smaller.
    let other = |curve: usize| {
        Vec::from_iter(
            times
                .iter()
                .map(|t| 1e6 * shape(curve % 2 * 2, t - shift(curve))),
        )
    };
    let sets =
        [rows, (0..33).map(other).collect()].map(|own| CurveSet::from_rows(&times, &own).unwrap());
    let halves = Vec::from_iter((0..33).map(|curve| curve % 2));
    for kind in KINDS {
        for (weights, expected, k) in [([100.0, 1.0], &truth, 3), ([1.0, 100.0], &halves, 2)] {
            let scales = ChannelWeights::Relative(weights.into())
                .scales(&sets)
                .unwrap();
            let curves = CurveSet::join(&sets, &scales).unwrap();
            let found = cluster(kind, json!({}), &Dataset::new(&curves), k);
            assert_eq!(&found.labels, expected, "{kind}");
            let start = |channel| found.alignment.as_ref().unwrap().mean(0, channel, &[100.0])[0];
            assert!(
                (start(0) - 5.0).abs() < 0.2 && (start(1) - 5e6).abs() < 2e5,
                "{kind}"
            );
        }
    }
}

#[test]
fn curves_of_one_shape_are_too_few_for_a_method_that_ignores_size() {
    let curves = smoothed(&saturating([1.0, 2.0, 3.0, 4.0], 0.0));
    let flat = smoothed(&[5.0, 1.0, 5.1].map(|height| vec![height; 30]));
    for kind in ["kshape", "aligned-kmeans"] {
        for curves in [&curves, &flat] {
            let found = configured(kind, json!({})).cluster(&Dataset::new(curves), 2, 7);
            assert_eq!(found, Err(FitError::TooFewShapes(2)), "{kind}");
        }
    }
}

#[test]
fn many_curves_get_silhouettes_from_samples() {
    let mut normal = normals(6);
    let mut row = |curve: usize| {
        Vec::from_iter(
            (0..30).map(|t| (f64::from(t) / [2.0, 5.0][curve % 2]).sin() + 0.1 * normal()),
        )
    };
    let rows: Vec<_> = (0..1100).map(&mut row).collect();
    for (kind, options) in [
        ("kshape", json!({"points": 30, "starts": 1})),
        ("aligned-kmeans", json!({"starts": 1})),
    ] {
        let silhouette = |count: usize| {
            let curves = smoothed(&rows[..count]);
            let data = Dataset::new(&curves);
            Candidate::new(&data, cluster(kind, options.clone(), &data, 2))
                .unwrap()
                .silhouette
        };
        assert!((silhouette(1100) - silhouette(300)).abs() < 0.02, "{kind}");
    }
}
