//! What a figure says at its foot.

/// What the reader must be told about a figure, above all what it leaves out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Notes {
    sentences: Vec<String>,
    pub(crate) has_omissions: bool,
}

impl Notes {
    pub(crate) fn add(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.sentences.contains(&note) {
            self.sentences.push(note);
        }
    }

    /// Says that only the first `limit` of `what` are shown.
    pub(crate) fn omit_after(&mut self, limit: usize, what: &str) {
        self.has_omissions = true;
        self.add(format!("Only the first {limit} {what} are shown."));
    }

    /// Keeps the first `limit` of `items`, and says so if there were more.
    pub(crate) fn limit<T>(&mut self, items: &mut Vec<T>, limit: usize, what: &str) {
        if items.len() > limit {
            self.omit_after(limit, what);
            items.truncate(limit);
        }
    }

    pub(crate) fn text(&self) -> String {
        self.sentences.join(" ")
    }
}
