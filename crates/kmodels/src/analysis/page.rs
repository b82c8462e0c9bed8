//! A fit's `report.html`.

use report::Page;

use super::{Analysis, tables};
use crate::console::{fixed, shell_words};
use crate::failure::Outcome;

/// With these bounds, and the figures' own, the page stays under 5 MB for any input.
const MOST_NOTES: usize = 40;
const LONGEST_LINE: usize = 1000;

/// A figure that has been drawn.
pub(super) struct Drawn {
    pub(super) name: &'static str,
    pub(super) caption: String,
    pub(super) svg: String,
}

pub(super) fn html(analysis: &Analysis, source: &str, figures: &[Drawn]) -> Outcome<String> {
    let show = |page: &mut Page, name: &str| {
        for figure in figures.iter().filter(|figure| figure.name == name) {
            page.figure(&figure.svg, &figure.caption);
        }
    };
    let mut page = Page::new("Levels of the curves", source);
    summary(&mut page, analysis);

    page.heading("Levels");
    show(&mut page, "levels");
    page.table(&tables::levels(analysis).for_reading());
    page.paragraph(
        "A level's amplitude is how much of β its mean curve has, counted from the mean of all \
         curves. Its stability is how often its curves keep their level when the analysis is \
         repeated on resampled curves. labels.csv has every curve's level.",
    );
    show(&mut page, "scores");
    page.folded_table(&tables::least_certain(analysis, 20));

    page.heading("Shared effect");
    if !analysis.plan.options.contains_key("scale") {
        page.paragraph(&format!(
            "{} finds clusters without an order or an effect. Here β is the first principal \
             component, and the clusters are numbered along it.",
            analysis.plan.kind
        ));
    }
    analysis
        .adaptation()
        .iter()
        .for_each(|adaptation| page.paragraph(&adaptation.reason));
    show(&mut page, "beta");
    show(&mut page, "means");

    page.heading("Choice of K");
    page.paragraph(&analysis.choice.reason);
    if analysis.candidates.len() > 1 {
        show(&mut page, "silhouette");
        show(&mut page, "levels-by-k");
    }
    page.table(&tables::selection(analysis).for_reading());
    page.paragraph(
        "Separation is the smallest gap between neighbouring levels, in standard deviations of \
         their scores. Below 4, the levels run into each other.",
    );

    if let Some(agreement) = analysis.agreement() {
        page.heading("Truth");
        page.paragraph(&tables::agreement_sentence(agreement));
        tables::cross_table(agreement)
            .iter()
            .for_each(|table| page.table(table));
    }

    page.heading("Data");
    show(&mut page, "curves");
    provenance(&mut page, analysis);
    Ok(page.html()?)
}

fn summary(page: &mut Page, analysis: &Analysis) {
    let mut highlights = vec![
        ("Curves".to_owned(), analysis.prepared.ids.len().to_string()),
        ("Levels".to_owned(), analysis.levels().k.to_string()),
        (
            "Silhouette".to_owned(),
            fixed(analysis.chosen().silhouette, 2),
        ),
    ];
    if let Some(stability) = &analysis.stability {
        let mean = stability.shares.iter().sum::<f64>() / stability.shares.len() as f64;
        highlights.push(("Mean stability".to_owned(), format!("{:.0}%", 100.0 * mean)));
    }
    page.highlights(&highlights);
    page.paragraph(&analysis.choice.reason);
    analysis
        .warnings
        .iter()
        .for_each(|warning| page.warning(warning));
}

fn provenance(page: &mut Page, analysis: &Analysis) {
    let all: Vec<_> = analysis
        .prepared
        .notes
        .iter()
        .chain(&analysis.notes)
        .collect();
    // Many files make many notes on reading; those on what was done come last, and must stay.
    let hidden = all.len().saturating_sub(MOST_NOTES);
    let mut notes = Vec::from_iter(
        (hidden > 0).then(|| format!("({hidden} earlier notes were printed by the run.)")),
    );
    notes.extend(
        all[hidden..]
            .iter()
            .map(|note| format!("{note:.LONGEST_LINE$}")),
    );
    page.list(&notes);

    let options = analysis
        .plan
        .options
        .iter()
        .map(|(key, value)| format!(", {key} = {value}"));
    page.facts(&[
        (
            "Method".into(),
            analysis.plan.kind.clone() + &options.collect::<String>(),
        ),
        (
            "Program".into(),
            format!("kmodels {}", env!("KMODELS_VERSION")),
        ),
    ]);
    let arguments = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned());
    let command = shell_words(
        &["kmodels".to_owned()]
            .into_iter()
            .chain(arguments)
            .collect::<Vec<_>>(),
    );
    let cut = if command.chars().count() > 10 * LONGEST_LINE {
        " …"
    } else {
        ""
    };
    page.code(&format!("{command:.*}{cut}", 10 * LONGEST_LINE));
}
