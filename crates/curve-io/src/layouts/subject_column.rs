//! The subjects of a longitudinal table, where each has a few rows at times of its own.
//!
//! Such ids hardly repeat and follow no grid, so the usual signs of a long table miss them.

use std::collections::HashMap;

use super::keys;
use crate::cells::kind::Kind;
use crate::cells::names;
use crate::cells::series::Series;
use crate::grid::rows::Row;
use crate::tables::frame::Frame;
use crate::tables::key::Key;

/// More columns than this are measurements, and none of them is an id or the times.
pub(super) const SEARCHED_COLUMNS: usize = 24;
/// Enough for the wells of any plate to come round several times.
pub(super) const SEARCHED_ROWS: usize = 20_000;

fn top<'a>(frame: &Frame<'a>) -> &'a [Row] {
    &frame.body[..frame.body.len().min(SEARCHED_ROWS)]
}

/// A column that could name the subjects, read in the first rows.
pub(crate) struct SubjectColumn<'a> {
    pub(crate) key: Key<'a>,
    /// False if the rows are in order of time and no heading says so: it could as well hold remarks.
    pub(super) is_certain: bool,
}

impl<'a> SubjectColumn<'a> {
    /// One that is headed as subjects, or else the first that behaves so.
    pub(crate) fn find(frame: &Frame<'a>, time: usize) -> Option<Self> {
        let columns = || 0..frame.width.min(SEARCHED_COLUMNS);
        let is_headed = |column: &usize| names::is_subject(&frame.names[*column]);
        let has_named_id = columns().any(|column| names::is_id(&frame.names[column]));
        let could_be = |column: &usize| {
            let is_labelled = match frame.kind(*column) {
                Kind::Text => !has_named_id || names::is_id(&frame.names[*column]),
                // Unlike a curve of counts, numbered subjects are listed in order.
                Kind::Number => {
                    let series = frame.sampled_series(*column);
                    series.is_whole()
                        && (is_headed(column) || (!has_named_id && series.values.is_sorted()))
                }
                _ => false,
            };
            is_labelled && *column != time && !frame.filtered.contains(column)
        };
        let mut candidates: Vec<usize> = columns().filter(could_be).collect();
        candidates.sort_by_key(|column| !is_headed(column));
        candidates
            .into_iter()
            .find_map(|column| Self::of(frame, column, time))
    }

    /// Whole numbers in no order that behave as subjects do, beside times in no order either.
    pub(super) fn among_numbers(frame: &Frame<'a>, time: usize) -> Option<Self> {
        let times = frame.sampled_series(time).values;
        if times.is_sorted() || times.iter().rev().is_sorted() {
            return None;
        }
        let is_whole = |&column: &usize| {
            column != time
                && frame.kind(column) == Kind::Number
                && frame.sampled_series(column).is_whole()
        };
        let mut columns = (0..frame.width.min(SEARCHED_COLUMNS)).filter(is_whole);
        columns.find_map(|column| {
            let key = Key::of_rows(frame, top(frame), column);
            (2..key.codes.len())
                .contains(&key.texts.len())
                .then_some(Self {
                    key,
                    is_certain: false,
                })
        })
    }

    fn of(frame: &Frame<'a>, column: usize, time: usize) -> Option<Self> {
        let key = Key::of_rows(frame, top(frame), column);
        if !(2..key.codes.len()).contains(&key.texts.len()) {
            return None;
        }
        let time_of = |&row: &Row| {
            let series = Series::of(&[frame.grid.cell(row, time)], frame.grid.decimal);
            series.values.first().copied().unwrap_or(f64::NAN)
        };
        let times: Vec<f64> = top(frame).iter().map(time_of).collect();
        let groups = keys::group([&key], &times);
        let timed = || times.iter().filter(|time| !time.is_nan());
        let is_in_time_order = timed().is_sorted() || timed().rev().is_sorted();
        // Subjects are followed side by side, whereas phases and cycles come after each other.
        let overlap = keys::covered_time(&groups, &times)
            > keys::covered_time(&keys::group([], &times), &times);
        // Subjects are many and short, whereas states and treatments are few and long.
        let are_many = groups.iter().all(|rows| rows.len() < groups.len());
        let is_headed = names::is_subject(&frame.names[column]);
        let fits = if is_headed {
            overlap || !is_in_time_order
        } else {
            overlap && are_many && keys::repeated_times(&groups, &times) == 0
        };
        fits.then_some(Self {
            key,
            is_certain: is_headed || !is_in_time_order,
        })
    }

    /// Whether the subjects have under two rows each, on average.
    pub(super) fn hardly_repeats(&self) -> bool {
        self.key.texts.len() * 2 > self.key.codes.len()
    }
}

/// The first column that is headed as an id, read in the first rows.
pub(super) fn named<'a>(frame: &Frame<'a>) -> Option<Key<'a>> {
    let column = frame.names.iter().position(|name| names::is_id(name))?;
    Some(Key::of_rows(frame, top(frame), column))
}

/// Whether a column changes within subjects, as times and values do and an age at entry does not.
///
/// It must do so in most of those with several rows, since one gap or slip says nothing.
pub(super) fn changes_within(frame: &Frame, subjects: &Key, column: usize) -> bool {
    let mut firsts = HashMap::new();
    let mut has_changed: HashMap<u32, bool> = HashMap::new();
    for (&row, &subject) in frame.body.iter().zip(&subjects.codes) {
        let cell = frame.grid.cell(row, column);
        if let Some(first) = firsts.get(&subject) {
            *has_changed.entry(subject).or_default() |= *first != cell;
        } else {
            firsts.insert(subject, cell);
        }
    }
    has_changed.values().filter(|&&changed| changed).count() * 2 > has_changed.len()
}
