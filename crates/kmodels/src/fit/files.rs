//! The files of a fit.

use std::io::{self, Write};
use std::path::Path;

use analysis::words::format_number;
use analysis::{Fit, Model};
use rayon::prelude::*;

use super::figures::{self, Captioned, POINTS};
use super::page::{self, Drawn};
use super::presentation::Presentation;
use super::tables::{self, Numbers};
use crate::error::{Error, Result};
use crate::output::{FileSet, numbers_row, write_csv};

const TABLES: [&str; 5] = [
    "labels.csv",
    "selection.csv",
    "levels.csv",
    "beta.csv",
    "means.csv",
];
const REPORT: &str = "report.html";

/// The model comes first, as it marks the folder as ours, and the report last.
fn file_names() -> Vec<String> {
    let mut names = vec![Model::FILE.to_owned()];
    names.extend(TABLES.map(String::from));
    for (figure, _) in figures::ALL {
        names.extend(["svg", "png"].map(|format| format!("{figure}.{format}")));
    }
    names.push(REPORT.to_owned());
    names
}

impl Presentation {
    /// Makes sure that writing to a folder would replace nothing but another fit.
    pub fn refuse_foreign_files(folder: &Path) -> Result {
        match file_names().iter().find(|name| folder.join(name).exists()) {
            Some(name) if Model::load(&folder.join(Model::FILE)).is_err() => {
                Err(Error::input(format!(
                    "{} holds a {name} that is not from `kmodels fit`; choose another --out",
                    folder.display()
                )))
            }
            _ => Ok(()),
        }
    }

    /// Writes the model, the tables, the figures and the report, in place of any earlier fit.
    pub fn write(&self, folder: &Path) -> Result {
        Self::refuse_foreign_files(folder)?;
        let files = FileSet::new(folder)?;
        files.add_bytes(Model::FILE, self.fit.model().to_json())?;
        files.add("labels.csv", |out| self.write_labels(out))?;
        files.add("selection.csv", |out| {
            write_numbers(out, &tables::selection(self))
        })?;
        files.add("levels.csv", |out| {
            write_numbers(out, &tables::levels(self))
        })?;
        files.add("beta.csv", |out| {
            write_functions(out, &self.fit, beta_columns)
        })?;
        files.add("means.csv", |out| {
            write_functions(out, &self.fit, mean_columns)
        })?;

        let draw = |&(name, describe): &(&'static str, figures::Describe)| {
            let Captioned { caption, figure } = describe(self);
            let svg = figure.svg()?;
            files.add_bytes(&format!("{name}.svg"), &svg)?;
            files.add_bytes(&format!("{name}.png"), figure.png()?)?;
            Ok(Drawn { name, caption, svg })
        };
        let drawn: Vec<Drawn> = figures::ALL.par_iter().map(draw).collect::<Result<_>>()?;
        files.add_bytes(REPORT, page::html(self, &drawn)?)?;
        files.publish(&file_names())
    }

    /// Every curve in input order. One that was left out has an id and nothing else.
    fn write_labels(&self, out: &mut dyn Write) -> io::Result<()> {
        let levels = self.fit.levels();
        let silhouettes = &self.fit.search.chosen().silhouettes;
        let numbers = |curve: usize| {
            let level = (levels.labels[curve] + 1) as f64;
            [
                level,
                levels.effect.scores[curve],
                silhouettes[curve],
                self.stability(curve),
            ]
        };
        let rows = self
            .fit
            .input_order()
            .map(|(id, curve)| numbers_row(id, &curve.map_or([f64::NAN; 4], numbers)));
        write_csv(
            out,
            &["id", "level", "score", "silhouette", "stability"],
            rows,
        )
    }
}

fn write_numbers(out: &mut dyn Write, table: &Numbers) -> io::Result<()> {
    let rows = table
        .rows
        .iter()
        .map(|row| row.iter().copied().map(format_number));
    write_csv(out, &table.header, rows)
}

/// Named functions, by their values at some times.
type Columns = Vec<(String, Vec<f64>)>;

fn write_functions(
    out: &mut dyn Write,
    fit: &Fit,
    functions: fn(&Fit, &[f64]) -> Columns,
) -> io::Result<()> {
    let times = fit.recipe.basis.grid(POINTS);
    let mut columns = functions(fit, &times);
    columns.insert(0, ("time".to_owned(), times));
    let header: Vec<_> = columns.iter().map(|(name, _)| name).collect();
    let row = |index: usize| {
        columns
            .iter()
            .map(move |(_, values)| format_number(values[index]))
    };
    write_csv(out, &header, (0..POINTS).map(row))
}

fn beta_columns(fit: &Fit, times: &[f64]) -> Columns {
    let space = fit.curves.space();
    let effect = fit.levels().effect;
    let (lower, upper) = match &fit.stability {
        Some(stability) => stability.band(space, times),
        None => (vec![f64::NAN; times.len()], vec![f64::NAN; times.len()]),
    };
    vec![
        ("beta".to_owned(), space.evaluate(&effect.direction, times)),
        ("lower".to_owned(), lower),
        ("upper".to_owned(), upper),
        (
            "filter".to_owned(),
            space.evaluate(effect.scorer.filter(), times),
        ),
    ]
}

fn mean_columns(fit: &Fit, times: &[f64]) -> Columns {
    let column = |(level, mean): (usize, Vec<f64>)| {
        (
            format!("level_{level}"),
            fit.curves.space().evaluate(&mean, times),
        )
    };
    (1..)
        .zip(fit.levels().effect.level_means())
        .map(column)
        .collect()
}
