//! Files that a release wrote must open in every later one. These fixtures are never rewritten.

use crate::support::{Sandbox, fixture, number, parse_csv};

#[test]
fn a_format_1_study_opens_whole() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-1/study"), "study");
    let rows = sandbox.read("study/replicates.csv");
    assert!(sandbox.ok("report study").stderr.contains("3 rows failed"));
    assert!(
        sandbox
            .ok("check study --baseline study --exact")
            .stdout
            .contains("all 72 rows")
    );
    assert!(
        sandbox
            .table("study/timings.csv")
            .iter()
            .all(|row| number(row, "mean_seconds") > 0.0)
    );
    assert_eq!(sandbox.read("study/replicates.csv"), rows);
}

#[test]
fn a_format_1_study_is_computed_again_with_the_same_rows() {
    let sandbox = Sandbox::new();
    let methods = r#"--set 'methods=[{kind = "kmodels"}, {kind = "pam"}]'"#;
    sandbox.ok(&format!(
        "sim '{}' {methods}",
        fixture("format-1/study/manifest.json")
    ));
    let mut stored =
        parse_csv(&std::fs::read_to_string(fixture("format-1/study/replicates.csv")).unwrap());
    stored.retain(|row| row["method"] != "flaky");
    let correlations = |rows: Vec<_>| {
        rows.iter()
            .map(|row| number(row, "correlation"))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        correlations(sandbox.table("kmodels-study/replicates.csv")),
        correlations(stored)
    );
}

#[test]
fn released_models_predict_what_they_did() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-1"), ".");
    sandbox.import(fixture("format-2"), ".");
    let of_format = ["cuts", "nearest", "kmodels-path", "mixture", "ward"].map(String::from);
    let released =
        ["auto", "kmodels-path", "mixture", "ward"].map(|name| format!("released/{name}"));
    for model in of_format.iter().chain(&released) {
        let predicted = parse_csv(
            &sandbox
                .ok(&format!("predict {model}/model.json synthetic-curves.csv"))
                .stdout,
        );
        let stored = sandbox.table(&format!("{model}/labels.csv"));
        assert_eq!(predicted.len(), 12);
        for (now, then) in predicted.iter().zip(&stored) {
            assert_eq!((&now["id"], &now["level"]), (&then["id"], &then["level"]));
            assert!((number(now, "score") - number(then, "score")).abs() < 1e-9);
        }
    }
}

#[test]
fn a_format_3_model_predicts_what_it_did() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-3"), ".");
    let predicted = parse_csv(
        &sandbox
            .ok("predict model.json synthetic-curves.csv --channels channel")
            .stdout,
    );
    let stored = sandbox.table("predicted.csv");
    assert_eq!(predicted.len(), 14);
    for (now, then) in predicted.iter().zip(&stored) {
        assert_eq!(
            (&now["level"], &now["flag"]),
            (&then["level"], &then["flag"])
        );
        for column in ["score", "seen", "estimate", "upper"] {
            assert!(
                (number(now, column) - number(then, column)).abs() < 1e-6,
                "{now:?}"
            );
        }
    }
}

#[test]
fn a_format_3_study_opens_whole_and_gives_its_answers_to_a_new_metric() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-3/answers"), ".");
    let rows = sandbox.table("study/replicates.csv");
    let said = sandbox.ok("report study").stderr;
    assert!(said.contains("only one cluster"), "{said}");
    sandbox.ok("plot study --kind means --out means.svg");

    let added = "[[custom_metrics]]\nname = \"added\"\ncommand = [\"sh\", \"metric.sh\"]\ngrid = 2";
    sandbox.write("study.toml", sandbox.read("study.toml") + added);
    sandbox.ok("sim study.toml --out study --threads 1");
    for (now, then) in sandbox.table("study/replicates.csv").iter().zip(&rows) {
        assert!(then.iter().all(|(column, cell)| now[column] == *cell));
        assert!(number(now, "added") >= 4.0);
    }
    assert_eq!(sandbox.read("answering.sh.calls").lines().count(), 3);
}

