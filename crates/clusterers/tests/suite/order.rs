use clusterers::{CurveSet, Dataset, Order};

use crate::support::{as_curves, normals, rising, saturating, smoothed, times};

fn verdict(curves: &CurveSet) -> Order {
    Order::of(&Dataset::new(curves)).unwrap()
}

#[test]
fn white_noise_and_random_walks_seldom_have_an_order() {
    for memory in [0.0, 1.0] {
        let has_order = |&seed: &u64| {
            let mut normal = normals(seed);
            let curve = |_| {
                let mut value = 0.0;
                let next = |_| {
                    value = memory * value + normal();
                    value
                };
                (0..30).map(next).collect()
            };
            let rows: Vec<Vec<f64>> = (0..40 + 10 * seed).map(curve).collect();
            verdict(&smoothed(&rows)).is_found()
        };
        assert!((0..20).filter(has_order).count() <= 1, "memory {memory}");
    }
    assert!(Order::Scattered.to_string().contains("no order"));
}

#[test]
fn groups_of_unrelated_shapes_have_no_order() {
    for groups in 3..=6 {
        let mut normal = normals(1);
        let curve = |i: usize| {
            let frequency = (1 + i % groups) as f64 * std::f64::consts::PI / 29.0;
            times()
                .iter()
                .map(|t| (frequency * t).sin() + 0.2 * normal())
                .collect()
        };
        let rows: Vec<Vec<f64>> = (0..60).map(curve).collect();
        let found = verdict(&smoothed(&rows));
        assert_eq!(found, Order::UnorderedGroups(groups));
        assert!(!found.is_found() && found.to_string().contains("no order"));
    }
}

#[test]
fn steps_and_drifts_in_size_or_timing_have_an_order() {
    let steps = || (0..60).map(|i| f64::from(i % 4));
    let drift = || (0..60).map(|i| f64::from(i) / 20.0);
    let at_times = |level: f64| 6.0 + 5.0 * level;
    assert_eq!(
        verdict(&smoothed(&saturating(steps(), 0.1))),
        Order::Stepped(4)
    );
    assert_eq!(
        verdict(&smoothed(&rising(steps().map(at_times)))),
        Order::Stepped(4)
    );
    assert_eq!(
        verdict(&smoothed(&saturating(drift(), 0.1))),
        Order::Gradual
    );
    assert_eq!(
        verdict(&smoothed(&rising(drift().map(at_times)))),
        Order::Gradual
    );
}

#[test]
fn levels_hidden_in_a_round_cloud_are_an_order() {
    let mut normal = normals(1);
    let point = |i: i32| vec![1.2 * normal(), f64::from(i % 4) + 0.15 * normal(), 0.0, 0.0];
    let points: Vec<_> = (0..200).map(point).collect();
    assert_eq!(verdict(&as_curves(&points)), Order::Stepped(4));
}
