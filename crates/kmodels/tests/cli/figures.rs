//! `plot`, `table`, figures named in a config, and the report's sentences.

use crate::support::{Sandbox, number};

const GRID: &str = "sim --replicates 6 --q 0.025,0.05,0.2 --set data.n=20,40,80 --set data.noise=0,0.5,1 --set metrics=correlation,error_rate -o study";

fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>")
        .filter_map(|part| part.rsplit('>').next())
        .collect()
}

fn millimetres_wide(svg: &str) -> f64 {
    let (_, rest) = svg.split_once("width=\"").unwrap();
    rest.split_once("mm").unwrap().0.parse().unwrap()
}

fn aspect(svg: &str) -> f64 {
    let numbers = svg
        .split("viewBox=\"")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap()
        .split(' ');
    let numbers: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
    numbers[3] / numbers[2]
}

#[test]
fn every_kind_is_drawn_in_every_format_and_a_grid_names_each_row_and_column_once() {
    let sandbox = Sandbox::new();
    sandbox.ok(GRID);
    for kind in ["boxes", "lines", "loop", "ranks"] {
        for (format, start) in [("png", &b"\x89PNG"[..]), ("pdf", b"%PDF"), ("svg", b"<svg")] {
            sandbox.ok(&format!(
                "plot study --kind {kind} --metric error_rate -o new/f.{format}"
            ));
            assert!(
                std::fs::read(sandbox.path(&format!("new/f.{format}")))
                    .unwrap()
                    .starts_with(start)
            );
        }
        assert!(
            texts(&sandbox.read("new/f.svg")).contains(&"fPCA + k-means"),
            "{kind}"
        );
    }
    sandbox.ok(
        "plot study --kind lines --x n --rows noise --columns q --width 150 --height 120 -o f.svg",
    );
    let svg = sandbox.read("f.svg");
    for heading in ["noise = 0.5", "q = 0.05"] {
        assert_eq!(
            texts(&svg).iter().filter(|text| **text == heading).count(),
            1
        );
    }
    assert!((millimetres_wide(&svg) - 150.0).abs() < 0.1 && (aspect(&svg) - 0.8).abs() < 0.01);
    assert!(
        sandbox
            .read("study/replicates.csv")
            .contains(",fpca-kmeans,")
    );
}

#[test]
fn a_mistake_names_its_flag_and_the_choices() {
    let sandbox = Sandbox::new();
    sandbox.ok("sim --replicates 2 -o study");
    for (flags, phrase) in [
        ("--x qq -o f.svg", "--x: the study has no axis `qq`"),
        ("--x q --rows q -o f.svg", "placed twice"),
        ("--metric nmi -o f.svg", "has not measured `nmi`"),
        ("--where q=3 -o f.svg", "the choices are 0.025, 0.05"),
        ("--where method=kmenas -o f.svg", "did you mean `kmeans`?"),
        ("--width 5 -o f.svg", "from 60 to 600 millimetres"),
        ("--kind ranks --where q=0.2 -o f.svg", "two scenarios"),
        ("-o f.jpg", "must end in .svg, .png or .pdf"),
    ] {
        sandbox.refuses(&format!("plot study {flags}"), &[phrase]);
    }
    assert_eq!(
        sandbox.run("plot study --width nan -o f.svg").status,
        Some(2)
    );
    sandbox.refuses(
        "table study -o study/replicates.csv",
        &["the study's own tables"],
    );
}

#[test]
fn five_axes_fit_a_page_and_the_examples_show_each_value() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        &format!("{GRID} --replicates 2 --set data.separation=3,6 --set data.k=2,3,4,5")
            .replace("--replicates 6 ", ""),
    );
    assert!(aspect(&sandbox.read("study/boxplots.svg")) < 230.0 / 169.0);
    assert!(!sandbox.read("study/report.html").contains("Boxes span"));
    let examples = texts(&sandbox.read("study/examples.svg")).join(" ");
    assert!(
        [
            "noise = 0.5",
            "noise = 1",
            "k = 5",
            "12 of the 216 scenarios"
        ]
        .iter()
        .all(|text| examples.contains(text))
    );
}

#[test]
fn a_methods_option_can_be_an_axis_and_a_method_keeps_its_colour() {
    let sandbox = Sandbox::new();
    sandbox.ok("sim --replicates 3 --set methods.kmeans.starts=1,10,100 -o study");
    sandbox.ok("plot study --kind lines --x starts --columns q -o f.svg");
    let svg = sandbox.read("f.svg");
    assert!(
        texts(&svg).contains(&"starts (log scale)")
            && texts(&svg)
                .iter()
                .filter(|text| text.contains("k-means"))
                .count()
                == 2
    );

    assert!(
        !texts(&svg).contains(&"1.05"),
        "no interval passes a correlation of 1"
    );

    let colours = |flags: &str| {
        sandbox.ok(&format!("plot study --kind lines {flags} -o f.svg"));
        let svg = sandbox.read("f.svg");
        svg.split("stroke=\"#")
            .skip(1)
            .map(|rest| rest[..6].to_owned())
            .collect::<std::collections::BTreeSet<_>>()
    };
    let (all, pam, first) = (
        colours(""),
        colours("--where method=pam"),
        colours("--where method=kmodels"),
    );
    assert!(pam.is_subset(&all) && pam != first);
}

