use crate::support::{Sandbox, TABLES, fixture, number, parse_csv, repository};

#[test]
fn one_q_prints_four_methods_and_where_the_boxplot_is() {
    let sandbox = Sandbox::new();
    let ran = sandbox.ok("sim --q 0.025 --replicates 20");
    assert_eq!(
        ran.stdout
            .lines()
            .filter(|line| line.starts_with("0.025"))
            .count(),
        4
    );
    assert!(ran.stdout.contains("kmodels-study/boxplots.svg"));
    assert_eq!(ran.stderr, "", "no progress bar off a terminal");

    let data =
        "template,q,n,k,variance_ratio,separation,spacing,imbalance,nuisance,noise,basis_size";
    let metrics = "correlation,permuted_correlation,ari,bss_wss,silhouette";
    let headers = [
        format!("{data},replicate,method,status,{metrics},message"),
        format!("{data},method,metric,replicates,failed,mean,mcse,min,q1,median,q3,max"),
        format!("{data},method,versus,metric,pairs,failed,difference,mcse,lower,upper"),
    ];
    for (file, header) in TABLES.iter().zip(headers) {
        assert_eq!(
            sandbox
                .read(&format!("kmodels-study/{file}"))
                .lines()
                .next(),
            Some(&*header)
        );
    }
    for picture in ["boxplots.png", "examples.png"] {
        assert!(
            std::fs::read(sandbox.path("kmodels-study").join(picture))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }
}

#[test]
fn rows_do_not_depend_on_threads_or_on_the_other_scenarios() {
    let sandbox = Sandbox::new();
    for threads in [1, 2, 7] {
        sandbox.ok(&format!(
            "sim --replicates 25 --threads {threads} --out t{threads}"
        ));
        sandbox.assert_same_study("t1", &format!("t{threads}"));
    }
    sandbox.ok("sim --replicates 25 --q 0.05 --out alone");
    let mut sweep = sandbox.table("t1/replicates.csv");
    sweep.retain(|row| row["q"] == "0.05");
    assert_eq!(
        (sweep.len(), sweep),
        (100, sandbox.table("alone/replicates.csv"))
    );
}

#[test]
fn bad_input_gets_one_line_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    for (flags, phrase) in [
        ("--q 0", "--q 0: `q` must be a number from"),
        ("--q -1", "not -1"),
        ("--q abc", "not \"abc\""),
        ("--q nan", "`q` must be"),
        ("--q 0.1,0.10", "twice"),
        ("--set data.n=3", "`k` (4) is above `n` (3)"),
        (
            "--set data.n=8 --set methods.pam.k=9",
            "`k` (9) is above `n` (8)",
        ),
        ("--set data.seperation=3", "did you mean `separation`?"),
        (
            "--set dta.n=3",
            "--set dta.n=3: unknown key `dta`; did you mean `data`?",
        ),
        ("--set data.n=1000000000000", "from 2 to 1000000"),
        (
            "--set data.n=1000000 --set data.basis_size=50",
            "`n` times `basis_size`",
        ),
        ("--set data.template=absent.csv", "absent.csv is not a file"),
        ("--set methods.nobody.k=3", "the name of a method"),
        ("--set data.n", "KEY=VALUE"),
        ("--replicates 9000000", "limit"),
        ("--out file/study", "cannot write to the folder file/study"),
    ] {
        assert_eq!(
            sandbox
                .refuses(&format!("sim {flags}"), &[phrase])
                .stderr
                .lines()
                .count(),
            1
        );
    }
    assert!(!sandbox.path("kmodels-study").exists());
}

#[test]
fn a_dry_run_counts_the_work_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let sweep = "sim --set data.n=20,30 --set methods.kmeans.starts=1,5 --replicates 3";
    let ran = sandbox.ok(&format!("{sweep} --dry-run"));
    assert!(ran.stdout.contains("kmeans (starts=5)"));
    assert!(
        ran.stdout
            .contains("8 scenarios and 5 methods make 120 rows: 120 to compute")
    );
    assert!(!sandbox.path("kmodels-study").exists());
    sandbox.ok(&format!("{sweep} --q 0.1"));
    assert!(
        sandbox
            .ok(&format!("{sweep} --dry-run"))
            .stdout
            .contains("90 to compute, 30 already")
    );
}

