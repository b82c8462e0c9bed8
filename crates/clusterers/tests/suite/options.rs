//! The options that many kinds share.

use clusterers::{Classifier, Dataset};
use serde_json::json;

use crate::support::{
    agreement, cluster, configured, kinds_that_see_size, normals, saturating, settings, smoothed,
};

#[test]
fn on_slopes_every_method_ignores_an_offset_that_otherwise_misleads_it() {
    let truth: Vec<usize> = (0..60).map(|i| i % 3).collect();
    let mut rows = saturating(truth.iter().map(|&level| 1.0 + level as f64), 0.01);
    let mut normal = normals(9);
    for row in &mut rows {
        let offset = 20.0 * normal();
        row.iter_mut().for_each(|y| *y += offset);
    }
    let found = |kind, options| cluster(configured(kind, options).as_ref(), &rows, 3).unwrap();
    assert!(agreement(&truth, &found("kmodels", json!({})).labels).ari() < 0.2);
    for kind in kinds_that_see_size() {
        let found = found(kind, json!({"derivative": 1}));
        assert_eq!(agreement(&truth, &found.labels).ari(), 1.0, "{kind}");
        assert!(!found.ordered || found.labels == truth, "{kind}");
    }
}

#[test]
fn equal_sizes_cut_skewed_scores_into_equal_counts() {
    let rows = saturating((0..22).map(|i| 1.3f64.powi(i)), 0.0);
    for kind in ["kmodels", "kmodels-adaptive", "kmodels-path", "auto"] {
        let found = cluster(
            configured(kind, json!({"sizes": "equal"})).as_ref(),
            &rows,
            4,
        )
        .unwrap();
        assert!(
            found.sizes().iter().all(|size| (5..=6).contains(size)),
            "{kind}"
        );
        assert!(found.labels.is_sorted(), "{kind}");
    }
    let mut unordered = settings(&json!({"sizes": "equal"}));
    clusterers::method("kmeans", &mut unordered).unwrap();
    assert!(unordered.refuse_unknown(&[]).is_err());
}

#[test]
fn shared_options_leave_no_trace_unless_they_are_given() {
    let read = |options| {
        let mut settings = settings(&options);
        clusterers::method("kmodels-adaptive", &mut settings).unwrap();
        (settings.resolved().len(), settings.fingerprint())
    };
    assert_eq!(read(json!({})), (2, String::new()));
    assert_eq!(
        read(json!({"derivative": 0, "sizes": "free"})),
        (4, String::new())
    );
    assert_eq!(
        read(json!({"derivative": 1})),
        (3, "derivative=1".to_owned())
    );
}

#[test]
fn a_straight_classifier_is_stored_as_its_scorer_and_rule() {
    let curves = smoothed(&saturating([1.0, 2.0, 8.0, 9.0], 0.1));
    let found = configured("kmodels", json!({}))
        .cluster(&Dataset::new(&curves), 2, 0)
        .unwrap();
    let stored = json!({"scorer": found.effect.as_ref().unwrap().scorer, "rule": found.rule});
    assert_eq!(json!(found.classifier()), stored);
    assert_eq!(
        serde_json::from_value::<Classifier>(stored).ok(),
        found.classifier()
    );
}
