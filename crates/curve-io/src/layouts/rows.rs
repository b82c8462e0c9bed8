//! A curve per row.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::keys::ID_JOINT;
use crate::cells::axis::Axis;
use crate::cells::kind::Kind;
use crate::cells::names::{self, AxisName};
use crate::cells::times::Times;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::Row;
use crate::options::ReadOptions;
use crate::reading::Curve;
use crate::tables::frame::Frame;
use crate::tables::header::Parted;
use crate::tables::values;
use crate::wording::{counted, listed, quoted};

pub(super) fn read(
    frame: &Frame,
    time_columns: &[usize],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Curve>, ReadError> {
    let chosen: Vec<usize> = options
        .id
        .iter()
        .map(|name| frame.column_for("--id", name))
        .collect::<Result<_, ReadError>>()?;
    let mut columns = if time_columns.is_empty() {
        untimed_columns(frame, notes)
    } else {
        time_columns.to_vec()
    };
    columns.retain(|column| !chosen.contains(column));
    let times = if time_columns.is_empty() {
        Times::positions(columns.len(), notes)
    } else {
        check_for_garbled_times(frame, &columns, &chosen)?;
        drop_filler(frame, &mut columns, notes);
        let cells: Vec<&str> = columns
            .iter()
            .map(|&column| frame.names[column].as_str())
            .collect();
        let heading = frame
            .names
            .iter()
            .find(|name| names::axis_name(name).is_some());
        Times::parse(
            &cells,
            heading.map_or("", String::as_str),
            frame.grid.decimal,
            notes,
        )?
    };
    let remedy = "correct the header, or say --layout columns if its numbers name curves";
    let axis = Axis::new(times.values, times.on_clock, remedy, notes)?;

    check_for_more_times(frame)?;
    let rows = curve_rows(frame, notes);
    let id_columns = if chosen.is_empty() {
        id_columns(frame, &rows, &columns)
    } else {
        chosen
    };
    frame.note_unused(
        |column| {
            id_columns.contains(&column)
                || columns.binary_search(&column).is_ok()
                || time_columns.binary_search(&column).is_ok()
        },
        notes,
    );
    let values = values::by_row(frame, &rows, &columns, notes)?;
    let curve = |(&row, values)| Curve {
        id: id(frame, row, &id_columns),
        times: Arc::clone(&axis.times),
        values: axis.arrange(values),
    };
    Ok(rows.par_iter().zip(values).map(curve).collect())
}

/// A run that is stopped early leaves columns with a time and nothing else.
fn drop_filler(frame: &Frame, columns: &mut Vec<usize>, notes: &mut Vec<String>) {
    if columns
        .last()
        .is_some_and(|&last| frame.sampled(last).is_empty())
    {
        let width = frame
            .body
            .par_iter()
            .map(|&row| frame.grid.cells(row).filled_width())
            .max()
            .unwrap_or(0);
        let filler = columns.extract_if(.., |column| *column >= width).count();
        if filler > 0 {
            notes.push(format!(
                "Left out {} without values at the end.",
                counted(filler, "column")
            ));
        }
    }
}

/// Dropping a column of values because of a slip in its time would go unnoticed.
fn check_for_garbled_times(
    frame: &Frame,
    columns: &[usize],
    ids: &[usize],
) -> Result<(), ReadError> {
    let is_garbled = |&column: &usize| {
        let name = &frame.names[column];
        let is_among_times = columns.first().is_some_and(|&first| first < column)
            && columns.last().is_some_and(|&last| column < last);
        let resembles_time =
            name.starts_with(|first: char| first.is_numeric() || "-(".contains(first));
        (is_among_times || resembles_time)
            && columns.binary_search(&column).is_err()
            && !ids.contains(&column)
            && frame.kind(column) == Kind::Number
    };
    match (1..frame.width).find(is_garbled) {
        Some(column) => Err(ErrorKind::Malformed.because(format!(
            "the header of column {} is {}, which is not a time; correct it",
            column + 1,
            quoted(&frame.names[column])
        ))),
        None => Ok(()),
    }
}

/// Where every well has its own rows of cycles and times, those must not pass for curves.
fn check_for_more_times(frame: &Frame) -> Result<(), ReadError> {
    let name = &frame.names[0];
    if frame.header.len() < 2 || names::axis_name(name) != Some(AxisName::Time) {
        return Ok(());
    }
    let is_times =
        |&&row: &&Row| frame.grid.cell(row, 0) == **name && Parted::of(frame, row).series.rises();
    match frame.body.iter().find(is_times) {
        Some(&row) => Err(ErrorKind::WrongLayout.because(format!(
            "{} is another row of times, {}; export one table with a row for each curve",
            frame.grid.place(row),
            quoted(name)
        ))),
        None => Ok(()),
    }
}

/// The columns of values in a table that gives no times.
fn untimed_columns(frame: &Frame, notes: &mut Vec<String>) -> Vec<usize> {
    let is_label = |column: usize| {
        let name = &frame.names[column];
        !frame.holds_values(column)
            || (column == 0
                && (names::is_id(name) || (!frame.header.is_empty() && names::is_row_number(name))))
    };
    let first_filled = (0..frame.width)
        .find(|&column| !frame.sampled(column).is_empty())
        .unwrap_or(0);
    let mut columns: Vec<usize> = (first_filled..frame.width)
        .filter(|&column| !is_label(column))
        .collect();
    if let [0, second, .., last] = columns[..] {
        let first = frame.sampled_series(0);
        let is_round = first.is_whole()
            && !frame.sampled_series(second).is_whole()
            && !frame.sampled_series(last).is_whole();
        let is_few =
            first.is_whole() && first.distinct() * 4 <= frame.sampled_series(second).distinct();
        // A column of zeros is more likely the start of curves with their baseline taken off.
        if (is_round || (is_few && first.distinct() > 1))
            && first.values.iter().any(|&label| label != 0.0)
        {
            notes.push(
                "Took the whole numbers in the first column as labels, not as values.".to_owned(),
            );
            columns.remove(0);
        }
    }
    columns
}

/// The body without the temperatures, cycle counts and fits that instruments list among curves.
fn curve_rows(frame: &Frame, notes: &mut Vec<String>) -> Vec<Row> {
    // Under a header that starts with `id`, every row is a curve, whatever it is called.
    if frame.header.is_empty() || frame.names.iter().any(|name| names::is_plain_id(name)) {
        return frame.body.to_vec();
    }
    let is_instrument_header = frame
        .names
        .iter()
        .any(|name| names::axis_name(name).is_some());
    let labels = frame.cells(0);
    let fitted = names::fitted(&labels.iter().map(AsRef::as_ref).collect::<Vec<_>>());
    let describes_run = |index: usize| {
        let row = Parted::of(frame, frame.body[index]);
        let is_temperature = row.labels.iter().any(|label| {
            names::is_temperature(label)
                && (is_instrument_header || label.contains(['(', '[', '°']))
        });
        let is_counter = row.axis_name() == Some(AxisName::Counter) && row.series.counts();
        let is_in_degrees = row.series.values.is_empty()
            && row
                .labels
                .iter()
                .skip(1)
                .any(|text| names::is_degrees(text));
        is_temperature
            || is_in_degrees
            || is_counter
            || (is_instrument_header
                && row.axis_name() >= Some(AxisName::Date)
                && row.series.rises()
                && labels[index] != frame.names[0])
    };
    let leading = (0..labels.len() - 1)
        .take_while(|&index| describes_run(index))
        .count();
    let is_trailing_temperature = |index: usize| {
        index > leading
            && index + 1 == labels.len()
            && names::is_temperature(&labels[index])
            && describes_run(index)
    };
    let (other, curves): (Vec<usize>, Vec<usize>) = (0..labels.len()).partition(|&index| {
        index < leading || (is_instrument_header && fitted[index]) || is_trailing_temperature(index)
    });
    if !other.is_empty() {
        let describe = |index: usize| {
            if labels[index].is_empty() {
                frame.grid.place(frame.body[index])
            } else {
                quoted(&labels[index])
            }
        };
        notes.push(format!(
            "Left out rows that are not curves: {}.",
            listed(other.into_iter().map(describe), 8)
        ));
    }
    curves.into_iter().map(|index| frame.body[index]).collect()
}

fn id_columns(frame: &Frame, rows: &[Row], value_columns: &[usize]) -> Vec<usize> {
    let is_candidate = |column: &usize| {
        value_columns.binary_search(column).is_err() && !frame.sampled(*column).is_empty()
    };
    let candidates: Vec<usize> = (0..frame.width).filter(is_candidate).take(16).collect();
    let named = |test: fn(&str) -> bool| {
        candidates
            .iter()
            .copied()
            .find(|&column| test(&frame.names[column]))
    };
    if let Some(column) = named(names::is_plain_id) {
        return vec![column];
    }
    let leading: Vec<usize> = candidates
        .iter()
        .copied()
        .filter(|column| Some(column) < value_columns.first())
        .collect();
    let text = || {
        candidates
            .iter()
            .copied()
            .find(|&column| frame.kind(column) == Kind::Text)
    };
    let is_leading = |column: &usize| leading.contains(column);
    let Some(best) = named(names::is_id)
        .filter(is_leading)
        .or_else(|| text().filter(is_leading))
        .or(leading.first().copied())
        .or_else(|| named(names::is_id))
        .or_else(text)
    else {
        return Vec::new();
    };
    let are_unique = |columns: &[usize]| {
        let mut seen = HashSet::new();
        rows.iter().all(|&row| seen.insert(id(frame, row, columns)))
    };
    if are_unique(&[best]) {
        return vec![best];
    }
    match (1..=leading.len())
        .map(|count| &leading[..count])
        .find(|columns| are_unique(columns))
    {
        Some(columns) => columns.to_vec(),
        // Repeated numbers without a name are classes, as in the UCR archive.
        None if frame.header.is_empty() && frame.kind(best) == Kind::Number => Vec::new(),
        None => vec![best],
    }
}

fn id(frame: &Frame, row: Row, columns: &[usize]) -> String {
    let parts: Vec<_> = columns
        .iter()
        .map(|&column| frame.grid.cell(row, column))
        .filter(|part| !part.is_empty())
        .collect();
    // A plate's row and column make the well's usual name, which is what truth files have.
    let heading = |column: usize| frame.names[column].to_lowercase();
    let is_well = matches!(*columns, [a, b] if heading(a).ends_with("row") && heading(b).contains("col"))
        && parts
            .first()
            .is_some_and(|row| row.chars().all(char::is_alphabetic));
    parts.join(if is_well { "" } else { ID_JOINT })
}
