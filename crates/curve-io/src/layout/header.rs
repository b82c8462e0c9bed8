//! Headers that hold times: telling them from data, and finding the times in them.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::cell::{self, Kind};
use crate::frame::Frame;
use crate::grid::Row;
use crate::names::{self, AxisName};
use crate::series::Series;
use crate::stamp::Label;
use crate::{Layout, ReadOptions};

/// The columns whose names can be read as times.
pub(super) struct HeaderTimes {
    pub(super) columns: Vec<usize>,
    /// Numbers, or labels like `X1` and `day 1`, as opposed to `A1` and `sample 1`.
    pub(super) look_like_times: bool,
}

impl HeaderTimes {
    pub(super) fn find(frame: &Frame) -> Option<Self> {
        let decimal = frame.grid.decimal;
        let mut numeric = Vec::new();
        let mut by_pattern: HashMap<_, Vec<usize>> = HashMap::new();
        for (column, name) in frame.names.iter().enumerate() {
            if matches!(cell::kind(name, decimal), Kind::Number | Kind::Time) {
                numeric.push(column);
            } else if let Some(label) = Label::parse(name, decimal) {
                by_pattern.entry(label.pattern()).or_default().push(column);
            }
        }
        let commonest = by_pattern
            .into_iter()
            .max_by_key(|(_, columns)| (columns.len(), columns[0]));
        let found = match commonest {
            Some(((prefix, suffix), columns)) if columns.len() > numeric.len() => {
                let look_like_times =
                    names::is_time_prefix(prefix) || names::axis_name(suffix).is_some();
                Self {
                    columns,
                    look_like_times,
                }
            }
            _ => Self {
                columns: numeric,
                look_like_times: true,
            },
        };
        // Columns that describe a curve come before or after its values, not among them.
        let (first, last) = (*found.columns.first()?, *found.columns.last()?);
        let is_most = found.columns.len() * 2 >= frame.width
            || (found.look_like_times && found.columns.len() > 1);
        (is_most && found.columns.len() * 3 > (last - first + 1) * 2).then_some(found)
    }

    pub(super) fn series(&self, frame: &Frame) -> Series {
        let names: Vec<&str> = self
            .columns
            .iter()
            .map(|&column| frame.names[column].as_str())
            .collect();
        Series::of(&names, frame.grid.decimal)
    }
}

/// A row, parted into the cells before its first number and the numbers from there on.
pub(super) struct Parted<'a> {
    pub(super) labels: Vec<Cow<'a, str>>,
    pub(super) series: Series,
}

impl<'a> Parted<'a> {
    pub(super) fn of(frame: &Frame<'a>, row: Row) -> Self {
        let decimal = frame.grid.decimal;
        let mut labels: Vec<_> = frame.grid.cells(row).take(2000).collect();
        let first_number = labels
            .iter()
            .position(|text| matches!(cell::kind(text, decimal), Kind::Number | Kind::Time));
        let numbers = labels.split_off(first_number.unwrap_or(labels.len()));
        Self {
            labels,
            series: Series::of(&numbers, decimal),
        }
    }

    pub(super) fn axis_name(&self) -> Option<AxisName> {
        self.labels
            .iter()
            .filter_map(|label| names::axis_name(label))
            .max()
    }
}

/// Moves rows that hold numbers but belong to the header out of the body.
pub(super) fn complete(frame: &mut Frame, options: &ReadOptions, notes: &mut Vec<String>) {
    if let Some(&first) = frame.body.first()
        && starts_with_header(frame, options)
    {
        frame.promote_first_row();
        if !frame
            .names
            .iter()
            .any(|name| names::is_id(name) || names::axis_name(name).is_some())
        {
            notes.push(format!("Took {} as the header.", frame.grid.place(first)));
        }
    }
    if matches!(options.layout, None | Some(Layout::Rows)) {
        promote_row_of_times(frame, options, notes);
    }
}

