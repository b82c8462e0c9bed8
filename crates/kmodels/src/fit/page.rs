//! A fit's `report.html`.

use analysis::Support;
use clusterers::RouteKind;
use report::Page;

use super::amounts;
use super::presentation::Presentation;
use super::tables;
use crate::error::Result;
use crate::program::VERSION;
use crate::text::fixed;

/// With these bounds, and the figures' own, the page stays under 5 MB for any input.
const MAX_NOTES: usize = 40;
const MAX_AMOUNTS: usize = 1536;
const LONGEST_LINE: usize = 1000;
const LONGEST_COMMAND: usize = 10_000;

/// A figure that has been drawn.
pub(super) struct Drawn {
    pub(super) name: &'static str,
    pub(super) caption: String,
    pub(super) svg: String,
    pub(super) narrow_svg: String,
}

pub(super) fn html(shown: &Presentation, figures: &[Drawn]) -> Result<String> {
    let show = |page: &mut Page, name: &str| {
        for figure in figures.iter().filter(|figure| figure.name == name) {
            page.figure_in_two_widths(&figure.svg, &figure.narrow_svg, &figure.caption);
        }
    };
    let mut page = Page::new("Levels of the curves", &shown.source);
    summary(&mut page, shown);

    if shown.fit.amounts.is_some() {
        page.heading("Amounts");
        show(&mut page, "amounts-plate");
        show(&mut page, "amounts");
        amounts::for_reading(&shown.fit, false, MAX_AMOUNTS)
            .iter()
            .for_each(|table| page.folded_table(table));
        page.paragraph("estimates.csv has every curve's estimate, its 95% interval and any flag.");
        page.heading("Standards");
        show(&mut page, "calibration");
        amounts::for_reading(&shown.fit, true, MAX_AMOUNTS)
            .iter()
            .for_each(|table| page.folded_table(table));
    }

    page.heading("Levels");
    show(&mut page, "levels");
    show(&mut page, "alignment");
    show(&mut page, "plate");
    page.table(&tables::levels(shown).for_reading());
    let is_straight = shown.fit.levels().effect.is_some();
    let amplitude = "A level's amplitude is how much of β its mean curve has, counted from the mean of all curves. ";
    let resampled =
        "how often its curves keep their level when the analysis is repeated on resampled curves";
    let stability = match (shown.guiding(), &shown.fit.seen) {
        (Some(_), _) => "the chance that its curves' amounts lie within it".to_owned(),
        (None, Some(_)) => format!("{resampled}, with what was not seen of them drawn anew"),
        (None, None) => resampled.to_owned(),
    };
    page.paragraph(&format!(
        "{}A level's stability is {stability}. labels.csv has every curve's level.",
        if is_straight { amplitude } else { "" },
    ));
    show(&mut page, "scores");
    page.folded_table(&tables::least_certain(shown, 20));

    if let Some(table) = tables::channels(shown) {
        page.heading("Channels");
        page.table(&table);
        page.paragraph(
            "A channel with a larger share between the levels than in all does more than its part \
             to decide them. --channel-weights sets how much each counts.",
        );
    }

    page.heading(match (is_straight, shown.guiding()) {
        (true, _) => "Shared effect",
        (false, Some(_)) => "Mean curves",
        (false, None) => "The path",
    });
    if clusterers::is_ordered(shown.fit.options.method.kind()) == Some(false) {
        page.paragraph(&format!(
            "{} finds clusters without an order or an effect. Here β is the first principal \
             component, and the clusters are numbered along it.",
            shown.fit.options.method.kind()
        ));
    }
    for name in ["beta", "path", "plane", "means"] {
        show(&mut page, name);
    }

    if shown.fit.second_order.is_some() {
        page.heading("A second order");
        show(&mut page, "second-scores");
        show(&mut page, "second-means");
    }

    page.heading("Choice of K");
    page.paragraph(&shown.fit.search.choice.reason);
    if shown.fit.search.candidates.len() > 1 {
        show(&mut page, "silhouette");
        show(&mut page, "levels-by-k");
    }
    page.table(&tables::selection(shown).for_reading());
    let route = shown.fit.search.chosen().clustering.route;
    let separation = format!(
        "Separation is the smallest gap between neighbouring levels, in standard deviations. {}",
        match route.map(|route| route.kind) {
            Some(RouteKind::Screen) =>
                "A screen's positives vary widely, so it can be low despite a wide gap.",
            _ => "Below 4, the levels run into each other.",
        }
    );
    if shown.fit.search.chosen().separation.is_some() {
        page.paragraph(&separation);
    }

    if let Some(sentences) = tables::agreement_sentences(shown) {
        page.heading("Truth");
        page.paragraph(&sentences);
        tables::cross_table(shown)
            .iter()
            .for_each(|table| page.table(table));
    }

    page.heading("Data");
    show(&mut page, "curves");
    crate::reading_page::add_corner(&mut page, &shown.sheets);
    provenance(&mut page, shown);
    Ok(page.html()?)
}

