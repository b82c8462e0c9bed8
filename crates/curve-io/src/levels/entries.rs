//! Levels as a file writes them, before they are numbers.

use std::collections::HashMap;

use crate::cells::kind::is_missing_mark;
use crate::cells::number::Decimal;
use crate::error::{ErrorKind, ReadError};
use crate::wording::{counted, quoted};

/// An id with the text of its level.
pub(super) struct Entry {
    pub(super) id: String,
    pub(super) text: String,
    /// Where a message finds it, such as `line 3`.
    pub(super) place: String,
}

pub(super) struct Entries {
    pub(super) list: Vec<Entry>,
    pub(super) decimal: Decimal,
    pub(super) notes: Vec<String>,
}

impl Entries {
    /// Leaves out the entries without a level, and says how many they were.
    pub(super) fn drop_blanks(&mut self) -> usize {
        // In a column of doses or treatments, "none" is a level and not a gap.
        let is_blank = |entry: &mut Entry| {
            is_missing_mark(&entry.text) && !entry.text.eq_ignore_ascii_case("none")
        };
        self.list.extract_if(.., is_blank).count()
    }

    /// Among doses, a word such as `blank` marks a well that has no level.
    pub(super) fn drop_words_among_numbers(&mut self) {
        let is_number = |entry: &&Entry| {
            entry
                .text
                .starts_with(|first: char| first.is_ascii_digit() || "-.".contains(first))
        };
        if self.list.iter().filter(is_number).count() * 2 <= self.list.len() {
            return;
        }
        let words: Vec<Entry> = self
            .list
            .extract_if(.., |entry| !entry.text.contains(char::is_numeric))
            .collect();
        if let Some(first) = words.first() {
            self.notes.push(format!(
                "Left out {} with a word for a level, such as {}.",
                counted(words.len(), "id"),
                quoted(&first.text)
            ));
        }
    }

    /// Refuses an id that comes twice, unless `may_agree` and its levels are the same.
    pub(super) fn check_ids(&mut self, may_agree: bool) -> Result<(), ReadError> {
        let mut firsts: HashMap<&str, &Entry> = HashMap::new();
        let mut is_first = Vec::with_capacity(self.list.len());
        for entry in &self.list {
            let fault = |problem: &str| Err(ErrorKind::Malformed.because(problem).at(&entry.place));
            if entry.id.is_empty() {
                return fault("a level has no id; add it or delete the row");
            }
            let first = *firsts.entry(&entry.id).or_insert(entry);
            let is_repeat = !std::ptr::eq(first, entry);
            if is_repeat && !(may_agree && first.text == entry.text) {
                return fault(&format!(
                    "the id {} is also on {}; keep one row for each id",
                    quoted(&entry.id),
                    first.place
                ));
            }
            is_first.push(!is_repeat);
        }
        let mut is_first = is_first.into_iter();
        self.list.retain(|_| is_first.next() == Some(true));
        Ok(())
    }
}