fn starts_with_header(frame: &Frame, options: &ReadOptions) -> bool {
    let first = Parted::of(frame, frame.body[0]);
    let is_named =
        first.axis_name().is_some() || first.labels.iter().any(|label| names::is_id(label));
    if !frame.header.is_empty() {
        let has_time_column = frame
            .names
            .iter()
            .any(|name| names::axis_name(name).is_some() || names::is_plain_id(name));
        let has_times = HeaderTimes::find(frame).is_some_and(|times| times.look_like_times);
        return is_named
            && first.series.rises()
            && !has_time_column
            && !has_times
            && options.time.is_none();
    }
    let Some(&second) = frame.body.get(1) else {
        return is_named;
    };
    let next = Parted::of(frame, second);
    let is_rounder = first.series.values.len() > 2
        && first.series.is_whole()
        && !next.series.is_whole()
        && first.series.distinct() == first.series.values.len();
    let cells = |row| frame.grid.cells(row).filled_width();
    match (first.labels.first(), next.labels.first()) {
        (Some(label), _) if names::is_plain_id(label) => true,
        (Some(label), Some(next_label)) if !label.is_empty() && label == next_label => false,
        (Some(label), Some(next_label)) if !label.is_empty() && !is_named => {
            !names::are_siblings(label, next_label) && (first.series.is_monotone() || is_rounder)
        }
        (Some(label), Some(next_label))
            if label.is_empty()
                && next_label.is_empty()
                && first.labels.len() == next.labels.len()
                && !is_named =>
        {
            let has_no_words = first.labels.iter().all(|label| label.is_empty());
            if has_no_words {
                first.series.is_evenly_spaced()
            } else {
                first.series.is_monotone()
            }
        }
        (Some(_), _) => true,
        (None, Some(_)) if cells(second) == cells(frame.body[0]) + 1 => true,
        (None, _)
            if matches!(
                options.layout,
                Some(Layout::Columns | Layout::Pairs | Layout::Long)
            ) =>
        {
            false
        }
        (None, _) => {
            let others_wander = frame.body.len() > 4
                && first.series.values.len() > 7
                && frame.body[1..]
                    .iter()
                    .take(20)
                    .all(|&row| !Parted::of(frame, row).series.is_monotone());
            first.series.values.len() > 2
                && first.series.is_monotone()
                && (first.series.is_evenly_spaced() || is_rounder || others_wander)
                && (options.layout.is_some()
                    || frame.body.len() < 3
                    || !frame.sampled_series(0).rises())
        }
    }
}

/// Plate readers count the cycles in the header and give the times in a row below.
fn promote_row_of_times(frame: &mut Frame, options: &ReadOptions, notes: &mut Vec<String>) {
    let is_wanted = |row: &Parted| match &options.time {
        Some(wanted) => row
            .labels
            .iter()
            .any(|label| label.eq_ignore_ascii_case(wanted.trim())),
        None => row.axis_name() >= Some(AxisName::Unit) && row.series.rises(),
    };
    let may_yield = match &options.time {
        Some(wanted) => !frame
            .names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(wanted.trim())),
        None => {
            !frame.names.iter().any(|name| {
                names::is_plain_id(name) || names::axis_name(name) == Some(AxisName::Time)
            }) && HeaderTimes::find(frame).is_some_and(|times| times.series(frame).counts())
        }
    };
    if !may_yield {
        return;
    }
    for (position, &row) in frame.body.iter().enumerate().take(4) {
        let parted = Parted::of(frame, row);
        if is_wanted(&parted) {
            notes.push(format!("Took the times from {}.", frame.grid.place(row)));
            (0..=position).for_each(|_| frame.promote_first_row());
            return;
        }
        let is_temperature = parted
            .labels
            .iter()
            .any(|label| names::is_temperature(label));
        if !is_temperature && parted.axis_name().is_none() {
            return;
        }
    }
}
