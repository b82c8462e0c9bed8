//! Recognising the layout of a table from its names and a sample of its cells.

use std::collections::HashSet;

use super::pairs;
use super::plan::Plan;
use crate::cells::kind::Kind;
use crate::cells::label::Label;
use crate::cells::names::{self, AxisName};
use crate::cells::series::Series;
use crate::cells::stamp::Stamp;
use crate::error::{ErrorKind, ReadError};
use crate::options::{Layout, ReadOptions};
use crate::tables::frame::Frame;
use crate::tables::header::{self, HeaderTimes};

const ROWS_OR_COLUMNS: &str = "cannot tell whether the curves are in rows or in \
    columns; say --layout rows or --layout columns";

pub(crate) fn detect(
    frame: &mut Frame,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Plan, ReadError> {
    header::complete(frame, options, notes);
    let frame = &*frame;
    if frame.body.is_empty() {
        return Err(ErrorKind::NoData
            .because("there is a header but no data below it; export the file again"));
    }
    let header_times = HeaderTimes::find(frame);
    let in_rows = || Plan::Rows {
        time_columns: header_times
            .as_ref()
            .map(|times| times.columns.clone())
            .unwrap_or_default(),
    };
    let time = match &options.time {
        Some(wanted) if options.layout != Some(Layout::Rows) => {
            let column = frame.column_for("--time", wanted)?;
            // Above a column of ids, the name belongs to the row of times.
            (frame.kind(column) != Kind::Text || header_times.is_none()).then_some(column)
        }
        Some(wanted) => frame.column_for("--time", wanted).map(|_| None)?,
        None => named_time_column(frame, header_times.as_ref()),
    };
    match options.layout {
        Some(Layout::Rows) => Ok(in_rows()),
        Some(Layout::Columns) => Ok(Plan::Columns {
            time: time.or_else(|| unnamed_time_column(frame, true)),
        }),
        Some(Layout::Long) => {
            let time = time.or_else(|| frame.width.checked_sub(2).filter(|_| frame.width <= 3));
            time.map(|time| Plan::Long { time })
                .ok_or_else(|| ErrorKind::Ambiguous.because(ask_for_times(frame)))
        }
        Some(Layout::Pairs) if pairs::has_pairs_in_rows(frame) => Ok(Plan::PairsInRows),
        Some(Layout::Pairs) => {
            let adjacent = || {
                (0..frame.width)
                    .filter(|&column| !frame.sampled(column).is_empty())
                    .step_by(2)
                    .collect()
            };
            Ok(Plan::Pairs {
                time_columns: pairs::named_pairs(frame).unwrap_or_else(adjacent),
            })
        }
        Some(Layout::Plate) => Err(ErrorKind::WrongLayout
            .because("found no grid of wells under a header 1, 2, 3, …; choose another --layout")),
        None => {
            if let Some(time_columns) =
                pairs::named_pairs(frame).or_else(|| pairs::unnamed_pairs(frame))
            {
                Ok(Plan::Pairs { time_columns })
            } else if pairs::has_pairs_in_rows(frame) {
                Ok(Plan::PairsInRows)
            } else if pairs::has_broken_pairs(frame) && options.time.is_none() {
                Err(ErrorKind::Ambiguous.because(
                    "the X and Y columns do not pair up; put each X before its Y, or \
                    name one column with --time",
                ))
            } else if let Some(time) = time {
                beside_time_column(frame, time, header_times.as_ref(), options)
            } else if let Some(times) = &header_times {
                Ok(if first_column_is_time(frame, times, options, notes)? {
                    Plan::Columns { time: Some(0) }
                } else {
                    in_rows()
                })
            } else {
                without_named_times(frame, options, notes)
            }
        }
    }
}

fn ask_for_times(frame: &Frame) -> String {
    format!(
        "found no times among {}; name their column with --time, or say --layout rows \
         or --layout columns to number the points",
        frame.describe_all(0..frame.width)
    )
}

fn named_time_column(frame: &Frame, header_times: Option<&HeaderTimes>) -> Option<usize> {
    let times_across =
        header_times.filter(|times| times.look_like_times && times.columns.len() > 1);
    if times_across.is_some() && (names::is_id(&frame.names[0]) || frame.kind(0) == Kind::Text) {
        return None;
    }
    let rank = |column: usize| {
        let name = names::axis_name(&frame.names[column])?;
        let is_across =
            times_across.is_some_and(|times| times.columns.binary_search(&column).is_ok());
        let holds_times = match frame.kind(column) {
            Kind::Number | Kind::Time => true,
            Kind::Text => frame.sampled_series(column).values.len() == frame.sampled(column).len(),
            _ => false,
        };
        let series = frame.sampled_series(column);
        // A leading `t` or `hours` is the axis, whatever the curves beside it are called.
        let leads = column == 0
            && series.rises()
            && frame.kind(0) == Kind::Number
            && name != AxisName::Counter;
        // Beside elapsed times, dates add nothing but doubt about days and months.
        let is_date = frame.sampled(column).first().is_some_and(|text| {
            matches!(
                Stamp::parse(text, frame.grid.decimal),
                Some(Stamp::Date { .. })
            )
        });
        (holds_times && !is_across).then_some((series.distinct() > 1, leads, name, !is_date))
    };
    (0..frame.width)
        .rev()
        .filter_map(|column| Some((rank(column)?, column)))
        .max_by_key(|&(rank, _)| rank)
        .map(|(_, column)| column)
}

/// The first filled column, if its name sets it apart from the curves and it could be times.
fn unnamed_time_column(frame: &Frame, may_be_unsorted: bool) -> Option<usize> {
    let column = (0..frame.width).find(|&column| !frame.sampled(column).is_empty())?;
    let name = &frame.names[column];
    let is_curve = names::are_siblings(name, frame.names.get(column + 1)?);
    let series = frame.sampled_series(column);
    let is_ordered = series.is_monotone()
        || frame.kind(column) == Kind::Time
        || (may_be_unsorted
            && !frame.header.is_empty()
            && series.distinct() == frame.sampled(column).len());
    (is_ordered
        && !is_curve
        && (may_be_unsorted
            || frame.kind(column) != Kind::Text
            || has_labelled_times(frame, column)))
    .then_some(column)
}

/// Row names such as `X1, X2, X3`, which a transposed R table has.
fn has_labelled_times(frame: &Frame, column: usize) -> bool {
    let is_time = |text: &str| {
        Label::parse(text, frame.grid.decimal)
            .is_some_and(|label| names::is_time_prefix(label.prefix))
    };
    !frame.header.is_empty()
        && frame.sampled(column).iter().all(|text| is_time(text))
        && frame.sampled_series(column).rises()
}

fn beside_time_column(
    frame: &Frame,
    time: usize,
    header_times: Option<&HeaderTimes>,
    options: &ReadOptions,
) -> Result<Plan, ReadError> {
    let down = frame.sampled_series(time);
    if let Some(across) =
        header_times.filter(|times| times.look_like_times && time == 0 && options.time.is_none())
    {
        // `time, 0, 10, 20` above 1, 2, 3 may as well be a row of times above numbered curves.
        let across = across.series(frame);
        if across.rises()
            && across.values[0] == 0.0
            && !across.counts()
            && down.values.starts_with(&[1.0, 2.0])
            && down.is_whole()
        {
            return Err(ErrorKind::Ambiguous.because(ROWS_OR_COLUMNS));
        }
    }
    Ok(if !options.id.is_empty() || is_long(frame, time, options) {
        Plan::Long { time }
    } else {
        Plan::Columns { time: Some(time) }
    })
}

fn is_long(frame: &Frame, time: usize, options: &ReadOptions) -> bool {
    let others = || (0..frame.width).filter(|&column| column != time);
    let repeats = |column: usize| {
        let cells = frame.sampled(column);
        cells.iter().collect::<HashSet<_>>().len() < cells.len()
    };
    let is_text = |column: usize| frame.kind(column) == Kind::Text;
    let is_id = |column: usize| names::is_id(&frame.names[column]);
    let has_one_value = others()
        .filter(|&column| frame.kind(column) == Kind::Number)
        .take(2)
        .count()
        < 2;
    let names_value =
        options.value.is_some() || others().any(|column| names::is_value(&frame.names[column]));
    let is_named_long = |column: usize| {
        (has_one_value && is_text(column))
            || (names_value && (repeats(column) || names::is_plain_id(&frame.names[column])))
    };
    if others().filter(|&column| is_id(column)).any(is_named_long) {
        return true;
    }

    // Otherwise the times must start again, and some column must say whose they are.
    let Ok(times) = frame.times(time, &mut Vec::new()) else {
        return false;
    };
    let has_values =
        |&row| time + 1 == frame.width || frame.grid.cells(row).filled_width() > time + 1;
    let without_filler = frame
        .body
        .iter()
        .rposition(has_values)
        .map_or(0, |last| last + 1);
    let restarts: Vec<usize> = (1..without_filler)
        .filter(|&index| times.values[index] < times.values[index - 1])
        .collect();
    let mut series = Series {
        values: times.values,
    };
    series.values.truncate(without_filler);
    series.values.retain(|time| !time.is_nan());
    if frame.width < 3 || series.values.len() < 2 || series.is_monotone() {
        return false;
    }
    let has_label = others().any(|column| (is_text(column) || is_id(column)) && repeats(column));
    // Subjects may each have their own times, beside any number of other measurements.
    let restarts_with = |column: usize| {
        let id = |index: usize| frame.grid.cell(frame.body[index], column);
        restarts.len() * 2 < frame.body.len()
            && restarts.iter().all(|&index| id(index) != id(index - 1))
    };
    if !restarts.is_empty()
        && others().any(|column| is_id(column) && repeats(column) && restarts_with(column))
    {
        return true;
    }
    let has_key = has_label || others().any(repeats);
    if series.distinct() * 3 <= series.values.len() * 2 {
        has_label || (has_key && (names_value || time > 0 || frame.width == 3))
    } else {
        let ends_with_value =
            time > 0 && frame.names[frame.width - 1].eq_ignore_ascii_case("value");
        (has_label && !times.on_clock && (has_one_value || names_value))
            || (has_key && ends_with_value)
    }
}

/// Both the header and the first column could be the times.
fn first_column_is_time(
    frame: &Frame,
    times: &HeaderTimes,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<bool, ReadError> {
    let name = &frame.names[0];
    if names::is_id(name) || !options.id.is_empty() {
        return Ok(false);
    }
    if frame.kind(0) == Kind::Text {
        return match (times.look_like_times, has_labelled_times(frame, 0)) {
            (false, false) if !times.series(frame).is_monotone() => {
                Err(ErrorKind::Ambiguous.because(ask_for_times(frame)))
            }
            (across, down) => Ok(down && !across),
        };
    }
    let down = Series::of(&frame.cells(0), frame.grid.decimal);
    if times.columns[0] == 0 {
        let is_doubtful =
            down.values.len() > 2 && down.is_evenly_spaced() && frame.body.len() > frame.width;
        return match (times.look_like_times, is_doubtful) {
            (true, false) => Ok(false),
            (true, true) => Err(ErrorKind::Ambiguous.because(ROWS_OR_COLUMNS)),
            (false, _) => Err(ErrorKind::Ambiguous.because(ask_for_times(frame))),
        };
    }
    if !times.look_like_times && !down.values.is_empty() && !down.is_monotone() && !down.is_whole()
    {
        return Err(ErrorKind::Ambiguous.because(ROWS_OR_COLUMNS));
    }
    if !down.is_monotone() || (times.look_like_times && times.columns[0] > 1) {
        return Ok(false);
    }
    let across = times.series(frame);
    let is_time = if !times.look_like_times || !across.is_monotone() {
        true
    } else if down.counts()
        || (down.is_whole()
            && frame.kind(0) == Kind::Number
            && !down.is_evenly_spaced()
            && !across.counts())
    {
        false
    } else if across.counts() {
        true
    } else {
        return Err(ErrorKind::Ambiguous.because(ROWS_OR_COLUMNS));
    };
    let (role, other) = if is_time {
        ("times", Layout::Rows)
    } else {
        ("ids", Layout::Columns)
    };
    notes.push(format!(
        "Took the first column as {role}; if it is not, say --layout {other}."
    ));
    Ok(is_time)
}

fn without_named_times(
    frame: &Frame,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Plan, ReadError> {
    if let Some(time) = long_by_shape(frame) {
        return Ok(Plan::Long { time });
    }
    let time = unnamed_time_column(frame, false)
        .filter(|&column| !names::is_id(&frame.names[column]) && options.id.is_empty());
    if let Some(column) = time {
        let series = Series::of(&frame.cells(column), frame.grid.decimal);
        let is_wide = frame.header.is_empty()
            && frame.width > frame.body.len()
            && frame.kind(column) == Kind::Number;
        if is_wide
            && (frame.body.len() < 3 || !series.is_evenly_spaced() || series.values[0] == 1.0)
        {
            return Err(ErrorKind::Ambiguous.because(ROWS_OR_COLUMNS));
        }
        notes.push(format!(
            "Took {} as the times; --time names another column.",
            frame.describe(column)
        ));
        Ok(Plan::Columns { time })
    } else if frame.width == 1 {
        Ok(Plan::Columns { time: None })
    } else if frame.header.is_empty() {
        Ok(Plan::Rows {
            time_columns: Vec::new(),
        })
    } else {
        Err(ErrorKind::Ambiguous.because(ask_for_times(frame)))
    }
}

/// Three columns, after any row numbers: ids that repeat, times that repeat, and values.
fn long_by_shape(frame: &Frame) -> Option<usize> {
    let has_row_numbers =
        frame.width == 4 && !frame.header.is_empty() && names::is_row_number(&frame.names[0]);
    if frame.width != 3 && !has_row_numbers {
        return None;
    }
    let id = frame.width - 3;
    let time = frame.width - 2;
    let value = frame.width - 1;
    let repeats = |column: usize| {
        let cells = frame.cells(column);
        cells.iter().collect::<HashSet<_>>().len() * 2 <= cells.len()
    };
    let holds_times = frame.sampled_series(time).values.len() == frame.sampled(time).len();
    (holds_times
        && frame.kind(value) == Kind::Number
        && repeats(id)
        && (frame.kind(id) == Kind::Text || repeats(time)))
    .then_some(time)
}
