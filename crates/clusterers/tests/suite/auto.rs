use clusterers::{Auto, Clusterer, CurveSet, Dataset, RouteKind};

use crate::support::{agreement, as_curves, normals, rising, saturating, smoothed};

fn truth() -> Vec<usize> {
    (0..160).map(|i| i % 4).collect()
}

/// Takes this route, recovers the levels, and cuts the same scores for every K and seed.
fn check(curves: &CurveSet, kind: RouteKind, named: &str) {
    let data = Dataset::new(curves);
    let found = Auto::default().cluster(&data, 4, 1).unwrap();
    let route = found.route.unwrap();
    assert_eq!(route.kind, kind);
    assert!(route.to_string().contains(named), "{route}");
    assert!(agreement(&truth(), &found.labels).correlation() > 0.95);
    for k in 2..8 {
        let other = Auto::default()
            .cluster(&Dataset::new(curves), k, k as u64)
            .unwrap();
        assert_eq!(other.route, Some(route));
        for (a, b) in other.scores().unwrap().iter().zip(found.scores().unwrap()) {
            assert!((a.abs() - b.abs()).abs() < 1e-3 * (1.0 + b.abs()));
        }
    }
}

#[test]
fn even_levels_of_one_shape_take_the_straight_order() {
    let mut normal = normals(1);
    let heights = truth()
        .into_iter()
        .map(|level| 1.0 + level as f64 + 0.12 * normal());
    check(
        &smoothed(&saturating(heights, 0.05)),
        RouteKind::Straight,
        "of kmodels:",
    );
}

#[test]
fn the_path_finds_no_further_levels_within_tight_straight_ones() {
    for seed in 0..30 {
        let mut normal = normals(seed);
        let heights = (0..60).map(|i| 1.0 + f64::from(i % 3) + 0.05 * normal());
        let curves = smoothed(&saturating(heights, 0.005));
        let route = Auto::route(&Dataset::new(&curves)).unwrap();
        assert_ne!(route.kind, RouteKind::Path, "seed {seed}");
    }
}

#[test]
fn a_dilution_series_takes_the_log_scale() {
    let mut normal = normals(1);
    let heights = truth()
        .into_iter()
        .map(|level| 4f64.powf(level as f64 + 0.14 * normal()));
    check(
        &smoothed(&saturating(heights, 0.02)),
        RouteKind::Log,
        "log scale",
    );
}

#[test]
fn levels_under_larger_variation_take_the_adaptive_direction() {
    let mut normal = normals(1);
    let point = |level: usize| {
        vec![
            8.0 * normal(),
            level as f64 + 0.15 * normal(),
            0.1 * normal(),
            0.1 * normal(),
        ]
    };
    let points: Vec<_> = truth().into_iter().map(point).collect();
    check(&as_curves(&points), RouteKind::Adaptive, "kmodels-adaptive");
}

#[test]
fn levels_without_gaps_take_the_path() {
    let midpoints = truth()
        .into_iter()
        .zip(0..)
        .map(|(level, i)| 8.0 + 3.0 * (level as f64 + f64::from(i) / 160.0));
    check(
        &smoothed(&rising(midpoints)),
        RouteKind::Path,
        "kmodels-path",
    );
}
