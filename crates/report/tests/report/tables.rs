use std::fs;
use std::process::Command;

use report::Table;

use crate::support::*;

fn table(header: &[&str], rows: &[&[&str]]) -> Table {
    let rows = rows.iter().map(|row| strings(row)).collect();
    Table {
        caption: String::new(),
        header: strings(header),
        rows,
    }
}

#[test]
fn numeric_looking_columns_align_right() {
    let aligns_right = |cell| {
        table(&["x"], &[&[cell], &["NA"], &[]])
            .latex()
            .contains("{tabular}{r}")
    };
    for cell in [
        "3",
        "0.972 (0.002)",
        "-0.1 to 0.2",
        "12%",
        "−1e-9",
        "[0.1, 0.2]",
        "<0.001",
        "1.2 ms",
    ] {
        assert!(aligns_right(cell), "{cell}");
    }
    for cell in ["PAM", "3 levels", "A1", "to", "", "2024-01-05"] {
        assert!(!aligns_right(cell), "{cell}");
    }
}

#[test]
fn plain_text_aligns_wide_characters_and_ragged_rows() {
    let mut table = table(
        &["id", "n"],
        &[&["中文", "5"], &["a", "120", "extra"], &["b"]],
    );
    table.caption = "Counts".into();
    assert_eq!(
        table.plain(),
        "Counts\nid      n\n----  ---  -----\n中文    5\na     120  extra\nb\n"
    );
}

#[test]
fn plain_text_cannot_steer_a_terminal() {
    let text = table(&[HOSTILE], &[&["a\r\nb\t\u{9b}\u{202e}"]]).plain();
    assert_eq!(text.lines().count(), 3);
    assert!(!text.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'));
}

#[test]
fn markdown_keeps_cells_as_text() {
    let text = table(&["a_b", "n"], &[&["<b>|\\*", "1"]]).markdown();
    assert_eq!(
        text,
        "| a_b             |   n |\n| --------------- | --: |\n| &lt;b&gt;\\|\\\\\\* |   1 |\n"
    );
}

#[test]
fn latex_escapes_what_tex_would_obey() {
    let text = table(
        &["method"],
        &[
            &["a_b & 50%"],
            &["[x]"],
            &["* λ 中"],
            &["\\input{x}"],
            &["-1"],
        ],
    )
    .latex();
    for row in [
        r"a\_b \& 50\%",
        "{[}x{]}",
        r"{*} $\lambda$ {[}U+4E2D{]}",
        r"\textbackslash{}input\{x\}",
        "$-$1",
    ] {
        assert!(text.contains(&format!("\n{row} \\\\\n")), "{row} in {text}");
    }
}

#[test]
fn a_long_latex_table_continues_in_further_floats() {
    let text = table(&["head"], &[&["cell"][..]; 100]).latex();
    assert_eq!(text.matches("head").count(), 3);
    assert_eq!(text.matches("cell").count(), 100);
}

#[test]
fn an_empty_table_is_empty_text() {
    let table = Table::default();
    assert_eq!((table.plain(), table.markdown()), Default::default());
    assert!(!table.latex().contains("tabular"));
}

#[test]
#[ignore = "needs pdflatex and booktabs"]
fn latex_compiles_whatever_the_text() {
    let awkward = [
        "a_b & 50%",
        "[x]",
        "*",
        "λ β 中文 🙂",
        "\\end{table}",
        "^^M",
        HOSTILE,
    ];
    let characters = Vec::from_iter(('\0'..'\u{500}').chain('\u{2000}'..'\u{2300}'));
    let texts = strings(&awkward)
        .into_iter()
        .chain(characters.chunks(16).map(String::from_iter));
    let rows = texts
        .chain(["long ".repeat(50_000)])
        .map(|text| vec![text, "-0.5".into()])
        .collect();
    let tables = [
        Table {
            caption: awkward.concat(),
            header: strings(&awkward[1..3]),
            rows,
        },
        table(&[], &[&["[many rows]"][..]; 4000]),
        Table::default(),
    ];

    let folder = tempfile::tempdir().unwrap();
    let document =
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{tables}\end{document}";
    fs::write(folder.path().join("main.tex"), document).unwrap();
    fs::write(
        folder.path().join("tables.tex"),
        tables.map(|table| table.latex()).concat(),
    )
    .unwrap();
    let output = Command::new("pdflatex")
        .args(["-interaction=nonstopmode", "-halt-on-error", "main.tex"])
        .current_dir(&folder)
        .output()
        .expect("pdflatex runs");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
}
