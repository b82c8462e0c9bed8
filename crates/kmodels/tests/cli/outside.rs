//! Tests that need more than Rust. `make test-outside` runs them.

use crate::support::{Sandbox, fixture, number, parse_csv, repository};

fn real(path: &str) -> String {
    let folder =
        std::env::var("KMODELS_REAL_DATA").expect("KMODELS_REAL_DATA names the real data's folder");
    format!("{folder}/{path}")
}

/// The correlation with the truth that `fit` reaches on a real set.
fn real_correlation(sandbox: &Sandbox, set: &str, flags: &str) -> f64 {
    let stem = real(&format!("curves/{set}"));
    sandbox.ok(&format!(
        "fit '{stem}.csv' --truth '{stem}.truth.csv' --resamples 0 {flags}"
    ));
    number(
        &sandbox.table("kmodels-fit/selection.csv")[0],
        "correlation",
    )
}

#[test]
#[ignore = "needs R with mclust, Python with scikit-learn and pandas"]
fn the_example_methods_run_and_r_and_pandas_open_every_table() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "sim '{}' --q 1 --replicates 3 --out study",
        repository("configs/external.toml")
    ));
    let rows = sandbox.table("study/replicates.csv");
    assert!(
        rows.len() == 12 && rows.iter().all(|row| number(row, "ari") > 0.5),
        "{rows:?}"
    );

    sandbox.import(fixture("format-1/study"), "failures");
    sandbox.ok("report failures");
    sandbox.ok("generate --q 1 --replicate 1 --out data");
    sandbox.ok("fit data/curves.csv --out fit");
    let shapes = |script: &str| sandbox.shell(&format!("{script} */*.csv")).stdout;
    let ours: String = (sandbox.shell("ls */*.csv").stdout.lines())
        .map(|file| {
            format!(
                "{} {}\n",
                sandbox.table(file).len(),
                sandbox.table(file)[0].len()
            )
        })
        .collect();
    assert_eq!(ours.lines().count(), 16);
    assert_eq!(
        shapes("Rscript -e 'for (f in commandArgs(TRUE)) cat(dim(read.csv(f)), fill = TRUE)'"),
        ours
    );
    assert_eq!(
        shapes(
            "python3 -c 'import sys, pandas\nfor f in sys.argv[1:]: print(*pandas.read_csv(f).shape)'"
        ),
        ours
    );
}

#[test]
#[ignore = "needs R with cluster"]
fn pam_from_r_scores_the_same_as_ours() {
    let sandbox = Sandbox::new();
    let example = std::fs::read_to_string(repository("scripts/methods/mclust.R")).unwrap();
    let script = example.replace(
        "answer(x, fields[[\"k\"]], fields[[\"seed\"]])",
        "paste(c('labels', fields[['seed']], cluster::pam(x, fields[['k']])$clustering), collapse = ' ')",
    );
    assert_ne!(script, example);
    sandbox.write("pam.R", script);
    let methods = r#"[{kind = "pam"}, {kind = "command", command = ["Rscript", "pam.R"]}]"#;
    sandbox.ok(&format!(
        "sim --q 0.025,0.05 --replicates 100 --set data.noise=0.05 --set 'methods={methods}'"
    ));
    for row in sandbox.table("kmodels-study/differences.csv") {
        assert_eq!(
            (&*row["pairs"], &*row["lower"], &*row["upper"]),
            ("100", "0", "0"),
            "{row:?}"
        );
    }
}

#[test]
#[ignore = "needs pdflatex with booktabs"]
fn the_latex_table_compiles() {
    let sandbox = Sandbox::new();
    sandbox.ok("sim --replicates 2 --set 'methods.pam.name=a_b & 50%' --out .");
    let document = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{summary}\end{document}";
    sandbox.write("paper.tex", document);
    let ran = sandbox.shell("pdflatex -halt-on-error -interaction=nonstopmode paper.tex");
    assert!(
        ran.status == Some(0) && !ran.stdout.contains("Overfull"),
        "{}",
        ran.stdout
    );
}