fn summary(page: &mut Page, shown: &Presentation) {
    let mut highlights = vec![
        ("Curves".to_owned(), shown.fit.ids.len().to_string()),
        ("Levels".to_owned(), shown.fit.levels().k.to_string()),
        (
            "Silhouette".to_owned(),
            fixed(shown.fit.search.chosen().silhouette, 2),
        ),
    ];
    if let Some(seen) = &shown.fit.seen {
        let mean = seen.iter().sum::<f64>() / seen.len() as f64;
        highlights.push((
            "Mean share seen".to_owned(),
            format!("{:.0}%", 100.0 * mean),
        ));
    }
    if let Some(stability) = &shown.fit.stability {
        let mean = stability.shares().iter().sum::<f64>() / stability.shares().len() as f64;
        highlights.push(("Mean stability".to_owned(), format!("{:.0}%", 100.0 * mean)));
    }
    let check = shown
        .fit
        .amounts
        .as_ref()
        .map(|amounts| &amounts.calibration.check);
    highlights.splice(
        1..1,
        check.map(|check| ("Standards".to_owned(), check.standards.to_string())),
    );
    page.highlights(&highlights);
    match check {
        Some(check) if check.support == Support::Shown => page.finding(&check.to_string()),
        Some(check) => page.warning(&check.to_string()),
        None => {}
    }
    let findings = shown
        .fit
        .findings
        .iter()
        .map(|finding| format!(" {finding}"));
    // Beside amounts, the number of levels is a detail.
    if shown.guiding().is_none() {
        page.finding(&format!(
            "{}{}",
            shown.fit.search.choice.reason,
            findings.collect::<String>()
        ));
    }
    for warning in &shown.reading_warnings {
        page.warning(warning);
    }
    for warning in &shown.fit.warnings {
        page.warning(&warning.to_string());
    }
}

fn provenance(page: &mut Page, shown: &Presentation) {
    let steps = shown.fit.notes.iter().map(ToString::to_string);
    let all: Vec<_> = shown.reading_notes.iter().cloned().chain(steps).collect();
    // Many files make many notes on reading; those on what was done come last, and must stay.
    let hidden = all.len().saturating_sub(MAX_NOTES);
    let mut notes: Vec<_> = all[hidden..]
        .iter()
        .map(|note| format!("{note:.LONGEST_LINE$}"))
        .collect();
    if hidden > 0 {
        notes.insert(
            0,
            format!("({hidden} earlier notes were printed by the run.)"),
        );
    }
    page.list(&notes);

    let method = &shown.fit.options.method;
    let options = method
        .options()
        .iter()
        .map(|(key, value)| format!(", {key} = {value}"));
    page.facts(&[
        (
            "Method".into(),
            format!("{}{}", method.kind(), options.collect::<String>()),
        ),
        ("Program".into(), format!("kmodels {VERSION}")),
    ]);
    if let Some(command) = &shown.command {
        let cut = if command.chars().count() > LONGEST_COMMAND {
            " …"
        } else {
            ""
        };
        page.code(&format!("{command:.LONGEST_COMMAND$}{cut}"));
    }
}
