//! The files of a fit.

use std::io::{self, Write};
use std::path::Path;

use analysis::words::{format_number, significant};
use analysis::{Fit, Model};
use clusterers::Waypoint;
use rayon::prelude::*;
use report::{Chart, Figure, Size};

use super::figures::{self, Captioned, POINTS};
use super::page::{self, Drawn};
use super::presentation::Presentation;
use super::tables::{self, Numbers};
use crate::error::{Error, Result};
use crate::output::{FileSet, PICTURE_FORMATS, numbers_row, picture, write_csv};

const TABLES: [&str; 6] = [
    "labels.csv",
    "selection.csv",
    "levels.csv",
    "beta.csv",
    "path.csv",
    "means.csv",
];
const REPORT: &str = "report.html";

/// The model comes first, as it marks the folder as ours, and the report last.
fn file_names() -> Vec<String> {
    let mut names = vec![Model::FILE.to_owned()];
    names.extend(TABLES.map(String::from));
    for (figure, _) in figures::ALL {
        names.extend(PICTURE_FORMATS.map(|format| format!("{figure}.{format}")));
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
        let times = self.fit.recipe.basis.grid(POINTS);
        let functions: [(&str, Functions); 3] = [
            ("beta.csv", beta_columns),
            ("path.csv", path_columns),
            ("means.csv", mean_columns),
        ];
        for (name, functions) in functions {
            if let Some(columns) = functions(&self.fit, &times) {
                files.add(name, |out| write_functions(out, &times, columns))?;
            }
        }

        let draw = |(name, Captioned { caption, chart })| {
            let figure = Figure::new(Chart::clone(&chart), Size::default());
            for format in PICTURE_FORMATS {
                files.add_bytes(&format!("{name}.{format}"), picture(&figure, format)?)?;
            }
            Ok(Drawn {
                name,
                caption,
                svg: figure.svg()?,
                narrow_svg: Figure::new(chart, Size::PHONE).svg()?,
            })
        };
        let described = figures::ALL
            .par_iter()
            .filter_map(|&(name, describe)| Some((name, describe(self)?)));
        let drawn: Vec<Drawn> = described.map(draw).collect::<Result<_>>()?;
        files.add_bytes(REPORT, page::html(self, &drawn)?)?;
        files.publish(&file_names())
    }

    /// Every curve in input order. One that was left out has an id and nothing else.
    fn write_labels(&self, out: &mut dyn Write) -> io::Result<()> {
        let levels = self.fit.levels();
        let silhouettes = &self.fit.search.chosen().silhouettes;
        let memberships = |curve: usize| {
            levels
                .rule
                .memberships(self.fit.curves.curve(curve))
                .unwrap_or_default()
        };
        let numbers = |curve: usize| {
            let level = (levels.labels[curve] + 1) as f64;
            let own = [
                level,
                levels.scores[curve],
                silhouettes[curve],
                self.stability(curve),
            ];
            [own.into(), memberships(curve)].concat()
        };
        let mut header = ["id", "level", "score", "silhouette", "stability"]
            .map(String::from)
            .to_vec();
        header.extend(membership_columns(memberships(0).len()));
        let blank = || vec![f64::NAN; header.len() - 1];
        let rows = self
            .fit
            .input_order()
            .map(|(id, curve)| numbers_row(id, &curve.map_or_else(blank, numbers)));
        write_csv(out, &header, rows)
    }
}

pub(crate) fn membership_columns(levels: usize) -> impl Iterator<Item = String> {
    (1..=levels).map(|level| format!("membership_{level}"))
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
/// Gives those of a file, unless the fit has none of that kind.
type Functions = fn(&Fit, &[f64]) -> Option<Columns>;

fn write_functions(out: &mut dyn Write, times: &[f64], mut columns: Columns) -> io::Result<()> {
    columns.insert(0, ("time".to_owned(), times.to_vec()));
    let header: Vec<_> = columns.iter().map(|(name, _)| name).collect();
    let row = |index: usize| {
        columns
            .iter()
            .map(move |(_, values)| format_number(values[index]))
    };
    write_csv(out, &header, (0..POINTS).map(row))
}

fn beta_columns(fit: &Fit, times: &[f64]) -> Option<Columns> {
    let space = fit.curves.space();
    let effect = fit.levels().effect?;
    let (lower, upper) = match &fit.stability {
        Some(stability) => stability.band(space, times),
        None => (vec![f64::NAN; times.len()], vec![f64::NAN; times.len()]),
    };
    Some(vec![
        ("beta".to_owned(), space.evaluate(&effect.direction, times)),
        ("lower".to_owned(), lower),
        ("upper".to_owned(), upper),
        (
            "filter".to_owned(),
            space.evaluate(effect.scorer.filter(), times),
        ),
    ])
}

fn path_columns(fit: &Fit, times: &[f64]) -> Option<Columns> {
    let column = |waypoint: &Waypoint| {
        (
            format!("score_{}", significant(waypoint.score)),
            fit.curves.space().evaluate(&waypoint.curve, times),
        )
    };
    (!fit.waypoints.is_empty()).then(|| fit.waypoints.iter().map(column).collect())
}

fn mean_columns(fit: &Fit, times: &[f64]) -> Option<Columns> {
    let column = |(level, mean): (usize, &Vec<f64>)| {
        (
            format!("level_{level}"),
            fit.curves.space().evaluate(mean, times),
        )
    };
    Some((1..).zip(&fit.means).map(column).collect())
}
