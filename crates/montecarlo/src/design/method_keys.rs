//! What a method's random stream and its rows are keyed by.

use clusterers::{OptionError, Settings};

use crate::streams::Key;
use crate::values::Table;

/// A method's options, by what they bear on. Each starts from the same table, with `k` read.
pub(super) struct Options {
    /// Those that key its random stream.
    pub(super) stream: Settings,
    /// Those that change only which answers are accepted.
    pub(super) rows: Settings,
    /// Those that change no finished row.
    pub(super) running: Settings,
}

/// What its stream and its rows depend on besides its options.
#[derive(Default)]
pub(super) struct Identity {
    pub(super) stream_parts: Vec<String>,
    pub(super) version: Vec<String>,
}

impl Options {
    pub(super) fn resolved(&self) -> Table {
        let all = [&self.stream, &self.rows, &self.running].map(|part| part.resolved().clone());
        all.into_iter()
            .flatten()
            .filter(|(_, value)| !value.is_null())
            .collect()
    }

    pub(super) fn refuse_unknown(&self, further: &[&str]) -> Result<(), OptionError> {
        let read = self
            .rows
            .resolved()
            .keys()
            .chain(self.running.resolved().keys());
        let elsewhere: Vec<_> = read.map(String::as_str).filter(|key| *key != "k").collect();
        self.stream
            .refuse_unknown(&[&["kind", "name", "label"], further, &elsewhere].concat())
    }

    pub(super) fn stream_key(&self, kind: &str, identity: &Identity) -> Key {
        Key::of(
            &[
                &[kind.to_owned(), self.stream.fingerprint()],
                &identity.stream_parts[..],
            ]
            .concat(),
        )
    }

    pub(super) fn row_key(&self, stream: Key, identity: &Identity) -> Key {
        Key::of(
            &[
                &[stream.to_string(), self.rows.fingerprint()],
                &identity.version[..],
            ]
            .concat(),
        )
    }

    /// Format 1 keyed a program's rows by its time limit, and not by its files. Its rows still
    /// hold, since they are answers that any later option accepts too.
    pub(super) fn format_1_key(&self, stream: Key) -> Key {
        Key::of(&[stream.to_string(), self.running.fingerprint()])
    }
}
