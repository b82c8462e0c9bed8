use report::*;

use crate::studies::*;

fn small() -> ResultsTable {
    let mut table = ResultsTable::new("", ["set_a"], ["A", "B|", "C"]);
    let best = Score::new("0.961", "0.004").best();
    table.add(
        [""],
        [Some(best), Some(Score::new("0.958", "").close()), None],
    );
    table
}

#[test]
fn every_format_marks_the_best_and_the_close_and_says_how() {
    let latex = small().latex(Size::default());
    assert!(latex.contains("set\\_a & A & B$|$ & C \\\\"), "{latex}");
    assert!(latex.contains("--{} & \\textbf{0.961} (0.004) & \\underline{0.958} & --{} \\\\"));
    assert!(latex.contains("Underlined: not clearly behind"));

    let markdown = small().markdown();
    assert!(
        markdown.contains("| **0.961** (0.004) | *0.958* |   – |"),
        "{markdown}"
    );
    assert!(markdown.contains("B\\|") && markdown.contains("Italic: not clearly behind"));
    assert!(small().plain().contains("*0.961 (0.004)  +0.958  –"));

    let mut page = Page::new("", "");
    page.results_table(&small());
    let html = page.html().unwrap();
    assert!(html.contains("<b>0.961</b> <small>(0.004)</small>") && html.contains("<u>0.958</u>"));
}

#[test]
fn a_table_takes_one_column_if_it_can() {
    let is_wide = |methods| {
        Design::crossed(1)
            .table(&METHODS[..methods])
            .latex(Size::default())
            .contains("table*")
    };
    assert!(!is_wide(2) && is_wide(10));
}

#[test]
fn ten_methods_on_named_sets_stay_side_by_side() {
    let latex = Design::named_sets().table(&METHODS).latex(Size::default());
    assert_eq!(
        latex.matches("Ward").count(),
        latex.matches("\\toprule").count()
    );
}

#[test]
fn a_split_table_keeps_every_cell_once() {
    let latex = Design::crossed(5).table(&METHODS).latex(Size::default());
    assert!(latex.matches("\\toprule").count() > 4);
    assert_eq!(latex.matches("\\caption").count(), 1);
    for mean in ["0.961", "0.958", "0.125"] {
        assert_eq!(latex.matches(mean).count(), 216 * 10 / 3);
    }
}
