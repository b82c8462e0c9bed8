//! A row per measurement.

use std::collections::HashMap;
use std::sync::Arc;

use super::draft::Draft;
use super::keys::{self, ID_JOINT};
use super::long_values;
use super::proposal::{Arrangement, Proposal};
use super::signals;
use super::support;
use super::survey::{Survey, TimeColumn};
use super::time_column;
use crate::cells::axis::Axis;
use crate::cells::kind::Kind;
use crate::cells::names::{self, AxisName};
use crate::cells::number;
use crate::cells::times::Times;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::Row;
use crate::limits::check_size;
use crate::options::ReadOptions;
use crate::reading::{AxisLabel, Curve};
use crate::tables::frame::Frame;
use crate::tables::key::Key;
use crate::tables::values;
use crate::traits::Traits;
use crate::wording::{counted, quoted};

/// A wider table whose headings name no times is not searched for them.
const MAX_UNNAMED_WIDTH: usize = 16;
/// Of the columns that describe each curve, this many are kept.
const MAX_TRAITS: usize = 32;

pub(super) fn propose(frame: &Frame, survey: &Survey, options: &ReadOptions) -> Vec<Proposal> {
    let at = |time: usize, support: i32| Proposal::new(Arrangement::Long { time }, support);
    if let Some(down) = survey.down.as_ref().filter(|_| survey.has_named_column()) {
        let has_ids = down.id.is_some() || !options.id.is_empty();
        return vec![at(
            down.column,
            if has_ids {
                down.support
            } else {
                support::ON_REQUEST
            },
        )];
    }
    let has_times_across = survey
        .across
        .as_ref()
        .is_some_and(|across| across.look_like_times);
    let widest = if frame.header.is_empty() {
        4
    } else {
        MAX_UNNAMED_WIDTH
    };
    let mut proposals = Vec::new();
    if !has_times_across && (3..=widest).contains(&frame.width) {
        proposals.extend(
            (0..frame.width - 1)
                .filter_map(|column| Some(at(column, support_by_shape(frame, column, options)?))),
        );
    }
    if (2..=3).contains(&frame.width) {
        proposals.push(at(frame.width - 2, support::ON_REQUEST));
    }
    proposals
}

/// How much a column behaves like the times of several curves, whose ids are in another.
fn support_by_shape(frame: &Frame, column: usize, options: &ReadOptions) -> Option<i32> {
    let series = frame.sampled_series(column);
    let is_labelled = frame.kind(column) == Kind::Text
        && frame.width == 3
        && column == 1
        && series.values.len() == frame.sampled(column).len();
    if !(frame.kind(column).is_numeric() || is_labelled) || names::is_id(&frame.names[column]) {
        return None;
    }
    let down = TimeColumn::of(frame, column, support::PLAUSIBLE, options);
    let id = down.id?;
    let is_shared = down.course.distinct > 1 && down.course.distinct * 2 <= frame.body.len();
    let is_customary = id < column;
    let runs = down.course.is_ordered
        || !down.course.restarts.is_empty()
        || (frame.width == 3 && is_customary);
    // Numbers from 1 may count the samples or their replicates.
    let counts = series.is_whole()
        && series
            .values
            .iter()
            .all(|&time| (1.0..=down.course.distinct as f64).contains(&time));
    let signs = i32::from(is_shared) + i32::from(is_customary) - i32::from(counts);
    (is_shared || (runs && down.course.distinct > 1))
        .then_some(down.support + signs * support::CLEAR_LEAD)
}

