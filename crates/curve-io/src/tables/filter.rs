//! Keeping the rows that `--where` asks for.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::key::Key;
use crate::cells::number;
use crate::cells::pattern;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::Row;
use crate::wording::{listed, quoted};

/// The rows that match a filter on every filtered column, and those columns.
pub(crate) fn apply(
    frame: &Frame,
    filters: &[String],
) -> Result<(Vec<Row>, Vec<usize>), ReadError> {
    let mut wanted: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for filter in filters {
        let (column, value) = split(frame, filter)?;
        wanted.entry(column).or_default().push(value);
    }
    let mut kept = vec![true; frame.body.len()];
    for (&column, values) in &wanted {
        let key = Key::read(frame, column);
        let mut is_wanted = vec![false; key.texts.len()];
        for value in values {
            for code in matching(frame, &key, value)? {
                is_wanted[code] = true;
            }
        }
        for (kept, &code) in kept.iter_mut().zip(&key.codes) {
            *kept &= is_wanted[code as usize];
        }
    }
    let rows: Vec<Row> = frame
        .body
        .iter()
        .zip(kept)
        .filter_map(|(&row, kept)| kept.then_some(row))
        .collect();
    if rows.is_empty() {
        return Err(ErrorKind::InvalidOption.because("no row matches every --where; drop one"));
    }
    Ok((rows, wanted.into_keys().collect()))
}

/// A heading may hold an `=` of its own, so each is tried.
fn split<'a>(frame: &Frame, filter: &'a str) -> Result<(usize, &'a str), ReadError> {
    let mut first_error = None;
    for (cut, _) in filter.match_indices('=') {
        match frame.column_for("--where", &filter[..cut]) {
            Ok(column) => return Ok((column, filter[cut + 1..].trim())),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| {
        ErrorKind::InvalidOption.because(format!(
            "--where takes COLUMN=VALUE, not {}",
            quoted(filter)
        ))
    }))
}

/// The codes of the texts that are `value`, as a number or a pattern, or are in it as a list.
fn matching(frame: &Frame, key: &Key, value: &str) -> Result<Vec<usize>, ReadError> {
    let decimal = frame.grid.decimal;
    let codes = |value: &str| -> Vec<usize> {
        let wanted = number::parse_plain(value.trim().as_bytes());
        let is_match = |text: &str| {
            pattern::matches(value, text)
                || (wanted.is_some() && number::parse(text, decimal) == wanted)
        };
        (0..key.texts.len())
            .filter(|&code| is_match(&key.texts[code]))
            .collect()
    };
    let whole = codes(value);
    if !whole.is_empty() {
        return Ok(whole);
    }
    let parts: Vec<Vec<usize>> = value.split(',').map(codes).collect();
    if parts.iter().any(Vec::is_empty) {
        let choices = listed(key.texts.iter().map(|text| quoted(text)), 12);
        return Err(ErrorKind::InvalidOption.because(format!(
            "{} is never {}; give --where one of {choices}",
            frame.describe(key.column),
            quoted(value)
        )));
    }
    Ok(parts.concat())
}
