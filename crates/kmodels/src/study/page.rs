//! A study's `report.html`.

use std::path::Path;

use montecarlo::{Manifest, Results};
use report::{Page, Table};

use super::{FailureGroup, failure_groups, figures, generate_command, manifest_path, tables};
use crate::console::{counted, shell_words};
use crate::failure::Outcome;

/// Longer tables are folded away.
const LONGEST_OPEN_TABLE: usize = 40;
const FAILURES_SHOWN: usize = 50;

pub(super) fn html(
    results: &Results,
    folder: &Path,
    boxplots: &str,
    examples: &str,
) -> Outcome<String> {
    let manifest = results.manifest();
    let mut page = Page::new("Simulation study", "Curve clustering on synthetic data");
    page.highlights(&[
        ("Scenarios".into(), manifest.scenarios.len().to_string()),
        ("Methods".into(), manifest.methods.len().to_string()),
        (
            "Data sets".into(),
            (manifest.row_count() / manifest.methods.len()).to_string(),
        ),
        ("Failed rows".into(), results.failures().count().to_string()),
    ]);
    design(&mut page, manifest);
    findings(&mut page, results, boxplots, examples)?;
    failures(&mut page, results, folder);

    page.heading("Run times");
    page.paragraph(
        "Methods share each data set's principal components and distances, and the first to need \
         them pays for them. An external program's start-up counts towards its first data set.",
    );
    table(&mut page, &tables::timings(results));
    provenance(&mut page, manifest, folder);
    Ok(page.html()?)
}

fn table(page: &mut Page, table: &Table) {
    if table.rows.len() > LONGEST_OPEN_TABLE {
        page.folded_table(table)
    } else {
        page.table(table)
    }
}

fn design(page: &mut Page, manifest: &Manifest) {
    let axes = manifest.axes();
    page.heading("Aims");
    let across = match manifest.scenarios.len() {
        1 => format!("at {}", manifest.scenario_names()[0]),
        count => format!("in {count} scenarios that differ in {}", axes.join(", ")),
    };
    page.paragraph(&format!(
        "To measure how well {} can recover the ordered levels of one shared effect, {across}. \
         Every method sees the same data sets, so their differences are paired.",
        counted(manifest.methods.len(), "method"),
    ));

    page.heading("Data");
    let built_in = manifest
        .scenarios
        .iter()
        .all(|entry| entry.data.has_built_in_template());
    page.paragraph(&format!(
        "Each synthetic curve is μ + s·φ₁ + g·φ₂, plus any nuisance components and noise. The score \
         s is normal around the centre of the curve's level, with total variance q·λ₁, and g is \
         normal with variance λ₂. The template gives μ, φ₁, φ₂, λ₁ and λ₂. {}",
        match built_in {
            true => "The built-in biosensor template is itself synthetic.",
            false => "A template from a file is that file's mean and first two principal components.",
        },
    ));
    let mut keys = manifest.scenarios[0].data.columns();
    for entry in &manifest.scenarios {
        for ((_, listed), (_, value)) in keys.iter_mut().zip(entry.data.columns()) {
            if *listed != value && !listed.split(", ").any(|known| known == value) {
                *listed = format!("{listed}, {value}");
            }
        }
    }
    page.facts(&keys);
    if let Some(target) = &manifest.precision {
        page.paragraph(&super::stopping_rule(target));
    }
    page.folded_table(&tables::scenarios(manifest));

    page.heading("Methods");
    page.table(&Table {
        caption: String::new(),
        ..tables::methods(manifest)
    });

    page.heading("Measures");
    let measures = manifest
        .metrics
        .iter()
        .map(|m| (m.name().to_owned(), m.description().to_owned()));
    page.facts(&measures.collect::<Vec<_>>());
    page.paragraph(
        "mcse is the Monte Carlo standard error of a mean. Intervals are Student's on the paired \
         differences, and are not adjusted for their number.",
    );
}

fn findings(page: &mut Page, results: &Results, boxplots: &str, examples: &str) -> Outcome {
    let manifest = results.manifest();
    let main = manifest.main_metric();
    page.heading("Figures");
    page.figure(
        boxplots,
        "Boxes span the quartiles, whiskers reach the last value within 1.5 times their distance, \
         and dots are the values beyond.",
    );
    page.figure(
        examples,
        "Curves from the first replicate, coloured by their true level.",
    );

    page.heading("Tables");
    super::caveats(results).for_each(|caveat| page.warning(&caveat));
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
    let (manifest, groups) = (results.manifest(), failure_groups(results));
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
        let (method, scenario) = (&manifest.methods[first.method].name, &names[first.scenario]);
        page.paragraph(&format!(
            "{method} failed {} at {scenario}, first on replicate {}: {}",
            counted(*count, "time"),
            first.replicate,
            first.message,
        ));
        page.code(&generate_command(manifest, folder, first));
    }
    if let hidden @ 1.. = groups.len().saturating_sub(FAILURES_SHOWN) {
        page.paragraph(&format!(
            "The tables count the failures in {hidden} more places."
        ));
    }
}

fn provenance(page: &mut Page, manifest: &Manifest, folder: &Path) {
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
    page.paragraph("This command repeats the study:");
    page.code(&shell_words(&[
        "kmodels",
        "sim",
        &manifest_path(folder),
        "--out",
        "repeat",
    ]));
}
