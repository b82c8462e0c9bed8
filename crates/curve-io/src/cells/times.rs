//! Turning a row or column of times into numbers.

use std::cmp::Ordering;

use super::kind::is_missing_mark;
use super::label::Label;
use super::number::{self, Decimal};
use super::series::range;
use super::stamp::{DAY, MONTH, Stamp, WEEK, YEAR};
use crate::error::{ErrorKind, ReadError};
use crate::wording::quoted;

/// Dates with two-digit years that span more than fifty years have wrapped round.
const MAX_SHORT_YEAR_SPAN: f64 = 50.0 * YEAR;

/// Times in file order; NaN where a cell holds none.
pub(crate) struct Times {
    pub(crate) values: Vec<f64>,
    /// Clock times, which may start again at midnight.
    pub(crate) on_clock: bool,
    /// Known if the cells were not plain numbers.
    pub(crate) unit: Option<&'static str>,
    /// For dates, the earliest, in seconds since 1970.
    pub(crate) origin: Option<f64>,
    /// Other columns that went into them, such as of dates or of units.
    pub(crate) completed_by: Vec<usize>,
}

impl Times {
    pub(crate) fn positions(count: usize, notes: &mut Vec<String>) -> Self {
        notes.push(format!(
            "Read no times, so the points are numbered 1 to {count}."
        ));
        Self::plain((1..=count).map(|position| position as f64).collect())
    }

    pub(crate) fn plain(values: Vec<f64>) -> Self {
        Self {
            values,
            on_clock: false,
            unit: None,
            origin: None,
            completed_by: Vec::new(),
        }
    }

    /// The columns that they were read from, given their own.
    pub(crate) fn columns(&self, own: Option<usize>) -> Vec<usize> {
        own.iter().chain(&self.completed_by).copied().collect()
    }

    /// Reads the cells together, since one alone can be ambiguous. `heading` may give their unit.
    pub(crate) fn parse(
        cells: &[impl AsRef<str>],
        heading: &str,
        decimal: Decimal,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let mut stamps: Vec<_> = cells
            .iter()
            .map(|cell| Stamp::parse(cell.as_ref(), decimal))
            .collect();
        if decimal == Decimal::Comma {
            settle_points(cells, &mut stamps, notes)?;
        }
        if stamps.iter().all(Option::is_none) {
            return Ok(labelled(cells, decimal, notes));
        }
        let example = |wanted: fn(&Stamp) -> bool| {
            let position = stamps
                .iter()
                .position(|stamp| stamp.as_ref().is_some_and(wanted))?;
            Some(quoted(cells[position].as_ref()))
        };
        let date = example(|stamp| matches!(stamp, Stamp::Date { .. }));
        let clock = example(|stamp| matches!(stamp, Stamp::Clock(_)));
        let short_clock = example(|stamp| matches!(stamp, Stamp::ShortClock(_)));
        let number = example(|stamp| matches!(stamp, Stamp::Number(number) if *number != 0.0));
        let mut units = stamps.iter().filter_map(|stamp| match stamp {
            Some(Stamp::Duration { unit, .. }) => Some(*unit),
            _ => None,
        });
        let first_unit = units.next();
        let on_clock = clock.is_some() || short_clock.is_some();
        let in_seconds = on_clock || units.any(|unit| Some(unit) != first_unit);
        let converted = example(|stamp| !matches!(stamp, Stamp::Number(_) | Stamp::Date { .. }));

        let clash = match &date {
            Some(date) => number
                .as_ref()
                .or(converted.as_ref())
                .map(|other| (date, other)),
            None => number
                .as_ref()
                .zip(converted.as_ref())
                .filter(|_| in_seconds),
        };
        if let Some((one, other)) = clash {
            return Err(ErrorKind::Malformed.because(format!(
                "the times mix {one} and {other}; write them all in one way"
            )));
        }
        if let Some(example) = date {
            let (values, origin) = dates(&stamps, &example, notes)?;
            return Ok(Self {
                origin: Some(origin),
                unit: Some("s"),
                ..Self::plain(values)
            });
        }

        let in_hours = clock.is_none() && short_clocks_are_hours(&stamps, heading);
        match short_clock {
            Some(example) if clock.is_none() => {
                let reading = if in_hours {
                    "hours and minutes"
                } else {
                    "minutes and seconds"
                };
                notes.push(format!(
                    "Took times such as {example} as {reading}, and turned them into seconds."
                ));
            }
            _ if in_seconds => notes.push("Turned the times into seconds.".to_owned()),
            _ => {}
        }
        let value = |stamp: &Option<Stamp>| match *stamp {
            Some(Stamp::ShortClock(minutes)) if in_hours => minutes * 60.0,
            Some(Stamp::Number(value) | Stamp::Clock(value) | Stamp::ShortClock(value)) => value,
            Some(Stamp::Duration { amount, unit }) if in_seconds => amount * unit,
            Some(Stamp::Duration { amount, .. }) => amount,
            _ => f64::NAN,
        };
        Ok(Self {
            on_clock,
            unit: if in_seconds {
                Some("s")
            } else {
                first_unit.map(unit_name)
            },
            ..Self::plain(stamps.iter().map(value).collect())
        })
    }
}