#[test]
fn generated_curves_are_those_of_the_replicate_and_serve_as_a_template() {
    let sandbox = Sandbox::new();
    sandbox.refuses(
        "generate --replicate 3 --out data",
        &["4 scenarios", "--where q=0.025"],
    );
    sandbox.ok("generate --q 0.025 --replicate 3 --out data");
    sandbox.ok("sim --q 0.025 --replicates 3 --out study");
    sandbox.ok("fit data/curves.csv --method pam -k 4 --out fit");
    let scores: serde_json::Value =
        serde_json::from_str(&sandbox.ok("score data/truth.csv fit/labels.csv").stdout).unwrap();
    let row = &sandbox.table("study/replicates.csv")[10];
    for metric in ["permuted_correlation", "ari"] {
        assert!((scores[metric].as_f64().unwrap() - number(row, metric)).abs() < 1e-11);
    }

    // The curves' own ratio is q·50 = 1.25, up to sampling error.
    sandbox.ok("sim --set data.template=data/curves.csv --q 1 --replicates 2 --out own");
    assert!((1.0..1.7).contains(&number(
        &sandbox.table("own/replicates.csv")[0],
        "variance_ratio"
    )));
}

#[test]
fn a_target_precision_stops_each_scenario_at_its_first_good_batch() {
    let sandbox = Sandbox::new();
    let study = "sim --q 0.025,0.05,0.2 --replicates 10 --set target_mcse=0.006 --set batch=10 --set max_replicates=75";
    let ran = sandbox.ok(&format!("{study} --threads 1 --out one"));
    sandbox.ok(&format!("{study} --threads 5 --out five"));
    sandbox.assert_same_study("one", "five");
    assert!(
        ran.stderr
            .contains("`max_replicates` was reached before `target_mcse` at (q = 0.025).")
    );

    let worst = |folder: &str, q: &str| {
        let mut rows = sandbox.table(&format!("{folder}/summary.csv"));
        rows.retain(|row| row["q"] == q && row["metric"] == "correlation");
        (
            number(&rows[0], "replicates"),
            rows.iter()
                .map(|row| number(row, "mcse"))
                .fold(0.0, f64::max),
        )
    };
    assert_eq!(
        (worst("one", "0.025").0, worst("one", "0.2").0),
        (75.0, 10.0)
    );
    let (replicates, reached) = worst("one", "0.05");
    sandbox.ok(&format!(
        "sim --q 0.05 --replicates {} --out fewer",
        replicates - 10.0
    ));
    assert!(reached <= 0.006 && worst("fewer", "0.05").1 > 0.006);
}

#[test]
fn summaries_agree_with_r_with_failures_and_constant_columns() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("format-1/study"), "study");
    sandbox.ok("report study");
    for file in ["summary.csv", "differences.csv"] {
        let theirs = parse_csv(&std::fs::read_to_string(fixture(&format!("r/{file}"))).unwrap());
        let ours = sandbox.table(&format!("study/{file}"));
        assert_eq!(ours.len(), theirs.len());
        assert!(
            ours.iter().any(|row| row["failed"] != "0")
                && ours.iter().any(|row| row["mcse"] == "0")
        );
        for (ours, theirs) in ours.iter().zip(&theirs) {
            for (column, value) in theirs {
                match value.parse::<f64>() {
                    Ok(value) => {
                        assert!(
                            (number(ours, column) - value).abs() < 1e-9,
                            "{column} {ours:?}"
                        )
                    }
                    Err(_) => assert_eq!(&ours[column], value),
                }
            }
        }
    }
}

