//! The files that `fit` writes.

use std::io::{self, Write};
use std::path::Path;

use montecarlo::format_number;
use rayon::prelude::*;

use super::figures::{self, Captioned, POINTS};
use super::model::{MODEL_FILE, Model};
use super::page::{self, Drawn};
use super::{Analysis, tables};
use crate::failure::{Failure, Outcome};
use crate::output::{save, save_json, write_csv};

const TEXT_FILES: [&str; 7] = [
    MODEL_FILE,
    "labels.csv",
    "selection.csv",
    "levels.csv",
    "beta.csv",
    "means.csv",
    "report.html",
];

/// Makes sure that a fit would replace nothing but another fit.
pub(crate) fn refuse_foreign_files(folder: &Path) -> Outcome {
    let pictures = figures::ALL
        .iter()
        .flat_map(|(name, _)| ["svg", "png"].map(|kind| format!("{name}.{kind}")));
    let mut names = TEXT_FILES.into_iter().map(String::from).chain(pictures);
    match names.find(|name| folder.join(name).exists()) {
        Some(name) if Model::read(&folder.join(MODEL_FILE)).is_err() => {
            Err(Failure::input(format!(
                "{} holds a {name} that is not from `kmodels fit`; choose another --out",
                folder.display()
            )))
        }
        _ => Ok(()),
    }
}

pub(crate) fn write(analysis: &Analysis, source: &str, folder: &Path) -> Outcome {
    // The model comes first, as it marks the folder as ours.
    save_json(&folder.join(MODEL_FILE), &Model::new(analysis))?;
    save(&folder.join("labels.csv"), |out| labels(analysis, out))?;
    for (name, table) in [
        ("selection.csv", tables::selection(analysis)),
        ("levels.csv", tables::levels(analysis)),
    ] {
        let rows = table
            .rows
            .iter()
            .map(|row| row.iter().copied().map(format_number));
        save(&folder.join(name), |out| {
            write_csv(out, &table.header, rows)
        })?;
    }
    functions(analysis, folder)?;

    let draw = |index: usize| {
        let (name, describe) = figures::ALL[index];
        let Captioned { caption, figure } = describe(analysis);
        let (svg, png) = (figure.svg()?, figure.png()?);
        save(&folder.join(format!("{name}.svg")), |out| {
            out.write_all(svg.as_bytes())
        })?;
        save(&folder.join(format!("{name}.png")), |out| {
            out.write_all(&png)
        })?;
        Ok(Drawn { name, caption, svg })
    };
    let drawn: Vec<Drawn> = (0..figures::ALL.len())
        .into_par_iter()
        .map(draw)
        .collect::<Outcome<_>>()?;
    let html = page::html(analysis, source, &drawn)?;
    save(&folder.join("report.html"), |out| {
        out.write_all(html.as_bytes())
    })
}

/// Every curve in input order. One that was left out has an id and nothing else.
fn labels(analysis: &Analysis, out: &mut dyn Write) -> io::Result<()> {
    let (levels, prepared) = (analysis.levels(), &analysis.prepared);
    let (mut left_out, mut used) = (prepared.left_out.iter().peekable(), 0);
    let rows = (0..prepared.ids.len() + prepared.left_out.len()).map(|position| {
        let (id, numbers) = match left_out.next_if(|(at, _)| *at == position) {
            Some((_, id)) => (id, [f64::NAN; 4]),
            None => {
                let curve = used;
                used += 1;
                let (level, score) = (
                    (levels.labels[curve] + 1) as f64,
                    levels.effect.scores[curve],
                );
                let stability = analysis
                    .stability
                    .as_ref()
                    .map_or(f64::NAN, |found| found.shares[curve]);
                (
                    &prepared.ids[curve],
                    [
                        level,
                        score,
                        analysis.chosen().silhouettes[curve],
                        stability,
                    ],
                )
            }
        };
        [id.clone()].into_iter().chain(numbers.map(format_number))
    });
    write_csv(
        out,
        &["id", "level", "score", "silhouette", "stability"],
        rows,
    )
}

/// β with its band, and the level means, on a grid of times.
fn functions(analysis: &Analysis, folder: &Path) -> Outcome {
    let (curves, effect) = (&analysis.prepared.curves, analysis.levels().effect);
    let times = curves.space().basis().grid(POINTS);
    let at_times = |function: &[f64]| curves.space().evaluate(function, &times);
    let save_columns = |name: &str, columns: Vec<(String, Vec<f64>)>| {
        let (header, columns): (Vec<_>, Vec<_>) = [("time".to_owned(), times.clone())]
            .into_iter()
            .chain(columns)
            .unzip();
        let rows =
            (0..POINTS).map(|row| columns.iter().map(move |column| format_number(column[row])));
        save(&folder.join(name), |out| write_csv(out, &header, rows))
    };

    let no_band = (vec![f64::NAN; POINTS], vec![f64::NAN; POINTS]);
    let (lower, upper) = analysis
        .stability
        .as_ref()
        .map_or(no_band, |found| found.band(curves, &times));
    let beta = [
        at_times(&effect.direction),
        lower,
        upper,
        at_times(effect.scorer.filter()),
    ];
    save_columns(
        "beta.csv",
        ["beta", "lower", "upper", "filter"]
            .map(String::from)
            .into_iter()
            .zip(beta)
            .collect(),
    )?;

    let means = effect.level_means();
    let named = means
        .iter()
        .enumerate()
        .map(|(level, mean)| (format!("level_{}", level + 1), at_times(mean)));
    save_columns("means.csv", named.collect())
}
