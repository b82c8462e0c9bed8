//! Custom metrics.

use rand::{RngExt, SeedableRng};

use crate::support::{Sandbox, kill, number, start_until, with_answering_method};

fn table_for(name: &str, argument: &str) -> String {
    format!(
        "[[custom_metrics]]\nname = \"{name}\"\ncommand = [\"sh\", \"metric.sh\"{argument}]\nbetter = \"lower\"\n"
    )
}

fn with_metric(top: &str, argument: &str) -> Sandbox {
    let rest = format!(
        "[[methods]]\nkind = \"kmeans\"\n{}",
        table_for("first", argument)
    );
    with_answering_method(top, &rest)
}

#[test]
fn adding_or_editing_a_metric_runs_no_method() {
    let sandbox = with_answering_method("recheck = 0", "");
    sandbox.ok("sim c.toml --out study");
    let config = sandbox.read("c.toml") + &table_for("first", "") + "grid = 2";
    sandbox.write("c.toml", config);
    sandbox.ok("sim c.toml --out study");
    for row in sandbox.table("study/replicates.csv") {
        assert_eq!(number(&row, "first"), 12.0 / number(&row, "chosen_k"));
    }
    let given: serde_json::Value = serde_json::from_str(&sandbox.read("metric.sh.last")).unwrap();
    assert_eq!(given["means"][0], serde_json::json!([1.5, 1.5]));
    assert_eq!(given["true_means"][2], serde_json::json!([4.0, 4.0]));
    assert!(given["values"]["steps"].is_number() && given["truth"][11].is_number());

    let edited = sandbox.read("metric.sh").replace("-cx 1", "-cx 2");
    sandbox.write("metric.sh", edited);
    sandbox.ok("sim c.toml --out study");
    for row in sandbox.table("study/replicates.csv") {
        let second = [0.0, 6.0, 4.0][number(&row, "chosen_k") as usize - 1];
        assert_eq!(number(&row, "first"), second);
    }
    assert_eq!(sandbox.read("answering.sh.calls").lines().count(), 12);
}

#[test]
fn an_edit_that_no_digest_sees_is_found_by_the_recheck() {
    let sandbox = with_metric("", "");
    sandbox.write("metric.sh", "sh hidden.sh \"$(cat amount)\"");
    sandbox.import(crate::support::fixture("metric.sh"), "hidden.sh");
    for amount in ["5", "7"] {
        sandbox.write("amount", amount);
        sandbox.ok("sim c.toml --out study");
        let rows = sandbox.table("study/replicates.csv");
        assert!(rows.iter().all(|row| row["first"] == amount));
    }
}

#[test]
fn a_failing_metric_leaves_an_empty_cell_and_loses_no_row() {
    for (argument, reason) in [
        ("picky", "only one cluster"),
        ("crash", "out of cheese"),
        ("NaN", "not a number"),
        ("several", "in place of one number"),
    ] {
        let sandbox = with_metric("", &format!(", \"{argument}\""));
        let said = sandbox.ok("sim c.toml --out study").stderr;
        assert!(said.contains(reason), "{said}");
        let rows = sandbox.table("study/replicates.csv");
        assert_eq!(rows.len(), 24);
        for row in rows {
            let is_empty = argument != "picky" || row["chosen_k"] == "1";
            assert_eq!(row["first"].is_empty(), is_empty);
            assert_eq!(row["message"].contains(reason), is_empty, "{row:?}");
            assert!(row["status"] == "ok" && !row["ari"].is_empty());
        }
    }
}

#[test]
fn a_custom_metric_serves_wherever_a_built_in_one_does() {
    let sandbox = with_metric("metrics = [\"first\"]", "");
    let precise = "--set target_mcse=0.5 --set batch=10";
    let ran = sandbox.ok(&format!("sim c.toml {precise} --out study"));
    let summary = sandbox.table("study/summary.csv");
    assert!(number(&summary[0], "replicates") > 12.0 && number(&summary[0], "mcse") <= 0.5);
    let difference = &sandbox.table("study/differences.csv")[0];
    assert!((number(difference, "difference") - number(&summary[0], "mean") + 4.0).abs() < 1e-9);
    assert!(
        ran.stdout.contains("kmeans is clearly ahead"),
        "{}",
        ran.stdout
    );

    sandbox.ok("plot study --metric first --out first.svg");
    sandbox.ok("table study --metric first --out first.md");
    assert!(sandbox.read("first.md").contains("**4.0"));
    sandbox.ok("check study --baseline study --metric first");
    let moved = r#"--set 'custom_metrics=[{name = "first", command = ["sh", "metric.sh", "99"]}]'"#;
    sandbox.ok(&format!("sim c.toml {moved} --replicates 60 --out moved"));
    assert_eq!(sandbox.run("check moved --baseline study").status, Some(1));
}

