//! A row per measurement.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::keys::{self, ID_JOINT, Key};
use super::time_column;
use crate::cells::axis::Axis;
use crate::cells::kind::Kind;
use crate::cells::names;
use crate::cells::number;
use crate::error::{ErrorKind, ReadError};
use crate::limits::check_size;
use crate::options::ReadOptions;
use crate::reading::Curve;
use crate::tables::frame::Frame;
use crate::tables::values;
use crate::wording::{counted, quoted};

pub(super) fn read(
    frame: &Frame,
    time: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Curve>, ReadError> {
    let chosen: Vec<usize> = options
        .id
        .iter()
        .map(|name| frame.column_for("--id", name))
        .collect::<Result<_, ReadError>>()?;
    let mut others: Vec<usize> = (0..frame.width)
        .filter(|column| *column != time && !chosen.contains(column))
        .collect();
    let value = match &options.value {
        Some(wanted) => frame.column_for("--value", wanted)?,
        None => value_column(frame, &others)?,
    };
    if value == time || chosen.contains(&time) || chosen.contains(&value) {
        return Err(ErrorKind::InvalidOption
            .because("--id, --time and --value must name different columns"));
    }
    others.retain(|&column| column != value && !frame.sampled(column).is_empty());

    let times = frame.times(time, notes)?;
    let has_value = |index: usize| {
        number::parse(
            &frame.grid.cell(frame.body[index], value),
            frame.grid.decimal,
        )
        .is_some()
    };
    time_column::check_timeless_rows(frame, time, &times, has_value, notes)?;
    let rows = frame.timed_rows(&times);
    let mut timed_values = values::by_column(frame, &rows, &[value], notes)?
        .into_iter()
        .flatten();
    drop(rows);
    let values: Vec<f64> = times
        .values
        .iter()
        .map(|time| {
            if time.is_nan() {
                f64::NAN
            } else {
                timed_values.next().unwrap_or(f64::NAN)
            }
        })
        .collect();
    drop(timed_values);

    let keys = if chosen.is_empty() {
        keys::choose(frame, &others, &times.values)
    } else {
        chosen
            .iter()
            .map(|&column| Key::read(frame, column))
            .collect()
    };
    let groups = keys::group(&keys, &times.values);
    check_size(groups.len(), values.len())?;
    note_columns(frame, &keys, time, value, notes);

    let mut curves = Vec::with_capacity(groups.len());
    for group in groups {
        let parts: Vec<&str> = keys
            .iter()
            .map(|key| key.text(group[0] as usize))
            .filter(|part| !part.is_empty())
            .collect();
        let id = parts.join(ID_JOINT);
        // With no column left that could tell them apart, whole repeats are curves that share an
        // id.
        let runs = if others.len() <= 1 && chosen.is_empty() {
            split_repeats(group, &times.values)
        } else {
            vec![group]
        };
        for rows in runs {
            let pick = |column: &[f64]| {
                rows.iter()
                    .map(|&row| column[row as usize])
                    .collect::<Vec<f64>>()
            };
            let axis = Axis::new(
                pick(&times.values),
                times.on_clock,
                time_column::ASK_FOR_IDS,
                notes,
            )
            .map_err(|problem| {
                problem.at(format!(
                    "{}, id {}",
                    frame.grid.place(frame.body[rows[0] as usize]),
                    quoted(&id)
                ))
            })?;
            let values = axis.arrange(pick(&values));
            let same_grid = curves
                .last()
                .map(|curve: &Curve| &curve.times)
                .filter(|times| **times == axis.times);
            curves.push(Curve {
                id: id.clone(),
                times: same_grid.map_or(axis.times, Arc::clone),
                values,
            });
        }
    }
    let mut lone_points = curves.iter().filter(|curve| curve.times.len() == 1);
    if let Some(curve) = lone_points.next()
        && curves.iter().any(|curve| curve.times.len() > 1)
    {
        notes.push(format!(
            "Found {} with a single point, such as {}; check for a misspelt id.",
            counted(1 + lone_points.count(), "curve"),
            quoted(&curve.id)
        ));
    }
    Ok(curves)
}

fn note_columns(frame: &Frame, keys: &[Key], time: usize, value: usize, notes: &mut Vec<String>) {
    let ids = match keys {
        [] => String::new(),
        _ => format!(
            "ids from {}, ",
            frame.describe_all(keys.iter().map(|key| key.column))
        ),
    };
    notes.push(format!(
        "Took {ids}times from {} and values from {}.",
        frame.describe(time),
        frame.describe(value)
    ));
    if keys.iter().any(|key| key.is_filled_down) {
        notes.push("Gave rows without an id the id above them.".to_owned());
    }
    frame.note_unused(
        |column| column == time || column == value || keys.iter().any(|key| key.column == column),
        notes,
    );
}

fn value_column(frame: &Frame, others: &[usize]) -> Result<usize, ReadError> {
    let name = |column: usize| frame.names[column].as_str();
    if let Some(&column) = others
        .iter()
        .find(|&&column| name(column).eq_ignore_ascii_case("value"))
    {
        return Ok(column);
    }
    let is_bookkeeping = |column: usize| {
        let is_index = column == 0 && names::is_row_number(name(column));
        is_index
            || (names::is_id(name(column)) && !names::is_value(name(column)))
            || names::is_temperature(name(column))
            || names::axis_name(name(column)) > Some(names::AxisName::Letter)
    };
    let numeric: Vec<usize> = others
        .iter()
        .copied()
        .filter(|&column| frame.kind(column) == Kind::Number)
        .collect();
    let mut candidates: Vec<usize> = numeric
        .iter()
        .copied()
        .filter(|&column| !is_bookkeeping(column))
        .collect();
    if candidates.is_empty() {
        candidates = numeric
            .into_iter()
            .filter(|&column| !names::is_id(name(column)))
            .collect();
    }
    // Doses and replicate numbers take few values; measurements take many.
    let variety = |column: usize| frame.sampled(column).iter().collect::<HashSet<_>>().len();
    let most = candidates
        .iter()
        .map(|&column| variety(column))
        .max()
        .unwrap_or(0);
    candidates.retain(|&column| variety(column) * 2 > most || names::is_value(name(column)));
    match candidates[..] {
        [column] => Ok(column),
        [] => Err(ErrorKind::NoData.because(format!(
            "found no column of values among {}; name it with --value",
            frame.describe_all(0..frame.width)
        ))),
        _ => Err(ErrorKind::Ambiguous.because(format!(
            "several columns could hold the values: {}; choose one with --value",
            frame.describe_all(candidates)
        ))),
    }
}

/// Parts a group in which every time comes equally often: the nth row of each time is in curve n.
fn split_repeats(rows: Vec<u32>, times: &[f64]) -> Vec<Vec<u32>> {
    if rows.is_sorted_by(|&a, &b| times[a as usize] < times[b as usize]) {
        return vec![rows];
    }
    let mut counts = HashMap::new();
    let mut runs: Vec<Vec<u32>> = Vec::new();
    for &row in &rows {
        let count = counts.entry(times[row as usize].to_bits()).or_insert(0);
        if *count == runs.len() {
            runs.push(Vec::new());
        }
        runs[*count].push(row);
        *count += 1;
    }
    if counts.len() > 1 && runs.iter().all(|run| run.len() == counts.len()) {
        runs
    } else {
        vec![rows]
    }
}