#[test]
fn files_from_a_later_release_ask_for_an_upgrade() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-1"), ".");
    for file in ["study/manifest.json", "cuts/model.json"] {
        sandbox.write(
            file,
            sandbox
                .read(file)
                .replace("\"format_version\": 1", "\"format_version\": 99"),
        );
    }
    sandbox.refuses("report study", &["format 99", "upgrade"]);
    sandbox.refuses(
        "predict cuts/model.json synthetic-curves.csv",
        &["format 99", "upgrade"],
    );
}

#[test]
fn a_study_from_the_first_release_is_added_to_and_gives_its_labels() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-1/released"), ".");
    sandbox.import(sandbox.path("study"), "bare");
    std::fs::remove_dir_all(sandbox.path("bare/.kmodels")).unwrap();
    let rows = sandbox.table("study/replicates.csv");
    let labelled = sandbox.ok("labels study --replicate 2");
    assert_eq!(
        labelled.stderr,
        "3 rows had no stored labels, so their methods ran again.\n"
    );
    for folder in ["study", "bare"] {
        let ran = sandbox.ok(&format!("sim study.toml --replicates 4 --out {folder}"));
        assert!(
            ran.stderr.contains("Computed 3 rows, and kept 9"),
            "{}",
            ran.stderr
        );
        assert_eq!(
            sandbox.table(&format!("{folder}/replicates.csv"))[..9],
            rows
        );
    }
    sandbox.write("method.sh", sandbox.read("method.sh") + "# Edited.\n");
    assert!(
        sandbox
            .ok("sim study.toml --out study")
            .stderr
            .contains("Computed 3 rows, and kept 6")
    );
}

#[test]
fn a_format_2_study_opens_whole_with_its_labels_and_examples() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-2"), ".");
    let rows = sandbox.read("study/replicates.csv");
    assert!(
        sandbox
            .ok("report study")
            .stderr
            .contains("did not converge")
    );
    assert!(
        sandbox
            .ok("check study --baseline study --exact")
            .stdout
            .contains("all 24 rows")
    );
    assert!(sandbox.read("study/examples.svg").contains("slopes"));
    let labelled = sandbox.ok("labels study");
    assert_eq!(
        (labelled.stdout, &*labelled.stderr),
        (sandbox.read("labels.csv"), "")
    );
    assert_eq!(sandbox.read("study/replicates.csv"), rows);
}

#[test]
fn a_study_from_the_second_release_opens_whole_and_takes_more_replicates() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-2/released"), ".");
    let rows = sandbox.table("study/replicates.csv");
    assert_eq!(
        sandbox.ok("labels study").stdout,
        sandbox.read("labels.csv")
    );
    assert!(
        sandbox
            .ok("report study")
            .stderr
            .contains("did not converge")
    );

    let said = sandbox
        .ok("sim study.toml --replicates 7 --out study")
        .stderr;
    assert!(
        said.contains("another build") && said.contains("Computed 16 rows, and kept 40"),
        "{said}"
    );
    assert_eq!(sandbox.read("method.sh.calls").lines().count(), 8 + 3);
    let now = sandbox.table("study/replicates.csv");
    assert!(rows.iter().all(|row| now.contains(row)));
    sandbox.ok("sim study.toml --replicates 7 --out calm");
    sandbox.assert_same_study("calm", "study");
}

#[test]
fn the_second_releases_rows_are_computed_again_where_it_left_curves_out() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-2/released"), ".");
    let said = sandbox.ok("sim ragged.toml --out ragged").stderr;
    assert!(said.contains("Computed 5 rows, and kept 5"), "{said}");
    sandbox.ok("sim ragged.toml --out calm");
    sandbox.assert_same_study("calm", "ragged");
}
