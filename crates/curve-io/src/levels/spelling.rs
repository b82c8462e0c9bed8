//! Matching ids that are spelt differently.

use std::collections::{HashMap, HashSet};

use crate::wells::Well;

/// What is left of an id without its case and its padding zeros: `a1` for `A01`, `7` for `007`.
pub(super) fn loose(id: &str) -> String {
    let mut loose = String::new();
    let mut characters = id.trim().chars().peekable();
    while let Some(character) = characters.next() {
        let starts_number =
            !loose.ends_with(|last: char| last.is_ascii_digit() || ".,".contains(last));
        let is_pad = character == '0'
            && starts_number
            && characters.peek().is_some_and(char::is_ascii_digit);
        if !is_pad {
            loose.extend(character.to_lowercase());
        }
    }
    loose
}

/// The spellings of the curves' ids, for telling which part of a file holds them.
pub(super) struct Spellings(HashSet<String>);

impl Spellings {
    pub(super) fn of(ids: &[&str]) -> Self {
        let wells = ids
            .iter()
            .filter_map(|id| Some(loose(&Well::within(id)?.to_string())));
        Self(ids.iter().map(|id| loose(id)).chain(wells).collect())
    }

    pub(super) fn contains(&self, text: &str) -> bool {
        self.0.contains(&loose(text))
    }
}

/// For each id, the position of its match among `known`.
///
/// A looser spelling is tried only for what a stricter one left over, and only if it is unique.
pub(super) fn matches(ids: &[&str], known: &[&str]) -> Vec<Option<usize>> {
    let spellings: [fn(&str) -> Option<String>; 3] = [
        |id| Some(id.to_owned()),
        |id| Some(loose(id)),
        |id| Some(Well::within(id)?.to_string()),
    ];
    let mut matches = vec![None; ids.len()];
    for (step, spell) in spellings.into_iter().enumerate() {
        let taken: HashSet<usize> = matches.iter().flatten().copied().collect();
        let mut positions = HashMap::new();
        for (position, id) in known.iter().enumerate() {
            if let Some(spelling) = spell(id).filter(|_| !taken.contains(&position)) {
                positions
                    .entry(spelling)
                    .and_modify(|first| *first = None)
                    .or_insert(Some(position));
            }
        }
        let is_by_well = step + 1 == spellings.len();
        for (found, id) in matches
            .iter_mut()
            .zip(ids)
            .filter(|(found, _)| found.is_none())
        {
            // `run1:A1` is the well `A1`, but it is not `run2:A1`.
            let is_bare =
                |position: &usize| Well::parse(id).or(Well::parse(known[*position])).is_some();
            *found = spell(id)
                .and_then(|spelling| *positions.get(&spelling)?)
                .filter(|position| !is_by_well || is_bare(position));
        }
    }
    matches
}
