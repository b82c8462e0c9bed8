//! The times in a column, completed by any dates beside them.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;

use super::frame::Frame;
use super::key::Key;
use super::split_times;
use crate::cells::axis::carry_past_midnight;
use crate::cells::kind::Kind;
use crate::cells::names::{self, AxisName};
use crate::cells::number;
use crate::cells::stamp::{DAY, Stamp, seconds_per};
use crate::cells::times::Times;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::Row;
use crate::wording::{flag, quoted};

impl Frame<'_> {
    pub(crate) fn times(&self, column: usize, notes: &mut Vec<String>) -> Result<Times, ReadError> {
        let decimal = self.grid.decimal;
        if !self.joined.is_empty() {
            return split_times::join(self, column, notes);
        }
        let is_given_once = self.gives_times_once(column);
        let cells = || match is_given_once {
            true => self.filled_down(self.body, column).collect(),
            false => self.cells(column),
        };
        if is_given_once {
            notes.push("Gave rows without a time the time above them.".to_owned());
        }
        if self.holds_compact_dates(column) {
            let mut cells = cells();
            cells.iter_mut().for_each(spell_out);
            return Times::parse(&cells, "", decimal, notes)
                .map_err(|error| error.at(self.describe(column)));
        }
        // Plain numbers need no list of cells, which would be large in a long table.
        let plain =
            |&row: &Row| number::parse(&self.grid.cell(row, column), decimal).unwrap_or(f64::NAN);
        if self.kind(column) == Kind::Number && !is_given_once {
            let values: Vec<f64> = self.body.par_iter().map(plain).collect();
            let is_plain = |(value, &row): (&f64, &Row)| {
                !value.is_nan() || Kind::of(&self.grid.cell(row, column), decimal) != Kind::Time
            };
            if values.iter().zip(self.body).all(is_plain) {
                return self.in_one_unit(column, values, notes);
            }
        }
        let mut cells = cells();
        let halves = self.halves_of_day_beside(column);
        for (cell, half) in cells
            .iter_mut()
            .zip(halves.iter().flat_map(|&at| self.cells(at)))
        {
            *cell = format!("{cell} {half}").trim().to_owned().into();
        }
        let plain = Times::parse(&cells, &self.names[column], decimal, notes)?;
        let is_time_of_day = plain.on_clock
            && plain
                .values
                .iter()
                .all(|time| time.is_nan() || (0.0..DAY).contains(time));
        let mut times = match is_time_of_day.then(|| self.dates_beside(column)).flatten() {
            Some(dates) => self.dated_times(dates, &cells, plain, notes)?,
            None => plain,
        };
        times.completed_by.extend(halves);
        Ok(times)
    }

    /// Whether each time stands on only the first of the rows that a column of names tells apart.
    fn gives_times_once(&self, column: usize) -> bool {
        let names_rows = |other: usize| {
            let is_label = self.kind(other) == Kind::Text || names::is_id(&self.names[other]);
            let is_filled = |&row: &Row| !self.grid.cell(row, other).is_empty();
            other != column && is_label && self.whole_body.iter().all(is_filled)
        };
        self.is_filled_down(column) && self.variety(column) > 1 && (0..self.width).any(names_rows)
    }

    /// The next column, if it says AM or PM.
    pub(crate) fn halves_of_day_beside(&self, clock: usize) -> Option<usize> {
        let is_half = |text: &Cow<str>| ["am", "pm"].contains(&&*text.to_lowercase());
        let next = Some(clock + 1).filter(|&next| next < self.width)?;
        let cells = self.sampled(next);
        (self.kind(clock) == Kind::Time && !cells.is_empty() && cells.iter().all(is_half))
            .then_some(next)
    }

    /// Under a heading that says so, `20240131` is a date, and the day before `20240201`.
    pub(super) fn holds_compact_dates(&self, column: usize) -> bool {
        self.sampled(column)
            .first()
            .is_some_and(|text| with_dashes(text).is_some())
            && names::is_date(&self.names[column])
    }

    /// The numbers of a column, in seconds if another column gives them different units.
    fn in_one_unit(
        &self,
        column: usize,
        mut values: Vec<f64>,
        notes: &mut Vec<String>,
    ) -> Result<Times, ReadError> {
        let gives_units = |&other: &usize| {
            let name = self.names[other].to_lowercase();
            let are_durations = || {
                self.sampled(other)
                    .iter()
                    .all(|text| seconds_per(text).is_some())
            };
            let is_of_times = name.contains("time")
                || names::axis_name(&name) > Some(AxisName::Counter)
                || (other == column + 1 && are_durations());
            name.contains("unit") && self.kind(other) == Kind::Text && is_of_times
        };
        let Some(other) = (0..self.width).find(gives_units) else {
            return Ok(Times::plain(values));
        };
        let units = self.cells(other);
        let mut given = units
            .iter()
            .zip(&values)
            .filter(|(unit, time)| !unit.is_empty() && !time.is_nan());
        let first = given.next().map(|(unit, _)| unit);
        let is_as_first = |unit: &str| {
            first.is_some_and(|first| {
                first.eq_ignore_ascii_case(unit)
                    || seconds_per(unit).is_some_and(|own| Some(own) == seconds_per(first))
            })
        };
        if given.all(|(unit, _)| is_as_first(unit)) {
            return Ok(Times::plain(values));
        }
        for (index, time) in values
            .iter_mut()
            .enumerate()
            .filter(|(_, time)| time.abs() > 0.0)
        {
            *time *= seconds_per(&units[index]).ok_or_else(|| {
                ErrorKind::Malformed.because(format!(
                    "{}: the times have several units, and {} is none of ms, s, min, h, d and wk; write them in one unit, or choose one with --where",
                    self.grid.cell_place(self.body[index], other),
                    quoted(&units[index])
                ))
            })?;
        }
        notes.push(format!(
            "Turned the times into seconds, by their units in {}.",
            self.describe(other)
        ));
        Ok(Times {
            unit: Some("s"),
            completed_by: vec![other],
            ..Times::plain(values)
        })
    }

    /// The columns that are headed as ids, without curves that are called `Sample` or `Sensor`.
    pub(crate) fn named_ids(&self) -> Vec<usize> {
        let repeats = |column: usize| {
            self.variety(column) < self.sampled(column).len() || self.is_filled_down(column)
        };
        let is_id = |&column: &usize| names::is_id(&self.names[column]) && repeats(column);
        (0..self.width).filter(is_id).collect()
    }

    /// Whether a column changes within a curve. One that does not, as the day of a run, adds nothing to its times.
    fn changes_within_curves(&self, column: usize) -> bool {
        let ids = Vec::from_iter(self.named_ids().into_iter().map(|id| Key::read(self, id)));
        let mut firsts = HashMap::new();
        self.body.iter().enumerate().any(|(index, &row)| {
            let text = self.grid.cell(row, column);
            let id: Vec<u32> = ids.iter().map(|id| id.codes[index]).collect();
            text.contains(char::is_numeric)
                && *firsts.entry(id).or_insert_with(|| text.clone()) != text
        })
    }

    /// The column of days that completes a column of clock times, as loggers write them.
    fn dates_beside(&self, clock: usize) -> Option<usize> {
        let holds_days = |&column: &usize| {
            let is_day = |text: &Cow<str>| {
                !text.contains(':')
                    && matches!(
                        Stamp::parse(text, self.grid.decimal),
                        Some(Stamp::Date { .. })
                    )
                    || text.ends_with("00:00:00.000")
            };
            column != clock && self.sampled(column).first().is_some_and(is_day)
        };
        let named =
            (0..self.width).filter(|&column| names::axis_name(&self.names[column]).is_some());
        // What is headed as a date counts however it is spelt, so that days are never lost.
        let is_headed = |&column: &usize| {
            column != clock
                && names::is_date(&self.names[column])
                && !self.sampled(column).iter().any(|text| text.contains(':'))
                && self.changes_within_curves(column)
        };
        // Where each curve has its own clock, its own dates are the nearest.
        named
            .filter(holds_days)
            .min_by_key(|column| column.abs_diff(clock))
            .or_else(|| clock.checked_sub(1).filter(holds_days))
            .or_else(|| (0..self.width).find(is_headed))
    }

    fn dated_times(
        &self,
        column: usize,
        clock_cells: &[Cow<str>],
        clock: Times,
        notes: &mut Vec<String>,
    ) -> Result<Times, ReadError> {
        let mut days = Vec::from_iter(self.filled_down(self.body, column));
        days.iter_mut().for_each(spell_out);
        let timed = || (0..days.len()).filter(|&index| !clock.values[index].is_nan());
        // Where the date changes just as the clock passes midnight, its spelling does not matter.
        let follow_clock = || {
            let turns = |(before, index): (usize, usize)| {
                (days[before] != days[index]) == (clock.values[index] < clock.values[before])
            };
            timed().zip(timed().skip(1)).all(turns)
                && carry_past_midnight(&mut Vec::from_iter(
                    timed().map(|index| clock.values[index]),
                ))
        };
        let mut joined = vec![String::new(); days.len()];
        for index in timed() {
            joined[index] = format!(
                "{} {}",
                days[index].trim_end_matches(" 00:00:00.000"),
                clock_cells[index]
            );
            if !matches!(
                Stamp::parse(&joined[index], self.grid.decimal),
                Some(Stamp::Date { .. })
            ) {
                if follow_clock() {
                    return Ok(clock);
                }
                let cell = self.grid.cell(self.body[index], column);
                let is_first = timed().next() == Some(index);
                let way_out = if is_first {
                    let ids = self
                        .named_ids()
                        .into_iter()
                        .map(|id| format!(" {}", flag("id", &self.flag_name(id))));
                    format!(
                        "number the points with --time row{}",
                        String::from_iter(ids)
                    )
                } else {
                    format!(
                        "leave it out with {}",
                        flag("where", &format!("{}!={cell}", self.flag_name(column)))
                    )
                };
                return Err(ErrorKind::Malformed.because(format!(
                    "{}: {} is not a date with a day, a month and a year; write it as 2024-12-31, or {way_out}",
                    self.grid.cell_place(self.body[index], column),
                    quoted(&cell)
                )));
            }
        }
        match Times::parse(&joined, "", self.grid.decimal, &mut Vec::new()) {
            Ok(times) => {
                notes.retain(|note| !note.contains("into seconds"));
                notes.push("Joined the dates and clock times, and turned them into seconds since the earliest.".to_owned());
                Ok(Times {
                    completed_by: vec![column],
                    ..times
                })
            }
            Err(_) if follow_clock() => Ok(clock),
            Err(error) => Err(error.at(self.describe(column))),
        }
    }
}

/// `2024-03-01` for `20240301`.
fn with_dashes(text: &str) -> Option<String> {
    let is_compact = text.len() == 8
        && text.bytes().all(|digit| digit.is_ascii_digit())
        && (text.starts_with("19") || text.starts_with("20"));
    is_compact.then(|| format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
}

fn spell_out(day: &mut Cow<str>) {
    if let Some(text) = with_dashes(day) {
        *day = text.into();
    }
}