#[test]
fn report_redraws_the_same_files_and_its_command_repeats_the_study() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "sim --replicates 5 --set data.n=30,20 --set methods.pam.name='=a_b & <50%>' --out study",
    );
    sandbox.import(sandbox.path("study"), "before");
    for file in ["summary.csv", "boxplots.svg", "report.html"] {
        std::fs::remove_file(sandbox.path("study").join(file)).unwrap();
    }
    sandbox.ok("report study");
    sandbox.assert_same_study("before", "study");
    let page = sandbox.read("study/report.html");
    assert!(page == sandbox.read("before/report.html") && !page.contains("<50%>"));
    assert!(
        sandbox
            .read("study/replicates.csv")
            .contains(",'=a_b & <50%>,")
    );
    let latex = sandbox.read("study/summary.tex");
    assert!(latex.contains(r"=a\_b \&") && latex.contains(r"$<$50\%$>$"));

    sandbox.ok("sim study/manifest.json --out repeat");
    sandbox.assert_same_study("study", "repeat");
    sandbox.refuses("report nowhere", &["nowhere has no manifest.json"]);
}

#[test]
fn the_starter_and_every_shipped_config_run() {
    let sandbox = Sandbox::new();
    sandbox.write("configs/starter.toml", sandbox.ok("init").stdout);
    sandbox.import(repository("configs"), "configs");
    for entry in std::fs::read_dir(sandbox.path("configs")).unwrap() {
        let name = format!("configs/{}", entry.unwrap().file_name().display());
        // These need R, Python or real data, or have tests of their own.
        if ![
            "external.toml",
            "amplitude-and-phase.toml",
            "real-classes.toml",
            "real-data.toml",
            "partial-curves.toml",
            "known-samples.toml",
            "published",
        ]
        .iter()
        .any(|own| name.ends_with(own))
        {
            let config = sandbox.read(&name);
            let cap = if config.contains("\ntarget_mcse") {
                "--set max_replicates=4"
            } else {
                ""
            };
            sandbox.ok(&format!("sim {name} --replicates 3 {cap} --fresh"));
            let rows = sandbox.table("kmodels-study/replicates.csv");
            assert!(
                rows.len() >= 12 && rows.iter().all(|row| row["status"] == "ok"),
                "{name}"
            );
        }
    }
}

#[test]
fn a_study_says_when_it_samples() {
    let sandbox = Sandbox::new();
    let ran = sandbox.ok("sim --q 1 --replicates 1 --set data.n=10001");
    let caveat = "PAM and the silhouette work from samples";
    assert!(
        ran.stderr.contains(caveat) && sandbox.read("kmodels-study/report.html").contains(caveat)
    );
}

#[test]
fn a_wide_sweep_has_an_example_for_each_q() {
    let sandbox = Sandbox::new();
    let data = "{n = [10, 12, 14], noise = [0, 0.1, 0.2, 0.3], q = [0.11, 0.22, 0.33, 0.44, 0.55]}";
    sandbox.ok(&format!("sim --replicates 1 --set 'data={data}'"));
    let figure = sandbox.read("kmodels-study/examples.svg");
    assert!(
        ["0.11", "0.22", "0.33", "0.44", "0.55"]
            .iter()
            .all(|q| figure.contains(&format!("q = {q}")))
    );
}

#[test]
fn twin_methods_share_rows_and_run_times_outlive_the_journal() {
    let sandbox = Sandbox::new();
    let twins = r#"[{kind = "pam"}, {kind = "pam", name = "twin"}]"#;
    assert_eq!(
        sandbox
            .ok(&format!(
                "sim --replicates 3 --set 'methods={twins}' --out study"
            ))
            .stderr,
        ""
    );
    assert!(
        sandbox
            .table("study/differences.csv")
            .iter()
            .all(|row| row["pairs"] == "3" && row["upper"] == "0")
    );
    let timings = sandbox.read("study/timings.csv");
    std::fs::remove_dir_all(sandbox.path("study/.kmodels")).unwrap();
    sandbox.ok("report study");
    assert_eq!(sandbox.read("study/timings.csv"), timings);
}
