//! Takes stored rows in for the study that is wanted, migrating those of format 1.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;

use super::journal::{Entry, Reader};
use super::ledger::Contents;
use super::record::{NO_DATA, Place, Record};
use super::rows::{Offset, places};
use crate::design::manifest::Manifest;
use crate::design::provenance::Provenance;
use crate::error::Error;
use crate::external::programs::is_time_out;
use crate::streams::Key;

pub(super) struct RowLoader<'a> {
    wanted: &'a Manifest,
    pub(super) contents: Contents,
    /// Of all the rows so far. Rows that come before any provenance are not trusted.
    pub(super) provenance: Option<Provenance>,
    /// While rows are of format 1: the keys that they have today, by their own.
    migration: Option<HashMap<Key, Vec<Key>>>,
    /// Whether the rows that come now are from another build.
    is_other_build: bool,
}

impl<'a> RowLoader<'a> {
    pub(super) fn new(wanted: &'a Manifest) -> Self {
        Self {
            wanted,
            contents: Contents::new(wanted),
            provenance: None,
            migration: None,
            is_other_build: false,
        }
    }

    /// Reads a journal, if there is one, and keeps it open for the rows' labels.
    pub(super) fn journal(wanted: &'a Manifest, path: PathBuf) -> Result<Self, Error> {
        let mut loader = Self::new(wanted);
        if let Some(mut journal) = Reader::open(path)? {
            journal.read_all(|entry, offset| loader.take(entry, offset))?;
            loader.contents.journal = Some(Mutex::new(journal));
        }
        Ok(loader)
    }

    /// Takes the rows of a finished study.
    pub(super) fn published(
        wanted: &'a Manifest,
        manifest: &Manifest,
        contents: &Contents,
    ) -> Self {
        let mut loader = Self::new(wanted);
        loader.take_provenance(manifest.provenance());
        loader
            .contents
            .receipts
            .update_from(&contents.receipts, manifest);
        for place in places(manifest) {
            if let Some(row) = contents.rows.get(place) {
                loader.take_row(place, &row.to_record(), None);
            }
        }
        loader
    }

    fn take(&mut self, entry: Entry, offset: Option<Offset>) {
        match entry {
            Entry::Provenance(provenance) => self.take_provenance(provenance),
            _ if self.provenance.is_none() => {}
            Entry::Example(scenario, example) => {
                if self
                    .wanted
                    .scenarios
                    .iter()
                    .any(|entry| entry.key == scenario)
                {
                    self.contents.examples.insert(scenario, example);
                }
            }
            Entry::Receipt(scenario, replicate, receipt) => {
                self.contents.take_receipt(scenario, replicate, receipt);
            }
            Entry::Verdict(verdict) => self.contents.take_verdict(verdict),
            Entry::Row(place, record) => self.take_row(place, &record, offset),
        }
    }

    fn take_provenance(&mut self, later: Provenance) {
        let provenance = self.provenance.get_or_insert_with(|| later.clone());
        provenance.absorb(later);
        let wanted = self.wanted.provenance();
        self.is_other_build = provenance.other_build(&wanted).is_some();
        self.migration = provenance
            .precedes(&wanted)
            .then(|| current_keys(self.wanted, provenance));
    }

    fn take_row(&mut self, place: Place, record: &Record, offset: Option<Offset>) {
        if self.is_other_build && record.scores.is_none() && may_be_our_failure(record.message()) {
            return;
        }
        let Some(migration) = &self.migration else {
            return self.contents.rows.insert(place, record, offset);
        };
        // Some of that release's failures were its own, so they are all tried again.
        if record.scores.is_some() {
            for &method in migration.get(&place.method).into_iter().flatten() {
                self.contents
                    .rows
                    .insert(Place { method, ..place }, record, None);
            }
        }
    }
}

/// Whether a row failed at a limit of its build, and not in a user's program or a method.
fn may_be_our_failure(message: &str) -> bool {
    match message.strip_prefix(NO_DATA) {
        Some(cause) => !cause.starts_with("the program") && !is_time_out(cause),
        None => message.starts_with("the permuted correlation takes"),
    }
}

/// Format 1 kept a program's files out of its key, and held a whole folder to one version of them.
fn current_keys(wanted: &Manifest, found: &Provenance) -> HashMap<Key, Vec<Key>> {
    let mut keys: HashMap<Key, Vec<Key>> = HashMap::new();
    for method in &wanted.methods {
        if method
            .files
            .iter()
            .all(|name| found.inputs.get(name) == wanted.inputs.get(name))
        {
            keys.entry(method.former_key.unwrap_or(method.key))
                .or_default()
                .push(method.key);
        }
    }
    keys
}
