//! `fit` along a curved path, with `auto`, and with the other methods that have no β of their own.

use crate::support::{Sandbox, number, parse_csv};

/// Synthetic curves from a formula in `b`, which is each group's number, as `data/`.
fn with_formula(curve: &str, error: f64) -> Sandbox {
    let sandbox = Sandbox::new();
    let groups = "[{ b = 1 }, { b = 2 }, { b = 3 }, { b = 4 }]";
    let config = format!(
        "[data]\nkind = \"formula\"\nn = 80\npoints = 40\ncurve = \"{curve}\"\ngroups = {groups}\nerror = {error}"
    );
    sandbox.write(
        "c.toml",
        config + "\ndraws.shift = \"uniform(-0.25, 0.25)\"",
    );
    sandbox.ok("generate c.toml --replicate 1 --out data");
    sandbox
}

const MOVING_PEAK: &str = "exp(-(t - (b + shift) / 5)^2 / 0.02)";

#[test]
fn a_moving_peak_is_followed_along_a_path_that_the_report_shows() {
    let sandbox = with_formula(MOVING_PEAK, 0.01);
    let fit = "fit data/curves.csv --truth data/truth.csv -k 4 --resamples 20 --out fit";
    assert!(
        sandbox
            .ok(fit)
            .stdout
            .contains("--method auto would choose otherwise: a curved path")
    );
    let said = sandbox.ok(&format!("{fit} --method auto")).stdout;
    assert!(
        said.contains("Chose the curved path") && !said.contains("would choose otherwise"),
        "{said}"
    );
    assert!(number(&sandbox.table("fit/selection.csv")[0], "correlation") > 0.99);
    assert!(
        sandbox
            .table("fit/levels.csv")
            .iter()
            .all(|level| number(level, "stability") > 0.6)
    );
    let page = sandbox.read("fit/report.html");
    assert!(
        page.contains("How the curve changes along the path")
            && page.contains("The path among the curves")
    );
    assert!(sandbox.path("fit/path.csv").exists() && !sandbox.path("fit/beta.csv").exists());
}

#[test]
fn every_method_predicts_the_labels_that_it_fitted() {
    let sandbox = with_formula(MOVING_PEAK, 0.05);
    for method in clusterers::kinds() {
        for option in ["", "--set derivative=1 --reverse"] {
            sandbox.ok(&format!(
                "fit data/curves.csv --method {method} {option} -k 3..4 --resamples 3"
            ));
            let predicted = parse_csv(&sandbox.ok("predict kmodels-fit data/curves.csv").stdout);
            assert_eq!(
                predicted[0].contains_key("membership_3"),
                method == "mixture"
            );
            for (predicted, fitted) in predicted
                .iter()
                .zip(&sandbox.table("kmodels-fit/labels.csv"))
            {
                assert!(
                    predicted
                        .iter()
                        .all(|(column, value)| fitted[column] == *value),
                    "{method} {option}"
                );
            }
        }
    }
}

#[test]
fn noise_and_groups_in_no_order_are_reported_as_such() {
    for (curve, error, has_order) in [
        ("0 * b", 1.0, false),
        ("sin(2 * pi * b * t)", 0.2, false),
        ("b * t", 0.2, true),
    ] {
        let sandbox = with_formula(curve, error);
        for method in ["kmodels", "auto"] {
            sandbox.ok(&format!(
                "fit data/curves.csv --method {method} --resamples 0"
            ));
            assert_eq!(
                sandbox
                    .read("kmodels-fit/report.html")
                    .contains("Found no order"),
                !has_order,
                "{curve}"
            );
        }
    }
}

#[test]
fn levels_of_equal_size_are_for_those_who_ask() {
    let sandbox = with_formula("exp(b + shift) * t", 0.01);
    let sizes = |flags: &str| {
        sandbox.ok(&format!("fit data/curves.csv -k 4 --resamples 0 {flags}"));
        sandbox
            .table("kmodels-fit/levels.csv")
            .iter()
            .map(|level| number(level, "curves"))
            .collect::<Vec<_>>()
    };
    assert_eq!(sizes("--set sizes=equal"), [20.0; 4]);
    assert_ne!(sizes(""), [20.0; 4]);
}

#[test]
fn auto_is_within_two_hundredths_of_the_best_ordered_method_on_each_mechanism() {
    let sandbox = Sandbox::new();
    let methods = r#"[{kind = "auto"}, {kind = "kmodels-path"}, {kind = "kmodels-adaptive"}, {kind = "kmodels", scale = ["linear", "log"]}]"#;
    let config = crate::support::repository("configs/mechanisms.toml");
    sandbox.ok(&format!(
        "sim '{config}' --replicates 40 --set metrics=correlation --set 'methods={methods}'"
    ));
    for mechanism in sandbox.table("kmodels-study/summary.csv").chunks(5) {
        let auto = number(&mechanism[0], "mean");
        assert!(
            mechanism
                .iter()
                .all(|row| number(row, "mean") < auto + 0.02),
            "{mechanism:?}"
        );
    }
}
