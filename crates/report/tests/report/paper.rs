//! Sizes on paper, PDFs, and an article that holds both figures and tables.

use std::fs;
use std::path::Path;
use std::process::Command;

use report::*;

use crate::studies::*;
use crate::support::*;

fn means(size: Size) -> Figure {
    Figure::new(Panels::new(Design::crossed(1).means(4)), size)
}

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .output();
    let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{text}");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    text
}

#[test]
fn every_format_has_the_size_asked_for() {
    // These are 4 and 3 inches.
    let figure = means(Size::wide(101.61).unwrap().tall(76.21).unwrap());
    assert!(figure.fits());
    assert!(
        figure
            .svg()
            .unwrap()
            .contains("width=\"101.60mm\" height=\"76.20mm\"")
    );
    assert_eq!(Picture::of(&figure).width, 1200);
    let pdf = figure.pdf().unwrap();
    assert!(String::from_utf8_lossy(&pdf).contains("/MediaBox [0 0 288 216]"));
}

#[test]
fn a_figure_outgrows_a_height_that_it_could_not_be_read_at() {
    let size = Size::wide(85.0).unwrap().tall(30.0).unwrap();
    let figure = Figure::new(Panels::new(Design::crossed(3).means(4)), size);
    assert!(!figure.fits() && figure.millimetres().1 > 50.0);
}

#[test]
fn a_senseless_size_is_refused() {
    for length in [0.0, -85.0, 1e9, f64::NAN] {
        assert_eq!(Size::wide(length).unwrap_err().kind(), ErrorKind::Size);
        assert_eq!(
            Size::default().tall(length).unwrap_err().kind(),
            ErrorKind::Size
        );
    }
}

#[test]
fn a_pdf_is_small_and_the_same_every_time() {
    let pdf = means(Size::default()).pdf().unwrap();
    assert!(pdf.len() < 30_000);
    assert!(pdf == means(Size::default()).pdf().unwrap());
}

#[test]
#[ignore = "needs poppler"]
fn a_pdf_embeds_its_fonts_and_keeps_names_as_text() {
    let names = ["a) Tj (\\b", "<i>&%#", "λ ≥ 5 µM", "中文", "AVATAR"];
    let series = names.iter().map(|&name| Series::new(name, 0));
    let sweep = Sweep::<Estimate>::new("Turned label", ["x"], series).title("Bold title");
    let folder = tempfile::tempdir().unwrap();
    let pdf = Figure::new(Panels::new(sweep), Size::default())
        .pdf()
        .unwrap();
    fs::write(folder.path().join("figure.pdf"), pdf).unwrap();

    let text = run(folder.path(), "pdftotext", &["figure.pdf", "-"]);
    for name in names.iter().chain(&["Turned label", "Bold title"]) {
        assert!(text.contains(name), "{name} in {text}");
    }
    let fonts = run(folder.path(), "pdffonts", &["figure.pdf"]);
    assert_eq!(fonts.matches("yes yes yes").count(), 2, "{fonts}");
}

#[test]
#[ignore = "needs poppler"]
fn a_pdf_shows_what_the_png_shows() {
    let size = Size::wide(101.61).unwrap().tall(76.21).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let boxes = Figure::new(Panels::new(Design::crossed(1).boxes(4)), size);
    let steps = Figure::new(NestedLoop::new(Design::crossed(1).means(2)), size);
    for figure in [means(size), boxes, steps] {
        fs::write(folder.path().join("figure.pdf"), figure.pdf().unwrap()).unwrap();
        run(
            folder.path(),
            "pdftoppm",
            &["-r", "300", "-png", "-singlefile", "figure.pdf", "page"],
        );
        let printed = Picture::decode(fs::read(folder.path().join("page.png")).unwrap());
        let unmatched = printed.unmatched_share(&Picture::of(&figure));
        assert!(unmatched < 0.0005, "{unmatched}");
    }
}

#[test]
#[ignore = "needs pdflatex and booktabs"]
fn a_two_column_article_has_no_overfull_box() {
    let folder = tempfile::tempdir().unwrap();
    let pdf = means(Size::wide(77.0).unwrap()).pdf().unwrap();
    fs::write(folder.path().join("figure.pdf"), pdf).unwrap();
    let long_names = METHODS.map(|name| format!("{name} with WIDE_OPTIONS (λ = 0.001) & 100%"));
    let mut tables = String::new();
    let designs = [1, 3, 5].map(Design::crossed);
    for design in designs.iter().chain([&Design::named_sets()]) {
        for count in [2, 3, 7, 10] {
            tables += &design.table(&METHODS[..count]).latex(Size::default());
            tables += &design.table(&long_names[..count]).latex(Size::default());
            tables += "\\clearpage\n";
        }
    }
    // Without `\resizebox`, the tables have to fit by themselves.
    for options in ["twocolumn", "twocolumn,a4paper,12pt"] {
        let article = format!(
            "\\documentclass[{options}]{{article}}\\usepackage{{booktabs,graphicx}}\n\
             \\begin{{document}}\\noindent\\includegraphics{{figure}}\n\n\
             \\let\\resizebox\\undefined\n{tables}\\end{{document}}"
        );
        fs::write(folder.path().join("main.tex"), article).unwrap();
        let log = run(
            folder.path(),
            "pdflatex",
            &["-interaction=nonstopmode", "-halt-on-error", "main"],
        );
        let faults = log
            .lines()
            .filter(|line| line.contains("Overfull") || line.contains("too large"));
        assert_eq!(Vec::from_iter(faults), [""; 0], "{options}");
    }
}
