//! The generator's keys, and what the methods achieve on its data.

use clusterers::{Clusterer, Dataset, Init, KModels};
use fda_core::dot;
use montecarlo::{Build, Folder, Generator, Metric, Override, Results, Study};

fn study(changes: &[&str]) -> Study {
    let change = |text: &&str| {
        text.split_once('=')
            .map(|(path, value)| Override::new(text, path, value))
    };
    let overrides: Vec<_> = changes.iter().filter_map(change).collect();
    Study::load(None, &overrides, Build::new("0", None, "")).unwrap()
}

fn run(changes: &[&str]) -> Results {
    let out = tempfile::tempdir().unwrap();
    montecarlo::run(
        &study(changes),
        &Folder::open(out.path(), false).unwrap(),
        &|_| {},
    )
    .unwrap()
}

fn generator(changes: &[&str]) -> Generator {
    study(&[&["data.q=1", "data.n=40000"], changes].concat())
        .manifest()
        .generator(0)
        .unwrap()
}

/// The variances of a data set's principal components.
fn variances(changes: &[&str]) -> Vec<f64> {
    let data = generator(changes).generate(1).unwrap();
    fda_core::Fpca::new(&data.curves)
        .unwrap()
        .variances()
        .to_vec()
}

/// Each level's size, and the mean and standard deviation of its scores on φ₁.
fn levels(changes: &[&str]) -> Vec<(usize, f64, f64)> {
    let generator = generator(changes);
    let data = generator.generate(1).unwrap();
    assert!(!data.levels.is_sorted());
    let summarise = |level| {
        let members = data
            .curves
            .iter()
            .zip(&data.levels)
            .filter(|(_, own)| **own == level);
        let scores: Vec<f64> = members
            .map(|(curve, _)| dot(curve, generator.effect()))
            .collect();
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        let variance = scores.iter().map(|s| (s - mean).powi(2)).sum::<f64>() / scores.len() as f64;
        (scores.len(), mean, variance.sqrt())
    };
    (0..4).map(summarise).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        (found / expected - 1.0).abs() < 0.03,
        "{found} against {expected}"
    );
}

#[test]
fn q_scales_the_first_component_and_the_ratio_the_second() {
    let full = variances(&[]);
    assert_near(full[0] / full[1], 50.0);
    assert!(full[2] < 1e-12 * full[0]);
    let shrunk = variances(&[
        "data.q=0.1",
        "data.spacing=geometric",
        "data.imbalance=5",
        "data.separation=1",
    ]);
    assert_near(shrunk[0], 0.1 * full[0]);
    assert_near(shrunk[1], full[1]);
    assert_near(variances(&["data.variance_ratio=4"])[1], full[0] / 4.0);
}

#[test]
fn noise_and_nuisance_add_the_stated_variance() {
    let total = |changes: &[&str]| {
        variances(&[&["data.q=1e-9"], changes].concat())
            .iter()
            .sum::<f64>()
    };
    let background = total(&[]);
    assert_near(
        total(&["data.noise=0.5", "data.basis_size=12"]),
        background * (1.0 + 12.0 * 0.25),
    );
    assert_near(
        total(&["data.nuisance=3"]),
        background * (2.0 + 1.0 / 4.0 + 1.0 / 9.0),
    );
}

#[test]
fn levels_have_the_stated_separation_spacing_and_sizes() {
    let even = levels(&["data.separation=3"]);
    let geometric = levels(&["data.spacing=geometric", "data.imbalance=8", "data.n=45000"]);
    for level in 0..3 {
        assert_near((even[level + 1].1 - even[level].1) / even[level].2, 3.0);
        let gap = geometric[level + 1].1 - geometric[level].1;
        assert_near(gap / geometric[0].2, 6.0 * 2f64.powi(level as i32));
    }
    assert_eq!(
        geometric.iter().map(|level| level.0).collect::<Vec<_>>(),
        [24_000, 12_000, 6000, 3000]
    );
    assert!(
        levels(&["data.n=5", "data.imbalance=1000"])
            .iter()
            .all(|level| level.0 >= 1)
    );
}

#[test]
fn the_default_penalty_leaves_beta_at_the_first_component() {
    let paper = study(&[]);
    for (scenario, replicate) in (0..4).flat_map(|s| (1..=25).map(move |r| (s, r))) {
        let simulated = paper
            .manifest()
            .generator(scenario)
            .unwrap()
            .generate(replicate)
            .unwrap();
        let data = Dataset::new(&simulated.curves);
        let found = KModels::default()
            .with_init(Init::Random)
            .cluster(&data, 4, 1)
            .unwrap();
        let cosine = dot(
            &found.effect.unwrap().direction,
            &data.fpca().unwrap().components()[0],
        );
        assert!(cosine.abs() > 0.999, "{cosine}");
    }
}

#[test]
fn the_true_number_of_well_separated_levels_is_chosen() {
    let method = r#"methods=[{kind = "kmodels", k = "2..7"}]"#;
    let results = run(&[
        "data.q=0.2",
        "data.k=3,4,5",
        "replicates=100",
        r#"metrics=["chosen_k"]"#,
        method,
    ]);
    for (scenario, k) in [3.0, 4.0, 5.0].into_iter().enumerate() {
        let right = results
            .values(scenario, 0, Metric::ChosenK)
            .iter()
            .filter(|&&c| c == k)
            .count();
        assert!(right >= 95, "{right} of 100 at K = {k}");
    }
}

#[test]
fn direction_error_is_the_angle_to_the_true_effect() {
    let changes = [
        "data.q=1e-4,100",
        "replicates=5",
        r#"metrics=["direction_error"]"#,
    ];
    let results = run(&changes);
    assert!(results.summary(0, 0, Metric::DirectionError).mean > 89.0);
    assert!(results.summary(1, 0, Metric::DirectionError).mean < 0.2);
    assert_eq!(
        results.summary(1, 1, Metric::DirectionError).replicates,
        0,
        "k-means has no β"
    );
}

#[test]
fn the_adaptive_method_finds_hidden_effects_and_loses_nothing_without_one() {
    let means = |changes: &[&str]| -> Vec<[f64; 2]> {
        let methods = r#"methods=[{kind = "kmodels-adaptive"}, {kind = "kmodels"}]"#;
        let common = [
            methods,
            "replicates=200",
            "data.noise=0.01",
            r#"metrics=["correlation"]"#,
        ];
        let results = run(&[&common, changes].concat());
        let mean = |scenario, method| results.summary(scenario, method, Metric::Correlation).mean;
        (0..results.manifest().scenarios.len())
            .map(|s| [mean(s, 0), mean(s, 1)])
            .collect()
    };
    let hidden = ["data.variance_ratio=1", "data.q=0.05"];
    let crowded = [hidden[0], hidden[1], "data.nuisance=6", "data.noise=0.005"];
    for (changes, target) in [
        (vec!["data.variance_ratio=1,50"], 0.99),
        ([&hidden[..], &["data.separation=4"]].concat(), 0.93),
        ([&crowded[..], &["data.n=1026"]].concat(), 0.97),
        (crowded.to_vec(), 0.88),
    ] {
        assert!(
            means(&changes)
                .iter()
                .all(|[adaptive, _]| *adaptive >= target),
            "{changes:?}"
        );
    }
    for [adaptive, plain] in means(&["data.q=0.2", "data.separation=2", "data.n=48,200"]) {
        assert!(adaptive >= plain - 0.02);
    }
}
