use crate::support::Sandbox;

const TOML: &str = "\
# Größe
replicates = 3

[data]
q = [0.1, 0.2]
n = 20

[[methods]]
kind = \"kmodels\"
name = \"modèle\"

[[methods]]
kind = \"kmeans\"
starts = 4
";

const JSON: &str = r#"{
  "replicates": 3,
  "data": {"q": [0.1, 0.2],
           "n": 20.0, "noise": 0},
  "methods": [
    {"kind": "kmodels", "name": "modèle", "init": "exact"},
    {"kind": "kmeans",
     "starts": 4}
  ]
}"#;

#[test]
fn json_and_the_forms_that_notepad_saves_give_the_same_rows() {
    let sandbox = Sandbox::new();
    sandbox.write("plain.toml", TOML);
    sandbox.ok("sim plain.toml --out plain");
    for (name, text) in [("study.toml", TOML), ("study.json", JSON)] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect();
        let latin1 = text.chars().map(|c| c as u8).collect();
        for bytes in [
            windows.clone().into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            latin1,
        ] {
            sandbox.write(name, bytes);
            sandbox.ok(&format!("sim {name} --fresh"));
            assert_eq!(
                sandbox.read("kmodels-study/replicates.csv"),
                sandbox.read("plain/replicates.csv")
            );
        }
    }
}

#[test]
fn a_mistake_is_shown_with_its_line() {
    let sandbox = Sandbox::new();
    for (name, right, wrong, phrase) in [
        (
            "c.toml",
            "replicates",
            "replicats",
            "line 2: unknown key `replicats`; did you mean `replicates`?",
        ),
        (
            "c.toml",
            "n = 20",
            "n = 20.5",
            "line 6: `n` must be a whole number",
        ),
        ("c.toml", "n = 20", "n = 20,5", "line 6: not valid TOML"),
        ("c.toml", "n = 20", "n = []", "line 6: `n` is an empty list"),
        (
            "c.toml",
            "n = 20",
            "seed = 20",
            "line 6: unknown key `seed`",
        ),
        ("c.toml", "q = [0.1, 0.2]", "", "line 4: [data] needs `q`"),
        (
            "c.toml",
            "\"kmeans\"",
            "\"k-means\"",
            "line 13: unknown kind `k-means`; did you mean `kmeans`?",
        ),
        (
            "c.toml",
            "starts = 4",
            "starts = [4, 0]",
            "line 14: `starts` must be",
        ),
        (
            "c.toml",
            "starts = 4",
            "name = \"modèle\"",
            "line 14: two methods are named",
        ),
        (
            "c.toml",
            "starts = 4",
            "k = \"7..2\"",
            "line 14: `k` must be",
        ),
        (
            "c.toml",
            "= 3",
            "= 3\nmetrics = [\"ARI\"]",
            "line 3: unknown metric `ARI`; did you mean `ari`?",
        ),
        (
            "c.toml",
            "= 3",
            "= 3\nbatch = 5",
            "line 3: `batch` needs `target_mcse`",
        ),
        (
            "c.json",
            "\"starts\"",
            "\"strats\"",
            "line 8: unknown key `strats`",
        ),
        (
            "c.json",
            "\"noise\"",
            "\"n\"",
            "line 4: `data.n` is given twice",
        ),
        ("c.json", "0.2],", "0.2]", "line 4: not valid JSON"),
    ] {
        let text = if name == "c.toml" { TOML } else { JSON };
        sandbox.write(name, text.replace(right, wrong).replace('\n', "\r\n"));
        sandbox.refuses(&format!("sim {name}"), &[&format!("{name}, {phrase}")]);
    }
}

#[test]
fn paths_start_from_the_config_and_reading_flags_reach_the_template() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate --q 1 --set data.n=12 --replicate 1 --out data");
    let curves = sandbox.read("data/curves.csv");
    sandbox.write(
        "lab/run.csv",
        format!("First\n{curves}\n\nSecond\n{curves}"),
    );
    sandbox.write(
        "lab/study.toml",
        TOML.replace("n = 20", "n = 20\ntemplate = \"run.csv\""),
    );
    sandbox.refuses("sim lab/study.toml", &["line 7", "--block"]);
    sandbox.ok("sim lab/study.toml --block Second --out a");
    sandbox.ok("sim lab/study.toml --set data.template=data/curves.csv --out b");
    // The same curves give the same rows, whatever file they came from.
    sandbox.ok("check a --baseline b --exact");

    std::fs::remove_dir_all(sandbox.path("lab")).unwrap();
    sandbox.ok("sim a/manifest.json --out repeat");
    assert_eq!(
        sandbox.read("a/replicates.csv"),
        sandbox.read("repeat/replicates.csv")
    );
}
