//! A study's `report.html`.

use std::path::Path;

use analysis::words::counted;
use montecarlo::{Manifest, Results};
use report::{Page, Table};

use super::troubles::{FailureGroup, failure_groups, message_groups};
use super::{caveats, design, figures, hints, tables};
use crate::error::Result;

/// Longer tables are folded away.
const LONGEST_OPEN_TABLE: usize = 40;
const FAILURES_SHOWN: usize = 50;

/// The figures that are files of their own too, as SVG.
pub(super) struct Pictures {
    pub(super) boxplots: String,
    pub(super) examples: Option<String>,
}

pub(super) fn html(
    results: &Results,
    folder: &Path,
    pictures: &Pictures,
    partial: bool,
) -> Result<String> {
    let manifest = results.manifest();
    let title = if partial {
        "Simulation study (partial)"
    } else {
        "Simulation study"
    };
    let synthetic =
        (0..manifest.scenarios.len()).filter(|&scenario| manifest.is_synthetic(scenario));
    let data = match synthetic.count() {
        0 => "curves from files",
        all if all == manifest.scenarios.len() => "synthetic data",
        _ => "synthetic data and curves from files",
    };
    let mut page = Page::new(title, &format!("Curve clustering on {data}"));
    if partial {
        page.warning(&caveats::partial(results));
    }
    page.highlights(&[
        ("Scenarios".into(), manifest.scenarios.len().to_string()),
        ("Methods".into(), manifest.methods.len().to_string()),
        (
            "Data sets".into(),
            (manifest.row_count() / manifest.methods.len()).to_string(),
        ),
        ("Failed rows".into(), results.failures().count().to_string()),
    ]);
    design::describe(&mut page, manifest);
    findings(&mut page, results, pictures)?;
    failures(&mut page, results, folder);
    messages(&mut page, results);

    page.heading("Run times");
    page.paragraph(
        "Each method's time is what it would take alone: work that methods share, such as the \
         principal components, counts for each that uses it. Starting a program does not count.",
    );
    table(&mut page, &tables::timings(results));
    provenance(&mut page, manifest);
    if !partial {
        page.paragraph("This command repeats the study:");
        page.code(&hints::repeat_command(folder));
    }
    Ok(page.html()?)
}

fn table(page: &mut Page, table: &Table) {
    if table.rows.len() > LONGEST_OPEN_TABLE {
        page.folded_table(table)
    } else {
        page.table(table)
    }
}

fn findings(page: &mut Page, results: &Results, pictures: &Pictures) -> Result {
    let manifest = results.manifest();
    let main = manifest.main_metric();
    page.heading("Figures");
    page.figure(
        &pictures.boxplots,
        "Boxes span the quartiles, whiskers reach the last value within 1.5 times their distance, \
         and dots are the values beyond.",
    );
    for sentence in caveats::unevenness(manifest, main) {
        page.paragraph(&sentence);
    }
    match &pictures.examples {
        Some(svg) => page.figure(
            svg,
            "Curves from the first replicate, coloured by their true level.",
        ),
        None => page.paragraph("The folder holds no example curves."),
    }

    page.heading("Tables");
    for caveat in caveats::of_results(results) {
        page.warning(&caveat);
    }
    table(page, &tables::summary(results, main));
    if manifest.methods.len() > 1 {
        table(page, &tables::differences(results, main));
        page.paragraph("differences.csv has every pair of methods, on every measure.");
    }

    if manifest.metrics.len() > 1 {
        page.heading("Other measures");
    }
    for &metric in manifest.metrics.iter().filter(|&&metric| metric != main) {
        page.figure(
            &figures::boxplots(results, metric).svg()?,
            metric.description(),
        );
        page.folded_table(&tables::summary(results, metric));
    }
    Ok(())
}

fn failures(page: &mut Page, results: &Results, folder: &Path) {
    let manifest = results.manifest();
    let groups = failure_groups(results);
    page.heading("Failures");
    if groups.is_empty() {
        return page.paragraph("No method failed on any data set.");
    }
    page.warning(
        "Summaries leave failed rows out, and no data set was drawn again. If a method fails on \
         the hard data sets, its summaries flatter it. replicates.csv has every reason.",
    );
    let names = manifest.scenario_names();
    for FailureGroup { first, count } in groups.iter().take(FAILURES_SHOWN) {
        let method = &manifest.methods[first.method].name;
        let scenario = &names[first.scenario];
        page.paragraph(&format!(
            "{method} failed {} at {scenario}, first on replicate {}: {}",
            counted(*count, "time"),
            first.replicate,
            first.message,
        ));
        if let Some(command) = hints::generate_command(results, folder, first) {
            page.code(&command);
        }
    }
    if let hidden @ 1.. = groups.len().saturating_sub(FAILURES_SHOWN) {
        page.paragraph(&format!(
            "The tables count the failures in {hidden} more places."
        ));
    }
}

fn messages(page: &mut Page, results: &Results) {
    let groups = message_groups(results);
    if groups.is_empty() {
        return;
    }
    page.heading("Messages");
    page.paragraph("What methods said on rows that succeeded. These rows count as usual, and messages.csv has them all.");
    for group in groups {
        let name = &results.manifest().methods[group.method].name;
        page.table(&Table {
            caption: format!("{name}: a message on {}", counted(group.rows, "row")),
            header: vec!["message".into(), "rows".into()],
            rows: group
                .commonest
                .iter()
                .map(|(text, count)| vec![text.to_string(), count.to_string()])
                .collect(),
        });
    }
}

fn provenance(page: &mut Page, manifest: &Manifest) {
    page.heading("Provenance");
    let program = &manifest.program;
    let mut facts = vec![
        ("Program".to_owned(), format!("kmodels {}", program.version)),
        (
            "Commit".to_owned(),
            program.commit.clone().unwrap_or("not known".into()),
        ),
        ("Source digest".to_owned(), program.source_digest.clone()),
        ("Platform".to_owned(), manifest.platform.clone()),
        ("Seed".to_owned(), manifest.seed.to_string()),
    ];
    facts.extend(manifest.inputs.clone());
    page.facts(&facts);
}
