//! A figure or a table that was asked for, as the bytes of its file.

use std::io::Write;

use montecarlo::{FigureEntry, FigureKind, Results};
use report::ResultsTable;

use super::choices::Choices;
use super::figures::{self, Plot};
use super::scoreboard::Scoreboard;
use crate::error::{Error, Result};
use crate::output::picture;

/// Also returns the plot, if it is one.
pub(crate) fn export(results: &Results, entry: &FigureEntry) -> Result<(Vec<u8>, Option<Plot>)> {
    if !entry.is_table() {
        let plot = figures::plot(results, entry)?;
        return Ok((picture(&plot.figure, &entry.format)?, Some(plot)));
    }
    let mut bytes = Vec::new();
    let written = match (entry.format.as_str(), entry.kind) {
        ("tex", _) => bytes.write_all(
            table(results, entry)?
                .latex(figures::size(entry)?)
                .as_bytes(),
        ),
        ("md", _) => bytes.write_all(table(results, entry)?.markdown().as_bytes()),
        (_, FigureKind::ChosenK) => Choices::new(results, entry)?.write_csv(&mut bytes),
        _ => Scoreboard::new(results, entry).write_csv(&mut bytes),
    };
    written.map_err(Error::running)?;
    Ok((bytes, None))
}

pub(super) fn table(results: &Results, entry: &FigureEntry) -> Result<ResultsTable> {
    Ok(match entry.kind {
        FigureKind::ChosenK => Choices::new(results, entry)?.table(),
        _ => Scoreboard::new(results, entry).table(),
    })
}
