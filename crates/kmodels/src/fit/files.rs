//! The files of a fit.

use std::io::{self, Write};
use std::path::Path;

use analysis::Model;
use analysis::words::format_number;
use rayon::prelude::*;
use report::{Chart, Figure, Size};

use super::amounts;
use super::figures::{self, Captioned};
use super::functions;
use super::page::{self, Drawn};
use super::presentation::Presentation;
use super::tables::{self, Numbers};
use crate::error::{Error, Result};
use crate::output::{FileSet, PICTURE_FORMATS, numbers_row, picture, write_csv};

const TABLES: [&str; 8] = [
    "estimates.csv",
    "labels.csv",
    "channels.csv",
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
        let save_pictures = |name: &str, figure: &Figure| {
            let save = |format: &&str| {
                files.add_bytes(&format!("{name}.{format}"), picture(figure, format)?)
            };
            PICTURE_FORMATS.iter().try_for_each(save)
        };
        for (name, bytes) in self.texts_beside(save_pictures)? {
            files.add_bytes(name, bytes)?;
        }
        files.publish(&file_names())
    }

    /// The model and the tables alone, which take much less time than the figures.
    pub(crate) fn write_tables(&self, folder: &Path) -> Result {
        let files = FileSet::new(folder)?;
        for (name, bytes) in self.tables().map_err(Error::running)? {
            files.add_bytes(name, bytes)?;
        }
        files.add_bytes(Model::FILE, self.fit.model().to_json())?;
        files.publish(&file_names())
    }

    /// The model, the tables and the report, by their files' names, without any folder.
    #[doc(hidden)]
    pub fn texts(&self) -> Result<Vec<(&'static str, Vec<u8>)>> {
        self.texts_beside(|_, _| Ok(()))
    }

    /// Each figure, by the name of its files.
    #[doc(hidden)]
    pub fn charts(&self) -> impl Iterator<Item = (&'static str, Chart)> {
        (figures::ALL.iter()).filter_map(|&(name, describe)| Some((name, describe(self)?.chart)))
    }

    fn texts_beside(
        &self,
        take_figure: impl Fn(&str, &Figure) -> Result + Sync,
    ) -> Result<Vec<(&'static str, Vec<u8>)>> {
        let draw = |(name, Captioned { caption, chart })| {
            let figure = Figure::new(Chart::clone(&chart), Size::default());
            take_figure(name, &figure)?;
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
        let mut texts = self.tables().map_err(Error::running)?;
        texts.push((Model::FILE, self.fit.model().to_json().into()));
        texts.push((REPORT, page::html(self, &drawn)?.into()));
        Ok(texts)
    }

    fn tables(&self) -> io::Result<Vec<(&'static str, Vec<u8>)>> {
        let mut all = Vec::new();
        let mut add = |name, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            let mut bytes = Vec::new();
            write(&mut bytes).map(|()| all.push((name, bytes)))
        };
        add("labels.csv", &|out| self.write_labels(out))?;
        add("selection.csv", &|out| {
            write_numbers(out, &tables::selection(self))
        })?;
        add("levels.csv", &|out| {
            write_numbers(out, &tables::levels(self))
        })?;
        if let Some(found) = &self.fit.amounts {
            let row = |(id, curve): (&str, _)| {
                [vec![id.to_owned()], amounts::cells(found, curve)].concat()
            };
            let header = [vec!["id".to_owned()], amounts::header(found)].concat();
            add("estimates.csv", &|out| {
                write_csv(out, &header, self.fit.input_order().map(row))
            })?;
        }
        if self.fit.channels.len() > 1 {
            add("channels.csv", &|out| self.write_channels(out))?;
        }
        for (name, functions) in functions::FILES {
            if let Some(table) = functions::table(&self.fit, functions) {
                add(name, &|out| {
                    write_csv(out, &table.header, table.rows.clone())
                })?;
            }
        }
        Ok(all)
    }

    fn write_channels(&self, out: &mut dyn Write) -> io::Result<()> {
        let channels = self
            .fit
            .channels
            .iter()
            .zip(self.fit.curves.space().channels());
        let rows = channels.map(|(own, part)| {
            numbers_row(
                &own.name,
                &[part.scale(), own.variance_share, own.level_share],
            )
        });
        write_csv(
            out,
            &["channel", "scale", "variance_share", "level_share"],
            rows,
        )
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
        let second_order = self.fit.second_order.as_ref();
        let timing = |curve: usize| {
            levels
                .alignment
                .into_iter()
                .flat_map(move |all| all.timings()[curve].columns())
        };
        let numbers = |curve: usize| {
            let level = (levels.labels[curve] + 1) as f64;
            let own = [
                level,
                levels.scores[curve],
                silhouettes[curve],
                self.stability(curve),
            ];
            let seen = self.fit.seen.as_ref().map(|seen| seen[curve]);
            let second = second_order.map(|second| (second.labels[curve] + 1) as f64);
            let optional = seen
                .into_iter()
                .chain(second)
                .chain(timing(curve).map(|own| own.1))
                .collect();
            [own.into(), memberships(curve), optional].concat()
        };
        let mut header = ["id", "level", "score", "silhouette", "stability"]
            .map(String::from)
            .to_vec();
        header.extend(membership_columns(memberships(0).len()));
        header.extend(self.fit.seen.as_ref().map(|_| "seen".to_owned()));
        header.extend(second_order.map(|_| "second_level".to_owned()));
        header.extend(timing(0).map(|own| own.0.to_owned()));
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
