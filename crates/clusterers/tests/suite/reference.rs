//! Checks against R, SciPy and scikit-learn (see `scripts/reference/`), and against brute force.

use std::collections::BTreeMap;
use std::sync::Arc;

use clusterers::scores::{bss_wss, cheapest_matching, projection_silhouettes, silhouettes};
use clusterers::{Clusterer, CurveSet, Dataset, KMeans, Pam, PathKModels, Ward};
use fda_core::{Basis, BasisKind, Space, dot};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use serde::Deserialize;
use serde_json::json;

use crate::support::{agreement, as_curves, configured};

#[derive(Deserialize)]
struct Objectives {
    points: Vec<Vec<f64>>,
    k: usize,
    kmeans: f64,
    pam: f64,
    mclust: BTreeMap<String, Option<f64>>,
}

/// The mean over the data sets of our objective over R's, with ours recomputed from the labels.
fn against_r(
    method: &dyn Clusterer,
    cost: fn(&[&Vec<f64>]) -> f64,
    theirs: fn(&Objectives) -> f64,
) -> f64 {
    let cases: Vec<Objectives> =
        serde_json::from_str(include_str!("../reference/objectives.json")).unwrap();
    let ratio = |case: &Objectives| {
        let found = method
            .cluster(&Dataset::new(&as_curves(&case.points)), case.k, 1)
            .unwrap();
        let members = |cluster| -> Vec<_> {
            let labelled = case.points.iter().zip(&found.labels);
            labelled
                .filter(|(_, label)| **label == cluster)
                .map(|(point, _)| point)
                .collect()
        };
        let ours: f64 = (0..case.k).map(|cluster| cost(&members(cluster))).sum();
        assert!((ours / found.objective.unwrap() - 1.0).abs() < 1e-10);
        ours / theirs(case)
    };
    cases.iter().map(ratio).sum::<f64>() / cases.len() as f64
}

fn squares_from<'a>(point: &'a [f64], members: &'a [&Vec<f64>]) -> impl Iterator<Item = f64> + 'a {
    members
        .iter()
        .map(move |other| point.iter().zip(*other).map(|(a, b)| (a - b).powi(2)).sum())
}

#[test]
fn kmeans_is_as_strong_as_r() {
    let within = |members: &[&Vec<f64>]| {
        members
            .iter()
            .flat_map(|a| squares_from(a, members))
            .sum::<f64>()
            / (2 * members.len()) as f64
    };
    let ratio = against_r(&KMeans::default(), within, |case| case.kmeans);
    println!("k-means over R: {ratio}");
    assert!(ratio <= 1.001, "{ratio}");
}

#[test]
fn pam_is_as_strong_as_r() {
    let deviation = |members: &[&Vec<f64>]| {
        let totals = members
            .iter()
            .map(|a| squares_from(a, members).map(f64::sqrt).sum());
        totals.fold(f64::INFINITY, f64::min)
    };
    let ratio = against_r(&Pam::default(), deviation, |case| case.pam);
    println!("PAM over R: {ratio}");
    assert!(ratio <= 1.001, "{ratio}");
}

#[test]
fn the_mixture_is_as_likely_as_mclusts_in_every_form() {
    let cases: Vec<Objectives> =
        serde_json::from_str(include_str!("../reference/objectives.json")).unwrap();
    for form in cases[0].mclust.keys() {
        let method = configured("mixture", json!({"variance": 1, "covariance": form}));
        let gain = |case: &Objectives| {
            let theirs = case.mclust[form]?;
            let found = method
                .cluster(&Dataset::new(&as_curves(&case.points)), case.k, 1)
                .unwrap();
            Some((-found.objective.unwrap() - theirs) / case.points.len() as f64)
        };
        let gains: Vec<f64> = cases.iter().filter_map(gain).collect();
        let mean = gains.iter().sum::<f64>() / gains.len() as f64;
        println!("{form}: {mean:.4} per curve on {} sets", gains.len());
        assert!(mean >= 0.0, "{form}: {mean}");
        // Where both find the same optimum, the likelihoods are on the same scale.
        assert!(gains.iter().filter(|gain| gain.abs() < 1e-4).count() >= 3);
    }
}

