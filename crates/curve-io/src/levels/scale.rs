//! Turning the text of levels into numbers.

use super::entries::Entry;
use crate::cells::number::{self, Decimal};
use crate::error::{ErrorKind, ReadError};
use crate::wording::quoted;

/// A level for each entry, if all are plain numbers.
pub(super) fn numbers(entries: &[&Entry], decimal: Decimal) -> Result<Vec<f64>, ReadError> {
    let level = |entry: &&Entry| {
        number::parse(&entry.text, decimal).ok_or_else(|| {
            let problem = format!(
                "the level {} is not a number; number the levels from lowest to highest",
                quoted(&entry.text)
            );
            ErrorKind::Malformed.because(problem).at(&entry.place)
        })
    };
    entries.iter().map(level).collect()
}

/// Amounts of one unit, such as `0`, `500 nM` and `2 µM`, in the unit of the first that has one.
pub(super) fn amounts(entries: &[&Entry], decimal: Decimal) -> Option<Vec<f64>> {
    let mut first_unit = None;
    let mut level = |entry: &&Entry| {
        let text = entry.text.as_str();
        let (digits, unit) = text.split_at(text.rfind(|last: char| last.is_ascii_digit())? + 1);
        let amount = number::parse(digits, decimal)?;
        if amount == 0.0 {
            return Some(0.0);
        }
        let first = first_unit.get_or_insert_with(|| unit.trim().to_owned());
        Some(amount * 10_f64.powi(powers_apart(unit.trim(), first)?))
    };
    let levels: Vec<f64> = entries.iter().map(&mut level).collect::<Option<_>>()?;
    // 1000 nM and 1 µM must be one level, whatever the rounding of the product.
    levels
        .iter()
        .map(|level| format!("{level:.12e}").parse().ok())
        .collect()
}

/// 3 for `µM` and `nM`.
fn powers_apart(unit: &str, other: &str) -> Option<i32> {
    const PREFIXES: [(&str, i32); 9] = [
        ("", 0),
        ("k", 3),
        ("m", -3),
        ("µ", -6),
        ("μ", -6),
        ("u", -6),
        ("n", -9),
        ("p", -12),
        ("f", -15),
    ];
    if unit == other {
        return Some(0);
    }
    PREFIXES.iter().find_map(|(prefix, power)| {
        let base = unit.strip_prefix(prefix).filter(|base| !base.is_empty())?;
        let (_, other_power) = PREFIXES
            .iter()
            .find(|(prefix, _)| other.strip_prefix(prefix) == Some(base))?;
        Some(power - other_power)
    })
}

/// The distinct texts in alphabetical order, and for each entry its position among them from 1.
pub(super) fn classes(entries: &[&Entry]) -> (Vec<String>, Vec<f64>) {
    let mut names: Vec<String> = entries.iter().map(|entry| entry.text.clone()).collect();
    names.sort();
    names.dedup();
    let level = |entry: &&Entry| names.partition_point(|name| *name <= entry.text) as f64;
    let levels = entries.iter().map(level).collect();
    (names, levels)
}

/// The ranks of words such as `low` and `high`, if all the levels are such words.
pub(super) fn grades(entries: &[&Entry]) -> Option<Vec<f64>> {
    const GRADES: [&[&str]; 4] = [
        &["none", "zero"],
        &["low"],
        &["medium", "mid", "middle"],
        &["high"],
    ];
    let rank = |entry: &&Entry| {
        GRADES
            .iter()
            .position(|words| words.contains(&&*entry.text.to_lowercase()))
    };
    entries
        .iter()
        .map(|entry| Some(rank(entry)? as f64))
        .collect()
}
