use report::*;

use crate::support::*;

#[test]
fn users_text_stays_text_in_every_block() {
    let pairs = [(HOSTILE.to_owned(), HOSTILE.to_owned())];
    let table = Table {
        caption: HOSTILE.into(),
        header: strings(&[HOSTILE]),
        rows: vec![strings(&[HOSTILE])],
    };
    let mut page = Page::new(HOSTILE, HOSTILE);
    for add in [
        Page::heading,
        Page::paragraph,
        Page::warning,
        Page::code,
        Page::finding,
        Page::banner,
    ] {
        add(&mut page, HOSTILE);
    }
    page.list(&strings(&[HOSTILE]));
    page.highlights(&pairs);
    page.facts(&pairs);
    page.table(&table);
    page.folded_table(&table);
    page.figure(&Figure::lines(Lines::default()).svg().unwrap(), HOSTILE);

    let mut results = ResultsTable::new(HOSTILE, [HOSTILE], [HOSTILE]);
    results.add([HOSTILE], [Some(Score::new(HOSTILE, HOSTILE).best())]);
    page.results_table(&results);

    let html = page.html().unwrap();
    assert_eq!(html.matches("&lt;script&gt;").count(), 28);
    assert!(html.contains("<svg "));
    assert!(!html.contains(|c: char| c.is_control() && c != '\n'));
    for outside_help in ["<script", "<link", "src=", "url(", "@import"] {
        assert!(!html.contains(outside_help), "{outside_help}");
    }
}

#[test]
fn each_heading_has_its_own_link_even_if_names_repeat() {
    let mut page = Page::new("Study", "");
    page.heading("Results");
    page.heading("Results");
    let html = page.html().unwrap();
    for section in ["section-1", "section-2"] {
        assert!(html.contains(&format!("<a href=\"#{section}\">Results</a>")));
        assert!(html.contains(&format!("<h2 id=\"{section}\">Results</h2>")));
    }
}

#[test]
fn highlights_go_to_the_top_whenever_they_are_added() {
    let mut page = Page::new("Study", "");
    page.paragraph("The aims");
    page.highlights(&[("Replicates".into(), "500".into())]);
    let html = page.html().unwrap();
    assert!(html.find("Replicates").unwrap() < html.find("The aims").unwrap());
}

#[test]
fn a_folded_table_shows_its_caption_and_aligns_its_numbers() {
    let mut page = Page::new("Study", "");
    let rows = vec![strings(&["PAM", "0.9"])];
    page.folded_table(&Table {
        caption: "All rows".into(),
        header: strings(&["method", "mean"]),
        rows,
    });
    let html = page.html().unwrap();
    assert!(html.contains("<details>\n<summary>All rows</summary>"));
    assert!(html.contains("<td>PAM</td><td class=\"number\">0.9</td>"));
}

#[test]
fn a_banner_stands_above_the_title_and_a_finding_is_no_warning() {
    let mut page = Page::new("Study", "");
    page.finding("No gaps");
    page.banner("Partly run");
    let html = page.html().unwrap();
    assert!(html.find("Partly run").unwrap() < html.find("<h1>").unwrap());
    assert!(html.contains("<p class=\"finding\">No gaps</p>"));
}

#[test]
fn a_chart_is_also_laid_out_for_a_phone() {
    let mut page = Page::new("Study", "");
    page.chart(Lines::default(), "Nothing").unwrap();
    let html = page.html().unwrap();
    assert!(html.contains("viewBox=\"0 0 2000 ") && html.contains("viewBox=\"0 0 944 "));
}
