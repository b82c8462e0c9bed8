//! A curve per column, beside one column of times.

use std::collections::HashSet;
use std::sync::Arc;

use super::keys::ID_JOINT;
use super::time_column;
use crate::cells::axis::Axis;
use crate::cells::kind::Kind;
use crate::cells::names::{self, AxisName};
use crate::cells::number;
use crate::cells::times::Times;
use crate::error::{ErrorKind, ReadError};
use crate::options::ReadOptions;
use crate::reading::Curve;
use crate::tables::frame::Frame;
use crate::tables::values;
use crate::wording::{counted, quoted};

pub(super) fn read(
    frame: &Frame,
    time: Option<usize>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Curve>, ReadError> {
    let columns = curve_columns(frame, time.as_slice(), options, notes)?;
    let mut times = match time {
        Some(column) => frame.times(column, notes)?,
        None => Times::positions(frame.body.len(), notes),
    };
    if let Some(column) = time {
        let has_value = |index: usize| {
            let mut cells = frame.grid.cells(frame.body[index]);
            cells.any(|text| number::parse(&text, frame.grid.decimal).is_some())
        };
        time_column::check_timeless_rows(frame, column, &times, has_value, notes)?;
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
    let rows = frame.timed_rows(&times);
    times.values.retain(|time| !time.is_nan());
    let axis = Axis::new(
        times.values,
        times.on_clock,
        time_column::ASK_FOR_IDS,
        notes,
    )?;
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

pub(super) fn curve_columns(
    frame: &Frame,
    time_columns: &[usize],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, ReadError> {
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
        drop_spreads(frame, &mut columns);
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
        return Err(ErrorKind::NoData.because(format!(
            "found no column of numbers beside the times{example}; check the file, or \
             choose another --layout"
        )));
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

/// Drops error bars: `SD` and `N` after `Mean`, or `A1 SD` beside `A1`. A lone `SD` may be a curve.
fn drop_spreads(frame: &Frame, columns: &mut Vec<usize>) {
    let known: HashSet<&str> = columns
        .iter()
        .map(|&column| frame.names[column].as_str())
        .collect();
    let extends_name = |column: usize| {
        let name = &frame.names[column];
        let mut cuts = name.rmatch_indices([' ', '_', '.']).take(4);
        cuts.any(|(cut, _)| {
            cut > 0 && known.contains(&name[..cut]) && names::is_spread(&name[cut..])
        })
    };
    let follows_mean = |column: usize| {
        frame.header.iter().any(|row| {
            let is_detail = |name: &str| name == "N" || names::is_spread(name);
            is_detail(&row[column])
                && row[..column]
                    .iter()
                    .rev()
                    .take(4)
                    .find(|name| !is_detail(name))
                    .is_some_and(|name| name.eq_ignore_ascii_case("mean"))
        })
    };
    columns.retain(|&column| !extends_name(column) && !follows_mean(column));
}

fn is_spacer(frame: &Frame, column: usize) -> bool {
    frame.names[column].is_empty() && frame.sampled(column).is_empty()
}

/// `curves` has one curve for each of `columns`.
pub(super) fn without_spacers(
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

/// The columns' own names, or, where those do not tell them apart, all that the header says.
pub(super) fn ids(
    frame: &Frame,
    columns: &[usize],
    own_name: impl Fn(usize) -> String,
) -> Vec<String> {
    let own: Vec<String> = columns.iter().map(|&column| own_name(column)).collect();
    let mut seen = HashSet::new();
    let are_distinct = columns
        .iter()
        .zip(&own)
        .all(|(&column, name)| is_spacer(frame, column) || seen.insert(name));
    let has_replicates = columns
        .iter()
        .zip(&own)
        .any(|(&column, name)| name.is_empty() && !is_spacer(frame, column));
    if (frame.header.len() < 2 && !has_replicates) || are_distinct {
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
