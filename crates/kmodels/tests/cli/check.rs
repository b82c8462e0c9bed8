//! The boxplot regression, and proof that it can fail.

use crate::support::{Record, Sandbox, number, repository};

/// A sandbox with the committed baseline in it.
fn with_baseline() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.import(repository("results/baseline"), "baseline");
    sandbox
}

/// Copies a study to `edited`, changing its rows. Rows for which `edit` is false are dropped.
fn edit_rows(sandbox: &Sandbox, from: &str, mut edit: impl FnMut(&mut Record) -> bool) {
    let mut rows = sandbox.table(&format!("{from}/replicates.csv"));
    rows.retain_mut(|row| edit(row));
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record(rows[0].keys()).unwrap();
    rows.iter()
        .for_each(|row| csv.write_record(row.values()).unwrap());
    sandbox.write("edited/replicates.csv", csv.into_inner().unwrap());
    sandbox.write(
        "edited/manifest.json",
        sandbox.read(&format!("{from}/manifest.json")),
    );
}

#[track_caller]
fn failure(sandbox: &Sandbox, line: &str) -> String {
    let ran = sandbox.run(line);
    assert_eq!(ran.status, Some(1), "{}{}", ran.stdout, ran.stderr);
    ran.stdout
}

#[test]
fn the_papers_study_matches_the_baseline_and_shows_the_papers_pattern() {
    let sandbox = with_baseline();
    sandbox.ok("sim --out new");
    sandbox.ok("check new --baseline baseline");
    let mut summary = sandbox.table("new/summary.csv");
    summary.retain(|row| row["metric"] == "correlation");
    let medians: Vec<f64> = summary.iter().map(|row| number(row, "median")).collect();
    for faint in medians[..8].chunks(4) {
        assert!(
            faint[1..]
                .iter()
                .all(|competitor| faint[0] > competitor + 0.04),
            "{faint:?}"
        );
    }
    assert!(medians[12..].iter().all(|&median| median > 0.99));
}

#[test]
fn another_seed_passes_until_any_one_method_is_made_worse() {
    let sandbox = with_baseline();
    sandbox.ok("sim --seed 1 --out new");
    sandbox.ok("check new --baseline baseline");
    assert!(failure(&sandbox, "check new --baseline baseline --exact").contains("replicate 1 has"));
    for q in ["0.025", "0.05", "0.1", "0.2"] {
        for method in ["kmodels", "kmeans", "pam", "fpca-kmeans"] {
            edit_rows(&sandbox, "new", |row| {
                if row["q"] == q && row["method"] == method {
                    row.insert(
                        "correlation".into(),
                        (number(row, "correlation") - 0.02).to_string(),
                    );
                }
                true
            });
            let verdict = failure(&sandbox, "check edited --baseline baseline");
            let findings: Vec<_> = verdict
                .lines()
                .filter(|line| line.starts_with("  "))
                .collect();
            assert!(
                findings
                    .iter()
                    .all(|line| line.starts_with(&format!("  q = {q}, {method}: the ")))
            );
            assert!(findings[0].contains("(-0.0"), "{verdict}");
        }
    }
    assert!(sandbox.read("edited/check.svg").contains("baseline"));
}

#[test]
fn a_method_with_a_real_fault_is_caught() {
    let sandbox = with_baseline();
    sandbox.ok("sim --set methods.kmeans.starts=1 --out new");
    assert!(failure(&sandbox, "check new --baseline baseline").contains("q = 0.1, kmeans: the"));
}

#[test]
fn what_is_missing_failed_or_too_small_to_judge_fails() {
    let sandbox = with_baseline();
    sandbox.ok("sim --q 0.2 --replicates 2 --out few");
    let verdict = failure(&sandbox, "check few --baseline baseline");
    assert!(
        verdict.contains("q = 0.05, pam: missing") && verdict.contains("q = 0.2, pam: 2 values")
    );

    edit_rows(&sandbox, "baseline", |row| row["method"] != "pam");
    assert!(
        failure(&sandbox, "check edited --baseline baseline").contains("q = 0.1, pam: missing")
    );

    edit_rows(&sandbox, "baseline", |row| {
        if row["method"] == "pam" && number(row, "replicate") <= 40.0 {
            row.insert("status".into(), "failed".into());
        }
        true
    });
    assert!(
        failure(&sandbox, "check edited --baseline baseline")
            .contains("from 0 of 500 to 40 of 500")
    );
}

#[test]
fn exact_notices_a_single_digit() {
    let sandbox = with_baseline();
    edit_rows(&sandbox, "baseline", |_| true);
    sandbox.ok("check edited --baseline baseline --exact");
    edit_rows(&sandbox, "baseline", |row| {
        if (&*row["q"], &*row["method"], &*row["replicate"]) == ("0.1", "pam", "7") {
            row.insert(
                "silhouette".into(),
                (number(row, "silhouette") + 1e-11).to_string(),
            );
        }
        true
    });
    sandbox.ok("check edited --baseline baseline");
    let verdict = failure(&sandbox, "check edited --baseline baseline --exact");
    assert!(
        verdict.contains("q = 0.1, pam: replicate 7 has silhouette")
            && verdict.contains("differ: 1)")
    );
}

#[test]
fn the_hidden_effect_study_matches_its_baseline() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "sim '{}' --out new",
        repository("configs/hidden-effect.toml")
    ));
    sandbox.ok(&format!(
        "check new --baseline '{}'",
        repository("results/baseline-hidden-effect")
    ));
}

#[test]
fn a_few_disasters_are_caught_though_the_box_stays() {
    let sandbox = with_baseline();
    edit_rows(&sandbox, "baseline", |row| {
        if row["q"] == "0.2" && row["method"] == "kmodels" && number(row, "replicate") <= 20.0 {
            row.insert("correlation".into(), "0".into());
        }
        true
    });
    assert!(failure(&sandbox, "check edited --baseline baseline").contains("the 2nd percentile"));
    edit_rows(&sandbox, "baseline", |_| true);
    sandbox.ok("check edited --baseline baseline");
    assert!(!sandbox.path("edited/check.svg").exists());
}

#[test]
fn a_metric_that_some_methods_lack_does_not_fail_them() {
    let sandbox = Sandbox::new();
    sandbox.ok("sim --q 0.1 --replicates 30 --set 'metrics=[\"direction_error\"]' --out study");
    sandbox.ok("check study --baseline study");
}
