//! A figure or a table that was asked for, as the bytes of its file.

use montecarlo::{FigureEntry, FigureKind, Results};

use super::figures::{self, Plot};
use super::scoreboard::Scoreboard;
use crate::error::{Error, Result};
use crate::output::picture;

/// Also returns the plot, if it is one.
pub(crate) fn export(results: &Results, entry: &FigureEntry) -> Result<(Vec<u8>, Option<Plot>)> {
    if entry.kind != FigureKind::Table {
        let plot = figures::plot(results, entry)?;
        return Ok((picture(&plot.figure, &entry.format)?, Some(plot)));
    }
    let scoreboard = Scoreboard::new(results, entry);
    let mut bytes = Vec::new();
    match entry.format.as_str() {
        "tex" => bytes = scoreboard.table().latex(figures::size(entry)?).into(),
        "md" => bytes = scoreboard.table().markdown().into(),
        _ => scoreboard.write_csv(&mut bytes).map_err(Error::running)?,
    }
    Ok((bytes, None))
}
