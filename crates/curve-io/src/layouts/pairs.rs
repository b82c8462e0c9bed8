//! Each curve beside its own times.

use std::sync::Arc;

use super::columns;
use crate::cells::axis::Axis;
use crate::cells::kind::Kind;
use crate::cells::names::{self, AxisName};
use crate::cells::times::Times;
use crate::error::{ErrorKind, ReadError};
use crate::grid::builder::GridBuilder;
use crate::limits::MAX_WORKBOOK_CELLS;
use crate::options::ReadOptions;
use crate::reading::Curve;
use crate::tables::frame::Frame;
use crate::tables::header::Parted;
use crate::tables::scan::Table;
use crate::tables::values;
use crate::wording::counted;

/// Time columns that share a word and are each followed by values.
pub(super) fn named_pairs(frame: &Frame) -> Option<Vec<usize>> {
    let markers: Vec<_> = frame
        .names
        .iter()
        .map(|name| names::pair_marker(name))
        .collect();
    let marker = markers.iter().flatten().next()?;
    let columns: Vec<usize> = (0..frame.width)
        .filter(|&column| markers[column].as_ref() == Some(marker))
        .collect();
    let are_apart =
        columns.windows(2).all(|pair| pair[1] > pair[0] + 1) && columns.last()? + 1 < frame.width;
    let is_one_marked_pair =
        frame.width == 2 && names::without_suffix(&frame.names[0], 'x').is_some();
    let falls = !frame.sampled_series(columns[0]).mostly_rises();
    let is_ordered = |&column: &usize| {
        let series = frame.sampled_series(column);
        frame.kind(column) != Kind::Text
            && (series.values.is_empty()
                || series.mostly_rises()
                || (falls && series.is_monotone()))
    };
    let are_marked_plainly = columns[0] == 0 && marker == "x" && columns.len() * 2 == frame.width;
    ((columns.len() > 1 || is_one_marked_pair)
        && are_apart
        && (are_marked_plainly || columns.iter().all(is_ordered)))
    .then_some(columns)
}

/// Every other column runs over much the same times, and the names do not say otherwise.
pub(super) fn unnamed_pairs(frame: &Frame) -> Option<Vec<usize>> {
    let share_names = frame
        .names
        .chunks(2)
        .all(|pair| pair.len() == 2 && (pair[0] == pair[1] || pair.contains(&String::new())));
    if !share_names || frame.width < 4 || frame.body.len() < 4 {
        return None;
    }
    let first = frame.sampled_series(0);
    let step = first.values.get(1)? - first.values[0];
    let follows_first = |column: usize| {
        let series = frame.sampled_series(column);
        series.rises()
            && series
                .values
                .iter()
                .zip(&first.values)
                .take(4)
                .all(|(a, b)| (a - b).abs() < step)
    };
    (0..frame.width)
        .all(|column| follows_first(column) == (column % 2 == 0))
        .then(|| (0..frame.width).step_by(2).collect())
}

pub(super) fn has_broken_pairs(frame: &Frame) -> bool {
    let count = |letter: char| {
        let is_marked = |name: &&String| {
            name.eq_ignore_ascii_case(&letter.to_string())
                || names::without_suffix(name, letter).is_some()
        };
        frame.names.iter().filter(is_marked).count()
    };
    let has_own_times = frame
        .names
        .iter()
        .any(|name| names::axis_name(name) > Some(AxisName::Letter));
    count('x') > 1 && count('y') > 0 && !has_own_times && !names::is_id(&frame.names[0])
}

pub(super) fn has_pairs_in_rows(frame: &Frame) -> bool {
    let labels = frame.header.last().map(|row| row[0].clone()).into_iter();
    let labels = labels.chain(
        frame
            .body
            .iter()
            .take(12)
            .map(|&row| frame.grid.cell(row, 0)),
    );
    let markers: Vec<_> = labels.map(|label| names::pair_marker(&label)).collect();
    let Some(period) = markers
        .iter()
        .skip(1)
        .position(|marker| *marker == markers[0])
        .map(|gap| gap + 1)
    else {
        return false;
    };
    let rises = |&row| Parted::of(frame, row).series.rises();
    markers[0].is_some()
        && period > 1
        && markers.len() >= 2 * period
        && markers
            .iter()
            .enumerate()
            .all(|(row, marker)| (*marker == markers[0]) == (row % period == 0))
        && frame
            .body
            .iter()
            .take(period + 1)
            .skip(period - 1)
            .any(rises)
}

