//! A study's `report.html`.

use std::path::Path;

use analysis::words::counted;
use montecarlo::{FigureEntry, Manifest, Results};
use report::{Page, Table};

use super::figures::{self, Plot};
use super::scoreboard::Scoreboard;
use super::troubles::{
    account_of_data, empty_cells, failure_groups, message_groups, total_failures,
};
use super::{caveats, choices, design, examples, exports, hints, tables, verdict};
use crate::error::Result;

/// Longer tables are folded away.
const LONGEST_OPEN_TABLE: usize = 40;
const CAUSES_SHOWN: usize = 50;

/// The figures that are files of their own too.
pub(super) struct Pictures {
    pub(super) main: Plot,
    pub(super) examples: Option<Plot>,
}

impl Pictures {
    pub(super) fn of(results: &Results) -> Result<Self> {
        let manifest = results.manifest();
        let main = || figures::plot(results, &figures::usual(manifest, manifest.main_metric()));
        let (main, examples) = rayon::join(main, || examples::of_study(results));
        Ok(Self {
            main: main?,
            examples,
        })
    }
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
        page.banner(&caveats::partial(results));
    }
    for sentence in total_failures(results) {
        page.banner(&sentence);
    }
    findings(&mut page, results, &pictures.main)?;
    choice_of_k(&mut page, results)?;
    named_figures(&mut page, results)?;
    design::describe(&mut page, manifest, pictures.examples.as_ref())?;
    if !manifest.remarks.is_empty() {
        page.heading("How the files were read");
        page.list(&manifest.remarks);
    }
    other_measures(&mut page, results)?;
    failures(&mut page, results, folder);
    messages(&mut page, results);

    page.heading("Run times");
    page.paragraph(
        "Each method's time is what it would take alone: work that methods share, such as the \
         principal components, counts for each that uses it. Starting a program does not count, \
         nor does the first answer of each copy of it, which may load packages, if it has others.",
    );
    table(&mut page, &tables::timings(results));
    provenance(&mut page, manifest);
    if !partial && !manifest.needs_extensions() {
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

fn findings(page: &mut Page, results: &Results, main: &Plot) -> Result {
    let manifest = results.manifest();
    let metric = manifest.main_metric();
    page.heading("Result");
    page.chart(main.chart.clone(), &main.caption)?;
    let verdict = verdict::sentences(results);
    if !verdict.is_empty() {
        page.finding(&verdict.join(" "));
    }
    for sentence in caveats::unevenness(manifest, metric) {
        page.paragraph(&sentence);
    }
    if let failed @ 1.. = results.failures().count() {
        page.warning(&format!(
            "{} failed, and the results leave them out. See Failures.",
            counted(failed, "row")
        ));
    }
    let doubts = results.doubts().into_iter().map(|doubt| doubt.to_string());
    let account = account_of_data(results, CAUSES_SHOWN);
    for caveat in doubts
        .chain(account)
        .chain(empty_cells(results, CAUSES_SHOWN))
        .chain(caveats::of_results(results))
    {
        page.warning(&caveat);
    }
    if manifest.scenarios.len() <= LONGEST_OPEN_TABLE {
        page.results_table(
            &Scoreboard::new(results, &FigureEntry::whole(manifest, metric)).table(),
        );
    }
    page.folded_table(&tables::summary(results, metric));
    if manifest.methods.len() > 1 {
        page.folded_table(&tables::differences(results, metric));
        let size = match manifest.negligible(metric) {
            0.0 => String::new(),
            least => format!(", and the difference is at least {least}"),
        };
        page.paragraph(&format!(
            "A method is clearly behind the best if a paired t-test says so, with a 1% chance of \
             any such claim being false in the whole study{size}. differences.csv has every pair \
             of methods, on every measure.",
        ));
    }
    Ok(())
}

fn named_figures(page: &mut Page, results: &Results) -> Result {
    let entries = results.manifest().figures();
    if !entries.is_empty() {
        page.heading("Figures");
    }
    for entry in entries {
        show(page, results, &entry)?;
    }
    Ok(())
}

fn show(page: &mut Page, results: &Results, entry: &FigureEntry) -> Result {
    let fault = if entry.is_table() {
        exports::table(results, entry)
            .map(|table| page.results_table(&table))
            .err()
    } else {
        match figures::plot(results, entry) {
            Ok(plot) if entry.file.is_empty() => return Ok(page.chart(plot.chart, &plot.caption)?),
            Ok(plot) => {
                return Ok(page.chart(plot.chart, &format!("{}: {}", entry.file, plot.caption))?);
            }
            Err(cause) => Some(cause),
        }
    };
    if let Some(cause) = fault {
        let name = if entry.file.is_empty() {
            "This"
        } else {
            &entry.file
        };
        page.warning(&format!("{name} is not drawn: {cause}."));
    }
    Ok(())
}

fn choice_of_k(page: &mut Page, results: &Results) -> Result {
    let manifest = results.manifest();
    let Some(entry) = choices::usual(manifest) else {
        return Ok(());
    };
    page.heading("Choice of K");
    show(page, results, &entry)?;
    if let Some(table) =
        choices::choice_of_k(results).filter(|_| manifest.scenarios.len() <= LONGEST_OPEN_TABLE)
    {
        page.results_table(&table);
    }
    Ok(())
}

fn other_measures(page: &mut Page, results: &Results) -> Result {
    let manifest = results.manifest();
    if manifest.metrics.len() > 1 {
        page.heading("Other measures");
    }
    for &metric in manifest
        .metrics
        .iter()
        .filter(|&&metric| metric != manifest.main_metric())
    {
        let plot = figures::plot(results, &figures::usual(manifest, metric))?;
        page.chart(plot.chart, metric.description())?;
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
    for group in groups.iter().take(CAUSES_SHOWN) {
        page.paragraph(&group.describe(manifest));
        if let Some(command) = hints::generate_command(results, folder, &group.first) {
            page.code(&command);
        }
    }
    if let hidden @ 1.. = groups.len().saturating_sub(CAUSES_SHOWN) {
        page.paragraph(&format!(
            "The other failures have {}.",
            counted(hidden, "more cause")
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
