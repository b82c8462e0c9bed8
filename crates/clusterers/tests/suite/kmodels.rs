use clusterers::{Clusterer, CurveSet, Dataset, Init, KModels, Scale};
use fda_core::dot;
use serde_json::json;

use crate::support::{cluster, normals, saturating, settings, times};

fn curves() -> CurveSet {
    let mut normal = normals(4);
    let rows = saturating((0..80).map(|i| f64::from(i % 4) + 0.3 * normal()), 0.5);
    CurveSet::from_rows(&times(), &rows).unwrap()
}

#[test]
fn without_a_penalty_beta_stays_the_first_principal_component() {
    let curves = curves();
    let data = Dataset::new(&curves);
    for init in [Init::Exact, Init::Random] {
        let method = KModels::default().with_init(init).with_lambda(0.0).unwrap();
        let beta = method
            .cluster(&data, 4, 1)
            .unwrap()
            .effect
            .unwrap()
            .direction;
        assert!(dot(&beta, &data.fpca().unwrap().components()[0]).abs() > 1.0 - 1e-14);
    }
}

#[test]
fn the_estimates_are_consistent_with_the_final_labels() {
    let curves = curves();
    let method = KModels::default()
        .with_init(Init::Random)
        .with_lambda(1e-5)
        .unwrap();
    let found = method.cluster(&Dataset::new(&curves), 4, 1).unwrap();
    let effect = found.effect.unwrap();
    assert!((dot(&effect.direction, &effect.direction) - 1.0).abs() < 1e-12);
    assert!(effect.amplitudes.is_sorted());
    for (level, modelled) in effect.level_means().iter().enumerate() {
        assert!(dot(&effect.deviations[level], &effect.direction).abs() < 1e-12);
        let members: Vec<_> = (0..80).filter(|&i| found.labels[i] == level).collect();
        let mean = curves.select(&members).unwrap().mean();
        assert!(
            mean.iter()
                .zip(modelled)
                .all(|(a, b)| (a - b).abs() < 1e-12)
        );
    }
}

#[test]
fn the_last_level_moves_most_whether_curves_rise_or_fall() {
    for sign in [1.0, -1.0] {
        let rows = saturating([9.0, 1.0, 5.0].map(|height| sign * height), 0.0);
        assert_eq!(
            cluster(&KModels::default(), &rows, 3).unwrap().labels,
            [2, 0, 1]
        );
    }
}

#[test]
fn the_log_scale_separates_the_low_end_of_a_dilution_series() {
    let truth: Vec<usize> = (0..40).map(|i| i % 4).collect();
    let mut normal = normals(5);
    let heights = truth
        .iter()
        .map(|&level| 4f64.powi(level as i32) * (0.1 * normal()).exp());
    let rows = saturating(heights, 0.01);
    assert_eq!(
        cluster(&KModels::default().with_scale(Scale::Log), &rows, 4)
            .unwrap()
            .labels,
        truth
    );
    assert_ne!(
        cluster(&KModels::default(), &rows, 4).unwrap().labels,
        truth
    );
}

#[test]
fn no_level_is_smaller_than_the_least_size() {
    let rows = saturating((1..=20).map(f64::from).chain([500.0]), 0.01);
    assert_eq!(
        cluster(&KModels::default(), &rows, 3).unwrap().sizes()[2],
        1
    );
    for init in [Init::Exact, Init::Random] {
        let method = KModels::default().with_init(init).with_min_size(3).unwrap();
        assert_eq!(cluster(&method, &rows, 3).unwrap().sizes(), [9, 9, 3]);
    }
}

#[test]
fn impossible_options_are_refused() {
    for lambda in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            KModels::default().with_lambda(lambda).unwrap_err().key,
            "lambda"
        );
    }
    assert_eq!(KModels::default().with_starts(0).unwrap_err().key, "starts");
}

#[test]
fn starts_are_said_to_have_no_effect_only_if_given_and_unused() {
    for (options, sentences) in [
        (json!({}), 0),
        (json!({"starts": 50}), 1),
        (json!({"starts": 50, "init": "random"}), 0),
    ] {
        let mut settings = settings(&options);
        clusterers::method("kmodels", &mut settings).unwrap();
        assert_eq!(settings.without_effect().len(), sentences, "{options}");
    }
}

#[test]
fn shared_work_counts_once_for_each_later_user_and_not_for_the_one_who_did_it() {
    let rows = [1.0, 2.0, 4.0].map(|slope| [0.0, slope, slope * slope]);
    let curves = clusterers::CurveSet::from_rows(&[0.0, 1.0, 2.0], &rows).unwrap();
    let data = clusterers::Dataset::new(&curves);
    let reused_after = |uses: usize| {
        for _ in 0..uses {
            data.fpca().unwrap();
        }
        data.take_reused_time()
    };
    let [first, second, idle, third] = [1, 1, 0, 3].map(reused_after);
    assert!(first.is_zero() && idle.is_zero() && !second.is_zero());
    assert_eq!(second, third);
}