#[test]
fn there_may_be_more_than_sixteen_metrics() {
    let tables: String = (1..=20)
        .map(|value| table_for(&format!("m{value}"), &format!(", \"{value}\"")))
        .collect();
    let sandbox = with_answering_method("", &tables);
    sandbox.ok("sim c.toml --replicates 2 --out study");
    let said = sandbox.ok("sim c.toml --replicates 2 --out study").stderr;
    assert!(said.contains("Computed 0 rows"), "{said}");
    for row in sandbox.table("study/replicates.csv") {
        assert!((1..=20).all(|value| row[&format!("m{value}")] == value.to_string()));
    }
}

#[test]
fn killed_resumed_sharded_and_merged_a_study_has_the_same_bytes() {
    let top = r#"metrics = ["mean_error", "steps", "k_correct"]"#;
    let sandbox = with_metric(top, ", \"picky\"");
    let line = |rest: &str| format!("sim c.toml --replicates 40 --out {rest}");
    sandbox.ok(&line("calm"));
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..6 {
        let journal = "killed/.kmodels/journal.tsv";
        let growth = rng.random_range(1..4000);
        kill(start_until(&sandbox, &line("killed"), journal, growth));
    }
    sandbox.ok(&line("killed"));
    for shard in 1..=3 {
        sandbox.ok(&line(&format!("s{shard} --shard {shard}/3")));
    }
    sandbox.ok("merge s1 s2 s3 --out merged");
    let means = |folder: &str| {
        sandbox.ok(&format!("plot {folder} --kind means --out means.svg"));
        sandbox.read("means.svg")
    };
    for folder in ["killed", "merged"] {
        sandbox.assert_same_study("calm", folder);
        assert!(means(folder) == means("calm"));
    }
}

#[test]
fn a_metric_needs_a_name_of_its_own() {
    for (name, phrase) in [
        ("ari", "uses that name itself"),
        ("steps", "names two metrics"),
        ("two words", "only letters"),
        ("error", "a key of the data"),
    ] {
        let sandbox = with_answering_method("", &table_for(name, ""));
        sandbox.refuses("sim c.toml", &["c.toml", phrase]);
    }
}

#[test]
#[ignore = "needs R, and Python with NumPy"]
fn the_starters_pass_means_values_and_memberships_on_to_a_metric() {
    let languages = [
        (
            "r",
            "Rscript",
            "  kmeans(x, centers = k, nstart = 10)$cluster",
            "  fit <- kmeans(x, 2)\n  list(labels = fit$cluster, means = fit$centers, values = c(k_given = k), memberships = diag(2)[fit$cluster, ])",
            "  assigned <- ",
            "  return(max(abs(crossprod(answer$memberships, x) / colSums(answer$memberships) - answer$means)) + answer$values[['k_given']] + nrow(answer$means))\n",
        ),
        (
            "python",
            "python3",
            "    centred = x",
            "    labels = np.arange(len(x)) % 2\n    return {'labels': labels, 'means': [x[0::2].mean(0), x[1::2].mean(0)], 'values': {'k_given': k}, 'memberships': np.eye(2)[labels]}\n    centred = x",
            "    x, labels = ",
            "    shares = answer['memberships'] / answer['memberships'].sum(0)\n    return abs(shares.T @ x - answer['means']).max() + answer['values']['k_given'] + len(answer['means'])\n",
        ),
    ];
    for (language, program, plain, rich, measuring, echoing) in languages {
        let sandbox = Sandbox::new();
        let starter = |kind: &str| sandbox.ok(&format!("init --{kind} {language}")).stdout;
        sandbox.write("data.txt", starter("generator"));
        sandbox.write("method.txt", starter("method").replacen(plain, rich, 1));
        sandbox.write("dunn.txt", starter("metric"));
        let echoing = format!("{echoing}{measuring}");
        sandbox.write(
            "two.txt",
            starter("metric").replacen(measuring, &echoing, 1),
        );
        let command = |script: &str| format!("command = [\"{program}\", \"{script}.txt\"]\n");
        let config = format!(
            "replicates = 2\n[data]\nkind = \"command\"\n{}\
             [[methods]]\nkind = \"command\"\nk = \"own\"\nreturns = [\"k_given\"]\n{}\
             [[custom_metrics]]\nname = \"dunn\"\n{}[[custom_metrics]]\nname = \"two\"\n{}",
            command("data"),
            command("method"),
            command("dunn"),
            command("two")
        );
        sandbox.write("c.toml", config);
        sandbox.ok("sim c.toml --out study");
        for row in sandbox.table("study/replicates.csv") {
            assert!(number(&row, "dunn") > 0.0 && (number(&row, "two") - 2.0).abs() < 1e-9);
        }
    }
}
