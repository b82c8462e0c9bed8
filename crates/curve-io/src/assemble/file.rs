//! One file, taken through every stage.

use std::collections::HashSet;
use std::path::Path;

use super::blocks::{self, Evidence};
use super::ids;
use crate::cells::number::Decimal;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::Grid;
use crate::options::{Layout, ReadOptions};
use crate::reading::{Curve, Reading};
use crate::source::open;
use crate::source::sheet::Sheet;
use crate::traits::Traits;
use crate::wording::{counted, file_label, listed, quoted};

pub(crate) fn read(path: &Path, options: &ReadOptions) -> Result<Reading, ReadError> {
    let mut notes = Vec::new();
    let sheets = open::open(path, options, |_| None, &mut notes)?;
    let sheet = choose_sheet(&sheets, options, &mut notes)?;
    let (layout, curves) =
        read_grid(&sheet.grid, options, &mut notes).map_err(|error| sheet.locate(error))?;
    let origin = match sheet.name {
        Some(_) => format!("{}, sheet {}", file_label(path), sheet.quoted_name()),
        None => file_label(path),
    };
    let mut seen = HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    notes.insert(0, summary(&curves, layout, &origin));
    Ok(Reading {
        curves,
        notes,
        classes: None,
        traits: Traits::default(),
    })
}

fn choose_sheet<'a>(
    sheets: &'a [Sheet],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<&'a Sheet, ReadError> {
    if let [only] = sheets {
        return Ok(only);
    }
    let mut weights = Vec::new();
    for Sheet { grid, .. } in sheets {
        weights.push(
            blocks::find(grid, options)?
                .iter()
                .map(|block| (block.evidence, block.cells))
                .max(),
        );
    }
    let names = |positions: &[usize]| {
        listed(
            positions
                .iter()
                .map(|&position| sheets[position].quoted_name()),
            30,
        )
    };
    let Some((best_evidence, best_cells)) = weights.iter().flatten().copied().max() else {
        return Err(ErrorKind::NoData.because(
            "no sheet has a table of numbers; curves need a header such as \
            id,0,1,2 with a row per curve",
        ));
    };
    let is_rival = |&position: &usize| {
        weights[position].is_some_and(|(evidence, cells)| {
            evidence == best_evidence || (evidence > Evidence::None && cells * 2 >= best_cells)
        })
    };
    let (rivals, mut others): (Vec<usize>, Vec<usize>) = (0..sheets.len()).partition(is_rival);
    let [chosen] = rivals[..] else {
        return Err(ErrorKind::Ambiguous.because(format!(
            "several sheets hold data; choose one with --sheet: {}",
            names(&rivals)
        )));
    };
    others.retain(|&position| !sheets[position].grid.rows.is_empty());
    if !others.is_empty() {
        notes.push(format!(
            "Left out sheets that do not look like curves: {}.",
            names(&others)
        ));
    }
    Ok(&sheets[chosen])
}

fn read_grid(
    grid: &Grid,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(Layout, Vec<Curve>), ReadError> {
    if grid.rows.is_empty() && options.skip.is_some() {
        return Err(
            ErrorKind::InvalidOption.because("nothing is left after --skip; skip fewer lines")
        );
    }
    notes.extend_from_slice(&grid.notes);
    if grid.decimal != Decimal::Point {
        notes.push("Read the numbers with decimal commas.".to_owned());
    }
    let block = blocks::choose(blocks::find(grid, options)?, options.block.as_deref())?;
    let (layout, mut curves) = block.read(options, notes)?;
    ids::name_unnamed(&mut curves, notes);
    let empty: Vec<Curve> = curves
        .extract_if(.., |curve| curve.values.iter().all(|value| value.is_nan()))
        .collect();
    if curves.is_empty() {
        return Err(ErrorKind::NoData
            .because("the table has no values; check the export, or choose another --layout"));
    }
    if !empty.is_empty() {
        let names = listed(empty.iter().map(|curve| quoted(&curve.id)), 5);
        notes.push(format!(
            "Left out {} without values: {names}.",
            counted(empty.len(), "curve")
        ));
    }
    ids::number_repeats(&mut curves, notes);
    Ok((layout, curves))
}

fn summary(curves: &[Curve], layout: Layout, origin: &str) -> String {
    let lengths = || curves.iter().map(|curve| curve.times.len());
    let fewest = lengths().min().unwrap_or(0);
    let most = lengths().max().unwrap_or(0);
    let points = if fewest == most {
        counted(most, "point")
    } else {
        format!("{fewest} to {most} points")
    };
    let start = curves
        .iter()
        .filter_map(|curve| curve.times.first().copied())
        .fold(f64::INFINITY, f64::min);
    let end = curves
        .iter()
        .filter_map(|curve| curve.times.last().copied())
        .fold(f64::NEG_INFINITY, f64::max);
    let arrangement = match layout {
        Layout::Rows => "a curve per row",
        Layout::Columns => "a curve per column",
        Layout::Long => "a long table",
        Layout::Pairs => "X/Y pairs",
        Layout::Plate => "a plate per time point",
    };
    format!(
        "Read {} of {points}, at times {start} to {end}, from {origin} ({arrangement}).",
        counted(curves.len(), "curve")
    )
}
