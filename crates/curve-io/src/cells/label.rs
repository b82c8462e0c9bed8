//! Times inside names.

use std::collections::{HashMap, HashSet};

use super::names;
use super::number::{self, Decimal};

/// A number with words around it, such as `X1`, `t_0.5`, `Cycle 3` or `850 nm`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label<'a> {
    pub(crate) prefix: &'a str,
    pub(crate) suffix: &'a str,
    pub(crate) number: f64,
}

impl<'a> Label<'a> {
    pub(crate) fn parse(text: &'a str, decimal: Decimal) -> Option<Self> {
        let end = text.rfind(|character: char| character.is_ascii_digit())? + 1;
        let (head, suffix) = text.split_at(end);
        // R turns the name `-30` into `X.30`, and `1e-04` into `X1e.04`.
        if let Some(mangled) = head.strip_prefix('X').filter(|_| suffix.is_empty()) {
            let (sign, digits) = mangled
                .strip_prefix('.')
                .map_or((1.0, mangled), |rest| (-1.0, rest));
            if let Some(number) = number::parse_plain(digits.replace("e.", "e-").as_bytes()) {
                return Some(Self {
                    prefix: "X",
                    suffix,
                    number: sign * number,
                });
            }
        }
        let words = head.trim_end_matches(|character: char| {
            character.is_ascii_digit() || ".,".contains(character)
        });
        let stop = usize::from(!words.is_empty() && head[words.len()..].starts_with(['.', ',']));
        let (prefix, digits) = head.split_at(words.len() + stop);
        let number =
            number::parse_plain(digits.as_bytes()).or_else(|| number::parse(digits, decimal))?;
        Some(Self {
            prefix,
            suffix,
            number,
        })
    }

    /// The labels by their last numbers, or by their first if more of those differ, as in `A230 (10mm)`.
    pub(crate) fn parse_all(texts: &'a [impl AsRef<str>], decimal: Decimal) -> Vec<Option<Self>> {
        let parse_with = |parse: fn(&'a str, Decimal) -> Option<Self>| -> Vec<_> {
            texts
                .iter()
                .map(|text| parse(text.as_ref(), decimal))
                .collect()
        };
        let by_last = parse_with(Self::parse);
        if !by_last
            .iter()
            .flatten()
            .any(|label| label.prefix.contains(char::is_numeric))
        {
            return by_last;
        }
        let by_first = parse_with(Self::parse_first);
        let longest_series = |labels: &[Option<Self>]| {
            let mut series: HashMap<_, HashSet<u64>> = HashMap::new();
            for label in labels.iter().flatten() {
                series
                    .entry(label.pattern())
                    .or_default()
                    .insert(label.number.to_bits());
            }
            series.values().map(HashSet::len).max()
        };
        if longest_series(&by_first) > longest_series(&by_last) {
            by_first
        } else {
            by_last
        }
    }

    fn parse_first(text: &'a str, decimal: Decimal) -> Option<Self> {
        let start = text.find(|character: char| character.is_ascii_digit())?;
        let rest = text[start..]
            .trim_start_matches(|next: char| next.is_ascii_digit() || ".,".contains(next));
        let label = Self::parse(&text[..text.len() - rest.len()], decimal)?;
        Some(Self {
            suffix: rest,
            ..label
        })
    }

    /// Whether a dash is all that parts the number from a word.
    pub(crate) fn may_be_hyphenated(&self) -> bool {
        let word = self.prefix.strip_suffix('-');
        word.is_some_and(|word| {
            word.ends_with(|last: char| last.is_alphanumeric() || ")]".contains(last))
        })
    }

    /// The seconds in its unit, and the words before that, as `od_` in `od_day3` and `od_12h`.
    pub(crate) fn unit(&self) -> Option<(f64, &'a str)> {
        let (prefix, suffix) = self.pattern();
        if !suffix.is_empty() {
            let is_one_word = suffix.trim_start().chars().all(char::is_alphabetic);
            return Some((names::time_unit(suffix).filter(|_| is_one_word)?, prefix));
        }
        let words = prefix.trim_end_matches([' ', '_', '.']);
        let stem = words.trim_end_matches(char::is_alphabetic);
        // A letter before a number is more likely a plate's row.
        let unit = Some(&words[stem.len()..]).filter(|unit| unit.len() > 1)?;
        Some((names::time_unit(unit)?, stem))
    }

    /// What the labels of one series share: their words, but for a unit of time.
    pub(crate) fn series(&self) -> (&'a str, Option<&'a str>) {
        let (prefix, suffix) = self.pattern();
        self.unit()
            .map_or((prefix, Some(suffix)), |(_, stem)| (stem, None))
    }

    /// The words without a final `-`, which may be a minus sign.
    fn pattern(&self) -> (&'a str, &'a str) {
        (
            self.prefix.strip_suffix(['-', '−']).unwrap_or(self.prefix),
            self.suffix,
        )
    }
}