#[test]
fn the_table_marks_the_best_and_those_not_clearly_behind() {
    let sandbox = Sandbox::new();
    let said = sandbox
        .ok("sim --replicates 60 --q 0.025,5 --set 'metrics=correlation,error_rate' -o study")
        .stdout;
    assert!(
        said.contains("K-Models is clearly ahead at q = 0.025, by 0.1"),
        "{said}"
    );
    assert!(
        said.contains("cannot tell any of the methods apart at q = 5"),
        "{said}"
    );
    let page = sandbox.read("study/report.html");
    assert!(
        page.find("<svg") < page.find("clearly ahead")
            && page.find("clearly ahead") < page.find("To measure how well")
    );

    sandbox.ok("table study -o t.csv");
    let (rows, summary) = (sandbox.table("t.csv"), sandbox.table("study/summary.csv"));
    assert_eq!(
        (rows.len(), &rows[0]["kmodels"], &rows[0]["kmodels mcse"]),
        (2, &summary[0]["mean"], &summary[0]["mcse"])
    );
    assert_eq!(
        [&rows[0]["kmodels mark"], &rows[0]["pam mark"]],
        ["best", ""]
    );
    assert!(
        ["kmodels", "kmeans", "pam"]
            .iter()
            .all(|method| !rows[1][&format!("{method} mark")].is_empty())
    );

    sandbox.ok("table study --metric error_rate -o t.md");
    let best = format!("**{:.3}", number(&summary[1], "mean"));
    assert!(
        sandbox.read("t.md").contains(&best),
        "{}",
        sandbox.read("t.md")
    );
}

#[test]
fn figures_named_in_the_config_are_redrawn_with_every_run() {
    let sandbox = Sandbox::new();
    let config = "replicates = 3\n[data]\nq = [0.1, 0.2]\n[[figures]]\nout = \"means.svg\"\nkind = \"lines\"\nwhere = { q = 0.1 }\n[[figures]]\nout = \"ari.tex\"\nmetric = \"ari\"\n";
    sandbox.write("c.toml", config);
    sandbox.ok("sim c.toml -o study");
    let first = sandbox.read("study/means.svg");
    assert!(
        sandbox
            .read("study/ari.tex")
            .contains("Adjusted Rand index")
    );
    sandbox.ok("sim c.toml --replicates 9 -o study");
    assert_ne!(sandbox.read("study/means.svg"), first);
    assert!(
        sandbox
            .ok("sim c.toml --q 0.2 -o study")
            .stderr
            .contains("line 4: This figure is not drawn")
    );
    assert!(!sandbox.path("study/means.svg").exists());
    sandbox.ok("sim study/manifest.json -o repeat");

    for (right, wrong, phrase) in [
        ("q = 0.1 }", "q = 3 }", "line 7: no scenario"),
        ("means.svg", "../means.svg", "line 5"),
        ("ari.tex", "summary.csv", "line 9"),
    ] {
        sandbox.write("c.toml", config.replace(right, wrong));
        sandbox.refuses("sim c.toml", &[phrase]);
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn a_two_column_article_takes_the_figures_and_tables_and_names_stay_text() {
    let sandbox = Sandbox::new();
    let name = r"a_b & 50% (\x) $1";
    sandbox.ok(&format!("{GRID} --set 'methods.pam.label={name}'"));
    sandbox.ok("plot study --where n=20 --where noise=0 --width 80 -o narrow.pdf");
    sandbox.ok("plot study --kind loop --width 160 -o wide.pdf");
    sandbox.ok("table study -o table.tex");
    sandbox.write(
        "paper.tex",
        r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}\begin{document}
        \begin{figure}\includegraphics{narrow}\end{figure}\begin{figure*}\includegraphics{wide}\end{figure*}
        \input{table}\input{study/summary}\end{document}",
    );
    let ran = sandbox.shell("pdflatex -halt-on-error -interaction=nonstopmode paper.tex");
    assert!(
        ran.status == Some(0) && !ran.stdout.contains("Overfull"),
        "{}",
        ran.stdout
    );
    assert!(sandbox.shell("pdftotext wide.pdf -").stdout.contains(name));
}