#[test]
#[ignore = "needs the real data"]
fn real_data_spr_curves_give_the_concentration_ranks_and_a_template() {
    let sandbox = Sandbox::new();
    assert!(real_correlation(&sandbox, "spr_ch31_regen", "-k 4") >= 0.82);
    assert!(real_correlation(&sandbox, "spr_ch31_regen", "-k 4 --scale log") >= 0.92);
    sandbox.ok(&format!(
        "sim --replicates 5 --set 'data.template={}'",
        real("curves/spr_ch31_regen.csv")
    ));
    assert!(
        sandbox
            .table("kmodels-study/replicates.csv")
            .iter()
            .all(|row| number(row, "correlation") > 0.95)
    );
}

#[test]
#[ignore = "needs the real data"]
fn real_data_of_a_qpcr_are_shifted_by_their_dilutions() {
    let sandbox = Sandbox::new();
    let truth =
        parse_csv(&std::fs::read_to_string(real("curves/qpcr_rutledge.truth.csv")).unwrap());
    for k in [2, 6] {
        let curves = real("curves/qpcr_rutledge.csv");
        sandbox.ok(&format!(
            "fit '{curves}' --method aligned-kmeans -k {k} --resamples 0"
        ));
        for (row, known) in sandbox.table("kmodels-fit/labels.csv").iter().zip(&truth) {
            // A tenfold dilution costs 3.3 cycles if each doubles the template, and a little more in practice.
            let expected = 3.5 * (3.5 - number(known, "level"));
            assert!(
                row["id"] == known["id"] && (number(row, "shift") - expected).abs() < 1.0,
                "{row:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs the real data"]
fn real_data_exports_go_through_fit_and_predict() {
    let sandbox = Sandbox::new();
    for (file, flags, curves) in [
        ("biacore_t200.txt", "", 8),
        ("carterra_xy.xlsx", "", 13),
        ("tecan_spark.csv", "--block OD600", 21),
        ("biotek_gen5.txt", "", 24),
        ("softmax_plateformat.txt", "", 96),
        ("bactgrowth_long.txt", "", 72),
        ("GunPoint_TRAIN.tsv", "", 50),
        ("r_write_csv2.csv", "", 60),
    ] {
        let input = format!("'{}' {flags}", real(&format!("exports/{file}")));
        sandbox.ok(&format!("fit {input}"));
        sandbox.write(
            "predicted.csv",
            sandbox.ok(&format!("predict kmodels-fit {input}")).stdout,
        );
        let scores = sandbox
            .ok("score kmodels-fit/labels.csv predicted.csv")
            .stdout;
        assert!(
            scores.contains("\"correlation\": 1.0,")
                && scores.contains(&format!("\"curves\": {curves}\n")),
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs the real data"]
fn real_data_cost_the_adaptive_method_nothing() {
    let sandbox = Sandbox::new();
    for (set, k) in [
        ("spr_ch31_regen", 6),
        ("bli_ch31", 6),
        ("bli_egfr", 6),
        ("qpcr_guescini_mix", 5),
        ("qpcr_rutledge", 6),
        ("qpcr_lievens_isopropanol", 5),
    ] {
        let correlation =
            |method| real_correlation(&sandbox, set, &format!("-k {k} --method {method}"));
        assert!(
            correlation("kmodels-adaptive") >= correlation("kmodels") - 0.03,
            "{set}"
        );
    }
}

#[test]
#[ignore = "needs the real data"]
fn real_data_give_the_readmes_figures_without_a_k() {
    let sandbox = Sandbox::new();
    let methods = r#"[{kind = "auto", k = "2..7"}, {kind = "kmodels", k = "2..7"}]"#;
    sandbox.ok(&format!(
        "sim '{}' --set 'data.curves={}' --set 'methods={methods}'",
        repository("configs/real-data.toml"),
        real("benchmark/*.csv")
    ));
    let rows = sandbox.table("kmodels-study/replicates.csv");
    let mean = |method: &str| {
        let own = rows.iter().filter(|row| row["method"] == method);
        own.map(|row| number(row, "ordered_correlation"))
            .sum::<f64>()
            / 24.0
    };
    assert_eq!(
        format!("{:.2} {:.2}", mean("auto"), mean("kmodels")),
        "0.79 0.74"
    );
}

#[test]
#[ignore = "needs Python with NumPy"]
fn the_example_generator_in_python_runs() {
    let sandbox = Sandbox::new();
    sandbox.import(repository("scripts/generators/random_walks.py"), "walks.py");
    sandbox.write("c.toml", "replicates = 2\n[data]\nkind = \"command\"\ncommand = [\"python3\", \"walks.py\"]\noptions.drift = 20");
    sandbox.ok("sim c.toml");
    assert!(
        sandbox
            .table("kmodels-study/replicates.csv")
            .iter()
            .all(|row| number(row, "correlation") > 0.95)
    );
}

#[test]
#[ignore = "needs the real data"]
fn real_data_in_a_study_score_what_fit_scores() {
    let sandbox = Sandbox::new();
    let config = repository("configs/real-data.toml");
    sandbox.ok(&format!(
        "sim '{config}' --set 'data.curves={}' --out study",
        real("benchmark/*.csv")
    ));
    let mut rows = sandbox.table("study/replicates.csv");
    assert!(rows.iter().all(|row| row["status"] == "ok"));
    rows.retain(|row| row["method"] == "kmodels");
    assert_eq!(rows.len(), 24);
    for row in rows {
        let stem = row["curves"].trim_end_matches(".csv");
        sandbox.ok(&format!(
            "fit '{stem}.csv' --truth '{stem}.truth.csv' --resamples 0 -k {}",
            row["k"]
        ));
        let fitted = number(
            &sandbox.table("kmodels-fit/selection.csv")[0],
            "correlation",
        );
        assert!(
            (number(&row, "correlation") - fitted).abs() < 1e-11,
            "{stem}"
        );
    }
}

#[test]
#[ignore = "needs the real data"]
fn real_data_lose_little_when_they_end_early_or_are_sparse() {
    let sandbox = Sandbox::new();
    let (config, sets) = (
        repository("configs/partial-curves.toml"),
        real("benchmark/*.csv"),
    );
    sandbox.ok(&format!(
        "sim '{config}' --set 'data.curves={sets}' --replicates 3 --out study"
    ));
    let rows = sandbox.table("study/replicates.csv");
    let mean = |column: &str, value: &str| {
        let own = rows.iter().filter(|row| row[column] == value);
        own.map(|row| number(row, "ordered_correlation"))
            .sum::<f64>()
            / 72.0
    };
    let whole = mean("dropout", "0");
    assert!(
        whole > 0.75 && whole - mean("dropout", "0.5") < 0.04 && whole - mean("visits", "6") < 0.11
    );
}

#[test]
#[ignore = "needs the real data"]
fn real_data_gain_from_eight_known_curves() {
    let sandbox = Sandbox::new();
    let (config, sets) = (
        repository("configs/known-samples.toml"),
        real("benchmark/*.csv"),
    );
    sandbox.ok(&format!(
        "sim '{config}' --set 'data.curves={sets}' --set data.known=8 --replicates 5 --out study"
    ));
    let rows = sandbox.table("study/replicates.csv");
    let mean = |method: &str| {
        let own = rows.iter().filter(|row| row["method"] == method);
        own.map(|row| number(row, "ordered_correlation"))
            .sum::<f64>()
            / 120.0
    };
    assert!(mean("kmodels-guided") > mean("auto") + 0.03);
}
