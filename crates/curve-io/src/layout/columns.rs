//! A curve per column, beside one column of times or each beside its own.

use std::collections::HashSet;
use std::sync::Arc;

use super::check_timeless_rows;
use super::detect::named_pairs;
use super::keys::ID_JOINT;
use crate::cell::{self, Kind};
use crate::error::{Outcome, counted, quoted};
use crate::frame::Frame;
use crate::grid::GridBuilder;
use crate::limits::MAX_WORKBOOK_CELLS;
use crate::names::{self, AxisName};
use crate::tables::Table;
use crate::times::{Axis, Times};
use crate::{Curve, ReadOptions, values};

pub(super) fn read(
    frame: &Frame,
    time: Option<usize>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Outcome<Vec<Curve>> {
    let columns = curve_columns(frame, time.as_slice(), options, notes)?;
    let mut times = match time {
        Some(column) => frame.times(column, notes)?,
        None => Times::positions(frame.body.len(), notes),
    };
    if let Some(column) = time {
        let has_value = |index: usize| {
            let mut cells = frame.grid.cells(frame.body[index]);
            cells.any(|text| cell::number(&text, frame.grid.decimal).is_some())
        };
        check_timeless_rows(frame, column, &times, has_value, notes)?;
    }
    // A run that is stopped early leaves rows with a time and nothing else.
    let is_filler = |index: usize| {
        let mut cells = frame.grid.cells(frame.body[index]).enumerate();
        !cells.any(|(column, text)| !text.is_empty() && columns.binary_search(&column).is_ok())
    };
    let filler = (0..frame.body.len())
        .rev()
        .take_while(|&index| times.values[index].is_nan() || is_filler(index))
        .count();
    let timed_filler = times
        .values
        .drain(frame.body.len() - filler..)
        .filter(|time| !time.is_nan())
        .count();
    if timed_filler > 0 {
        notes.push(format!(
            "Left out {} without values at the end.",
            counted(timed_filler, "row")
        ));
    }
    let rows: Vec<_> = frame
        .body
        .iter()
        .zip(&times.values)
        .filter(|(_, time)| !time.is_nan())
        .map(|(&row, _)| row)
        .collect();
    times.values.retain(|time| !time.is_nan());
    let axis = Axis::new(times.values, times.on_clock, notes)?;
    let values = values::by_column(frame, &rows, &columns, notes)?;
    let curve = |(id, values)| Curve {
        id,
        times: Arc::clone(&axis.times),
        values: axis.arrange(values),
    };
    let ids = ids(frame, &columns, |column| frame.names[column].clone());
    Ok(without_spacers(
        frame,
        &columns,
        ids.into_iter().zip(values).map(curve),
    ))
}

pub(super) fn read_pairs(
    frame: &Frame,
    time_columns: &[usize],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Outcome<Vec<Curve>> {
    let columns = curve_columns(frame, time_columns, options, notes)?;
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

    let mut ids = ids(frame, &columns, |column| {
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
        let axis = Axis::new(timed, times.on_clock, notes)
            .map_err(|problem| format!("column {}: {problem}", time + 1))?;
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
    Ok(without_spacers(frame, &columns, curves))
}

pub(super) fn read_pairs_in_rows(
    frame: &Frame,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Outcome<Vec<Curve>> {
    let grid = frame.grid;
    let mut rows: Vec<Vec<_>> = frame.header.last().cloned().into_iter().collect();
    let width = frame
        .body
        .iter()
        .map(|&row| grid.cells(row).filled_width())
        .fold(frame.width, usize::max);
    if width.saturating_mul(frame.body.len()) > MAX_WORKBOOK_CELLS {
        return Err(format!(
            "X/Y pairs in rows are over their limit of {MAX_WORKBOOK_CELLS} cells; put them in columns"
        ));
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
    let time_columns =
        named_pairs(&turned).ok_or("the rows do not form X/Y pairs; say --layout rows")?;
    read_pairs(&turned, &time_columns, options, notes)
        .map_err(|problem| format!("with rows and columns swapped, {problem}"))
}

fn curve_columns(
    frame: &Frame,
    time_columns: &[usize],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Outcome<Vec<usize>> {
    let is_time = |column: usize| time_columns.binary_search(&column).is_ok();
    let (spacers, mut columns): (Vec<usize>, Vec<usize>) = (0..frame.width)
        .filter(|&column| !is_time(column) && frame.holds_values(column))
        .partition(|&column| is_spacer(frame, column));
    if let Some(wanted) = &options.value {
        let chosen = frame.column_for("--value", wanted)?;
        let name = &frame.names[chosen];
        columns.retain(|&column| {
            column == chosen || (!name.is_empty() && frame.names[column] == *name)
        });
    } else {
        let leading = columns
            .iter()
            .take_while(|&&column| describes_run(frame, column, time_columns))
            .count();
        columns.drain(..leading.min(columns.len().saturating_sub(1)));
        let fitted = names::fitted(
            &columns
                .iter()
                .map(|&column| frame.names[column].as_str())
                .collect::<Vec<_>>(),
        );
        let is_temperature = |column: usize| {
            let name = &frame.names[column];
            names::is_temperature(name)
                && (!name.chars().all(char::is_alphabetic) || name.len() > "temp".len())
        };
        let curves: Vec<usize> = columns
            .iter()
            .zip(fitted)
            .filter(|&(&column, is_fit)| !is_fit && !is_temperature(column))
            .map(|(&column, _)| column)
            .collect();
        if !curves.is_empty() {
            columns = curves;
        }
        while columns.len() > 3
            && columns
                .last()
                .is_some_and(|&column| names::is_summary(&frame.names[column]))
        {
            columns.pop();
        }
    }
    if columns.is_empty() {
        let example = (0..frame.width)
            .filter(|&column| !is_time(column))
            .find_map(|column| frame.sampled(column).first());
        let example = example
            .map(|text| format!(", only cells such as {}", quoted(text)))
            .unwrap_or_default();
        return Err(format!(
            "found no column of numbers beside the times{example}; check the file, or choose another --layout"
        ));
    }
    frame.note_unused(
        |column| is_time(column) || columns.binary_search(&column).is_ok(),
        notes,
    );
    if options.value.is_none() {
        // Only a sample of them is known to be empty.
        columns.extend(spacers);
        columns.sort_unstable();
    }
    Ok(columns)
}

fn is_spacer(frame: &Frame, column: usize) -> bool {
    frame.names[column].is_empty() && frame.sampled(column).is_empty()
}

/// `curves` has one curve for each of `columns`.
fn without_spacers(
    frame: &Frame,
    columns: &[usize],
    curves: impl IntoIterator<Item = Curve>,
) -> Vec<Curve> {
    let is_curve = |(column, curve): &(&usize, Curve)| {
        !is_spacer(frame, **column) || curve.values.iter().any(|value| !value.is_nan())
    };
    columns
        .iter()
        .zip(curves)
        .filter(is_curve)
        .map(|(_, curve)| curve)
        .collect()
}

/// Row numbers, cycle counts, a second clock or a temperature, as found before the first curve.
fn describes_run(frame: &Frame, column: usize, time_columns: &[usize]) -> bool {
    let name = &frame.names[column];
    let series = frame.sampled_series(column);
    let is_before_time = time_columns.first().is_some_and(|&time| column < time);
    let repeats_time_name = time_columns
        .first()
        .is_some_and(|&time| frame.names[time] == *name);
    let is_second_axis = match names::axis_name(name) {
        Some(AxisName::Letter) | None => false,
        Some(AxisName::Counter) => series.is_whole() && series.values.is_sorted(),
        Some(_) => {
            !repeats_time_name
                && !name.ends_with(|last: char| last.is_ascii_digit())
                && series.values.is_sorted()
        }
    };
    let is_temperature = names::is_temperature(name)
        && series
            .values
            .iter()
            .all(|degrees| (-20.0..=120.0).contains(degrees));
    let is_index = (is_before_time || !name.is_empty())
        && names::is_row_number(name)
        && series.rises()
        && series.is_whole();
    is_second_axis
        || is_temperature
        || is_index
        || (is_before_time && (names::is_id(name) || frame.kind(column) == Kind::Blank))
}

/// `A1` for the pair `A1_X, A1_Y`. A bare `Y` names nothing.
fn pair_name(frame: &Frame, time: usize, column: usize) -> String {
    let (time_name, name) = (&frame.names[time], &frame.names[column]);
    match names::without_suffix(name, 'y') {
        Some(stem) if names::without_suffix(time_name, 'x').is_some() => stem.to_owned(),
        _ if name.is_empty() && names::pair_marker(time_name).is_none() => time_name.clone(),
        _ if name.eq_ignore_ascii_case("y") => String::new(),
        _ => name.clone(),
    }
}

/// The columns' own names, or, where those do not tell them apart, all that the header says.
fn ids(frame: &Frame, columns: &[usize], own_name: impl Fn(usize) -> String) -> Vec<String> {
    let own: Vec<String> = columns.iter().map(|&column| own_name(column)).collect();
    let mut seen = HashSet::new();
    let are_distinct = columns
        .iter()
        .zip(&own)
        .all(|(&column, name)| is_spacer(frame, column) || seen.insert(name));
    if frame.header.len() < 2 || are_distinct {
        return own;
    }
    let mut parts = vec![Vec::new(); columns.len()];
    for row in &frame.header {
        // A merged cell has its text only above the first of its columns.
        let filled: Vec<&str> = row
            .iter()
            .scan("", |last, text| {
                *last = if text.is_empty() { *last } else { text };
                Some(*last)
            })
            .collect();
        let mut texts = columns
            .iter()
            .filter(|&&column| !is_spacer(frame, column))
            .map(|&column| filled[column]);
        let first = texts.next();
        if texts.any(|text| Some(text) != first) {
            for (parts, &column) in parts
                .iter_mut()
                .zip(columns)
                .filter(|&(_, &column)| !filled[column].is_empty())
            {
                parts.push(filled[column]);
            }
        }
    }
    parts
        .iter()
        .zip(own)
        .map(|(parts, own)| {
            if parts.is_empty() {
                own
            } else {
                parts.join(ID_JOINT)
            }
        })
        .collect()
}
