//! How each metric counts fewer clusters, unassigned curves and strays.

use montecarlo::{DataSource, Draw, Fault, Metric, Reply, Run, Sample, Study};
use serde_json::{Value, json};

/// Flat curves of these heights, in three groups of two and a stray.
const HEIGHTS: [f64; 7] = [0.0, 1.0, 10.0, 11.0, 20.0, 21.0, 500.0];
const TRUTH: [f64; 7] = [1.0, 1.0, 2.0, 2.0, 3.0, 3.0, f64::NAN];
const METRICS: [Metric; 9] = [
    Metric::Correlation,
    Metric::OrderedCorrelation,
    Metric::Ari,
    Metric::Nmi,
    Metric::ErrorRate,
    Metric::BssWss,
    Metric::Silhouette,
    Metric::ChosenK,
    Metric::Unassigned,
];

struct Flat;

impl DataSource for Flat {
    fn draw(&self, _: &mut Draw<'_>) -> Result<Sample, Fault> {
        let curve = |height| curve_io::Curve {
            id: String::new(),
            times: [0.0, 1.0].into(),
            values: vec![height; 2],
        };
        Ok(Sample::observed(HEIGHTS.map(curve).into(), TRUTH.into()))
    }
}

/// The metrics of a method that always gives these labels, or why its row failed.
fn scores(labels: [usize; 7], method: Value) -> Result<[Option<f64>; 9], String> {
    let study = Study::builder()
        .source("flat", "1", |_, _| Ok(Box::new(Flat)))
        .function("fixed", "1", move |_| Ok(Reply::new(labels.into())))
        .data(json!({"kind": "flat"}))
        .method(method)
        .set("replicates", 1)
        .set("metrics", json!(METRICS))
        .build();
    let results = Run::new(&study.unwrap()).finish().unwrap();
    let row = results.row(0, 0, 1).unwrap();
    match row.failure() {
        Some(reason) => Err(reason.to_owned()),
        None => {
            Ok(METRICS.map(|metric| row.value(metric).map(|value| (value * 1e4).round() / 1e4)))
        }
    }
}

fn lenient() -> Value {
    json!({"kind": "fixed", "allow_fewer": true, "allow_unassigned": true})
}

#[test]
fn a_stray_counts_in_no_metric() {
    let [correlation, ordered, ari, nmi, error_rate, bss_wss, ..] =
        scores([2, 2, 1, 1, 3, 3, 3], json!({"kind": "fixed"})).unwrap();
    assert_eq!([correlation, ordered, ari, nmi], [Some(1.0); 4]);
    assert_eq!((error_rate, bss_wss), (Some(0.0), Some(266.6667)));
}

#[test]
fn an_ordered_method_is_held_to_its_own_order() {
    let scored = scores(
        [2, 2, 1, 1, 3, 3, 3],
        json!({"kind": "fixed", "ordered": true}),
    )
    .unwrap();
    assert_eq!(scored[..2], [Some(0.5); 2]);
}

/// The correlation is NumPy's with the unassigned at the others' mean. ARI and NMI are
/// scikit-learn's with 0 as a label, and the silhouette is its own on the four assigned curves.
#[test]
fn unassigned_curves_count_as_the_manual_says() {
    let expected = [0.75, 0.75, 0.1667, 0.5794, 0.5, 5.4878, 0.637, 2.0, 0.3333];
    assert_eq!(
        scores([1, 1, 0, 2, 2, 0, 1], lenient()).unwrap(),
        expected.map(Some)
    );
}

#[test]
fn one_cluster_or_none_scores_as_chance_does() {
    let (zero, one) = (Some(0.0), Some(1.0));
    assert_eq!(
        scores([2; 7], lenient()).unwrap(),
        [zero, zero, zero, zero, Some(0.6667), None, None, one, zero]
    );
    assert_eq!(
        scores([0; 7], lenient()).unwrap(),
        [zero, zero, zero, zero, one, None, None, zero, one]
    );
}

#[test]
fn such_answers_fail_unless_the_method_opts_for_them() {
    let refusal = |labels| scores(labels, json!({"kind": "fixed"})).unwrap_err();
    assert!(refusal([1, 1, 1, 2, 2, 2, 2]).contains("allow_fewer"));
    assert!(refusal([1, 1, 0, 2, 2, 3, 3]).contains("allow_unassigned"));
}

#[test]
fn a_manifest_knows_whether_its_config_alone_can_run_it() {
    let with_data = |data: Value| {
        Study::builder()
            .source("flat", "1", |_, _| Ok(Box::new(Flat)))
            .data(data)
    };
    let built_in = || with_data(json!({"q": 1}));
    let studies = [
        built_in(),
        built_in().function("fixed", "1", |_| Ok(Reply::new(Vec::new()))),
        with_data(json!({"kind": "flat"})),
    ];
    let needs = studies.map(|study| study.build().unwrap().manifest().needs_extensions());
    assert_eq!(needs, [false, true, true]);
}
