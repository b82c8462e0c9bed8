//! The adaptive method finds levels that are there, and not those that are not.

use clusterers::{AdaptiveKModels, Clusterer, Clustering, Dataset, FpcaKMeans, KModels};
use fda_core::dot;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::support::{agreement, as_curves};

struct Draws(ChaCha8Rng);

impl Draws {
    fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    fn uniform(&mut self) -> f64 {
        self.0.random()
    }
}

/// Points whose first coordinates come from `point`, and the rest from faint noise.
fn points(seed: u64, count: usize, point: impl Fn(usize, &mut Draws) -> Vec<f64>) -> Vec<Vec<f64>> {
    let mut draws = Draws(ChaCha8Rng::seed_from_u64(seed));
    let padded = |index| {
        let own = point(index, &mut draws);
        (0..12)
            .map(|j| own.get(j).unwrap_or(&0.0) + 0.01 * draws.normal())
            .collect()
    };
    (0..count).map(padded).collect()
}

fn adapt(points: &[Vec<f64>], k: usize) -> Clustering {
    AdaptiveKModels::default()
        .cluster(&Dataset::new(&as_curves(points)), k, 1)
        .unwrap()
}

/// In how many of 100 data sets the method leaves the first component.
fn departures(count: usize, k: usize, point: impl Fn(usize, &mut Draws) -> Vec<f64>) -> usize {
    let left = |&seed: &u64| {
        adapt(&points(seed, count, &point), k)
            .adaptation
            .unwrap()
            .left_first_component
    };
    let departures = (0..100).filter(left).count();
    println!("{departures} of 100 at n = {count}, k = {k}");
    departures
}

#[test]
fn the_effect_and_the_filter_differ_under_oblique_nuisance() {
    let truth: Vec<usize> = (0..4000).map(|i| i % 4).collect();
    // The effect is the first axis, and the far larger nuisance lies along (1, 1).
    let points = points(1, 4000, |i, draws| {
        let nuisance = 5.0 * draws.normal();
        vec![truth[i] as f64 + 0.1 * draws.normal() + nuisance, nuisance]
    });
    let found = adapt(&points, 4);
    assert!(found.adaptation.unwrap().left_first_component);
    assert_eq!(agreement(&truth, &found.labels).correlation(), 1.0);
    let effect = found.effect.unwrap();
    let filter = effect.scorer.filter();
    assert!(
        effect.direction[0].abs() > 0.98 && (dot(filter, &effect.direction) - 1.0).abs() < 1e-12
    );
    assert!(
        (filter[0] + filter[1]).abs() < 0.01,
        "the filter cancels the nuisance"
    );
    assert!(
        effect
            .amplitudes
            .windows(2)
            .all(|pair| (pair[1] - pair[0] - 1.0).abs() < 0.2)
    );
    assert!(
        effect
            .deviations
            .iter()
            .all(|deviation| dot(deviation, filter).abs() < 1e-10)
    );
}

#[test]
fn when_it_keeps_the_first_component_it_is_k_models_and_says_why() {
    let points = points(1, 200, |_, draws| {
        vec![3.0 * draws.normal(), draws.normal()]
    });
    let (found, curves) = (adapt(&points, 4), as_curves(&points));
    let plain = KModels::default()
        .cluster(&Dataset::new(&curves), 4, 1)
        .unwrap();
    assert_eq!((found.labels, found.effect), (plain.labels, plain.effect));
    assert!(
        found
            .adaptation
            .unwrap()
            .reason
            .starts_with("Kept the first principal component: ")
    );
}

#[test]
fn scores_without_gaps_rarely_pass_for_levels() {
    for (count, k) in [(60, 3), (200, 4), (1000, 2)] {
        let even =
            |_, draws: &mut Draws| vec![9.0 * draws.normal(), draws.uniform(), draws.uniform()];
        assert!(departures(count, k, even) <= 4);
    }
}

#[test]
fn a_batch_or_outliers_do_not_pass_for_levels() {
    let batch = |i: usize, draws: &mut Draws| {
        vec![
            9.0 * draws.uniform(),
            (i % 2) as f64 + 0.02 * draws.normal(),
        ]
    };
    assert!(departures(200, 3, batch) <= 1 && departures(200, 4, batch) <= 1);
    let outliers =
        |i: usize, draws: &mut Draws| vec![9.0 * draws.uniform(), (3 - (i / 2).min(3)) as f64];
    assert_eq!(departures(200, 4, outliers), 0);
}

#[test]
fn technical_replicates_do_not_pass_for_levels() {
    let replicated = |i: usize, _: &mut Draws| {
        let mut sample = Draws(ChaCha8Rng::seed_from_u64(i as u64 / 6));
        (1..=8).map(|j| sample.normal() / f64::from(j)).collect()
    };
    assert!(departures(120, 4, replicated) <= 1);
}

#[test]
fn groups_that_lie_along_a_bend_are_not_put_in_another_order() {
    // The groups overlap on the first axis, which has their order, and stand apart on the second.
    let bent = |i: usize, draws: &mut Draws| {
        vec![
            (i % 4) as f64 + 0.5 * draws.normal(),
            [0.0, 0.6, 0.9, 0.3][i % 4],
        ]
    };
    assert_eq!(departures(200, 4, bent), 0);
}

#[test]
fn real_levels_in_the_first_component_outrank_tighter_ones_elsewhere() {
    let crossed = |i: usize, draws: &mut Draws| {
        vec![
            (i % 4) as f64 + 0.15 * draws.normal(),
            0.5 * (i / 4 % 4) as f64,
        ]
    };
    assert_eq!(departures(208, 4, crossed), 0);
}

#[test]
fn the_options_decide_how_many_components_are_seen() {
    let truth: Vec<usize> = (0..1000).map(|i| i % 2).collect();
    let curves = as_curves(&points(1, 1000, |i, draws| {
        vec![0.58 * draws.normal(), truth[i] as f64]
    }));
    let ari = |method: &dyn Clusterer| {
        agreement(
            &truth,
            &method.cluster(&Dataset::new(&curves), 2, 1).unwrap().labels,
        )
        .ari()
    };
    assert_eq!(
        (
            ari(&AdaptiveKModels::default()),
            ari(&FpcaKMeans::default())
        ),
        (1.0, 1.0)
    );
    assert!(ari(&AdaptiveKModels::default().with_components(1).unwrap()) < 0.3);
    assert!(ari(&FpcaKMeans::default().with_variance(0.5).unwrap()) < 0.3);
}