pub(super) fn read(frame: &Frame, time: usize, options: &ReadOptions) -> Result<Draft, ReadError> {
    let mut draft = Draft::default();
    let chosen = frame.id_columns(options)?;
    if chosen.contains(&time) {
        return Err(ErrorKind::InvalidOption.because("--id and --time must name different columns"));
    }
    let is_other = |column: &usize| *column != time && !chosen.contains(column);
    let mut others: Vec<usize> = (0..frame.width).filter(is_other).collect();
    let (value_columns, measured) = long_values::choose(frame, &others, options, &mut draft)?;
    others.retain(|column| {
        !value_columns.contains(column)
            && !measured.contains(column)
            && !frame.sampled(*column).is_empty()
    });

    let times = frame.times(time, &mut draft.notes)?;
    draft.time_label = AxisLabel::of_times(&frame.names[time], times.unit);
    let lists = read_values(frame, time, &times, &value_columns, &mut draft.notes)?;
    let keys = if chosen.is_empty() {
        keys::choose(frame, &others, &times.values)
    } else {
        chosen
            .iter()
            .map(|&column| Key::read(frame, column))
            .collect()
    };
    let keys: Vec<&Key> = keys.iter().collect();
    let mut groups = keys::group(keys.iter().copied(), &times.values);
    note_columns(frame, &keys, time, &value_columns, &mut draft.notes);
    drop_nameless(frame, &keys, &mut groups, &mut draft.notes);
    // With no column left that could tell them apart, whole repeats are curves that share an id.
    if others.len() <= 1 && chosen.is_empty() {
        groups = groups
            .into_iter()
            .flat_map(|rows| split_repeats(rows, &times.values))
            .collect();
    }
    check_size(groups.len() * lists.len(), times.values.len() * lists.len())?;

    let programs = groups
        .first()
        .and_then(|rows| programs(frame, &others, &keys, rows));
    for rows in &groups {
        let id = keys::id(frame, rows[0] as usize, &keys);
        let pick = |list: &[f64]| {
            rows.iter()
                .map(|&row| list[row as usize])
                .collect::<Vec<f64>>()
        };
        let axis = match Axis::new(
            pick(&times.values),
            times.on_clock,
            time_column::ASK_FOR_IDS,
            &mut draft.notes,
        ) {
            Ok(axis) => axis,
            // Choosing a program comes first, and may be all that is needed.
            Err(_) if programs.is_some() => Axis::new(
                (0..rows.len()).map(|point| point as f64).collect(),
                false,
                "",
                &mut Vec::new(),
            )?,
            Err(error) => {
                return Err(error.at(format!(
                    "{}, id {}",
                    frame.grid.place(frame.body[rows[0] as usize]),
                    quoted(&id)
                )));
            }
        };
        let same_grid = draft
            .curves
            .last()
            .map(|curve| &curve.times)
            .filter(|times| **times == axis.times);
        let grid = Arc::clone(same_grid.unwrap_or(&axis.times));
        for (list, &column) in lists.iter().zip(&value_columns) {
            let id = if lists.len() == 1 {
                id.clone()
            } else {
                [&id, ID_JOINT, &frame.names[column]].concat()
            };
            draft.curves.push(Curve {
                id,
                times: Arc::clone(&grid),
                values: axis.arrange(pick(list)),
            });
        }
    }

    // For each curve, its rows.
    let members: Vec<&[u32]> = groups
        .iter()
        .flat_map(|rows| std::iter::repeat_n(&rows[..], lists.len()))
        .collect();
    if chosen.is_empty() {
        let question = |key: &&Key| {
            signals::in_column(
                frame,
                key.column,
                members.iter().map(|rows| key.text(rows[0] as usize)),
                &draft.curves,
                keys.len() == 1,
            )
        };
        let questions: Vec<String> = keys.iter().filter_map(question).collect();
        draft.questions.extend(questions);
    }
    draft.questions.extend(programs);
    note_traits(
        frame,
        others.iter().chain(&chosen).copied(),
        &members,
        &mut draft.traits,
    );
    note_lone_points(&mut draft);
    Ok(draft)
}

/// For each of `columns`, a value for each row of the body.
fn read_values(
    frame: &Frame,
    time: usize,
    times: &Times,
    columns: &[usize],
    notes: &mut Vec<String>,
) -> Result<Vec<Vec<f64>>, ReadError> {
    let has_value = |index: usize| {
        number::parse(
            &frame.grid.cell(frame.body[index], columns[0]),
            frame.grid.decimal,
        )
        .is_some()
    };
    time_column::check_timeless_rows(frame, time, times, has_value, notes)?;
    let spread = |list: Vec<f64>| {
        let mut timed = list.into_iter();
        let value = |time: &f64| if time.is_nan() { None } else { timed.next() };
        times
            .values
            .iter()
            .map(value)
            .map(|value| value.unwrap_or(f64::NAN))
            .collect()
    };
    let lists = values::by_column(frame, &frame.timed_rows(times), columns, notes)?;
    Ok(lists.into_iter().map(spread).collect())
}