pub(super) fn read(
    frame: &Frame,
    time_columns: &[usize],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Curve>, ReadError> {
    let columns = columns::curve_columns(frame, time_columns, options, notes)?;
    let owner = |column: usize| {
        time_columns[time_columns
            .partition_point(|&time| time < column)
            .saturating_sub(1)]
    };
    // All numbers are read in one pass; only clock times and dates need a pass of their own.
    let mut numeric: Vec<usize> = time_columns
        .iter()
        .copied()
        .filter(|&column| frame.holds_values(column))
        .chain(columns.iter().copied())
        .collect();
    numeric.sort_unstable();
    let mut lists = values::by_column(frame, frame.body, &numeric, notes)?;
    let mut take = |column: usize| {
        numeric
            .binary_search(&column)
            .ok()
            .map(|position| std::mem::take(&mut lists[position]))
    };

    let mut ids = columns::ids(frame, &columns, |column| {
        pair_name(frame, owner(column), column)
    })
    .into_iter();
    let mut curves = Vec::with_capacity(columns.len());
    let mut timeless_values = 0;
    for group in columns.chunk_by(|&one, &other| owner(one) == owner(other)) {
        let time = owner(group[0]);
        let times = match take(time) {
            Some(values) => Times {
                values,
                on_clock: false,
            },
            None => frame.times(time, notes)?,
        };
        let timed = times
            .values
            .iter()
            .copied()
            .filter(|time| !time.is_nan())
            .collect();
        let axis = Axis::new(
            timed,
            times.on_clock,
            "check that the columns are X/Y pairs",
            notes,
        )
        .map_err(|problem| problem.at(format!("column {}", time + 1)))?;
        for (&column, id) in group.iter().zip(&mut ids) {
            let points = || times.values.iter();
            let all = take(column).unwrap_or_default();
            timeless_values += points()
                .zip(&all)
                .filter(|(time, value)| time.is_nan() && !value.is_nan())
                .count();
            let values = points()
                .zip(all)
                .filter(|(time, _)| !time.is_nan())
                .map(|(_, value)| value)
                .collect();
            curves.push(Curve {
                id,
                times: Arc::clone(&axis.times),
                values: axis.arrange(values),
            });
        }
    }
    if timeless_values > 0 {
        notes.push(format!(
            "Left out {} without a time.",
            counted(timeless_values, "value")
        ));
    }
    Ok(columns::without_spacers(frame, &columns, curves))
}

pub(super) fn read_in_rows(
    frame: &Frame,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Curve>, ReadError> {
    let grid = frame.grid;
    let mut rows: Vec<Vec<_>> = frame.header.last().cloned().into_iter().collect();
    let width = frame
        .body
        .iter()
        .map(|&row| grid.cells(row).filled_width())
        .fold(frame.width, usize::max);
    if width.saturating_mul(frame.body.len()) > MAX_WORKBOOK_CELLS {
        return Err(ErrorKind::TooLarge.because(format!(
            "X/Y pairs in rows are over their limit of {MAX_WORKBOOK_CELLS} cells; put \
             them in columns"
        )));
    }
    rows.extend(
        frame
            .body
            .iter()
            .map(|&row| grid.cells(row).take(width).collect()),
    );
    let mut builder = GridBuilder::default();
    for point in 0..width {
        for (column, cells) in rows.iter().enumerate() {
            builder.text(point, column, cells.get(point).map_or("", AsRef::as_ref));
        }
    }
    let turned = builder.finish(0, Some(grid.decimal))?;
    let header_rows = turned.rows.len().min(1);
    let table = Table {
        header: 0..header_rows,
        body: header_rows..turned.rows.len(),
        width: rows.len(),
    };
    let turned = Frame::new(&turned, &table);
    let time_columns = named_pairs(&turned).ok_or_else(|| {
        ErrorKind::WrongLayout.because("the rows do not form X/Y pairs; say --layout rows")
    })?;
    read(&turned, &time_columns, options, notes)
        .map_err(|problem| problem.at("with rows and columns swapped"))
}

/// `A1` for the pair `A1_X, A1_Y`. A bare `Y` names nothing.
fn pair_name(frame: &Frame, time: usize, column: usize) -> String {
    let time_name = &frame.names[time];
    let name = &frame.names[column];
    match names::without_suffix(name, 'y') {
        Some(stem) if names::without_suffix(time_name, 'x').is_some() => stem.to_owned(),
        _ if name.is_empty() && names::pair_marker(time_name).is_none() => time_name.clone(),
        _ if name.eq_ignore_ascii_case("y") => String::new(),
        _ => name.clone(),
    }
}