pub(crate) fn unit_name(seconds: f64) -> &'static str {
    match seconds {
        YEAR => "years",
        MONTH => "months",
        WEEK => "weeks",
        DAY => "d",
        3600.0 => "h",
        60.0 => "min",
        1.0 => "s",
        _ => "ms",
    }
}

fn short_clocks_are_hours(stamps: &[Option<Stamp>], heading: &str) -> bool {
    let heading = heading.to_lowercase();
    let passes_midnight = stamps.windows(2).any(|pair| {
        matches!(pair, [Some(Stamp::ShortClock(before)), Some(Stamp::ShortClock(after))]
            if (1320.0..1440.0).contains(before) && *after < 120.0)
    });
    let says_hours = ["h:m", "(h)", "[h]", "hour"]
        .iter()
        .any(|unit| heading.contains(unit));
    !heading.contains("m:s") && (says_hours || passes_midnight)
}

fn labelled(cells: &[impl AsRef<str>], decimal: Decimal, notes: &mut Vec<String>) -> Times {
    let parsed = Label::parse_all(cells, decimal);
    let labels = || parsed.iter().copied();
    let Some((position, first)) = labels()
        .enumerate()
        .find_map(|(at, label)| Some((at, label?)))
    else {
        return Times::plain(vec![f64::NAN; cells.len()]);
    };
    notes.push(format!(
        "Took the times from the numbers in names such as {}.",
        quoted(cells[position].as_ref())
    ));
    // In `t-1, t-2` the dash is punctuation; in `t-1, t0` and in `V_-1, V_-2` it is a sign.
    let dash_is_sign = !labels().flatten().all(|label| label.may_be_hyphenated());
    let is_in_series = |label: &Label| label.series() == first.series();
    let unit_of = |label: Label| label.unit().map_or(1.0, |(unit, _)| unit);
    let (smallest, largest) = range(labels().flatten().filter(is_in_series).map(unit_of));
    let unit = (smallest < largest).then(|| unit_name(smallest));
    if let Some(unit) = unit {
        let calendar = if largest >= MONTH {
            ", with 12 months and 365.25 days to a year"
        } else {
            ""
        };
        notes.push(format!("Turned the times into one unit, {unit}{calendar}."));
    }
    let value = |label: Option<Label>| {
        label.filter(is_in_series).map_or(f64::NAN, |label| {
            let is_negative = dash_is_sign && label.prefix.ends_with(['-', '−']);
            let amount = label.number * (unit_of(label) / smallest);
            if is_negative { -amount } else { amount }
        })
    };
    let mut values: Vec<f64> = labels().map(value).collect();
    // R turns both `1e-05` and `1e+05` into `X1e.05`, so the time before it decides.
    for index in 1..values.len() {
        let text = cells[index]
            .as_ref()
            .strip_prefix('X')
            .filter(|text| text.contains("e."));
        let large = text.and_then(|text| number::parse_plain(text.replace("e.", "e+").as_bytes()));
        let distance = |time: f64| (time / values[index - 1]).ln().abs();
        if let Some(large) = large.filter(|&large| distance(large) < distance(values[index])) {
            values[index] = large;
        }
    }
    Times {
        unit,
        ..Times::plain(values)
    }
}