/// Among rows with ids, those without one are the instrument's own references.
fn drop_nameless(
    frame: &Frame,
    keys: &[&Key],
    groups: &mut Vec<Vec<u32>>,
    notes: &mut Vec<String>,
) {
    let is_nameless = |rows: &mut Vec<u32>| {
        keys.first().is_some_and(|key| {
            key.text(rows[0] as usize).is_empty()
                && (keys.len() == 1 || names::is_id(&frame.names[key.column]))
        })
    };
    if groups.iter_mut().all(is_nameless) {
        return;
    }
    let rows: usize = groups
        .extract_if(.., is_nameless)
        .map(|rows| rows.len())
        .sum();
    if rows > 0 {
        notes.push(format!("Left out {} without an id.", counted(rows, "row")));
    }
}

/// A question, if an unused column parts the rows of one curve into programs.
///
/// It does if it is named so, or changes where a count of cycles starts again.
fn programs(frame: &Frame, others: &[usize], keys: &[&Key], rows: &[u32]) -> Option<String> {
    let rows: Vec<Row> = rows
        .iter()
        .take(100_000)
        .map(|&row| frame.body[row as usize])
        .collect();
    let is_unused = |column: &&usize| keys.iter().all(|key| key.column != **column);
    let unused: Vec<Key> = others
        .iter()
        .filter(is_unused)
        .take(MAX_TRAITS)
        .map(|&column| Key::of_rows(frame.grid, &rows, column))
        .collect();
    let restart = |key: &Key| {
        let count = |row: usize| number::parse(key.text(row), frame.grid.decimal);
        let is_counter = names::axis_name(&frame.names[key.column]) == Some(AxisName::Counter);
        (1..rows.len()).find(|&row| is_counter && count(row) < count(row - 1))
    };
    let restart = unused.iter().find_map(restart);
    let is_few =
        |key: &&Key| (2..=12).contains(&key.texts.len()) && key.texts.len() * 2 <= rows.len();
    let is_named = |key: &&Key| {
        names::is_signal_heading(&frame.names[key.column])
            && !names::is_value(&frame.names[key.column])
    };
    let changes = |key: &&Key| restart.is_some_and(|row| key.codes[row] != key.codes[row - 1]);
    let key = unused.iter().filter(is_few).find(is_named).or_else(|| {
        unused
            .iter()
            .filter(is_few)
            .find(changes)
            .filter(|_| frame.filtered.is_empty())
    })?;
    (!frame.filtered.contains(&key.column))
        .then(|| signals::ask_where(frame, key.column, key.texts.iter().map(AsRef::as_ref)))
}

/// Keeps the columns that say the same at the start, the middle and the end of each curve.
fn note_traits(
    frame: &Frame,
    columns: impl Iterator<Item = usize>,
    members: &[&[u32]],
    traits: &mut Traits,
) {
    for column in columns
        .take(MAX_TRAITS)
        .filter(|&column| !names::is_plain_id(&frame.names[column]))
    {
        let cell = |row: u32| frame.grid.cell(frame.body[row as usize], column);
        let constant = |rows: &&[u32]| {
            let first = cell(rows[0]);
            let agrees = |row: u32| [&*first, ""].contains(&&*cell(row));
            (agrees(rows[rows.len() / 2]) && agrees(rows[rows.len() - 1])).then_some(first)
        };
        if let Some(cells) = members.iter().map(constant).collect::<Option<Vec<_>>>() {
            traits.push(&frame.flag_name(column), cells, frame.grid.decimal);
        }
    }
}

fn note_lone_points(draft: &mut Draft) {
    let mut lone = draft.curves.iter().filter(|curve| curve.times.len() == 1);
    if let Some(curve) = lone.next().filter(|_| draft.points() > 1) {
        let note = format!(
            "Found {} with a single point, such as {}; check for a misspelt id.",
            counted(1 + lone.count(), "curve"),
            quoted(&curve.id)
        );
        draft.notes.push(note);
    }
}

fn note_columns(
    frame: &Frame,
    keys: &[&Key],
    time: usize,
    values: &[usize],
    notes: &mut Vec<String>,
) {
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
        frame.describe_all(values.iter().copied())
    ));
    if keys.iter().any(|key| key.is_filled_down) {
        notes.push("Gave rows without an id the id above them.".to_owned());
    }
    let is_used = |column: usize| {
        column == time || values.contains(&column) || keys.iter().any(|key| key.column == column)
    };
    frame.note_unused(is_used, notes);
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