#[derive(Deserialize)]
struct Hierarchy {
    points: Vec<Vec<f64>>,
    cuts: Vec<Vec<usize>>,
}

#[test]
fn ward_gives_scipys_partitions() {
    let cases: Vec<Hierarchy> =
        serde_json::from_str(include_str!("../reference/ward.json")).unwrap();
    for case in cases {
        let curves = as_curves(&case.points);
        let data = Dataset::new(&curves);
        for (k, theirs) in (2..).zip(&case.cuts) {
            let ours = Ward::default().cluster(&data, k, 0).unwrap().labels;
            assert_eq!(agreement(theirs, &ours).ari(), 1.0, "K = {k}");
        }
    }
}

#[derive(Deserialize)]
struct DensePath {
    coefficients: Vec<Vec<f64>>,
    slopes: Vec<Vec<f64>>,
    scores: Vec<f64>,
}

#[test]
fn slopes_and_the_paths_scores_agree_with_scipy_and_its_dense_eigensolver() {
    let cases: Vec<DensePath> =
        serde_json::from_str(include_str!("../reference/path.json")).unwrap();
    let space =
        Arc::new(Space::new(Basis::new(BasisKind::BSpline, -1.0, 4.0, 9).unwrap()).unwrap());
    for case in cases {
        let coordinates = case.coefficients.iter().flat_map(|a| space.coordinates(a));
        let curves = CurveSet::from_coordinates(space.clone(), coordinates.collect()).unwrap();
        for (curve, slopes) in curves.iter().zip(&case.slopes) {
            for (row, theirs) in space.derivative().iter().zip(space.coordinates(slopes)) {
                assert!((dot(row, curve) / 5.0 - theirs).abs() < 1e-10);
            }
        }
        let found = PathKModels::default()
            .cluster(&Dataset::new(&curves), 4, 0)
            .unwrap();
        let scores = found.scores().unwrap();
        let sign = dot(scores, &case.scores).signum();
        for (ours, theirs) in scores.iter().zip(&case.scores) {
            assert!(
                (sign * ours - theirs).abs() < 1e-8,
                "{ours} against {theirs}"
            );
        }
    }
}

#[derive(Deserialize)]
struct Scores {
    points: Vec<Vec<f64>>,
    truth: Vec<usize>,
    labels: Vec<usize>,
    ari: f64,
    bss_wss: f64,
    silhouettes: Vec<f64>,
    projected: Vec<f64>,
}

#[test]
fn scores_agree_with_scikit_learn() {
    for case in
        serde_json::from_str::<Vec<Scores>>(include_str!("../reference/scores.json")).unwrap()
    {
        let curves = as_curves(&case.points);
        let data = Dataset::new(&curves);
        let first: Vec<f64> = case.points.iter().map(|point| point[0]).collect();
        let ours = [
            vec![
                agreement(&case.truth, &case.labels).ari(),
                bss_wss(&data, &case.labels).unwrap(),
            ],
            silhouettes(&data, &case.labels).unwrap(),
            projection_silhouettes(&first, &case.labels).unwrap(),
        ];
        let theirs = [
            vec![case.ari, case.bss_wss],
            case.silhouettes,
            case.projected,
        ];
        for (ours, theirs) in ours.concat().iter().zip(theirs.concat()) {
            assert!((ours - theirs).abs() < 1e-10, "{ours} against {theirs}");
        }
    }
}

#[derive(Deserialize)]
struct Matching {
    truth: Vec<usize>,
    labels: Vec<usize>,
    nmi: f64,
    error_rate: f64,
}