/// The seconds since the earliest date, and that date.
fn dates(
    stamps: &[Option<Stamp>],
    example: &str,
    notes: &mut Vec<String>,
) -> Result<(Vec<f64>, f64), ReadError> {
    let elapsed = |order: usize| {
        let seconds = stamps.iter().map(|stamp| match *stamp {
            Some(Stamp::Date { orders, .. }) => orders[order],
            _ => Some(f64::NAN),
        });
        let seconds: Vec<f64> = seconds.collect::<Option<_>>()?;
        let start = seconds.iter().copied().fold(f64::INFINITY, f64::min);
        // Seconds since 1970 are only exact to about a microsecond.
        let since = seconds
            .iter()
            .map(|time| ((time - start) * 1e6).round() / 1e6);
        Some((Vec::from_iter(since), start))
    };
    let differ =
        |one: &[f64], other: &[f64]| one.iter().zip(other).any(|(a, b)| (a - b).abs() > 1e-3);
    let span = |times: &[f64]| times.iter().copied().fold(0.0, f64::max);
    let unclear = |what: &str| {
        Err(ErrorKind::Malformed.because(format!(
            "cannot tell whether dates such as {example} {what}; write them as 2024-12-31, or \
             number the points with --time row"
        )))
    };
    notes.push("Turned the dates into seconds since the earliest one.".to_owned());
    let [day_first, month_first, year_first] = [0, 1, 2].map(elapsed);
    let (values, origin) = match (day_first, month_first, &year_first) {
        (Some(one), Some(other), _) if !differ(&one.0, &other.0) => one,
        (Some(values), None, _) | (None, Some(values), _) => values,
        (None, None, Some(values)) => values.clone(),
        _ => return unclear("give the day or the month first"),
    };
    // Days that are taken for years spread the dates out.
    if year_first.is_some_and(|other| span(&other.0) < span(&values)) {
        return unclear("give the year first or last");
    }
    let has_short_year = |stamp: &Stamp| {
        matches!(
            stamp,
            Stamp::Date {
                has_short_year: true,
                ..
            }
        )
    };
    if stamps.iter().flatten().any(has_short_year) && span(&values) > MAX_SHORT_YEAR_SPAN {
        return unclear("are in this century or the last");
    }
    Ok((values, origin))
}

/// Among decimal commas, `1.790` is a thousand or little more than one. The order of the times tells.
fn settle_points(
    cells: &[impl AsRef<str>],
    stamps: &mut [Option<Stamp>],
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let texts = || cells.iter().map(AsRef::as_ref);
    let is_doubtful = |text: &str| number::is_one_group(text, '.');
    let has_decimal_points =
        texts().any(|text| text.contains('.') && !is_doubtful(text) && text.parse::<f64>().is_ok());
    let Some(example) = texts()
        .find(|text| is_doubtful(text))
        .filter(|_| !has_decimal_points)
    else {
        return Ok(());
    };
    let grouped: Vec<_> = texts()
        .map(|text| Stamp::parse(text, Decimal::GroupedComma))
        .collect();
    let turns = |stamps: &[Option<Stamp>]| {
        let times: Vec<f64> = stamps
            .iter()
            .flatten()
            .filter_map(|stamp| stamp.roughly())
            .collect();
        times
            .windows(3)
            .filter(|run| (run[1] - run[0]) * (run[2] - run[1]) < 0.0)
            .count()
    };
    let mark = match turns(&grouped).cmp(&turns(stamps)) {
        Ordering::Less => {
            stamps.copy_from_slice(&grouped);
            "a thousands separator"
        }
        _ if texts().any(|text| text.contains(',')) => {
            return Err(ErrorKind::Malformed.because(format!(
                "the time {} has a point among decimal commas; write it without, or with a comma",
                quoted(example)
            )));
        }
        _ => "a decimal point",
    };
    notes.push(format!(
        "Took times such as {} to have {mark}.",
        quoted(example)
    ));
    Ok(())
}

/// Whether a cell that gave no time was meant to hold one.
pub(crate) fn is_garbled(cell: &str) -> bool {
    !cell.is_empty() && !is_missing_mark(cell)
}
