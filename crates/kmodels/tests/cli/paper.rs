//! Run times, and a user's own words, in figures and tables.

use crate::support::{Sandbox, TABLES, number};

fn with_study(top: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let config = format!(
        "replicates = 5\n{top}\n[data]\nn = 40\nq = [0.05, 0.2]\n\
         [[methods]]\nkind = \"kmeans\"\nlabel = '$k$-means'\n[[methods]]\nkind = \"pam\""
    );
    sandbox.write("c.toml", config);
    sandbox.ok("sim c.toml --out study");
    sandbox
}

#[test]
fn run_time_is_a_metric_of_figures_and_tables_but_no_column() {
    let sandbox = with_study("");
    sandbox.ok("table study --metric seconds --out seconds.csv");
    let shown = number(&sandbox.table("seconds.csv")[0], "pam");
    let stored = number(&sandbox.table("study/timings.csv")[1], "mean_seconds");
    assert!((shown / stored - 1.0).abs() < 0.01, "{shown} {stored}");
    for flags in ["--metric seconds", "--kind time"] {
        sandbox.ok(&format!("plot study {flags} --out time.svg"));
        assert!(sandbox.read("time.svg").contains("Seconds per data set"));
    }
    for table in TABLES {
        assert!(!sandbox.read(&format!("study/{table}")).contains("seconds"));
    }
    sandbox.refuses("sim c.toml --set metrics=seconds", &["no column"]);
}

#[test]
fn titles_names_captions_and_labels_are_the_users() {
    let sandbox = with_study("");
    let names = "--name q Effect --name q=0.05 weak";
    sandbox.ok(&format!(
        "plot study --title 'A <b>' --y-title Agreement {names} --out a.svg"
    ));
    let figure = sandbox.read("a.svg");
    for text in ["A &lt;b&gt;", "Agreement", "Effect", "weak"] {
        assert!(figure.contains(text), "{text}");
    }
    sandbox.ok(&format!(
        "table study --caption '50% of $q$' --label tab:main {names} --out a.tex"
    ));
    let table = sandbox.read("a.tex");
    for text in [r"50\% of \$q\$", r"\label{tab:main}", "Effect", "weak"] {
        assert!(table.contains(text), "{text} in {table}");
    }
    sandbox.refuses("table study --label 'a}b' --out a.tex", &["label"]);
    sandbox.refuses("plot study --name q=0.5 weak --out a.svg", &["never 0.5"]);
    sandbox.refuses("plot study --name q=0.05 0.2 --out a.svg", &["two things"]);
}

#[test]
fn latex_between_dollars_is_kept_only_on_request() {
    let (plain, typeset) = (with_study(""), with_study("latex = true"));
    assert!(plain.read("study/summary.tex").contains(r"\$k\$-means"));
    assert!(typeset.read("study/summary.tex").contains(r"$k$-means"));
    assert!(plain.read("study/boxplots.svg").contains("$k$-means"));
    assert!(!typeset.read("study/boxplots.svg").contains('$'));
}