#[test]
fn nmi_and_the_error_rate_agree_with_scikit_learn_and_scipy() {
    let cases: Vec<Matching> =
        serde_json::from_str(include_str!("../reference/matchings.json")).unwrap();
    for case in cases {
        let found = agreement(&case.truth, &case.labels);
        assert!((found.nmi() - case.nmi).abs() < 1e-12, "{found:?}");
        assert!(
            (found.error_rate() - case.error_rate).abs() < 1e-12,
            "{found:?}"
        );
    }
}

#[test]
fn the_best_relabelling_is_not_the_order_of_the_means() {
    let truth = [1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4];
    let estimate = [3, 3, 3, 3, 4, 4, 4, 4, 2, 4, 4, 4, 4, 1, 4, 4];
    let found = agreement(&truth, &estimate).permuted_correlation().unwrap();
    assert!((found - 0.788_796_614_8).abs() < 1e-10, "{found}");
}

#[test]
fn twelve_clusters_are_searched_and_thirteen_refused() {
    let truth: Vec<usize> = (0..12).flat_map(|level| vec![level; level + 1]).collect();
    let shuffled: Vec<usize> = truth.iter().map(|level| level * 5 % 12).collect();
    assert_eq!(agreement(&truth, &shuffled).permuted_correlation(), Ok(1.0));
    let thirteen: Vec<usize> = (0..13).collect();
    assert!(
        agreement(&thirteen, &thirteen)
            .permuted_correlation()
            .is_err()
    );
}

fn pearson(x: &[usize], y: &[usize]) -> f64 {
    let centred = |values: &[usize]| -> Vec<f64> {
        let mean = values.iter().sum::<usize>() as f64 / values.len() as f64;
        values.iter().map(|&value| value as f64 - mean).collect()
    };
    let [x, y] = [x, y].map(centred);
    dot(&x, &y) / (dot(&x, &x) * dot(&y, &y)).sqrt()
}

fn permutations(k: usize) -> Vec<Vec<usize>> {
    (0..k).fold(vec![vec![]], |shorter, item| {
        let insertions =
            |p: Vec<usize>| (0..=item).map(move |at| [&p[..at], &[item], &p[at..]].concat());
        shorter.into_iter().flat_map(insertions).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn the_permutation_search_agrees_with_brute_force(
        pairs in prop::collection::vec((0..5usize, 0..40usize), 0..50),
        k in 2..8usize,
    ) {
        // Squaring makes the clusters' sizes uneven, and the first k pairs use every label.
        let uneven = pairs.iter().map(|&(level, draw)| (level, draw * draw * k / 1600));
        let (truth, labels): (Vec<_>, Vec<_>) = (0..k).map(|i| (i % 2, i)).chain(uneven).unzip();
        let relabelled = |order: &Vec<usize>| labels.iter().map(|&l| order[l]).collect::<Vec<_>>();
        let best = permutations(k).iter().map(|p| pearson(&truth, &relabelled(p))).fold(0.0, f64::max);
        let found = agreement(&truth, &labels);
        prop_assert!((found.permuted_correlation().unwrap() - best).abs() < 1e-12);
        prop_assert!((found.correlation() - pearson(&truth, &labels).abs()).abs() < 1e-12);
    }
}

#[test]
fn the_cheapest_matching_is_the_best_of_all_that_use_every_row() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let rows = rng.random_range(1..=4_usize);
        let columns = rng.random_range(rows..=5);
        let row = |_| Vec::from_iter((0..columns).map(|_| f64::from(rng.random_range(0..20))));
        let costs = Vec::from_iter((0..rows).map(row));
        let total = |way: usize| {
            let owner = |column: usize| way / rows.pow(column as u32) % rows;
            let uses_all = (0..rows).all(|row| (0..columns).any(|column| owner(column) == row));
            uses_all.then(|| (0..columns).map(|at| costs[owner(at)][at]).sum::<f64>())
        };
        let totals = (0..rows.pow(columns as u32)).filter_map(total);
        let pairs = cheapest_matching(&costs).into_iter();
        assert_eq!(
            pairs.map(|(row, column)| costs[row][column]).sum::<f64>(),
            totals.fold(f64::INFINITY, f64::min)
        );
    }
}
